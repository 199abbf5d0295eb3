//! The signatures in a file's doc comments, each with what it describes.

use rnix::SyntaxKind::*;
use rustc_hash::FxHashMap;

use crate::signature::{self, Signature};
use crate::{Attribute, AttributeKind, Expression, ExpressionId, Name, Span, SyntaxError, Tree};

/// Each signature lists what is around it, which in a deep file would cost the square of its size.
const NESTING_LIMIT: usize = 256;

/// A doc comment, `/** … */`, with a `# Type` section.
#[derive(Clone, Debug, PartialEq)]
pub struct Documented {
    /// The bindings of sets and of `let` that lead to it, outermost first, and then its own.
    pub path: Vec<Name>,
    /// Each `let`, `with`, recursive set and lambda around it, outermost first.
    pub binders: Vec<ExpressionId>,
    /// What it describes. `None` if it stands before neither a binding nor an expression.
    pub value: Option<ExpressionId>,
    /// The name of its binding, else the comment.
    pub place: Span,
    /// Where the signature is written.
    pub section: Span,
    /// The signature, or why it cannot be read. Its spans are within the file.
    pub signature: Result<Signature, SyntaxError>,
}

/// Each signature in `text`, which `tree` was parsed from, in the order of the file.
pub fn documented(text: &[u8], tree: &Tree) -> Vec<Documented> {
    let text = match std::str::from_utf8(text) {
        Ok(text) => std::borrow::Cow::Borrowed(text),
        // Each byte keeps its offset.
        Err(_) => {
            text.iter().map(|&byte| if byte.is_ascii() { byte as char } else { '?' }).collect()
        }
    };
    if !(text.contains("/**") && text.contains("# Type")) {
        return Vec::new();
    }
    let (mut found, subjects) = comments(&text);
    Search { tree, subjects, found: &mut found, path: Vec::new(), binders: Vec::new() }
        .expression(tree.root());
    found
}

/// The signatures, and which of them describes what starts at each offset.
fn comments(text: &str) -> (Vec<Documented>, FxHashMap<u32, usize>) {
    let (mut found, mut subjects) = (Vec::new(), FxHashMap::default());
    let (mut start, mut waiting, mut nesting, mut is_inherited) = (0, None, 0_usize, false);
    for (kind, token) in rnix::tokenize(text) {
        match kind {
            TOKEN_WHITESPACE => {}
            TOKEN_COMMENT => {
                for (offset, body) in type_sections(token) {
                    (waiting, nesting, is_inherited) = (Some(found.len()), 0, false);
                    let offset = start + offset as u32;
                    found.push(Documented {
                        path: Vec::new(),
                        binders: Vec::new(),
                        value: None,
                        place: Span { start, end: start + token.len() as u32 },
                        section: Span { start: offset, end: offset + body.len() as u32 },
                        signature: signature::parse_at(body, offset),
                    });
                }
            }
            // A comment before `inherit (source) name` describes the name.
            TOKEN_INHERIT if nesting == 0 => is_inherited = true,
            TOKEN_L_PAREN => nesting += usize::from(is_inherited),
            TOKEN_R_PAREN if nesting > 0 => nesting -= 1,
            _ if nesting > 0 => {}
            _ => subjects.extend(waiting.take().map(|index| (start, index))),
        }
        start += token.len() as u32;
    }
    (found, subjects)
}

/// The text of each `# Type` section of a comment, with its offset: the first block of code, or
/// else the first paragraph.
fn type_sections(comment: &str) -> Vec<(usize, &str)> {
    let Some(inside) = comment.strip_prefix("/**").and_then(|rest| rest.strip_suffix("*/")) else {
        return Vec::new();
    };
    let mut end = "/**".len();
    let lines: Vec<(usize, &str)> = (inside.split_inclusive('\n'))
        .map(|line| {
            end += line.len();
            (end - line.trim_start().len(), line.trim())
        })
        .collect();
    let is_fence = |line: &str| line.starts_with("```");
    let mut sections = Vec::new();
    for (index, &(start, line)) in lines.iter().enumerate() {
        // A heading counts even inside code, so that no stray fence hides a signature.
        let title = line.trim_start_matches('#');
        if title == line || !matches!(title, " Type" | " Type:") {
            continue;
        }
        let section = lines[index + 1..].iter().take_while(|(_, line)| !line.starts_with('#'));
        let body: Vec<_> = match section.clone().position(|(_, line)| is_fence(line)) {
            Some(fence) => {
                lines[index + fence + 2..].iter().take_while(|(_, line)| !is_fence(line)).collect()
            }
            None => (section.skip_while(|(_, line)| line.is_empty()))
                .take_while(|(_, line)| !line.is_empty())
                .collect(),
        };
        sections.push(match body.first().zip(body.last()) {
            Some((&&(start, _), &&(last, line))) => {
                let body = comment[start..last + line.len()].trim_end();
                let bare = body.trim_matches('`');
                (start + body.len() - body.trim_start_matches('`').len(), bare)
            }
            None => (start, ""),
        });
    }
    sections
}

/// A walk that gives each comment its subject.
struct Search<'a> {
    tree: &'a Tree,
    subjects: FxHashMap<u32, usize>,
    found: &'a mut [Documented],
    path: Vec<Name>,
    binders: Vec<ExpressionId>,
}

impl Search<'_> {
    fn expression(&mut self, id: ExpressionId) {
        let (expression, outside) = (&self.tree[id], self.binders.len());
        if let Expression::Let { .. }
        | Expression::With { .. }
        | Expression::Lambda { .. }
        | Expression::Set { is_recursive: true, .. } = expression
        {
            self.binders.push(id);
        }
        let attributes = match expression {
            Expression::Let { bindings, .. } | Expression::Set { bindings, .. } => {
                &bindings.attributes[..]
            }
            _ => &[],
        };
        for attribute in attributes {
            self.attribute(attribute);
        }
        let written =
            attributes.iter().filter(|it| !matches!(it.kind, AttributeKind::InheritedFrom(_)));
        let mut done = written.map(|attribute| attribute.value).peekable();
        expression.for_each_part(|part| {
            if done.next_if_eq(&part).is_none() {
                crate::deeper(|| self.expression(part));
            }
        });
        self.binders.truncate(outside);
        // Of all that start at one place, the outermost is described, and it comes last.
        if let Some(&index) = self.subjects.get(&self.tree.span(id).start) {
            self.describe(index, id);
        }
    }

    fn attribute(&mut self, attribute: &Attribute) {
        self.path.push(attribute.name.name);
        if attribute.kind == AttributeKind::Plain {
            crate::deeper(|| self.expression(attribute.value));
        }
        // In `a.b = …` both names start at one place, and the inner one has taken the comment.
        if let Some(index) = self.subjects.remove(&attribute.definition.start) {
            self.describe(index, attribute.value);
            self.found[index].place = attribute.name.span;
        }
        self.path.pop();
    }

    fn describe(&mut self, index: usize, value: ExpressionId) {
        let found = &mut self.found[index];
        if self.path.len().max(self.binders.len()) > NESTING_LIMIT {
            let message = "it is inside too many bindings and functions";
            found.signature = Err(SyntaxError::new(message, found.section));
            return;
        }
        found.path.clone_from(&self.path);
        found.binders.clone_from(&self.binders);
        found.value = Some(value);
    }
}

#[cfg(test)]
mod tests {
    /// Each `@` in `source` is a doc comment. The result has what each describes.
    #[track_caller]
    fn check(source: &str, expected: &[&str]) {
        let text = source.replace('@', "/** About.\n # Type\n ```\n f :: Int\n ```\n */");
        let tree = crate::parse(text.as_bytes(), b"/").unwrap();
        let shown = super::documented(text.as_bytes(), &tree).into_iter().map(|found| {
            assert_eq!(found.section.of(text.as_bytes()), b"f :: Int");
            let path: Vec<_> = found.path.iter().map(|&name| tree.name(name)).collect();
            let value = found.value.map_or(&b"nothing"[..], |id| tree.span(id).of(text.as_bytes()));
            String::from_utf8([&path.join(&b'.')[..], b"=", value].concat()).unwrap()
        });
        assert_eq!(shown.collect::<Vec<_>>(), expected);
    }

    #[test]
    fn comments_find_their_subjects() {
        check("let @ a = 1; in { b = { @ # note\n c = a; }; }", &["a=1", "b.c=a"]);
        check("{ @ a.b = 1; @ a.c = 2; d = @ (x: x); }", &["a.b=1", "a.c=2", "d=x: x"]);
        check("s: { @ inherit (s.t or (1)) a; inherit @ s; }", &["a=a", "s=s"]);
        check("@ x: x", &["=x: x"]);
        check("{ a = 1; @ }", &["=nothing"]);
    }

    #[test]
    fn only_type_sections_of_doc_comments_count() {
        check("{ /* # Type\n f :: Int */ a = ''@''; /** # Types */ b = 1; }", &[]);
        check("{ /** 1. ```\n x\n ```\n # Type\n f :: Int */ a = 1; }", &["a=1"]);
        check("{ /** # Type\n\n `f :: Int`\n\n More. */ a = 1; }", &["a=1"]);
    }
}
