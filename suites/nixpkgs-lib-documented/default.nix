# Checks every signature in the doc comments of nixpkgs.lib, and counts the outcomes. A refused one
# is `wrong` only if wrong.nix has a counterexample. All is well if `contradicted` and `stale` are
# empty: no accepted signature has a counterexample, and every counterexample still works.
#
#   nix-typecheck eval --json suites/nixpkgs-lib-documented --argstr checkout /path/to/nixpkgs.lib
{ checkout }:
let
  inherit (builtins) attrNames concatMap concatStringsSep filter head isList length mapAttrs readFile split;
  tc = builtins.typecheckLib;
  lib = import "${checkout}/lib";
  counterexamples = import ./wrong.nix { inherit checkout; };

  signatures = file: length (filter isList (split "\n *# Type\n" (readFile file)));
  files = filter (file: lib.hasSuffix ".nix" file && signatures file > 0)
    (lib.filesystem.listFilesRecursive "${checkout}/lib");

  # The first error of each refused signature, by its file and name.
  refused = builtins.listToAttrs (
    concatMap (
      file:
      map (error: {
        name = "${lib.removePrefix "${checkout}/lib/" file}:${concatStringsSep "." error.path}";
        value = error;
      }) (tc.checkAll (tc.documented file)).errors
    ) files
  );
  outcomeOf =
    name: error:
    if error.kind == "bad-type" then "unreadable"
    else if counterexamples ? ${name} then "wrong"
    else if lib.hasPrefix "nothing defines the type" error.message then "undefinedName"
    else "undecided";
  outcomes = { unreadable = [ ]; wrong = [ ]; undefinedName = [ ]; undecided = [ ]; }
    // builtins.groupBy (name: outcomeOf name refused.${name}) (attrNames refused);

  typeErrors = "evaluation failed: .*(expected|while a|cannot co|missing|without required|not a function).*";
  works =
    name:
    let report = tc.report (tc.types.enum [ true ]) counterexamples.${name};
    in report.ok || builtins.match typeErrors (head report.errors).message != null;
  total = builtins.foldl' builtins.add 0 (map signatures files);
in
{
  counts = mapAttrs (_: length) outcomes // { inherit total; hold = total - length (attrNames refused); };
  contradicted = filter (name: !refused ? ${name}) (attrNames counterexamples);
  stale = filter (name: !works name) (attrNames counterexamples);
  refused = mapAttrs (_: names: lib.genAttrs names (name: refused.${name}.message)) outcomes;
}
