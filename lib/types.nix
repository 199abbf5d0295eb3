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
  storePath = { _htag = "store-path"; };
  hash = { _htag = "hash"; };

  attrsOf = elem: { _htag = "attrs-of"; inherit elem; };
  tuple = types: { _htag = "tuple"; inherit types; };
  vector = length: elem: { _htag = "vector"; inherit length elem; };
  record = fields: { _htag = "closed-record"; inherit fields; };
  openRecord = fields: { _htag = "open-record"; inherit fields; };
  optional = type: { _htag = "optional"; inherit type; };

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
}
