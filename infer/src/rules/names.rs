//! Which computed names of a set literal cannot equal its other names.

use std::collections::BTreeSet;

use syntax::{Bindings, DynamicAttribute, Expression, Tree};

use crate::elaborator::Elaborator;
use crate::fault::{Result, recover};
use crate::scope::{Code, Place};

/// A piece of a name as it is written.
#[derive(PartialEq)]
enum Piece {
    Byte(u8),
    /// Something interpolated, and what that names.
    Hole(Option<Place>),
}

/// For each computed name, whether it starts with text that sets it apart from the known names
/// and from the computed ones before it.
fn apart_by_prefix<'tree>(tree: &'tree Tree, bindings: &Bindings) -> Vec<bool> {
    let prefix = |attribute: &DynamicAttribute| match &tree[attribute.name] {
        Expression::Interpolation(parts) => match parts.first().map(|&part| &tree[part]) {
            Some(Expression::String(text)) => &text[..],
            _ => b"",
        },
        _ => b"",
    };
    let known: BTreeSet<&[u8]> =
        bindings.attributes.iter().map(|attribute| tree.name(attribute.name.name)).collect();
    // The prefixes so far. None starts with another, so only a neighbour can start a new one.
    let mut shortest = BTreeSet::<&[u8]>::new();
    let is_apart = |own: &'tree [u8]| {
        let longer = |names: &BTreeSet<&'tree [u8]>| {
            let next = names.range::<&[u8], _>(own..).next();
            next.copied().filter(|other| other.starts_with(own))
        };
        let previous = shortest.range::<&[u8], _>(..=own).next_back();
        if previous.is_some_and(|other| own.starts_with(other)) {
            return false;
        }
        let is_apart = longer(&known).or(longer(&shortest)).is_none();
        while let Some(other) = longer(&shortest) {
            shortest.remove(other);
        }
        shortest.insert(own);
        is_apart
    };
    bindings.dynamic.iter().map(prefix).map(is_apart).collect()
}

/// Whether two runs of pieces have different bytes before either has a hole.
fn diverge<'a>(
    left: impl Iterator<Item = &'a Piece>,
    right: impl Iterator<Item = &'a Piece>,
) -> bool {
    let mut text =
        left.zip(right).take_while(|pair| matches!(pair, (Piece::Byte(_), Piece::Byte(_))));
    text.any(|(left, right)| left != right)
}

/// Whether two names differ, whatever is interpolated.
fn differ(left: &[Piece], right: &[Piece]) -> bool {
    let is_same = |(left, right): &(&Piece, &Piece)| left == right && **left != Piece::Hole(None);
    let common = left.iter().zip(right).take_while(is_same).count();
    let (left, right) = (&left[common..], &right[common..]);
    let is_byte = |piece: &Piece| matches!(piece, Piece::Byte(_));
    let lacks_text_of = |plain: &[Piece], other: &[Piece]| {
        let mut unread = plain.iter();
        plain.iter().all(is_byte)
            && !other
                .iter()
                .filter(|piece| is_byte(piece))
                .all(|byte| unread.any(|own| own == byte))
    };
    diverge(left.iter(), right.iter())
        || diverge(left.iter().rev(), right.iter().rev())
        || lacks_text_of(left, right)
        || lacks_text_of(right, left)
}

impl Elaborator<'_> {
    /// For each computed name, whether it differs from the known names and from the computed ones
    /// before it. `scope` is the scope of the names.
    pub(super) fn are_apart(&mut self, scope: Code, bindings: &Bindings) -> Result<Vec<bool>> {
        if bindings.dynamic.is_empty() {
            return Ok(Vec::new());
        }
        let tree = self.scopes.tree(scope);
        let mut apart = apart_by_prefix(&tree, bindings);
        if !apart.contains(&false) {
            return Ok(apart);
        }
        let known = bindings.attributes.iter().map(|attribute| tree.name(attribute.name.name));
        let mut earlier: Vec<Vec<Piece>> =
            known.map(|name| name.iter().copied().map(Piece::Byte).collect()).collect();
        for (attribute, is_apart) in bindings.dynamic.iter().zip(&mut apart) {
            let own = self.pieces(scope.at(attribute.name))?;
            if !*is_apart {
                let clash = earlier.iter().position(|other| !differ(&own, other));
                self.spend(clash.unwrap_or(earlier.len()) * own.len().div_ceil(64) / 4)?;
                *is_apart = clash.is_none();
            }
            earlier.push(own);
        }
        Ok(apart)
    }

    fn pieces(&mut self, name: Code) -> Result<Vec<Piece>> {
        let (tree, mut pieces) = (self.scopes.tree(name), Vec::new());
        let parts = match &tree[name.expression] {
            Expression::Interpolation(parts) => &parts[..],
            _ => &[name.expression],
        };
        for &part in parts {
            match &tree[part] {
                Expression::String(text) => pieces.extend(text.iter().copied().map(Piece::Byte)),
                _ => pieces.push(Piece::Hole(recover(self.place(name.at(part)))?.ok().flatten())),
            }
        }
        Ok(pieces)
    }

    /// Whether a computed name is in a set literal that adds to an earlier definition, as in
    /// `a.b = 1; a = { ${name} = 2; };`. Older versions of Nix drop it.
    pub(super) fn is_merged(&self, set: Code, attribute: &DynamicAttribute) -> bool {
        let (whole, name) = (self.scopes.site(set), self.scopes.site(set.at(attribute.name)).span);
        let path = attribute.definition;
        let starts_its_path =
            path.start == name.start || path.of(self.files.source(whole).text()).starts_with(b"${");
        name.start >= whole.span.end && starts_its_path
    }
}
