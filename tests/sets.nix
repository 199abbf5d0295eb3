# Records that are extended, and the types of a set's names and of its other attributes.
tc:
with tc.types;
let
  inherit (import ./observe.nix tc) forced package;
  H = tc.hoas;

  ok = [ ];
  badType = [ [ "bad-type" ] ];
  point = record { x = int; };
  lower = matching "[a-z]+";
  settings = recordWith { name = string; port = optional nat; } bool;
  folder = recordWith { files = list; } folder;
in
{
  extended = [ (extend point { y = int; z = optional int; }) { x = 1; y = 2; } ok ];
  extendedStaysClosed = [ (extend point { y = int; }) { x = 1; w = 1; } [ [ "unexpected" "w" ] [ "missing" "y" ] ] ];
  extendedStaysOpen = [ (extend (openRecord { }) { y = int; }) { y = 1; w = forced; } ok ];
  extendedKeepsItsRest = [ (extend settings { y = int; }) { name = ""; y = 1; w = 1; } [ [ "mismatch" "w" ] ] ];
  extendReplaces = [ (extend (named "Point" point) { x = string; }) { x = 1; } [ [ "mismatch" "x" ] ] ];
  extendNeedsARecord = [ (extend (attrsOf int) { x = int; }) { } badType ];
  extendNeedsFields = [ (extend point point) { x = 1; } badType ];

  updatedRecord = [ (point // { y = optional int; }) { x = 1; } badType ];
  updatedLeaf = [ (attrs // { y = int; }) { } badType ];
  updatedName = [ (listOf (named "Point" point // { y = derivation; })) [ ] badType ];
  typeWithANote = [ (point // { description = "A point"; example = forced; }) { x = 1; } ok ];

  rest = [ settings { name = "a"; port = 1; tls = true; } ok ];
  wrongRest = [ settings { name = true; tls = 1; v6 = forced; } [ [ "mismatch" "name" ] [ "mismatch" "tls" ] [ "evaluation" "v6" ] ] ];
  restOfAny = [ (recordWith { } any) package ok ];
  restDoesNotInstantiate = [ (recordWith { name = string; } string) package [ [ "mismatch" ] ] ];
  recursiveRest = [ folder { files = [ ]; a = { files = [ ]; b = { }; }; } [ [ "missing" "a" "b" "files" ] ] ];
  termInTheRest = [ (recordWith { } nat) { a = H.zero; b = H.tt; } [ [ "mismatch" "b" ] ] ];
  restUnderABinder = [
    (H.sigma "n" nat (n: recordWith { } (vector n int)))
    { fst = 1; snd = { a = [ 1 ]; b = [ ]; }; }
    [ [ "mismatch" "snd" "b" ] ]
  ];
  laterPartOfAllOfUnderBinders = [
    (H.sigma "n" nat (n: H.sigma "m" nat (m: allOf [ list (vector n int) ])))
    { fst = 2; snd = { fst = 1; snd = [ 1 ]; }; }
    [ [ "mismatch" "snd" "snd" ] ]
  ];
  laterPartOfAllOfHolds = [ (H.sigma "n" nat (n: allOf [ list (vector n int) ])) { fst = 1; snd = [ 1 ]; } ok ];
  allOfAsAnArgument = [ (H.forall "A" (H.u 0) (A: fn (allOf [ nat A ]) nat)) (H.lam "A" unit (_: H.lam "x" unit (x: x))) ok ];
  illFormedUnderABinder = [ (H.sigma "n" nat (n: recordWith { } n)) { fst = 1; snd = { }; } badType ];
  restOfAFirstComponent = [ (H.sigma "s" settings (s: H.eq string (H.fst_ s) (H.stringLit "a"))) { fst = { name = "a"; b = 1; }; snd = H.refl; } [ [ "mismatch" "fst" "b" ] ] ];
  illFormedRest = [ (recordWith { } H.zero) { } badType ];
  illFormedPartOfAllOf = [ (allOf [ list (listOf H.zero) ]) [ ] badType ];

  names = [ (mapOf lower int) { web = 1; db = 2; } ok ];
  namesForceNoValue = [ (mapOf lower any) { web = forced; } ok ];
  wrongNamesAndValues = [
    (mapOf (enum [ "a" "b" ]) int)
    { a = ""; c = 1; d = ""; }
    [ [ "mismatch" "a" ] [ "mismatch" "c" ] [ "mismatch" "d" ] [ "mismatch" "d" ] ]
  ];
  refusedName = [ (listOf (mapOf lower int)) [ { A = 1; } ] [ [ "refinement" 0 "A" ] ] ];
  mapIsASet = [ (mapOf lower int) [ ] [ [ "mismatch" ] ] ];
  namesAreStrings = [ (mapOf int int) { } badType ];
}
