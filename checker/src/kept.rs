//! Keeps the last few types read, so that many small checks cost about as much as one large one.

use std::cell::RefCell;

use hoas::types::TypeId;
use hoas::{Attempt, Checkpoint, Session, Tables, Values};
use host::{Host, Limits, Shape};
use kernel::Term;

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

struct Entry<H: Host> {
    key: Option<Key>,
    start: Start,
    tables: Tables<H::Value>,
    checkpoint: Checkpoint<H::Value>,
    bytes: usize,
    /// Made when the entry is first kept.
    roots: Option<H::Roots>,
}

/// The most recently used entry is last. One that is in use is taken out, so checks can nest.
pub(crate) struct Kept<H: Host>(RefCell<Vec<Box<Entry<H>>>>);

impl<H: Host> Kept<H> {
    pub(crate) fn new() -> Self {
        Kept(RefCell::new(Vec::new()))
    }

    /// Runs `work` in a session that has read the request, or has failed to.
    pub(crate) fn with_session<T>(
        &self,
        values: Values<'_, H>,
        request: Request<H::Value>,
        work: impl FnOnce(&mut Session<'_, H>, Attempt<Start>) -> T,
    ) -> T {
        let (key, limits) = (key_of(values.host, request), request.limits);
        let (mut entry, start) = match key.and_then(|key| self.take(key, request.purpose)) {
            Some(kept) => kept,
            None => {
                let mut session = Session::new(values, limits);
                let start = match start(&mut session, request) {
                    Ok(start) if deserves_checkpoint(&session, request) => start,
                    start => return work(&mut session, start),
                };
                let (checkpoint, tables) = (session.checkpoint(), session.into_tables());
                (Box::new(Entry { key, start, tables, checkpoint, bytes: 0, roots: None }), start)
            }
        };
        let mut session = Session::resume(values, limits, entry.tables, &entry.checkpoint);
        if session.must_read_whole(request.value) {
            let mut whole = Session::reading_whole(values, limits);
            let start = self::start(&mut whole, request);
            return work(&mut whole, start);
        }
        let result = work(&mut session, Ok(start));
        entry.tables = session.into_tables();
        // The tables keep their capacity when they are rewound.
        entry.bytes = entry.tables.memory().max(entry.bytes);
        if key.is_some() && entry.bytes <= MOST_BYTES {
            entry.roots.get_or_insert_with(|| {
                let mut roots = vec![request.type_];
                roots.extend((request.purpose == Purpose::Extract).then_some(request.value));
                roots.extend(entry.tables.roots(&entry.checkpoint));
                values.host.keep(&roots)
            });
            self.put(entry);
        }
        result
    }

    fn take(&self, key: Key, purpose: Purpose) -> Option<(Box<Entry<H>>, Start)> {
        let mut entries = self.0.borrow_mut();
        let (index, start) = entries.iter().enumerate().rev().find_map(|(index, entry)| {
            let start = match entry.key {
                Some(own) if own == key => entry.start,
                Some((_, 0, limits))
                    if purpose == Purpose::Lazy
                        && limits == key.2
                        && entry.checkpoint.lends_parts() =>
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

fn start<H: Host>(session: &mut Session<'_, H>, request: Request<H::Value>) -> Attempt<Start> {
    let type_ = session.read_type(request.type_)?;
    let compiles = request.purpose == Purpose::Extract && !session.must_read_whole(request.value);
    Ok(Start { type_, term: if compiles { session.compile(type_, request.value)? } else { None } })
}

fn deserves_checkpoint<H: Host>(session: &Session<'_, H>, request: Request<H::Value>) -> bool {
    request.purpose == Purpose::Extract
        || session.must_read_whole(request.value)
        || !session.has_spent_more_than(FUEL_PER_NODE)
}
