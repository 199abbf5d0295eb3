//! Finds the sets and names in the table. It is part of the program and a test reads all of it, so
//! a mistake in it is a panic.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock, OnceLock};

use crate::signature::{self, Dialect, Scope, Type};

pub(super) static INDEX: LazyLock<Index> = LazyLock::new(|| Index::new(include_str!("table.txt")));

#[derive(Default)]
pub(super) struct Index {
    /// The first is `lib` itself.
    pub(super) definitions: Vec<Definition>,
    pub(super) sets: Vec<Names>,
    pub(super) notations: Vec<(&'static str, OnceLock<Arc<Type>>)>,
    aliases: BTreeMap<&'static str, usize>,
}

pub(super) struct Definition {
    pub(super) origin: String,
    pub(super) is_gone: bool,
    pub(super) content: Content,
}

/// Places among [`Index::sets`] and [`Index::notations`].
#[derive(Clone, Copy)]
pub(super) enum Content {
    Set(usize),
    Value { promised: usize, usual: usize },
}

#[derive(Default)]
pub(super) struct Names {
    /// Places among [`Index::definitions`].
    pub(super) entries: BTreeMap<&'static str, usize>,
    pub(super) others: Option<usize>,
}

/// Each line with those that continue it.
fn statements(table: &str) -> impl Iterator<Item = &str> {
    let ends = table.match_indices('\n').filter(|(end, _)| !table[end + 1..].starts_with(' '));
    let mut start = 0;
    ends.map(move |(end, _)| &table[std::mem::replace(&mut start, end + 1)..end])
        .filter(|statement| !statement.is_empty() && !statement.starts_with('#'))
}

impl Index {
    fn new(table: &'static str) -> Self {
        let (mut index, mut section) = (Index::default(), None);
        // An entry may be taken from a set further down, so these wait until all are defined.
        let mut links = Vec::new();
        for statement in statements(table) {
            if let Some(path) = statement.strip_prefix('[').and_then(|it| it.strip_suffix(']')) {
                index.add_set(path);
                section = Some(path);
                continue;
            }
            match (section, statement.split_once(" = ")) {
                (None, alias) => {
                    let (name, notation) = alias.expect("only aliases come before the first set");
                    let notation = index.add_notation(notation);
                    index.aliases.insert(name, notation);
                }
                (Some(set), Some((name, other))) => links.push((set, name, other.to_string())),
                (Some(set), None) => match statement.strip_prefix("from ") {
                    Some(rest) => {
                        let (source, names) = rest.split_once(':').expect("a set and its names");
                        let link = |name| (set, name, format!("{source}.{name}"));
                        links.extend(names.split_whitespace().map(link));
                    }
                    None => index.add_values(set, statement),
                },
            }
        }
        // `lib` comes first, and takes entries that other sets have taken.
        for (set, name, path) in links.into_iter().rev() {
            index.insert(set, name, index.find(&path));
        }
        index
    }

    /// The type that is written at a place among the notations.
    pub(super) fn type_(&self, notation: usize) -> &Arc<Type> {
        let (text, type_) = &self.notations[notation];
        type_.get_or_init(|| {
            let alias = &|name: &str| Ok(self.aliases.get(name).map(|&it| self.type_(it).clone()));
            let parsed = signature::parse_in(text, Scope { dialect: Dialect::Table, alias });
            Arc::new(parsed.unwrap_or_else(|error| panic!("the table has `{text}`: {error}")))
        })
    }

    fn add_notation(&mut self, text: &'static str) -> usize {
        self.notations.push((text, OnceLock::new()));
        self.notations.len() - 1
    }

    fn add_set(&mut self, path: &'static str) {
        let content = Content::Set(self.sets.len());
        self.sets.push(Names::default());
        self.definitions.push(Definition { origin: path.into(), is_gone: false, content });
        if !path.is_empty() {
            let (set, name) = path.rsplit_once('.').unwrap_or(("", path));
            self.insert(set, name, self.definitions.len() - 1);
        }
    }

    fn add_values(&mut self, set: &str, statement: &'static str) {
        let (names, types) = statement.split_once("::").unwrap_or((statement, "Any"));
        let (promised, usual) =
            types.split_once('~').map_or((types, None), |it| (it.0, Some(it.1)));
        let promised = self.add_notation(promised);
        let usual = usual.map_or(promised, |usual| self.add_notation(usual));
        let (names, is_gone) = names.strip_prefix("gone ").map_or((names, false), |it| (it, true));
        for name in names.split_whitespace() {
            if name == "*" {
                self.names(set).others = Some(promised);
                continue;
            }
            let origin = if set.is_empty() { name.into() } else { format!("{set}.{name}") };
            let content = Content::Value { promised, usual };
            self.definitions.push(Definition { origin, is_gone, content });
            self.insert(set, name, self.definitions.len() - 1);
        }
    }

    fn insert(&mut self, set: &str, name: &'static str, definition: usize) {
        let earlier = self.names(set).entries.insert(name, definition);
        assert!(earlier.is_none(), "the table has `{name}` twice in `{set}`");
    }

    fn names(&mut self, path: &str) -> &mut Names {
        let set = self.set_of(self.find(path));
        &mut self.sets[set]
    }

    fn set_of(&self, definition: usize) -> usize {
        match self.definitions[definition].content {
            Content::Set(set) => set,
            Content::Value { .. } => panic!("`{}` is no set", self.definitions[definition].origin),
        }
    }

    fn find(&self, path: &str) -> usize {
        path.split_terminator('.').fold(0, |outer, name| {
            let found = self.sets[self.set_of(outer)].entries.get(name);
            *found.unwrap_or_else(|| panic!("the table lacks `{path}`"))
        })
    }
}
