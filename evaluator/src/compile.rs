//! From the syntax tree to code.

use std::cell::Cell;

use syntax::{
    AttributeKind, Bindings, Expression, ExpressionId, Name, Operator, Resolution, Span, Tree,
};

use crate::code::{
    Code, DynamicAttribute, Lambda, Lookup, Operation, Parameter, PathStep, Pattern, RecursiveSet,
    Selection,
};
use crate::locations::{Location, SourceId};
use crate::sharing::Uses;
use crate::symbols::Symbol;
use crate::value::{Key, List, Set};
use crate::{Evaluator, Sharing, Value};

struct Compiler<'work, 'heap> {
    evaluator: &'work Evaluator<'heap>,
    tree: &'work Tree,
    /// Absent for our own library, which has no locations.
    source: Option<SourceId>,
    symbols: Vec<Symbol>,
    /// The names that `scopedImport` adds.
    globals: Option<&'heap Set<'heap>>,
    /// One for each frame that will be around the code, outermost first.
    scopes: Vec<Scope>,
    /// Only with maximal laziness.
    uses: Option<Uses>,
}

struct Scope {
    binder: ExpressionId,
    /// The frame's slot for each of the binder's slots, if they differ.
    slots: Vec<u32>,
}

impl<'heap> Evaluator<'heap> {
    pub(crate) fn compile(
        &self,
        tree: &Tree,
        source: Option<SourceId>,
        globals: Option<&'heap Set<'heap>>,
    ) -> &'heap Code<'heap> {
        let symbols = tree.names().iter().map(|name| self.intern(name)).collect();
        let uses =
            (source.is_some() && self.settings.sharing != Sharing::Ordinary).then(Uses::default);
        Compiler { evaluator: self, tree, source, symbols, globals, scopes: Vec::new(), uses }
            .boxed(tree.root())
    }
}

impl<'heap> Compiler<'_, 'heap> {
    fn symbol(&self, name: Name) -> Symbol {
        self.symbols[name.index()]
    }

    fn locate(&self, spans: impl IntoIterator<Item = Span>) -> Location {
        let add = |source| self.evaluator.locations.borrow_mut().add(source, spans);
        self.source.map_or(Location::NONE, add)
    }

    fn boxed(&mut self, id: ExpressionId) -> &'heap Code<'heap> {
        self.evaluator.allocate(self.code(id))
    }

    fn all(&mut self, ids: &[ExpressionId]) -> &'heap [Code<'heap>] {
        self.evaluator.collect(ids.iter().map(|&id| self.code(id)))
    }

    fn array<const COUNT: usize>(
        &mut self,
        ids: [ExpressionId; COUNT],
    ) -> &'heap [Code<'heap>; COUNT] {
        self.evaluator.allocate(ids.map(|id| self.code(id)))
    }

    fn code(&mut self, id: ExpressionId) -> Code<'heap> {
        let location = self.locate([self.tree.span(id)]);
        let start = self.uses.as_ref().map_or(0, Uses::count);
        let code = Code { operation: syntax::deeper(|| self.operation(id, location)), location };
        let Some(uses) = &mut self.uses else { return code };
        let lambda = self.scopes.iter().enumerate().rev().find_map(|(index, scope)| {
            match self.tree[scope.binder] {
                Expression::Lambda { body, .. } => Some((index, body == id)),
                _ => None,
            }
        });
        uses.share(self.evaluator, code, start, self.scopes.len(), lambda)
    }

    /// The code of a value that is put in the innermost frame.
    fn slot(&mut self, id: ExpressionId) -> Code<'heap> {
        let mut code = self.code(id);
        if let Operation::Variable { depth: 0, slot } = code.operation {
            code.operation = Operation::Sibling { slot };
        }
        code
    }

    fn within<T>(
        &mut self,
        binder: ExpressionId,
        slots: Vec<u32>,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.scopes.push(Scope { binder, slots });
        let result = inside(self);
        self.scopes.pop();
        result
    }

    fn operation(&mut self, id: ExpressionId, location: Location) -> Operation<'heap> {
        let evaluator = self.evaluator;
        match &self.tree[id] {
            &Expression::Integer(number) => Operation::Constant(Value::Int(number)),
            &Expression::Float(number) => Operation::Constant(number.into()),
            Expression::String(bytes) => Operation::Constant(evaluator.string(bytes)),
            Expression::Path(bytes) => Operation::Constant(evaluator.path(bytes)),
            Expression::CurrentPosition => Operation::Constant(evaluator.position_record(location)),
            Expression::Interpolation(parts) => Operation::Interpolation(self.all(parts)),
            Expression::PathInterpolation(parts) => Operation::PathInterpolation(self.all(parts)),
            &Expression::Variable { name, resolution } => self.variable(name, resolution),
            Expression::List(elements) => self.list(elements),
            Expression::Set { is_recursive, bindings } => {
                self.set(id, *is_recursive, bindings, location)
            }
            Expression::Let { bindings, body } => self.within(id, Vec::new(), |this| {
                let order: Vec<_> = (0..bindings.attributes.len()).collect();
                let mut slots = this.values(bindings, &order, order.len() as u32, Self::slot);
                slots.extend(this.sources(bindings));
                Operation::Let {
                    slots: evaluator.collect(slots.into_iter()),
                    body: this.boxed(*body),
                }
            }),
            &Expression::With { namespace, body, .. } => self.within(id, Vec::new(), |this| {
                Operation::Let { slots: this.all(&[namespace]), body: this.boxed(body) }
            }),
            Expression::Lambda { parameter, body } => self.lambda(id, parameter, *body),
            Expression::Apply { .. } => {
                let (mut head, mut arguments) = (id, Vec::new());
                while let Expression::Apply { function, argument } = self.tree[head] {
                    arguments.push(argument);
                    head = function;
                }
                arguments.reverse();
                Operation::Apply { function: self.boxed(head), arguments: self.all(&arguments) }
            }
            Expression::Select { set, path, default } => match (&**path, default) {
                ([syntax::Key::Static(name)], None) => {
                    let set = self.code(*set);
                    self.attribute(set, name.name)
                }
                _ => Operation::Select(self.selection(*set, path, *default)),
            },
            Expression::HasAttribute { set, path } => {
                Operation::HasAttribute(self.selection(*set, path, None))
            }
            &Expression::If { condition, consequent, alternative } => {
                Operation::If(self.array([condition, consequent, alternative]))
            }
            &Expression::Assert { condition, body } => {
                Operation::Assert(self.array([condition, body]))
            }
            &Expression::Not(operand) => Operation::Not(self.boxed(operand)),
            &Expression::Negate(operand) => match self.tree[operand] {
                Expression::Integer(number) => Operation::Constant(Value::Int(-number)),
                _ => {
                    let zero = Code { operation: Operation::Constant(Value::Int(0)), location };
                    Operation::Binary(
                        Operator::Subtract,
                        evaluator.allocate([zero, self.code(operand)]),
                    )
                }
            },
            &Expression::Binary { operator, left, right } => {
                Operation::Binary(operator, self.array([left, right]))
            }
        }
    }

    /// How many frames out a binder's frame is.
    fn depth(&self, binder: ExpressionId) -> usize {
        let depth = self.scopes.iter().rev().position(|scope| scope.binder == binder);
        depth.expect("a variable is inside its binder")
    }

    fn variable(&mut self, name: Name, resolution: Resolution) -> Operation<'heap> {
        let symbol = self.symbol(name);
        match resolution {
            Resolution::Local { binder, slot } => {
                let depth = self.depth(binder);
                let slots = &self.scopes[self.scopes.len() - 1 - depth].slots;
                let slot = slots.get(slot as usize).copied().unwrap_or(slot);
                self.note_use(depth as u32, slot);
                Operation::Variable { depth: depth as u32, slot }
            }
            Resolution::Global => {
                let added = self.globals.and_then(|globals| globals.get(symbol));
                Operation::Constant(
                    added.unwrap_or_else(|| self.evaluator.global(self.tree.name(name))),
                )
            }
            Resolution::With(innermost) => {
                let withs = std::iter::successors(Some(innermost), |&with| match self.tree[with] {
                    Expression::With { outer, .. } => outer,
                    _ => None,
                });
                let mut scopes = (0..).zip(self.scopes.iter().rev());
                let found = withs.filter_map(|with| scopes.find(|(_, scope)| scope.binder == with));
                let depths: Vec<u32> = found.map(|(depth, _)| depth).collect();
                depths.iter().for_each(|&depth| self.note_use(depth, 0));
                Operation::Unscoped { symbol, depths: self.evaluator.copy(&depths) }
            }
        }
    }

    fn note_use(&mut self, depth: u32, slot: u32) {
        if let Some(uses) = &mut self.uses {
            uses.add(self.scopes.len() - 1 - depth as usize, slot);
        }
    }

    /// The values of codes that are all constant.
    fn constants(&self, codes: &[Code<'heap>]) -> Option<&'heap [Value<'heap>]> {
        let constant = |code: &Code<'heap>| match code.operation {
            Operation::Constant(value) => Some(value),
            _ => None,
        };
        let values: Vec<_> = codes.iter().map(constant).collect::<Option<_>>()?;
        Some(self.evaluator.copy(&values))
    }

    /// Makes a constant list or set once, however often the function around it is called.
    fn hoist<T>(&self, constant: T) -> &'heap T {
        let constant = self.evaluator.allocate(constant);
        if self
            .scopes
            .iter()
            .any(|scope| matches!(self.tree[scope.binder], Expression::Lambda { .. }))
        {
            self.evaluator.hoisted.borrow_mut().insert(std::ptr::from_ref(constant).addr());
        }
        constant
    }

    fn list(&mut self, elements: &[ExpressionId]) -> Operation<'heap> {
        let first = self.locate(elements.iter().map(|&element| self.tree.span(element)));
        let elements: Vec<_> = elements.iter().map(|&element| self.code(element)).collect();
        match self.constants(&elements) {
            Some(items) => Operation::Constant(Value::List(self.hoist(List { items, first }))),
            None => {
                Operation::List { elements: self.evaluator.collect(elements.into_iter()), first }
            }
        }
    }

    /// Sorts names by symbol. Gives their keys, their indices in that order, and each one's rank.
    fn sort(&self, names: Vec<(Name, Span)>) -> (&'heap [Key], Vec<usize>, Vec<u32>) {
        let mut order: Vec<_> = (0..names.len()).collect();
        order.sort_unstable_by_key(|&index| self.symbol(names[index].0));
        let mut ranks = vec![0; order.len()];
        (0..).zip(&order).for_each(|(rank, &index)| ranks[index] = rank);
        let key = |&index: &usize| Key {
            symbol: self.symbol(names[index].0),
            location: self.locate([names[index].1]),
        };
        (self.evaluator.collect(order.iter().map(key)), order, ranks)
    }

    fn set(
        &mut self,
        id: ExpressionId,
        is_recursive: bool,
        bindings: &Bindings,
        location: Location,
    ) -> Operation<'heap> {
        let evaluator = self.evaluator;
        let names =
            bindings.attributes.iter().map(|attribute| (attribute.name.name, attribute.definition));
        let (keys, order, ranks) = self.sort(names.collect());
        if is_recursive {
            return self.within(id, ranks, |this| {
                let mut slots = this.values(bindings, &order, order.len() as u32, Self::slot);
                slots.extend(this.sources(bindings));
                Operation::RecursiveSet(evaluator.allocate(RecursiveSet {
                    keys,
                    slots: evaluator.collect(slots.into_iter()),
                    dynamic: this.dynamic(bindings),
                    overrides: keys.iter().position(|key| key.symbol == Symbol::OVERRIDES),
                }))
            });
        }
        let plain = |this: &mut Self| {
            let values = this.values(bindings, &order, 0, Self::code);
            let operation = match this.constants(&values) {
                Some(values) => {
                    Operation::Constant(Value::Set(this.hoist(Set { keys, values }.into())))
                }
                None => Operation::Set { keys, values: evaluator.collect(values.into_iter()) },
            };
            if bindings.dynamic.is_empty() {
                return operation;
            }
            let base = evaluator.allocate(Code { operation, location });
            Operation::DynamicSet { base, attributes: this.dynamic(bindings) }
        };
        if !self.needs_source_slots(bindings) {
            return plain(self);
        }
        self.within(id, Vec::new(), |this| {
            let slots = evaluator.collect(this.sources(bindings).into_iter());
            Operation::Let {
                slots,
                body: evaluator.allocate(Code { operation: plain(this), location }),
            }
        })
    }

    /// The source of an `inherit` is evaluated once. A variable needs no slot for that.
    fn needs_source_slots(&self, bindings: &Bindings) -> bool {
        bindings
            .sources
            .iter()
            .any(|&source| !matches!(self.tree[source], Expression::Variable { .. }))
    }

    fn sources(&mut self, bindings: &Bindings) -> Vec<Code<'heap>> {
        let sources = if self.needs_source_slots(bindings) { &bindings.sources[..] } else { &[] };
        sources.iter().map(|&source| self.slot(source)).collect()
    }

    /// The attributes' values in this order. Their sources are in the slots from `first_source`.
    fn values(
        &mut self,
        bindings: &Bindings,
        order: &[usize],
        first_source: u32,
        compile: fn(&mut Self, ExpressionId) -> Code<'heap>,
    ) -> Vec<Code<'heap>> {
        let has_source_slots = self.needs_source_slots(bindings);
        let value = |attribute: syntax::Attribute| match attribute.kind {
            AttributeKind::InheritedFrom(source) if has_source_slots => {
                let location = self.locate([attribute.name.span]);
                let operation = Operation::Variable { depth: 0, slot: first_source + source };
                Code {
                    operation: self.attribute(Code { operation, location }, attribute.name.name),
                    location,
                }
            }
            _ => compile(self, attribute.value),
        };
        order.iter().map(|&index| bindings.attributes[index]).map(value).collect()
    }

    fn dynamic(&mut self, bindings: &Bindings) -> &'heap [DynamicAttribute<'heap>] {
        self.evaluator.collect(bindings.dynamic.iter().map(|attribute| DynamicAttribute {
            name: self.code(attribute.name),
            location: self.locate([attribute.definition]),
            value: self.code(attribute.value),
        }))
    }

    fn lambda(
        &mut self,
        id: ExpressionId,
        parameter: &syntax::Parameter,
        body: ExpressionId,
    ) -> Operation<'heap> {
        let evaluator = self.evaluator;
        let lambda = match parameter {
            syntax::Parameter::Plain(name) => Lambda {
                parameter: if self.source.is_some() { Parameter::Plain } else { Parameter::Traced },
                name: Some(self.symbol(name.name)),
                body: self.within(id, Vec::new(), |this| this.code(body)),
            },
            syntax::Parameter::Pattern(pattern) => {
                let names =
                    pattern.formals.iter().map(|formal| (formal.name.name, formal.name.span));
                let (keys, order, ranks) = self.sort(names.collect());
                self.within(id, ranks, |this| {
                    let default =
                        |&index: &usize| pattern.formals[index].default.map(|id| this.slot(id));
                    let defaults = evaluator.collect(order.iter().map(default));
                    Lambda {
                        parameter: Parameter::Pattern(evaluator.allocate(Pattern {
                            keys,
                            defaults,
                            is_open: pattern.is_open,
                        })),
                        name: pattern.whole.map(|whole| this.symbol(whole.name)),
                        body: this.code(body),
                    }
                })
            }
        };
        Operation::Lambda(evaluator.allocate(lambda))
    }

    fn lookup(&self, name: Name) -> Lookup {
        Lookup { symbol: self.symbol(name), hint: Cell::new(0) }
    }

    /// `set.name`, which is known at once for `builtins.name`.
    fn attribute(&self, set: Code<'heap>, name: Name) -> Operation<'heap> {
        if let Operation::Constant(constant) = set.operation
            && let Value::Set(known) = constant.peek()
            && let Some(value) = known.get(self.symbol(name))
        {
            return Operation::Constant(value);
        }
        Operation::Attribute { set: self.evaluator.allocate(set), name: self.lookup(name) }
    }

    fn selection(
        &mut self,
        set: ExpressionId,
        path: &[syntax::Key],
        default: Option<ExpressionId>,
    ) -> &'heap Selection<'heap> {
        let path = self.evaluator.collect(path.iter().map(|key| match *key {
            syntax::Key::Static(name) => PathStep::Static(self.lookup(name.name)),
            syntax::Key::Dynamic(name) => PathStep::Dynamic(self.code(name)),
        }));
        let selection =
            Selection { set: self.code(set), path, default: default.map(|id| self.code(id)) };
        self.evaluator.allocate(selection)
    }
}
