# The few parts of nixpkgs that the template and mkChecks use, made of this machine's own programs.
# A Rust package is not compiled: it is a copy of what cargo has built, which local.json locates.
{
  outputs =
    _:
    let
      lib = import ./lib;
      local = builtins.fromJSON (builtins.readFile ./local.json);

      packagesFor =
        system:
        let
          pkgs = rec {
            inherit lib;
            rustc.version = "1.999.0";
            runtimeShell = local.bash;
            nix = {
              outPath = local.nixPrefix;
              version = builtins.nixVersion;
            };

            callPackage =
              file: overrides:
              let
                function = import file;
                arguments = builtins.mapAttrs (name: _: pkgs.${name}) (builtins.functionArgs function);
              in
              function (arguments // overrides) // { override = more: callPackage file (overrides // more); };

            runCommand =
              name: attributes: script:
              derivation (
                removeAttrs attributes [ "meta" "passthru" ]
                // {
                  inherit name system;
                  inherit (local) PATH;
                  builder = local.bash;
                  # Nix kills a builder that closes its log, as `cp` does if it replaces the shell.
                  args = [
                    "-ec"
                    "${script}\nexit"
                  ];
                }
              );

            rustPlatform.buildRustPackage =
              package:
              runCommand package.pname { inherit (local) built; } ''
                mkdir -p $out/bin $out/lib
                cp "$built/nix-typecheck" $out/bin
                cp "$built"/libnix_typecheck*.so $out/lib
              '';
          };
        in
        pkgs;
    in
    {
      inherit lib;
      legacyPackages = lib.genAttrs [ "aarch64-darwin" "aarch64-linux" "x86_64-linux" ] packagesFor;
    };
}
