//! Nix's regular expressions, hashes and store paths.
