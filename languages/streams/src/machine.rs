//! Runs a circuit, with a register for each wire. A tick allocates nothing.

use host::{Error, Kind, Shape, wording};

use crate::circuit::{Circuit, Constant, Gate, Operator, Type, Wire, Word, float_of};

/// How an instruction computes its target from its operands.
#[derive(Clone, Copy)]
enum Code {
    Copy,
    Present,
    Is(bool),
    If,
    ToFloat,
    /// On integers, or on Booleans as 0 and 1.
    Int(Operator),
    Float(Operator),
}

#[derive(Clone, Copy)]
struct Instruction {
    code: Code,
    target: u32,
    operands: [u32; 3],
}

impl Instruction {
    fn new(code: Code, target: Wire, wires: impl IntoIterator<Item = Wire>) -> Self {
        let mut operands = [0; 3];
        operands.iter_mut().zip(wires).for_each(|(operand, wire)| *operand = wire.0 as u32);
        Instruction { code, target: target.0 as u32, operands }
    }
}

/// A run of a program.
pub struct Machine<'program> {
    circuit: &'program Circuit,
    code: Vec<Instruction>,
    registers: Vec<Word>,
    output: Wire,
}

impl<'program> Machine<'program> {
    pub(crate) fn new(circuit: &'program Circuit) -> Self {
        let (mut code, mut registers) = (Vec::new(), vec![None; circuit.gates.len()]);
        for (index, &(gate, type_)) in circuit.gates.iter().enumerate() {
            let mut emit = |it| code.push(Instruction::new(it, Wire(index), gate.operands()));
            match gate {
                Gate::Input(_) => {}
                Gate::Constant(constant) => registers[index] = constant.1,
                Gate::Cell(_) => registers[index] = Constant::initial(type_).1,
                Gate::Present(_) => emit(Code::Present),
                Gate::Is(truth, _) => emit(Code::Is(truth)),
                Gate::If(..) => emit(Code::If),
                Gate::ToFloat(_) => emit(Code::ToFloat),
                Gate::Binary(operator, left, _) => match circuit.type_of(left) {
                    Type::Float => emit(Code::Float(operator)),
                    _ => emit(Code::Int(operator)),
                },
            }
        }
        // The cells all change at once, so one that is still needed is first copied aside.
        let mut aside = |wire: Wire| {
            let Gate::Cell(_) = circuit.gates[wire.0].0 else { return wire };
            let copy = Wire(registers.len());
            registers.push(None);
            code.push(Instruction::new(Code::Copy, copy, [wire]));
            copy
        };
        let output = aside(circuit.output);
        let update = |(cell, next)| Instruction::new(Code::Copy, cell, [aside(next)]);
        let updates: Vec<Instruction> = circuit.updates().map(update).collect();
        code.extend(updates);
        Machine { circuit, code, registers, output }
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
        execute(&self.code, &mut self.registers);
        let output = self.registers[self.output.0];
        self.registers[..self.circuit.inputs.len()].fill(None);
        match (output, self.circuit.type_of(self.circuit.output)) {
            (None, _) => Shape::Null,
            (Some(integer), Type::Int) => Shape::Int(integer),
            (Some(bits), Type::Float) => Shape::Float(float_of(bits)),
            (Some(truth), _) => Shape::Bool(truth != 0),
        }
    }
}

fn execute(code: &[Instruction], registers: &mut [Word]) {
    for &Instruction { code, target, operands } in code {
        let operand = |position: usize| registers[operands[position] as usize];
        let both = || operand(0).zip(operand(1));
        registers[target as usize] = match code {
            Code::Copy => operand(0),
            Code::Present => Some(operand(0).is_some().into()),
            Code::Is(truth) => Some((operand(0) == Some(truth.into())).into()),
            Code::If => {
                operand(0).and_then(|truth| if truth != 0 { operand(1) } else { operand(2) })
            }
            Code::ToFloat => operand(0).and_then(|integer| Constant::float(integer as f64).1),
            Code::Int(operator) => both().and_then(|(a, b)| on_integers(operator, a, b)),
            Code::Float(operator) => {
                both().and_then(|(a, b)| on_floats(operator, float_of(a), float_of(b)))
            }
        };
    }
}

#[inline(always)]
fn on_integers(operator: Operator, a: i64, b: i64) -> Word {
    match operator {
        Operator::Add => a.checked_add(b),
        Operator::Subtract => a.checked_sub(b),
        Operator::Multiply => a.checked_mul(b),
        Operator::Quotient => a.checked_div(b),
        // The remainder of the least integer by -1 is 0, although the quotient overflows.
        Operator::Remainder => (b != 0).then(|| a.wrapping_rem(b)),
        Operator::And => Some(a & b),
        Operator::Or => Some(a | b),
        _ => compare(operator, a, b),
    }
}

#[inline(always)]
fn on_floats(operator: Operator, a: f64, b: f64) -> Word {
    match operator {
        Operator::Add => Constant::float(a + b).1,
        Operator::Subtract => Constant::float(a - b).1,
        Operator::Multiply => Constant::float(a * b).1,
        Operator::Divide => Constant::float(a / b).1.filter(|_| b != 0.0),
        _ => compare(operator, a, b),
    }
}

#[inline(always)]
fn compare<T: PartialOrd>(operator: Operator, a: T, b: T) -> Word {
    Some(i64::from(match operator {
        Operator::Equal => a == b,
        Operator::Unequal => a != b,
        Operator::Less => a < b,
        Operator::AtMost => a <= b,
        Operator::Greater => a > b,
        Operator::AtLeast => a >= b,
        _ => unreachable!("typing gives no other operator these operands"),
    }))
}
