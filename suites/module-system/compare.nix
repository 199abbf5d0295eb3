# One line for each case of lib/tests/modules.sh that has these modules. It starts with a word:
#
#   found        the case fails, and we report an error at, above or below its attribute
#   absent       it fails only in that `config` has no such attribute, which is no error of the modules
#   elsewhere    it fails, and we report only errors at other options
#   missed       it fails, and we report nothing
#   quiet        it succeeds, and we report nothing at its attribute
#   false-alarm  it succeeds, and we report an error at an option that the module system evaluates
#   unfounded    the same, at an option that no case asks for
{ modules, cases }:
let
  tc = builtins.typecheckLib;
  folder = dirOf (builtins.head (modules ++ [ ./none ]));
  testsOf = folder: if baseNameOf folder == "modules" then folder else testsOf (dirOf folder);
  lib = import (testsOf folder + "/../..");

  # The cases' `modulesPath` is their own folder, and only `disabledModules` needs it.
  disables = builtins.any (module: lib.hasInfix "disable" (toString module)) modules;
  result = lib.evalModules { inherit modules; specialArgs = lib.optionalAttrs disables { modulesPath = testsOf folder; }; };
  errors = (tc.report tc.nixpkgs.configuration result).errors;

  optionOf = error: lib.take (lib.lists.findFirstIndex builtins.isInt (builtins.length error.path) error.path) error.path;
  namesOf = attribute: builtins.tail (map (lib.findFirst builtins.isString "") (builtins.filter builtins.isList (builtins.split "\"([^\"]*)\"|([^.\"]+)" attribute)));
  isRelated = names: error: lib.lists.hasPrefix names (optionOf error) || lib.lists.hasPrefix (optionOf error) names;

  evaluates = value: (tc.report tc.types.unit (builtins.deepSeq value null)).ok;
  isFounded = error: !evaluates (builtins.foldl' (value: name: value.${name} or value) result.config (optionOf error));
  isAbsent = names: let has = lib.hasAttrByPath names result.config; in evaluates has && !has;
  unfounded = builtins.filter (error: !isFounded error) errors;

  judge =
    { fails, attribute }:
    let near = builtins.any (isRelated (namesOf attribute));
    in
    if !fails then (if near unfounded then "false-alarm" else "quiet")
    else if near errors then "found"
    else if isAbsent (namesOf attribute) then "absent"
    else if errors != [ ] then "elsewhere"
    else "missed";
in
map (case: "${judge case} ${case.attribute}") cases ++ map (error: "unfounded ${toString error.path}") unfounded
