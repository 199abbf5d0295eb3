# Terms, alone and inside data. The kernel's own rules have their tests in kernel/.
tc:
with tc.hoas;
let
  inherit (import ./observe.nix tc) add multiply times;
  T = tc.types;
  inherit (T) fn;

  ok = [ ];
  mismatch = [ [ "mismatch" ] ];
  unsupported = [ [ "unsupported" ] ];

  port = T.between 1 65535;
  constant = type: body: lam "_" type (_: body);
  identity = type: lam "x" type (x: x);
  polymorphic = body: forall "A" (u 0) body;
  samePair = type: sigma "a" type (a: sigma "b" type (b: eq type a b));
  twice = a: b: { fst = a; snd = { fst = b; snd = refl; }; };
  notANumber = let infinity = 1.0e308 * 10; in infinity - infinity;
  largest = 9223372036854775807;
  tree = T.record { children = listOf tree; };
in
{
  computation = [ (eq nat (multiply (natLit 6) (natLit 7)) (natLit 42)) refl ok ];
  falseEquation = [ (eq nat zero (natLit 1)) refl mismatch ];
  equationNeedsAProof = [ (eq nat zero zero) null mismatch ];
  numeralIsOneNode = [ (eq nat (succ (natLit 1099511627776)) (natLit 1099511627777)) refl ok ];
  numeralIsAChain = [ (eq nat (natLit 3).pred (succ (succ zero))) refl ok ];
  numeralPastNixIntegers = [ (eq nat (succ (natLit largest)) (succ (succ (natLit (largest - 1))))) refl ok ];
  longChainOfSuccessors = [ (eq nat (times 20000 succ zero) (natLit 20000)) refl ok ];
  longList = [ (listOf nat) (times 20000 (cons nat zero) (nil nat)) ok ];
  deepBinders = [ (times 5000 (fn nat) nat) (times 5000 (constant nat) zero) ok ];
  notANumberEqualsItself = [ (eq float_ (floatLit notANumber) (floatLit notANumber)) refl ok ];
  topUniverse = [ (u largest) (u (largest - 1)) ok ];
  noUniverseHoldsItself = [ (u largest) (u largest) mismatch ];
  pairWithoutAnnotation = [ (sigma "_" nat (_: nat)) { _htag = "pair"; fst = zero; snd = zero; } ok ];
  annotationsAreDiscarded = [ (fn nat nat) (identity (app zero zero)) ok ];

  sharedClosedTerm = [ (times 100 (type: sigma "_" type (_: type)) nat) (times 100 (term: pair term term unit) zero) ok ];
  sharedOpenTerm = [ (fn (fn nat (fn nat nat)) nat) (lam "f" nat (f: times 100 (term: app (app f term) term) zero)) ok ];
  sharedOpenType = [ (u 1) (polymorphic (times 100 (type: forall "_" type (_: type)))) ok ];
  sharedTermMetUnderABinderFirst = [
    (fn nat nat)
    (lam "x" nat (x: times 40 (term: ind (constant nat nat) x (constant nat (constant nat term)) term) x))
    ok
  ];
  sharedTypeMetUnderABinderFirst = [ (u 1) (polymorphic (times 40 (type: sum (forall "_" nat (_: type)) type))) ok ];
  sharedTermUnderAnotherBinder = [
    (forall "n" nat (n: let next = succ n; in forall "_" (eq nat next next) (_: forall "m" nat (_: eq nat next (succ n)))))
    (constant nat (constant nat (constant nat refl)))
    ok
  ];
  recordUnderBinders = [
    (polymorphic (A: forall "B" (u 0) (B: fn (record [ { name = "a"; type = A; } { name = "b"; type = B; } { name = "c"; type = A; } ]) B)))
    (constant unit (constant unit (lam "r" unit (r: fst_ (snd_ r)))))
    ok
  ];

  termsInsideData = [ (T.record { a = nat; b = listOf bool; }) { a = add (natLit 1) (natLit 1); b = [ true false_ zero ]; } [ [ "mismatch" "b" 2 ] ] ];
  termAtAUnion = [ (listOf (maybe int_)) [ (intLit 1) (inr int_ unit tt) true_ ] [ [ "mismatch" 2 ] ] ];
  termAtAnEnum = [ (listOf (T.enum [ "a" 1 ])) [ (stringLit "a") (intLit 1) (stringLit "b") zero ] [ [ "mismatch" 2 ] [ "mismatch" 3 ] ] ];
  dataInsideATerm = [ (eq nat (fst_ (ann { a = 2; b = "x"; } (T.record { a = nat; b = string; }))) (natLit 2)) refl ok ];
  wrongDataInsideATerm = [ nat (fst_ (ann { a = -2; b = "x"; } (T.record { a = nat; b = string; }))) [ [ "mismatch" "pair" "term" "a" ] ] ];
  termAtARecursiveType = [ (fn tree tree) (identity tree) ok ];
  termAtAnEndlessType = [ (times 6000 listOf nat) (times 6000 (head: cons unit head (nil unit)) zero) ok ];

  setIsItself = [ (samePair attrs) (let set = { a = 1; }; in twice set set) ok ];
  setsDiffer = [ (samePair attrs) (twice { a = 1; } { a = 2; }) [ [ "mismatch" "snd" "snd" ] ] ];
  pathIsItself = [ (samePair path) (twice ./a ./a) ok ];
  pathsDiffer = [ (samePair path) (twice ./a ./b) [ [ "mismatch" "snd" "snd" ] ] ];
  functionsDiffer = [ (samePair function_) (twice (x: x) (_: 1)) [ [ "mismatch" "snd" "snd" ] ] ];
  anyValuesDiffer = [ (samePair any) (twice 1 2) [ [ "mismatch" "snd" "snd" ] ] ];
  treesDiffer = [ (samePair tree) (twice { children = [ { children = [ ]; } ]; } { children = [ { children = [ { children = [ ]; } ]; } ]; }) [ [ "mismatch" "snd" "snd" ] ] ];
  longListsDiffer = [
    (samePair (listOf nat))
    (twice (builtins.genList (index: index) 3000) (builtins.genList (index: if index == 1500 then 0 else index) 3000))
    [ [ "mismatch" "snd" "snd" ] ]
  ];
  longStringsDiffer = [ (samePair string) (let long = times 10 (text: text + text) "a"; in twice (long + "a") (long + "b")) [ [ "mismatch" "snd" "snd" ] ] ];
  membersOfAWideEnumDiffer = [ (listOf (samePair (T.enum (builtins.genList (index: index) 100)))) [ (twice 7 7) (twice 7 8) ] [ [ "mismatch" 1 "snd" "snd" ] ] ];
  setsAreInNameOrder = [ (samePair (T.attrsOf nat)) (twice { b = 1; a = 2; } { a = 2; b = 1; }) ok ];

  guardPassesATerm = [ port (intLit 80) ok ];
  boundOnData = [ (listOf (sigma "n" int_ (n: eq bool (intLe n (intLit 9)) true_))) [ { fst = 9; snd = refl; } { fst = 10; snd = refl; } ] [ [ "mismatch" 1 "snd" ] ] ];
  integersWrap = [ (eq int_ (intAdd (intLit largest) (intLit 1)) (intLit (-largest - 1))) refl ok ];
  nanIsNotOrdered = [ (eq bool (floatLe (floatLit notANumber) (floatLit notANumber)) false_) refl ok ];
  noMixedArithmetic = [ float_ (floatAdd (intLit 1) (floatLit 1.0)) mismatch ];

  guardRefusesATerm = [ port (intLit 0) [ [ "refinement" ] ] ];
  guardInsideATerm = [ (listOf port) (cons port (intLit 1) (cons port (intLit 0) (nil port))) [ [ "refinement" 1 ] ] ];
  guardSeesValuesNotSyntax = [ (T.refined "no three" (listOf nat) (list: !builtins.elem 3 list)) [ (natLit 3) ] [ [ "refinement" ] ] ];
  guardSeesOtherAttributes = [ (T.refined "no b" (listOf (T.openRecord { a = nat; })) (list: !(builtins.head list) ? b)) [ { a = zero; b = 1; } ] [ [ "refinement" ] ] ];
  guardSeesThroughTagsAndRecursion = [
    (let chain = T.refined "zeros" (T.tagged "is" { link = T.openRecord { n = nat; next = maybe chain; }; }) (link: link.n == 0 && link.next.n or 0 == 0); in chain)
    { is = "link"; n = 0; other = abort "not forced"; next = { is = "link"; n = zero; next = null; }; }
    ok
  ];
  guardInAPairThatAFunctionGives = [ (fn nat (sigma "A" (u 0) (A: A))) (constant nat (pair port (intLit 0) unit)) unsupported ];
  functionMayGiveAGuardedType = [ (fn nat (u 0)) (constant nat port) ok ];
  guardOnAnArgument = [ (fn port int_) (identity port) ok ];
  guardOnAResult = [ (fn int_ port) (identity int_) unsupported ];
  guardOnAnArgumentsArgument = [ (fn (fn port int_) int_) (lam "f" unit (f: app f (intLit 0))) unsupported ];
  guardOnAComputedResult = [
    (forall "b" bool (boolElim (constant bool (u 0)) port unit))
    (lam "b" bool (boolElim (lam "b" bool (boolElim (constant bool (u 0)) int_ unit)) (intLit 0) tt))
    unsupported
  ];
  guardThroughATypeInData = [ (sigma "A" (u 0) (fn nat)) { fst = port; snd = constant nat (intLit 0); } [ [ "unsupported" "snd" ] ] ];
  guardThroughATypeInATerm = [ (sigma "A" (u 0) (A: A)) (pair port (intLit 0) unit) [ [ "refinement" "snd" ] ] ];
  guardOnTheSidesOfAnEquation = [ (eq port (intLit 0) (intLit 0)) refl [ [ "refinement" ] ] ];
  guardIsNotItsBase = [ (eq (u 0) port int_) refl unsupported ];
  noDerivationFromNothing = [ (listOf T.derivation) (cons unit attrsLit (nil unit)) [ [ "unsupported" 0 ] ] ];
}
