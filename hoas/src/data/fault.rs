//! Faults as a graph that mirrors the data, without paths or messages. A branch of a union can so
//! fail cheaply, and the faults of a shared value serve for every path to it.

use super::Attempt;
use crate::session::{Expected, Miss, Session};
use crate::types::TypeId;
use crate::{Error, Host, Kind, Segment, Symbol};

const BYTES_PER_FAULT: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct FaultId(usize);

/// The way from a value to a part of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    Index(usize),
    Name(Symbol),
}

/// The faulty parts of one value.
pub(super) type Faults = Vec<(Step, FaultId)>;

#[derive(Clone)]
pub(super) enum Problem<V> {
    /// The value is of another kind than `type_`. The check that noticed was of `inner`.
    Mismatch {
        type_: TypeId,
        inner: TypeId,
        value: V,
    },
    /// The same, where no type says what was wanted.
    Other {
        wanted: String,
        value: V,
    },
    UnknownTag {
        of: TypeId,
        value: V,
    },
    /// A guard said no.
    Refused {
        type_: TypeId,
        value: V,
    },
    /// The step that leads here is absent from `set`.
    Missing {
        of: TypeId,
        set: V,
    },
    /// The step that leads here is none that the type declares.
    Unexpected {
        of: TypeId,
        set: V,
    },
    /// An error with its message, and its path from here.
    Written(Box<Error>),
    Parts {
        whole: V,
        parts: Faults,
    },
    /// The fault of `original` without its tag.
    Branch {
        original: V,
        fault: FaultId,
    },
    All(Vec<FaultId>),
}

pub(super) struct Fault<V> {
    pub(super) problem: Problem<V>,
    /// How far into the value the type got: 0 if the value is of the wrong kind.
    progress: u64,
    errors: u64,
}

impl<H: Host> Session<'_, H> {
    #[inline(never)]
    pub(super) fn fault(&mut self, problem: Problem<H::Value>) -> Miss {
        let of = |fault: &FaultId| &self.walk.faults[fault.0];
        let total = |faults: &mut dyn Iterator<Item = &FaultId>| {
            faults.map(of).fold((0, 0_u64), |(progress, errors), fault| {
                (fault.progress.max(progress), errors.saturating_add(fault.errors))
            })
        };
        let (progress, errors) = match &problem {
            Problem::Mismatch { .. }
            | Problem::Missing { .. }
            | Problem::Unexpected { .. }
            | Problem::UnknownTag { .. } => (0, 1),
            Problem::Other { .. } | Problem::Refused { .. } | Problem::Written(_) => (1, 1),
            Problem::Parts { parts, .. } => {
                let (progress, errors) = total(&mut parts.iter().map(|(_, fault)| fault));
                (progress + 2, errors)
            }
            // A tag that matches is the surest sign of the branch that was meant.
            Problem::Branch { fault, .. } => (of(fault).progress + 2, of(fault).errors),
            Problem::All(faults) => total(&mut faults.iter()),
        };
        self.hold(
            BYTES_PER_FAULT
                + if let Problem::Written(error) = &problem { 2 * error.message.len() } else { 0 },
        );
        self.walk.faults.push(Fault { problem, progress, errors });
        Miss::Fault(FaultId(self.walk.faults.len() - 1))
    }

    pub(super) fn problem(&self, fault: FaultId) -> &Problem<H::Value> {
        &self.walk.faults[fault.0].problem
    }

    pub(crate) fn mismatch(&mut self, type_: TypeId, value: H::Value) -> Miss {
        self.fault(Problem::Mismatch { type_, inner: type_, value })
    }

    /// A miss as a fault, unless it ends the check.
    pub(crate) fn fault_of(&mut self, miss: Miss) -> Attempt<FaultId> {
        match miss {
            Miss::Fault(fault) => Ok(fault),
            Miss::Error(mut error) if error.kind != Kind::Limit => {
                error.path.reverse();
                let miss = self.fault(Problem::Written(error));
                self.fault_of(miss)
            }
            miss => Err(miss),
        }
    }

    /// Adds a part's miss to the faults of its container.
    #[cold]
    pub(super) fn note(&mut self, step: Step, miss: Miss, faults: &mut Faults) -> Attempt<()> {
        match self.fault_of(miss) {
            Ok(fault) => {
                faults.push((step, fault));
                Ok(())
            }
            Err(Miss::Error(mut limit)) => {
                limit.path.push(self.segment(step));
                Err(Miss::Error(limit))
            }
            Err(miss) => Err(miss),
        }
    }

    pub(crate) fn segment(&self, step: Step) -> Segment {
        match step {
            Step::Index(index) => Segment::Index(index),
            Step::Name(name) => Segment::Name(self.host.name(name).into()),
        }
    }

    #[inline]
    pub(super) fn unless_faulty(&mut self, whole: H::Value, faults: Faults) -> Attempt<()> {
        if faults.is_empty() { Ok(()) } else { Err(self.faulty(whole, faults)) }
    }

    #[cold]
    pub(super) fn faulty(&mut self, whole: H::Value, mut parts: Faults) -> Miss {
        parts.sort_by_key(|&(step, _)| match step {
            Step::Index(index) => (index, &[][..]),
            Step::Name(name) => (0, self.host.name(name)),
        });
        self.fault(Problem::Parts { whole, parts })
    }

    pub(super) fn forget_faults(&mut self, kept: usize) {
        self.kernel.budget.held -= (self.walk.faults.len() - kept) * BYTES_PER_FAULT;
        self.walk.faults.truncate(kept);
    }

    pub(super) fn is_at_surface(&self, fault: FaultId) -> bool {
        match self.problem(fault) {
            Problem::Written(error) => error.kind == Kind::Evaluation && error.path.is_empty(),
            problem => matches!(problem, Problem::Mismatch { .. }),
        }
    }

    /// The fault of the branch that got further, or else has fewer errors, or else came first.
    pub(super) fn furthest(&self, first: FaultId, second: FaultId) -> FaultId {
        let rank = |fault: FaultId| {
            let Fault { progress, errors, .. } = self.walk.faults[fault.0];
            (progress, std::cmp::Reverse(errors))
        };
        if rank(second) > rank(first) { second } else { first }
    }

    /// Makes a mismatch with a part of a type speak of the whole type.
    pub(super) fn restate(&mut self, fault: FaultId, type_: TypeId) -> Miss {
        match *self.problem(fault) {
            Problem::Mismatch { inner, value, .. } => {
                self.fault(Problem::Mismatch { type_, inner, value })
            }
            _ => Miss::Fault(fault),
        }
    }

    #[inline]
    pub(crate) fn restating<T>(
        &mut self,
        expected: Expected,
        work: impl FnOnce(&mut Self) -> Attempt<T>,
    ) -> Attempt<T> {
        work(self).map_err(|miss| match miss {
            Miss::Fault(fault) => self.restate(fault, expected.type_),
            miss => miss,
        })
    }
}
