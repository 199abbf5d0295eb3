//! The builds beside the loader, and which Nix each is for. None of their code runs here.

use std::ffi::{CStr, OsStr};
use std::fs::File;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use object::read::elf::{FileHeader, ProgramHeader};
use object::{NativeEndian, ReadCache};

use crate::linker;

#[cfg(target_pointer_width = "64")]
type Header = object::elf::FileHeader64<NativeEndian>;
#[cfg(target_pointer_width = "32")]
type Header = object::elf::FileHeader32<NativeEndian>;

/// The plugin proper, for one Nix. The plugin's `stamp.rs` writes what is read here.
pub(crate) struct Build {
    pub(crate) path: PathBuf,
    /// The version of Nix's libraries.
    version: String,
    /// Their folder.
    libraries: PathBuf,
}

/// A loader that is a symbolic link has neighbours at both ends.
pub(crate) fn beside(loader: &Path) -> Vec<Build> {
    let target = loader.canonicalize().ok().filter(|_| loader.is_symlink());
    let folders = [Some(loader), target.as_deref()].into_iter().filter_map(|file| file?.parent());
    let mut paths: Vec<_> = folders
        .flat_map(|folder| folder.read_dir().into_iter().flatten().flatten())
        .map(|entry| entry.path())
        // Opening a pipe would wait for ever.
        .filter(|path| is_named_as_build(path) && path.is_file())
        .collect();
    paths.sort();
    paths.into_iter().filter_map(Build::read).collect()
}

/// Whether this process has opened a build that is none of these.
pub(crate) fn another_is_loaded(builds: &[Build]) -> bool {
    let is_another = |file: &PathBuf| builds.iter().all(|build| build.path != *file);
    linker::loaded_files().iter().any(|file| is_named_as_build(file) && is_another(file))
}

fn name_of(path: &Path) -> &[u8] {
    path.file_name().unwrap_or_default().as_bytes()
}

fn is_named_as_build(path: &Path) -> bool {
    name_of(path).starts_with(b"libnix_typecheck_") && name_of(path).ends_with(b".so")
}

impl Build {
    /// Nothing, unless the file is a whole library with a stamp.
    fn read(path: PathBuf) -> Option<Build> {
        let file = File::open(&path).ok()?;
        let length = file.metadata().ok()?.len();
        let contents = &ReadCache::new(file);
        let header = Header::parse(contents).ok()?;
        let endian = header.endian().ok()?;
        let segments = header.program_headers(endian, contents).ok()?;

        // The linker maps what a truncated file lacks, and the first use of that kills the process.
        for (start, size) in segments.iter().map(|segment| segment.file_range(endian)) {
            if start.checked_add(size)? > length {
                return None;
            }
        }

        let stamp = segments
            .iter()
            .filter_map(|segment| segment.notes(endian, contents).ok()?)
            .flat_map(|notes| notes.map_while(Result::ok))
            .find(|note| note.name() == b"nix-typecheck")?;
        let (version, libraries) = stamp.desc().split_at_checked(64)?;
        let text = |field| CStr::from_bytes_until_nul(field).unwrap_or_default();
        Some(Build {
            path,
            version: text(version).to_string_lossy().into_owned(),
            libraries: OsStr::from_bytes(text(libraries).to_bytes()).into(),
        })
    }

    /// In a development build the libraries are `2.35.0pre` whatever the commit, and the program
    /// is `2.35.0pre20260101_abcdef1`. Only the libraries' place tells two such builds apart.
    pub(crate) fn fits(&self, running: &str) -> bool {
        let (release, patches) = split_patches(&self.version);
        let (running_release, running_patches) = split_patches(running);
        self.version == running
            || self.lacks_commit()
                && running_release.starts_with(release)
                && running_patches == patches
                && self.has_its_libraries()
    }

    /// The Nix that it is for, in a warning.
    pub(crate) fn target(&self) -> String {
        match self.lacks_commit() {
            true => format!("{} in {}", self.version, self.libraries.display()),
            false => self.version.clone(),
        }
    }

    fn lacks_commit(&self) -> bool {
        split_patches(&self.version).0.ends_with("pre")
    }

    fn has_its_libraries(&self) -> bool {
        let Ok(folder) = self.libraries.canonicalize() else { return false };
        linker::loaded_files()
            .iter()
            .filter(|file| name_of(file).starts_with(b"libnixexpr."))
            .any(|file| file.canonicalize().is_ok_and(|file| file.parent() == Some(&folder)))
    }
}

/// A patched Nix counts its patches at the end of its version: `2.35.0pre+2`.
fn split_patches(version: &str) -> (&str, &str) {
    version.split_once('+').unwrap_or((version, ""))
}
