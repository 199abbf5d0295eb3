{
  lib,
  rustPlatform,
  rustc,
  stdenv,
  installShellFiles,
}:
import ./workspace.nix { inherit lib rustPlatform rustc; } {
  pname = "nix-typecheck";
  cargoBuildFlags = [ "--package=nix-typecheck" ];
  nativeBuildInputs = [ installShellFiles ];

  postInstall = lib.optionalString (stdenv.buildPlatform.canExecute stdenv.hostPlatform) ''
    for shell in bash fish zsh; do
      installShellCompletion --cmd nix-typecheck --$shell \
        <($out/bin/nix-typecheck completions $shell)
    done
  '';

  installCheckPhase = ''
    $out/bin/nix-typecheck eval --expr 'builtins.typecheck builtins.typecheckLib.types.int 1'
  '';

  meta = {
    description = "Type checker for Nix data, proofs and functions";
    license = lib.licenses.mit;
    mainProgram = "nix-typecheck";
    platforms = lib.platforms.unix;
  };
}
