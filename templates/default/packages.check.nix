{ tc, nixpkgs }:
let
  inherit (tc.types) attrsOf record string;

  package = record {
    version = string;
    build = string;
    meta = tc.nixpkgs.meta;
  };
in
tc.claim (attrsOf package) (import ./packages.nix { lib = import (nixpkgs + "/lib"); })
