//! The calls of `tc.env`, on Nix values.

mod border;
mod explain;
mod hoas;
mod read;
mod write;

use ::hoas::{Attempt, Meter, Miss, Values, with_room};
use host::{Build, Error, Host, HostError, Kind, Limits};

use crate::{Allowance, Program, Verdict, check, run, steps};
use border::Border;
use read::{Origins, Reader};
use write::Writer;

/// What to make of a term once it is accepted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    /// Null.
    Check,
    /// Its type.
    TypeOf,
    /// Its value.
    Run,
    /// Its small steps.
    Steps,
    /// The machine's code.
    Compile,
    /// Its translation, for the library to build with `tc.hoas`.
    ToHoas,
}

/// Why a call has no result.
pub enum Failure {
    /// The term's errors, or those of its run.
    Errors(Vec<Error>),
    /// A failure of the host that ends the call.
    Host(Box<HostError>),
}

/// Checks the `term` of an inspected set, and performs an operation on it.
pub fn perform<H: Host>(
    values: Values<'_, H>,
    limits: Limits,
    operation: Operation,
    request: H::Value,
) -> Result<H::Value, Failure> {
    let mut allowance = Allowance::new(limits);
    allowance.kernel.budget = Meter::new(values.host, limits, 0).budget();
    let (program, border) = (Program::default(), Border::new(values, limits));
    let mut call = Call { values, program, allowance, border, errors: Vec::new() };
    let last = match call.perform(limits, operation, request) {
        Ok(Some(value)) => return Ok(value),
        Ok(None) => None,
        Err(miss) => Some(miss.into_error().map_err(Failure::Host)?),
    };
    let mut errors = call.errors;
    errors.extend(call.border.take_errors().into_iter().chain(last));
    errors.sort_by(|left, right| left.path.cmp(&right.path));
    if errors.len() as u64 > limits.errors {
        errors.truncate(limits.errors as usize);
        errors.insert(0, limits.reached("errors"));
    }
    Err(Failure::Errors(errors))
}

struct Call<'h, H: Host> {
    values: Values<'h, H>,
    program: Program,
    allowance: Allowance,
    border: Border<'h, H>,
    errors: Vec<Error>,
}

impl<H: Host> Call<'_, H> {
    /// Gives nothing for a term with errors.
    fn perform(
        &mut self,
        limits: Limits,
        operation: Operation,
        request: H::Value,
    ) -> Attempt<Option<H::Value>> {
        let Call { values, program, allowance, border, errors } = self;
        let (host, mut origins) = (values.host, Origins::default());
        let reader = Reader::new(*values, limits, program, allowance, border, &mut origins, errors);
        let term = reader.read(request)?;
        let (type_, core) = match check(program, allowance, term)? {
            Verdict::Accepted { type_, core } if errors.is_empty() => (type_, core),
            Verdict::Accepted { .. } => return Ok(None),
            Verdict::Refused(faults) => {
                errors.extend(explain::errors(&program.types, &origins, &faults));
                return Ok(None);
            }
        };
        // The small steps recurse on a stack of their own.
        let outside = &mut |program: &mut Program, function, argument| {
            host.off_stack(|| with_room(host, || border.call(program, function, argument)))
        };
        let results = match operation {
            Operation::Run => vec![run(program, allowance, term, outside)?],
            Operation::Steps => steps(program, allowance, term, outside)?,
            _ => Vec::new(),
        };
        let mut writer = Writer::new(host, program, allowance, border, origins);
        Ok(Some(match operation {
            Operation::Check => host.build(Build::Null),
            Operation::TypeOf => writer.type_(type_)?,
            Operation::Run => writer.terms(&results)?[0],
            Operation::Steps => host.build(Build::List(&writer.terms(&results)?)),
            Operation::Compile => writer.code(term)?,
            Operation::ToHoas => hoas::write(*values, limits, &mut allowance.kernel, core)?,
        }))
    }
}

/// The error of a miss, unless the call cannot go on.
fn survive(miss: Miss) -> Attempt<Error> {
    if miss.is_final() { Err(miss) } else { miss.into_error().map_err(Miss::Host) }
}

fn set<H: Host>(host: &H, attributes: &[(&str, H::Value)]) -> H::Value {
    let attributes = attributes.iter().map(|&(name, value)| (host.symbol(name.as_bytes()), value));
    host.build(Build::Set(&attributes.collect::<Vec<_>>()))
}

fn mismatch(expected: &str, found: &str) -> Error {
    let error = Error::new(Kind::Mismatch, format!("expected {expected}, found {found}"));
    Error { expected: Some(expected.into()), found: Some(found.into()), ..error }
}
