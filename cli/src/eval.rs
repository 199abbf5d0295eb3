//! `nix-typecheck eval`: `nix-instantiate --eval --strict`, with our builtins.

use std::io::Write;
use std::os::unix::ffi::OsStrExt;

use evaluator::{Arena, Evaluator, Settings, Sharing};

use crate::diagnostic::Result;
use crate::terminal::{self, Progress};
use crate::{Status, arguments, nix, parallel, traces};

pub(crate) fn run(options: &arguments::Eval) -> Status {
    let file = match options
        .file
        .as_deref()
        .map(|path| nix::File::open(path, &options.evaluation))
        .transpose()
    {
        Ok(file) => file,
        Err(reason) => return terminal::fail(&reason),
    };
    parallel::occupy(1, nix::threads(None, &options.evaluation));
    let mut settings = nix::settings(&options.evaluation, traces::tell);
    if options.evaluation.maximal_laziness {
        settings.sharing = Sharing::Everything;
    }
    let again =
        || attempt(file.as_ref(), options, nix::settings(&options.evaluation, traces::tell_if_new));
    attempt(file.as_ref(), options, settings).or_else(again).unwrap_or(Status::CouldNotRun)
}

/// Gives nothing if it must start again, with less sharing.
fn attempt(
    file: Option<&nix::File<'_>>,
    options: &arguments::Eval,
    settings: Settings,
) -> Option<Status> {
    let arena = Arena::new();
    let (evaluator, _) = nix::evaluator(&arena, settings);
    let progress = Progress::start(|| "evaluating".into());
    let printed = evaluate(&evaluator, file, options);
    drop(progress);
    Some(match printed {
        _ if evaluator.must_start_again() => return None,
        Ok(text) => {
            terminal::print(|output| output.write_all(&text).and_then(|()| writeln!(output)))
        }
        Err(diagnostic) => {
            terminal::tell(&diagnostic.render(&|file| evaluator.source(file)));
            Status::CouldNotRun
        }
    })
}

fn evaluate(
    evaluator: &Evaluator<'_>,
    file: Option<&nix::File<'_>>,
    options: &arguments::Eval,
) -> Result<Vec<u8>> {
    let mut value = match (file, &options.expression) {
        (Some(file), _) => file.evaluate(evaluator)?,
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
