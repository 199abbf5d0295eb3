//! `nix-typecheck eval`: `nix-instantiate --eval --strict`, with our builtins.

use std::io::Write;
use std::os::unix::ffi::OsStrExt;

use evaluator::{Arena, Evaluator};

use crate::diagnostic::Result;
use crate::terminal::{self, Progress};
use crate::{Status, arguments, nix};

pub(crate) fn run(options: &arguments::Eval) -> Status {
    let arena = Arena::new();
    let log = |message: &str| terminal::tell(&nix::log_line(message));
    let (evaluator, _) = nix::evaluator(&arena, &options.evaluation, log);
    let is_typed_in = options.file.as_ref().is_some_and(|path| path == "-");
    let progress = (!is_typed_in).then(|| Progress::start(|| "evaluating".into()));
    let printed = evaluate(&evaluator, options);
    drop(progress);
    match printed {
        Ok(text) => {
            terminal::print(|output| output.write_all(&text).and_then(|()| writeln!(output)))
        }
        Err(diagnostic) => {
            terminal::tell(&diagnostic.render(&|file| evaluator.source(file)));
            Status::CouldNotRun
        }
    }
}

fn evaluate(evaluator: &Evaluator<'_>, options: &arguments::Eval) -> Result<Vec<u8>> {
    let mut value = match (&options.file, &options.expression) {
        (Some(path), _) => nix::File::open(path, &options.evaluation)?.evaluate(evaluator)?,
        (None, text) => {
            nix::expression(evaluator, "«string»", text.as_deref().unwrap_or_default().as_bytes())?
        }
    };
    let arguments = nix::arguments(evaluator, &options.evaluation)?;
    if let Some(path) = &options.attribute {
        value = evaluator.select(value, path, &arguments)?;
    }
    if !arguments.is_empty() {
        value = evaluator.auto_call(value, &arguments)?;
    }
    Ok(if options.json { evaluator.print_json(value) } else { evaluator.print_nix(value) }?)
}
