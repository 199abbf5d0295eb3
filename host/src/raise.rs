//! How a builtin fails, and the message of a throw.

use std::fmt::Write;

use crate::{Error, HostError, Severity, by_cause, wording};

/// How a builtin fails.
#[derive(Debug)]
pub enum Raise {
    /// As `throw` does, with this message.
    Throw(String),
    /// With the last error that the host gave, or with one that it did not give.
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

    /// A throw that lists the first causes under a heading. If a value could not be judged,
    /// `tryEval` must not take that for a no, and so cannot catch it.
    pub fn headed(heading: &str, errors: &[Error]) -> Raise {
        let (mut message, mut unlisted) = (format!("typecheck: {heading}"), errors.len());
        for group in by_cause(errors).iter().take(Raise::LISTED) {
            let _ = write!(message, "\n  {}", group[0].sentence());
            if let Some(position) = &group[0].position {
                let _ = write!(message, "\n    at {}", wording::position(position));
            }
            if group.len() > 1 {
                let _ =
                    write!(message, "\n    {}", wording::repetitions(&group[1..], wording::LISTED));
            }
            unlisted -= group.len();
        }
        if unlisted > 0 {
            let _ = write!(message, "\n  … and {unlisted} more; `tc.report` gives them all");
        }
        match errors.iter().filter_map(|error| error.obstacle).max().map(Severity::Undecided) {
            Some(severity) => {
                Raise::Host(Box::new(HostError { severity, message, position: None }))
            }
            None => Raise::Throw(message),
        }
    }
}
