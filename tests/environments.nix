# The calculus of tc.env. Its theorems are tested in languages/environments.
tc:
with tc.env;
let
  inherit (builtins) elemAt genList head;
  inherit (import ./observe.nix tc) faults failure forced messages times;
  T = tc.types;
  H = tc.hoas;

  get = select query;
  variable = proj query;
  identity = lam int (variable 0);
  says = kind: message: term: [ [ (faults (report term)) (messages (report term)) ] [ [ kind ] [ message ] ] ];
  throws = message: value: [ (failure value) "typecheck: ${message}" ];
  lineOf = term: (head (report term).errors).position.line;

  # A function that calls itself through a reference.
  knot = box (label "self" (new identity)) (proj (merge
    (assign (get "self") (lam int (app (deref (get "self")) (variable 0))))
    (app (deref (get "self")) (lit 0))) 0);

  module = count: builtins.foldl' (before: index: merge before (label "x${toString index}" (get "x${toString (index / 2)}")))
    (label "x0" (lit 7)) (genList (index: index + 1) count);
  doubled = count: times count (term: merge term term) (lit 1);
  words = T.listOf T.string;
in
{
  typeOfAModule = [ (typeOf (merge (label "a" (lit 1)) (label "b" (get "a")))) (both (field "a" int) (field "b" int)) ];
  closureKeepsItsEnvironment = [ (run (box (lit 3) identity)) (closure (lit 3) int (variable 0)) ];
  valueIsATermAgain = [ (run (app (run (box (label "a" (lit 3)) (lam int (get "a")))) (lit 0))) (lit 3) ];
  smallSteps = [ (steps (box (lit 1) query)) [ (box (lit 1) query) (box (lit 1) (lit 1)) (lit 1) ] ];
  code = [
    (compile (select (label "a" identity) "a"))
    [
      { op = "Clos"; code = [ { op = "Query"; } { op = "Proj"; index = 0; } { op = "Ret"; } ]; }
      { op = "Rec"; label = "a"; }
      { op = "Sel"; label = "a"; }
    ]
  ];
  codeOfAClosure = [ (compile (closure (lit 1) int (lit 2))) [ { op = "Clos"; environment = lit 1; code = [ { op = "Lit"; value = 2; } { op = "Ret"; } ]; } ] ];
  assignment = [ (run (box (label "cell" (new (lit 1))) (merge (assign (get "cell") (lit 2)) (deref (get "cell"))))) (merge empty (lit 2)) ];

  noIndex = says [ "missing" ] "lookup by index: `unit & int` has no entry 1" (lam int (variable 1));
  noLabel = says [ "missing" "b" ] "lookup by label: `unit & { port : int }` has no `prot`; did you mean `port`?" (merge (label "port" (lit 1)) (label "b" (get "prot")));
  ambiguous = says [ "mismatch" ] "lookup by label: `a` is ambiguous, since `{ a : int } & { a : unit }` has it more than once" (select (merge (label "a" (lit 1)) (label "a" empty)) "a");
  noFunction = says [ "mismatch" ] "application: expected a function, found `int`" (app (lit 1) empty);
  wrongArgument = says [ "mismatch" ] "the argument of an application: expected `int`, found `int -> int`" (app identity identity);
  noReference = says [ "mismatch" ] "use of a reference: expected a reference, found `unit`" (deref empty);
  wrongAssignment = says [ "mismatch" ] "assignment: expected `int`, found `ref unit`" (assign (new (lit 1)) (new empty));
  openClosure = says [ "mismatch" ] "closure: its environment must be a value; `box` takes one that is still to be computed" (closure query int empty);
  staleLocation = says [ "mismatch" ] "location: it belongs to the run that made it; `new` makes a reference" (run (new empty));
  otherCallsThrow = throws "1 error use of a reference: expected a reference, found `unit`" (steps (deref empty));
  pointsAtTheArgument = let here = __curPos.line; in [
    (lineOf (app (lam int empty)
      (label "wrong" (lit 1))))
    (here + 2)
  ];

  everyMistakeOnce = [
    (faults (report (merge (merge (label "a" (deref empty)) (label "b" (app (get "a") (throw "broken")))) (merge (label "c" (lam 1 (get "z"))) (label "d" (lit "1"))))))
    [ [ "mismatch" "a" ] [ "evaluation" "b" ] [ "bad-type" "c" ] [ "mismatch" "d" ] ]
  ];
  noTerm = says [ "mismatch" ] "expected a term of `tc.env`, found the integer 1" 1;
  typeForATerm = says [ "mismatch" ] "expected a term of `tc.env`, found `int`" int;
  missingArgument = says [ "mismatch" ] "expected a term of `tc.env`, found a function, which may lack an argument" (proj query);
  foreignType = says [ "bad-type" ] "expected a type of `tc.env`, found one of `tc.types` or `tc.hoas`; `data` and `fromNix` bring those in" (lam T.int empty);
  negativeIndex = says [ "mismatch" ] "expected an index, counted from 0, found the integer -1" (variable (-1));
  missingField = says [ "missing" ] "this node of `tc.env` has no `term`" { _etag = "new"; };
  cyclicTerm = says [ "mismatch" ] "the term contains itself" (let term = new term; in term);
  cyclicType = says [ "bad-type" ] "the type contains itself" (let type = ref type; in lam type empty);

  loopHasAType = [ (typeOf knot) int ];
  loopEnds = throws "1 error the computation did not end within 100000 steps; raise the limit `fuel` to go further" ((withLimits { fuel = 100000; }).run knot);
  loopEndsInSmallSteps = throws "1 error the computation did not end within 10000 steps; raise the limit `fuel` to go further" ((withLimits { fuel = 10000; }).steps knot);
  endlessTerm = [ (faults ((withLimits { memory = 10000000; }).report (let deeper = _: new (deeper null); in deeper null))) [ [ "limit" ] ] ];
  longModule = [ (run (select (module 20000) "x20000")) (lit 7) ];
  deepTerm = [ (run (times 20000 (term: deref (new term)) (lit 1))) (lit 1) ];
  sharedValue = [ (report (doubled 100)).ok true ];
  sharedCode = throws "1 error the computation did not end within 100000 steps; raise the limit `fuel` to go further" ((withLimits { fuel = 100000; }).compile (doubled 100));

  dataIsPassedOn = [ (run (app (lam (data words) (variable 0)) (fromNix (data (T.listOf T.string)) [ "a" ]))).value [ "a" ] ];
  dataIsChecked = [ (faults (report (label "a" (fromNix (data words) [ 1 "b" 3 ])))) [ [ "mismatch" "a" 0 ] [ "mismatch" "a" 2 ] ] ];
  dataIsNotForcedFurther = [ (report (fromNix (data (T.listOf T.any)) [ forced ])).ok true ];
  dataNeedsAType = [ (faults (report (merge (lam (data 1) empty) (fromNix (data words) [ ])))) [ [ "bad-type" ] ] ];
  predicatesOfOneNameDiffer = [
    (faults (report (app (lam (data (T.refined "good" T.int (n: n > 0))) empty) (fromNix (data (T.refined "good" T.int (_: true))) 0))))
    [ [ "mismatch" ] ]
  ];
  recursiveDataTypes = let tree = _: let type = T.listOf type; in type; in [ (run (app (lam (data (tree 1)) (lit 1)) (fromNix (data (tree 2)) [ [ ] ]))) (lit 1) ];
  setsAreRecords = [ (run (fromNix (both (field "a" int) (field "b" (both int unit))) { a = 1; b = [ 2 null ]; c = forced; })) (merge (label "a" (lit 1)) (label "b" (merge (lit 2) empty))) ];
  recordsAreSets = [ (run (app (fromNix (arrow (both (field "a" int) (field "b" int)) int) ({ a, b }: a - b)) (merge (label "a" (lit 5)) (label "b" (lit 3))))) (lit 2) ];
  curriedFunction = [ (elemAt (steps (app (app (fromNix (arrow int (arrow int int)) builtins.add) (lit 1)) (lit 2))) 2) (lit 3) ];
  extractedFunction =
    let double = tc.extract (T.fn T.nat T.nat) (H.lam "n" T.nat (n: (import ./observe.nix tc).add n n));
    in [ (run (app (fromNix (arrow int int) double) (lit 21))) (lit 42) ];
  resultIsChecked = throws ''1 error in the result of a Nix function: expected an integer, found the string "x"'' (run (app (fromNix (arrow unit int) (_: "x")) empty));
  missingAttribute = says [ "missing" ] "the attribute `a` is missing" (fromNix (field "a" int) { });
  noCallbacks = says [ "unsupported" ] "`(int -> int) -> int` cannot come from Nix, which has no references and is given no functions" (fromNix (arrow (arrow int int) int) (f: f 1));
  noRepeatedLabel = throws "1 error a Nix function cannot be given a set that has `a` twice" (run (app (fromNix (arrow (both (field "a" int) (field "a" int)) int) (_: 1)) (merge (label "a" (lit 1)) (label "a" (lit 2)))));

  extracted = let core = toHoas (box (label "k" (lit 7)) (lam int (lam int (merge (variable 1) (get "k"))))); in [ (tc.extract core.type core.term 1 2) { fst = 1; snd = 7; } ];
  inAProof = let proves = n: tc.is (H.eq T.int (toHoas (select (module 300) "x300")).term (H.intLit n)) H.refl; in [ [ (proves 7) (proves 8) ] [ true false ] ];
  referencesAreNoProof = throws "1 error a term with references, or with anything from Nix, rests on assumptions, and so is no term of `tc.hoas`" (toHoas knot);
}
