//! What Rust and the C++ shim know of each other.
//!
//! The shim's functions trust their handles, under the rules of [`host::Host`]. Those that give a
//! `Result` fail only when memory runs out.

#![expect(unreachable_pub, reason = "cxx makes every item of a bridge public")]

use crate::entry::{builtin_arity, call_builtin, library_primitives, library_source};

#[cxx::bridge(namespace = "typecheck")]
pub(crate) mod ffi {
    /// The address of a `nix::Value`.
    #[derive(Clone, Copy, Default)]
    struct Handle {
        address: usize,
    }

    #[derive(Clone, Copy)]
    struct Attribute {
        name: usize,
        value: Handle,
    }

    enum Tag {
        Failed,
        Null,
        Bool,
        Int,
        Float,
        String,
        StringWithContext,
        Path,
        List,
        Set,
        Function,
        External,
    }

    /// The outermost layer of a value, in a form that costs nothing to pass.
    struct Layer {
        tag: Tag,
        /// A scalar's bits, the address of a text, or a collection's identity.
        word: u64,
        length: usize,
    }

    /// A position, or none if the line is 0.
    struct Location {
        file: String,
        line: u32,
        column: u32,
    }

    enum Severity {
        Thrown,
        Failed,
        Recursion,
        Fatal,
    }

    /// A C++ exception, as data.
    struct Failure {
        severity: Severity,
        message: String,
        location: Location,
    }

    enum Ending {
        Return,
        /// Throw the call's last failure again.
        Rethrow,
        /// Throw a new exception of this severity and message.
        Raise,
        OutOfMemory,
    }

    /// How a call from Nix ends.
    struct Outcome {
        ending: Ending,
        value: Handle,
        severity: Severity,
        message: String,
    }

    extern "Rust" {
        fn call_builtin(call: &Call, index: usize, arguments: &[Handle]) -> Outcome;
        fn builtin_arity(index: usize) -> usize;
        fn library_primitives(call: &Call) -> Outcome;
        fn library_source() -> &'static str;
    }

    unsafe extern "C++" {
        include!("nix-typecheck-plugin/shim/shim.hh");

        /// One call from Nix into Rust. It roots every value that is built in it.
        type Call;
        type Roots;

        fn register_builtins(typecheck: usize, typecheck_with: usize);

        fn inspect(call: &Call, value: Handle) -> Layer;
        fn element(list: Handle, index: usize) -> Handle;
        /// The address is 0 if there is none.
        fn attribute(set: Handle, name: usize) -> Handle;
        fn attribute_count(set: Handle) -> usize;
        /// Writes `attribute_count(set)` attributes.
        unsafe fn attributes(set: Handle, into: *mut Attribute);
        fn is_derivation_function(call: &Call, function: Handle) -> bool;
        fn symbol(call: &Call, name: &[u8]) -> Result<usize>;
        fn name(call: &Call, symbol: usize) -> &[u8];

        fn build_scalar(call: &Call, tag: Tag, word: u64) -> Result<Handle>;
        fn build_string(call: &Call, text: &[u8]) -> Result<Handle>;
        fn build_list(call: &Call, elements: &[Handle]) -> Result<Handle>;
        fn build_set(call: &Call, attributes: &[Attribute]) -> Result<Handle>;
        fn build_set_like(call: &Call, model: Handle, values: &[Handle]) -> Result<Handle>;
        fn build_application(call: &Call, function: Handle, argument: Handle) -> Result<Handle>;
        fn build_builtin(call: &Call, index: usize, name: &str) -> Result<Handle>;

        fn locate_attribute(call: &Call, set: Handle, name: usize) -> Result<Location>;
        fn locate_value(call: &Call, value: Handle) -> Result<Location>;
        fn locate_body(call: &Call, function: Handle) -> Result<Location>;
        /// These two are false on failure.
        fn realise(call: &Call, string: Handle, path: Pin<&mut CxxString>) -> bool;
        fn read_source(
            call: &Call,
            path: &[u8],
            file: Pin<&mut CxxString>,
            contents: Pin<&mut CxxString>,
        ) -> bool;
        /// The address is 0 on failure.
        fn evaluate_library(call: &Call, source: &str) -> Handle;
        fn store_directory(call: &Call) -> &[u8];

        fn has_failed(call: &Call) -> bool;
        fn last_failure(call: &Call) -> Result<Failure>;
        fn is_interrupted() -> bool;

        fn keep(values: &[Handle]) -> Result<UniquePtr<Roots>>;
        /// A block of the collector's heap that belongs to the calling evaluator alone.
        fn evaluator_mark(call: &Call) -> Handle;
        fn pause_collector();
        fn resume_collector();
    }
}
