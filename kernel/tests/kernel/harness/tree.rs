//! Nameless terms as plain trees. Every former has the same shape, a head and its parts, so that
//! shifting, printing and mutation need no case for each.

use std::fmt;
use std::rc::Rc;

use nix_typecheck_kernel::{Operation, Primitive};

/// The formers of §2.1, whose parts come in the specification's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub(crate) enum Head {
    Var(u32), Let, Ann, Universe(u64),
    Pi, Lam, App,
    Sigma, Pair, Fst, Snd,
    Nat, Zero, Succ(u64), NatElim,
    Bool, True, False, BoolElim,
    List, Nil, Cons, ListElim,
    Unit, Tt, Void, Absurd,
    Sum, Inl, Inr, SumElim,
    Eq, Refl, J,
    Primitive(Primitive), Text(&'static str), Int(i64), Float(u64), Opaque(Primitive), StrEq,
    // Not in the specification. A hole stands for a term that is already in a kernel.
    Arithmetic(Operation), IntToFloat, Assume(u32), Weaken(u32), Label, Hole,
}

/// Each keyword with the roles of its parts: a `t`erm, a `T`ype, or an `a`nnotation nothing reads.
pub(crate) const KEYWORDS: &[(&str, Head, &str)] = &[
    ("let", Head::Let, "Ttt"),
    ("ann", Head::Ann, "tT"),
    ("pi", Head::Pi, "TT"),
    ("lam", Head::Lam, "at"),
    ("app", Head::App, "tt"),
    ("sigma", Head::Sigma, "TT"),
    ("pair", Head::Pair, "tta"),
    ("fst", Head::Fst, "t"),
    ("snd", Head::Snd, "t"),
    ("nat", Head::Nat, ""),
    ("zero", Head::Zero, ""),
    ("succ", Head::Succ(1), "t"),
    ("nat-elim", Head::NatElim, "tttt"),
    ("bool", Head::Bool, ""),
    ("true", Head::True, ""),
    ("false", Head::False, ""),
    ("bool-elim", Head::BoolElim, "tttt"),
    ("list", Head::List, "T"),
    ("nil", Head::Nil, "a"),
    ("cons", Head::Cons, "att"),
    ("list-elim", Head::ListElim, "Ttttt"),
    ("unit", Head::Unit, ""),
    ("tt", Head::Tt, ""),
    ("void", Head::Void, ""),
    ("absurd", Head::Absurd, "Tt"),
    ("sum", Head::Sum, "TT"),
    ("inl", Head::Inl, "aat"),
    ("inr", Head::Inr, "aat"),
    ("sum-elim", Head::SumElim, "TTtttt"),
    ("eq", Head::Eq, "Ttt"),
    ("refl", Head::Refl, ""),
    ("j", Head::J, "Tttttt"),
    ("string", Head::Primitive(Primitive::String), ""),
    ("int", Head::Primitive(Primitive::Int), ""),
    ("float", Head::Primitive(Primitive::Float), ""),
    ("attrs", Head::Primitive(Primitive::Attrs), ""),
    ("path", Head::Primitive(Primitive::Path), ""),
    ("function", Head::Primitive(Primitive::Function), ""),
    ("any", Head::Primitive(Primitive::Any), ""),
    ("attrs-lit", Head::Opaque(Primitive::Attrs), ""),
    ("path-lit", Head::Opaque(Primitive::Path), ""),
    ("fn-lit", Head::Opaque(Primitive::Function), ""),
    ("any-lit", Head::Opaque(Primitive::Any), ""),
    ("str-eq", Head::StrEq, "tt"),
    ("int-add", Head::Arithmetic(Operation::IntAdd), "tt"),
    ("int-mul", Head::Arithmetic(Operation::IntMul), "tt"),
    ("int-div", Head::Arithmetic(Operation::IntDiv), "tt"),
    ("int-le", Head::Arithmetic(Operation::IntLe), "tt"),
    ("int-eq", Head::Arithmetic(Operation::IntEq), "tt"),
    ("float-add", Head::Arithmetic(Operation::FloatAdd), "tt"),
    ("float-mul", Head::Arithmetic(Operation::FloatMul), "tt"),
    ("float-div", Head::Arithmetic(Operation::FloatDiv), "tt"),
    ("float-le", Head::Arithmetic(Operation::FloatLe), "tt"),
    ("int-to-float", Head::IntToFloat, "t"),
];

impl Head {
    /// The roles of the parts, as in [`KEYWORDS`].
    pub(crate) fn roles(self) -> &'static [u8] {
        match self {
            Head::Succ(_) | Head::Weaken(_) => b"t",
            Head::Assume(_) | Head::Label => b"T",
            _ => KEYWORDS.iter().find(|row| row.1 == self).map_or(b"", |row| row.2.as_bytes()),
        }
    }

    /// How many binders the head puts around its part at `position`.
    pub(crate) fn binders(self, position: usize) -> u32 {
        matches!((self, position), (Head::Pi | Head::Lam | Head::Sigma, 1) | (Head::Let, 2)).into()
    }

    pub(crate) fn is_type_former(self) -> bool {
        use Head::{Bool, Eq, List, Nat, Pi, Primitive, Sigma, Sum, Unit, Universe, Void};
        matches!(self, Universe(_) | Primitive(_) | Nat | Bool | Unit | Void)
            || matches!(self, Pi | Sigma | List | Sum | Eq)
    }

    /// The tree of this head and `parts`. Successors merge, so that a numeral has one spelling.
    pub(crate) fn of(self, parts: impl IntoIterator<Item = Tree>) -> Tree {
        let parts: Rc<[Tree]> = parts.into_iter().collect();
        if let (Head::Succ(count), [base]) = (self, &parts[..]) {
            match base.head {
                _ if count == 0 => return base.clone(),
                Head::Succ(more) if count.checked_add(more).is_some() => {
                    return Tree { head: Head::Succ(count + more), parts: base.parts.clone() };
                }
                _ => {}
            }
        }
        Tree { head: self, parts }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Tree {
    pub(crate) head: Head,
    pub(crate) parts: Rc<[Tree]>,
}

impl Tree {
    /// The tree with `amount` added to each variable that reaches past `bound` binders.
    pub(crate) fn shift(&self, amount: i32, bound: u32) -> Tree {
        match self.head {
            Head::Var(index) if index >= bound => {
                Head::Var(index.saturating_add_signed(amount)).of([])
            }
            head => {
                let parts = self.parts.iter().enumerate();
                head.of(parts.map(|(at, part)| part.shift(amount, bound + head.binders(at))))
            }
        }
    }

    /// The index of the innermost free variable. A hole or a `Weaken` may need any.
    pub(crate) fn innermost(&self, bound: u32) -> Option<u32> {
        match self.head {
            Head::Var(index) => index.checked_sub(bound),
            Head::Hole | Head::Weaken(_) => Some(0),
            head => {
                let parts = self.parts.iter().enumerate();
                parts.filter_map(|(at, part)| part.innermost(bound + head.binders(at))).min()
            }
        }
    }

    /// The tree itself and everything in it, in the order of printing.
    pub(crate) fn subtrees(&self) -> Vec<&Tree> {
        let (mut all, mut pending) = (Vec::new(), vec![self]);
        while let Some(tree) = pending.pop() {
            all.push(tree);
            pending.extend(tree.parts.iter().rev());
        }
        all
    }
}

/// Prints what [`super::syntax::parse`] reads, so that a failure can be pasted into a test.
impl fmt::Debug for Tree {
    fn fmt(&self, output: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = match self.head {
            Head::Var(index) => format!("#{index}"),
            Head::Universe(level) => format!("U{level}"),
            Head::Succ(count) => format!("+{count}"),
            Head::Text(text) => format!("'{text}"),
            Head::Int(integer) => format!("int:{integer}"),
            Head::Float(bits) => format!("float:{}", f64::from_bits(bits)),
            Head::Assume(number) => format!("assume:{number}"),
            Head::Weaken(count) => format!("weaken:{count}"),
            Head::Label => "label".into(),
            Head::Hole => "$".into(),
            head => KEYWORDS.iter().find(|row| row.1 == head).map_or("?", |row| row.0).into(),
        };
        if self.parts.is_empty() {
            return output.write_str(&word);
        }
        let binds = self.head.binders(self.parts.len() - 1) == 1;
        write!(output, "({word}{}", if binds { " _" } else { "" })?;
        self.parts.iter().try_for_each(|part| write!(output, " {part:?}"))?;
        output.write_str(")")
    }
}
