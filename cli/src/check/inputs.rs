//! From the paths on the command line to the files to check, in a fixed order.

use std::collections::HashSet;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use ignore::DirEntry;

use crate::arguments::{Check, Language};
use crate::diagnostic::{Diagnostic, Result, file_name};
use crate::walk;

/// A file to check, or the reason that a path gives none.
pub(super) type Input = Result<PathBuf>;

/// How many bytes of data share an evaluator, and the least that one file counts for.
const BATCH: u64 = 256 << 10;
const LEAST: u64 = 4 << 10;

/// Each file once.
pub(super) fn find(options: &Check) -> Vec<Input> {
    let mut inputs = Vec::new();
    for path in &options.paths {
        if options.type_.is_none() && !options.documented && path.is_dir() {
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

pub(crate) fn is_check_file(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().as_bytes();
    // Emacs marks a file that is being edited with a link to nowhere.
    let is_lock = name.starts_with(b".#") && !path.exists();
    name.ends_with(b".check.nix") && !is_lock && !path.is_dir()
}

fn search(folder: &Path) -> Vec<Input> {
    let picks = |entry: &DirEntry| is_check_file(entry.path());
    let mut found = walk::files(walk::of(folder, |_| true).standard_filters(false), picks);
    if found.is_empty() {
        let message = format!("nothing to check: no *.check.nix file is in {}", file_name(folder));
        let help =
            "`nix-typecheck lint` looks for mistakes in plain Nix files, and needs no claims";
        found.push(Err(Diagnostic::new(message).with_help(help)));
    }
    found
}

/// Groups the files that can share an evaluator, and so one evaluation of their type. Those are
/// runs of small JSON and TOML files, which have no code that could exhaust it.
pub(super) fn batches(inputs: Vec<Input>, options: &Check) -> Vec<Vec<Input>> {
    let weight = |path: &Path| {
        let is_data = matches!(language(path, options)?, Language::Json | Language::Toml);
        let metadata = path.metadata().ok().filter(|metadata| is_data && metadata.is_file())?;
        Some(metadata.len().clamp(LEAST, BATCH))
    };
    let (mut batches, mut load) = (Vec::<Vec<Input>>::new(), 0);
    for input in inputs {
        let weight = input.as_deref().ok().and_then(weight).unwrap_or(BATCH);
        load += weight;
        match batches.last_mut() {
            Some(batch) if load <= BATCH => batch.push(input),
            _ => {
                batches.push(vec![input]);
                load = weight;
            }
        }
    }
    batches
}

/// The language that `--read-as` or else a file's name gives it.
pub(super) fn language(path: &Path, options: &Check) -> Option<Language> {
    match path.extension().map(|extension| extension.to_ascii_lowercase()) {
        _ if options.read_as.is_some() => options.read_as,
        _ if path.is_dir() => Some(Language::Nix),
        _ if path.ends_with("flake.lock") => Some(Language::Json),
        Some(extension) if extension == "nix" => Some(Language::Nix),
        Some(extension) if extension == "json" => Some(Language::Json),
        Some(extension) if extension == "toml" => Some(Language::Toml),
        _ => None,
    }
}
