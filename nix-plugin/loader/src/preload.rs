//! The wrapped Nix and `scripts/nix` bring the loader in through `LD_PRELOAD`, which leaves Nix's
//! settings to the user. The linker initialises a preloaded library after those of Nix.

use std::env;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

const LIBRARIES: &str = "LD_PRELOAD";
/// Set by the wrappers until the loader has reached Nix.
const MARK: &str = "NIX_TYPECHECK_PRELOADED";

pub(crate) fn is_pending() -> bool {
    env::var_os(MARK).is_some()
}

/// Undoes the wrapper's changes to the environment, so that what Nix starts does not inherit them.
pub(crate) fn withdraw(loader: &Path) {
    let Some(libraries) = env::var_os(LIBRARIES) else { return };
    let (ours, others): (Vec<_>, Vec<_>) = libraries
        .as_bytes()
        .split(|&byte| byte == b':')
        .partition(|&library| library == loader.as_os_str().as_bytes());
    if ours.is_empty() {
        return;
    }
    // SAFETY: the loader was preloaded, so `main` has not begun and there is no other thread.
    unsafe {
        env::remove_var(MARK);
        match others.is_empty() {
            true => env::remove_var(LIBRARIES),
            false => env::set_var(LIBRARIES, OsStr::from_bytes(&others.join(&b':'))),
        }
    }
}
