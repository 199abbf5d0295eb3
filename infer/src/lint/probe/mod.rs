//! What an editor asks about one place in a file. The file is covered as for its findings, and the
//! answer is worked out from each visit to that place.

mod subject;
mod writing;

use std::collections::BTreeMap;

use host::wording;
use syntax::nixpkgs_lib::Entry;
use syntax::{BUILTINS, Expression, ExpressionId, Span};

use super::OWN_FILE;
use crate::build::Value;
use crate::elaborator::Elaborator;
use crate::fault::{Result, recover};
use crate::scope::{Code, Facts};
use crate::types::{Literal, Shape, Type};
use subject::{Subject, Wanted};

/// How many visits to one expression are kept.
const MOST_VISITS: usize = 16;

/// The type of what is written at a place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Typed {
    /// What has the type.
    pub span: Span,
    /// `name :: type` or `type`, in the notation of doc comments.
    pub signature: String,
}

/// What may be written at a place.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Choices {
    /// What each would replace.
    pub span: Span,
    /// Whether they are strings rather than names.
    pub are_strings: bool,
    /// Each as Nix source, with its type.
    pub entries: BTreeMap<String, String>,
}

/// The visits to the expressions that a question is about.
#[derive(Default)]
pub(super) struct Watch {
    expressions: Vec<ExpressionId>,
    visits: Vec<(Code, Facts)>,
}

impl Elaborator<'_> {
    pub(super) fn watch(&mut self, code: Code) {
        let watch = &mut self.lint.watch;
        if watch.expressions.contains(&code.expression)
            && watch.visits.len() < MOST_VISITS
            && self.scopes.site(code).file == OWN_FILE
        {
            watch.visits.push((code, self.scopes.facts()));
        }
    }

    pub(super) fn type_at(&mut self, root: Code, offset: u32) -> Result<Option<Typed>> {
        let layout = self.layout(root)?;
        let Some((span, name, subject)) = subject::at(&layout, offset) else { return Ok(None) };
        let Some(type_) = self.types_of(root, &[subject])?.pop() else { return Ok(None) };
        let name = name.map(|name| layout.tree.name(name));
        let label = name.map(|name| format!("{} :: ", wording::attribute(name)));
        let signature = label.unwrap_or_default() + &self.written(name, type_, true)?.to_string();
        Ok(Some(Typed { span, signature }))
    }

    pub(super) fn choices_at(&mut self, root: Code, offset: u32) -> Result<Choices> {
        let layout = self.layout(root)?;
        let Some((span, wanted, subjects)) = subject::choice_at(&layout, offset) else {
            return Ok(Choices::default());
        };
        let (types, mut entries) = (self.types_of(root, &subjects)?, BTreeMap::new());
        for mut type_ in types {
            if wanted == Wanted::Definition {
                type_ = self.option_type(type_).accepts;
            }
            for member in self.plain_members(type_) {
                match self.shape(member) {
                    _ if wanted == Wanted::Attribute => {
                        self.add_attributes(member, &mut entries)?
                    }
                    Shape::Literal(Literal::String(text)) => {
                        entries.insert(writing::quoted(&text), "String".into());
                    }
                    _ => {}
                }
            }
        }
        Ok(Choices { span, are_strings: wanted != Wanted::Attribute, entries })
    }

    fn add_attributes(&mut self, set: Type, entries: &mut BTreeMap<String, String>) -> Result<()> {
        match self.shape(set) {
            Shape::Library(set) => {
                let current = self.lint.library.set(set).1.entries().filter(|it| !it.is_gone());
                let entry = |it: Entry| {
                    (wording::attribute(it.name().as_bytes()), writing::of_entry(it).to_string())
                };
                entries.extend(current.map(entry));
            }
            Shape::Builtins => {
                entries.extend(BUILTINS.split(' ').map(|name| (name.into(), String::new())))
            }
            Shape::Record(record) => {
                for field in record.fields.iter().filter(|field| writing::is_shown(field)) {
                    let written = self.written(Some(&field.name), field.type_, false)?.to_string();
                    let name = match wording::attribute(&field.name) {
                        plain if plain.as_bytes() == &*field.name => plain,
                        _ => writing::quoted(&field.name),
                    };
                    entries.insert(name, written);
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The type of each subject that has a known one, at the first visit that tells.
    fn types_of(&mut self, root: Code, subjects: &[Subject]) -> Result<Vec<Type>> {
        self.lint.watch.expressions = subjects.iter().map(|subject| subject.expression).collect();
        self.cover_file(root)?;
        let (visits, mut types) = (std::mem::take(&mut self.lint.watch).visits, Vec::new());
        for subject in subjects {
            for &(code, facts) in visits.iter().filter(|it| it.0.expression == subject.expression) {
                let found = self.with_facts(facts, |this| this.value_of(code, subject.keys));
                if let Ok(Value { type_, .. }) = recover(found)?
                    && type_ != Type::ANY
                {
                    types.push(type_);
                    break;
                }
            }
        }
        Ok(types)
    }

    /// An expression, or a selection up to so many of its keys.
    fn value_of(&mut self, code: Code, keys: Option<usize>) -> Result<Value> {
        let value = match (&self.scopes.tree(code)[code.expression], keys) {
            (&Expression::Select { set, .. }, Some(0)) => self.elaborate(code.at(set), None),
            (Expression::Select { set, path, .. }, Some(keys)) => {
                self.selection(code.at(*set), &path[..keys], None, None)
            }
            _ => self.elaborate(code, None),
        };
        self.head(value?)
    }

    /// The members of a union, without the evidence that they carry.
    fn plain_members(&self, type_: Type) -> Vec<Type> {
        let members = self.types.members(&[type_]).into_iter();
        let members = members.flat_map(|member| match *self.types.shape(member) {
            Shape::Both(_, inner) | Shape::Carrying(_, _, inner) => self.plain_members(inner),
            _ => vec![member],
        });
        members.collect()
    }
}
