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
    let (mut copier, cells) = (Copier::new(&draft.gates, types), named_cells(draft));
    draft.inputs.iter().chain(cells.iter().map(|(_, wire)| wire)).for_each(|&it| copier.keep(it));
    let state = cells.into_iter().map(|(name, wire)| Field { name, type_: types[wire.0] });
    copier.finish(inputs, state.collect(), output)
}

/// What is left of a circuit once some flags of its state are true, as they then are for ever.
/// The inputs and cells keep their places.
pub(crate) fn settle(circuit: &Circuit, is_true: impl Fn(Wire) -> bool) -> Circuit {
    let (gates, types): (Vec<Gate>, Vec<Type>) = circuit.gates.iter().copied().unzip();
    let mut copier = Copier::new(&gates, &types);
    (0..circuit.inputs.len() + circuit.state.len()).for_each(|index| copier.keep(Wire(index)));
    for (cell, _) in circuit.updates() {
        if types[cell.0] == Type::Flag && is_true(cell) {
            copier.gates[cell.0].0 = Gate::Constant(Constant::flag(true));
        }
    }
    copier.finish(circuit.inputs.clone(), circuit.state.clone(), circuit.output)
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
    originals: &'a [Gate],
    types: &'a [Type],
    copies: Vec<Option<Wire>>,
    gates: Vec<(Gate, Type)>,
}

impl<'a> Copier<'a> {
    fn new(originals: &'a [Gate], types: &'a [Type]) -> Self {
        Copier { originals, types, copies: vec![None; types.len()], gates: Vec::new() }
    }

    /// Copies an input or a cell, needed or not.
    fn keep(&mut self, wire: Wire) {
        self.copies[wire.0] = Some(self.add(self.originals[wire.0], self.types[wire.0]));
    }

    /// Copies all that the output and the cells that were kept need.
    fn finish(mut self, inputs: Vec<Field>, state: Vec<Field>, output: Wire) -> Circuit {
        for index in 0..self.gates.len() {
            if let (Gate::Cell(next), type_) = self.gates[index] {
                self.gates[index].0 = Gate::Cell(self.copy_as(next, type_));
            }
        }
        let output = self.copy(output);
        Circuit { gates: self.gates, inputs, state, output }
    }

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
        let gate = match self.originals[wire.0] {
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
            Gate::ToFloat(integer) => return self.copy_as(integer, Type::Float),
            gate => gate,
        };
        self.add(gate, type_)
    }
}
