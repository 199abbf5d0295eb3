//! The kernel's tests, in one binary so that they link once.
//!
//! Terms are written in the syntax of [`harness::syntax`]. Most cases are put to the kernel in
//! every [`harness::Style`] of graph, and to the plain checker in [`reference`] as well.

mod harness;
mod random;
mod reference;

mod arithmetic;
mod caches;
mod collection;
mod computation;
mod departures;
mod differential;
mod errors;
mod lifecycle;
mod limits;
mod properties;
mod required;
mod rules;
