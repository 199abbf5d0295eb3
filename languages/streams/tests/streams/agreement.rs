//! The machine, the kernel's step function and the plain interpreter give the same outputs.

use fastrand::Rng;
use host::Shape;
use kernel::{Kernel, Limits, Slot, Term};
use nix_typecheck_streams::{Program, Type};

use crate::generate::{COMPARISONS, FLOATS, Generator, INTEGERS};
use crate::paper::{Expression, Value};
use crate::{INPUTS, compile};

type Row = [Value; INPUTS.len()];

fn on_machine(program: &Program, rows: &[Row]) -> Vec<Value> {
    let mut machine = program.start();
    let tick = |row: &Row| {
        // The others are nil, whatever they were in the tick before.
        let given = row.iter().enumerate().filter(|(_, value)| **value != Shape::Null);
        given.for_each(|(input, &value)| machine.give(input, value).unwrap());
        machine.tick()
    };
    rows.iter().map(tick).collect()
}

fn in_kernel(program: &Program, rows: &[Row]) -> Vec<Value> {
    use kernel::Value::*;
    let mut kernel = Kernel::new(Limits::default());
    let terms: [Term; 2] = [program.init(&mut kernel.terms), program.step(&mut kernel.terms)];
    let [mut state, step] = terms.map(|term| kernel.delay(term, kernel::Environment::EMPTY));
    let tick = |row: &Row| {
        let fields: [Slot; _] = row.map(|value| {
            let content = kernel.store(match value {
                Shape::Bool(truth) => [False, True][usize::from(truth)],
                Shape::Int(integer) => IntLit(integer),
                Shape::Float(float) => FloatLit(float.to_bits()),
                _ => Tt,
            });
            kernel.store(if value == Shape::Null { Inr(content) } else { Inl(content) })
        });
        let row = fields.into_iter().rev().reduce(|rest, field| kernel.store(Pair(field, rest)));
        let function = kernel.force(step).and_then(|step| kernel.apply(step, state)).unwrap();
        let Ok(Pair(output, next)) = kernel.apply(function, row.unwrap()) else {
            panic!("no pair")
        };
        let Ok(Inl(content) | Inr(content)) = kernel.force(output) else { panic!("no sum") };
        state = next;
        match kernel.force(content).unwrap() {
            Tt => Shape::Null,
            truth @ (True | False) => Shape::Bool(truth == True),
            IntLit(integer) => Shape::Int(integer),
            FloatLit(bits) => Shape::Float(f64::from_bits(bits)),
            other => panic!("the output is {other:?}"),
        }
    };
    rows.iter().map(tick).collect()
}

/// Gives how many of the outputs are not nil.
#[track_caller]
fn all_agree(mut expression: Expression, rows: &[Row]) -> usize {
    let text = expression.to_string();
    let program = compile(&text).unwrap_or_else(|errors| panic!("{text}: {errors:?}"));
    let variables = |row: &Row| INPUTS.iter().map(|input| input.0).zip(*row).collect();
    let expected: Vec<Value> =
        rows.iter().map(|row| expression.evaluate(&variables(row))).collect();
    // As text, NaN equals itself and 0.0 differs from -0.0.
    for outputs in [on_machine(&program, rows), in_kernel(&program, rows)] {
        assert_eq!(format!("{outputs:?}"), format!("{expected:?}"), "{text} on {rows:?}");
    }
    expected.iter().filter(|&&output| output != Shape::Null).count()
}

#[test]
fn on_generated_programs() {
    let (programs, ticks, mut outputs) = (3000, 20, 0);
    for seed in 0..programs {
        let mut generator = Generator(Rng::with_seed(seed as u64));
        let type_ = generator.type_();
        let expression = generator.expression(&INPUTS, type_, 2 + seed as u32 % 4);
        let rows: Vec<Row> = (0..ticks).map(|_| INPUTS.map(|it| generator.value(it.1))).collect();
        outputs += all_agree(expression, &rows);
    }
    assert!(3 * outputs > programs * ticks, "only {outputs} outputs are not nil");
}

#[test]
fn on_every_operator_at_the_edges_of_its_range() {
    let pairs = |count: usize| (0..count * count).map(move |index| (index / count, index % count));
    let (int, float) =
        (|at: usize| Shape::Int(INTEGERS[at]), |at| Shape::Float(FLOATS[at % FLOATS.len()]));
    let rows =
        pairs(INTEGERS.len()).map(|(a, b)| [Shape::Null, int(a), int(b), float(a), float(b)]);
    let rows: Vec<Row> = rows.collect();
    for sign in ["+", "-", "*", "/", "//", "%"].into_iter().chain(COMPARISONS) {
        let operands = [["i", "j"], ["x", "y"], ["i", "y"], ["x", "j"]];
        for names in &operands[..if matches!(sign, "//" | "%") { 1 } else { 4 }] {
            all_agree(Expression::Binary(sign, names.map(Expression::Variable).into()), &rows);
        }
    }
}

#[test]
fn when_a_part_starts_late() {
    for seed in 0..100 {
        let mut generator = Generator(Rng::with_seed(seed));
        let [early, late] = [(); 2].map(|()| generator.expression(&INPUTS, Type::Int, 3));
        let row = |tick: u64| {
            let mut row: Row = INPUTS.map(|it| generator.value(it.1));
            row[0] = Shape::Bool(tick < seed);
            row
        };
        let rows: Vec<Row> = (0..110).map(row).collect();
        all_agree(Expression::If([Expression::Variable("b"), early, late].into()), &rows);
    }
}
