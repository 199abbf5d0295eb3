//! Which place in the source an error points at.

use host::{Error, Host, Kind, Position};

use super::package::Packages;
use crate::miss::LIMIT_PATH;
use crate::{Step, Values};

pub(super) struct Locator<'h, H: Host> {
    values: Values<'h, H>,
    packages: Packages<'h, H>,
}

impl<'h, H: Host> Locator<'h, H> {
    pub(super) fn new(values: Values<'h, H>) -> Self {
        Locator { values, packages: Packages::new(values) }
    }

    /// `trail` has the containers around the error, and the step into each.
    pub(super) fn locate(&mut self, trail: &[(H::Value, Step)], error: &mut Error) {
        let trail = &trail[trail.len().saturating_sub(LIMIT_PATH)..];
        // Nix's own position is where evaluation gave up, often deep inside a library.
        if error.cause.is_some() {
            error.position = None;
        }
        let is_own = error.position.is_some() && error.kind != Kind::Missing;
        if !is_own && let Some(position) = self.packages.written_place(trail, error.cause.as_ref())
        {
            error.position = Some(position);
        }
        error.position = error.position.take().or_else(|| self.nearest(trail));
        error.name_cause();
    }

    fn nearest(&self, trail: &[(H::Value, Step)]) -> Option<Position> {
        trail.iter().rev().find_map(|&(whole, step)| self.values.position_of(whole, step))
    }
}
