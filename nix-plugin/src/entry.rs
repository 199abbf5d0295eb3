//! Where Nix calls Rust, and what is kept from one call to the next.

use std::any::Any;
use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use checker::Checker;
use cxx::UniquePtr;
use host::{Builtin, Builtins as _, HostError, Raise, Severity};

use crate::bridge::ffi::{self, Call, Ending, Handle, Outcome};
use crate::nix::{Builtins, Nix, OutOfMemory, allocated};

const _: () = assert!(Builtin::ALL.len() <= 24, "raise `most_builtins` in shim/shim.cc");

pub(crate) fn call_builtin(call: &Call, index: usize, arguments: &[Handle]) -> Outcome {
    enter(call, |checker, nix| checker.call(nix, Builtin::ALL[index], arguments))
}

pub(crate) fn builtin_arity(index: usize) -> usize {
    Builtin::ALL[index].arity()
}

pub(crate) fn library_primitives(call: &Call) -> Outcome {
    enter(call, |_, nix| Ok(Builtin::set(nix)))
}

pub(crate) fn library_source() -> &'static str {
    checker::LIBRARY
}

/// What belongs to one `nix::EvalState`. A process may have several, and nothing tells us when one
/// ends or that the next has its address. So an evaluator is known by a mark on the collector's
/// heap, whose address cannot be used again while it is rooted here.
struct Evaluator {
    mark: Handle,
    checker: Checker<Nix>,
    builtins: Builtins,
    _roots: UniquePtr<ffi::Roots>,
}

thread_local! {
    /// Not dropped at exit, when the collector may be gone.
    static LATEST: ManuallyDrop<Cell<Option<Rc<Evaluator>>>> =
        const { ManuallyDrop::new(Cell::new(None)) };
}

impl Evaluator {
    fn of(call: &Call) -> Rc<Evaluator> {
        let mark = ffi::evaluator_mark(call);
        LATEST.with(|latest| {
            let same = latest.take().filter(|evaluator| evaluator.mark.address == mark.address);
            let evaluator = same.unwrap_or_else(|| Rc::new(Evaluator::new(call, mark)));
            latest.set(Some(Rc::clone(&evaluator)));
            evaluator
        })
    }

    fn new(call: &Call, mark: Handle) -> Evaluator {
        let builtins = Builtin::ALL
            .map(|builtin| allocated(ffi::build_builtin(call, builtin as usize, builtin.name())));
        let roots = allocated(ffi::keep(&[&builtins[..], &[mark]].concat()));
        Evaluator { mark, checker: Checker::default(), builtins, _roots: roots }
    }
}

fn enter(call: &Call, work: impl FnOnce(&Checker<Nix>, &Nix) -> Result<Handle, Raise>) -> Outcome {
    let run = || {
        let evaluator = Evaluator::of(call);
        Nix::during(call, evaluator.builtins, |nix| match work(&evaluator.checker, nix) {
            Ok(value) => Outcome { value, ..Outcome::new(Ending::Return) },
            Err(Raise::Throw(message)) => Outcome::raise(Severity::Thrown, message),
            Err(Raise::Host(error)) => pass_on(call, nix, *error),
        })
    };
    catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(after_panic)
}

/// Only the original exception has Nix's trace. But the checker also makes errors of its own, as
/// when it sees an interrupt.
fn pass_on(call: &Call, nix: &Nix, error: HostError) -> Outcome {
    let is_last = ffi::has_failed(call) && {
        let last = nix.last_error();
        last.severity == error.severity && last.message == error.message
    };
    match is_last {
        true => Outcome::new(Ending::Rethrow),
        false => Outcome::raise(error.severity, error.message),
    }
}

fn after_panic(payload: Box<dyn Any + Send>) -> Outcome {
    // The checker's cache may be half updated.
    LATEST.with(|latest| latest.take());
    if payload.is::<OutOfMemory>() {
        return Outcome::new(Ending::OutOfMemory);
    }
    let message = "nix-typecheck stopped at a fault of its own; please report it".to_owned();
    Outcome::raise(Severity::Fatal, message)
}

impl Outcome {
    fn new(ending: Ending) -> Outcome {
        let severity = ffi::Severity::Fatal;
        Outcome { ending, value: Handle::default(), severity, message: String::new() }
    }

    fn raise(severity: Severity, message: String) -> Outcome {
        let severity = match severity {
            Severity::Thrown => ffi::Severity::Thrown,
            Severity::Failed => ffi::Severity::Failed,
            // Nix lacks nothing that Nix has, so recursion is its only obstacle.
            Severity::Undecided(_) => ffi::Severity::Recursion,
            Severity::Fatal => ffi::Severity::Fatal,
        };
        Outcome { severity, message, ..Outcome::new(Ending::Raise) }
    }
}
