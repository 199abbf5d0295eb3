//! The tree walk. [`Evaluator::evaluate`] gives the outermost layer of a value, and
//! [`Evaluator::delay`] gives a value without running anything.

mod call;
mod operators;
mod sets;

pub(crate) use call::Deferred;

use crate::code::{Code, Operation};
use crate::error::{Failed, Outcome, shown};
use crate::value::{Closure, Frame, List, State, Thunk, Variables};
use crate::{ErrorKind, Evaluator, Value};

impl<'heap> Evaluator<'heap> {
    /// Evaluates a value to its outermost layer.
    #[inline(always)]
    pub(crate) fn force(&self, value: Value<'heap>) -> Outcome<Value<'heap>> {
        let Value::Thunk(thunk) = value else { return Ok(value) };
        match thunk.state.get() {
            State::Done(value) => Ok(value),
            _ => self.run_thunk(thunk),
        }
    }

    #[inline(never)]
    fn run_thunk(&self, thunk: &'heap Thunk<'heap>) -> Outcome<Value<'heap>> {
        let State::Pending(frame) = thunk.state.get() else { return Err(self.cycle(thunk)) };
        thunk.state.set(State::Running);
        match self.counted(|| self.run(thunk.code, frame)) {
            Ok(value) => {
                thunk.state.set(State::Done(value));
                Ok(value)
            }
            Err(failed) => {
                thunk
                    .state
                    .set(self.overflow_from_here().map_or(State::Pending(frame), State::TooDeep));
                Err(self.at(thunk.code.location, failed))
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn cycle(&self, thunk: &Thunk<'heap>) -> Failed {
        let failed = match thunk.state.get() {
            State::TooDeep(overflow) => self.too_deep(overflow),
            _ => self.raise(ErrorKind::InfiniteRecursion, "infinite recursion encountered"),
        };
        self.at(thunk.code.location, failed)
    }

    #[inline(always)]
    pub(crate) fn delay(
        &self,
        code: &'heap Code<'heap>,
        frame: &'heap Frame<'heap>,
    ) -> Value<'heap> {
        match code.operation {
            Operation::Constant(value) => value,
            Operation::Variable { depth, slot } => frame.get(depth, slot),
            Operation::Lambda(lambda) => Value::Lambda(self.allocate(Closure { lambda, frame })),
            _ => self.thunk(code, frame),
        }
    }

    fn delay_all(
        &self,
        codes: &'heap [Code<'heap>],
        frame: &'heap Frame<'heap>,
    ) -> &'heap [Value<'heap>] {
        self.heap.alloc_slice_fill_with(codes.len(), |index| self.delay(&codes[index], frame))
    }

    #[inline(always)]
    pub(crate) fn evaluate(
        &self,
        code: &'heap Code<'heap>,
        frame: &'heap Frame<'heap>,
    ) -> Outcome<Value<'heap>> {
        match code.operation {
            Operation::Constant(value) => self.force(value),
            Operation::Variable { depth, slot } => self.force(frame.get(depth, slot)),
            _ => self.run(code, frame),
        }
    }

    #[inline(always)]
    fn test(&self, code: &'heap Code<'heap>, frame: &'heap Frame<'heap>) -> Outcome<bool> {
        match self.evaluate(code, frame)? {
            Value::True => Ok(true),
            Value::False => Ok(false),
            other => Err(self.at(code.location, self.mismatch("a Boolean", other))),
        }
    }

    /// Each larger case has a function of its own, so that a level of recursion takes little stack.
    #[inline(never)]
    fn run(
        &self,
        mut code: &'heap Code<'heap>,
        mut frame: &'heap Frame<'heap>,
    ) -> Outcome<Value<'heap>> {
        if self.is_stack_low() {
            return self.with_stack(move || self.run(code, frame));
        }
        let result = loop {
            match code.operation {
                Operation::If([condition, consequent, alternative]) => {
                    code = if self.test(condition, frame)? { consequent } else { alternative };
                }
                Operation::Assert([condition, body]) => {
                    if !self.test(condition, frame)? {
                        break Err(self.failed_assertion(condition));
                    }
                    code = body;
                }
                Operation::Let { slots, body } => {
                    (code, frame) = (body, self.let_frame(slots, frame))
                }
                Operation::Apply { function, arguments } => {
                    let result = self.run_call(function, arguments, frame);
                    return result.map_err(|failed| self.through_call(code.location, failed));
                }
                Operation::Constant(value) => break self.force(value),
                Operation::Variable { depth, slot } => break self.force(frame.get(depth, slot)),
                Operation::Sibling { slot } => break self.force(frame.get(0, slot)),
                Operation::Unscoped { symbol, depths } => {
                    break self.unscoped(symbol, depths, frame);
                }
                Operation::Lambda(lambda) => {
                    return Ok(Value::Lambda(self.allocate(Closure { lambda, frame })));
                }
                Operation::List { elements, first } => {
                    let items = self.delay_all(elements, frame);
                    return Ok(Value::List(self.allocate(List { items, first })));
                }
                Operation::Set { keys, values } => {
                    return Ok(self.set_of(keys, self.delay_all(values, frame)));
                }
                Operation::RecursiveSet(set) => break self.recursive_set(set, frame),
                Operation::DynamicSet { base, attributes } => {
                    break self.dynamic_set(base, attributes, frame);
                }
                Operation::Attribute { set, ref name } => {
                    break self.run_attribute(set, name, frame);
                }
                Operation::Select(selection) => break self.run_selection(selection, frame),
                Operation::HasAttribute(selection) => break self.has_attribute(selection, frame),
                Operation::Not(operand) => return Ok((!self.test(operand, frame)?).into()),
                Operation::Binary(operator, operands) => {
                    break self.binary(operator, operands, frame);
                }
                Operation::Interpolation(parts) => break self.interpolate(parts, frame),
                Operation::PathInterpolation(parts) => break self.interpolate_path(parts, frame),
                Operation::Shared(shared) => break self.run_shared(shared, frame),
            }
        };
        result.map_err(|failed| self.at(code.location, failed))
    }

    #[inline(never)]
    fn let_frame(
        &self,
        slots: &'heap [Code<'heap>],
        parent: &'heap Frame<'heap>,
    ) -> &'heap Frame<'heap> {
        let frame = self.frame(parent, Value::Null);
        match slots {
            [only] => frame.variables.set(Variables::One(self.delay(only, frame))),
            _ => self.fill(frame, self.delay_all(slots, frame)),
        }
        frame
    }

    #[cold]
    #[inline(never)]
    fn failed_assertion(&self, condition: &Code<'heap>) -> Failed {
        let locations = self.locations.borrow();
        let Some((source, span)) = locations.resolve(condition.location) else {
            return self.raise(ErrorKind::Thrown, "assertion failed");
        };
        let written = shown(span.of(source.text()));
        let words: Vec<_> = written.split_whitespace().collect();
        self.raise(ErrorKind::Thrown, format!("assertion '{}' failed", words.join(" ")))
    }
}
