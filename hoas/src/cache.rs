//! Keeps the last few types read, so that many small checks cost about as much as one large one.
//!
//! A verdict never depends on what was checked before (§10.2): a kept session is rewound to the
//! very state that reading its type afresh would leave.

use std::cell::RefCell;

use kernel::Term;

use crate::data::Originals;
use crate::session::{Attempt, Expected, Session, Tables};
use crate::types::TypeId;
use crate::vocabulary::{Tag, Vocabulary};
use crate::{Host, Limits, Shape};

const MOST_ENTRIES: usize = 64;
const MOST_BYTES: usize = 128 << 20;
/// A checkpoint throws away what checking the type computed, so a type that takes more fuel than
/// this for each of its nodes gets none.
const FUEL_PER_NODE: u64 = 256;

/// What a session starts from.
#[derive(Clone, Copy)]
pub(crate) struct Request<V> {
    pub(crate) limits: Limits,
    pub(crate) type_: V,
    /// What will be checked.
    pub(crate) value: V,
    pub(crate) purpose: Purpose,
}

/// What a session is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Check,
    /// Checking the value is part of the start, as the term will be called many times.
    Extract,
    /// The type may be a part of one that is kept, whose session then serves for it. The whole
    /// type then counts towards the limits on size and memory.
    Lazy,
}

/// What was read at the start.
#[derive(Clone, Copy)]
pub(crate) struct Start {
    pub(crate) type_: TypeId,
    /// The checked term of the value, if that was asked for and it is more than plain data.
    pub(crate) term: Option<Term>,
}

/// The identities of the type and of any compiled value.
type Key = (usize, usize, Limits);

/// A session as it stood after its start.
struct Checkpoint<V> {
    start: Start,
    /// Whether a part of the type would read the same on its own. Where a knot falls depends on
    /// where the reading began.
    lends_parts: bool,
    size: u64,
    held: usize,
    originals: Originals<V>,
}

struct Entry<H: Host> {
    key: Option<Key>,
    tables: Tables<H::Value>,
    checkpoint: Checkpoint<H::Value>,
    bytes: usize,
    /// Made when the entry is first kept.
    roots: Option<H::Roots>,
}

/// The most recently used entry is last. One that is in use is taken out, so checks can nest.
pub(crate) struct Cache<H: Host>(RefCell<Vec<Box<Entry<H>>>>);

impl<H: Host> Cache<H> {
    pub(crate) fn new() -> Self {
        Cache(RefCell::new(Vec::new()))
    }

    /// Runs `work` in a session that has read the request, or has failed to.
    pub(crate) fn with_session<T>(
        &self,
        host: &H,
        names: &Vocabulary,
        request: Request<H::Value>,
        work: impl FnOnce(&mut Session<'_, H>, Attempt<Start>) -> T,
    ) -> T {
        let key = key_of(host, request);
        let fresh = || Session::new(host, names, request.limits, Tables::new(request.limits));
        let (mut entry, start) = match key.and_then(|key| self.take(key, request.purpose)) {
            Some(kept) => kept,
            None => {
                let mut session = fresh();
                let start = match session.start(request) {
                    Ok(start) if session.deserves_checkpoint(request) => start,
                    start => return work(&mut session, start),
                };
                let (checkpoint, tables) = (session.checkpoint(start), session.into_tables());
                (Box::new(Entry { key, tables, checkpoint, bytes: 0, roots: None }), start)
            }
        };
        let mut session = Session::new(host, names, request.limits, entry.tables);
        session.rewind(&entry.checkpoint);
        if session.must_read_whole(request.value) {
            let mut whole = fresh();
            whole.reader.may_defer = false;
            let start = whole.start(request);
            return work(&mut whole, start);
        }
        let result = work(&mut session, Ok(start));
        // The tables keep their capacity when they are rewound.
        entry.bytes = session.kernel.memory().max(entry.bytes);
        if key.is_some() && entry.bytes <= MOST_BYTES {
            entry.roots.get_or_insert_with(|| {
                let mut values = vec![request.type_];
                values.extend((request.purpose == Purpose::Extract).then_some(request.value));
                values.extend(session.reader.roots());
                values.extend(entry.checkpoint.originals.values());
                host.keep(&values)
            });
            entry.tables = session.into_tables();
            self.put(entry);
        }
        result
    }

    fn take(&self, key: Key, purpose: Purpose) -> Option<(Box<Entry<H>>, Start)> {
        let mut entries = self.0.borrow_mut();
        let (index, start) = entries.iter().enumerate().rev().find_map(|(index, entry)| {
            let start = match entry.key {
                Some(own) if own == key => entry.checkpoint.start,
                Some((_, 0, limits))
                    if purpose == Purpose::Lazy
                        && limits == key.2
                        && entry.checkpoint.lends_parts =>
                {
                    Start { type_: entry.tables.closed_type(key.0)?, term: None }
                }
                _ => return None,
            };
            Some((index, start))
        })?;
        Some((entries.remove(index), start))
    }

    fn put(&self, entry: Box<Entry<H>>) {
        let mut entries = self.0.borrow_mut();
        entries.push(entry);
        let mut bytes = 0;
        let fit = entries.iter().rev().take(MOST_ENTRIES).take_while(|entry| {
            bytes += entry.bytes;
            bytes <= MOST_BYTES
        });
        let excess = entries.len() - fit.count();
        entries.drain(..excess);
    }
}

fn key_of<H: Host>(host: &H, request: Request<H::Value>) -> Option<Key> {
    let identity = |value: H::Value| match host.inspect(value) {
        Ok(Shape::Set(whole) | Shape::List(whole)) if whole.length > 0 => Some(whole.identity),
        _ => None,
    };
    Some((
        identity(request.type_)?,
        if request.purpose == Purpose::Extract { identity(request.value)? } else { 0 },
        request.limits,
    ))
}

impl<V: Copy> Tables<V> {
    /// The type that the node with this identity was read as, if the kernel has checked it to be one.
    fn closed_type(&self, identity: usize) -> Option<TypeId> {
        let type_ = self.reader.settled_type(identity)?;
        self.kernel.terms.is_type(self.types.core(type_)).then_some(type_)
    }
}

impl<H: Host> Session<'_, H> {
    fn start(&mut self, request: Request<H::Value>) -> Attempt<Start> {
        let type_ = self.read_type(request.type_)?;
        if request.purpose != Purpose::Extract || self.must_read_whole(request.value) {
            return Ok(Start { type_, term: None });
        }
        self.guards_each_call = true;
        let term = self.exact_term(Expected::closed(type_), request.value)?;
        self.certify(term, Expected::closed(type_))?;
        Ok(Start { type_, term: (self.walk.terms_met > 0).then_some(term) })
    }

    fn deserves_checkpoint(&self, request: Request<H::Value>) -> bool {
        request.purpose == Purpose::Extract
            || self.must_read_whole(request.value)
            || request.limits.fuel - self.kernel.budget.fuel() <= FUEL_PER_NODE * self.size
    }

    /// A term cannot be checked against a type of which parts were left for later.
    fn must_read_whole(&self, value: H::Value) -> bool {
        self.reader.has_deferred
            && matches!(self.host.inspect(value), Ok(Shape::Set(_)))
            && self
                .tag_of(value)
                .is_ok_and(|tag| tag.is_some_and(|tag| !matches!(tag, Tag::Source)))
    }

    fn checkpoint(&mut self, start: Start) -> Checkpoint<H::Value> {
        self.kernel.checkpoint();
        self.types.checkpoint();
        self.reader.checkpoint();
        Checkpoint {
            start,
            lends_parts: !self.types.has_knots(),
            size: self.size,
            held: self.kernel.budget.held,
            originals: self.walk.originals.clone(),
        }
    }

    fn rewind(&mut self, checkpoint: &Checkpoint<H::Value>) {
        let mut budget = self.full_budget();
        budget.held = checkpoint.held;
        self.kernel.restart(budget);
        self.types.rewind();
        self.reader.rewind();
        self.size = checkpoint.size;
        self.walk.originals.clone_from(&checkpoint.originals);
    }
}
