//! Making attribute sets, and looking into them.

use rustc_hash::FxHashSet;

use crate::code::{Code, DynamicAttribute, Lookup, PathStep, RecursiveSet, Selection};
use crate::error::{Failed, Outcome};
use crate::layers::Layers;
use crate::symbols::Symbol;
use crate::value::{Frame, Key, Set};
use crate::{Evaluator, Value};

impl Lookup {
    #[inline(always)]
    fn find<'heap>(&self, layers: &Layers<'heap>) -> Option<Value<'heap>> {
        let (set, mut index) = (&layers.top, self.hint.get() as usize);
        if set.keys.get(index).is_none_or(|key| key.symbol != self.symbol) {
            let Some(found) = set.find(self.symbol) else { return layers.get_below(self.symbol) };
            index = found;
            self.hint.set(index as u32);
        }
        Some(set.values[index])
    }
}

impl<'heap> Evaluator<'heap> {
    #[inline(always)]
    pub(super) fn run_attribute(
        &self,
        set: &'heap Code<'heap>,
        name: &Lookup,
        frame: &'heap Frame<'heap>,
    ) -> Outcome<Value<'heap>> {
        let set = self.expect_layers(self.evaluate(set, frame)?)?;
        self.force(name.find(set).ok_or_else(|| self.missing(self.flat(set), name.symbol))?)
    }

    /// The value at the end of a path, unevaluated. Unless it is optional, its absence is an error.
    #[inline(always)]
    fn follow(
        &self,
        selection: &'heap Selection<'heap>,
        frame: &'heap Frame<'heap>,
        is_optional: bool,
    ) -> Outcome<Option<Value<'heap>>> {
        let mut value = self.evaluate(&selection.set, frame)?;
        for step in selection.path {
            value = self.force(value)?;
            let (symbol, found) = match (step, value) {
                (PathStep::Static(name), Value::Set(set)) => (name.symbol, name.find(set)),
                (PathStep::Static(name), _) => (name.symbol, None),
                (PathStep::Dynamic(name), _) => {
                    let symbol = self.expect_name(self.evaluate(name, frame)?)?;
                    (symbol, if let Value::Set(set) = value { set.get(symbol) } else { None })
                }
            };
            value = match found {
                Some(found) => found,
                None if is_optional => return Ok(None),
                None => return Err(self.missing(self.expect_set(value)?, symbol)),
            };
        }
        Ok(Some(value))
    }

    #[inline(never)]
    pub(super) fn run_selection(
        &self,
        selection: &'heap Selection<'heap>,
        frame: &'heap Frame<'heap>,
    ) -> Outcome<Value<'heap>> {
        match (self.follow(selection, frame, selection.default.is_some())?, &selection.default) {
            (Some(value), _) => self.force(value),
            (None, Some(default)) => self.evaluate(default, frame),
            (None, None) => unreachable!("only an optional value can be absent"),
        }
    }

    #[inline(never)]
    pub(super) fn has_attribute(
        &self,
        selection: &'heap Selection<'heap>,
        frame: &'heap Frame<'heap>,
    ) -> Outcome<Value<'heap>> {
        Ok(self.follow(selection, frame, true)?.is_some().into())
    }

    #[inline(never)]
    pub(super) fn unscoped(
        &self,
        symbol: Symbol,
        depths: &[u32],
        frame: &Frame<'heap>,
    ) -> Outcome<Value<'heap>> {
        for &depth in depths {
            if let Some(value) = self.expect_layers(frame.get(depth, 0))?.get(symbol) {
                return self.force(value);
            }
        }
        Err(self.undefined(symbol, depths, frame))
    }

    #[cold]
    #[inline(never)]
    fn undefined(&self, symbol: Symbol, depths: &[u32], frame: &Frame<'heap>) -> Failed {
        let namespaces =
            depths.iter().filter_map(|&depth| self.expect_set(frame.get(depth, 0)).ok());
        let suggestion =
            self.suggest(symbol, namespaces.flat_map(|set| set.keys).map(|key| key.symbol));
        self.fail(format!("undefined variable '{}'{suggestion}", self.shown_name(symbol)))
    }

    #[inline(never)]
    pub(super) fn recursive_set(
        &self,
        code: &'heap RecursiveSet<'heap>,
        parent: &'heap Frame<'heap>,
    ) -> Outcome<Value<'heap>> {
        let frame = self.frame(parent, Value::Null);
        let slots = self.delay_all(code.slots, frame);
        self.fill(frame, slots);
        let mut set =
            self.allocate(Set { keys: code.keys, values: &slots[..code.keys.len()] }.into());
        if let Some(index) = code.overrides {
            let overrides = self.expect_layers(slots[index])?;
            let overridden =
                |index| code.keys.get(index).and_then(|key: &Key| overrides.get(key.symbol));
            self.fill(
                frame,
                self.collect(
                    (0..slots.len()).map(|index| overridden(index).unwrap_or(slots[index])),
                ),
            );
            set = self.update(set, overrides);
        }
        if code.dynamic.is_empty() {
            Ok(Value::Set(set))
        } else {
            self.extend(self.flat(set), code.dynamic, frame)
        }
    }

    #[inline(never)]
    pub(super) fn dynamic_set(
        &self,
        base: &'heap Code<'heap>,
        attributes: &'heap [DynamicAttribute<'heap>],
        frame: &'heap Frame<'heap>,
    ) -> Outcome<Value<'heap>> {
        self.extend(self.expect_set(self.evaluate(base, frame)?)?, attributes, frame)
    }

    fn extend(
        &self,
        base: &Set<'heap>,
        attributes: &'heap [DynamicAttribute<'heap>],
        frame: &'heap Frame<'heap>,
    ) -> Outcome<Value<'heap>> {
        let mut entries = Vec::with_capacity(base.keys.len() + attributes.len());
        entries.extend(base.entries());
        let mut added = FxHashSet::default();
        for DynamicAttribute { name, location, value } in attributes {
            let symbol = match self.evaluate(name, frame)? {
                Value::Null => continue,
                name => self.expect_name(name).map_err(|failed| self.at(*location, failed))?,
            };
            if base.find(symbol).is_some() || (attributes.len() > 1 && !added.insert(symbol)) {
                let message =
                    format!("dynamic attribute '{}' already defined", self.shown_name(symbol));
                return Err(self.at(*location, self.fail(message)));
            }
            entries.push((Key { symbol, location: *location }, self.delay(value, frame)));
        }
        Ok(self.set(entries))
    }
}
