//! What every typing rule goes through: the budget, the error's trail, and the table that has
//! each shared term judged once.

use crate::chain::Link;
use crate::check::is_literal_of;
use crate::context::Context;
use crate::{Kernel, Node, Reason, Result, Term, Value};

/// What is asked of a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Goal {
    /// `Γ ⊢ t ⇒ A`
    Infer,
    /// `Γ ⊢ t ⇐ A`
    Check(Value),
    /// `Γ ⊢ t ⇐ A`, where any universe may stand for the one that `A` ends in.
    Motive(Value),
}

/// A term with all of its context that can affect a judgement.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Subject {
    term: Term,
    variables: Link,
    /// Only when elaborating, as the annotations' indices depend on it.
    depth: Option<u32>,
}

impl Kernel {
    /// Judges a term, giving its elaboration and its type.
    #[inline]
    pub(crate) fn judge(
        &mut self,
        context: Context,
        term: Term,
        goal: Goal,
    ) -> Result<(Term, Value)> {
        self.premise(context, term, |kernel| {
            if kernel.may_recur(term) {
                kernel.judge_shared(context, term, goal)
            } else {
                kernel.apply_rule(context, term, goal)
            }
        })
    }

    #[inline(always)]
    fn premise<T>(
        &mut self,
        context: Context,
        term: Term,
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.visit()?;
        let judgement = self.nest(rule);
        judgement.map_err(|mut error| {
            error.depth = error.depth.max(context.depth);
            error.trail.push(term);
            error
        })
    }

    /// A term with a single use recurs if the shared term around it is judged under many binders or
    /// against many types. That is rare, so it is only guarded against once visits repeat.
    #[inline]
    fn may_recur(&self, term: Term) -> bool {
        self.terms.is_shared(term) || (self.is_repeating() && self.terms.is_closed_compound(term))
    }

    #[inline]
    fn apply_rule(&mut self, context: Context, term: Term, goal: Goal) -> Result<(Term, Value)> {
        match goal {
            Goal::Infer => self.infer_rule(context, term),
            Goal::Check(type_) => Ok((self.check_rule(context, term, type_)?, type_)),
            Goal::Motive(type_) => Ok((self.motive_rule(context, term, type_)?, type_)),
        }
    }

    #[inline(never)]
    fn judge_shared(&mut self, context: Context, term: Term, goal: Goal) -> Result<(Term, Value)> {
        let closed = self.terms.is_closed(term);
        let variables = if closed { Link::EMPTY } else { context.variables };
        let depth = if closed && goal == Goal::Infer { 0 } else { context.depth };
        let subject = Subject { term, variables, depth: self.elaborating.then_some(depth) };
        if let Some(&judgement) = self.heap.judged.get(&(subject, goal)) {
            return Ok(judgement);
        }
        let judgement = match self.recall(subject, goal)? {
            Some(judgement) => judgement,
            None => {
                let before = self.budget;
                let judgement = self.apply_rule(context, term, goal)?;
                if goal != Goal::Infer {
                    self.heap.latest.insert(subject, (goal, self.budget.effort_since(&before)));
                }
                judgement
            }
        };
        self.heap.judged.insert((subject, goal), judgement);
        Ok(judgement)
    }

    /// Each use of a shared function computes the type that it needs afresh. Unless equal types
    /// counted as one, functions that each use the last one twice would take exponential time.
    ///
    /// Comparing the types may force what checking never would, so it is given up once it costs
    /// much more than checking did.
    fn recall(&mut self, subject: Subject, goal: Goal) -> Result<Option<(Term, Value)>> {
        let Some(&(latest, effort)) = self.heap.latest.get(&subject) else { return Ok(None) };
        let ((Goal::Check(earlier), Goal::Check(type_))
        | (Goal::Motive(earlier), Goal::Motive(type_))) = (latest, goal)
        else {
            return Ok(None);
        };
        let allowance = effort.saturating_mul(4).saturating_add(16);
        let same =
            self.within(allowance, |kernel| kernel.convertible(earlier, type_))? == Some(true);
        Ok(same.then(|| (self.heap.judged[&(subject, latest)].0, type_)))
    }

    /// `Γ ⊢ t ⇐ A ↝ t′`
    #[inline(always)]
    pub(crate) fn against(&mut self, context: Context, term: Term, type_: Value) -> Result<Term> {
        // Half of the terms of data are literals, which need neither budget nor stack.
        if is_literal_of(self.terms.node(term), type_) {
            Ok(term)
        } else {
            self.against_rule(context, term, type_)
        }
    }

    #[inline(never)]
    fn against_rule(&mut self, context: Context, term: Term, type_: Value) -> Result<Term> {
        if self.may_recur(term) {
            return Ok(self.judge(context, term, Goal::Check(type_))?.0);
        }
        // Data takes this path for every value, so it skips the goal and the type in the result.
        self.premise(context, term, |kernel| kernel.check_rule(context, term, type_))
    }

    /// `Γ ⊢ T type@i ↝ T′` (§7.5, §8.2), which holds just when `T` infers `U(i)`.
    pub(crate) fn universe_of(&mut self, context: Context, term: Term) -> Result<(Term, u64)> {
        let (elaborated, found) = self.judge(context, term, Goal::Infer)?;
        match self.unlabel(found)? {
            Value::Universe(level) => {
                self.terms.note_type(term);
                Ok((elaborated, level))
            }
            _ => Err(blame(term, Reason::NotType { found })),
        }
    }

    /// The elaboration `node` of `term`, if elaborations are wanted.
    #[inline]
    pub(crate) fn rebuild(&mut self, term: Term, node: Node) -> Term {
        if self.elaborating { self.emit(node) } else { term }
    }

    /// `quote(Γ.depth, A)`, if elaborations are wanted.
    #[inline]
    pub(crate) fn annotation(&mut self, context: Context, type_: crate::Slot) -> Result<Term> {
        if self.elaborating { self.quote_type_in(context.depth, type_) } else { Ok(Term::UNIT) }
    }
}

/// An error in a part of the term being judged.
pub(crate) fn blame(part: Term, reason: Reason) -> Box<crate::Error> {
    Box::new(crate::Error { reason, trail: vec![part], depth: 0 })
}
