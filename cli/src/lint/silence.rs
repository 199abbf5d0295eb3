//! The comment that silences a finding.

use host::{Position, Source};

const WORDS: &[u8] = b"nix-typecheck: ignore";

/// Whether the comment is on this line, or is all of the line before. It may also be one of the
/// language inside a string of several lines, where Nix has none of its own.
pub(crate) fn is_silenced(source: &Source, Position { line, .. }: &Position) -> bool {
    let own = source.line(*line).unwrap_or_default();
    let before = source.line(line.saturating_sub(1)).unwrap_or_default();
    (0..own.len()).any(|start| is_directive(&own[start..]))
        || is_directive(before.trim_ascii_start())
}

fn is_directive(text: &[u8]) -> bool {
    let comment = text.strip_prefix(b"#").or_else(|| text.strip_prefix(b"/*"));
    let rest = comment.and_then(|comment| comment.trim_ascii_start().strip_prefix(WORDS));
    rest.is_some_and(|rest| {
        rest.first().is_none_or(|&next| !next.is_ascii_alphanumeric() && next != b'-')
    })
}
