//! `nix-typecheck stream`: a Pixy program on JSON Lines. No Nix is involved.

mod rows;

use std::io::{self, Write};
use std::path::PathBuf;
use std::rc::Rc;

use annotate_snippets::Level;
use host::{Shape, Source, wording};
use rows::Rows;
use streams::{Field, LONGEST_SOURCE, Program, Type};

use crate::diagnostic::Diagnostic;
use crate::encoding::{self, Undecodable};
use crate::{Status, nix, report, terminal};

/// The most errors of a program or of a row that are shown.
const SHOWN: usize = 50;

const EXAMPLES: &str = r#"Examples:
  nix-typecheck stream backoff.pixy --take 10
  echo '{"ok":false}' | nix-typecheck stream alarm.pixy --input ok=bool

Each line of standard input is an object of inputs, and each line of output is a value, or null for nil.
Exit status: 0 if every row was answered, 1 for errors in the program or a row, 2 if something could not be read."#;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Options {
    /// The program; - is standard input, if no rows are read from there
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// Stop after so many outputs. A program without inputs then reads no rows
    #[arg(long, value_name = "N")]
    take: Option<u64>,
    /// An input of the program, whose type is int, float or bool
    #[arg(long = "input", value_name = "NAME=TYPE", value_parser = input)]
    inputs: Vec<Field>,
}

fn input(text: &str) -> Result<Field, &'static str> {
    let (name, type_) = text.rsplit_once('=').ok_or("expected NAME=TYPE, such as ok=bool")?;
    let type_ = Type::of_input(type_.as_bytes()).ok_or("the type must be int, float or bool")?;
    Ok(Field { name: name.into(), type_ })
}

/// Why a run ends early.
enum Stop {
    /// With this status, and what is said of it.
    Fault(Status, String),
    Unwritable(io::Error),
}

impl From<Box<Diagnostic>> for Stop {
    fn from(diagnostic: Box<Diagnostic>) -> Self {
        Stop::Fault(Status::CouldNotRun, diagnostic.render(&|_| None))
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Stop::Unwritable(error)
    }
}

impl Stop {
    /// Faults that are all in one source.
    fn at(status: Status, diagnostics: Vec<Diagnostic>, source: Source) -> Self {
        let source = Rc::new(source);
        let shown = diagnostics.iter().take(SHOWN).map(|it| it.render(&|_| Some(source.clone())));
        let hidden = diagnostics.len().saturating_sub(SHOWN);
        let rest = format!("and {}", wording::count(hidden, "more error"));
        let rest = (hidden > 0).then(|| report::line(Level::NOTE, &rest));
        Stop::Fault(status, shown.chain(rest).collect::<Vec<_>>().join("\n"))
    }
}

pub(crate) fn run(options: &Options) -> Status {
    // A fault is told after the outputs before it have been written.
    let mut fault = (Status::Holds, String::new());
    let written = terminal::print(|output| match answer(options, output) {
        Ok(()) => Ok(()),
        Err(Stop::Unwritable(error)) => Err(error),
        Err(Stop::Fault(status, text)) => {
            fault = (status, text);
            Ok(())
        }
    });
    terminal::tell(&fault.1);
    written.max(fault.0)
}

impl Options {
    fn reads_rows(&self) -> bool {
        self.take.is_none() || !self.inputs.is_empty()
    }
}

fn compile(options @ Options { file, inputs, .. }: &Options) -> Result<Program, Stop> {
    if file == "-" && options.reads_rows() {
        let message = "the program and its rows cannot both come from standard input";
        return Err(Diagnostic::new(message).into());
    }
    let mut names = rustc_hash::FxHashSet::default();
    if let Some(input) = inputs.iter().find(|input| !names.insert(&input.name)) {
        let message = format!("the input {} is given twice", wording::name(&input.name));
        return Err(Diagnostic::new(message).into());
    }
    let bytes = encoding::read(file, LONGEST_SOURCE, "the most for a program")?;
    let source = match encoding::decode(bytes) {
        Ok(text) => Source::new(nix::source_name(file), text.into()),
        Err(Undecodable { text, offset, message }) => {
            let (source, offset) = (Source::new(nix::source_name(file), text), offset as u32);
            let fault = Diagnostic::new(message).at(Some(source.position(offset..offset)));
            return Err(Stop::at(Status::CouldNotRun, vec![*fault], source));
        }
    };
    Program::compile(&source, inputs.clone()).map_err(|errors| {
        Stop::at(Status::TypeErrors, errors.into_iter().map(finding).collect(), source)
    })
}

fn finding(error: host::Error) -> Diagnostic {
    let may_be_input = error.suggestion.is_none() && error.message.ends_with("nor an input");
    let finding = Box::new(Diagnostic::finding(error));
    *if may_be_input {
        finding.with_help("declare an input with `--input NAME=TYPE`")
    } else {
        finding
    }
}

/// Writes an output for each row, or for each tick that is wanted.
fn answer(options: &Options, output: &mut impl Write) -> Result<(), Stop> {
    let (program, count) = (compile(options)?, options.take.unwrap_or(u64::MAX));
    let mut machine = program.start();
    let mut rows = (options.reads_rows() && count > 0).then(|| Rows::open(&program)).transpose()?;
    for tick in 0..count {
        if let Some(rows) = &mut rows
            && !rows.feed(&mut machine, output)?
        {
            break;
        }
        match machine.tick() {
            Shape::Bool(truth) => serde_json::to_writer(&mut *output, &truth),
            Shape::Int(integer) => serde_json::to_writer(&mut *output, &integer),
            Shape::Float(float) if float.is_finite() => serde_json::to_writer(&mut *output, &float),
            Shape::Float(float) => {
                let message = format!("output {} is {float}, which JSON cannot hold", tick + 1);
                return Err(Diagnostic::new(message).into());
            }
            _ => serde_json::to_writer(&mut *output, &()),
        }
        .map_err(io::Error::from)?;
        output.write_all(b"\n")?;
    }
    Ok(())
}
