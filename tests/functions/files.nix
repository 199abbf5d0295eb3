# Claims about whole files.
tc:
with tc.types;
let
  plain = tc.source ./files/plain.nix;
  imports = tc.source ./files/imports.nix;
  library = tc.source ./files/library.nix;
  step = fn int int;
  edit = fn string string;
  tree = record { label = string; children = listOf tree; };
  given = lib: exports: fn (record { lib = record lib; }) (openRecord exports);
  module = tc.source ./files/module.nix;
  settings = tc.source ./files/settings.nix;
  onConfig = config: fn (openRecord { config = record config; lib = attrs; });
  right = onConfig { user = string; };
  wrong = onConfig { users = string; };
in
{
  openIgnoresTheRest = [ (openRecord { double = step; answer = int; }) plain [ ] ];
  anyIsNotChecked = [ (openRecord { wrong = any; }) plain [ ] ];
  everyFunctionIsReported = [
    (openRecord { double = step; wrong = step; alsoWrong = step; absent = step; })
    plain
    [ [ "missing" "absent" ] [ "mismatch" "alsoWrong" ] [ "mismatch" "wrong" ] ]
  ];
  closedFile = [ (record { }) (tc.source ./files/folder/cycle.nix) [ [ "unexpected" "down" ] ] ];
  tableOfFunctions = [ (attrsOf step) (tc.source ./files/folder/cycle.nix) [ ] ];
  siblingUsesAClaimedType = [ (openRecord { copy = fn tree tree; labelOfCopy = fn tree string; wrap = fn tree tree; }) plain [ ] ];
  fileIsAFunction = [ step (tc.source ./files/folder) [ ] ];
  dataResultIsCheckedInFull = [ (fn int attrs) (tc.source ./files/data.nix) [ [ "mismatch" ] ] ];
  derivationIsData = [ (fn int derivation) (tc.source ./files/derivation.nix) [ [ "mismatch" ] ] ];
  throwProvesNoField = [ (record { proof = tc.hoas.void; }) (tc.source ./files/throws.nix) [ [ "unsupported" ] ] ];
  fileIsNoSet = [ (openRecord { a = int; }) (tc.source ./files/folder) [ [ "mismatch" ] ] ];
  fileIsAbsent = [ step (tc.source ./files/absent.nix) [ [ "evaluation" ] ] ];

  library = [
    (given { toUpper = edit; } { shout = edit; shoutAll = fn (listOf string) (listOf string); nested = openRecord { twice = edit; }; })
    library
    [ ]
  ];
  libraryIsAllItMayUse = [ (given { toUpper = edit; } { shout = edit; whisper = edit; }) library [ [ "missing" "whisper" ] ] ];
  libraryOfAnotherType = [
    (given { toUpper = step; } { shout = edit; nested = record { twice = edit; }; })
    library
    [ [ "mismatch" "nested" "twice" ] [ "mismatch" "shout" ] ]
  ];
  libraryPatternIsClosed = [ (fn (openRecord { lib = any; }) (openRecord { })) library [ [ "unexpected" ] ] ];

  moduleIsRight = [ (right attrs) module [ ] ];
  moduleAsAttrs = [ (wrong attrs) module [ [ "missing" "config" ] ] ];
  moduleAsAny = [ (wrong any) module [ [ "missing" "config" ] ] ];
  moduleAsTable = [ (wrong (attrsOf any)) module [ [ "missing" "config" ] ] ];
  moduleWithoutItsPick = [ (wrong (openRecord { options = optional attrs; })) module [ [ "missing" "config" ] ] ];
  modulePicksAny = [ (wrong (openRecord { config = any; })) module [ [ "missing" "config" ] ] ];
  modulePicksAttrs = [ (wrong (record { imports = listOf path; config = attrs; })) module [ [ "missing" "config" "greeting" ] ] ];
  moduleWithoutLib = [ (fn (openRecord { config = record { }; }) attrs) module [ [ "missing" ] ] ];
  moduleAsFunction = [ function module [ [ "unsupported" ] ] ];
  moduleIsAnything = [ any module [ [ "unsupported" ] ] ];
  moduleHasNoArgument = [ (fn (openRecord { config = never; lib = attrs; }) attrs) module [ [ "unsupported" ] ] ];
  moduleInAResult = [ (fn attrs function) (tc.source ./files/wrapped.nix) [ [ "unsupported" ] ] ];
  functionsInAResult = [ (fn attrs (fn attrs attrs)) (tc.source ./files/overlay.nix) [ [ "unsupported" ] ] ];
  fileAsAttrs = [ attrs settings [ [ "mismatch" "b" ] ] ];
  fileAsAny = [ any settings [ [ "mismatch" "b" ] ] ];
  fileAsUnion = [ (nullOr attrs) settings [ [ "mismatch" ] ] ];
  anyBesideAPickIsSpared = [ (record { a = int; b = any; }) settings [ ] ];
  restIsChecked = [ (recordWith { a = int; } (attrsOf int)) settings [ [ "mismatch" "b" "c" ] ] ];
  functionsAsAttrs = [ attrs (tc.source ./files/folder/cycle.nix) [ [ "unsupported" "down" ] ] ];
  picksAFunction = [ (openRecord { wrong = function; }) plain [ [ "unsupported" "wrong" ] ] ];
  functionBesideAPick = [ (openRecord { double = step; wrap = function; }) plain [ ] ];
  picksAnOptionalFunction = [ (openRecord { double = optional step; }) plain [ ] ];
  functionInAUnion = [ (either attrs step) (tc.source ./files/folder) [ ] ];
  functionsAsFunctions = [ (attrsOf function) (tc.source ./files/folder/cycle.nix) [ [ "unsupported" "down" ] ] ];
  exportsHaveNoArguments = [
    (openRecord { wrong = fn never int; alsoWrong = fn (tuple [ (enum [ ]) ]) int; double = fn (listOf never) any; })
    plain
    [ [ "unsupported" "alsoWrong" ] [ "mismatch" "double" ] [ "unsupported" "wrong" ] ]
  ];

  importsFiles = [ (openRecord { double = step; shout = edit; folder = step; cycle = step; }) imports [ ] ];
  importsFaults = [ (openRecord { wrong = step; whisper = edit; }) imports [ [ "missing" "whisper" ] [ "mismatch" "wrong" ] ] ];
  importsUnknown = [
    (openRecord { computed = fn string any; absent = step; searched = fn any any; })
    imports
    [ [ "evaluation" "absent" ] [ "unsupported" "computed" ] [ "unsupported" "searched" ] ]
  ];
}
