//! `libnix_typecheck.so`, the file named in Nix's `plugin-files`.
//!
//! Nix has no stable C++ interface, and a plugin built for another version takes Nix down as it
//! is opened. So this file imports nothing from Nix. It asks the running Nix for its version, and
//! opens the `libnix_typecheck_*.so` beside it that is stamped with that version. Failing that it
//! prints one warning, and Nix goes on without the builtins.

#![expect(unsafe_code, reason = "it talks to the dynamic linker")]

use std::ffi::{CStr, CString, OsStr, c_void};
use std::fs::File;
use std::io::{Read, Write};
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// Nix calls no function of a plugin, so the dynamic linker has to.
#[used]
#[unsafe(link_section = ".init_array")]
static ON_LOAD: extern "C" fn() = on_load;

extern "C" fn on_load() {
    if let Err(problem) = load() {
        // A closed standard error is no reason to stop Nix.
        let _ = writeln!(std::io::stderr(), "warning: builtins.typecheck is off: {problem}");
    }
}

fn load() -> Result<(), String> {
    let running = running_version().ok_or(
        "this Nix is linked statically and cannot run plugins. \
         Use the nix-typecheck command, and remove the plugin from plugin-files.",
    )?;
    let loader = own_path().ok_or("the plugin cannot find its own file.")?;
    let builds = builds_beside(&loader);
    let problem = match builds.iter().find(|build| build.version == running) {
        Some(build) => match register(&build.path) {
            Ok(()) => return Ok(()),
            Err(reason) => format!("does not fit this build of it ({reason})"),
        },
        None if builds.is_empty() => "has no libnix_typecheck_*.so beside it".to_owned(),
        None => {
            let mut versions: Vec<_> = builds.iter().map(|build| build.version.as_str()).collect();
            versions.sort_unstable();
            versions.dedup();
            format!("was built for Nix {}", versions.join(" and "))
        }
    };
    Err(format!(
        "this is Nix {running}, but {} {problem}. \
         Rebuild the plugin for this Nix, or remove it from plugin-files.",
        loader.display()
    ))
}

/// Reads `nix::nixVersion`, which every dynamically linked Nix exports.
fn running_version() -> Option<String> {
    // SAFETY: the name is a C string.
    let symbol =
        unsafe { libc::dlsym(libc::RTLD_DEFAULT, c"_ZN3nix10nixVersionB5cxx11E".as_ptr()) };
    // SAFETY: the `cxx11` in the name says that it is a libstdc++ `std::string`, which begins with
    // a pointer to its text. Nix initialised it before `main`.
    let text = unsafe { CStr::from_ptr(*symbol.cast::<*const libc::c_char>().as_ref()?) };
    Some(text.to_string_lossy().into_owned())
}

fn own_path() -> Option<PathBuf> {
    let mut found = MaybeUninit::<libc::Dl_info>::uninit();
    // SAFETY: on success `dladdr` fills `found`, with a file name that lives as long as this code.
    let name = unsafe {
        if libc::dladdr(on_load as *const c_void, found.as_mut_ptr()) == 0 {
            return None;
        }
        CStr::from_ptr(found.assume_init().dli_fname)
    };
    Some(OsStr::from_bytes(name.to_bytes()).into())
}

/// The plugin proper, for one version of Nix.
struct Build {
    path: PathBuf,
    version: String,
}

/// A loader that is a symbolic link has neighbours at both ends.
fn builds_beside(loader: &Path) -> Vec<Build> {
    let target = loader.canonicalize().ok().filter(|_| loader.is_symlink());
    let folders = [Some(loader), target.as_deref()].into_iter().filter_map(|file| file?.parent());
    let mut paths: Vec<_> = folders
        .flat_map(|folder| folder.read_dir().into_iter().flatten().flatten())
        .filter(|entry| {
            let name = entry.file_name();
            name.as_bytes().starts_with(b"libnix_typecheck_") && name.as_bytes().ends_with(b".so")
        })
        .map(|entry| entry.path())
        .collect();
    paths.sort();
    paths.into_iter().filter_map(|path| Some(Build { version: stamp(&path)?, path })).collect()
}

/// Reads a build's version without running any of it. The stamp is an ELF note, and linkers put
/// notes in the first page.
fn stamp(path: &Path) -> Option<String> {
    const OWNER: &[u8] = b"nix-typecheck\0\0\0";
    let mut page = [0; 4096];
    File::open(path).ok()?.read_exact(&mut page).ok()?;
    let start = page.windows(OWNER.len()).position(|window| window == OWNER)? + OWNER.len();
    Some(CStr::from_bytes_until_nul(&page[start..]).ok()?.to_string_lossy().into_owned())
}

fn register(path: &Path) -> Result<(), String> {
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
            return Err(CStr::from_ptr(libc::dlerror()).to_string_lossy().into_owned());
        }
        std::mem::transmute::<*mut c_void, extern "C" fn()>(entry)();
    }
    Ok(())
}
