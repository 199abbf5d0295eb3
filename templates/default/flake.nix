{
  inputs = {
    nixpkgs.url = "github:NixOS/nixpkgs/nixpkgs-unstable";
    # Put the address or the path of your copy of nix-typecheck here.
    nix-typecheck.url = "git+file:///path/to/nix-typecheck";
    nix-typecheck.inputs.nixpkgs.follows = "nixpkgs";
  };

  outputs =
    {
      self,
      nixpkgs,
      nix-typecheck,
    }:
    let
      inherit (nixpkgs) lib;
      systems = [
        "aarch64-darwin"
        "aarch64-linux"
        "x86_64-linux"
      ];
      forEachSystem =
        outputs: lib.genAttrs systems (system: outputs nixpkgs.legacyPackages.${system});
    in
    {
      packages = forEachSystem (
        pkgs:
        builtins.mapAttrs (
          name: package:
          pkgs.runCommand "${name}-${package.version}" { inherit (package) meta; } package.build
        ) (import ./packages.nix { inherit lib; })
      );

      # One check for each *.check.nix file.
      checks = forEachSystem (
        pkgs:
        nix-typecheck.lib.mkChecks {
          inherit pkgs;
          src = self;
          args = { inherit nixpkgs; };
          # On Linux, for check files that need all of nixpkgs:
          # evaluator = "nix";
        }
      );
    };
}
