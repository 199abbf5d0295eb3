# tc.extract.
tc:
with tc.types;
let
  inherit (import ./observe.nix tc) add failure forced times;
  H = tc.hoas;

  identity = type: tc.extract (fn type type) (H.lam "x" type (x: x));
  roundTrip = type: value: [ (identity type value) value ];
  says = pattern: value: [ (builtins.match ".*${pattern}.*" (failure value)) [ ] ];
  plus = tc.extract (fn nat (fn nat nat)) (H.lam "m" nat (m: H.lam "n" nat (add m)));
  tree = record { label = string; children = listOf tree; };
in
{
  number = [ (tc.extract nat (add (H.natLit 2) (H.natLit 3))) 5 ];
  curried = [ (map (plus 2) [ 0 1 4000000000000 ]) [ 2 3 4000000000002 ] ];
  integers = [ (map (tc.extract (fn int int) (H.lam "x" int (x: H.intSub (H.intMul x x) (H.intDiv (H.intLit 7) x)))) [ 2 0 (-3) ]) [ 1 0 11 ] ];
  floats = [ (map (tc.extract (fn int float) (H.lam "x" int (x: H.floatDiv (H.floatLit 1.0) (H.intToFloat x)))) [ 4 0 ]) [ 0.25 0.0 ] ];
  isAFunction = [ (builtins.isFunction plus) true ];
  manyCalls = [ (times 2000 (plus 1) 0) 2000 ];
  checksItsArgument = says "expected a non-negative integer, found the integer -1, in the argument" (plus (-1));
  worksAfterABadCall = [ (map (n: (builtins.tryEval (plus 1 n)).value) [ 1 "x" 2 ]) [ 2 false 3 ] ];
  checksTheTerm = says "expected a term of type `nat`, found `true_`" (tc.extract nat H.true_);
  guardsItsArgument = says "from 1 to 9, found the integer 0" (tc.extract (fn (between 1 9) int) (H.lam "x" int (x: x)) 0);
  guardsEachResult = [ (map (n: (builtins.tryEval (tc.extract (fn int (between 1 9)) (H.lam "x" int (x: x)) n)).value) [ 1 0 ]) [ 1 false ] ];
  derivationsComeBack = [ (identity derivation (import ./observe.nix tc).package).name "demo-1.0" ];
  plainDataIsItself = [ (tc.extract (openRecord { a = int; }) { a = 1; b = 2; }) { a = 1; b = 2; } ];

  scalars = roundTrip (tuple [ unit bool int float string nat ]) [ null true (-1) 0.5 "a" 7 ];
  records = roundTrip (listOf (record { a = int; b = optional string; c = record { }; })) [ { a = 1; c = { }; } { a = 2; b = "x"; c = { }; } ];
  sets = roundTrip (attrsOf (vector 2 int)) { b = [ 1 2 ]; a = [ 3 4 ]; };
  choices = roundTrip (listOf (oneOf [ unit int (enum [ "a" "b" "c" true ]) (listOf int) float ])) [ null 1 "c" true [ 1 ] 0.5 ];
  tags = roundTrip (listOf (tagged "kind" { a = record { x = int; }; b = record { }; c = attrsOf int; })) [ { kind = "a"; x = 1; } { kind = "b"; } { kind = "c"; y = 2; } ];
  variants = roundTrip (listOf (H.variant (map (tag: { inherit tag; type = int; }) [ "a" "b" "c" ]))) (map (_tag: { inherit _tag; value = 1; }) [ "c" "a" "b" ]);
  sums = roundTrip (H.sum int string) { _tag = "Right"; value = "x"; };
  dependentPairs = roundTrip (H.sigma "n" nat (n: vector n bool)) { fst = 2; snd = [ true false ]; };
  trees = roundTrip tree { label = "a"; children = [ { label = "b"; children = [ ]; } ]; };
  longLists = roundTrip (listOf nat) (builtins.genList (index: index) 5000);
  opaqueValues = roundTrip (tuple [ attrs attrs path any ]) [ { a = 1; } { b = 2; } ./. 3 ];
  opaqueValuesStayUnforced = [ (builtins.length (identity (listOf any) [ forced ])) 1 ];
  opaqueFunction = [ (identity function (x: x + 1) 1) 2 ];
  sharedValues = [ (times 100 builtins.head (tc.extract (times 100 (type: tuple [ type type ]) nat) (times 100 (term: H.pair term term unit) H.zero))) 0 ];

  polymorphic = [ (tc.extract (H.forall "A" (H.u 0) (A: fn A A)) (H.lam "A" unit (_: H.lam "x" unit (x: x))) (record { a = int; }) { a = 1; }) { a = 1; } ];
  dependentResult = [
    (let family = H.boolElim (H.lam "_" bool (_: H.u 0)) nat string;
     in map (tc.extract (H.forall "b" bool family) (H.lam "b" bool (H.boolElim (H.lam "b" bool family) H.zero (H.stringLit "no")))) [ true false ])
    [ 0 "no" ]
  ];
  functionsInARecord = [
    (let both = tc.extract (record { a = fn nat nat; b = fn nat nat; }) { a = H.lam "n" nat H.succ; b = H.lam "n" nat (n: add n n); }; in [ (both.b 5) (both.a 5) ])
    [ 10 6 ]
  ];
  termAsArgument = [ (tc.extract (fn (fn nat nat) nat) (H.lam "f" unit (f: H.app f H.zero)) (H.lam "n" nat H.succ)) 1 ];
  lambdaAsArgument = says "a plain Nix function cannot be checked" (tc.extract (fn (fn nat nat) nat) (H.lam "f" unit (_: H.zero)) (n: n));
  proofsAreRefl = [ (tc.extract (H.sigma "n" nat (H.eq nat H.zero)) (H.pair H.zero H.refl unit)) { fst = 0; snd = H.refl; } ];
  literalWithoutAValue = says "has no Nix counterpart" (tc.extract attrs H.attrsLit);
  numberTooLarge = says "too large for Nix" (plus 1 9223372036854775807);
  sourceIsNoProof = says "`tc.source` must be the whole value" (tc.extract never (tc.source ./observe.nix));
}
