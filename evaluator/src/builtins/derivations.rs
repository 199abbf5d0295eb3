//! `derivationStrict`: the paths that a derivation would have.

use formats::store::{Content, Derivation, Hash};

use crate::coerce::{Buffer, Coercion};
use crate::context::{Context, Part};
use crate::error::Outcome;
use crate::symbols::Symbol;
use crate::value::{Set, Text};
use crate::{ErrorKind, Evaluator, Value};

table! { nix:
    "derivationStrict" (Strict attributes) => derive(nix, nix.expect_set(attributes)?);
    "placeholder" (Strict output) => {
        Ok(nix.string(formats::store::placeholder(nix.expect_str(output)?)))
    };
}

/// A derivation whose attributes are being read.
#[derive(Default)]
struct Draft<'heap> {
    derivation: Derivation,
    ignores_nulls: bool,
    /// With `__structuredAttrs`, the members of the JSON object so far.
    json: Option<Buffer>,
    contexts: Vec<Context>,
    hash: Option<&'heap str>,
    algorithm: Option<&'heap str>,
    is_archive: bool,
}

fn derive<'heap>(nix: &Evaluator<'heap>, attributes: &Set<'heap>) -> Outcome<Value<'heap>> {
    let flag = |name| nix.get(attributes, name).map_or(Ok(false), |flag| nix.expect_bool(flag));
    let mut draft = Draft::default();
    draft.derivation.name =
        nix.expect_str(nix.expect_attribute(attributes, Symbol::NAME)?)?.to_owned();
    draft.derivation.outputs.insert("out".to_owned());
    draft.json = flag("__structuredAttrs")?.then(Buffer::default);
    draft.ignores_nulls = flag("__ignoreNulls")?;
    for (name, value) in nix.by_name(attributes) {
        draft.read(nix, name, value).map_err(|failed| nix.in_named(attributes, name, failed))?;
    }
    let derivation = draft.finish(nix)?;
    let paths =
        nix.store.paths.borrow_mut().add_derivation(derivation).map_err(|error| nix.fail(error))?;
    let file = paths.derivation.as_bytes();
    let mut entries =
        vec![(Symbol::DRV_PATH.into(), Value::String(nix.store_string(file, file, Part::Closure)))];
    for (name, path) in &paths.outputs {
        let name = nix.intern(name);
        entries.push((
            name.into(),
            Value::String(nix.store_string(path.as_bytes(), file, Part::Output(name))),
        ));
    }
    Ok(nix.set(entries))
}

impl<'heap> Draft<'heap> {
    fn coerce(&mut self, nix: &Evaluator<'heap>, value: Value<'heap>) -> Outcome<&'heap [u8]> {
        let text = nix.coerce(value, Coercion::DERIVATION)?;
        self.contexts.push(text.context);
        Ok(text.bytes)
    }

    fn read(
        &mut self,
        nix: &Evaluator<'heap>,
        key: &Text<'heap>,
        value: Value<'heap>,
    ) -> Outcome<()> {
        let (name, value) = (nix.utf8(key.bytes)?, nix.force(value)?);
        match name {
            _ if self.ignores_nulls && matches!(value, Value::Null) => {}
            "__ignoreNulls" => {}
            "__structuredAttrs" if self.json.is_some() => {}
            "__contentAddressed" | "__impure" => {
                if nix.expect_bool(value)? {
                    return Err(nix.raise(
                        ErrorKind::NeedsNix,
                        format!("derivations with '{name}' are experimental, and not supported"),
                    ));
                }
            }
            "args" => {
                for &argument in nix.expect_list(value)? {
                    let argument = nix.utf8(self.coerce(nix, argument)?)?;
                    self.derivation.arguments.push(argument.to_owned());
                }
            }
            _ if self.json.is_some() => self.read_member(nix, key, value)?,
            "__json" => {
                self.derivation.structured_attributes = Some(self.coerce(nix, value)?.to_vec())
            }
            _ => {
                let bytes = self.coerce(nix, value)?;
                self.derivation.environment.insert(name.to_owned(), bytes.to_vec());
                if name == "outputs" {
                    self.set_outputs(nix, nix.utf8(bytes)?.split_ascii_whitespace().collect())?;
                }
                self.note(nix, key.bytes, || nix.utf8(bytes))?;
            }
        }
        Ok(())
    }

    fn read_member(
        &mut self,
        nix: &Evaluator<'heap>,
        name: &Text<'heap>,
        value: Value<'heap>,
    ) -> Outcome<()> {
        let json = self.json.get_or_insert_default();
        json.push(if json.bytes.is_empty() { "{" } else { "," });
        nix.write_json_string(json, name)?;
        json.push(":");
        nix.write_json(json, value, Coercion::INTERPOLATION)?;
        if name.bytes == b"outputs" {
            let outputs = nix.expect_list(value)?.iter().map(|&output| nix.expect_str(output));
            self.set_outputs(nix, outputs.collect::<Outcome<_>>()?)?;
        }
        self.note(nix, name.bytes, || nix.utf8(nix.expect_string(value)?.bytes))
    }

    /// Keeps the text of an attribute that means something to Nix itself.
    fn note(
        &mut self,
        nix: &Evaluator<'heap>,
        name: &[u8],
        text: impl FnOnce() -> Outcome<&'heap str>,
    ) -> Outcome<()> {
        match name {
            b"builder" => self.derivation.builder = text()?.to_owned(),
            b"system" => self.derivation.system = text()?.to_owned(),
            b"outputHash" => self.hash = Some(text()?),
            b"outputHashAlgo" => self.algorithm = Some(text()?).filter(|name| nix_knows(name)),
            b"outputHashMode" => match text()? {
                "flat" => {}
                "recursive" | "nar" => self.is_archive = true,
                mode => {
                    return Err(
                        nix.fail(format!("invalid value '{mode}' for 'outputHashMode' attribute"))
                    );
                }
            },
            _ => {}
        }
        Ok(())
    }

    fn set_outputs(&mut self, nix: &Evaluator<'heap>, names: Vec<&str>) -> Outcome<()> {
        let outputs = &mut self.derivation.outputs;
        outputs.clear();
        for name in names {
            if name == "drvPath" {
                return Err(nix.fail("invalid derivation output name 'drvPath'"));
            }
            if !outputs.insert(name.to_owned()) {
                return Err(nix.fail(format!("duplicate derivation output '{name}'")));
            }
        }
        if outputs.is_empty() {
            Err(nix.fail("derivation cannot have an empty set of outputs"))
        } else {
            Ok(())
        }
    }

    fn finish(mut self, nix: &Evaluator<'heap>) -> Outcome<Derivation> {
        let mut derivation = self.derivation;
        for (name, value) in [("builder", &derivation.builder), ("system", &derivation.system)] {
            if value.is_empty() {
                return Err(nix.fail(format!("required attribute '{name}' missing")));
            }
        }
        if derivation.name.ends_with(".drv") {
            return Err(nix.fail("derivation names are not allowed to end in '.drv'"));
        }
        if let Some(mut json) = self.json {
            json.push("}");
            self.contexts.extend(json.contexts);
            derivation.structured_attributes = Some(json.bytes);
        }
        for reference in nix.references(nix.unite(&self.contexts)) {
            let path = nix.shown_name(reference.path).into_owned();
            match reference.part {
                Part::Itself => drop(derivation.input_sources.insert(path)),
                Part::Output(name) => derivation
                    .input_derivations
                    .entry(path)
                    .or_default()
                    .extend([nix.shown_name(name).into_owned()]),
                Part::Closure => nix.store.paths.borrow().add_closure(&mut derivation, &path),
            }
        }
        if let Some(hash) = self.hash {
            if !derivation.outputs.iter().eq(["out"]) {
                return Err(
                    nix.fail("multiple outputs are not supported in fixed-output derivations")
                );
            }
            let hash = match (hash, self.algorithm) {
                ("", Some(algorithm)) => Hash::zero(algorithm),
                _ => Hash::parse(hash, self.algorithm),
            };
            let hash = hash.map_err(|error| nix.fail(error))?;
            derivation.fixed_output =
                Some(if self.is_archive { Content::Archive(hash) } else { Content::Flat(hash) });
        }
        Ok(derivation)
    }
}

/// Nix takes an `outputHashAlgo` that it does not know, such as `""`, for none.
fn nix_knows(algorithm: &str) -> bool {
    formats::store::Hasher::new(algorithm).is_ok()
}
