//! The part of a line that a diagnostic shows. It is cut before it is escaped, so that a minified
//! file costs no more than a tidy one.

use std::ops::Range;

use crate::wording;

/// The most bytes of a line that are shown.
const WIDTH: usize = 140;
/// A longer line is cut so many bytes before the underline.
const LEAD: usize = 40;

/// Text that is safe to print, and the bytes of it to underline.
#[derive(Debug, PartialEq, Eq)]
pub struct Excerpt {
    /// Without its line end.
    pub text: String,
    /// It may be empty, at the end of the line.
    pub underline: Range<usize>,
}

impl Excerpt {
    /// The line around `length` bytes at `offset`. A length of 0 means the word there.
    pub fn new(source: &[u8], offset: usize, length: usize) -> Self {
        let (before, rest) = source.split_at(offset.min(source.len()));
        let line = before.iter().rev().take(WIDTH + 1).take_while(|byte| !ends_line(byte));
        let (before, rest) = (&before[before.len() - line.count()..], first_line(rest, WIDTH + 4));
        let fits = before.len() + rest.len() <= WIDTH;
        let start = if fits { 0 } else { boundary(before, before.len().saturating_sub(LEAD)) };
        let (shown, hidden) = rest.split_at(boundary(rest, WIDTH - (before.len() - start)));
        let length = if length == 0 { word_length(shown) } else { length };
        let (inside, after) = shown.split_at(boundary(shown, length));

        let mut text = String::from(if start > 0 { "..." } else { "" });
        text += &printable(&before[start..]);
        let first = text.len();
        text += &printable(inside);
        let underline = first..text.trim_end().len().max(first);
        text += &printable(after);
        text += if hidden.is_empty() { "" } else { "..." };
        Excerpt { text, underline }
    }
}

fn ends_line(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

fn first_line(text: &[u8], most: usize) -> &[u8] {
    &text[..text.iter().take(most).take_while(|byte| !ends_line(byte)).count()]
}

fn word_length(text: &[u8]) -> usize {
    let in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_-'".contains(byte);
    text.iter().take_while(in_word).count().max(1)
}

/// The first place from `offset` on that is not inside a character.
fn boundary(text: &[u8], offset: usize) -> usize {
    let continuation = text.iter().skip(offset).take(3).take_while(|&&byte| byte & 0xc0 == 0x80);
    (offset + continuation.count()).min(text.len())
}

/// A character that looks like a space, or like nothing, is often the cause, and so is spelt out.
fn printable(text: &[u8]) -> String {
    let pieces: Vec<String> = text.split(|&byte| byte == b'\t').map(wording::escape).collect();
    let mut shown = String::new();
    for character in pieces.join("    ").chars() {
        let is_odd_space = character.is_whitespace() && character != ' ';
        if is_odd_space || matches!(character, '\u{200b}' | '\u{2060}' | '\u{feff}') {
            shown.extend(character.escape_unicode());
        } else {
            shown.push(character);
        }
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marked(source: &[u8], offset: usize, length: usize) -> String {
        let Excerpt { mut text, underline } = Excerpt::new(source, offset, length);
        text.insert(underline.end, '»');
        text.insert(underline.start, '«');
        text
    }

    #[test]
    fn shows_one_line() {
        assert_eq!(marked(b"a\r\n  port = 1;\r\nb", 5, 0), "  «port» = 1;");
        assert_eq!(marked(b"x = { \n  a = 1;\n};", 4, 13), "x = «{» ");
        assert_eq!(marked(b"[1,", 3, 1), "[1,«»");
        assert_eq!(marked(b"", 9, 9), "«»");
    }

    #[test]
    fn escapes_what_a_terminal_would_obey() {
        assert_eq!(marked(b"\t\x1b[2J \xff\xc2\x9b!", 6, 3), r"    \u{1b}[2J «\xff\u{9b}»!");
    }

    #[test]
    fn spells_out_invisible_characters() {
        assert_eq!(marked("\u{feff}a\u{a0}= é".as_bytes(), 6, 0), r"\u{feff}a\u{a0}«=» é");
    }

    #[test]
    fn cuts_a_long_line_between_characters() {
        let line = format!("{0}x{0}", "é".repeat(1000));
        let expected = format!("...{}«x»{}...", "é".repeat(20), "é".repeat(50));
        assert_eq!(marked(line.as_bytes(), 2000, 1), expected);
        let expected = format!("...{}x«é»{}...", "é".repeat(19), "é".repeat(50));
        assert_eq!(marked(line.as_bytes(), 2001, 0), expected);
    }
}
