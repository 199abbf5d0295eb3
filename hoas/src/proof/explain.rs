//! Turns the kernel's refusal into an error that says what is wrong, and where in the term.

use host::{Error, Host, Kind, Place, Position, wording};
use kernel::{Kernel, Node, Reason, Term};

use super::Printer;
use crate::read::Origins;
use crate::types::Types;
use crate::{Form, Values, Vocabulary};

/// How many steps of the way into a term a message names.
const STEPS: usize = 10;

pub(crate) struct Explainer<'a, H: Host> {
    host: &'a H,
    names: &'a Vocabulary,
    kernel: &'a mut Kernel,
    types: &'a Types,
    origins: &'a Origins<H::Value>,
}

impl<'a, H: Host> Explainer<'a, H> {
    pub(crate) fn new(
        Values { host, names }: Values<'a, H>,
        kernel: &'a mut Kernel,
        types: &'a Types,
        origins: &'a Origins<H::Value>,
    ) -> Self {
        Explainer { host, names, kernel, types, origins }
    }

    pub(crate) fn explain(&mut self, error: &kernel::Error) -> Error {
        let culprit =
            error.trail.first().map_or_else(|| "the term".into(), |&term| self.call_it(term));
        let mut printer = Printer::new(self.kernel, self.types);
        let mut of_type = |value| format!("a term of type `{}`", printer.print(value));
        let (expected, found) = match error.reason {
            Reason::Mismatch { expected, found } => {
                (of_type(expected), of_type(found).replacen("a term", "one", 1))
            }
            Reason::WrongConstructor { expected } => (of_type(expected), culprit),
            Reason::NotFunction { found } => ("a function to apply".into(), of_type(found)),
            Reason::NotPair { found } => ("a pair to take apart".into(), of_type(found)),
            Reason::NotType { found } => ("a type".into(), of_type(found)),
            Reason::Unequal { left, right, .. } => (
                "equal sides for `refl`".into(),
                format!("`{}` and `{}`", printer.print(left), printer.print(right)),
            ),
            Reason::CannotInfer => (
                "a term whose type is known here".into(),
                format!("{culprit}, which needs `ann` to give it one"),
            ),
            Reason::Unbound => ("a variable that is bound".into(), "one that is not".into()),
            Reason::TopUniverse => ("a universe with one above it".into(), "the last".into()),
            Reason::Unchecked | Reason::Fuel | Reason::Memory | Reason::Interrupted => (
                "a term that computes".into(),
                "one that is stuck, which is a bug in nix-typecheck".into(),
            ),
        };
        let (way, position) = self.locate(&error.trail);
        let message = format!("expected {expected}, found {found}{way}");
        Error {
            expected: Some(expected),
            found: Some(found),
            position,
            ..Error::new(Kind::Mismatch, message)
        }
    }

    fn call_it(&self, term: Term) -> String {
        match self.kernel.terms.node(term) {
            Node::Succ { .. } | Node::Zero => "a natural number".into(),
            Node::Lam { .. } => "a function (`lam`)".into(),
            node => Form::of(node)
                .map_or_else(|| "the term".into(), |form| format!("`{}`", form.combinator)),
        }
    }

    /// The way from the whole term to the culprit in words, and the nearest known position.
    fn locate(&self, trail: &[Term]) -> (String, Option<Position>) {
        let (mut steps, mut position, mut tails) = (Vec::new(), None, 0_usize);
        for (index, pair) in trail.windows(2).enumerate() {
            let (part, whole) = (pair[0], pair[1]);
            let Some(origin) = self.origins.of_term(whole) else { continue };
            let node = self.kernel.terms.node(whole);
            let mut parts = Vec::new();
            node.each_part(|part, _| parts.push(part));
            // An annotation that is never checked may be the same term as the part that is.
            let checked_last = matches!(
                node,
                Node::Lam { .. } | Node::Cons { .. } | Node::Inl { .. } | Node::Inr { .. }
            );
            let mut matching = parts
                .iter()
                .enumerate()
                .filter(|&(_, &other)| other == part)
                .map(|(place, _)| place);
            let Some(place) = (if checked_last { matching.next_back() } else { matching.next() })
            else {
                continue;
            };
            let field = Form::of(node).map_or("pred", |form| form.hoas_field(place));
            if position.is_none() && index < 1000 {
                position = self.position_in(self.innermost(origin, node), field);
            }
            match (node, field) {
                (Node::Cons { .. }, "tail") if tails > 0 => {
                    tails += 1;
                    steps.pop();
                    steps.push(format!("element {tails}"));
                }
                _ => {
                    tails = usize::from(matches!((node, field), (Node::Cons { .. }, "head")));
                    if steps.len() <= STEPS {
                        steps.extend(self.step_into(node, field));
                    } else {
                        tails = 0;
                    }
                }
            }
        }
        if steps.len() > STEPS {
            steps[STEPS] = "…".into();
        }
        steps.reverse();
        (
            if steps.is_empty() { String::new() } else { format!(" (at {})", steps.join(" > ")) },
            position,
        )
    }

    /// The last of the Nix nodes that were read as one: a chain of `succ` is a single term.
    fn innermost(&self, origin: H::Value, node: Node) -> H::Value {
        let Node::Succ { count, .. } = node else { return origin };
        let inner = |&node: &H::Value| self.host.attribute(node, self.names.predecessor);
        std::iter::successors(Some(origin), inner).take(count as usize).last().unwrap_or(origin)
    }

    fn position_in(&self, node: H::Value, field: &str) -> Option<Position> {
        let name = self.host.symbol(field.as_bytes());
        let value = self.host.attribute(node, name)?;
        let body = (field == "body").then(|| self.host.position(Place::Body(value))).flatten();
        body.or_else(|| self.host.position(Place::Attribute(node, name)))
    }

    fn step_into(&self, node: Node, field: &str) -> Option<String> {
        let combinator = Form::of(node).map_or("succ", |form| form.combinator);
        Some(match (node, field) {
            (Node::Ann { .. }, "term") | (Node::App { .. }, "fn") => return None,
            (Node::Cons { .. }, "head") => "element 1".into(),
            (Node::App { mut function, .. }, _) => {
                let mut number = 1;
                while let Node::App { function: inner, .. } = self.kernel.terms.node(function) {
                    (function, number) = (inner, number + 1);
                }
                format!("argument {number}")
            }
            (
                Node::Lam { name, .. }
                | Node::Pi { name, .. }
                | Node::Sigma { name, .. }
                | Node::Let { name, .. },
                _,
            ) => {
                let name = wording::shorten(wording::escape(self.kernel.terms.text(name)), 40);
                if field == "body" {
                    format!("{combinator} {name}")
                } else {
                    format!("{field} of {combinator} {name}")
                }
            }
            _ => format!("{field} of {combinator}"),
        })
    }
}
