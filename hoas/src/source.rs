//! The way in for `tc.source`, whose checker needs a Nix parser and so lives above this crate.

use kernel::Kernel;

use crate::session::{Attempt, Expected, Session};
use crate::types::{TypeId, Types};
use crate::vocabulary::Vocabulary;
use crate::{Error, Host, HostError, Kind, Limits, Severity, Shape, wording};

/// Gives the file that `import` would read for an absolute path, and its contents.
pub type ReadSource<'a> = &'a dyn Fn(&[u8]) -> Result<(Vec<u8>, Vec<u8>), Box<HostError>>;

/// The claim that a file's code has a type.
pub struct SourceClaim<'a> {
    /// The kernel that holds the core terms of `types`, with this check's budget. Nothing that is
    /// assumed in it outlives the claim.
    pub kernel: &'a mut Kernel,
    /// The types that were read.
    pub types: &'a Types,
    /// The claimed type, which is closed and well formed.
    pub type_: TypeId,
    /// The absolute path given to `tc.source`.
    pub path: &'a [u8],
    /// Reads through the host, so that its pure and restricted modes hold.
    pub read: ReadSource<'a>,
    /// This check's limits.
    pub limits: Limits,
}

/// Gives every error of a claim, in any order. A fatal failure of the host ends the check instead.
pub type SourceChecker = fn(SourceClaim<'_>) -> Result<Vec<Error>, Box<HostError>>;

/// The `import` of the file, if the value is a `tc.source`.
pub(crate) fn imported<H: Host>(
    host: &H,
    names: &Vocabulary,
    value: H::Value,
) -> Result<Option<H::Value>, Box<HostError>> {
    let Shape::Set(_) = host.inspect(value)? else { return Ok(None) };
    let Some(tag) = host.attribute(value, names.htag) else { return Ok(None) };
    match host.inspect(tag) {
        Ok(Shape::String { text: b"source", .. }) => {
            Ok(host.attribute(value, host.symbol(b"imported")))
        }
        Err(failure) if failure.severity == Severity::Fatal => Err(failure),
        _ => Ok(None),
    }
}

impl<H: Host> Session<'_, H> {
    /// Checks what a builtin was given: a value, or a file's code.
    pub(crate) fn check_root(
        &mut self,
        type_: TypeId,
        value: H::Value,
        check_source: SourceChecker,
    ) -> Attempt<Vec<Error>> {
        let path = match (!self.types.is_any(type_)).then(|| self.shape(value)) {
            Some(Err(failure)) if failure.severity == Severity::Fatal => return Err(failure.into()),
            Some(Ok(Shape::Set(_))) if imported(self.host, self.names, value)?.is_some() => {
                self.host.attribute(value, self.names.path)
            }
            _ => None,
        };
        let Some(path) = path else {
            return self.check_value(Expected::closed(type_), value).map(|()| Vec::new());
        };
        let path = match self.inspect(path)? {
            Shape::Path(path) => path,
            Shape::String { text, .. } if text.starts_with(b"/") => text,
            shape => {
                let message =
                    format!("expected a path for `tc.source`, found {}", wording::value(shape));
                return Err(Error::new(Kind::Mismatch, message).into());
            }
        };
        let (host, limits) = (self.host, self.limits);
        // The checker may read from a stack of its own.
        let read = &|path: &[u8]| host.off_stack(|| host.read_source(path));
        let claim =
            SourceClaim { kernel: &mut self.kernel, types: &self.types, type_, path, read, limits };
        let mut errors = crate::session::with_room(host, || check_source(claim))?;
        errors.sort_by(|left, right| left.path.cmp(&right.path));
        if errors.len() as u64 > limits.errors {
            errors.truncate(limits.errors as usize);
            errors.insert(0, limits.reached("errors"));
        }
        Ok(errors)
    }
}
