//! From the types that a user writes to the elaborator's.

use hoas::types::{self as written, Guard, Leaf, TypeId};
use host::wording;
use kernel::Node;
use rustc_hash::FxHashMap;

use super::combination::Combinations;
use crate::budget::Budget;
use crate::fault::Result;
use crate::guards::{Condition, Guards};
use crate::types::{Behaviour, Field, Presence, Rest, Shape, Type, Types};

/// The longest `vector` that is treated as a tuple.
const LONGEST_VECTOR: u64 = 4096;

/// The elaborator's form of a claimed type.
pub(super) fn translate<'claim>(
    written: &written::Types,
    id: TypeId,
    types: &mut Types,
    guards: &mut Guards<'claim>,
    budget: &mut Budget<'claim>,
) -> Result<Type> {
    let (translated, name_guards, combinations) = Default::default();
    Translator { written, types, guards, budget, translated, name_guards, combinations }
        .translate(id)
}

pub(super) struct Translator<'a, 'claim> {
    written: &'a written::Types,
    pub(super) types: &'a mut Types,
    guards: &'a mut Guards<'claim>,
    budget: &'a mut Budget<'claim>,
    translated: FxHashMap<TypeId, Type>,
    /// The guard of `mapOf`, for each type of names.
    name_guards: FxHashMap<Type, Type>,
    pub(super) combinations: Combinations,
}

impl Translator<'_, '_> {
    pub(super) fn nest<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        Budget::nest(self, |this| this.budget.weigh(this.types.bytes()), work)
    }

    fn translate(&mut self, id: TypeId) -> Result<Type> {
        if let Some(&type_) = self.translated.get(&id) {
            return Ok(type_);
        }
        let type_ = self.nest(|this| this.translate_layer(id))?;
        let type_ = self.with_behaviour(id, type_)?;
        self.translated.insert(id, type_);
        Ok(type_)
    }

    fn with_behaviour(&mut self, id: TypeId, plain: Type) -> Result<Type> {
        let behaviour = match self.written.behaviour(id) {
            None => None,
            Some(written::Behaviour::When) => Some(Behaviour::Guard),
            Some(written::Behaviour::Rule(name)) => Behaviour::rule(name),
            Some(&written::Behaviour::Predicate(tested)) => {
                let tested = self.translate(tested)?;
                if self.types.summary(tested).has_bound {
                    return Ok(self.types.add(Shape::Computed));
                }
                Some(Behaviour::Predicate(tested))
            }
        };
        Ok(behaviour.map_or(plain, |behaviour| self.types.behaving(behaviour, plain)))
    }

    fn translate_all(&mut self, ids: &[TypeId]) -> Result<Vec<Type>> {
        ids.iter().map(|&id| self.translate(id)).collect()
    }

    fn translate_layer(&mut self, id: TypeId) -> Result<Type> {
        use written::Type as Written;
        let claimed = self.written;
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
                let rest = record.rest.map(|rest| self.translate(rest)).transpose()?;
                let rest = rest.map(|rest| Rest {
                    is_data: true,
                    bars_derivation: true,
                    ..Rest::new(rest, false)
                });
                let type_ = self.types.record(fields, rest.or(record.open.then_some(Rest::OPEN)));
                if !record.refuses_slips() {
                    return Ok(type_);
                }
                let guard = Shape::Guard("a set with no misspelt name".into(), Some(id));
                Shape::Both(self.guard(guard, Condition::Spelling(type_), id, type_), type_)
            }
            Written::Enum(choice) => {
                let members = choice.members.iter().cloned().map(Shape::Literal);
                let members = members.map(|member| self.types.add(member)).collect();
                return Ok(self.types.choice(members));
            }
            Written::Union(branches) => {
                let members = self.translate_all(branches)?;
                return Ok(self.types.choice(members));
            }
            Written::AllOf(parts) => {
                let parts = self.translate_all(parts)?;
                return parts.into_iter().try_fold(Type::ANY, |all, part| self.meet(all, part));
            }
            Written::Tagged { tag, branches } => {
                let mut members = Vec::new();
                for branch in branches.iter() {
                    let tag = Field::required(&tag.text, self.types.string(&branch.name.text));
                    let others = self.translate(branch.type_)?;
                    members.push(self.with_tag(others, &tag)?);
                }
                return Ok(self.types.choice(members));
            }
            Written::Variant(branches) => {
                let mut members = Vec::new();
                for branch in branches.iter() {
                    let tag = Field::required(b"_tag", self.types.string(&branch.name.text));
                    let value = Field::required(b"value", self.translate(branch.type_)?);
                    members.push(self.types.record(vec![tag, value], None));
                }
                return Ok(self.types.choice(members));
            }
            Written::Sigma { first, .. } if matches!(claimed.get(*first), Written::Universe) => {
                Shape::Computed
            }
            Written::Sigma { first, second } => {
                let first = Field::required(b"fst", self.translate(*first)?);
                let second = Field::required(b"snd", self.translate(*second)?);
                return Ok(self.types.record(vec![first, second], None));
            }
            Written::Refined { base, guard } => return self.refined(id, *base, guard),
            Written::Dependent { base, .. } => {
                let base = self.translate(*base)?;
                let guard = Shape::Guard("a value of a `dependent` type".into(), Some(id));
                Shape::Both(self.guard(guard, Condition::Opaque, id, base), base)
            }
            Written::Named { name, type_ } => {
                let type_ = self.translate(*type_)?;
                if self.types.as_record(type_).is_some_and(|record| !record.fields.is_empty()) {
                    self.types.name(type_, name);
                }
                return Ok(type_);
            }
            Written::UnlessThrown(type_) => return self.translate(*type_),
            Written::Function { domain, codomain, binder: Some(level) }
                if matches!(claimed.get(*domain), Written::Universe) =>
            {
                let name = match self.budget.kernel().terms.node(self.unlabelled(claimed.core(id)))
                {
                    Node::Pi { name, .. } => self.budget.kernel().terms.text(name),
                    _ => b"_",
                };
                let name = wording::escape(name).into();
                let (level, body) = (*level, self.translate(*codomain)?);
                // A behaviour stays outermost, where a call looks for it.
                match *self.types.shape(body) {
                    Shape::Both(evidence, plain) if self.types.behaviour(body).is_some() => {
                        Shape::Both(
                            evidence,
                            self.types.add(Shape::Forall { level, name, body: plain }),
                        )
                    }
                    _ => Shape::Forall { level, name, body },
                }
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

    fn refined(&mut self, id: TypeId, base: TypeId, guard: &Guard) -> Result<Type> {
        let base = match *guard {
            Guard::Derivation => return Ok(self.types.signature("derivation")),
            Guard::Between(1.., _) => Type::POSITIVE,
            Guard::Between(0, _) => Type::NAT,
            _ => self.translate(base)?,
        };
        let condition = match *guard {
            Guard::Between(low, high) => Condition::Between(low, high),
            Guard::Hash => Condition::Hash,
            Guard::HashOf(_) => Condition::HashByOneAlgorithm,
            Guard::NotDerivation => Condition::NotDerivation,
            Guard::Names(names) => {
                let guard = self.name_guard(id, names)?;
                return Ok(self.types.add(Shape::Both(guard, base)));
            }
            _ => Condition::Opaque,
        };
        // Guards that read alike are alike, unless the words leave something out.
        let description = self.written.describe(id);
        let is_vague = matches!(guard, Guard::Predicate { .. }) || description.contains('…');
        let guard = Shape::Guard(description.into(), is_vague.then_some(id));
        let guard = self.guard(guard, condition, id, base);
        Ok(self.types.add(Shape::Both(guard, base)))
    }

    /// The evidence that a value of `base` has the written type `id`.
    fn guard(&mut self, shape: Shape, condition: Condition, id: TypeId, base: Type) -> Type {
        let guard = self.types.add(shape);
        self.guards.add(guard, condition, (!self.types.summary(base).has_bound).then_some(id));
        guard
    }

    /// It says nothing of the values, so all maps with these names share it.
    fn name_guard(&mut self, id: TypeId, written: TypeId) -> Result<Type> {
        let names = self.translate(written)?;
        let guard = *self.name_guards.entry(names).or_insert_with(|| {
            let description =
                format!("a set whose every name is {}", self.written.describe(written));
            self.types.add(Shape::Guard(description.into(), Some(id)))
        });
        self.guards.add(guard, Condition::Names(names), None);
        Ok(guard)
    }

    /// A recursive type.
    fn tie(&mut self, id: TypeId, target: TypeId) -> Result<Type> {
        let knot = self.types.declare();
        self.translated.insert(id, knot);
        if let written::Type::Named { name, .. } = self.written.get(target) {
            self.types.name(knot, name);
        }
        let unrolled = self.translate(target)?;
        self.types.define(knot, unrolled);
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
            Leaf::Attrs => self.types.signature("{ ... }"),
            Leaf::Function => self.types.signature("lambda | { __functor: any, ... }"),
        }
    }

    fn unlabelled(&self, mut term: kernel::Term) -> kernel::Term {
        while let Node::Label { type_, .. } = self.budget.kernel().terms.node(term) {
            term = type_;
        }
        term
    }

    fn numeral(&self, mut term: kernel::Term) -> Option<u64> {
        let mut total = 0_u64;
        while let Node::Succ { count, base } = self.budget.kernel().terms.node(term) {
            (total, term) = (total.checked_add(count)?, base);
        }
        (self.budget.kernel().terms.node(term) == Node::Zero).then_some(total)
    }
}
