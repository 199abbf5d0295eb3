//! `nix-typecheck core`: the kernel alone, on one judgement a line. No Nix is involved.

mod read;
mod write;

use std::io::{self, IsTerminal, Write};

use host::Limits;
use kernel::{Environment, Kernel, Term};

use crate::diagnostic::{Diagnostic, file_name};
use crate::json::{self, Fault};
use crate::lines::{Line, Lines};
use crate::terminal::{self, Progress};
use crate::{Status, arguments};

#[derive(Debug, PartialEq, Eq)]
enum Verdict {
    /// With the normal form.
    Accept(Term),
    Reject,
    BadType,
    Limit(String),
    Malformed(String),
}

pub(crate) fn run(options: &arguments::Core) -> Status {
    let (path, limits) = (&options.file, options.limits.limits());
    let mut lines = match Lines::open(path, limits.memory) {
        Ok(lines) => lines,
        Err(error) => return terminal::fail(&Diagnostic::unreadable(path, &error)),
    };
    // Verdicts that appear on the terminal are their own sign of progress.
    let progress = (!io::stdout().is_terminal()).then(|| Progress::start(|| "line 1".into()));
    let (mut status, mut unreadable) = (None, None);
    let written = terminal::print(|output| {
        for number in 1.. {
            progress.iter().for_each(|progress| progress.update(|| format!("line {number}")));
            if lines.must_wait() {
                output.flush()?;
            }
            let mut kernel = Kernel::new(hoas::kernel_limits(limits));
            let (identifier, verdict) = match lines.next() {
                Ok(Some(Line::Text(line))) if line.trim_ascii().is_empty() => continue,
                Ok(Some(Line::Text(line))) => decide(&mut kernel, number, line, limits),
                Ok(Some(Line::TooLong)) => (None, Verdict::Limit(limits.reached("memory").message)),
                end => {
                    unreadable = end.err();
                    break;
                }
            };
            status = status.max(Some(verdict.status()));
            answer(output, &kernel, identifier, &verdict)?;
        }
        Ok(())
    });
    drop(progress);
    written.max(match (unreadable, status) {
        (Some(error), _) => terminal::fail(&Diagnostic::unreadable(path, &error)),
        (None, Some(status)) => status,
        (None, None) => {
            terminal::fail(&Diagnostic::new(format!("{} has no judgements", file_name(path))))
        }
    })
}

/// The text of a line's `id`, and its verdict.
fn decide<'line>(
    kernel: &mut Kernel,
    number: usize,
    line: &'line [u8],
    limits: Limits,
) -> (Option<&'line [u8]>, Verdict) {
    let refuse = |fault: Box<Fault>| {
        let message = format!("line {number}, column {}: {}", fault.span.start + 1, fault.message);
        if fault.is_limit { Verdict::Limit(message) } else { Verdict::Malformed(message) }
    };
    let fields = match read::Fields::of(line, limits) {
        Ok(fields) => fields,
        Err(fault) => return (None, refuse(fault)),
    };
    let mut term = |name| fields.term(name, kernel, limits);
    let verdict = match term("type").and_then(|type_| Ok((type_, term("term")?))) {
        Ok((type_, term)) => {
            judge(kernel, type_, term, limits).map_or_else(|verdict| verdict, Verdict::Accept)
        }
        Err(fault) => refuse(fault),
    };
    (fields.text("id"), verdict)
}

/// The normal form of `term`, or the verdict that takes its place.
fn judge(kernel: &mut Kernel, type_: Term, term: Term, limits: Limits) -> Result<Term, Verdict> {
    const TOO_MUCH: &str = "the term has the type, but its normal form is out of reach: ";
    let stopped = |error: Box<kernel::Error>, context: &str, otherwise| match hoas::exhausted(
        limits,
        error.reason,
    ) {
        Some(hoas::Miss::Error(limit)) => Verdict::Limit(format!("{context}{}", limit.message)),
        _ => otherwise,
    };
    let type_ = kernel.check_type(type_).map_err(|error| stopped(error, "", Verdict::BadType))?;
    kernel.check(term, type_).map_err(|error| stopped(error, "", Verdict::Reject))?;
    let value = kernel.eval(term, Environment::EMPTY);
    let normal = value.and_then(|value| kernel.quote(0, value, type_));
    let normal = normal.map_err(|error| stopped(error, TOO_MUCH, Verdict::Reject))?;
    if write::size(&kernel.terms, normal) > limits.size {
        let (size, advice) = (limits.size, "raise the limit `size` to go further");
        return Err(Verdict::Limit(format!("{TOO_MUCH}it has more than {size} nodes; {advice}")));
    }
    Ok(normal)
}

impl Verdict {
    fn status(&self) -> Status {
        match self {
            Verdict::Accept(_) => Status::Holds,
            Verdict::Reject | Verdict::BadType | Verdict::Limit(_) => Status::TypeErrors,
            Verdict::Malformed(_) => Status::CouldNotRun,
        }
    }
}

fn answer(
    output: &mut impl Write,
    kernel: &Kernel,
    identifier: Option<&[u8]>,
    verdict: &Verdict,
) -> io::Result<()> {
    output.write_all(br#"{"id":"#)?;
    output.write_all(identifier.unwrap_or(b"null"))?;
    output.write_all(br#","verdict":"#)?;
    match verdict {
        Verdict::Accept(normal) => {
            output.write_all(br#""accept","normal":"#)?;
            write::term(output, &kernel.terms, *normal)?;
        }
        Verdict::Reject => output.write_all(br#""reject""#)?,
        Verdict::BadType => output.write_all(br#""bad-type""#)?,
        Verdict::Limit(message) | Verdict::Malformed(message) => {
            let name = if matches!(verdict, Verdict::Limit(_)) { "limit" } else { "malformed" };
            write!(output, r#""{name}","message":"#)?;
            json::write_string(output, message.as_bytes())?;
        }
    }
    output.write_all(b"}\n")
}
