//! Reads a kernel value back as the plain Nix value that it stands for (§13.7), running the
//! guards of its type on the way. It is the inverse of `data`.

use host::{Build, Builtin, Error, Host, Kind, Shape, Symbol};
use kernel::{Kernel, Slot, Value};
use rustc_hash::FxHashMap;

use super::export::representable;
use crate::data::stuck;
use crate::session::{Expected, Functions, Session};
use crate::types::encode::Nesting;
use crate::types::{Leaf, Record, Type, TypeId};
use crate::{Attempt, Meter, Metered, Miss, Step};

/// An estimate of what the host and the table take for one value.
const BYTES_PER_VALUE: usize = 128;

/// The type, term and calls that gave a value, with which a function in it is found again.
type Origin<'a, V> = (V, V, &'a [V]);

/// One reading.
pub(super) struct Readback<'a, 'h, H: Host> {
    session: &'a mut Session<'h, H>,
    /// Without it a function is a placeholder.
    origin: Option<Origin<'a, H::Value>>,
    /// The functions in the value, in the order that they were met.
    functions: Vec<(Expected, Value)>,
    known: FxHashMap<(Expected, Value), H::Value>,
}

impl<H: Host> Session<'_, H> {
    /// A checked value, for a guard to look at.
    pub(crate) fn plain_value(&mut self, expected: Expected, value: Value) -> Attempt<H::Value> {
        Readback::new(self, None).read_back(expected, value)
    }
}

impl<'h, H: Host> Metered<'h, H> for Readback<'_, 'h, H> {
    fn gauges(&mut self) -> (&mut Meter<'h, H>, &mut Kernel) {
        self.session.gauges()
    }
}

impl<'a, 'h, H: Host> Readback<'a, 'h, H> {
    pub(super) fn new(
        session: &'a mut Session<'h, H>,
        origin: Option<Origin<'a, H::Value>>,
    ) -> Self {
        Readback { session, origin, functions: Vec::new(), known: FxHashMap::default() }
    }

    /// The functions that were met, by their numbers.
    pub(super) fn into_functions(self) -> Vec<(Expected, Value)> {
        self.functions
    }

    pub(super) fn read_back(&mut self, expected: Expected, value: Value) -> Attempt<H::Value> {
        self.count()?;
        self.hold(BYTES_PER_VALUE);
        if let Type::Leaf(_) = self.session.types.get(expected.type_) {
            return self.scalar_back(value);
        }
        if let Some(&known) = self.known.get(&(expected, value)) {
            return Ok(known);
        }
        let plain = self.nest(|readback| readback.layer_back(expected, value))?;
        self.known.insert((expected, value), plain);
        Ok(plain)
    }

    fn scalar_back(&mut self, value: Value) -> Attempt<H::Value> {
        Ok(self.session.host.build(match value {
            Value::Tt => Build::Null,
            Value::True | Value::False => Build::Bool(value == Value::True),
            Value::Zero | Value::Succ(..) => {
                Build::Int(representable(self.session.numeral_of(value)?)?)
            }
            Value::IntLit(integer) => Build::Int(integer),
            Value::FloatLit(bits) => Build::Float(f64::from_bits(bits)),
            Value::StringLit(text) => match self.session.originals.with_context(text) {
                Some(original) => return Ok(original),
                None => Build::String(self.session.kernel.terms.text(text)),
            },
            Value::Assumption(term) => {
                return self.session.originals.opaque(term).ok_or_else(stuck);
            }
            _ => return Err(stuck()),
        }))
    }

    fn layer_back(&mut self, expected: Expected, value: Value) -> Attempt<H::Value> {
        let (host, names) = (self.session.host, self.session.names);
        if self.session.types.behaviour(expected.type_).is_some() {
            let message =
                "the kernel cannot prove that a term is a `when` or a `predicate`; claim a `fn`";
            return Err(Error::new(Kind::Unsupported, message).into());
        }
        Ok(match self.session.types.get(expected.type_).clone() {
            Type::Leaf(_) | Type::Recursive { .. } => self.scalar_back(value)?,
            Type::Named { type_, .. } => self.read_back(expected.part(type_), value)?,
            Type::Refined { base, .. } | Type::Dependent { base, .. } => {
                self.guarded_back(expected, base, value)?
            }
            Type::AllOf(parts) => self.guarded_back(
                expected,
                parts.first().copied().unwrap_or(Leaf::Any.id()),
                value,
            )?,
            Type::List(element) => {
                let heads = self.heads(value)?;
                self.list_back(heads.into_iter().map(|head| (expected.part(element), head)))?
            }
            Type::Tuple(elements) => {
                let parts = self.components(value, elements.len())?;
                self.list_back(elements.iter().map(|&element| expected.part(element)).zip(parts))?
            }
            Type::Vector { length, element } => {
                let length =
                    self.session.ask(|kernel| kernel.eval(length, expected.environment))?;
                let length = self.session.numeral_of(length)? as usize;
                let parts = self.components(value, length.saturating_add(1))?;
                self.list_back(
                    parts.into_iter().take(length).map(|part| (expected.part(element), part)),
                )?
            }
            Type::AttrsOf(element) => self.attrs_back(expected.part(element), value)?,
            Type::Record(record) => self.record_back(expected, &record, value)?,
            Type::Sigma { first, second } => {
                let Value::Pair(left, right) = value else { return Err(stuck()) };
                // The first component may be a type that has a guard.
                let guards_in_scope =
                    expected.guards_in_scope || self.session.may_hold_guards(first);
                let inner = Expected {
                    type_: second,
                    environment: self.session.kernel.extend(expected.environment, left),
                    guards_in_scope,
                };
                let (left, right) = (self.forced(left)?, self.forced(right)?);
                self.set_back(vec![
                    (names.first, expected.part(first), left),
                    (names.second, inner, right),
                ])?
            }
            Type::Enum(choice) => host.build(
                match choice.members[self.chosen(value, Nesting::Balanced, choice.members.len())?.0]
                    .shape()
                {
                    Shape::Bool(boolean) => Build::Bool(boolean),
                    Shape::Int(integer) => Build::Int(integer),
                    Shape::Float(float) => Build::Float(float),
                    Shape::String { text, .. } => Build::String(text),
                    _ => Build::Null,
                },
            ),
            Type::Union(branches) => {
                let (index, inner) = self.chosen(value, Nesting::Balanced, branches.len())?;
                self.read_back(expected.part(branches[index]), inner)?
            }
            Type::UnlessThrown(type_) => {
                let (index, inner) = self.chosen(value, Nesting::Balanced, 2)?;
                self.read_back(expected.part([type_, Leaf::Any.id()][index]), inner)?
            }
            Type::Variant(branches) => {
                let (index, inner) = self.chosen(value, Nesting::Right, branches.len())?;
                let set = self.set_back(vec![(
                    names.value,
                    expected.part(branches[index].type_),
                    inner,
                )])?;
                self.with_tag(set, names.branch, &branches[index].name.text)?
            }
            Type::Tagged { tag, branches } => {
                let (index, inner) = self.chosen(value, Nesting::Balanced, branches.len())?;
                let set = self.read_back(expected.part(branches[index].type_), inner)?;
                self.with_tag(set, tag.symbol, &branches[index].name.text)?
            }
            Type::Function { .. } => self.function_back(expected, value)?,
            Type::Universe | Type::Variable { .. } | Type::Computed => {
                match self.session.resolve(expected)? {
                    Some(known) => self.read_back(known, value)?,
                    None => self.evidence_back(expected, value)?,
                }
            }
        })
    }

    fn guarded_back(
        &mut self,
        expected: Expected,
        base: TypeId,
        value: Value,
    ) -> Attempt<H::Value> {
        let plain = self.read_back(expected.part(base), value)?;
        self.session.apart(|session| session.guard(expected, plain, plain)).map(|()| plain)
    }

    fn function_back(&mut self, expected: Expected, value: Value) -> Attempt<H::Value> {
        if self.session.functions != Functions::Extracted && self.session.promises_guard(expected) {
            let message = "the kernel cannot prove that every result of a function passes a guard, as of `between`, `refined` or `derivation`; \
                           claim the base type, or state the property with `eq`";
            return Err(Error::new(Kind::Unsupported, message).into());
        }
        let Some((type_, term, calls)) = self.origin else {
            return Ok(Builtin::ExtractedCall
                .later(self.session.host, &[self.session.host.build(Build::Null); 3]));
        };
        let number = self.session.host.build(Build::Int(self.functions.len() as i64));
        let calls = self.session.host.build(Build::List(&[calls, &[number]].concat()));
        self.functions.push((expected, value));
        Ok(Builtin::ExtractedCall.later(self.session.host, &[type_, term, calls]))
    }

    /// A proof reads back as `refl`, and a type as its core term.
    fn evidence_back(&mut self, expected: Expected, value: Value) -> Attempt<H::Value> {
        match self.session.type_value(expected)? {
            Value::Eq(carrier, side, _) => {
                if self.session.promises_guard(expected) {
                    let (carrier, side) = (self.forced(carrier)?, self.forced(side)?);
                    let Some(carrier) = Expected::behind(&self.session.kernel.terms, carrier, true)
                    else {
                        let message = "the kernel cannot compare types that have guards such as `between` or `refined`";
                        return Err(Error::new(Kind::Unsupported, message).into());
                    };
                    self.session.plain_value(carrier, side)?;
                }
                Ok(self.session.host.build(Build::Set(&[(
                    self.session.names.htag,
                    self.session.host.build(Build::String(b"refl")),
                )])))
            }
            Value::Universe(_) => {
                let normal = self.session.ask(|kernel| kernel.quote_type(0, value))?;
                self.session.export(normal, 0)
            }
            _ => Err(stuck()),
        }
    }

    fn forced(&mut self, slot: Slot) -> Attempt<Value> {
        self.count()?;
        self.session.ask(|kernel| kernel.force(slot))
    }

    fn heads(&mut self, mut list: Value) -> Attempt<Vec<Value>> {
        let mut heads = Vec::new();
        while let Value::Cons(head, tail) = list {
            heads.push(self.forced(head)?);
            list = self.forced(tail)?;
        }
        if list == Value::Nil { Ok(heads) } else { Err(stuck()) }
    }

    /// The `count` fields of nested pairs.
    fn components(&mut self, mut value: Value, count: usize) -> Attempt<Vec<Value>> {
        let mut parts = Vec::new();
        while parts.len() + 1 < count {
            let Value::Pair(first, rest) = value else { return Err(stuck()) };
            parts.push(self.forced(first)?);
            value = self.forced(rest)?;
        }
        parts.extend((count > 0).then_some(value));
        Ok(parts)
    }

    /// Which of `count` branches a value is in, and its value there.
    fn chosen(
        &mut self,
        mut value: Value,
        nesting: Nesting,
        mut count: usize,
    ) -> Attempt<(usize, Value)> {
        let mut index = 0;
        while count != 1 {
            let left = nesting.split(count);
            let (Value::Inl(inner) | Value::Inr(inner)) = value else { return Err(stuck()) };
            (index, count) = if let Value::Inl(_) = value {
                (index, left)
            } else {
                (index + left, count - left)
            };
            value = self.forced(inner)?;
        }
        Ok((index, value))
    }

    fn part_back(&mut self, step: Step, expected: Expected, value: Value) -> Attempt<H::Value> {
        self.deeper(|readback| readback.read_back(expected, value)).map_err(|miss| {
            let mut miss = self.session.first_error(miss);
            if let Miss::Error(error) = &mut miss {
                error.path.push(self.session.values().segment(step));
            }
            miss
        })
    }

    fn list_back(&mut self, parts: impl Iterator<Item = (Expected, Value)>) -> Attempt<H::Value> {
        let parts = parts
            .enumerate()
            .map(|(index, (expected, value))| self.part_back(Step::Index(index), expected, value));
        let elements: Vec<H::Value> = parts.collect::<Attempt<_>>()?;
        Ok(self.session.host.build(Build::List(&elements)))
    }

    fn set_back(&mut self, parts: Vec<(Symbol, Expected, Value)>) -> Attempt<H::Value> {
        let part = |(name, expected, value)| {
            Ok((name, self.part_back(Step::Name(name), expected, value)?))
        };
        let attributes: Vec<(Symbol, H::Value)> =
            parts.into_iter().map(part).collect::<Attempt<_>>()?;
        Ok(self.session.host.build(Build::Set(&attributes)))
    }

    fn record_back(
        &mut self,
        expected: Expected,
        record: &Record,
        value: Value,
    ) -> Attempt<H::Value> {
        let mut parts = Vec::new();
        for (field, value) in record.fields.iter().zip(self.components(value, record.fields.len())?)
        {
            let (side, value) =
                if field.optional { self.chosen(value, Nesting::Balanced, 2)? } else { (0, value) };
            parts.extend((side == 0).then_some((
                field.name.symbol,
                expected.part(field.type_),
                value,
            )));
        }
        self.set_back(parts)
    }

    /// As in `listToAttrs`, the first entry of a name counts.
    fn attrs_back(&mut self, element: Expected, value: Value) -> Attempt<H::Value> {
        let (mut parts, mut taken) = (Vec::new(), rustc_hash::FxHashSet::default());
        for entry in self.heads(value)? {
            let [Value::StringLit(name), value] = self.components(entry, 2)?[..] else {
                return Err(stuck());
            };
            let name = self.session.host.symbol(self.session.kernel.terms.text(name));
            parts.extend(taken.insert(name).then_some((name, element, value)));
        }
        self.set_back(parts)
    }

    fn with_tag(&mut self, set: H::Value, name: Symbol, tag: &[u8]) -> Attempt<H::Value> {
        let Shape::Set(_) = self.session.inspect(set)? else {
            let message = format!(
                "expected a set for a branch of `tagged`, found {}",
                self.session.values().describe_value(set)
            );
            return Err(Error::new(Kind::Mismatch, message).into());
        };
        let mut attributes = self.session.host.attributes(set);
        attributes.retain(|&(other, _)| other != name);
        attributes.push((name, self.session.host.build(Build::String(tag))));
        Ok(self.session.host.build(Build::Set(&attributes)))
    }
}
