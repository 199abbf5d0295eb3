//! From a draft that is well typed to a circuit. It keeps only the gates that the output or the
//! state needs, decides the choices that are constant, and converts where types meet.

use rustc_hash::FxHashMap;

use crate::circuit::{Circuit, Constant, Field, Gate, Operator, Type, Wire};
use crate::grow;
use crate::rules::Draft;
use crate::typing::join;

pub(crate) fn simplify(
    draft: &Draft<'_>,
    types: &[Type],
    inputs: Vec<Field>,
    output: Wire,
) -> Circuit {
    let mut copier = Copier { draft, types, copies: vec![None; types.len()], gates: Vec::new() };
    let cells = named_cells(draft);
    for &wire in draft.inputs.iter().chain(cells.iter().map(|(_, wire)| wire)) {
        copier.copies[wire.0] = Some(copier.add(draft.gates[wire.0], types[wire.0]));
    }
    for index in inputs.len()..copier.gates.len() {
        if let (Gate::Cell(next), type_) = copier.gates[index] {
            copier.gates[index].0 = Gate::Cell(copier.copy_as(next, type_));
        }
    }
    let output = copier.copy(output);
    let state = cells.into_iter().map(|(name, wire)| Field { name, type_: types[wire.0] });
    Circuit { gates: copier.gates, inputs, state: state.collect(), output }
}

/// The cells in the order of their names, which are made distinct: `n`, `n-2`, `n-3`.
fn named_cells(draft: &Draft<'_>) -> Vec<(Vec<u8>, Wire)> {
    let (mut cells, mut counts) = (Vec::new(), FxHashMap::<&[u8], usize>::default());
    for &(name, wire) in &draft.cells {
        let count = *counts.entry(name).and_modify(|count| *count += 1).or_insert(1);
        let suffix = if count == 1 { String::new() } else { format!("-{count}") };
        cells.push(([name, suffix.as_bytes()].concat(), wire));
    }
    cells.sort_unstable_by(|left, right| left.0.cmp(&right.0));
    cells
}

struct Copier<'a> {
    draft: &'a Draft<'a>,
    types: &'a [Type],
    copies: Vec<Option<Wire>>,
    gates: Vec<(Gate, Type)>,
}

impl Copier<'_> {
    fn add(&mut self, gate: Gate, type_: Type) -> Wire {
        self.gates.push((gate, type_));
        Wire(self.gates.len() - 1)
    }

    fn constant(&mut self, constant: Constant) -> Wire {
        self.add(Gate::Constant(constant), constant.0)
    }

    /// The value of a wire of the circuit, if that is the same in every tick.
    fn known(&self, wire: Wire) -> Option<Constant> {
        if let Gate::Constant(constant) = self.gates[wire.0].0 { Some(constant) } else { None }
    }

    fn copy(&mut self, wire: Wire) -> Wire {
        let copy = self.copies[wire.0].unwrap_or_else(|| grow(|| self.copy_gate(wire)));
        *self.copies[wire.0].insert(copy)
    }

    /// A copy at the wire's own type or at one above it.
    fn copy_as(&mut self, wire: Wire, type_: Type) -> Wire {
        if self.types[wire.0] == Type::Never {
            return self.constant(Constant(type_, None));
        }
        let copy = self.copy(wire);
        match self.known(copy) {
            _ if self.types[wire.0] == type_ => copy,
            Some(Constant(_, Some(integer))) => self.constant(Constant::float(integer as f64)),
            _ => self.add(Gate::ToFloat(copy), type_),
        }
    }

    fn copy_gate(&mut self, wire: Wire) -> Wire {
        let type_ = self.types[wire.0];
        let gate = match self.draft.gates[wire.0] {
            Gate::Present(value) => {
                let value = self.copy(value);
                match self.known(value) {
                    Some(Constant(_, word)) => Gate::Constant(Constant::flag(word.is_some())),
                    None => Gate::Present(value),
                }
            }
            Gate::Is(truth, value) => Gate::Is(truth, self.copy_as(value, Type::Bool)),
            Gate::If(condition, on_true, on_false) => {
                let condition = self.copy_as(condition, join(self.types[condition.0], Type::Bool));
                match self.known(condition) {
                    Some(Constant(_, None)) => Gate::Constant(Constant(type_, None)),
                    Some(Constant(_, Some(0))) => return self.copy_as(on_false, type_),
                    Some(_) => return self.copy_as(on_true, type_),
                    None => Gate::If(
                        condition,
                        self.copy_as(on_true, type_),
                        self.copy_as(on_false, type_),
                    ),
                }
            }
            Gate::Binary(operator, left, right) => {
                let common = match (operator, join(self.types[left.0], self.types[right.0])) {
                    (Operator::Divide, _) => Type::Float,
                    (_, Type::Never) => return self.constant(Constant(type_, None)),
                    (_, common) => common,
                };
                Gate::Binary(operator, self.copy_as(left, common), self.copy_as(right, common))
            }
            gate => gate,
        };
        self.add(gate, type_)
    }
}
