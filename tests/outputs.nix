# tc.flake.outputs.
tc:
let
  inherit (import ./observe.nix tc) forced;
  bare = (import ./observe.nix tc).package;
  ok = [ ];
in
{
  flakeOutputs = [
    tc.flake.outputs
    {
      packages.x86_64-linux.default = bare;
      checks.x86_64-linux.test = bare;
      devShells.x86_64-linux.default = bare;
      formatter.x86_64-linux = bare;
      apps.x86_64-linux.default = { type = "app"; program = "/bin/demo"; meta.description = "d"; };
      legacyPackages.x86_64-linux.anything = forced;
      overlays.default = final: previous: { };
      nixosModules = { a = { }; b = _: { }; c = ./.; };
      templates.default = { path = ./.; description = "d"; };
      lib = forced;
    }
    ok
  ];
  wrongFlakeOutputs = [
    tc.flake.outputs
    { packages.default = bare; apps.x86_64-linux.default = { type = "app"; }; overlays.default = { }; formatter.x86_64-linux = "fmt"; }
    [ [ "missing" "apps" "x86_64-linux" "default" "program" ] [ "mismatch" "formatter" "x86_64-linux" ] [ "mismatch" "overlays" "default" ] [ "mismatch" "packages" "default" ] ]
  ];
}
