//! Keeping what a check has read, for a later check of the same type to start from.
//!
//! A verdict never depends on what was checked before (§10.2): a session that is resumed is in the
//! very state that reading its type afresh would leave.

use host::{Host, Limits, Shape};
use kernel::Kernel;

use crate::data::Originals;
use crate::read::Reader;
use crate::types::{TypeId, Types};
use crate::{Meter, Session, Tag, Values};

/// What a check has read.
pub struct Tables<V> {
    kernel: Kernel,
    types: Types,
    reader: Reader<V>,
}

impl<V: Copy> Tables<V> {
    pub(crate) fn new(limits: Limits) -> Self {
        let mut kernel = Kernel::new(crate::kernel_limits(limits));
        let types = Types::new(&mut kernel.terms);
        kernel.terms.pin();
        Tables { kernel, types, reader: Reader::default() }
    }

    pub(crate) fn into_parts(self) -> (Kernel, Types, Reader<V>) {
        (self.kernel, self.types, self.reader)
    }

    /// The type that the node with this identity was read as, if the kernel has checked it to be one.
    pub fn closed_type(&self, identity: usize) -> Option<TypeId> {
        let type_ = self.reader.settled_type(identity)?;
        self.kernel.terms.is_type(self.types.core(type_)).then_some(type_)
    }

    /// Roughly how many bytes they take.
    pub fn memory(&self) -> usize {
        self.kernel.memory()
    }

    /// The values that must live for as long as the checkpoint is to be used.
    pub fn roots(&self, checkpoint: &Checkpoint<V>) -> impl Iterator<Item = V> {
        self.reader.origins().roots().iter().copied().chain(checkpoint.originals.values())
    }
}

/// What [`Tables`] lack of a session as it once stood.
pub struct Checkpoint<V> {
    has_knots: bool,
    size: u64,
    held: usize,
    originals: Originals<V>,
}

impl<V> Checkpoint<V> {
    /// Whether a part of the type would read the same on its own. Where a knot falls depends on
    /// where the reading began.
    pub fn lends_parts(&self) -> bool {
        !self.has_knots
    }
}

impl<'h, H: Host> Session<'h, H> {
    /// Makes the present state the one to resume from. It is called once.
    pub fn checkpoint(&mut self) -> Checkpoint<H::Value> {
        self.kernel.checkpoint();
        self.types.checkpoint();
        self.reader.checkpoint();
        Checkpoint {
            has_knots: self.types.has_knots(),
            size: self.meter.size(),
            held: self.kernel.budget.held,
            originals: self.originals.clone(),
        }
    }

    /// Ends the check.
    pub fn into_tables(self) -> Tables<H::Value> {
        Tables { kernel: self.kernel, types: self.types, reader: self.reader }
    }

    /// A check that starts at a checkpoint, with all that was added since undone.
    pub fn resume(
        values: Values<'h, H>,
        limits: Limits,
        tables: Tables<H::Value>,
        checkpoint: &Checkpoint<H::Value>,
    ) -> Self {
        let mut session = Session::with(values, limits, tables);
        session.meter = Meter::new(values.host, limits, checkpoint.size);
        let mut budget = session.meter.budget();
        budget.held = checkpoint.held;
        session.kernel.restart(budget);
        session.types.rewind();
        session.reader.rewind();
        session.originals.clone_from(&checkpoint.originals);
        session
    }

    /// Whether reading has taken more than `fuel` for each node.
    pub fn has_spent_more_than(&self, fuel: u64) -> bool {
        self.meter.limits().fuel - self.kernel.budget.fuel() > fuel * self.meter.size()
    }

    /// A check that leaves no part of a type for later.
    pub fn reading_whole(values: Values<'h, H>, limits: Limits) -> Self {
        let mut session = Session::new(values, limits);
        session.reader.forbid_deferring();
        session
    }

    /// A term cannot be checked against a type of which parts were left for later.
    pub fn must_read_whole(&self, value: H::Value) -> bool {
        self.reader.has_deferred()
            && matches!(self.host.inspect(value), Ok(Shape::Set(_)))
            && matches!(self.values().tag_of(value), Ok(Some(tag)) if !matches!(tag, Tag::Source))
    }
}
