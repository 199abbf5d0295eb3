# A package set of sealed recipes. Each sees only the parts before it, and none can read the disk.
{ tc }:
let
  inherit (tc.env) importSealed join;
  inherit (tc.types) fn listOf openRecord record string;

  mkPackage =
    { pname, version, dependencies }:
    derivation {
      name = "${pname}-${version}";
      system = "x86_64-linux";
      builder = "/bin/sh";
      inherit dependencies;
    }
    // { inherit pname version; };

  packages = join [
    { inherit mkPackage; }
    (before: { greeter = importSealed before ./recipes/greeter.nix; })
    (before: { banner = importSealed before ./recipes/banner.nix; })
  ];

  package = openRecord { pname = string; version = string; };
  environment = record {
    mkPackage = fn (record { pname = string; version = string; dependencies = listOf package; }) package;
    greeter = package;
  };
in
{
  packages = tc.claim tc.nixpkgs.packageSet packages;

  # For every environment of this type, without running the recipe.
  banner = tc.claim (fn environment package) (tc.source { sealed = ./recipes/banner.nix; });
}
