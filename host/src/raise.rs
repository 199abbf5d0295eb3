//! How a builtin fails, and the message of a throw.

use std::fmt::Write;

use crate::{Error, Excerpt, HostError, Severity, Source, by_cause, wording};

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
        Raise::listing(heading, errors, None)
    }

    /// A throw for `count` errors that no report has, and of which these are the first.
    pub fn first_of(count: usize, first: &[Error], source: Option<&Source>) -> Raise {
        let first = &first[..first.len().min(Raise::LISTED)];
        let mut heading = wording::count(count, "error");
        if count > first.len() {
            let _ = write!(heading, ", of which the first {} are", first.len());
        }
        Raise::listing(&heading, first, source)
    }

    /// If all positions are in one `source`, each is followed by its line, underlined.
    fn listing(heading: &str, errors: &[Error], source: Option<&Source>) -> Raise {
        let (mut message, mut unlisted) = (format!("typecheck: {heading}"), errors.len());
        for group in by_cause(errors).iter().take(Raise::LISTED) {
            let _ = write!(message, "\n  {}", group[0].sentence());
            if let Some(position) = &group[0].position {
                let _ = write!(message, "\n    at {}", wording::position(position));
                if let Some((source, offset)) =
                    source.and_then(|it| Some((it, it.offset(position)?)))
                {
                    let Excerpt { text, underline } =
                        Excerpt::new(source.text(), offset, position.length as usize);
                    let margin = " ".repeat(text[..underline.start].chars().count());
                    let marks = "^".repeat(text[underline].chars().count().max(1));
                    let _ = write!(message, "\n    | {text}\n    | {margin}{marks}");
                }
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
