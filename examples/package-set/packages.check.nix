# Checks a package set. Misspell an attribute of a `meta` in packages.nix to see an error.
{ tc }:
let
  inherit (tc.types) matching openRecord;
  packages = import ./packages.nix;
in
{
  packages = tc.claim tc.nixpkgs.packageSet packages;

  # A house rule, stricter than nixpkgs' own.
  greeter = tc.claim (openRecord {
    version = matching "[0-9]+(\\.[0-9]+)*";
    meta = openRecord { license = tc.nixpkgs.license; };
  }) packages.greeter;
}
