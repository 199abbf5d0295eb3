//! Terms that the user wrote: having the kernel judge them, and saying why it refused.

mod elaboration;
mod explain;
mod guards;
mod print;

pub(crate) use guards::Guards;
use kernel::{Node, Primitive, Term, Value};

use crate::Host;
use crate::session::{Attempt, Expected, Session};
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
        Ok(self.type_behind(value, guards_in_scope))
    }

    /// The type that a kernel value was made from.
    pub(crate) fn type_behind(&self, value: Value, guards_in_scope: bool) -> Option<Expected> {
        let leaf = match value {
            Value::Label(_, closure) => {
                let Node::Label { label, .. } = self.kernel.terms.node(closure.term) else {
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
