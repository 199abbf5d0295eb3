# The type of packages.nix, in combinators that every checker here has.
{ types, ... }:
with types;
let
  source = record { urls = either string (listOf string); bytes = int; };
  patch = record { file = string; strip = int; reason = nullOr string; };
  meta = record {
    summary = string;
    status = enum [ "stable" "testing" "retired" ];
    systems = listOf (enum [ "linux" "darwin" "freebsd" ]);
  };
in
attrsOf (record {
  pname = string;
  version = string;
  strictDeps = bool;
  dependencies = listOf string;
  patches = listOf patch;
  inherit meta source;
})
