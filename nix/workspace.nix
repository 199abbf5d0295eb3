# Builds a package from the workspace's crates. Editing the docs or the examples rebuilds nothing.
{
  lib,
  rustPlatform,
  rustc,
}:
attributes:
let
  inherit (builtins.fromTOML (builtins.readFile ../Cargo.toml)) workspace;
  needed = map (member: builtins.head (lib.splitString "/" member)) workspace.members ++ [
    "Cargo.lock"
    "Cargo.toml"
    "lib"
    "scripts"
  ];
  topOf = path: builtins.head (lib.splitString "/" (lib.removePrefix "${toString ../.}/" path));

  common = {
    inherit (workspace.package) version;
    src = builtins.path {
      name = "nix-typecheck-source";
      path = ../.;
      filter = path: _: builtins.elem (topOf path) needed;
    };
    cargoLock.lockFile = ../Cargo.lock;
    # The crates' tests run Nix, with a store. Each package has an install check instead.
    doCheck = false;
    doInstallCheck = true;
  };
  package = rustPlatform.buildRustPackage (common // attributes);

  oldestRust = workspace.package.rust-version;
  isRecent = tool: builtins.compareVersions tool.version or "" oldestRust >= 0;
  # An overridden `rustPlatform` brings a compiler of its own.
  isRecentRust = tool: builtins.match "rust(c|-).*" tool.pname or "" != null && isRecent tool;
in
if isRecent rustc || builtins.any isRecentRust package.nativeBuildInputs or [ ] then
  package
else
  throw ''
    ${attributes.pname} needs Rust ${oldestRust} or later, but this nixpkgs has ${rustc.version}.
    Build it with nixpkgs 26.05 or later, or override its `rustPlatform` and `rustc`.
  ''
