# The packages, under the names that the overlay gives them.
pkgs: {
  nix-typecheck = pkgs.callPackage ./cli.nix { };
  nix-typecheck-plugin = pkgs.callPackage ./plugin.nix { };
  nix-with-typecheck = pkgs.callPackage ./wrapped-nix.nix { };
}
