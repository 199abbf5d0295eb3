//! An evaluator's settings, and their defaults.

use std::os::unix::ffi::OsStringExt;
use std::sync::Arc;

use crate::limits::default_memory_limit;
use crate::{Parser, Sharing};

/// What can be chosen about an [`Evaluator`](crate::Evaluator).
#[derive(Clone, Debug)]
pub struct Settings {
    /// How many calls, thunks and layers of a value may be under way inside one another.
    pub depth_limit: usize,
    /// How many bytes the values and the stack may take.
    pub memory_limit: usize,
    /// Where `<name>` is looked for: each entry is `path` or `prefix=path`.
    pub search_path: Vec<Vec<u8>>,
    /// Whether evaluation is pure, as a flake's is: it sees no environment, system, time or search
    /// path, and no files but those of flakes and fetchers.
    pub is_pure: bool,
    /// Which results are used again.
    pub sharing: Sharing,
    /// Parses the files that are imported.
    pub parser: Arc<Parser>,
    /// Receives the lines of `builtins.trace` and `builtins.warn`.
    pub log: fn(&str),
}

impl Default for Settings {
    /// The search path is `NIX_PATH`, and the log is standard error.
    fn default() -> Self {
        let variable = std::env::var_os("NIX_PATH").unwrap_or_default().into_vec();
        Settings {
            depth_limit: 1_000_000,
            memory_limit: default_memory_limit(),
            search_path: split_search_path(&variable),
            is_pure: false,
            sharing: Sharing::Ordinary,
            parser: Parser::new(|| false, false).into(),
            log,
        }
    }
}

/// Splits at colons, except those inside a URL or a flake reference.
fn split_search_path(variable: &[u8]) -> Vec<Vec<u8>> {
    let mut entries: Vec<Vec<u8>> = Vec::new();
    for piece in variable.split(|&byte| byte == b':').filter(|piece| !piece.is_empty()) {
        let is_scheme = |entry: &[u8]| {
            let value = entry.rsplit(|&byte| byte == b'=').next().unwrap_or(entry);
            matches!(
                value,
                b"http" | b"https" | b"file" | b"flake" | b"channel" | b"git" | b"s3" | b"ssh"
            )
        };
        match entries.last_mut() {
            Some(last) if is_scheme(last) => last.extend([b":", piece].concat()),
            _ => entries.push(piece.to_vec()),
        }
    }
    entries
}

fn log(line: &str) {
    use std::io::Write;
    let mut escaped = String::with_capacity(line.len() + 1);
    for character in line.chars().chain(['\n']) {
        if character.is_control() && !matches!(character, '\n' | '\t') {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    // A closed standard error is no reason to stop evaluating.
    let _ = std::io::stderr().write_all(escaped.as_bytes());
}
