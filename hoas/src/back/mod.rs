//! The ways back from the kernel to Nix: a core term as written, and a value as plain data.

mod export;
mod extract;
mod readback;

pub(crate) use export::Export;
pub use export::unfold_numeral;
