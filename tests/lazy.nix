# tc.lazy.
tc:
with tc.types;
let
  inherit (builtins) attrNames elemAt head length;
  inherit (import ./observe.nix tc) failure forced package times;
  inherit (tc) lazy;
  H = tc.hoas;

  fix = f: let self = f self; in self;
  says = text: value: [ (failure value) "typecheck: ${text}" ];
  half = lazy (record { good = int; bad = listOf int; unused = int; }) { good = 1; bad = [ 1 "x" ]; unused = forced; };
  chain = record { value = int; next = chain; };
  endless = value: { inherit value; next = endless (if value == 2 then "x" else value + 1); };
  apply = lazy (fn (fn int int) int);
in
{
  goodPartsWork = [ [ half.good (head half.bad) (length half.bad) (attrNames half) ] [ 1 1 2 [ "bad" "good" "unused" ] ] ];
  badPartThrows = says "1 error bad[1]: expected an integer, found the string \"x\"" (elemAt half.bad 1);
  namesAreCheckedAtOnce = says "1 error b: the attribute `b` is missing" (lazy (record { a = int; b = int; }) { a = forced; } ? a);
  ownFailureIsUntouched = [ (failure (lazy (attrsOf int) { a = throw "mine"; }).a) "mine" ];
  otherAttributesAreWrapped = [ (let set = lazy (recordWith { a = int; } bool) { a = 1; b = true; c = 1; }; in [ set.b (builtins.tryEval set.c).success ]) [ true false ] ];
  wrongNameThrowsAtOnce = says ''1 error b: in the attribute's name, expected "a", found the string "b"'' (lazy (mapOf (enum [ "a" ]) int) { b = forced; } ? b);
  badType = says "1 error the type is wrong at elem: expected a type, found the integer 1" (lazy (listOf 1) [ ]);
  extraAttributesStay = [ (lazy (openRecord { a = int; }) { a = 1; b = 2; }) { a = 1; b = 2; } ];
  positionsStay = [ (builtins.unsafeGetAttrPos "good" half).line 12 ];

  fixedPoint = [ (fix (self: lazy (attrsOf int) { a = 1; b = self.a + 1; c = self.b + 1; })).c 3 ];
  overlay = [
    (let overlay = lazy (fn attrs (fn attrs (attrsOf int))) (final: previous: { b = final.a + previous.a; });
     in (fix (final: let previous = { a = 1; }; in previous // overlay final previous)).b)
    2
  ];
  packageSet = [
    (fix (self: lazy tc.nixpkgs.packageSet { a = package // { meta.priority = 1; }; b = package // { meta.priority = self.a.meta.priority + 1; }; c = forced; })).b.meta.priority
    2
  ];
  badPackage = says "1 error a.meta.priority: expected an integer, found null" (lazy tc.nixpkgs.packageSet { a = package // { meta.priority = null; }; }).a.meta.priority;
  endlessValue = [ (lazy chain (endless 0)).next.next.value 2 ];
  endlessValueWithAFault = says "1 error next.next.next.value: expected an integer, found the string \"x\"" (lazy chain (endless 0)).next.next.next.value;

  unionPicksByShape = [ (lazy (oneOf [ int (record { a = int; b = int; }) (record { c = int; }) ]) { a = 1; b = forced; }).a 1 ];
  unionOfLookalikes = [ (lazy (either (listOf int) (listOf string)) [ "x" ]) [ "x" ] ];
  unionRefuses = says "1 error expected an integer or null, found true" (lazy (nullOr int) true);
  tagged = [ (lazy (tagged "kind" { a = record { x = int; y = int; }; }) { kind = "a"; x = 1; y = forced; }).x 1 ];
  taggedRefuses = says "1 error x: expected an integer, found null" (lazy (tagged "kind" { a = record { x = int; }; }) { kind = "a"; x = null; }).x;
  guard = says "1 error [0]: expected an integer from 1 to 2, found the integer 3" (lazy (listOf (between 1 2)) [ 3 ]);
  dependentPair = says "1 error snd: expected a list of 2 elements, found an empty list" (lazy (H.sigma "n" nat (n: vector n int)) { fst = 2; snd = [ ]; });
  variant = [ (lazy (H.sum int int) { _tag = "Left"; value = forced; })._tag "Left" ];

  call = [ (lazy (fn int (fn int int)) builtins.add 1 2) 3 ];
  callerIsToBlame = says "the caller is to blame for 1 error in argument 1 of `f` port: expected an integer, found null"
    ((lazy (record { f = fn (record { port = int; }) int; }) { f = { port }: port; }).f { port = null; });
  functionIsToBlame = says "the function is to blame for 1 error in the result expected a string, found the integer 1" (lazy (fn int string) (x: x) 1);
  callbackMisused = says "the function is to blame for 1 error in argument 1 of argument 1 expected an integer, found null" (apply (f: f null) (x: x));
  callbackMisbehaves = says "the caller is to blame for 1 error in the result of argument 1 expected an integer, found null" (apply (f: f 1) (_: null));
  secondArgument = says "the caller is to blame for 1 error in argument 2 of `add` expected an integer, found null"
    ((lazy (attrsOf (fn int (fn int int))) { inherit (builtins) add; }).add 1 null);
  computedFunctionType = [ (lazy (H.ann (fn int int) (H.u 0)) (x: x) 1) 1 ];
  functionInAnUndecidedUnion = [ (builtins.match ".*cannot be wrapped.*`tagged`.*" (failure (lazy (either (fn int int) (fn nat nat)) (x: x)))) [ ] ];
  unionsThatShareBranches = [ (lazy (times 100 (type: either type type) int) 1) 1 ];
  typeThatDependsOnItself = says "1 error the type is defined as itself, with no list, set or function in between" (lazy (let type = dependent any (_: type); in type) 1);
  unusedArgumentIsNotForced = [ (lazy (fn int int) (_: 1) forced) 1 ];
  noFunction = says "1 error expected a function from integers to integers, found the integer 1" (lazy (fn int int) 1);
  functorKeepsItsAttributes = [ (let f = lazy (fn int int) { step = 2; __functor = self: x: x + self.step; }; in [ f.step (f 1) (builtins.tryEval (f 0.5)).success ]) [ 2 3 false ] ];
  typeVariablesTakeNoArgument = [ (lazy (H.forall "A" (H.u 0) (A: fn A (listOf A))) (x: [ x ]) 1) [ 1 ] ];
  resultDependsOnArgument = [
    (map (n: (builtins.tryEval (lazy (H.forall "n" nat (n: vector n int)) (_: [ 1 2 ]) n)).success) [ 2 3 ])
    [ true false ]
  ];
}
