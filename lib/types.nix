# The types of Nix data. Each is an inert node; docs/types.md says what it accepts.
hoas: rec {
  inherit (hoas) any unit bool nat string path attrs listOf;
  never = hoas.void;
  int = hoas.int_;
  float = hoas.float_;
  number = either int float;
  list = listOf any;
  function = hoas.function_;
  derivation = { _htag = "derivation"; };
  instantiable = { _htag = "instantiable"; };
  storePath = { _htag = "store-path"; };
  hash = { _htag = "hash"; };
  hashOf = algorithm: { _htag = "hash-of"; inherit algorithm; };

  attrsOf = elem: { _htag = "attrs-of"; inherit elem; };
  mapOf = names: elem: { _htag = "map-of"; inherit names elem; };
  tuple = types: { _htag = "tuple"; inherit types; };
  vector = length: elem: { _htag = "vector"; inherit length elem; };
  record = fields: { _htag = "closed-record"; inherit fields; };
  openRecord = fields: { _htag = "open-record"; inherit fields; };
  recordWith = fields: rest: { _htag = "record-with"; inherit fields rest; };
  optional = type: { _htag = "optional"; inherit type; };
  extend =
    base: fields:
    if base._htag or null == "named" then
      base // { type = extend base.type fields; }
    else if builtins.isAttrs base.fields or null && !builtins.isString fields._htag or null then
      base // { fields = base.fields // fields; }
    else
      throw "`extend` takes a `record`, `openRecord` or `recordWith`, and then a set of types";

  nullOr = hoas.maybe;
  enum = members: { _htag = "enum"; inherit members; };
  either = left: right: oneOf [ left right ];
  oneOf = types: { _htag = "one-of"; inherit types; };
  allOf = types: { _htag = "all-of"; inherit types; };
  tagged = tag: branches: { _htag = "tagged"; inherit tag branches; };

  between = low: high: { _htag = "between"; inherit low high; };
  matching = regex: { _htag = "matching"; inherit regex; };
  refined = name: base: predicate: { _htag = "refined"; inherit name base predicate; };
  dependent = base: family: { _htag = "dependent"; inherit base family; };
  named = name: type: { _htag = "named"; inherit name type; };
  fn = domain: codomain: { _htag = "fn"; inherit domain codomain; };
  when = guarded: result: { _htag = "when"; domain = bool; codomain = fn guarded result; };
  predicate = type: { _htag = "predicate"; domain = any; codomain = bool; inherit type; };
}
