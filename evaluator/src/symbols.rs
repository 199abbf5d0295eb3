//! Interned attribute names.

use std::num::NonZeroU32;

use rustc_hash::FxHashMap;

use crate::Evaluator;
use crate::context::Context;
use crate::value::{Set, Text, Value};

/// An attribute name. Symbols are ordered by age, not by text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(NonZeroU32);

macro_rules! well_known {
    ($($constant:ident $text:literal)*) => {
        #[expect(non_camel_case_types, clippy::upper_case_acronyms)]
        enum WellKnown { $($constant),* }

        impl Symbol {
            $(pub(crate) const $constant: Symbol = Symbol::at(WellKnown::$constant as usize);)*
            pub(crate) const WELL_KNOWN: &[&str] = &[$($text),*];
        }
    };
}

well_known! {
    NAME "name" VALUE "value" TYPE "type" OUT_PATH "outPath" DRV_PATH "drvPath" KEY "key"
    FUNCTOR "__functor" TO_STRING "__toString" OVERRIDES "__overrides"
}

impl Symbol {
    pub(crate) const fn at(index: usize) -> Symbol {
        Symbol(NonZeroU32::MIN.saturating_add(index as u32))
    }

    pub(crate) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Default)]
pub(crate) struct Symbols<'heap> {
    by_text: FxHashMap<&'heap [u8], Symbol>,
    texts: Vec<&'heap Text<'heap>>,
}

impl<'heap> Symbols<'heap> {
    fn add(&mut self, text: &'heap Text<'heap>) -> Symbol {
        let symbol = *self.by_text.entry(text.bytes).or_insert_with(|| {
            self.texts.push(text);
            Symbol::at(self.texts.len() - 1)
        });
        text.symbol.set(Some(symbol));
        symbol
    }
}

impl<'heap> Evaluator<'heap> {
    pub(crate) fn intern(&self, name: impl AsRef<[u8]>) -> Symbol {
        let mut symbols = self.symbols.borrow_mut();
        let known = symbols.by_text.get(name.as_ref()).copied();
        known.unwrap_or_else(|| symbols.add(self.text(self.copy(name.as_ref()), Context::NONE)))
    }

    #[inline]
    pub(crate) fn intern_text(&self, text: &'heap Text<'heap>) -> Symbol {
        match text.symbol.get() {
            Some(symbol) => symbol,
            None if text.context == Context::NONE => self.symbols.borrow_mut().add(text),
            None => self.intern(text.bytes),
        }
    }

    pub(crate) fn symbol_text(&self, symbol: Symbol) -> &'heap Text<'heap> {
        self.symbols.borrow().texts[symbol.index()]
    }

    /// The attribute with a name that is not worth a constant.
    pub(crate) fn get(&self, set: &Set<'heap>, name: &str) -> Option<Value<'heap>> {
        set.get(self.intern(name))
    }

    /// A set's attributes in the order of their names, which is the only order that users see.
    pub(crate) fn by_name(&self, set: &Set<'heap>) -> Vec<(&'heap Text<'heap>, Value<'heap>)> {
        let symbols = self.symbols.borrow();
        let named = set.entries().map(|(key, value)| (symbols.texts[key.symbol.index()], value));
        let mut entries: Vec<_> = named.collect();
        entries.sort_unstable_by_key(|(name, _)| name.bytes);
        entries
    }
}
