# Values that loop. Each is one error, and the check goes on.
tc:
with tc.types;
let
  inherit (import ./observe.nix tc) package;
  loop = loop;
  packages = {
    a = package // { meta.priority = "high"; };
    b = packages.b // { extra = true; };
    c = packages.b;
    d = package // { meta.description = packages.d.meta.description; };
    e = builtins.typecheck derivation packages.e;
    z = package // { meta.priority = "low"; };
  };
in
{
  atTheRoot = [ int loop [ [ "evaluation" ] ] ];
  amongOthers = [ (listOf int) [ "" loop "" ] [ [ "mismatch" 0 ] [ "evaluation" 1 ] [ "mismatch" 2 ] ] ];
  inAPackageSet = [
    tc.nixpkgs.packageSet
    packages
    [
      [ "mismatch" "a" "meta" "priority" ] [ "evaluation" "b" ] [ "evaluation" "c" ]
      [ "evaluation" "d" "meta" "description" ] [ "evaluation" "e" ] [ "mismatch" "z" "meta" "priority" ]
    ]
  ];
  inAPredicate = [ (tuple [ (refined "p" int (_: loop)) int ]) [ 1 "" ] [ [ "evaluation" 0 ] [ "mismatch" 1 ] ] ];
  inAType = [ (listOf loop) [ ] [ [ "bad-type" ] ] ];
  inABranchThatIsNotNeeded = [ (either (openRecord { a = int; }) (openRecord { b = int; })) { a = loop; b = 1; } [ ] ];
  inABranchThatMightHaveHeld = [
    (either (openRecord { b = listOf int; }) (openRecord { a = int; }))
    { a = loop; b = [ "" ]; }
    [ [ "evaluation" "a" ] ]
  ];
  # The inner error is the loop itself, and not a verdict that `tryEval` could hide.
  isGivesNoVerdict = [ attrs (builtins.tryEval (tc.is (either (openRecord { b = listOf int; }) (openRecord { a = int; })) { a = loop; b = [ "" ]; })) [ [ "evaluation" ] ] ];
}
