//! A plain, slow checker that follows the specification to the letter: trees, strict evaluation of
//! elaborated terms, values with their annotations, unary numerals, no caches and no fuel.
//!
//! It departs only as the kernel must: the claimed type is checked first, NaN equals itself, the
//! top universe has no type, and there are assumptions and arithmetic.

mod arithmetic;
mod typing;
mod values;

pub(crate) use arithmetic::signature;
pub(crate) use typing::{Context, Premise, premise};
pub(crate) use values::{Value, convertible, eval, quote};

use crate::harness::{Judgement, Tree, Verdict};

/// Checks `term` against `type_`, or infers its type if none is given.
pub(crate) fn judge(term: &Tree, type_: Option<&Tree>) -> Verdict {
    let context = Context::default();
    let (elaborated, type_) = match type_ {
        None => context.infer(term)?,
        Some(type_) => {
            let (type_, _) = context.level(type_).map_err(|error| format!("bad type: {error}"))?;
            let type_ = eval(&[], &type_);
            (context.check(term, &type_)?, type_)
        }
    };
    let normal = quote(0, &eval(&[], &elaborated));
    Ok(Judgement { elaborated, normal, type_: quote(0, &type_) })
}
