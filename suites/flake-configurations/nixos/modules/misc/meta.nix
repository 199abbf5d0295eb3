# home-manager takes a module of this name from nixpkgs.
{ lib, ... }:
{
  options.meta = lib.mkOption { type = lib.types.deferredModule; };
}
