types:
let
  inherit (import ./case.nix) accepts rejects;
  inherit (types) fn fn2 any bool int nat never string unit ints strings hoas;
  inherit (types) allOf attrsOf between dependent derivation either enum every every2 listOf matching;
  inherit (types) nullOr openRecord record refined storePath vector;
  port = between 1 65535;
  even = refined "even" int (n: n / 2 * 2 == n);
  single = hoas.variant [ { tag = "only"; type = int; } ];
  pair = hoas.sigma "n" int (_: int);
  lib = record {
    optional = every (A: fn2 bool A (listOf A));
    foldr = every2 (A: B: fn (fn2 A B B) (fn2 B (listOf A) B));
    defaultTo = every (A: fn2 A (nullOr A) A);
    mapAttrsToList = every2 (A: B: fn2 (fn2 string A B) (attrsOf A) (listOf B));
    fail = fn string never;
  };
in
{
  guardAsBase = accepts (fn2 port (matching "a+") string) (p: s: s + toString (p + 1));
  guardPassesThrough = accepts (fn (record { a = port; b = even; }) (listOf (either port even))) (r: [ r.a r.b ]);
  guardSurvivesTest = accepts (fn (nullOr storePath) (listOf storePath)) (p: if p == null then [ ] else [ p ]);
  guardInResult = rejects "unsupported" "n" (fn int port) (n: n);
  guardAfterChange = rejects "unsupported" "n + 1" (fn even even) (n: n + 1);
  otherGuard = rejects "unsupported" "n" (fn port (between 1 10)) (n: n);
  guardOfWrongBase = rejects "mismatch" "s" (fn string port) (s: s);
  dependentResult = rejects "unsupported" "n" (fn int (dependent int (_: int))) (n: n);
  derivationPaths = accepts (fn derivation strings) (d: [ d.outPath d.drvPath d.type ]);
  derivationHasNoName = rejects "missing" "name" (fn derivation string) (d: d.name);
  namedDerivation = accepts (fn (allOf [ derivation (openRecord { name = string; }) ]) string) (d: "${d}/${d.name}");
  derivationUpdated = accepts (fn derivation derivation) (d: d // { meta = { }; });
  derivationBroken = rejects "mismatch" "null" (fn derivation derivation) (d: d // { type = null; });
  derivationIsNoTable = rejects "mismatch" "{ type" (fn string (attrsOf string)) (x: { type = "derivation"; drvPath = x; outPath = x; });
  possibleDerivationIsNoTable = rejects "mismatch" "{ type" (fn string (attrsOf string)) (x: { type = x; drvPath = x; outPath = x; });
  derivationIsTableOfAny = accepts (fn derivation (attrsOf any)) (d: d);
  otherTypeIsTable = accepts (fn string (attrsOf string)) (x: { type = "app"; drvPath = x; outPath = x; });
  tagMakesNoDerivation = accepts (fn string (types.tagged "type" { derivation = attrsOf string; })) (x: { type = "derivation"; drvPath = x; outPath = x; });
  builtinsTakeDerivations = accepts (fn2 (attrsOf string) string strings) (_: x: builtins.attrValues { type = "derivation"; drvPath = x; outPath = x; });
  enumIsString = accepts (fn (enum [ "a" "b" ]) string) (x: x);
  enumWidens = accepts (fn (enum [ "a" 1 ]) (enum [ null 1 "a" ])) (x: x);
  enumNarrows = rejects "mismatch" "x" (fn (enum [ "a" "b" ]) (enum [ "a" ])) (x: x);
  listWidens = accepts (fn (listOf nat) (listOf (nullOr int))) (xs: xs);
  vectors = accepts (fn (vector 2 int) (vector 2 int)) (v: [ (builtins.elemAt v 1) (builtins.head v) ]);
  mapsVector = accepts (fn (vector 2 int) (vector 2 string)) (map toString);
  listIsNoVector = rejects "mismatch" "xs" (fn ints (vector 2 int)) (xs: xs);
  constant = accepts (attrsOf any) { a = 1; };
  sums = accepts (fn (hoas.sum int string) int) (s: if s._tag == "Left" then s.value else 0);
  pairs = accepts (fn int (hoas.sigma "n" int (_: unit))) (fst: { inherit fst; snd = null; });
  sumIsClosed = accepts (fn (hoas.sum int int) int) ({ _tag, value }: value);
  sumTakesNoMore = rejects "unexpected" "extra" (fn int (hoas.sum int int)) (x: { _tag = "Left"; value = x; extra = 1; });
  variantIsClosed = accepts (fn single ints) (v: builtins.attrValues (removeAttrs v [ "_tag" ]));
  variantTakesNoMore = rejects "unexpected" "extra" (fn single single) (v: v // { extra = 1; });
  pairIsClosed = accepts (fn pair int) ({ fst, snd }: fst + snd);
  pairTakesNoMore = rejects "unexpected" "extra" (fn int pair) (x: { fst = x; snd = x; extra = 1; });
  openIsNoPair = rejects "unexpected" "r" (fn (openRecord { fst = int; snd = int; }) pair) (r: r);
  listedRecordIsOpen = accepts (fn int (hoas.record [ { name = "a"; type = int; } ])) (a: { inherit a; extra = 1; });
  valueBinder = accepts (hoas.forall "n" nat (_: nat)) (n: n + 1);

  provesNothing = rejects "unsupported" ''throw "qed"'' (hoas.eq nat hoas.zero (hoas.succ hoas.zero)) (throw "qed");
  provesNoVoid = rejects "unsupported" ''throw "qed"'' hoas.void (throw "qed");
  provesNoNegation = rejects "unsupported" ''_: throw "qed"'' (fn nat hoas.void) (_: throw "qed");
  provesNotEverything = rejects "unsupported" ''throw "qed"'' (every (A: A)) (throw "qed");
  provesNoTheorem = rejects "unsupported" "n: n" (hoas.forall "n" nat (n: hoas.eq nat n n)) (n: n);

  library = accepts (fn2 lib int ints) (lib: n: lib.optional (n > 0) n ++ lib.optional true 0);
  libraryFold = accepts (fn2 lib ints strings) (lib: lib.foldr (n: rest: [ (toString n) ] ++ rest) [ ]);
  libraryNullable = accepts (fn2 lib (nullOr int) int) (lib: lib.defaultTo 0);
  libraryTable = accepts (fn2 lib (attrsOf int) strings) (lib: with lib; mapAttrsToList (k: v: k + toString v));
  libraryAsArgument = accepts (fn2 lib ints (listOf ints)) (lib: map (lib.optional true));
  libraryFails = accepts (fn lib int) (lib: lib.fail "no");
  libraryMisused = rejects "mismatch" "n" (fn2 lib int ints) (lib: n: lib.optional n n);
  libraryPartlyMisused = rejects "mismatch" "1" (fn lib any) (lib: lib.optional 1);
  libraryLacks = rejects "missing" "optionals" (fn lib any) (lib: lib.optionals true [ ]);
  libraryRevealsNothing = rejects "mismatch" "n" (fn2 lib (nullOr int) ints) (lib: n: lib.optional (n != null) (n + 1));
}
