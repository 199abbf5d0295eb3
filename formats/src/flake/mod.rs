//! Flake references and lock files. Nothing here touches a file or the network.

mod address;
mod lock;
mod reference;

pub use lock::{Edge, InputPath, Lock, LockError, Locked, input_path};
pub use reference::{Attribute, Reference};
