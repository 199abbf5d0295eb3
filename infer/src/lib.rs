//! Ordinary Nix source to core terms.

use hoas::{Error, HostError, Kind, SourceClaim};

/// Checks a file's code against a type. It refuses every claim until the elaborator is written.
pub fn check_source(_claim: SourceClaim<'_>) -> Result<Vec<Error>, Box<HostError>> {
    Ok(vec![Error::new(Kind::Unsupported, "`tc.source` is not available in this version")])
}
