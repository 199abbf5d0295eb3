{
  description = "Types for Nix, decided by a native kernel";

  inputs.nixpkgs.url = "github:NixOS/nixpkgs/nixpkgs-unstable";

  outputs =
    { self, nixpkgs }:
    let
      # To find `lib`, Nix first looks at the names in `packages`. Nothing down to those names may
      # touch nixpkgs, or using `lib` would download it.
      forEachSystem =
        outputsFor:
        builtins.mapAttrs
          (
            system: hasPlugin:
            outputsFor {
              inherit hasPlugin;
              pkgs = nixpkgs.legacyPackages.${system};
              packages = self.packages.${system};
            }
          )
          {
            aarch64-darwin = false;
            aarch64-linux = true;
            x86_64-linux = true;
          };
    in
    {
      lib = import ./lib // {
        mkChecks = import ./nix/mk-checks.nix;
      };

      overlays.default = final: _: import ./nix/packages.nix final;

      packages = forEachSystem (
        { pkgs, hasPlugin, ... }:
        let
          ours = import ./nix/packages.nix pkgs;
          withPlugin = {
            plugin = ours.nix-typecheck-plugin;
            nix = ours.nix-with-typecheck;
          };
        in
        { default = ours.nix-typecheck; } // (if hasPlugin then withPlugin else { })
      );

      devShells = forEachSystem (context: {
        default = import ./nix/shell.nix context;
      });

      checks = forEachSystem (import ./nix/checks.nix self);

      templates.default = {
        path = ./templates/default;
        description = "A flake whose packages are type-checked by `nix flake check`";
        welcomeText = ''
          In flake.nix, point the input `nix-typecheck` at your copy of it.
          Then run `nix flake check`.
        '';
      };
    };
}
