//! The errors of one program.

use std::collections::BTreeMap;

use host::{Error, Kind, wording};
use syntax::Span;

/// Later errors get no suggestion, since each costs a comparison with every name.
const MOST_SUGGESTIONS: usize = 50;

/// An error whose position has yet to be worked out.
pub(crate) type Fault = Box<(Span, Error)>;

pub(crate) fn fault(span: Span, kind: Kind, message: impl Into<String>) -> Fault {
    Box::new((span, Error::new(kind, message)))
}

/// The first fault at each place. A function's would otherwise come once for each call.
#[derive(Default)]
pub(crate) struct Faults(BTreeMap<(u32, u32), Fault>);

impl Faults {
    pub(crate) fn add(&mut self, fault: Fault) {
        self.0.entry((fault.0.start, fault.0.end)).or_insert(fault);
    }

    /// Adds that a name is unknown, and which of the `known` may have been meant.
    pub(crate) fn add_unknown<'a>(
        &mut self,
        mut fault: Fault,
        name: &[u8],
        known: impl Iterator<Item = &'a [u8]>,
    ) {
        if self.0.len() < MOST_SUGGESTIONS {
            suggest(&mut fault.1, name, known);
        }
        self.add(fault);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// In the order of the text.
    pub(crate) fn into_errors(self, source: &host::Source) -> Vec<Error> {
        let place = |fault: Fault| Error { position: Some(source.position(fault.0)), ..fault.1 };
        self.0.into_values().map(place).collect()
    }
}

pub(crate) fn suggest<'a>(error: &mut Error, name: &[u8], known: impl Iterator<Item = &'a [u8]>) {
    if let Some(nearest) = wording::nearest(name, known) {
        error.message += &format!("; did you mean {}?", wording::name(nearest));
        error.suggestion = Some(wording::attribute(nearest));
    }
}
