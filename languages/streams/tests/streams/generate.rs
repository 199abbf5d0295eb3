//! Well-typed programs, with the numbers at which arithmetic goes wrong.

use fastrand::Rng;
use host::Shape;
use nix_typecheck_streams::Type;

use crate::paper::{Expression, Value};

pub(crate) const INTEGERS: [i64; 12] =
    [0, 1, -1, 2, -2, 7, -7, 1 << 32, 3_037_000_500, i64::MAX, i64::MIN + 1, i64::MIN];
pub(crate) const FLOATS: [f64; 10] =
    [0.0, -0.0, 1.0, -2.5, 0.1, 5e-324, 1e308, f64::INFINITY, f64::NEG_INFINITY, f64::NAN];
pub(crate) const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

type Scope = [(&'static str, Type)];

pub(crate) struct Generator(pub(crate) Rng);

impl Generator {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.usize(..choices.len())]
    }

    pub(crate) fn type_(&mut self) -> Type {
        self.pick(&[Type::Bool, Type::Int, Type::Float])
    }

    pub(crate) fn value(&mut self, type_: Type) -> Value {
        match (type_, self.0.u8(..10)) {
            (_, 0) => Shape::Null,
            (Type::Int, 1 | 2) => Shape::Int(self.pick(&INTEGERS)),
            (Type::Int, _) => Shape::Int(self.0.i64(-9..10)),
            (Type::Float, _) => Shape::Float(self.pick(&FLOATS)),
            _ => Shape::Bool(self.0.bool()),
        }
    }

    fn leaf(&mut self, scope: &Scope, type_: Type) -> Expression {
        let variable = self.0.choice(scope.iter().filter(|it| it.1 == type_).collect::<Vec<_>>());
        match (variable, self.value(type_)) {
            (Some((name, _)), _) if self.0.u8(..3) > 0 => Expression::Variable(name),
            (_, Shape::Float(float)) if !float.is_finite() => {
                Expression::Literal(Shape::Float(3.0))
            }
            (_, value) => Expression::Literal(value),
        }
    }

    /// Distinct names, some of which hide inputs.
    fn binders(&mut self) -> Vec<(&'static str, Type)> {
        let mut names = ["b", "i", "x", "p", "q"];
        self.0.shuffle(&mut names);
        names[..self.0.usize(1..4)].iter().map(|&name| (name, self.type_())).collect()
    }

    pub(crate) fn expression(&mut self, scope: &Scope, type_: Type, size: u32) -> Expression {
        let Some(less) = size.checked_sub(1) else { return self.leaf(scope, type_) };
        let part = |generator: &mut Self, type_| generator.expression(scope, type_, less);
        match self.0.u8(..12) {
            0 => self.leaf(scope, type_),
            1 | 2 => Expression::If([Type::Bool, type_, type_].map(|it| part(self, it)).into()),
            3 if type_ == Type::Float => {
                let integer = Expression::Promote(part(self, Type::Int).into());
                Expression::Fby(false, [Expression::Literal(Shape::Float(0.5)), integer].into())
            }
            3 | 4 => Expression::Fby(false, [type_; 2].map(|it| part(self, it)).into()),
            5 => Expression::Next(false, Shape::Null, part(self, type_).into()),
            6 | 7 => {
                let binders = self.binders();
                let outer = scope.iter().filter(|it| binders.iter().all(|new| new.0 != it.0));
                let inner: Vec<_> = outer.chain(&binders).copied().collect();
                let body = self.expression(&inner, type_, less);
                let declare = |(name, it)| (name, Shape::Null, self.expression(&inner, it, less));
                Expression::Where(body.into(), binders.into_iter().map(declare).collect())
            }
            8 => {
                let binders = self.binders();
                let body = self.expression(&binders, type_, less);
                let arguments = binders.into_iter().map(|(name, it)| (name, part(self, it)));
                Expression::Apply(body.into(), arguments.collect())
            }
            9 if type_ != Type::Bool => Expression::Prefix("-", part(self, type_).into()),
            9 => match self.type_() {
                Type::Bool if self.0.bool() => Expression::Prefix("!", part(self, type_).into()),
                operand => Expression::Prefix("?", part(self, operand).into()),
            },
            _ => {
                let (sign, operands) = self.operator(type_);
                Expression::Binary(sign, operands.map(|it| part(self, it)).into())
            }
        }
    }

    fn operator(&mut self, result: Type) -> (&'static str, [Type; 2]) {
        let numbers = [(); 2].map(|()| self.pick(&[Type::Int, Type::Float]));
        match result {
            Type::Bool if self.0.bool() => (self.pick(&["&&", "||", "==", "!="]), [result; 2]),
            Type::Bool => (self.pick(&COMPARISONS), numbers),
            Type::Int => (self.pick(&["+", "-", "*", "//", "%"]), [result; 2]),
            _ if numbers == [Type::Int; 2] => ("/", numbers),
            _ => (self.pick(&["+", "-", "*", "/"]), numbers),
        }
    }
}
