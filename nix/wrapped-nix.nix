# Nix's commands, with the plugin built for that very Nix. Override `nix` and the plugin follows.
{
  lib,
  callPackage,
  nix,
  runCommand,
  runtimeShell,
}:
let
  plugin = callPackage ./plugin.nix { inherit nix; };
in
runCommand "nix-with-typecheck-${nix.version}"
  {
    passthru = { inherit plugin; };
    meta = {
      description = "Nix with builtins.typecheck";
      license = lib.licenses.mit;
      mainProgram = "nix";
      platforms = lib.platforms.linux;
    };
  }
  # A flag would not do: as an interpreter, nix-shell takes its first argument for the script.
  # Nor would `extra-plugin-files`, which recent versions do not know.
  ''
    mkdir -p $out/bin
    for command in ${nix}/bin/*; do
      wrapper=$out/bin/''${command##*/}
      cat >$wrapper <<WRAPPER
    #!${runtimeShell}
    export NIX_CONFIG="\$NIX_CONFIG
    plugin-files = ${plugin}/lib/libnix_typecheck.so"
    exec $command "\$@"
    WRAPPER
      chmod +x $wrapper
    done
  ''
