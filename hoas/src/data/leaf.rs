//! Values of the types without parts.

use host::{Host, Shape};
use kernel::{Node, Primitive, Term, Text};

use super::Mode;
use crate::Attempt;
use crate::session::{Expected, Session};
use crate::types::{Leaf, TypeId};

/// A longer string is not copied unless the kernel may compute with it.
const SHORT_STRING: usize = 256;

impl<H: Host> Session<'_, H> {
    #[inline]
    pub(super) fn leaf(&mut self, leaf: Leaf, value: H::Value, mode: Mode) -> Attempt<Term> {
        if leaf == Leaf::Any {
            return Ok(self.opaque(leaf, Primitive::Any, value, None, mode));
        }
        let node = match (leaf, self.shape(value)?) {
            (Leaf::String, shape @ Shape::String { text, .. }) => match mode {
                Mode::Exact => Node::StringLit(self.exact_text(value, shape)),
                _ if text.len() > SHORT_STRING => return Ok(self.assume(leaf.id())),
                _ => Node::StringLit(self.kernel.terms.add_text(text)),
            },
            (Leaf::Unit, Shape::Null) => Node::Tt,
            (Leaf::Bool, Shape::Bool(true)) => Node::True,
            (Leaf::Bool, Shape::Bool(false)) => Node::False,
            (Leaf::Int, Shape::Int(integer)) => Node::IntLit(integer),
            (Leaf::Nat, Shape::Int(integer)) if integer >= 0 => {
                return Ok(self.kernel.terms.numeral(integer.unsigned_abs()));
            }
            (Leaf::Float, Shape::Float(float)) => Node::FloatLit(float.to_bits()),
            (Leaf::Path, shape @ Shape::Path(_)) => {
                return Ok(self.opaque(leaf, Primitive::Path, value, Some(shape), mode));
            }
            (Leaf::Attrs, shape @ Shape::Set(_)) => {
                return Ok(self.opaque(leaf, Primitive::Attrs, value, Some(shape), mode));
            }
            (Leaf::Function, shape) if self.values().is_callable(value, shape) => {
                return Ok(self.opaque(leaf, Primitive::Function, value, None, mode));
            }
            (_, shape) if self.is_term(leaf.id(), value, shape)? => {
                return self.term_as_value(Expected::closed(leaf.id()), value, mode);
            }
            _ => return Err(self.mismatch(leaf.id(), value)),
        };
        Ok(self.kernel.terms.add(node))
    }

    /// The text of a string, noting the string itself if it has a context to give back.
    pub(crate) fn exact_text(&mut self, value: H::Value, shape: Shape<'_>) -> Text {
        let Shape::String { text, has_context } = shape else {
            unreachable!("the caller has seen a string")
        };
        let text = self.kernel.terms.add_text(text);
        if has_context {
            self.kernel.terms.pin();
            self.originals.add_with_context(text, value);
        }
        text
    }

    /// A value that the kernel cannot look into. Where nothing computes with it, one literal
    /// serves for all; elsewhere each is a variable of its own.
    #[inline]
    fn opaque(
        &mut self,
        leaf: Leaf,
        primitive: Primitive,
        value: H::Value,
        shape: Option<Shape<'_>>,
        mode: Mode,
    ) -> Term {
        if mode != Mode::Exact {
            return self.kernel.terms.add(Node::OpaqueLit(primitive));
        }
        let fresh = self.stand_in(leaf.id(), value);
        self.originals.first_for(shape, fresh)
    }

    /// A new variable of a closed type, which reads back as `value`.
    pub(super) fn stand_in(&mut self, type_: TypeId, value: H::Value) -> Term {
        let term = self.assume(type_);
        self.kernel.terms.pin();
        self.originals.add_opaque(term, value);
        term
    }
}
