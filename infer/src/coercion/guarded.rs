//! Evidence that a value passes a guard. The kernel cannot decide one, so it is told.

use host::wording;
use rustc_hash::FxHashMap;

use crate::Layer;
use crate::build::{Slot, Value};
use crate::elaborator::Elaborator;
use crate::fault::{Gathered, Problem, Result};
use crate::guards::Condition;
use crate::types::{DERIVATION, Literal, Presence, Shape, Type};

/// The fuel that having the host check a constant costs, beside that of its layers.
const FUEL_PER_CONSTANT: usize = 64;

/// A constant that is being written out.
#[derive(Default)]
struct Constant {
    layers: Vec<Layer>,
    places: FxHashMap<Type, usize>,
}

impl Elaborator<'_> {
    /// The evidence of a guard, for a value that has been seen to have the type that it refines.
    pub(super) fn establish(
        &mut self,
        value: Value,
        guard: Type,
        description: &str,
    ) -> Result<Value> {
        let value = self.settle(value)?;
        if !self.follows(value, guard)? {
            let mut constant = Constant::default();
            let is_constant = self.write_constant(value.type_, &mut constant)?.is_some();
            self.spend(if is_constant { FUEL_PER_CONSTANT } else { 0 })?;
            let verdict = is_constant.then(|| self.guards.check(guard, &constant.layers)).flatten();
            verdict.unwrap_or_else(|| {
                Problem::unsupported(format!(
                    "cannot decide whether this is always {description}; claim the type that it \
             refines here, and check the value itself with `tc.lazy` or `builtins.typecheck`"
                ))
            })?;
        }
        Ok(self.build().primitive("(guard holds)", &[value.type_, guard], &[value.term]))
    }

    /// Whether the type of a value, or the evidence of another guard, shows that a guard holds.
    fn follows(&mut self, value: Value, guard: Type) -> Result<bool> {
        let (known, wanted) = (self.guards.condition(value.type_), self.guards.condition(guard));
        let Some(record) = self.types.as_record(value.type_) else {
            return match (known, wanted) {
                (Condition::Names(known), Condition::Names(wanted)) => self.fits(known, wanted),
                _ => Ok(known.implies(wanted)),
            };
        };
        self.spend(record.fields.len())?;
        let mut fields = record.fields.iter().filter(|field| field.presence != Presence::Absent);
        match wanted {
            Condition::NotDerivation => {
                let slot = self.build().attribute(value, &record, DERIVATION[0]);
                Ok(!self.may_say_derivation(slot)?)
            }
            Condition::Names(names) if record.rest.is_some() => self.fits(Type::STRING, names),
            Condition::Names(names) => {
                let mut gathered = Gathered::default();
                for field in fields {
                    let name = self.build().literal(Literal::String((*field.name).into()));
                    gathered
                        .keep(self.coerce(name, names).map_err(|fault| fault.within("a name")))?;
                }
                gathered.finish().map(|()| true)
            }
            Condition::Spelling(declared) if record.rest.is_none() => {
                let declared =
                    self.types.as_record(declared).expect("only a record has a spelling");
                let is_slip = |name: &[u8]| {
                    let mut described =
                        declared.fields.iter().filter(|field| field.type_ != Type::ANY);
                    declared.field(name).is_none()
                        && described.any(|field| wording::is_slip(name, &field.name))
                };
                match fields.find(|field| is_slip(&field.name)) {
                    Some(field) => {
                        Err(self.unexpected(&field.name, Slot::Required(value), &declared))
                    }
                    None => Ok(true),
                }
            }
            _ => Ok(false),
        }
    }

    /// Adds the one value of a type, if it has just one, and gives its place.
    fn write_constant(&mut self, type_: Type, constant: &mut Constant) -> Result<Option<usize>> {
        if let Some(&place) = constant.places.get(&type_) {
            return Ok(Some(place));
        }
        let shape = self.shape(type_);
        let is_exact = match &shape {
            Shape::Literal(_) | Shape::Tuple(_) => true,
            Shape::Record(record) => {
                record.rest.is_none()
                    && record.fields.iter().all(|field| field.presence == Presence::Required)
            }
            _ => false,
        };
        if !is_exact {
            return Ok(None);
        }
        let mut parts = Vec::new();
        for part in shape.parts() {
            let Some(place) = self.nest(|this| this.write_constant(part, constant))? else {
                return Ok(None);
            };
            parts.push(place);
        }
        constant.places.insert(type_, constant.layers.len());
        constant.layers.push(match shape {
            Shape::Literal(literal) => Layer::Literal(literal),
            Shape::Record(record) => Layer::Set(
                record.fields.iter().map(|field| field.name.clone()).zip(parts).collect(),
            ),
            _ => Layer::List(parts),
        });
        Ok(Some(constant.layers.len() - 1))
    }
}
