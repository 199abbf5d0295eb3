//! The Nix values that terms cannot spell out, so that they can be given back unchanged.

use host::Shape;
use kernel::{Term, Text};
use rustc_hash::FxHashMap;

#[derive(Clone)]
pub(crate) struct Originals<V> {
    /// In the order of the terms.
    opaque: Vec<(Term, V)>,
    with_context: Vec<(Text, V)>,
    /// The assumption for each set and path, so that each is equal to itself.
    sets: FxHashMap<usize, Term>,
    paths: FxHashMap<Box<[u8]>, Term>,
}

impl<V> Default for Originals<V> {
    fn default() -> Self {
        let (sets, paths) = Default::default();
        Originals { opaque: Vec::new(), with_context: Vec::new(), sets, paths }
    }
}

impl<V: Copy> Originals<V> {
    pub(crate) fn values(&self) -> impl Iterator<Item = V> {
        let opaque = self.opaque.iter().map(|&(_, value)| value);
        opaque.chain(self.with_context.iter().map(|&(_, value)| value))
    }

    pub(super) fn add_opaque(&mut self, assumption: Term, value: V) {
        self.opaque.push((assumption, value));
    }

    pub(super) fn add_with_context(&mut self, text: Text, string: V) {
        self.with_context.push((text, string));
    }

    /// The first assumption that stood for this set or path, which may be `fresh`.
    pub(super) fn first_for(&mut self, shape: Option<Shape<'_>>, fresh: Term) -> Term {
        match shape {
            Some(Shape::Set(set)) => {
                *self.sets.entry(if set.length == 0 { 0 } else { set.identity }).or_insert(fresh)
            }
            Some(Shape::Path(path)) => *self.paths.entry(path.into()).or_insert(fresh),
            _ => fresh,
        }
    }

    pub(crate) fn opaque(&self, assumption: Term) -> Option<V> {
        find(&self.opaque, assumption)
    }

    pub(crate) fn with_context(&self, text: Text) -> Option<V> {
        find(&self.with_context, text)
    }
}

fn find<K: Ord + Copy, V: Copy>(sorted: &[(K, V)], key: K) -> Option<V> {
    sorted.binary_search_by_key(&key, |&(key, _)| key).ok().map(|index| sorted[index].1)
}
