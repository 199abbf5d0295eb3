//! The protocol's names for files and places. Its columns count UTF-16 units, and ours bytes.

use std::ffi::OsString;
use std::ops::Range;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use host::Source;
use lsp_types::{Position, Uri};
use percent_encoding::percent_decode_str;

use crate::lint::files;

/// A document that is no file gets a path that no file has.
pub(super) fn path_of(uri: &Uri) -> PathBuf {
    if !uri.scheme().is_some_and(|scheme| scheme.eq_lowercase("file")) {
        return Path::new("/dev/null").join(uri.as_str().replace('/', " "));
    }
    let path = OsString::from_vec(percent_decode_str(uri.path().as_str()).collect());
    files::absolute(path.as_ref())
}

/// A place past the end of a line or of the text means that end.
pub(super) fn offset(source: &Source, Position { line, character }: Position) -> usize {
    let start =
        host::Position { file: String::new(), line: line.saturating_add(1), column: 1, length: 0 };
    let (Some(start), Some(text)) = (source.offset(&start), source.line(start.line)) else {
        return source.text().len();
    };
    let (text, mut units) = (String::from_utf8_lossy(text), 0);
    let before = text.chars().take_while(|&letter| {
        units += letter.len_utf16();
        units <= character as usize && !matches!(letter, '\r' | '\n')
    });
    start + before.map(char::len_utf8).sum::<usize>()
}

pub(super) fn range(source: &Source, span: &Range<usize>) -> lsp_types::Range {
    let [start, end] = [span.start, span.end].map(|offset| {
        let offset = offset.min(source.text().len()) as u32;
        let place = source.position(offset..offset);
        Position::new(place.line - 1, crate::report::utf16_column(source, &place) - 1)
    });
    lsp_types::Range::new(start, end)
}
