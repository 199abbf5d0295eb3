//! Calls of the table's entries, and the builtins that say more of records and tuples than their
//! entries can. Those are built from fields and elements, so they add no assumption.

mod derivation;
mod groups;
mod import;
mod own_names;
mod sets;

use host::{Kind, wording};

use crate::build::{Slot, Value};
use crate::elaborator::{Elaborator, Goal};
use crate::fault::{Certainty, Gathered, Problem, Result, recover};
use crate::rules::Selector;
use crate::scope::Thunk;
use crate::table::{ENTRIES, NOT_EVERYWHERE, UNTYPED, entries, is_listed};
use crate::terms::{Form, Term};
use crate::types::{Literal, Shape, Type};

/// The longest list literal that `map` and `foldl'` are followed through element by element.
const LONGEST_UNROLLED: usize = 64;

/// The builtins whose rules a gradual run uses. The others only show that more code is right.
const GRADUAL_RULES: [&str; 5] = ["elemAt", "getAttr", "head", "import", "removeAttrs"];

impl Elaborator<'_> {
    /// An attribute of `builtins`.
    pub(crate) fn builtin(&mut self, name: &[u8]) -> Result<Value> {
        let is_public = name.first().is_some_and(u8::is_ascii_alphabetic);
        let shape = match (name, entries(name).next().filter(|_| is_public)) {
            (b"true" | b"false", _) => {
                return Ok(self.build().literal(Literal::Bool(name == b"true")));
            }
            (b"null", _) => return Ok(self.build().literal(Literal::Null)),
            (b"builtins", _) => Shape::Builtins,
            (b"import", _) => Shape::Builtin("import"),
            (_, Some(entry)) if ENTRIES[entry].1.contains("->") => Shape::Builtin(ENTRIES[entry].0),
            (_, Some(entry)) => return Ok(self.build().primitive(ENTRIES[entry].0, &[], &[])),
            _ if self.is_gradual() && self.is_builtin(name) => return Ok(Value::UNKNOWN),
            _ if is_listed(UNTYPED, name) => {
                let what = if name == b"findFile" { "`<…>`".into() } else { wording::name(name) };
                return Problem::unsupported(format!(
                    "{what} has no type here; take its result as an argument with a claimed type"
                ));
            }
            _ => {
                let message = format!("there is no builtin {}", wording::name(name));
                let names = ENTRIES
                    .iter()
                    .map(|entry| entry.0.as_bytes())
                    .filter(|name| name[0].is_ascii_alphabetic());
                let problem = Problem::new(Kind::Missing, message).suggesting(name, names);
                return Err(problem.with(Certainty::Library(name.into())).into());
            }
        };
        Ok(Value { term: Term::TT, type_: self.types.add(shape) })
    }

    /// The outcome of looking for an attribute of `builtins`.
    pub(crate) fn find_builtin(&mut self, name: &[u8]) -> Result<Value> {
        // Code that asks is written for other versions of Nix too.
        if self.is_gradual() {
            return Ok(Value::UNKNOWN);
        }
        let value = match self.builtin(name) {
            Err(fault) if !fault.is_undecided() => {
                return Ok(self.build().as_outcome(Slot::Absent));
            }
            value => value?,
        };
        if !is_listed(NOT_EVERYWHERE, name) {
            return Ok(self.build().as_outcome(Slot::Required(value)));
        }
        let type_ = self.types.add(Shape::Present(value.type_));
        self.toss(Value { type_, ..value }, Value::NULL)
    }

    pub(crate) fn call_builtin(
        &mut self,
        name: &'static str,
        arguments: &[Thunk],
        goal: Goal,
    ) -> Result<Value> {
        if self.is_gradual()
            && let Some(result) = self.call_library(name, arguments)?
        {
            return Ok(result);
        }
        let scheme = entries(name.as_bytes()).next().map(|entry| self.build().scheme(entry));
        let arity =
            scheme.as_ref().map_or(1, |scheme| self.types.domains(scheme.body, usize::MAX).0.len());
        if arguments.len() < arity {
            if self.is_gradual() {
                self.call_any_entry(name, arguments)?;
            }
            let function = Value { term: Term::TT, type_: self.types.add(Shape::Builtin(name)) };
            return Ok(self.partial(function, arguments));
        }
        let (own, later) = arguments.split_at(arity);
        let value = match (self.special(name, own, goal.filter(|_| later.is_empty()))?, scheme) {
            (Some(value), _) => value,
            (None, Some(scheme)) if entries(name.as_bytes()).len() == 1 => {
                let result = recover(self.call_scheme(&scheme, arguments, goal))?;
                let (
                    Err(_),
                    "all" | "any" | "concatMap" | "filter" | "map",
                    &[function, list],
                    false,
                ) = (&result, name, arguments, self.is_gradual())
                else {
                    return result;
                };
                let Ok(Some(function)) = recover(self.over_names(function, list))? else {
                    return result;
                };
                let arguments = [self.hold(function), list];
                return recover(self.call_scheme(&scheme, &arguments, goal))?.or(result);
            }
            (None, _) => self.overloaded(name, own)?,
        };
        if later.is_empty() { self.use_value(value, goal) } else { self.apply(value, later, goal) }
    }

    /// Calls the first entry with this name that the arguments fit.
    pub(crate) fn overloaded(&mut self, name: &str, arguments: &[Thunk]) -> Result<Value> {
        if self.is_gradual() {
            return self.call_any_entry(name, arguments);
        }
        let (mut values, mut gathered) = (Vec::new(), Gathered::default());
        for &argument in arguments {
            values
                .extend(gathered.keep(self.force(argument).and_then(|value| self.settle(value)))?);
        }
        gathered.finish()?;
        let (mut furthest, mut wanted) = (0, Vec::new());
        'entries: for entry in entries(name.as_bytes()) {
            let scheme = self.build().scheme(entry);
            let mut terms = Vec::new();
            for (&value, domain) in
                values.iter().zip(self.types.domains(scheme.body, values.len()).0)
            {
                if self.types.may_fit(value.type_, domain)
                    && let Ok(coerced) = recover(self.coerce(value, domain))?
                {
                    terms.push(coerced.term);
                    continue;
                }
                if terms.len() > furthest {
                    (furthest, wanted) = (terms.len(), Vec::new());
                }
                wanted.extend((terms.len() == furthest).then_some(domain));
                continue 'entries;
            }
            return Ok(self
                .build()
                .apply_exactly(Value { term: scheme.term, type_: scheme.body }, &terms));
        }
        let (value, wanted) = (values[furthest], self.join(&wanted)?);
        self.coerce(value, Type::ANY)?;
        let is_mixed = self.fits(value.type_, wanted)?;
        let fault = Err(match (name, furthest) {
            _ if is_mixed => self.types.mismatch("operands of one kind", value.type_),
            ("+", 0) => self.types.mismatch("a number, a string or a path", value.type_),
            _ => self.types.unfit(value.type_, wanted),
        });
        self.scopes.placed(arguments[furthest], fault)
    }

    fn special(&mut self, name: &str, arguments: &[Thunk], goal: Goal) -> Result<Option<Value>> {
        if self.is_gradual() && !GRADUAL_RULES.contains(&name) {
            return Ok(None);
        }
        Ok(Some(match (name, arguments) {
            ("import", &[path]) => self.import_known(path)?,
            ("toString", &[argument]) => {
                let (value, printable) = (self.force(argument)?, self.types.signature("printable"));
                let value = self.stringify(value, printable);
                let value = self.scopes.placed(argument, value)?;
                self.build().primitive("toString", &[], &[value.term])
            }
            ("getAttr", &[name, set]) => {
                let (value, selector) = (self.force(set)?, self.thunk_selector(set, name)?);
                self.select(value, &selector)?
            }
            ("attrNames", &[set]) => self.on_records(set, &mut |this, parts| this.names(&parts))?,
            ("removeAttrs", &[set, names]) => self.remove(set, names)?,
            ("mapAttrs", &[function, set]) => return self.map_fields(function, set),
            ("intersectAttrs", &[mask, set]) => {
                self.on_records(set, &mut |_, _| Ok(Value::NULL))?;
                self.on_records(mask, &mut |this, mask| {
                    this.on_records(set, &mut |this, parts| this.intersect(&mask, parts))
                })?
            }
            ("catAttrs", &[name, list]) => return self.collect_field(name, list),
            ("listToAttrs", &[list]) => return self.literal_pairs(list),
            ("map", &[function, list]) => return self.map_tuple(function, list, goal),
            ("head", &[list]) => return self.element(list, 0),
            ("elemAt", &[list, index]) => {
                let index = self.force(index)?;
                let Shape::Literal(Literal::Int(position)) = self.shape(index.type_) else {
                    return Ok(None);
                };
                return Ok(self
                    .element(list, position)?
                    .map(|element| self.build().after(index, element)));
            }
            ("filter" | "partition", &[predicate, list]) => {
                let Some(both) = self.sieve(predicate, list)? else { return Ok(None) };
                match name {
                    "filter" => self.select(both, &Selector::Known(b"right"[..].into()))?,
                    _ => both,
                }
            }
            ("derivation", &[set]) => self.derivation(set)?,
            ("genericClosure", _) => self.closure_by_key(arguments)?,
            ("foldl'", &[function, start, list]) => return self.pipe(function, start, list),
            ("match" | "split", &[pattern, text]) => return self.matching(name, pattern, text),
            _ => return Ok(None),
        }))
    }

    /// A list as one of a single element type.
    pub(crate) fn as_list(&mut self, list: Thunk) -> Result<(Value, Type)> {
        let (scheme, empty) = (self.build().scheme(entries(b"++").start), self.build().tuple(&[]));
        let arguments = [list, self.hold(empty)];
        let list = self.call_scheme(&scheme, &arguments, None)?;
        Ok((list, self.types.shape(list.type_).parts()[0]))
    }

    /// `map` on a tuple, where the length is wanted or the elements may become a set's names.
    fn map_tuple(&mut self, function: Thunk, list: Thunk, goal: Goal) -> Result<Option<Value>> {
        let list = self.force(list).and_then(|list| self.settle(list))?;
        let Shape::Tuple(types) = self.shape(list.type_) else { return Ok(None) };
        let is_wanted = match goal {
            Some(goal) if matches!(self.types.shape(goal), Shape::Tuple(_)) => true,
            _ => {
                types.len() <= LONGEST_UNROLLED
                    && types.iter().all(|&type_| self.types.as_string(type_).is_some())
            }
        };
        if !is_wanted || types.is_empty() {
            return Ok(None);
        }
        let function = self.force(function)?;
        let results = self.build().unpack(list).into_iter().map(|element| {
            let applied = self.application(&[function.type_, element.type_])?;
            Ok(self.build().apply_exactly(applied, &[function.term, element.term]))
        });
        let results = results.collect::<Result<Vec<Value>>>();
        Ok(recover(results)?.ok().map(|results| self.build().tuple(&results)))
    }

    /// An element of a tuple.
    fn element(&mut self, list: Thunk, index: i64) -> Result<Option<Value>> {
        let (list, index) = (self.force(list)?, usize::try_from(index).unwrap_or(usize::MAX));
        let has_it = |&member: &Type| matches!(self.types.shape(member), Shape::Tuple(types) if index < types.len());
        if !self.types.members(&[list.type_]).iter().all(has_it) {
            return Ok(None);
        }
        let element = self.cases(list, None, &mut |this, tuple| {
            let types = this.types.shape(tuple.type_).parts();
            Ok(Value {
                term: this.terms.project(tuple.term, index, types.len()),
                type_: types[index],
            })
        });
        element.map(Some)
    }

    /// `partition` by a predicate that narrows the elements.
    fn sieve(&mut self, predicate: Thunk, list: Thunk) -> Result<Option<Value>> {
        let (function, (list, element)) = (self.force(predicate)?, self.as_list(list)?);
        let sorter = self.lambda(element, |this, value| this.sort_by(function, &[], value));
        let Ok(sorter) = recover(sorter)? else { return Ok(None) };
        let Shape::Either(right, wrong) = self.shape(self.types.domains(sorter.type_, 1).1) else {
            return Ok(None);
        };
        Ok(Some(self.build().primitive(
            "(sieve)",
            &[element, right, wrong],
            &[sorter.term, list.term],
        )))
    }

    /// `foldl'` over a list literal of functions, each of which may change the type.
    fn pipe(&mut self, function: Thunk, start: Thunk, list: Thunk) -> Result<Option<Value>> {
        let list = self.settle_arguments(&[list])?[0];
        let Shape::Tuple(steps) = self.shape(list.type_) else { return Ok(None) };
        if steps.is_empty()
            || steps.len() > LONGEST_UNROLLED
            || !steps.iter().all(|&step| self.types.is_function(step))
        {
            return Ok(None);
        }
        let (function, mut value) = (self.force(function)?, self.force(start)?);
        for step in self.build().unpack(list) {
            let arguments = [self.hold(value), self.hold(step)];
            let next = self.apply(function, &arguments, None)?;
            value = self.build().after(value, next);
        }
        Ok(Some(value))
    }

    /// `match` and `split` with a known pattern, whose groups are then known too.
    fn matching(&mut self, name: &str, pattern: Thunk, text: Thunk) -> Result<Option<Value>> {
        let written = self.force(pattern)?;
        let Some(groups) = self
            .types
            .as_string(written.type_)
            .and_then(|pattern| groups::certain_groups(&pattern))
        else {
            return Ok(None);
        };
        self.spend(groups.len())?;
        let arguments =
            [self.coerce(written, Type::STRING)?.term, self.force_at(text, Type::STRING)?.term];
        let result = self.build().primitive(name, &[], &arguments);
        let name_groups = &mut |this: &mut Self, value: Value| {
            this.cases(value, None, &mut |this, list| {
                let Shape::List(element) = this.shape(list.type_) else { return Ok(list) };
                let groups = (0..).zip(&groups).map(|(index, &is_certain)| {
                    let arguments =
                        [list.term, this.terms.add(Form::Leaf(kernel::Node::IntLit(index)))];
                    match is_certain {
                        true => this.build().primitive("(certain group)", &[], &arguments),
                        false => this.build().primitive("elemAt", &[element], &arguments),
                    }
                });
                let groups: Vec<Value> = groups.collect();
                Ok(this.build().tuple(&groups))
            })
        };
        match self.shape(result.type_) {
            Shape::List(piece) => self.map_list(result, piece, name_groups).map(Some),
            _ => name_groups(self, result).map(Some),
        }
    }

    /// `genericClosure`, whose items must have keys that can be ordered.
    fn closure_by_key(&mut self, arguments: &[Thunk]) -> Result<Value> {
        let scheme = self.build().scheme(entries(b"genericClosure").start);
        let items = self.call_scheme(&scheme, arguments, None)?;
        let keyed = self
            .types
            .signature("[{ key: number, ... }] | [{ key: string, ... }] | [{ key: path, ... }]");
        let keyed = self.coerce(items, keyed)?;
        Ok(self.build().after(keyed, items))
    }
}
