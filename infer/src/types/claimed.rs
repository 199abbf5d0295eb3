//! From the types that a user writes to the elaborator's.

use std::collections::BTreeSet;

use hoas::types::{self as written, Guard, Leaf, TypeId};
use kernel::Node;
use rustc_hash::FxHashSet;

use super::{DERIVATION, Field, Presence, Record, Rest, Shape, Type};
use crate::elaborator::Elaborator;
use crate::fault::{Problem, Result};

/// The longest `vector` that is treated as a tuple.
const LONGEST_VECTOR: u64 = 4096;

fn required(name: &[u8], type_: Type) -> Field {
    Field { name: name.into(), type_, presence: Presence::Required }
}

impl Elaborator<'_> {
    /// The elaborator's form of a claimed type.
    pub(crate) fn translate(&mut self, id: TypeId) -> Result<Type> {
        if let Some(&type_) = self.translated.get(&id) {
            return Ok(type_);
        }
        let type_ = self.nest(|this| this.translate_layer(id))?;
        self.translated.insert(id, type_);
        Ok(type_)
    }

    fn translate_all(&mut self, ids: &[TypeId]) -> Result<Vec<Type>> {
        ids.iter().map(|&id| self.translate(id)).collect()
    }

    fn translate_layer(&mut self, id: TypeId) -> Result<Type> {
        use written::Type as Written;
        let claimed = self.claim.types;
        let shape = match claimed.get(id) {
            Written::Leaf(leaf) => return Ok(self.leaf(*leaf)),
            Written::List(element) => Shape::List(self.translate(*element)?),
            Written::AttrsOf(element) => {
                let rest =
                    Rest { bars_derivation: true, ..Rest::new(self.translate(*element)?, true) };
                return Ok(self.types.record(Vec::new(), Some(rest)));
            }
            Written::Tuple(elements) => Shape::Tuple(self.translate_all(elements)?.into()),
            Written::Vector { length, element } => match self.numeral(*length) {
                Some(length @ ..=LONGEST_VECTOR) => {
                    Shape::Tuple(vec![self.translate(*element)?; length as usize].into())
                }
                _ => Shape::Computed,
            },
            Written::Record(record) => {
                let mut fields = Vec::new();
                for field in &record.fields {
                    let presence =
                        if field.optional { Presence::Optional } else { Presence::Required };
                    let type_ = self.translate(field.type_)?;
                    fields.push(Field { name: (*field.name.text).into(), type_, presence });
                }
                return Ok(self.types.record(fields, record.open.then_some(Rest::OPEN)));
            }
            Written::Enum(choice) => {
                let members = choice.members.iter().cloned().map(Shape::Literal);
                let members = members.map(|member| self.types.add(member)).collect();
                return Ok(self.choice(members));
            }
            Written::Union(branches) => {
                let members = self.translate_all(branches)?;
                return Ok(self.choice(members));
            }
            Written::AllOf(parts) => {
                let parts = self.translate_all(parts)?;
                return parts.into_iter().try_fold(Type::ANY, |all, part| self.meet(all, part));
            }
            Written::Tagged { tag, branches } => {
                let mut members = Vec::new();
                for branch in branches.iter() {
                    let tag = required(&tag.text, self.types.string(&branch.name.text));
                    let others = self.translate(branch.type_)?;
                    members.push(self.with_tag(others, &tag)?);
                }
                return Ok(self.choice(members));
            }
            Written::Variant(branches) => {
                let mut members = Vec::new();
                for branch in branches.iter() {
                    let tag = required(b"_tag", self.types.string(&branch.name.text));
                    let value = required(b"value", self.translate(branch.type_)?);
                    members.push(self.types.record(vec![tag, value], None));
                }
                return Ok(self.choice(members));
            }
            Written::Sigma { first, .. } if matches!(claimed.get(*first), Written::Universe) => {
                Shape::Computed
            }
            Written::Sigma { first, second } => {
                let first = required(b"fst", self.translate(*first)?);
                let second = required(b"snd", self.translate(*second)?);
                return Ok(self.types.record(vec![first, second], None));
            }
            Written::Refined { base, guard } => {
                let mut base = self.translate(*base)?;
                match **guard {
                    Guard::Derivation => return Ok(self.signature("derivation")),
                    Guard::Between(1.., _) => base = Type::POSITIVE,
                    Guard::Between(0, _) => base = Type::NAT,
                    _ => {}
                }
                // Guards that read alike are alike, unless the words leave something out.
                let description = claimed.describe(id);
                let is_vague =
                    matches!(**guard, Guard::Predicate { .. }) || description.contains('…');
                let guard = Shape::Guard(description.into(), is_vague.then_some(id));
                Shape::Both(self.types.add(guard), base)
            }
            Written::Dependent { base, .. } => {
                let guard = Shape::Guard("a value of a `dependent` type".into(), Some(id));
                Shape::Both(self.types.add(guard), self.translate(*base)?)
            }
            Written::Named { name, type_ } => {
                let type_ = self.translate(*type_)?;
                if self.types.as_record(type_).is_some_and(|record| !record.fields.is_empty()) {
                    self.types.names.entry(type_).or_insert([name.clone(), name.clone()]);
                }
                return Ok(type_);
            }
            Written::UnlessThrown(type_) => return self.translate(*type_),
            Written::Function { domain, codomain, binder: Some(level) }
                if matches!(claimed.get(*domain), Written::Universe) =>
            {
                let name = match self.claim.kernel.terms.node(self.unlabelled(claimed.core(id))) {
                    Node::Pi { name, .. } => self.claim.kernel.terms.text(name),
                    _ => b"_",
                };
                let name = host::wording::escape(name).into();
                Shape::Forall { level: *level, name, body: self.translate(*codomain)? }
            }
            Written::Function { domain, codomain, .. } => {
                Shape::Function(self.translate(*domain)?, self.translate(*codomain)?)
            }
            Written::Variable { level, .. } => Shape::Bound(*level),
            Written::Recursive { target: Some(target), .. } => {
                return self.tie(id, *target);
            }
            Written::Universe | Written::Computed | Written::Recursive { .. } => Shape::Computed,
        };
        Ok(self.types.add(shape))
    }

    /// A recursive type.
    fn tie(&mut self, id: TypeId, target: TypeId) -> Result<Type> {
        let index = self.types.declare();
        let knot = self.types.add(Shape::Recursive(index));
        self.translated.insert(id, knot);
        if let written::Type::Named { name, .. } = self.claim.types.get(target) {
            self.types.names.insert(knot, [name.clone(), name.clone()]);
        }
        self.types.definitions[index] = self.translate(target)?;
        Ok(knot)
    }

    fn leaf(&mut self, leaf: Leaf) -> Type {
        match leaf {
            Leaf::Any => Type::ANY,
            Leaf::Never => Type::NEVER,
            Leaf::Unit => Type::NULL,
            Leaf::Bool => Type::BOOL,
            Leaf::Int => Type::INT,
            Leaf::Nat => Type::NAT,
            Leaf::Float => Type::FLOAT,
            Leaf::String => Type::STRING,
            Leaf::Path => Type::PATH,
            Leaf::Attrs => self.signature("{ ... }"),
            Leaf::Function => self.signature("lambda | { __functor: any, ... }"),
        }
    }

    /// A union as it is written.
    pub(crate) fn choice(&mut self, members: Vec<Type>) -> Type {
        if let [only] = *members { only } else { self.types.add(Shape::Union(members.into())) }
    }

    fn unlabelled(&self, mut term: kernel::Term) -> kernel::Term {
        while let Node::Label { type_, .. } = self.claim.kernel.terms.node(term) {
            term = type_;
        }
        term
    }

    fn numeral(&self, mut term: kernel::Term) -> Option<u64> {
        let mut total = 0_u64;
        while let Node::Succ { count, base } = self.claim.kernel.terms.node(term) {
            (total, term) = (total.checked_add(count)?, base);
        }
        (self.claim.kernel.terms.node(term) == Node::Zero).then_some(total)
    }

    /// A branch of a tagged type, with the tag that picks it.
    fn with_tag(&mut self, others: Type, tag: &Field) -> Result<Type> {
        let key = (others, tag.clone());
        if let Some(&type_) = self.tagged.get(&key) {
            return Ok(type_);
        }
        let type_ = self.nest(|this| match this.shape(others) {
            Shape::Any => Ok(this.types.record(vec![tag.clone()], Some(Rest::OPEN))),
            // The branch sees the set without its tag, so it cannot require one.
            Shape::Record(record) if record.about(&tag.name).0 != Presence::Required => {
                let fields = record.fields.iter().filter(|field| field.name != tag.name);
                let rest = record.rest.map(|rest| Rest {
                    bars_derivation: rest.bars_derivation && !DERIVATION.contains(&&*tag.name),
                    ..rest
                });
                Ok(this.types.record(fields.chain([tag]).cloned().collect(), rest))
            }
            Shape::Union(members) => {
                let members = members.iter().map(|&member| this.with_tag(member, tag));
                let members = members.collect::<Result<_>>()?;
                Ok(this.choice(members))
            }
            Shape::Both(guard, base) => {
                let Shape::Guard(description, identity) = this.shape(guard) else {
                    return Ok(this.types.add(Shape::Computed));
                };
                let description =
                    format!("{description} beside {}", host::wording::name(&tag.name));
                let guard = this.types.add(Shape::Guard(description.into(), identity));
                let base = this.with_tag(base, tag)?;
                Ok(this.types.add(Shape::Both(guard, base)))
            }
            _ => Ok(this.types.add(Shape::Computed)),
        })?;
        self.tagged.insert(key, type_);
        Ok(type_)
    }

    /// The type of the values that have both types.
    fn meet(&mut self, left: Type, right: Type) -> Result<Type> {
        if let Some(&type_) = self.met.get(&(left, right)) {
            return Ok(type_);
        }
        let type_ = self.nest(|this| match (this.shape(left), this.shape(right)) {
            _ if left == right => Ok(left),
            (Shape::Any, _) => Ok(right),
            (_, Shape::Any) => Ok(left),
            (Shape::Record(first), Shape::Record(second)) => {
                match this.meet_records(&first, &second)? {
                    Some(record) => Ok(record),
                    None => Ok(this.types.add(Shape::Both(left, right))),
                }
            }
            (Shape::Union(members), Shape::Record(_)) => {
                let members = members.iter().map(|&member| this.meet(member, right));
                let members = members.collect::<Result<_>>()?;
                Ok(this.choice(members))
            }
            (Shape::Both(first, second), Shape::Record(_)) => {
                let second = this.meet(second, right)?;
                Ok(this.types.add(Shape::Both(first, second)))
            }
            (Shape::Record(_), Shape::Union(_) | Shape::Both(..)) => this.meet(right, left),
            _ => Ok(this.types.add(Shape::Both(left, right))),
        })?;
        self.met.insert((left, right), type_);
        Ok(type_)
    }

    /// Gives nothing if one record requires what the other forbids.
    fn meet_records(&mut self, left: &Record, right: &Record) -> Result<Option<Type>> {
        let names: BTreeSet<_> =
            left.fields.iter().chain(&right.fields).map(|field| &field.name).collect();
        let mut fields = Vec::new();
        for name in names {
            let (left, right) = (left.about(name), right.about(name));
            let has = |presence| left.0 == presence || right.0 == presence;
            let (presence, type_) = match (has(Presence::Required), has(Presence::Absent)) {
                (true, true) => return Ok(None),
                (false, true) => (Presence::Absent, Type::NEVER),
                (true, false) => (Presence::Required, self.meet(left.1, right.1)?),
                (false, false) => (Presence::Optional, self.meet(left.1, right.1)?),
            };
            fields.push(Field { name: name.clone(), type_, presence });
        }
        let mut rest = None;
        if let (Some(left), Some(right)) = (left.rest, right.rest) {
            let type_ = self.meet(left.type_, right.type_)?;
            let bars = |rest: Rest| self.types.bars_derivation(rest);
            rest = Some(Rest {
                type_,
                is_table: left.is_table || right.is_table,
                bars_derivation: bars(left) || bars(right),
            });
        }
        Ok(Some(self.types.record(fields, rest)))
    }

    /// Refuses a claim that is about proofs. Ordinary code may throw or loop, so it proves nothing.
    pub(crate) fn screen(&mut self, claimed: Type, is_promised: bool) -> Result<()> {
        let (mut pending, mut seen) = (vec![(claimed, is_promised)], FxHashSet::default());
        while let Some((type_, is_promised)) = pending.pop() {
            if !seen.insert((type_, is_promised)) {
                continue;
            }
            self.spend(1)?;
            match self.shape(type_) {
                Shape::Computed => {
                    return Problem::unsupported(
                        "ordinary code cannot be checked against an equation or a computed type; \
                         write the term with `tc.hoas`",
                    );
                }
                _ if is_promised && self.is_empty(type_) => {
                    return Problem::unsupported(
                        "ordinary code may throw or loop, so it cannot prove the empty type; \
                         claim another result, or write the term with `tc.hoas`",
                    );
                }
                Shape::Recursive(index) if self.is_own_member(index) => {
                    return Problem::unsupported(
                        "this type is one of its own branches; put the recursion inside a list, \
                         a set or a function",
                    );
                }
                Shape::Recursive(index) => {
                    pending.push((self.types.definitions[index], false));
                }
                Shape::Function(domain, result) => {
                    pending.extend([(domain, false), (result, is_promised)]);
                }
                Shape::Record(record) => {
                    let must = |field: &Field| is_promised && field.presence == Presence::Required;
                    pending.extend(record.fields.iter().map(|field| (field.type_, must(field))));
                    pending.extend(record.rest.map(|rest| (rest.type_, false)));
                }
                shape => {
                    let must = is_promised && !matches!(shape, Shape::List(_) | Shape::Union(_));
                    pending.extend(shape.parts().into_iter().map(|part| (part, must)));
                }
            }
        }
        Ok(())
    }

    /// Whether a type is `never`, or `forall A. A`, which is the same by another name.
    fn is_empty(&self, type_: Type) -> bool {
        match *self.types.shape(type_) {
            Shape::Forall { body, .. } => matches!(self.types.shape(body), Shape::Bound(_)),
            _ => self.types.members(&[type_]).is_empty(),
        }
    }

    /// Whether a recursive type comes round again without passing into a value's parts. Coercion
    /// assumes what it is proving when it comes round, so such a type would hold everything.
    fn is_own_member(&self, index: usize) -> bool {
        let (mut pending, mut seen) = (vec![self.types.definitions[index]], FxHashSet::default());
        while let Some(type_) = pending.pop() {
            match self.types.shape(type_) {
                _ if !seen.insert(type_) => {}
                Shape::Recursive(other) if *other == index => return true,
                Shape::Recursive(other) => pending.push(self.types.definitions[*other]),
                shape @ (Shape::Union(_) | Shape::Both(..) | Shape::Forall { .. }) => {
                    pending.extend(shape.parts());
                }
                _ => {}
            }
        }
        false
    }
}
