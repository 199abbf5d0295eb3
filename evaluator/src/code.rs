//! What the evaluator runs: the syntax tree with names as symbols, variables as offsets, and
//! constant parts as finished values.

use std::cell::Cell;

use syntax::Operator;

use crate::Value;
use crate::locations::Location;
use crate::sharing::Shared;
use crate::symbols::Symbol;
use crate::value::Key;

pub(crate) struct Code<'heap> {
    pub(crate) operation: Operation<'heap>,
    pub(crate) location: Location,
}

#[repr(u8)]
pub(crate) enum Operation<'heap> {
    Constant(Value<'heap>),
    Variable {
        depth: u32,
        slot: u32,
    },
    /// A variable of the frame that is being filled, which cannot be read yet.
    Sibling {
        slot: u32,
    },
    /// A variable from the frames of `with`s at these depths.
    Unscoped {
        symbol: Symbol,
        depths: &'heap [u32],
    },
    List {
        elements: &'heap [Code<'heap>],
        first: Location,
    },
    /// A set with known names and no frame of its own.
    Set {
        keys: &'heap [Key],
        values: &'heap [Code<'heap>],
    },

    RecursiveSet(&'heap RecursiveSet<'heap>),
    /// A set, extended by attributes with computed names.
    DynamicSet {
        base: &'heap Code<'heap>,
        attributes: &'heap [DynamicAttribute<'heap>],
    },
    /// Also `with`, whose only variable is its namespace.
    Let {
        slots: &'heap [Code<'heap>],
        body: &'heap Code<'heap>,
    },
    Lambda(&'heap Lambda<'heap>),
    Apply {
        function: &'heap Code<'heap>,
        arguments: &'heap [Code<'heap>],
    },
    /// `set.name`
    Attribute {
        set: &'heap Code<'heap>,
        name: Lookup,
    },
    /// Any other selection.
    Select(&'heap Selection<'heap>),
    HasAttribute(&'heap Selection<'heap>),
    If(&'heap [Code<'heap>; 3]),
    Assert(&'heap [Code<'heap>; 2]),
    Not(&'heap Code<'heap>),
    Binary(Operator, &'heap [Code<'heap>; 2]),
    Interpolation(&'heap [Code<'heap>]),
    PathInterpolation(&'heap [Code<'heap>]),
    /// Only with maximal laziness.
    Shared(&'heap Shared<'heap>),
}

/// A name to look up, and the index at which it was last found.
pub(crate) struct Lookup {
    pub(crate) symbol: Symbol,
    pub(crate) hint: Cell<u32>,
}

pub(crate) struct Selection<'heap> {
    pub(crate) set: Code<'heap>,
    pub(crate) path: &'heap [PathStep<'heap>],
    pub(crate) default: Option<Code<'heap>>,
}

pub(crate) enum PathStep<'heap> {
    Static(Lookup),
    Dynamic(Code<'heap>),
}

pub(crate) struct RecursiveSet<'heap> {
    pub(crate) keys: &'heap [Key],
    /// The values of the keys, and then the sources of `inherit`.
    pub(crate) slots: &'heap [Code<'heap>],
    pub(crate) dynamic: &'heap [DynamicAttribute<'heap>],
    /// The slot of `__overrides`.
    pub(crate) overrides: Option<usize>,
}

pub(crate) struct DynamicAttribute<'heap> {
    pub(crate) name: Code<'heap>,
    pub(crate) location: Location,
    pub(crate) value: Code<'heap>,
}

pub(crate) struct Lambda<'heap> {
    pub(crate) parameter: Parameter<'heap>,
    /// The plain parameter, or a pattern's `@` name.
    pub(crate) name: Option<Symbol>,
    pub(crate) body: Code<'heap>,
}

#[derive(Clone, Copy)]
pub(crate) enum Parameter<'heap> {
    Plain,
    /// A plain parameter in our own library. Its argument is always passed as a thunk of the
    /// user's expression, so that a diagnostic can point there.
    Traced,
    Pattern(&'heap Pattern<'heap>),
}

/// The formals take the first slots of the frame, and the `@` name the last.
pub(crate) struct Pattern<'heap> {
    /// In the order of their symbols.
    pub(crate) keys: &'heap [Key],
    pub(crate) defaults: &'heap [Option<Code<'heap>>],
    pub(crate) is_open: bool,
}
