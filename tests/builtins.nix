# typecheck, typecheckWith, is, checkAll and the library itself.
tc:
with tc.types;
let
  inherit (builtins) attrNames genList head match tryEval typecheck typecheckWith;
  inherit (import ./observe.nix tc) failure faults forced messages multiply times;
  H = tc.hoas;

  limitOf = limits: type: value: map (message: head (match ".*raise the limit `(.*)`.*" message)) (messages (typecheckWith limits type value));
  square = H.eq nat (multiply (H.natLit 100) (H.natLit 100)) (H.natLit 10000);
  nest = listOf nest;
  # Each step counts down by one and builds nothing, so this is cheap to run out of fuel on.
  endless = H.eq nat (H.ind (H.lam "_" nat (_: nat)) H.zero (H.lam "_" nat (_: H.lam "rest" nat (times 100 (rest: H.ann rest nat)))) (H.natLit 1000000000)) H.zero;
  place = report: map ({ position, ... }: [ (baseNameOf position.file) position.line position.column ]) report.errors;
  positioned = import ./positioned.nix tc;
in
{
  givesTheValueBack = [ (typecheck (record { a = listOf int; }) { a = [ 1 ]; }) { a = [ 1 ]; } ];
  leavesTheRestUnforced = [ (typecheck (openRecord { a = int; }) { a = 1; b = forced; }).a 1 ];
  throwIsCatchable = [ (tryEval (typecheck int (abort "no"))).success false ];
  throwListsTwentyErrors = [
    (match "typecheck: 25 errors .*\\[19]: [^[]* … and 5 more; `tc.report` gives them all" (failure (typecheck (listOf string) (builtins.fromJSON (builtins.toJSON (genList (index: index) 25))))))
    [ ]
  ];
  reportOfNothingWrong = [ (tc.report int 1) { ok = true; errors = [ ]; } ];
  fieldsOfAnError = [ (attrNames (head (tc.report int "").errors)) [ "kind" "message" "path" "position" ] ];

  is = [ (map (tc.is int) [ 1 "" (throw "no") ]) [ true false false ] ];
  isOfEndlessErrors = [ (tc.is nest (times 100 (part: [ part part ]) 1)) false ];
  isOfABadBranch = [ (map (branches: (tryEval (tc.is (oneOf branches) 1)).success) (let a = dependent int (_: 3); b = between 5 6; in [ [ a b ] [ b a ] ])) [ false false ] ];
  isOfABadType = [ (failure (tc.is 1 1)) "typecheck: 1 error the type is wrong: expected a type, found the integer 1" ];
  isAtALimit = [ (match ".*raise the limit `fuel`.*" (failure (tc.is endless H.refl))) [ ] ];

  fuelIsEnough = [ (limitOf { fuel = 100000; } square H.refl) [ ] ];
  fuelRunsOut = [ (limitOf { fuel = 1000; } square H.refl) [ "fuel" ] ];
  dataNeedsNoFuel = [ (limitOf { fuel = 0; } (listOf (record { a = nat; b = enum [ "x" ]; })) (genList (a: { inherit a; b = "x"; }) 5000)) [ ] ];
  memoryRunsOut = [ (limitOf { memory = 100000; } square H.refl) [ "memory" ] ];
  depthOfData = [ (map (depth: limitOf { inherit depth; } nest (times 50 (part: [ part ]) [ ])) [ 49 50 ]) [ [ "depth" ] [ ] ] ];
  depthOfATerm = [ (limitOf { depth = 50; } nat (times 51 (term: H.ann term nat) H.zero)) [ "depth" ] ];
  sizeRunsOut = [ (limitOf { size = 100; } (listOf int) (genList (index: index) 200)) [ "size" ] ];
  errorsAreCut = [ (faults (typecheckWith { errors = 2; } (listOf string) [ 1 2 3 ])) [ [ "limit" ] [ "mismatch" 0 ] [ "mismatch" 1 ] ] ];
  pathsCountAsMemory = [
    (let value = { ${builtins.concatStringsSep "" (genList (_: "long") 5000)} = genList (_: 0) 1000; };
     in map (memory: match ".*raise the limit `(.*)`.*" (head (messages (typecheckWith { inherit memory; } (attrsOf (listOf string)) value)))) [ 10000000 100000000 ])
    [ [ "memory" ] null ]
  ];
  noErrorsKeptIsStillAFailure = [ (typecheckWith { errors = 0; } string 1).ok false ];
  unknownLimit = [ (failure (typecheckWith { feul = 1; } int 1)) "typecheckWith: `feul` is no limit; there are `depth`, `errors`, `fuel`, `memory` and `size`" ];
  negativeLimit = [ (failure (typecheckWith { fuel = -1; } int 1)) "typecheckWith: expected a non-negative integer for `fuel`, found the integer -1" ];
  verdictIgnoresEarlierChecks = [
    (map (fuel: (typecheckWith { inherit fuel; } square H.refl).ok) [ 1000 100000 1000 100000 100000 1000 ])
    [ false true false true true false ]
  ];
  typeServesManyChecks = [
    (let type = listOf (enum [ "a" "b" ]); in map (tc.is type) [ [ "a" ] [ "c" ] [ "b" "a" ] [ (H.stringLit "b") ] [ "a" 1 ] [ ] ])
    [ true false true true false true ]
  ];

  oneClaim = [ (faults (tc.checkAll (tc.claim int ""))) [ [ "mismatch" ] ] ];
  nestedClaims = [
    (faults (tc.checkAll { b = [ (tc.claim int 1) (tc.claim (listOf int) [ "" ]) ]; a.c = tc.claim 1 1; }))
    [ [ "bad-type" "a" "c" ] [ "mismatch" "b" 1 0 ] ]
  ];
  claimsAreInert = [ (builtins.isAttrs (tc.claim forced forced)) true ];
  whatIsNoClaimIsNamed = [
    (faults (tc.checkAll { a = true; b = int; c = throw "no"; d = (import ./observe.nix tc).package; e = tc.claim int 1; }))
    [ [ "mismatch" "a" ] [ "mismatch" "b" ] [ "evaluation" "c" ] [ "mismatch" "d" ] ]
  ];
  sharedClaims = [ (tc.checkAll (times 100 (part: [ part part ]) (tc.claim int 1))).ok true ];
  cyclicClaims = [ (faults (tc.checkAll (let claims = { inherit claims; }; in claims))) [ [ "mismatch" "claims" ] ] ];
  limitSparesOtherClaims = [
    (faults (tc.checkAll [ (tc.claim endless H.refl) (tc.claim int "") ]))
    [ [ "limit" 0 ] [ "mismatch" 1 ] ]
  ];

  positions = [ (place (tc.report positioned.type positioned.value)) (map (at: [ "positioned.nix" ] ++ at) positioned.places) ];

  importGivesTheSameLibrary = [ ((import ../lib).is int 1) true ];
  libraryWithoutTheBuiltins = [
    (let plain = scopedImport { builtins = removeAttrs builtins [ "typecheckLib" ]; } ../lib;
     in [ (tc.is (plain.types.listOf plain.types.int) [ 1 ]) (attrNames plain == attrNames tc) (match ".*`report` needs the typecheck builtins.*plugin.*" (failure (plain.report int 1))) ])
    [ true true [ ] ]
  ];
}
