# Checks functions of nixpkgs.lib against the types that they document. The result lists those that
# are accepted, and the first error of each of the rest.
#
#   nix-typecheck eval --json suites/nixpkgs-lib-functions --argstr checkout /path/to/nixpkgs.lib
{ checkout }:
let
  inherit (builtins) attrNames concatMap filter head length listToAttrs mapAttrs;
  tc = builtins.typecheckLib;
  inherit (tc.types) fn openRecord record;
  inherit (import ./types.nix tc) documented undocumented;

  # Each file may assume the documented type of whatever it takes from `lib`.
  files = mapAttrs (file: types: undocumented.${file} or { } // types) (undocumented // documented);
  lib = openRecord (
    files.strings // files.attrsets // files.trivial // files.lists // files.other
    // mapAttrs (_: openRecord) (removeAttrs files [ "other" ])
  );

  verdict = file: name: {
    name = "${file}.${name}";
    inherit (tc.report (fn (record { inherit lib; }) (openRecord { ${name} = documented.${file}.${name}; }))
      (tc.source "${checkout}/lib/${file}.nix")) ok errors;
  };
  verdicts = concatMap (file: map (verdict file) (attrNames documented.${file})) (attrNames documented);
  accepted = filter (verdict: verdict.ok) verdicts;
  reason = { name, errors, ... }: {
    inherit name;
    value = with head errors; "${kind} on line ${toString position.line}: ${message}";
  };
in
{
  total = length verdicts;
  count = length accepted;
  accepted = map (verdict: verdict.name) accepted;
  refused = listToAttrs (map reason (filter (verdict: !verdict.ok) verdicts));
}
