//! Terms that the user wrote: having the kernel judge them, and saying why it refused.

mod elaboration;
mod explain;
mod guards;
mod print;

pub(crate) use explain::Explainer;
pub(crate) use guards::GuardScan;
use guards::Guards;
use host::Host;
use kernel::{Node, Primitive, Term, Terms, Value};
pub(crate) use print::Printer;

use crate::Attempt;
use crate::session::{Expected, Session};
use crate::types::{Leaf, TypeId};

impl<H: Host> Session<'_, H> {
    /// Checks a closed term, with the guards of its type.
    pub(crate) fn prove(&mut self, term: Term, expected: Expected) -> Attempt<()> {
        self.kernel.terms.share(term);
        self.certify(term, expected)?;
        self.guard_term(term, expected)
    }

    /// The kernel knows a guarded type by its base, so the guards run on the accepted term's value.
    pub(crate) fn guard_term(&mut self, term: Term, expected: Expected) -> Attempt<()> {
        let expected = self.scope_of(term, expected);
        if self.promises_guard(expected) {
            let value = self.ask(|kernel| kernel.eval(term, kernel::Environment::EMPTY))?;
            self.plain_value(expected, value)?;
        }
        Ok(())
    }

    /// The type that a computed one turns out to be, unless it is a universe or an equation.
    pub(crate) fn resolve(&mut self, expected: Expected) -> Attempt<Option<Expected>> {
        let value = self.type_value(expected)?;
        let guards_in_scope =
            expected.guards_in_scope || self.mentions_guard(self.types.core(expected.type_));
        Ok(Expected::behind(&self.kernel.terms, value, guards_in_scope))
    }

    /// Whether a term that the kernel accepts at this type may still fail a guard.
    pub(crate) fn promises_guard(&mut self, expected: Expected) -> bool {
        let core = self.types.core(expected.type_);
        let guards = self.guards_in(core);
        guards.promised
            || (expected.guards_in_scope && (guards.packs || !self.kernel.terms.is_closed(core)))
    }

    /// Whether a value of this type may hold a type that has a guard.
    pub(crate) fn may_hold_guards(&mut self, type_: TypeId) -> bool {
        self.guards_in(self.types.core(type_)).universes
    }

    /// The scope in which to run a term's guards. It may bring guarded types of its own.
    pub(crate) fn scope_of(&mut self, term: Term, expected: Expected) -> Expected {
        let brings_guards =
            self.guards_in(self.types.core(expected.type_)).packs && self.mentions_guard(term);
        Expected { guards_in_scope: expected.guards_in_scope || brings_guards, ..expected }
    }

    pub(crate) fn mentions_guard(&mut self, term: Term) -> bool {
        self.guards_in(term).blurred().promised
    }

    fn guards_in(&mut self, term: Term) -> Guards {
        self.guards.of(&mut self.kernel.terms, &self.types, term)
    }
}

impl Expected {
    /// The type that a kernel value was made from.
    pub(crate) fn behind(terms: &Terms, value: Value, guards_in_scope: bool) -> Option<Expected> {
        let leaf = match value {
            Value::Label(_, closure) => {
                let Node::Label { label, .. } = terms.node(closure.term) else {
                    return None;
                };
                return Some(Expected {
                    type_: TypeId(label),
                    environment: closure.environment,
                    guards_in_scope,
                });
            }
            Value::Nat => Leaf::Nat,
            Value::Bool => Leaf::Bool,
            Value::Unit => Leaf::Unit,
            Value::Void => Leaf::Never,
            Value::Primitive(Primitive::String) => Leaf::String,
            Value::Primitive(Primitive::Int) => Leaf::Int,
            Value::Primitive(Primitive::Float) => Leaf::Float,
            Value::Primitive(Primitive::Attrs) => Leaf::Attrs,
            Value::Primitive(Primitive::Path) => Leaf::Path,
            Value::Primitive(Primitive::Function) => Leaf::Function,
            Value::Primitive(Primitive::Any) => Leaf::Any,
            _ => return None,
        };
        Some(Expected::closed(leaf.id()))
    }
}
