//! The binary operators, and interpolation.

use syntax::{Operator, paths};

use crate::code::Code;
use crate::coerce::{Buffer, Coercion};
use crate::context::Context;
use crate::error::{Failed, Outcome};
use crate::heap::SMALLEST_JOINED_IN_PLACE;
use crate::layers::Layers;
use crate::sharing::is_scalar;
use crate::symbols::Symbol;
use crate::value::Frame;
use crate::{Evaluator, Value};

impl<'heap> Evaluator<'heap> {
    #[inline(never)]
    pub(super) fn binary(
        &self,
        operator: Operator,
        [left, right]: &'heap [Code<'heap>; 2],
        frame: &'heap Frame<'heap>,
    ) -> Outcome<Value<'heap>> {
        if let Operator::And | Operator::Or | Operator::Implies = operator {
            let is_decided = self.test(left, frame)? == (operator == Operator::Or);
            return Ok(if is_decided {
                operator != Operator::And
            } else {
                self.test(right, frame)?
            }
            .into());
        }
        let (left, right) = (self.evaluate(left, frame)?, self.evaluate(right, frame)?);
        match operator {
            Operator::Equal => Ok(self.equal_evaluated(left, right)?.into()),
            Operator::NotEqual => Ok((!self.equal_evaluated(left, right)?).into()),
            Operator::Less => Ok(self.less(left, right)?.into()),
            Operator::Greater => Ok(self.less(right, left)?.into()),
            Operator::LessOrEqual => Ok((!self.less(right, left)?).into()),
            Operator::GreaterOrEqual => Ok((!self.less(left, right)?).into()),
            Operator::Update => {
                Ok(Value::Set(self.update(self.expect_layers(left)?, self.expect_layers(right)?)))
            }
            Operator::Concatenate => self.concatenate(left, right),
            Operator::Add if left.number().is_none() => self.add_texts(left, right),
            _ => self.arithmetic(operator, left, right),
        }
    }

    /// One of `+ - * /` on evaluated numbers.
    #[inline(always)]
    pub(crate) fn arithmetic(
        &self,
        operator: Operator,
        left: Value<'heap>,
        right: Value<'heap>,
    ) -> Outcome<Value<'heap>> {
        if let (Value::Int(left), Value::Int(right)) = (left, right) {
            let result = match operator {
                Operator::Add => left.checked_add(right),
                Operator::Subtract => left.checked_sub(right),
                Operator::Multiply => left.checked_mul(right),
                _ => left.checked_div(right),
            };
            return result.map(Value::Int).ok_or_else(|| self.overflow(operator, left, right));
        }
        self.float_arithmetic(operator, left, right)
    }

    #[inline(never)]
    fn float_arithmetic(
        &self,
        operator: Operator,
        left: Value<'heap>,
        right: Value<'heap>,
    ) -> Outcome<Value<'heap>> {
        if operator == Operator::Add && left.number().is_some() && right.number().is_none() {
            return Err(self.fail(format!(
                "cannot add {} to {}",
                right.description(),
                left.description()
            )));
        }
        let (left, right) = (self.expect_number(left)?, self.expect_number(right)?);
        Ok(Value::from(match operator {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            _ if right == 0.0 => return Err(self.fail("division by zero")),
            _ => left / right,
        }))
    }

    #[cold]
    #[inline(never)]
    fn overflow(&self, operator: Operator, left: i64, right: i64) -> Failed {
        let (activity, sign) = match operator {
            Operator::Add => ("adding", '+'),
            Operator::Subtract => ("subtracting", '-'),
            Operator::Multiply => ("multiplying", '*'),
            _ if right == 0 => return self.fail("division by zero"),
            _ => ("dividing", '/'),
        };
        self.fail(format!("integer overflow in {activity} {left} {sign} {right}"))
    }

    #[inline(never)]
    fn concatenate(&self, left: Value<'heap>, right: Value<'heap>) -> Outcome<Value<'heap>> {
        Ok(match (self.expect_list(left)?, self.expect_list(right)?) {
            ([], _) => right,
            (_, []) => left,
            (left, right) => self.list_of(self.join(&self.item_joiner, left, right)?),
        })
    }

    #[inline(never)]
    fn add_texts(&self, left: Value<'heap>, right: Value<'heap>) -> Outcome<Value<'heap>> {
        if let (Value::String(left), Value::String(right)) = (left, right) {
            let context = self.unite(&[left.context, right.context]);
            return Ok(
                self.string_of(self.join(&self.byte_joiner, left.bytes, right.bytes)?, context)
            );
        }
        let coercion =
            if let Value::String(_) = left { Coercion::INTERPOLATION } else { Coercion::PATH };
        let mut buffer = Buffer::default();
        self.coerce_into(&mut buffer, left, coercion)?;
        self.coerce_into(&mut buffer, right, coercion)?;
        if let Value::Path(_) = left { self.finish_path(&buffer) } else { Ok(self.finish(&buffer)) }
    }

    fn finish_path(&self, buffer: &Buffer) -> Outcome<Value<'heap>> {
        if self.unite(&buffer.contexts) != Context::NONE {
            return Err(
                self.fail("a string that refers to a store path cannot be appended to a path")
            );
        }
        Ok(self.path(&paths::canonical(&buffer.bytes)))
    }

    #[inline(never)]
    pub(super) fn interpolate(
        &self,
        parts: &'heap [Code<'heap>],
        frame: &'heap Frame<'heap>,
    ) -> Outcome<Value<'heap>> {
        let mut buffer = Buffer::with_capacity(120);
        // A long part may be the accumulator of a loop, so it is joined and not copied.
        let mut start: &[u8] = &[];
        let join = |left, right| self.join(&self.byte_joiner, left, right);
        for part in parts {
            let text = self.coerce(self.evaluate(part, frame)?, Coercion::INTERPOLATION);
            let text = text.map_err(|failed| self.at(part.location, failed))?;
            buffer.depend_on(text.context);
            if text.bytes.len() < 4 * SMALLEST_JOINED_IN_PLACE {
                buffer.push(text.bytes);
            } else {
                start = join(join(start, self.copy(&buffer.bytes))?, text.bytes)?;
                buffer.bytes.clear();
            }
        }
        let end = self.copy(&buffer.bytes);
        let bytes = if start.is_empty() { end } else { join(start, end)? };
        Ok(self.string_of(bytes, self.unite(&buffer.contexts)))
    }

    #[inline(never)]
    pub(super) fn interpolate_path(
        &self,
        parts: &'heap [Code<'heap>],
        frame: &'heap Frame<'heap>,
    ) -> Outcome<Value<'heap>> {
        let mut buffer = Buffer::default();
        for part in parts {
            self.coerce_into(&mut buffer, self.evaluate(part, frame)?, Coercion::PATH)?;
        }
        self.finish_path(&buffer)
    }

    /// Equality of two elements or attributes. As in Nix, the very same one equals itself even if
    /// it is a function.
    pub(crate) fn equal(&self, left: Value<'heap>, right: Value<'heap>) -> Outcome<bool> {
        let is_same = match (left, right) {
            (Value::Thunk(left), Value::Thunk(right)) => std::ptr::eq(left, right),
            (Value::Lambda(left), Value::Lambda(right)) => std::ptr::eq(left, right),
            (Value::Builtin(left), Value::Builtin(right)) => std::ptr::eq(left, right),
            (Value::Set(left), Value::Set(right)) => std::ptr::eq(left, right),
            (Value::List(left), Value::List(right)) => std::ptr::eq(left, right),
            _ => false,
        };
        let (left, right) = (self.force(left)?, self.force(right)?);
        if !is_scalar(left) {
            self.look_at_identity()?;
        }
        Ok(is_same || self.equal_evaluated(left, right)?)
    }

    #[inline(always)]
    fn equal_evaluated(&self, left: Value<'heap>, right: Value<'heap>) -> Outcome<bool> {
        Ok(match (left, right) {
            (Value::Int(left), Value::Int(right)) => left == right,
            (Value::String(left), Value::String(right))
            | (Value::Path(left), Value::Path(right)) => left.bytes == right.bytes,
            (Value::Null, Value::Null)
            | (Value::True, Value::True)
            | (Value::False, Value::False) => true,
            (Value::List(left), Value::List(right)) => {
                left.items.len() == right.items.len()
                    && self.equal_items(left.items, right.items)?
            }
            (Value::Set(left), Value::Set(right)) => self.equal_sets(left, right)?,
            _ => left.number().is_some_and(|left| Some(left) == right.number()),
        })
    }

    #[inline(never)]
    fn equal_items(&self, left: &[Value<'heap>], right: &[Value<'heap>]) -> Outcome<bool> {
        self.nested(|| {
            for (&left, &right) in left.iter().zip(right) {
                if !self.equal(left, right)? {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }

    #[inline(never)]
    fn equal_sets(&self, left: &'heap Layers<'heap>, right: &'heap Layers<'heap>) -> Outcome<bool> {
        if self.is_derivation(left)?
            && self.is_derivation(right)?
            && let (Some(left), Some(right)) =
                (left.get(Symbol::OUT_PATH), right.get(Symbol::OUT_PATH))
        {
            return self.equal_items(&[left], &[right]);
        }
        // `accumulator == { }` must not flatten the set at each step of a loop.
        if left.size().end() < right.size().start() || right.size().end() < left.size().start() {
            return Ok(false);
        }
        let (left, right) = (self.flat(left), self.flat(right));
        if left.keys.len() != right.keys.len() {
            return Ok(false);
        }
        // Values before the first different name are compared too, and may fail, as in Nix.
        let alike = left
            .keys
            .iter()
            .zip(right.keys)
            .take_while(|(left, right)| left.symbol == right.symbol)
            .count();
        Ok(self.equal_items(&left.values[..alike], right.values)? && alike == left.keys.len())
    }

    pub(crate) fn is_derivation(&self, set: &Layers<'heap>) -> Outcome<bool> {
        let Some(kind) = set.get(Symbol::TYPE) else { return Ok(false) };
        Ok(matches!(self.force(kind)?, Value::String(text) if text.bytes == b"derivation"))
    }

    /// `left < right`, on evaluated values.
    #[inline(always)]
    pub(crate) fn less(&self, left: Value<'heap>, right: Value<'heap>) -> Outcome<bool> {
        match (left, right) {
            (Value::Int(left), Value::Int(right)) => Ok(left < right),
            _ => self.less_in_general(left, right),
        }
    }

    #[inline(never)]
    fn less_in_general(&self, left: Value<'heap>, right: Value<'heap>) -> Outcome<bool> {
        match (left, right) {
            (Value::String(left), Value::String(right))
            | (Value::Path(left), Value::Path(right)) => Ok(left.bytes < right.bytes),
            (Value::List(left), Value::List(right)) => {
                for (&left, &right) in left.items.iter().zip(right.items) {
                    if !self.equal(left, right)? {
                        return self.nested(|| self.less(left.peek(), right.peek()));
                    }
                }
                Ok(left.items.len() < right.items.len())
            }
            _ => match (left.number(), right.number()) {
                (Some(left), Some(right)) => Ok(left < right),
                _ => Err(self.fail(format!(
                    "cannot compare {} with {}",
                    left.description(),
                    right.description()
                ))),
            },
        }
    }
}
