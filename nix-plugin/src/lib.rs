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

use host::Builtin;

/// Called by the loader, once it knows that this build fits the running Nix.
#[unsafe(no_mangle)]
extern "C" fn nix_typecheck_register() {
    bridge::ffi::register_builtins(Builtin::Typecheck as usize, Builtin::TypecheckWith as usize);
}

/// An ELF note, from which the loader reads the version of Nix that this build is for.
#[repr(C)]
struct Stamp {
    owner_size: u32,
    version_size: u32,
    kind: u32,
    owner: [u8; 16],
    version: [u8; 64],
}

#[used]
#[unsafe(link_section = ".note.nix-typecheck")]
static STAMP: Stamp = {
    let text = env!("NIX_VERSION").as_bytes();
    let mut version = [0; 64];
    version.split_at_mut(text.len()).0.copy_from_slice(text);
    Stamp { owner_size: 14, version_size: 64, kind: 1, owner: *b"nix-typecheck\0\0\0", version }
};
