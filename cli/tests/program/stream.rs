//! `nix-typecheck stream`
