//! Finding the parts of a file that a claim is about. Each is a claim by itself.

use syntax::{Expression, deeper};

use super::extent::{is_blank, is_library, is_only_functions, mentions_function, screen_domains};
use super::screen::screen;
use crate::build::{Parts, Slot, Value};
use crate::elaborator::Elaborator;
use crate::fault::{Fault, Problem, Result, recover};
use crate::scope::{Code, Content};
use crate::types::{Record, Rest, Shape, Type};

/// What a value is to the claim.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// The file, or what it gives for its arguments.
    File,
    /// An attribute of a set from which the claim picks some by name. The rest are left alone.
    Picked,
    /// An attribute of a set from which it picks none, so that all are checked.
    Unpicked,
}

/// A part of a file that is a claim by itself.
#[derive(Clone, Copy)]
pub(crate) struct Export {
    pub(crate) role: Role,
    /// Whether the whole claim would hold of nearly any code, so that it may spare none.
    is_blank: bool,
}

impl Elaborator<'_> {
    pub(super) fn claim_file(&mut self, file: Value, type_: Type) -> Result<Value> {
        let export = Export { role: Role::File, is_blank: is_blank(&self.types, type_) };
        self.claim_value(file, type_, export)
    }

    /// Checks a file, or one of its attributes, against the type that is claimed for it.
    pub(crate) fn claim_value(
        &mut self,
        value: Value,
        type_: Type,
        export: Export,
    ) -> Result<Value> {
        let outer = self.findings.site();
        if let Shape::Lazy(thunk) = self.shape(value.type_) {
            let (origin, path) = self.origin(thunk)?;
            let written = self.scopes[if path.is_empty() { origin } else { thunk }].site;
            self.findings.move_to(written.or(outer));
        }
        let result = self.nest(|this| {
            this.keeping(value, &mut |this, value| this.claim_layer(value, type_, export))
        });
        let result =
            result.map_err(|fault| self.findings.site().into_iter().fold(fault, Fault::at));
        self.findings.move_to(outer);
        result
    }

    fn claim_layer(&mut self, value: Value, type_: Type, export: Export) -> Result<Value> {
        let is_root = export.role == Role::File;
        match self.shape(type_) {
            // As for data, `any` asks nothing.
            Shape::Any if export.role == Role::Picked && !export.is_blank => {
                self.coerce(Value::NULL, type_)
            }
            Shape::Any
                if is_root
                    && recover(self.head(value))?
                        .is_ok_and(|set| self.types.as_record(set.type_).is_some()) =>
            {
                let attributes = self.types.signature("{ ... }");
                let set = self.claim_layer(value, attributes, export)?;
                self.coerce(set, type_)
            }
            Shape::Record(record) => {
                if let Shape::Lazy(thunk) = self.shape(value.type_)
                    && let Content::Code(code) = self.scopes[thunk].content
                {
                    let facts = self.scopes.facts_for(self.scopes[thunk].facts);
                    return self
                        .with_facts(facts, |this| this.claim_set(code, type_, &record, export));
                }
                let value = self.head(value)?;
                self.records(value, Some(type_), &mut |this, parts| {
                    this.claim_parts(parts, type_, export)
                })
            }
            Shape::Forall { level, name, body } if is_root && is_library(&self.types, type_) => {
                self.generalise(type_, level, name, body, |this, body| {
                    this.claim_value(value, body, export)
                })
            }
            Shape::Function(domain, result) if is_root && is_library(&self.types, type_) => {
                screen(&self.types, &mut self.budget, domain, false)?;
                screen_domains(&self.types, type_)?;
                let function = self.head(value)?;
                if !matches!(self.types.shape(function.type_), Shape::Closure(..)) {
                    return self.claim_whole(function, type_);
                }
                let claimed = self.lambda(domain, |this, argument| {
                    let argument = this.hold(argument);
                    this.inside_closure(function.type_, &[argument], &mut |this, body, _| {
                        let body = this.scopes.delay(body);
                        let body = this.lazy(body);
                        this.claim_value(body, result, export)
                    })
                })?;
                Ok(self.build().after(function, claimed))
            }
            _ => {
                let claimed = self.claim_whole(value, type_)?;
                // To pick an export as `any` is to ask only that it is there.
                let asks_more = export.role != Role::Picked || type_ != Type::ANY;
                if asks_more && self.is_left_uncalled(value, type_, export)? {
                    return Problem::unsupported(
                        "the claim does not say what a function here takes, so its code would go \
                         unchecked; give it a type with `fn`",
                    );
                }
                Ok(claimed)
            }
        }
    }

    /// Whether all that a value is, or all that a file gives, is functions of which the claim says
    /// nothing.
    fn is_left_uncalled(&mut self, value: Value, type_: Type, export: Export) -> Result<bool> {
        let (domains, result) = self.types.domains(type_, usize::MAX);
        let gives_anything =
            export.role == Role::File && !domains.is_empty() && is_blank(&self.types, result);
        let is_unsaid = export.is_blank && domains.is_empty() || gives_anything;
        if !is_unsaid || mentions_function(&self.types, result) {
            return Ok(false);
        }
        let mut found = self.settle(value)?.type_;
        if gives_anything {
            let Ok(applied) = recover(self.application(&[&[found], &domains[..]].concat()))? else {
                return Ok(false);
            };
            found = self.types.domains(applied.type_, 1 + domains.len()).1;
            // A curried function may be claimed for its first arguments alone.
            if self.is_curried(found, 0) {
                return Ok(false);
            }
        }
        Ok(is_only_functions(&self.types, found))
    }

    /// Whether a function, after `given` more arguments, waits for one that is no set pattern. A
    /// module or a package would start with one.
    fn is_curried(&self, function: Type, given: usize) -> bool {
        match self.types.shape(function) {
            Shape::Carrying(_, _, inner) => deeper(|| self.is_curried(*inner, given)),
            Shape::Partial(thunks) => match self.scopes[thunks[0]].content {
                Content::Value(inner) => {
                    deeper(|| self.is_curried(inner.type_, given + thunks.len() - 1))
                }
                _ => true,
            },
            Shape::Closure(code, _) => !self.scopes.has_pattern_at(*code, given),
            _ => false,
        }
    }

    /// Checks a value that has no exports inside it.
    fn claim_whole(&mut self, value: Value, type_: Type) -> Result<Value> {
        screen(&self.types, &mut self.budget, type_, true)?;
        screen_domains(&self.types, type_)?;
        // The function is forced, so that its recursive calls find this very closure.
        match recover(self.head(value))? {
            Ok(function) if self.types.is_function(function.type_) => self.coerce(function, type_),
            // Checked code takes `fn` to mean a lambda, but none sees this value at it.
            Ok(set) if self.types.is_functor(set.type_) && self.types.is_function(type_) => {
                let function = self.partial(set, &[]);
                self.coerce(function, type_)
            }
            _ => self.coerce(value, type_),
        }
    }

    fn claim_parts(&mut self, parts: Parts, type_: Type, export: Export) -> Result<Value> {
        let record = self.types.as_record(type_).expect("the caller has seen a record");
        let (mut functions, mut role) = (Vec::new(), Role::Unpicked);
        for (name, slot) in &parts.slots {
            if record.field(name).is_some() && !matches!(slot, Slot::Absent) {
                role = Role::Picked;
            }
            if let Slot::Required(value) = slot
                && let Shape::Lazy(thunk) = self.shape(value.type_)
                && self.types.is_function(record.about(name).1)
            {
                functions.push((thunk, record.about(name).1));
            }
        }
        let mark = self.calls.claim(functions);
        let result = self.conform(parts, type_, Some(Export { role, ..export }));
        self.calls.withdraw(mark);
        result
    }

    /// A set that is written out is spared the type of all its attributes, as few may be wanted.
    fn claim_set(
        &mut self,
        code: Code,
        type_: Type,
        record: &Record,
        export: Export,
    ) -> Result<Value> {
        let (tree, site) = (self.scopes.tree(code), self.scopes.site(code));
        let outer = self.findings.site();
        self.findings.move_to(Some(site));
        let result = self.nest(|this| match tree[code.expression] {
            Expression::Let { body, .. } | Expression::With { body, .. } => {
                let body = this.scopes.body(code, body);
                this.claim_set(body, type_, record, export)
            }
            Expression::If { condition, consequent, alternative } => {
                let decision = this.decide(code.at(condition))?;
                this.branch(decision, Some(type_), &mut |this, holds| {
                    this.claim_set(
                        code.at(if holds { consequent } else { alternative }),
                        type_,
                        record,
                        export,
                    )
                })
            }
            Expression::Set { is_recursive, ref bindings } if bindings.dynamic.is_empty() => {
                this.refuse_overrides(code, bindings, is_recursive)?;
                let is_wanted =
                    |name: &[u8]| record.rest != Some(Rest::OPEN) || record.field(name).is_some();
                let (_, mut parts) = this.attribute_thunks(code, bindings, is_recursive, is_wanted);
                if parts.slots.is_empty() {
                    parts = this.attribute_thunks(code, bindings, is_recursive, |_| true).1;
                }
                this.claim_parts(parts, type_, export)
            }
            _ => match recover(this.elaborate(code, None))? {
                Ok(value) => this.records(value, Some(type_), &mut |this, parts| {
                    this.claim_parts(parts, type_, export)
                }),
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
