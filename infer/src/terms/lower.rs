//! From named variables to the kernel's indices.

use kernel::{Index, Kernel, Node, Reason, Text};
use rustc_hash::FxHashMap;
use syntax::deeper;

use super::{Form, Term, Terms, Variable};

impl Terms {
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
                let node = deeper(|| self.node(term, home.depth))?;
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
