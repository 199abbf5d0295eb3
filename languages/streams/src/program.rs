//! A program that the kernel has accepted.

use host::{Error, Kind, Limits, Source, wording};
use kernel::{Kernel, Term, Terms};

use crate::circuit::{Circuit, Field, Type};
use crate::faults::{Fault, Faults, suggest};
use crate::{Machine, grammar, names, rules, simplify, translate, typing};

/// The most bytes of a program's text.
pub const LONGEST_SOURCE: u64 = 16 << 20;

/// A program that the kernel has accepted. There is no other way to a [`Machine`].
pub struct Program(Circuit);

impl Program {
    /// The program with these inputs, whose names are distinct, or all its errors in order.
    pub fn compile(source: &Source, mut inputs: Vec<Field>) -> Result<Program, Vec<Error>> {
        if source.text().len() as u64 > LONGEST_SOURCE {
            let message = format!("the program has more than {LONGEST_SOURCE} bytes");
            return Err(vec![Error::new(Kind::Limit, message)]);
        }
        inputs.sort_unstable_by(|left, right| left.name.cmp(&right.name));
        let mut faults = Faults::default();
        match circuit_of(source, inputs, &mut faults) {
            Ok(Some(circuit)) => return Program(circuit).certified(),
            Ok(None) => {}
            Err(fault) => faults.add(fault),
        }
        Err(faults.into_errors(source))
    }

    fn certified(self) -> Result<Program, Vec<Error>> {
        let limits = Limits::default();
        let mut kernel = Kernel::new(hoas::kernel_limits(limits));
        for term in [self.init(&mut kernel.terms), self.step(&mut kernel.terms)] {
            let kernel::Node::Ann { term, type_ } = kernel.terms.node(term) else {
                unreachable!("both terms are annotated")
            };
            let verdict = kernel.check_type(type_).and_then(|type_| kernel.check(term, type_));
            verdict.map_err(|error| match hoas::exhausted(limits, error.reason) {
                Some(hoas::Miss::Error(limit)) => vec![*limit],
                _ => {
                    let message = "the kernel refused the program, by a bug in nix-typecheck";
                    vec![Error::new(Kind::Unsupported, message)]
                }
            })?;
        }
        Ok(self)
    }

    /// The inputs, in the order of their names.
    pub fn inputs(&self) -> &[Field] {
        &self.0.inputs
    }

    /// The place among [`Program::inputs`] of an attribute of a row.
    pub fn input(&self, name: &[u8]) -> Option<usize> {
        self.inputs().binary_search_by(|input| input.name[..].cmp(name)).ok()
    }

    /// The error for an attribute that is no input. If it were ignored, a slip would read as nil.
    pub fn no_input(&self, name: &[u8]) -> Error {
        let message = format!("the program has no input {}", wording::name(name));
        let mut error = Error::new(Kind::Unexpected, message);
        suggest(&mut error, name, self.inputs().iter().map(|input| &input.name[..]));
        error
    }

    /// The parts of the state, in the order of their names.
    pub fn state(&self) -> &[Field] {
        &self.0.state
    }

    /// The type of its outputs.
    pub fn output(&self) -> Type {
        self.0.type_of(self.0.output)
    }

    /// Adds the first state: a closed term, annotated with its type.
    pub fn init(&self, terms: &mut Terms) -> Term {
        translate::init(&self.0, terms)
    }

    /// Adds the function from a state and a row to an output and a state, likewise.
    pub fn step(&self, terms: &mut Terms) -> Term {
        translate::step(&self.0, terms)
    }

    /// A run that is at its first tick.
    pub fn start(&self) -> Machine<'_> {
        Machine::new(&self.0)
    }
}

/// The circuit, unless there are faults. One that is returned has ended the search for others.
fn circuit_of(
    source: &Source,
    inputs: Vec<Field>,
    faults: &mut Faults,
) -> Result<Option<Circuit>, Fault> {
    let tree = grammar::parse(source.text())?;
    let names = names::resolve(&tree, &inputs, faults);
    for function in &tree.functions {
        typing::check(&rules::unfold_alone(&tree, &names, function)?, source, faults);
    }
    let (draft, output) = rules::unfold(&tree, &names, &inputs)?;
    let types = typing::check(&draft, source, faults);
    Ok(faults.is_empty().then(|| simplify::simplify(&draft, &types, inputs, output)))
}
