//! Core terms with named variables.
//!
//! Such a term means the same wherever its variables are in scope, so the elaborator can reuse one
//! freely. [`Terms::lower`] then hands each to the kernel once, under the innermost binder that it
//! needs, and every other use is a shift of that one copy.

use std::rc::Rc;

use kernel::{Index, Kernel, Node, Reason, Text};
use rustc_hash::FxHashMap;

/// A variable of a core term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Variable(pub(crate) usize);

/// A set of variables.
#[derive(Clone, Default)]
pub(crate) struct Variables(Option<Rc<[Variable]>>);

impl Variables {
    fn of(sorted: Vec<Variable>) -> Self {
        Variables((!sorted.is_empty()).then(|| sorted.into()))
    }

    pub(crate) fn all(&self) -> &[Variable] {
        self.0.as_deref().unwrap_or(&[])
    }

    pub(crate) fn contains(&self, variable: Variable) -> bool {
        self.all().binary_search(&variable).is_ok()
    }

    pub(crate) fn union(&self, other: &Variables) -> Variables {
        let (small, large) =
            if self.all().len() < other.all().len() { (self, other) } else { (other, self) };
        if small.all().iter().all(|&variable| large.contains(variable)) {
            return large.clone();
        }
        let mut all = [large.all(), small.all()].concat();
        all.sort();
        all.dedup();
        Variables::of(all)
    }

    pub(crate) fn without(&self, bound: Variable) -> Variables {
        if !self.contains(bound) {
            return self.clone();
        }
        Variables::of(self.all().iter().copied().filter(|&variable| variable != bound).collect())
    }

    /// The memory that only this set holds.
    pub(crate) fn own_bytes(&self) -> usize {
        self.0
            .as_ref()
            .filter(|all| Rc::strong_count(all) == 1)
            .map_or(0, |all| size_of_val(&**all))
    }
}

/// A term, as its place in [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Term(usize);

impl Term {
    pub(crate) const UNIT: Term = Term(0);
    pub(crate) const TT: Term = Term(1);
    pub(crate) const REFL: Term = Term(2);
    pub(crate) const NIL: Term = Term(3);
}

/// One layer of a term.
#[derive(Clone)]
pub(crate) enum Form {
    /// A node of the kernel that has no parts.
    Leaf(Node),
    Text(Rc<[u8]>),
    Numeral(u64),
    Variable(Variable),
    Assumption(Term),
    Lambda(Variable, Term),
    Pi(Variable, Term, Term),
    Let {
        variable: Variable,
        type_: Term,
        value: Term,
        body: Term,
    },
    Arrow(Term, Term),
    Product(Term, Term),
    Sum(Term, Term),
    List(Term),
    /// `Σ(x : base). x = literal`, for a closed base and literal.
    Singleton(Term, Term),
    Apply(Term, Term),
    Annotate(Term, Term),
    Pair(Term, Term),
    First(Term),
    Second(Term),
    Left(Term),
    Right(Term),
    Cons(Term, Term),
    /// A type, and a term of the empty type.
    Absurd(Term, Term),
    /// `sumElim` with a constant motive: the two sides, the result, the two arms, the scrutinee.
    Case([Term; 6]),
}

/// The terms of one claim.
pub(crate) struct Terms {
    entries: Vec<(Form, Variables)>,
    /// Roughly the memory that they take.
    pub(crate) bytes: usize,
}

impl Terms {
    pub(crate) fn new() -> Self {
        let mut terms = Terms { entries: Vec::with_capacity(128), bytes: 0 };
        for node in [Node::Unit, Node::Tt, Node::Refl, Node::Nil(kernel::Term::UNIT)] {
            terms.add(Form::Leaf(node));
        }
        terms
    }

    pub(crate) fn add(&mut self, form: Form) -> Term {
        let of = |parts: &[Term]| {
            parts.iter().fold(Variables::default(), |all, &part| all.union(self.free(part)))
        };
        let free = match form {
            Form::Leaf(_) | Form::Text(_) | Form::Numeral(_) => Variables::default(),
            Form::Variable(variable) => Variables::of(vec![variable]),
            Form::Lambda(variable, body) => self.free(body).without(variable),
            Form::Pi(variable, domain, body) => {
                self.free(body).without(variable).union(self.free(domain))
            }
            Form::Let { variable, type_, value, body } => {
                self.free(body).without(variable).union(&of(&[type_, value]))
            }
            Form::Assumption(part)
            | Form::List(part)
            | Form::First(part)
            | Form::Second(part)
            | Form::Left(part)
            | Form::Right(part) => self.free(part).clone(),
            Form::Arrow(first, second)
            | Form::Product(first, second)
            | Form::Sum(first, second)
            | Form::Singleton(first, second)
            | Form::Apply(first, second)
            | Form::Annotate(first, second)
            | Form::Pair(first, second)
            | Form::Cons(first, second)
            | Form::Absurd(first, second) => self.free(first).union(self.free(second)),
            Form::Case(parts) => of(&parts),
        };
        self.bytes += size_of::<(Form, Variables)>() + free.own_bytes();
        if let Form::Text(text) = &form {
            self.bytes += text.len();
        }
        self.entries.push((form, free));
        Term(self.entries.len() - 1)
    }

    /// The variables that a term needs.
    pub(crate) fn free(&self, term: Term) -> &Variables {
        &self.entries[term.0].1
    }

    /// Whether a term is so simple that checking it shows nothing.
    pub(crate) fn is_trivial(&self, term: Term) -> bool {
        matches!(self.entries[term.0].0, Form::Leaf(_) | Form::Variable(_))
    }

    /// What is inside a term that is plainly the left or the right of a sum.
    pub(crate) fn injected(&self, term: Term) -> Option<Term> {
        let Form::Annotate(term, _) = self.entries[term.0].0 else { return None };
        match self.entries[term.0].0 {
            Form::Left(inside) | Form::Right(inside) => Some(inside),
            _ => None,
        }
    }

    /// A balanced tree of `node`s over the parts, so that any one is reached in a few steps.
    pub(crate) fn tree(
        &mut self,
        parts: &[Term],
        empty: Term,
        node: fn(Term, Term) -> Form,
    ) -> Term {
        match parts {
            [] => empty,
            [only] => *only,
            _ => {
                let (left, right) = parts.split_at(parts.len() / 2);
                let form = node(self.tree(left, empty, node), self.tree(right, empty, node));
                self.add(form)
            }
        }
    }

    pub(crate) fn tuple(&mut self, parts: &[Term]) -> Term {
        self.tree(parts, Term::TT, Form::Pair)
    }

    /// Part `index` of a tuple of `count`.
    pub(crate) fn project(&mut self, tuple: Term, index: usize, count: usize) -> Term {
        match count / 2 {
            0 => tuple,
            middle if index < middle => {
                let half = self.add(Form::First(tuple));
                self.project(half, index, middle)
            }
            middle => {
                let half = self.add(Form::Second(tuple));
                self.project(half, index - middle, count - middle)
            }
        }
    }

    /// A tuple of `count`, or the type of one, with another part at `index`. The other parts are
    /// taken over in a few pieces.
    pub(crate) fn replace(&mut self, tuple: Term, index: usize, count: usize, part: Term) -> Term {
        match count / 2 {
            0 => part,
            middle if index < middle => {
                self.with_half(tuple, true, |this, half| this.replace(half, index, middle, part))
            }
            middle => self.with_half(tuple, false, |this, half| {
                this.replace(half, index - middle, count - middle, part)
            }),
        }
    }

    /// A pair, or the type of one, with its first or its second half changed.
    pub(crate) fn with_half(
        &mut self,
        pair: Term,
        is_first: bool,
        change: impl FnOnce(&mut Self, Term) -> Term,
    ) -> Term {
        let (node, first, second): (fn(Term, Term) -> Form, _, _) = match self.entries[pair.0].0 {
            Form::Product(first, second) => (Form::Product, first, second),
            _ => (Form::Pair, self.add(Form::First(pair)), self.add(Form::Second(pair))),
        };
        let form = match is_first {
            true => node(change(self, first), second),
            false => node(first, change(self, second)),
        };
        self.add(form)
    }

    /// Branch `index` of a sum of `count`.
    pub(crate) fn inject(&mut self, term: Term, index: usize, count: usize) -> Term {
        let form = match count / 2 {
            0 => return term,
            middle if index < middle => Form::Left(self.inject(term, index, middle)),
            middle => Form::Right(self.inject(term, index - middle, count - middle)),
        };
        self.add(form)
    }

    /// The kernel's form of some closed terms.
    pub(crate) fn lower<const COUNT: usize>(
        &self,
        kernel: &mut Kernel,
        roots: [Term; COUNT],
    ) -> kernel::Result<[kernel::Term; COUNT]> {
        let (binders, lowered) = Default::default();
        let mut lowering = Lowering { terms: self, kernel, binders, lowered, entered: 0 };
        let mut result = [kernel::Term::UNIT; COUNT];
        for (slot, root) in result.iter_mut().zip(roots) {
            *slot = lowering.term(root, 0)?;
        }
        Ok(result)
    }
}

/// One binding of a variable. The default stands for the empty context.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Binder {
    /// How many binders are around its body, itself included.
    depth: u32,
    identity: usize,
}

struct Lowering<'a> {
    terms: &'a Terms,
    kernel: &'a mut Kernel,
    binders: FxHashMap<Variable, Binder>,
    lowered: FxHashMap<(Term, usize), kernel::Term>,
    entered: usize,
}

impl Lowering<'_> {
    fn term(&mut self, term: Term, depth: u32) -> kernel::Result<kernel::Term> {
        self.kernel.step()?;
        let mut home = Binder::default();
        for variable in self.terms.free(term).all() {
            home = home.max(*self.binders.get(variable).ok_or(Reason::Unbound)?);
        }
        let shift = depth.checked_sub(home.depth).ok_or(Reason::Unbound)?;
        if let Form::Variable(_) = self.terms.entries[term.0].0 {
            return Ok(self.kernel.terms.add(Node::Var(Index(shift))));
        }
        let lowered = match self.lowered.get(&(term, home.identity)) {
            Some(&lowered) => lowered,
            None => {
                let node = crate::grow(|| self.node(term, home.depth))?;
                let lowered = self.kernel.terms.add(node);
                self.lowered.insert((term, home.identity), lowered);
                self.kernel.budget.held += 2 * size_of::<((Term, usize), kernel::Term)>();
                // Copies beyond the size of the input are work like any other.
                self.kernel.spend(u64::from(self.lowered.len() > 2 * self.terms.entries.len()))?;
                lowered
            }
        };
        Ok(self.kernel.terms.weaken(lowered, shift))
    }

    fn under(
        &mut self,
        variable: Variable,
        body: Term,
        depth: u32,
    ) -> kernel::Result<kernel::Term> {
        self.entered += 1;
        let binder = Binder { depth: depth + 1, identity: self.entered };
        let outer = self.binders.insert(variable, binder);
        let body = self.term(body, depth + 1);
        match outer {
            Some(outer) => self.binders.insert(variable, outer),
            None => self.binders.remove(&variable),
        };
        body
    }

    fn node(&mut self, term: Term, depth: u32) -> kernel::Result<Node> {
        const UNREAD: kernel::Term = kernel::Term::UNIT;
        let name = Text::BLANK;
        let terms = self.terms;
        let mut part = |part: Term| self.term(part, depth);
        Ok(match terms.entries[term.0].0 {
            Form::Leaf(node) => node,
            Form::Text(ref text) => Node::StringLit(self.kernel.terms.add_text(text)),
            Form::Numeral(0) => Node::Zero,
            Form::Numeral(count) => Node::Succ { count, base: self.kernel.terms.add(Node::Zero) },
            Form::Variable(_) => Node::Var(Index(0)),
            Form::Assumption(type_) => Node::Assumption(part(type_)?),
            Form::Lambda(variable, body) => {
                Node::Lam { name, domain: UNREAD, body: self.under(variable, body, depth)? }
            }
            Form::Pi(variable, domain, body) => {
                Node::Pi { name, domain: part(domain)?, body: self.under(variable, body, depth)? }
            }
            Form::Let { variable, type_, value, body } => {
                let (type_, value) = (part(type_)?, part(value)?);
                Node::Let { name, type_, value, body: self.under(variable, body, depth)? }
            }
            Form::Arrow(domain, body) => {
                Node::Pi { name, domain: part(domain)?, body: self.term(body, depth + 1)? }
            }
            Form::Product(domain, body) => {
                Node::Sigma { name, domain: part(domain)?, body: self.term(body, depth + 1)? }
            }
            Form::Sum(left, right) => Node::Sum { left: part(left)?, right: part(right)? },
            Form::List(element) => Node::List(part(element)?),
            Form::Singleton(base, literal) => {
                let (domain, right) = (part(base)?, part(literal)?);
                let left = self.kernel.terms.add(Node::Var(Index(0)));
                let body = self.kernel.terms.add(Node::Eq { type_: domain, left, right });
                Node::Sigma { name, domain, body }
            }
            Form::Apply(function, argument) => {
                Node::App { function: part(function)?, argument: part(argument)? }
            }
            Form::Annotate(term, type_) => Node::Ann { term: part(term)?, type_: part(type_)? },
            Form::Pair(first, second) => {
                Node::Pair { first: part(first)?, second: part(second)?, type_: UNREAD }
            }
            Form::First(pair) => Node::Fst(part(pair)?),
            Form::Second(pair) => Node::Snd(part(pair)?),
            Form::Left(term) => Node::Inl { left: UNREAD, right: UNREAD, term: part(term)? },
            Form::Right(term) => Node::Inr { left: UNREAD, right: UNREAD, term: part(term)? },
            Form::Cons(head, tail) => {
                Node::Cons { element: UNREAD, head: part(head)?, tail: part(tail)? }
            }
            Form::Absurd(type_, term) => Node::Absurd { type_: part(type_)?, term: part(term)? },
            Form::Case([left, right, result, on_left, on_right, scrutinee]) => {
                let (left, right, scrutinee) = (part(left)?, part(right)?, part(scrutinee)?);
                let (on_left, on_right) = (part(on_left)?, part(on_right)?);
                let body = self.term(result, depth + 1)?;
                let motive = self.kernel.terms.add(Node::Lam { name, domain: UNREAD, body });
                Node::SumElim { left, right, motive, on_left, on_right, scrutinee }
            }
        })
    }
}
