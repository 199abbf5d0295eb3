//! The way from `tc.source` to the front end for Nix code.

use hoas::types::{Literal, Type, TypeId};
use hoas::{Attempt, Session, Values, with_room};
use host::{Build, Error, Host, HostError, Kind, Limits, Severity, Shape, wording};
use infer::Layer;

use crate::environments::check_sealed;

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
    // Even `any`, which no failure of the value offends, must not pass a file unread.
    let path = match session.shape(value) {
        Err(failure) if failure.severity == Severity::Fatal => return Err(failure.into()),
        Ok(Shape::Set(_)) if imported(values, value)?.is_some() => {
            host.attribute(value, names.path)
        }
        _ => None,
    };
    let Some(path) = path else {
        return session.check(type_, value).map(|()| Vec::new());
    };
    if let Shape::Set(_) = values.inspect(path)?
        && let Some(path) = host.attribute(path, host.symbol(b"sealed"))
    {
        return check_sealed(session, type_, &path_of(values, path, "tc.source")?, limits);
    }
    check_file(session, type_, &path_of(values, path, "tc.source")?, None, limits)
}

/// The absolute path that a function of the library was given.
pub(crate) fn path_of<H: Host>(
    values: Values<'_, H>,
    path: H::Value,
    function: &str,
) -> Attempt<Vec<u8>> {
    match values.inspect(path)? {
        Shape::Path(path) => Ok(path.to_vec()),
        Shape::String { text, .. } if text.starts_with(b"/") => Ok(values.host.realise(path)?),
        shape => {
            let message =
                format!("expected a path for `{function}`, found {}", wording::value(shape));
            Err(Error::new(Kind::Mismatch, message).into())
        }
    }
}

/// Checks a file's code, or a `part` of it: the file's text with a route through it.
pub(crate) fn check_file<H: Host>(
    session: &mut Session<'_, H>,
    type_: TypeId,
    path: &[u8],
    part: Option<(&[u8], &[syntax::ExpressionId])>,
    limits: Limits,
) -> Attempt<Vec<Error>> {
    let values @ Values { host, .. } = session.values();
    let (kernel, types, node_of) = session.lend_with_nodes();
    // The checker may call these from a stack of its own.
    let read = &|wanted: &[u8]| match part {
        Some((text, _)) if wanted == path => Ok((path.to_vec(), text.to_vec())),
        _ => host.off_stack(|| with_room(host, || host.read_source(wanted))),
    };
    let route = part.map_or(&[][..], |(_, route)| route);
    let check_constant = &|guarded: TypeId, layers: &[Layer]| {
        if let (Type::Refined { guard, .. }, [Layer::Literal(literal)]) =
            (types.get(guarded), layers)
            && guard.admits(literal.shape(), host.store_directory()) == Some(Ok(()))
        {
            return Ok(Vec::new());
        }
        let Some(node) = node_of(guarded) else {
            let message = format!("cannot decide whether this is {}", types.describe(guarded));
            return Ok(vec![Error::new(Kind::Unsupported, message)]);
        };
        host.off_stack(|| with_room(host, || check_as_data(values, limits, node, layers)))
    };
    let claim =
        infer::SourceClaim { kernel, types, type_, path, route, read, check_constant, limits };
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

/// Checks a constant of the source in a session of its own, since the claim's is lent out.
fn check_as_data<H: Host>(
    values: Values<'_, H>,
    limits: Limits,
    type_: H::Value,
    layers: &[Layer],
) -> Result<Vec<Error>, Box<HostError>> {
    let mut built: Vec<H::Value> = Vec::with_capacity(layers.len());
    for layer in layers {
        built.push(build(values.host, layer, &built));
    }
    let mut session = Session::new(values, limits);
    let verdict =
        session.read_type(type_).and_then(|type_| session.check(type_, built[layers.len() - 1]));
    verdict.map_or_else(|miss| session.errors_of(miss), |()| Ok(Vec::new()))
}

fn build<H: Host>(host: &H, layer: &Layer, earlier: &[H::Value]) -> H::Value {
    match layer {
        Layer::Literal(Literal::Null) => host.build(Build::Null),
        Layer::Literal(Literal::Bool(boolean)) => host.build(Build::Bool(*boolean)),
        Layer::Literal(Literal::Int(integer)) => host.build(Build::Int(*integer)),
        Layer::Literal(Literal::Float(bits)) => host.build(Build::Float(f64::from_bits(*bits))),
        Layer::Literal(Literal::String(text)) => host.build(Build::String(text)),
        Layer::List(elements) => {
            let elements: Vec<_> = elements.iter().map(|&place| earlier[place]).collect();
            host.build(Build::List(&elements))
        }
        Layer::Set(attributes) => {
            let attributes =
                attributes.iter().map(|(name, place)| (host.symbol(name), earlier[*place]));
            host.build(Build::Set(&attributes.collect::<Vec<_>>()))
        }
    }
}
