//! A kernel with the means to load trees into it and to read its terms back.

use fastrand::Rng;
use nix_typecheck_kernel::{Environment, Error, Kernel, Limits, Node, Term, Value};
use rustc_hash::FxHashMap;

use super::nodes::{head_of, node_of};
use super::{Head, Judgement, Tree, Verdict, parse};

/// How a tree becomes a graph. No verdict, normal form or elaboration may depend on it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    /// Equal subtrees are one term, whatever binders and types they meet.
    share: bool,
    /// A subtree that skips the innermost binders is shifted down and put in a `Weaken`.
    weaken: bool,
    /// Some types get a `Label`, and numerals are split at random.
    decorate: bool,
}

impl Style {
    pub(crate) const TREE: Style = Style { share: false, weaken: false, decorate: false };
    pub(crate) const SHARED: Style = Style { share: true, ..Style::TREE };
    pub(crate) const ALL: [Style; 5] = [
        Style::TREE,
        Style::SHARED,
        Style { weaken: true, ..Style::SHARED },
        Style { weaken: true, decorate: true, share: false },
        Style { weaken: true, decorate: true, share: true },
    ];
}

pub(crate) struct Bench {
    pub(crate) kernel: Kernel,
    pub(crate) style: Style,
    random: Rng,
    interned: FxHashMap<(Head, Vec<Term>), Term>,
    assumptions: Vec<(Tree, Term)>,
    texts: Vec<&'static str>,
    hole: Term,
}

impl Bench {
    pub(crate) fn new(style: Style) -> Self {
        Bench::limited(style, Limits::default())
    }

    pub(crate) fn fuelled(style: Style, fuel: u64) -> Self {
        Bench::limited(style, Limits { fuel, ..Limits::default() })
    }

    pub(crate) fn limited(style: Style, limits: Limits) -> Self {
        Bench {
            kernel: Kernel::new(limits),
            style,
            random: Rng::with_seed(1),
            interned: FxHashMap::default(),
            assumptions: Vec::new(),
            texts: Vec::new(),
            hole: Term::UNIT,
        }
    }

    /// The same bench, with garbage collected at every chance.
    pub(crate) fn collecting(mut self) -> Self {
        self.kernel.collects_always = true;
        self
    }

    pub(crate) fn term(&mut self, source: &str) -> Term {
        self.load(&parse(source))
    }

    /// The value of a type that is known to be well formed.
    #[track_caller]
    pub(crate) fn type_(&mut self, source: &str) -> Value {
        let term = self.term(source);
        self.kernel.check_type(term).expect("the type is well formed")
    }

    /// `template` with `term` in its holes.
    pub(crate) fn fill(&mut self, template: &str, term: Term) -> Term {
        self.hole = term;
        self.term(template)
    }

    /// `template` around `seed`, `count` times over.
    pub(crate) fn repeat(&mut self, count: usize, template: &str, seed: &str) -> Term {
        let template = parse(template);
        self.hole = self.term(seed);
        for _ in 0..count {
            self.hole = self.load(&template);
        }
        self.hole
    }

    pub(crate) fn load(&mut self, tree: &Tree) -> Term {
        self.load_in(tree, 0, false)
    }

    fn load_in(&mut self, tree: &Tree, scope: u32, is_type: bool) -> Term {
        let Style { weaken, decorate, .. } = self.style;
        if weaken && scope > 0 && (!decorate || self.random.bool()) {
            let count = tree.innermost(0).unwrap_or(decorate.into()).min(scope);
            if count > 0 {
                let term = self.load_in(&tree.shift(-(count as i32), 0), scope - count, is_type);
                return self.add(Head::Weaken(count), vec![term]);
            }
        }
        let term = match tree.head {
            Head::Hole => self.hole,
            Head::Assume(_) => self.assumption(tree),
            Head::Succ(count) if decorate => {
                let (base, inner) =
                    (self.load_in(&tree.parts[0], scope, false), self.random.u64(0..=count));
                let base = self.add(Head::Succ(inner), vec![base]);
                self.add(Head::Succ(count - inner), vec![base])
            }
            head => {
                let scope = if let Head::Weaken(_) = head { 0 } else { scope };
                let parts = tree.parts.iter().enumerate().map(|(at, part)| {
                    let is_type = decorate && head.roles()[at] == b'T';
                    self.load_in(part, scope + head.binders(at), is_type)
                });
                let parts = parts.collect();
                self.add(head, parts)
            }
        };
        let label = decorate && (is_type || tree.head.is_type_former()) && self.random.u8(..3) == 0;
        if label { self.add(Head::Label, vec![term]) } else { term }
    }

    fn add(&mut self, head: Head, parts: Vec<Term>) -> Term {
        if let Head::Text(text) = head
            && !self.texts.contains(&text)
        {
            self.texts.push(text);
        }
        let terms = &mut self.kernel.terms;
        let mut add = |parts: &[Term]| {
            let node = node_of(head, parts, terms);
            terms.add(node)
        };
        if !self.style.share {
            return add(&parts);
        }
        *self.interned.entry((head, parts)).or_insert_with_key(|(_, parts)| add(parts))
    }

    /// In every style, an assumption is the same term as those of its number and type, only.
    fn assumption(&mut self, tree: &Tree) -> Term {
        if let Some(&(_, term)) = self.assumptions.iter().find(|(known, _)| known == tree) {
            return term;
        }
        let type_ = self.load(&tree.parts[0]);
        let term = self.kernel.terms.add(Node::Assumption(type_));
        self.assumptions.push((tree.clone(), term));
        term
    }

    /// For when their terms may have been freed.
    pub(crate) fn forget_assumptions(&mut self) {
        self.assumptions.clear();
    }

    /// A term as a tree, without its labels.
    pub(crate) fn read(&self, term: Term) -> Tree {
        let node = self.kernel.terms.node(term);
        if let Some((tree, _)) = self.assumptions.iter().find(|(_, known)| *known == term) {
            return tree.clone();
        }
        if let Node::StringLit(text) = node {
            let text = self.kernel.terms.text(text);
            let known = self.texts.iter().find(|known| known.as_bytes() == text);
            return Head::Text(known.expect("the kernel invents no text")).of([]);
        }
        let mut parts = Vec::new();
        node.each_part(|part, _| parts.push(self.read(part)));
        match head_of(node).expect("the kernel invents no assumption") {
            Head::Label => parts.remove(0),
            head => head.of(parts),
        }
    }

    /// `⊢ term ⇐ type_`, as "ok", the name of a `Reason`, or that name after "bad type: ".
    pub(crate) fn verdict(&mut self, term: Term, type_: Term) -> String {
        match self.kernel.check_type(type_).map(|type_| self.kernel.check(term, type_)) {
            Err(error) => format!("bad type: {}", reason(&error)),
            Ok(Err(error)) => reason(&error),
            Ok(Ok(())) => "ok".into(),
        }
    }

    /// The same, from source.
    pub(crate) fn check(&mut self, term: &str, type_: &str) -> String {
        let (term, type_) = (self.term(term), self.term(type_));
        self.verdict(term, type_)
    }

    /// Checks, elaborates and normalises `term` against `type_`, or infers it if there is none.
    pub(crate) fn judge(&mut self, term: &Tree, type_: Option<&Tree>) -> Verdict {
        let (term, type_) = (self.load(term), type_.map(|type_| self.load(type_)));
        let (elaborated, type_) = match type_ {
            None => self.kernel.infer(term).map_err(|error| reason(&error))?,
            Some(type_) => {
                let type_ = self.kernel.check_type(type_);
                let type_ = type_.map_err(|error| format!("bad type: {}", reason(&error)))?;
                let checked = self.kernel.check(term, type_).map_err(|error| reason(&error));
                let elaborated = self.kernel.elaborate(term, type_).map_err(|error| reason(&error));
                assert_eq!(checked.as_ref().err(), elaborated.as_ref().err());
                (elaborated?, type_)
            }
        };
        let mut normalise = || {
            let value = self.kernel.eval(term, Environment::EMPTY)?;
            Ok((self.kernel.quote(0, value, type_)?, self.kernel.quote_type(0, type_)?))
        };
        let (normal, type_) = normalise()
            .map_err(|error: Box<Error>| format!("no normal form: {}", reason(&error)))?;
        let [elaborated, normal, type_] = [elaborated, normal, type_].map(|term| self.read(term));
        Ok(Judgement { elaborated, normal, type_ })
    }
}

/// The name of an error's `Reason`.
pub(crate) fn reason(error: &Error) -> String {
    format!("{:?}", error.reason).chars().take_while(char::is_ascii_alphabetic).collect()
}
