//! The builtins as a user meets them, through the embedded evaluator.

mod positions;
mod recursion;
mod source;

use std::path::Path;
use std::rc::Rc;

use evaluator::{Arena, Evaluator, Settings};
use nix_typecheck_checker::Checker;
use serde_json::Value;

fn with_evaluator<T>(work: impl for<'a> FnOnce(&Evaluator<'a>, &Checker<Evaluator<'a>>) -> T) -> T {
    let arena = Arena::default();
    let settings = Settings { log: |_| {}, depth_limit: 20_000, ..Settings::default() };
    let checker = Rc::new(Checker::default());
    work(&Evaluator::new(&arena, settings).with_checker(checker.clone()), &checker)
}

/// Evaluates an expression in a folder, with `tc`, `H` and the types in scope.
fn evaluate(expression: &str, folder: &Path) -> Result<Value, evaluator::Error> {
    let text =
        format!("let tc = builtins.typecheckLib; H = tc.hoas; in with tc.types; {expression}");
    let json = with_evaluator(|evaluator, _| {
        evaluator.print_json(evaluator.evaluate_expression(text.as_bytes(), folder)?)
    })?;
    Ok(serde_json::from_slice(&json).unwrap())
}
