//! Ordinary Nix source to core terms.
