# This flake's own checks: the examples and the table of tests, on each host.
self:
{
  pkgs,
  packages,
  hasPlugin,
}:
let
  examples =
    evaluator: package:
    pkgs.linkFarm "examples-${evaluator}" (
      self.lib.mkChecks {
        inherit pkgs evaluator package;
        src = self;
        folder = "examples";
      }
    );

  table =
    name: evaluate:
    pkgs.runCommand name { } ''
      ${evaluate} --json ${self}/tests/all.nix -A wrong | tee $out
      [[ $(<$out) == '[]' ]]
    '';
in
{
  examples = examples "embedded" packages.default;
  table = table "table" "${packages.default}/bin/nix-typecheck eval";
}
// pkgs.lib.optionalAttrs hasPlugin {
  examples-plugin = examples "nix" packages.nix;
  table-plugin = table "table-plugin" "${import ./evaluate-in-build.nix packages.nix} --strict";
}
