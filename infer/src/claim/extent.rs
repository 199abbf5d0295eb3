//! How much of a file a claimed type is about. No claim may hold with none of the code looked at.

use rustc_hash::FxHashMap;
use syntax::deeper;

use crate::fault::{Problem, Result};
use crate::types::{Field, Presence, Shape, Type, Types};

/// What a curried function gives in the end, and whether one of its arguments has `lib`.
fn result_of(types: &Types, mut type_: Type) -> (Type, bool) {
    let mut takes_lib = false;
    while let shape @ (Shape::Function(_, inner) | Shape::Forall { body: inner, .. }) =
        types.shape(type_)
    {
        takes_lib |=
            types.as_record(shape.parts()[0]).is_some_and(|record| record.field(b"lib").is_some());
        type_ = *inner;
    }
    (type_, takes_lib)
}

/// Whether a file that is a function gives a set of exports, and not just data: it takes `lib`,
/// or the set has a function in it.
pub(super) fn is_library(types: &Types, type_: Type) -> bool {
    let (result, takes_lib) = result_of(types, type_);
    if takes_lib {
        return types.as_record(result).is_some() || says_nothing(types, result);
    }
    let is_export =
        |field: &Field| field.presence == Presence::Required && types.is_function(field.type_);
    types.reaches(result, |type_| match types.shape(type_) {
        Shape::Record(record) if record.fields.iter().any(is_export) => None,
        Shape::Record(record) => Some(record.fields.iter().map(|field| field.type_).collect()),
        _ => Some(Vec::new()),
    })
}

/// Whether a claim says no more of any export than that it is a set, a list or a function.
pub(super) fn is_blank(types: &Types, type_: Type) -> bool {
    says_nothing(types, if is_library(types, type_) { result_of(types, type_).0 } else { type_ })
}

fn says_nothing(types: &Types, type_: Type) -> bool {
    let is_loose = |type_: &Type| {
        matches!(
            types.shape(*type_),
            Shape::Any | Shape::Lambda | Shape::List(_) | Shape::Record(_)
        )
    };
    !types.reaches(type_, |type_| match types.shape(type_) {
        Shape::Any | Shape::Lambda => Some(Vec::new()),
        Shape::List(element) => Some(vec![*element]),
        Shape::Record(record) => {
            let required =
                record.fields.iter().filter(|field| field.presence == Presence::Required);
            Some(
                required
                    .map(|field| field.type_)
                    .chain(record.rest.map(|rest| rest.type_))
                    .collect(),
            )
        }
        // A branch such as `null` takes nothing away from what the others let through.
        Shape::Union(_) => {
            let loose: Vec<Type> = types.members(&[type_]).into_iter().filter(is_loose).collect();
            Some(loose).filter(|loose| !loose.is_empty())
        }
        _ => None,
    })
}

/// Whether a type may say what a function takes, if only in a branch or an optional attribute.
pub(super) fn mentions_function(types: &Types, type_: Type) -> bool {
    types.reaches(type_, |type_| match types.shape(type_) {
        Shape::Function(..) | Shape::Recursive(_) => None,
        shape => Some(shape.parts()),
    })
}

/// Whether a value is a lambda that has met no argument, or holds nothing but such lambdas.
pub(super) fn is_only_functions(types: &Types, type_: Type) -> bool {
    let mut has_function = false;
    let has_data = types.reaches(type_, |type_| match types.shape(type_) {
        Shape::Closure(..) | Shape::Partial(_) => {
            has_function = true;
            Some(Vec::new())
        }
        Shape::Carrying(_, _, inner) => Some(vec![*inner]),
        shape @ (Shape::Record(_) | Shape::Tuple(_) | Shape::List(_) | Shape::Union(_)) => {
            Some(shape.parts())
        }
        _ => None,
    });
    has_function && !has_data
}

/// Refuses a function that can never be called. Those in its result are its own affair.
pub(super) fn screen_domains(types: &Types, claimed: Type) -> Result<()> {
    let mut known = FxHashMap::default();
    let is_vacuous = types.reaches(claimed, |type_| match *types.shape(type_) {
        Shape::Function(domain, _) if has_no_value(types, domain, &mut known) => None,
        Shape::Function(_, result) => {
            Some(Vec::from_iter(types.is_function(result).then_some(result)))
        }
        ref shape => Some(shape.parts()),
    });
    if is_vacuous {
        return Problem::unsupported(
            "no value has the type of this function's argument, so the claim would hold of any \
             code; claim a type that its arguments have",
        );
    }
    Ok(())
}

fn has_no_value(types: &Types, type_: Type, known: &mut FxHashMap<Type, bool>) -> bool {
    if let Some(&answer) = known.get(&type_) {
        return answer;
    }
    // A recursive type that only comes round again has cyclic values.
    known.insert(type_, false);
    let mut is_void = |part: &Type| deeper(|| has_no_value(types, *part, known));
    let answer = match types.shape(type_) {
        _ if types.is_empty(type_) => true,
        Shape::Union(members) => members.iter().all(is_void),
        Shape::Record(record) => record
            .fields
            .iter()
            .any(|field| field.presence == Presence::Required && is_void(&field.type_)),
        Shape::Both(first, second)
            if !types.may_fit(*first, *second) && types.as_record(*first).is_none() =>
        {
            true
        }
        shape @ (Shape::Tuple(_) | Shape::Both(..)) => shape.parts().iter().any(is_void),
        Shape::Recursive(index) => is_void(&types.unrolled(*index)),
        _ => false,
    };
    known.insert(type_, answer);
    answer
}
