//! From a normal form to JSON. The kernel's terms are graphs with numerals for leaves, and JSON
//! spells both out, so a term is measured before it is written.

use std::io::{self, Write};

use hoas::Form;
use kernel::{Index, Node, Term, Terms, Text};
use rustc_hash::FxHashMap;

use crate::json;

/// So many bytes of a string or a name count as one more node, which is about as long.
const BYTES_PER_NODE: usize = 32;

/// The number of nodes that writing a term takes, in time linear in its graph.
pub(super) fn size(terms: &Terms, root: Term) -> u64 {
    let mut sizes = FxHashMap::<Term, u64>::default();
    let mut pending = vec![root];
    while let Some(&term) = pending.last() {
        let (node, height) = (terms.node(term), pending.len());
        let mut size = match node {
            Node::Succ { count, .. } => count,
            _ => 1 + text(node).map_or(0, |text| terms.text(text).len() / BYTES_PER_NODE) as u64,
        };
        node.each_part(|part, _| match sizes.get(&part) {
            Some(&more) => size = size.saturating_add(more),
            None => pending.push(part),
        });
        if pending.len() == height {
            sizes.insert(term, size);
            pending.pop();
        }
    }
    sizes[&root]
}

/// A node's string, or the name that it binds.
fn text(node: Node) -> Option<Text> {
    match node {
        Node::StringLit(text) => Some(text),
        Node::Let { name, .. }
        | Node::Pi { name, .. }
        | Node::Lam { name, .. }
        | Node::Sigma { name, .. } => Some(name),
        _ => None,
    }
}

enum Task {
    /// A term, and the name of its field unless it is the root or follows `"pred":`.
    Term(Option<&'static str>, Term),
    /// So many closing braces.
    Close(u64),
}

pub(super) fn term(output: &mut impl Write, terms: &Terms, root: Term) -> io::Result<()> {
    let mut tasks = vec![Task::Term(None, root)];
    while let Some(task) = tasks.pop() {
        match task {
            Task::Close(count) => (0..count).try_for_each(|_| output.write_all(b"}"))?,
            Task::Term(field, term) => {
                field.iter().try_for_each(|field| write!(output, r#","{field}":"#))?;
                open(output, terms, terms.node(term), &mut tasks)?;
            }
        }
    }
    Ok(())
}

/// Writes a node up to its first part, and leaves the rest as tasks.
fn open(
    output: &mut impl Write,
    terms: &Terms,
    node: Node,
    tasks: &mut Vec<Task>,
) -> io::Result<()> {
    match node {
        Node::Var(Index(index)) => write!(output, r#"{{"tag":"var","idx":{index}}}"#),
        Node::Universe(level) => write!(output, r#"{{"tag":"U","level":{level}}}"#),
        Node::IntLit(integer) => write!(output, r#"{{"tag":"int-lit","value":{integer}}}"#),
        Node::FloatLit(bits) => match f64::from_bits(bits) {
            float if float.is_finite() => {
                write!(output, r#"{{"tag":"float-lit","value":{float:?}}}"#)
            }
            // JSON has no number for `inf`, `-inf` or `NaN`.
            float => write!(output, r#"{{"tag":"float-lit","value":"{float:?}"}}"#),
        },
        Node::StringLit(text) => {
            tasks.push(Task::Close(1));
            output.write_all(br#"{"tag":"string-lit","value":"#)?;
            json::write_string(output, terms.text(text))
        }
        Node::Succ { count, base } => {
            tasks.extend([Task::Close(count), Task::Term(None, base)]);
            (0..count).try_for_each(|_| output.write_all(br#"{"tag":"succ","pred":"#))
        }
        _ => {
            let form = Form::of(node).expect("terms read from JSON have only nodes with a form");
            tasks.push(Task::Close(1));
            let (first, mut fields) = (tasks.len(), form.fields.iter().copied());
            node.each_part(|part, _| tasks.push(Task::Term(fields.next(), part)));
            tasks[first..].reverse();
            write!(output, r#"{{"tag":"{}""#, form.tag)?;
            text(node).into_iter().try_for_each(|name| {
                output.write_all(br#","name":"#)?;
                json::write_string(output, terms.text(name))
            })
        }
    }
}
