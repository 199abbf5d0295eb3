//! The program, run as a user runs it. `UPDATE_EXPECT=1 cargo test` rewrites the snapshots.

mod check;
mod data;
mod editor;
mod eval;
mod flake;
mod folder;
mod fuzz;
mod judgements;
mod lint;
mod manual;
mod reports;
mod repository;
mod review;
mod scale;
mod stream;
mod terminal;
