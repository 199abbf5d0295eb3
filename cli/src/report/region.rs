//! A place as the tools of review have it: in the repository, with an end, and in UTF-16.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use host::{Position, Source};

use crate::diagnostic::Sources;

/// Further into a line a byte counts as one unit, so that one long line does not cost its square.
const MOST_COUNTED: usize = 4096;

/// The folder that paths start from.
pub(super) static BASE: LazyLock<PathBuf> = LazyLock::new(|| {
    let workspace =
        std::env::var_os("GITHUB_WORKSPACE").and_then(|it| Path::new(&it).canonicalize().ok());
    workspace.or_else(|| std::env::current_dir().ok()).unwrap_or_else(|| "/".into())
});

pub(super) struct Region {
    /// Relative, if it is below [`BASE`].
    pub(super) file: PathBuf,
    /// A line and a column, from 1. The end is after the last character.
    pub(super) start: [u32; 2],
    pub(super) end: [u32; 2],
}

impl Region {
    /// Nothing for a source that is no file.
    pub(super) fn of(position: &Position, sources: Sources<'_>) -> Option<Self> {
        let file = Some(Path::new(&position.file)).filter(|file| file.is_absolute())?;
        let ends = sources(&position.file).and_then(|source| {
            let end =
                source.text().len().min(source.offset(position)? + position.length as usize) as u32;
            Some(
                [position, &source.position(end..end)]
                    .map(|place| [place.line, utf16_column(&source, place)]),
            )
        });
        let [start, end] = ends.unwrap_or([[position.line, position.column]; 2]);
        Some(Region { file: file.strip_prefix(&*BASE).unwrap_or(file).into(), start, end })
    }
}

/// Counted from 1.
pub(crate) fn utf16_column(source: &Source, position: &Position) -> u32 {
    let line = source.line(position.line).unwrap_or_default();
    let counted = line.len().min(position.column.saturating_sub(1) as usize).min(MOST_COUNTED);
    let units = String::from_utf8_lossy(&line[..counted]).encode_utf16().count();
    position.column - counted as u32 + units as u32
}
