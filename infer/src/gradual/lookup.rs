//! Finding attributes in sets that are known only in part.

use syntax::ExpressionId;

use crate::build::Value;
use crate::elaborator::Elaborator;
use crate::fault::{Result, Site};
use crate::scope::Code;
use crate::types::{Origin, Presence, Shape, Type};

/// What it costs to look through a set for the name that was meant.
const FUEL_PER_SEARCH: usize = 128;

impl Elaborator<'_> {
    /// An attribute that one member of a type may have. Nothing, if the ordinary rule decides.
    pub(crate) fn select_loosely(&mut self, member: Type, name: &[u8]) -> Result<Option<Value>> {
        match self.shape(member) {
            Shape::Library(set) => match self.library_value(set, name) {
                Some(type_) => Ok(Some(Value::of(type_))),
                None => {
                    self.spend(FUEL_PER_SEARCH)?;
                    Err(self.unknown_library_name(set, name))
                }
            },
            Shape::Record(record) => match (record.about(name), record.field(name)) {
                ((Presence::Absent, _), _) => Ok(None),
                (_, None) if record.is_declared() => {
                    self.spend(record.fields.len())?;
                    Err(self.undeclared(&record, name))
                }
                ((_, type_), _) => Ok(Some(Value::of(type_))),
            },
            _ => Ok(None),
        }
    }

    /// Notes a selection from an option that may be unset. The selection goes on without the null.
    pub(crate) fn note_unset(&mut self, code: Code, set: Value, site: Site) {
        if let Some(option) = self.types.unset_option(set.type_) {
            let fault = self.types.unset_fault("a set", option);
            self.note(code, fault.at(site));
        }
    }

    /// A variable that only a `with` can bind. A namespace that may have it hides those further
    /// out.
    pub(crate) fn with_loosely(
        &mut self,
        code: Code,
        with: ExpressionId,
        name: &[u8],
    ) -> Result<Value> {
        let (mut next, mut searched) = (Some(with), Vec::new());
        while let Some(with) = next {
            self.spend(1)?;
            let (namespace, outer) = self.scopes.namespace(code, with);
            let set = self.force(namespace)?.type_;
            let found = match self.shape(set) {
                Shape::Library(set) => self.library_value(set, name),
                Shape::Builtins if self.is_builtin(name) => return self.builtin(name),
                Shape::Builtins => None,
                Shape::Record(record) => match (record.field(name), record.origin()) {
                    (Some(field), _) if field.presence == Presence::Required => Some(field.type_),
                    (None, Origin::Owned) => None,
                    _ => (record.about(name).0 != Presence::Absent).then_some(Type::ANY),
                },
                _ => Some(Type::ANY),
            };
            if let Some(type_) = found {
                return Ok(Value::of(type_));
            }
            searched.push(set);
            next = outer;
        }
        self.spend(searched.len() * FUEL_PER_SEARCH)?;
        self.undefined_variable(code, &searched, name)
    }
}
