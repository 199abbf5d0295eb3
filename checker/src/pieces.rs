//! Claims on large sets, as pieces that several evaluators can check.

use hoas::types::TypeId;
use hoas::{Attempt, Session, Split};
use host::{Error, Host, Limits, Segment};

use crate::source::{check_root, imported};

/// Says whether the claim or attribute at a path is this run's to check.
pub type Shard<'a> = &'a (dyn Fn(&[Segment]) -> bool + Sync);

/// Some attributes of a set in a claim.
#[derive(Clone, Debug)]
pub struct Piece {
    /// The path of the claim.
    pub claim: Vec<Segment>,
    /// How many errors of the report come before those of the claim.
    pub place: usize,
    /// The attributes.
    pub set: hoas::Piece,
}

/// What one evaluator keeps between the pieces that it checks.
pub struct Splitter<'a> {
    split: Split,
    shard: Option<Shard<'a>>,
    pieces: Vec<Piece>,
}

impl<'a> Splitter<'a> {
    /// Without a shard, all is checked.
    pub fn new(shard: Option<Shard<'a>>) -> Self {
        let mut split = Split::default();
        split.takes_any_root = shard.is_some();
        Splitter { split, shard, pieces: Vec::new() }
    }

    /// What has been put off since this was last called. A claim holds only if all its pieces do.
    pub fn take_pieces(&mut self) -> Vec<Piece> {
        std::mem::take(&mut self.pieces)
    }

    pub(crate) fn focus(&mut self, piece: Option<&Piece>) {
        self.split.focus = piece.map(|piece| piece.set.clone());
    }

    /// Whether what is wrong with the claim at this path, apart from its pieces, is this run's.
    pub(crate) fn owns(&self, path: impl FnOnce() -> Vec<Segment>) -> bool {
        self.split.focus.is_some() || self.shard.is_none_or(|shard| shard(&path()))
    }

    pub(crate) fn check<H: Host>(
        &mut self,
        session: &mut Session<'_, H>,
        (type_, value): (TypeId, H::Value),
        limits: Limits,
        is_owned: bool,
    ) -> Attempt<Vec<Error>> {
        // A value that fails to evaluate is the ordinary check's to report.
        let is_data =
            |session: &Session<'_, H>| matches!(imported(session.values(), value), Ok(None));
        match is_owned {
            _ if session.can_split(type_) && is_data(session) => {
                session.check_split(type_, value, &mut self.split).map(|()| Vec::new())
            }
            true => check_root(session, type_, value, limits),
            false => Ok(Vec::new()),
        }
    }

    /// Files what the check of a claim has put off. Says whether there was anything.
    pub(crate) fn collect(&mut self, claim: impl Fn() -> Vec<Segment>, place: usize) -> bool {
        let has_any = !self.split.postponed.is_empty();
        for mut set in self.split.postponed.drain(..) {
            let claim = claim();
            if let Some(shard) = self.shard.filter(|_| set.route.is_empty()) {
                set.names
                    .retain(|name| shard(&[&claim[..], &[Segment::Name(name.clone())]].concat()));
            }
            self.pieces.extend((!set.names.is_empty()).then_some(Piece { claim, place, set }));
        }
        has_any
    }
}
