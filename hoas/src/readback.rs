//! Reads a kernel value back as the plain Nix value that it stands for (§13.7), running the
//! guards of its type on the way. It is the inverse of `data`.

use kernel::{Slot, Value};
use rustc_hash::FxHashMap;

use crate::data::{Step, stuck};
use crate::export::representable;
use crate::session::{Attempt, Expected, Session};
use crate::types::encode::Nesting;
use crate::types::{Leaf, Record, Type, TypeId};
use crate::{Build, Builtin, Error, Host, Kind, Shape, Symbol};

/// An estimate of what the host and the table take for one value.
const BYTES_PER_VALUE: usize = 128;

/// One reading.
pub(crate) struct Readback<V> {
    /// The type, term and calls that gave the value, with which a function in it is found again.
    /// Without them a function is a placeholder.
    origin: Option<(V, V, Vec<V>)>,
    /// The functions in the value, in the order that they were met.
    pub(crate) functions: Vec<(Expected, Value)>,
    known: FxHashMap<(Expected, Value), V>,
}

impl<V> Readback<V> {
    pub(crate) fn new(origin: Option<(V, V, Vec<V>)>) -> Self {
        Readback { origin, functions: Vec::new(), known: FxHashMap::default() }
    }
}

impl<H: Host> Session<'_, H> {
    /// A checked value, for a guard to look at.
    pub(crate) fn plain_value(&mut self, expected: Expected, value: Value) -> Attempt<H::Value> {
        self.read_back(&mut Readback::new(None), expected, value)
    }

    pub(crate) fn read_back(
        &mut self,
        readback: &mut Readback<H::Value>,
        expected: Expected,
        value: Value,
    ) -> Attempt<H::Value> {
        self.count()?;
        self.hold(BYTES_PER_VALUE);
        if let Type::Leaf(_) = self.types.get(expected.type_) {
            return self.scalar_back(value);
        }
        if let Some(&known) = readback.known.get(&(expected, value)) {
            return Ok(known);
        }
        let plain = self.nest(|session| session.layer_back(readback, expected, value))?;
        readback.known.insert((expected, value), plain);
        Ok(plain)
    }

    fn scalar_back(&mut self, value: Value) -> Attempt<H::Value> {
        let originals = &self.walk.originals;
        Ok(self.host.build(match value {
            Value::Tt => Build::Null,
            Value::True | Value::False => Build::Bool(value == Value::True),
            Value::Zero | Value::Succ(..) => Build::Int(representable(self.numeral_of(value)?)?),
            Value::IntLit(integer) => Build::Int(integer),
            Value::FloatLit(bits) => Build::Float(f64::from_bits(bits)),
            Value::StringLit(text) => {
                match originals.with_context.binary_search_by_key(&text, |&(text, _)| text) {
                    Ok(index) => return Ok(originals.with_context[index].1),
                    Err(_) => Build::String(self.kernel.terms.text(text)),
                }
            }
            Value::Assumption(term) => {
                let index = originals
                    .opaque
                    .binary_search_by_key(&term, |&(term, _)| term)
                    .map_err(|_| stuck())?;
                return Ok(originals.opaque[index].1);
            }
            _ => return Err(stuck()),
        }))
    }

    fn layer_back(
        &mut self,
        readback: &mut Readback<H::Value>,
        expected: Expected,
        value: Value,
    ) -> Attempt<H::Value> {
        let (host, names) = (self.host, self.names);
        Ok(match self.types.get(expected.type_).clone() {
            Type::Leaf(_) | Type::Recursive { .. } => self.scalar_back(value)?,
            Type::Named { type_, .. } => self.read_back(readback, expected.part(type_), value)?,
            Type::Refined { base, .. } | Type::Dependent { base, .. } => {
                self.guarded_back(readback, expected, base, value)?
            }
            Type::AllOf(parts) => self.guarded_back(
                readback,
                expected,
                parts.first().copied().unwrap_or(Leaf::Any.id()),
                value,
            )?,
            Type::List(element) => {
                let heads = self.heads(value)?;
                self.list_back(
                    readback,
                    heads.into_iter().map(|head| (expected.part(element), head)),
                )?
            }
            Type::Tuple(elements) => {
                let parts = self.components(value, elements.len())?;
                self.list_back(
                    readback,
                    elements.iter().map(|&element| expected.part(element)).zip(parts),
                )?
            }
            Type::Vector { length, element } => {
                let length = self.ask(|kernel| kernel.eval(length, expected.environment))?;
                let length = self.numeral_of(length)? as usize;
                let parts = self.components(value, length.saturating_add(1))?;
                self.list_back(
                    readback,
                    parts.into_iter().take(length).map(|part| (expected.part(element), part)),
                )?
            }
            Type::AttrsOf(element) => self.attrs_back(readback, expected.part(element), value)?,
            Type::Record(record) => self.record_back(readback, expected, &record, value)?,
            Type::Sigma { first, second } => {
                let Value::Pair(left, right) = value else { return Err(stuck()) };
                // The first component may be a type that has a guard.
                let guards_in_scope = expected.guards_in_scope || self.may_hold_guards(first);
                let inner = Expected {
                    type_: second,
                    environment: self.kernel.extend(expected.environment, left),
                    guards_in_scope,
                };
                let (left, right) = (self.forced(left)?, self.forced(right)?);
                self.set_back(
                    readback,
                    vec![(names.first, expected.part(first), left), (names.second, inner, right)],
                )?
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
                self.read_back(readback, expected.part(branches[index]), inner)?
            }
            Type::UnlessThrown(type_) => {
                let (index, inner) = self.chosen(value, Nesting::Balanced, 2)?;
                self.read_back(readback, expected.part([type_, Leaf::Any.id()][index]), inner)?
            }
            Type::Variant(branches) => {
                let (index, inner) = self.chosen(value, Nesting::Right, branches.len())?;
                let set = self.set_back(
                    readback,
                    vec![(names.value, expected.part(branches[index].type_), inner)],
                )?;
                self.with_tag(set, names.branch, &branches[index].name.text)?
            }
            Type::Tagged { tag, branches } => {
                let (index, inner) = self.chosen(value, Nesting::Balanced, branches.len())?;
                let set = self.read_back(readback, expected.part(branches[index].type_), inner)?;
                self.with_tag(set, tag.symbol, &branches[index].name.text)?
            }
            Type::Function { .. } => self.function_back(readback, expected, value)?,
            Type::Universe | Type::Variable { .. } | Type::Computed => {
                match self.resolve(expected)? {
                    Some(known) => self.read_back(readback, known, value)?,
                    None => self.evidence_back(expected, value)?,
                }
            }
        })
    }

    fn guarded_back(
        &mut self,
        readback: &mut Readback<H::Value>,
        expected: Expected,
        base: TypeId,
        value: Value,
    ) -> Attempt<H::Value> {
        let plain = self.read_back(readback, expected.part(base), value)?;
        self.apart(|session| session.guard(expected, plain, plain)).map(|()| plain)
    }

    fn function_back(
        &mut self,
        readback: &mut Readback<H::Value>,
        expected: Expected,
        value: Value,
    ) -> Attempt<H::Value> {
        if !self.guards_each_call && self.promises_guard(expected) {
            let message = "the kernel cannot prove that every result of a function passes a guard, as of `between`, `refined` or `derivation`; \
                           claim the base type, or state the property with `eq`";
            return Err(Error::new(Kind::Unsupported, message).into());
        }
        let Some((type_, term, calls)) = &readback.origin else {
            return Ok(Builtin::ExtractedCall.later(self.host, &[self.host.build(Build::Null); 3]));
        };
        let number = self.host.build(Build::Int(readback.functions.len() as i64));
        let calls = self.host.build(Build::List(&[&calls[..], &[number]].concat()));
        readback.functions.push((expected, value));
        Ok(Builtin::ExtractedCall.later(self.host, &[*type_, *term, calls]))
    }

    /// A proof reads back as `refl`, and a type as its core term.
    fn evidence_back(&mut self, expected: Expected, value: Value) -> Attempt<H::Value> {
        match self.type_value(expected)? {
            Value::Eq(carrier, side, _) => {
                if self.promises_guard(expected) {
                    let (carrier, side) = (self.forced(carrier)?, self.forced(side)?);
                    let Some(carrier) = self.type_behind(carrier, true) else {
                        let message = "the kernel cannot compare types that have guards such as `between` or `refined`";
                        return Err(Error::new(Kind::Unsupported, message).into());
                    };
                    self.plain_value(carrier, side)?;
                }
                Ok(self.host.build(Build::Set(&[(
                    self.names.htag,
                    self.host.build(Build::String(b"refl")),
                )])))
            }
            Value::Universe(_) => {
                let normal = self.ask(|kernel| kernel.quote_type(0, value))?;
                self.export(normal, 0)
            }
            _ => Err(stuck()),
        }
    }

    fn forced(&mut self, slot: Slot) -> Attempt<Value> {
        self.count()?;
        self.ask(|kernel| kernel.force(slot))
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

    fn part_back(
        &mut self,
        readback: &mut Readback<H::Value>,
        step: Step,
        expected: Expected,
        value: Value,
    ) -> Attempt<H::Value> {
        self.deeper(|session| session.read_back(readback, expected, value)).map_err(|miss| {
            let mut miss = self.first_error(miss);
            if let crate::session::Miss::Error(error) = &mut miss {
                error.path.push(self.segment(step));
            }
            miss
        })
    }

    fn list_back(
        &mut self,
        readback: &mut Readback<H::Value>,
        parts: impl Iterator<Item = (Expected, Value)>,
    ) -> Attempt<H::Value> {
        let parts = parts.enumerate().map(|(index, (expected, value))| {
            self.part_back(readback, Step::Index(index), expected, value)
        });
        let elements: Vec<H::Value> = parts.collect::<Attempt<_>>()?;
        Ok(self.host.build(Build::List(&elements)))
    }

    fn set_back(
        &mut self,
        readback: &mut Readback<H::Value>,
        parts: Vec<(Symbol, Expected, Value)>,
    ) -> Attempt<H::Value> {
        let part = |(name, expected, value)| {
            Ok((name, self.part_back(readback, Step::Name(name), expected, value)?))
        };
        let attributes: Vec<(Symbol, H::Value)> =
            parts.into_iter().map(part).collect::<Attempt<_>>()?;
        Ok(self.host.build(Build::Set(&attributes)))
    }

    fn record_back(
        &mut self,
        readback: &mut Readback<H::Value>,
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
        self.set_back(readback, parts)
    }

    /// As in `listToAttrs`, the first entry of a name counts.
    fn attrs_back(
        &mut self,
        readback: &mut Readback<H::Value>,
        element: Expected,
        value: Value,
    ) -> Attempt<H::Value> {
        let (mut parts, mut taken) = (Vec::new(), rustc_hash::FxHashSet::default());
        for entry in self.heads(value)? {
            let [Value::StringLit(name), value] = self.components(entry, 2)?[..] else {
                return Err(stuck());
            };
            let name = self.host.symbol(self.kernel.terms.text(name));
            parts.extend(taken.insert(name).then_some((name, element, value)));
        }
        self.set_back(readback, parts)
    }

    fn with_tag(&mut self, set: H::Value, name: Symbol, tag: &[u8]) -> Attempt<H::Value> {
        let Shape::Set(_) = self.inspect(set)? else {
            let message = format!(
                "expected a set for a branch of `tagged`, found {}",
                self.describe_value(set)
            );
            return Err(Error::new(Kind::Mismatch, message).into());
        };
        let mut attributes = self.host.attributes(set);
        attributes.retain(|&(other, _)| other != name);
        attributes.push((name, self.host.build(Build::String(tag))));
        Ok(self.host.build(Build::Set(&attributes)))
    }
}
