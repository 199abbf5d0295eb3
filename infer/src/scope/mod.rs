//! What variables stand for, and what tests have revealed about them.
//!
//! A variable is a [`Thunk`]: source that is checked when it is used. Values never change, so what
//! a test reveals about a thunk is a fact for the whole of the branch.

mod force;
mod reading;
mod values;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{Expression, ExpressionId, Parameter, Resolution, Span, Tree};

use crate::build::Value;
use crate::fault::{Fault, Result, Site};
use crate::terms::Variables;
use crate::types::{Name, Type};

/// An estimate of the memory that a frame, a thunk or a fact takes.
const BYTES_PER_ENTRY: usize = 128;

/// One entry into a binder. Later ones compare greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Frame(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Thunk(usize);

/// A stack of facts, by its top.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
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
    /// `set.${key}` for the set at this place, of which only facts tell.
    Entry(Place),
    /// An argument that must not be evaluated.
    Forbidden,
}

#[derive(Clone)]
pub(crate) struct Suspension {
    pub(crate) content: Content,
    /// What was known where it is written.
    pub(crate) facts: Facts,
    pub(crate) reach: Reach,
    pub(crate) site: Option<Site>,
    /// Where its name is, if it is an attribute.
    name_site: Option<Site>,
    /// Whether it is being followed as another name for something.
    is_followed: bool,
    /// The last of a chain of variables that each only name the next, once it has been followed.
    shortcut: Option<Thunk>,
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
    subjects: FxHashSet<Thunk>,
    /// The facts without terms, so that a test which is met again leads to the same ones.
    bare: FxHashMap<(Facts, Thunk, Type), Facts>,
    present: Facts,
    bytes: usize,
}

impl std::ops::Index<Thunk> for Scopes {
    type Output = Suspension;

    fn index(&self, thunk: Thunk) -> &Suspension {
        &self.thunks[thunk.0]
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

    /// What the tests around the present expression have revealed.
    pub(crate) fn facts(&self) -> Facts {
        self.present
    }

    /// Goes on under other facts, and gives those to return to.
    pub(crate) fn replace_facts(&mut self, facts: Facts) -> Facts {
        std::mem::replace(&mut self.present, facts)
    }

    /// Roughly the memory that they take.
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(crate) fn tree(&self, code: Code) -> Rc<Tree> {
        self.frames[code.frame.0].tree.clone()
    }

    pub(crate) fn site(&self, code: Code) -> Site {
        self.site_of(code, self.frames[code.frame.0].tree.span(code.expression))
    }

    /// Another span of the same file.
    pub(crate) fn site_of(&self, code: Code, span: Span) -> Site {
        Site { file: self.frames[code.frame.0].file, span }
    }

    pub(crate) fn file_thunk(&mut self, file: usize, tree: Rc<Tree>) -> Thunk {
        let code = Code { frame: Frame(self.frames.len()), expression: tree.root() };
        let (facts, variables) = (Facts::NONE, Variables::default());
        self.frames.push(Binding { file, tree, binder: None, argument: None, facts, variables });
        self.suspend(code, facts)
    }

    /// The frame of a `let`, a recursive set or a `with`.
    pub(crate) fn scope_of(&mut self, binder: Code) -> Frame {
        if let Some(&frame) = self.entered.get(&(binder, self.present)) {
            return frame;
        }
        let frame = self.enter(binder, None);
        self.entered.insert((binder, self.present), frame);
        frame
    }

    /// Enters a binder, with its argument if it is a lambda.
    pub(crate) fn enter(&mut self, binder: Code, argument: Option<Thunk>) -> Frame {
        let mut variables = self.reach_of(binder, self.present).variables;
        if let Some(argument) = argument {
            variables = variables.union(&self[argument].reach.variables);
        }
        self.bytes += BYTES_PER_ENTRY + variables.own_bytes();
        let (file, tree, facts) = (self.site(binder).file, self.tree(binder), self.present);
        let binder = Some(binder);
        self.frames.push(Binding { file, tree, binder, argument, facts, variables });
        Frame(self.frames.len() - 1)
    }

    pub(crate) fn reach_of(&self, code: Code, facts: Facts) -> Reach {
        let variables = self.frames[code.frame.0].variables.union(&self.variables(facts));
        Reach { variables, newest: code.frame }
    }

    fn add_thunk(
        &mut self,
        content: Content,
        facts: Facts,
        reach: Reach,
        site: Option<Site>,
    ) -> Thunk {
        self.bytes += BYTES_PER_ENTRY + reach.variables.own_bytes();
        let (name_site, is_followed, shortcut) = (None, false, None);
        self.thunks.push(Suspension {
            content,
            facts,
            reach,
            site,
            name_site,
            is_followed,
            shortcut,
        });
        Thunk(self.thunks.len() - 1)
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
        if let Some(&thunk) = self.delayed.get(&(code, self.present)) {
            return thunk;
        }
        let thunk = self.suspend(code, self.present);
        self.delayed.insert((code, self.present), thunk);
        thunk
    }

    /// A thunk for a value that needs these variables.
    fn hold(&mut self, value: Value, variables: Variables) -> Thunk {
        let reach = Reach { variables, newest: Frame(self.frames.len()) };
        self.add_thunk(Content::Value(value), Facts::NONE, reach, None)
    }

    pub(crate) fn forbidden(&mut self) -> Thunk {
        self.add_thunk(Content::Forbidden, Facts::NONE, Reach::default(), None)
    }

    /// Says where the name of an attribute is written.
    pub(crate) fn name(&mut self, attribute: Thunk, site: Site) {
        self.thunks[attribute.0].name_site = Some(site);
    }

    /// A stack with one more fact, whose value needs these variables.
    fn add_fact(
        &mut self,
        below: Facts,
        subject: Thunk,
        value: Value,
        needed: &Variables,
    ) -> Facts {
        let variables = self.variables(below).union(needed);
        self.bytes += BYTES_PER_ENTRY + variables.own_bytes();
        self.subjects.insert(subject);
        self.facts.push(Fact { subject, value, below, variables });
        Facts(Some(self.facts.len() - 1))
    }

    fn add_bare_fact(&mut self, below: Facts, subject: Thunk, type_: Type) -> Facts {
        if let Some(&facts) = self.bare.get(&(below, subject, type_)) {
            return facts;
        }
        let facts = self.add_fact(below, subject, Value::of(type_), &Variables::default());
        self.bare.insert((below, subject, type_), facts);
        facts
    }

    /// The frames around `code` with their binders, innermost first.
    pub(crate) fn binders(&self, code: Code) -> impl Iterator<Item = (Frame, Code)> {
        let with_binder = |frame: Frame| Some((frame, self.frames[frame.0].binder?));
        std::iter::successors(with_binder(code.frame), move |outer| with_binder(outer.1.frame))
    }

    /// The body of a `let` or a `with`, in its scope.
    pub(crate) fn body(&mut self, code: Code, body: ExpressionId) -> Code {
        Code { frame: self.scope_of(code), expression: body }
    }

    /// The namespace of a `with` around `code`, and the next `with` out.
    pub(crate) fn namespace(
        &mut self,
        code: Code,
        with: ExpressionId,
    ) -> (Thunk, Option<ExpressionId>) {
        let outer =
            if let Expression::With { outer, .. } = self.tree(code)[with] { outer } else { None };
        (self.slot(self.frame_of(code, with), 0), outer)
    }

    /// Places at a thunk's source the problems that have no place yet.
    pub(crate) fn placed<T>(&self, thunk: Thunk, result: Result<T>) -> Result<T> {
        result.map_err(|fault| self[thunk].site.into_iter().fold(fault, Fault::at))
    }

    /// The frame of a binder around `code`.
    fn frame_of(&self, code: Code, binder: ExpressionId) -> Frame {
        let mut frame = code.frame;
        while let Some(outer) = self.frames[frame.0].binder
            && outer.expression != binder
        {
            frame = outer.frame;
        }
        frame
    }

    /// One of the things that a frame binds. A `with` binds its namespace.
    pub(crate) fn slot(&mut self, frame: Frame, slot: u32) -> Thunk {
        if let Some(&thunk) = self.slots.get(&(frame, slot)) {
            return thunk;
        }
        let Binding { ref tree, binder, argument, facts, .. } = self.frames[frame.0];
        let (tree, binder) = (tree.clone(), binder.expect("a variable's frame has a binder"));
        let inside = |expression| Code { frame, expression };
        let thunk = match (&tree[binder.expression], argument) {
            (Expression::Let { bindings, .. } | Expression::Set { bindings, .. }, _) => {
                let attribute = &bindings.attributes[slot as usize];
                let thunk = self.suspend(inside(attribute.value), facts);
                self.name(thunk, self.site_of(binder, attribute.name.span));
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
        self.slots.insert((frame, slot), thunk);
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
        let reach = self[set.0].reach.and(&self[key.0].reach);
        let places = (set, key);
        if let Some(&thunk) = self.entries.get(&places) {
            return thunk;
        }
        let thunk = self.add_thunk(Content::Entry(places.0.clone()), Facts::NONE, reach, None);
        self.entries.insert(places, thunk);
        thunk
    }

    /// The value of a thunk as tests have narrowed it, if any has.
    pub(crate) fn known(&self, thunk: Thunk) -> Option<Value> {
        self.subjects.get(&thunk)?;
        self.stack(self.present).find(|(_, fact)| fact.subject == thunk).map(|(_, fact)| fact.value)
    }

    /// The facts for source that was written under `own`: the present ones if they add to those.
    pub(crate) fn facts_for(&self, own: Facts) -> Facts {
        if self.extends(self.present, own) { self.present } else { own }
    }
}
