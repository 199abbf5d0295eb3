//! Strings and paths: escapes, indentation and interpolation.

use std::os::unix::ffi::OsStrExt;

use rnix::SyntaxKind::*;

use crate::green::Node;
use crate::lower::{Lowered, Lowering};
use crate::{Expression, SyntaxError, paths};

impl Lowering<'_> {
    pub(crate) fn string(&mut self, node: Node<'_>) -> Lowered<Expression> {
        let is_indented = node.span.of(self.text).starts_with(b"''");
        let mut indentation = is_indented.then(|| Indentation::measure(node, self.text));
        let mut parts = Vec::new();
        let mut literal = None;
        for part in node.parts() {
            if part.kind == TOKEN_STRING_CONTENT {
                if part.span.of(self.text).contains(&0) {
                    return Err(SyntaxError::new(
                        "a Nix string cannot contain a null byte",
                        part.span,
                    ));
                }
                let text = match &mut indentation {
                    Some(indentation) => indentation
                        .strip(content(node, part, self.text), part.span.end + 2 == node.span.end),
                    None => unescape(part.span.of(self.text)),
                };
                literal = Some((text, part.span));
            } else if part.kind == NODE_INTERPOL {
                if let Some((text, span)) = literal.take().filter(|(text, _)| !text.is_empty()) {
                    parts.push(self.add(Expression::String(text.into()), span));
                }
                if let Some(indentation) = &mut indentation {
                    indentation.leading = None;
                }
                parts.push(self.expression(part.first::<1>()[0])?);
            }
        }
        let (text, span) = literal.unwrap_or_default();
        if parts.is_empty() {
            return Ok(Expression::String(text.into()));
        }
        if !text.is_empty() {
            parts.push(self.add(Expression::String(text.into()), span));
        }
        Ok(Expression::Interpolation(parts.into()))
    }

    pub(crate) fn path(&mut self, node: Node<'_>) -> Lowered<Expression> {
        let first = node.parts().next().unwrap_or(node).span;
        let written = first.of(self.text);
        let mut start = match written.strip_prefix(b"~") {
            Some(rest) => {
                let home = std::env::home_dir()
                    .ok_or_else(|| SyntaxError::new("the home directory is unknown", first))?;
                paths::canonical(&[home.as_os_str().as_bytes(), rest].concat())
            }
            None => paths::absolute(written, self.directory),
        };
        if first == node.span {
            return Ok(Expression::Path(start.into()));
        }
        if written.ends_with(b"/") {
            start.push(b'/');
        }
        let mut parts = vec![self.add(Expression::Path(start.into()), first)];
        let mut end = first.end;
        for part in node.parts().skip(1) {
            if std::mem::replace(&mut end, part.span.end) != part.span.start {
                return Err(SyntaxError::new("syntax error, unexpected '${'", part.span));
            }
            parts.push(match part.kind {
                NODE_INTERPOL => self.expression(part.first::<1>()[0])?,
                _ => self.add(Expression::String(part.span.of(self.text).into()), part.span),
            });
        }
        Ok(Expression::PathInterpolation(parts.into()))
    }
}

fn escaped(byte: u8) -> u8 {
    match byte {
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        _ => byte,
    }
}

fn unescape(mut text: &[u8]) -> Vec<u8> {
    let plain = memchr::memchr2(b'\\', b'\r', text).unwrap_or(text.len());
    let mut result = Vec::with_capacity(text.len());
    result.extend_from_slice(&text[..plain]);
    text = &text[plain..];
    loop {
        let byte;
        (byte, text) = match text {
            [] => return result,
            [b'\\', byte, rest @ ..] => (escaped(*byte), rest),
            [b'\r', b'\n', rest @ ..] | [b'\r', rest @ ..] => (b'\n', rest),
            [byte, rest @ ..] => (*byte, rest),
        };
        result.push(byte);
    }
}

/// The text of one part of an indented string. A blank first line is not part of it.
fn content<'text>(string: Node<'_>, part: Node<'_>, text: &'text [u8]) -> &'text [u8] {
    let content = part.span.of(text);
    let spaces = content.iter().take_while(|&&byte| byte == b' ').count();
    let is_first = part.span.start == string.span.start + 2;
    if is_first && content.get(spaces) == Some(&b'\n') { &content[spaces + 1..] } else { content }
}

/// Takes a run of plain text or one escape from an indented string, and says if it is an escape.
fn next_piece<'text>(text: &mut &'text [u8]) -> Option<(&'text [u8], bool)> {
    let (piece, length): (&[u8], _) = match *text {
        [] => return None,
        [b'\'', b'\'', b'\'', ..] => (b"''", 3),
        [b'\'', b'\'', b'$', ..] => (b"$", 3),
        [b'\'', b'\'', b'\\', b'n', ..] => (b"\n", 4),
        [b'\'', b'\'', b'\\', b'r', ..] => (b"\r", 4),
        [b'\'', b'\'', b'\\', b't', ..] => (b"\t", 4),
        [b'\'', b'\'', b'\\', byte, ..] => (std::slice::from_ref(byte), 4),
        _ => {
            let mut quotes = memchr::memchr_iter(b'\'', text);
            let escape = quotes.find(|&index| index > 0 && text.get(index + 1) == Some(&b'\''));
            let length = escape.unwrap_or(text.len());
            return text.split_off(..length).map(|piece| (piece, false));
        }
    };
    *text = &text[length..];
    Some((piece, true))
}

/// Each line of some text, with its line break, and how many spaces it starts with.
fn lines(mut text: &[u8]) -> impl Iterator<Item = (&[u8], usize)> {
    std::iter::from_fn(move || {
        let length = memchr::memchr(b'\n', text).map_or(text.len(), |index| index + 1);
        let line = text.split_off(..length).filter(|line| !line.is_empty())?;
        Some((line, line.iter().take_while(|&&byte| byte == b' ').count()))
    })
}

/// The spaces that the current line has after `line`, if it still has nothing else.
fn leading_after(leading: Option<usize>, line: &[u8], spaces: usize) -> Option<usize> {
    match line.ends_with(b"\n") {
        true => Some(0),
        false => leading.filter(|_| spaces == line.len()).map(|before| before + spaces),
    }
}

/// The removal of an indented string's common indentation.
struct Indentation {
    width: usize,
    /// How many spaces the current line has, while it has nothing else.
    leading: Option<usize>,
}

impl Indentation {
    fn measure(string: Node<'_>, text: &[u8]) -> Self {
        let (mut width, mut leading) = (usize::MAX, Some(0));
        let mut see = |(line, spaces): (&[u8], usize)| {
            if let (Some(before), false) = (leading, matches!(line[spaces..], [] | [b'\n'])) {
                width = width.min(before + spaces);
            }
            leading = leading_after(leading, line, spaces);
        };
        for part in string.parts() {
            if part.kind == NODE_INTERPOL {
                see((b"$", 0));
            } else if part.kind == TOKEN_STRING_CONTENT {
                let mut rest = content(string, part, text);
                while let Some((piece, is_escape)) = next_piece(&mut rest) {
                    lines(if is_escape { b"$" } else { piece }).for_each(&mut see);
                }
            }
        }
        Indentation { width, leading: Some(0) }
    }

    fn strip(&mut self, mut text: &[u8], is_last: bool) -> Vec<u8> {
        let mut result = Vec::with_capacity(text.len());
        let mut last_piece = 0;
        while let Some((piece, _)) = next_piece(&mut text) {
            last_piece = result.len();
            for (line, spaces) in lines(piece) {
                let indentation =
                    self.leading.map_or(0, |before| self.width.saturating_sub(before));
                result.extend_from_slice(&line[spaces.min(indentation)..]);
                self.leading = leading_after(self.leading, line, spaces);
            }
        }
        // A last line of nothing but spaces is dropped.
        let kept = result.len()
            - result[last_piece..].iter().rev().take_while(|&&byte| byte == b' ').count();
        if is_last && result[last_piece..kept].ends_with(b"\n") {
            result.truncate(kept);
        }
        result
    }
}
