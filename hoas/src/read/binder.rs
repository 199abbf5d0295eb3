//! Binders are Nix functions. Each is applied to a marker, a new set that stands for its variable.

use kernel::{Index, Node, Text};

use super::{Reader, malformed};
use crate::session::{Attempt, Session};
use crate::{Build, Host, Place, Shape};

/// A binder whose body is being read.
#[derive(Clone, Copy)]
pub(super) struct Binder {
    /// The identity of its marker.
    marker: usize,
    pub(super) name: Text,
    /// The reader's clock when it was entered.
    pub(super) entered: u32,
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
            let level = i64::from(session.reader.assumed) + session.reader.binders.len() as i64;
            let fields =
                [(names.htag, Build::String(b"variable")), (names.level, Build::Int(level))];
            let marker =
                host.build(Build::Set(&fields.map(|(name, value)| (name, host.build(value)))));
            let body = host.build(Build::Application(function, marker));
            session.reader.held.extend([marker, body]);
            let Shape::Set(marker) = session.inspect(marker)? else {
                unreachable!("a marker is a set")
            };
            session.reader.clock += 1;
            session.reader.binders.push(Binder {
                marker: marker.identity,
                name,
                entered: session.reader.clock,
            });
            let result = read(session, body);
            session.reader.binders.pop();
            result.map_err(|miss| session.within(miss, Place::Body(function)))
        })
    }

    /// A marker counts only if it is the very set that a binder still being read was given.
    pub(super) fn read_variable(&mut self, node: H::Value, identity: usize) -> Attempt<Node> {
        let level = self.field(node, self.names.level, Self::natural)?;
        let Reader { binders, assumed, .. } = &self.reader;
        let bound = level.checked_sub(u64::from(*assumed)).map(|level| binders.get(level as usize));
        if bound.is_some_and(|binder| binder.is_none_or(|binder| binder.marker != identity)) {
            return Err(malformed(
                "this variable is used outside the binder that made it, or no binder made it",
            ));
        }
        Ok(Node::Var(Index((binders.len() as u64 + u64::from(*assumed) - level - 1) as u32)))
    }
}
