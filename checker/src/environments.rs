//! The operations of `tc.env`, and the way from `tc.source` to a sealed file.

use environments::sealed::{self, Sealed};
use environments::{Failure, Operation, perform};
use hoas::types::{Type, TypeId, Types};
use hoas::{Attempt, Miss, Session, Values};
use host::{Build, Error, Host, Kind, Limits, Raise, Report, Shape, wording};

use crate::dispatch::read_limits;
use crate::render;
use crate::source::{check_file, path_of};

/// The request is a set that `lib/environments.nix` or `lib/sealed.nix` has made.
pub(crate) fn call<H: Host>(
    values @ Values { host, .. }: Values<'_, H>,
    name: &[u8],
    request: H::Value,
) -> Result<H::Value, Raise> {
    let misuse =
        || Raise::Throw(format!("typecheck: `tc.env` has no call {}", wording::name(name)));
    let Shape::Set(_) = host.inspect(request)? else { return Err(misuse()) };
    let field = |name: &[u8]| host.attribute(request, host.symbol(name)).ok_or_else(misuse);
    let throw =
        |miss: Miss| miss.into_error().map_or_else(Raise::Host, |error| Raise::errors(&[error]));
    let operation = match name {
        b"report" => Operation::Check,
        b"typeOf" => Operation::TypeOf,
        b"run" => Operation::Run,
        b"steps" => Operation::Steps,
        b"compile" => Operation::Compile,
        b"toHoas" => Operation::ToHoas,
        b"allowed" => return Ok(strings(host, sealed::ALLOWED.split(' '))),
        b"globals" => return Ok(strings(host, sealed::globals(values).map_err(throw)?)),
        b"screen" => {
            let errors = screen(values, field(b"environment")?, field(b"path")?).map_err(throw)?;
            return if errors.is_empty() { field(b"path") } else { Err(Raise::errors(&errors)) };
        }
        _ => return Err(misuse()),
    };
    let errors = match perform(values, read_limits(host, field(b"limits")?)?, operation, request) {
        Ok(_) if operation == Operation::Check => Vec::new(),
        Ok(result) => return Ok(result),
        Err(Failure::Errors(errors)) if operation == Operation::Check => errors,
        Err(Failure::Errors(errors)) => return Err(Raise::errors(&errors)),
        Err(Failure::Host(failure)) => return Err(failure.into()),
    };
    Ok(render::report(values, &Report { errors, claims: 1 }))
}

fn strings<H: Host>(host: &H, texts: impl IntoIterator<Item: AsRef<[u8]>>) -> H::Value {
    let strings = texts.into_iter().map(|text| host.build(Build::String(text.as_ref())));
    host.build(Build::List(&strings.collect::<Vec<_>>()))
}

fn screen<H: Host>(
    values: Values<'_, H>,
    environment: H::Value,
    path: H::Value,
) -> Attempt<Vec<Error>> {
    let (host, shape) = (values.host, values.inspect(environment)?);
    let Shape::Set(_) = shape else {
        let message = format!("expected a set for `importSealed`, found {}", wording::value(shape));
        return Err(Error::new(Kind::Mismatch, message).into());
    };
    let names: Vec<&[u8]> = host.attributes(environment).iter().map(|it| host.name(it.0)).collect();
    Sealed::read(host, &path_of(values, path, "importSealed")?, &names)?.screen(host)
}

/// Checks a sealed file as the function from its environment that it is.
pub(crate) fn check_sealed<H: Host>(
    session: &mut Session<'_, H>,
    type_: TypeId,
    path: &[u8],
    limits: Limits,
) -> Attempt<Vec<Error>> {
    let Some(names) = names_of_environment(session.lend_with_nodes().1, type_) else {
        let message = "the type of a sealed file is `fn (record { … }) result`, where the record is \
            its environment, and has only required names that could be variables";
        return Err(Error::new(Kind::BadType, message).into());
    };
    let host = session.values().host;
    let file = Sealed::read(host, path, &names.iter().map(String::as_bytes).collect::<Vec<_>>())?;
    let mut errors = file.screen(host)?;
    errors.extend(file.unclear_builtins());
    if !errors.is_empty() {
        return Ok(errors);
    }
    // The pattern shares the first line, which keeps the numbers of all lines.
    let ((path, source), pattern) = (file.contents(), format!("{{ {} }}: ", names.join(", ")));
    let text = [pattern.as_bytes(), source.text()].concat();
    let mut errors = check_file(session, type_, path, Some((&text, &[])), limits)?;
    for position in errors.iter_mut().filter_map(|error| error.position.as_mut()) {
        if position.line == 1 && position.file == source.name() {
            position.column = position.column.saturating_sub(pattern.len() as u32).max(1);
        }
    }
    Ok(errors)
}

fn names_of_environment(types: &Types, type_: TypeId) -> Option<Vec<String>> {
    let unnamed = |mut id: TypeId| loop {
        match types.get(id) {
            Type::Named { type_, .. } => id = *type_,
            type_ => break type_,
        }
    };
    let Type::Function { domain, .. } = unnamed(type_) else { return None };
    let Type::Record(record) = unnamed(*domain) else { return None };
    let names = record.fields.iter().map(|field| {
        let name = wording::attribute(&field.name.text);
        (!field.optional && name.as_bytes() == &*field.name.text).then_some(name)
    });
    names.collect::<Option<_>>().filter(|_| !record.open)
}
