//! Prints kernel values much as the combinators would write them, at bounded length and cost.

use host::wording;
use kernel::{Closure, Elimination, Kernel, Node, Primitive, Result, Slot, Term, Value};

use crate::Form;
use crate::meter::grow;
use crate::session::Expected;
use crate::types::{Type, Types};

/// The most characters that one value prints as.
const LENGTH: usize = 200;
/// The most fuel that printing it may take, which the check is not charged for.
const FUEL: u64 = 4_000_000;
/// The most arguments of one application that are printed.
const ARGUMENTS: usize = 12;

/// Computes something that only a message needs.
pub(super) fn for_message<T>(kernel: &mut Kernel, work: impl FnOnce(&mut Kernel) -> T) -> T {
    let fuel = kernel.budget.fuel();
    kernel.budget = kernel.budget.with_fuel(fuel.min(FUEL));
    let result = work(kernel);
    kernel.budget = kernel.budget.with_fuel(fuel);
    result
}

pub(crate) struct Printer<'a> {
    kernel: &'a mut Kernel,
    types: &'a Types,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(kernel: &'a mut Kernel, types: &'a Types) -> Self {
        Printer { kernel, types }
    }

    pub(crate) fn print(&mut self, value: Value) -> String {
        let (mut text, types) = (String::new(), self.types);
        let print =
            |kernel: &mut Kernel| Printer { kernel, types }.print_value(&mut text, value, false);
        if for_message(self.kernel, print).is_err() {
            text.push('…');
        }
        wording::shorten(text, LENGTH)
    }

    fn print_slot(&mut self, text: &mut String, slot: Slot, as_argument: bool) -> Result<()> {
        if text.len() > 4 * LENGTH {
            return Ok(());
        }
        let value = self.kernel.force(slot)?;
        self.print_value(text, value, as_argument)
    }

    fn print_value(
        &mut self,
        text: &mut String,
        mut value: Value,
        as_argument: bool,
    ) -> Result<()> {
        while let Value::Label(inner, _) = value {
            let type_ = Expected::behind(&self.kernel.terms, value, false).map(|known| known.type_);
            match type_.map(|type_| (type_, self.types.get(type_))) {
                Some((_, Type::Named { name, .. })) => return finish(text, name),
                None
                | Some((
                    _,
                    Type::List(_) | Type::Function { .. } | Type::Sigma { .. } | Type::Variant(_),
                )) => {}
                Some((type_, _)) => {
                    return finish(
                        text,
                        &format!("‹{}›", self.types.describe(type_).replace('`', "")),
                    );
                }
            }
            value = self.kernel.force(inner)?;
        }
        if let Some(atom) = self.atom(value) {
            text.push_str(&atom);
            return Ok(());
        }
        if let Value::Succ(..) = value {
            return self.print_numeral(text, value, as_argument);
        }
        text.push_str(if as_argument { "(" } else { "" });
        grow(|| self.print_compound(text, value))?;
        text.push_str(if as_argument { ")" } else { "" });
        Ok(())
    }

    fn atom(&self, value: Value) -> Option<String> {
        let word = match value {
            Value::Variable(variable) => {
                return Some(wording::escape(
                    self.kernel.terms.text(self.kernel.declaration(variable).name),
                ));
            }
            Value::StringLit(text) => return Some(wording::string(self.kernel.terms.text(text))),
            Value::IntLit(integer) => return Some(integer.to_string()),
            Value::FloatLit(bits) => return Some(format!("{:?}", f64::from_bits(bits))),
            Value::Assumption(_) => "‹a Nix value›",
            Value::Nat => "nat",
            Value::Zero => "0",
            Value::Bool => "bool",
            Value::True => "true",
            Value::False => "false",
            Value::Nil => "nil",
            Value::Unit => "unit",
            Value::Tt => "tt",
            Value::Void => "void",
            Value::Refl => "refl",
            Value::Primitive(Primitive::String) => "string",
            Value::Primitive(Primitive::Int) => "int",
            Value::Primitive(Primitive::Float) => "float",
            Value::Primitive(Primitive::Attrs) => "attrs",
            Value::Primitive(Primitive::Path) => "path",
            Value::Primitive(Primitive::Function) => "function",
            Value::Primitive(Primitive::Any) => "any",
            Value::OpaqueLit(primitive) => Form::of(Node::OpaqueLit(primitive))?.combinator,
            _ => return None,
        };
        Some(word.into())
    }

    fn print_numeral(
        &mut self,
        text: &mut String,
        mut value: Value,
        as_argument: bool,
    ) -> Result<()> {
        let mut total: u128 = 0;
        while let Value::Succ(count, base) = value {
            total += u128::from(count);
            match self.kernel.spend(1).and_then(|()| self.kernel.force(base)) {
                Ok(base) => value = base,
                Err(_) => return finish(text, &format!("({total} + …)")),
            }
        }
        if value == Value::Zero {
            text.push_str(&total.to_string());
            return Ok(());
        }
        text.push_str(if as_argument { "(" } else { "" });
        text.push_str(&if total == 1 { "succ ".into() } else { format!("{total} + ") });
        self.print_value(text, value, true)?;
        text.push_str(if as_argument { ")" } else { "" });
        Ok(())
    }

    fn print_compound(&mut self, text: &mut String, value: Value) -> Result<()> {
        let (head, parts) = match value {
            Value::Universe(level) => return finish(text, &format!("u {level}")),
            Value::Pi(domain, closure) => {
                return self.print_binder(text, domain, closure, "forall", "->");
            }
            Value::Sigma(domain, closure) => {
                return self.print_binder(text, domain, closure, "sigma", "*");
            }
            Value::Lam(closure) => {
                text.push_str(&format!("{}: ", self.name_of(closure)));
                return self.print_body(text, closure);
            }
            Value::App(..) => return self.print_application(text, value),
            Value::Pair(first, second) => ("pair", vec![first, second]),
            Value::List(element) => ("listOf", vec![element]),
            Value::Cons(head, tail) => ("cons", vec![head, tail]),
            Value::Sum(left, right) => ("sum", vec![left, right]),
            Value::Inl(inner) => ("inl", vec![inner]),
            Value::Inr(inner) => ("inr", vec![inner]),
            Value::Eq(type_, left, right) => ("eq", vec![type_, left, right]),
            Value::Fst(pair) => ("fst_", vec![pair]),
            Value::Snd(pair) => ("snd_", vec![pair]),
            Value::StrEq(left, right) => ("strEq", vec![left, right]),
            Value::IntToFloat(integer) => ("intToFloat", vec![integer]),
            Value::Arithmetic(operation, left, right) => {
                let form =
                    Form::of(Node::Arithmetic { operation, left: Term::TT, right: Term::TT });
                (form.map_or("…", |form| form.combinator), vec![left, right])
            }
            // Motives and other annotations would crowd out what differs.
            Value::Stuck(scrutinee, eliminator) => match self.kernel.elimination(eliminator) {
                Elimination::Nat { base, step, .. } => ("ind _", vec![base, step, scrutinee]),
                Elimination::Bool { on_true, on_false, .. } => {
                    ("boolElim _", vec![on_true, on_false, scrutinee])
                }
                Elimination::List { on_nil, on_cons, .. } => {
                    ("listElim _ _", vec![on_nil, on_cons, scrutinee])
                }
                Elimination::Absurd { .. } => ("absurd _", vec![scrutinee]),
                Elimination::Sum { on_left, on_right, .. } => {
                    ("sumElim _ _ _", vec![on_left, on_right, scrutinee])
                }
                Elimination::J { base, .. } => ("j _ _ _", vec![base, scrutinee]),
            },
            _ => ("…", Vec::new()),
        };
        text.push_str(head);
        self.print_arguments(text, parts)
    }

    fn print_arguments(&mut self, text: &mut String, arguments: Vec<Slot>) -> Result<()> {
        arguments.into_iter().try_for_each(|argument| {
            text.push(' ');
            self.print_slot(text, argument, true)
        })
    }

    fn print_application(&mut self, text: &mut String, mut value: Value) -> Result<()> {
        let mut arguments = Vec::new();
        while let Value::App(function, argument) = value {
            self.kernel.spend(1)?;
            arguments.push(argument);
            value = self.kernel.force(function)?;
        }
        self.print_value(text, value, true)?;
        let cut = arguments.len() > ARGUMENTS;
        self.print_arguments(text, arguments.into_iter().rev().take(ARGUMENTS).collect())?;
        text.push_str(if cut { " …" } else { "" });
        Ok(())
    }

    fn print_binder(
        &mut self,
        text: &mut String,
        domain: Slot,
        closure: Closure,
        word: &str,
        operator: &str,
    ) -> Result<()> {
        let name = self.name_of(closure);
        if name == "_" {
            let domain_value =
                self.kernel.force(domain).and_then(|domain| self.kernel.unlabel(domain))?;
            self.print_slot(
                text,
                domain,
                matches!(domain_value, Value::Pi(..) | Value::Sigma(..)),
            )?;
            text.push_str(&format!(" {operator} "));
        } else {
            text.push_str(&format!("{word} ({name} : "));
            self.print_slot(text, domain, false)?;
            text.push_str("). ");
        }
        self.print_body(text, closure)
    }

    fn print_body(&mut self, text: &mut String, closure: Closure) -> Result<()> {
        if text.len() > 4 * LENGTH {
            return Ok(());
        }
        let variable = self.kernel.fresh(self.kernel.binder_name(closure), Value::Unit, 0);
        let body =
            self.kernel.instantiate(closure, |kernel| kernel.store(Value::Variable(variable)))?;
        self.print_value(text, body, false)
    }

    fn name_of(&self, closure: Closure) -> String {
        wording::escape(self.kernel.terms.text(self.kernel.binder_name(closure)))
    }
}

fn finish(text: &mut String, last: &str) -> Result<()> {
    text.push_str(last);
    Ok(())
}
