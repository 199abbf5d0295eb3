//! How a builtin fails, and the message of a throw.

use std::fmt::Write;

use crate::{Error, HostError, wording};

/// How a builtin fails.
#[derive(Debug)]
pub enum Raise {
    /// As `throw` does, with this message.
    Throw(String),
    /// With the last error that the host gave, or with a fatal one that it did not give.
    Host(Box<HostError>),
}

impl From<Box<HostError>> for Raise {
    fn from(error: Box<HostError>) -> Self {
        Raise::Host(error)
    }
}

impl Raise {
    /// How many errors a throw lists.
    pub const LISTED: usize = 20;

    /// A throw that counts the errors and lists the first.
    pub fn errors(errors: &[Error]) -> Raise {
        Raise::headed(&wording::count(errors.len(), "error"), errors)
    }

    /// A throw that lists the first errors under a heading.
    pub fn headed(heading: &str, errors: &[Error]) -> Raise {
        let mut message = format!("typecheck: {heading}");
        for error in errors.iter().take(Raise::LISTED) {
            let _ = write!(message, "\n  {}", error.sentence());
            if let Some(position) = &error.position {
                let _ = write!(message, "\n    at {}", wording::position(position));
            }
        }
        if let more @ 1.. = errors.len().saturating_sub(Raise::LISTED) {
            let _ = write!(message, "\n  … and {more} more; `tc.report` gives them all");
        }
        Raise::Throw(message)
    }
}
