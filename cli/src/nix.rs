//! The embedded evaluator as the flags set it up, and the ways a file becomes a value.

use std::num::NonZeroUsize;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileTypeExt;
use std::path::Path;
use std::rc::Rc;

use evaluator::{Arena, Evaluator, Parser, Settings, Sharing, Value};
use host::{Build, Host, Position, Shape, Source};
use syntax::SIZE_LIMIT;

use crate::arguments::Evaluation;
use crate::diagnostic::{Diagnostic, Result, STANDARD_INPUT};
use crate::{encoding, parallel};

/// The builtins of an evaluator.
pub(crate) type Checker<'arena> = checker::Checker<Evaluator<'arena>>;

/// An evaluator and its checker.
pub(crate) fn evaluator(arena: &Arena, settings: Settings) -> (Evaluator<'_>, Rc<Checker<'_>>) {
    let checker = Rc::new(Checker::default());
    (Evaluator::new(arena, settings).with_checker(checker.clone()), checker)
}

pub(crate) fn settings(options: &Evaluation, log: fn(&str)) -> Settings {
    let included = options.include.iter().map(|entry| entry.as_bytes().to_vec());
    Settings {
        depth_limit: options.eval_depth,
        memory_limit: options.memory_limit(),
        search_path: included.chain(Settings::default().search_path).collect(),
        is_pure: false,
        parser: Parser::new(parallel::is_processor_idle, false).into(),
        sharing: if options.maximal_laziness { Sharing::Scalars } else { Sharing::Ordinary },
        log,
    }
}

/// How many threads may evaluate: those asked for, as far as their memory limits fit side by side.
pub(crate) fn threads(jobs: Option<NonZeroUsize>, options: &Evaluation) -> usize {
    parallel::processors(jobs).min(evaluator::room_for_evaluators(options.memory_limit())).max(1)
}

/// A message of `builtins.trace` as a line to print.
pub(crate) fn log_line(message: &str) -> String {
    let lines = message.split('\n').map(|line| host::wording::escape(line.as_bytes()) + "\n");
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
            let name = host::wording::name(name.as_bytes());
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

/// A file of Nix code, or standard input for `-`, that any number of evaluators can evaluate.
pub(crate) struct File<'path> {
    pub path: &'path Path,
    /// The text of a pipe, which can be read only once.
    piped: Option<Vec<u8>>,
}

impl<'path> File<'path> {
    pub(crate) fn open(path: &'path Path, options: &Evaluation) -> Result<Self> {
        let kind = |path: &Path| match path.metadata() {
            Ok(metadata) => Ok(metadata.file_type()),
            Err(error) => Err(Diagnostic::unreadable(path, &error)),
        };
        if path == "-" || kind(path)?.is_fifo() {
            let most = options.eval_memory.0.min(SIZE_LIMIT as u64);
            let text = encoding::read(path, most, "the most for Nix code")?;
            return Ok(File { path, piped: Some(text) });
        }
        if path.is_dir() {
            kind(&path.join("default.nix"))?;
        }
        Ok(File { path, piped: None })
    }

    pub(crate) fn evaluate<'arena>(&self, evaluator: &Evaluator<'arena>) -> Result<Value<'arena>> {
        let Some(text) = &self.piped else { return Ok(evaluator.evaluate_file(self.path)?) };
        let source = Source::new(source_name(self.path), text.clone());
        Ok(evaluator.evaluate_source(source, self.path.parent().unwrap_or(self.path))?)
    }

    /// Evaluates a check file or a type file.
    pub(crate) fn with_library<'arena>(
        &self,
        evaluator: &Evaluator<'arena>,
        options: &Evaluation,
    ) -> Result<Value<'arena>> {
        give_library(evaluator, self.evaluate(evaluator)?, options, Vec::new())
    }
}

/// Calls the value of a check file or a type file. A function of a set is given the arguments that
/// it names: `tc`, those of the flags, and else those `offered`. Any other function is given `tc`.
pub(crate) fn give_library<'arena>(
    evaluator: &Evaluator<'arena>,
    value: Value<'arena>,
    options: &Evaluation,
    offered: Vec<(&str, Value<'arena>)>,
) -> Result<Value<'arena>> {
    let is_function = |value| matches!(evaluator.inspect(value), Ok(Shape::Function));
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
    // The first of equal names counts.
    arguments.extend(offered);
    let value = evaluator.auto_call(value, &arguments)?;
    Ok(if is_function(value) { evaluator.call(value, library)? } else { value })
}
