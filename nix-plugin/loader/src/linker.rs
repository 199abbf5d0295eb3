//! What the dynamic linker knows of this process, and does for it.

use std::ffi::{CStr, CString, OsStr, c_char, c_int, c_void};
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// Reads `nix::nixVersion`, which every dynamically linked Nix exports.
pub(crate) fn nix_version() -> Option<String> {
    // SAFETY: the name is a C string.
    let symbol =
        unsafe { libc::dlsym(libc::RTLD_DEFAULT, c"_ZN3nix10nixVersionB5cxx11E".as_ptr()) };
    // SAFETY: the `cxx11` in the name says that it is a libstdc++ `std::string`, which begins with
    // a pointer to its text. That is null until Nix's libraries are initialised.
    let text = unsafe { text_at(*symbol.cast::<*const c_char>().as_ref()?)? };
    Some(text.to_string_lossy().into_owned())
}

/// The loader's own file, spelt as it was first given to the linker.
pub(crate) fn own_path() -> Option<PathBuf> {
    let mut found = MaybeUninit::<libc::Dl_info>::uninit();
    // SAFETY: on success `dladdr` fills `found`, with a file name that lives as long as this code.
    unsafe {
        if libc::dladdr(own_path as *const c_void, found.as_mut_ptr()) == 0 {
            return None;
        }
        text_at(found.assume_init().dli_fname).map(PathBuf::from)
    }
}

/// The shared libraries of this process.
pub(crate) fn loaded_files() -> Vec<PathBuf> {
    unsafe extern "C" fn add(file: *mut libc::dl_phdr_info, _: usize, files: *mut c_void) -> c_int {
        // SAFETY: the linker describes a file, and hands back the vector below.
        unsafe {
            (*files.cast::<Vec<PathBuf>>()).extend(text_at((*file).dlpi_name).map(PathBuf::from));
        }
        0
    }
    let mut files = Vec::<PathBuf>::new();
    // SAFETY: the vector outlives the call.
    unsafe { libc::dl_iterate_phdr(Some(add), (&raw mut files).cast()) };
    files
}

/// Opens a build that fits this Nix, and lets it add the builtins.
pub(crate) fn register(path: &Path) -> Result<(), String> {
    let path = CString::new(path.as_os_str().as_bytes()).map_err(|error| error.to_string())?;
    // SAFETY: it is a build for this Nix, whose entry point has this type. It is never closed.
    unsafe {
        // Binding now turns a missing symbol into an error here, and not into a crash later.
        let library = libc::dlopen(path.as_ptr(), libc::RTLD_NOW | libc::RTLD_LOCAL);
        let entry = match library.is_null() {
            true => library,
            false => libc::dlsym(library, c"nix_typecheck_register".as_ptr()),
        };
        if entry.is_null() {
            return Err(text_at(libc::dlerror()).unwrap_or_default().display().to_string());
        }
        std::mem::transmute::<*mut c_void, extern "C" fn()>(entry)();
    }
    Ok(())
}

/// # Safety
///
/// `start` is null, or a C string that outlives the result.
unsafe fn text_at<'text>(start: *const c_char) -> Option<&'text OsStr> {
    // SAFETY: the caller's promise.
    (!start.is_null()).then(|| OsStr::from_bytes(unsafe { CStr::from_ptr(start) }.to_bytes()))
}
