# What building any crate takes. Editing the docs or the examples rebuilds nothing.
lib:
let
  inherit (builtins.fromTOML (builtins.readFile ../Cargo.toml)) workspace;
  needed = workspace.members ++ [
    "Cargo.lock"
    "Cargo.toml"
    "lib"
    "scripts"
  ];
  topOf = path: builtins.head (lib.splitString "/" (lib.removePrefix "${toString ../.}/" path));
in
{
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
}
