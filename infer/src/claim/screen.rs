//! The claims that ordinary code cannot make.

use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::fault::{Problem, Result};
use crate::types::{Field, Presence, Shape, Type, Types};

/// Refuses a claim that is about proofs. Ordinary code may throw or loop, so it proves nothing.
pub(super) fn screen(
    types: &Types,
    budget: &mut Budget<'_>,
    claimed: Type,
    is_promised: bool,
) -> Result<()> {
    let (mut pending, mut seen) = (vec![(claimed, is_promised)], FxHashSet::default());
    while let Some((type_, is_promised)) = pending.pop() {
        if !seen.insert((type_, is_promised)) {
            continue;
        }
        budget.spend(1)?;
        match *types.shape(type_) {
            Shape::Computed => {
                return Problem::unsupported(
                    "ordinary code cannot be checked against an equation or a computed type; \
                         write the term with `tc.hoas`",
                );
            }
            _ if is_promised && is_empty(types, type_) => {
                return Problem::unsupported(
                    "ordinary code may throw or loop, so it cannot prove the empty type; \
                         claim another result, or write the term with `tc.hoas`",
                );
            }
            Shape::Recursive(index) if is_own_member(types, index) => {
                return Problem::unsupported(
                    "this type is one of its own branches; put the recursion inside a list, \
                         a set or a function",
                );
            }
            Shape::Recursive(index) => {
                pending.push((types.unrolled(index), false));
            }
            Shape::Function(domain, result) => {
                pending.extend([(domain, false), (result, is_promised)]);
            }
            Shape::Record(ref record) => {
                let must = |field: &Field| is_promised && field.presence == Presence::Required;
                pending.extend(record.fields.iter().map(|field| (field.type_, must(field))));
                pending.extend(record.rest.map(|rest| (rest.type_, false)));
            }
            ref shape => {
                let must = is_promised && !matches!(shape, Shape::List(_) | Shape::Union(_));
                pending.extend(shape.parts().into_iter().map(|part| (part, must)));
            }
        }
    }
    Ok(())
}

/// Whether a type is `never`, or `forall A. A`, which is the same by another name.
fn is_empty(types: &Types, type_: Type) -> bool {
    match *types.shape(type_) {
        Shape::Forall { body, .. } => matches!(types.shape(body), Shape::Bound(_)),
        _ => types.members(&[type_]).is_empty(),
    }
}

/// Whether a recursive type comes round again without passing into a value's parts. Coercion
/// assumes what it is proving when it comes round, so such a type would hold everything.
fn is_own_member(types: &Types, index: usize) -> bool {
    let (mut pending, mut seen) = (vec![types.unrolled(index)], FxHashSet::default());
    while let Some(type_) = pending.pop() {
        match types.shape(type_) {
            _ if !seen.insert(type_) => {}
            Shape::Recursive(other) if *other == index => return true,
            Shape::Recursive(other) => pending.push(types.unrolled(*other)),
            shape @ (Shape::Union(_) | Shape::Both(..) | Shape::Forall { .. }) => {
                pending.extend(shape.parts());
            }
            _ => {}
        }
    }
    false
}
