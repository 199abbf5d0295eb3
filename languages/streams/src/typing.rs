//! Gives each wire the least type that its gate allows, and then checks what each place wants.
//!
//! A type starts as `Never` and can only rise, to a Boolean or to an integer and then a float. So
//! an integer that meets a float becomes one, even round a loop, as in `x = 0 fby x + 0.5`.

use std::collections::VecDeque;

use host::{Kind, Source, wording};
use syntax::Span;

use crate::circuit::{Gate, Operator, Type, Wire};
use crate::faults::{Faults, fault};
use crate::rules::Draft;
use crate::tree::Name;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    Anything,
    Boolean,
    Integer,
    Number,
    /// A Boolean or a number, whichever this wire is, and the words for where it is written.
    Like(Wire, &'static str),
}

/// What a place wants of the expression in it.
pub(crate) struct Demand<'text> {
    pub(crate) wire: Wire,
    pub(crate) wanted: Wanted,
    pub(crate) span: Span,
    /// The call that the place is a part of.
    pub(crate) call: Option<Name<'text>>,
}

/// The type of a place that both can reach. If there is none, the first stands and its demand fails.
pub(crate) fn join(first: Type, second: Type) -> Type {
    match (first, second) {
        (Type::Never, _) | (Type::Int, Type::Float) => second,
        _ => first,
    }
}

fn type_of(gate: Gate, types: &[Type]) -> Type {
    use Operator::*;
    match gate {
        Gate::Constant(constant) => constant.0,
        Gate::Input(type_) => type_,
        Gate::Cell(next) => types[next.0],
        Gate::Present(_) | Gate::Is(..) => Type::Flag,
        Gate::If(_, on_true, on_false) => join(types[on_true.0], types[on_false.0]),
        Gate::Binary(Add | Subtract | Multiply, left, right) => {
            join(join(Type::Int, types[left.0]), types[right.0])
        }
        Gate::Binary(Quotient | Remainder, ..) => Type::Int,
        Gate::Binary(Divide, ..) | Gate::ToFloat(_) => Type::Float,
        Gate::Binary(..) => Type::Bool,
    }
}

/// The type of each wire. None changes more than twice, so the time is linear.
fn infer(gates: &[Gate]) -> Vec<Type> {
    let (mut types, mut users) = (vec![Type::Never; gates.len()], vec![Vec::new(); gates.len()]);
    for (index, gate) in gates.iter().enumerate() {
        gate.operands().for_each(|operand| users[operand.0].push(index));
    }
    let mut pending: VecDeque<usize> = (0..gates.len()).collect();
    while let Some(index) = pending.pop_front() {
        let type_ = join(types[index], type_of(gates[index], &types));
        if std::mem::replace(&mut types[index], type_) != type_ {
            pending.extend(&users[index]);
        }
    }
    types
}

/// The type of each wire, with a fault for each demand that is not met.
pub(crate) fn check(draft: &Draft<'_>, source: &Source, faults: &mut Faults) -> Vec<Type> {
    let types = infer(&draft.gates);
    for &Demand { wire, wanted, span, call } in &draft.demands {
        let (wanted, reason) = match wanted {
            Wanted::Like(other, place) => match types[other.0] {
                Type::Never => continue,
                Type::Bool => (Wanted::Boolean, Some(place)),
                _ => (Wanted::Number, Some(place)),
            },
            _ => (wanted, None),
        };
        let expected = match (wanted, types[wire.0]) {
            (Wanted::Boolean, Type::Int | Type::Float) => Type::Bool.noun(),
            (Wanted::Integer, Type::Bool | Type::Float) => Type::Int.noun(),
            (Wanted::Number, Type::Bool) => "a number",
            _ => continue,
        };
        let reason = reason.map(|place| format!(", as {place}")).unwrap_or_default();
        let mut message = format!("expected {expected}{reason}, found {}", types[wire.0].noun());
        if let Some(call) = call {
            let (name, host::Position { line, column, .. }) =
                (wording::name(call.text), source.position(call.span));
            message += &format!(", in the call of {name} at line {line}, column {column}");
        }
        let mut fault = fault(span, Kind::Mismatch, message);
        fault.1.expected = Some(expected.into());
        faults.add(fault);
    }
    types
}
