# A small package set in the manner of nixpkgs: packages beside functions and nested sets.
let
  mit = { shortName = "mit"; spdxId = "MIT"; free = true; deprecated = false; redistributable = true; };

  mkPackage =
    { pname, version, outputs ? [ "out" ], meta }:
    derivation {
      name = "${pname}-${version}";
      system = "x86_64-linux";
      builder = "/bin/sh";
      inherit outputs;
    }
    // { inherit pname version meta; };
in
{
  inherit mkPackage;

  greeter = mkPackage {
    pname = "greeter";
    version = "2.1";
    outputs = [ "out" "man" ];
    meta = {
      description = "Says hello";
      homepage = "https://example.org/greeter";
      license = mit;
      outputsToInstall = [ "out" "man" ];
      platforms = [ "x86_64-linux" "aarch64-darwin" ];
    };
  };

  old-greeter = throw "old-greeter has been removed; use greeter";

  greeterPlugins = {
    recurseForDerivations = true;
    french = mkPackage {
      pname = "greeter-french";
      version = "0.3";
      meta = { description = "Says bonjour"; license = [ mit ]; priority = 5; };
    };
  };
}
