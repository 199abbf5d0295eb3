//! How the walk makes faults, and passes them outwards.

use host::{Error, Host, HostError, Kind};

use super::graph::{FaultId, Faults, Problem};
use super::message::Writer;
use crate::session::{Expected, Session};
use crate::types::{Type, TypeId};
use crate::{Attempt, Metered, Miss, Step};

const BYTES_PER_FAULT: usize = 128;

impl<H: Host> Session<'_, H> {
    #[inline(never)]
    pub(super) fn fault(&mut self, problem: Problem<H::Value>) -> Miss {
        let text = match &problem {
            Problem::Written(error)
            | Problem::Placed(error)
            | Problem::Instantiation { error, .. } => error.message.len(),
            Problem::Refused { reason: Some(reason), .. } => reason.len(),
            _ => 0,
        };
        self.hold(BYTES_PER_FAULT + 2 * text);
        Miss::Fault(self.walk.faults.add(problem))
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
                limit.path.push(self.values().segment(step));
                Err(Miss::Error(limit))
            }
            Err(miss) => Err(miss),
        }
    }

    #[inline]
    pub(super) fn unless_faulty(&mut self, whole: H::Value, faults: Faults) -> Attempt<()> {
        if faults.is_empty() { Ok(()) } else { Err(self.faulty(whole, faults, 0)) }
    }

    #[cold]
    pub(super) fn faulty(&mut self, whole: H::Value, mut parts: Faults, attributes: usize) -> Miss {
        parts.sort_by_key(|&(step, _)| match step {
            Step::Index(index) => (index, &[][..]),
            Step::Name(name) => (0, self.host.name(name)),
        });
        self.fault(Problem::Parts { whole, parts, attributes })
    }

    pub(super) fn forget_faults(&mut self, kept: usize) {
        self.kernel.budget.held -= (self.walk.faults.count() - kept) * BYTES_PER_FAULT;
        self.walk.faults.truncate(kept);
    }

    /// Whether a miss shows that the value lacks the type, rather than leaving that open.
    pub fn is_refusal(&self, miss: &Miss) -> bool {
        match miss {
            Miss::Fault(fault) => self.walk.faults.is_refusal(*fault),
            Miss::Error(error) => !error.leaves_open(),
            Miss::Host(_) => false,
        }
    }

    /// Makes a mismatch with a part of a type speak of the whole type, and a refusal keep its name.
    pub(crate) fn restated(&mut self, miss: Miss, type_: TypeId) -> Miss {
        match miss {
            Miss::Fault(fault)
                if let Problem::Mismatch { inner, value, .. } =
                    *self.walk.faults.problem(fault) =>
            {
                self.fault(Problem::Mismatch { type_, inner, value })
            }
            Miss::Fault(fault)
                if let Type::Named { .. } = self.types.get(type_)
                    && let Problem::Refused { type_: guarded, name: None, value, reason } =
                        self.walk.faults.problem(fault) =>
            {
                let (name, value, reason) = (Some(type_), *value, reason.clone());
                self.fault(Problem::Refused { type_: *guarded, name, value, reason })
            }
            miss => miss,
        }
    }

    /// The faults of one value, as one.
    pub(super) fn together(&mut self, mut faults: Vec<FaultId>) -> Attempt<()> {
        faults.dedup();
        match faults[..] {
            [] => Ok(()),
            [only] => Err(Miss::Fault(only)),
            _ => Err(self.fault(Problem::All(faults))),
        }
    }

    /// A miss, less any fault of being a derivation that is unavailable.
    pub(super) fn excuse_unavailable(&mut self, miss: Miss) -> Attempt<()> {
        match miss {
            Miss::Fault(fault) if let Some(others) = self.walk.faults.beside_unavailable(fault) => {
                self.together(others)
            }
            miss => Err(miss),
        }
    }

    /// A miss as its first error, for where there is room for one only.
    pub(crate) fn first_error(&mut self, miss: Miss) -> Miss {
        let Miss::Fault(_) = miss else { return miss };
        match self.first_errors(miss, 1) {
            Ok(mut errors) => {
                let first = errors.iter().position(|error| error.kind != Kind::Limit).unwrap_or(0);
                errors[first].path.reverse();
                errors.swap_remove(first).into()
            }
            Err(failure) => Miss::Host(failure),
        }
    }

    /// At most `room` errors of a miss in path order, unless it is the host's.
    pub(crate) fn first_errors(
        &mut self,
        miss: Miss,
        room: u64,
    ) -> Result<Vec<Error>, Box<HostError>> {
        let Miss::Fault(fault) = miss else { return miss.into_error().map(|error| vec![error]) };
        let (values, gauges) = (self.values(), (&mut self.meter, &mut self.kernel));
        Ok(Writer::new(values, &self.types, &self.walk.faults, gauges, room).errors(fault))
    }

    #[inline]
    pub(super) fn restating<T>(
        &mut self,
        expected: Expected,
        work: impl FnOnce(&mut Self) -> Attempt<T>,
    ) -> Attempt<T> {
        work(self).map_err(|miss| self.restated(miss, expected.type_))
    }
}
