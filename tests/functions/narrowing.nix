types:
let
  inherit (import ./case.nix) accepts rejects;
  inherit (types) fn fn2 any bool int float number string path ints strings pinned level source json;
  inherit (types) attrsOf either enum every every2 function listOf nullOr oneOf openRecord optional record tagged;
  inherit (builtins) isAttrs isBool isFloat isFunction isInt isList isPath isString stringLength;
  maybeInt = nullOr int;
  meta = record { meta = optional (record { home = optional string; }); };
  result = either (record { ok = enum [ true ]; value = int; }) (record { ok = enum [ false ]; why = string; });
  shape = tagged "type" { circle = record { r = int; }; square = record { side = int; }; point = record { }; };
  optionalOf = condition: x: if condition then [ x ] else [ ];
  optionalAttrs = condition: set: if condition then set else { };
  optionalString = condition: text: if condition then text else "";
in
{
  equalsNull = accepts (fn maybeInt int) (n: if n == null then 0 else n);
  nullFirst = accepts (fn maybeInt int) (n: if null != n then n else 0);
  byIsNull = accepts (fn maybeInt int) (n: if isNull n then 0 else n);
  wrongWay = rejects "mismatch" "n" (fn maybeInt int) (n: if n == null then n else 0);
  otherVariable = rejects "mismatch" "b" (fn2 maybeInt maybeInt int) (a: b: if a != null then b else 0);
  shadowed = rejects "mismatch" "a" (fn2 maybeInt maybeInt int) (a: b: if a != null then (a: a + 1) b else 0);
  afterTheBranch = rejects "mismatch" "n" (fn maybeInt int) (n: (if n == null then 0 else 1) + n);
  byNot = accepts (fn maybeInt int) (n: if !(n == null) then n else 0);
  byAnd = accepts (fn2 maybeInt maybeInt int) (a: b: if a != null && b != null then a + b else 0);
  byAndElse = rejects "mismatch" "a" (fn2 maybeInt bool int) (a: b: if a == null && b then 0 else a);
  byOr = accepts (fn2 maybeInt maybeInt int) (a: b: if a == null || b == null then 0 else a + b);
  byOrThen = rejects "mismatch" "a" (fn2 maybeInt bool int) (a: b: if a != null || b then a else 0);
  eitherWay = accepts (fn2 maybeInt maybeInt int) (a: b: if a == null && b == null then 0 else if a == null then b else a);
  oneOfTwo = accepts (fn2 maybeInt maybeInt int) (a: b: assert a != null || b != null; if a != null then a else b);
  oneOfTwoWrongly = rejects "mismatch" "b" (fn2 maybeInt maybeInt int) (a: b: assert a != null || b != null; if a != null then b else 0);
  insideAnd = accepts (fn maybeInt bool) (n: n != null && n > 0);
  insideOr = accepts (fn maybeInt bool) (n: n == null || n > 0);
  insideWrongOr = rejects "mismatch" "n" (fn maybeInt bool) (n: n != null || n > 0);
  byImplication = accepts (fn maybeInt bool) (n: n != null -> n > 0);
  byImplicationElse = accepts (fn maybeInt int) (n: if n != null -> n > 0 then 0 else n);
  byAssert = accepts (fn maybeInt int) (n: assert n != null; n);
  byAssertOrThrow = accepts (fn maybeInt int) (n: assert n != null || throw "null"; n);
  byBinding = accepts (fn maybeInt int) (n: let present = n != null; in if present then n else 0);
  byBindings = accepts (fn maybeInt int) (n: let none = n == null; big = !none && n > 9; in if big then n else 0);
  byRecursiveSet = accepts (fn maybeInt int) (n: rec { present = n != null; value = if present then n else 0; }.value);
  byHelper = accepts (fn maybeInt int) (n: let present = x: x != null; in if present n then n else 0);
  byAlias = accepts (fn maybeInt int) (n: let m = n; in if m != null then n + m else 0);
  ofBinding = accepts (fn pinned int) (p: let rev = p.rev or null; in if rev == null then 0 else stringLength rev);
  lazyBinding = accepts (fn maybeInt int) (n: let next = n + 1; in if n == null then 0 else next);
  lazyBindingElsewhere = rejects "mismatch" "n" (fn maybeInt int) (n: let next = n + 1; in if n == null then next else 0);
  lazyHelper = accepts (fn maybeInt int) (n: let add = m: n + m; in if n == null then 0 else add 1);
  insideLambda = accepts (fn2 maybeInt ints ints) (n: xs: if n == null then xs else map (x: x + n) xs);
  escapingLambda = accepts (fn maybeInt int) (n: let f = if n == null then x: x else x: x + n; in f (f 1));
  byOptional = accepts (fn maybeInt ints) (n: [ 0 ] ++ optionalOf (n != null) n);
  byOptionalString = accepts (fn (nullOr string) string) (s: "a" + optionalString (s != null) "-${s}");
  byOptionalAttrs = accepts (fn (nullOr string) pinned) (rev: { } // optionalAttrs (rev != null) { inherit rev; });
  byWrongOptional = rejects "mismatch" "s" (fn (nullOr string) string) (s: optionalString (s == null) "-${s}");
  byFilter = accepts (fn (listOf maybeInt) ints) (builtins.filter (n: n != null));
  byWrongFilter = rejects "mismatch" "builtins.filter (n: n != 0) xs" (fn (listOf maybeInt) ints) (xs: builtins.filter (n: n != 0) xs);
  field = accepts (fn (record { a = record { b = maybeInt; }; }) int) (r: if r.a.b == null then 0 else r.a.b);
  fieldOfTable = accepts (fn2 (attrsOf maybeInt) string int) (t: k: if t.${k} == null || t.a == null then 0 else t.${k} + t.a);
  inheritedField = accepts (fn (record { a = maybeInt; }) int) (r: let inherit (r) a; in if a == null then 0 else r.a);

  has = accepts (fn pinned string) (p: if p ? rev then p.rev else "");
  hasNot = rejects "missing" "rev" (fn pinned string) (p: if p ? rev then "" else p.rev);
  hasPath = accepts (fn meta string) (p: if p ? meta.home then p.meta.home else "");
  hasSteps = accepts (fn meta string) (p: if p ? meta && p.meta ? home then p.meta.home else "");
  hasOnlyFirst = rejects "missing" "home" (fn meta string) (p: if p ? meta then p.meta.home else "");
  hasAttr = accepts (fn pinned string) (p: if builtins.hasAttr "rev" p then builtins.getAttr "rev" p else "");
  hasThenPasses = accepts (fn pinned (record { rev = string; })) (p: if p ? rev then p else { rev = ""; });
  hasPicksBranch = accepts (fn source string) (s: if s ? url then s.url else s.dir);
  hasOnNull = accepts (fn (nullOr pinned) string) (p: if p ? rev then p.rev else "");
  hasHidden = rejects "mismatch" "p.rev" (fn (openRecord { }) string) (p: if p ? rev then p.rev else "");
  hasHiddenThenTests = accepts (fn any string) (p: if p ? rev && isString p.rev then p.rev else "");
  hasOnOpenBranches = rejects "mismatch" "s.a" (fn (either (openRecord { a = int; }) (openRecord { b = int; })) int) (s: if s ? a then s.a else s.b);
  hasIsLazy = rejects "mismatch" ''"x"'' (fn bool int) (b: let r = if b then { a = throw ""; } else { }; in if r ? a then "x" else 0);
  orAsTest = accepts (fn pinned string) (p: if (p.rev or null) != null then p.rev else "");
  orAsFlag = accepts (fn (record { on = optional bool; }) bool) (p: if p.on or false then p.on else false);

  listOrOne = accepts (fn (either string strings) strings) (x: if isList x then x else [ x ]);
  everyKind = accepts (fn (oneOf [ int float bool string path ]) string) (x:
    if isInt x || isFloat x then toString (x + 1)
    else if isBool x then (if x then "1" else "")
    else if isPath x then toString (x + "/a")
    else x);
  forgetsKind = rejects "mismatch" "x" (fn (oneOf [ int bool string ]) string) (x: if isInt x then "" else x);
  numberIsNotInt = rejects "mismatch" "x" (fn (either number string) string) (x: if isInt x then "" else x);
  anyToString = accepts (fn any string) (x: if isString x then x else "");
  anyToList = accepts (fn any int) (x: if isList x then builtins.length x else 0);
  anyToSet = accepts (fn any strings) (x: if isAttrs x then builtins.attrNames x else [ ]);
  anyElements = rejects "mismatch" "x" (fn any ints) (x: if isList x then x else [ ]);
  twoLists = rejects "mismatch" "x" (fn (either ints strings) ints) (x: if isList x then x else [ ]);
  valueOrFunction = accepts (fn (either int (fn int int)) int) (x: if isFunction x then x 1 else x);
  functorIsNoLambda = rejects "mismatch" "x" (fn (either int function) int) (x: if isFunction x then 0 else x);
  typeOf = accepts (fn (either int string) int) (x: if builtins.typeOf x == "int" then x else stringLength x);
  boundTypeOf = accepts (fn json int) (x: let t = builtins.typeOf x; in if t == "int" then x else if t == "list" then builtins.length x else 0);
  shadowedTest = rejects "mismatch" "x" (fn (either int string) int) (x: let isInt = _: true; in if isInt x then x else 0);
  shadowedBuiltins = rejects "mismatch" "x" (fn (either int string) int) (x: let builtins.isInt = _: true; in if builtins.isInt x then x else 0);
  variableMayBeList = rejects "mismatch" "x" (every (A: fn (either A (listOf A)) (listOf A))) (x: if isList x then x else [ x ]);
  variableMayBeNull = accepts (every2 (A: B: fn2 (fn A B) (nullOr A) (nullOr B))) (f: x: if x == null then x else f x);
  variableKeepsItsType = accepts (every (A: fn A A)) (x: if isString x && stringLength x > 0 then x else x);
  variableIsNotString = rejects "mismatch" ''x + "!"'' (every (A: fn A A)) (x: if isString x then x + "!" else x);

  enumChain = accepts (fn level int) (l: if l == "debug" then 0 else if l == "info" then 1 else { error = 2; }.${l});
  enumSubset = accepts (fn level (enum [ "debug" "info" ])) (l: if l == "error" then "info" else l);
  enumOr = accepts (fn level (enum [ "debug" "info" ])) (l: if l == "debug" || l == "info" then l else "info");
  enumElem = accepts (fn string level) (l: if builtins.elem l [ "debug" "info" ] then l else "error");
  stringToEnum = rejects "mismatch" "l" (fn string level) (l: if l != "debug" then l else "info");
  floatEqualsInt = rejects "mismatch" "x" (fn number (enum [ 1 ])) (x: if x == 1 then x else 1);
  intEqualsFloat = rejects "mismatch" ''"x"'' (fn (enum [ 1 2 ]) int) (x: if x == 1.0 then "x" else 0);
  tags = accepts (fn shape int) (s: if s.type == "circle" then 3 * s.r * s.r else if s.type == "square" then s.side else 0);
  tagsNotEqual = accepts (fn source string) (s: if s.kind != "git" then s.dir else s.url);
  tagsForgetOne = rejects "missing" "side" (fn shape int) (s: if s.type == "circle" then s.r else s.side);
  tagByPattern = accepts (fn source string) ({ kind, ... }@s: if kind == "git" then s.url else s.dir);
  tagByBinding = accepts (fn source string) (s: let isGit = s.kind == "git"; in if isGit then s.url else s.dir);
  tagByWith = accepts (fn source string) (s: with s; if kind == "git" then url else dir);
  tagByAssert = accepts (fn source string) (s: assert s.kind == "git"; s.url);
  tagOfField = accepts (fn (record { src = source; }) string) (p: if p.src.kind == "git" then p.src.url else p.src.dir);
  tagInList = accepts (fn (listOf source) strings) (xs: map (s: s.url) (builtins.filter (s: s.kind == "git") xs));
  tagByTable = accepts (fn source string) (s: { git = s.url; local = s.dir; }.${s.kind});
  tagByWrongTable = rejects "missing" "url" (fn source string) (s: { git = s.url; local = s.url; }.${s.kind});
  tagByHandlers = accepts (fn source string) (s: { git = x: x.url; local = x: x.dir; }.${s.kind} s);
  booleanTag = accepts (fn result string) (r: if r.ok then toString r.value else r.why);
  buildsTagged = accepts (fn2 bool string source) (b: s: if b then { kind = "git"; url = s; } else { kind = "local"; dir = s; });
  buildsWrongTag = rejects "mismatch" ''{ kind = "svn"; url = s; }'' (fn string source) (s: { kind = "svn"; url = s; });
  buildsWrongPayload = rejects "mismatch" "n" (fn int source) (n: { kind = "git"; url = n; });
  buildsEitherTag = accepts (fn (enum [ "a" "b" ]) (tagged "k" { a = record { }; b = record { }; })) (k: { inherit k; });
}
