//! URLs, as far as flake references use them.

use std::collections::BTreeMap;
use std::fmt;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const IN_SEGMENT: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b':').remove(b'@');
const IN_QUERY: &AsciiSet = &IN_SEGMENT.remove(b'/').remove(b'?');

/// A URL whose parts are decoded.
#[derive(Default)]
pub(super) struct Address {
    /// Empty for a bare path.
    pub scheme: String,
    pub authority: Option<String>,
    /// The path, split at its slashes.
    pub segments: Vec<String>,
    pub query: BTreeMap<String, String>,
    pub fragment: String,
}

fn decode(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

fn is_scheme(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
}

impl Address {
    pub(super) fn new(scheme: &str, path: &str) -> Address {
        let segments = path.split('/').map(String::from).collect();
        Address { scheme: scheme.into(), segments, ..Address::default() }
    }

    pub(super) fn parse(text: &str) -> Address {
        let (text, fragment) = text.split_once('#').unwrap_or((text, ""));
        let (text, query) = text.split_once('?').unwrap_or((text, ""));
        let pairs = query.split('&').filter_map(|pair| pair.split_once('='));
        // The first of equal names counts.
        let query = pairs.rev().map(|(name, value)| (decode(name), decode(value))).collect();
        let fragment = decode(fragment);
        let Some((scheme, rest)) = text.split_once(':').filter(|(scheme, _)| is_scheme(scheme))
        else {
            return Address { query, fragment, ..Address::new("", text) };
        };
        let (authority, path) = match rest.strip_prefix("//") {
            Some(rest) => {
                let (authority, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
                (Some(authority.into()), path)
            }
            None => (None, rest),
        };
        let segments = path.split('/').map(decode).collect();
        Address { scheme: scheme.into(), authority, segments, query, fragment }
    }

    /// The address of a Git repository, which may also be a path, or be written as for `scp`.
    pub(super) fn of_repository(text: &str) -> Address {
        if text.starts_with('/') {
            return Address { authority: Some(String::new()), ..Address::new("file", text) };
        }
        if let Some((host, path)) = text.split_once(':')
            && host.contains('@')
            && !host.contains('/')
        {
            return Address::parse(&format!("ssh://{host}/{}", path.trim_start_matches('/')));
        }
        let address = Address::parse(text);
        Address { scheme: address.scheme.trim_start_matches("git+").into(), ..address }
    }

    pub(super) fn path(&self) -> String {
        self.segments.join("/")
    }
}

impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.scheme.is_empty() {
            write!(formatter, "{}:", self.scheme)?;
        }
        if let Some(authority) = &self.authority {
            write!(formatter, "//{authority}")?;
        } else if self.segments.len() > 2 && self.segments[..2] == ["", ""] {
            // Or the path's first name would be read as a host.
            write!(formatter, "//")?;
        }
        for (index, segment) in self.segments.iter().enumerate() {
            let slash = if index == 0 { "" } else { "/" };
            write!(formatter, "{slash}{}", utf8_percent_encode(segment, IN_SEGMENT))?;
        }
        for (index, (name, value)) in self.query.iter().enumerate() {
            let [name, value] = [name, value].map(|text| utf8_percent_encode(text, IN_QUERY));
            write!(formatter, "{}{name}={value}", if index == 0 { '?' } else { '&' })?;
        }
        Ok(())
    }
}
