//! Splitting a value by a test, into what it is if the test holds and what it is if not.

use crate::build::{Slot, Value};
use crate::elaborator::Elaborator;
use crate::fault::Result;
use crate::types::{Kind, Literal, Name, Shape, Type};

#[derive(Clone)]
pub(crate) enum Test {
    /// `==` to one of these literals, which are sorted.
    OneOf(Vec<Type>),
    Is(Kind),
    /// Having this type.
    Fits(Type),
    /// `?` with a path.
    Has(Vec<Name>),
    /// `>=` this integer, for a value that is known to be a number.
    AtLeast(i64),
}

impl Test {
    pub(crate) fn one_of(mut literals: Vec<Type>) -> Test {
        literals.sort();
        Test::OneOf(literals)
    }
}

/// Nix compares an integer with a float as a float.
fn as_float(literal: &Literal) -> Option<f64> {
    match *literal {
        Literal::Int(integer) => Some(integer as f64),
        Literal::Float(bits) => Some(f64::from_bits(bits)),
        _ => None,
    }
}

impl Elaborator<'_> {
    /// Splits a value by a test of the attribute at `path`, which has been seen to be selectable.
    pub(crate) fn split(&mut self, value: Value, path: &[Name], test: &Test) -> Result<Value> {
        self.alternatives(value, None, &mut |this, member| match this.shape(member.type_) {
            Shape::Any | Shape::Variable(..) => {
                let revealed = this.reveal(member)?;
                let outcome = this.split(revealed, path, test)?;
                this.when(outcome, None, &mut |this, holds, narrow| {
                    let is_any = member.type_ == Type::ANY;
                    // Of `any` little is learnt by ruling one thing out.
                    let is_informative = this.types.members(&[narrow.type_]).len() <= 4;
                    let narrow = match (is_informative, is_any) {
                        (false, _) => member,
                        (true, true) => narrow,
                        (true, false) => this.build().both(member, narrow),
                    };
                    Ok(this.build().outcome(holds, narrow))
                })
            }
            Shape::Library(_) => this.toss(member, member),
            Shape::Both(..) => {
                let parts = this.build().unpack(member);
                let outcome = this.split(parts[1], path, test)?;
                this.when(outcome, None, &mut |this, holds, narrow| {
                    let narrow = this.build().both(parts[0], narrow);
                    Ok(this.build().outcome(holds, narrow))
                })
            }
            _ => match (path, test) {
                ([name, path @ ..], _) => this.split_attribute(member, name, path, test, false),
                ([], Test::Has(names)) => this.split_attribute(
                    member,
                    &names[0],
                    &[],
                    &Test::Has(names[1..].to_vec()),
                    true,
                ),
                ([], Test::Is(kind)) => {
                    let found = this.types.shape(member.type_).kind().unwrap_or("lambda");
                    Ok(this.build().outcome(found == *kind, member))
                }
                ([], &Test::Fits(type_)) => this.split_fitting(member, type_),
                ([], Test::OneOf(literals)) => this.split_equal(member, literals),
                ([], &Test::AtLeast(bound)) => this.split_at_least(member, bound),
            },
        })
    }

    /// A value of an unknown type, as the union of all that a Nix value can be.
    pub(crate) fn reveal(&mut self, value: Value) -> Result<Value> {
        let value = self.coerce(value, Type::ANY)?;
        Ok(self.build().primitive("(inspect)", &[], &[value.term]))
    }

    /// The outcome of a test that the types cannot foresee.
    pub(crate) fn toss(&mut self, holds: Value, fails: Value) -> Result<Value> {
        let coin = self.build().primitive("(unknown)", &[], &[]);
        self.when(coin, None, &mut |this, side, _| {
            Ok(this.build().outcome(side, if side { holds } else { fails }))
        })
    }

    /// With `may_lack` the attribute is what `?` looks for, and otherwise it has been selected.
    fn split_attribute(
        &mut self,
        value: Value,
        name: &Name,
        path: &[Name],
        test: &Test,
        may_lack: bool,
    ) -> Result<Value> {
        let Some(record) = self.types.as_record(value.type_) else {
            return match self.types.shape(value.type_) {
                Shape::Builtins => self.toss(value, value),
                _ if may_lack => Ok(self.build().outcome(false, value)),
                _ => self.toss(value, value),
            };
        };
        let with = |this: &mut Self, holds, slot: Slot, old: Option<Type>| {
            let is_same = matches!(slot, Slot::Required(field) if Some(field.type_) == old);
            let record = if is_same { value } else { this.with_slot(value, &record, name, slot)? };
            Ok(this.build().outcome(holds, record))
        };
        let inside = |this: &mut Self, field: Value, old| {
            if matches!((path, test), ([], Test::Has(names)) if names.is_empty()) {
                return with(this, true, Slot::Required(field), old);
            }
            let outcome = this.split(field, path, test)?;
            this.when(outcome, None, &mut |this, holds, field| {
                with(this, holds, Slot::Required(field), old)
            })
        };
        match self.build().attribute(value, &record, name) {
            Slot::Required(field) => inside(self, field, Some(field.type_)),
            Slot::Absent => Ok(self.build().outcome(false, value)),
            Slot::Optional(maybe) => self.if_present(maybe, None, &mut |this, field| match field {
                Some(field) => inside(this, field, None),
                None if may_lack => with(this, false, Slot::Absent, None),
                None => Ok(this.build().primitive("(failure)", &[], &[])),
            }),
        }
    }

    fn split_fitting(&mut self, value: Value, wanted: Type) -> Result<Value> {
        let (from, mut branches) = (value.type_, self.types.members(&[wanted]));
        branches.retain(|&branch| !self.types.are_apart(from, branch));
        let whole = match self.types.shape(from).kind().unwrap_or("lambda") {
            "list" => "[any]",
            "set" => "{ ... }",
            kind => kind,
        };
        let whole = self.types.signature(whole);
        let is_exact = !self.is_gradual() && !self.types.summary(from).has_static;
        let is_covered = branches.contains(&from)
            || branches.contains(&whole)
            || is_exact && self.fits(from, wanted)?;
        if is_covered || branches.is_empty() {
            return Ok(self.build().outcome(is_covered, value));
        }
        // Where the test holds the value has both types, and the narrower says more.
        let type_ = self.types.union(&branches);
        let narrow = match is_exact && self.fits(type_, from)? {
            true => self.build().primitive("(guard holds)", &[from, type_], &[value.term]),
            false => value,
        };
        self.toss(narrow, value)
    }

    fn split_equal(&mut self, value: Value, literals: &[Type]) -> Result<Value> {
        // Each member of a wide enumeration comes here, so it must not go through them all.
        let twin = match *self.types.shape(value.type_) {
            Shape::Literal(Literal::Float(_)) => None,
            Shape::Literal(Literal::Int(own)) => {
                Some(self.types.add(Shape::Literal(Literal::Float((own as f64).to_bits()))))
            }
            Shape::Literal(_) => Some(value.type_),
            _ => None,
        };
        if let Some(twin) = twin {
            let holds = [value.type_, twin].iter().any(|own| literals.binary_search(own).is_ok());
            return Ok(self.build().outcome(holds, value));
        }
        self.spend(literals.len())?;
        let literal = |&type_: &Type| match self.types.shape(type_) {
            Shape::Literal(literal) => Some(literal.clone()),
            _ => None,
        };
        let literals: Vec<Literal> = literals.iter().filter_map(literal).collect();
        let is_integer = |literal: &Literal| matches!(literal, Literal::Int(_));
        let has_number = literals.iter().any(|literal| as_float(literal).is_some());
        let has_float = literals.iter().any(|literal| matches!(literal, Literal::Float(_)));
        let candidates: Vec<Literal> = match self.shape(value.type_) {
            Shape::Literal(own) => {
                let holds = literals.iter().any(|literal| as_float(literal) == as_float(&own));
                return Ok(self.build().outcome(holds, value));
            }
            Shape::Nat if literals == [Literal::Int(0)] => {
                let outcome = self.split_at_least(value, 1)?;
                return self.negate(outcome);
            }
            Shape::Float if has_number => return self.toss(value, value),
            Shape::Int | Shape::Nat | Shape::Positive if has_float => {
                return self.toss(value, value);
            }
            Shape::Int | Shape::Nat | Shape::Positive => {
                literals.into_iter().filter(is_integer).collect()
            }
            Shape::String => literals
                .into_iter()
                .filter(|literal| matches!(literal, Literal::String(_)))
                .collect(),
            _ => Vec::new(),
        };
        let mut candidates: Vec<Value> =
            candidates.into_iter().map(|literal| self.build().literal(literal)).collect();
        candidates.retain(|candidate| {
            std::iter::successors(Some(candidate.type_), |&type_| self.types.wider(type_))
                .any(|type_| type_ == value.type_)
        });
        if candidates.is_empty() {
            return Ok(self.build().outcome(false, value));
        }
        let type_ = self
            .types
            .union(&candidates.iter().map(|candidate| candidate.type_).collect::<Vec<_>>());
        let list = self.build().tuple(&candidates);
        let wanted = self.types.add(Shape::List(type_));
        let list = self.coerce(list, wanted)?;
        Ok(self.build().primitive("(one of)", &[type_, value.type_], &[list.term, value.term]))
    }

    fn split_at_least(&mut self, value: Value, bound: i64) -> Result<Value> {
        let (sign, least) = match self.shape(value.type_) {
            Shape::Literal(Literal::Int(own)) => {
                return Ok(self.build().outcome(own >= bound, value));
            }
            Shape::Nat if bound <= 0 => return Ok(self.build().outcome(true, value)),
            Shape::Positive if bound <= 1 => return Ok(self.build().outcome(true, value)),
            Shape::Int if bound >= 0 => ("(is natural)", 0),
            Shape::Nat => ("(is positive)", 1),
            _ => return self.toss(value, value),
        };
        let outcome = self.build().primitive(sign, &[], &[value.term]);
        if bound == least {
            return Ok(outcome);
        }
        self.when(outcome, None, &mut |this, holds, narrow| match holds {
            true => this.split_at_least(narrow, bound),
            false => Ok(this.build().outcome(false, narrow)),
        })
    }

    pub(crate) fn negate(&mut self, outcome: Value) -> Result<Value> {
        self.when(outcome, None, &mut |this, holds, side| Ok(this.build().outcome(!holds, side)))
    }
}
