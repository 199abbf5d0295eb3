//! The outcome of a check, as data.

use std::collections::hash_map::{Entry, HashMap};

use crate::{HostError, Severity, wording};

/// What kind of fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// The value is not of the type.
    Mismatch,
    /// A required attribute is absent.
    Missing,
    /// A closed record has an attribute that it does not declare.
    Unexpected,
    /// A guard refused a value of the right base type.
    Refinement,
    /// The value itself failed to evaluate.
    Evaluation,
    /// The type is ill formed.
    BadType,
    /// A limit was reached before an answer.
    Limit,
    /// The claim is of a form that cannot be decided.
    Unsupported,
}

impl Kind {
    /// Every kind.
    pub const ALL: [Kind; 8] = {
        use Kind::*;
        [Mismatch, Missing, Unexpected, Refinement, Evaluation, BadType, Limit, Unsupported]
    };

    /// The name that reports use.
    pub fn name(self) -> &'static str {
        match self {
            Kind::Mismatch => "mismatch",
            Kind::Missing => "missing",
            Kind::Unexpected => "unexpected",
            Kind::Refinement => "refinement",
            Kind::Evaluation => "evaluation",
            Kind::BadType => "bad-type",
            Kind::Limit => "limit",
            Kind::Unsupported => "unsupported",
        }
    }
}

/// What kept a value from being judged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    /// Infinite or too deep a recursion, of which the check itself may be a part.
    Recursion,
    /// The host lacks what Nix has, such as a store or the network.
    Host,
}

/// One step from a value to a part of it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Segment {
    /// An element of a list.
    Index(usize),
    /// An attribute, whose name need not be UTF-8.
    Name(Vec<u8>),
}

/// A place in a source file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    /// An absolute path, or a name such as `«string»` for source that is in no file.
    pub file: String,
    /// Counted from 1.
    pub line: u32,
    /// Counted from 1, in bytes.
    pub column: u32,
    /// How many bytes to underline, or 0 if the host does not know.
    pub length: u32,
}

/// One fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// What kind of fault it is.
    pub kind: Kind,
    /// Where it is in the checked value.
    pub path: Vec<Segment>,
    /// One sentence, complete in itself, with control characters escaped.
    pub message: String,
    /// Where it is in the user's source.
    pub position: Option<Position>,
    /// What the message says was expected, for a diagnostic's label.
    pub expected: Option<String>,
    /// What the message says was found, for a diagnostic's label.
    pub found: Option<String>,
    /// The name that the message suggests, quoted as in Nix.
    pub suggestion: Option<String>,
    /// Where evaluation failed, which many errors may have in common.
    pub cause: Option<Position>,
    /// Why this is no verdict on the value, if it is none.
    pub obstacle: Option<Obstacle>,
}

impl Error {
    /// An error at the root of the checked value, with no position.
    pub fn new(kind: Kind, message: impl Into<String>) -> Self {
        Error {
            kind,
            path: Vec::new(),
            message: message.into(),
            position: None,
            expected: None,
            found: None,
            suggestion: None,
            cause: None,
            obstacle: None,
        }
    }

    /// The error of a value that failed to evaluate, unless that ends the check.
    pub fn of_failure(failure: &HostError) -> Option<Self> {
        let text = wording::foreign(failure.message.as_bytes());
        let (kind, message) = match failure.severity {
            Severity::Fatal => return None,
            Severity::Undecided(Obstacle::Host) => {
                (Kind::Unsupported, format!("not checked: {text}"))
            }
            _ => (Kind::Evaluation, format!("evaluation failed: {text}")),
        };
        let obstacle = if let Severity::Undecided(obstacle) = failure.severity {
            Some(obstacle)
        } else {
            None
        };
        let (position, cause) = (failure.position.clone(), failure.position.clone());
        Some(Error { position, cause, obstacle, ..Error::new(kind, message) })
    }

    /// Whether the value may have the type after all.
    pub fn leaves_open(&self) -> bool {
        matches!(self.kind, Kind::Limit | Kind::BadType) || self.obstacle.is_some()
    }

    /// Falls back on the cause for a position, or names it in the message if it is in another file.
    pub fn name_cause(&mut self) {
        match (&self.position, &self.cause) {
            (Some(place), Some(cause)) if place.file != cause.file => {
                self.message += &mention(cause)
            }
            (None, _) => self.position = self.cause.clone(),
            _ => {}
        }
    }

    /// What is equal among the errors that one mistake has caused.
    fn origin(&self) -> (Kind, &str, Option<&Position>) {
        let plain =
            self.cause.as_ref().and_then(|cause| self.message.strip_suffix(&mention(cause)));
        (self.kind, plain.unwrap_or(&self.message), self.cause.as_ref().or(self.position.as_ref()))
    }

    /// The end of the message, if that is its suggestion.
    pub fn hint(&self) -> &str {
        let start = self.suggestion.as_ref().and_then(|_| self.message.rfind("; did you mean "));
        start.map_or("", |start| &self.message[start..])
    }

    /// The error's path and message.
    pub fn sentence(&self) -> String {
        match self.path.is_empty() {
            true => self.message.clone(),
            false => format!("{}: {}", wording::path(&self.path), self.message),
        }
    }

    /// Roughly the memory that the error takes, here and once more as a Nix value.
    pub fn bytes(&self) -> usize {
        let segment = |segment: &Segment| match segment {
            Segment::Index(_) => 64,
            Segment::Name(name) => 64 + 2 * name.len(),
        };
        256 + 2 * self.message.len() + self.path.iter().map(segment).sum::<usize>()
    }
}

fn mention(cause: &Position) -> String {
    format!(" (at {})", wording::position(cause))
}

/// The errors that each mistake has caused, in the order of the first of each.
pub fn by_cause(errors: &[Error]) -> Vec<Vec<&Error>> {
    let (mut groups, mut places) = (Vec::<Vec<&Error>>::new(), HashMap::new());
    for error in errors {
        match places.entry(error.origin()) {
            Entry::Occupied(place) if error.position.is_some() => {
                let place: usize = *place.get();
                groups[place].push(error);
            }
            entry => {
                entry.or_insert(groups.len());
                groups.push(vec![error]);
            }
        }
    }
    groups
}

/// Every fault of one or more claims, in path order. No errors means that all claims hold.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    /// The faults.
    pub errors: Vec<Error>,
    /// How many claims were checked.
    pub claims: usize,
}
