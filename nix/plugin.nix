# The plugin for one Nix. For another: `plugin.override { nix = pkgs.nixVersions.latest; }`.
{
  lib,
  rustPlatform,
  rustc,
  boost,
  nix,
  pkg-config,
}:
import ./workspace.nix { inherit lib rustPlatform rustc; } {
  pname = "nix-typecheck-plugin";
  cargoBuildFlags = [
    "--package=nix-typecheck-loader"
    "--package=nix-typecheck-plugin"
  ];
  nativeBuildInputs = [ pkg-config ];
  buildInputs = [
    nix
    boost
  ];

  # With the version in its name, builds for several versions of Nix can share a folder.
  postInstall = ''
    mv $out/lib/libnix_typecheck_host.so $out/lib/libnix_typecheck_${nix.version}.so
  '';

  installCheckPhase = ''
    HOME=$TMPDIR NIX_STATE_DIR=$TMPDIR ${nix}/bin/nix-instantiate --store dummy:// \
      --option plugin-files $out/lib/libnix_typecheck.so \
      --eval --expr 'builtins.typecheck builtins.typecheckLib.types.int 1'
  '';

  meta = {
    description = "Plugin that adds builtins.typecheck to Nix ${nix.version}";
    license = lib.licenses.mit;
    platforms = lib.platforms.linux;
  };
}
