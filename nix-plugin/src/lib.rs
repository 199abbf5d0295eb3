//! `builtins.typecheck` inside C++ Nix.
//!
//! This crate holds no checking logic. `nix` implements [`host::Host`] over the functions of
//! `shim/shim.cc`, and `entry` takes Nix's calls to [`checker::Checker`]. Failures cross the bridge as
//! data in both directions, so no C++ exception unwinds Rust frames and no panic unwinds Nix's.
//!
//! A build fits one version of Nix. The crate in `loader/` picks the right one.

#![expect(unsafe_code, reason = "it is the bridge to C++")]

#[cfg(target_os = "linux")]
mod allocator;
mod bridge;
mod entry;
mod nix;
mod stamp;

use host::Builtin;

/// Called by the loader, once it knows that this build fits the running Nix.
#[unsafe(no_mangle)]
extern "C" fn nix_typecheck_register() {
    bridge::ffi::register_builtins(Builtin::Typecheck as usize, Builtin::TypecheckWith as usize);
}
