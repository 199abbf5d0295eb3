//! Binders are Nix functions. Each is applied to a marker, a new set that stands for its variable.

use host::{Build, Host, Place, Shape};
use kernel::{Index, Node, Text};

use super::malformed;
use crate::Attempt;
use crate::session::Session;

/// A binder whose body is being read.
#[derive(Clone, Copy)]
pub(super) struct Binder {
    /// The identity of its marker.
    marker: usize,
    name: Text,
    /// The clock when it was entered.
    entered: u32,
}

/// The binders around the node that is being read, outermost first.
#[derive(Clone, Default)]
pub(super) struct Binders {
    open: Vec<Binder>,
    /// How many binders have been entered.
    clock: u32,
    /// How many variables `elaborate` was told to assume.
    assumed: u32,
}

impl Binders {
    pub(super) fn under(assumed: u32) -> Self {
        Binders { assumed, ..Binders::default() }
    }

    pub(super) fn count(&self) -> u32 {
        self.open.len() as u32
    }

    pub(super) fn clock(&self) -> u32 {
        self.clock
    }

    /// How many of them were there already at the time `clock`.
    pub(super) fn count_at(&self, clock: u32) -> u32 {
        self.open.partition_point(|binder| binder.entered <= clock) as u32
    }

    /// The level and name of a variable's binder.
    pub(super) fn find(&self, Index(index): Index) -> Option<(u32, Text)> {
        let level = self.open.len().checked_sub(index as usize + 1)?;
        Some((level as u32, self.open[level].name))
    }

    /// Takes all but the outermost `count` out of scope, until they are restored.
    pub(super) fn hide_from(&mut self, count: u32) -> Vec<Binder> {
        self.open.split_off(count as usize)
    }

    pub(super) fn restore(&mut self, hidden: Vec<Binder>) {
        self.open.extend(hidden);
    }

    fn next_level(&self) -> u64 {
        u64::from(self.assumed) + self.open.len() as u64
    }

    fn enter(&mut self, marker: usize, name: Text) {
        self.clock += 1;
        self.open.push(Binder { marker, name, entered: self.clock });
    }

    /// A marker counts only if it is the very set that a binder still being read was given.
    fn index_of(&self, level: u64, marker: usize) -> Option<Index> {
        let is_bound = level.checked_sub(u64::from(self.assumed)).is_none_or(|level| {
            self.open.get(level as usize).is_some_and(|binder| binder.marker == marker)
        });
        is_bound.then(|| Index((self.next_level() - level - 1) as u32))
    }
}

impl<H: Host> Session<'_, H> {
    pub(super) fn binder_name(&mut self, node: H::Value) -> Attempt<Text> {
        let name = self.field(node, self.names.name, Self::text)?;
        Ok(if name == b"_" { Text::BLANK } else { self.kernel.terms.add_text(name) })
    }

    /// Reads a binder's body, by applying its Nix function to a new marker.
    pub(super) fn under_binder<T>(
        &mut self,
        node: H::Value,
        name: Text,
        read: impl FnOnce(&mut Self, H::Value) -> Attempt<T>,
    ) -> Attempt<T> {
        self.field(node, self.names.body, |session, function| {
            let (host, names) = (session.host, session.names);
            let function = session.function(function)?;
            let level = session.reader.binders.next_level() as i64;
            let fields =
                [(names.htag, Build::String(b"variable")), (names.level, Build::Int(level))];
            let marker =
                host.build(Build::Set(&fields.map(|(name, value)| (name, host.build(value)))));
            let body = host.build(Build::Application(function, marker));
            session.reader.keep(marker);
            session.reader.keep(body);
            let Shape::Set(marker) = session.inspect(marker)? else {
                unreachable!("a marker is a set")
            };
            session.reader.binders.enter(marker.identity, name);
            let result = read(session, body);
            session.reader.binders.open.pop();
            result.map_err(|miss| session.within(miss, Place::Body(function)))
        })
    }

    pub(super) fn read_variable(&mut self, node: H::Value, identity: usize) -> Attempt<Node> {
        let level = self.field(node, self.names.level, Self::natural)?;
        self.reader.binders.index_of(level, identity).map(Node::Var).ok_or_else(|| {
            malformed("this variable is used outside the binder that made it, or no binder made it")
        })
    }
}
