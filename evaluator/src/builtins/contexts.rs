//! Looking at and changing a string's context.

use crate::coerce::Coercion;
use crate::context::{Context, Part, Reference};
use crate::error::{Outcome, shown};
use crate::{Evaluator, Value};

table! { nix:
    "hasContext" (Strict text) => Ok((nix.expect_string(text)?.context != Context::NONE).into());
    "getContext" (Strict text) => {
        Ok(describe(nix, nix.references(nix.expect_string(text)?.context)))
    };
    "appendContext" (Strict text, Strict context) => append(nix, text, context);
    "unsafeDiscardStringContext" (Strict text) => {
        Ok(nix.string_of(nix.coerce(text, Coercion::INTERPOLATION)?.bytes, Context::NONE))
    };
    "unsafeDiscardOutputDependency" (Strict text) => discard_outputs(nix, text);
    "addDrvOutputDependencies" (Strict text) => add_outputs(nix, text);
}

fn describe<'heap>(nix: &Evaluator<'heap>, references: &[Reference]) -> Value<'heap> {
    let describe_path = |group: &[Reference]| {
        let (mut fields, mut outputs) = (Vec::new(), Vec::new());
        for reference in group {
            match reference.part {
                Part::Itself => fields.push(("path", Value::True)),
                Part::Closure => fields.push(("allOutputs", Value::True)),
                Part::Output(name) => outputs.push(nix.symbol_text(name)),
            }
        }
        if !outputs.is_empty() {
            outputs.sort_unstable_by_key(|name| name.bytes);
            fields.push(("outputs", nix.list(outputs.into_iter().map(Value::String))));
        }
        (group[0].path.into(), nix.record(fields))
    };
    nix.set(references.chunk_by(|left, right| left.path == right.path).map(describe_path).collect())
}

fn append<'heap>(
    nix: &Evaluator<'heap>,
    text: Value<'heap>,
    context: Value<'heap>,
) -> Outcome<Value<'heap>> {
    let text = nix.expect_string(text)?;
    let mut references = nix.references(text.context).to_vec();
    for (name, fields) in nix.by_name(nix.expect_set(context)?) {
        let is_whole = nix.store.split(name.bytes).is_some_and(|(_, rest)| rest.is_empty());
        if !is_whole || !formats::is_store_path(&nix.store.directory, name.bytes) {
            return Err(
                nix.fail(format!("context key '{}' is not a store path", shown(name.bytes)))
            );
        }
        let fields = nix.expect_set(fields)?;
        let mut parts = Vec::new();
        for (flag, part) in [("path", Part::Itself), ("allOutputs", Part::Closure)] {
            if nix.get(fields, flag).map_or(Ok(false), |flag| nix.expect_bool(flag))? {
                parts.push(part);
            }
        }
        for &output in
            nix.get(fields, "outputs").map_or(Ok(&[][..]), |outputs| nix.expect_list(outputs))?
        {
            parts.push(Part::Output(nix.expect_name(output)?));
        }
        if parts.iter().any(|&part| part != Part::Itself) {
            expect_derivation(nix, name.bytes)?;
        }
        references
            .extend(parts.into_iter().map(|part| Reference { path: nix.intern_text(name), part }));
    }
    Ok(nix.string_of(text.bytes, nix.context(references)))
}

fn expect_derivation(nix: &Evaluator<'_>, path: &[u8]) -> Outcome<()> {
    if path.ends_with(b".drv") {
        Ok(())
    } else {
        Err(nix.fail(format!("path '{}' is not a derivation", shown(path))))
    }
}

fn discard_outputs<'heap>(nix: &Evaluator<'heap>, text: Value<'heap>) -> Outcome<Value<'heap>> {
    let text = nix.coerce(text, Coercion::INTERPOLATION)?;
    let weaken = |&Reference { path, part }| Reference {
        path,
        part: if part == Part::Closure { Part::Itself } else { part },
    };
    Ok(nix.string_of(
        text.bytes,
        nix.context(nix.references(text.context).iter().map(weaken).collect()),
    ))
}

fn add_outputs<'heap>(nix: &Evaluator<'heap>, text: Value<'heap>) -> Outcome<Value<'heap>> {
    let text = nix.coerce(text, Coercion::INTERPOLATION)?;
    match *nix.references(text.context) {
        [Reference { part: Part::Output(name), .. }] => Err(nix.fail(format!(
            "`addDrvOutputDependencies` can only act on derivations, not on the output '{}'",
            nix.shown_name(name)
        ))),
        [Reference { path, .. }] => {
            expect_derivation(nix, nix.symbol_text(path).bytes)?;
            let context = nix.context(vec![Reference { path, part: Part::Closure }]);
            Ok(nix.string_of(text.bytes, context))
        }
        ref references => Err(nix.fail(format!(
            "context of string '{}' must have exactly one element, but has {}",
            shown(text.bytes),
            references.len()
        ))),
    }
}
