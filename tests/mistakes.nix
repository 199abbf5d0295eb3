# Types that are no types, and trees that are no terms.
tc:
with tc.types;
let
  H = tc.hoas;
  badType = type: [ type [ ] [ [ "bad-type" ] ] ];
  malformed = term: path: [ nat term [ ([ "mismatch" ] ++ path) ] ];
  # Checks a term in the middle of reading the binder that made `x`.
  inAnotherCheck = x: if tc.is nat x then H.zero else H.true_;
in
{
  numberForAType = badType (listOf 3);
  unreachedMistake = badType (listOf (record { a = optional (either int "string"); }));
  argumentLeftOut = badType (listOf listOf);
  plainSetForARecord = badType (listOf { a = int; });
  optionTypeOfNixpkgs = badType (listOf { _type = "option-type"; name = "int"; check = _: true; merge = _: _: 1; });
  typeForFields = badType (record int);
  listForFields = badType (record [ int ]);
  optionalOutsideARecord = badType (listOf (optional int));
  optionalBranch = badType (tagged "kind" { a = optional attrs; });
  branchIsNoSet = badType (tagged "kind" { a = int; });
  setInAnEnum = badType (enum [ { } ]);
  stringForMembers = badType (enum "a");
  floatBound = badType (between 0 1.5);
  negativeLength = badType (vector (-1) int);
  booleanLength = badType (vector H.true_ int);
  brokenRegex = badType (matching "(");
  predicateIsNoFunction = badType (refined "p" int true);
  nameIsNoString = badType (named int int);
  repeatedField = badType (H.record [ { name = "a"; type = int; } { name = "a"; type = int; } ]);
  fieldWithoutAType = badType (H.record [ { name = "a"; } ]);
  termForAType = badType (listOf H.zero);
  illTypedEquation = badType (H.eq nat H.true_ H.true_);
  negativeLevel = badType (H.u (-1));
  typeFails = badType (listOf (throw "no"));
  definedAsItself = badType (let type = either type int; in type);
  namedAsItself = badType (let type = named "T" type; in type);
  cycleThroughATerm = badType (let type = listOf (H.eq (H.u 0) type type); in type);
  claimForAType = badType (tc.claim int 1);
  definedAsItselfOnASecondPath = [ (let a = either (listOf b) b; b = either a int; in a) "x" [ [ "bad-type" ] ] ];
  dependsOnItself = [ (let type = dependent any (_: type); in type) 1 [ [ "bad-type" ] ] ];
  mistakeBehindAKnot = [
    (let outer = record { bad = H.app H.zero H.zero; next = inner; }; inner = listOf outer; in either (dependent any (_: outer)) (dependent any (_: inner)))
    [ { bad = 1; next = [ ]; } ]
    [ [ "bad-type" 0 ] ]
  ];
  predicateGivesNoBoolean = [ (listOf (refined "p" int (_: 1))) [ 1 ] [ [ "bad-type" 0 ] ] ];
  familyGivesNoType = [ (listOf (dependent int (n: n))) [ 1 ] [ [ "bad-type" 0 ] ] ];
  familyUsesAVariable = [ (H.sigma "n" nat (n: dependent list (_: vector n int))) { fst = 0; snd = [ ]; } [ [ "bad-type" "snd" ] ] ];
  recursionOverAVariable = [ (H.forall "A" (H.u 0) (A: let type = tuple [ A (listOf type) ]; in type)) null [ [ "unsupported" ] ] ];

  unknownTag = malformed (H.succ { _htag = "one"; }) [ "pred" ];
  tagIsNoString = malformed { _htag = 1; } [ ];
  missingField = malformed (H.succ { _htag = "app"; fn = H.zero; }) [ "pred" "arg" ];
  missingTail = malformed { _htag = "succ"; } [ "pred" ];
  numberForATerm = malformed (H.succ (H.succ 1)) [ "pred" "pred" ];
  bodyIsNoFunction = malformed (H.lam "x" nat H.zero) [ "body" ];
  nameIsMissing = malformed { _htag = "lam"; domain = nat; body = x: x; } [ "name" ];
  wrongLiteral = malformed (H.intLit "1") [ "value" ];
  integerForAFloat = malformed (H.floatLit 1) [ "value" ];
  negativeNumeral = malformed (H.natLit (-1)) [ "_numeral" ];
  cyclicChain = malformed (let term = H.succ (H.succ term); in term) [ "pred" "pred" ];
  cyclicBinder = malformed (let term = H.lam "x" nat (_: term); in term) [ "body" ];
  cyclicTypeAsATerm = malformed (let term = H.listOf term; in term) [ "elem" ];
  forgedVariable = malformed (H.lam "x" nat (_: { _htag = "variable"; level = 0; })) [ "body" ];
  copiedVariable = malformed (H.lam "x" nat (x: x // { level = 0; })) [ "body" ];
  variableOfNixEffects = malformed (H.lam "x" nat (_: { _hoas = "__nix-effects-hoas-marker__"; level = 0; })) [ "body" ];
  escapedVariable = [ (fn nat bool) (H.lam "x" nat inAnotherCheck) [ ] ];
  partFails = [ nat (H.succ (throw "no")) [ [ "evaluation" "pred" ] ] ];
  sourceInsideData = [ (listOf int) [ (tc.source ./observe.nix) ] [ [ "unsupported" 0 ] ] ];
  sourceIsNoPath = [ int (tc.source 1) [ [ "mismatch" ] ] ];
}
