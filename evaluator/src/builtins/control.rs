//! Failing, catching, forcing and tracing.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use rustc_hash::FxHashSet;

use crate::coerce::Coercion;
use crate::error::{Outcome, shown};
use crate::locations::Location;
use crate::{ErrorKind, Evaluator, Value};

table! { nix:
    "throw" (Strict message) => Err(nix.raise(ErrorKind::Thrown, text(nix, message)?));
    "abort" (Strict message) => Err(nix.fail(format!(
        "evaluation aborted with the following error message: '{}'", text(nix, message)?
    )));
    "tryEval" (Lazy value) => try_evaluate(nix, value);
    "addErrorContext" (Lazy message, Lazy value) => add_error_context(nix, message, value);
    "seq" (Strict _first, Strict second) => Ok(second);
    "deepSeq" (Strict first, Lazy second) => nix.deep_force(first).and_then(|_| nix.force(second));
    "break" (Strict value) => Ok(value);
    "trace" (Strict message, Lazy value) => trace(nix, message).and_then(|()| nix.force(value));
    "traceVerbose" (Lazy _message, Strict value) => Ok(value);
    "warn" (Strict message, Lazy value) => {
        let message = shown(nix.expect_string(message)?.bytes);
        (nix.settings.log)(&format!("evaluation warning: {message}"));
        nix.force(value)
    };
    "getEnv" (Strict name) => {
        let value = std::env::var_os(OsStr::from_bytes(nix.expect_plain(name)?.bytes));
        Ok(nix.string(value.filter(|_| !nix.settings.is_pure).unwrap_or_default().as_bytes()))
    };
}

fn text<'heap>(nix: &Evaluator<'heap>, message: Value<'heap>) -> Outcome<String> {
    Ok(shown(nix.coerce(message, Coercion::INTERPOLATION)?.bytes).into_owned())
}

fn try_evaluate<'heap>(nix: &Evaluator<'heap>, value: Value<'heap>) -> Outcome<Value<'heap>> {
    let (success, value) = match nix.force(value).map_err(|failed| nix.catch(failed)) {
        Ok(_) => (Value::True, value),
        Err(failure) if failure.kind == ErrorKind::Thrown => (Value::False, Value::False),
        Err(failure) => return Err(nix.resume(failure)),
    };
    Ok(nix.record([("success", success), ("value", value)]))
}

fn add_error_context<'heap>(
    nix: &Evaluator<'heap>,
    message: Value<'heap>,
    value: Value<'heap>,
) -> Outcome<Value<'heap>> {
    nix.force(value).or_else(|failed| {
        let mut failure = nix.catch(failed);
        if failure.has_room() && !matches!(failure.kind, ErrorKind::Limit | ErrorKind::TooDeep) {
            let message = shown(nix.coerce(message, Coercion::PATH)?.bytes).into_owned();
            failure.trace.push((message.into(), Location::NONE));
        }
        Err(nix.resume(failure))
    })
}

fn trace<'heap>(nix: &Evaluator<'heap>, message: Value<'heap>) -> Outcome<()> {
    let text = match message {
        Value::String(text) => text.bytes.to_vec(),
        _ => nix.to_nix(message)?,
    };
    (nix.settings.log)(&format!("trace: {}", shown(&text)));
    Ok(())
}

impl<'heap> Evaluator<'heap> {
    /// Evaluates everything in a value, which may contain itself.
    pub(crate) fn deep_force(&self, value: Value<'heap>) -> Outcome<Value<'heap>> {
        self.force_within(value, &mut FxHashSet::default())?;
        Ok(value.peek())
    }

    fn force_within(&self, value: Value<'heap>, seen: &mut FxHashSet<usize>) -> Outcome<()> {
        let value = self.force(value)?;
        let (address, parts) = match value {
            Value::List(list) => (std::ptr::from_ref(list).addr(), list.items),
            Value::Set(set) => (std::ptr::from_ref(set).addr(), self.flat(set).values),
            _ => return Ok(()),
        };
        // A short run of scalars is on no cycle, and is quicker to visit again than to remember.
        let mut is_remembered = false;
        for (index, &part) in parts.iter().enumerate() {
            let mut visit = || {
                let is_compound = matches!(self.force(part)?, Value::List(_) | Value::Set(_));
                if !is_remembered && (is_compound || index >= 16) {
                    if !seen.insert(address) {
                        return self.look_at_identity().map(|()| false);
                    }
                    is_remembered = true;
                }
                if is_compound {
                    self.nested(|| self.force_within(part, seen))?;
                }
                Ok(true)
            };
            match (visit(), value) {
                (Ok(true), _) => {}
                (Ok(false), _) => break,
                (Err(failed), Value::Set(set)) => {
                    return Err(self.in_attribute(self.flat(set).keys[index], failed));
                }
                (Err(failed), _) => return Err(self.at(part.location(), failed)),
            }
        }
        Ok(())
    }
}
