//! Types and numbers.

use syntax::Operator;

use crate::error::Outcome;
use crate::{Evaluator, Value};

table! { nix:
    "typeOf" (Strict value) => Ok(Value::String(nix.symbol_text(nix.intern(type_name(value)))));
    "isNull" (Strict value) => Ok(matches!(value, Value::Null).into());
    "isBool" (Strict value) => Ok(matches!(value, Value::True | Value::False).into());
    "isInt" (Strict value) => Ok(matches!(value, Value::Int(_)).into());
    "isFloat" (Strict value) => Ok(matches!(value, Value::Float(_)).into());
    "isString" (Strict value) => Ok(matches!(value, Value::String(_)).into());
    "isPath" (Strict value) => Ok(matches!(value, Value::Path(_)).into());
    "isList" (Strict value) => Ok(matches!(value, Value::List(_)).into());
    "isAttrs" (Strict value) => Ok(matches!(value, Value::Set(_)).into());
    "isFunction" (Strict value) => Ok(matches!(value, Value::Lambda(_) | Value::Builtin(_)).into());
    "add" (Strict left, Strict right) => nix.arithmetic(Operator::Add, left, right);
    "sub" (Strict left, Strict right) => nix.arithmetic(Operator::Subtract, left, right);
    "mul" (Strict left, Strict right) => nix.arithmetic(Operator::Multiply, left, right);
    "div" (Strict left, Strict right) => nix.arithmetic(Operator::Divide, left, right);
    "lessThan" (Strict left, Strict right) => Ok(nix.less(left, right)?.into());
    "bitAnd" (Lazy left, Lazy right) => {
        Ok(Value::Int(nix.expect_int(left)? & nix.expect_int(right)?))
    };
    "bitOr" (Lazy left, Lazy right) => {
        Ok(Value::Int(nix.expect_int(left)? | nix.expect_int(right)?))
    };
    "bitXor" (Lazy left, Lazy right) => {
        Ok(Value::Int(nix.expect_int(left)? ^ nix.expect_int(right)?))
    };
    "ceil" (Strict number) => round(nix, number, f64::ceil);
    "floor" (Strict number) => round(nix, number, f64::floor);
}

fn type_name(value: Value<'_>) -> &'static str {
    match value {
        Value::Null => "null",
        Value::False | Value::True => "bool",
        Value::Int(_) => "int",
        Value::Float(_) => "float",
        Value::String(_) => "string",
        Value::Path(_) => "path",
        Value::List(_) => "list",
        Value::Set(_) => "set",
        Value::Lambda(_) | Value::Builtin(_) => "lambda",
        Value::Thunk(_) => "thunk",
    }
}

/// As in Nix, an integer that no float equals is refused too.
fn round<'heap>(
    nix: &Evaluator<'heap>,
    number: Value<'heap>,
    direction: fn(f64) -> f64,
) -> Outcome<Value<'heap>> {
    let rounded = direction(nix.expect_number(number)?);
    let fits = (i64::MIN as f64..-(i64::MIN as f64)).contains(&rounded);
    if !fits || matches!(number, Value::Int(exact) if exact != rounded as i64) {
        return Err(
            nix.fail(format!("{} is too large to round to an integer", nix.preview(number)))
        );
    }
    Ok(Value::Int(rounded as i64))
}
