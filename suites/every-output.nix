# The derivation of every output of the flake for this system, against the given package set.
# See suites/evaluate-flake.
{ flake, nixpkgs }:
let
  system = builtins.currentSystem;
  root = /. + flake;
  # Nothing is compiled here, so the package set's Rust may be older than the crates need.
  recentRust = _: previous: {
    rustc = previous.rustc // {
      version = (fromTOML (builtins.readFile (root + "/Cargo.toml"))).workspace.package.rust-version;
    };
  };
  withOverlays =
    overlays:
    import nixpkgs {
      inherit system;
      overlays = [ recentRust ] ++ overlays;
    };
  pkgs = withOverlays [ ];

  outputsOf =
    path: inputs:
    let
      self = (import (path + "/flake.nix")).outputs (inputs // { inherit self; }) // {
        outPath = path;
      };
    in
    self;
  input = {
    inherit (pkgs) lib;
    outPath = nixpkgs;
    legacyPackages.${system} = pkgs;
  };
  ours = outputsOf root { nixpkgs = input; };
  template = outputsOf ours.templates.default.path {
    nixpkgs = input;
    nix-typecheck = ours;
  };

  groups = {
    packages = ours.packages.${system};
    devShells = ours.devShells.${system};
    checks = ours.checks.${system};
    overlay = builtins.intersectAttrs (ours.overlays.default pkgs pkgs) (withOverlays [
      ours.overlays.default
    ]);
    overridden = pkgs.lib.genAttrs [ "nix" "plugin" ] (
      name: ours.packages.${system}.${name}.override { nix = pkgs.nixVersions.latest; }
    );
    "template packages" = template.packages.${system};
    "template checks" = template.checks.${system};
  };
  linesOf = group: pkgs.lib.mapAttrsToList (name: package: "${group}: ${name}: ${package.drvPath}");
in
builtins.concatLists (pkgs.lib.mapAttrsToList linesOf groups)
