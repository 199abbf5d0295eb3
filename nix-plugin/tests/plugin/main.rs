//! The plugin inside the installed Nix. Every test runs the real `nix` program, offline, with a
//! store and settings of its own.

mod builtins;
mod flake;
mod interrupts;
mod limits;
mod loader;
mod memory;
mod outputs;
mod repl;
mod repository;
mod sandbox;
mod sources;
mod wrapper;
