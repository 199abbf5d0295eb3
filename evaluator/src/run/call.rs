//! Calls. A call with several arguments makes no closure between them, and an argument that is
//! certain to be needed is evaluated without a thunk.

use syntax::Operator;

use crate::builtins::{Action, MOST_ARGUMENTS, Mode};
use crate::code::{Code, Lambda, Operation, Parameter, Pattern};
use crate::error::{Failed, Outcome};
use crate::locations::Location;
use crate::symbols::Symbol;
use crate::value::{Frame, Partial, Set};
use crate::{Evaluator, Value};

/// Something to pass to a function: code at a call in the source, or a value from a builtin.
trait Argument<'heap>: Copy {
    fn delayed(self, evaluator: &Evaluator<'heap>) -> Value<'heap>;
    fn forced(self, evaluator: &Evaluator<'heap>) -> Outcome<Value<'heap>>;
    fn traced(self, evaluator: &Evaluator<'heap>) -> Value<'heap> {
        self.delayed(evaluator)
    }
}

impl<'heap> Argument<'heap> for Value<'heap> {
    #[inline(always)]
    fn delayed(self, _: &Evaluator<'heap>) -> Value<'heap> {
        self
    }

    #[inline(always)]
    fn forced(self, evaluator: &Evaluator<'heap>) -> Outcome<Value<'heap>> {
        evaluator.force(self)
    }
}

impl<'heap> Argument<'heap> for (&'heap Code<'heap>, &'heap Frame<'heap>) {
    #[inline(always)]
    fn delayed(self, evaluator: &Evaluator<'heap>) -> Value<'heap> {
        let (code, frame) = self;
        if let Operation::Binary(operator, operands) = code.operation
            && let Some(number) = known_sum(operator, operands, frame)
        {
            return Value::Int(number);
        }
        evaluator.delay(code, frame)
    }

    #[inline(always)]
    fn forced(self, evaluator: &Evaluator<'heap>) -> Outcome<Value<'heap>> {
        evaluator.evaluate(self.0, self.1)
    }

    fn traced(self, evaluator: &Evaluator<'heap>) -> Value<'heap> {
        let (code, frame) = self;
        if code.location == Location::NONE {
            evaluator.delay(code, frame)
        } else {
            evaluator.thunk(code, frame)
        }
    }
}

/// The `n - 1` of a recursive call is cheaper to compute than to delay, once `n` is known.
#[inline]
fn known_sum<'heap>(
    operator: Operator,
    [left, right]: &[Code<'heap>; 2],
    frame: &Frame<'heap>,
) -> Option<i64> {
    let known = |code: &Code<'heap>| {
        let value = match code.operation {
            Operation::Constant(value) => value,
            Operation::Variable { depth, slot } => frame.get(depth, slot).peek(),
            _ => return None,
        };
        if let Value::Int(number) = value { Some(number) } else { None }
    };
    match operator {
        Operator::Add => known(left)?.checked_add(known(right)?),
        Operator::Subtract => known(left)?.checked_sub(known(right)?),
        _ => None,
    }
}

/// A function that is ready to be applied, lazily, to `COUNT` arguments many times.
#[derive(Clone, Copy)]
pub(crate) struct Deferred<'heap, const COUNT: usize> {
    /// Code that expects each argument in a frame of its own, inside `frame`.
    body: &'heap Code<'heap>,
    frame: &'heap Frame<'heap>,
}

impl<'heap, const COUNT: usize> Deferred<'heap, COUNT> {
    pub(crate) fn new(evaluator: &Evaluator<'heap>, function: Value<'heap>) -> Self {
        Self::of_lambdas(function).unwrap_or_else(|| Deferred {
            body: &evaluator.applications[COUNT - 1],
            frame: evaluator.frame(evaluator.root, function),
        })
    }

    fn of_lambdas(function: Value<'heap>) -> Option<Self> {
        let Value::Lambda(closure) = function.peek() else { return None };
        let is_plain = |lambda: &&Lambda<'_>| !matches!(lambda.parameter, Parameter::Pattern(_));
        let mut lambda = Some(closure.lambda).filter(is_plain)?;
        for _ in 1..COUNT {
            let Operation::Lambda(inner) = lambda.body.operation else { return None };
            lambda = Some(inner).filter(is_plain)?;
        }
        Some(Deferred { body: &lambda.body, frame: closure.frame })
    }

    #[inline]
    pub(crate) fn apply(
        self,
        evaluator: &Evaluator<'heap>,
        arguments: [Value<'heap>; COUNT],
    ) -> Value<'heap> {
        let frame =
            arguments.into_iter().fold(self.frame, |frame, value| evaluator.frame(frame, value));
        evaluator.thunk(self.body, frame)
    }
}

impl<'heap> Evaluator<'heap> {
    /// The code that applies a function to one argument and to two, each in its own frame.
    pub(crate) fn application_code(heap: &'heap bumpalo::Bump) -> &'heap [Code<'heap>; 2] {
        let code = |operation| Code { operation, location: Location::NONE };
        let variable = |depth| code(Operation::Variable { depth, slot: 0 });
        heap.alloc([1, 2].map(|count| {
            let arguments = heap.alloc_slice_fill_iter((0..count).rev().map(variable));
            code(Operation::Apply { function: heap.alloc(variable(count)), arguments })
        }))
    }

    /// A call that is made when its result is needed.
    pub(crate) fn defer(&self, function: Value<'heap>, argument: Value<'heap>) -> Value<'heap> {
        Deferred::new(self, function).apply(self, [argument])
    }

    #[inline(never)]
    pub(super) fn run_call(
        &self,
        function: &'heap Code<'heap>,
        arguments: &'heap [Code<'heap>],
        frame: &'heap Frame<'heap>,
    ) -> Outcome<Value<'heap>> {
        let function = self.evaluate(function, frame)?;
        self.pass(function, arguments.iter().map(move |code| (code, frame)))
    }

    /// Calls a function, which need not be evaluated yet.
    #[inline(never)]
    pub(crate) fn apply(
        &self,
        function: Value<'heap>,
        arguments: &[Value<'heap>],
    ) -> Outcome<Value<'heap>> {
        // Builtins can call builtins over and over, with no lambda or thunk in between.
        self.nested(|| self.pass(self.force(function)?, arguments.iter().copied()))
    }

    #[inline(always)]
    fn pass(
        &self,
        mut function: Value<'heap>,
        mut arguments: impl ExactSizeIterator<Item: Argument<'heap>>,
    ) -> Outcome<Value<'heap>> {
        while arguments.len() > 0 {
            function = match function {
                Value::Lambda(closure) => {
                    let (mut lambda, mut frame) = (closure.lambda, closure.frame);
                    while let Some(argument) = arguments.next() {
                        frame = match lambda.parameter {
                            Parameter::Plain => self.frame(frame, argument.delayed(self)),
                            Parameter::Traced => self.frame(frame, argument.traced(self)),
                            Parameter::Pattern(pattern) => {
                                self.destructure(lambda, pattern, argument.forced(self)?, frame)?
                            }
                        };
                        match lambda.body.operation {
                            Operation::Lambda(inner) if arguments.len() > 0 => lambda = inner,
                            _ => break,
                        }
                    }
                    self.counted(|| self.run(&lambda.body, frame))?
                }
                Value::Builtin(partial) => self.pass_to_builtin(partial, &mut arguments)?,
                _ => self.unwrap_functor(function)?,
            };
        }
        Ok(function)
    }

    #[inline(never)]
    fn pass_to_builtin(
        &self,
        partial: &Partial<'heap>,
        arguments: &mut impl ExactSizeIterator<Item: Argument<'heap>>,
    ) -> Outcome<Value<'heap>> {
        let (builtin, earlier) = (partial.builtin, partial.arguments);
        let is_complete = earlier.len() + arguments.len() >= builtin.modes.len();
        let mut values = [Value::Null; MOST_ARGUMENTS];
        for (index, &mode) in builtin.modes.iter().enumerate() {
            let is_needed = is_complete && mode == Mode::Strict;
            values[index] = match earlier.get(index) {
                Some(&value) if is_needed => self.force(value)?,
                Some(&value) => value,
                None => match arguments.next() {
                    Some(argument) if is_needed => argument.forced(self)?,
                    Some(argument) => argument.delayed(self),
                    None => return Ok(self.builtin(builtin, &values[..index])),
                },
            };
        }
        let values = &values[..builtin.modes.len()];
        match builtin.action {
            Action::Run(run) => run(self, values),
            Action::Check(builtin) => self.call_checker(builtin, values),
        }
    }

    /// The lambda or builtin that a set with `__functor` stands for.
    #[inline(never)]
    fn unwrap_functor(&self, value: Value<'heap>) -> Outcome<Value<'heap>> {
        match value {
            Value::Lambda(_) | Value::Builtin(_) => return Ok(value),
            Value::Set(set) => {
                if let Some(functor) = set.get(Symbol::FUNCTOR) {
                    return self.nested(|| self.unwrap_functor(self.apply(functor, &[value])?));
                }
            }
            _ => {}
        }
        let (kind, value) = (value.description(), self.preview(value));
        Err(self
            .fail(format!("attempt to call something which is not a function but {kind}: {value}")))
    }

    #[inline(never)]
    fn destructure(
        &self,
        lambda: &Lambda<'heap>,
        pattern: &'heap Pattern<'heap>,
        argument: Value<'heap>,
        parent: &'heap Frame<'heap>,
    ) -> Outcome<&'heap Frame<'heap>> {
        let layers = self.expect_layers(argument)?;
        let set = if pattern.is_open { &layers.top } else { self.flat(layers) };
        let frame = self.frame(parent, Value::Null);
        let slots = self.heap.alloc_slice_fill_copy(
            pattern.keys.len() + usize::from(lambda.name.is_some()),
            argument,
        );
        let mut used = 0;
        for ((slot, key), default) in slots.iter_mut().zip(pattern.keys).zip(pattern.defaults) {
            // Both are sorted, so unless the set has extra attributes its next one is the match.
            let is_next = set.keys.get(used).is_some_and(|next| next.symbol == key.symbol);
            let given = if is_next { Some(set.values[used]) } else { layers.get(key.symbol) };
            used += usize::from(given.is_some());
            *slot = match (given, default) {
                (Some(value), _) => value,
                (None, Some(default)) => self.delay(default, frame),
                (None, None) => return Err(self.wrong_arguments(pattern, self.flat(layers))),
            };
        }
        if !pattern.is_open && used < set.keys.len() {
            return Err(self.wrong_arguments(pattern, set));
        }
        self.fill(frame, slots);
        Ok(frame)
    }

    #[cold]
    fn wrong_arguments(&self, pattern: &Pattern<'heap>, set: &Set<'heap>) -> Failed {
        let formals = Set { keys: pattern.keys, values: &[] };
        let required =
            pattern.keys.iter().zip(pattern.defaults).filter(|(_, default)| default.is_none());
        let absent = required.map(|(key, _)| key).filter(|key| set.find(key.symbol).is_none());
        if let Some(key) = absent.min_by_key(|key| self.symbol_text(key.symbol).bytes) {
            let name = self.shown_name(key.symbol);
            return self.at(
                key.location,
                self.fail(format!("function called without required argument '{name}'")),
            );
        }
        let extra = set.keys.iter().filter(|key| formals.find(key.symbol).is_none());
        let key = extra
            .min_by_key(|key| self.symbol_text(key.symbol).bytes)
            .expect("one is absent or extra");
        let suggestion = self.suggest(key.symbol, pattern.keys.iter().map(|key| key.symbol));
        let name = self.shown_name(key.symbol);
        self.at(
            key.location,
            self.fail(format!("function called with unexpected argument '{name}'{suggestion}")),
        )
    }
}
