//! `Γ ⊢ e : A`. Each rule also gives a core term, and only the kernel accepts.

use hoas::Attempt;
use kernel::Term;
use rustc_hash::FxHashMap;

use crate::allowance::{Allowance, Recursive};
use crate::lookup::{Merges, Route, Search, Unfound};
use crate::translate::{Translator, Typed};
use crate::types::Contents;
use crate::{Expression, Former, Label, Node, Program, Type};

/// The kernel is given a deep term a part at a time, each of at most this depth.
const DEPTH_OF_A_PART: usize = 128;
/// How many expressions around a fault, and how many labels, are kept to say where it is.
pub(crate) const KEPT_OF_A_TRAIL: usize = 32;
/// An estimate of what a rule or a fault takes, besides its core terms.
const BYTES_PER_RULE: usize = 32;
const BYTES_PER_FAULT: usize = 2048;

/// The premise that fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the variants are the messages")]
pub enum Problem {
    NoIndex { whole: Type, index: u64 },
    NoLabel { whole: Type, label: Label },
    Ambiguous { whole: Type, label: Label },
    NoFunction(Type),
    NoReference(Type),
    Argument { expected: Type, found: Type },
    Stored { expected: Type, found: Type },
    NoValue,
    Location,
}

/// A premise that fails, and where.
#[derive(Clone, Debug)]
pub struct Fault {
    /// What is wrong.
    pub problem: Problem,
    /// The expression at fault, then those around it.
    pub(crate) trail: Vec<Expression>,
    /// The labels around it, from the outermost.
    pub(crate) labels: Vec<Label>,
}

/// What a closed term is.
pub enum Verdict {
    /// The kernel has accepted its translation.
    Accepted {
        /// Its type.
        type_: Type,
        /// The translations of the term and of its type.
        core: [Term; 2],
    },
    /// It has these faults, besides any parts that could not be read.
    Refused(Vec<Fault>),
}

/// `ε ⊢ e : A`
pub fn check(
    program: &mut Program,
    allowance: &mut Allowance,
    term: Expression,
) -> Attempt<Verdict> {
    let translator = Translator::new(allowance);
    let (known, trail, labels, route, faults) = Default::default();
    let mut typing = Typing {
        program,
        translator,
        known,
        trail,
        labels,
        route,
        faults,
        rules: 0,
        is_whole: true,
    };
    let typed = typing.infer(Type::UNIT, term)?;
    let Typing { program, translator, faults, is_whole, .. } = typing;
    if !is_whole || !faults.is_empty() {
        return Ok(Verdict::Refused(faults));
    }
    let core = translator.certify(&program.types, typed)?;
    Ok(Verdict::Accepted { type_: typed.type_, core })
}

struct Typing<'a> {
    program: &'a mut Program,
    translator: Translator<'a>,
    /// Each shared expression in each context that it has been met in.
    known: FxHashMap<(Type, Expression), Typed>,
    trail: Vec<Expression>,
    labels: Vec<Label>,
    route: Route<Type>,
    faults: Vec<Fault>,
    rules: usize,
    /// Whether all of the term could be read.
    is_whole: bool,
}

impl Recursive for Typing<'_> {
    fn allowance(&mut self) -> &mut Allowance {
        self.translator.allowance()
    }
}

impl Typing<'_> {
    fn infer(&mut self, context: Type, expression: Expression) -> Attempt<Typed> {
        // A value is closed. The environments of closures share their parts, and so stay cheap.
        let context = if self.program.is_value(expression) { Type::UNIT } else { context };
        let is_shared = self.program.is_shared(expression);
        if is_shared && let Some(&typed) = self.known.get(&(context, expression)) {
            return Ok(typed);
        }
        self.rules += 1;
        self.spend(0)?;
        self.trail.push(expression);
        let mut typed = self.nest(|typing| typing.rule(context, expression))?;
        if is_shared || self.trail.len().is_multiple_of(DEPTH_OF_A_PART) {
            typed = self.translator.lemma(&mut self.program.types, context, typed);
        }
        self.trail.pop();
        if is_shared {
            self.known.insert((context, expression), typed);
        }
        Ok(typed)
    }

    fn rule(&mut self, context: Type, expression: Expression) -> Attempt<Typed> {
        let (type_, core) = match self.program.node(expression) {
            // TYP-CTX
            Node::Query => (context, self.translator.environment()),
            // TYP-LIT
            Node::Lit(integer) => (Type::INT, self.translator.integer(integer)),
            // TYP-TOP
            Node::Empty => (Type::UNIT, Term::TT),
            // TYP-PROJ
            Node::Proj(whole, index) => {
                let whole = self.infer(context, whole)?;
                let search = self.program.types.look_up(whole.type_, index, &mut self.route);
                return self.found(whole, search, |whole, _| Problem::NoIndex { whole, index });
            }
            // TYP-SEL
            Node::Select(whole, label) => {
                let whole = self.infer(context, whole)?;
                let search = self.program.types.select(whole.type_, label, &mut self.route);
                return self.found(whole, search, |whole, unfound| match unfound {
                    Unfound::Absent => Problem::NoLabel { whole, label },
                    Unfound::Ambiguous => Problem::Ambiguous { whole, label },
                });
            }
            // TYP-RCD
            Node::Label(label, inner) => {
                self.labels.push(label);
                let inner = self.infer(context, inner)?;
                self.labels.pop();
                (self.add(Former::Field(label, inner.type_)), inner.core)
            }
            // TYP-BOX
            Node::Box(environment, body) => {
                let environment = self.infer(context, environment)?;
                let body = self.infer(environment.type_, body)?;
                (body.type_, self.translator.inside(&self.program.types, environment, body.core))
            }
            // TYP-MERGE
            Node::Merge(left, right) => {
                let left = self.infer(context, left)?;
                let inner = self.add(Former::Both(context, left.type_));
                let right = self.infer(inner, right)?;
                let core = self.translator.merge(&self.program.types, inner, left.core, right.core);
                (self.add(Former::Both(left.type_, right.type_)), core)
            }
            // TYP-LAM
            Node::Lam(domain, body) => self.lambda(context, domain, body)?,
            // TYP-CLOS
            Node::Closure(value, domain, body) => {
                let environment = self.infer(context, value)?;
                if !self.program.is_value(value) {
                    self.refuse(Problem::NoValue, Some(value));
                }
                let (type_, core) = self.lambda(environment.type_, domain, body)?;
                (type_, self.translator.inside(&self.program.types, environment, core))
            }
            // TYP-APP
            Node::App(first, second) => {
                let (function, argument) =
                    (self.infer(context, first)?, self.infer(context, second)?);
                let Former::Arrow(expected, result) = self.program.types.former(function.type_)
                else {
                    return Ok(self.misshapen(function.type_, Problem::NoFunction, first));
                };
                if self.differ(expected, argument.type_) {
                    self.refuse(
                        Problem::Argument { expected, found: argument.type_ },
                        Some(second),
                    );
                }
                (result, self.translator.apply(&self.program.types, function, argument.core))
            }
            // RTYP-LOC, with an empty Σ
            Node::Location(_) => return Ok(self.refuse(Problem::Location, None)),
            // RTYP-REF
            Node::New(initial) => {
                let initial = self.infer(context, initial)?;
                let core = self.translator.allocate(&self.program.types, initial);
                (self.add(Former::Ref(initial.type_)), core)
            }
            // RTYP-DEREF
            Node::Deref(part) => {
                let reference = self.infer(context, part)?;
                let Former::Ref(held) = self.program.types.former(reference.type_) else {
                    return Ok(self.misshapen(reference.type_, Problem::NoReference, part));
                };
                (held, self.translator.fetch(&self.program.types, held, reference.core))
            }
            // RTYP-ASSIGN
            Node::Assign(first, second) => {
                let (reference, stored) =
                    (self.infer(context, first)?, self.infer(context, second)?);
                let Former::Ref(expected) = self.program.types.former(reference.type_) else {
                    self.misshapen(reference.type_, Problem::NoReference, first);
                    return Ok(Typed { type_: Type::UNIT, core: Term::TT });
                };
                if self.differ(expected, stored.type_) {
                    self.refuse(Problem::Stored { expected, found: stored.type_ }, Some(second));
                }
                let parts = [reference.core, stored.core];
                (Type::UNIT, self.translator.store(&self.program.types, expected, parts))
            }
            Node::Nix(type_, _) => (type_, self.translator.foreign(&self.program.types, type_)),
            Node::Broken => {
                self.is_whole = false;
                return Ok(Typed::UNKNOWN);
            }
        };
        Ok(Typed { type_, core })
    }

    fn lambda(&mut self, context: Type, domain: Type, body: Expression) -> Attempt<(Type, Term)> {
        self.is_whole &= self.is_known(domain);
        let inner = self.add(Former::Both(context, domain));
        let body = self.infer(inner, body)?;
        let core = self.translator.lambda(&self.program.types, inner, body.core);
        Ok((self.add(Former::Arrow(domain, body.type_)), core))
    }

    /// The conclusion of a lookup that has left its moves in `route`.
    fn found(
        &mut self,
        whole: Typed,
        search: Search<Type>,
        problem: impl FnOnce(Type, Unfound) -> Problem,
    ) -> Attempt<Typed> {
        self.spend(search.fuel)?;
        Ok(match search.found {
            Ok(type_) => Typed {
                type_,
                core: self.translator.follow(&mut self.program.types, whole, &self.route),
            },
            Err(Unfound::Absent) if self.program.types.has_gap(whole.type_) => Typed::UNKNOWN,
            Err(unfound) => self.refuse(problem(whole.type_, unfound), None),
        })
    }

    fn add(&mut self, former: Former) -> Type {
        self.program.types.add(former)
    }

    fn is_known(&self, type_: Type) -> bool {
        self.program.types.contents(type_) != Contents::Unknown
    }

    fn differ(&self, expected: Type, found: Type) -> bool {
        expected != found && self.is_known(expected) && self.is_known(found)
    }

    fn spend(&mut self, fuel: u64) -> Attempt<()> {
        let own = self.rules * BYTES_PER_RULE + self.faults.len() * BYTES_PER_FAULT;
        self.translator.allowance().spend(fuel, self.program.bytes() + own)
    }

    fn misshapen(&mut self, found: Type, problem: fn(Type) -> Problem, part: Expression) -> Typed {
        if found == Type::UNKNOWN {
            Typed::UNKNOWN
        } else {
            self.refuse(problem(found), Some(part))
        }
    }

    /// Notes a fault of the present expression, or of a part of it.
    #[cold]
    fn refuse(&mut self, problem: Problem, part: Option<Expression>) -> Typed {
        let around = self.trail.iter().rev().copied().take(KEPT_OF_A_TRAIL);
        let labels = self.labels.iter().copied().take(KEPT_OF_A_TRAIL).collect();
        self.faults.push(Fault {
            problem,
            trail: part.into_iter().chain(around).collect(),
            labels,
        });
        Typed::UNKNOWN
    }
}
