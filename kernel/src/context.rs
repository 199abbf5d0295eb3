//! Typing contexts (§7.1).

use crate::chain::Link;
use crate::terms::next_index;
use crate::{Environment, Index, Kernel, Reason, Result, Slot, Text, Value, Variable};

/// What is known of a variable.
#[derive(Clone, Copy, Debug)]
pub struct Declaration {
    /// The name of its binder.
    pub name: Text,
    /// Its type.
    pub type_: Value,
    /// How many binders lie outside its own.
    pub level: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Context {
    pub(crate) environment: Environment,
    /// The declared variables. Each binding makes a new link, so this identifies the context.
    pub(crate) variables: Link,
    /// How many binders have been entered, those that `Weaken` hides included.
    pub(crate) depth: u32,
}

impl Context {
    pub(crate) const EMPTY: Context =
        Context { environment: Environment::EMPTY, variables: Link::EMPTY, depth: 0 };
}

impl Kernel {
    /// A variable unlike any other.
    pub fn fresh(&mut self, name: Text, type_: Value, level: u32) -> Variable {
        let variable = Variable(next_index(&self.heap.variables));
        self.heap.variables.push(Declaration { name, type_, level });
        variable
    }

    /// What is known of a variable.
    pub fn declaration(&self, variable: Variable) -> Declaration {
        self.heap.variables[variable.0 as usize]
    }

    /// `extend(Γ, n, A)`, and the slot of the new variable. A `let` gives its `definition`.
    pub(crate) fn bind(
        &mut self,
        context: Context,
        name: Text,
        type_: Value,
        definition: Option<Slot>,
    ) -> (Context, Slot) {
        let variable = self.fresh(name, type_, context.depth);
        let slot = definition.unwrap_or_else(|| self.store(Value::Variable(variable)));
        let environment = self.extend(context.environment, slot);
        let variables = self.heap.chains.push(context.variables, variable.0);
        (Context { environment, variables, depth: context.depth + 1 }, slot)
    }

    /// `lookupType(Γ, i)`.
    pub(crate) fn look_up(&self, context: Context, Index(index): Index) -> Result<Declaration> {
        let variable = self.heap.chains.get(context.variables, index).ok_or(Reason::Unbound)?;
        Ok(self.declaration(Variable(variable)))
    }

    /// The context without its innermost `count` variables.
    pub(crate) fn hide(&self, context: Context, count: u32) -> Result<Context> {
        let pop = |link: Link| self.heap.chains.pop(link, count).ok_or(Reason::Unbound);
        let environment = Environment(pop(context.environment.0)?);
        Ok(Context { environment, variables: pop(context.variables)?, depth: context.depth })
    }
}
