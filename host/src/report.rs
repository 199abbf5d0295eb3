//! The outcome of a check, as data.

use crate::wording;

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

/// One step from a value to a part of it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Segment {
    /// An element of a list.
    Index(usize),
    /// An attribute, whose name need not be UTF-8.
    Name(Vec<u8>),
}

/// A place in a source file.
#[derive(Clone, Debug, PartialEq, Eq)]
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
        }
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

/// Every fault of one or more claims, in path order. No errors means that all claims hold.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    /// The faults.
    pub errors: Vec<Error>,
    /// How many claims were checked.
    pub claims: usize,
}
