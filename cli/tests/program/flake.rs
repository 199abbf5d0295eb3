//! `nix-typecheck flake`
