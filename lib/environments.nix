# The calculus of first-class environments. Types and terms are inert nodes; docs/environments.md
# says what each means.
hoas: primitives:
let
  inherit (builtins) elemAt foldl' head isInt isList tail;

  # languages/environments/src/nix/hoas.rs describes the table.
  buildHoas =
    table:
    let
      closed = map (build [ ]) table.closed;
      build =
        variables: node:
        if isInt node then elemAt closed node
        else if isList node then foldl' (function: part: function (build variables part)) hoas.${head node} (tail node)
        else if node ? variable then elemAt variables node.variable
        else if node ? body then variable: build ([ variable ] ++ variables) node.body
        else node.literal;
      type = build [ ] table.type;
    in
    builtins.seq table { inherit type; term = hoas.ann (build [ ] table.term) type; };

  withLimits =
    limits:
    let
      call = operation: term: primitives.environment operation { inherit limits term; };
    in
    {
      report = call "report";
      typeOf = call "typeOf";
      run = call "run";
      steps = call "steps";
      compile = call "compile";
      toHoas = term: buildHoas (call "toHoas" term);
    };
in
withLimits { }
// {
  inherit withLimits;

  # Types
  int = { _etag = "int"; };
  unit = { _etag = "unit"; };
  both = left: right: { _etag = "both"; inherit left right; };
  arrow = domain: codomain: { _etag = "arrow"; inherit domain codomain; };
  field = label: type: { _etag = "field"; inherit label type; };
  ref = type: { _etag = "ref"; inherit type; };
  data = type: { _etag = "data"; inherit type; };

  # Terms
  query = { _etag = "query"; };
  proj = term: index: { _etag = "proj"; inherit term index; };
  lit = value: { _etag = "lit"; inherit value; };
  empty = { _etag = "empty"; };
  lam = domain: body: { _etag = "lam"; inherit domain body; };
  closure = environment: domain: body: { _etag = "closure"; inherit environment domain body; };
  box = environment: body: { _etag = "box"; inherit environment body; };
  app = function: argument: { _etag = "app"; inherit function argument; };
  merge = left: right: { _etag = "merge"; inherit left right; };
  label = label: term: { _etag = "label"; inherit label term; };
  select = term: label: { _etag = "select"; inherit term label; };
  new = term: { _etag = "new"; inherit term; };
  deref = term: { _etag = "deref"; inherit term; };
  assign = reference: term: { _etag = "assign"; inherit reference term; };
  fromNix = type: value: { _etag = "fromNix"; inherit type value; };
}
