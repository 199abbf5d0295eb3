//! `derivation`, which gives its argument's attributes, then one for each output, then its own.

use crate::build::{Parts, Slot, Value};
use crate::elaborator::Elaborator;
use crate::fault::{Result, recover};
use crate::scope::Thunk;
use crate::table::entries;
use crate::terms::Term;
use crate::types::{Rest, Shape, TO_STRING, Type};

impl Elaborator<'_> {
    pub(super) fn derivation(&mut self, set: Thunk) -> Result<Value> {
        let scheme = self.build().scheme(entries(b"derivation").start);
        let plain = self.call_scheme(&scheme, &[set], None)?;
        let structured = self.types.signature("structured");
        let checked = self.force_at(set, structured)?;
        let added = self.build().primitive("(added by derivation)", &[], &[plain.term]);
        let given = self.force(set).and_then(|given| self.settle(given))?;
        let whole = self.cases(given, None, &mut |this, given| {
            let given = this.map_parts(given, &mut Self::flatten)?;
            this.records(given, None, &mut |this, mut parts| {
                let outputs = this.outputs(&parts, plain)?;
                // The argument has been seen to have none.
                parts.set(&TO_STRING.into(), Slot::Absent);
                let given = this.build().record(parts);
                this.update_all(&[given, outputs, added])
            })
        })?;
        Ok(self.build().after(checked, whole))
    }

    /// Forgets the inside of an attribute that is nested. Else the type of a derivation would hold
    /// those of all its inputs, and a recursion that builds on one would never close.
    fn flatten(&mut self, value: Value) -> Result<Value> {
        let types = &self.types;
        let is_deep = |type_: Type| {
            types.reaches(type_, |type_| match types.shape(type_) {
                Shape::Union(members) => Some(members.to_vec()),
                Shape::Both(_, base) => Some(vec![*base]),
                shape => {
                    shape.kind().filter(|&kind| kind != "set" && kind != "list").map(|_| Vec::new())
                }
            })
        };
        let mut elements = types.members(&[value.type_]).into_iter().flat_map(|member| match types
            .shape(member)
        {
            shape @ (Shape::List(_) | Shape::Tuple(_)) => shape.parts(),
            _ => vec![member],
        });
        if !elements.any(is_deep) {
            return Ok(value);
        }
        for notation in ["derivation", "[derivation]"] {
            let wanted = self.types.signature(notation);
            if let Ok(flat) = recover(self.coerce(value, wanted))? {
                return Ok(flat);
            }
        }
        let printable = self.types.signature("printable");
        self.coerce(value, printable)
    }

    /// The set of a derivation's outputs, each of which is like `plain`.
    fn outputs(&mut self, given: &Parts, plain: Value) -> Result<Value> {
        let default = self.types.string(b"out");
        let default = self.types.add(Shape::Tuple([default].into()));
        let slot = self.build().slot_of(given, b"outputs");
        let lists = match slot {
            Slot::Required(list) => vec![list.type_],
            Slot::Optional(maybe) => vec![self.types.present(maybe.type_), default],
            Slot::Absent => vec![default],
        };
        let lists = self.types.members(&lists);
        let mut choices = Vec::new();
        for &list in &lists {
            let (Shape::List(_) | Shape::Tuple(_)) = self.types.shape(list) else {
                choices.push(Type::STRING);
                continue;
            };
            choices.extend(self.types.shape(list).parts());
        }
        let mut outputs = Parts::default();
        for choice in self.types.members(&choices) {
            self.spend(lists.len() + outputs.slots.len() / 16)?;
            let Some(name) = self.types.as_string(choice) else {
                let any_names = self.types.record(Vec::new(), Some(Rest::new(plain.type_, false)));
                outputs.rest = Some(self.build().annotate(Term::NIL, any_names));
                continue;
            };
            let has_it = |&list: &Type| matches!(self.types.shape(list), Shape::Tuple(names) if names.contains(&choice));
            let output = Slot::Required(plain);
            outputs
                .set(&name, if lists.iter().all(has_it) { output } else { self.doubtful(output)? });
        }
        Ok(self.build().record(outputs))
    }
}
