# Plain values against the types of tc.types and tc.hoas.
tc:
with tc.types;
let
  inherit (builtins) genList listToAttrs mapAttrs substring;
  inherit (import ./observe.nix tc) forced package times;
  H = tc.hoas;

  ok = [ ];
  mismatch = [ [ "mismatch" ] ];
  refinement = [ [ "refinement" ] ];

  tree = record { label = string; children = listOf tree; };
  treeOf = label: record { inherit label; children = listOf (treeOf label); };
  leaf = label: { inherit label; children = [ ]; };
  nested = times 200 (child: { label = "x"; children = [ child ]; });
  json = oneOf [ unit bool number string (listOf json) (attrsOf json) ];
  jsonOf = atom: oneOf [ atom (listOf (jsonOf atom)) (attrsOf (jsonOf atom)) ];
  chain = record { value = int; next = nullOr chain; };
  source = tagged "kind" { git = record { url = string; }; other = attrsOf int; };
  computed = dependent any (value: if builtins.isList value then listOf computed else int);
  even = refined "even" int (n: n / 2 * 2 == n);
  choose = yes: no: H.sigma "b" bool (H.boolElim (H.lam "_" bool (_: H.u 0)) yes no);
  names = count: genList (index: "name${toString index}") count;
  setOf = count: value: listToAttrs (map (name: { inherit name value; }) (names count));
  digest = "0c8c5p0x1f0rw7pzg6g3y4b8l2vi1n5z";
  notUtf8 = substring 0 1 "é";
in
{
  scalars = [ (tuple [ unit bool int nat float number number string path ]) [ null true (-1) 0 1.5 1 1.5 "" ./. ] ok ];
  nothingIsCoerced = [
    (tuple [ unit bool int float string path string list attrs ])
    [ false null 1.0 1 ./. "/" { outPath = "x"; } { } [ ] ]
    (genList (index: [ "mismatch" index ]) 9)
  ];
  negativeIsNoNat = [ nat (-1) mismatch ];
  largestNat = [ nat 9223372036854775807 ok ];
  neverHasNoValue = [ never null mismatch ];
  emptyListOfNever = [ (listOf never) [ ] ok ];
  stringsOfAnyBytes = [ (listOf string) [ notUtf8 (times 10 (text: text + text) "long") ] ok ];

  functions = [ (listOf function) [ (x: x) map (map map) { __functor = _: x: x; } { } ] [ [ "mismatch" 4 ] ] ];
  functorIsASet = [ attrs { __functor = _: x: x; } ok ];
  lambdaIsUnsupported = [ (record { f = fn int int; }) { f = x: x; } [ [ "unsupported" "f" ] ] ];
  functorIsUnsupported = [ (fn int int) { __functor = _: x: x; } [ [ "unsupported" ] ] ];
  numberIsNoFunction = [ (fn int int) 1 mismatch ];

  derivationByEitherName = [ (tuple [ derivation tc.types.derivation ]) [ package package ] ok ];
  setIsNoDerivation = [ derivation { name = "x"; } mismatch ];
  derivationNeedsItsPaths = [ derivation { type = "derivation"; } mismatch ];
  derivationIsASet = [ (tuple [ attrs (attrsOf any) (openRecord { name = string; }) ]) [ package package package ] ok ];
  attrsOfDoesNotInstantiate = [ (attrsOf string) package mismatch ];
  recordDoesNotListADerivation = [ (record { name = string; }) package mismatch ];

  storePaths = [ (listOf storePath) [ "${builtins.storeDir}/${digest}-a" "${builtins.storeDir}/${digest}-a/bin/a" "/tmp/a" ./. ] [ [ "refinement" 2 ] [ "mismatch" 3 ] ] ];
  hashesOfOneAlgorithm = [
    (listOf (hashOf "sha1"))
    (let hexadecimal = builtins.hashString "sha1" ""; in [ hexadecimal digest "sha1:${digest}" "sha1-2jmj7l5rSw0yVb/vlWAYkK/YBwk=" "${digest}0" "md5:${digest}" "" ])
    [ [ "refinement" 4 ] [ "refinement" 5 ] [ "refinement" 6 ] ]
  ];
  unknownAlgorithm = [ (hashOf "crc32") "" [ [ "bad-type" ] ] ];
  hashes = [
    (listOf hash)
    [ "sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=" "sha256:${builtins.hashString "sha256" ""}" "sha256-abc" "" ]
    [ [ "refinement" 2 ] [ "refinement" 3 ] ]
  ];

  anyForcesNothing = [ (tuple [ any list (attrsOf any) attrs (named "A" any) (either int any) (allOf [ ]) ]) [ forced [ forced ] { a = forced; } { a = forced; } forced forced forced ] ok ];
  anyAtTheRoot = [ any forced ok ];
  unexpectedIsNotForced = [ (record { }) { a = forced; } [ [ "unexpected" "a" ] ] ];
  wrongListIsNotForced = [ string [ forced ] mismatch ];
  otherBranchIsNotForced = [ source { kind = "git"; url = "u"; depth = forced; } [ [ "unexpected" "depth" ] ] ];

  everyFailureIsReported = [
    (listOf int)
    [ (throw "a") (abort "b") { }.c (assert false; 1) (1 + "d") (1 / 0) "e" ]
    (genList (index: [ "evaluation" index ]) 6 ++ [ [ "mismatch" 6 ] ])
  ];
  failureAtTheRoot = [ int (throw "no") [ [ "evaluation" ] ] ];
  failureUnderAUnion = [ (either int (listOf int)) (throw "no") [ [ "evaluation" ] ] ];
  errorsAreInPathOrder = [
    (attrsOf (listOf unit))
    { zebra = 1; "a b" = genList (index: if index == 2 || index == 10 then 1 else null) 11; Z = 1; }
    [ [ "mismatch" "Z" ] [ "mismatch" "a b" 2 ] [ "mismatch" "a b" 10 ] [ "mismatch" "zebra" ] ]
  ];
  nameThatIsNotUtf8 = [ (attrsOf int) { ${notUtf8} = "x"; } [ [ "mismatch" notUtf8 ] ] ];

  optionalMayBeAbsent = [ (record { a = optional int; b = optional int; }) { a = 1; } ok ];
  nullableMayNotBeAbsent = [ (record { a = nullOr int; }) { } [ [ "missing" "a" ] ] ];
  tupleLength = [ (tuple [ int int ]) [ 1 ] mismatch ];
  emptyTuple = [ (tuple [ ]) [ ] ok ];
  vectors = [ (listOf (vector 2 int)) [ [ 1 2 ] [ 1 ] [ 1 "x" ] ] [ [ "mismatch" 1 ] [ "mismatch" 2 1 ] ] ];
  hugeVector = [ (vector 1000000000000 int) [ 1 ] mismatch ];

  enumOfEveryKind = [ (listOf (enum [ "a" 1 null true 0.5 "a" ])) [ "a" 1 null true 0.5 1.0 "1" false ] [ [ "mismatch" 5 ] [ "mismatch" 6 ] [ "mismatch" 7 ] ] ];
  emptyEnum = [ (enum [ ]) 1 mismatch ];
  emptyUnion = [ (oneOf [ ]) 1 mismatch ];
  unionOfNoneInside = [ (oneOf [ int string (listOf int) ]) null mismatch ];
  unionReportsAGuard = [ (nullOr even) 3 refinement ];
  unionPrefersTheDeeper = [ (either (record { a = int; }) (record { a = listOf int; })) { a = [ "x" ]; } [ [ "mismatch" "a" 0 ] ] ];
  unionPrefersFewerErrors = [ (either (record { a = int; }) (record { b = int; })) { b = "x"; } [ [ "mismatch" "b" ] ] ];
  unionPrefersMoreAttributes = [ (either (openRecord { url = string; }) (openRecord { a = int; b = int; })) { a = ""; b = ""; } [ [ "mismatch" "a" ] [ "mismatch" "b" ] ] ];
  unionFollowsADiscriminant = [ (either (record { is = enum [ "a" ]; a = int; }) (record { is = enum [ "b" ]; b = int; })) { is = "b"; } [ [ "missing" "b" ] ] ];
  unionSurvivesAFailure = [ (either (record { a = int; }) (record { a = any; })) { a = abort "no"; } ok ];
  unionsThatShareBranches = [ (times 100 (type: either type type) even) 3 refinement ];
  unionsThatShareParts = [
    (times 100 (type: either (record { a = type; b = int; }) (record { a = type; b = string; })) int)
    (times 100 (a: { inherit a; b = "x"; }) 1)
    ok
  ];
  allOfReportsEach = [ (allOf [ (openRecord { a = int; }) (openRecord { b = int; }) ]) { } [ [ "missing" "a" ] [ "missing" "b" ] ] ];
  allOfReportsAFaultOnce = [ (allOf [ (openRecord { a = int; }) (openRecord { a = nat; }) ]) { a = "x"; } [ [ "mismatch" "a" ] ] ];
  allOfSharingParts = [ (times 100 (type: allOf [ type type ]) int) "x" mismatch ];
  tagIsNoAttributeOfTheBranch = [ source { kind = "other"; a = 1; } ok ];
  tagIsMissing = [ source { url = "u"; } [ [ "missing" "kind" ] ] ];
  tagIsNoString = [ source { kind = 1; } [ [ "mismatch" "kind" ] ] ];
  tagFails = [ source { kind = throw "no"; } [ [ "evaluation" "kind" ] ] ];

  betweenIsInclusive = [ (listOf (between (-1) 1)) [ (-2) (-1) 1 2 0.0 ] [ [ "refinement" 0 ] [ "refinement" 3 ] [ "mismatch" 4 ] ] ];
  matchingIsWhole = [ (listOf (matching "a|b+")) [ "a" "bb" "ab" "a\n" ] [ [ "refinement" 2 ] [ "refinement" 3 ] ] ];
  matchingALongString = [ (matching "(a|b)*") (times 17 (text: text + text) "ab") ok ];
  predicateSeesOnlyItsBase = [ (refined "p" (listOf int) (_: forced)) [ "x" ] [ [ "mismatch" 0 ] ] ];
  predicateFails = [ (refined "p" int (_: abort "no")) 1 [ [ "evaluation" ] ] ];
  predicateMayCheckToo = [ (refined "p" any (tc.is even)) 2 ok ];
  familySeesOnlyItsBase = [ (dependent int (_: forced)) "x" mismatch ];
  typeFromTheValue = [ (listOf (dependent (listOf nat) (list: vector (builtins.head list) nat))) [ [ 2 0 ] [ 2 ] ] [ [ "mismatch" 1 ] ] ];

  recursiveType = [ tree (nested (leaf "end")) ok ];
  recursiveTypeFindsADeepFault = [ chain (times 3 (next: { value = 1; inherit next; }) 0) [ [ "mismatch" "next" "next" "next" ] ] ];
  recursionThroughAUnion = [ json { a = [ 1 { b = ./.; } ]; } [ [ "mismatch" "a" 1 "b" ] ] ];
  endlessType = [ (treeOf string) (nested (leaf "end")) ok ];
  endlessBranchingType = [ (jsonOf int) (times 30 (part: [ part ]) "x") [ ([ "mismatch" ] ++ genList (_: 0) 30) ] ];
  wideEndlessType = [ (let from = _: record (mapAttrs (name: _: optional (from name)) (setOf 50 null)); in from "") { name1.name2.name3.name4 = 1; } [ [ "mismatch" "name1" "name2" "name3" "name4" ] ] ];
  exponentialType = [ (let full = depth: if depth == 0 then int else openRecord { a = optional (full (depth - 1)); b = optional (full (depth - 1)); }; in full 40) { b.b.a = 1; } [ [ "mismatch" "b" "b" "a" ] ] ];
  manySmallTypesAreEachReadInFull = [
    (listOf (dependent int (n: either int (times 18 listOf (if n == 0 then 3 else nat)))))
    (genList (index: 1000 - index) 1001)
    [ [ "bad-type" 1000 ] ]
  ];
  termsAtALargeType = [
    (record (mapAttrs (_: _: record { a = record { b = fn nat (listOf (listOf (listOf nat))); }; }) (setOf 1000 null)))
    (setOf 1000 { a.b = H.lam "_" nat (_: H.nil unit); })
    ok
  ];
  sharedValue = [ json (times 200 (part: [ part part ]) 1) ok ];
  sharedValueOfAComputedType = [ computed (times 100 (part: [ part part ]) 1) ok ];
  cyclicValueOfAComputedType = [ computed (let cycle = [ cycle 1 ]; in cycle) ok ];
  sharedFaultHasEveryPath = [ (listOf (listOf int)) (let part = genList (index: if index == 99 then "x" else 0) 100; in [ part part ]) [ [ "mismatch" 0 99 ] [ "mismatch" 1 99 ] ] ];
  cyclicValue = [ chain (let cycle = { value = 1; next = cycle; }; in cycle) ok ];
  cyclicValueWithAFault = [ (tuple [ (either chain any) chain ]) (let a = { value = "x"; next = b; }; b = { value = 1; next = a; }; in [ b b ]) [ [ "mismatch" 1 "next" "value" ] ] ];
  deepValue = [ chain (times 20000 (next: { value = 1; inherit next; }) null) ok ];

  longList = [ (listOf (nullOr nat)) (genList (index: if index == 4321 then -1 else index) 10000) [ [ "mismatch" 4321 ] ] ];
  wideRecord = [ (record (setOf 10000 int)) (setOf 10000 1 // { name77 = ""; }) [ [ "mismatch" "name77" ] ] ];
  sparseRecord = [
    (listOf (record (setOf 1000 (optional nat) // { id = nat; })))
    [ { id = 1; name7 = 1; } { name7 = -1; other = 1; } ]
    [ [ "missing" 1 "id" ] [ "mismatch" 1 "name7" ] [ "unexpected" 1 "other" ] ]
  ];
  wideEnum = [ (listOf (enum (names 10000))) (names 10001) [ [ "mismatch" 10000 ] ] ];

  hoasRecordIsOpen = [ (H.record [ { name = "b"; type = int; } { name = "a"; type = bool; } ]) { b = 1; c = forced; } [ [ "missing" "a" ] ] ];
  hoasMaybe = [ (listOf (H.maybe int)) [ null 1 "x" ] [ [ "mismatch" 2 ] ] ];
  hoasSum = [
    (listOf (H.sum int string))
    [ { _tag = "Left"; value = 1; } { _tag = "Right"; value = 1; } { _tag = "Up"; value = 1; } { _tag = "Left"; } ]
    [ [ "mismatch" 1 "value" ] [ "mismatch" 2 "_tag" ] [ "missing" 3 "value" ] ]
  ];
  hoasVariant = [
    (listOf (H.variant (map (tag: { inherit tag; type = enum [ tag ]; }) [ "a" "b" "c" "d" ])))
    (map (_tag: { inherit _tag; value = _tag; }) [ "a" "b" "c" "d" "e" ])
    [ [ "mismatch" 4 "_tag" ] ]
  ];
  wideVariant = [
    (listOf (H.variant (map (tag: { inherit tag; type = enum [ tag ]; }) (names 20000))))
    (map (_tag: { inherit _tag; value = if _tag == "name7" then "name8" else _tag; }) (names 20001))
    [ [ "mismatch" 7 "value" ] [ "mismatch" 20000 "_tag" ] ]
  ];
  pairReportsBothSides = [ (H.sigma "_" int (_: int)) { fst = ""; snd = ""; third = 1; } [ [ "mismatch" "fst" ] [ "mismatch" "snd" ] [ "unexpected" "third" ] ] ];
  computedTypeKeepsItsNames = [ (choose (record { a = int; }) unit) { fst = true; snd = { b = 1; }; } [ [ "missing" "snd" "a" ] [ "unexpected" "snd" "b" ] ] ];
  computedTypeKeepsItsGuard = [ (choose even unit) { fst = true; snd = 3; } [ [ "refinement" "snd" ] ] ];
  lengthInTheData = [ (listOf (H.sigma "n" nat (n: vector n int))) [ { fst = 1; snd = [ 0 ]; } { fst = 2; snd = [ 0 ]; } ] [ [ "mismatch" 1 "snd" ] ] ];
  typeInTheData = [ (H.sigma "A" (H.u 0) (A: record { a = A; b = listOf A; })) { fst = even; snd = { a = 2; b = [ 4 5 ]; }; } [ [ "refinement" "snd" "b" 1 ] ] ];

  guardSeesTermsOfItsOwnBaseOnly = [
    (allOf [ (record { a = nat; c = nat; }) (refined "a is an integer" (record { a = any; c = nat; }) (set: builtins.isInt set.a)) ])
    { a = H.zero; c = H.zero; }
    refinement
  ];
  guardSeesTermsOfEveryTypeOfAPart = [
    (let
      withPart = name: openRecord { a = openRecord { ${name} = nat; }; };
      notZero = base: refined "neither is zero" base (set: set.a.x != 0 || set.a.y != 0);
    in tuple [ (notZero (allOf [ (withPart "x") (withPart "y") ])) (notZero (dependent (withPart "x") (_: withPart "y"))) ])
    (genList (_: { a = { x = H.zero; y = H.zero; }; }) 2)
    [ [ "refinement" 0 ] [ "refinement" 1 ] ]
  ];
  manyTermsUnderManyLayers = [ (refined "plain" (times 2000 (named "layer") (listOf nat)) (builtins.all builtins.isInt)) (genList (_: H.zero) 30000) ok ];
  guardSeesTermsOfEveryLayer = [
    (let
      layers = named "layers" (either int (allOf [ (openRecord { a = nat; }) (tagged "kind" { k = openRecord { b = listOf nat; }; }) ]));
      plain = refined "plain" layers (set: set == { kind = "k"; a = 0; b = [ 1 ]; });
    in tuple [ layers plain plain ])
    (let set = { kind = "k"; a = H.zero; b = [ (H.succ H.zero) ]; }; in [ set set set ])
    ok
  ];

  tagOfTheUsersOwn = [ (attrsOf string) { _htag = "mine"; } ok ];
  declaredTag = [ (record { _htag = string; }) H.zero ok ];
  nodesAreDataAtAttrs = [ (tuple [ attrs any ]) [ { _htag = "app"; } { _htag = "app"; } ] ok ];
}
