//! One check in progress: its kernel, what it has read, and how it fails.

use kernel::{Budget, Environment, Kernel, Reason, Term, Value};
use rustc_hash::FxHashMap;

use crate::data::{FaultId, Walk};
use crate::proof::Guards;
use crate::read::Reader;
use crate::types::{TypeId, Types};
use crate::vocabulary::Vocabulary;
use crate::{Error, Host, HostError, Kind, Limits, Severity, Shape, wording};

/// Nix evaluates on our stack and may need this much of it.
const RED_ZONE: usize = 4 << 20;
const STACK_SEGMENT: usize = 64 << 20;
/// An estimate of the stack that one level of recursion takes.
const BYTES_PER_LEVEL: usize = 1024;

pub(crate) type Attempt<T> = Result<T, Miss>;

/// Why an attempt gave nothing.
pub(crate) enum Miss {
    /// Faults in data, whose messages are written only if they reach a report.
    Fault(FaultId),
    /// One error, whose path is reversed while it is passed outwards. A limit ends the check.
    Error(Box<Error>),
    /// A failure of the host that ends the check.
    Host(Box<HostError>),
}

impl From<Error> for Miss {
    #[cold]
    fn from(error: Error) -> Self {
        Miss::Error(Box::new(error))
    }
}

impl From<Box<HostError>> for Miss {
    #[cold]
    fn from(error: Box<HostError>) -> Self {
        if error.severity == Severity::Fatal {
            return Miss::Host(error);
        }
        let cause = error.message.split_whitespace().collect::<Vec<&str>>().join(" ");
        let message = format!(
            "evaluation failed: {}",
            wording::shorten(wording::escape(cause.as_bytes()), 1000)
        );
        Error { position: error.position, ..Error::new(Kind::Evaluation, message) }.into()
    }
}

impl Miss {
    /// Whether the check cannot go on to other values.
    pub(crate) fn is_final(&self) -> bool {
        match self {
            Miss::Fault(_) => false,
            Miss::Error(error) => error.kind == Kind::Limit,
            Miss::Host(_) => true,
        }
    }
}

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

/// What a check has read, which a later check of the same type can start from.
pub(crate) struct Tables<V> {
    pub(crate) kernel: Kernel,
    pub(crate) types: Types,
    pub(crate) reader: Reader<V>,
}

impl<V: Copy> Tables<V> {
    pub(crate) fn new(limits: Limits) -> Self {
        let mut kernel = Kernel::new(limits.kernel());
        let types = Types::new(&mut kernel.terms);
        kernel.terms.pin();
        Tables { kernel, types, reader: Reader::new() }
    }
}

pub(crate) struct Session<'h, H: Host> {
    pub(crate) host: &'h H,
    pub(crate) names: &'h Vocabulary,
    pub(crate) limits: Limits,
    pub(crate) kernel: Kernel,
    pub(crate) types: Types,
    pub(crate) reader: Reader<H::Value>,
    pub(crate) walk: Walk<H::Value>,
    pub(crate) guards: FxHashMap<Term, Guards>,
    /// Whether functions are being extracted, so that guards run on the result of each call.
    pub(crate) guards_each_call: bool,
    /// How many values and nodes have been read.
    pub(crate) size: u64,
    depth: u64,
    levels: u32,
}

/// Runs `work` with room on the stack for Nix to evaluate in.
#[inline(never)]
pub(crate) fn with_room<H: Host, T>(host: &H, work: impl FnOnce() -> T) -> T {
    if stacker::remaining_stack().is_some_and(|room| room >= RED_ZONE) {
        return work();
    }
    host.off_stack(|| stacker::grow(STACK_SEGMENT, work))
}

impl<'h, H: Host> Session<'h, H> {
    pub(crate) fn new(
        host: &'h H,
        names: &'h Vocabulary,
        limits: Limits,
        tables: Tables<H::Value>,
    ) -> Self {
        let Tables { mut kernel, types, reader } = tables;
        kernel.budget.interrupted = host.interrupt_probe();
        Session {
            host,
            names,
            limits,
            kernel,
            types,
            reader,
            walk: Walk::default(),
            guards: FxHashMap::default(),
            guards_each_call: false,
            size: 0,
            depth: 0,
            levels: 0,
        }
    }

    pub(crate) fn full_budget(&self) -> Budget {
        let mut budget = Budget::new(self.limits.kernel());
        budget.interrupted = self.kernel.budget.interrupted;
        budget
    }

    pub(crate) fn into_tables(self) -> Tables<H::Value> {
        Tables { kernel: self.kernel, types: self.types, reader: self.reader }
    }

    #[inline]
    pub(crate) fn inspect(&self, value: H::Value) -> Attempt<Shape<'h>> {
        Ok(self.host.inspect(value)?)
    }

    /// Counts one more value or node of the input.
    #[inline(always)]
    pub(crate) fn count(&mut self) -> Attempt<()> {
        self.size += 1;
        if self.size > self.limits.size {
            return Err(self.limits.reached("size").into());
        }
        self.kernel.step().map_err(|error| self.refusal(&error))
    }

    /// Counts memory that the check holds outside the kernel.
    #[inline]
    pub(crate) fn hold(&mut self, bytes: usize) {
        self.kernel.budget.held += bytes;
    }

    /// Recurses, on a new stack if this one is nearly full. The memory limit bounds the depth.
    #[inline(always)]
    pub(crate) fn nest<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.levels += 1;
        self.kernel.budget.held += BYTES_PER_LEVEL;
        let result = if self.levels.is_multiple_of(32) {
            with_room(self.host, || work(self))
        } else {
            work(self)
        };
        self.kernel.budget.held -= BYTES_PER_LEVEL;
        self.levels -= 1;
        result
    }

    /// Goes one level into the input.
    #[inline(always)]
    pub(crate) fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Attempt<T>) -> Attempt<T> {
        if self.depth >= self.limits.depth {
            return Err(self.limits.reached("depth").into());
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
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
        match error.reason {
            Reason::Fuel => self.limits.reached("fuel").into(),
            Reason::Memory => self.limits.reached("memory").into(),
            Reason::Interrupted => {
                let message = "interrupted by the user".into();
                Miss::Host(Box::new(HostError {
                    severity: Severity::Fatal,
                    message,
                    position: None,
                }))
            }
            _ => self.explain(error).into(),
        }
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
