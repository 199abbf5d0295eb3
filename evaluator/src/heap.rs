//! Making values. All of them live in one arena, and nothing is freed before the arena is.

use std::cell::{Cell, RefCell};

use bumpalo::Bump;

use crate::builtins::Builtin;
use crate::code::Code;
use crate::context::Context;
use crate::error::Outcome;
use crate::joiner::Joiner;
use crate::locations::Location;
use crate::value::{Frame, Key, List, Partial, Set, State, Text, Thunk, Variables};
use crate::{Evaluator, Value};

/// A result of fewer bytes is simply copied.
pub(crate) const SMALLEST_JOINED_IN_PLACE: usize = 1024;

/// The memory of one [`Evaluator`] and of all its values.
#[derive(Default)]
pub struct Arena(pub(crate) Bump);

impl Arena {
    /// An empty arena.
    pub fn new() -> Self {
        Self::default()
    }
}

impl<'heap> Evaluator<'heap> {
    #[inline(always)]
    pub(crate) fn allocate<T>(&self, item: T) -> &'heap T {
        self.heap.alloc(item)
    }

    #[inline]
    pub(crate) fn copy<T: Copy>(&self, items: &[T]) -> &'heap [T] {
        self.heap.alloc_slice_copy(items)
    }

    #[inline]
    pub(crate) fn collect<T>(&self, items: impl ExactSizeIterator<Item = T>) -> &'heap [T] {
        self.heap.alloc_slice_fill_iter(items)
    }

    /// Two slices as one.
    pub(crate) fn join<T: Copy>(
        &self,
        joiner: &RefCell<Joiner<'heap, T>>,
        left: &'heap [T],
        right: &'heap [T],
    ) -> Outcome<&'heap [T]> {
        let bytes = size_of_val(left) + size_of_val(right);
        if let ([filler, ..], [_, ..], ..SMALLEST_JOINED_IN_PLACE) = (left, right, bytes) {
            let joined = self.heap.alloc_slice_fill_copy(left.len() + right.len(), *filler);
            joined[..left.len()].copy_from_slice(left);
            joined[left.len()..].copy_from_slice(right);
            return Ok(joined);
        }
        self.reserve(bytes + bytes / 2)?;
        Ok(joiner.borrow_mut().join(left, right))
    }

    #[inline]
    pub(crate) fn text(&self, bytes: &'heap [u8], context: Context) -> &'heap Text<'heap> {
        self.allocate(Text { bytes, context, symbol: Cell::new(None) })
    }

    /// A string of bytes that are in the arena already.
    #[inline]
    pub(crate) fn string_of(&self, bytes: &'heap [u8], context: Context) -> Value<'heap> {
        Value::String(self.text(bytes, context))
    }

    pub(crate) fn string(&self, bytes: impl AsRef<[u8]>) -> Value<'heap> {
        self.string_of(self.copy(bytes.as_ref()), Context::NONE)
    }

    pub(crate) fn path(&self, bytes: &[u8]) -> Value<'heap> {
        Value::Path(self.text(self.copy(bytes), Context::NONE))
    }

    /// A list of items that are in the arena already.
    #[inline]
    pub(crate) fn list_of(&self, items: &'heap [Value<'heap>]) -> Value<'heap> {
        Value::List(self.allocate(List { items, first: Location::NONE }))
    }

    #[inline]
    pub(crate) fn list(
        &self,
        items: impl IntoIterator<Item = Value<'heap>, IntoIter: ExactSizeIterator>,
    ) -> Value<'heap> {
        self.list_of(self.collect(items.into_iter()))
    }

    /// A set of keys and values that are in the arena already, and in order.
    #[inline]
    pub(crate) fn set_of(&self, keys: &'heap [Key], values: &'heap [Value<'heap>]) -> Value<'heap> {
        Value::Set(self.allocate(Set { keys, values }.into()))
    }

    /// A set of distinct entries in the order of their symbols.
    pub(crate) fn sorted_set(&self, entries: &[(Key, Value<'heap>)]) -> Value<'heap> {
        Value::Set(self.allocate(self.gather(entries).into()))
    }

    /// The contents of such a set.
    pub(crate) fn gather(&self, entries: &[(Key, Value<'heap>)]) -> Set<'heap> {
        let keys = self.collect(entries.iter().map(|entry| entry.0));
        Set { keys, values: self.collect(entries.iter().map(|entry| entry.1)) }
    }

    /// A set of entries in any order. The first of equal names wins.
    pub(crate) fn set(&self, mut entries: Vec<(Key, Value<'heap>)>) -> Value<'heap> {
        entries.sort_by_key(|(key, _)| key.symbol);
        entries.dedup_by_key(|(key, _)| key.symbol);
        self.sorted_set(&entries)
    }

    pub(crate) fn record<Name: AsRef<[u8]>>(
        &self,
        entries: impl IntoIterator<Item = (Name, Value<'heap>)>,
    ) -> Value<'heap> {
        self.set(
            entries.into_iter().map(|(name, value)| (self.intern(name).into(), value)).collect(),
        )
    }

    pub(crate) fn builtin(
        &self,
        builtin: &'heap Builtin,
        arguments: &[Value<'heap>],
    ) -> Value<'heap> {
        Value::Builtin(self.allocate(Partial { builtin, arguments: self.copy(arguments) }))
    }

    #[inline(always)]
    pub(crate) fn thunk(
        &self,
        code: &'heap Code<'heap>,
        frame: &'heap Frame<'heap>,
    ) -> Value<'heap> {
        Value::Thunk(self.allocate(Thunk { code, state: Cell::new(State::Pending(frame)) }))
    }

    /// A frame with one variable.
    #[inline(always)]
    pub(crate) fn frame(
        &self,
        parent: &'heap Frame<'heap>,
        value: Value<'heap>,
    ) -> &'heap Frame<'heap> {
        self.allocate(Frame { parent: Some(parent), variables: Cell::new(Variables::One(value)) })
    }

    /// Gives a frame all its variables.
    #[inline]
    pub(crate) fn fill(&self, frame: &Frame<'heap>, values: &'heap [Value<'heap>]) {
        frame.variables.set(Variables::Many(self.allocate(values)));
    }
}
