//! The decision of a single test, which narrows the place that it tests.

use syntax::{Expression, Key};

use super::Test;
use crate::build::Value;
use crate::elaborator::{Elaborator, Goal, Work};
use crate::fault::{Result, recover};
use crate::rules::Selector;
use crate::scope::{Code, Content, Place, Thunk};
use crate::types::{Name, Shape, Type};

/// The most strings that a key is followed through one at a time.
const MOST_KEYS: usize = 256;

impl<'claim> Elaborator<'claim> {
    pub(crate) fn has(&mut self, set: Code, path: &[Key]) -> Result<Value> {
        let value = self.elaborate(set, None)?;
        let selectors = self.selectors(set, path)?;
        if let [(selector, _)] = &selectors[..] {
            let place = self.place(set)?;
            return self.has_selector(value, place, selector.clone());
        }
        if let Some(names) = self.known_names(selectors.iter().map(|step| &step.0)) {
            return self.test(set, value, &Test::Has(names));
        }
        let found = self.find_path(value, &selectors)?;
        self.as_decision(found, selectors.last().and_then(|step| step.0.entry()))
    }

    pub(crate) fn has_selector(
        &mut self,
        set: Value,
        place: Option<Place>,
        selector: Selector,
    ) -> Result<Value> {
        match (self.known_names([&selector].into_iter()), &selector) {
            (Some(names), Selector::Computed(name, _)) => {
                let decision = self.test_value(set, place, &Test::Has(names))?;
                Ok(self.build().after(*name, decision))
            }
            (Some(names), _) => self.test_value(set, place, &Test::Has(names)),
            (None, _) => {
                let found = self.find(set, &selector)?;
                self.as_decision(found, selector.entry())
            }
        }
    }

    fn known_names<'step>(&self, path: impl Iterator<Item = &'step Selector>) -> Option<Vec<Name>> {
        path.map(|selector| match selector {
            Selector::Known(name) => Some(name.clone()),
            Selector::Computed(name, _) => self.types.as_string(name.type_),
        })
        .collect()
    }

    pub(crate) fn as_decision(&mut self, found: Value, entry: Option<Thunk>) -> Result<Value> {
        self.if_present(found, None, &mut |this, value| {
            Ok(this.build().revealing(value.is_some(), entry.zip(value).as_slice()))
        })
    }

    pub(crate) fn test_thunk(&mut self, thunk: Thunk, test: &Test) -> Result<Value> {
        let value = self.force(thunk)?;
        match self.scopes[thunk].content {
            Content::Code(code)
                if self.scopes.known(thunk).is_none() && !self.scopes.is_alias(code) =>
            {
                self.with_facts(self.scopes.facts_for(self.scopes[thunk].facts), |this| {
                    this.test(code, value, test)
                })
            }
            _ => {
                let place = self.origin(thunk)?;
                self.test_value(value, Some(place), test)
            }
        }
    }

    /// Tests an expression that has this value.
    pub(crate) fn test(&mut self, code: Code, value: Value, test: &Test) -> Result<Value> {
        let tree = self.scopes.tree(code);
        // `a.b or c` is `if a ? b then a.b else c`.
        if let Expression::Select { set, ref path, default: Some(default) } = tree[code.expression]
            && self.place(code.at(set))?.is_some()
        {
            let present = self.has(code.at(set), path)?;
            let decision = self.then(present, &mut |this, holds| {
                if !holds {
                    let value = this.elaborate(code.at(default), None)?;
                    return this.nest(|this| this.test(code.at(default), value, test));
                }
                let value = this.selection(code.at(set), path, None, None)?;
                let place = this.place_along(code.at(set), path)?;
                this.test_value(value, place, test)
            });
            if let Ok(decision) = recover(decision)? {
                return Ok(self.build().after(value, decision));
            }
        }
        let place = self.place(code)?;
        self.test_value(value, place, test)
    }

    /// Tests a value, and narrows the place that it is the value of.
    pub(crate) fn test_value(
        &mut self,
        value: Value,
        place: Option<Place>,
        test: &Test,
    ) -> Result<Value> {
        // A gradual run learns nothing about the unknown, and needs no facts about a Boolean.
        if self.is_unknown(value.type_) || value.type_ == Type::BOOL && self.is_gradual() {
            return Ok(Value::UNKNOWN);
        }
        let root = match &place {
            Some((root, path)) if !path.is_empty() => recover(self.force(*root))?.ok(),
            Some(_) => Some(value),
            None => None,
        };
        // A fact about a plain Boolean is not worth rebuilding the record that it is in.
        let is_plain = |root: Value| {
            let is_record = self.types.as_record(root.type_).is_some();
            let is_flag = place.as_ref().is_some_and(|place| place.1.len() == 1) && is_record;
            value.type_ == Type::BOOL && is_flag
                || matches!(self.types.shape(root.type_), Shape::Builtins | Shape::Library(_))
        };
        let (Some(root), Some((subject, path))) = (root.filter(|&root| !is_plain(root)), &place)
        else {
            let outcome = self.split(value, &[], test)?;
            return self
                .when(outcome, None, &mut |this, holds, _| Ok(this.build().bare_outcome(holds)));
        };
        let outcome = self.split(root, path, test)?;
        let decision = self.when(outcome, None, &mut |this, holds, narrow| {
            Ok(match narrow.type_ == root.type_ {
                true => this.build().bare_outcome(holds),
                false => this.build().revealing(holds, &[(*subject, narrow)]),
            })
        })?;
        Ok(if path.is_empty() { decision } else { self.build().after(value, decision) })
    }

    /// Works on each string that a key can be, knowing which it is. That is what lets the entries
    /// of `{ git = s.url; local = s.dir; }.${s.kind}` use their own branches.
    pub(crate) fn by_key(
        &mut self,
        key: Code,
        goal: Goal,
        work: Work<'_, 'claim>,
    ) -> Result<Option<Value>> {
        let Ok(value) = recover(self.part(key))? else { return Ok(None) };
        let members = self.types.members(&[value.type_]);
        let is_enum = members.iter().all(|&member| self.types.as_string(member).is_some());
        if !is_enum || !(2..=MOST_KEYS).contains(&members.len()) || self.place(key)?.is_none() {
            return Ok(None);
        }
        let decision =
            self.test(key, value, &Test::one_of(members[..members.len() / 2].to_vec()))?;
        let result = self.branch(decision, goal, &mut |this, _| {
            let rest = this.part(key)?;
            match rest.type_ == value.type_ {
                true => work(this),
                false => {
                    this.nest(|this| this.by_key(key, goal, work))?.map_or_else(|| work(this), Ok)
                }
            }
        });
        result.map(Some)
    }
}
