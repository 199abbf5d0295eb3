//! The init rules (§2) and the evaluation rules (§3), applied to wires in place of values.
//!
//! The text has two judgements, `⇓` and its choked form. Here they are one, with a flag `live` that
//! is false where an expression is choked. A choked expression gives nil, but no rule but
//! `Apply-arg-C` passes that nil on. So only that rule makes it, and elsewhere the wire of a choked
//! expression carries a value that nothing uses.

use host::Kind;
use rustc_hash::FxHashMap;
use syntax::Span;

use crate::circuit::{Constant, Field, Gate, Operator, Wire};
use crate::faults::{Fault, fault};
use crate::names::{Binder, Names};
use crate::tree::{Expression, Function, Id, Name, Tree};
use crate::typing::{Demand, Wanted};
use crate::{MOST_EXPRESSIONS, grow};

/// The most parts of a state. The terms of a program within the limits fit those of a check.
const MOST_CELLS: usize = 30_000;

const NIL: Wire = Wire(0);
const NO: Wire = Wire(1);
const YES: Wire = Wire(2);
const FALSE: Wire = Wire(3);
const TRUE: Wire = Wire(4);

/// Gates whose types have yet to be inferred.
#[derive(Default)]
pub(crate) struct Draft<'text> {
    pub(crate) gates: Vec<Gate>,
    pub(crate) inputs: Vec<Wire>,
    /// The state, each cell with the name of what it is for.
    pub(crate) cells: Vec<(&'text [u8], Wire)>,
    pub(crate) demands: Vec<Demand<'text>>,
}

/// The program with every call expanded, and its output.
pub(crate) fn unfold<'a>(
    tree: &'a Tree<'a>,
    names: &'a Names,
    inputs: &[Field],
) -> Result<(Draft<'a>, Wire), Fault> {
    let mut rules = Rules::new(tree, names, true);
    for (index, input) in inputs.iter().enumerate() {
        let wire = rules.gate(Gate::Input(input.type_));
        rules.draft.inputs.push(wire);
        rules.values.insert(Binder::Input(index), wire);
    }
    rules.evaluate(tree.root(), YES).map(|output| (rules.draft, output))
}

/// A function's body alone, with nil for its arguments and its calls. It shows the faults that no
/// call could avoid.
pub(crate) fn unfold_alone<'a>(
    tree: &'a Tree<'a>,
    names: &'a Names,
    function: &Function<'a>,
) -> Result<Draft<'a>, Fault> {
    let mut rules = Rules::new(tree, names, false);
    rules.evaluate(function.body, YES).map(|_| rules.draft)
}

struct Rules<'a> {
    tree: &'a Tree<'a>,
    names: &'a Names,
    expands_calls: bool,
    /// M. Without recursion, no binder is needed again once it has been given another wire.
    values: FxHashMap<Binder, Wire>,
    /// The outermost call that is being expanded.
    call: Option<Name<'a>>,
    expressions: usize,
    draft: Draft<'a>,
}

impl<'a> Rules<'a> {
    fn new(tree: &'a Tree<'a>, names: &'a Names, expands_calls: bool) -> Self {
        let (flag, bool) = (Constant::flag, Constant::bool);
        let constants = [Constant::NIL, flag(false), flag(true), bool(false), bool(true)];
        let draft = Draft { gates: constants.map(Gate::Constant).into(), ..Draft::default() };
        let values = FxHashMap::default();
        Rules { tree, names, expands_calls, values, call: None, expressions: 0, draft }
    }

    /// `S; F; M ⊢ E ⇓ V; S′`
    fn evaluate(&mut self, id: Id, live: Wire) -> Result<Wire, Fault> {
        self.expressions += 1;
        self.limit(id, self.expressions, MOST_EXPRESSIONS, "expressions")?;
        self.limit(id, self.draft.cells.len(), MOST_CELLS, "values of state")?;
        grow(|| match *self.tree.get(id) {
            // Eval-nil, Eval-num, Eval-boolean
            Expression::Literal(constant) => Ok(self.gate(Gate::Constant(constant))),
            // Eval-id
            Expression::Variable(_) => {
                let binder = self.names.variables.get(&id);
                Ok(binder.and_then(|binder| self.values.get(binder)).copied().unwrap_or(NIL))
            }
            // Eval-check-true, Eval-check-false
            Expression::Check(operand) => {
                let value = self.evaluate(operand, live)?;
                let present = self.gate(Gate::Present(value));
                Ok(self.choose(present, TRUE, FALSE))
            }
            Expression::Not(operand) => {
                let value = self.operand(operand, live, Wanted::Boolean)?;
                Ok(self.choose(value, FALSE, TRUE))
            }
            Expression::Binary(operator, left, right) => self.binary(operator, left, right, live),
            Expression::If(condition, on_true, on_false) => {
                self.conditional(condition, [on_true, on_false], live)
            }
            Expression::Fby(left, right) => self.followed_by(left, right, live),
            Expression::Next(operand) => self.next(operand, live),
            Expression::Where { body, ref variables, .. } => self.clause(body, variables, live),
            Expression::Apply(name, ref arguments) => self.apply(id, name, arguments, live),
        })
    }

    /// Eval-binop
    fn binary(
        &mut self,
        operator: Operator,
        left: Id,
        right: Id,
        live: Wire,
    ) -> Result<Wire, Fault> {
        let wanted = match operator {
            Operator::And | Operator::Or => Wanted::Boolean,
            Operator::Quotient | Operator::Remainder => Wanted::Integer,
            Operator::Equal | Operator::Unequal => Wanted::Anything,
            _ => Wanted::Number,
        };
        let left = self.operand(left, live, wanted)?;
        let like_left = Wanted::Like(left, "on the left of the comparison");
        let wanted = if wanted == Wanted::Anything { like_left } else { wanted };
        let right = self.operand(right, live, wanted)?;
        Ok(self.gate(Gate::Binary(operator, left, right)))
    }

    /// Eval-ite-true, Eval-ite-false, Eval-ite-nil: a branch is choked unless it is chosen.
    fn conditional(&mut self, condition: Id, branches: [Id; 2], live: Wire) -> Result<Wire, Fault> {
        let condition = self.operand(condition, live, Wanted::Boolean)?;
        let [true_live, false_live] = [true, false].map(|truth| {
            let chosen = self.gate(Gate::Is(truth, condition));
            self.choose(live, chosen, NO)
        });
        let on_true = self.evaluate(branches[0], true_live)?;
        let on_false =
            self.operand(branches[1], false_live, Wanted::Like(on_true, "after `then`"))?;
        Ok(self.choose(condition, on_true, on_false))
    }

    fn followed_by(&mut self, left: Id, right: Id, live: Wire) -> Result<Wire, Fault> {
        // Init-fby
        let started = self.cell(b"fby");
        // Eval-fby-before and Eval-fby-before-nil choke the right, Eval-fby-after the left.
        let (before, after) = (self.choose(started, NO, live), self.choose(started, live, NO));
        let left = self.evaluate(left, before)?;
        let right = self.operand(right, after, Wanted::Like(left, "before `fby`"))?;
        let present = self.gate(Gate::Present(left));
        self.update(started, before, present);
        Ok(self.choose(before, left, right))
    }

    fn next(&mut self, operand: Id, live: Wire) -> Result<Wire, Fault> {
        // Init-next. Eval-next-C is that neither cell changes unless `live`.
        let (started, held) = (self.cell(b"next"), self.cell(b"next-held"));
        let value = self.evaluate(operand, live)?;
        let (present, holds) = (self.gate(Gate::Present(value)), self.gate(Gate::Present(held)));
        // Eval-next-after gives what is held and holds the value. Eval-next-after-nil gives the
        // value and holds nil.
        let (result, kept) = (self.choose(holds, held, value), self.choose(holds, value, NIL));
        // Eval-next-before and Eval-next-before-nil give nil and hold the value.
        let (result, kept) = (self.choose(started, result, NIL), self.choose(started, kept, value));
        let has_started = self.choose(started, YES, present);
        self.update(started, live, has_started);
        self.update(held, live, kept);
        Ok(result)
    }

    /// Eval-where, Eval-where-C
    fn clause(
        &mut self,
        body: Id,
        variables: &[(Name<'a>, Id)],
        live: Wire,
    ) -> Result<Wire, Fault> {
        // WhereInit-v-decl, WhereNames-v-decl: a variable is its value of the tick before.
        let cells: Vec<Wire> = variables.iter().map(|(name, _)| self.cell(name.text)).collect();
        self.bind(variables.iter().map(|&(name, _)| name), &cells);
        // WhereVal-v-decl, which is never choked.
        for (&(_, declaration), cell) in variables.iter().zip(cells) {
            self.draft.gates[cell.0] = Gate::Cell(self.evaluate(declaration, YES)?);
        }
        self.evaluate(body, live)
    }

    /// Init-apply, Eval-apply, Eval-apply-C
    fn apply(
        &mut self,
        id: Id,
        name: Name<'a>,
        arguments: &[Id],
        live: Wire,
    ) -> Result<Wire, Fault> {
        // Apply-arg, Apply-arg-C
        let values = arguments.iter().map(|&argument| {
            self.evaluate(argument, live).map(|value| self.choose(live, value, NIL))
        });
        let values: Vec<Wire> = values.collect::<Result<_, _>>()?;
        let Some(&function) = self.names.calls.get(&id).filter(|_| self.expands_calls) else {
            return Ok(NIL);
        };
        let (function, outer) = (&self.tree.functions[function], self.call);
        self.bind(function.parameters.iter().copied(), &values);
        self.call = outer.or(Some(name));
        let result = self.evaluate(function.body, live);
        self.call = outer;
        result
    }

    /// Evaluates an expression of which its place wants some type.
    fn operand(&mut self, id: Id, live: Wire, wanted: Wanted) -> Result<Wire, Fault> {
        let (wire, span): (Wire, Span) = (self.evaluate(id, live)?, self.tree.span(id));
        self.draft.demands.push(Demand { wire, wanted, span, call: self.call });
        Ok(wire)
    }

    fn limit(&self, id: Id, count: usize, most: usize, what: &str) -> Result<(), Fault> {
        if count <= most {
            return Ok(());
        }
        let message = format!("with its calls expanded, the program has more than {most} {what}");
        Err(fault(self.call.map_or(self.tree.span(id), |call| call.span), Kind::Limit, message))
    }

    fn bind(&mut self, names: impl Iterator<Item = Name<'a>>, wires: &[Wire]) {
        let binders = names.map(|name| Binder::At(name.span.start));
        self.values.extend(binders.zip(wires.iter().copied()));
    }

    fn gate(&mut self, gate: Gate) -> Wire {
        self.draft.gates.push(gate);
        Wire(self.draft.gates.len() - 1)
    }

    fn choose(&mut self, condition: Wire, on_true: Wire, on_false: Wire) -> Wire {
        if condition == YES { on_true } else { self.gate(Gate::If(condition, on_true, on_false)) }
    }

    /// A cell that has yet to be given its next value. It starts as false if that is a flag, and
    /// otherwise as nil.
    fn cell(&mut self, name: &'a [u8]) -> Wire {
        let cell = self.gate(Gate::Cell(NIL));
        self.draft.cells.push((name, cell));
        cell
    }

    /// Has a cell take `value` in each tick in which the flag `when` holds.
    fn update(&mut self, cell: Wire, when: Wire, value: Wire) {
        self.draft.gates[cell.0] = Gate::Cell(self.choose(when, value, cell));
    }
}
