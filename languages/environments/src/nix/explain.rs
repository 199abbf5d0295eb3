//! The message of each premise that can fail.

use host::{Error, Kind, Segment, wording};

use super::read::Origins;
use crate::{Fault, Label, Problem, Types};

/// A suggestion looks at so many parts of a type, for the first so many faults.
const MOST_SEARCHED: usize = 1000;

pub(super) fn errors<V>(types: &Types, origins: &Origins<V>, faults: &[Fault]) -> Vec<Error> {
    let error = |(number, fault): (usize, &Fault)| Error {
        path: fault.labels.iter().map(|&label| Segment::Name(types.text(label).into())).collect(),
        position: fault.trail.iter().find_map(|part| origins.positions.get(part)).cloned(),
        ..explain(types, fault.problem, number < MOST_SEARCHED)
    };
    faults.iter().enumerate().map(error).collect()
}

fn explain(types: &Types, problem: Problem, suggests: bool) -> Error {
    let name = |label: Label| wording::name(types.text(label));
    let differs = |subject: &str, expected: String, found: String| {
        let error = super::mismatch(&expected, &found);
        Error { message: format!("{subject}: {}", error.message), ..error }
    };
    match problem {
        Problem::NoIndex { whole, index } => Error::new(
            Kind::Missing,
            format!("lookup by index: {} has no entry {index}", types.describe(whole)),
        ),
        Problem::NoLabel { whole, label } => {
            let labels = types.labels_of(whole, if suggests { MOST_SEARCHED } else { 0 });
            let suggestion = wording::nearest(types.text(label), labels);
            let hint = suggestion.map(|text| format!("; did you mean {}?", wording::name(text)));
            let (whole, label, hint) =
                (types.describe(whole), name(label), hint.unwrap_or_default());
            let message = format!("lookup by label: {whole} has no {label}{hint}");
            Error {
                suggestion: suggestion.map(wording::attribute),
                ..Error::new(Kind::Missing, message)
            }
        }
        Problem::Ambiguous { whole, label } => {
            let (whole, label) = (types.describe(whole), name(label));
            let message = format!(
                "lookup by label: {label} is ambiguous, since {whole} has it more than once"
            );
            Error::new(Kind::Mismatch, message)
        }
        Problem::NoFunction(found) => {
            differs("application", "a function".into(), types.describe(found))
        }
        Problem::Argument { expected, found } => differs(
            "the argument of an application",
            types.describe(expected),
            types.describe(found),
        ),
        Problem::NoReference(found) => {
            differs("use of a reference", "a reference".into(), types.describe(found))
        }
        Problem::Stored { expected, found } => {
            differs("assignment", types.describe(expected), types.describe(found))
        }
        Problem::NoValue => Error::new(
            Kind::Mismatch,
            "closure: its environment must be a value; `box` takes one that is still to be computed",
        ),
        Problem::Location => Error::new(
            Kind::Mismatch,
            "location: it belongs to the run that made it; `new` makes a reference",
        ),
    }
}
