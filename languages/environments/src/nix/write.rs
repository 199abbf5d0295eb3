//! Types, terms and code to Nix values, with their sharing. Parts come before their wholes, so
//! each is written in order, without recursion.

use std::collections::BTreeMap;

use hoas::Attempt;
use host::{Build, Host};

use super::border::Border;
use super::read::Origins;
use super::set;
use crate::allowance::stuck;
use crate::compile::{Code, Instruction};
use crate::{Allowance, Expression, Former, Label, Node, Program, Type};

/// An estimate of what the host takes for one node.
const BYTES_PER_NODE: usize = 200;

/// The tag of an instruction, and its other attributes.
type Tagged<Value> = (&'static str, Vec<(&'static str, Value)>);

pub(super) struct Writer<'a, 'h, H: Host> {
    host: &'h H,
    program: &'a Program,
    allowance: &'a mut Allowance,
    border: &'a Border<'h, H>,
    /// What has been written, or was read and so needs no writing.
    terms: Vec<Option<H::Value>>,
    types: Vec<Option<H::Value>>,
}

/// Those of `roots` and their parts that are not written yet, in the order of their numbers.
fn unwritten<V, Parts: IntoIterator<Item = u32>>(
    written: &mut Vec<Option<V>>,
    roots: impl Iterator<Item = u32>,
    parts: impl Fn(u32) -> Parts,
) -> Vec<u32> {
    let (mut pending, mut found) = (roots.collect::<Vec<u32>>(), rustc_hash::FxHashSet::default());
    while let Some(number) = pending.pop() {
        if written.len() <= number as usize {
            written.resize_with(number as usize + 1, || None);
        }
        if written[number as usize].is_none() && found.insert(number) {
            pending.extend(parts(number));
        }
    }
    let mut found: Vec<u32> = found.into_iter().collect();
    found.sort_unstable();
    found
}

impl<'a, 'h, H: Host> Writer<'a, 'h, H> {
    pub(super) fn new(
        host: &'h H,
        program: &'a Program,
        allowance: &'a mut Allowance,
        border: &'a Border<'h, H>,
        origins: Origins<H::Value>,
    ) -> Self {
        Writer { host, program, allowance, border, terms: origins.nodes, types: Vec::new() }
    }

    pub(super) fn type_(&mut self, root: Type) -> Attempt<H::Value> {
        let types = &self.program.types;
        let parts = |number: u32| match types.former(Type(number)) {
            Former::Both(first, second) | Former::Arrow(first, second) => vec![first.0, second.0],
            Former::Field(_, inner) | Former::Ref(inner) => vec![inner.0],
            _ => Vec::new(),
        };
        for number in unwritten(&mut self.types, [root.0].into_iter(), parts) {
            let of = |part: Type| self.types[part.0 as usize].ok_or_else(stuck);
            let (tag, fields) = match types.former(Type(number)) {
                Former::Int => ("int", vec![]),
                Former::Unit => ("unit", vec![]),
                Former::Both(left, right) => {
                    ("both", vec![("left", of(left)?), ("right", of(right)?)])
                }
                Former::Arrow(from, to) => {
                    ("arrow", vec![("domain", of(from)?), ("codomain", of(to)?)])
                }
                Former::Field(label, inner) => {
                    ("field", vec![self.label(label), ("type", of(inner)?)])
                }
                Former::Ref(inner) => ("ref", vec![("type", of(inner)?)]),
                Former::Data(number) => ("data", vec![("type", self.border.node_of_data(number))]),
                Former::Unknown => return Err(stuck()),
            };
            self.types[number as usize] = Some(self.node("_etag", tag, fields)?);
        }
        self.types[root.0 as usize].ok_or_else(stuck)
    }

    pub(super) fn terms(&mut self, roots: &[Expression]) -> Attempt<Vec<H::Value>> {
        let program = self.program;
        let parts = |number| {
            program.node(Expression(number)).parts().into_iter().flatten().map(|part| part.0)
        };
        for number in unwritten(&mut self.terms, roots.iter().map(|root| root.0), parts) {
            self.terms[number as usize] = Some(self.layer(program.node(Expression(number)))?);
        }
        roots.iter().map(|root| self.terms[root.index()].ok_or_else(stuck)).collect()
    }

    /// A node whose parts have been written.
    fn layer(&mut self, node: Node) -> Attempt<H::Value> {
        let (tag, names, mut fields): (&str, &[&str], _) = match node {
            Node::Query => ("query", &[], vec![]),
            Node::Empty => ("empty", &[], vec![]),
            Node::Lit(integer) => ("lit", &[], vec![self.integer("value", integer)]),
            Node::Proj(_, index) => ("proj", &["term"], vec![self.integer("index", index as i64)]),
            Node::Lam(domain, _) => ("lam", &["body"], vec![("domain", self.type_(domain)?)]),
            Node::Closure(_, domain, _) => {
                ("closure", &["environment", "body"], vec![("domain", self.type_(domain)?)])
            }
            Node::Box(..) => ("box", &["environment", "body"], vec![]),
            Node::App(..) => ("app", &["function", "argument"], vec![]),
            Node::Merge(..) => ("merge", &["left", "right"], vec![]),
            Node::Label(label, _) => ("label", &["term"], vec![self.label(label)]),
            Node::Select(_, label) => ("select", &["term"], vec![self.label(label)]),
            Node::Location(address) => {
                ("location", &[], vec![self.integer("address", address as i64)])
            }
            Node::New(_) => ("new", &["term"], vec![]),
            Node::Deref(_) => ("deref", &["term"], vec![]),
            Node::Assign(..) => ("assign", &["reference", "term"], vec![]),
            Node::Nix(type_, foreign) => (
                "fromNix",
                &[],
                vec![("type", self.type_(type_)?), ("value", self.border.value(foreign))],
            ),
            Node::Broken => return Err(stuck()),
        };
        for (&name, part) in names.iter().zip(node.parts().into_iter().flatten()) {
            fields.push((name, self.terms[part.index()].ok_or_else(stuck)?));
        }
        self.node("_etag", tag, fields)
    }

    /// `⟦term⟧`
    pub(super) fn code(&mut self, term: Expression) -> Attempt<H::Value> {
        let (mut code, mut pending, mut blocks) = (Code::default(), vec![term], BTreeMap::new());
        while let Some(body) = pending.pop() {
            if blocks.contains_key(&body.0) {
                continue;
            }
            let block = code.block(self.program, self.allowance, body)?;
            pending
                .extend(code.instructions[block.clone()].iter().filter_map(|&it| self.body_of(it)));
            blocks.insert(body.0, block);
        }
        let mut written: BTreeMap<u32, H::Value> = BTreeMap::new();
        for (number, mut block) in blocks {
            // The whole program returns to nothing.
            block.end -= usize::from(number == term.0);
            let mut instructions = Vec::with_capacity(block.len());
            for &instruction in &code.instructions[block] {
                let (operation, mut fields) = self.operands(instruction)?;
                fields.extend(self.body_of(instruction).map(|body| ("code", written[&body.0])));
                instructions.push(self.node("op", operation, fields)?);
            }
            written.insert(number, self.host.build(Build::List(&instructions)));
        }
        Ok(written[&term.0])
    }

    fn body_of(&self, instruction: Instruction) -> Option<Expression> {
        match instruction {
            Instruction::Clos(_, body) | Instruction::Box(body) => Some(body),
            Instruction::Value(value) => self.program.node(value).parts()[1],
            _ => None,
        }
    }

    fn operands(&mut self, instruction: Instruction) -> Attempt<Tagged<H::Value>> {
        Ok(match instruction {
            Instruction::Lit(value) | Instruction::Value(value) => match self.program.node(value) {
                Node::Lit(integer) => ("Lit", vec![self.integer("value", integer)]),
                Node::Closure(own, ..) => ("Clos", vec![("environment", self.terms(&[own])?[0])]),
                Node::Nix(_, foreign) => ("Nix", vec![("value", self.border.value(foreign))]),
                _ => return Err(stuck()),
            },
            Instruction::Proj(index) => ("Proj", vec![self.integer("index", index as i64)]),
            Instruction::Rec(label) => ("Rec", vec![self.label(label)]),
            Instruction::Sel(label) => ("Sel", vec![self.label(label)]),
            Instruction::Unit => ("Unit", vec![]),
            Instruction::Clos(..) => ("Clos", vec![]),
            Instruction::Ret => ("Ret", vec![]),
            Instruction::App => ("App", vec![]),
            Instruction::Query => ("Query", vec![]),
            Instruction::Box(_) => ("Box", vec![]),
            Instruction::Merge => ("Merge", vec![]),
            Instruction::Trans => ("Trans", vec![]),
            Instruction::Del => ("Del", vec![]),
            Instruction::Ref => ("Ref", vec![]),
            Instruction::Deref => ("Deref", vec![]),
            Instruction::Assign => ("Assign", vec![]),
        })
    }

    fn label(&self, label: Label) -> (&'static str, H::Value) {
        ("label", self.host.build(Build::String(self.program.types.text(label))))
    }

    fn integer(&self, field: &'static str, integer: i64) -> (&'static str, H::Value) {
        (field, self.host.build(Build::Int(integer)))
    }

    fn node(
        &mut self,
        key: &'static str,
        tag: &str,
        mut fields: Vec<(&str, H::Value)>,
    ) -> Attempt<H::Value> {
        self.allowance.kernel.budget.held += BYTES_PER_NODE;
        self.allowance.spend(0, self.program.bytes())?;
        fields.push((key, self.host.build(Build::String(tag.as_bytes()))));
        Ok(set(self.host, &fields))
    }
}
