//! The embedded evaluator as the flags set it up, and the ways a file becomes a value.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use evaluator::syntax::Source;
use evaluator::{Arena, Evaluator, Settings, Value};
use hoas::{Build, Host, Position, Shape};

use crate::arguments::Evaluation;
use crate::diagnostic::{Diagnostic, Result, STANDARD_INPUT};
use crate::encoding;

/// An evaluator that gives the messages of `builtins.trace` to `log`.
pub(crate) fn evaluator<'arena>(
    arena: &'arena Arena,
    options: &Evaluation,
    log: fn(&str),
) -> Evaluator<'arena> {
    let included = options.include.iter().map(|entry| entry.as_bytes().to_vec());
    let settings = Settings {
        depth_limit: options.eval_depth,
        memory_limit: options.eval_memory.0.try_into().unwrap_or(usize::MAX),
        search_path: included.chain(Settings::default().search_path).collect(),
        log,
    };
    Evaluator::new(arena, settings, infer::check_source)
}

/// A message of `builtins.trace` as a line to print.
pub(crate) fn log_line(message: &str) -> String {
    let lines = message.split('\n').map(|line| hoas::wording::escape(line.as_bytes()) + "\n");
    lines.collect()
}

/// The name that positions give a file.
pub(crate) fn source_name(path: &Path) -> String {
    if path == "-" {
        return STANDARD_INPUT.into();
    }
    let absolute = path.canonicalize().or_else(|_| std::path::absolute(path));
    absolute.as_deref().unwrap_or(path).to_string_lossy().into_owned()
}

/// The start of a Nix file.
pub(crate) fn start(path: &Path) -> Position {
    let file = if path.is_dir() { &path.join("default.nix") } else { path };
    Position { file: source_name(file), line: 1, column: 1, length: 0 }
}

/// Code that is in no file, unevaluated. Its paths are relative to the working directory.
pub(crate) fn expression<'arena>(
    evaluator: &Evaluator<'arena>,
    name: &str,
    text: &[u8],
) -> Result<Value<'arena>> {
    Ok(evaluator.delay_source(Source::new(name, text.to_vec()), Path::new("."))?)
}

/// Evaluates a file, or standard input for `-`.
pub(crate) fn file<'arena>(
    evaluator: &Evaluator<'arena>,
    path: &Path,
    options: &Evaluation,
) -> Result<Value<'arena>> {
    if path == "-" {
        let most = options.eval_memory.0.min(u32::MAX.into());
        let text = encoding::read(path, most, "the most for Nix code")?;
        return Ok(evaluator.evaluate_source(Source::new(STANDARD_INPUT, text), Path::new("."))?);
    }
    let metadata = path.metadata().map_err(|error| Diagnostic::unreadable(path, &error))?;
    if metadata.is_dir() {
        let default = path.join("default.nix");
        default.metadata().map_err(|error| Diagnostic::unreadable(&default, &error))?;
    }
    Ok(evaluator.evaluate_file(path)?)
}

/// The values of `--arg` and `--argstr`.
pub(crate) fn arguments<'options, 'arena>(
    evaluator: &Evaluator<'arena>,
    options: &'options Evaluation,
) -> Result<Vec<(&'options str, Value<'arena>)>> {
    let expressions = options.expressions.chunks(2).map(|pair| (pair, true));
    let mut arguments = Vec::new();
    for (pair, is_code) in expressions.chain(options.strings.chunks(2).map(|pair| (pair, false))) {
        let name = pair[0].to_str().ok_or_else(|| Diagnostic::new("a NAME must be UTF-8"))?;
        if arguments.iter().any(|&(other, _)| other == name) {
            let name = hoas::wording::name(name.as_bytes());
            return Err(Diagnostic::new(format!("the argument {name} is given twice")));
        }
        let value = match is_code {
            true => expression(evaluator, &format!("«--arg {name}»"), pair[1].as_bytes())?,
            false => evaluator.build(Build::String(pair[1].as_bytes())),
        };
        arguments.push((name, value));
    }
    Ok(arguments)
}

/// Evaluates a check file or a type file. A function of a set is given the arguments that it names,
/// of which `tc` is one, and any other function is given `tc`.
pub(crate) fn file_with_library<'arena>(
    evaluator: &Evaluator<'arena>,
    path: &Path,
    options: &Evaluation,
) -> Result<Value<'arena>> {
    let is_function = |value| matches!(evaluator.inspect(value), Ok(Shape::Function));
    let value = file(evaluator, path, options)?;
    if !is_function(value) {
        return Ok(value);
    }
    let mut arguments = arguments(evaluator, options)?;
    let library = match arguments.iter().find(|&&(name, _)| name == "tc") {
        Some(&(_, library)) => library,
        None => {
            let library = expression(evaluator, "«tc»", b"builtins.typecheckLib")?;
            arguments.push(("tc", library));
            library
        }
    };
    let value = evaluator.auto_call(value, &arguments)?;
    Ok(if is_function(value) { evaluator.call(value, library)? } else { value })
}
