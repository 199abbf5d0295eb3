//! The errors of a claim, and the attribute of the file that they are about.

use host::{Error, HostError, Limits, Segment, wording};

use crate::fault::{Fault, Problem, Result, Site};
use crate::files::Files;

pub(crate) struct Findings {
    limits: Limits,
    /// The attribute that is being checked.
    path: Vec<Segment>,
    /// Where its value is written.
    site: Option<Site>,
    errors: Vec<Error>,
}

impl Findings {
    pub(crate) fn new(limits: Limits) -> Self {
        Findings { limits, path: Vec::new(), site: None, errors: Vec::new() }
    }

    pub(super) fn enter(&mut self, attribute: &[u8]) {
        self.path.push(Segment::Name(attribute.to_vec()));
    }

    pub(super) fn leave(&mut self) {
        self.path.pop();
    }

    /// Where the present attribute's value is written.
    pub(super) fn site(&self) -> Option<Site> {
        self.site
    }

    pub(super) fn move_to(&mut self, site: Option<Site>) {
        self.site = site;
    }

    /// Turns problems into errors at the present path, and gives the fault without them.
    pub(super) fn report(&mut self, fault: Fault, files: &Files<'_>) -> Fault {
        match fault {
            Fault::Problems(problems) => {
                for problem in problems.iter() {
                    if self.errors.len() as u64 >= self.limits.errors {
                        return self.report(Fault::limit(self.limits, "errors"), files);
                    }
                    self.errors.push(self.error(problem, files));
                }
                Fault::Problems([].into())
            }
            Fault::Limit(error) if error.path.is_empty() => {
                Fault::Limit(Error { path: self.path.clone(), ..Error::clone(&error) }.into())
            }
            fault => fault,
        }
    }

    /// Every error, given how the whole claim ended.
    pub(super) fn finish(
        mut self,
        verdict: Result<()>,
    ) -> std::result::Result<Vec<Error>, Box<HostError>> {
        match verdict {
            Err(Fault::Host(error)) => return Err(error),
            Err(Fault::Limit(error)) => self.errors.push(Error::clone(&error)),
            Err(Fault::Problems(_) | Fault::Early) => {
                assert!(!self.errors.is_empty(), "a refusal has an error")
            }
            Ok(()) => {}
        }
        Ok(self.errors)
    }

    fn error(&self, problem: &Problem, files: &Files<'_>) -> Error {
        let position = |site: Site| files.source(site).position(site.span);
        let mut error = problem.worded(self.errors.len());
        error.path = self.path.clone();
        error.position = problem.site.or(self.site).map(position);
        if let (Some(call), Some(own)) = (problem.call.map(position), &error.position) {
            let name = call.file.rsplit('/').next().filter(|_| call.file != own.file);
            let file = name.map(|name| format!(" of {}", wording::escape(name.as_bytes())));
            error.message +=
                &format!(" (in the call on line {}{})", call.line, file.unwrap_or_default());
        }
        error
    }
}
