//! What the checker needs from a Nix evaluator. C++ Nix and the embedded evaluator each
//! implement [`Host`], and neither holds any checking logic.

use crate::{Builtin, Obstacle, Position};

/// An interned attribute name. Equal names have equal symbols within one host.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(pub usize);

/// The outermost layer of an evaluated Nix value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the variants are Nix's own types")]
pub enum Shape<'host> {
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    String {
        text: &'host [u8],
        has_context: bool,
    },
    Path(&'host [u8]),
    List(Collection),
    Set(Collection),
    /// A lambda or a builtin. A set with `__functor` is a [`Shape::Set`].
    Function,
    /// A value that some other plugin defines.
    External,
}

/// The size and identity of a list or an attribute set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Collection {
    /// The number of elements or attributes.
    pub length: usize,
    /// An address. Two live, non-empty collections with the same identity have the same contents,
    /// and every copy of one set has the same identity.
    pub identity: usize,
}

/// A Nix value to be built.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "the variants are Nix's own types")]
pub enum Build<'parts, Value> {
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    String(&'parts [u8]),
    List(&'parts [Value]),
    /// The names are distinct and in any order.
    Set(&'parts [(Symbol, Value)]),
    /// The same names and positions as this evaluated set has, with these values in the order of
    /// [`Host::attributes`].
    SetLike(Value, &'parts [Value]),
    /// A function applied to an argument, evaluated only when it is inspected.
    Application(Value, Value),
    /// A curried function that passes its arguments, unevaluated, to [`crate::Builtins::call`].
    Builtin(Builtin),
}

/// Something in the user's source, named by the evaluated value that holds it.
#[derive(Clone, Copy, Debug)]
pub enum Place<Value> {
    /// Where a set's attribute was defined. For a set that our library built, such as a HOAS node
    /// or a claim, it is the argument that the user wrote for that attribute.
    Attribute(Value, Symbol),
    /// The expression that gave a list's element.
    Element(Value, usize),
    /// The body of a lambda, or failing that the lambda.
    Body(Value),
}

/// How an evaluation failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// By `throw` or `assert`: what `tryEval` catches.
    Thrown,
    /// By anything else that is the value's own fault, such as `abort` or a missing attribute.
    Failed,
    /// In a way that says nothing of the value's type. The check goes on, but must not say no.
    Undecided(Obstacle),
    /// By an interrupt, or by exhaustion of the host. The check ends at once.
    Fatal,
}

/// A failed evaluation.
#[derive(Clone, Debug)]
pub struct HostError {
    /// How it failed.
    pub severity: Severity,
    /// Nix's own message, without colour, trace or a leading `error:`.
    pub message: String,
    /// Where it failed.
    pub position: Option<Position>,
}

impl HostError {
    /// A failure that ends the check, and that no evaluation gave.
    pub fn fatal(message: impl Into<String>) -> Box<Self> {
        Box::new(HostError { severity: Severity::Fatal, message: message.into(), position: None })
    }
}

/// A Nix evaluator. Evaluation may re-enter the checker, so every method takes `&self`.
pub trait Host {
    /// A handle on a value, evaluated or not. It stays valid until the outermost call that it was
    /// given to or built in returns, and after that while it is reachable from live [`Host::Roots`].
    type Value: Copy;
    /// Keeps values from the garbage collector until it is dropped.
    type Roots;

    /// Evaluates a value to its outermost layer.
    fn inspect(&self, value: Self::Value) -> Result<Shape<'_>, Box<HostError>>;
    /// An element of an inspected list, unevaluated. The index is in range.
    fn element(&self, list: Self::Value, index: usize) -> Self::Value;
    /// An attribute of an inspected set, unevaluated.
    fn attribute(&self, set: Self::Value, name: Symbol) -> Option<Self::Value>;
    /// All attributes of an inspected set, unevaluated, in the host's own order.
    fn attributes(&self, set: Self::Value) -> Vec<(Symbol, Self::Value)>;
    /// Interns an attribute name.
    fn symbol(&self, name: &[u8]) -> Symbol;
    /// The text of an attribute name.
    fn name(&self, symbol: Symbol) -> &[u8];
    /// Builds a value without evaluating anything.
    fn build(&self, value: Build<'_, Self::Value>) -> Self::Value;
    /// Evaluates source of our own, whose places have no position.
    fn evaluate_library(&self, source: &str) -> Result<Self::Value, Box<HostError>>;
    /// Finds a place without evaluating anything. Places inside our own library have no position.
    fn position(&self, place: Place<Self::Value>) -> Option<Position>;
    /// The path that `import` would take an inspected string for, once what its context names has
    /// been built.
    fn realise(&self, string: Self::Value) -> Result<Vec<u8>, Box<HostError>>;
    /// What a position should call a file that Nix code knows by this name.
    fn file_on_disk(&self, file: &str) -> String {
        file.into()
    }
    /// The file that `import` would read for an absolute path, and its contents, subject to the
    /// host's pure and restricted modes.
    fn read_source(&self, path: &[u8]) -> Result<(Vec<u8>, Vec<u8>), Box<HostError>>;
    /// Whether an inspected function is Nix's own `derivation`. No `with` can hide that name, so
    /// it is what `with tc.types; derivation` gives.
    fn is_derivation_function(&self, function: Self::Value) -> bool;
    /// The directory of the Nix store.
    fn store_directory(&self) -> &str;
    /// Roots values beyond the current call.
    fn keep(&self, values: &[Self::Value]) -> Self::Roots;
    /// Runs `work`, which moves to a new stack and may evaluate Nix values there. A collector that
    /// scans the stack must not run meanwhile. Calls nest.
    fn off_stack<T>(&self, work: impl FnOnce() -> T) -> T;
    /// A function that says whether the user has asked to stop. It touches no Nix value.
    fn interrupt_probe(&self) -> fn() -> bool;
}
