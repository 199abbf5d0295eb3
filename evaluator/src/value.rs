//! Values, and the frames that variables live in.

use std::cell::Cell;

use crate::builtins::Builtin;
use crate::code::{Code, Lambda};
use crate::context::Context;
use crate::layers::Layers;
use crate::locations::Location;
use crate::symbols::Symbol;

/// A Nix value, evaluated or not. Look into it with [`host::Host::inspect`].
// Every payload is one integer or pointer, so that a value travels in two registers.
#[derive(Clone, Copy)]
#[expect(missing_docs, reason = "the variants are Nix's own types")]
pub enum Value<'heap> {
    Null,
    False,
    True,
    Int(i64),
    /// The bits of the number.
    Float(u64),
    String(&'heap Text<'heap>),
    Path(&'heap Text<'heap>),
    List(&'heap List<'heap>),
    Set(&'heap Layers<'heap>),
    Lambda(&'heap Closure<'heap>),
    Builtin(&'heap Partial<'heap>),
    Thunk(&'heap Thunk<'heap>),
}

impl From<bool> for Value<'_> {
    fn from(truth: bool) -> Self {
        if truth { Value::True } else { Value::False }
    }
}

impl From<f64> for Value<'_> {
    fn from(number: f64) -> Self {
        Value::Float(number.to_bits())
    }
}

impl std::fmt::Debug for Value<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.peek().description())
    }
}

impl Value<'_> {
    /// The result of a thunk that has been evaluated, or else the value as it is.
    #[inline]
    pub(crate) fn peek(self) -> Self {
        if let Value::Thunk(thunk) = self
            && let State::Done(value) = thunk.state.get()
        {
            return value;
        }
        self
    }

    /// The type, as messages name it.
    pub(crate) fn description(self) -> &'static str {
        match self {
            Value::Null => "null",
            Value::False | Value::True => "a Boolean",
            Value::Int(_) => "an integer",
            Value::Float(_) => "a float",
            Value::String(_) => "a string",
            Value::Path(_) => "a path",
            Value::List(_) => "a list",
            Value::Set(_) => "a set",
            Value::Lambda(_) => "a function",
            Value::Builtin(_) => "a built-in function",
            Value::Thunk(_) => "a thunk",
        }
    }

    /// Where a thunk's expression or a lambda's body is written.
    pub(crate) fn location(self) -> Location {
        match self {
            Value::Thunk(thunk) => thunk.code.location,
            Value::Lambda(closure) => closure.lambda.body.location,
            _ => Location::NONE,
        }
    }

    /// The value of an integer or a float.
    pub(crate) fn number(self) -> Option<f64> {
        match self {
            Value::Int(number) => Some(number as f64),
            Value::Float(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }
}

/// The contents of a string or a path.
pub struct Text<'heap> {
    pub(crate) bytes: &'heap [u8],
    pub(crate) context: Context,
    /// Filled in when the text is first used as an attribute name.
    pub(crate) symbol: Cell<Option<Symbol>>,
}

/// The contents of a list.
pub struct List<'heap> {
    pub(crate) items: &'heap [Value<'heap>],
    /// For a literal, where its first element is written. The others' locations follow it.
    pub(crate) first: Location,
}

/// An attribute's name, and where it is defined.
#[derive(Clone, Copy)]
pub(crate) struct Key {
    pub(crate) symbol: Symbol,
    pub(crate) location: Location,
}

impl From<Symbol> for Key {
    fn from(symbol: Symbol) -> Self {
        Key { symbol, location: Location::NONE }
    }
}

/// A flat attribute set. All sets that one literal makes share their keys.
#[derive(Clone, Copy)]
pub(crate) struct Set<'heap> {
    /// In the order of their symbols.
    pub(crate) keys: &'heap [Key],
    pub(crate) values: &'heap [Value<'heap>],
}

impl<'heap> Set<'heap> {
    #[inline]
    pub(crate) fn find(&self, symbol: Symbol) -> Option<usize> {
        if self.keys.len() <= 8 {
            return self.keys.iter().position(|key| key.symbol == symbol);
        }
        self.keys.binary_search_by_key(&symbol, |key| key.symbol).ok()
    }

    #[inline]
    pub(crate) fn get(&self, symbol: Symbol) -> Option<Value<'heap>> {
        self.find(symbol).map(|index| self.values[index])
    }

    pub(crate) fn entries(
        &self,
    ) -> impl ExactSizeIterator<Item = (Key, Value<'heap>)> + use<'heap> {
        self.keys.iter().copied().zip(self.values.iter().copied())
    }
}

/// A lambda and the variables around it.
pub struct Closure<'heap> {
    pub(crate) lambda: &'heap Lambda<'heap>,
    pub(crate) frame: &'heap Frame<'heap>,
}

/// A builtin and the arguments that it has so far, which are too few.
pub struct Partial<'heap> {
    pub(crate) builtin: &'heap Builtin,
    pub(crate) arguments: &'heap [Value<'heap>],
}

/// A value that is computed when it is first needed.
pub struct Thunk<'heap> {
    /// It is kept after evaluation, and so tells where the value was written.
    pub(crate) code: &'heap Code<'heap>,
    pub(crate) state: Cell<State<'heap>>,
}

#[derive(Clone, Copy)]
pub(crate) enum State<'heap> {
    Pending(&'heap Frame<'heap>),
    Running,
    /// It has reached the limit on depth, and doing so again would only take time and memory.
    TooDeep(crate::depth::Overflow),
    /// Never another thunk.
    Done(Value<'heap>),
}

/// The variables of one scope.
pub(crate) struct Frame<'heap> {
    pub(crate) parent: Option<&'heap Frame<'heap>>,
    /// Set after the frame is made, because the variables' thunks point back at it.
    pub(crate) variables: Cell<Variables<'heap>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Variables<'heap> {
    One(Value<'heap>),
    Many(&'heap &'heap [Value<'heap>]),
}

impl<'heap> Frame<'heap> {
    /// A variable of the frame `depth` scopes out, unevaluated.
    #[inline(always)]
    pub(crate) fn get(&self, depth: u32, slot: u32) -> Value<'heap> {
        let mut frame = self;
        for _ in 0..depth {
            frame = frame.parent.expect("the compiler counted the scopes");
        }
        match frame.variables.get() {
            Variables::One(value) => value,
            Variables::Many(values) => values[slot as usize],
        }
    }
}

#[cfg(all(test, target_pointer_width = "64"))]
mod tests {
    use super::*;

    #[test]
    fn nodes_stay_small() {
        assert_eq!(size_of::<crate::error::Outcome<Value<'_>>>(), 16);
        assert_eq!(
            [size_of::<Thunk<'_>>(), size_of::<Frame<'_>>(), size_of::<Text<'_>>()],
            [24; 3]
        );
    }
}
