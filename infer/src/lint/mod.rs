//! Mistakes in a file about which nothing is claimed.
//!
//! The ordinary rules run gradually over every expression. This folder adds what only `lint` knows.
//!
//! | Module | Job |
//! |---|---|
//! | `coverage` | Reaching every branch, binding and lambda |
//! | `shapes` | What modules, packages, overlays and flakes are given |
//! | `library`, `signatures`, `comments` | nixpkgs' `lib`, and the types in doc comments |
//! | `options`, `option_types` | From `mkOption`s to the type of `config` |
//! | `names` | Whether an unknown name is a mistake, or is defined elsewhere |
//! | `slips` | Mistakes that raise no error where they are written |
//! | `judgement`, `guards`, `layout` | Which faults are sure, given what is written around them |
//! | `probe` | The type at one place, and what may be written there, for an editor |

mod comments;
mod coverage;
mod guards;
mod judgement;
mod layout;
mod library;
mod names;
mod option_types;
mod options;
mod probe;
mod shapes;
mod signatures;
mod slips;

use std::collections::BTreeSet;
use std::rc::Rc;

use host::{Error, Kind, Limits};
use kernel::{Budget, Kernel};
pub use probe::{Choices, Typed};
use rustc_hash::FxHashMap;

use crate::ReadSource;
use crate::elaborator::Elaborator;
use crate::fault::{Fault, Result};
use crate::scope::{Code, Content};
use crate::terms::Terms;
use crate::types::Name;

/// The place of the linted file among those that are read.
const OWN_FILE: usize = 0;

/// Tells whether some other file of the project has all of these words.
pub type SearchProject<'a> = &'a dyn Fn(&[&[u8]]) -> bool;

/// Lints one file after another.
pub struct Linter {
    /// It counts fuel and memory, and is shown no term.
    kernel: Kernel,
    limits: Limits,
    interrupted: fn() -> bool,
}

/// What was found in one file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Linted {
    /// Its sure mistakes, in the order of the source.
    pub findings: Vec<Error>,
    /// How many expressions were looked at.
    pub expressions: usize,
    /// How many of those had a known type.
    pub typed: usize,
    /// The limit that it reached, if it was too costly. It then has no findings.
    pub skipped: Option<Error>,
}

/// What only `lint` keeps of a run.
#[derive(Default)]
pub(crate) struct Lint {
    coverage: coverage::Coverage,
    library: library::Library,
    comments: comments::Comments,
    /// The names of the outermost sets of options that the file seems to declare in full.
    owners: BTreeSet<Name>,
    layouts: FxHashMap<usize, Rc<layout::Layout>>,
    watch: probe::Watch,
}

impl Linter {
    /// The limits are for each file.
    pub fn new(limits: Limits) -> Self {
        Linter { kernel: Kernel::new(hoas::kernel_limits(limits)), limits, interrupted: || false }
    }

    /// Has it give up on a file, as at a limit, once this function says so.
    pub fn with_interrupt(self, interrupted: fn() -> bool) -> Self {
        Linter { interrupted, ..self }
    }

    /// The type of what is at an offset, if it is known.
    pub fn type_at(
        &mut self,
        path: &[u8],
        text: &[u8],
        read: ReadSource<'_>,
        offset: u32,
    ) -> Option<Typed> {
        let mut elaborator = self.elaborator(read);
        let root = elaborator.add_own_file(path, text).ok()??;
        elaborator.type_at(root, offset).ok()?
    }

    /// What could replace the name or string at an offset.
    pub fn choices_at(
        &mut self,
        path: &[u8],
        text: &[u8],
        read: ReadSource<'_>,
        offset: u32,
    ) -> Option<Choices> {
        let mut elaborator = self.elaborator(read);
        let root = elaborator.add_own_file(path, text).ok()??;
        elaborator.choices_at(root, offset).ok()
    }

    fn elaborator<'a>(&'a mut self, read: ReadSource<'a>) -> Elaborator<'a> {
        self.kernel.budget = Budget::new(hoas::kernel_limits(self.limits));
        self.kernel.budget.interrupted = self.interrupted;
        let mut elaborator = Elaborator::new(&mut self.kernel, read, self.limits);
        elaborator.terms = Terms::discarded();
        elaborator
    }

    /// Lints `text` as the file at the absolute `path`. `read` gives the files that it imports.
    pub fn lint(&mut self, path: &[u8], text: &[u8], read: ReadSource<'_>) -> Linted {
        self.lint_in_project(path, text, read, &|_| false)
    }

    /// The same, but silent about an option that another file of the project seems to declare.
    pub fn lint_in_project(
        &mut self,
        path: &[u8],
        text: &[u8],
        read: ReadSource<'_>,
        search: SearchProject<'_>,
    ) -> Linted {
        let mut elaborator = self.elaborator(read);
        let skipped = match elaborator.lint_file(path, text, search) {
            Ok(linted) => return linted,
            Err(Fault::Limit(limit)) => Error::clone(&limit),
            Err(Fault::Host(failure)) => Error::new(Kind::Limit, failure.message),
            // The file does not parse.
            Err(fault) => {
                let errors = fault.problems().iter().map(|problem| elaborator.finding(problem, 0));
                let (limits, findings): (Vec<_>, _) =
                    errors.partition(|error| error.kind == Kind::Limit);
                let skipped = limits.into_iter().next();
                return Linted { findings, skipped, ..Linted::default() };
            }
        };
        Linted { skipped: Some(skipped), ..Linted::default() }
    }
}

impl Elaborator<'_> {
    fn add_own_file(&mut self, path: &[u8], text: &[u8]) -> Result<Option<Code>> {
        let file =
            self.files.add(path.to_vec(), text.to_vec(), &mut self.scopes, &mut self.budget)?;
        Ok(if let Content::Code(root) = self.scopes[file].content { Some(root) } else { None })
    }

    fn lint_file(&mut self, path: &[u8], text: &[u8], search: SearchProject<'_>) -> Result<Linted> {
        let Some(root) = self.add_own_file(path, text)? else { return Ok(Linted::default()) };
        self.cover_file(root)?;
        if path.ends_with(b"/flake.nix") {
            self.check_flake(root);
        }
        let (findings, coverage::Coverage { expressions, typed, .. }) =
            (self.sure_findings(root, search)?, &self.lint.coverage);
        Ok(Linted { findings, expressions: *expressions, typed: *typed, skipped: None })
    }
}
