//! The evaluator as a host of the checker, and the checker's builtins.

use host::{
    Build, Builtins, Collection, Host, HostError, Obstacle, Place, Position, Raise, Severity, Shape,
};
use syntax::paths;

use crate::builtins::{Action, Builtin, MOST_ARGUMENTS, Mode};
use crate::context::Context;
use crate::error::{Failed, Outcome, shown};
use crate::locations::Location;
use crate::symbols::Symbol;
use crate::{Error, ErrorKind, Evaluator, Value};

impl<'heap> Evaluator<'heap> {
    /// Runs work that uses this evaluator as a [`Host`], and fails as a builtin does.
    pub fn hosting<T>(&self, work: impl FnOnce() -> Result<T, Raise>) -> Result<T, Error> {
        self.enter(|| self.checked(work))
    }

    fn checker(&self) -> Outcome<&(dyn Builtins<Self> + 'heap)> {
        self.checker.as_deref().ok_or_else(|| self.fail("this evaluator has no type checker"))
    }

    pub(crate) fn checker_builtin(&self, builtin: host::Builtin) -> Value<'heap> {
        let modes = &[Mode::Lazy; MOST_ARGUMENTS][..builtin.arity()];
        self.builtin(
            self.allocate(Builtin { name: builtin.name(), modes, action: Action::Check(builtin) }),
            &[],
        )
    }

    pub(crate) fn call_checker(
        &self,
        builtin: host::Builtin,
        arguments: &[Value<'heap>],
    ) -> Outcome<Value<'heap>> {
        let checker = self.checker()?;
        self.force(self.checked(|| checker.call(self, builtin, arguments))?)
    }

    /// `builtins.typecheckLib`
    pub(crate) fn library(&self) -> Outcome<Value<'heap>> {
        self.apply(self.load_embedded(self.checker()?.library())?, &[host::Builtin::set(self)])
    }

    fn checked<T>(&self, work: impl FnOnce() -> Result<T, Raise>) -> Outcome<T> {
        // The checker knows lists and sets by their addresses.
        self.look_at_identity()?;
        self.nested(|| {
            let result = work();
            self.forget_stack();
            result.map_err(|raise| match raise {
                Raise::Throw(message) => self.raise(ErrorKind::Thrown, message),
                Raise::Host(error) => match self.reported.take() {
                    Some(failure)
                        if failure.message == error.message
                            && severity_of(failure.kind) == error.severity =>
                    {
                        self.resume(failure)
                    }
                    _ => self.raise(kind_of(error.severity), error.message),
                },
            })
        })
    }

    #[cold]
    fn report(&self, failed: Failed) -> Box<HostError> {
        let failure = self.catch(failed);
        let severity = severity_of(failure.kind);
        let position = self.position_at(failure.location);
        let error = HostError { severity, message: failure.message.clone(), position };
        self.reported.replace(Some(failure));
        Box::new(error)
    }

    fn location(&self, place: Place<Value<'heap>>) -> Option<Location> {
        Some(match place {
            Place::Attribute(set, name) => {
                let Value::Set(set) = set.peek() else { return None };
                let set = self.flat(set);
                let index = set.find(Symbol::at(name.0))?;
                set.keys[index].location.or(set.values[index].location())
            }
            Place::Element(list, index) => {
                let Value::List(list) = list.peek() else { return None };
                let written = list.items.get(index)?.location();
                list.first.after(index).or(written)
            }
            Place::Body(function) => function.peek().location(),
        })
    }
}

fn severity_of(kind: ErrorKind) -> Severity {
    match kind {
        ErrorKind::Thrown => Severity::Thrown,
        ErrorKind::Syntax | ErrorKind::Failed => Severity::Failed,
        ErrorKind::InfiniteRecursion | ErrorKind::TooDeep => {
            Severity::Undecided(Obstacle::Recursion)
        }
        ErrorKind::NeedsNix => Severity::Undecided(Obstacle::Host),
        ErrorKind::Limit => Severity::Fatal,
    }
}

fn kind_of(severity: Severity) -> ErrorKind {
    match severity {
        Severity::Thrown => ErrorKind::Thrown,
        Severity::Failed => ErrorKind::Failed,
        Severity::Undecided(Obstacle::Recursion) => ErrorKind::InfiniteRecursion,
        Severity::Undecided(Obstacle::Host) => ErrorKind::NeedsNix,
        Severity::Fatal => ErrorKind::Limit,
    }
}

impl<'heap> Host for Evaluator<'heap> {
    type Value = Value<'heap>;
    /// Nothing is collected.
    type Roots = ();

    #[inline]
    fn inspect(&self, value: Value<'heap>) -> Result<Shape<'_>, Box<HostError>> {
        let mut value = value.peek();
        if let Value::Thunk(_) = value {
            // The checker may be on a stack of its own.
            self.forget_stack();
            value = self.force(value).map_err(|failed| self.report(failed))?;
        }
        Ok(match value {
            Value::Null => Shape::Null,
            Value::False => Shape::Bool(false),
            Value::True => Shape::Bool(true),
            Value::Int(number) => Shape::Int(number),
            Value::Float(bits) => Shape::Float(f64::from_bits(bits)),
            Value::String(text) => {
                Shape::String { text: text.bytes, has_context: text.context != Context::NONE }
            }
            Value::Path(text) => Shape::Path(text.bytes),
            Value::List(list) => Shape::List(Collection {
                length: list.items.len(),
                identity: std::ptr::from_ref(list).addr(),
            }),
            Value::Set(set) => Shape::Set(Collection {
                length: self.flat(set).keys.len(),
                identity: std::ptr::from_ref(set).addr(),
            }),
            Value::Lambda(_) | Value::Builtin(_) => Shape::Function,
            Value::Thunk(_) => unreachable!("it was forced"),
        })
    }

    #[inline]
    fn element(&self, list: Value<'heap>, index: usize) -> Value<'heap> {
        let Value::List(list) = list.peek() else { panic!("not an inspected list") };
        list.items[index]
    }

    #[inline]
    fn attribute(&self, set: Value<'heap>, name: host::Symbol) -> Option<Value<'heap>> {
        set.inspected_set().get(Symbol::at(name.0))
    }

    #[inline]
    fn attributes(&self, set: Value<'heap>) -> Vec<(host::Symbol, Value<'heap>)> {
        self.flat(set.inspected_set())
            .entries()
            .map(|(key, value)| (host::Symbol(key.symbol.index()), value))
            .collect()
    }

    fn symbol(&self, name: &[u8]) -> host::Symbol {
        host::Symbol(self.intern(name).index())
    }

    #[inline]
    fn name(&self, symbol: host::Symbol) -> &[u8] {
        self.symbol_text(Symbol::at(symbol.0)).bytes
    }

    fn build(&self, value: Build<'_, Value<'heap>>) -> Value<'heap> {
        match value {
            Build::Null => Value::Null,
            Build::Bool(truth) => truth.into(),
            Build::Int(number) => Value::Int(number),
            Build::Float(number) => number.into(),
            Build::String(bytes) => self.string(bytes),
            Build::List(items) => self.list_of(self.copy(items)),
            Build::Set(entries) => self.set(
                entries.iter().map(|&(name, value)| (Symbol::at(name.0).into(), value)).collect(),
            ),
            Build::SetLike(model, values) => {
                self.set_of(self.flat(model.inspected_set()).keys, self.copy(values))
            }
            Build::Application(function, argument) => self.defer(function, argument),
            Build::Builtin(builtin) => self.checker_builtin(builtin),
        }
    }

    fn evaluate_library(&self, source: &str) -> Result<Value<'heap>, Box<HostError>> {
        self.forget_stack();
        self.load_embedded(source).map_err(|failed| self.report(failed))
    }

    fn position(&self, place: Place<Value<'heap>>) -> Option<Position> {
        self.position_at(self.location(place)?)
    }

    fn realise(&self, string: Value<'heap>) -> Result<Vec<u8>, Box<HostError>> {
        self.forget_stack();
        self.readable_path(string.peek()).map_err(|failed| self.report(failed))
    }

    fn file_on_disk(&self, file: &str) -> String {
        self.store.file_on_disk(file)
    }

    fn read_source(&self, path: &[u8]) -> Result<(Vec<u8>, Vec<u8>), Box<HostError>> {
        let read = || {
            let file = self.source_file(&paths::canonical(path))?;
            let text = self.read_source_file(&file)?;
            // Diagnostics will want the text of a file that was checked but never imported.
            if self.source(&shown(&file)).is_none() {
                self.add_source(host::Source::new(shown(&file), text.clone()));
            }
            Ok((file, text))
        };
        read().map_err(|failed| self.report(failed))
    }

    fn is_derivation_function(&self, value: Value<'heap>) -> bool {
        // Any copy of it came from evaluating the global.
        match (value.peek(), self.global(b"derivation").peek()) {
            (Value::Lambda(given), Value::Lambda(own)) => std::ptr::eq(given, own),
            _ => false,
        }
    }

    fn store_directory(&self) -> &str {
        &self.store.directory
    }

    fn keep(&self, _: &[Value<'heap>]) {}

    fn off_stack<T>(&self, work: impl FnOnce() -> T) -> T {
        work()
    }

    fn interrupt_probe(&self) -> fn() -> bool {
        // An interrupt ends the process, which has nothing to clean up.
        || false
    }
}

impl<'heap> Value<'heap> {
    #[inline]
    fn inspected_set(self) -> &'heap crate::layers::Layers<'heap> {
        let Value::Set(set) = self.peek() else { panic!("not an inspected set") };
        set
    }
}
