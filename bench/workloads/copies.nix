# `packageSet` on corepkgs, or on so many copies of it that share no value.
{ tc, corepkgs, size }:
let
  copy = index: {
    name = "copy${toString index}";
    value = import corepkgs { } // { recurseForDerivations = true; };
  };
in
tc.claim tc.nixpkgs.packageSet (if size == 1 then import corepkgs { } else builtins.listToAttrs (builtins.genList copy size))
