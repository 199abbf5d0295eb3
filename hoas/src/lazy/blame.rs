//! Says where a part that `tc.lazy` wrapped has failed, and whose fault that is.

use host::{Error, Host, Position, Raise, Segment, Shape, wording};

use crate::{Step, Values};

/// How many calls a message names.
const CALLS: usize = 8;

/// A step into a function's argument or result.
struct Call {
    /// The way to the function, from the call before.
    function: Vec<Segment>,
    /// Which argument was entered, counted from 1, or none for the result.
    argument: Option<usize>,
}

/// The throw for errors at the end of a trail.
pub(super) fn throw<H: Host>(
    values: Values<'_, H>,
    trail: H::Value,
    mut errors: Vec<Error>,
) -> Raise {
    let (calls, path, position) = retrace(values, trail);
    for error in errors.iter_mut() {
        error.path.splice(0..0, path.iter().cloned());
        error.position = error.position.take().or_else(|| position.clone());
    }
    if calls.is_empty() {
        return Raise::errors(&errors);
    }
    // Each step into an argument swaps who supplies the value.
    let swaps = calls.iter().filter(|call| call.argument.is_some()).count();
    let culprit = if swaps % 2 == 1 { "caller" } else { "function" };
    let way = calls.iter().rev().take(CALLS).map(|Call { function, argument }| {
        let part =
            argument.map_or_else(|| "the result".into(), |number| format!("argument {number}"));
        if function.is_empty() { part } else { format!("{part} of `{}`", wording::path(function)) }
    });
    let (count, way) =
        (wording::count(errors.len(), "error"), way.collect::<Vec<String>>().join(" of "));
    Raise::headed(&format!("the {culprit} is to blame for {count} in {way}"), &errors)
}

/// The calls on a trail from the outermost, the path after the last, and the nearest position.
fn retrace<H: Host>(
    values: Values<'_, H>,
    mut trail: H::Value,
) -> (Vec<Call>, Vec<Segment>, Option<Position>) {
    let mut links = Vec::new();
    while let Ok(Shape::List(_)) = values.host.inspect(trail) {
        let [outer, step, container] = [0, 1, 2].map(|index| values.host.element(trail, index));
        links.push((step, container));
        trail = outer;
    }
    let (mut calls, mut path, mut position, mut results) =
        (Vec::<Call>::new(), Vec::new(), None, 0);
    for (step, container) in links.into_iter().rev() {
        let step = match values.host.inspect(step) {
            Ok(Shape::Int(index)) => Step::Index(index as usize),
            Ok(Shape::String { text, .. }) => Step::Name(values.host.symbol(text)),
            shape => {
                // A result that is called at once is the same curried function.
                let curried = calls.pop_if(|call| call.argument.is_none() && path.is_empty());
                results = if curried.is_some() { results + 1 } else { 0 };
                let function =
                    curried.map_or_else(|| std::mem::take(&mut path), |call| call.function);
                let argument = matches!(shape, Ok(Shape::Bool(true))).then_some(results + 1);
                calls.push(Call { function, argument });
                continue;
            }
        };
        position = values.position_of(container, step).or(position);
        path.push(values.segment(step));
    }
    (calls, path, position)
}
