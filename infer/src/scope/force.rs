//! Getting the value of a thunk.

use host::Kind;

use super::{Content, Suspension, Thunk};
use crate::build::Value;
use crate::elaborator::Elaborator;
use crate::fault::{Problem, Result, recover};
use crate::sharing::Task;
use crate::types::{Shape, Type};

impl Elaborator<'_> {
    /// Works on a thunk as another name for something, unless that has led back to it.
    pub(crate) fn follow<T>(
        &mut self,
        thunk: Thunk,
        work: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        if std::mem::replace(&mut self.scopes.thunks[thunk.0].is_followed, true) {
            return None;
        }
        let result = self.with_facts(self.scopes.facts_for(self.scopes[thunk].facts), work);
        self.scopes.thunks[thunk.0].is_followed = false;
        Some(result)
    }

    /// The value of a thunk, to its outermost layer.
    pub(crate) fn force(&mut self, thunk: Thunk) -> Result<Value> {
        if let Some(value) = self.scopes.known(thunk) {
            return Ok(value);
        }
        let thunk = self.scopes[thunk].shortcut.unwrap_or(thunk);
        let Suspension { ref content, facts, ref reach, .. } = self.scopes[thunk];
        let newest = reach.newest;
        // An alias is not remembered, so that it is as narrow as what it names.
        let is_alias = !matches!(*content, Content::Code(code) if !self.scopes.is_alias(code));
        if is_alias && let Some(value) = self.follow(thunk, |this| this.compute(thunk)) {
            if value.is_ok()
                && let Content::Code(code) = self.scopes[thunk].content
                && let Some(next) = self.scopes.local(code)
            {
                let last =
                    self.scopes[next].shortcut.filter(|&last| self.scopes[last].facts == facts);
                self.scopes.thunks[thunk.0].shortcut = last.or(Some(thunk));
            }
            return value;
        }
        self.attempt(Task::Force(thunk), facts, newest, &mut |this| this.compute(thunk))
    }

    fn compute(&mut self, thunk: Thunk) -> Result<Value> {
        self.nest(|this| {
            let value = match this.scopes[thunk].content.clone() {
                Content::Code(code) => this.elaborate(code, None)?,
                Content::Value(value) => value,
                Content::Formal { whole, name, default } => {
                    let whole = this.force(whole)?;
                    this.formal(whole, &name, default)?
                }
                Content::Forbidden => {
                    let message = "this function may evaluate its second argument when its first \
                                   is false, which a `when` does not";
                    return Err(Problem::new(Kind::Mismatch, message).into());
                }
                Content::Entry(_) => {
                    return Problem::unsupported("this attribute has not been tested");
                }
            };
            this.head(value)
        })
    }

    /// A value that is not itself lazy.
    pub(crate) fn head(&mut self, value: Value) -> Result<Value> {
        let Shape::Lazy(thunk) = *self.types.shape(value.type_) else { return Ok(value) };
        let forced = self.force(thunk)?;
        Ok(self.build().after(value, forced))
    }

    /// The value of a thunk at a type, which its source is checked against directly.
    pub(crate) fn force_at(&mut self, thunk: Thunk, type_: Type) -> Result<Value> {
        if self.is_gradual() {
            return self.demand(thunk, type_);
        }
        let Suspension { ref content, facts, ref reach, .. } = self.scopes[thunk];
        let result = match *content {
            Content::Code(code) if self.scopes.known(thunk).is_none() => {
                let work = &mut |this: &mut Self| this.elaborate(code, Some(type_));
                self.attempt(Task::Check(thunk, type_), facts, reach.newest, work)
            }
            _ => self.force(thunk).and_then(|value| self.coerce(value, type_)),
        };
        self.scopes.placed(thunk, result)
    }

    /// The value of a variable at a type. A mismatch is the fault of this use of it.
    pub(crate) fn use_at(&mut self, thunk: Thunk, type_: Type) -> Result<Value> {
        let forced = recover(self.force(thunk))?;
        let first = recover(forced.clone().and_then(|value| self.coerce(value, type_)))?;
        if first.is_ok()
            || self.is_gradual()
            || !matches!(self.scopes[thunk].content, Content::Code(_))
        {
            return first;
        }
        let second = recover(self.force_at(thunk, type_))?;
        if second.is_ok() || forced.is_err() { second } else { first }
    }
}
