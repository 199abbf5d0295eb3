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
  # Setting `plugin-files` would replace the user's own, as recent versions of Nix cannot add to it.
  # Nor can it be a flag: as an interpreter, Nix takes its first argument for the script. The loader
  # takes both variables back, so the programs that Nix starts inherit nothing.
  ''
    mkdir -p $out/bin
    for command in ${nix}/bin/*; do
      wrapper=$out/bin/''${command##*/}
      cat >$wrapper <<WRAPPER
    #!${runtimeShell}
    export LD_PRELOAD=${plugin}/lib/libnix_typecheck.so\''${LD_PRELOAD:+:\$LD_PRELOAD}
    export NIX_TYPECHECK_PRELOADED=1
    exec $command "\$@"
    WRAPPER
      chmod +x $wrapper
    done
  ''
