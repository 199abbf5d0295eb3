//! Building core terms together with their types. Nothing here looks at source, or can fail.

mod assumed;
mod encode;
mod outcomes;
mod records;

use kernel::{Node, Primitive};

use crate::terms::{Binders, Form, Term, Terms, Variable};
use crate::types::{Literal, Shape, Type, Types};

pub(crate) use assumed::{Assumed, Scheme};
pub(crate) use encode::Encodings;
pub(crate) use records::{Parts, Slot};

/// A core term whose type the kernel can infer, and that type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Value {
    pub(crate) term: Term,
    pub(crate) type_: Type,
}

impl Value {
    pub(crate) const NULL: Value = Value { term: Term::TT, type_: Type::NULL };
    pub(crate) const UNKNOWN: Value = Value::of(Type::ANY);

    /// A value of a static type, or of a gradual run, which needs no term.
    pub(crate) const fn of(type_: Type) -> Value {
        Value { term: Term::TT, type_ }
    }
}

/// The parts of a claim that building a term touches.
pub(crate) struct Builder<'a> {
    types: &'a mut Types,
    terms: &'a mut Terms,
    binders: &'a mut Binders,
    encodings: &'a mut Encodings,
    assumed: &'a mut Assumed,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(
        types: &'a mut Types,
        terms: &'a mut Terms,
        binders: &'a mut Binders,
        encodings: &'a mut Encodings,
        assumed: &'a mut Assumed,
    ) -> Self {
        Builder { types, terms, binders, encodings, assumed }
    }

    pub(crate) fn use_variable(&mut self, variable: Variable, type_: Type) -> Value {
        Value { term: self.terms.add(Form::Variable(variable)), type_ }
    }

    /// Gives a constructor its type.
    pub(crate) fn annotate(&mut self, term: Term, type_: Type) -> Value {
        let annotation = self.encode(type_);
        Value { term: self.terms.add(Form::Annotate(term, annotation)), type_ }
    }

    pub(crate) fn construct(&mut self, form: Form, type_: Type) -> Value {
        let term = self.terms.add(form);
        self.annotate(term, type_)
    }

    /// An elimination, which has its type without being told.
    pub(crate) fn eliminate(&mut self, form: Form, type_: Type) -> Value {
        Value { term: self.terms.add(form), type_ }
    }

    /// Applies a function to arguments that have exactly its domains.
    pub(crate) fn apply_exactly(&mut self, function: Value, arguments: &[Term]) -> Value {
        let (_, type_) = self.types.domains(function.type_, arguments.len());
        let apply = |function, &argument| self.terms.add(Form::Apply(function, argument));
        Value { term: arguments.iter().fold(function.term, apply), type_ }
    }

    /// `value`, with a term that it does not need but that the kernel must check as well.
    pub(crate) fn after(&mut self, earlier: Value, value: Value) -> Value {
        if self.terms.is_trivial(earlier.term) || earlier.term == value.term {
            return value;
        }
        let both = self.both(earlier, value);
        self.eliminate(Form::Second(both.term), value.type_)
    }

    pub(crate) fn both(&mut self, first: Value, second: Value) -> Value {
        let type_ = self.types.add(Shape::Both(first.type_, second.type_));
        self.construct(Form::Pair(first.term, second.term), type_)
    }

    pub(crate) fn tuple(&mut self, elements: &[Value]) -> Value {
        let type_ = Shape::Tuple(elements.iter().map(|element| element.type_).collect());
        let type_ = self.types.add(type_);
        self.pack(elements, type_)
    }

    /// A value of a type that is encoded as the product of these parts.
    pub(crate) fn pack(&mut self, parts: &[Value], type_: Type) -> Value {
        let term = self.terms.tuple(&parts.iter().map(|part| part.term).collect::<Vec<_>>());
        self.annotate(term, type_)
    }

    /// The parts of a value whose type is encoded as their product.
    pub(crate) fn unpack(&mut self, value: Value) -> Vec<Value> {
        let types = self.types.shape(value.type_).parts();
        let mut parts = Vec::with_capacity(types.len());
        self.unpack_into(value.term, &types, &mut parts);
        parts
    }

    fn unpack_into(&mut self, term: Term, types: &[Type], parts: &mut Vec<Value>) {
        match *types {
            [] => {}
            [type_] => parts.push(Value { term, type_ }),
            _ => {
                let (left, right) = types.split_at(types.len() / 2);
                for (form, half) in [(Form::First(term), left), (Form::Second(term), right)] {
                    let term = self.terms.add(form);
                    self.unpack_into(term, half, parts);
                }
            }
        }
    }

    /// The coercions between scalar types.
    pub(crate) fn widen(&mut self, value: Value, to: Type) -> Option<Value> {
        let mut wider = std::iter::successors(Some(value.type_), |&type_| self.types.wider(type_));
        wider.find(|&type_| type_ == to)?;
        Some(match (self.types.shape(value.type_).clone(), to) {
            _ if value.type_ == to => value,
            (Shape::Literal(Literal::Int(number)), Type::NAT | Type::POSITIVE) => {
                let less = u64::from(to == Type::POSITIVE);
                let numeral = self.terms.add(Form::Numeral(number.unsigned_abs() - less));
                let term = if less == 0 { numeral } else { self.terms.tuple(&[numeral, Term::TT]) };
                let widened = self.annotate(term, to);
                self.after(value, widened)
            }
            (Shape::Literal(_), _) => self.eliminate(Form::First(value.term), to),
            (Shape::File(_), _) => Value { type_: to, ..value },
            (Shape::Positive, _) => {
                let natural = self.primitive("(positive to nat)", &[], &[value.term]);
                self.widen(natural, to)?
            }
            _ => self.primitive("(nat to int)", &[], &[value.term]),
        })
    }

    /// A value in a union that has its very type as a member.
    pub(crate) fn inject(&mut self, value: Value, to: Type) -> Option<Value> {
        let Shape::Union(members) = self.types.shape(to).clone() else { return None };
        let index = members.iter().position(|&member| member == value.type_)?;
        let term = self.terms.inject(value.term, index, members.len());
        Some(self.annotate(term, to))
    }

    /// The sum of two or more branches' types, and its elimination by their functions.
    pub(crate) fn case_tree(
        &mut self,
        scrutinee: Term,
        branches: &[(Term, Term)],
        result: Term,
    ) -> (Term, Term) {
        let (left, right) = branches.split_at(branches.len() / 2);
        let [(left, on_left), (right, on_right)] = [left, right].map(|half| match *half {
            [only] => only,
            _ => {
                let variable = self.binders.fresh();
                let inner = self.terms.add(Form::Variable(variable));
                let (sum, body) = self.case_tree(inner, half, result);
                (sum, self.terms.add(Form::Lambda(variable, body)))
            }
        });
        let case = Form::Case([left, right, result, on_left, on_right, scrutinee]);
        (self.terms.add(Form::Sum(left, right)), self.terms.add(case))
    }

    pub(crate) fn as_lambda(&mut self, mut function: Value) -> Value {
        while let Shape::Forall { level, body, .. } = self.types.shape(function.type_).clone() {
            let term = self.apply_to_types(function.term, &[Type::NEVER]);
            function = Value { term, type_: self.types.substitute(body, &[(level, Type::NEVER)]) };
        }
        let parts = self.types.shape(function.type_).parts();
        self.primitive("(to lambda)", &parts, &[function.term])
    }

    pub(crate) fn opaque_lambda(&mut self) -> Value {
        self.eliminate(Form::Leaf(Node::OpaqueLit(Primitive::Function)), Type::LAMBDA)
    }
}
