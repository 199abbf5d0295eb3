//! Whether a string is a hash, and what is wrong with it if not.

use crate::store::{digest_size, is_hash};

/// Accepts SRI and `algorithm:digest`. With an `algorithm`, it must be that one, and a bare digest
/// will do. A refusal may have a reason.
pub fn check_hash(text: &[u8], algorithm: Option<&str>) -> Result<(), Option<String>> {
    let text = str::from_utf8(text).ok().filter(|text| !text.is_empty()).ok_or(None)?;
    match (text.split_once([':', '-']), algorithm) {
        (Some((named, _)), Some(wanted)) if named != wanted => {
            Err(digest_size(named).map(|_| format!("its algorithm is {named}")))
        }
        (Some(_), _) if is_hash(text) => Ok(()),
        (Some((named, digest)), _) => {
            Err(bad_digest(named, digest, text[named.len()..].starts_with('-')))
        }
        (None, Some(wanted)) if is_hash(&format!("{wanted}:{text}")) => Ok(()),
        (None, Some(wanted)) => Err(bad_digest(wanted, text, false)),
        (None, None) => {
            let mut algorithms = ["sha256", "sha512", "sha1", "md5"].into_iter();
            let fitting = algorithms.find(|algorithm| is_hash(&format!("{algorithm}:{text}")));
            Err(fitting.map(|algorithm| {
                format!("it names no algorithm, which `hashOf \"{algorithm}\"` allows")
            }))
        }
    }
}

fn bad_digest(algorithm: &str, digest: &str, is_sri: bool) -> Option<String> {
    let (bytes, length) = (digest_size(algorithm)?, digest.chars().count());
    let encodings = [
        ("Base64", bytes.div_ceil(3) * 4),
        ("Nix's base 32", (bytes * 8).div_ceil(5)),
        ("hexadecimal", bytes * 2),
    ];
    let allowed = if is_sri { &encodings[..1] } else { &encodings[..] };
    let (encoding, wanted) = allowed.iter().min_by_key(|(_, wanted)| wanted.abs_diff(length))?;
    let difference = match wanted.abs_diff(length) {
        0 => return Some(format!("its digest is not valid in {encoding}")),
        1 => "one character".into(),
        count => format!("{count} characters"),
    };
    let direction = if length < *wanted { "short" } else { "too long" };
    Some(format!("its digest is {difference} {direction} for {algorithm} in {encoding}"))
}
