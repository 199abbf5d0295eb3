# `tc.stream`. A case is [ actual expected ]. The rules have more tests in languages/streams.
tc:
with tc.types;
let
  inherit (builtins) concatStringsSep elemAt foldl' genList readFile replaceStrings toFile tryEval;
  inherit (import ./observe.nix tc) failure faults forced;
  inherit (tc.stream) program run take;

  # The outputs of the kernel's step function.
  stepped = { Input, Output, State, init, step, ... }: rows:
    let
      advance = tc.extract (fn State (fn Input (tuple [ (nullOr Output) State ]))) step;
      tick = { outputs, state }: row:
        let result = advance state row;
        in { outputs = outputs ++ [ (elemAt result 0) ]; state = elemAt result 1; };
    in
    (foldl' tick { outputs = [ ]; state = tc.extract State init; } rows).outputs;

  gives = source: outputs:
    let it = program { inherit source; }; count = builtins.length outputs;
    in [ [ (take count it) (stepped it (genList (_: { }) count)) ] [ outputs outputs ] ];
  maps = type: source: inputs: outputs:
    let it = program { inherit source; inputs.x = type; }; rows = map (x: { inherit x; }) inputs;
    in [ [ (run it rows) (stepped it rows) ] [ outputs outputs ] ];
  says = message: value: [ (failure value) "typecheck: ${message}" ];

  counter = "n where n = 1 fby n + 1";
  double = program { source = "rate * 2"; inputs.rate = float; };
  least = -9223372036854775807 - 1;
in
{
  variablesAreLate = gives counter [ null 1 2 3 ];
  lateTwice = gives "b where a = 1 fby a + 1; b = a" [ null null 1 2 ];
  variablesChangeTogether = gives "a where a = 1 fby b; b = 2 fby a" [ null 1 2 1 2 ];
  fbyWaitsForAValue = maps int "x fby 0" [ null null 7 8 ] [ null null 7 0 ];
  nextDelays = maps int "next x" [ null 1 2 3 null 4 5 ] [ null null 1 2 3 4 5 ];
  check = maps int "?x" [ 1 null ] [ true false ];
  nilChoosesNeither = maps bool "if x then 1 fby 2 else 3 fby 4" [ null true null false true false ] [ null 1 null 3 2 4 ];
  chokedDeclarationsRun = maps bool "if x then (${counter}) else 0" [ false false false true ] [ 0 0 0 3 ];
  chokedArgumentsAreNil = maps bool "if x then last(5) else 0 where last(p) = v where v = p" [ true true false true ] [ null 5 0 null ];
  operatorsAreStrict = gives "false && nil fby true || nil" [ null null ];

  callsHaveTheirOwnState = gives "f(1) + f(10) where f(p) = p fby n where n = p fby n + p" [ 11 11 22 33 ];
  callsHaveTheirOwnTypes = gives "if same(true) then same(3) // 2 + same(0.5) else 0 where same(p) = p" [ 1.5 ];
  functionsAreSeenThroughout = gives "f(1) where f(p) = g(p) + 1; g(p) = p * 10" [ 11 ];
  functionsAreThoseOfTheDeclaration = gives "(f(1) where g(p) = 0) where f(p) = g(p); g(p) = p" [ 1 ];

  precedence = gives "1 + 2 * 3 - 4 % 3 == 6 && !false || false && false" [ true ];
  toTheLeft = gives "20 - 5 - 3 fby 20 // 5 // 2 fby 1 - -1" [ 12 2 2 ];
  elseTakesFby = gives "if true then 1 else 2 fby 3" [ 1 1 ];
  prefixesBindTightest = gives "next 1 + (10 fby 20)" [ null 21 ];
  declarationsRunFar = gives "a where a = b where c = 1; b = 2" [ null null 2 ];
  bracesEndThem = gives "a + b where a = c where { c = 1; }; b = 2;" [ null null 3 ];
  comments = gives "1 -- + 1\r\n+ 2 --" [ 3 ];

  division = gives "7 / 2 fby -7 // 2 fby -7 % 2" [ 3.5 (-3) (-1) ];
  byZero = maps int "?(1 / x) || ?(1 // x) || ?(1 % x) || ?(1.5 / -x)" [ 0 1 ] [ false true ];
  overflow = maps int "x * 2" [ 4611686018427387903 4611686018427387904 ] [ 9223372036854775806 null ];
  leastInteger = maps int "x fby -x fby -9223372036854775808" [ least least 1 1 ] [ least null (-1) least ];
  integersBecomeFloats = [ (map builtins.typeOf (take 3 (program { source = "m where m = 0 fby m + 0.5"; }))) [ "null" "float" "float" ] ];
  onlyNil = gives "n where n = next n" [ null null ];

  types = [
    (let it = program { source = "next x > n where n = 0 fby n + 0.5"; inputs.x = int; }; in [ it.Input it.Output it.State ])
    [ (record { x = nullOr int; }) bool (record { fby = bool; n = nullOr float; next = bool; next-held = nullOr int; }) ]
  ];
  firstState = [
    (let it = program { source = "(${counter}) + (${counter})"; }; in tc.extract it.State it.init)
    { fby = false; fby-2 = false; n = null; n-2 = null; }
  ];
  stepHasNoOtherType = [ (faults (tc.report (fn double.State (fn double.Input (tuple [ (nullOr int) double.State ]))) double.step)) [ [ "mismatch" ] ] ];
  largeState = gives (concatStringsSep " fby " (genList toString 2000)) [ 0 1 2 ];
  falseInvariant = [
    (faults (tc.checkAll (import ../examples/streams/lock.check.nix {
      inherit tc;
      source = replaceStrings [ " && !yes(askA)" ] [ "" ] (readFile ../examples/streams/lock.pixy);
    })))
    [ [ "mismatch" "exclusive" ] ]
  ];

  fromAFile = [ (take 3 (program { source = ../examples/streams/backoff.pixy; })) [ 1 2 4 ] ];
  fromANamedFile = [ (take 2 (program { source = { outPath = toFile "counter.pixy" counter; }; })) [ null 1 ] ];
  rows = [ (run double [ { rate = 1.5; } { } { rate = 2; } { rate = null; } ]) [ 3.0 null 4.0 null ] ];
  nothing = [ [ (run double [ ]) (take 0 (program { source = "1"; })) ] [ [ ] [ ] ] ];
  repeatedOutputs = gives "255 fby -1 fby 511 fby 255 fby nil" [ 255 (-1) 511 255 null ];

  syntaxError = says "1 error syntax error, unexpected ')', expecting an expression at «stream»:2:7 | 2 + ) | ^" (program { source = "1 +\n  2 + )"; });
  typeError = says "1 error expected a number, found a Boolean at «stream»:1:5 | 1 + true | ^^^^" (program { source = "1 + true"; });
  errorsAreThrown = [ (tryEval (program { source = "x"; })).success false ];
  badSource = says "1 error expected text or a path for `source`, found the integer 1" (program { source = 1; });
  badInput = says "1 error x: expected `int`, `float` or `bool` of `tc.types` for an input, found another type" (program { source = "x"; inputs.x = string; });
  noProgram = says ''1 error expected a program from `tc.stream.program`, found the string "1"'' (take 1 "1");
  badCount = says "1 error expected a non-negative integer for `take`, found the integer -1" (take (-1) (program { source = "1"; }));
  tooMany = says "1 error `take` gives at most 50000000 outputs" (take 50000001 (program { source = "1"; }));
  takeWithInputs = says "1 error `take` is for a program without inputs; give this one rows with `run`" (take 1 double);
  noRows = says "1 error expected a list of rows for `run`, found an empty set" (run double { });
  manyErrors = [ (builtins.substring 0 52 (failure (run double (genList (index: index) 25)))) "typecheck: 25 errors, of which the first 20 are [0]:" ];
  badRows = says (concatStringsSep " " [
    "4 errors [0].rate: expected a float or null, found true"
    "[1].rat: the program has no input `rat`; did you mean `rate`?"
    "[2]: expected a set of inputs, found the integer 1"
    "[3].rate: evaluation failed: lost"
  ]) (run double [ { rate = true; } { rat = forced; } 1 { rate = throw "lost"; } ]);
}
