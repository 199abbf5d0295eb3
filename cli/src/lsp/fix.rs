//! The edit that a "did you mean" stands for.

use std::ops::Range;

use host::{Error, Kind, Segment, Source, wording};

/// How far from an error's place its misspelling is looked for. An attribute's place is the start
/// of its path, and so is that of its value.
const REACH: usize = 4096;

#[derive(Clone)]
pub(super) struct Fix {
    pub(super) title: String,
    pub(super) range: Range<usize>,
    pub(super) replacement: String,
}

pub(super) fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_-'".contains(&byte)
}

/// The error starts at `start`.
pub(super) fn of(error: &Error, source: &Source, start: usize) -> Option<Fix> {
    // The evaluator's errors have their suggestions only in words.
    let spoken = || Some(error.message.rsplit_once("; did you mean '")?.1.split_once("'?")?.0);
    let (meant, text) = (error.suggestion.as_deref().or_else(spoken)?, source.text());
    let cause = error
        .cause
        .as_ref()
        .filter(|cause| Some(&cause.file) == error.position.as_ref().map(|it| &it.file));
    let start = cause.and_then(|cause| source.offset(cause)).unwrap_or(start);
    let length = error
        .position
        .as_ref()
        .filter(|_| cause.is_none())
        .map_or(0, |place| place.length as usize);
    let wrong = misspelling(error, text, start..start + length, meant)?;
    let title = format!("Change to `{meant}`");
    let is_elsewhere = meant.as_bytes() == &text[wrong.clone()]
        || meant.starts_with("lib.")
        || meant.starts_with("builtins.");
    let (range, replacement) = match is_elsewhere {
        true => from_elsewhere(text, wrong, meant),
        false => (wrong, meant.into()),
    };
    Some(Fix { title, range, replacement })
}

/// The error's own place if that is one name or string, or else the first after it that is like what was meant.
fn misspelling(
    error: &Error,
    text: &[u8],
    place: Range<usize>,
    meant: &str,
) -> Option<Range<usize>> {
    let (meant, end) = (meant.trim_matches('"').as_bytes(), text.len().min(place.start + REACH));
    // An error about code has the place of its own expression.
    let is_exact = error.path.is_empty() && error.cause.is_none() && !place.is_empty();
    let mut next = place.start;
    while next < if is_exact { end.min(place.end) } else { end } {
        let rest = &text[next..end];
        let string = rest
            .strip_prefix(b"\"")
            .and_then(|inside| inside.iter().position(|&byte| byte == b'"'));
        let length = string
            .map_or(rest.iter().take_while(|&&byte| is_in_name(byte)).count(), |inside| inside + 2);
        let (token, word) =
            (next..next + length, string.map_or(&rest[..length], |inside| &rest[1..=inside]));
        let is_wrong = match error.path.last() {
            Some(Segment::Name(name)) if error.kind == Kind::Unexpected => word == name,
            _ => {
                is_exact && token == place
                    || word != meant
                        && (wording::nearest(word, [meant]).is_some()
                            || wording::is_slip(word, meant))
            }
        };
        if length > 0 && is_wrong {
            return Some(token);
        }
        next += length.max(1);
    }
    None
}

/// The name is right, but its set is not, so its selection or its `inherit` changes.
fn from_elsewhere(text: &[u8], name: Range<usize>, meant: &str) -> (Range<usize>, String) {
    let before = &text[..name.start];
    let selection =
        before.iter().rev().take_while(|&&byte| is_in_name(byte) || byte == b'.').count();
    let statement = before.rsplit(|byte| b";{".contains(byte)).next().unwrap_or_default();
    let is_inherited =
        selection == 0 && statement.split(|&byte| !is_in_name(byte)).any(|word| word == b"inherit");
    match text[name.end..].iter().position(|&byte| byte == b';') {
        Some(others) if is_inherited => {
            let kept = String::from_utf8_lossy(&text[name.end..=name.end + others]);
            let added = match meant.rsplit_once('.') {
                Some((set, name)) => format!(" inherit ({set}) {name};"),
                None => format!(" inherit (builtins) {meant};"),
            };
            (name.start..name.end + others + 1, format!("{}{added}", kept.trim_start_matches(' ')))
        }
        _ => (name.start - selection..name.end, meant.into()),
    }
}
