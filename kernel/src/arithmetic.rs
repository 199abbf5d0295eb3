//! Arithmetic on literals, which the specification lacks.
//!
//! Every operation is total, and gives convertible results for convertible operands. Conversion
//! takes 0.0 for -0.0 and any NaN for any other, so no result may tell those apart.

use crate::{Primitive, Value};

/// A function of two integers or of two floats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
// As for `Primitive`, a byte would slow the copying of values.
#[repr(u32)]
pub enum Operation {
    /// The sum modulo 2⁶⁴.
    IntAdd,
    /// The product modulo 2⁶⁴.
    IntMul,
    /// The quotient, rounded towards zero, modulo 2⁶⁴. It is 0 if the divisor is.
    IntDiv,
    /// `≤`
    IntLe,
    /// `=`
    IntEq,
    /// The sum of IEEE 754.
    FloatAdd,
    /// The product of IEEE 754.
    FloatMul,
    /// The quotient of IEEE 754, but 0 if the divisor is: an infinity would show a zero's sign.
    FloatDiv,
    /// `≤`, which is false if either side is NaN.
    FloatLe,
}

impl Operation {
    /// The type of both operands, and that of the result.
    pub(crate) fn signature(self) -> (Value, Value) {
        use Operation::*;
        let (int, float) = (Value::Primitive(Primitive::Int), Value::Primitive(Primitive::Float));
        match self {
            IntAdd | IntMul | IntDiv => (int, int),
            IntLe | IntEq => (int, Value::Bool),
            FloatAdd | FloatMul | FloatDiv => (float, float),
            FloatLe => (float, Value::Bool),
        }
    }

    /// The result, if both operands are literals of the operation's type.
    #[inline(never)]
    pub(crate) fn compute(self, left: Value, right: Value) -> Option<Value> {
        use Operation::*;
        let truth = |holds: bool| if holds { Value::True } else { Value::False };
        // Processors differ in the bits of the NaNs that they make.
        let float = |x: f64| Value::FloatLit(if x.is_nan() { f64::NAN } else { x }.to_bits());
        Some(match (left, right) {
            (Value::IntLit(a), Value::IntLit(b)) => match self {
                IntAdd => Value::IntLit(a.wrapping_add(b)),
                IntMul => Value::IntLit(a.wrapping_mul(b)),
                IntDiv => Value::IntLit(if b == 0 { 0 } else { a.wrapping_div(b) }),
                IntLe => truth(a <= b),
                IntEq => truth(a == b),
                _ => return None,
            },
            (Value::FloatLit(a), Value::FloatLit(b)) => {
                let (a, b) = (f64::from_bits(a), f64::from_bits(b));
                match self {
                    FloatAdd => float(a + b),
                    FloatMul => float(a * b),
                    FloatDiv => float(if b == 0.0 { 0.0 } else { a / b }),
                    FloatLe => truth(a <= b),
                    _ => return None,
                }
            }
            _ => return None,
        })
    }
}
