//! What variables stand for, and what tests have revealed about them.
//!
//! A variable is a [`Thunk`]: source that is checked when it is used. Values never change, so what
//! a test reveals about a thunk is a fact for the whole of the branch.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use syntax::{Expression, ExpressionId, Parameter, Resolution, Span, Tree};

use crate::elaborator::{Elaborator, Value};
use crate::fault::Site;
use crate::term::{Term, Variables};
use crate::types::{Name, Shape};

/// An estimate of the memory that a frame, a thunk or a fact takes.
const BYTES_PER_ENTRY: usize = 128;

/// One entry into a binder. Later ones compare greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Frame(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Thunk(usize);

/// A stack of facts, by its top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Facts(Option<usize>);

impl Facts {
    pub(crate) const NONE: Facts = Facts(None);
}

/// An expression with its variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Code {
    pub(crate) frame: Frame,
    pub(crate) expression: ExpressionId,
}

impl Code {
    /// Another expression in the same scope.
    pub(crate) fn at(self, expression: ExpressionId) -> Code {
        Code { expression, ..self }
    }
}

/// What unchecked source may refer to.
#[derive(Clone, Default)]
pub(crate) struct Reach {
    pub(crate) variables: Variables,
    /// Facts about the thunks of later frames cannot matter to it.
    pub(crate) newest: Frame,
}

impl Reach {
    pub(crate) fn and(&self, other: &Reach) -> Reach {
        let variables = self.variables.union(&other.variables);
        Reach { variables, newest: self.newest.max(other.newest) }
    }
}

/// A thunk and a path of attributes into it: something that a test can narrow.
pub(crate) type Place = (Thunk, Vec<Name>);

#[derive(Clone)]
pub(crate) enum Content {
    Code(Code),
    Value(Value),
    /// A name in a set pattern.
    Formal {
        whole: Thunk,
        name: Name,
        default: Option<Thunk>,
    },
    /// `set.${key}`, of which only facts tell.
    Entry,
}

#[derive(Clone)]
pub(crate) struct Suspension {
    pub(crate) content: Content,
    /// What was known where it is written.
    pub(crate) facts: Facts,
    pub(crate) reach: Reach,
    pub(crate) site: Option<Site>,
    /// Where its name is, if it is an attribute.
    pub(crate) name_site: Option<Site>,
    /// Whether it is being followed as another name for something.
    pub(crate) is_followed: bool,
    /// The last of a chain of variables that each only name the next, once it has been followed.
    pub(crate) shortcut: Option<Thunk>,
}

struct Binding {
    file: usize,
    tree: Rc<Tree>,
    /// The binder, in the frame around it.
    binder: Option<Code>,
    argument: Option<Thunk>,
    facts: Facts,
    variables: Variables,
}

struct Fact {
    subject: Thunk,
    value: Value,
    below: Facts,
    variables: Variables,
}

#[derive(Default)]
pub(crate) struct Scopes {
    frames: Vec<Binding>,
    thunks: Vec<Suspension>,
    facts: Vec<Fact>,
    slots: FxHashMap<(Frame, u32), Thunk>,
    /// A rule that looks at its source a second time meets the same thunks and frames, so the work
    /// on them is not repeated at each level of nesting.
    delayed: FxHashMap<(Code, Facts), Thunk>,
    entered: FxHashMap<(Code, Facts), Frame>,
    entries: FxHashMap<(Place, Place), Thunk>,
    /// The thunks that some fact has been about.
    subjects: rustc_hash::FxHashSet<Thunk>,
}

impl std::ops::Index<Thunk> for Scopes {
    type Output = Suspension;

    fn index(&self, thunk: Thunk) -> &Suspension {
        &self.thunks[thunk.0]
    }
}

impl std::ops::IndexMut<Thunk> for Scopes {
    fn index_mut(&mut self, thunk: Thunk) -> &mut Suspension {
        &mut self.thunks[thunk.0]
    }
}

impl Scopes {
    fn stack(&self, facts: Facts) -> impl Iterator<Item = (Facts, &Fact)> {
        let indices = std::iter::successors(facts.0, |&index| self.facts[index].below.0);
        indices.map(|index| (Facts(Some(index)), &self.facts[index]))
    }

    fn variables(&self, facts: Facts) -> Variables {
        facts.0.map(|index| self.facts[index].variables.clone()).unwrap_or_default()
    }

    /// Whether `facts` has all of `earlier`.
    fn extends(&self, facts: Facts, earlier: Facts) -> bool {
        let mut tops = self.stack(facts).map(|(top, _)| top);
        earlier == Facts::NONE || tops.find(|top| top.0 <= earlier.0) == Some(earlier)
    }

    /// The stacks between `earlier` and `facts` whose top is about `newest` or an older frame.
    pub(crate) fn steps(&self, earlier: Facts, facts: Facts, newest: Frame) -> Vec<Facts> {
        if !self.extends(facts, earlier) {
            return Vec::new();
        }
        let later = self.stack(facts).take_while(|&(top, _)| top != earlier);
        let relevant = later.filter(|(_, fact)| self[fact.subject].reach.newest <= newest);
        let mut steps: Vec<Facts> = relevant.map(|(top, _)| top).collect();
        steps.reverse();
        steps
    }
}

impl Elaborator<'_> {
    pub(crate) fn tree(&self, code: Code) -> Rc<Tree> {
        self.scopes.frames[code.frame.0].tree.clone()
    }

    pub(crate) fn site(&self, code: Code) -> Site {
        self.site_of(code, self.scopes.frames[code.frame.0].tree.span(code.expression))
    }

    /// Another span of the same file.
    pub(crate) fn site_of(&self, code: Code, span: Span) -> Site {
        Site { file: self.scopes.frames[code.frame.0].file, span }
    }

    pub(crate) fn file_thunk(&mut self, file: usize, tree: Rc<Tree>) -> Thunk {
        let code = Code { frame: Frame(self.scopes.frames.len()), expression: tree.root() };
        let (facts, variables) = (Facts::NONE, Variables::default());
        self.scopes.frames.push(Binding {
            file,
            tree,
            binder: None,
            argument: None,
            facts,
            variables,
        });
        self.suspend(code, facts)
    }

    /// The frame of a `let`, a recursive set or a `with`.
    pub(crate) fn scope_of(&mut self, binder: Code) -> Frame {
        if let Some(&frame) = self.scopes.entered.get(&(binder, self.facts)) {
            return frame;
        }
        let frame = self.enter(binder, None);
        self.scopes.entered.insert((binder, self.facts), frame);
        frame
    }

    /// Enters a binder, with its argument if it is a lambda.
    pub(crate) fn enter(&mut self, binder: Code, argument: Option<Thunk>) -> Frame {
        let mut variables = self.reach_of(binder, self.facts).variables;
        if let Some(argument) = argument {
            variables = variables.union(&self.scopes[argument].reach.variables);
        }
        self.held += BYTES_PER_ENTRY + variables.own_bytes();
        let (file, tree, facts) = (self.site(binder).file, self.tree(binder), self.facts);
        let binder = Some(binder);
        self.scopes.frames.push(Binding { file, tree, binder, argument, facts, variables });
        Frame(self.scopes.frames.len() - 1)
    }

    pub(crate) fn reach_of(&self, code: Code, facts: Facts) -> Reach {
        let variables =
            self.scopes.frames[code.frame.0].variables.union(&self.scopes.variables(facts));
        Reach { variables, newest: code.frame }
    }

    fn add_thunk(
        &mut self,
        content: Content,
        facts: Facts,
        reach: Reach,
        site: Option<Site>,
    ) -> Thunk {
        self.held += BYTES_PER_ENTRY + reach.variables.own_bytes();
        let (name_site, is_followed, shortcut) = (None, false, None);
        self.scopes.thunks.push(Suspension {
            content,
            facts,
            reach,
            site,
            name_site,
            is_followed,
            shortcut,
        });
        Thunk(self.scopes.thunks.len() - 1)
    }

    fn suspend(&mut self, code: Code, facts: Facts) -> Thunk {
        self.add_thunk(
            Content::Code(code),
            facts,
            self.reach_of(code, facts),
            Some(self.site(code)),
        )
    }

    pub(crate) fn delay(&mut self, code: Code) -> Thunk {
        if let Some(&thunk) = self.scopes.delayed.get(&(code, self.facts)) {
            return thunk;
        }
        let thunk = self.suspend(code, self.facts);
        self.scopes.delayed.insert((code, self.facts), thunk);
        thunk
    }

    fn variables_of(&self, value: Value) -> Variables {
        self.terms.free(value.term).union(&self.types.summary(value.type_).reach.variables)
    }

    /// A thunk for a value.
    pub(crate) fn hold(&mut self, value: Value) -> Thunk {
        if let (&Shape::Lazy(thunk), Term::TT) = (self.types.shape(value.type_), value.term) {
            return thunk;
        }
        let (variables, newest) = (self.variables_of(value), Frame(self.scopes.frames.len()));
        self.add_thunk(Content::Value(value), Facts::NONE, Reach { variables, newest }, None)
    }

    /// A thunk as a value.
    pub(crate) fn lazy(&mut self, thunk: Thunk) -> Value {
        let reach = self.scopes[thunk].reach.clone();
        Value { term: Term::TT, type_: self.types.add_reaching(Shape::Lazy(thunk), reach) }
    }

    /// The frame of a binder around `code`.
    pub(crate) fn frame_of(&self, code: Code, binder: ExpressionId) -> Frame {
        let mut frame = code.frame;
        while let Some(outer) = self.scopes.frames[frame.0].binder
            && outer.expression != binder
        {
            frame = outer.frame;
        }
        frame
    }

    /// One of the things that a frame binds. A `with` binds its namespace.
    pub(crate) fn slot(&mut self, frame: Frame, slot: u32) -> Thunk {
        if let Some(&thunk) = self.scopes.slots.get(&(frame, slot)) {
            return thunk;
        }
        let Binding { ref tree, binder, argument, facts, .. } = self.scopes.frames[frame.0];
        let (tree, binder) = (tree.clone(), binder.expect("a variable's frame has a binder"));
        let inside = |expression| Code { frame, expression };
        let thunk = match (&tree[binder.expression], argument) {
            (Expression::Let { bindings, .. } | Expression::Set { bindings, .. }, _) => {
                let attribute = &bindings.attributes[slot as usize];
                let thunk = self.suspend(inside(attribute.value), facts);
                self.scopes[thunk].name_site = Some(self.site_of(binder, attribute.name.span));
                thunk
            }
            (Expression::With { namespace, .. }, _) => self.suspend(inside(*namespace), facts),
            (Expression::Lambda { parameter: Parameter::Pattern(pattern), .. }, Some(whole))
                if (slot as usize) < pattern.formals.len() =>
            {
                let formal = pattern.formals[slot as usize];
                let default = formal.default.map(|default| self.suspend(inside(default), facts));
                let content =
                    Content::Formal { whole, name: tree.name(formal.name.name).into(), default };
                let site = self.site_of(binder, formal.name.span);
                self.add_thunk(
                    content,
                    facts,
                    self.reach_of(inside(binder.expression), facts),
                    Some(site),
                )
            }
            _ => argument.expect("a lambda's frame has an argument"),
        };
        self.scopes.slots.insert((frame, slot), thunk);
        thunk
    }

    /// The thunk of a variable that the source binds.
    pub(crate) fn local(&mut self, code: Code) -> Option<Thunk> {
        let Expression::Variable { resolution: Resolution::Local { binder, slot }, .. } =
            self.tree(code)[code.expression]
        else {
            return None;
        };
        Some(self.slot(self.frame_of(code, binder), slot))
    }

    /// The subject of facts about `set.${key}`.
    pub(crate) fn entry_thunk(&mut self, set: Place, key: Place) -> Thunk {
        let reach = self.scopes[set.0].reach.and(&self.scopes[key.0].reach);
        let places = (set, key);
        if let Some(&thunk) = self.scopes.entries.get(&places) {
            return thunk;
        }
        let thunk = self.add_thunk(Content::Entry, Facts::NONE, reach, None);
        self.scopes.entries.insert(places, thunk);
        thunk
    }

    /// The value of a thunk as tests have narrowed it, if any has.
    pub(crate) fn known(&self, thunk: Thunk) -> Option<Value> {
        self.scopes.subjects.get(&thunk)?;
        self.scopes
            .stack(self.facts)
            .find(|(_, fact)| fact.subject == thunk)
            .map(|(_, fact)| fact.value)
    }

    pub(crate) fn with_facts<T>(&mut self, facts: Facts, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.facts, facts);
        let result = work(self);
        self.facts = outer;
        result
    }

    /// The facts for source that was written under `own`: the present ones if they add to those.
    pub(crate) fn facts_for(&self, own: Facts) -> Facts {
        if self.scopes.extends(self.facts, own) { self.facts } else { own }
    }

    /// The present facts, with those of a test's outcome.
    pub(crate) fn learn(&mut self, outcome: Value) -> Facts {
        let Shape::Facts(subjects) = self.shape(outcome.type_) else { return self.facts };
        let mut below = self.facts;
        for (&(subject, _), value) in subjects.iter().zip(self.unpack(outcome)) {
            let variables = self.scopes.variables(below).union(&self.variables_of(value));
            self.held += BYTES_PER_ENTRY + variables.own_bytes();
            self.scopes.subjects.insert(subject);
            self.scopes.facts.push(Fact { subject, value, below, variables });
            below = Facts(Some(self.scopes.facts.len() - 1));
        }
        below
    }
}
