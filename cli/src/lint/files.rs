//! From the paths on the command line to the files to lint, and reading the files that they import.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use host::{HostError, Severity};
use ignore::DirEntry;
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use syntax::SIZE_LIMIT;

use crate::arguments::Lint;
use crate::diagnostic::{Diagnostic, Result, file_name, printable};
use crate::{encoding, walk};

/// Each file once and in a fixed order, or the reason that a path gives none.
pub(super) fn find(options: &Lint) -> Vec<Result<PathBuf>> {
    let excluded = match Exclusions::new(&options.exclude) {
        Ok(excluded) => excluded,
        Err(reason) => return vec![Err(reason)],
    };
    let mut files = Vec::new();
    for path in &options.paths {
        match path.is_dir() {
            _ if excluded.has(path, Path::new(""), path.is_dir()) => {}
            true => files.extend(search(path, excluded.clone())),
            false => files.push(Ok(path.clone())),
        }
    }
    if options.paths.len() > 1 {
        let mut seen = HashSet::new();
        files.retain(|file| file.as_ref().map_or(true, |path| seen.insert(absolute(path))));
    }
    files
}

/// The path that a file's own relative paths start from.
pub(crate) fn absolute(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.into())
}

#[derive(Clone)]
struct Exclusions {
    patterns: Gitignore,
    here: PathBuf,
}

impl Exclusions {
    fn new(lines: &[String]) -> Result<Self> {
        let refuse = |error: ignore::Error| {
            Diagnostic::new(format!("--exclude: {}", printable(&error.to_string())))
        };
        let mut builder = GitignoreBuilder::new("");
        for line in lines {
            builder.add_line(None, line.trim_start_matches("./")).map_err(refuse)?;
        }
        let here = std::env::current_dir().unwrap_or_default();
        Ok(Exclusions { patterns: builder.build().map_err(refuse)?, here })
    }

    /// A pattern with a slash may start from the working directory, or from the searched folder.
    fn has(&self, path: &Path, folder: &Path, is_folder: bool) -> bool {
        let from_here = path.strip_prefix(&self.here).or(path.strip_prefix(".")).unwrap_or(path);
        let name = path.file_name().map(Path::new).filter(|_| from_here.is_absolute());
        let relative =
            [Some(from_here), path.strip_prefix(folder).ok(), name].into_iter().flatten();
        relative
            .filter(|path| path.is_relative() && *path != "")
            .any(|path| self.patterns.matched_path_or_any_parents(path, is_folder).is_ignore())
    }
}

fn search(folder: &Path, excluded: Exclusions) -> Vec<Result<PathBuf>> {
    let root = folder.to_owned();
    let is_wanted = move |entry: &DirEntry| {
        !excluded.has(entry.path(), &root, entry.file_type().is_some_and(|kind| kind.is_dir()))
    };
    let is_nix = |entry: &DirEntry| {
        entry.file_type().is_some_and(|kind| kind.is_file())
            && entry.file_name().as_bytes().ends_with(b".nix")
    };
    let mut search = walk::of(folder, is_wanted);
    let mut found = walk::files(search.hidden(false).ignore(false).require_git(false), is_nix);
    if found.is_empty() {
        let message = format!("nothing to lint: no *.nix file is in {}", file_name(folder));
        found.push(Err(Diagnostic::new(message)));
    }
    found
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    encoding::read(path, SIZE_LIMIT as u64, "the most for Nix code")
}

/// The file that `import` would read, and its contents. A pipe or a device might never end.
pub(crate) fn import(path: &[u8]) -> std::result::Result<(Vec<u8>, Vec<u8>), Box<HostError>> {
    let mut file = absolute(Path::new(OsStr::from_bytes(path)));
    if file.is_dir() {
        file.push("default.nix");
    }
    match file.is_file().then(|| read(&file)) {
        Some(Ok(text)) => Ok((file.into_os_string().into_vec(), text)),
        _ => {
            let message = format!("cannot read {}", file_name(&file));
            Err(Box::new(HostError { severity: Severity::Failed, message, position: None }))
        }
    }
}
