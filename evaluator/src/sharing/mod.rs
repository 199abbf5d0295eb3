//! Maximal laziness, after Dolstra: an expression is computed once for each value of its variables.
//!
//! Nix can tell a shared list, set or function from a copy: it takes an element to equal itself
//! unseen, and prints a set once. So those are shared only until the program first looks at an
//! identity. If one has been shared by then, the evaluation must start again with scalars alone.

mod plan;

use std::cell::{Cell, RefCell};
use std::ptr::from_ref;

pub(crate) use plan::{Shared, Uses};
use rustc_hash::FxHashMap;

use crate::code::Operation;
use crate::context::Context;
use crate::error::Outcome;
use crate::value::{Frame, State};
use crate::{ErrorKind, Evaluator, Value};

/// How many variables are known by their values. Those further out are known by their frame.
const MOST_VARIABLES: usize = 6;
/// A longer string is known by its address.
const LONGEST_TEXT: usize = 256;
/// How many unevaluated variables inside one another are known by their expressions.
const DEEPEST_TERM: u32 = 3;
/// The table is emptied when it has taken this share of the memory limit.
const SHARE_OF_MEMORY: usize = 16;

/// Which results are used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sharing {
    /// Those of variables, as in Nix.
    Ordinary,
    /// Also any expression's, if it is a number, string, path, Boolean or null.
    Scalars,
    /// Also the others. See [`Evaluator::must_start_again`].
    Everything,
}

/// What a variable is known by.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
enum Part<'heap> {
    #[default]
    Null,
    Bool(bool),
    Int(i64),
    Float(u64),
    String(&'heap [u8], Context),
    Path(&'heap [u8]),
    Address(usize),
    /// An unevaluated expression, by the number of its key.
    Term(usize),
}

/// An expression, the frame of its outer variables, and the inner ones.
type Key<'heap> = (usize, usize, [Part<'heap>; MOST_VARIABLES]);

pub(crate) struct Results<'heap> {
    level: Cell<Sharing>,
    known: RefCell<FxHashMap<Key<'heap>, Value<'heap>>>,
    terms: RefCell<FxHashMap<Key<'heap>, usize>>,
    terms_made: Cell<usize>,
    /// Whether a result has been used again that only [`Sharing::Everything`] allows.
    has_shared_identity: Cell<bool>,
    must_start_again: Cell<bool>,
}

impl Results<'_> {
    pub(crate) fn new(level: Sharing) -> Self {
        let (known, terms, terms_made, has_shared_identity, must_start_again) = Default::default();
        Results {
            level: level.into(),
            known,
            terms,
            terms_made,
            has_shared_identity,
            must_start_again,
        }
    }
}

/// Whether an evaluated value has no identity that matters. NaN equals only its very self.
pub(crate) fn is_scalar(value: Value<'_>) -> bool {
    match value {
        Value::Float(bits) => !f64::from_bits(bits).is_nan(),
        Value::List(_) | Value::Set(_) | Value::Lambda(_) | Value::Builtin(_) | Value::Thunk(_) => {
            false
        }
        _ => true,
    }
}

impl<'heap> Evaluator<'heap> {
    /// Whether evaluation has failed because the program could tell that a value was shared. An
    /// evaluator with [`Sharing::Scalars`] then gives the right result.
    pub fn must_start_again(&self) -> bool {
        self.results.must_start_again.get()
    }

    /// Must be called before anything that can tell a value from its copy.
    #[inline]
    pub(crate) fn look_at_identity(&self) -> Outcome<()> {
        if self.results.level.get() == Sharing::Everything { self.share_less() } else { Ok(()) }
    }

    #[cold]
    fn share_less(&self) -> Outcome<()> {
        if self.results.has_shared_identity.get() {
            self.results.must_start_again.set(true);
            return Err(self.raise(ErrorKind::Limit, "a shared value was told from its copy"));
        }
        self.results.level.set(Sharing::Scalars);
        self.results.known.take();
        Ok(())
    }

    #[inline(never)]
    pub(crate) fn run_shared(
        &self,
        shared: &'heap Shared<'heap>,
        frame: &'heap Frame<'heap>,
    ) -> Outcome<Value<'heap>> {
        if let Some([depth, slot]) = shared.forced_first {
            self.force(frame.get(depth, slot))?;
        }
        let (results, level) = (&self.results, self.results.level.get());
        let (key, is_exact) = self.key(shared, frame, DEEPEST_TERM);
        if let Some(&value) = results.known.borrow().get(&key) {
            results.has_shared_identity.update(|has| has || !is_exact || !is_scalar(value));
            return Ok(value);
        }
        let value = self.evaluate(&shared.code, frame)?;
        if level == results.level.get() && (level == Sharing::Everything || is_scalar(value)) {
            // The work may have evaluated a variable, which is known by its value from now on.
            let later = self.key(shared, frame, DEEPEST_TERM).0;
            let (mut known, mut terms) = (results.known.borrow_mut(), results.terms.borrow_mut());
            if (known.len() + terms.len()) * size_of::<Key<'_>>()
                > self.settings.memory_limit / SHARE_OF_MEMORY
            {
                known.clear();
                terms.clear();
            }
            known
                .extend([(key, value)].into_iter().chain((later != key).then_some((later, value))));
        }
        Ok(value)
    }

    /// The key, and whether it stands for no other identities than these.
    fn key(
        &self,
        shared: &Shared<'heap>,
        frame: &'heap Frame<'heap>,
        depth: u32,
    ) -> (Key<'heap>, bool) {
        let (mut parts, mut is_exact) = ([Part::Null; MOST_VARIABLES], true);
        for (part, &[out, slot]) in parts.iter_mut().zip(shared.variables) {
            let mut value = frame.get(out, slot);
            if is_scalar(value.peek()) {
                value = value.peek();
            } else if self.results.level.get() == Sharing::Everything {
                (value, is_exact) = (value.peek(), false);
            }
            *part = self.part(value, depth);
        }
        let outer = shared.variables.get(MOST_VARIABLES).and_then(|&[out, _]| {
            std::iter::successors(Some(frame), |frame| frame.parent).nth(out as usize)
        });
        (
            (from_ref(shared).addr(), outer.map_or(0, |frame| from_ref(frame).addr()), parts),
            is_exact,
        )
    }

    fn part(&self, value: Value<'heap>, depth: u32) -> Part<'heap> {
        Part::Address(match value {
            Value::Null => return Part::Null,
            Value::False | Value::True => return Part::Bool(matches!(value, Value::True)),
            Value::Int(number) => return Part::Int(number),
            Value::Float(bits) => return Part::Float(bits),
            Value::String(text) if text.bytes.len() <= LONGEST_TEXT => {
                return Part::String(text.bytes, text.context);
            }
            Value::Path(text) => return Part::Path(text.bytes),
            Value::Thunk(thunk)
                if depth > 0
                    && self.results.level.get() == Sharing::Everything
                    && let (Operation::Shared(shared), State::Pending(frame)) =
                        (&thunk.code.operation, thunk.state.get()) =>
            {
                let (key, made) = (self.key(shared, frame, depth - 1).0, &self.results.terms_made);
                let mut terms = self.results.terms.borrow_mut();
                return Part::Term(
                    *terms.entry(key).or_insert_with(|| made.replace(made.get() + 1)),
                );
            }
            Value::String(text) => from_ref(text).addr(),
            Value::List(list) => from_ref(list).addr(),
            Value::Set(set) => from_ref(set).addr(),
            Value::Lambda(closure) => from_ref(closure).addr(),
            Value::Builtin(partial) => from_ref(partial).addr(),
            Value::Thunk(thunk) => from_ref(thunk).addr(),
        })
    }
}
