//! Attribute sets.

use crate::code::Parameter;
use crate::error::Outcome;
use crate::layers::Layers;
use crate::locations::Location;
use crate::run::Deferred;
use crate::symbols::Symbol;
use crate::value::{Key, Set};
use crate::{Evaluator, Value};

table! { nix:
    "attrNames" (Strict set) => {
        Ok(nix.list(nix.by_name(nix.expect_set(set)?).iter().map(|entry| Value::String(entry.0))))
    };
    "attrValues" (Strict set) => {
        Ok(nix.list(nix.by_name(nix.expect_set(set)?).iter().map(|entry| entry.1)))
    };
    "getAttr" (Strict name, Strict set) => {
        let name = nix.expect_name(name)?;
        let set = nix.expect_layers(set)?;
        nix.force(set.get(name).ok_or_else(|| nix.missing(nix.flat(set), name))?)
    };
    "hasAttr" (Strict name, Strict set) => {
        let name = nix.expect_name(name)?;
        Ok(nix.expect_layers(set)?.get(name).is_some().into())
    };
    "unsafeGetAttrPos" (Strict name, Strict set) => {
        let (name, set) = (nix.expect_name(name)?, nix.expect_layers(set)?);
        Ok(nix.position_record(set.entry(name).map_or(Location::NONE, |(key, _)| key.location)))
    };
    "removeAttrs" (Strict set, Strict names) => {
        remove(nix, nix.expect_layers(set)?, nix.expect_list(names)?)
    };
    "intersectAttrs" (Strict names, Strict set) => {
        Ok(intersect(nix, nix.expect_layers(names)?, nix.expect_layers(set)?))
    };
    "listToAttrs" (Strict list) => from_list(nix, nix.expect_list(list)?);
    "catAttrs" (Strict name, Strict sets) => {
        gather(nix, nix.expect_name(name)?, nix.expect_list(sets)?)
    };
    "mapAttrs" (Lazy function, Strict set) => Ok(map(nix, function, nix.expect_set(set)?));
    "zipAttrsWith" (Strict function, Strict sets) => {
        zip(nix, nix.expect_function(function)?, nix.expect_list(sets)?)
    };
    "functionArgs" (Strict function) => formals(nix, function);
}

impl<'heap> Evaluator<'heap> {
    /// `{ file; line; column; }`, or null for a place that is in no file.
    pub(crate) fn position_record(&self, location: Location) -> Value<'heap> {
        let position = self.locations.borrow().position(location);
        position.filter(|position| position.file.starts_with('/')).map_or(Value::Null, |position| {
            let (line, column) =
                (Value::Int(position.line.into()), Value::Int(position.column.into()));
            self.record([("file", self.string(position.file)), ("line", line), ("column", column)])
        })
    }
}

fn remove<'heap>(
    nix: &Evaluator<'heap>,
    layers: &'heap Layers<'heap>,
    names: &[Value<'heap>],
) -> Outcome<Value<'heap>> {
    let set = nix.flat(layers);
    let mut removed = Vec::new();
    for &name in names {
        removed.extend(set.find(nix.expect_name(name)?));
    }
    if removed.is_empty() {
        return Ok(Value::Set(layers));
    }
    removed.sort_unstable();
    removed.dedup();
    let length = set.keys.len() - removed.len();
    let kept = || {
        let mut skipped = 0;
        let removed = &removed;
        (0..length).map(move |index| {
            while removed.get(skipped) == Some(&(index + skipped)) {
                skipped += 1;
            }
            index + skipped
        })
    };
    Ok(nix.set_of(
        nix.collect(kept().map(|index| set.keys[index])),
        nix.collect(kept().map(|index| set.values[index])),
    ))
}

/// Walks the smaller set, which is often a few formals against a whole package set.
fn intersect<'heap>(
    nix: &Evaluator<'heap>,
    names: &'heap Layers<'heap>,
    set: &'heap Layers<'heap>,
) -> Value<'heap> {
    if names.size().end() < set.size().start() {
        let found = nix.flat(names).keys.iter().filter_map(|key| set.entry(key.symbol));
        return nix.sorted_set(&found.collect::<Vec<_>>());
    }
    let set = nix.flat(set);
    let entries: Vec<_> =
        set.entries().filter(|(key, _)| names.get(key.symbol).is_some()).collect();
    if entries.len() == set.keys.len() {
        nix.set_of(set.keys, set.values)
    } else {
        nix.sorted_set(&entries)
    }
}

fn from_list<'heap>(nix: &Evaluator<'heap>, items: &[Value<'heap>]) -> Outcome<Value<'heap>> {
    let mut pairs = Vec::with_capacity(items.len());
    for &item in items {
        let pair = nix.expect_set(item)?;
        pairs.push((nix.expect_name(nix.expect_attribute(pair, Symbol::NAME)?)?, pair));
    }
    pairs.sort_by_key(|&(name, _)| name);
    pairs.dedup_by_key(|&mut (name, _)| name);
    let keys = nix.heap.alloc_slice_fill_copy(pairs.len(), Key::from(Symbol::NAME));
    let values = nix.heap.alloc_slice_fill_copy(pairs.len(), Value::Null);
    for (index, (symbol, pair)) in pairs.into_iter().enumerate() {
        let found = pair.find(Symbol::VALUE).ok_or_else(|| nix.missing(pair, Symbol::VALUE))?;
        keys[index] = Key { symbol, location: pair.keys[found].location };
        values[index] = pair.values[found];
    }
    Ok(nix.set_of(keys, values))
}

fn gather<'heap>(
    nix: &Evaluator<'heap>,
    name: Symbol,
    sets: &[Value<'heap>],
) -> Outcome<Value<'heap>> {
    let mut values = Vec::with_capacity(sets.len());
    for &set in sets {
        values.extend(nix.expect_layers(set)?.get(name));
    }
    Ok(nix.list(values))
}

/// The result shares the set's keys, and so its positions.
fn map<'heap>(nix: &Evaluator<'heap>, function: Value<'heap>, set: &Set<'heap>) -> Value<'heap> {
    let function = Deferred::new(nix, function);
    let apply = |(key, value): (Key, _)| {
        function.apply(nix, [Value::String(nix.symbol_text(key.symbol)), value])
    };
    nix.set_of(set.keys, nix.collect(set.entries().map(apply)))
}

fn zip<'heap>(
    nix: &Evaluator<'heap>,
    function: Value<'heap>,
    sets: &[Value<'heap>],
) -> Outcome<Value<'heap>> {
    let mut count = 0;
    for &set in sets {
        count += nix.expect_set(set)?.keys.len();
    }
    nix.reserve(2 * count * size_of::<(Key, Value<'_>)>())?;
    let mut entries = Vec::with_capacity(count);
    for &set in sets {
        entries.extend(nix.expect_set(set)?.entries());
    }
    entries.sort_by_key(|(key, _)| key.symbol);
    let function = Deferred::new(nix, function);
    let zipped = entries.chunk_by(|left, right| left.0.symbol == right.0.symbol).map(|group| {
        let (name, values) = (group[0].0.symbol, nix.list(group.iter().map(|entry| entry.1)));
        (name.into(), function.apply(nix, [Value::String(nix.symbol_text(name)), values]))
    });
    Ok(nix.sorted_set(&zipped.collect::<Vec<_>>()))
}

fn formals<'heap>(nix: &Evaluator<'heap>, function: Value<'heap>) -> Outcome<Value<'heap>> {
    if let Value::Lambda(closure) = function
        && let Parameter::Pattern(pattern) = closure.lambda.parameter
    {
        let have_defaults = pattern.defaults.iter().map(|default| default.is_some().into());
        return Ok(nix.set_of(pattern.keys, nix.collect(have_defaults)));
    }
    match function {
        Value::Lambda(_) | Value::Builtin(_) => Ok(nix.set_of(&[], &[])),
        _ => Err(nix.mismatch("a function", function)),
    }
}
