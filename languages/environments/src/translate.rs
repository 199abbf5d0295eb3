//! The core term of each typing rule. The whole context is one variable, of one `Σ` type.
//!
//! | Here | In the kernel |
//! |---|---|
//! | `A & B`, `A → B`, `ε` | `A × B`, `A → B`, `⊤` |
//! | `{l : A}` | `A`, since a lookup by label becomes projections |
//! | `Ref A` and its operations; Nix data and functions | Assumptions |
//!
//! The innermost variable is always the environment, so no term is ever shifted.

use hoas::Attempt;
use kernel::{Index, Primitive, Term, Terms, Text};
use rustc_hash::FxHashMap;

use crate::allowance::Allowance;
use crate::lookup::{Entry, Merges, Move, Route};
use crate::{Former, Type, Types};

type Core = kernel::Node;

const NAME: Text = Text::BLANK;

/// The type of an expression, and its translation.
#[derive(Clone, Copy)]
pub(crate) struct Typed {
    pub(crate) type_: Type,
    pub(crate) core: Term,
}

impl Typed {
    pub(crate) const UNKNOWN: Typed = Typed { type_: Type::UNKNOWN, core: Term::TT };
}

/// `Ref : U → U`, and the three operations, each for all types.
#[derive(Clone, Copy)]
struct References {
    type_: Term,
    allocate: Term,
    fetch: Term,
    store: Term,
}

impl References {
    fn assume(terms: &mut Terms) -> Self {
        let universe = terms.add(Core::Universe(0));
        let mut assume = |build: &dyn Fn(&mut Terms) -> Term| {
            let body = build(terms);
            let type_ = terms.add(Core::Pi { name: NAME, domain: universe, body });
            terms.add(Core::Assumption(type_))
        };
        let type_ = assume(&|_| universe);
        // `A` and `Ref A`, under so many more binders than that of `A`.
        let held = |terms: &mut Terms, binders: u32| terms.add(Core::Var(Index(binders)));
        let reference = |terms: &mut Terms, binders: u32| {
            let argument = held(terms, binders);
            terms.add(Core::App { function: type_, argument })
        };
        let arrow = |terms: &mut Terms, [domain, body]: [Term; 2]| {
            terms.add(Core::Pi { name: NAME, domain, body })
        };
        let allocate = assume(&|terms| {
            let parts = [held(terms, 0), reference(terms, 1)];
            arrow(terms, parts)
        });
        let fetch = assume(&|terms| {
            let parts = [reference(terms, 0), held(terms, 1)];
            arrow(terms, parts)
        });
        let store = assume(&|terms| {
            let rest = [held(terms, 1), Term::UNIT];
            let parts = [reference(terms, 0), arrow(terms, rest)];
            arrow(terms, parts)
        });
        References { type_, allocate, fetch, store }
    }
}

pub(crate) struct Translator<'a> {
    allowance: &'a mut Allowance,
    /// The innermost variable, and the one outside it.
    variables: [Term; 2],
    references: References,
    /// The translation of each type so far.
    types: Vec<Term>,
    /// The function that takes each jump of a lookup.
    jumps: FxHashMap<Type, Term>,
    /// Closed parts with their types, each after those that it uses.
    lemmas: Vec<[Term; 2]>,
}

impl<'a> Translator<'a> {
    pub(crate) fn new(allowance: &'a mut Allowance) -> Self {
        let terms = &mut allowance.kernel.terms;
        let variables = [0, 1].map(|index| terms.add(Core::Var(Index(index))));
        let references = References::assume(terms);
        let (types, jumps, lemmas) = Default::default();
        Translator { allowance, variables, references, types, jumps, lemmas }
    }

    pub(crate) fn allowance(&mut self) -> &mut Allowance {
        self.allowance
    }

    /// Has the kernel check a term in the empty environment. It checks each lemma once, so the
    /// order changes only how deeply it recurses.
    pub(crate) fn certify(mut self, types: &Types, term: Typed) -> Attempt<[Term; 2]> {
        let core = self.inside(types, Typed { type_: Type::UNIT, core: Term::TT }, term.core);
        let whole = [core, self.type_(types, term.type_)];
        for [term, type_] in self.lemmas.into_iter().chain([whole]) {
            let kernel = &mut self.allowance.kernel;
            let verdict = kernel.check_type(type_).and_then(|type_| kernel.check(term, type_));
            verdict.map_err(|error| self.allowance.refusal(&error))?;
        }
        Ok(whole)
    }

    /// The same term as a use of a closed one, which the kernel checks once and apart.
    pub(crate) fn lemma(&mut self, types: &mut Types, context: Type, term: Typed) -> Typed {
        let is_closed = self.allowance.kernel.terms.is_closed(term.core);
        let lemma = if is_closed { term } else { self.function(types, context, term) };
        let type_ = self.type_(types, lemma.type_);
        self.allowance.kernel.terms.share(lemma.core);
        self.lemmas.push([lemma.core, type_]);
        let core = if is_closed { term.core } else { self.apply(types, lemma, self.environment()) };
        Typed { core, ..term }
    }

    pub(crate) fn environment(&self) -> Term {
        self.variables[0]
    }

    pub(crate) fn integer(&mut self, integer: i64) -> Term {
        self.add(Core::IntLit(integer))
    }

    /// `let γ = environment in body`
    pub(crate) fn inside(&mut self, types: &Types, environment: Typed, body: Term) -> Term {
        let type_ = self.type_(types, environment.type_);
        self.add(Core::Let { name: NAME, type_, value: environment.core, body })
    }

    /// `let γ : inner = (γ, left) in (γ.2, right)`
    pub(crate) fn merge(&mut self, types: &Types, inner: Type, left: Term, right: Term) -> Term {
        if self.allowance.kernel.terms.is_closed(right) {
            return self.pair(left, right);
        }
        let environment = Typed { type_: inner, core: self.pair(self.environment(), left) };
        let left = self.add(Core::Snd(self.environment()));
        let body = self.pair(left, right);
        self.inside(types, environment, body)
    }

    /// `λx. let γ : inner = (γ, x) in body`
    pub(crate) fn lambda(&mut self, types: &Types, inner: Type, body: Term) -> Term {
        let [argument, outer] = self.variables;
        let environment = Typed { type_: inner, core: self.pair(outer, argument) };
        let body = self.inside(types, environment, body);
        self.add(Core::Lam { name: NAME, domain: Term::UNIT, body })
    }

    pub(crate) fn apply(&mut self, types: &Types, function: Typed, argument: Term) -> Term {
        let function = self.inferable(types, function);
        self.call(function, [argument])
    }

    /// The projections of a lookup.
    pub(crate) fn follow(&mut self, types: &mut Types, whole: Typed, route: &Route<Type>) -> Term {
        let whole = self.inferable(types, whole);
        route.iter().fold(whole, |part, &(merge, by)| match by {
            Move::Left => self.add(Core::Fst(part)),
            Move::Right => self.add(Core::Snd(part)),
            Move::Jump => {
                let function = self.jump(types, merge);
                self.call(function, [part])
            }
        })
    }

    pub(crate) fn allocate(&mut self, types: &Types, initial: Typed) -> Term {
        let held = self.type_(types, initial.type_);
        self.call(self.references.allocate, [held, initial.core])
    }

    pub(crate) fn fetch(&mut self, types: &Types, held: Type, reference: Term) -> Term {
        let held = self.type_(types, held);
        self.call(self.references.fetch, [held, reference])
    }

    pub(crate) fn store(
        &mut self,
        types: &Types,
        held: Type,
        [reference, value]: [Term; 2],
    ) -> Term {
        let held = self.type_(types, held);
        self.call(self.references.store, [held, reference, value])
    }

    pub(crate) fn foreign(&mut self, types: &Types, type_: Type) -> Term {
        let core = self.type_(types, type_);
        self.add(Core::Assumption(core))
    }

    fn jump(&mut self, types: &mut Types, merge: Type) -> Term {
        if let Some(&function) = self.jumps.get(&merge) {
            return function;
        }
        let Entry::Merge(joint) = types.entry(merge) else {
            unreachable!("only a merge has a jump")
        };
        let (type_, route) = (joint.jump, types.parts_of_jump(merge));
        let core = self.follow(types, Typed { type_: merge, core: self.environment() }, &route);
        let function = self.function(types, merge, Typed { type_, core });
        let function = self.inferable(types, function);
        self.jumps.insert(merge, function);
        function
    }

    /// `λγ. body`
    fn function(&mut self, types: &mut Types, context: Type, body: Typed) -> Typed {
        let core = self.add(Core::Lam { name: NAME, domain: Term::UNIT, body: body.core });
        Typed { type_: types.add(Former::Arrow(context, body.type_)), core }
    }

    /// Translates the types up to this one in their order, which needs no recursion.
    fn type_(&mut self, types: &Types, wanted: Type) -> Term {
        while self.types.len() <= wanted.0 as usize {
            let type_ = Type(self.types.len() as u32);
            let of = |part: Type| self.types[part.0 as usize];
            let core = match types.former(type_) {
                Former::Unit | Former::Unknown => Term::UNIT,
                Former::Field(_, inner) => of(inner),
                Former::Int => self.add(Core::Primitive(Primitive::Int)),
                Former::Both(a, b) => {
                    self.add(Core::Sigma { name: NAME, domain: of(a), body: of(b) })
                }
                Former::Arrow(a, b) => {
                    self.add(Core::Pi { name: NAME, domain: of(a), body: of(b) })
                }
                Former::Ref(held) => self.call(self.references.type_, [of(held)]),
                Former::Data(_) => {
                    let universe = self.add(Core::Universe(0));
                    self.add(Core::Assumption(universe))
                }
            };
            self.allowance.kernel.terms.share(core);
            self.types.push(core);
        }
        self.types[wanted.0 as usize]
    }

    fn inferable(&mut self, types: &Types, Typed { type_, core }: Typed) -> Term {
        match self.allowance.kernel.terms.node(core) {
            Core::Let { .. } | Core::Lam { .. } | Core::Pair { .. } | Core::Tt => {
                let type_ = self.type_(types, type_);
                self.add(Core::Ann { term: core, type_ })
            }
            _ => core,
        }
    }

    fn pair(&mut self, first: Term, second: Term) -> Term {
        self.add(Core::Pair { first, second, type_: Term::UNIT })
    }

    fn call<const N: usize>(&mut self, function: Term, arguments: [Term; N]) -> Term {
        arguments
            .into_iter()
            .fold(function, |function, argument| self.add(Core::App { function, argument }))
    }

    fn add(&mut self, node: Core) -> Term {
        self.allowance.kernel.terms.add(node)
    }
}
