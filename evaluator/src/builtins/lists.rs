//! Lists.

use rustc_hash::FxHashMap;

use crate::error::Outcome;
use crate::run::Deferred;
use crate::symbols::Symbol;
use crate::value::{Frame, Thunk};
use crate::{Evaluator, Value};

table! { nix:
    "length" (Strict list) => Ok(Value::Int(nix.expect_list(list)?.len() as i64));
    "elemAt" (Strict list, Strict index) => {
        element_at(nix, nix.expect_list(list)?, nix.expect_int(index)?)
    };
    "head" (Strict list) => nix.force(non_empty(nix, list, "head")?[0]);
    "tail" (Strict list) => Ok(nix.list_of(&non_empty(nix, list, "tail")?[1..]));
    "map" (Lazy function, Strict list) => map(nix, function, nix.expect_list(list)?);
    "genList" (Lazy function, Strict length) => generate(nix, function, nix.expect_int(length)?);
    "filter" (Lazy predicate, Strict list) => filter(nix, predicate, list);
    "partition" (Strict predicate, Strict list) => {
        partition(nix, nix.expect_function(predicate)?, list)
    };
    "groupBy" (Strict function, Strict list) => group_by(nix, nix.expect_function(function)?, list);
    "any" (Strict predicate, Strict list) => Ok(some_give(nix, predicate, list, true)?.into());
    "all" (Strict predicate, Strict list) => Ok((!some_give(nix, predicate, list, false)?).into());
    "elem" (Lazy wanted, Strict list) => contains(nix, nix.expect_list(list)?, wanted);
    "concatLists" (Strict lists) => concatenate(nix, nix.expect_list(lists)?, Ok);
    "concatMap" (Strict function, Strict list) => {
        let function = nix.expect_function(function)?;
        concatenate(nix, nix.expect_list(list)?, |item| nix.apply(function, &[item]))
    };
    "foldl'" (Strict function, Lazy start, Strict list) => {
        let function = nix.expect_function(function)?;
        let mut items = nix.expect_list(list)?.iter();
        nix.force(items.try_fold(start, |result, &item| nix.apply(function, &[result, item]))?)
    };
    "sort" (Lazy comparator, Strict list) => sort(nix, comparator, nix.expect_list(list)?);
}

#[inline]
fn element_at<'heap>(
    nix: &Evaluator<'heap>,
    items: &[Value<'heap>],
    index: i64,
) -> Outcome<Value<'heap>> {
    match usize::try_from(index).ok().and_then(|index| items.get(index)) {
        Some(&item) => nix.force(item),
        None => Err(nix.fail(format!(
            "'builtins.elemAt' called with index {index} on a list of size {}",
            items.len()
        ))),
    }
}

fn non_empty<'heap>(
    nix: &Evaluator<'heap>,
    list: Value<'heap>,
    name: &str,
) -> Outcome<&'heap [Value<'heap>]> {
    match nix.expect_list(list)? {
        [] => Err(nix.fail(format!("'builtins.{name}' called on an empty list"))),
        items => Ok(items),
    }
}

fn apply_to_each<'heap>(
    nix: &Evaluator<'heap>,
    function: Value<'heap>,
    arguments: impl ExactSizeIterator<Item = Value<'heap>>,
) -> Outcome<Value<'heap>> {
    let function = Deferred::new(nix, nix.expect_function(function)?);
    nix.reserve(arguments.len().saturating_mul(size_of::<(Value<'_>, Thunk<'_>, Frame<'_>)>()))?;
    Ok(nix.list(arguments.map(|argument| function.apply(nix, [argument]))))
}

fn map<'heap>(
    nix: &Evaluator<'heap>,
    function: Value<'heap>,
    items: &[Value<'heap>],
) -> Outcome<Value<'heap>> {
    if items.is_empty() {
        Ok(nix.list_of(&[]))
    } else {
        apply_to_each(nix, function, items.iter().copied())
    }
}

fn generate<'heap>(
    nix: &Evaluator<'heap>,
    function: Value<'heap>,
    length: i64,
) -> Outcome<Value<'heap>> {
    let length = usize::try_from(length)
        .map_err(|_| nix.fail(format!("cannot create list of size {length}")))?;
    apply_to_each(nix, function, (0..length).map(|index| Value::Int(index as i64)))
}

fn holds<'heap>(
    nix: &Evaluator<'heap>,
    predicate: Value<'heap>,
    arguments: &[Value<'heap>],
) -> Outcome<bool> {
    nix.expect_bool(nix.apply(predicate, arguments)?)
}

fn filter<'heap>(
    nix: &Evaluator<'heap>,
    predicate: Value<'heap>,
    list: Value<'heap>,
) -> Outcome<Value<'heap>> {
    let items = nix.expect_list(list)?;
    let mut kept = Vec::with_capacity(items.len());
    for &item in items {
        if holds(nix, predicate, &[item])? {
            kept.push(item);
        }
    }
    Ok(if kept.len() == items.len() { list } else { nix.list(kept) })
}

fn partition<'heap>(
    nix: &Evaluator<'heap>,
    predicate: Value<'heap>,
    list: Value<'heap>,
) -> Outcome<Value<'heap>> {
    let (mut right, mut wrong) = (Vec::new(), Vec::new());
    for &item in nix.expect_list(list)? {
        nix.force(item)?;
        if holds(nix, predicate, &[item])? { &mut right } else { &mut wrong }.push(item);
    }
    Ok(nix.record([("right", nix.list(right)), ("wrong", nix.list(wrong))]))
}

fn group_by<'heap>(
    nix: &Evaluator<'heap>,
    function: Value<'heap>,
    list: Value<'heap>,
) -> Outcome<Value<'heap>> {
    let mut groups = FxHashMap::<Symbol, Vec<_>>::default();
    for &item in nix.expect_list(list)? {
        groups.entry(nix.expect_name(nix.apply(function, &[item])?)?).or_default().push(item);
    }
    Ok(nix.set(groups.into_iter().map(|(name, items)| (name.into(), nix.list(items))).collect()))
}

/// Whether the predicate gives this answer for some element.
fn some_give<'heap>(
    nix: &Evaluator<'heap>,
    predicate: Value<'heap>,
    list: Value<'heap>,
    answer: bool,
) -> Outcome<bool> {
    let predicate = nix.expect_function(predicate)?;
    for &item in nix.expect_list(list)? {
        if holds(nix, predicate, &[item])? == answer {
            return Ok(true);
        }
    }
    Ok(false)
}

fn contains<'heap>(
    nix: &Evaluator<'heap>,
    items: &[Value<'heap>],
    wanted: Value<'heap>,
) -> Outcome<Value<'heap>> {
    for &item in items {
        if nix.equal(wanted, item)? {
            return Ok(Value::True);
        }
    }
    Ok(Value::False)
}

fn concatenate<'heap>(
    nix: &Evaluator<'heap>,
    items: &[Value<'heap>],
    to_list: impl Fn(Value<'heap>) -> Outcome<Value<'heap>>,
) -> Outcome<Value<'heap>> {
    let (mut parts, mut length, mut last) = (Vec::with_capacity(items.len()), 0, None);
    for &item in items {
        let list = nix.force(to_list(item)?)?;
        let part = nix.expect_list(list)?;
        if !part.is_empty() {
            parts.push(part);
            (length, last) = (length + part.len(), Some(list));
        }
    }
    if let (1, Some(only)) = (parts.len(), last) {
        return Ok(only);
    }
    nix.reserve(length * size_of::<Value<'_>>())?;
    let mut all = parts.into_iter().flatten().copied();
    Ok(nix.list((0..length).map(|_| all.next().unwrap_or(Value::Null))))
}

/// A stable merge sort. The standard library's cannot fail, and panics on an inconsistent order.
fn sort<'heap>(
    nix: &Evaluator<'heap>,
    comparator: Value<'heap>,
    items: &[Value<'heap>],
) -> Outcome<Value<'heap>> {
    if items.is_empty() {
        return Ok(nix.list_of(&[]));
    }
    let comparator = nix.expect_function(comparator)?;
    items.iter().try_for_each(|&item| nix.force(item).map(drop))?;
    let mut sorted = items.to_vec();
    let mut merged = Vec::with_capacity(items.len());
    let mut width = 1;
    while width < items.len() {
        for run in sorted.chunks(2 * width) {
            let (mut left, mut right) = run.split_at(width.min(run.len()));
            while let (Some(&first), Some(&second)) = (left.first(), right.first()) {
                let side =
                    if holds(nix, comparator, &[second, first])? { &mut right } else { &mut left };
                merged.extend(side.split_off_first());
            }
            merged.extend(left.iter().chain(right));
        }
        std::mem::swap(&mut sorted, &mut merged);
        merged.clear();
        width *= 2;
    }
    Ok(nix.list(sorted))
}
