//! `genericClosure`, and the keys that it has met.

use rustc_hash::FxHashSet;

use crate::error::Outcome;
use crate::symbols::Symbol;
use crate::{Evaluator, Value};

/// The most keys that one insertion moves.
const LONGEST_RUN: usize = 1024;

table! { nix:
    "genericClosure" (Strict arguments) => generic_closure(nix, arguments);
}

/// A number or a text, in a form that is equal exactly when the keys are.
#[derive(PartialEq, Eq, Hash)]
enum Fingerprint<'heap> {
    Whole(i64),
    Fraction(u64),
    Text(&'heap [u8]),
}

fn generic_closure<'heap>(
    nix: &Evaluator<'heap>,
    arguments: Value<'heap>,
) -> Outcome<Value<'heap>> {
    let arguments = nix.expect_set(arguments)?;
    let mut queue =
        nix.expect_list(nix.expect_attribute(arguments, nix.intern("startSet"))?)?.to_vec();
    if queue.is_empty() {
        return Ok(nix.list_of(&[]));
    }
    let operator = nix.expect_function(nix.expect_attribute(arguments, nix.intern("operator"))?)?;
    let (mut result, mut first_key) = (Vec::new(), None);
    let (mut scalars, mut others) = (FxHashSet::default(), SortedKeys::default());
    let mut next = 0;
    while let Some(&item) = queue.get(next) {
        next += 1;
        let key = nix.force(nix.expect_attribute(nix.expect_set(item)?, Symbol::KEY)?)?;
        // Nix orders the keys, and so refuses ones that cannot be compared.
        match first_key {
            Some(first) => drop(nix.less(key, first)?),
            None => first_key = Some(key),
        }
        let is_new = match (key, key.number()) {
            (Value::Int(number), _) => scalars.insert(Fingerprint::Whole(number)),
            (_, Some(number)) if number as i64 as f64 == number => {
                scalars.insert(Fingerprint::Whole(number as i64))
            }
            (Value::Float(bits), _) => scalars.insert(Fingerprint::Fraction(bits)),
            (Value::String(text) | Value::Path(text), _) => {
                scalars.insert(Fingerprint::Text(text.bytes))
            }
            _ => others.insert(nix, key)?,
        };
        if is_new {
            result.push(item);
            queue.extend(nix.expect_list(nix.apply(operator, &[item])?)?);
            nix.reserve(size_of_val(&queue[..]))?;
        }
    }
    Ok(nix.list(result))
}

/// Keys in order, cut into runs that are not empty. Comparing two lists evaluates them, and so can
/// fail, which the standard library's trees do not allow.
#[derive(Default)]
struct SortedKeys<'heap>(Vec<Vec<Value<'heap>>>);

impl<'heap> SortedKeys<'heap> {
    /// Adds a key unless it is there, and says whether it did.
    fn insert(&mut self, nix: &Evaluator<'heap>, key: Value<'heap>) -> Outcome<bool> {
        let Some((_, earlier)) = self.0.split_last() else {
            self.0.push(vec![key]);
            return Ok(true);
        };
        let place = partition_point(earlier, |run| nix.less(run[run.len() - 1], key))?;
        let run = &mut self.0[place];
        let index = partition_point(run, |&known| nix.less(known, key))?;
        if index < run.len() && !nix.less(key, run[index])? {
            return Ok(false);
        }
        run.insert(index, key);
        if run.len() > LONGEST_RUN {
            let upper = run.split_off(LONGEST_RUN / 2);
            self.0.insert(place + 1, upper);
        }
        Ok(true)
    }
}

/// The index of the first item that is not before the place sought.
fn partition_point<T>(items: &[T], is_before: impl Fn(&T) -> Outcome<bool>) -> Outcome<usize> {
    let (mut low, mut high) = (0, items.len());
    while low < high {
        let middle = low.midpoint(high);
        if is_before(&items[middle])? { low = middle + 1 } else { high = middle }
    }
    Ok(low)
}
