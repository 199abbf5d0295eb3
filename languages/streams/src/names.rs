//! What each name means: the rules `WhereNames`, applied once and for all.

use host::{Kind, wording};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::circuit::Field;
use crate::faults::{Faults, fault};
use crate::grow;
use crate::tree::{Expression, Id, Name, Tree};

/// What gives a variable its value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Binder {
    Input(usize),
    /// A declaration or a parameter, by where its name starts.
    At(u32),
}

/// The meaning of each variable and call. One that is at fault has none.
#[derive(Default)]
pub(crate) struct Names {
    pub(crate) variables: FxHashMap<Id, Binder>,
    pub(crate) calls: FxHashMap<Id, usize>,
}

pub(crate) fn resolve(tree: &Tree<'_>, inputs: &[Field], faults: &mut Faults) -> Names {
    let inputs = inputs.iter().enumerate();
    let mut resolver = Resolver {
        tree,
        faults,
        names: Names::default(),
        variables: inputs.map(|(at, it)| (&it.name[..], vec![(Binder::Input(at), None)])).collect(),
        functions: FxHashMap::default(),
        calls_of: vec![Vec::new(); tree.functions.len()],
    };
    resolver.expression(tree.root(), None);
    let mut is_finished = FxHashMap::default();
    (0..tree.functions.len()).for_each(|it| resolver.refuse_recursion(it, &mut is_finished));
    resolver.names
}

/// The meanings of each name, with the innermost last.
type Scope<'a, T> = FxHashMap<&'a [u8], Vec<T>>;

/// The function whose body something is in.
type Owner = Option<usize>;

struct Resolver<'a> {
    tree: &'a Tree<'a>,
    faults: &'a mut Faults,
    names: Names,
    /// M
    variables: Scope<'a, (Binder, Owner)>,
    /// F
    functions: Scope<'a, usize>,
    calls_of: Vec<Vec<Id>>,
}

impl<'a> Resolver<'a> {
    fn expression(&mut self, id: Id, owner: Owner) {
        let tree = self.tree;
        let parts: &[Id] = match *tree.get(id) {
            Expression::Literal(_) => &[],
            Expression::Variable(name) => return self.variable(id, name, owner),
            Expression::Check(part) | Expression::Next(part) | Expression::Not(part) => &[part],
            Expression::Fby(left, right) | Expression::Binary(_, left, right) => &[left, right],
            Expression::If(condition, on_true, on_false) => &[condition, on_true, on_false],
            Expression::Apply(name, ref arguments) => {
                self.call(id, name, arguments.len(), owner);
                arguments
            }
            Expression::Where { body, ref variables, ref functions } => {
                return grow(|| self.clause(body, variables, functions, owner));
            }
        };
        parts.iter().for_each(|&part| grow(|| self.expression(part, owner)));
    }

    fn clause(
        &mut self,
        body: Id,
        variables: &[(Name<'a>, Id)],
        functions: &[usize],
        owner: Owner,
    ) {
        let declared = functions.iter().map(|&index| (index, &self.tree.functions[index]));
        let declared: Vec<_> = declared.collect();
        self.refuse_repeats(declared.iter().map(|(_, function)| function.name));
        for &(index, function) in &declared {
            self.functions.entry(function.name.text).or_default().push(index);
        }
        let names: Vec<Name<'a>> = variables.iter().map(|&(name, _)| name).collect();
        self.under(&names, owner, variables.iter().map(|&(_, value)| value).chain([body]));
        for &(index, function) in &declared {
            self.under(&function.parameters, Some(index), [function.body].into_iter());
        }
        for (_, function) in declared {
            self.functions.get_mut(function.name.text).and_then(Vec::pop);
        }
    }

    /// Resolves expressions with more variables in scope.
    fn under(&mut self, names: &[Name<'a>], owner: Owner, expressions: impl Iterator<Item = Id>) {
        self.refuse_repeats(names.iter().copied());
        for name in names {
            self.variables.entry(name.text).or_default().push((Binder::At(name.span.start), owner));
        }
        expressions.for_each(|expression| self.expression(expression, owner));
        for name in names {
            self.variables.get_mut(name.text).and_then(Vec::pop);
        }
    }

    fn variable(&mut self, id: Id, Name { text, span }: Name<'_>, owner: Owner) {
        let name = wording::name(text);
        let message = match self.variables.get(text).and_then(|meanings| meanings.last()) {
            Some(&(binder, its_owner)) if its_owner == owner => {
                self.names.variables.insert(id, binder);
                return;
            }
            Some(_) => format!("a function sees only its arguments, and {name} is none of them"),
            None if self.function(text).is_some() => format!("the function {name} needs arguments"),
            None => format!("{name} is neither declared nor an input"),
        };
        let visible =
            self.variables.iter().filter(|(_, it)| it.last().is_some_and(|it| it.1 == owner));
        self.faults.add_unknown(fault(span, Kind::Missing, message), text, visible.map(|it| *it.0));
    }

    fn function(&self, name: &[u8]) -> Option<usize> {
        self.functions.get(name)?.last().copied()
    }

    fn call(&mut self, id: Id, Name { text, span }: Name<'_>, given: usize, owner: Owner) {
        let name = wording::name(text);
        let Some(function) = self.function(text) else {
            let unknown =
                fault(span, Kind::Missing, format!("no function {name} is declared here"));
            let visible = self.functions.iter().filter(|(_, meanings)| !meanings.is_empty());
            return self.faults.add_unknown(unknown, text, visible.map(|it| *it.0));
        };
        let wanted = self.tree.functions[function].parameters.len();
        if wanted != given {
            let wanted = wording::count(wanted, "argument");
            let message = format!("expected {wanted} for {name}, found {given}");
            return self.faults.add(fault(span, Kind::Mismatch, message));
        }
        self.names.calls.insert(id, function);
        owner.into_iter().for_each(|caller| self.calls_of[caller].push(id));
    }

    fn refuse_repeats(&mut self, names: impl Iterator<Item = Name<'a>>) {
        let mut seen = FxHashSet::default();
        for Name { text, span } in names.filter(|name| !seen.insert(name.text)) {
            let message = format!("{} is declared twice", wording::name(text));
            self.faults.add(fault(span, Kind::Unexpected, message));
        }
    }

    /// Follows the calls of a function, and refuses each that leads back to one that is unfinished.
    fn refuse_recursion(&mut self, function: usize, is_finished: &mut FxHashMap<usize, bool>) {
        if is_finished.contains_key(&function) {
            return;
        }
        is_finished.insert(function, false);
        for call in std::mem::take(&mut self.calls_of[function]) {
            let callee = self.names.calls[&call];
            if is_finished.get(&callee) == Some(&false) {
                let name = wording::name(self.tree.functions[callee].name.text);
                let message = format!(
                    "{name} is recursive, so its state would be infinite; use a variable with `fby`"
                );
                self.faults.add(fault(self.tree.span(call), Kind::Unsupported, message));
                self.names.calls.remove(&call);
            }
            grow(|| self.refuse_recursion(callee, is_finished));
        }
        is_finished.insert(function, true);
    }
}
