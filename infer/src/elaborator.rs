//! The state of one claim, its budget, and the smallest steps of building a typed term.

use std::rc::Rc;

use hoas::types::TypeId;
use host::{Error, Kind, Segment};
use kernel::Reason;
use rustc_hash::FxHashMap;

use crate::SourceClaim;
use crate::call::Calls;
use crate::fault::{Fault, Problem, Result, Site};
use crate::files::File;
use crate::memo::Memo;
use crate::scope::{Facts, Scopes, Thunk};
use crate::signature::Assumed;
use crate::term::{Form, Term, Terms, Variable};
use crate::types::{Field, Shape, Type, Types};

/// An estimate of the native stack that one level of nesting takes.
const BYTES_PER_LEVEL: usize = 4096;

/// A core term whose type the kernel can infer, and that type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Value {
    pub(crate) term: Term,
    pub(crate) type_: Type,
}

impl Value {
    pub(crate) const NULL: Value = Value { term: Term::TT, type_: Type::NULL };
}

/// The type that a result must have, if it is known beforehand.
pub(crate) type Goal = Option<Type>;

pub(crate) struct Elaborator<'a> {
    pub(crate) claim: SourceClaim<'a>,
    pub(crate) terms: Terms,
    pub(crate) types: Types,
    pub(crate) scopes: Scopes,
    pub(crate) memo: Memo,
    pub(crate) calls: Calls,
    pub(crate) assumed: Assumed,
    /// What the tests around the present expression have revealed.
    pub(crate) facts: Facts,
    pub(crate) files: Vec<Rc<File>>,
    pub(crate) imported: FxHashMap<Vec<u8>, Thunk>,
    pub(crate) translated: FxHashMap<TypeId, Type>,
    /// What `allOf` makes of two types.
    pub(crate) met: FxHashMap<(Type, Type), Type>,
    /// What `tagged` makes of a branch and its tag.
    pub(crate) tagged: FxHashMap<(Type, Field), Type>,
    pub(crate) encoded: FxHashMap<Type, Term>,
    pub(crate) literals: FxHashMap<Type, Value>,
    /// The attribute of the file that is being checked.
    pub(crate) path: Vec<Segment>,
    /// Where that attribute's value is written.
    pub(crate) claimed_at: Option<Site>,
    pub(crate) errors: Vec<Error>,
    /// Roughly the memory held outside the terms and the types.
    pub(crate) held: usize,
    /// For each variable, how many of its binders are open.
    open_binders: Vec<u32>,
    depth: usize,
    /// The memory that the caller held before this claim.
    pub(crate) held_by_caller: usize,
}

impl<'a> Elaborator<'a> {
    pub(crate) fn new(claim: SourceClaim<'a>) -> Self {
        Elaborator {
            held_by_caller: claim.kernel.budget.held,
            claim,
            terms: Terms::new(),
            types: Types::new(),
            scopes: Scopes::default(),
            memo: Memo::default(),
            calls: Calls::default(),
            assumed: Assumed::default(),
            facts: Facts::NONE,
            files: Vec::new(),
            imported: FxHashMap::default(),
            translated: FxHashMap::default(),
            met: FxHashMap::default(),
            tagged: FxHashMap::default(),
            encoded: FxHashMap::default(),
            literals: FxHashMap::default(),
            path: Vec::new(),
            claimed_at: None,
            errors: Vec::new(),
            held: 0,
            open_binders: Vec::new(),
            depth: 0,
        }
    }

    pub(crate) fn limit(&self, name: &str) -> Fault {
        let error = self.claim.limits.reached(name);
        Fault::Limit(Error { path: self.path.clone(), ..error }.into())
    }

    /// The fault for an error of the kernel.
    pub(crate) fn refusal(&self, error: &kernel::Error) -> Fault {
        match error.reason {
            Reason::Fuel => self.limit("fuel"),
            Reason::Memory => self.limit("memory"),
            Reason::Interrupted => Fault::Host(host::HostError::fatal("interrupted by the user")),
            reason => {
                let message = format!(
                    "the kernel refused the translation of this code ({reason:?}); \
                     this is a bug in nix-typecheck"
                );
                Problem::new(Kind::Unsupported, message).into()
            }
        }
    }

    pub(crate) fn spend(&mut self, fuel: usize) -> Result<()> {
        let own = self.held + self.terms.bytes + self.types.bytes + self.depth * BYTES_PER_LEVEL;
        self.claim.kernel.budget.held = self.held_by_caller + own;
        // The kernel looks at memory only now and then, and one step here may take a lot.
        if (self.held_by_caller + own) as u64 > self.claim.limits.memory {
            return Err(self.limit("memory"));
        }
        self.claim.kernel.spend(fuel as u64).map_err(|error| self.refusal(&error))
    }

    /// Takes one step of any recursion that the source or the type drives.
    pub(crate) fn nest<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.spend(1)?;
        if self.depth as u64 >= self.claim.limits.depth {
            return Err(self.limit("depth"));
        }
        self.depth += 1;
        let result = crate::grow(|| work(self));
        self.depth -= 1;
        result
    }

    pub(crate) fn shape(&self, type_: Type) -> Shape {
        self.types.shape(type_).clone()
    }

    pub(crate) fn variable(&mut self) -> Variable {
        self.open_binders.push(0);
        Variable(self.open_binders.len() - 1)
    }

    pub(crate) fn use_variable(&mut self, variable: Variable, type_: Type) -> Value {
        Value { term: self.terms.add(Form::Variable(variable)), type_ }
    }

    /// Works under the binder of a variable.
    pub(crate) fn under<T>(&mut self, variable: Variable, work: impl FnOnce(&mut Self) -> T) -> T {
        self.open_binders[variable.0] += 1;
        let result = work(self);
        self.open_binders[variable.0] -= 1;
        result
    }

    pub(crate) fn is_bound(&self, variable: Variable) -> bool {
        self.open_binders[variable.0] > 0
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

    /// `λx. body`, where the body's type does not depend on `x`.
    pub(crate) fn lambda(
        &mut self,
        domain: Type,
        body: impl FnOnce(&mut Self, Value) -> Result<Value>,
    ) -> Result<Value> {
        let variable = self.variable();
        let parameter = self.use_variable(variable, domain);
        let body = self.under(variable, |this| body(this, parameter))?;
        let type_ = self.types.function(&[domain], body.type_);
        Ok(self.construct(Form::Lambda(variable, body.term), type_))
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

    pub(crate) fn unpack_into(&mut self, term: Term, types: &[Type], parts: &mut Vec<Value>) {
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

    /// The outcome of a test that can go only one way.
    pub(crate) fn outcome(&mut self, holds: bool, value: Value) -> Value {
        let (shape, form) = match holds {
            true => (Shape::Either(value.type_, Type::NEVER), Form::Left(value.term)),
            false => (Shape::Either(Type::NEVER, value.type_), Form::Right(value.term)),
        };
        let type_ = self.types.add(shape);
        self.construct(form, type_)
    }

    pub(crate) fn mismatch(&self, expected: &str, found: Type) -> Fault {
        let found = match self.types.shape(found) {
            Shape::Literal(literal) => host::wording::value(literal.shape()),
            _ => self.types.describe(found),
        };
        Problem::mismatch(expected.into(), found).into()
    }
}
