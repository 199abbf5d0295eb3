//! One tick of a program, without names, calls or branches: gates that compute the output and the
//! next state from the inputs and the present state.

/// What a wire carries. All but a flag may also be nil.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// Nothing but nil.
    Never,
    /// A Boolean.
    Bool,
    /// A 64-bit integer.
    Int,
    /// A 64-bit float.
    Float,
    /// A Boolean of the rules' own, which is never nil.
    Flag,
}

impl Type {
    /// The type of an input, by its name in `tc.types`.
    pub fn of_input(name: &[u8]) -> Option<Type> {
        [Type::Bool, Type::Int, Type::Float].into_iter().find(|it| it.name().as_bytes() == name)
    }

    /// Its name in `tc.types`, or "flag".
    pub fn name(self) -> &'static str {
        match self {
            Type::Never => "never",
            Type::Bool => "bool",
            Type::Int => "int",
            Type::Float => "float",
            Type::Flag => "flag",
        }
    }

    pub(crate) fn noun(self) -> &'static str {
        match self {
            Type::Never => "nil",
            Type::Bool | Type::Flag => "a Boolean",
            Type::Int => "an integer",
            Type::Float => "a float",
        }
    }
}

/// An input, or a part of the state.
#[derive(Clone, Debug)]
pub struct Field {
    /// Its attribute in a row or a state.
    pub name: Vec<u8>,
    /// Its type.
    pub type_: Type,
}

/// A value whose type is known otherwise: nil, 0 or 1, an integer, or the bits of a float.
pub(crate) type Word = Option<i64>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Constant(pub(crate) Type, pub(crate) Word);

impl Constant {
    pub(crate) const NIL: Constant = Constant(Type::Never, None);

    pub(crate) fn bool(truth: bool) -> Self {
        Constant(Type::Bool, Some(truth.into()))
    }

    pub(crate) fn flag(truth: bool) -> Self {
        Constant(Type::Flag, Some(truth.into()))
    }

    pub(crate) fn int(integer: i64) -> Self {
        Constant(Type::Int, Some(integer))
    }

    pub(crate) fn float(float: f64) -> Self {
        Constant(Type::Float, Some(float.to_bits().cast_signed()))
    }

    /// How a cell of the state starts (§2).
    pub(crate) fn initial(type_: Type) -> Self {
        Constant(type_, (type_ == Type::Flag).then_some(0))
    }
}

pub(crate) fn float_of(bits: i64) -> f64 {
    f64::from_bits(bits.cast_unsigned())
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub(crate) enum Operator {
    Add, Subtract, Multiply, Divide, Quotient, Remainder,
    Equal, Unequal, Less, AtMost, Greater, AtLeast,
    And, Or,
}

/// The result of a gate, as the gate's place in [`Circuit::gates`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Wire(pub(crate) usize);

#[derive(Clone, Copy)]
pub(crate) enum Gate {
    Constant(Constant),
    Input(Type),
    /// A part of the state: the value that this wire had in the last tick.
    Cell(Wire),
    /// The flag that a value is not nil.
    Present(Wire),
    /// The flag that a value is this Boolean.
    Is(bool, Wire),
    /// Chooses by a flag or a Boolean, and gives nil for nil.
    If(Wire, Wire, Wire),
    /// Gives nil if an operand is nil, on division by zero and on integer overflow.
    Binary(Operator, Wire, Wire),
    ToFloat(Wire),
}

impl Gate {
    pub(crate) fn operands(self) -> impl Iterator<Item = Wire> {
        let operands = match self {
            Gate::Constant(_) | Gate::Input(_) => [None; 3],
            Gate::Cell(a) | Gate::Present(a) | Gate::Is(_, a) | Gate::ToFloat(a) => {
                [Some(a), None, None]
            }
            Gate::Binary(_, a, b) => [Some(a), Some(b), None],
            Gate::If(a, b, c) => [Some(a), Some(b), Some(c)],
        };
        operands.into_iter().flatten()
    }
}

/// A circuit that is ready to run. Where two values meet they have one type.
pub(crate) struct Circuit {
    /// The inputs, the cells, and then every other gate after its operands.
    pub(crate) gates: Vec<(Gate, Type)>,
    /// Both are in the order of their names, which is that of a record's fields in the kernel.
    pub(crate) inputs: Vec<Field>,
    pub(crate) state: Vec<Field>,
    pub(crate) output: Wire,
}

impl Circuit {
    pub(crate) fn type_of(&self, wire: Wire) -> Type {
        self.gates[wire.0].1
    }

    /// Each cell, and the wire with its next value.
    pub(crate) fn updates(&self) -> impl Iterator<Item = (Wire, Wire)> {
        self.gates.iter().enumerate().filter_map(|(index, &(gate, _))| match gate {
            Gate::Cell(next) => Some((Wire(index), next)),
            _ => None,
        })
    }
}
