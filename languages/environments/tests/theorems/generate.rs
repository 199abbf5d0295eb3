//! Random terms.

use fastrand::Rng;

use crate::paper::{E, T, both, type_of};

pub(crate) struct Generator {
    pub(crate) random: Rng,
    pub(crate) has_references: bool,
    /// One choice in so many ignores the types, or none if this is 0.
    pub(crate) carelessness: u32,
}

impl Generator {
    fn type_(&mut self, depth: u32) -> T {
        match self.random.u32(..if depth == 0 { 2 } else { 5 + u32::from(self.has_references) }) {
            0 => T::Int,
            1 => T::Unit,
            2 => both(&self.type_(depth - 1), &self.type_(depth - 1)),
            3 => T::Arrow(self.type_(depth - 1).into(), self.type_(depth - 1).into()),
            4 => T::Field(self.random.u8(..6), self.type_(depth - 1).into()),
            _ => T::Ref(self.type_(depth - 1).into()),
        }
    }

    fn is_careless(&mut self) -> bool {
        self.carelessness > 0 && self.random.u32(..self.carelessness) == 0
    }

    /// A term of a type, from the context where that has one.
    fn of(&mut self, context: &T, type_: &T) -> E {
        if self.is_careless() {
            return self.term(context, 1);
        }
        if let Some(index) = (0..8).find(|&index| context.at(index).as_ref() == Some(type_))
            && self.random.bool()
        {
            return E::Proj(E::Query.into(), index);
        }
        match type_ {
            T::Int => E::Lit(self.random.i64(..)),
            T::Unit => E::Empty,
            T::Both(a, b) => {
                E::Merge(self.of(context, a).into(), self.of(&both(context, a), b).into())
            }
            T::Arrow(a, b) => E::Lam((**a).clone(), self.of(&both(context, a), b).into()),
            T::Field(label, inner) => E::Label(*label, self.of(context, inner).into()),
            T::Ref(inner) => E::New(self.of(context, inner).into()),
        }
    }

    /// Uses a term in whatever way its type allows.
    fn eliminate(&mut self, context: &T, term: E) -> E {
        let type_ =
            if self.is_careless() { Some(self.type_(1)) } else { type_of(context, &[], &term) };
        match type_.unwrap_or(T::Unit) {
            T::Arrow(domain, _) => E::App(term.into(), self.of(context, &domain).into()),
            T::Ref(_) if self.random.bool() => E::Deref(term.into()),
            T::Ref(held) => E::Assign(term.into(), self.of(context, &held).into()),
            type_ => {
                let is_careless = self.is_careless();
                let labels = (0..=u8::MAX).filter(|&label| match type_.fields(label).len() {
                    0 => false,
                    count => count == 1 || is_careless,
                });
                let entries = (0..).take_while(|&index| type_.at(index).is_some()).count() as u64;
                match self.random.choice(labels.collect::<Vec<u8>>()) {
                    Some(label) if entries == 0 || self.random.bool() => {
                        E::Select(term.into(), label)
                    }
                    _ if entries > 0 => {
                        E::Proj(term.into(), self.random.u64(..entries + u64::from(is_careless)))
                    }
                    _ => term,
                }
            }
        }
    }

    pub(crate) fn term(&mut self, context: &T, depth: u32) -> E {
        let known = |term: &E| type_of(context, &[], term).unwrap_or(T::Unit);
        if depth == 0 {
            return match self.random.u32(..4) {
                0 => E::Lit(self.random.i64(..10)),
                1 => E::Query,
                _ => self.eliminate(context, E::Query),
            };
        }
        let first = self.term(context, depth - 1);
        match self.random.u32(..10) {
            0 | 1 => {
                let second = self.term(&both(context, &known(&first)), depth - 1);
                E::Merge(first.into(), second.into())
            }
            2 => {
                let body = self.term(&known(&first), depth - 1);
                E::Box(first.into(), body.into())
            }
            3 => E::Label(self.random.u8(..6), first.into()),
            4 => {
                let domain = self.type_(2);
                E::Lam(domain.clone(), self.term(&both(context, &domain), depth - 1).into())
            }
            5 => {
                let domain = known(&first);
                let body = self.term(&both(context, &domain), depth - 1);
                E::App(E::Lam(domain, body.into()).into(), first.into())
            }
            6 if self.has_references => E::New(first.into()),
            7 if first.is_value() || self.is_careless() => {
                let domain = self.type_(1);
                let body = self.term(&both(&known(&first), &domain), depth - 1);
                E::Closure(first.into(), domain, body.into())
            }
            _ => self.eliminate(context, first),
        }
    }

    /// Lookups in a long environment that leans either way, where the lookups take their jumps.
    pub(crate) fn module(&mut self) -> E {
        let (mut module, leaning) = (E::Empty, self.random.u32(..=10));
        for place in 0..self.random.i64(1..150) {
            let label =
                if self.random.u32(..20) == 0 { self.random.u8(..150) } else { place as u8 };
            let (entry, rest) = (E::Label(label, E::Lit(place).into()).into(), module.into());
            module = if self.random.u32(..10) < leaning {
                E::Merge(rest, entry)
            } else {
                E::Merge(entry, rest)
            };
        }
        let lookup = self.eliminate(&type_of(&T::Unit, &[], &module).unwrap(), E::Query);
        E::Box(module.into(), lookup.into())
    }
}
