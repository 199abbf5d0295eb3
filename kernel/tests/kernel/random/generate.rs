//! Well-typed terms, made by running the typing rules backwards from a type.
//!
//! `size` bounds the depth of the choices. Generation never fails: a type that it cannot inhabit
//! gets `absurd` of an assumption.

use fastrand::Rng;
use nix_typecheck_kernel::Primitive;

use super::{Claim, mutate};
use crate::harness::{Head, KEYWORDS, Tree, parse};
use crate::reference::{Context, Premise, Value, convertible, premise, signature};

const ELIMINATORS: [Head; 5] =
    [Head::NatElim, Head::BoolElim, Head::ListElim, Head::SumElim, Head::J];

pub(crate) struct Generator {
    pub(crate) random: Rng,
    /// Earlier terms, with the depths of their contexts. Using them again is what makes sharing.
    earlier: Vec<(Tree, u32)>,
}

fn universe(level: u64) -> Value {
    Value::new(Head::Universe(level), [])
}

/// The value of a generated term.
fn value(context: &Context, tree: &Tree, premise: &Premise) -> Value {
    let elaborated = context.meet(tree, premise);
    context.eval(&elaborated.unwrap_or_else(|reason| panic!("generated {reason}: {tree:?}")))
}

impl Generator {
    pub(crate) fn new(seed: u64) -> Self {
        Generator { random: Rng::with_seed(seed), earlier: Vec::new() }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    /// A claim that holds.
    pub(crate) fn claim(&mut self, size: u32) -> Claim {
        let (context, domains) = self.telescope();
        let (term, type_) = if self.random.bool() {
            let (term, type_) = self.synthesise(&context, size);
            (term, context.quote(&type_))
        } else {
            let type_ = self.type_(&context, size);
            (self.check(&context, &value(&context, &type_, &Premise::Type), size), type_)
        };
        close(&domains, term, type_)
    }

    /// A type and three of its terms, which often are convertible and often just fail to be.
    pub(crate) fn relatives(&mut self, size: u32) -> (Tree, [Tree; 3]) {
        let Claim { term, type_ } = self.claim(size);
        let context = Context::default();
        let goal = value(&context, &type_, &Premise::Type);
        let second = self.relative(&context, &term, &goal);
        let third = self.relative(&context, &second, &goal);
        (type_, [term, second, third])
    }

    /// Variables to get stuck on.
    fn telescope(&mut self) -> (Context, Vec<Tree>) {
        const USEFUL: [&str; 10] = [
            "nat",
            "int",
            "float",
            "bool",
            "string",
            "U0",
            "list nat",
            "sum nat bool",
            "-> nat U0",
            "sigma b bool (-> nat (nat-or-bool b))",
        ];
        let (mut context, mut domains) = (Context::default(), Vec::new());
        for _ in 0..self.random.u8(..5) {
            let domain = if self.random.bool() {
                parse(self.pick(&USEFUL))
            } else {
                self.type_(&context, 2)
            };
            context = context.extend(&value(&context, &domain, &Premise::Type));
            domains.push(domain);
        }
        (context, domains)
    }

    /// Another term of type `goal`: the same one in disguise, or one that narrowly differs.
    fn relative(&mut self, context: &Context, tree: &Tree, goal: &Value) -> Tree {
        let original = value(context, tree, &Premise::Check(goal.clone()));
        let normal = context.quote(&original);
        let tree = if self.random.bool() { &normal } else { tree };
        let differs =
            |mutant: Tree| !convertible(context.depth(), &context.eval(&mutant), &original);
        match self.random.u8(..5) {
            0 => normal,
            1 => {
                let identity = Head::Lam.of([self.annotation(), Head::Var(0).of([])]);
                let type_ = context.quote(&Value::arrow(goal, goal.clone()));
                Head::App.of([Head::Ann.of([identity, type_]), tree.clone()])
            }
            _ => (0..30)
                .map(|_| mutate(&mut self.random, tree))
                .find(|mutant| context.check(mutant, goal).is_ok_and(differs))
                .unwrap_or(tree.clone()),
        }
    }

    /// Anything at all, since nothing may read it.
    fn annotation(&mut self) -> Tree {
        match self.random.u8(..12) {
            0 => Head::Fst.of([Head::Zero.of([])]),
            1 => Head::Var(self.random.u32(..6)).of([]),
            _ => Head::Unit.of([]),
        }
    }

    fn type_(&mut self, context: &Context, size: u32) -> Tree {
        let level = self.pick(&[0, 0, 1, 2]);
        self.infer(context, &universe(level), size)
    }

    /// A type that most likely mentions the innermost variable.
    fn family(&mut self, context: &Context, size: u32) -> Tree {
        let mut attempts = (0..8).map(|_| self.type_(context, size));
        attempts
            .find(|type_| type_.innermost(0) == Some(0))
            .unwrap_or_else(|| self.type_(context, size))
    }

    /// A term that checks against `goal`.
    fn check(&mut self, context: &Context, goal: &Value, size: u32) -> Tree {
        let tree = match self.random.u8(..12) {
            0 | 1 => self.reuse(context, |tree| context.check(tree, goal).is_ok()),
            2 if size > 0 => Some(self.let_(context, goal, size - 1)),
            3..=5 if size > 0 => Some(self.eliminate(context, goal, size - 1)),
            6..=8 => self.variable(context, goal, size),
            _ => None,
        };
        let tree = tree.unwrap_or_else(|| self.construct(context, goal, size));
        self.remember(context, tree)
    }

    /// A term that infers `goal`, or a smaller universe.
    fn infer(&mut self, context: &Context, goal: &Value, size: u32) -> Tree {
        let tree = self.check(context, goal, size);
        match context.infer(&tree) {
            Ok(_) => tree,
            Err(_) => Head::Ann.of([tree, context.quote(goal)]),
        }
    }

    fn remember(&mut self, context: &Context, tree: Tree) -> Tree {
        if !tree.parts.is_empty() {
            self.earlier.push((tree.clone(), context.depth()));
        }
        tree
    }

    /// An earlier term, either moved to this depth or left to mean whatever it means here.
    fn reuse(&mut self, context: &Context, fits: impl Fn(&Tree) -> bool) -> Option<Tree> {
        (0..4).find_map(|_| {
            let (tree, depth) = self.random.choice(&self.earlier)?;
            let amount =
                if self.random.bool() { context.depth().saturating_sub(*depth) } else { 0 };
            Some(tree.shift(amount as i32, 0)).filter(&fits)
        })
    }

    fn let_(&mut self, context: &Context, goal: &Value, size: u32) -> Tree {
        let (definition, type_) = self.synthesise(context, size);
        let inner =
            context.define(&type_, value(context, &definition, &Premise::Check(type_.clone())));
        Head::Let.of([context.quote(&type_), definition, self.check(&inner, goal, size)])
    }

    /// A variable, applied and projected until it has the type `goal`.
    fn variable(&mut self, context: &Context, goal: &Value, size: u32) -> Option<Tree> {
        let mut indices: Vec<u32> = (0..context.depth()).collect();
        if self.random.bool() {
            self.random.shuffle(&mut indices);
        }
        indices.into_iter().find_map(|index| {
            let mut tree = Head::Var(index).of([]);
            loop {
                let (_, type_) = context.infer(&tree).expect("a spine is well typed");
                if context.subsumes(&type_, goal) {
                    return Some(tree);
                }
                tree = self.lengthen(context, tree, &type_, size.min(1).checked_sub(1)?)?;
            }
        })
    }

    /// `tree` applied or projected, if its type allows either.
    fn lengthen(
        &mut self,
        context: &Context,
        tree: Tree,
        type_: &Value,
        size: u32,
    ) -> Option<Tree> {
        match type_ {
            Value::Binder(Head::Pi, domain, _) => {
                Some(Head::App.of([tree, self.check(context, domain, size)]))
            }
            Value::Binder(..) => Some(self.pick(&[Head::Fst, Head::Snd]).of([tree])),
            _ => None,
        }
    }

    /// A term of whatever type comes of it. This is where motives depend on their arguments.
    fn synthesise(&mut self, context: &Context, size: u32) -> (Tree, Value) {
        let mut tree = match self.random.u8(..5) {
            0 if context.depth() > 0 => Head::Var(self.random.u32(..context.depth())).of([]),
            0 | 1 => {
                let type_ = self.type_(context, size);
                let term = self.check(context, &value(context, &type_, &Premise::Type), size);
                Head::Ann.of([term, type_])
            }
            _ => self.eliminator(context, None, size.saturating_sub(1)),
        };
        loop {
            let (_, type_) = context.infer(&tree).expect("a synthesised term is well typed");
            match self.lengthen(context, tree.clone(), &type_, size / 2) {
                Some(longer) if self.random.u8(..4) > 0 => tree = longer,
                _ => return (self.remember(context, tree), type_),
            }
        }
    }

    /// An elimination whose result has the type `goal`.
    fn eliminate(&mut self, context: &Context, goal: &Value, size: u32) -> Tree {
        let choice = self.random.u8(..8);
        if choice > 2 {
            return self.eliminator(context, Some(goal), size);
        }
        let other = value(context, &self.type_(context, size.min(1)), &Premise::Type);
        if choice == 0 {
            let function = self.infer(context, &Value::arrow(&other, goal.clone()), size);
            return Head::App.of([function, self.check(context, &other, size)]);
        }
        let (head, first, second) = if choice == 1 {
            (Head::Fst, goal.clone(), other)
        } else {
            (Head::Snd, other, goal.clone())
        };
        let family = std::rc::Rc::new(move |_| second.clone());
        head.of([self.infer(context, &Value::Binder(Head::Sigma, first.into(), family), size)])
    }

    /// An eliminator whose motive is constantly `goal`, or anything if there is none.
    fn eliminator(&mut self, context: &Context, goal: Option<&Value>, size: u32) -> Tree {
        let head = self.pick(&ELIMINATORS);
        // Taking the parameters from a variable's type lets the eliminator get stuck on it.
        let known: Vec<_> = (context.types.iter().filter_map(Value::former))
            .filter(|(former, _)| {
                matches!(
                    (head, former),
                    (Head::ListElim, Head::List) | (Head::SumElim, Head::Sum) | (Head::J, Head::Eq)
                )
            })
            .collect();
        let known = self.random.choice(known).map_or(&[][..], |(_, parameters)| parameters);
        let (mut parts, mut values) = (Vec::<Tree>::new(), Vec::new());
        for position in 0..head.roles().len() {
            let premise = premise(head, &values);
            let part = match (&premise, head, position) {
                (_, Head::J, 4) if !known.is_empty() => context.quote(&known[2]),
                (_, Head::J, 4) if self.random.u8(..4) > 0 => parts[1].clone(),
                (Premise::Motive(type_), ..) => self.motive(context, type_, goal, size),
                (_, _, 0 | 1) if position < known.len() => context.quote(&known[position]),
                (Premise::Type, ..) => self.type_(context, size.min(1)),
                (Premise::Check(type_), ..) => (position + 1 == head.roles().len()
                    && self.random.bool())
                .then(|| self.variable(context, type_, size))
                .flatten()
                .unwrap_or_else(|| self.check(context, type_, size)),
            };
            values.push(value(context, &part, &premise));
            parts.push(part);
        }
        head.of(parts)
    }

    fn motive(
        &mut self,
        context: &Context,
        type_: &Value,
        goal: Option<&Value>,
        size: u32,
    ) -> Tree {
        let Value::Binder(_, domain, codomain) = type_ else {
            return goal.map_or_else(|| self.family(context, size + 1), |goal| context.quote(goal));
        };
        if goal.is_none() && self.random.u8(..3) == 0 {
            let variable = self.variable(context, type_, size);
            return variable.unwrap_or_else(|| self.infer(context, type_, size));
        }
        let body = self.motive(&context.extend(domain), &codomain(context.fresh()), goal, size);
        Head::Lam.of([self.annotation(), body])
    }

    /// A constructor of `goal`, if it has one.
    fn construct(&mut self, context: &Context, goal: &Value, size: u32) -> Tree {
        let less = size.saturating_sub(1);
        if let Value::Binder(head, domain, family) = goal {
            if *head == Head::Pi {
                let body = self.check(&context.extend(domain), &family(context.fresh()), size);
                return Head::Lam.of([self.annotation(), body]);
            }
            let first = self.check(context, domain, less);
            let second = family(value(context, &first, &Premise::Check(Value::clone(domain))));
            return Head::Pair.of([first, self.check(context, &second, less), self.annotation()]);
        }
        let more = size > 0 && self.random.u8(..3) > 0;
        match goal.former() {
            Some((Head::Universe(level), _)) => self.former(context, level, size),
            Some((Head::Nat, _)) if more => {
                Head::Succ(self.random.u64(1..3)).of([self.check(context, goal, less)])
            }
            Some((Head::Nat, _)) => Head::Succ(self.random.u64(..3)).of([Head::Zero.of([])]),
            Some((Head::Bool, _)) if more && self.random.bool() => {
                let string = Value::new(Head::Primitive(Primitive::String), []);
                Head::StrEq.of([(); 2].map(|()| self.check(context, &string, less)))
            }
            Some((Head::Bool, _)) if more && self.random.bool() => {
                self.operation(context, Head::Bool, less)
            }
            Some((Head::Bool, _)) => self.pick(&[Head::True, Head::False]).of([]),
            Some((Head::Unit, _)) => Head::Tt.of([]),
            Some((Head::List, [element])) if more => {
                let (head, tail) =
                    (self.check(context, element, less), self.check(context, goal, less));
                Head::Cons.of([self.annotation(), head, tail])
            }
            Some((Head::List, _)) => Head::Nil.of([self.annotation()]),
            Some((Head::Sum, [left, right])) => {
                let (head, side) = self.pick(&[(Head::Inl, left), (Head::Inr, right)]);
                head.of([self.annotation(), self.annotation(), self.check(context, side, less)])
            }
            Some((Head::Eq, [_, left, right])) if convertible(context.depth(), left, right) => {
                Head::Refl.of([])
            }
            Some((number @ Head::Primitive(Primitive::Int | Primitive::Float), _))
                if more || self.random.u8(..3) == 0 =>
            {
                self.operation(context, number, less)
            }
            Some((Head::Primitive(primitive), _)) => self.literal(primitive).of([]),
            _ => self.variable(context, goal, size).unwrap_or_else(|| {
                let impossible = Head::Assume(self.random.u32(..2)).of([Head::Void.of([])]);
                Head::Absurd.of([context.quote(goal), impossible])
            }),
        }
    }

    /// Arithmetic with this type of result, which is often stuck on a variable.
    fn operation(&mut self, context: &Context, result: Head, size: u32) -> Tree {
        let operations = KEYWORDS.iter().filter_map(|row| Some((row.1, signature(row.1)?)));
        let operations: Vec<_> = operations.filter(|(_, types)| types.1 == result).collect();
        let (head, (operand, _)) = self.pick(&operations);
        let operand = Value::new(operand, []);
        head.of(head.roles().iter().map(|_| {
            let variable = self.random.bool().then(|| self.variable(context, &operand, size));
            variable.flatten().unwrap_or_else(|| self.check(context, &operand, size))
        }))
    }

    fn literal(&mut self, primitive: Primitive) -> Head {
        match primitive {
            Primitive::String => Head::Text(self.pick(&["a", "b", ""])),
            Primitive::Int => Head::Int(self.pick(&[0, 1, -1, 7, i64::MIN])),
            Primitive::Float => {
                Head::Float(self.pick(&[0.0, 0.5, -2.0, f64::INFINITY, f64::NAN]).to_bits())
            }
            _ => Head::Opaque(primitive),
        }
    }

    /// A type former of at most `level`.
    fn former(&mut self, context: &Context, level: u64, size: u32) -> Tree {
        const SMALL: [&str; 6] = ["nat", "nat", "bool", "string", "int", "float"];
        const RARE: [&str; 6] = ["unit", "void", "attrs", "path", "function", "any"];
        let (goal, less) = (universe(level), size.saturating_sub(1));
        match self.random.u8(..if size == 0 { 4 } else { 14 }) {
            0 if level > 0 => Head::Universe(self.random.u64(..level)).of([]),
            0..=2 => parse(self.pick(&SMALL)),
            3 => parse(self.pick(&RARE)),
            4 => Head::List.of([self.infer(context, &goal, less)]),
            5 => Head::Sum.of([(); 2].map(|()| self.infer(context, &goal, less))),
            6..=10 => {
                let domain = self.infer(context, &goal, less);
                let inner = context.extend(&value(context, &domain, &Premise::Type));
                let body = self.infer(&inner, &goal, less);
                self.pick(&[Head::Pi, Head::Pi, Head::Sigma]).of([domain, body])
            }
            _ => {
                // An equation about the innermost variable makes the type around it dependent.
                let innermost = context.types.last().map(|type_| context.quote(type_));
                let type_ = innermost
                    .filter(|type_| self.random.bool() && context.check(type_, &goal).is_ok())
                    .unwrap_or_else(|| self.infer(context, &goal, less));
                let carrier = value(context, &type_, &Premise::Type);
                let left = self.check(context, &carrier, less);
                let right = if self.random.bool() {
                    self.relative(context, &left, &carrier)
                } else {
                    left.clone()
                };
                Head::Eq.of([type_, left, right])
            }
        }
    }
}

/// The closed claim that a claim under `domains` amounts to.
fn close(domains: &[Tree], term: Tree, type_: Tree) -> Claim {
    domains.iter().rev().fold(Claim { term, type_ }, |claim, domain| Claim {
        term: Head::Lam.of([domain.clone(), claim.term]),
        type_: Head::Pi.of([domain.clone(), claim.type_]),
    })
}
