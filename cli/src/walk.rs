//! Searching a folder for files, in the order of their names.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use ignore::{DirEntry, Error, WalkBuilder};

use crate::diagnostic::{Diagnostic, Result, printable};

/// A search that follows no link to a folder: `result` and its like lead into the store.
pub(crate) fn of(
    folder: &Path,
    is_wanted: impl Fn(&DirEntry) -> bool + Send + Sync + 'static,
) -> WalkBuilder {
    let mut walk = WalkBuilder::new(folder);
    walk.sort_by_file_name(OsStr::cmp);
    walk.filter_entry(move |entry| entry.file_name() != ".git" && is_wanted(entry));
    walk
}

/// The paths that are picked, and the reason for each folder that cannot be read.
pub(crate) fn files(walk: &WalkBuilder, picks: impl Fn(&DirEntry) -> bool) -> Vec<Result<PathBuf>> {
    let found = walk.build().filter_map(|entry| match entry {
        Ok(entry) => picks(&entry).then(|| Ok(entry.into_path())),
        // Git passes over a pattern that it cannot read.
        Err(error) if !error.is_io() => None,
        Err(Error::WithPath { ref path, ref err }) if let Some(cause) = err.io_error() => {
            Some(Err(Diagnostic::unreadable(path, &cause.kind().into())))
        }
        Err(error) => Some(Err(Diagnostic::new(printable(&error.to_string())))),
    });
    found.collect()
}
