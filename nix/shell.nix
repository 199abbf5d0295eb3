# Its Nix is the one whose headers it offers, so scripts/nix and scripts/test work in it.
{ pkgs, packages, ... }:
(packages.plugin or packages.default).overrideAttrs (previous: {
  pname = "nix-typecheck-shell";
  nativeBuildInputs = previous.nativeBuildInputs ++ [
    pkgs.clippy
    pkgs.git
    pkgs.nix
    pkgs.pkg-config
    pkgs.rustfmt
    pkgs.shellcheck or null
  ];
})
