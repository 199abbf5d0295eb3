//! The side table that turns a four-byte location into a file, line and column.

use std::rc::Rc;

use host::{Position, Source};
use syntax::Span;

/// A span in some source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Location(u32);

impl Location {
    /// Also the location of everything in our own library, which users are never sent into.
    pub(crate) const NONE: Location = Location(u32::MAX);

    /// The location that was added `count` after this one.
    pub(crate) fn after(self, count: usize) -> Location {
        Location(self.0.saturating_add(count as u32))
    }

    pub(crate) fn or(self, other: Location) -> Location {
        if self == Location::NONE { other } else { self }
    }
}

/// A source that an evaluator knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SourceId(usize);

#[derive(Default)]
pub(crate) struct Locations {
    sources: Vec<Rc<Source>>,
    spans: Vec<Span>,
    /// The index of the first of each run of spans in one source.
    runs: Vec<(usize, SourceId)>,
}

impl Locations {
    pub(crate) fn add_source(&mut self, source: Rc<Source>) -> SourceId {
        self.sources.push(source);
        SourceId(self.sources.len() - 1)
    }

    pub(crate) fn latest_source(&self, is_named: impl Fn(&str) -> bool) -> Option<Rc<Source>> {
        self.sources.iter().rev().find(|source| is_named(source.name())).cloned()
    }

    /// Adds spans in a row, and gives the location of the first.
    pub(crate) fn add(
        &mut self,
        source: SourceId,
        spans: impl IntoIterator<Item = Span>,
    ) -> Location {
        let first = self.spans.len();
        if self.runs.last().is_none_or(|&(_, last)| last != source) {
            self.runs.push((first, source));
        }
        self.spans.extend(spans);
        u32::try_from(first).map_or(Location::NONE, Location)
    }

    pub(crate) fn resolve(&self, location: Location) -> Option<(&Source, Span)> {
        let index = location.0 as usize;
        let span = *self.spans.get(index)?;
        let (_, source) = self.runs[self.runs.partition_point(|&(first, _)| first <= index) - 1];
        Some((&self.sources[source.0], span))
    }

    pub(crate) fn position(&self, location: Location) -> Option<Position> {
        self.resolve(location).map(|(source, span)| source.position(span))
    }
}
