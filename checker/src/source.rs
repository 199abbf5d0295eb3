//! The way from `tc.source` to the front end for Nix code.

use hoas::types::TypeId;
use hoas::{Attempt, Session, Values, with_room};
use host::{Error, Host, HostError, Kind, Limits, Severity, Shape, wording};

/// The `import` of the file, if the value is a `tc.source`.
pub(crate) fn imported<H: Host>(
    Values { host, names }: Values<'_, H>,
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

/// Checks what a builtin was given: a value, or a file's code.
pub(crate) fn check_root<H: Host>(
    session: &mut Session<'_, H>,
    type_: TypeId,
    value: H::Value,
    limits: Limits,
) -> Attempt<Vec<Error>> {
    let values @ Values { host, names } = session.values();
    let path = match (!session.lend().1.is_any(type_)).then(|| session.shape(value)) {
        Some(Err(failure)) if failure.severity == Severity::Fatal => return Err(failure.into()),
        Some(Ok(Shape::Set(_))) if imported(values, value)?.is_some() => {
            host.attribute(value, names.path)
        }
        _ => None,
    };
    let Some(path) = path else {
        return session.check(type_, value).map(|()| Vec::new());
    };
    let path = match values.inspect(path)? {
        Shape::Path(path) => path.to_vec(),
        Shape::String { text, .. } if text.starts_with(b"/") => host.realise(path)?,
        shape => {
            let message =
                format!("expected a path for `tc.source`, found {}", wording::value(shape));
            return Err(Error::new(Kind::Mismatch, message).into());
        }
    };
    let (kernel, types) = session.lend();
    // The checker may read from a stack of its own.
    let read = &|path: &[u8]| host.off_stack(|| host.read_source(path));
    let claim = infer::SourceClaim { kernel, types, type_, path: &path, read, limits };
    let mut errors = with_room(host, || infer::check_source(claim))?;
    for position in errors.iter_mut().filter_map(|error| error.position.as_mut()) {
        position.file = host.file_on_disk(&position.file);
    }
    errors.sort_by(|left, right| left.path.cmp(&right.path));
    if errors.len() as u64 > limits.errors {
        errors.truncate(limits.errors as usize);
        errors.insert(0, limits.reached("errors"));
    }
    Ok(errors)
}
