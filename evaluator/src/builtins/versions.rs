//! Package names and versions.

use std::cmp::Ordering;

use crate::Value;
use crate::context::Context;

table! { nix:
    "splitVersion" (Strict version) => {
        let parts: Vec<_> = components(nix.expect_plain(version)?.bytes).collect();
        Ok(nix.list(parts.into_iter().map(|part| nix.string_of(part, Context::NONE))))
    };
    "compareVersions" (Strict left, Strict right) => {
        let (left, right) = (nix.expect_plain(left)?, nix.expect_plain(right)?);
        Ok(Value::Int(compare(left.bytes, right.bytes) as i64))
    };
    "parseDrvName" (Strict name) => {
        let (name, version) = split_name(nix.expect_plain(name)?.bytes);
        Ok(nix.record([("name", nix.string(name)), ("version", nix.string(version))]))
    };
}

/// The version starts after the first dash that no letter follows.
fn split_name(text: &[u8]) -> (&[u8], &[u8]) {
    let dash = text.windows(2).position(|pair| pair[0] == b'-' && !pair[1].is_ascii_alphabetic());
    dash.map_or((text, b""), |dash| (&text[..dash], &text[dash + 1..]))
}

/// The runs of digits and of other characters between dots and dashes.
fn components(version: &[u8]) -> impl Iterator<Item = &[u8]> {
    let parts = version.split(|byte| b".-".contains(byte));
    parts.flat_map(|part| {
        part.chunk_by(|left, right| left.is_ascii_digit() == right.is_ascii_digit())
    })
}

/// The order of components. A number too large for 32 bits is a word, as in Nix.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank<'text> {
    Pre,
    Word(&'text [u8]),
    Number(i32),
}

fn rank(component: &[u8]) -> Rank<'_> {
    match str::from_utf8(component).ok().and_then(|text| text.parse().ok()) {
        Some(number) => Rank::Number(number),
        None if component == b"pre" => Rank::Pre,
        None => Rank::Word(component),
    }
}

fn compare(left: &[u8], right: &[u8]) -> Ordering {
    let length = components(left).count().max(components(right).count());
    let padded =
        |version| components(version).chain(std::iter::repeat(&b""[..])).take(length).map(rank);
    padded(left).cmp(padded(right))
}
