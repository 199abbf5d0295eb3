//! From a claim to the functions that it is about, and from their terms to the kernel's verdict.

use host::wording::MOST_COMPARISONS;
use host::{Error, HostError, wording};
use rustc_hash::FxHashSet;
use syntax::Expression;

use crate::elaborator::{Elaborator, Value};
use crate::fault::{Fault, Problem, Result, recover};
use crate::records::{Parts, Slot};
use crate::scope::{Code, Content};
use crate::term::Term;
use crate::types::{Field, Presence, Record, Rest, Shape, Type};

impl Elaborator<'_> {
    pub(crate) fn run(mut self) -> std::result::Result<Vec<Error>, Box<HostError>> {
        let verdict = self.verdict();
        let verdict = self.report(verdict);
        self.claim.kernel.budget.held = self.held_by_caller;
        match verdict {
            Err(Fault::Host(error)) => return Err(error),
            Err(Fault::Limit(error)) => self.errors.push(Error::clone(&error)),
            Err(Fault::Problems(_) | Fault::Early) => {
                assert!(!self.errors.is_empty(), "a refusal has an error")
            }
            Ok(()) => {}
        }
        Ok(self.errors)
    }

    fn verdict(&mut self) -> Result<()> {
        let type_ = self.translate(self.claim.type_)?;
        let file = self.import(self.claim.path)?;
        let file = self.lazy(file);
        let value = self.claim_value(file, type_, true)?;
        // Code that throws has every type, so it may not have met each part of the claim.
        self.screen(type_, true)?;
        self.judge(value.term, type_)
    }

    /// The kernel's verdict on a closed term. Nothing else accepts a claim.
    fn judge(&mut self, term: Term, type_: Type) -> Result<()> {
        let type_ = self.encode(type_);
        self.spend(0)?;
        let kernel = &mut *self.claim.kernel;
        let verdict = self.terms.lower(kernel, [term, type_]).and_then(|[term, type_]| {
            let type_ = kernel.check_type(type_)?;
            kernel.check(term, type_)
        });
        verdict.map_err(|error| self.refusal(&error))
    }

    /// Turns problems into errors at the present path, and fails without them.
    pub(crate) fn report<T>(&mut self, result: Result<T>) -> Result<T> {
        (self.memo.retries, self.memo.forks, self.memo.failed_keys) = (0, 0, 0);
        self.calls.failures.clear();
        self.calls.growing.clear();
        let Err(Fault::Problems(problems)) = result else { return result };
        for problem in problems.iter() {
            if self.errors.len() as u64 >= self.claim.limits.errors {
                return Err(self.limit("errors"));
            }
            self.errors.push(self.error(problem));
        }
        Err(Fault::Problems([].into()))
    }

    fn error(&self, problem: &Problem) -> Error {
        let position = |site: crate::fault::Site| self.files[site.file].source.position(site.span);
        let mut error = match &problem.unknown {
            Some((name, record)) if self.errors.len() * record.fields.len() <= MOST_COMPARISONS => {
                let present =
                    record.fields.iter().filter(|field| field.presence != Presence::Absent);
                problem.clone().suggesting(name, present.map(|field| &*field.name)).error
            }
            _ => problem.error.clone(),
        };
        error.path = self.path.clone();
        error.position = problem.site.or(self.claimed_at).map(position);
        if !problem.within.is_empty() {
            error.message = format!("in {}: {}", problem.within.join(" of "), error.message);
        }
        if let (Some(call), Some(own)) = (problem.call.map(position), &error.position) {
            let name = call.file.rsplit('/').next().filter(|_| call.file != own.file);
            let file = name.map(|name| format!(" of {}", wording::escape(name.as_bytes())));
            error.message +=
                &format!(" (in the call on line {}{})", call.line, file.unwrap_or_default());
        }
        error
    }

    /// Checks a file, or one of its attributes, against the type that is claimed for it.
    pub(crate) fn claim_value(
        &mut self,
        value: Value,
        type_: Type,
        is_root: bool,
    ) -> Result<Value> {
        let outer = self.claimed_at;
        if let Shape::Lazy(thunk) = self.shape(value.type_) {
            let (origin, path) = self.origin(thunk)?;
            self.claimed_at =
                self.scopes[if path.is_empty() { origin } else { thunk }].site.or(outer);
        }
        let result = self.nest(|this| {
            this.keeping(value, &mut |this, value| this.claim_layer(value, type_, is_root))
        });
        let result = result.map_err(|fault| self.claimed_at.into_iter().fold(fault, Fault::at));
        self.claimed_at = outer;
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
                    let facts = self.facts_for(self.scopes[thunk].facts);
                    return self.with_facts(facts, |this| this.claim_set(code, type_, &record));
                }
                let value = self.head(value)?;
                self.records(value, Some(type_), &mut |this, parts| this.claim_parts(parts, type_))
            }
            Shape::Forall { level, name, body } if is_root && self.is_library(type_) => self
                .generalise(type_, level, name, body, |this, body| {
                    this.claim_value(value, body, true)
                }),
            Shape::Function(domain, result) if is_root && self.is_library(type_) => {
                self.screen(domain, false)?;
                let function = self.head(value)?;
                if !matches!(self.types.shape(function.type_), Shape::Closure(..)) {
                    return self.claim_layer(function, type_, false);
                }
                let claimed = self.lambda(domain, |this, argument| {
                    let argument = this.hold(argument);
                    this.inside_closure(function.type_, &[argument], &mut |this, body, _| {
                        let body = this.delay(body);
                        let body = this.lazy(body);
                        this.claim_value(body, result, true)
                    })
                })?;
                Ok(self.after(function, claimed))
            }
            _ => {
                self.screen(type_, true)?;
                // The function is forced, so that its recursive calls find this very closure.
                match recover(self.head(value))? {
                    Ok(function) if self.is_function(function.type_) => {
                        self.coerce(function, type_)
                    }
                    // Checked code takes `fn` to mean a lambda, but none sees this value at it.
                    Ok(set) if self.is_functor(set.type_) && self.is_function(type_) => {
                        let function = self.partial(set, &[]);
                        self.coerce(function, type_)
                    }
                    _ => self.coerce(value, type_),
                }
            }
        }
    }

    /// Whether a file that is a function gives a set of exports, and not just data: it takes `lib`,
    /// or the set has a function in it.
    fn is_library(&self, mut type_: Type) -> bool {
        let mut takes_lib = false;
        while let shape @ (Shape::Function(_, inner) | Shape::Forall { body: inner, .. }) =
            self.types.shape(type_)
        {
            takes_lib |= self
                .types
                .as_record(shape.parts()[0])
                .is_some_and(|record| record.field(b"lib").is_some());
            type_ = *inner;
        }
        let (mut pending, mut seen) = (vec![type_], FxHashSet::default());
        while let Some(type_) = pending.pop() {
            let Some(record) = self.types.as_record(type_).filter(|_| seen.insert(type_)) else {
                continue;
            };
            pending.extend(record.fields.iter().map(|field| field.type_));
            let is_export = |field: &Field| {
                field.presence == Presence::Required && self.is_function(field.type_)
            };
            if takes_lib || record.fields.iter().any(is_export) {
                return true;
            }
        }
        false
    }

    fn claim_parts(&mut self, parts: Parts, type_: Type) -> Result<Value> {
        let before = self.calls.claimed.len();
        for (name, slot) in &parts.slots {
            if let (Slot::Required(value), Some(record)) = (slot, self.types.as_record(type_))
                && let Shape::Lazy(thunk) = self.shape(value.type_)
                && self.is_function(record.about(name).1)
            {
                self.calls.claimed.push((thunk, record.about(name).1));
            }
        }
        let result = self.conform(parts, type_, true);
        self.calls.claimed.truncate(before);
        result
    }

    /// A set that is written out is spared the type of all its attributes, as few may be wanted.
    fn claim_set(&mut self, code: Code, type_: Type, record: &Record) -> Result<Value> {
        let (tree, site) = (self.tree(code), self.site(code));
        let outer = self.claimed_at.replace(site);
        let result = self.nest(|this| match tree[code.expression] {
            Expression::Let { body, .. } | Expression::With { body, .. } => {
                let body = this.body(code, body);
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
                    this.screen(type_, true)?;
                    this.elaborate(code, Some(type_))
                }
            },
        });
        self.claimed_at = outer;
        result.map_err(|fault| fault.at(site))
    }
}

#[cfg(test)]
mod tests {
    use hoas::types::{Leaf, Types};
    use host::Limits;
    use kernel::Kernel;

    use super::*;
    use crate::SourceClaim;
    use crate::table::ENTRIES;

    fn with_claim(test: fn(SourceClaim<'_>)) {
        let limits = Limits::default();
        let kernel = &mut Kernel::new(hoas::kernel_limits(limits));
        let types = &Types::new(&mut kernel.terms);
        let read = &|_: &[u8]| unreachable!("these tests read no file");
        test(SourceClaim { kernel, types, type_: Leaf::Int.id(), path: b"/a", read, limits });
    }

    #[test]
    fn every_entry_of_the_table_is_a_type() {
        with_claim(|claim| {
            let mut elaborator = Elaborator::new(claim);
            for (entry, (name, _)) in ENTRIES.iter().enumerate() {
                let scheme = elaborator.scheme(entry);
                let term =
                    elaborator.apply_to_types(scheme.term, &vec![Type::INT; scheme.levels.len()]);
                let solution: Vec<_> =
                    scheme.levels.iter().map(|&level| (level, Type::INT)).collect();
                let type_ = elaborator.types.substitute(scheme.body, &solution);
                assert!(elaborator.judge(term, type_).is_ok(), "{name}");
            }
        });
    }

    /// Whether the kernel accepts a coercion for which the elaborator mistakes the type of `x`.
    fn accepts(claim: &mut Elaborator<'_>, [actual, believed, result]: [&'static str; 3]) -> bool {
        let [actual, believed, result] =
            [actual, believed, result].map(|notation| claim.signature(notation));
        let function = claim
            .lambda(actual, |this, value| this.coerce(Value { type_: believed, ..value }, result));
        let function = function.unwrap();
        claim.judge(function.term, function.type_).is_ok()
    }

    #[test]
    fn the_kernel_catches_an_elaborator_that_is_wrong() {
        with_claim(|claim: SourceClaim<'_>| {
            let mut elaborator = Elaborator::new(claim);
            let mistakes = [
                ["string", "int", "int"],
                ["int", "nat", "int"],
                ["int | null", "int", "number"],
                [r#""a" | "b""#, r#""a" | "c""#, "string"],
                ["{ x: int }", "{ y: int }", "{ y: int, ... }"],
                ["{ x?: int }", "{ x: int }", "{ ...int }"],
                ["{ x: int, ... }", "{ x: int }", "{ ...int }"],
                ["[string]", "[int]", "[number]"],
                ["nat -> int", "int -> int", "int -> number"],
            ];
            for [actual, believed, result] in mistakes {
                assert!(accepts(&mut elaborator, [believed, believed, result]), "{believed}");
                assert!(!accepts(&mut elaborator, [actual, believed, result]), "{actual}");
            }
        });
    }
}
