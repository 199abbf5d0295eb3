//! The operations behind `tc.stream`. A program in Nix holds no state of ours, only its `source`
//! and `inputs`, so each operation compiles it and has the kernel check it.

use hoas::{Attempt, Miss, Session, Step, Values};
use host::{Build, Error, Host, HostError, Kind, Limits, Raise, Shape, Source, wording};
use streams::{Field, Machine, Program, Type};

use crate::source::path_of;

/// What positions call a program that is in no file.
const TEXT: &str = "«stream»";
const TICKS_BETWEEN_POLLS: usize = 256;

pub(crate) fn call<H: Host>(
    values: Values<'_, H>,
    operation: &[u8],
    argument: H::Value,
) -> Result<H::Value, Raise> {
    let host = values.host;
    match (operation, host.inspect(argument)?) {
        (b"signature", _) => Ok(signature(host, &compile(values, argument)?)),
        (b"terms", _) => terms(values, &compile(values, argument)?),
        (b"run", Shape::List(pair)) if pair.length == 2 => {
            run(values, &compile(values, host.element(argument, 0))?, host.element(argument, 1))
        }
        (b"take", Shape::List(pair)) if pair.length == 2 => {
            take(host, &compile(values, host.element(argument, 0))?, host.element(argument, 1))
        }
        _ => Err(refuse(Kind::Missing, format!("`tc.stream` has no {}", wording::name(operation)))),
    }
}

fn refuse(kind: Kind, message: String) -> Raise {
    Raise::errors(&[Error::new(kind, message)])
}

fn mismatch(wanted: &str, found: Shape<'_>) -> Error {
    Error::new(Kind::Mismatch, format!("expected {wanted}, found {}", wording::value(found)))
}

fn raise(miss: Miss) -> Raise {
    miss.into_error().map_or_else(Raise::Host, |error| Raise::errors(&[error]))
}

fn compile<H: Host>(values: Values<'_, H>, program: H::Value) -> Result<Program, Raise> {
    let (host, shape) = (values.host, values.host.inspect(program)?);
    let field = |name: &[u8]| match shape {
        Shape::Set(_) => host.attribute(program, host.symbol(name)),
        _ => None,
    };
    let (Some(source), Some(inputs)) = (field(b"source"), field(b"inputs")) else {
        return Err(Raise::errors(&[mismatch("a program from `tc.stream.program`", shape)]));
    };
    let (source, inputs) = (read_source(values, source)?, read_inputs(values, inputs)?);
    Program::compile(&source, inputs)
        .map_err(|errors| Raise::first_of(errors.len(), &errors, Some(&source)))
}

fn read_source<H: Host>(values: Values<'_, H>, source: H::Value) -> Result<Source, Raise> {
    match values.host.inspect(source)? {
        // No program starts with a slash.
        Shape::String { text, .. } if !text.starts_with(b"/") => Ok(Source::new(TEXT, text.into())),
        Shape::String { .. } | Shape::Path(_) => {
            let path = path_of(values, source, "source").map_err(raise)?;
            let (file, text) = values.host.read_source(&path)?;
            Ok(Source::new(values.host.file_on_disk(&String::from_utf8_lossy(&file)), text))
        }
        shape => Err(Raise::errors(&[mismatch("text or a path for `source`", shape)])),
    }
}

fn read_inputs<H: Host>(values: Values<'_, H>, set: H::Value) -> Result<Vec<Field>, Raise> {
    const WANTED: &str = "`int`, `float` or `bool` of `tc.types` for an input";
    let (host, shape) = (values.host, values.host.inspect(set)?);
    let Shape::Set(_) = shape else {
        return Err(Raise::errors(&[mismatch("a set of types for `inputs`", shape)]));
    };
    let (mut inputs, mut faults) = (Vec::new(), Faults::new(values));
    for (name, node) in values.sorted_attributes(set) {
        let input = values.inspect(node).and_then(|shape| {
            let tag =
                matches!(shape, Shape::Set(_)).then(|| host.attribute(node, values.names.htag));
            let type_ = match tag.flatten().map(|tag| values.inspect(tag)).transpose()? {
                Some(Shape::String { text, .. }) => Type::of_input(text).ok_or_else(|| {
                    Error::new(Kind::BadType, format!("expected {WANTED}, found another type"))
                }),
                _ => Err(mismatch(WANTED, shape)),
            };
            inputs.push(Field { name: host.name(name).into(), type_: type_? });
            Ok(())
        });
        faults.note(input, &[(set, Step::Name(name))])?;
    }
    faults.or(inputs)
}

/// `{ inputs; output; state; }`, with the name of each type.
fn signature<H: Host>(host: &H, program: &Program) -> H::Value {
    let name = |type_: Type| host.build(Build::String(type_.name().as_bytes()));
    let record = |fields: &[Field]| {
        let fields = fields.iter().map(|field| (host.symbol(&field.name), name(field.type_)));
        host.build(Build::Set(&fields.collect::<Vec<_>>()))
    };
    host.build(Build::Set(&[
        (host.symbol(b"inputs"), record(program.inputs())),
        (host.symbol(b"output"), name(program.output())),
        (host.symbol(b"state"), record(program.state())),
    ]))
}

/// `{ init; step; }`
fn terms<H: Host>(values: Values<'_, H>, program: &Program) -> Result<H::Value, Raise> {
    let (host, mut session) = (values.host, Session::new(values, Limits::default()));
    let init = session.node_of(|terms| program.init(terms)).map_err(raise)?;
    let step = session.node_of(|terms| program.step(terms)).map_err(raise)?;
    Ok(host.build(Build::Set(&[(host.symbol(b"init"), init), (host.symbol(b"step"), step)])))
}

fn take<H: Host>(host: &H, program: &Program, count: H::Value) -> Result<H::Value, Raise> {
    let count = match host.inspect(count)? {
        Shape::Int(count) if count >= 0 => count.unsigned_abs(),
        shape => {
            return Err(Raise::errors(&[mismatch("a non-negative integer for `take`", shape)]));
        }
    };
    if !program.inputs().is_empty() {
        let message = "`take` is for a program without inputs; give this one rows with `run`";
        return Err(refuse(Kind::Mismatch, message.into()));
    }
    if count > Limits::default().size {
        let message = format!("`take` gives at most {} outputs", Limits::default().size);
        return Err(refuse(Kind::Limit, message));
    }
    outputs(host, program, count as usize, |_, _| Ok(()))
}

fn run<H: Host>(
    values: Values<'_, H>,
    program: &Program,
    rows: H::Value,
) -> Result<H::Value, Raise> {
    let host = values.host;
    let count = match host.inspect(rows)? {
        Shape::List(list) => list.length,
        shape => return Err(Raise::errors(&[mismatch("a list of rows for `run`", shape)])),
    };
    let symbols: Vec<_> = program.inputs().iter().map(|input| host.symbol(&input.name)).collect();
    let mut faults = Faults::new(values);
    let outputs = outputs(host, program, count, |machine, index| {
        let (row, to_row) = (host.element(rows, index), (rows, Step::Index(index)));
        let mut unread = match values.inspect(row) {
            Ok(Shape::Set(set)) => set.length,
            Ok(shape) => {
                return faults.note(Err(mismatch("a set of inputs", shape).into()), &[to_row]);
            }
            Err(miss) => return faults.note(Err(miss), &[to_row]),
        };
        for (input, &name) in symbols.iter().enumerate() {
            let Some(value) = host.attribute(row, name) else { continue };
            let given =
                values.inspect(value).and_then(|it| machine.give(input, it).map_err(Miss::Error));
            faults.note(given, &[to_row, (row, Step::Name(name))])?;
            unread -= 1;
        }
        for (name, _) in if unread > 0 { values.sorted_attributes(row) } else { Vec::new() } {
            if program.input(host.name(name)).is_none() {
                let error = program.no_input(host.name(name));
                faults.note(Err(error.into()), &[to_row, (row, Step::Name(name))])?;
            }
        }
        Ok(())
    })?;
    faults.or(outputs)
}

/// The list of `count` outputs. `feed` gives the machine the inputs of a tick.
fn outputs<H: Host>(
    host: &H,
    program: &Program,
    count: usize,
    mut feed: impl FnMut(&mut Machine<'_>, usize) -> Result<(), Raise>,
) -> Result<H::Value, Raise> {
    let (mut machine, is_interrupted) = (program.start(), host.interrupt_probe());
    let mut outputs = Vec::with_capacity(count);
    // Making a Nix value costs more than a tick, and outputs often repeat.
    let mut recent: [Option<(Option<u64>, H::Value)>; 256] = [None; 256];
    for index in 0..count {
        if index.is_multiple_of(TICKS_BETWEEN_POLLS) && is_interrupted() {
            return Err(HostError::fatal("interrupted by the user").into());
        }
        feed(&mut machine, index)?;
        let (bits, output) = match machine.tick() {
            Shape::Bool(truth) => (Some(truth.into()), Build::Bool(truth)),
            Shape::Int(integer) => (Some(integer.cast_unsigned()), Build::Int(integer)),
            Shape::Float(float) => (Some(float.to_bits()), Build::Float(float)),
            _ => (None, Build::Null),
        };
        outputs.push(match &mut recent[usize::from(bits.map_or(u8::MAX, |bits| bits as u8))] {
            Some((known, value)) if *known == bits => *value,
            place => place.insert((bits, host.build(output))).1,
        });
    }
    Ok(host.build(Build::List(&outputs)))
}

/// The errors in a list of rows or a set of inputs. All are counted, and the first are kept.
struct Faults<'h, H> {
    values: Values<'h, H>,
    first: Vec<Error>,
    count: usize,
}

impl<'h, H: Host> Faults<'h, H> {
    fn new(values: Values<'h, H>) -> Self {
        Faults { values, first: Vec::new(), count: 0 }
    }

    /// Notes an attempt on the part that `way` leads to: each container, and the step into it.
    #[inline]
    fn note(&mut self, attempt: Attempt<()>, way: &[(H::Value, Step)]) -> Result<(), Raise> {
        let Err(miss) = attempt else { return Ok(()) };
        let mut error = miss.into_error()?;
        self.count += 1;
        if self.first.len() < Raise::LISTED {
            error.path = way.iter().map(|&(_, step)| self.values.segment(step)).collect();
            error.position =
                way.iter().rev().find_map(|&(it, step)| self.values.position_of(it, step));
            error.name_cause();
            self.first.push(error);
        }
        Ok(())
    }

    fn or<T>(self, result: T) -> Result<T, Raise> {
        if self.count == 0 {
            Ok(result)
        } else {
            Err(Raise::first_of(self.count, &self.first, None))
        }
    }
}
