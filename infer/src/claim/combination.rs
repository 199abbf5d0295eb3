//! The types that `tagged` and `allOf` make of others.

use std::collections::BTreeSet;

use host::wording;
use rustc_hash::FxHashMap;

use super::translation::Translator;
use crate::fault::Result;
use crate::types::{DERIVATION, Field, Presence, Record, Rest, Shape, Type};

/// What has been combined so far.
#[derive(Default)]
pub(super) struct Combinations {
    tagged: FxHashMap<(Type, Field), Type>,
    met: FxHashMap<(Type, Type), Type>,
}

impl Translator<'_, '_> {
    /// A branch of a tagged type, with the tag that picks it.
    pub(super) fn with_tag(&mut self, others: Type, tag: &Field) -> Result<Type> {
        let key = (others, tag.clone());
        if let Some(&type_) = self.combinations.tagged.get(&key) {
            return Ok(type_);
        }
        let type_ = self.nest(|this| match this.types.shape(others).clone() {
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
                Ok(this.types.choice(members))
            }
            Shape::Both(guard, base) => {
                let Shape::Guard(description, identity) = this.types.shape(guard).clone() else {
                    return Ok(this.types.add(Shape::Computed));
                };
                let description = format!("{description} beside {}", wording::name(&tag.name));
                let guard = this.types.add(Shape::Guard(description.into(), identity));
                let base = this.with_tag(base, tag)?;
                Ok(this.types.add(Shape::Both(guard, base)))
            }
            _ => Ok(this.types.add(Shape::Computed)),
        })?;
        self.combinations.tagged.insert(key, type_);
        Ok(type_)
    }

    /// The type of the values that have both types.
    pub(super) fn meet(&mut self, left: Type, right: Type) -> Result<Type> {
        if let Some(&type_) = self.combinations.met.get(&(left, right)) {
            return Ok(type_);
        }
        let type_ = self.nest(|this| {
            match (this.types.shape(left).clone(), this.types.shape(right).clone()) {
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
                    Ok(this.types.choice(members))
                }
                (Shape::Both(first, second), Shape::Record(_)) => {
                    let second = this.meet(second, right)?;
                    Ok(this.types.add(Shape::Both(first, second)))
                }
                (Shape::Record(_), Shape::Union(_) | Shape::Both(..)) => this.meet(right, left),
                _ => Ok(this.types.add(Shape::Both(left, right))),
            }
        })?;
        self.combinations.met.insert((left, right), type_);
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
                is_data: left.is_data || right.is_data,
                bars_derivation: bars(left) || bars(right),
                ..left
            });
        }
        Ok(Some(self.types.record(fields, rest)))
    }
}
