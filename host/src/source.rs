//! Source text, and the way from byte offsets to lines and columns.

use std::ops::Range;
use std::sync::OnceLock;

use crate::Position;

/// A named text.
#[derive(Debug)]
pub struct Source {
    name: String,
    text: Vec<u8>,
    line_starts: OnceLock<Vec<u32>>,
    /// How many lines of the file come before the text.
    skipped: u32,
}

impl Source {
    /// The name is an absolute path, or one such as `«string»`.
    pub fn new(name: impl Into<String>, text: Vec<u8>) -> Self {
        Source::of_line(name, text, 1)
    }

    /// A part of a file that is not kept whole, from the start of the line with this number.
    pub fn of_line(name: impl Into<String>, text: Vec<u8>, number: u32) -> Self {
        let skipped = number.saturating_sub(1);
        Source { name: name.into(), text, line_starts: OnceLock::new(), skipped }
    }

    /// The name that positions carry.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// As in Nix, a line ends at LF, CR or CRLF.
    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let ends_line = |&offset: &usize| match self.text[offset] {
                b'\r' => self.text.get(offset + 1) != Some(&b'\n'),
                byte => byte == b'\n',
            };
            let ends = (0..self.text.len()).filter(ends_line);
            std::iter::once(0).chain(ends.map(|offset| offset as u32 + 1)).collect()
        })
    }

    /// A line with its end, counted from 1.
    pub fn line(&self, number: u32) -> Option<&[u8]> {
        let (starts, number) = (self.line_starts(), number.checked_sub(self.skipped)?);
        let start = *starts.get(number.checked_sub(1)? as usize)? as usize;
        Some(
            &self.text
                [start..starts.get(number as usize).map_or(self.text.len(), |&end| end as usize)],
        )
    }

    /// The byte offset of a position in this source.
    pub fn offset(&self, position: &Position) -> Option<usize> {
        let start =
            *self.line_starts().get(position.line.checked_sub(self.skipped + 1)? as usize)?;
        Some(start as usize + position.column.checked_sub(1)? as usize)
            .filter(|&offset| offset <= self.text.len())
    }

    /// The line, column and length of a span.
    pub fn position(&self, span: impl Into<Range<u32>>) -> Position {
        let span: Range<u32> = span.into();
        let starts = self.line_starts();
        let line = starts.partition_point(|&start| start <= span.start);
        Position {
            file: self.name.clone(),
            line: self.skipped.saturating_add(line as u32),
            column: span.start - starts[line - 1] + 1,
            length: span.end.saturating_sub(span.start),
        }
    }
}
