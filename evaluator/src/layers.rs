//! `//` without copying a large set for the sake of a few attributes.
//!
//! A set value is a stack of flat sets, each several times larger than the one above it. Looking
//! up a name searches them in turn, and whatever needs all attributes flattens them, once. Adding
//! to a set in a loop, on either side of `//`, thus takes memory nearly linear in the result, though
//! nothing is collected.

use std::cell::Cell;
use std::ops::RangeInclusive;

use crate::symbols::Symbol;
use crate::value::{Key, Set};
use crate::{Evaluator, Value};

/// A smaller set is copied, not covered.
const SMALLEST_COVERED: usize = 16;
/// How many times larger a layer is than the one above it.
const RATIO: usize = 4;

/// The contents of a set value.
pub struct Layers<'heap> {
    pub(crate) top: Set<'heap>,
    below: Option<&'heap Below<'heap>>,
}

struct Below<'heap> {
    layers: &'heap Layers<'heap>,
    /// These layers together with the one above, once that was needed.
    flat: Cell<Option<&'heap Set<'heap>>>,
}

impl<'heap> From<Set<'heap>> for Layers<'heap> {
    fn from(top: Set<'heap>) -> Self {
        Layers { top, below: None }
    }
}

impl<'heap> Layers<'heap> {
    #[inline]
    pub(crate) fn get(&self, symbol: Symbol) -> Option<Value<'heap>> {
        self.top.get(symbol).or_else(|| self.get_below(symbol))
    }

    /// An attribute that the top layer lacks.
    #[inline]
    pub(crate) fn get_below(&self, symbol: Symbol) -> Option<Value<'heap>> {
        self.below?.layers.all().find_map(|layer| layer.get(symbol))
    }

    /// An attribute, with the place where it is defined.
    pub(crate) fn entry(&self, symbol: Symbol) -> Option<(Key, Value<'heap>)> {
        self.all().find_map(|layer| {
            layer.find(symbol).map(|index| (layer.keys[index], layer.values[index]))
        })
    }

    /// How many attributes there can be, without flattening.
    #[inline]
    pub(crate) fn size(&self) -> RangeInclusive<usize> {
        let lengths = self.all().map(|layer| layer.keys.len());
        let (lowest, total) = lengths.fold((0, 0), |(_, total), length| (length, total + length));
        lowest..=total
    }

    fn all(&self) -> impl Iterator<Item = &Set<'heap>> {
        let stack = std::iter::successors(Some(self), |layers| Some(layers.below?.layers));
        stack.map(|layers| &layers.top)
    }
}

impl<'heap> Evaluator<'heap> {
    /// All attributes of a set value.
    #[inline]
    pub(crate) fn flat(&self, layers: &'heap Layers<'heap>) -> &'heap Set<'heap> {
        layers.below.map_or(&layers.top, |below| {
            below.flat.get().unwrap_or_else(|| self.flatten(layers.top, below))
        })
    }

    #[inline(never)]
    fn flatten(&self, top: Set<'heap>, below: &Below<'heap>) -> &'heap Set<'heap> {
        let flat =
            self.allocate(below.layers.all().fold(top, |upper, &lower| self.merge(lower, upper)));
        below.flat.set(Some(flat));
        flat
    }

    /// `left // right`
    #[inline(never)]
    pub(crate) fn update(
        &self,
        left: &'heap Layers<'heap>,
        right: &'heap Layers<'heap>,
    ) -> &'heap Layers<'heap> {
        if left.top.keys.is_empty() || right.top.keys.is_empty() {
            return if left.top.keys.is_empty() { right } else { left };
        }
        if *right.size().start() < SMALLEST_COVERED.max(*left.size().end()) * RATIO {
            return self.cover(left, *self.flat(right));
        }
        // The few attributes that the left adds hide nothing, so they can go on top.
        let added = self.flat(left).entries().filter(|(key, _)| right.get(key.symbol).is_none());
        match &added.collect::<Vec<_>>()[..] {
            [] => self.allocate(Layers { ..*right }),
            added => self.cover(right, self.gather(added)),
        }
    }

    /// Puts a set that is not empty on top of others, and merges those that are too small.
    #[inline]
    fn cover(&self, lower: &'heap Layers<'heap>, mut top: Set<'heap>) -> &'heap Layers<'heap> {
        let mut rest = Some(lower);
        while let Some(layers) = rest
            && layers.top.keys.len() < SMALLEST_COVERED.max(RATIO * top.keys.len())
        {
            top = self.merge(layers.top, top);
            rest = layers.below.map(|below| below.layers);
        }
        let below = rest.map(|layers| self.allocate(Below { layers, flat: Cell::new(None) }));
        self.allocate(Layers { top, below })
    }

    fn merge(&self, lower: Set<'heap>, upper: Set<'heap>) -> Set<'heap> {
        let (few, many) =
            if lower.keys.len() < upper.keys.len() { (lower, upper) } else { (upper, lower) };
        let shared = few.keys.iter().filter(|key| many.find(key.symbol).is_some()).count();
        if shared == lower.keys.len() {
            return upper;
        }
        let length = lower.keys.len() + upper.keys.len() - shared;
        let keys = self.heap.alloc_slice_fill_copy(length, Key::from(Symbol::NAME));
        let values = self.heap.alloc_slice_fill_copy(length, Value::Null);
        let (mut from_lower, mut from_upper) = (0, 0);
        for (key, value) in keys.iter_mut().zip(values.iter_mut()) {
            match (lower.keys.get(from_lower), upper.keys.get(from_upper)) {
                (old, Some(new)) if old.is_none_or(|old| new.symbol <= old.symbol) => {
                    (*key, *value) = (*new, upper.values[from_upper]);
                    from_lower += usize::from(old.is_some_and(|old| old.symbol == new.symbol));
                    from_upper += 1;
                }
                _ => {
                    (*key, *value) = (lower.keys[from_lower], lower.values[from_lower]);
                    from_lower += 1;
                }
            }
        }
        Set { keys, values }
    }
}
