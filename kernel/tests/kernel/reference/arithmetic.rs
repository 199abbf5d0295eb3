//! Arithmetic, with exact integers that are then cut to 64 bits.

use nix_typecheck_kernel::Operation::*;
use nix_typecheck_kernel::Primitive;

use crate::harness::Head;

/// The types of the operands and of the result, if the head is an operation.
pub(crate) fn signature(head: Head) -> Option<(Head, Head)> {
    let [int, float] = [Primitive::Int, Primitive::Float].map(Head::Primitive);
    Some(match head {
        Head::Arithmetic(IntAdd | IntMul | IntDiv) => (int, int),
        Head::Arithmetic(IntLe | IntEq) => (int, Head::Bool),
        Head::Arithmetic(FloatAdd | FloatMul | FloatDiv) => (float, float),
        Head::Arithmetic(FloatLe) => (float, Head::Bool),
        Head::IntToFloat => (int, float),
        _ => return None,
    })
}

/// The result of an operation on literals.
pub(super) fn compute(head: Head, operands: &[Head]) -> Head {
    let truth = |holds| if holds { Head::True } else { Head::False };
    let int = |position: usize| match operands[position] {
        Head::Int(integer) => i128::from(integer),
        other => panic!("{head:?} meets {other:?}"),
    };
    let float = |position: usize| match operands[position] {
        Head::Float(bits) => f64::from_bits(bits),
        other => panic!("{head:?} meets {other:?}"),
    };
    let literal = |x: f64| Head::Float(if x.is_nan() { f64::NAN.to_bits() } else { x.to_bits() });
    match head {
        Head::Arithmetic(IntAdd) => Head::Int((int(0) + int(1)) as i64),
        Head::Arithmetic(IntMul) => Head::Int((int(0) * int(1)) as i64),
        Head::Arithmetic(IntDiv) => Head::Int(int(0).checked_div(int(1)).unwrap_or(0) as i64),
        Head::Arithmetic(IntLe) => truth(int(0) <= int(1)),
        Head::Arithmetic(IntEq) => truth(int(0) == int(1)),
        Head::Arithmetic(FloatAdd) => literal(float(0) + float(1)),
        Head::Arithmetic(FloatMul) => literal(float(0) * float(1)),
        Head::Arithmetic(FloatDiv) if float(1) == 0.0 => literal(0.0),
        Head::Arithmetic(FloatDiv) => literal(float(0) / float(1)),
        Head::Arithmetic(FloatLe) => truth(float(0) <= float(1)),
        _ => literal(int(0) as f64),
    }
}
