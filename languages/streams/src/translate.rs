//! A circuit as closed core terms. The step function is a `let` for each gate, and the layout of
//! its types is that of `record`, `tuple` and `nullOr`.

use kernel::{Node, Operation, Primitive, Term, Terms};
use rustc_hash::FxHashMap;

use crate::builder::{Builder, Open, TT, UNIT};
use crate::circuit::{Circuit, Constant, Field, Gate, Operator, Type, Wire};

/// `init : State`, as an annotated term.
pub(crate) fn init(circuit: &Circuit, terms: &mut Terms) -> Term {
    let it = Translator::new(terms);
    let cells = circuit.state.iter().map(|cell| it.constant(Constant::initial(cell.type_)));
    it.build.annotate(it.tuple(cells.collect()), it.record(&circuit.state)[0]).term
}

/// `step : State → Input → nullOr Output × State`, as an annotated term.
pub(crate) fn step(circuit: &Circuit, terms: &mut Terms) -> Term {
    let it = Translator::new(terms);
    let (build, mut operators) = (&it.build, FxHashMap::default());
    let (state_types, input_types) = (it.record(&circuit.state), it.record(&circuit.inputs));
    let mut body = |state: Open, input: Open| {
        let mut wires = it.fields(input, &circuit.inputs, &input_types);
        wires.extend(it.fields(state, &circuit.state, &state_types));
        for &(gate, type_) in &circuit.gates[wires.len()..] {
            let wire = |wire: Wire| (wires[wire.0], circuit.type_of(wire));
            let value = it.gate(gate, type_, wire, &mut operators);
            let is_constant = matches!(gate, Gate::Constant(_));
            wires.push(if is_constant { value } else { build.define(it.carrier(type_), value) });
        }
        let next = circuit.updates().map(|(_, next)| wires[next.0]);
        build.pair(wires[circuit.output.0], it.tuple(next.collect()))
    };
    let term = build.lambda(|state| build.lambda(|input| body(state, input)));
    let result = build.product(it.carrier(circuit.type_of(circuit.output)), state_types[0]);
    build.annotate(term, build.arrow(state_types[0], build.arrow(input_types[0], result))).term
}

struct Translator<'a> {
    build: Builder<'a>,
    /// The core types of the values of each [`Type`], without and with nil.
    contents: [Open; 5],
    carriers: [Open; 5],
}

impl<'a> Translator<'a> {
    fn new(terms: &'a mut Terms) -> Self {
        let build = Builder::new(terms);
        let [int, float] = [Primitive::Int, Primitive::Float].map(Node::Primitive);
        let contents = [Node::Void, Node::Bool, int, float, Node::Bool].map(|it| build.leaf(it));
        let mut carriers = contents.map(|content| build.maybe(content));
        carriers[Type::Flag as usize] = contents[Type::Flag as usize];
        Translator { build, contents, carriers }
    }

    fn content(&self, type_: Type) -> Open {
        self.contents[type_ as usize]
    }

    fn carrier(&self, type_: Type) -> Open {
        self.carriers[type_ as usize]
    }

    /// The type of a record, then that of its fields from the second on, and so on.
    fn record(&self, fields: &[Field]) -> Vec<Open> {
        let mut types = vec![fields.last().map_or(UNIT, |last| self.carrier(last.type_))];
        for (index, field) in fields.iter().rev().skip(1).enumerate() {
            types.push(self.build.product(self.carrier(field.type_), types[index]));
        }
        types.reverse();
        types
    }

    fn tuple(&self, parts: Vec<Open>) -> Open {
        parts.into_iter().rev().reduce(|rest, part| self.build.pair(part, rest)).unwrap_or(TT)
    }

    /// A variable for each field of a record, whose `types` are those from [`Translator::record`].
    fn fields(&self, mut rest: Open, fields: &[Field], types: &[Open]) -> Vec<Open> {
        let (build, mut variables) = (&self.build, Vec::new());
        for (field, &type_) in fields.iter().zip(&types[1..]) {
            let first = build.node([rest], |[pair]| Node::Fst(pair));
            variables.push(build.define(self.carrier(field.type_), first));
            rest = build.define(type_, build.node([rest], |[pair]| Node::Snd(pair)));
        }
        variables.extend(fields.last().map(|_| rest));
        variables
    }

    fn constant(&self, Constant(type_, word): Constant) -> Open {
        let build = &self.build;
        match (type_, word) {
            (_, None) => build.nil(),
            (Type::Flag, Some(truth)) => build.truth(truth != 0),
            (Type::Int, Some(integer)) => build.some(build.leaf(Node::IntLit(integer))),
            (Type::Float, Some(bits)) => {
                build.some(build.leaf(Node::FloatLit(bits.cast_unsigned())))
            }
            (_, Some(truth)) => build.some(build.truth(truth != 0)),
        }
    }

    /// A result of `type_` from what a value holds. It is nil or false if the value is nil.
    fn with(&self, type_: Type, value: (Open, Type), body: impl FnOnce(Open) -> Open) -> Open {
        if value.1 == Type::Flag {
            return body(value.0);
        }
        let on_nil = self.constant(Constant::initial(type_));
        self.build.unless_nil(self.carrier(type_), (value.0, self.content(value.1)), on_nil, body)
    }

    /// `operators` has the function for each operator that has been needed, to be shared.
    fn gate(
        &self,
        gate: Gate,
        type_: Type,
        wire: impl Fn(Wire) -> (Open, Type),
        operators: &mut FxHashMap<(Operator, Type), Open>,
    ) -> Open {
        let build = &self.build;
        match gate {
            Gate::Constant(constant) => self.constant(constant),
            Gate::Present(value) => self.with(type_, wire(value), |_| build.truth(true)),
            Gate::Is(true, value) => self.with(type_, wire(value), |truth| truth),
            Gate::Is(false, value) => self.with(type_, wire(value), |truth| self.not(truth)),
            Gate::If(condition, on_true, on_false) => self.with(type_, wire(condition), |truth| {
                build.choose(self.carrier(type_), truth, wire(on_true).0, wire(on_false).0)
            }),
            Gate::ToFloat(value) => self.with(type_, wire(value), |integer| {
                build.some(build.node([integer], |[integer]| Node::IntToFloat(integer)))
            }),
            Gate::Binary(operator, left, right) => {
                let ((left, operands), (right, _)) = (wire(left), wire(right));
                let function = || self.operator(operator, operands, type_);
                let function = *operators.entry((operator, operands)).or_insert_with(function);
                build.apply(build.apply(function, left), right)
            }
            Gate::Input(_) | Gate::Cell(_) => unreachable!("these come before all other gates"),
        }
    }

    /// The closed function of two operands that may be nil.
    fn operator(&self, operator: Operator, operands: Type, result: Type) -> Open {
        let (build, domain) = (&self.build, self.carrier(operands));
        let compute = |a: Open, b: Open| match result {
            Type::Bool => build.some(self.test(operator, operands, a, b)),
            _ => {
                let (is_defined, value) = match operands {
                    Type::Int => self.on_integers(operator, a, b),
                    _ => self.on_floats(operator, a, b),
                };
                build.choose(self.carrier(result), is_defined, build.some(value), build.nil())
            }
        };
        let body = |a: Open, b: Open| {
            self.with(result, (a, operands), |a| {
                self.with(result, (b, operands), |b| compute(a, b))
            })
        };
        let function = build.lambda(|a| build.lambda(|b| body(a, b)));
        build.annotate(function, build.arrow(domain, build.arrow(domain, self.carrier(result))))
    }

    /// Whether the result is defined, and the result. The kernel's integers wrap, which shows in it.
    fn on_integers(&self, operator: Operator, a: Open, b: Open) -> (Open, Open) {
        use Operation::{IntAdd, IntDiv, IntEq, IntLe, IntMul};
        let (op, yes) = (|it, a, b| self.operation(it, a, b), self.build.truth(true));
        let [zero, minus_one, least] =
            [0, -1, i64::MIN].map(|it| self.build.leaf(Node::IntLit(it)));
        let differs = |a, b| self.not(op(IntEq, a, b));
        let minus = |a, b| op(IntAdd, a, op(IntMul, minus_one, b));
        // Whether `high` is on the side of `low` that adding `b` leads to.
        let ascends =
            |low, high| self.either(op(IntLe, zero, b), op(IntLe, low, high), op(IntLe, high, low));
        match operator {
            Operator::Add => (ascends(a, op(IntAdd, a, b)), op(IntAdd, a, b)),
            Operator::Subtract => (ascends(minus(a, b), a), minus(a, b)),
            Operator::Multiply => {
                let product = op(IntMul, a, b);
                let undoes =
                    self.either(op(IntEq, a, zero), yes, op(IntEq, op(IntDiv, product, a), b));
                (self.either(op(IntEq, a, minus_one), differs(b, least), undoes), product)
            }
            Operator::Quotient => {
                let is_defined =
                    self.either(op(IntEq, b, minus_one), differs(a, least), differs(b, zero));
                (is_defined, op(IntDiv, a, b))
            }
            _ => (differs(b, zero), minus(a, op(IntMul, b, op(IntDiv, a, b)))),
        }
    }

    fn on_floats(&self, operator: Operator, a: Open, b: Open) -> (Open, Open) {
        use Operation::{FloatAdd, FloatDiv, FloatMul};
        let (op, yes) = (|it, a, b| self.operation(it, a, b), self.build.truth(true));
        let literal = |float: f64| self.build.leaf(Node::FloatLit(float.to_bits()));
        match operator {
            Operator::Add => (yes, op(FloatAdd, a, b)),
            Operator::Subtract => (yes, op(FloatAdd, a, op(FloatMul, literal(-1.0), b))),
            Operator::Multiply => (yes, op(FloatMul, a, b)),
            _ => (self.test(Operator::Unequal, Type::Float, b, literal(0.0)), op(FloatDiv, a, b)),
        }
    }

    /// An operator that gives a Boolean. With NaN, `a < b` is not the negation of `b <= a`.
    fn test(&self, operator: Operator, operands: Type, a: Open, b: Open) -> Open {
        let and = |a, b| self.either(a, b, self.build.truth(false));
        let at_most = |a, b| self.test(Operator::AtMost, operands, a, b);
        match (operator, operands) {
            (Operator::AtMost, Type::Int) => self.operation(Operation::IntLe, a, b),
            (Operator::AtMost, _) => self.operation(Operation::FloatLe, a, b),
            (Operator::Equal, Type::Int) => self.operation(Operation::IntEq, a, b),
            (Operator::Equal, Type::Float) => and(at_most(a, b), at_most(b, a)),
            (Operator::Equal, _) => self.either(a, b, self.not(b)),
            (Operator::Unequal, _) => self.not(self.test(Operator::Equal, operands, a, b)),
            (Operator::Less, _) => and(at_most(a, b), self.not(at_most(b, a))),
            (Operator::Greater, _) => self.test(Operator::Less, operands, b, a),
            (Operator::AtLeast, _) => at_most(b, a),
            (Operator::And, _) => and(a, b),
            _ => self.either(a, self.build.truth(true), b),
        }
    }

    fn operation(&self, operation: Operation, left: Open, right: Open) -> Open {
        self.build.node([left, right], |[left, right]| Node::Arithmetic { operation, left, right })
    }

    /// `if`, between Booleans.
    fn either(&self, condition: Open, on_true: Open, on_false: Open) -> Open {
        self.build.choose(self.content(Type::Bool), condition, on_true, on_false)
    }

    fn not(&self, truth: Open) -> Open {
        self.either(truth, self.build.truth(false), self.build.truth(true))
    }
}
