//! Evaluation (§4), by need.
//!
//! `descend` has the rules of `eval`, and `resume` those of `vApp`, `vFst`, `vNatElim` and the
//! rest. What waits for a value is a [`Frame`] on the heap, so no depth of computation can overflow
//! the native stack.

use crate::collect::Survivors;
use crate::terms::next_index;
use crate::value::Thunk::{self, Done, Eval};
use crate::{Closure, Elimination, Eliminator, Environment, Index, Kernel, Node, Reason, Result};
use crate::{Slot, Term, Value};

/// Labels to look through without fuel. A longer pile costs some, as each use walks all of it.
const FREE_LABELS: u32 = 64;

/// What to do with the value being computed.
#[derive(Clone, Copy)]
pub(crate) enum Frame {
    Update(Slot),
    Apply(Slot),
    Fst,
    Snd,
    Eliminate(Eliminator),
    /// The value is the left side of `StrEq`, and this is the right.
    CompareWith(Slot),
    /// The value is the right side of `StrEq`, and this is the left, a literal.
    CompareTo(crate::Text),
    /// The value is an operand of the `Arithmetic` in this slot, which nothing else names.
    Operate(Slot),
    IntToFloat,
}

impl Kernel {
    /// `eval(ρ, t)`, for a term that has been checked.
    #[inline(always)]
    pub fn eval(&mut self, term: Term, environment: Environment) -> Result<Value> {
        let slot = self.delay(term, environment);
        self.force(slot)
    }

    /// The value in a slot.
    #[inline(always)]
    pub fn force(&mut self, slot: Slot) -> Result<Value> {
        match self.heap.slots[slot.0 as usize] {
            Done(value) => Ok(value),
            thunk => {
                let value = self.run(thunk, None)?;
                self.heap.slots[slot.0 as usize] = Done(value);
                Ok(value)
            }
        }
    }

    /// `vApp(f, v)`.
    pub fn apply(&mut self, function: Value, argument: Slot) -> Result<Value> {
        self.run(Done(function), Some(Frame::Apply(argument)))
    }

    /// `instantiate(cl, v)` (§3.3). The argument is made only if the body can refer to it.
    #[inline(always)]
    pub fn instantiate(
        &mut self,
        closure: Closure,
        argument: impl FnOnce(&mut Self) -> Slot,
    ) -> Result<Value> {
        let (Node::Pi { body, .. } | Node::Lam { body, .. } | Node::Sigma { body, .. }) =
            self.terms.node(closure.term)
        else {
            return Err(Reason::Unchecked.into());
        };
        if self.terms.is_closed(body) {
            return self.eval(body, Environment::EMPTY);
        }
        let argument = argument(self);
        let environment = self.extend(closure.environment, argument);
        self.eval(body, environment)
    }

    /// A type without its outermost labels.
    #[inline(always)]
    pub fn unlabel(&mut self, mut type_: Value) -> Result<Value> {
        let mut labels = 0;
        while let Value::Label(inner, _) = type_ {
            labels += 1;
            self.spend(u64::from(labels > FREE_LABELS))?;
            type_ = self.force(inner)?;
        }
        Ok(type_)
    }

    /// A slot for `eval(ρ, t)`. A closed term has one slot, and so has a shared term in one `ρ`.
    #[inline(always)]
    pub fn delay(&mut self, term: Term, environment: Environment) -> Slot {
        if self.terms.is_closed(term) {
            return match self.heap.closed.get(term.0 as usize) {
                Some(&Some(slot)) => slot,
                _ => self.heap.delay_closed(term),
            };
        }
        if let Node::Var(Index(index)) = self.terms.node(term)
            && let Some(slot) = self.heap.chains.get(environment.0, index)
        {
            return Slot(slot);
        }
        if self.terms.is_shared(term) {
            return self.delay_shared(term, environment);
        }
        self.heap.allocate(Eval(term, environment))
    }

    fn delay_shared(&mut self, term: Term, environment: Environment) -> Slot {
        let new = Slot(next_index(&self.heap.slots));
        let slot = *self.heap.open.entry((term, environment)).or_insert(new);
        if slot == new { self.heap.allocate(Eval(term, environment)) } else { slot }
    }

    fn run(&mut self, mut control: Thunk, frame: Option<Frame>) -> Result<Value> {
        // Nothing below calls `run`, so any frames here were left by an error.
        self.heap.frames.clear();
        self.heap.frames.extend(frame);
        let region = self.heap.region();
        loop {
            control = match control {
                Eval(term, mut environment) => {
                    if self.heap.is_full(region) {
                        environment = self.collect(region, environment, Survivors::environment);
                    }
                    self.descend(term, environment)?
                }
                Thunk::Eliminate(eliminator, scrutinee) => {
                    self.heap.frames.push(Frame::Eliminate(eliminator));
                    self.enter(scrutinee)
                }
                Done(value) => match self.heap.frames.pop() {
                    None => return Ok(value),
                    Some(frame) => self.resume(frame, value)?,
                },
            };
        }
    }

    /// Goes on with the contents of a slot.
    #[inline(always)]
    fn enter(&mut self, slot: Slot) -> Thunk {
        let thunk = self.heap.slots[slot.0 as usize];
        if !matches!(thunk, Done(_)) {
            self.heap.frames.push(Frame::Update(slot));
        }
        thunk
    }

    #[inline(always)]
    fn has_slot(&self, term: Term) -> bool {
        self.terms.is_closed(term) || self.terms.is_shared(term)
    }

    /// Goes on with a term, through its slot if it has one.
    #[inline(always)]
    fn proceed(&mut self, term: Term, environment: Environment) -> Thunk {
        if self.has_slot(term) {
            let slot = self.delay(term, environment);
            self.enter(slot)
        } else {
            Eval(term, environment)
        }
    }

    #[inline(always)]
    fn descend(&mut self, term: Term, environment: Environment) -> Result<Thunk> {
        let closure = Closure { term, environment };
        let node = self.terms.node(term);
        let mut delay = |part: Term| self.delay(part, environment);
        Ok(Done(match node {
            // §4.1
            Node::Var(Index(index)) => {
                let slot = self.heap.chains.get(environment.0, index).ok_or(Reason::Unchecked)?;
                return Ok(self.enter(Slot(slot)));
            }
            Node::Let { value, body, .. } => {
                let value = delay(value);
                let environment = self.extend(environment, value);
                return self.reduce_to(body, environment);
            }
            Node::Ann { term, .. } => return self.reduce_to(term, environment),
            // §4.2
            Node::Pi { domain, .. } => Value::Pi(delay(domain), closure),
            Node::Lam { .. } => Value::Lam(closure),
            Node::App { function, argument } => {
                let argument = delay(argument);
                return self.call(function, environment, argument);
            }
            // §4.3
            Node::Sigma { domain, .. } => Value::Sigma(delay(domain), closure),
            Node::Pair { first, second, .. } => Value::Pair(delay(first), delay(second)),
            Node::Fst(pair) => return self.await_(pair, environment, Frame::Fst),
            Node::Snd(pair) => return self.await_(pair, environment, Frame::Snd),
            // §4.4
            Node::Nat => Value::Nat,
            Node::Zero => Value::Zero,
            Node::Succ { count: 0, base } => return self.reduce_to(base, environment),
            Node::Succ { count, base } => Value::Succ(count, delay(base)),
            Node::NatElim { motive, base, step, scrutinee } => {
                let [motive, base, step] = [motive, base, step].map(delay);
                return self.eliminate(
                    scrutinee,
                    environment,
                    Elimination::Nat { motive, base, step },
                );
            }
            // §4.5
            Node::Bool => Value::Bool,
            Node::True => Value::True,
            Node::False => Value::False,
            Node::BoolElim { motive, on_true, on_false, scrutinee } => {
                let [motive, on_true, on_false] = [motive, on_true, on_false].map(delay);
                let elimination = Elimination::Bool { motive, on_true, on_false };
                return self.eliminate(scrutinee, environment, elimination);
            }
            // §4.6
            Node::List(element) => Value::List(delay(element)),
            Node::Nil(_) => Value::Nil,
            Node::Cons { head, tail, .. } => Value::Cons(delay(head), delay(tail)),
            Node::ListElim { element, motive, on_nil, on_cons, scrutinee } => {
                let [element, motive, on_nil, on_cons] =
                    [element, motive, on_nil, on_cons].map(delay);
                let elimination = Elimination::List { element, motive, on_nil, on_cons };
                return self.eliminate(scrutinee, environment, elimination);
            }
            // §4.7, §4.8
            Node::Unit => Value::Unit,
            Node::Tt => Value::Tt,
            Node::Void => Value::Void,
            Node::Absurd { type_, term } => {
                let elimination = Elimination::Absurd { type_: delay(type_) };
                return self.eliminate(term, environment, elimination);
            }
            // §4.9
            Node::Sum { left, right } => Value::Sum(delay(left), delay(right)),
            Node::Inl { term, .. } => Value::Inl(delay(term)),
            Node::Inr { term, .. } => Value::Inr(delay(term)),
            Node::SumElim { left, right, motive, on_left, on_right, scrutinee } => {
                let [left, right, motive, on_left, on_right] =
                    [left, right, motive, on_left, on_right].map(delay);
                let elimination = Elimination::Sum { left, right, motive, on_left, on_right };
                return self.eliminate(scrutinee, environment, elimination);
            }
            // §4.10
            Node::Eq { type_, left, right } => Value::Eq(delay(type_), delay(left), delay(right)),
            Node::Refl => Value::Refl,
            Node::J { type_, left, motive, base, right, proof } => {
                let [type_, left, motive, base, right] =
                    [type_, left, motive, base, right].map(delay);
                let elimination = Elimination::J { type_, left, motive, base, right };
                return self.eliminate(proof, environment, elimination);
            }
            // §4.11 to §4.13
            Node::Universe(level) => Value::Universe(level),
            Node::Primitive(primitive) => Value::Primitive(primitive),
            Node::StringLit(text) => Value::StringLit(text),
            Node::IntLit(integer) => Value::IntLit(integer),
            Node::FloatLit(bits) => Value::FloatLit(bits),
            Node::OpaqueLit(primitive) => Value::OpaqueLit(primitive),
            Node::StrEq { left, right } => {
                let frame = Frame::CompareWith(delay(right));
                return self.await_(left, environment, frame);
            }

            Node::Arithmetic { operation, left, right } => {
                let (left, right) = (delay(left), delay(right));
                let pending = self.store(Value::Arithmetic(operation, left, right));
                self.step()?;
                self.heap.frames.push(Frame::Operate(pending));
                return Ok(self.enter(left));
            }
            Node::IntToFloat(term) => return self.await_(term, environment, Frame::IntToFloat),
            Node::Assumption(_) => Value::Assumption(term),
            Node::Weaken { count, term } => {
                let outer = self.heap.chains.pop(environment.0, count).ok_or(Reason::Unchecked)?;
                return self.reduce_to(term, Environment(outer));
            }
            Node::Label { type_, .. } => Value::Label(delay(type_), closure),
        }))
    }

    #[inline(always)]
    fn reduce_to(&mut self, term: Term, environment: Environment) -> Result<Thunk> {
        self.spend(1)?;
        Ok(self.proceed(term, environment))
    }

    /// Applies `function`, gathering all the arguments of a curried call in one go.
    #[inline(always)]
    fn call(
        &mut self,
        mut function: Term,
        environment: Environment,
        mut argument: Slot,
    ) -> Result<Thunk> {
        loop {
            match self.terms.node(function) {
                Node::App { function: inner, argument: earlier } if !self.has_slot(function) => {
                    self.step()?;
                    self.heap.frames.push(Frame::Apply(argument));
                    (function, argument) = (inner, self.delay(earlier, environment));
                }
                Node::Var(Index(index)) => {
                    let slot =
                        self.heap.chains.get(environment.0, index).ok_or(Reason::Unchecked)?;
                    // A neutral that is already in a slot needs no frame and no copy.
                    if matches!(self.heap.slots[slot as usize], Done(value) if value.is_neutral()) {
                        return Ok(Done(Value::App(Slot(slot), argument)));
                    }
                    self.step()?;
                    self.heap.frames.push(Frame::Apply(argument));
                    return Ok(self.enter(Slot(slot)));
                }
                _ => return self.await_(function, environment, Frame::Apply(argument)),
            }
        }
    }

    /// Evaluates `term` for `frame`.
    #[inline(always)]
    fn await_(&mut self, term: Term, environment: Environment, frame: Frame) -> Result<Thunk> {
        self.step()?;
        self.heap.frames.push(frame);
        Ok(self.proceed(term, environment))
    }

    fn eliminate(
        &mut self,
        term: Term,
        environment: Environment,
        by: Elimination,
    ) -> Result<Thunk> {
        let eliminator = Eliminator(next_index(&self.heap.eliminations));
        self.heap.eliminations.push(by);
        self.await_(term, environment, Frame::Eliminate(eliminator))
    }

    #[inline(always)]
    fn resume(&mut self, frame: Frame, value: Value) -> Result<Thunk> {
        let next = match (frame, value) {
            (Frame::Update(slot), _) => {
                self.heap.slots[slot.0 as usize] = Done(value);
                return Ok(Done(value));
            }
            (Frame::Apply(argument), Value::Lam(Closure { term, environment })) => {
                let Node::Lam { body, .. } = self.terms.node(term) else {
                    return Err(Reason::Unchecked.into());
                };
                let environment = self.extend(environment, argument);
                return self.enter_body(body, environment);
            }
            (Frame::Fst, Value::Pair(first, _)) => self.enter(first),
            (Frame::Snd, Value::Pair(_, second)) => self.enter(second),
            (Frame::CompareWith(right), Value::StringLit(left)) => {
                self.heap.frames.push(Frame::CompareTo(left));
                return Ok(self.enter(right));
            }
            (Frame::CompareTo(left), Value::StringLit(right)) => {
                Done(if self.same_text(left, right)? { Value::True } else { Value::False })
            }
            (Frame::Operate(pending), _) => return self.operate(pending),
            (Frame::IntToFloat, Value::IntLit(integer)) => {
                Done(Value::FloatLit((integer as f64).to_bits()))
            }
            _ if value.is_neutral() => return Ok(Done(self.stick(frame, value))),
            (Frame::Eliminate(eliminator), _) => self.choose(eliminator, value)?,
            _ => return Err(Reason::Unchecked.into()),
        };
        self.spend(1)?;
        Ok(next)
    }

    /// Evaluates an operand that has no value yet, or else the operation.
    #[inline(always)]
    fn operate(&mut self, pending: Slot) -> Result<Thunk> {
        let held = |slot: Slot| self.heap.slots[slot.0 as usize];
        let Done(stuck @ Value::Arithmetic(operation, left, right)) = held(pending) else {
            return Err(Reason::Unchecked.into());
        };
        let operand = match (held(left), held(right)) {
            (Done(left), Done(right)) => {
                self.spend(1)?;
                let is_stuck = left.is_neutral() || right.is_neutral();
                let value = if is_stuck { Some(stuck) } else { operation.compute(left, right) };
                return Ok(Done(value.ok_or(Reason::Unchecked)?));
            }
            (Done(_), _) => right,
            _ => left,
        };
        self.step()?;
        self.heap.frames.push(Frame::Operate(pending));
        Ok(self.enter(operand))
    }

    /// Goes on with a function's body, taking at once any further arguments that it is waiting for.
    #[inline(always)]
    fn enter_body(&mut self, mut body: Term, mut environment: Environment) -> Result<Thunk> {
        while let Node::Lam { body: inner, .. } = self.terms.node(body)
            && let Some(&Frame::Apply(argument)) = self.heap.frames.last()
        {
            self.spend(1)?;
            self.heap.frames.pop();
            (body, environment) = (inner, self.extend(environment, argument));
        }
        self.reduce_to(body, environment)
    }

    /// The rules of the eliminators on constructors.
    #[inline(always)]
    fn choose(&mut self, eliminator: Eliminator, scrutinee: Value) -> Result<Thunk> {
        let method = match (self.elimination(eliminator), scrutinee) {
            (Elimination::Nat { base, .. }, Value::Zero) => base,
            (Elimination::Nat { step, .. }, Value::Succ(count, base)) => {
                let predecessor = self.predecessor(count, base);
                let hypothesis = self.heap.allocate(Thunk::Eliminate(eliminator, predecessor));
                self.heap.frames.extend([hypothesis, predecessor].map(Frame::Apply));
                step
            }
            (Elimination::Bool { on_true, .. }, Value::True) => on_true,
            (Elimination::Bool { on_false, .. }, Value::False) => on_false,
            (Elimination::List { on_nil, .. }, Value::Nil) => on_nil,
            (Elimination::List { on_cons, .. }, Value::Cons(head, tail)) => {
                let hypothesis = self.heap.allocate(Thunk::Eliminate(eliminator, tail));
                self.heap.frames.extend([hypothesis, tail, head].map(Frame::Apply));
                on_cons
            }
            (Elimination::Sum { on_left: method, .. }, Value::Inl(inner))
            | (Elimination::Sum { on_right: method, .. }, Value::Inr(inner)) => {
                self.heap.frames.push(Frame::Apply(inner));
                method
            }
            (Elimination::J { base, .. }, Value::Refl) => base,
            _ => return Err(Reason::Unchecked.into()),
        };
        Ok(self.enter(method))
    }

    #[inline(always)]
    fn predecessor(&mut self, count: u64, base: Slot) -> Slot {
        if count == 1 { base } else { self.store(Value::Succ(count - 1, base)) }
    }

    /// Adds a frame to the spine of a neutral.
    #[inline(always)]
    fn stick(&mut self, frame: Frame, neutral: Value) -> Value {
        let head = self.store(neutral);
        match frame {
            Frame::Update(_) | Frame::Operate(_) => neutral,
            Frame::IntToFloat => Value::IntToFloat(head),
            Frame::Apply(argument) => Value::App(head, argument),
            Frame::Fst => Value::Fst(head),
            Frame::Snd => Value::Snd(head),
            Frame::Eliminate(eliminator) => Value::Stuck(head, eliminator),
            Frame::CompareWith(other) => Value::StrEq(head, other),
            Frame::CompareTo(literal) => Value::StrEq(head, self.store(Value::StringLit(literal))),
        }
    }
}
