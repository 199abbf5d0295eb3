//! Code that runs over `attrNames set`, and so may select each name from the set.

use host::Kind;
use rustc_hash::FxHashMap;

use crate::build::Value;
use crate::elaborator::{Elaborator, Goal};
use crate::fault::{Result, recover};
use crate::rules::Selector;
use crate::scope::{Code, Content, Place, Thunk};
use crate::sharing::Allowance;
use crate::types::{Shape, Type};

impl Elaborator<'_> {
    /// A call as it is written. If it misses an attribute, it is tried again with the evidence that
    /// the names in its arguments are those of their sets.
    pub(crate) fn call(
        &mut self,
        function: Value,
        arguments: &[Thunk],
        goal: Goal,
    ) -> Result<Value> {
        let fault = match recover(self.apply(function, arguments, goal))? {
            Ok(result) => return Ok(result),
            Err(fault) => fault,
        };
        let is_missing = fault.problems().iter().any(|problem| problem.error.kind == Kind::Missing);
        if !is_missing || self.is_gradual() || !self.allowances.has(Allowance::Keys) {
            return Err(fault);
        }
        match recover(self.call_with_evidence(function, arguments, goal))? {
            Ok(result) => result.ok_or(fault),
            Err(other) => {
                self.allowances.spend(Allowance::Keys);
                Err(if other.is_undecided() { fault } else { other })
            }
        }
    }

    fn call_with_evidence(
        &mut self,
        function: Value,
        arguments: &[Thunk],
        goal: Goal,
    ) -> Result<Option<Value>> {
        let (mut marked, mut marks) = (arguments.to_vec(), Vec::new());
        for argument in &mut marked {
            let Ok(Some((_, place))) = recover(self.source_of_names(*argument))? else { continue };
            let (mark, (list, element)) =
                (self.types.add(Shape::NameOf(place)), self.as_list(*argument)?);
            let list = self.map_list(list, element, &mut |this, name| {
                let text = this.coerce(name, Type::STRING)?;
                let evidence = this.build().primitive("(is a name)", &[mark], &[text.term]);
                Ok(this.build().both(evidence, name))
            })?;
            *argument = self.hold_at(list, *argument);
            marks.push(mark);
        }
        if marks.is_empty() {
            return Ok(None);
        }
        // Outside the call a place may stand for another set, so no evidence may leave it.
        let result = self.apply(function, &marked, goal).and_then(|result| self.settle(result))?;
        if self.types.summary(result.type_).has_static {
            return Ok(None);
        }
        let unmark = |type_, mark| self.types.without(type_, mark, &mut FxHashMap::default());
        let plain = goal.unwrap_or_else(|| marks.into_iter().fold(result.type_, unmark));
        self.coerce(result, plain).map(Some)
    }

    /// Whether a name has the evidence that it is one of the set of which `entry` is an attribute.
    pub(crate) fn is_own_name(&self, name: Value, entry: Thunk) -> bool {
        let (types, Content::Entry(set)) = (&self.types, &self.scopes[entry].content) else {
            return false;
        };
        let lacks_it = types.reaches(name.type_, |type_| match types.shape(type_) {
        Shape::Both(mark, _) if matches!(types.shape(*mark), Shape::NameOf(own) if own == set) => Some(Vec::new()),
        Shape::Both(_, inner) => Some(vec![*inner]),
        Shape::Union(members) if !members.is_empty() => Some(members.to_vec()),
        _ => None,
    });
        !lacks_it
    }

    /// The set whose names a list holds: it is `attrNames set`, perhaps filtered or sorted.
    fn source_of_names(&mut self, list: Thunk) -> Result<Option<(Code, Place)>> {
        let (origin, path) = self.origin(list)?;
        let (&Content::Code(code), []) = (&self.scopes[origin].content, &path[..]) else {
            return Ok(None);
        };
        let (head, arguments) = self.scopes.spine(code);
        if arguments.is_empty() {
            return Ok(None);
        }
        let head = self.elaborate(head, None)?;
        match (self.shape(head.type_), &arguments[..]) {
            (Shape::Builtin("attrNames"), &[set]) => Ok(self.place(set)?.map(|place| (set, place))),
            (Shape::Builtin("filter" | "sort"), &[_, inner])
            | (Shape::Builtin("tail"), &[inner]) => {
                let inner = self.scopes.delay(inner);
                self.follow(origin, |this| this.nest(|this| this.source_of_names(inner)))
                    .unwrap_or(Ok(None))
            }
            _ => Ok(None),
        }
    }

    /// The function of `map (name: … set.${name} …) (attrNames set)`, checked for each name apart,
    /// knowing that the set has it.
    pub(super) fn over_names(&mut self, function: Thunk, list: Thunk) -> Result<Option<Value>> {
        let Some((set, place)) = self.source_of_names(list)? else { return Ok(None) };
        let (set, function, (_, element)) =
            (self.elaborate(set, None)?, self.force(function)?, self.as_list(list)?);
        let checked = self.lambda(element, |this, name| {
            this.cases(name, None, &mut |this, name| {
                let argument = this.hold(name);
                let entry = this.scopes.entry_thunk(place.clone(), (argument, Vec::new()));
                let found = this.find(set, &Selector::Computed(name, None))?;
                let decision = this.as_decision(found, Some(entry))?;
                this.branch(decision, None, &mut |this, holds| match holds {
                    true => {
                        this.inside_closure(function.type_, &[argument], &mut |this, body, _| {
                            this.elaborate(body, None)
                        })
                    }
                    false => Ok(this.build().primitive("(failure)", &[], &[])),
                })
            })
        })?;
        let is_closed = !self.types.summary(checked.type_).has_static;
        Ok(is_closed.then(|| self.build().after(function, checked)))
    }
}
