//! Failures. One that is on its way up waits in the evaluator, and only an empty token travels,
//! which keeps every result in registers.

use std::borrow::Cow;
use std::fmt;

use host::Position;

use crate::locations::Location;
use crate::symbols::Symbol;
use crate::value::{Key, Set, Text};
use crate::{Evaluator, Value};

/// How many calls a trace names, and how many steps it has in all.
const TRACED_CALLS: usize = 5;
const TRACED_STEPS: usize = 10;

/// How an evaluation failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// Some source is not Nix, or has an undefined variable.
    Syntax,
    /// By `throw` or `assert`: what `tryEval` catches.
    Thrown,
    /// By any other fault of the program.
    Failed,
    /// A value depends on itself.
    InfiniteRecursion,
    /// The limit on depth was reached.
    TooDeep,
    /// The limit on memory was reached.
    Limit,
    /// Nix might have evaluated it, with its store, the network or an experimental feature.
    NeedsNix,
}

/// A failed evaluation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// How it failed.
    pub kind: ErrorKind,
    /// What went wrong. It may hold the user's own text, control characters included.
    pub message: String,
    /// The innermost place in the user's source.
    pub position: Option<Position>,
    /// The few steps nearest to the failure, innermost first.
    pub trace: Vec<Step>,
}

/// One step on the way to a failure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// What was being done.
    pub message: String,
    /// Where.
    pub position: Option<Position>,
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)?;
        match &self.position {
            Some(Position { file, line, column, .. }) => {
                write!(formatter, " at {file}:{line}:{column}")
            }
            None => Ok(()),
        }
    }
}

impl std::error::Error for Error {}

/// Says that a [`Failure`] is waiting in the evaluator.
#[derive(Debug)]
pub(crate) struct Failed(());

pub(crate) type Outcome<T> = Result<T, Failed>;

#[derive(Clone)]
pub(crate) struct Failure {
    pub(crate) kind: ErrorKind,
    pub(crate) message: String,
    pub(crate) location: Location,
    pub(crate) trace: Vec<(Cow<'static, str>, Location)>,
}

impl Failure {
    pub(crate) fn has_room(&self) -> bool {
        self.trace.len() < TRACED_STEPS
    }
}

/// Bytes as they appear in a message.
pub(crate) fn shown(bytes: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(bytes)
}

impl<'heap> Evaluator<'heap> {
    /// Starts a failure. The innermost expression that it passes through gives it a location.
    #[cold]
    pub(crate) fn raise(&self, kind: ErrorKind, message: impl fmt::Display) -> Failed {
        let message = message.to_string();
        self.resume(Failure { kind, message, location: Location::NONE, trace: Vec::new() })
    }

    #[cold]
    pub(crate) fn fail(&self, message: impl fmt::Display) -> Failed {
        self.raise(ErrorKind::Failed, message)
    }

    pub(crate) fn resume(&self, failure: Failure) -> Failed {
        self.failure.replace(Some(failure));
        Failed(())
    }

    pub(crate) fn catch(&self, _: Failed) -> Failure {
        self.failure.take().expect("a token is only made with its failure")
    }

    /// Gives a failure a location, unless it has one.
    #[cold]
    #[inline(never)]
    pub(crate) fn at(&self, location: Location, failed: Failed) -> Failed {
        if let Some(failure) = self.failure.borrow_mut().as_mut() {
            failure.location = failure.location.or(location);
        }
        failed
    }

    /// Notes that a failure passed through a call.
    #[cold]
    #[inline(never)]
    pub(crate) fn through_call(&self, location: Location, failed: Failed) -> Failed {
        if let Some(failure) = self.failure.borrow_mut().as_mut() {
            failure.location = failure.location.or(location);
            let is_new = ![Location::NONE, failure.location].contains(&location)
                && failure.trace.iter().all(|&(_, earlier)| earlier != location);
            if is_new && failure.trace.len() < TRACED_CALLS {
                failure.trace.push(("in this call".into(), location));
            }
        }
        failed
    }

    /// Notes that a failure came from the value of an attribute.
    #[cold]
    #[inline(never)]
    pub(crate) fn in_attribute(&self, key: Key, failed: Failed) -> Failed {
        let mut failure = self.catch(failed);
        failure.location = failure.location.or(key.location);
        if failure.has_room() {
            let activity =
                format!("while evaluating the attribute '{}'", self.shown_name(key.symbol));
            failure.trace.push((activity.into(), key.location));
        }
        self.resume(failure)
    }

    /// The same, for an attribute that is known by name.
    #[cold]
    pub(crate) fn in_named(
        &self,
        set: &Set<'heap>,
        name: &'heap Text<'heap>,
        failed: Failed,
    ) -> Failed {
        match set.find(self.intern_text(name)) {
            Some(index) => self.in_attribute(set.keys[index], failed),
            None => failed,
        }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn mismatch(&self, expected: &str, found: Value<'heap>) -> Failed {
        let (kind, found) = (found.description(), self.preview(found));
        self.fail(format!("expected {expected} but found {kind}: {found}"))
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn missing(&self, set: &Set<'heap>, symbol: Symbol) -> Failed {
        let suggestion = self.suggest(symbol, set.keys.iter().map(|key| key.symbol));
        self.fail(format!("attribute '{}' missing{suggestion}", self.shown_name(symbol)))
    }

    pub(crate) fn shown_name(&self, symbol: Symbol) -> Cow<'heap, str> {
        shown(self.symbol_text(symbol).bytes)
    }

    /// The end of a message about a name that looks mistyped, or nothing.
    pub(crate) fn suggest(&self, wrong: Symbol, known: impl Iterator<Item = Symbol>) -> String {
        let wrong = self.shown_name(wrong);
        let tolerance = if wrong.len() > 100 { 0 } else { (wrong.len() / 3).min(2) };
        let alike = known.map(|symbol| self.shown_name(symbol));
        let alike =
            alike.filter(|name| tolerance > 0 && name.len().abs_diff(wrong.len()) <= tolerance);
        match alike.map(|name| (strsim::osa_distance(&wrong, &name), name)).min() {
            Some((distance, name)) if distance <= tolerance => format!("; did you mean '{name}'?"),
            _ => String::new(),
        }
    }

    /// A location as a person can look it up.
    pub(crate) fn position_at(&self, location: Location) -> Option<Position> {
        let position = self.locations.borrow().position(location)?;
        Some(Position { file: self.store.file_on_disk(&position.file), ..position })
    }

    pub(crate) fn publish(&self, failure: Failure) -> Error {
        let step = |(message, location): (Cow<'_, str>, _)| Step {
            message: message.into_owned(),
            position: self.position_at(location),
        };
        Error {
            kind: failure.kind,
            message: failure.message,
            position: self.position_at(failure.location),
            trace: failure.trace.into_iter().map(step).collect(),
        }
    }
}
