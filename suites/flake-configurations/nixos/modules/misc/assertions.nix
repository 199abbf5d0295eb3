# home-manager takes a module of this name from nixpkgs.
{ lib, ... }:
{
  options.assertions = lib.mkOption { type = lib.types.listOf lib.types.raw; };
  options.warnings = lib.mkOption { type = lib.types.listOf lib.types.str; };
}
