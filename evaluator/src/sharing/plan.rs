//! Which expressions are worth remembering, and what each depends on.

use syntax::Operator;

use super::MOST_VARIABLES;
use crate::builtins::Mode;
use crate::code::{Code, Operation};
use crate::{Evaluator, Value};

/// An expression whose results are remembered.
pub(crate) struct Shared<'heap> {
    pub(super) code: Code<'heap>,
    /// Its free variables as depths and slots, innermost first.
    pub(super) variables: &'heap [[u32; 2]],
    /// The variable that it evaluates before anything else. Doing so beforehand changes nothing, and
    /// lets `fib (f n)` be known by a number.
    pub(super) forced_first: Option<[u32; 2]>,
}

/// The variables that the code so far uses, each as its scope, counted from the outermost, and its slot.
#[derive(Default)]
pub(crate) struct Uses(Vec<(usize, u32)>);

impl Uses {
    pub(crate) fn count(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn add(&mut self, scope: usize, slot: u32) {
        self.0.push((scope, slot));
    }

    /// Has the code that began at `start` remembered if it is a function's body, or is inside one
    /// whose parameters it does not name. `lambda` is the innermost such scope of all the `scopes`, and
    /// says whether this is its body.
    pub(crate) fn share<'heap>(
        &mut self,
        evaluator: &Evaluator<'heap>,
        code: Code<'heap>,
        start: usize,
        scopes: usize,
        lambda: Option<(usize, bool)>,
    ) -> Code<'heap> {
        let mut free = self.0.split_off(start);
        free.retain(|&(scope, _)| scope < scopes);
        free.sort_unstable_by(|left, right| right.cmp(left));
        free.dedup();
        self.0.extend(&free);
        let Some((lambda, is_body)) = lambda else { return code };
        let is_cheap = match code.operation {
            Operation::Constant(_) | Operation::Variable { .. } | Operation::Lambda(_) => true,
            Operation::Unscoped { .. }
            | Operation::Attribute { .. }
            | Operation::Select(_)
            | Operation::HasAttribute(_) => !is_body,
            _ => false,
        };
        if is_cheap || !is_body && free.iter().any(|it| it.0 == lambda) {
            return code;
        }
        let variables = free
            .iter()
            .take(MOST_VARIABLES + 1)
            .map(|&(scope, slot)| [(scopes - 1 - scope) as u32, slot]);
        let (variables, forced_first, location) =
            (evaluator.collect(variables), forced_first(&code), code.location);
        Code {
            operation: Operation::Shared(evaluator.allocate(Shared {
                code,
                variables,
                forced_first,
            })),
            location,
        }
    }
}

fn forced_first(mut code: &Code<'_>) -> Option<[u32; 2]> {
    let mut frames = 0;
    loop {
        code = match code.operation {
            Operation::Variable { depth, slot } => return Some([depth.checked_sub(frames)?, slot]),
            Operation::Shared(shared) => &shared.code,
            Operation::If([first, ..]) | Operation::Assert([first, _]) | Operation::Not(first) => {
                first
            }
            Operation::Attribute { set, .. } => set,
            Operation::Binary(Operator::And | Operator::Or | Operator::Implies, [left, _]) => left,
            Operation::Binary(_, operands) => operands.iter().find(|it| !is_evaluated(it))?,
            Operation::Apply { function, arguments } => first_strict(function, arguments)?,
            Operation::Let { body, .. } => {
                frames += 1;
                body
            }
            _ => return None,
        };
    }
}

/// The first argument that needs work, if this is a whole call of a builtin.
fn first_strict<'heap>(
    function: &Code<'heap>,
    arguments: &'heap [Code<'heap>],
) -> Option<&'heap Code<'heap>> {
    let Operation::Constant(Value::Builtin(partial)) = function.operation else { return None };
    let modes = partial.builtin.modes;
    if !partial.arguments.is_empty() || arguments.len() < modes.len() {
        return None;
    }
    let mut passed = arguments.iter().zip(modes);
    passed.find(|&(code, &mode)| mode == Mode::Strict && !is_evaluated(code)).map(|it| it.0)
}

fn is_evaluated(code: &Code<'_>) -> bool {
    matches!(code.operation, Operation::Constant(value) if !matches!(value, Value::Thunk(_)))
}
