//! Turning values into strings.

use syntax::{Expression, ExpressionId, Key};

use crate::build::{Slot, Value};
use crate::elaborator::Elaborator;
use crate::fault::{Gathered, Result, recover};
use crate::scope::Code;
use crate::terms::{Form, Term};
use crate::types::{TO_STRING, Type};

impl Elaborator<'_> {
    pub(super) fn interpolation(
        &mut self,
        code: Code,
        parts: &[ExpressionId],
        name: &'static str,
    ) -> Result<Value> {
        let (tree, mut list, mut gathered) =
            (self.scopes.tree(code), Term::NIL, Gathered::default());
        let text = self.types.signature("text");
        for &part in parts.iter().filter(|&&part| !matches!(tree[part], Expression::String(_))) {
            if self.is_gradual() && self.has_branches(code.at(part)) {
                self.elaborate(code.at(part), Some(text))?;
                continue;
            }
            let value = self.part(code.at(part)).and_then(|value| {
                self.stringify(value, text).map_err(|fault| {
                    let printable = self.types.signature("number | bool | null");
                    let advice = value.type_ != Type::NULL || !self.is_gradual();
                    let advice = advice && matches!(self.fits(value.type_, printable), Ok(true));
                    fault.amend(|problem| {
                        problem.error.message += if advice { "; use `toString`" } else { "" };
                    })
                })
            });
            if let Some(value) =
                gathered.keep(value.map_err(|fault| fault.at(self.scopes.site(code.at(part)))))?
            {
                list = self.terms.add(Form::Cons(value.term, list));
            }
        }
        gathered.finish()?;
        Ok(self.build().primitive(name, &[], &[list]))
    }

    /// Coerces a value that Nix will turn into a string. A set's `__toString` is given the set.
    pub(crate) fn stringify(&mut self, value: Value, to: Type) -> Result<Value> {
        let method = self
            .types
            .as_record(value.type_)
            .map(|record| self.build().attribute(value, &record, TO_STRING));
        if let Some(Slot::Required(method)) = method {
            let own = self.hold(value);
            if let Ok(text) = recover(self.apply(method, &[own], Some(to)))? {
                return Ok(text);
            }
        }
        self.coerce(value, to)
    }

    /// `set.__toString set`, which is the one call that such a function is known to take.
    pub(super) fn own_text(&mut self, code: Code) -> Result<Option<Value>> {
        let tree = self.scopes.tree(code);
        if let Expression::Apply { function, argument } = tree[code.expression]
            && let Expression::Select { set, ref path, default: None } = tree[function]
            && let [before @ .., Key::Static(last)] = &path[..]
            && tree.name(last.name) == TO_STRING
            && let Some(owner) = self.place_along(code.at(set), before)?
            && self.place(code.at(argument))? == Some(owner)
            && let Value { term, type_: Type::METHOD } = self.elaborate(code.at(function), None)?
        {
            return Ok(Some(self.build().primitive("(own text)", &[], &[term])));
        }
        Ok(None)
    }
}
