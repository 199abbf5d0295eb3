//! What crosses between Nix and the calculus. All that comes in is checked, the result of each call
//! too, so that a term's assumptions hold.
//!
//! | Type | In Nix |
//! |---|---|
//! | `int`, `unit`, `data T` | An integer, null, a value of `T` |
//! | `field`, and `both` of fields only | A set |
//! | Any other `both` | A list of two |
//! | `arrow` | A function, which can only come in |

use hoas::{Attempt, Metered, Session, Step, Values};
use host::{Build, Error, Host, Kind, Limits, Place, Segment, Shape, Symbol, wording};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{mismatch, survive};
use crate::allowance::stuck;
use crate::{Expression, Foreign, Former, Node, Program, Type, Types};

/// An estimate of what one value takes, on both sides.
const BYTES_PER_VALUE: usize = 128;

pub(super) struct Border<'h, H: Host> {
    values: Values<'h, H>,
    limits: Limits,
    /// Checks data, and counts the work here. Most terms need none.
    session: Option<Session<'h, H>>,
    /// The type of `tc.types` behind each [`Former::Data`].
    data: Vec<H::Value>,
    data_by_description: FxHashMap<String, Vec<(H::Value, Type)>>,
    foreign: Vec<H::Value>,
    path: Vec<Segment>,
    errors: Vec<Error>,
}

impl<'h, H: Host> Metered<'h, H> for Border<'h, H> {
    fn gauges(&mut self) -> (&mut hoas::Meter<'h, H>, &mut kernel::Kernel) {
        self.session().gauges()
    }
}

impl<'h, H: Host> Border<'h, H> {
    pub(super) fn new(values: Values<'h, H>, limits: Limits) -> Self {
        let (data, data_by_description, foreign, path, errors) = Default::default();
        Border { values, limits, session: None, data, data_by_description, foreign, path, errors }
    }

    /// The errors of what has come in since this was last called.
    pub(super) fn take_errors(&mut self) -> Vec<Error> {
        std::mem::take(&mut self.errors)
    }

    pub(super) fn value(&self, Foreign(number): Foreign) -> H::Value {
        self.foreign[number as usize]
    }

    pub(super) fn node_of_data(&self, number: u32) -> H::Value {
        self.data[number as usize]
    }

    /// `data node`. Two are one type if they are written alike.
    pub(super) fn data_type(&mut self, types: &mut Types, node: H::Value) -> Attempt<Type> {
        let session = self.session();
        let description = match session.read_type(node) {
            Ok(type_) => session.lend_with_nodes().1.describe(type_),
            Err(miss) => {
                return Err(session.errors_of(miss).map_err(hoas::Miss::Host)?.remove(0).into());
            }
        };
        for (other, type_) in
            self.data_by_description.get(&description).cloned().unwrap_or_default()
        {
            if self.are_alike(node, other)? {
                return Ok(type_);
            }
        }
        let type_ = types.add_data(description.clone());
        self.data.push(node);
        self.data_by_description.entry(description).or_default().push((node, type_));
        Ok(type_)
    }

    /// Nix's `==`, except that it ends on recursive types, and takes a failure for a difference.
    fn are_alike(&mut self, left: H::Value, right: H::Value) -> Attempt<bool> {
        let (values, mut pending, mut met) =
            (self.values, vec![[left, right]], FxHashSet::default());
        while let Some(pair) = pending.pop() {
            self.hold(BYTES_PER_VALUE);
            self.count()?;
            let shapes = match pair.map(|value| values.inspect(value)) {
                [Ok(left), Ok(right)] => [left, right],
                [Err(miss), _] | [_, Err(miss)] => return survive(miss).map(|_| false),
            };
            match shapes {
                [Shape::Function | Shape::External, _] => return Ok(false),
                [left, right] if left == right => {}
                [Shape::List(left), Shape::List(right)] | [Shape::Set(left), Shape::Set(right)]
                    if left.length == right.length =>
                {
                    if !met.insert([left.identity, right.identity]) {
                        continue;
                    }
                    for (step, part) in values.parts_of(pair[0], shapes[0]) {
                        let other = match step {
                            Step::Index(index) => Some(values.host.element(pair[1], index)),
                            Step::Name(name) => values.host.attribute(pair[1], name),
                        };
                        let Some(other) = other else { return Ok(false) };
                        pending.push([part, other]);
                    }
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Calls a Nix function. Where that fails, the other errors are left for [`Self::take_errors`].
    pub(super) fn call(
        &mut self,
        program: &mut Program,
        (type_, function): (Type, Foreign),
        argument: Expression,
    ) -> Attempt<Expression> {
        let Former::Arrow(domain, codomain) = program.types.former(type_) else {
            return Err(stuck());
        };
        let (host, function) = (self.values.host, self.value(function));
        let argument = self.export(program, domain, argument)?;
        let result =
            self.import(program, codomain, host.build(Build::Application(function, argument)))?;
        for error in &mut self.errors {
            error.message.insert_str(0, "in the result of a Nix function: ");
            error.position = error.position.take().or_else(|| host.position(Place::Body(function)));
        }
        let Some(mut error) = self.errors.pop() else { return Ok(result) };
        // A miss has its path backwards.
        error.path.reverse();
        Err(error.into())
    }

    /// A Nix value as a value of the calculus, with a broken part for each error.
    pub(super) fn import(
        &mut self,
        program: &mut Program,
        type_: Type,
        value: H::Value,
    ) -> Attempt<Expression> {
        self.hold(BYTES_PER_VALUE);
        self.count()?;
        match self.nest(|border| border.import_layer(program, type_, value)) {
            Ok(node) => Ok(program.add(node)),
            Err(miss) => {
                self.refuse(survive(miss)?);
                Ok(Expression::BROKEN)
            }
        }
    }

    fn import_layer(
        &mut self,
        program: &mut Program,
        type_: Type,
        value: H::Value,
    ) -> Attempt<Node> {
        let (values @ Values { host, names }, former) = (self.values, program.types.former(type_));
        if let Former::Data(number) = former {
            let (node, session) = (self.node_of_data(number), self.session());
            if let Err(miss) = session.read_type(node).and_then(|type_| session.check(type_, value))
            {
                if miss.is_final() {
                    return Err(miss);
                }
                let errors = session.errors_of(miss).map_err(hoas::Miss::Host)?;
                errors.into_iter().for_each(|error| self.refuse(error));
            }
            return Ok(self.keep(type_, value));
        }
        let is_record = program.types.is_record(type_);
        Ok(match (former, values.inspect(value)?) {
            (Former::Int, Shape::Int(integer)) => Node::Lit(integer),
            (Former::Unit, Shape::Null) => Node::Empty,
            (Former::Arrow(..), Shape::Function) => self.keep(type_, value),
            (Former::Arrow(..), Shape::Set(_))
                if host.attribute(value, names.functor).is_some() =>
            {
                self.keep(type_, value)
            }
            (Former::Field(label, inner), Shape::Set(_)) => {
                let text = program.types.text(label).to_vec();
                let Some(part) = host.attribute(value, host.symbol(&text)) else {
                    let message = format!("the attribute {} is missing", wording::name(&text));
                    return Err(Error::new(Kind::Missing, message).into());
                };
                Node::Label(label, self.import_part(program, inner, part, Segment::Name(text))?)
            }
            (Former::Both(left, right), Shape::Set(_)) if is_record => {
                Node::Merge(self.import(program, left, value)?, self.import(program, right, value)?)
            }
            (Former::Both(left, right), Shape::List(list)) if !is_record && list.length == 2 => {
                Node::Merge(
                    self.import_part(program, left, host.element(value, 0), Segment::Index(0))?,
                    self.import_part(program, right, host.element(value, 1), Segment::Index(1))?,
                )
            }
            _ => {
                let expected = match former {
                    Former::Int => "an integer",
                    Former::Unit => "null",
                    Former::Arrow(..) => "a function",
                    _ if is_record => "a set",
                    _ => "a list of two",
                };
                return Err(mismatch(expected, &values.describe_value(value)).into());
            }
        })
    }

    fn import_part(
        &mut self,
        program: &mut Program,
        type_: Type,
        value: H::Value,
        segment: Segment,
    ) -> Attempt<Expression> {
        self.path.push(segment);
        let part = self.import(program, type_, value);
        self.path.pop();
        part
    }

    /// A value without functions or references, as Nix has it.
    fn export(&mut self, program: &Program, type_: Type, value: Expression) -> Attempt<H::Value> {
        self.hold(BYTES_PER_VALUE);
        self.count()?;
        let host = self.values.host;
        self.nest(|border| match (program.types.former(type_), program.node(value)) {
            _ if program.types.is_record(type_) => {
                Ok(host.build(Build::Set(&border.export_fields(program, type_, value)?)))
            }
            (Former::Both(first, second), Node::Merge(left, right)) => {
                let parts =
                    [border.export(program, first, left)?, border.export(program, second, right)?];
                Ok(host.build(Build::List(&parts)))
            }
            (_, Node::Lit(integer)) => Ok(host.build(Build::Int(integer))),
            (_, Node::Empty) => Ok(host.build(Build::Null)),
            (_, Node::Nix(_, foreign)) => Ok(border.value(foreign)),
            _ => Err(stuck()),
        })
    }

    fn export_fields(
        &mut self,
        program: &Program,
        type_: Type,
        value: Expression,
    ) -> Attempt<Vec<(Symbol, H::Value)>> {
        let (mut pending, mut fields, mut labels) =
            (vec![(type_, value)], Vec::new(), FxHashSet::default());
        while let Some((type_, value)) = pending.pop() {
            match (program.types.former(type_), program.node(value)) {
                (Former::Both(first, second), Node::Merge(left, right)) => {
                    pending.extend([(first, left), (second, right)]);
                }
                (Former::Field(label, inner), Node::Label(_, part)) => {
                    let text = program.types.text(label);
                    if !labels.insert(label) {
                        let name = wording::name(text);
                        let message =
                            format!("a Nix function cannot be given a set that has {name} twice");
                        return Err(Error::new(Kind::Unsupported, message).into());
                    }
                    fields
                        .push((self.values.host.symbol(text), self.export(program, inner, part)?));
                }
                _ => return Err(stuck()),
            }
        }
        Ok(fields)
    }

    fn keep(&mut self, type_: Type, value: H::Value) -> Node {
        self.foreign.push(value);
        Node::Nix(type_, Foreign(self.foreign.len() as u32 - 1))
    }

    fn refuse(&mut self, mut error: Error) {
        error.path.splice(..0, self.path.iter().cloned());
        self.hold(error.bytes());
        self.errors.push(error);
    }

    fn session(&mut self) -> &mut Session<'h, H> {
        self.session.get_or_insert_with(|| Session::new(self.values, self.limits))
    }
}
