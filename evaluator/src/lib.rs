//! An embedded Nix evaluator.
