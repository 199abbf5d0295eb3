//! Seeded judgements: well-typed ones, and near misses made from them.

mod generate;
mod mutate;

pub(crate) use generate::Generator;
pub(crate) use mutate::mutate;

use crate::harness::Tree;

/// A claim that `⊢ term ⇐ type_`.
#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub(crate) term: Tree,
    pub(crate) type_: Tree,
}
