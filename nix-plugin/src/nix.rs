//! C++ Nix as a [`Host`].

use std::ptr::NonNull;

use cxx::{UniquePtr, let_cxx_string};
use host::{
    Build, Builtin, Collection, Host, HostError, Obstacle, Place, Position, Severity, Shape, Symbol,
};

use crate::bridge::ffi::{self, Attribute, Call, Handle, Location, Tag};

/// The value of each builtin in one evaluator, by discriminant.
pub(crate) type Builtins = [Handle; Builtin::ALL.len()];

/// Nix's heap is exhausted. [`Host`] has no error for that, so this unwinds to the entry point.
pub(crate) struct OutOfMemory;

pub(crate) fn allocated<T>(result: Result<T, cxx::Exception>) -> T {
    result.unwrap_or_else(|_| std::panic::resume_unwind(Box::new(OutOfMemory)))
}

/// Nix, for the length of one call. It has no lifetime because it names the type of a checker
/// that outlives the call.
pub(crate) struct Nix {
    call: NonNull<Call>,
    builtins: Builtins,
}

impl Nix {
    pub(crate) fn during<T>(call: &Call, builtins: Builtins, work: impl FnOnce(&Nix) -> T) -> T {
        work(&Nix { call: NonNull::from(call), builtins })
    }

    fn call(&self) -> &Call {
        // SAFETY: `during` makes the only `Nix`, and lends it for less time than the call lives.
        unsafe { self.call.as_ref() }
    }

    #[cold]
    pub(crate) fn last_error(&self) -> Box<HostError> {
        let failure = allocated(ffi::last_failure(self.call()));
        let severity = match failure.severity {
            ffi::Severity::Thrown => Severity::Thrown,
            ffi::Severity::Failed => Severity::Failed,
            ffi::Severity::Recursion => Severity::Undecided(Obstacle::Recursion),
            _ => Severity::Fatal,
        };
        let message = without_colour(&failure.message);
        Box::new(HostError { severity, message, position: position(failure.location) })
    }
}

impl Host for Nix {
    type Value = Handle;
    type Roots = UniquePtr<ffi::Roots>;

    #[inline(always)]
    fn inspect(&self, value: Handle) -> Result<Shape<'_>, Box<HostError>> {
        let ffi::Layer { tag, word, length } = ffi::inspect(self.call(), value);
        // SAFETY: used for strings and paths, whose text never changes and lives as long as the
        // value, which outlives the call.
        let text = || unsafe { std::slice::from_raw_parts(word as *const u8, length) };
        let collection = Collection { length, identity: word as usize };
        Ok(match tag {
            Tag::Null => Shape::Null,
            Tag::Bool => Shape::Bool(word != 0),
            Tag::Int => Shape::Int(word.cast_signed()),
            Tag::Float => Shape::Float(f64::from_bits(word)),
            Tag::String => Shape::String { text: text(), has_context: false },
            Tag::StringWithContext => Shape::String { text: text(), has_context: true },
            Tag::Path => Shape::Path(text()),
            Tag::List => Shape::List(collection),
            Tag::Set => Shape::Set(collection),
            Tag::Function => Shape::Function,
            Tag::External => Shape::External,
            _ => return Err(self.last_error()),
        })
    }

    #[inline]
    fn element(&self, list: Handle, index: usize) -> Handle {
        ffi::element(list, index)
    }

    #[inline]
    fn attribute(&self, set: Handle, name: Symbol) -> Option<Handle> {
        Some(ffi::attribute(set, name.0)).filter(|value| value.address != 0)
    }

    fn attributes(&self, set: Handle) -> Vec<(Symbol, Handle)> {
        let count = ffi::attribute_count(set);
        let mut attributes = Vec::with_capacity(count);
        // SAFETY: there is room for every attribute, and the shim writes them all.
        unsafe {
            ffi::attributes(set, attributes.as_mut_ptr());
            attributes.set_len(count);
        }
        attributes.into_iter().map(|Attribute { name, value }| (Symbol(name), value)).collect()
    }

    fn is_derivation_function(&self, function: Handle) -> bool {
        ffi::is_derivation_function(self.call(), function)
    }

    fn symbol(&self, name: &[u8]) -> Symbol {
        Symbol(allocated(ffi::symbol(self.call(), name)))
    }

    fn name(&self, symbol: Symbol) -> &[u8] {
        ffi::name(self.call(), symbol.0)
    }

    fn build(&self, value: Build<'_, Handle>) -> Handle {
        let call = self.call();
        allocated(match value {
            Build::Null => ffi::build_scalar(call, Tag::Null, 0),
            Build::Bool(truth) => ffi::build_scalar(call, Tag::Bool, truth.into()),
            Build::Int(number) => ffi::build_scalar(call, Tag::Int, number.cast_unsigned()),
            Build::Float(number) => ffi::build_scalar(call, Tag::Float, number.to_bits()),
            Build::String(text) => ffi::build_string(call, text),
            Build::List(elements) => ffi::build_list(call, elements),
            Build::Set(attributes) => {
                let attributes: Vec<_> = attributes
                    .iter()
                    .map(|&(name, value)| Attribute { name: name.0, value })
                    .collect();
                ffi::build_set(call, &attributes)
            }
            Build::SetLike(model, values) => {
                assert_eq!(values.len(), ffi::attribute_count(model));
                ffi::build_set_like(call, model, values)
            }
            Build::Application(function, argument) => {
                ffi::build_application(call, function, argument)
            }
            Build::Builtin(builtin) => Ok(self.builtins[builtin as usize]),
        })
    }

    fn evaluate_library(&self, source: &str) -> Result<Handle, Box<HostError>> {
        let value = ffi::evaluate_library(self.call(), source);
        if value.address == 0 { Err(self.last_error()) } else { Ok(value) }
    }

    fn position(&self, place: Place<Handle>) -> Option<Position> {
        let call = self.call();
        let location = match place {
            Place::Attribute(set, name) => ffi::locate_attribute(call, set, name.0),
            Place::Element(list, index) => ffi::locate_value(call, ffi::element(list, index)),
            Place::Body(function) => ffi::locate_body(call, function),
        };
        position(location.ok()?)
    }

    fn realise(&self, string: Handle) -> Result<Vec<u8>, Box<HostError>> {
        let_cxx_string!(path = "");
        match ffi::realise(self.call(), string, path.as_mut()) {
            true => Ok(path.as_bytes().to_vec()),
            false => Err(self.last_error()),
        }
    }

    fn read_source(&self, path: &[u8]) -> Result<(Vec<u8>, Vec<u8>), Box<HostError>> {
        let_cxx_string!(file = "");
        let_cxx_string!(contents = "");
        match ffi::read_source(self.call(), path, file.as_mut(), contents.as_mut()) {
            true => Ok((file.as_bytes().to_vec(), contents.as_bytes().to_vec())),
            false => Err(self.last_error()),
        }
    }

    fn store_directory(&self) -> &str {
        str::from_utf8(ffi::store_directory(self.call())).expect("the store's path is UTF-8")
    }

    fn keep(&self, values: &[Handle]) -> Self::Roots {
        allocated(ffi::keep(values))
    }

    fn off_stack<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Paused;
        impl Drop for Paused {
            fn drop(&mut self) {
                ffi::resume_collector();
            }
        }
        ffi::pause_collector();
        let _paused = Paused;
        work()
    }

    fn interrupt_probe(&self) -> fn() -> bool {
        ffi::is_interrupted
    }
}

fn position(Location { file, line, column }: Location) -> Option<Position> {
    (line != 0).then_some(Position { file, line, column, length: 0 })
}

/// Drops the colour codes that Nix puts around the variable parts of its messages.
fn without_colour(message: &str) -> String {
    let mut pieces = message.split("\x1b[");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let after_numbers = piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        match after_numbers.strip_prefix('m') {
            Some(text) => plain.push_str(text),
            None => plain.extend(["\x1b[", piece]),
        }
    }
    plain
}
