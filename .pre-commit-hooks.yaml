- id: nix-typecheck
  name: nix-typecheck
  description: Finds mistakes in Nix files. The first run builds the program, which needs Rust.
  entry: scripts/lint-hook
  language: script
  files: \.nix$
  require_serial: true

- id: nix-typecheck-system
  name: nix-typecheck
  description: Finds mistakes in Nix files, with the nix-typecheck that is in PATH.
  entry: nix-typecheck lint
  language: system
  files: \.nix$
  require_serial: true
