//! Finding attributes: `.`, `or`, `?`, `with`, and the names of a set pattern.

use host::{Kind, wording};
use syntax::{ExpressionId, Key};

use crate::build::{Slot, Value};
use crate::elaborator::{Elaborator, Goal};
use crate::fault::{Problem, Result, Site};
use crate::scope::{Code, Place, Thunk};
use crate::types::{Name, Record, Shape, Type};

/// The name of an attribute in a path.
#[derive(Clone)]
pub(crate) enum Selector {
    Known(Name),
    /// A string, and the subject of any facts about this very attribute.
    Computed(Value, Option<Thunk>),
}

impl Selector {
    pub(crate) fn entry(&self) -> Option<Thunk> {
        if let Selector::Computed(_, entry) = *self { entry } else { None }
    }
}

impl Elaborator<'_> {
    /// The steps of an attribute path on `set`, each with where it is written.
    pub(crate) fn selectors(&mut self, set: Code, path: &[Key]) -> Result<Vec<(Selector, Site)>> {
        let tree = self.scopes.tree(set);
        let mut selectors = Vec::with_capacity(path.len());
        for (index, key) in path.iter().enumerate() {
            selectors.push(match *key {
                Key::Static(identifier) => (
                    Selector::Known(tree.name(identifier.name).into()),
                    self.scopes.site_of(set, identifier.span),
                ),
                Key::Dynamic(name) => {
                    let place = self.place_along(set, &path[..index])?;
                    (self.selector(place, set.at(name))?, self.scopes.site(set.at(name)))
                }
            });
        }
        Ok(selectors)
    }

    fn selector(&mut self, set: Option<Place>, name: Code) -> Result<Selector> {
        let value = self.part(name)?;
        let string =
            self.coerce(value, Type::STRING).map_err(|fault| fault.at(self.scopes.site(name)))?;
        let value = if self.is_unknown(value.type_) { string } else { value };
        // A name that is in no variable may still carry the evidence that the set has it.
        let is_marked = |&member: &Type| matches!(self.types.shape(member), Shape::Both(..));
        let has_evidence = self.types.members(&[value.type_]).iter().any(is_marked);
        let key =
            self.place(name)?.or_else(|| has_evidence.then(|| (self.hold(value), Vec::new())));
        let entry = set.zip(key).map(|(set, name)| self.scopes.entry_thunk(set, name));
        Ok(Selector::Computed(value, entry))
    }

    /// The same for the arguments of `getAttr` and `hasAttr`.
    pub(crate) fn thunk_selector(&mut self, set: Thunk, name: Thunk) -> Result<Selector> {
        self.force_at(name, Type::STRING)?;
        let (set, place) = (self.origin(set)?, self.origin(name)?);
        Ok(Selector::Computed(self.force(name)?, Some(self.scopes.entry_thunk(set, place))))
    }

    /// `set.name`
    pub(crate) fn select(&mut self, set: Value, selector: &Selector) -> Result<Value> {
        let name = match *selector {
            Selector::Known(ref name) => return self.select_known(set, name),
            Selector::Computed(_, Some(entry)) if self.scopes.known(entry).is_some() => {
                return self.force(entry);
            }
            Selector::Computed(name, Some(entry)) if self.is_own_name(name, entry) => {
                let found = self.find(set, selector)?;
                return self.insist(found);
            }
            Selector::Computed(name, _) => name,
        };
        let selected = self.cases(set, None, &mut |this, member| {
            if !matches!(this.types.shape(member.type_), Shape::Builtins) {
                this.types.expect_record(member.type_, set.type_)?;
            }
            this.cases(name, None, &mut |this, name| {
                if let Some(name) = this.types.as_string(name.type_) {
                    return this.select_known(member, &name);
                }
                let record = this.types.expect_record(member.type_, set.type_)?;
                let is_table =
                    record.rest.is_some_and(|rest| rest.is_table || record.fields.is_empty());
                if !is_table && !this.is_gradual() {
                    let message = "this set may have no attribute of that name; \
                                   add `or`, test with `?`, or give the name an `enum` type";
                    return Err(Problem::new(Kind::Missing, message).into());
                }
                let found = this.search(member, &record, name)?;
                this.insist(found)
            })
        })?;
        Ok(self.build().after(name, selected))
    }

    pub(crate) fn select_known(&mut self, set: Value, name: &[u8]) -> Result<Value> {
        self.cases(set, None, &mut |this, member| {
            if let Shape::Builtins = this.types.shape(member.type_) {
                return this.builtin(name);
            }
            if this.is_gradual()
                && let Some(value) = this.select_loosely(member.type_, name)?
            {
                return Ok(value);
            }
            let record = this.types.expect_record(member.type_, set.type_).map_err(|fault| {
                fault.amend(|problem| {
                    problem.error.message += &format!(" (to select {})", wording::name(name))
                })
            })?;
            let is_table =
                record.rest.is_some_and(|rest| rest.is_table) && record.field(name).is_none();
            match this.build().attribute(member, &record, name) {
                Slot::Required(value) => Ok(value),
                Slot::Optional(found) if is_table => this.insist(found),
                _ => Err(this.types.missing(&record, set.type_, name)),
            }
        })
    }

    /// The value that was looked for in an `attrsOf`, where it is no type error to find none.
    fn insist(&mut self, found: Value) -> Result<Value> {
        self.if_present(found, None, &mut |this, value| {
            Ok(value.unwrap_or_else(|| this.build().primitive("(failure)", &[], &[])))
        })
    }

    /// The outcome of looking for any string in a record.
    fn search(&mut self, set: Value, record: &Record, name: Value) -> Result<Value> {
        let name = self.coerce(name, Type::STRING)?;
        if record.fields.is_empty() && record.rest.is_none() {
            return Ok(self.build().as_outcome(Slot::Absent));
        }
        let set = self.settle(set)?;
        let element = self.join(&self.types.shape(set.type_).parts())?;
        let table = self.types.table(element);
        let table = self.coerce(set, table)?;
        Ok(self.build().look_up(table, name.term))
    }

    /// The outcome of looking for an attribute in any value.
    pub(crate) fn find(&mut self, set: Value, selector: &Selector) -> Result<Value> {
        let name = match *selector {
            Selector::Known(ref name) => return self.find_known(set, name),
            Selector::Computed(_, Some(entry)) if self.scopes.known(entry).is_some() => {
                let value = self.force(entry)?;
                return Ok(self.build().as_outcome(Slot::Required(value)));
            }
            Selector::Computed(name, _) => name,
        };
        let found =
            self.cases(name, None, &mut |this, name| match this.types.as_string(name.type_) {
                Some(name) => this.find_known(set, &name),
                None => {
                    this.find_in(set, &mut |this, member, record| this.search(member, record, name))
                }
            })?;
        Ok(self.build().after(set, found))
    }

    pub(crate) fn find_known(&mut self, set: Value, name: &[u8]) -> Result<Value> {
        if let Shape::Builtins = self.types.shape(set.type_) {
            let found = self.find_builtin(name)?;
            return Ok(self.build().after(set, found));
        }
        self.find_in(set, &mut |this, member, record| {
            let slot = this.build().attribute(member, record, name);
            Ok(this.build().as_outcome(slot))
        })
    }

    fn find_in(
        &mut self,
        set: Value,
        each: &mut dyn FnMut(&mut Self, Value, &Record) -> Result<Value>,
    ) -> Result<Value> {
        let set = self.head(set)?;
        let found = self.cases(set, None, &mut |this, member| match this.shape(member.type_) {
            Shape::Library(_) => Ok(Value::UNKNOWN),
            Shape::Any | Shape::Variable(..) => {
                let revealed = this.reveal(member)?;
                this.find_in(revealed, each)
            }
            Shape::Record(_) | Shape::Builtins => {
                let record = this.types.expect_record(member.type_, member.type_)?;
                each(this, member, &record)
            }
            _ => Ok(this.build().as_outcome(Slot::Absent)),
        })?;
        Ok(self.build().after(set, found))
    }

    /// The outcome of following a whole path.
    pub(crate) fn find_path(&mut self, set: Value, path: &[(Selector, Site)]) -> Result<Value> {
        let mut found = self.build().as_outcome(Slot::Required(set));
        for (index, (selector, site)) in path.iter().enumerate() {
            let step = match index {
                0 => self.head(set).and_then(|set| self.find(set, selector)),
                _ => self.if_present(found, None, &mut |this, value| match value {
                    Some(value) => this.head(value).and_then(|value| this.find(value, selector)),
                    None => Ok(this.build().as_outcome(Slot::Absent)),
                }),
            };
            found = step.map_err(|fault| fault.at(*site))?;
        }
        Ok(found)
    }

    /// `set.path or default`. The default knows that the set is a branch that may lack the path.
    pub(crate) fn selection_or(
        &mut self,
        set: Code,
        path: &[Key],
        default: Code,
        goal: Goal,
    ) -> Result<Value> {
        let is_static = path.iter().all(|key| matches!(key, Key::Static(_)));
        if is_static && self.place(set)?.is_some() {
            let type_ = self.elaborate(set, None)?.type_;
            if matches!(self.types.shape(type_), Shape::Union(_) | Shape::Recursive(_))
                && !self.types.summary(type_).has_static
            {
                let decision = self.has(set, path)?;
                return self.branch(decision, goal, &mut |this, _| {
                    this.selection(set, path, Some(default), goal)
                });
            }
        }
        self.selection(set, path, Some(default), goal)
    }

    pub(crate) fn selection(
        &mut self,
        set: Code,
        path: &[Key],
        default: Option<Code>,
        goal: Goal,
    ) -> Result<Value> {
        let mut value = self.elaborate(set, None)?;
        let selectors = self.selectors(set, path)?;
        let Some(default) = default else {
            let mut reached = self.scopes.site(set);
            for (selector, site) in &selectors {
                if self.is_gradual() {
                    value = self.head(value)?;
                    self.note_unset(set, value, reached);
                }
                // A value that is no set is at fault itself; otherwise the name is.
                value = self.select(value, selector).map_err(|fault| {
                    let is_name =
                        fault.problems().iter().any(|problem| problem.error.kind != Kind::Mismatch);
                    fault.at(if is_name { *site } else { reached })
                })?;
                reached.span = reached.span.to(if site.span.end > reached.span.end {
                    site.span
                } else {
                    reached.span
                });
            }
            return self.use_value(value, goal);
        };
        let found = self.find_path(value, &selectors)?;
        self.if_present(found, goal, &mut |this, value| match value {
            Some(value) => this.use_value(value, goal),
            None => this.elaborate(default, goal),
        })
    }

    /// A variable or an attribute, where it is used.
    pub(crate) fn use_value(&mut self, value: Value, goal: Goal) -> Result<Value> {
        match (self.types.shape(value.type_), goal) {
            (&Shape::Lazy(thunk), Some(type_)) => {
                let used = self.use_at(thunk, type_)?;
                Ok(self.build().after(value, used))
            }
            _ => self.head(value).and_then(|value| self.finish(value, goal)),
        }
    }

    /// A name of a set pattern, whose argument has been checked.
    pub(crate) fn formal(
        &mut self,
        whole: Value,
        name: &Name,
        default: Option<Thunk>,
    ) -> Result<Value> {
        let Some(default) = default else { return self.select_known(whole, name) };
        let found = self.find_known(whole, name)?;
        self.if_present(found, None, &mut |this, value| match value {
            Some(value) => this.head(value),
            None => this.force(default),
        })
    }

    /// A variable that only a `with` can bind.
    pub(crate) fn with_variable(
        &mut self,
        code: Code,
        with: ExpressionId,
        name: &[u8],
    ) -> Result<Value> {
        if self.is_gradual() {
            return self.with_loosely(code, with, name);
        }
        let (namespace, outer) = self.scopes.namespace(code, with);
        let set = self.force(namespace)?;
        let checked = self.cases(set, Some(Type::NULL), &mut |this, member| match this
            .types
            .shape(member.type_)
        {
            Shape::Builtins => Ok(Value::NULL),
            _ => this.types.expect_record(member.type_, set.type_).map(|_| Value::NULL),
        });
        self.scopes.placed(namespace, checked)?;
        let Some(outer) = outer else { return self.select_known(set, name) };
        let found = self.find_known(set, name)?;
        self.if_present(found, None, &mut |this, value| match value {
            Some(value) => this.head(value),
            None => this.nest(|this| this.with_variable(code, outer, name)),
        })
    }
}
