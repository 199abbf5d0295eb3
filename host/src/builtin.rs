//! The functions that a host offers to Nix code.

use crate::{Build, Host, Raise};

/// What a host calls for the checker's builtins, as Nix calls a plugin.
pub trait Builtins<H: Host> {
    /// Calls a builtin with as many unevaluated arguments as its arity. The result may be
    /// unevaluated too.
    fn call(&self, host: &H, builtin: Builtin, arguments: &[H::Value]) -> Result<H::Value, Raise>;

    /// Nix source without imports, of a function from [`Builtin::set`] to `builtins.typecheckLib`.
    fn library(&self) -> &'static str;
}

/// A function that is written in Rust and called from Nix through [`Builtins::call`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    /// `builtins.typecheck type x`
    Typecheck,
    /// `builtins.typecheckWith limits type x`
    TypecheckWith,
    /// `tc.report type x`
    Report,
    /// `tc.is type x`
    Is,
    /// `tc.checkAll claims`
    CheckAll,
    /// `tc.extract type term`
    Extract,
    /// `tc.normalize type term`
    Normalize,
    /// `tc.hoas.elaborate depth term`
    Elaborate,
    /// `tc.hoas.checkHoas type term`
    CheckHoas,
    /// `tc.hoas.inferHoas term`
    InferHoas,
    /// `tc.lazy`, after the trail that leads to the value.
    Lazy,
    /// A call of a function that `tc.lazy` wrapped.
    LazyCall,
    /// The first of two arguments: the `__functor` of a set that `tc.lazy` wrapped.
    Constant,
    /// A call of a function that `tc.extract` gave.
    ExtractedCall,
    /// One more layer of a numeral in a core term.
    Numeral,
    /// The table of nixpkgs' `lib`, as data. It ignores its argument.
    LibraryTable,
    /// The value of a file of the library, by its name.
    LibraryPart,
    /// An operation of `tc.env` by its name, and its argument.
    Environment,
    /// An operation of `tc.stream` by its name, and its argument.
    Stream,
    /// A question about modules or option types by its name, and its subject.
    Modules,
}

impl Builtin {
    /// Every builtin, in the order of their discriminants.
    pub const ALL: [Builtin; 20] = [
        Builtin::Typecheck,
        Builtin::TypecheckWith,
        Builtin::Report,
        Builtin::Is,
        Builtin::CheckAll,
        Builtin::Extract,
        Builtin::Normalize,
        Builtin::Elaborate,
        Builtin::CheckHoas,
        Builtin::InferHoas,
        Builtin::Lazy,
        Builtin::LazyCall,
        Builtin::Constant,
        Builtin::ExtractedCall,
        Builtin::Numeral,
        Builtin::LibraryTable,
        Builtin::LibraryPart,
        Builtin::Environment,
        Builtin::Stream,
        Builtin::Modules,
    ];

    /// The name that Nix shows in traces and that the library knows it by.
    pub fn name(self) -> &'static str {
        self.signature().0
    }

    /// How many arguments it takes.
    pub fn arity(self) -> usize {
        self.signature().1
    }

    /// The builtin applied to some or all of its arguments, evaluated on demand.
    pub fn later<H: Host>(self, host: &H, arguments: &[H::Value]) -> H::Value {
        let apply = |function: H::Value, &argument: &H::Value| {
            host.build(Build::Application(function, argument))
        };
        arguments.iter().fold(host.build(Build::Builtin(self)), apply)
    }

    /// The set of every builtin by its name.
    pub fn set<H: Host>(host: &H) -> H::Value {
        let entry = |builtin: Builtin| {
            (host.symbol(builtin.name().as_bytes()), host.build(Build::Builtin(builtin)))
        };
        host.build(Build::Set(&Builtin::ALL.map(entry)))
    }

    fn signature(self) -> (&'static str, usize) {
        match self {
            Builtin::Typecheck => ("typecheck", 2),
            Builtin::TypecheckWith => ("typecheckWith", 3),
            Builtin::Report => ("report", 2),
            Builtin::Is => ("is", 2),
            Builtin::CheckAll => ("checkAll", 1),
            Builtin::Extract => ("extract", 2),
            Builtin::Normalize => ("normalize", 2),
            Builtin::Elaborate => ("elaborate", 2),
            Builtin::CheckHoas => ("checkHoas", 2),
            Builtin::InferHoas => ("inferHoas", 1),
            Builtin::Lazy => ("lazy", 3),
            Builtin::LazyCall => ("lazyCall", 4),
            Builtin::Constant => ("constant", 2),
            Builtin::ExtractedCall => ("extractedCall", 4),
            Builtin::Numeral => ("numeral", 2),
            Builtin::LibraryTable => ("libraryTable", 1),
            Builtin::LibraryPart => ("libraryPart", 1),
            Builtin::Environment => ("environment", 2),
            Builtin::Stream => ("stream", 2),
            Builtin::Modules => ("modules", 2),
        }
    }
}
