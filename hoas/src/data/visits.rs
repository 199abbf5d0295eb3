//! Which value is being walked. One value is walked at several types in a union or under a name,
//! and all of those are one visit.

use host::{HostError, Shape};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
pub(super) struct Visit(u64);

/// What a value is known by.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Identity {
    Address(usize),
    /// A value without an address is known only while we stay on it.
    Visit(Visit),
}

#[derive(Default)]
pub(super) struct Visits {
    present: Visit,
    count: u64,
    /// How the value of a visit failed to evaluate, so that it is not evaluated again.
    failure: Option<(Visit, Box<HostError>)>,
}

impl Visits {
    pub(super) fn present(&self) -> Visit {
        self.present
    }

    /// Starts a visit, and gives the one to return to.
    #[inline(always)]
    pub(super) fn enter(&mut self) -> Visit {
        self.count += 1;
        std::mem::replace(&mut self.present, Visit(self.count))
    }

    #[inline(always)]
    pub(super) fn return_to(&mut self, outer: Visit) {
        self.present = outer;
    }

    /// The shape of the present value, by `inspect` unless that has failed before.
    #[inline(always)]
    pub(super) fn shape<'h>(
        &mut self,
        inspect: impl FnOnce() -> Result<Shape<'h>, Box<HostError>>,
    ) -> Result<Shape<'h>, Box<HostError>> {
        if let Some((visit, failure)) = &self.failure
            && *visit == self.present
        {
            return Err(failure.clone());
        }
        inspect().inspect_err(|failure| self.failure = Some((self.present, failure.clone())))
    }

    #[inline]
    pub(super) fn identity(&self, shape: Option<Shape<'_>>) -> Identity {
        match shape {
            Some(Shape::List(whole) | Shape::Set(whole)) if whole.length > 0 => {
                Identity::Address(whole.identity)
            }
            _ => Identity::Visit(self.present),
        }
    }
}
