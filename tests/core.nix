# Core terms: elab, elaborate, checkHoas, inferHoas and normalize.
tc:
with tc.hoas;
let
  inherit (import ./observe.nix tc) add failure times;
  T = tc.types;

  leaf = tag: { inherit tag; };
  var = idx: { tag = "var"; inherit idx; };
  coreSucc = pred: { tag = "succ"; inherit pred; };
  coreSigma = name: fst: snd: { tag = "sigma"; inherit name fst snd; };
  coreSum = left: right: { tag = "sum"; inherit left right; };
  field = name: type: { inherit name type; };
  embedded = term: { _htag = "core"; inherit term; };
  samples = [ (lam "n" nat (add (natLit 2))) (forall "A" (u 1) listOf) (pair (stringLit "a") (floatLit 0.5) unit) (intEq (intLit 1) (intLit 2)) ];
  rejection = result: removeAttrs result [ "msg" ];
in
{
  binders = [
    (elab (lam "x" nat (x: let_ "y" nat x (_: x))))
    { tag = "lam"; name = "x"; domain = leaf "nat"; body = { tag = "let"; name = "y"; type = leaf "nat"; val = var 0; body = var 1; }; }
  ];
  fieldsThatAreRenamed = [
    (elab (listElim nat unit zero tt (nil nat)))
    { tag = "list-elim"; elem = leaf "nat"; motive = leaf "unit"; nil = leaf "zero"; cons = leaf "tt"; scrut = { tag = "nil"; elem = leaf "nat"; }; }
  ];
  literals = [
    (map elab [ (stringLit "a") (intLit 1) (floatLit 0.5) attrsLit (u 2) (natLit 2) ])
    [ { tag = "string-lit"; value = "a"; } { tag = "int-lit"; value = 1; } { tag = "float-lit"; value = 0.5; } (leaf "attrs-lit") { tag = "U"; level = 2; } (coreSucc (coreSucc (leaf "zero"))) ]
  ];
  recordUnderABinder = [
    (elab (forall "A" (u 0) (A: record [ (field "a" A) (field "b" A) (field "c" A) ]))).codomain
    (coreSigma "a" (var 0) (coreSigma "b" (var 1) (var 2)))
  ];
  shortRecords = [ (map elab [ (record [ ]) (record [ (field "a" nat) ]) ]) [ (leaf "unit") (leaf "nat") ] ];
  maybeAndVariant = [
    (map elab [ (maybe nat) (variant [ ]) (variant (map (tag: { inherit tag; type = nat; }) [ "a" "b" "c" "d" ])) ])
    [ (coreSum (leaf "nat") (leaf "unit")) (leaf "void") (times 3 (coreSum (leaf "nat")) (leaf "nat")) ]
  ];
  sharedTermUnderAnotherBinder = [
    (let term = (elab (lam "x" nat (x: let next = succ x; in app next (lam "y" nat (_: next))))).body; in [ term.fn term.arg.body ])
    [ (coreSucc (var 0)) (coreSucc (var 1)) ]
  ];
  sharedTermMetUnderABinderFirst = [
    (let term = (elab (lam "x" nat (x: let next = succ x; in app (lam "y" nat (_: next)) (lam "y" nat (_: lam "z" nat (_: next)))))).body; in [ term.fn.body term.arg.body.body ])
    [ (coreSucc (var 1)) (coreSucc (var 2)) ]
  ];
  variablesOfAnOuterBinder = [ (elab (lam "x" nat (x: intLit (elaborate 3 x).idx))).body.value 2 ];
  sharingIsKept = [ (times 100 (term: term.fst) (elab (times 100 (term: pair term term unit) zero))) (leaf "zero") ];
  largeNumeralIsLazy = [ (elab (natLit 1099511627776)).pred.pred.tag "succ" ];
  elabOfNoNode = [ (failure (elab (succ 1))) "typecheck: 1 error pred: expected a term, found the integer 1" ];

  annotationsComeFromTheType = [ (checkHoas (T.fn nat (listOf bool)) (lam "x" unit (_: nil unit))) { tag = "lam"; name = "x"; domain = leaf "nat"; body = { tag = "nil"; elem = leaf "bool"; }; } ];
  rejectionHasBothTypes = [ (rejection (checkHoas bool (intLit 1))) { error = true; expected = leaf "bool"; got = leaf "int"; } ];
  rejectionUnderBinders = [
    (rejection (checkHoas (forall "A" (u 0) (A: T.fn nat A)) (lam "A" (u 0) (_: lam "n" nat (n: n)))))
    { error = true; expected = var 1; got = leaf "nat"; }
  ];
  rejectionOfRefl = [ (rejection (checkHoas (eq nat zero (natLit 1)) refl)) { error = true; expected = leaf "zero"; got = coreSucc (leaf "zero"); } ];
  rejectionOfTheType = [ (rejection (checkHoas (eq nat true_ true_) refl)) { error = true; expected = null; got = null; } ];
  rejectionByAGuard = [ (checkHoas (T.between 1 2) (intLit 3)).msg "expected an integer from 1 to 2, found the integer 3" ];
  inference = [ (inferHoas (ann zero nat)) { term = { tag = "ann"; term = leaf "zero"; type = leaf "nat"; }; type = leaf "nat"; } ];
  noInference = [ (inferHoas refl).msg "expected a term whose type is known here, found `refl`, which needs `ann` to give it one" ];
  levelPastNixIntegers = [ (inferHoas (u 9223372036854775807)).msg "the result has a number too large for Nix" ];

  arithmetic = [
    (tc.normalize (T.fn int_ bool) (lam "x" int_ (x: floatLe (intToFloat x) (floatSub (floatLit 2.0) (floatLit 0.5))))).body
    { tag = "float-le"; lhs = { tag = "int-to-float"; term = var 0; }; rhs = { tag = "float-lit"; value = 1.5; }; }
  ];
  stuckArithmeticInAMessage = [
    (checkHoas (forall "x" int_ (x: eq float_ (intToFloat (intAdd x (intLit 0))) (intToFloat x))) (lam "x" int_ (_: refl))).msg
    "expected equal sides for `refl`, found `intToFloat (intAdd x 0)` and `intToFloat x` (at lam x)"
  ];

  coreInATree = [ (map (term: elab (lam "y" nat (_: embedded (elab term))) == elab (lam "y" nat (_: term))) samples) (map (_: true) samples) ];
  coreIsChecked = [ (checkHoas nat (embedded (leaf "true"))).error true ];
  coreMustBeClosed = [ (checkHoas (T.fn nat nat) (lam "x" nat (_: embedded (var 0)))).msg "body.term: a core term inside a tree must be closed" ];
  coreWithAnUnknownTag = [ (checkHoas nat (embedded (coreSucc (leaf "claim")))).msg "term.pred: no core term has this tag" ];
  coreWithACycle = [ (checkHoas nat (embedded (let loop = coreSucc loop; in loop))).msg "term.pred: the term contains itself" ];
  coreKeepsItsSharing = [ (tc.is (u 0) (embedded (times 100 (type: coreSum type type) (leaf "nat")))) true ];

  normalForm = [ (tc.normalize (T.fn nat nat) (lam "n" nat (add (natLit 2)))).body (coreSucc (coreSucc (var 0))) ];
  normalFormOfData = [ (tc.normalize (sigma "_" bool (_: nat)) { fst = true; snd = 1; }) { tag = "pair"; fst = leaf "true"; snd = coreSucc (leaf "zero"); ann = leaf "unit"; } ];
  nixValuesAreVariables = [ (let pair = tc.normalize (T.tuple [ attrs attrs ]) [ { a = 1; } { b = 1; } ]; in [ pair.fst pair.snd ]) [ (var 0) (var 1) ] ];
  termAtAny = [ (tc.normalize any (ann anyLit any)) (leaf "any-lit") ];
  termAtAComputedType = [
    (map (choice: tc.normalize (boolElim (lam "_" bool (_: u 0)) attrs (T.named "Set" attrs) choice) attrsLit) [ true_ false_ ])
    [ (leaf "attrs-lit") (leaf "attrs-lit") ]
  ];
  termAtANameForAny = [ (tc.normalize (T.named "Value" any) anyLit) (leaf "any-lit") ];
  normalizeChecksFirst = [ (builtins.match "typecheck: 1 error expected a term of type `nat`, found `true_`.*" (failure (tc.normalize nat true_))) [ ] ];
}
