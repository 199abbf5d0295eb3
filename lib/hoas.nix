# Terms and types with Nix functions for binders. The names, argument order and node shapes are
# those of nix-effects 0.5.1, so its trees check here.
primitives:
let
  leaf = _htag: { inherit _htag; };
in
rec {
  # Types
  nat = leaf "nat";
  bool = leaf "bool";
  unit = leaf "unit";
  void = leaf "void";
  string = leaf "string";
  int_ = leaf "int";
  float_ = leaf "float";
  attrs = leaf "attrs";
  path = leaf "path";
  function_ = leaf "function";
  any = leaf "any";
  u = level: { _htag = "U"; inherit level; };
  listOf = elem: { _htag = "list"; inherit elem; };
  sum = left: right: { _htag = "sum"; inherit left right; };
  eq = type: lhs: rhs: { _htag = "eq"; inherit type lhs rhs; };
  record = fields: { _htag = "record"; inherit fields; };
  maybe = inner: { _htag = "maybe"; inherit inner; };
  variant = branches: { _htag = "variant"; inherit branches; };

  # Binders
  forall = name: domain: body: { _htag = "pi"; inherit name domain body; };
  sigma = name: fst: body: { _htag = "sigma"; inherit name fst body; };
  lam = name: domain: body: { _htag = "lam"; inherit name domain body; };
  let_ = name: type: val: body: { _htag = "let"; inherit name type val body; };

  # Constructors
  zero = leaf "zero";
  succ = pred: { _htag = "succ"; inherit pred; };
  # The chain of `succ` is there for whoever walks it; the checker reads `_numeral` instead.
  natLit = n: if n == 0 && builtins.isInt n then zero else { _htag = "succ"; _numeral = n; pred = natLit (n - 1); };
  true_ = leaf "true";
  false_ = leaf "false";
  tt = leaf "tt";
  refl = leaf "refl";
  nil = elem: { _htag = "nil"; inherit elem; };
  cons = elem: head: tail: { _htag = "cons"; inherit elem head tail; };
  pair = fst: snd: ann: { _htag = "pair"; inherit fst snd ann; };
  inl = left: right: term: { _htag = "inl"; inherit left right term; };
  inr = left: right: term: { _htag = "inr"; inherit left right term; };

  # Literals
  stringLit = value: { _htag = "string-lit"; inherit value; };
  intLit = value: { _htag = "int-lit"; inherit value; };
  floatLit = value: { _htag = "float-lit"; inherit value; };
  attrsLit = leaf "attrs-lit";
  pathLit = leaf "path-lit";
  fnLit = leaf "fn-lit";
  anyLit = leaf "any-lit";

  # Eliminators
  ann = term: type: { _htag = "ann"; inherit term type; };
  app = fn: arg: { _htag = "app"; inherit fn arg; };
  fst_ = pair: { _htag = "fst"; inherit pair; };
  snd_ = pair: { _htag = "snd"; inherit pair; };
  strEq = lhs: rhs: { _htag = "str-eq"; inherit lhs rhs; };
  absurd = type: term: { _htag = "absurd"; inherit type term; };
  ind = motive: base: step: scrut: { _htag = "nat-elim"; inherit motive base step scrut; };
  boolElim = motive: onTrue: onFalse: scrut: { _htag = "bool-elim"; inherit motive onTrue onFalse scrut; };
  listElim = elem: motive: onNil: onCons: scrut:
    { _htag = "list-elim"; inherit elem motive onNil onCons scrut; };
  sumElim = left: right: motive: onLeft: onRight: scrut:
    { _htag = "sum-elim"; inherit left right motive onLeft onRight scrut; };
  j = type: lhs: motive: base: rhs: eq: { _htag = "j"; inherit type lhs motive base rhs eq; };

  # Arithmetic
  intAdd = lhs: rhs: { _htag = "int-add"; inherit lhs rhs; };
  intMul = lhs: rhs: { _htag = "int-mul"; inherit lhs rhs; };
  intDiv = lhs: rhs: { _htag = "int-div"; inherit lhs rhs; };
  intLe = lhs: rhs: { _htag = "int-le"; inherit lhs rhs; };
  intEq = lhs: rhs: { _htag = "int-eq"; inherit lhs rhs; };
  floatAdd = lhs: rhs: { _htag = "float-add"; inherit lhs rhs; };
  floatMul = lhs: rhs: { _htag = "float-mul"; inherit lhs rhs; };
  floatDiv = lhs: rhs: { _htag = "float-div"; inherit lhs rhs; };
  floatLe = lhs: rhs: { _htag = "float-le"; inherit lhs rhs; };
  intToFloat = term: { _htag = "int-to-float"; inherit term; };
  intSub = lhs: rhs: intAdd lhs (intMul (intLit (-1)) rhs);
  floatSub = lhs: rhs: floatAdd lhs (floatMul (floatLit (-1.0)) rhs);

  # To core terms
  inherit (primitives) elaborate checkHoas inferHoas;
  elab = elaborate 0;
}
