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
            _ if is_promised && types.is_empty(type_) => {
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

/// Whether a recursive type comes round again without passing into a value's parts. Coercion
/// assumes what it is proving when it comes round, so such a type would hold everything.
fn is_own_member(types: &Types, index: usize) -> bool {
    types.reaches(types.unrolled(index), |type_| match types.shape(type_) {
        Shape::Recursive(other) if *other == index => None,
        Shape::Recursive(other) => Some(vec![types.unrolled(*other)]),
        shape @ (Shape::Union(_) | Shape::Both(..) | Shape::Forall { .. }) => Some(shape.parts()),
        _ => Some(Vec::new()),
    })
}
