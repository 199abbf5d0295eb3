//! Faults as a graph that mirrors the data, without paths or messages. A branch of a union can so
//! fail cheaply, and the faults of a shared value serve for every path to it.

use std::cmp::Reverse;

use host::{Error, Kind};
use rustc_hash::FxHashSet;

use crate::Step;
use crate::types::TypeId;

/// A fault in data, which only the session that found it can write out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FaultId(usize);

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
    /// A guard said no. `name` is the nearest named type around it.
    Refused {
        type_: TypeId,
        name: Option<TypeId>,
        value: V,
        reason: Option<String>,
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
    /// The same, whose path is not through the value, so that it has found its own place.
    Placed(Box<Error>),
    /// `attributes` is how many of the declared ones a record has.
    Parts {
        whole: V,
        parts: Faults,
        attributes: usize,
    },
    /// The fault of `original` without its tag.
    Branch {
        original: V,
        fault: FaultId,
    },
    All(Vec<FaultId>),
    /// The fault of one branch of a union, where others came as near.
    Tie {
        branch: TypeId,
        fault: FaultId,
        others: Vec<TypeId>,
    },
    /// The fault of the name that leads here, and not of its value.
    Name(FaultId),
    /// A derivation's `drvPath` failed. If by `throw` or `assert`, it is unavailable.
    Instantiation {
        error: Box<Error>,
        is_unavailable: bool,
    },
}

struct Fault<V> {
    problem: Problem<V>,
    measure: Measure,
}

/// How near a value came to having a type. Of a union's branches, the greatest is reported.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Measure {
    /// A mistake in the type must not hide behind a mistake in the value.
    bad_type: bool,
    /// Nor must a branch that might have held, had the host been able to tell.
    undecided: bool,
    /// How deep the type got: 0 if the value is of the wrong kind.
    progress: u64,
    /// How many of a record's attributes the value has.
    attributes: usize,
    errors: Reverse<u64>,
}

impl Measure {
    fn and(self, other: Measure) -> Measure {
        Measure {
            bad_type: self.bad_type || other.bad_type,
            undecided: self.undecided || other.undecided,
            progress: self.progress.max(other.progress),
            attributes: self.attributes.max(other.attributes),
            errors: Reverse(self.errors.0.saturating_add(other.errors.0)),
        }
    }

    fn deeper(self) -> Measure {
        Measure { progress: self.progress + 2, ..self }
    }
}

/// Every fault so far.
pub(super) struct FaultGraph<V> {
    faults: Vec<Fault<V>>,
}

impl<V> Default for FaultGraph<V> {
    fn default() -> Self {
        FaultGraph { faults: Vec::new() }
    }
}

impl<V> FaultGraph<V> {
    pub(super) fn add(&mut self, problem: Problem<V>) -> FaultId {
        let of = |fault: &FaultId| self.faults[fault.0].measure;
        let one = Measure { errors: Reverse(1), ..Measure::default() };
        let measure = match &problem {
            Problem::Mismatch { .. }
            | Problem::Missing { .. }
            | Problem::Unexpected { .. }
            | Problem::UnknownTag { .. } => one,
            Problem::Other { .. } | Problem::Refused { .. } => Measure { progress: 1, ..one },
            Problem::Tie { fault, .. } | Problem::Name(fault) => of(fault),
            Problem::Written(error)
            | Problem::Placed(error)
            | Problem::Instantiation { error, .. } => Measure {
                undecided: error.obstacle.is_some(),
                bad_type: error.kind == Kind::BadType,
                progress: 1,
                ..one
            },
            Problem::Parts { parts, attributes, .. } => {
                let inner =
                    parts.iter().map(|(_, fault)| of(fault)).fold(Measure::default(), Measure::and);
                Measure { attributes: *attributes, ..inner.deeper() }
            }
            // A tag that matches is the surest sign of the branch that was meant.
            Problem::Branch { fault, .. } => of(fault).deeper(),
            Problem::All(faults) => faults.iter().map(of).fold(Measure::default(), Measure::and),
        };
        self.faults.push(Fault { problem, measure });
        FaultId(self.faults.len() - 1)
    }

    pub(super) fn problem(&self, fault: FaultId) -> &Problem<V> {
        &self.faults[fault.0].problem
    }

    pub(super) fn count(&self) -> usize {
        self.faults.len()
    }

    /// Forgets all but the first `count`.
    pub(super) fn truncate(&mut self, count: usize) {
        self.faults.truncate(count);
    }

    /// Whether it shows that the value lacks the type, and has nothing in it that leaves this open.
    pub(super) fn is_refusal(&self, fault: FaultId) -> bool {
        let Measure { bad_type, undecided, .. } = self.faults[fault.0].measure;
        !bad_type && !undecided
    }

    pub(super) fn is_at_surface(&self, fault: FaultId) -> bool {
        match self.problem(fault) {
            Problem::Written(error) => error.kind == Kind::Evaluation && error.path.is_empty(),
            problem => matches!(problem, Problem::Mismatch { .. }),
        }
    }

    /// Keeps the branches whose faults came nearest to the type.
    pub(super) fn keep_furthest(&self, failures: &mut Vec<(TypeId, FaultId)>) {
        let measure = |&(_, fault): &(TypeId, FaultId)| self.faults[fault.0].measure;
        let best = failures.iter().map(measure).max();
        failures.retain(|failure| Some(measure(failure)) == best);
    }

    /// The faults of a value itself, but for its being unavailable, if it is.
    pub(super) fn beside_unavailable(&self, fault: FaultId) -> Option<Vec<FaultId>> {
        let (mut pending, mut others, mut met) = (vec![fault], Vec::new(), FxHashSet::default());
        let mut is_unavailable = false;
        while let Some(fault) = pending.pop() {
            match self.problem(fault) {
                _ if !met.insert(fault.0) => {}
                Problem::All(faults) => pending.extend(faults.iter().rev()),
                Problem::Instantiation { is_unavailable: true, .. } => is_unavailable = true,
                _ => others.push(fault),
            }
        }
        is_unavailable.then_some(others)
    }
}
