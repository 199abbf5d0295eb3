//! Expressions. Values are among them, and so are environments, since those are values.

use hoas::Attempt;

use crate::allowance::stuck;
use crate::lookup::{Entry, Joint, Merges};
use crate::{Label, Type, Types};

/// An expression, as its place in a [`Program`]. Its parts come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Expression(pub(crate) u32);

impl Expression {
    /// `ε`
    pub const EMPTY: Expression = Expression(0);
    pub(crate) const BROKEN: Expression = Expression(1);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A Nix value that was brought in, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Foreign(pub(crate) u32);

/// One layer of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// `?`
    Query,
    /// `e.n`
    Proj(Expression, u64),
    /// `i`
    Lit(i64),
    /// `ε`
    Empty,
    /// `λA. e`
    Lam(Type, Expression),
    /// `e₁ ▷ e₂`
    Box(Expression, Expression),
    /// `⟨v, λA. e⟩`
    Closure(Expression, Type, Expression),
    /// `e₁ e₂`
    App(Expression, Expression),
    /// `e₁ , e₂`
    Merge(Expression, Expression),
    /// `{l = e}`
    Label(Label, Expression),
    /// `e.l`
    Select(Expression, Label),
    /// `o`
    Location(u64),
    /// `ref e`
    New(Expression),
    /// `!e`
    Deref(Expression),
    /// `e₁ := e₂`
    Assign(Expression, Expression),
    /// Nix data or a Nix function.
    Nix(Type, Foreign),
    /// What could not be read.
    Broken,
}

impl Node {
    /// Its parts, in the order that they are written.
    pub(crate) fn parts(self) -> [Option<Expression>; 2] {
        use Node::*;
        match self {
            Query | Lit(_) | Empty | Location(_) | Nix(..) | Broken => [None, None],
            Proj(e, _) | Lam(_, e) | Label(_, e) | Select(e, _) | New(e) | Deref(e) => {
                [Some(e), None]
            }
            Box(a, b) | Closure(a, _, b) | App(a, b) | Merge(a, b) | Assign(a, b) => {
                [Some(a), Some(b)]
            }
        }
    }
}

/// Calls a Nix function of this type on a value.
pub type Outside<'a> =
    &'a mut dyn FnMut(&mut Program, (Type, Foreign), Expression) -> Attempt<Expression>;

struct Row {
    node: Node,
    /// The place of its joint, if it is a merge of values.
    joint: u32,
    is_value: bool,
    /// How many expressions have it as a part.
    uses: u8,
}

/// The expressions of one term, and all that its run makes.
pub struct Program {
    /// Its types and labels.
    pub types: Types,
    rows: Vec<Row>,
    joints: Vec<Joint<Expression>>,
}

impl Default for Program {
    fn default() -> Self {
        let mut program = Program { types: Types::default(), rows: Vec::new(), joints: Vec::new() };
        program.add(Node::Empty);
        program.add(Node::Broken);
        program
    }
}

impl Merges<Expression> for Program {
    #[inline]
    fn entry(&self, value: Expression) -> Entry<'_, Expression> {
        match self.rows[value.index()] {
            Row { node: Node::Merge(..), is_value: true, joint, .. } => {
                Entry::Merge(&self.joints[joint as usize])
            }
            Row { node: Node::Label(label, inner), .. } => Entry::Labelled(label, inner),
            _ => Entry::Other,
        }
    }
}

impl Program {
    /// Adds an expression.
    pub fn add(&mut self, node: Node) -> Expression {
        let is_value = match node {
            Node::Lit(_) | Node::Empty | Node::Location(_) | Node::Nix(..) | Node::Broken => true,
            Node::Closure(part, ..) | Node::Label(_, part) => self.is_value(part),
            Node::Merge(left, right) => self.is_value(left) && self.is_value(right),
            _ => false,
        };
        for part in node.parts().into_iter().flatten() {
            let uses = &mut self.rows[part.index()].uses;
            *uses = uses.saturating_add(1);
        }
        let joint = self.joints.len() as u32;
        if let (Node::Merge(left, right), true) = (node, is_value) {
            self.joints.push(self.join(left, right));
        }
        self.rows.push(Row { node, joint, is_value, uses: 0 });
        Expression(self.rows.len() as u32 - 1)
    }

    /// The outermost layer of an expression.
    #[inline]
    pub fn node(&self, expression: Expression) -> Node {
        self.rows[expression.index()].node
    }

    #[inline]
    pub(crate) fn is_value(&self, expression: Expression) -> bool {
        self.rows[expression.index()].is_value
    }

    /// Whether an expression has parts, and is itself a part more than once.
    pub(crate) fn is_shared(&self, expression: Expression) -> bool {
        let row = &self.rows[expression.index()];
        row.uses > 1 && row.node.parts()[0].is_some()
    }

    /// What a store holds at a location.
    pub(crate) fn cell<'store>(
        &self,
        store: &'store mut [Expression],
        location: Expression,
    ) -> Attempt<&'store mut Expression> {
        let Node::Location(address) = self.node(location) else { return Err(stuck()) };
        store.get_mut(address as usize).ok_or_else(stuck)
    }

    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.rows[..]) + size_of_val(&self.joints[..]) + self.types.bytes()
    }
}
