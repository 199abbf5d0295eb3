//! Reading files as people save them: with a byte-order mark, or in UTF-16 or UTF-32.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use host::Kind;

use crate::diagnostic::{Diagnostic, Result, file_name};

/// A file, or standard input for `-`.
pub(crate) fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

/// The bytes of a file, which is refused if it has more than `most`, which `reason` explains.
pub(crate) fn read(path: &Path, most: u64, reason: &str) -> Result<Vec<u8>> {
    let stated = path.metadata().map_or(0, |metadata| metadata.len());
    let mut bytes = Vec::new();
    if stated <= most {
        bytes.reserve(stated as usize);
        let read = open(path).and_then(|file| file.take(most + 1).read_to_end(&mut bytes));
        read.map_err(|error| Diagnostic::unreadable(path, &error))?;
    }
    if stated.max(bytes.len() as u64) > most {
        let message = format!("{} has more than {most} bytes, {reason}", file_name(path));
        return Err(Diagnostic::new(message).of_kind(Kind::Limit));
    }
    Ok(bytes)
}

/// How characters are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoding {
    /// Bytes in a code unit.
    width: usize,
    big_endian: bool,
}

impl Encoding {
    pub(crate) const UTF_8: Encoding = Encoding { width: 1, big_endian: false };

    /// The encoding of a text that starts so, and the length of its byte-order mark. JSON and TOML
    /// start with an ASCII character and hold no zero byte, so zeros tell where a mark does not.
    pub(crate) fn detect(start: &[u8]) -> (Encoding, usize) {
        let (width, big_endian, mark) = match start {
            [0xef, 0xbb, 0xbf, ..] => (1, false, 3),
            [0xff, 0xfe, 0, 0, ..] => (4, false, 4),
            [0, 0, 0xfe, 0xff, ..] => (4, true, 4),
            [0xff, 0xfe, ..] => (2, false, 2),
            [0xfe, 0xff, ..] => (2, true, 2),
            [1..0x80, 0, 0, 0, ..] => (4, false, 0),
            [0, 0, 0, 1..0x80, ..] => (4, true, 0),
            [1..0x80, 0, ..] => (2, false, 0),
            [0, 1..0x80, ..] => (2, true, 0),
            _ => (1, false, 0),
        };
        (Encoding { width, big_endian }, mark)
    }

    fn unit(self, bytes: &[u8]) -> u32 {
        let shift = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        if self.big_endian { bytes.iter().fold(0, shift) } else { bytes.iter().rfold(0, shift) }
    }
}

/// Text that is not in the encoding that it claims.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Undecodable {
    /// As much of the text as can be shown.
    pub text: Vec<u8>,
    /// Where in `text` the first fault is.
    pub offset: usize,
    pub message: String,
}

/// The text of a file, without its byte-order mark.
pub(crate) fn decode(mut bytes: Vec<u8>) -> std::result::Result<String, Undecodable> {
    let (encoding, mark) = Encoding::detect(&bytes);
    bytes.drain(..mark);
    let fault = |text, offset| Undecodable {
        text,
        offset,
        message: format!("the text is not valid UTF-{}; save it as UTF-8", encoding.width * 8),
    };
    if encoding == Encoding::UTF_8 {
        return String::from_utf8(bytes).map_err(|error| {
            let offset = error.utf8_error().valid_up_to();
            fault(error.into_bytes(), offset)
        });
    }
    let units = bytes.chunks_exact(encoding.width).map(|bytes| encoding.unit(bytes));
    let mut text = String::new();
    let mut push = |character: Option<char>| character.map(|it| text.push(it)).is_some();
    let is_valid = match encoding.width {
        2 => char::decode_utf16(units.map(|unit| unit as u16)).all(|it| push(it.ok())),
        _ => units.map(char::from_u32).all(push),
    };
    if is_valid && bytes.len().is_multiple_of(encoding.width) {
        return Ok(text);
    }
    let offset = text.len();
    Err(fault(text.into_bytes(), offset))
}
