# `when`, `predicate` and tc.nixpkgs.lib, apart from how source is narrowed by them.
tc:
with tc.types;
let
  inherit (builtins) toFile;
  inherit (import ./observe.nix tc) failure faults forced messages;
  H = tc.hoas;

  finds = errors: type: value: [ (faults (tc.report type value)) errors ];
  always = H.lam "x" any (_: H.true_);
  second = H.lam "b" bool (_: H.lam "x" int (x: x));
  optional' = tc.lazy (when int (listOf int)) (condition: value: if condition then [ value ] else [ ]);

  usingLib = lib: errors: type: code:
    finds errors (fn (record { inherit lib; }) (record { f = type; })) (tc.source (toFile "file.nix" "{ lib }: { f = ${code}; }"));
  using = usingLib tc.nixpkgs.lib;
  extended = extend tc.nixpkgs.lib { own = record { double = fn int int; }; };
in
{
  # A term proves a function's type, and no more.
  termIsNoPredicate = finds [ [ "unsupported" ] ] (predicate string) always;
  termIsNoGuard = finds [ [ "unsupported" ] ] (when int int) second;
  norIsItsResult = finds [ [ "unsupported" ] ] (fn int (predicate string)) (H.lam "n" int (_: always));
  norInData = finds [ [ "unsupported" "test" ] ] (record { test = predicate string; }) { test = always; };
  norExtracted = [ (builtins.tryEval (tc.extract (predicate string) always)).success false ];
  termMayTakeOne = finds [ ] (fn (predicate string) bool) (H.lam "p" (fn any bool) (p: H.app p H.anyLit));
  lambdaIsNoPredicate = finds [ [ "unsupported" ] ] (predicate string) builtins.isString;
  described = [ (messages (tc.report (predicate int) 1)) [ "expected a test for integers, found the integer 1" ] ];

  badTested = finds [ [ "bad-type" ] ] (predicate 1) always;
  badGuarded = finds [ [ "bad-type" ] ] (when null int) second;
  otherDomain = finds [ [ "bad-type" ] ] (when int int // { domain = int; }) second;
  otherResult = finds [ [ "bad-type" ] ] (predicate int // { codomain = int; }) always;

  lazyGuard = [ [ (optional' true 1) (optional' false forced) ] [ [ 1 ] [ ] ] ];
  lazyGuardArgument = [ (builtins.tryEval (builtins.head (optional' true "1"))).success false ];
  lazyCondition = [ (builtins.tryEval (optional' 1 1)).success false ];
  lazyPredicate = [ (tc.lazy (predicate int) builtins.isInt "1") false ];
  lazyPredicateResult = [ (failure (tc.lazy (predicate int) (_: 1) 1) != null) true ];

  strings = using [ ] (fn (listOf path) string) ''lib.concatMapStringsSep ":" (path: lib.toUpper "''${path}")'';
  lists = using [ ] (fn (listOf int) (listOf int)) "xs: lib.unique (lib.lists.take 2 (lib.reverseList xs))";
  derivations = using [ ] (fn derivation string) "package: lib.escapeShellArgs [ (lib.getExe package) package 1 ]";
  sortKeys = using [ ] (fn (listOf string) (listOf string)) "xs: lib.sortOn lib.toLower (lib.sortOn lib.stringLength xs)";
  mixedSortKeys = using [ [ "mismatch" "f" ] ] (fn (listOf (either int string)) list) "xs: lib.sortOn (x: x) xs";
  options = using [ ] (fn string attrs)
    "description: lib.mkOption { inherit description; type = with lib.types; nullOr (listOf types.ints.u8); }";
  constants = using [ ] (listOf string) "lib.platforms.linux ++ [ lib.licenses.mit.spdxId lib.maintainers.anyone.name ]";
  licence = using [ ] (openRecord { shortName = string; free = bool; }) "lib.licenses.unfree";
  unknownName = using [ [ "missing" "f" ] ] attrs "lib.types.strng";
  goneName = using [ [ "missing" "f" ] ] string ''lib.mdDoc "text"'';
  swapped = using [ [ "mismatch" "f" ] [ "mismatch" "f" ] ] (fn (listOf string) string) "xs: lib.concatStringsSep \",\" (lib.take xs 1)";
  unknownOptionField = using [ [ "unexpected" "f" ] ] attrs "lib.mkOption { defualt = 1; }";
  unappliedType = using [ [ "mismatch" "f" ] ] attrs "lib.types.nullOr lib.types.listOf";
  ownName = usingLib extended [ ] (fn string int) "text: lib.own.double (lib.toInt text)";
  ownNameUndeclared = using [ [ "missing" "f" ] ] (fn int int) "lib.own.double";
}
