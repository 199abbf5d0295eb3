//! The correspondence between a tree's heads and the kernel's nodes.

use nix_typecheck_kernel::{Index, Node, Term, Terms, Text};

use super::tree::Head;

pub(super) fn node_of(head: Head, parts: &[Term], terms: &mut Terms) -> Node {
    let name = Text::BLANK;
    match (head, parts) {
        (Head::Var(index), []) => Node::Var(Index(index)),
        (Head::Let, &[type_, value, body]) => Node::Let { name, type_, value, body },
        (Head::Ann, &[term, type_]) => Node::Ann { term, type_ },
        (Head::Universe(level), []) => Node::Universe(level),
        (Head::Pi, &[domain, body]) => Node::Pi { name, domain, body },
        (Head::Lam, &[domain, body]) => Node::Lam { name, domain, body },
        (Head::App, &[function, argument]) => Node::App { function, argument },
        (Head::Sigma, &[domain, body]) => Node::Sigma { name, domain, body },
        (Head::Pair, &[first, second, type_]) => Node::Pair { first, second, type_ },
        (Head::Fst, &[pair]) => Node::Fst(pair),
        (Head::Snd, &[pair]) => Node::Snd(pair),
        (Head::Nat, []) => Node::Nat,
        (Head::Zero, []) => Node::Zero,
        (Head::Succ(count), &[base]) => Node::Succ { count, base },
        (Head::NatElim, &[motive, base, step, scrutinee]) => {
            Node::NatElim { motive, base, step, scrutinee }
        }
        (Head::Bool, []) => Node::Bool,
        (Head::True, []) => Node::True,
        (Head::False, []) => Node::False,
        (Head::BoolElim, &[motive, on_true, on_false, scrutinee]) => {
            Node::BoolElim { motive, on_true, on_false, scrutinee }
        }
        (Head::List, &[element]) => Node::List(element),
        (Head::Nil, &[element]) => Node::Nil(element),
        (Head::Cons, &[element, head, tail]) => Node::Cons { element, head, tail },
        (Head::ListElim, &[element, motive, on_nil, on_cons, scrutinee]) => {
            Node::ListElim { element, motive, on_nil, on_cons, scrutinee }
        }
        (Head::Unit, []) => Node::Unit,
        (Head::Tt, []) => Node::Tt,
        (Head::Void, []) => Node::Void,
        (Head::Absurd, &[type_, term]) => Node::Absurd { type_, term },
        (Head::Sum, &[left, right]) => Node::Sum { left, right },
        (Head::Inl, &[left, right, term]) => Node::Inl { left, right, term },
        (Head::Inr, &[left, right, term]) => Node::Inr { left, right, term },
        (Head::SumElim, &[left, right, motive, on_left, on_right, scrutinee]) => {
            Node::SumElim { left, right, motive, on_left, on_right, scrutinee }
        }
        (Head::Eq, &[type_, left, right]) => Node::Eq { type_, left, right },
        (Head::Refl, []) => Node::Refl,
        (Head::J, &[type_, left, motive, base, right, proof]) => {
            Node::J { type_, left, motive, base, right, proof }
        }
        (Head::Primitive(primitive), []) => Node::Primitive(primitive),
        (Head::Text(text), []) => Node::StringLit(terms.add_text(text.as_bytes())),
        (Head::Int(integer), []) => Node::IntLit(integer),
        (Head::Float(bits), []) => Node::FloatLit(bits),
        (Head::Opaque(primitive), []) => Node::OpaqueLit(primitive),
        (Head::StrEq, &[left, right]) => Node::StrEq { left, right },
        (Head::Arithmetic(operation), &[left, right]) => {
            Node::Arithmetic { operation, left, right }
        }
        (Head::IntToFloat, &[integer]) => Node::IntToFloat(integer),
        (Head::Assume(_), &[type_]) => Node::Assumption(type_),
        (Head::Weaken(count), &[term]) => Node::Weaken { count, term },
        (Head::Label, &[type_]) => Node::Label { label: 0, type_ },
        _ => panic!("{head:?} does not take {} parts", parts.len()),
    }
}

/// The head of a node, but for those that only the session that loaded them can name.
pub(super) fn head_of(node: Node) -> Option<Head> {
    Some(match node {
        Node::Var(Index(index)) => Head::Var(index),
        Node::Let { .. } => Head::Let,
        Node::Ann { .. } => Head::Ann,
        Node::Universe(level) => Head::Universe(level),
        Node::Pi { .. } => Head::Pi,
        Node::Lam { .. } => Head::Lam,
        Node::App { .. } => Head::App,
        Node::Sigma { .. } => Head::Sigma,
        Node::Pair { .. } => Head::Pair,
        Node::Fst(_) => Head::Fst,
        Node::Snd(_) => Head::Snd,
        Node::Nat => Head::Nat,
        Node::Zero => Head::Zero,
        Node::Succ { count, .. } => Head::Succ(count),
        Node::NatElim { .. } => Head::NatElim,
        Node::Bool => Head::Bool,
        Node::True => Head::True,
        Node::False => Head::False,
        Node::BoolElim { .. } => Head::BoolElim,
        Node::List(_) => Head::List,
        Node::Nil(_) => Head::Nil,
        Node::Cons { .. } => Head::Cons,
        Node::ListElim { .. } => Head::ListElim,
        Node::Unit => Head::Unit,
        Node::Tt => Head::Tt,
        Node::Void => Head::Void,
        Node::Absurd { .. } => Head::Absurd,
        Node::Sum { .. } => Head::Sum,
        Node::Inl { .. } => Head::Inl,
        Node::Inr { .. } => Head::Inr,
        Node::SumElim { .. } => Head::SumElim,
        Node::Eq { .. } => Head::Eq,
        Node::Refl => Head::Refl,
        Node::J { .. } => Head::J,
        Node::Primitive(primitive) => Head::Primitive(primitive),
        Node::IntLit(integer) => Head::Int(integer),
        Node::FloatLit(bits) => Head::Float(bits),
        Node::OpaqueLit(primitive) => Head::Opaque(primitive),
        Node::StrEq { .. } => Head::StrEq,
        Node::Arithmetic { operation, .. } => Head::Arithmetic(operation),
        Node::IntToFloat(_) => Head::IntToFloat,
        Node::Weaken { count, .. } => Head::Weaken(count),
        Node::Label { .. } => Head::Label,
        Node::StringLit(_) | Node::Assumption(_) => return None,
    })
}
