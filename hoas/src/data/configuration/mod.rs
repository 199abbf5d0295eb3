//! The guard of `tc.nixpkgs.configuration`.
//!
//! `lib/configuration.nix` follows the module system, and gives a lazy tree of *findings*. Here each
//! is evaluated apart from the others, and the kernel judges the values that they name.
//!
//! | Finding | Meaning |
//! |---|---|
//! | `[ … ]` | All of these |
//! | `{ path; position; file; within; }` | The errors of `within`, or its failure, belong at this place |
//! | `{ type; value; }` | A claim |
//! | `{ type; value; refusal; }` | A value that the option's own check has refused |
//! | `{ kind; message; nearest ? null; }` | An error |
//! | `{ first; next; }` | `next` is looked at only if `first` has no errors |
//! | `{ aside; }` | Looked at only if nothing else is wrong, as it may follow from any other error |

mod echoes;
mod questions;

use host::{Error, Host, Kind, Position, Segment, Shape, wording};
pub use questions::answer_about_modules;

use super::graph::Problem;
use crate::session::{Expected, Session};
use crate::{Attempt, Metered, Miss};

/// Checks the findings about a configuration.
pub(super) fn check<H: Host>(session: &mut Session<'_, H>, findings: H::Value) -> Attempt<()> {
    let mut inspection = Inspection { session, errors: Vec::new(), asides: Vec::new() };
    match inspection.run(findings) {
        // What was found before a limit is still worth reporting.
        Err(Miss::Error(limit)) => inspection.errors.push(*limit),
        result => result?,
    }
    let mut faults = Vec::new();
    for error in echoes::without(inspection.errors) {
        let miss = session.fault(Problem::Placed(Box::new(error)));
        faults.push(session.fault_of(miss)?);
    }
    session.together(faults)
}

struct Inspection<'s, 'h, H: Host> {
    session: &'s mut Session<'h, H>,
    errors: Vec<Error>,
    /// Each with the finding that gives its place.
    asides: Vec<(H::Value, Option<H::Value>)>,
}

impl<'h, H: Host> Inspection<'_, 'h, H> {
    fn run(&mut self, findings: H::Value) -> Attempt<()> {
        self.visit(findings, None)?;
        while self.errors.is_empty() && !self.asides.is_empty() {
            for (aside, place) in std::mem::take(&mut self.asides) {
                self.visit(aside, place)?;
            }
        }
        Ok(())
    }

    /// Fails only if the whole check must end.
    fn visit(&mut self, finding: H::Value, place: Option<H::Value>) -> Attempt<()> {
        let host = self.session.host;
        match self
            .session
            .count()
            .and_then(|()| crate::with_room(host, || self.open(finding, place)))
        {
            Err(Miss::Error(mut limit)) if limit.kind == Kind::Limit => {
                if limit.position.is_none() && limit.path.is_empty() {
                    self.put(&mut limit, place)?;
                }
                Err(Miss::Error(limit))
            }
            Err(miss) => self
                .session
                .errors_of(miss)?
                .into_iter()
                .try_for_each(|error| self.record(error, place)),
            Ok(()) => Ok(()),
        }
    }

    fn open(&mut self, finding: H::Value, place: Option<H::Value>) -> Attempt<()> {
        let values = self.session.values();
        let shape = values.inspect(finding)?;
        if !matches!(shape, Shape::Set(_)) {
            let parts = values.parts_of(finding, shape);
            return parts.into_iter().try_for_each(|(_, part)| self.visit(part, place));
        }
        let part = |name: &str| questions::field(values, finding, name);
        if let Some(within) = part("within") {
            self.visit(within, Some(finding))
        } else if let Some(aside) = part("aside") {
            self.asides.push((aside, place));
            Ok(())
        } else if let (Some(first), Some(next)) = (part("first"), part("next")) {
            let known = self.errors.len();
            self.visit(first, place)?;
            if self.errors.len() == known { self.visit(next, place) } else { Ok(()) }
        } else if let (Some(type_), Some(value)) = (part("type"), part("value")) {
            self.claim(type_, value, self.text(finding, "refusal")?, place)
        } else {
            Err(self.error(finding)?.into())
        }
    }

    fn claim(
        &mut self,
        node: H::Value,
        value: H::Value,
        refusal: Option<&[u8]>,
        place: Option<H::Value>,
    ) -> Attempt<()> {
        let session = &mut *self.session;
        // The reader knows the nodes by their addresses, which nothing else may then take.
        session.inspect(node)?;
        session.reader.keep(node);
        let type_ = session.read_type(node)?;
        let checked = session.apart(|session| session.check_value(Expected::closed(type_), value));
        let Some(reason) = refusal else { return checked };
        let mut errors = match checked {
            Err(miss) if miss.is_final() => return Err(miss),
            Err(miss) => session.errors_of(miss)?,
            Ok(()) => Vec::new(),
        };
        // The parts of a definition may still have their `mkIf`s, which no type allows for.
        errors.retain(|error| error.path.is_empty());
        if errors.is_empty() {
            let reason = Some(wording::foreign(reason));
            return Err(session.fault(Problem::Refused { type_, name: None, value, reason }));
        }
        errors.into_iter().try_for_each(|error| self.record(error, place))
    }

    fn error(&self, finding: H::Value) -> Attempt<Error> {
        let kind = self.text(finding, "kind")?;
        let kind = [Kind::Mismatch, Kind::Missing, Kind::Unexpected, Kind::Refinement, Kind::Limit]
            .into_iter()
            .find(|known| Some(known.name().as_bytes()) == kind)
            .unwrap_or(Kind::Evaluation);
        let message = self.text(finding, "message")?.unwrap_or_default();
        let mut error = Error::new(kind, wording::foreign(message));
        if let Some(nearest) = self.text(finding, "nearest")? {
            error.message += &format!("; did you mean {}?", wording::name(nearest));
            error.suggestion = Some(wording::attribute(nearest));
        }
        Ok(error)
    }

    fn record(&mut self, mut error: Error, place: Option<H::Value>) -> Attempt<()> {
        self.put(&mut error, place)?;
        self.session.hold(error.bytes());
        self.errors.push(error);
        Ok(())
    }

    /// Gives an error the path of its option, and a position.
    fn put(&self, error: &mut Error, place: Option<H::Value>) -> Attempt<()> {
        let (values, Some(place)) = (self.session.values(), place) else { return Ok(()) };
        let mut path = Vec::new();
        for step in questions::elements(values, questions::field(values, place, "path"))? {
            match values.inspect(step)? {
                Shape::Int(index) => path.push(Segment::Index(index as usize)),
                Shape::String { text, .. } => path.push(Segment::Name(text.into())),
                _ => {}
            }
        }
        error.path.splice(0..0, path);
        // A place inside a value may be in a package, and that of a failure deep in a library.
        let written: Option<Position> = questions::read_position(values, place)?;
        let is_beside = |own: &mut Position| written.as_ref().is_some_and(|it| it.file == own.file);
        let own = error.position.take_if(is_beside).filter(|_| error.cause.is_none());
        error.position = own.or(written);
        if error.position.is_none()
            && error.cause.is_none()
            && let Some(file) = self.text(place, "file")?.filter(|file| file.starts_with(b"/"))
        {
            let end = error.message.len() - error.hint().len();
            error.message.insert_str(end, &format!(" (defined in {})", wording::escape(file)));
        }
        Ok(())
    }

    fn text(&self, finding: H::Value, name: &str) -> Attempt<Option<&'h [u8]>> {
        let values = self.session.values();
        questions::text(values, questions::field(values, finding, name))
    }
}
