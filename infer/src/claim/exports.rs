//! Finding the parts of a file that a claim is about. Each is a claim by itself.

use rustc_hash::FxHashSet;
use syntax::Expression;

use super::screen::screen;
use crate::build::{Parts, Slot, Value};
use crate::elaborator::Elaborator;
use crate::fault::{Fault, Result, recover};
use crate::scope::{Code, Content};
use crate::types::{Field, Presence, Record, Rest, Shape, Type, Types};

/// Whether a file that is a function gives a set of exports, and not just data: it takes `lib`,
/// or the set has a function in it.
fn is_library(types: &Types, mut type_: Type) -> bool {
    let mut takes_lib = false;
    while let shape @ (Shape::Function(_, inner) | Shape::Forall { body: inner, .. }) =
        types.shape(type_)
    {
        takes_lib |=
            types.as_record(shape.parts()[0]).is_some_and(|record| record.field(b"lib").is_some());
        type_ = *inner;
    }
    let (mut pending, mut seen) = (vec![type_], FxHashSet::default());
    while let Some(type_) = pending.pop() {
        let Some(record) = types.as_record(type_).filter(|_| seen.insert(type_)) else {
            continue;
        };
        pending.extend(record.fields.iter().map(|field| field.type_));
        let is_export =
            |field: &Field| field.presence == Presence::Required && types.is_function(field.type_);
        if takes_lib || record.fields.iter().any(is_export) {
            return true;
        }
    }
    false
}

impl Elaborator<'_> {
    /// Checks a file, or one of its attributes, against the type that is claimed for it.
    pub(crate) fn claim_value(
        &mut self,
        value: Value,
        type_: Type,
        is_root: bool,
    ) -> Result<Value> {
        let outer = self.findings.site();
        if let Shape::Lazy(thunk) = self.shape(value.type_) {
            let (origin, path) = self.origin(thunk)?;
            let written = self.scopes[if path.is_empty() { origin } else { thunk }].site;
            self.findings.move_to(written.or(outer));
        }
        let result = self.nest(|this| {
            this.keeping(value, &mut |this, value| this.claim_layer(value, type_, is_root))
        });
        let result =
            result.map_err(|fault| self.findings.site().into_iter().fold(fault, Fault::at));
        self.findings.move_to(outer);
        result
    }

    fn claim_layer(&mut self, value: Value, type_: Type, is_root: bool) -> Result<Value> {
        match self.shape(type_) {
            // As for data, `any` asks nothing.
            Shape::Any => self.coerce(Value::NULL, type_),
            Shape::Record(record) => {
                if let Shape::Lazy(thunk) = self.shape(value.type_)
                    && let Content::Code(code) = self.scopes[thunk].content
                {
                    let facts = self.scopes.facts_for(self.scopes[thunk].facts);
                    return self.with_facts(facts, |this| this.claim_set(code, type_, &record));
                }
                let value = self.head(value)?;
                self.records(value, Some(type_), &mut |this, parts| this.claim_parts(parts, type_))
            }
            Shape::Forall { level, name, body } if is_root && is_library(&self.types, type_) => {
                self.generalise(type_, level, name, body, |this, body| {
                    this.claim_value(value, body, true)
                })
            }
            Shape::Function(domain, result) if is_root && is_library(&self.types, type_) => {
                screen(&self.types, &mut self.budget, domain, false)?;
                let function = self.head(value)?;
                if !matches!(self.types.shape(function.type_), Shape::Closure(..)) {
                    return self.claim_layer(function, type_, false);
                }
                let claimed = self.lambda(domain, |this, argument| {
                    let argument = this.hold(argument);
                    this.inside_closure(function.type_, &[argument], &mut |this, body, _| {
                        let body = this.scopes.delay(body);
                        let body = this.lazy(body);
                        this.claim_value(body, result, true)
                    })
                })?;
                Ok(self.build().after(function, claimed))
            }
            _ => {
                screen(&self.types, &mut self.budget, type_, true)?;
                // The function is forced, so that its recursive calls find this very closure.
                match recover(self.head(value))? {
                    Ok(function) if self.types.is_function(function.type_) => {
                        self.coerce(function, type_)
                    }
                    // Checked code takes `fn` to mean a lambda, but none sees this value at it.
                    Ok(set)
                        if self.types.is_functor(set.type_) && self.types.is_function(type_) =>
                    {
                        let function = self.partial(set, &[]);
                        self.coerce(function, type_)
                    }
                    _ => self.coerce(value, type_),
                }
            }
        }
    }

    fn claim_parts(&mut self, parts: Parts, type_: Type) -> Result<Value> {
        let mut functions = Vec::new();
        for (name, slot) in &parts.slots {
            if let (Slot::Required(value), Some(record)) = (slot, self.types.as_record(type_))
                && let Shape::Lazy(thunk) = self.shape(value.type_)
                && self.types.is_function(record.about(name).1)
            {
                functions.push((thunk, record.about(name).1));
            }
        }
        let mark = self.calls.claim(functions);
        let result = self.conform(parts, type_, true);
        self.calls.withdraw(mark);
        result
    }

    /// A set that is written out is spared the type of all its attributes, as few may be wanted.
    fn claim_set(&mut self, code: Code, type_: Type, record: &Record) -> Result<Value> {
        let (tree, site) = (self.scopes.tree(code), self.scopes.site(code));
        let outer = self.findings.site();
        self.findings.move_to(Some(site));
        let result = self.nest(|this| match tree[code.expression] {
            Expression::Let { body, .. } | Expression::With { body, .. } => {
                let body = this.scopes.body(code, body);
                this.claim_set(body, type_, record)
            }
            Expression::If { condition, consequent, alternative } => {
                let decision = this.decide(code.at(condition))?;
                this.branch(decision, Some(type_), &mut |this, holds| {
                    this.claim_set(
                        code.at(if holds { consequent } else { alternative }),
                        type_,
                        record,
                    )
                })
            }
            Expression::Set { is_recursive, ref bindings } if bindings.dynamic.is_empty() => {
                this.refuse_overrides(code, bindings, is_recursive)?;
                let is_wanted =
                    |name: &[u8]| record.rest != Some(Rest::OPEN) || record.field(name).is_some();
                let (_, parts) = this.attribute_thunks(code, bindings, is_recursive, is_wanted);
                this.claim_parts(parts, type_)
            }
            _ => match recover(this.elaborate(code, None))? {
                Ok(value) => this
                    .records(value, Some(type_), &mut |this, parts| this.claim_parts(parts, type_)),
                Err(_) => {
                    screen(&this.types, &mut this.budget, type_, true)?;
                    this.elaborate(code, Some(type_))
                }
            },
        });
        self.findings.move_to(outer);
        result.map_err(|fault| fault.at(site))
    }
}
