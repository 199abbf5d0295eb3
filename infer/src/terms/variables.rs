//! The variables of core terms, and which of them are bound at present.

use std::rc::Rc;

/// A variable of a core term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Variable(usize);

/// A set of variables.
#[derive(Clone, Default)]
pub(crate) struct Variables(Option<Rc<[Variable]>>);

impl Variables {
    pub(super) fn of(sorted: Vec<Variable>) -> Self {
        Variables((!sorted.is_empty()).then(|| sorted.into()))
    }

    pub(crate) fn all(&self) -> &[Variable] {
        self.0.as_deref().unwrap_or(&[])
    }

    pub(crate) fn contains(&self, variable: Variable) -> bool {
        self.all().binary_search(&variable).is_ok()
    }

    pub(crate) fn union(&self, other: &Variables) -> Variables {
        let (small, large) =
            if self.all().len() < other.all().len() { (self, other) } else { (other, self) };
        if small.all().iter().all(|&variable| large.contains(variable)) {
            return large.clone();
        }
        let mut all = [large.all(), small.all()].concat();
        all.sort();
        all.dedup();
        Variables::of(all)
    }

    pub(crate) fn without(&self, bound: Variable) -> Variables {
        if !self.contains(bound) {
            return self.clone();
        }
        Variables::of(self.all().iter().copied().filter(|&variable| variable != bound).collect())
    }

    /// The memory that only this set holds.
    pub(crate) fn own_bytes(&self) -> usize {
        self.0
            .as_ref()
            .filter(|all| Rc::strong_count(all) == 1)
            .map_or(0, |all| size_of_val(&**all))
    }
}

/// For each variable, how many of its binders are open.
#[derive(Default)]
pub(crate) struct Binders(Vec<u32>);

impl Binders {
    /// A variable that compares greater than all before it.
    pub(crate) fn fresh(&mut self) -> Variable {
        self.0.push(0);
        Variable(self.0.len() - 1)
    }

    pub(crate) fn open(&mut self, variable: Variable) {
        self.0[variable.0] += 1;
    }

    pub(crate) fn close(&mut self, variable: Variable) {
        self.0[variable.0] -= 1;
    }

    pub(crate) fn is_bound(&self, variable: Variable) -> bool {
        self.0[variable.0] > 0
    }
}
