//! The parts of one check of source, joined, and the steps that span several of them.

use host::Limits;
use kernel::Kernel;

use crate::ReadSource;
use crate::budget::Budget;
use crate::build::{Assumed, Builder, Encodings, Value};
use crate::claim::Findings;
use crate::fault::Result;
use crate::files::Files;
use crate::functions::Calls;
use crate::gradual::Gradual;
use crate::guards::Guards;
use crate::lint::Lint;
use crate::scope::{Facts, Scopes, Thunk};
use crate::sharing::{Allowances, Memo, Settling};
use crate::terms::{Binders, Form, Terms, Variable};
use crate::types::{Shape, Type, Types};

/// The type that a result must have, if it is known beforehand.
pub(crate) type Goal = Option<Type>;

pub(crate) type Work<'work, 'claim> =
    &'work mut dyn FnMut(&mut Elaborator<'claim>) -> Result<Value>;
pub(crate) type Each<'each, 'claim> =
    &'each mut dyn FnMut(&mut Elaborator<'claim>, Value) -> Result<Value>;

/// The rules call one another without end, so they are its methods. All state is in the parts.
pub(crate) struct Elaborator<'a> {
    pub(crate) budget: Budget<'a>,
    pub(crate) files: Files<'a>,
    pub(crate) guards: Guards<'a>,
    pub(crate) findings: Findings,
    pub(crate) types: Types,
    pub(crate) terms: Terms,
    pub(crate) binders: Binders,
    encodings: Encodings,
    assumed: Assumed,
    pub(crate) scopes: Scopes,
    pub(crate) memo: Memo,
    pub(crate) settling: Settling,
    pub(crate) allowances: Allowances,
    pub(crate) calls: Calls,
    pub(crate) gradual: Gradual,
    pub(crate) lint: Lint,
}

impl<'a> Elaborator<'a> {
    pub(crate) fn new(kernel: &'a mut Kernel, read: ReadSource<'a>, limits: Limits) -> Self {
        Elaborator {
            budget: Budget::new(kernel, limits),
            files: Files::new(read),
            guards: Guards::default(),
            findings: Findings::new(limits),
            types: Types::new(),
            terms: Terms::new(),
            binders: Binders::default(),
            encodings: Encodings::default(),
            assumed: Assumed::default(),
            scopes: Scopes::default(),
            memo: Memo::default(),
            settling: Settling::default(),
            allowances: Allowances::default(),
            calls: Calls::default(),
            gradual: Gradual::default(),
            lint: Lint::default(),
        }
    }

    pub(crate) fn build(&mut self) -> Builder<'_> {
        let Elaborator { types, terms, binders, encodings, assumed, .. } = self;
        Builder::new(types, terms, binders, encodings, assumed)
    }

    /// The budget, knowing what the parts hold now.
    fn weighed(&mut self) -> &mut Budget<'a> {
        let built = self.types.bytes() + self.terms.bytes() + self.gradual.bytes();
        self.budget.weigh(built + self.files.bytes() + self.scopes.bytes() + self.memo.bytes())
    }

    pub(crate) fn spend(&mut self, fuel: usize) -> Result<()> {
        self.weighed().spend(fuel)
    }

    /// Takes one step of any recursion that the source or the type drives.
    pub(crate) fn nest<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        Budget::nest(self, Self::weighed, work)
    }

    pub(crate) fn import(&mut self, path: &[u8]) -> Result<Thunk> {
        self.files.import(path, &mut self.scopes, &mut self.budget)
    }

    pub(crate) fn shape(&self, type_: Type) -> Shape {
        self.types.shape(type_).clone()
    }

    /// Works under the binder of a variable.
    pub(crate) fn under<T>(&mut self, variable: Variable, work: impl FnOnce(&mut Self) -> T) -> T {
        self.binders.open(variable);
        let result = work(self);
        self.binders.close(variable);
        result
    }

    /// `λx. body`, where the body's type does not depend on `x`.
    pub(crate) fn lambda(
        &mut self,
        domain: Type,
        body: impl FnOnce(&mut Self, Value) -> Result<Value>,
    ) -> Result<Value> {
        let variable = self.binders.fresh();
        let parameter = self.build().use_variable(variable, domain);
        let body = self.under(variable, |this| body(this, parameter))?;
        let type_ = self.types.function(&[domain], body.type_);
        Ok(self.build().construct(Form::Lambda(variable, body.term), type_))
    }

    pub(crate) fn with_facts<T>(&mut self, facts: Facts, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scopes.replace_facts(facts);
        let result = work(self);
        self.scopes.replace_facts(outer);
        result
    }
}
