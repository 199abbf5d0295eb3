//! From the paths on the command line to the files to check, in a fixed order.

use std::collections::HashSet;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::arguments::{Check, Language};
use crate::diagnostic::{Diagnostic, Result, file_name};

/// Each file once, and in its turn the reason for each path that gives none.
pub(super) fn find(options: &Check) -> Vec<Result<PathBuf>> {
    let mut inputs = Vec::new();
    for path in &options.paths {
        if options.type_.is_none() && path.is_dir() {
            inputs.extend(search(path));
        } else {
            inputs.push(Ok(path.clone()));
        }
    }
    let mut seen = HashSet::new();
    inputs.retain(|input| match input {
        Ok(path) => seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())),
        Err(_) => true,
    });
    inputs
}

/// Links to folders are not followed: `result` and its like lead into the store.
fn search(folder: &Path) -> Vec<Result<PathBuf>> {
    let is_check_file = |entry: &DirEntry| {
        entry.file_name().as_bytes().ends_with(b".check.nix") && !entry.path().is_dir()
    };
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter();
    let entries = entries.filter_entry(|entry| entry.file_name() != ".git");
    let mut found = Vec::new();
    for entry in entries {
        match entry {
            Ok(entry) => found.extend(is_check_file(&entry).then(|| Ok(entry.into_path()))),
            Err(error) => {
                let path = error.path().unwrap_or(folder).to_owned();
                let cause = error.into_io_error().unwrap_or(std::io::ErrorKind::Other.into());
                found.push(Err(Diagnostic::unreadable(&path, &cause)));
            }
        }
    }
    if found.is_empty() {
        let message = format!("nothing to check: no *.check.nix file is in {}", file_name(folder));
        found.push(Err(Diagnostic::new(message)));
    }
    found
}

/// The language that a file's name shows.
pub(super) fn language(path: &Path) -> Option<Language> {
    match path.extension().map(|extension| extension.to_ascii_lowercase()) {
        _ if path.is_dir() => Some(Language::Nix),
        Some(extension) if extension == "nix" => Some(Language::Nix),
        Some(extension) if extension == "json" => Some(Language::Json),
        Some(extension) if extension == "toml" => Some(Language::Toml),
        _ => None,
    }
}
