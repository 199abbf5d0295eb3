//! An embedded Nix evaluator.

mod paths;
pub mod syntax;
