//! String context: the store paths that a string refers to.

use crate::Evaluator;
use crate::symbols::Symbol;

/// A set of [`Reference`]s, as an index into the evaluator's table.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Context(u32);

impl Context {
    pub(crate) const NONE: Context = Context(0);
}

/// One dependency of a string.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Reference {
    pub(crate) path: Symbol,
    pub(crate) part: Part,
}

/// What is needed of a store path.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Part {
    /// The path itself.
    Itself,
    /// One output of the derivation.
    Output(Symbol),
    /// Everything that the derivation needs and makes.
    Closure,
}

impl<'heap> Evaluator<'heap> {
    pub(crate) fn context(&self, mut references: Vec<Reference>) -> Context {
        if references.is_empty() {
            return Context::NONE;
        }
        references.sort_unstable();
        references.dedup();
        let mut contexts = self.contexts.borrow_mut();
        contexts.push(self.copy(&references));
        Context(contexts.len() as u32)
    }

    pub(crate) fn references(&self, context: Context) -> &'heap [Reference] {
        context.0.checked_sub(1).map_or(&[], |index| self.contexts.borrow()[index as usize])
    }

    #[inline]
    pub(crate) fn unite(&self, contexts: &[Context]) -> Context {
        let mut present = contexts.iter().copied().filter(|&context| context != Context::NONE);
        let Some(first) = present.next() else { return Context::NONE };
        if present.all(|context| context == first) {
            return first;
        }
        self.context(
            contexts.iter().flat_map(|&context| self.references(context)).copied().collect(),
        )
    }
}
