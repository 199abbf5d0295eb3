//! Tests of the embedded evaluator, through its public interface.

mod differential;
mod files;
mod fuzzing;
mod generator;
mod hosting;
mod language;
mod limits;
mod sharing;

use std::path::{Path, PathBuf};

use nix_typecheck_evaluator::{Arena, Error, ErrorKind, Evaluator, Settings};

fn with_evaluator<T>(settings: Settings, work: impl FnOnce(&Evaluator<'_>) -> T) -> T {
    work(&Evaluator::new(&Arena::new(), settings))
}

/// The whole value of some source, as Nix prints it.
fn run_with(
    settings: Settings,
    source: impl AsRef<[u8]>,
    directory: &Path,
) -> Result<String, Error> {
    with_evaluator(settings, |evaluator| {
        let printed =
            evaluator.print_nix(evaluator.evaluate_expression(source.as_ref(), directory)?)?;
        Ok(String::from_utf8_lossy(&printed).into_owned())
    })
}

fn run(source: impl AsRef<[u8]>) -> Result<String, Error> {
    run_with(Settings::default(), source, Path::new("/base"))
}

#[track_caller]
fn gives(source: impl AsRef<[u8]>, expected: &str) {
    assert_eq!(run(source).as_deref(), Ok(expected));
}

/// Expects an error of this kind whose message has this part.
#[track_caller]
fn assert_error(outcome: Result<String, Error>, kind: ErrorKind, part: &str) -> Error {
    let error = outcome.expect_err("it should fail");
    assert!(error.kind == kind && error.message.contains(part), "{error:?}");
    error
}

/// Expects an error that underlines the last occurrence of `culprit` in one line of source.
#[track_caller]
fn fails(source: &str, kind: ErrorKind, part: &str, culprit: &str) {
    let position = assert_error(run(source), kind, part).position.expect("it has a position");
    let start = position.column as usize - 1;
    assert_eq!(&source[start..start + position.length as usize], culprit);
    assert_eq!(Some(start), source.rfind(culprit));
}

/// `NIX_TYPECHECK_SEEDS=100` makes a longer run.
fn seeds() -> std::ops::Range<u8> {
    0..std::env::var("NIX_TYPECHECK_SEEDS").map_or(1, |count| count.parse().unwrap())
}

/// An empty folder for one test.
fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("evaluator").join(name);
    if folder.exists() {
        std::fs::remove_dir_all(&folder).unwrap();
    }
    std::fs::create_dir_all(&folder).unwrap();
    folder.canonicalize().unwrap()
}
