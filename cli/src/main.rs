//! Types for Nix, decided by a native kernel.

fn main() {}
