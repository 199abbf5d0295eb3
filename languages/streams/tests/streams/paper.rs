//! A plain interpreter with the two judgements of the semantics. An expression holds its own state.

use std::cmp::Ordering::{Equal, Greater, Less};
use std::collections::HashMap;
use std::fmt;

use host::Shape::{self, Bool, Float, Int, Null};

pub(crate) type Value = Shape<'static>;
pub(crate) type Variables = HashMap<&'static str, Value>;

#[derive(Clone)]
pub(crate) enum Expression {
    Literal(Value),
    Variable(&'static str),
    Prefix(&'static str, Box<Expression>),
    Binary(&'static str, Box<[Expression; 2]>),
    If(Box<[Expression; 3]>),
    Fby(bool, Box<[Expression; 2]>),
    Next(bool, Value, Box<Expression>),
    Where(Box<Expression>, Vec<(&'static str, Value, Expression)>),
    /// A function's body, and each parameter with its argument.
    Apply(Box<Expression>, Vec<(&'static str, Expression)>),
    /// An integer in a place that a float reaches too. It is not written.
    Promote(Box<Expression>),
}

impl Expression {
    /// `S; F; M ⊢ E ⇓ V; S′`
    pub(crate) fn evaluate(&mut self, variables: &Variables) -> Value {
        match self {
            Self::Literal(value) => *value,
            Self::Variable(name) => variables[name],
            Self::Prefix(sign, operand) => match (*sign, operand.evaluate(variables)) {
                ("?", value) => Bool(value != Null),
                ("!", Bool(truth)) => Bool(!truth),
                ("-", Int(integer)) => integer.checked_neg().map_or(Null, Int),
                ("-", Float(float)) => Float(-float),
                _ => Null,
            },
            Self::Binary(sign, parts) => {
                binary(sign, parts[0].evaluate(variables), parts[1].evaluate(variables))
            }
            Self::If(parts) => {
                let [condition, on_true, on_false] = &mut **parts;
                match condition.evaluate(variables) {
                    Bool(true) => (on_true.evaluate(variables), on_false.choke(variables)).0,
                    Bool(false) => (on_true.choke(variables), on_false.evaluate(variables)).1,
                    _ => (on_true.choke(variables), on_false.choke(variables), Null).2,
                }
            }
            Self::Fby(true, parts) => (parts[0].choke(variables), parts[1].evaluate(variables)).1,
            Self::Fby(started, parts) => {
                let (value, ()) = (parts[0].evaluate(variables), parts[1].choke(variables));
                *started = value != Null;
                value
            }
            Self::Next(started, held, operand) => {
                match (*started, *held, operand.evaluate(variables)) {
                    (false, _, value) => {
                        (*started, *held) = (value != Null, value);
                        Null
                    }
                    (true, Null, value) => value,
                    (true, _, value) => std::mem::replace(held, value),
                }
            }
            Self::Where(body, declarations) => body.evaluate(&declare(declarations, variables)),
            Self::Apply(body, arguments) => {
                let values = arguments.iter_mut().map(|(name, it)| (*name, it.evaluate(variables)));
                body.evaluate(&values.collect())
            }
            Self::Promote(operand) => promote(operand.evaluate(variables)),
        }
    }

    /// The choked judgement, whose value is always nil.
    fn choke(&mut self, variables: &Variables) {
        match self {
            Self::Literal(_) | Self::Variable(_) => {}
            Self::Prefix(_, part) | Self::Next(.., part) | Self::Promote(part) => {
                part.choke(variables)
            }
            Self::Binary(_, parts) | Self::Fby(_, parts) => {
                parts.iter_mut().for_each(|part| part.choke(variables));
            }
            Self::If(parts) => parts.iter_mut().for_each(|part| part.choke(variables)),
            Self::Where(body, declarations) => body.choke(&declare(declarations, variables)),
            Self::Apply(body, arguments) => {
                arguments.iter_mut().for_each(|(_, argument)| argument.choke(variables));
                body.choke(&arguments.iter().map(|(name, _)| (*name, Null)).collect());
            }
        }
    }
}

fn declare(declarations: &mut [(&'static str, Value, Expression)], outer: &Variables) -> Variables {
    let mut inner = outer.clone();
    inner.extend(declarations.iter().map(|(name, value, _)| (*name, *value)));
    declarations.iter_mut().for_each(|(_, value, expression)| *value = expression.evaluate(&inner));
    inner
}

fn promote(value: Value) -> Value {
    if let Int(integer) = value { Float(integer as f64) } else { value }
}

fn binary(sign: &str, left: Value, right: Value) -> Value {
    let exact = |integer: i128| i64::try_from(integer).map_or(Null, Int);
    let order = match (sign, left, right) {
        (_, Null, _) | (_, _, Null) | ("//" | "%", _, Int(0)) | ("/", _, Float(0.0)) => {
            return Null;
        }
        ("/", Int(_), _) | (_, Int(_), Float(_)) | (_, Float(_), Int(_)) => {
            return binary(sign, promote(left), promote(right));
        }
        ("&&", Bool(a), Bool(b)) => return Bool(a && b),
        ("||", Bool(a), Bool(b)) => return Bool(a || b),
        ("+", Int(a), Int(b)) => return exact(i128::from(a) + i128::from(b)),
        ("-", Int(a), Int(b)) => return exact(i128::from(a) - i128::from(b)),
        ("*", Int(a), Int(b)) => return exact(i128::from(a) * i128::from(b)),
        ("//", Int(a), Int(b)) => return exact(i128::from(a) / i128::from(b)),
        ("%", Int(a), Int(b)) => return exact(i128::from(a) % i128::from(b)),
        ("+", Float(a), Float(b)) => return Float(a + b),
        ("-", Float(a), Float(b)) => return Float(a - b),
        ("*", Float(a), Float(b)) => return Float(a * b),
        ("/", Float(a), Float(b)) => return Float(a / b),
        (_, Bool(a), Bool(b)) => a.partial_cmp(&b),
        (_, Int(a), Int(b)) => a.partial_cmp(&b),
        (_, Float(a), Float(b)) => a.partial_cmp(&b),
        _ => panic!("{left:?} {sign} {right:?}"),
    };
    Bool(match order {
        Some(Less) => ["<", "<=", "!="].contains(&sign),
        Some(Equal) => ["<=", "==", ">="].contains(&sign),
        Some(Greater) => [">", ">=", "!="].contains(&sign),
        None => sign == "!=",
    })
}

impl fmt::Display for Expression {
    fn fmt(&self, output: &mut fmt::Formatter<'_>) -> fmt::Result {
        let join = |parts: &mut dyn Iterator<Item = String>, by| parts.collect::<Vec<_>>().join(by);
        match self {
            Self::Literal(Null) => write!(output, "nil"),
            Self::Literal(value) => write!(output, "{}", host::wording::literal(*value)),
            Self::Variable(name) => write!(output, "{name}"),
            Self::Prefix(sign, operand) => write!(output, "{sign}({operand})"),
            Self::Binary(sign, parts) => write!(output, "({} {sign} {})", parts[0], parts[1]),
            Self::If(it) => write!(output, "(if {} then {} else {})", it[0], it[1], it[2]),
            Self::Fby(_, parts) => write!(output, "({} fby {})", parts[0], parts[1]),
            Self::Next(.., operand) => write!(output, "next {operand}"),
            Self::Where(body, declarations) => {
                let mut all = declarations.iter().map(|(name, _, it)| format!("{name} = {it}"));
                write!(output, "({body} where {})", join(&mut all, "; "))
            }
            Self::Apply(body, arguments) => {
                let given = join(&mut arguments.iter().map(|it| it.1.to_string()), ", ");
                let parameters = join(&mut arguments.iter().map(|it| it.0.into()), ", ");
                write!(output, "(f({given}) where f({parameters}) = {body})")
            }
            Self::Promote(operand) => operand.fmt(output),
        }
    }
}
