//! `builtins`. Each module has a table of its own, and implements the longer entries below it.

use std::time::{SystemTime, UNIX_EPOCH};

use crate::error::{Outcome, shown};
use crate::value::{Set, State};
use crate::{Evaluator, Value};

/// Defines a module's `TABLE`. An entry reads `"name" (Strict first, Lazy second) => body;`, where
/// the body sees the evaluator under the name that the table starts with.
macro_rules! table {
    ($nix:ident: $($name:literal ($($mode:ident $argument:ident),+) => $body:expr;)*) => {
        pub(super) static TABLE: &[$crate::builtins::Builtin] = &[$($crate::builtins::Builtin {
            name: $name,
            modes: &[$($crate::builtins::Mode::$mode),+],
            action: $crate::builtins::Action::Run(|#[allow(unused_variables)] $nix, arguments| {
                let &[$($argument),+] = arguments else { unreachable!("calls are complete") };
                $body
            }),
        }),*];
    };
}

mod closure;
mod contexts;
mod control;
mod data;
mod derivations;
mod fetchers;
mod files;
mod lists;
mod scalars;
mod sets;
mod strings;
mod versions;

/// The greatest arity of any builtin.
pub(crate) const MOST_ARGUMENTS: usize = 4;

/// The version of Nix whose language this is.
const NIX_VERSION: &str = "2.34.8";

/// A function written in Rust.
pub(crate) struct Builtin {
    pub(crate) name: &'static str,
    pub(crate) modes: &'static [Mode],
    pub(crate) action: Action,
}

/// How an argument is passed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Evaluated to its outermost layer.
    Strict,
    Lazy,
}

/// What a builtin does. Its result is evaluated to its outermost layer.
#[derive(Clone, Copy)]
pub(crate) enum Action {
    Run(for<'heap> fn(&Evaluator<'heap>, &[Value<'heap>]) -> Outcome<Value<'heap>>),
    Check(host::Builtin),
}

// The builtins that are written in Nix, and so are parsed only if they are used.
table! { nix:
    "derivation" (Lazy _unit) => nix.load_embedded(include_str!("derivation.nix"));
    "typecheckLib" (Lazy _unit) => nix.library();
}

/// Fails with its argument for a message. Nix code cannot name it.
pub(crate) static FAIL: Builtin = Builtin {
    name: "fail",
    modes: &[Mode::Strict],
    action: Action::Run(|nix, arguments| Err(nix.fail(nix.expect_str(arguments[0])?))),
};

fn functions() -> impl Iterator<Item = &'static Builtin> {
    [
        closure::TABLE,
        contexts::TABLE,
        control::TABLE,
        data::TABLE,
        derivations::TABLE,
        fetchers::TABLE,
        files::TABLE,
        lists::TABLE,
        scalars::TABLE,
        sets::TABLE,
        strings::TABLE,
        versions::TABLE,
    ]
    .into_iter()
    .flatten()
}

impl<'heap> Evaluator<'heap> {
    /// The value of a name for which [`syntax::is_global`] holds.
    pub(crate) fn global(&self, name: &[u8]) -> Value<'heap> {
        let builtins = self.builtins.get_or_init(|| self.make_builtins());
        let builtin = builtins.get(self.intern(name.strip_prefix(b"__").unwrap_or(name)));
        // Only pure evaluation lacks any.
        builtin.unwrap_or_else(|| self.failing(&format!("undefined variable '{}'", shown(name))))
    }

    fn make_builtins(&self) -> &'heap Set<'heap> {
        let system = match (std::env::consts::ARCH, std::env::consts::OS) {
            ("x86", system) => format!("i686-{system}"),
            (processor, "macos") => format!("{processor}-darwin"),
            (processor, system) => format!("{processor}-{system}"),
        };
        let now =
            SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs() as i64);
        let itself = self.thunk(&self.applications[0], self.root);
        let constants = [
            ("builtins", itself),
            ("true", Value::True),
            ("false", Value::False),
            ("null", Value::Null),
            ("langVersion", Value::Int(6)),
            ("nixPath", self.search_path()),
            ("nixVersion", self.string(NIX_VERSION)),
            ("storeDir", self.string(&self.store.directory)),
        ];
        let impure = [("currentSystem", self.string(system)), ("currentTime", Value::Int(now))];
        let constants =
            constants.into_iter().chain(impure.into_iter().filter(|_| !self.settings.is_pure));
        let checks = [host::Builtin::Typecheck, host::Builtin::TypecheckWith]
            .map(|builtin| (builtin.name(), self.checker_builtin(builtin)));
        let functions = functions().map(|builtin| (builtin.name, self.builtin(builtin, &[])));
        let parsed = TABLE
            .iter()
            .map(|builtin| (builtin.name, self.defer(self.builtin(builtin, &[]), Value::Null)));
        let builtins = self.record(constants.chain(checks).chain(functions).chain(parsed));
        let (Value::Thunk(itself), Value::Set(set)) = (itself, builtins) else {
            unreachable!("they were just made")
        };
        itself.state.set(State::Done(builtins));
        self.flat(set)
    }
}
