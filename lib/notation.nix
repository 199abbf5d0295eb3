# From the notation of doc comments to types. The builtins read it, and give it here as plain data.
hoas: types: primitives:
let
  inherit (builtins) elemAt mapAttrs;

  # A type that many others use is one node, so that a check reads it once.
  shared = map (typeIn { }) table.shared;
  table = primitives.libraryTable null;
  lib = typeIn { } table.root;

  typeIn =
    variables: written:
    let
      part = typeIn variables;
      fields = mapAttrs (_: part) written.fields;
    in
    {
      inherit lib;
      simple = types.${written.name};
      text = types.enum [ written.text ];
      variable = variables.${written.name};
      forall = hoas.forall written.name (hoas.u 0) (
        variable: typeIn (variables // { ${written.name} = variable; }) written.type
      );
      shared = elemAt shared written.index;
      named = types.named written.name (part written.type);
      list = types.listOf (part written.type);
      optional = types.optional (part written.type);
      record = types.record fields;
      open = types.openRecord fields;
      others =
        if written.fields == { } then types.attrsOf (part written.type)
        else types.recordWith fields (part written.type);
      union = types.oneOf (map part written.branches);
      function = types.fn (part written.domain) (part written.type);
      when = types.when (part written.domain) (part written.type);
      predicate = types.predicate (part written.type);
      rule = { _htag = "rule"; inherit (written) name; type = part written.type; };
    }
    .${written.form};
in
{
  inherit lib;
  typeOf = typeIn { };
}
