//! The evaluator's state, and what it offers to a program.

use std::cell::{Cell, OnceCell, RefCell};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::rc::Rc;

use bumpalo::Bump;
use host::{Builtins, Source};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{Span, paths};

use crate::code::{Code, Parameter};
use crate::coerce::Buffer;
use crate::context::Reference;
use crate::depth::Depth;
use crate::error::{Failure, Outcome};
use crate::joiner::Joiner;
use crate::limits::SEGMENT;
use crate::locations::Locations;
use crate::sharing::Results;
use crate::store::Store;
use crate::symbols::{Symbol, Symbols};
use crate::value::{Frame, Key, List, Set, Variables};
use crate::{Arena, Error, Settings, SourceId, Value};

/// A Nix evaluator. It reads files and the environment, and writes nothing.
///
/// ```
/// use nix_typecheck_evaluator::{Arena, Evaluator, Settings};
///
/// let arena = Arena::new();
/// let evaluator = Evaluator::new(&arena, Settings::default());
/// let value = evaluator.evaluate_expression(b"map (x: x * x) [ 1 2 3 ]", "/".as_ref()).unwrap();
/// assert_eq!(evaluator.print_nix(value).unwrap(), b"[ 1 4 9 ]");
/// ```
pub struct Evaluator<'heap> {
    pub(crate) heap: &'heap Bump,
    pub(crate) settings: Settings,
    pub(crate) depth: Depth,
    /// Below this address the stack must be measured again.
    pub(crate) stack_floor: Cell<usize>,
    /// The size of the stacks that were added to the thread's own.
    pub(crate) stack_bytes: Cell<usize>,
    /// Up to this size of the arena's blocks, the memory limit needs no closer look.
    pub(crate) quiet_bytes: Cell<usize>,
    /// The frame around every source.
    pub(crate) root: &'heap Frame<'heap>,
    pub(crate) applications: &'heap [Code<'heap>; 2],
    pub(crate) builtins: OnceCell<&'heap Set<'heap>>,
    /// The addresses of constant lists and sets that Nix would make anew in each call.
    pub(crate) hoisted: RefCell<FxHashSet<usize>>,
    pub(crate) byte_joiner: RefCell<Joiner<'heap, u8>>,
    pub(crate) item_joiner: RefCell<Joiner<'heap, Value<'heap>>>,
    pub(crate) symbols: RefCell<Symbols<'heap>>,
    pub(crate) contexts: RefCell<Vec<&'heap [Reference]>>,
    pub(crate) locations: RefCell<Locations>,
    pub(crate) failure: RefCell<Option<Failure>>,
    /// The last failure that the checker was told of, which it may ask to have raised again.
    pub(crate) reported: RefCell<Option<Failure>>,
    pub(crate) imports: RefCell<FxHashMap<Vec<u8>, Value<'heap>>>,
    pub(crate) regexes: RefCell<FxHashMap<&'heap [u8], Rc<formats::Regex>>>,
    pub(crate) results: Results<'heap>,
    pub(crate) store: Store<'heap>,
    pub(crate) checker: Option<Rc<dyn Builtins<Self> + 'heap>>,
}

impl<'heap> Evaluator<'heap> {
    /// An evaluator whose values live in `arena`.
    pub fn new(arena: &'heap Arena, settings: Settings) -> Self {
        let heap = &arena.0;
        let evaluator = Evaluator {
            heap,
            depth: Depth::new(settings.depth_limit),
            store: Store::new(settings.is_pure),
            results: Results::new(settings.sharing),
            settings,
            stack_floor: Cell::new(usize::MAX),
            stack_bytes: Cell::new(0),
            quiet_bytes: Cell::new(0),
            root: heap
                .alloc(Frame { parent: None, variables: Cell::new(Variables::One(Value::Null)) }),
            applications: Self::application_code(heap),
            builtins: OnceCell::new(),
            hoisted: RefCell::default(),
            byte_joiner: RefCell::new(Joiner::new(heap)),
            item_joiner: RefCell::new(Joiner::new(heap)),
            symbols: RefCell::default(),
            contexts: RefCell::default(),
            locations: RefCell::default(),
            failure: RefCell::default(),
            reported: RefCell::default(),
            imports: RefCell::default(),
            regexes: RefCell::default(),
            checker: None,
        };
        for name in Symbol::WELL_KNOWN {
            evaluator.intern(name);
        }
        evaluator
    }

    /// The same evaluator, with what `builtins.typecheck` and its library call.
    pub fn with_checker(self, checker: Rc<dyn Builtins<Self> + 'heap>) -> Self {
        Evaluator { checker: Some(checker), ..self }
    }

    /// Runs evaluation for a caller outside, on whatever stack that has.
    pub(crate) fn enter<T>(&self, work: impl FnOnce() -> Outcome<T>) -> Result<T, Error> {
        // With little stack left, every check would move to a new one, which costs a system call.
        let result = stacker::maybe_grow(6 << 20, SEGMENT, || self.with_stack(work));
        self.forget_stack();
        result.map_err(|failed| self.publish(self.catch(failed)))
    }

    /// Evaluates a file, or a folder's `default.nix`, to its outermost layer.
    pub fn evaluate_file(&self, path: &Path) -> Result<Value<'heap>, Error> {
        self.enter(|| self.import(&self.absolute(path.as_os_str().as_bytes())?))
    }

    /// Evaluates source named `«string»`, whose relative paths start from `directory`, to its
    /// outermost layer.
    pub fn evaluate_expression(
        &self,
        text: &[u8],
        directory: &Path,
    ) -> Result<Value<'heap>, Error> {
        self.evaluate_source(Source::new("«string»", text.to_vec()), directory)
    }

    /// The same, for source with a name of its own.
    pub fn evaluate_source(&self, source: Source, directory: &Path) -> Result<Value<'heap>, Error> {
        let value = self.delay_source(source, directory)?;
        self.enter(|| self.force(value))
    }

    /// Source with a name of its own, parsed but not evaluated.
    pub fn delay_source(&self, source: Source, directory: &Path) -> Result<Value<'heap>, Error> {
        self.enter(|| {
            let directory = self.absolute(directory.as_os_str().as_bytes())?;
            self.load(source, &directory, None)
        })
    }

    /// A path that may be relative to the current directory.
    pub(crate) fn absolute(&self, path: &[u8]) -> Outcome<Vec<u8>> {
        if path.starts_with(b"/") {
            return Ok(paths::canonical(path));
        }
        let current = std::env::current_dir();
        let current = current
            .map_err(|error| self.fail(format!("cannot find the current directory: {error}")))?;
        Ok(paths::absolute(path, current.as_os_str().as_bytes()))
    }

    /// Follows a path such as `a."b.c".0`, as `nix-instantiate -A` does. A function on the way is
    /// called as by [`auto_call`](Self::auto_call).
    pub fn select(
        &self,
        mut value: Value<'heap>,
        path: &str,
        arguments: &[(&str, Value<'heap>)],
    ) -> Result<Value<'heap>, Error> {
        self.enter(|| {
            if path.matches('"').count() % 2 == 1 {
                return Err(
                    self.fail(format!("a quote is not closed in the attribute path '{path}'"))
                );
            }
            let mut is_quoted = false;
            let is_separator = |character| {
                is_quoted ^= character == '"';
                character == '.' && !is_quoted
            };
            for step in path.split_terminator(is_separator) {
                value = match (self.call_with_defaults(value, arguments)?, step.parse::<usize>()) {
                    (Value::List(list), Ok(index)) => *list.items.get(index).ok_or_else(|| {
                        self.fail(format!(
                            "list index {index} in the attribute path '{path}' is out of range"
                        ))
                    })?,
                    (set, _) => self.expect_attribute(
                        self.expect_set(set)?,
                        self.intern(step.replace('"', "")),
                    )?,
                };
            }
            self.force(value)
        })
    }

    /// Calls a function, and evaluates the result to its outermost layer.
    pub fn call(
        &self,
        function: Value<'heap>,
        argument: Value<'heap>,
    ) -> Result<Value<'heap>, Error> {
        self.enter(|| self.apply(function, &[argument]))
    }

    /// Calls a function that takes a set with those of the arguments that it accepts, as
    /// `nix-instantiate` does. Any other value is only evaluated.
    pub fn auto_call(
        &self,
        value: Value<'heap>,
        arguments: &[(&str, Value<'heap>)],
    ) -> Result<Value<'heap>, Error> {
        self.enter(|| self.call_with_defaults(value, arguments))
    }

    fn call_with_defaults(
        &self,
        value: Value<'heap>,
        arguments: &[(&str, Value<'heap>)],
    ) -> Outcome<Value<'heap>> {
        let value = self.force(value)?;
        let Value::Lambda(closure) = value else { return Ok(value) };
        let Parameter::Pattern(pattern) = closure.lambda.parameter else { return Ok(value) };
        let is_accepted = |(name, _): &(&str, _)| {
            pattern.is_open || pattern.keys.iter().any(|key| key.symbol == self.intern(name))
        };
        self.apply(value, &[self.record(arguments.iter().copied().filter(is_accepted))])
    }

    /// The whole value as `nix-instantiate --eval --strict` prints it, without a newline.
    pub fn print_nix(&self, value: Value<'heap>) -> Result<Vec<u8>, Error> {
        self.enter(|| self.to_nix(self.deep_force(value)?))
    }

    /// The whole value as JSON, without a newline. Paths stay as they are.
    pub fn print_json(&self, value: Value<'heap>) -> Result<Vec<u8>, Error> {
        let mut buffer = Buffer::default();
        self.enter(|| self.write_json(&mut buffer, value, crate::coerce::Coercion::PATH))?;
        Ok(buffer.bytes)
    }

    /// The source that a [`host::Position`] names.
    pub fn source(&self, file: &str) -> Option<Rc<Source>> {
        let locations = self.locations.borrow();
        let is_copy = |name: &str| self.store.file_on_disk(name) == file;
        locations.latest_source(|name| name == file).or_else(|| locations.latest_source(is_copy))
    }

    /// Makes a text known, so that values can have positions in it.
    pub fn add_source(&self, source: Source) -> SourceId {
        self.locations.borrow_mut().add_source(Rc::new(source))
    }

    /// A set whose attributes are defined at these spans. The last of equal names wins.
    pub fn set_in(
        &self,
        source: SourceId,
        attributes: &[(&[u8], Span, Value<'heap>)],
    ) -> Value<'heap> {
        let first =
            self.locations.borrow_mut().add(source, attributes.iter().map(|attribute| attribute.1));
        let entries = attributes.iter().enumerate().rev();
        let key = |index, name| Key { symbol: self.intern(name), location: first.after(index) };
        self.set(entries.map(|(index, &(name, _, value))| (key(index, name), value)).collect())
    }

    /// A value that fails with this message when it is evaluated.
    pub fn failing(&self, message: &str) -> Value<'heap> {
        self.defer(self.builtin(&crate::builtins::FAIL, &[]), self.string(message))
    }

    /// A list whose elements are written at these spans.
    pub fn list_in(&self, source: SourceId, elements: &[(Span, Value<'heap>)]) -> Value<'heap> {
        let first =
            self.locations.borrow_mut().add(source, elements.iter().map(|element| element.0));
        let items = self.collect(elements.iter().map(|element| element.1));
        Value::List(self.allocate(List { items, first }))
    }
}
