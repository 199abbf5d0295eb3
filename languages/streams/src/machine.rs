//! Runs a circuit, with a register for each wire.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use host::{Error, Kind, Shape, wording};

use crate::circuit::{Circuit, Constant, Gate, Operator, Type, Wire, Word, float_of};
use crate::simplify::settle;

/// Most gates serve only to start each `fby` and `next`. So the code is made again for the state
/// after so many ticks, and whenever so many times as many have run.
const FIRST_SETTLING: u64 = 4;
const SETTLING_GROWTH: u64 = 16;

/// What a gate makes of its operands.
type Compute = fn(Word, Word, Word) -> Word;

/// The code of one tick, which names registers by their places.
#[derive(Default)]
struct Code {
    /// A function, its operands and its target.
    gates: Vec<(Compute, [u32; 3], u32)>,
    /// A source and its target, to be copied after all gates have run.
    copies: Vec<(u32, u32)>,
    output: u32,
}

impl Code {
    /// Adds to the registers of the inputs and cells those of all other wires.
    fn new(circuit: &Circuit, registers: &mut Vec<Word>) -> Self {
        let mut code = Code::default();
        registers.truncate(circuit.inputs.len() + circuit.state.len());
        for &(gate, _) in &circuit.gates[registers.len()..] {
            if let Gate::Constant(constant) = gate {
                registers.push(constant.1);
                continue;
            }
            let mut operands = [0; 3];
            operands.iter_mut().zip(gate.operands()).for_each(|(it, wire)| *it = wire.0 as u32);
            code.gates.push((compute(gate, circuit), operands, registers.len() as u32));
            registers.push(None);
        }
        // The cells all change at once, so one that is still needed is first copied aside.
        let mut aside = |wire: Wire| {
            let Gate::Cell(_) = circuit.gates[wire.0].0 else { return wire.0 as u32 };
            code.copies.push((wire.0 as u32, registers.len() as u32));
            registers.push(None);
            registers.len() as u32 - 1
        };
        code.output = aside(circuit.output);
        let updates = circuit.updates().map(|(cell, next)| (aside(next), cell.0 as u32));
        let updates: Vec<(u32, u32)> = updates.collect();
        code.copies.extend(updates);
        code
    }

    fn run(&self, registers: &mut [Word]) -> Word {
        for &(compute, operands, target) in &self.gates {
            let [a, b, c] = operands.map(|operand| registers[operand as usize]);
            registers[target as usize] = compute(a, b, c);
        }
        for &(source, target) in &self.copies {
            registers[target as usize] = registers[source as usize];
        }
        registers[self.output as usize]
    }
}

/// A run of a program.
pub struct Machine<'program> {
    circuit: &'program Circuit,
    code: Code,
    registers: Vec<Word>,
    ticks: u64,
    next_settling: u64,
}

impl<'program> Machine<'program> {
    pub(crate) fn new(circuit: &'program Circuit) -> Self {
        let fields = circuit.inputs.iter().chain(&circuit.state);
        let mut registers = fields.map(|field| Constant::initial(field.type_).1).collect();
        let code = Code::new(circuit, &mut registers);
        Machine { circuit, code, registers, ticks: 0, next_settling: FIRST_SETTLING }
    }

    /// Gives the next tick an input, by its place in [`crate::Program::inputs`].
    pub fn give(&mut self, input: usize, value: Shape<'_>) -> Result<(), Box<Error>> {
        let type_ = self.circuit.inputs[input].type_;
        let Constant(_, word) = match (type_, value) {
            (_, Shape::Null) => Constant::NIL,
            (Type::Bool, Shape::Bool(truth)) => Constant::bool(truth),
            (Type::Int, Shape::Int(integer)) => Constant::int(integer),
            (Type::Float, Shape::Int(integer)) => Constant::float(integer as f64),
            (Type::Float, Shape::Float(float)) => Constant::float(float),
            _ => {
                let expected = format!("{} or null", type_.noun());
                let message = format!("expected {expected}, found {}", wording::value(value));
                let error = Error::new(Kind::Mismatch, message);
                return Err(Box::new(Error { expected: Some(expected), ..error }));
            }
        };
        self.registers[input] = word;
        Ok(())
    }

    /// Runs one tick, in which the inputs that were not given are nil. Nil comes out as null.
    #[inline]
    pub fn tick(&mut self) -> Shape<'static> {
        if self.ticks == self.next_settling {
            self.settle();
        }
        self.ticks += 1;
        let output = self.code.run(&mut self.registers);
        self.registers[..self.circuit.inputs.len()].fill(None);
        match (output, self.circuit.type_of(self.circuit.output)) {
            (None, _) => Shape::Null,
            (Some(integer), Type::Int) => Shape::Int(integer),
            (Some(bits), Type::Float) => Shape::Float(float_of(bits)),
            (Some(truth), _) => Shape::Bool(truth != 0),
        }
    }

    #[cold]
    fn settle(&mut self) {
        let rest = settle(self.circuit, |flag| self.registers[flag.0] == Some(1));
        self.code = Code::new(&rest, &mut self.registers);
        self.next_settling = self.next_settling.saturating_mul(SETTLING_GROWTH);
    }
}

fn compute(gate: Gate, circuit: &Circuit) -> Compute {
    match gate {
        Gate::Present(_) => |a, _, _| truth(a.is_some()),
        Gate::Is(true, _) => |a, _, _| truth(a == Some(1)),
        Gate::Is(false, _) => |a, _, _| truth(a == Some(0)),
        Gate::If(..) => |a, b, c| if a? != 0 { b } else { c },
        Gate::ToFloat(_) => |a, _, _| float(a? as f64),
        Gate::Binary(operator, left, _) if circuit.type_of(left) == Type::Float => match operator {
            Operator::Add => |a, b, _| float(float_of(a?) + float_of(b?)),
            Operator::Subtract => |a, b, _| float(float_of(a?) - float_of(b?)),
            Operator::Multiply => |a, b, _| float(float_of(a?) * float_of(b?)),
            Operator::Divide => {
                |a, b, _| float(float_of(a?) / b.map(float_of).filter(|&b| b != 0.0)?)
            }
            _ => comparison::<true>(operator),
        },
        Gate::Binary(operator, ..) => match operator {
            Operator::Add => |a, b, _| a?.checked_add(b?),
            Operator::Subtract => |a, b, _| a?.checked_sub(b?),
            Operator::Multiply => |a, b, _| a?.checked_mul(b?),
            Operator::Quotient => |a, b, _| a?.checked_div(b?),
            // The remainder of the least integer by -1 is 0, although the quotient overflows.
            Operator::Remainder => |a, b, _| Some(a?.wrapping_rem(b.filter(|&b| b != 0)?)),
            Operator::And => |a, b, _| Some(a? & b?),
            Operator::Or => |a, b, _| Some(a? | b?),
            _ => comparison::<false>(operator),
        },
        Gate::Constant(_) | Gate::Input(_) | Gate::Cell(_) => unreachable!("these compute nothing"),
    }
}

fn comparison<const FLOATS: bool>(operator: Operator) -> Compute {
    match operator {
        Operator::Equal => |a, b, _| truth(order(FLOATS, a?, b?) == Some(Equal)),
        Operator::Unequal => |a, b, _| truth(order(FLOATS, a?, b?) != Some(Equal)),
        Operator::Less => |a, b, _| truth(order(FLOATS, a?, b?) == Some(Less)),
        Operator::Greater => |a, b, _| truth(order(FLOATS, a?, b?) == Some(Greater)),
        Operator::AtMost => |a, b, _| truth(order(FLOATS, a?, b?).is_some_and(Ordering::is_le)),
        Operator::AtLeast => |a, b, _| truth(order(FLOATS, a?, b?).is_some_and(Ordering::is_ge)),
        _ => unreachable!("typing gives no other operator these operands"),
    }
}

fn order(are_floats: bool, a: i64, b: i64) -> Option<Ordering> {
    if are_floats { float_of(a).partial_cmp(&float_of(b)) } else { a.partial_cmp(&b) }
}

fn truth(holds: bool) -> Word {
    Some(holds.into())
}

fn float(float: f64) -> Word {
    Constant::float(float).1
}
