//! One check in progress, which joins the parts, and the questions that they all ask the kernel.

use host::{Error, Host, HostError, Limits, Raise, Shape};
use kernel::{Environment, Kernel, Term, Value};

use crate::back::Export;
use crate::data::{Originals, Walk};
use crate::proof::{Explainer, GuardScan};
use crate::read::Reader;
use crate::types::{TypeId, Types};
use crate::{Attempt, Meter, Metered, Miss, Tables, Values, Vocabulary};

/// A type with the values of its variables.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Expected {
    pub(crate) type_: TypeId,
    pub(crate) environment: Environment,
    /// Whether a variable may stand for a type with a guard.
    pub(crate) guards_in_scope: bool,
}

impl Expected {
    pub(crate) fn closed(type_: TypeId) -> Self {
        Expected { type_, environment: Environment::EMPTY, guards_in_scope: false }
    }

    /// A part of this type that is under no further binder.
    pub(crate) fn part(self, type_: TypeId) -> Self {
        Expected { type_, ..self }
    }
}

/// What becomes of a function that a check meets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Functions {
    /// It must be a term, and have the type for all arguments.
    Proved,
    /// It is a term that will be called, so guards run on the result of each call.
    Extracted,
    /// It is wrapped by `tc.lazy`, where that can be done.
    Wrapped,
}

/// One check.
pub struct Session<'h, H: Host> {
    pub(crate) host: &'h H,
    pub(crate) names: &'h Vocabulary,
    pub(crate) meter: Meter<'h, H>,
    pub(crate) kernel: Kernel,
    pub(crate) types: Types,
    pub(crate) reader: Reader<H::Value>,
    pub(crate) walk: Walk<H::Value>,
    pub(crate) originals: Originals<H::Value>,
    pub(crate) guards: GuardScan,
    pub(crate) functions: Functions,
}

impl<'h, H: Host> Metered<'h, H> for Session<'h, H> {
    #[inline(always)]
    fn gauges(&mut self) -> (&mut Meter<'h, H>, &mut Kernel) {
        (&mut self.meter, &mut self.kernel)
    }
}

impl<'h, H: Host> Session<'h, H> {
    /// A check that has read nothing.
    pub fn new(values: Values<'h, H>, limits: Limits) -> Self {
        let mut session = Session::with(values, limits, Tables::new(limits));
        session.kernel.budget = session.meter.budget();
        session
    }

    pub(crate) fn with(values: Values<'h, H>, limits: Limits, tables: Tables<H::Value>) -> Self {
        let (Values { host, names }, (kernel, types, reader)) = (values, tables.into_parts());
        Session {
            host,
            names,
            meter: Meter::new(host, limits, 0),
            kernel,
            types,
            reader,
            walk: Walk::default(),
            originals: Originals::default(),
            guards: GuardScan::default(),
            functions: Functions::Proved,
        }
    }

    /// Its host.
    #[inline]
    pub fn values(&self) -> Values<'h, H> {
        Values { host: self.host, names: self.names }
    }

    /// Every error of a miss in path order, unless it is the host's.
    pub fn errors_of(&mut self, miss: Miss) -> Result<Vec<Error>, Box<HostError>> {
        self.first_errors(miss, self.meter.limits().errors)
    }

    /// A miss as a builtin throws it.
    pub fn throw(&mut self, miss: Miss) -> Raise {
        self.errors_of(miss).map_or_else(Raise::Host, |errors: Vec<Error>| Raise::errors(&errors))
    }

    #[inline]
    pub(crate) fn inspect(&self, value: H::Value) -> Attempt<Shape<'h>> {
        self.values().inspect(value)
    }

    /// Asks something of the kernel.
    #[inline]
    pub(crate) fn ask<T>(
        &mut self,
        question: impl FnOnce(&mut Kernel) -> kernel::Result<T>,
    ) -> Attempt<T> {
        question(&mut self.kernel).map_err(|error| self.refusal(&error))
    }

    #[cold]
    pub(crate) fn refusal(&mut self, error: &kernel::Error) -> Miss {
        crate::exhausted(self.meter.limits(), error.reason).unwrap_or_else(|| {
            Explainer::new(self.values(), &mut self.kernel, &self.types, self.reader.origins())
                .explain(error)
                .into()
        })
    }

    /// A core term that is under `depth` binders, as a Nix value.
    pub(crate) fn export(&mut self, term: Term, depth: u32) -> Attempt<H::Value> {
        Export::write(self.values(), self.gauges(), term, depth)
    }

    /// The kernel's value of a type.
    #[inline]
    pub(crate) fn type_value(&mut self, expected: Expected) -> Attempt<Value> {
        let core = self.types.core(expected.type_);
        self.ask(|kernel| kernel.eval(core, expected.environment))
    }

    /// Has the kernel check a closed term.
    #[inline]
    pub(crate) fn certify(&mut self, term: Term, expected: Expected) -> Attempt<()> {
        let type_ = self.type_value(expected)?;
        self.ask(|kernel| kernel.check(term, type_))
    }

    /// Has the kernel check a closed term, and evaluates it.
    pub(crate) fn certified_value(&mut self, term: Term, expected: Expected) -> Attempt<Value> {
        self.certify(term, expected)?;
        self.ask(|kernel| kernel.eval(term, Environment::EMPTY))
    }

    /// The scope under a binder whose variable is `term`, which has been checked.
    pub(crate) fn bind(&mut self, outer: Expected, term: Term) -> Expected {
        let slot = self.kernel.delay(term, Environment::EMPTY);
        let environment = self.kernel.extend(outer.environment, slot);
        Expected {
            environment,
            guards_in_scope: outer.guards_in_scope || self.mentions_guard(term),
            ..outer
        }
    }
}
