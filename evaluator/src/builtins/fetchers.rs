//! The fetchers, which give what their hash finds in the store, and flake references.

use std::collections::BTreeMap;

use formats::flake::{Attribute, Reference};
use formats::store::{Content, Hash};
use syntax::paths;

use crate::coerce::Coercion;
use crate::error::{Failed, Outcome, shown};
use crate::flakes::shell_word;
use crate::locations::Location;
use crate::{ErrorKind, Evaluator, Value};

table! { nix:
    "fetchurl" (Strict source) => download(nix, source, false);
    "fetchTarball" (Strict source) => download(nix, source, true);
    "fetchGit" (Strict source) => tree(nix, source, true);
    "fetchTree" (Strict source) => tree(nix, source, false);
    "fetchMercurial" (Lazy _source) => Err(nix.needs_nix("builtins.fetchMercurial"));
    "fetchClosure" (Lazy _source) => Err(nix.needs_nix("builtins.fetchClosure"));
    "getFlake" (Strict reference) => {
        let text = nix.coerce(reference, Coercion::PATH)?;
        nix.get_flake(&parse(nix, nix.utf8(text.bytes)?)?)
    };
    "parseFlakeRef" (Strict text) => {
        let reference = parse(nix, nix.expect_str(text)?)?;
        let attributes = reference.attributes().iter();
        Ok(nix.record(attributes.map(|(name, value)| (name, nix.attribute_value(value)))))
    };
    "flakeRefToString" (Strict set) => {
        let reference = Reference::new(attributes(nix, set)?).map_err(|reason| nix.fail(reason))?;
        Ok(nix.string(reference.to_string()))
    };
}

impl<'heap> Evaluator<'heap> {
    /// An attribute of a flake reference.
    pub(crate) fn reference_attribute(
        &self,
        name: &str,
        value: Value<'heap>,
    ) -> Outcome<Attribute> {
        Ok(match self.force(value)? {
            Value::String(text) | Value::Path(text) => self.utf8(text.bytes)?.into(),
            Value::Int(number) => Attribute::Number(number),
            Value::True => Attribute::Flag(true),
            Value::False => Attribute::Flag(false),
            other => {
                let expected = format!("a string, an integer or a Boolean for '{name}'");
                return Err(self.mismatch(&expected, other));
            }
        })
    }
}

fn parse(nix: &Evaluator<'_>, text: &str) -> Outcome<Reference> {
    let reference = Reference::parse(text, true).map_err(|reason| nix.fail(reason))?;
    if reference.relative_path().is_some() && !text.starts_with("path:") {
        return Err(nix.fail(format!("the flake reference '{text}' is not an absolute path")));
    }
    Ok(reference)
}

fn attributes<'heap>(
    nix: &Evaluator<'heap>,
    set: Value<'heap>,
) -> Outcome<BTreeMap<String, Attribute>> {
    let entries = nix.by_name(nix.expect_set(set)?).into_iter();
    let entries = entries.filter(|(name, _)| name.bytes != b"publicKeys").map(|(name, value)| {
        let name = nix.utf8(name.bytes)?;
        Ok((name.to_owned(), nix.reference_attribute(name, value)?))
    });
    entries.collect()
}

/// Nothing in the store can be known to be what is asked for.
fn unpinned(nix: &Evaluator<'_>, builtin: &str, is_allowed_if_pure: bool) -> Failed {
    match nix.settings.is_pure && !is_allowed_if_pure {
        true => nix.impure(&format!("builtins.{builtin} without a hash")),
        false => nix.needs_nix(&format!("without a hash, builtins.{builtin}")),
    }
}

fn not_stored(nix: &Evaluator<'_>, url: &str, command: &str) -> Failed {
    let message = format!("'{url}' is not in the Nix store with this hash; `{command}` fetches it");
    nix.raise(ErrorKind::NeedsNix, message)
}

/// `fetchurl` or `fetchTarball`.
fn download<'heap>(
    nix: &Evaluator<'heap>,
    source: Value<'heap>,
    unpacks: bool,
) -> Outcome<Value<'heap>> {
    let builtin = if unpacks { "fetchTarball" } else { "fetchurl" };
    let source = if let Value::Set(set) = source { Some(nix.flat(set)) } else { None };
    let Some((source, hash)) = source.and_then(|set| Some((set, nix.get(set, "sha256")?))) else {
        return Err(unpinned(nix, builtin, false));
    };
    for (name, _) in nix.by_name(source) {
        if !matches!(name.bytes, b"url" | b"name" | b"sha256") {
            let name = shown(name.bytes);
            return Err(nix.fail(format!("unsupported argument '{name}' to '{builtin}'")));
        }
    }
    let url = nix.expect_str(nix.expect_attribute(source, nix.intern("url"))?)?;
    let name = match nix.get(source, "name").map(|name| nix.expect_str(name)).transpose()? {
        None if unpacks => "source".into(),
        None | Some("") => shown(paths::base_name(url.as_bytes())),
        Some(name) => name.into(),
    };
    let hash = match nix.expect_str(hash)? {
        "" => Hash::zero("sha256"),
        hash => Hash::parse(hash, Some("sha256")),
    };
    let hash = hash.map_err(|error| nix.fail(error))?;
    let content = if unpacks { Content::Archive(hash) } else { Content::Flat(hash) };
    nix.stored(&name, content)?.map(Value::String).ok_or_else(|| {
        let flag = if unpacks { " --unpack" } else { "" };
        let (name, address) = (shell_word(&name), shell_word(url));
        not_stored(nix, url, &format!("nix-prefetch-url{flag} --name {name} {address}"))
    })
}

/// `fetchGit` or `fetchTree`.
fn tree<'heap>(
    nix: &Evaluator<'heap>,
    source: Value<'heap>,
    is_git: bool,
) -> Outcome<Value<'heap>> {
    let builtin = if is_git { "fetchGit" } else { "fetchTree" };
    let mut given = match source {
        Value::Set(_) => attributes(nix, source)?,
        _ if is_git => BTreeMap::new(),
        url => parse(nix, nix.utf8(nix.coerce(url, Coercion::PATH)?.bytes)?)?.attributes().clone(),
    };
    if !given.contains_key("narHash") {
        return Err(unpinned(nix, builtin, given.contains_key("rev")));
    }
    for name in ["dir", if is_git { "type" } else { "name" }] {
        if given.contains_key(name) && matches!(source, Value::Set(_)) {
            return Err(nix.fail(format!("unsupported argument '{name}' to '{builtin}'")));
        }
    }
    given.extend(is_git.then(|| ("type".into(), "git".into())));
    let reference = Reference::new(given).map_err(|reason| nix.fail(reason))?;
    let Some(root) = nix.stored_tree(&reference)? else {
        let call = nix.to_nix(nix.deep_force(source)?)?;
        let call = shell_word(&format!("builtins.{builtin} {}", shown(&call)));
        let command = format!("nix-instantiate --eval --read-write-mode --expr {call}");
        return Err(not_stored(nix, &reference.to_string(), &command));
    };

    // The store has only the files. What Nix would learn by fetching must not seem to be absent.
    let learnt = match reference.kind() {
        "git"
            if is_git || reference.attributes().get("shallow") == Some(&Attribute::Flag(false)) =>
        {
            "lastModified lastModifiedDate rev shortRev revCount"
        }
        "git" | "github" | "gitlab" | "sourcehut" => "lastModified lastModifiedDate rev shortRev",
        "hg" => "rev shortRev revCount",
        "path" | "tarball" => "lastModified lastModifiedDate",
        _ => "",
    };
    let mut tree = nix.describe_tree(root, reference.attributes());
    for name in learnt.split_whitespace() {
        tree.entry(name).or_insert_with(|| {
            nix.unavailable(
                &format!(
                    "the Nix store does not have the '{name}' of '{reference}'; give it to \
                 builtins.{builtin}, or use Nix with the nix-typecheck plugin"
                ),
                Location::NONE,
            )
        });
    }
    Ok(nix.record(tree))
}
