//! Why a piece of source does not check.

use std::rc::Rc;

use host::{Error, HostError, Kind, Limits, wording};
use syntax::Span;

use crate::types::{Name, Presence, Record};

pub(crate) type Result<T> = std::result::Result<T, Fault>;

/// The most problems that are kept for one function.
pub(crate) const MOST_PROBLEMS: usize = 20;

/// A place in one of the claim's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Site {
    pub(crate) file: usize,
    pub(crate) span: Span,
}

/// Whether a problem of a gradual run is a mistake, and not just something that it cannot see.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Certainty {
    Doubtful,
    Sure,
    /// An attribute is missing, which code may test for.
    UnlessTested(Name),
    /// A value is null, which code may test for.
    Null,
    /// This option is null unless it is set.
    Unset(Name),
    /// It follows from an option's declaration, whoever calls the code.
    Declared,
    /// No option has this name.
    Undeclared(Name),
    /// `lib`, `builtins` or the namespaces of `with` lack this name.
    Library(Name),
}

/// An error whose position may still be to come.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Problem {
    pub(crate) error: Error,
    pub(crate) site: Option<Site>,
    /// The outermost call of a helper that led here.
    pub(crate) call: Option<Site>,
    /// The parts of the value that lead to the fault, innermost first: "`name`", "an element".
    pub(crate) within: Vec<String>,
    /// A name that may be a misspelling of a field. Most problems are never shown, so this waits.
    pub(crate) unknown: Option<(Name, Rc<Record>)>,
    pub(crate) certainty: Certainty,
}

#[derive(Clone, Debug)]
pub(crate) enum Fault {
    /// The source is at fault. Another way of checking it may still succeed.
    Problems(Rc<[Problem]>),
    /// Settling has met a value that is still being worked out, and leaves that part lazy.
    Early,
    /// A limit ends the claim.
    Limit(Rc<Error>),
    /// The host can go no further.
    Host(Box<HostError>),
}

impl Problem {
    pub(crate) fn new(kind: Kind, message: impl Into<String>) -> Self {
        Error::new(kind, message).into()
    }

    pub(crate) fn unsupported<T>(message: impl Into<String>) -> Result<T> {
        Err(Problem::new(Kind::Unsupported, message).into())
    }

    pub(crate) fn mismatch(expected: String, found: String) -> Self {
        let mut problem =
            Problem::new(Kind::Mismatch, format!("expected {expected}, found {found}"));
        (problem.error.expected, problem.error.found) = (Some(expected), Some(found));
        problem
    }

    pub(crate) fn with(self, certainty: Certainty) -> Self {
        Problem { certainty, ..self }
    }

    /// The error with all its words. After many `earlier` ones there is no time for a suggestion.
    pub(crate) fn worded(&self, earlier: usize) -> Error {
        let mut error = match &self.unknown {
            Some((name, record)) if earlier * record.fields.len() <= wording::MOST_COMPARISONS => {
                let present =
                    record.fields.iter().filter(|field| field.presence != Presence::Absent);
                self.clone().suggesting(name, present.map(|field| &*field.name)).error
            }
            _ => self.error.clone(),
        };
        if !self.within.is_empty() {
            error.message = format!("in {}: {}", self.within.join(" of "), error.message);
        }
        error
    }

    /// Adds the candidate that `name` looks like a misspelling of.
    pub(crate) fn suggesting<'a>(
        mut self,
        name: &[u8],
        candidates: impl IntoIterator<Item = &'a [u8]>,
    ) -> Self {
        if let Some(nearest) = wording::nearest(name, candidates) {
            self.error.message += &format!("; did you mean {}?", wording::name(nearest));
            self.error.suggestion = Some(wording::attribute(nearest));
        }
        self
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        let certainty = Certainty::Doubtful;
        Problem { error, site: None, call: None, within: Vec::new(), unknown: None, certainty }
    }
}

impl From<Problem> for Fault {
    fn from(problem: Problem) -> Self {
        Fault::Problems([problem].into())
    }
}

impl Fault {
    pub(crate) fn limit(limits: Limits, name: &str) -> Fault {
        Fault::Limit(limits.reached(name).into())
    }

    /// The fault of a gradual run that cannot tell, and has nothing to say.
    pub(crate) fn doubtful() -> Fault {
        Fault::Problems([].into())
    }

    pub(crate) fn is_doubtful(&self) -> bool {
        self.problems().iter().all(|problem| problem.certainty == Certainty::Doubtful)
    }

    pub(crate) fn problems(&self) -> &[Problem] {
        if let Fault::Problems(problems) = self { problems } else { &[] }
    }

    /// Whether the source may be right, and only could not be decided.
    pub(crate) fn is_undecided(&self) -> bool {
        self.problems().iter().all(|problem| problem.error.kind == Kind::Unsupported)
    }

    pub(crate) fn amend(self, change: impl FnMut(&mut Problem)) -> Fault {
        let Fault::Problems(problems) = self else { return self };
        let mut problems = problems.to_vec();
        problems.iter_mut().for_each(change);
        Fault::Problems(problems.into())
    }

    /// Places the problems that have no place yet.
    pub(crate) fn at(self, site: Site) -> Fault {
        if self.problems().iter().all(|problem| problem.site.is_some()) {
            return self;
        }
        self.amend(|problem| problem.site = problem.site.or(Some(site)))
    }

    /// Says which part of a value the problems without a place are in.
    pub(crate) fn within(self, part: &str) -> Fault {
        self.amend(|problem| {
            if problem.site.is_none() && problem.within.len() < 4 {
                problem.within.push(part.into());
            }
        })
    }
}

/// Sets the source's faults apart, which can be recovered from, and passes the others on.
pub(crate) fn recover<T>(result: Result<T>) -> Result<Result<T>> {
    match result {
        Err(fault @ (Fault::Early | Fault::Limit(_) | Fault::Host(_))) => Err(fault),
        result => Ok(result),
    }
}

/// Gathers the problems of parts that are checked one after another.
#[derive(Default)]
pub(crate) struct Gathered(Option<Vec<Problem>>);

impl Gathered {
    pub(crate) fn keep<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        let result = recover(result)?;
        if let Err(fault) = &result {
            let kept = self.0.get_or_insert_default();
            for problem in fault.problems() {
                let same = |other: &Problem| {
                    (other.site, &other.error, &other.within)
                        == (problem.site, &problem.error, &problem.within)
                };
                if kept.len() < MOST_PROBLEMS && !kept.iter().any(same) {
                    kept.push(problem.clone());
                }
            }
        }
        Ok(result.ok())
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.0.map_or(Ok(()), |problems| Err(Fault::Problems(problems.into())))
    }
}
