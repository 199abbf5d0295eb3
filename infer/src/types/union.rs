//! The type of a value that comes from one of several places.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Field, Literal, Presence, Record, Rest, Shape, Type, Types};

impl Types {
    /// The distinct members of some types, with nested unions opened.
    pub(crate) fn members(&self, types: &[Type]) -> Vec<Type> {
        let (mut members, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<Type> = types.iter().rev().copied().collect();
        while let Some(type_) = pending.pop() {
            match self.shape(type_) {
                _ if !seen.insert(type_) => {}
                Shape::Union(inner) => pending.extend(inner.iter().rev()),
                _ => members.push(type_),
            }
        }
        members
    }

    /// The next wider scalar type.
    pub(crate) fn wider(&self, type_: Type) -> Option<Type> {
        match self.shape(type_) {
            Shape::Literal(Literal::Int(1..)) => Some(Type::POSITIVE),
            Shape::Literal(Literal::Int(0)) | Shape::Positive => Some(Type::NAT),
            Shape::Literal(Literal::Int(_)) | Shape::Nat => Some(Type::INT),
            Shape::Literal(Literal::Float(_)) => Some(Type::FLOAT),
            Shape::Literal(Literal::String(_)) => Some(Type::STRING),
            Shape::File(_) => Some(Type::PATH),
            _ => None,
        }
    }

    /// A type with just the values of all these.
    pub(crate) fn union(&mut self, types: &[Type]) -> Type {
        let mut inhabited = types.iter().filter(|&&type_| type_ != Type::NEVER);
        let first = inhabited.next().copied().unwrap_or(Type::NEVER);
        if inhabited.all(|&type_| type_ == first) {
            return first;
        }
        let mut all = self.members(types);
        all.sort();
        match all.first().map(|&first| self.shape(first)) {
            Some(Shape::Any) => return Type::ANY,
            Some(Shape::Either(..) | Shape::Present(_)) => return self.union_by_part(&all),
            Some(Shape::Facts(_)) => return self.common_facts(&all),
            _ => {}
        }
        let is_covered = |type_: Type| {
            std::iter::successors(self.wider(type_), |&type_| self.wider(type_))
                .any(|wider| all.binary_search(&wider).is_ok())
        };
        match *all.iter().copied().filter(|&type_| !is_covered(type_)).collect::<Vec<_>>() {
            [only] => only,
            ref members => self.add(Shape::Union(members.into())),
        }
    }

    fn union_by_part(&mut self, all: &[Type]) -> Type {
        let parts: Vec<_> = all.iter().map(|&type_| self.shape(type_).parts()).collect();
        let mut index = 0;
        let shape = self.shape(all[0]).clone().map(|_| {
            let column: Vec<_> = parts.iter().filter_map(|row| row.get(index).copied()).collect();
            index += 1;
            self.union(&column)
        });
        self.add(shape)
    }

    /// What is known whichever of these outcomes it was.
    fn common_facts(&mut self, all: &[Type]) -> Type {
        /// Each test of a field can double the records in a union, so some facts are let go.
        const MOST_RECORDS: usize = 16;
        let facts = |type_: &Type| match self.shape(*type_) {
            Shape::Facts(facts) => facts.clone(),
            _ => Rc::from([]),
        };
        let outcomes: Vec<_> = all.iter().map(facts).collect();
        let mut common = Vec::new();
        for &(subject, _) in outcomes[0].iter() {
            let known = outcomes.iter().map(|facts| facts.iter().find(|fact| fact.0 == subject));
            let Some(types) = known.map(|fact| Some(fact?.1)).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let union = self.union(&types);
            let most = types.iter().map(|&type_| self.records(type_).len()).max().unwrap_or(0);
            if self.records(union).len() <= MOST_RECORDS.max(most + 1) {
                common.push((subject, union));
            }
        }
        self.add(Shape::Facts(common.into()))
    }

    /// The members of a type that are records.
    pub(crate) fn records(&self, type_: Type) -> Vec<Rc<Record>> {
        self.members(&[type_]).into_iter().filter_map(|member| self.as_record(member)).collect()
    }

    /// Whether a literal field tells some of a union's records apart.
    pub(crate) fn is_tagged(&self, type_: Type) -> bool {
        let records = self.records(type_);
        let is_tag = |field: &Field| {
            let tags = || records.iter().map(|record| record.about(&field.name));
            tags().all(|tag| {
                tag.0 == Presence::Required && matches!(self.shape(tag.1), Shape::Literal(_))
            }) && tags().any(|tag| tag.1 != field.type_)
        };
        records.first().is_some_and(|first| first.fields.iter().any(is_tag))
    }

    /// A wider type, in which one record with optional fields stands for all the records.
    pub(crate) fn merge_records(&mut self, type_: Type) -> Type {
        let records = self.records(type_);
        let names: BTreeSet<_> =
            records.iter().flat_map(|record| &record.fields).map(|field| &field.name).collect();
        let mut fields = Vec::new();
        for name in names {
            let (presences, types): (Vec<_>, Vec<_>) =
                records.iter().map(|record| record.about(name)).unzip();
            let agree = presences.iter().all(|&presence| presence == presences[0]);
            let presence = if agree { presences[0] } else { Presence::Optional };
            fields.push(Field { name: name.clone(), type_: self.union(&types), presence });
        }
        let rests: Vec<Rest> = records.iter().filter_map(|record| record.rest).collect();
        let rest = (!rests.is_empty()).then(|| {
            let type_ = self.union(&rests.iter().map(|rest| rest.type_).collect::<Vec<_>>());
            Rest::from_any_of(type_, &rests)
        });
        let mut members = self.members(&[type_]);
        members.retain(|&member| self.as_record(member).is_none());
        members.extend((!records.is_empty()).then(|| self.record(fields, rest)));
        self.union(&members)
    }
}
