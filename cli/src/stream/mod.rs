//! `nix-typecheck stream`

use crate::Status;

#[derive(clap::Args)]
pub(crate) struct Options {}

pub(crate) fn run(_: &Options) -> Status {
    Status::CouldNotRun
}
