//! How messages quote the user's names, strings and paths: safely, and at bounded length.

use std::fmt::Write;

use crate::{Error, Position, Segment, Shape};

/// How many names one report compares in search of suggestions.
pub const MOST_COMPARISONS: usize = 2_000_000;

/// The most items that a message lists.
pub const LISTED: usize = 6;

/// Text with control characters and bytes that are not UTF-8 escaped.
pub fn escape(text: &[u8]) -> String {
    let mut escaped = String::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            let reorders = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if character.is_control() || reorders {
                escaped.extend(character.escape_default());
            } else {
                escaped.push(character);
            }
        }
        for byte in chunk.invalid() {
            let _ = write!(escaped, "\\x{byte:02x}");
        }
    }
    escaped
}

/// At most `length` characters of `text`, with an ellipsis for the rest.
pub fn shorten(mut text: String, length: usize) -> String {
    if let Some((end, _)) = text.char_indices().nth(length) {
        text.truncate(end);
        text.push('…');
    }
    text
}

/// Someone else's sentence, such as the text of a `throw`, on one line.
pub fn foreign(text: &[u8]) -> String {
    let words: Vec<&[u8]> = text[..text.len().min(1 << 16)]
        .split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
        .collect();
    shorten(escape(&words.join(&b' ')), 1000)
}

fn quote(text: &[u8], length: usize) -> String {
    let mut source = Vec::new();
    // No character is longer than four bytes, so this is enough to show that there is more.
    for (index, &byte) in text.iter().enumerate().take(length * 4 + 4) {
        if matches!(byte, b'"' | b'\\') || text[index..].starts_with(b"${") {
            source.push(b'\\');
        }
        source.push(byte);
    }
    format!("\"{}\"", shorten(escape(&source), length))
}

/// A string as Nix source.
pub fn string(text: &[u8]) -> String {
    quote(text, 60)
}

/// An attribute's name as Nix source, in quotes if it needs them.
pub fn attribute(text: &[u8]) -> String {
    const KEYWORDS: [&str; 9] =
        ["assert", "else", "if", "in", "inherit", "let", "rec", "then", "with"];
    let plain = text.first().is_some_and(|first| first.is_ascii_alphabetic() || *first == b'_')
        && text.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_-'".contains(byte))
        && !KEYWORDS.iter().any(|keyword| keyword.as_bytes() == text);
    if plain { shorten(escape(text), 200) } else { quote(text, 200) }
}

/// An attribute's name inside a sentence.
pub fn name(text: &[u8]) -> String {
    format!("`{}`", attribute(text))
}

/// A path such as `hello.meta.platforms[2]`. A very long one loses its middle.
pub fn path(segments: &[Segment]) -> String {
    if segments.len() > 40 {
        return format!("{} … {}", path(&segments[..16]), path(&segments[segments.len() - 16..]));
    }
    let mut text = String::new();
    for segment in segments {
        let _ = match segment {
            Segment::Index(index) => write!(text, "[{index}]"),
            Segment::Name(name) if text.is_empty() => write!(text, "{}", attribute(name)),
            Segment::Name(name) => write!(text, ".{}", attribute(name)),
        };
    }
    text
}

/// "the same cause gives 2 more errors, at a, b", with at most `shown` paths.
pub fn repetitions(others: &[&Error], shown: usize) -> String {
    let mut paths: Vec<String> = others.iter().take(shown).map(|error| path(&error.path)).collect();
    paths.extend((others.len() > shown).then(|| "…".into()));
    format!("the same cause gives {}, at {}", count(others.len(), "more error"), paths.join(", "))
}

/// `file:line:column`
pub fn position(Position { file, line, column, .. }: &Position) -> String {
    format!("{}:{line}:{column}", escape(file.as_bytes()))
}

/// A scalar as Nix source, or else the kind of the value.
pub fn literal(shape: Shape<'_>) -> String {
    match shape {
        Shape::Null => "null".into(),
        Shape::Bool(boolean) => boolean.to_string(),
        Shape::Int(integer) => integer.to_string(),
        Shape::Float(float) => format!("{float:?}"),
        Shape::String { text, .. } => string(text),
        Shape::Path(text) => shorten(escape(text), 200),
        Shape::List(list) if list.length == 0 => "an empty list".into(),
        Shape::List(list) => format!("a list of {}", count(list.length, "element")),
        Shape::Set(set) if set.length == 0 => "an empty set".into(),
        Shape::Set(_) => "a set".into(),
        Shape::Function => "a function".into(),
        Shape::External => "an external value".into(),
    }
}

/// A noun phrase for a value: "the integer 3".
pub fn value(shape: Shape<'_>) -> String {
    let kind = match shape {
        Shape::Int(_) => "the integer ",
        Shape::Float(_) => "the float ",
        Shape::String { .. } => "the string ",
        Shape::Path(_) => "the path ",
        _ => "",
    };
    format!("{kind}{}", literal(shape))
}

/// "1 element", "2 elements".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "a, b or c", with the first few of a long list.
pub fn listing(items: impl Iterator<Item = String>, conjunction: &str) -> String {
    let mut items: Vec<String> = items.take(LISTED + 1).collect();
    if items.len() > LISTED {
        items[LISTED] = "others".into();
    }
    match items.split_last() {
        None => String::new(),
        Some((only, [])) => only.clone(),
        Some((last, rest)) => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}

/// Whether two names differ by one slip at most, apart from case, hyphens and underscores. It is
/// stricter than [`nearest`], for where an unknown name is no fault in itself.
pub fn is_slip(text: &[u8], intended: &[u8]) -> bool {
    let plain = |name: &[u8]| String::from_utf8_lossy(name).to_lowercase().replace(['-', '_'], "");
    text.len().abs_diff(intended.len()) <= 3
        && strsim::osa_distance(&plain(text), &plain(intended)) <= 1
}

/// The candidate that `text` looks like a misspelling of. Ties go to the first in byte order.
pub fn nearest<'a>(
    text: &[u8],
    candidates: impl IntoIterator<Item = &'a [u8]>,
) -> Option<&'a [u8]> {
    let lower = |bytes: &[u8]| String::from_utf8_lossy(bytes).to_lowercase();
    if text.len() > 100 {
        return None;
    }
    let (wanted, allowed) = (lower(text), (text.len() / 3).clamp(usize::from(text.len() > 1), 3));
    let close = candidates
        .into_iter()
        .filter(|&candidate| candidate != text && candidate.len().abs_diff(text.len()) <= allowed);
    let scored =
        close.map(|candidate| (strsim::osa_distance(&wanted, &lower(candidate)), candidate));
    scored.filter(|&(distance, _)| distance <= allowed).min().map(|(_, candidate)| candidate)
}
