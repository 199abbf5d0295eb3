//! The lines of the input, as they arrive and at bounded length.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use crate::encoding::{self, Encoding};

pub(crate) enum Line<'buffer> {
    Text(&'buffer [u8]),
    TooLong,
}

pub(crate) struct Lines {
    input: BufReader<Box<dyn Read>>,
    line: Vec<u8>,
    longest: u64,
    /// Whether the rest of a line that was too long is still to be skipped.
    is_cut: bool,
}

impl Lines {
    pub(crate) fn open(path: &Path, longest: u64) -> io::Result<Self> {
        let (mut file, mut bytes) = (encoding::open(path)?, Vec::new());
        // Four bytes tell the encoding, but the writer of a shorter line may wait for its answer.
        while !matches!(bytes[..], [_, _, _, _] | [_, .., b'\n'])
            && file.by_ref().take(1).read_to_end(&mut bytes)? > 0
        {}
        let input: Box<dyn Read> = match Encoding::detect(&bytes) {
            (Encoding::UTF_8, mark) => Box::new(Cursor::new(bytes.split_off(mark)).chain(file)),
            // Other encodings come from saved files, not from pipes, and so are read whole.
            _ => {
                if file.take(longest).read_to_end(&mut bytes)? as u64 == longest {
                    return Err(io::ErrorKind::FileTooLarge.into());
                }
                let text = encoding::decode(bytes).map_err(|it| io::Error::other(it.message))?;
                Box::new(Cursor::new(text))
            }
        };
        let input = BufReader::with_capacity(64 << 10, input);
        Ok(Lines { input, line: Vec::new(), longest, is_cut: false })
    }

    /// Whether the next line has yet to arrive. Its writer may be waiting for the last answer.
    pub(crate) fn must_wait(&self) -> bool {
        self.is_cut || !self.input.buffer().contains(&b'\n')
    }

    pub(crate) fn next(&mut self) -> io::Result<Option<Line<'_>>> {
        if std::mem::take(&mut self.is_cut) {
            self.input.skip_until(b'\n')?;
        }
        self.line.clear();
        let length =
            self.input.by_ref().take(self.longest.max(1)).read_until(b'\n', &mut self.line)?;
        if length as u64 >= self.longest && length > 0 && !self.line.ends_with(b"\n") {
            self.is_cut = true;
            return Ok(Some(Line::TooLong));
        }
        Ok((length > 0).then_some(Line::Text(&self.line)))
    }
}
