types:
let
  inherit (import ./case.nix) accepts rejects rejectsAll;
  inherit (types) fn fn2 any bool int nat float number string path list ints strings;
  inherit (types) derivation either enum every listOf nullOr openRecord record tuple;
in
{
  arithmetic = accepts (fn2 int int int) (a: b: (a + b) * (a - b) / 2);
  negation = accepts (fn int int) (n: -n);
  floats = accepts (fn2 float int float) (x: n: x * n + 0.5);
  numbers = accepts (fn2 number number number) (a: b: a / b - 1);
  intIsNumber = accepts (fn int number) (n: n);
  floatResult = rejects "mismatch" "n * 1.5" (fn int int) (n: n * 1.5);
  intIsNotFloat = rejects "mismatch" "n + 1" (fn int float) (n: n + 1);
  numberIsNotInt = rejects "mismatch" "n + 1" (fn number int) (n: n + 1);
  natSum = accepts (fn2 nat nat nat) (a: b: a + b * 2);
  natDifference = rejects "mismatch" "a - b" (fn2 nat nat nat) (a: b: a - b);
  natPredecessor = accepts (fn nat nat) (n: if n == 0 then 0 else n - 1);
  natClamp = accepts (fn int nat) (n: if n < 0 then 0 else n);
  natClampFlipped = accepts (fn int nat) (n: if 0 <= n then n else 0);
  natWrongBound = rejects "mismatch" "n" (fn int nat) (n: if n < -1 then 0 else n);
  natOffByOne = rejects "mismatch" "n - 1" (fn int nat) (n: if n >= 0 then n - 1 else 0);
  negativeNat = rejects "mismatch" "-1" (fn any nat) (_: -1);
  addsString = rejects "mismatch" ''"1"'' (fn int int) (n: n + "1");
  addsToString = rejects "mismatch" "n" (fn int string) (n: "n = " + n);
  addsNull = rejects "mismatch" "n" (fn (nullOr int) int) (n: n + 1);
  addsLists = rejects "mismatch" "a" (fn2 ints ints ints) (a: b: a + b);
  addsEither = rejects "mismatch" "x" (fn2 (either int string) int any) (x: n: x + n);
  addsBeforeThrow = rejects "mismatch" "null" (fn any int) (_: null + throw "late");
  negatesString = rejects "mismatch" "s" (fn string int) (s: -s);
  multipliesBool = rejects "mismatch" "b" (fn bool int) (b: b * 2);

  concatenation = accepts (fn2 string string string) (a: b: a + "/" + b);
  pathPlusString = accepts (fn2 path string path) (p: s: p + "/${s}");
  stringPlusPath = accepts (fn path string) (p: "" + p);
  pathIsNotString = rejects "mismatch" ''p + "/x"'' (fn path string) (p: p + "/x");
  pathPlusDerivation = rejects "mismatch" "d" (fn derivation any) (d: ./. + d);
  pathInterpolation = accepts (fn string path) (name: ./files/${name}.nix);
  interpolation = accepts (fn2 string path string) (s: p: "${s} ${p}");
  indented = accepts (fn string string) (s: ''
    one ${s}
    two ''${s}
  '');
  interpolatesDerivation = accepts (fn derivation string) (d: "${d}/bin/x" + d);
  interpolatesOutPath = accepts (fn (record { outPath = string; }) string) (d: "${d}");
  interpolatesToString = accepts (fn string string) (s: "${{ name = s; __toString = self: self.name; }}");
  interpolatesInt = rejects "mismatch" "n" (fn int string) (n: "${n}");
  interpolatesBool = rejects "mismatch" "b" (fn bool string) (b: "${b}");
  interpolatesNull = rejects "mismatch" "s" (fn (nullOr string) string) (s: "${s}");
  interpolatesList = rejects "mismatch" "s" (fn strings string) (s: "${s}");
  interpolatesSet = rejects "mismatch" "s" (fn (record { a = string; }) string) (s: "${s}");
  interpolatesOpenSet = accepts (fn (openRecord { outPath = string; }) string) (d: "${d}");
  interpolatesVariable = rejects "mismatch" "x" (every (A: fn A string)) (x: "${x}");

  ordersNumbers = accepts (fn2 int float bool) (a: b: a < b || a >= b);
  ordersStrings = accepts (fn2 string string bool) (a: b: a <= b);
  ordersLists = accepts (fn2 ints ints bool) (a: b: a > b);
  ordersMixed = rejects "mismatch" "b" (fn2 int string bool) (a: b: a < b);
  ordersBools = rejects "mismatch" "a" (fn2 bool bool bool) (a: b: a < b);
  ordersNull = rejects "mismatch" "a" (fn (nullOr int) int) (a: if a > 0 then 1 else 0);
  ordersVariable = rejects "mismatch" "a" (every (A: fn2 A A bool)) (a: b: a < b);
  equatesAnything = accepts (every (A: fn2 A any bool)) (a: b: a == b || a != [ b ]);
  equatesBadElement = rejects "mismatch" ''"x"'' (fn ints bool) (xs: xs == [ (1 + "x") ]);

  logic = accepts (fn2 bool bool bool) (a: b: !a && b || (a -> b));
  intCondition = rejects "mismatch" "n" (fn int int) (n: if n then 1 else 0);
  nullableCondition = rejects "mismatch" "b" (fn (nullOr bool) int) (b: if b then 1 else 0);
  andsString = rejects "mismatch" "s" (fn string bool) (s: true && s);
  notsInt = rejects "mismatch" "n" (fn int bool) (n: !n);
  assertsInt = rejects "mismatch" "n" (fn int int) (n: assert n; n);
  asserts = accepts (fn int int) (n: assert n > 0; n);
  throws = accepts (fn int string) (n: if n > 0 then "ok" else throw "bad: ${toString n}");
  aborts = accepts (fn string int) (s: abort s);
  throwsInt = rejects "mismatch" "n" (fn int int) (n: throw n);

  appends = accepts (fn2 ints int ints) (xs: x: [ 0 ] ++ xs ++ [ x ]);
  appendsMixed = accepts (fn2 ints strings (listOf (either int string))) (a: b: a ++ b);
  appendsWrongElement = rejects "mismatch" ''"x"'' (fn ints ints) (xs: xs ++ [ "x" ]);
  appendsElement = rejects "mismatch" "x" (fn2 ints int ints) (xs: x: xs ++ x);
  appendsAnyList = accepts (fn list list) (xs: xs ++ [ (x: x) null ]);
  pair = accepts (fn2 int string (tuple [ int string ])) (a: b: [ a b ]);
  shortPair = rejects "mismatch" "[ a ]" (fn int (tuple [ int int ])) (a: [ a ]);
  missingParentheses = rejects "mismatch" "toString" (fn string strings) (s: [ toString s ]);

  enumResult = accepts (fn bool (enum [ "on" "off" ])) (b: if b then "on" else "off");
  enumTypo = rejects "mismatch" ''"of"'' (fn bool (enum [ "on" "off" ])) (b: if b then "on" else "of");
  enumArithmetic = accepts (fn (enum [ 1 2 ]) int) (n: n * 10);
  callsInt = rejects "mismatch" "n 1" (fn int int) (n: n 1);
  tooFewParameters = rejects "mismatch" "a" (fn2 int int int) (a: a);
  tooManyParameters = rejects "mismatch" "b: a" (fn int int) (a: b: a);
  unusedBinding = accepts (fn int int) (n: let unused = n + "x"; in n);
  shadowedTrue = rejects "mismatch" "true" (fn any bool) (_: let true = 1; in true);
  shadowedNull = rejects "mismatch" "x" (fn (nullOr int) int) (x: let null = 0; in if x == null then 0 else x);
  shadowedOperator = rejects "mismatch" "n - 1" (fn int int) (n: let __sub = a: b: "x"; in n - 1);
  bothBranches = rejectsAll [
    { kind = "mismatch"; at = ''"a"''; }
    { kind = "mismatch"; at = "null"; }
  ] (fn bool int) (b: if b then "a" else null);
}
