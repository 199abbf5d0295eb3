//! Paths, files and imports.

use std::io::ErrorKind::{NotADirectory, NotFound};

use formats::store::{Content, Hash};
use syntax::paths;

use crate::coerce::Coercion;
use crate::context::Part;
use crate::error::{Outcome, shown};
use crate::files::impurity;
use crate::parsing::Clue;
use crate::symbols::Symbol;
use crate::{ErrorKind, Evaluator, Value};

/// The one file that Nix itself puts on the search path.
const FETCHURL: &[u8] = b"/<nix>/fetchurl.nix";

table! { nix:
    "import" (Strict path) => match nix.readable_path(path)? {
        path if path == FETCHURL => nix.load_embedded(include_str!("fetchurl.nix")),
        path => nix.import(&path),
    };
    "scopedImport" (Strict globals, Strict path) => {
        let file = nix.source_file(&nix.readable_path(path)?)?;
        nix.force(nix.load_file(&file, Some(nix.expect_set(globals)?))?)
    };
    "baseNameOf" (Strict path) => {
        let text = nix.coerce(path, Coercion::PATH)?;
        Ok(nix.string_of(paths::base_name(text.bytes), text.context))
    };
    "dirOf" (Strict path) => {
        let text = nix.coerce(path, Coercion::PATH)?;
        let parent = nix.text(paths::parent(text.bytes), text.context);
        Ok(if let Value::Path(_) = path { Value::Path(parent) } else { Value::String(parent) })
    };
    "toPath" (Strict path) => {
        let text = nix.coerce_to_path(path)?;
        Ok(nix.string_of(nix.copy(&paths::canonical(text.bytes)), text.context))
    };
    "pathExists" (Strict path) => exists(nix, path).map(Value::from);
    "readFile" (Strict path) => read_file(nix, &nix.readable_path(path)?);
    "readFileType" (Strict path) => {
        let path = nix.readable_path(path)?;
        Ok(nix.string(nix.file_kind(&path).map_err(|error| nix.unreadable(&path, &error))?.name()))
    };
    "readDir" (Strict path) => {
        let path = nix.readable_path(path)?;
        let entries = nix.read_directory(&path).map_err(|error| nix.unreadable(&path, &error))?;
        let names = || entries.iter().map(|entry| entry.0.clone()).collect();
        nix.settings.parser.hint(|| Some(Clue::Listed(nix.located(&path)?, names())));
        Ok(nix.record(entries.into_iter().map(|(name, kind)| (name, nix.string(kind.name())))))
    };
    "hashFile" (Strict algorithm, Strict path) => {
        let hash = nix.hash_file(nix.expect_str(algorithm)?, &nix.readable_path(path)?)?;
        nix.hash_string(&hash, "base16")
    };
    "findFile" (Strict entries, Strict name) => {
        find_file(nix, nix.expect_list(entries)?, nix.expect_plain(name)?.bytes)
    };
    "toFile" (Strict name, Strict text) => to_file(nix, nix.expect_str(name)?, text);
    "path" (Strict arguments) => add_path(nix, arguments);
    "filterSource" (Strict filter, Strict path) => {
        add_path(nix, nix.record([("filter", filter), ("path", path)]))
    };
    "storePath" (Strict path) => store_path(nix, path);
}

impl<'heap> Evaluator<'heap> {
    /// `builtins.nixPath`
    pub(super) fn search_path(&self) -> Value<'heap> {
        let entries = if self.settings.is_pure { &[][..] } else { &self.settings.search_path };
        self.list(entries.iter().map(|entry| {
            let equals = entry.iter().position(|&byte| byte == b'=');
            let (prefix, path) = equals
                .map_or((&[][..], &entry[..]), |index| (&entry[..index], &entry[index + 1..]));
            self.record([("prefix", self.string(prefix)), ("path", self.string(path))])
        }))
    }
}

fn exists<'heap>(nix: &Evaluator<'heap>, value: Value<'heap>) -> Outcome<bool> {
    let path = nix.readable_path(value)?;
    if let Value::String(text) = value
        && let [.., b'/'] | [.., b'/', b'.'] = text.bytes
    {
        return Ok(nix.is_directory(&path));
    }
    match nix.file_kind(&path) {
        Ok(_) => Ok(true),
        Err(error) if matches!(error.kind(), NotFound | NotADirectory) => Ok(false),
        Err(error) => Err(nix.unreadable(&path, &error)),
    }
}

fn read_file<'heap>(nix: &Evaluator<'heap>, path: &[u8]) -> Outcome<Value<'heap>> {
    let bytes = nix.read_up_to(path, nix.spare_bytes().unwrap_or(0) / 2 + 1)?;
    nix.reserve(2 * bytes.len())?;
    if bytes.contains(&0) {
        return Err(nix.fail(format!(
            "the contents of the file '{}' cannot be represented as a Nix string",
            shown(path)
        )));
    }
    Ok(nix.string(bytes))
}

fn find_file<'heap>(
    nix: &Evaluator<'heap>,
    entries: &[Value<'heap>],
    name: &[u8],
) -> Outcome<Value<'heap>> {
    for &entry in entries {
        let entry = nix.expect_set(entry)?;
        let prefix = nix
            .get(entry, "prefix")
            .map_or(Ok(&[][..]), |prefix| Ok(nix.expect_plain(prefix)?.bytes))?;
        let root =
            nix.coerce(nix.expect_attribute(entry, nix.intern("path"))?, Coercion::PATH)?.bytes;
        let Some(rest) = name.strip_prefix(prefix) else { continue };
        if !(prefix.is_empty() || rest.is_empty() || rest.starts_with(b"/")) {
            continue;
        }
        let path = nix.absolute(&[root, b"/", rest].concat())?;
        if nix.file_kind(&path).is_ok() {
            return Ok(nix.path(&path));
        }
        if !prefix.is_empty() && !root.starts_with(b"/") && root.contains(&b':') {
            return Err(nix.needs_nix(&format!("looking in '{}'", shown(root))));
        }
    }
    if name == b"nix/fetchurl.nix" {
        return Ok(nix.path(FETCHURL));
    }
    let name = shown(name);
    let message = match nix.settings.is_pure {
        true => impurity(&format!("looking up <{name}>")),
        false => {
            format!("file '{name}' was not found in the Nix search path (add it using $NIX_PATH)")
        }
    };
    Err(nix.raise(ErrorKind::Thrown, message))
}

fn to_file<'heap>(nix: &Evaluator<'heap>, name: &str, text: Value<'heap>) -> Outcome<Value<'heap>> {
    let text = nix.expect_string(text)?;
    let mut references = Vec::new();
    for reference in nix.references(text.context) {
        let path = nix.shown_name(reference.path);
        if reference.part != Part::Itself {
            return Err(nix.fail(format!(
                "toFile may not reference derivations, but '{name}' references {path}"
            )));
        }
        references.push(path.into_owned());
    }
    nix.add_text(name, text.bytes, references).map(Value::String)
}

fn add_path<'heap>(nix: &Evaluator<'heap>, arguments: Value<'heap>) -> Outcome<Value<'heap>> {
    let arguments = nix.expect_set(arguments)?;
    for (name, _) in nix.by_name(arguments) {
        if !matches!(name.bytes, b"path" | b"name" | b"filter" | b"recursive" | b"sha256") {
            return Err(nix
                .fail(format!("unsupported argument '{}' to 'builtins.path'", shown(name.bytes))));
        }
    }
    let path = nix.readable_path(nix.expect_attribute(arguments, nix.intern("path"))?)?;
    let name = match arguments.get(Symbol::NAME).map(|name| nix.expect_str(name)).transpose()? {
        None | Some("") => shown(paths::base_name(&path)),
        Some(name) => name.into(),
    };
    let filter =
        nix.get(arguments, "filter").map(|filter| nix.expect_function(filter)).transpose()?;
    let is_recursive =
        nix.get(arguments, "recursive").map_or(Ok(true), |flag| nix.expect_bool(flag))?;
    let target = nix.resolve_links(&path)?;
    let added = if is_recursive {
        nix.add_archive(&name, &target, filter)?
    } else {
        nix.add_flat_file(&name, &target)?
    };
    if let Some(hash) = nix.get(arguments, "sha256") {
        let hash =
            Hash::parse(nix.expect_str(hash)?, Some("sha256")).map_err(|error| nix.fail(error))?;
        let content = if is_recursive { Content::Archive(hash) } else { Content::Flat(hash) };
        if nix.content_path(&name, content)?.as_bytes() != added.bytes {
            return Err(nix.fail(format!(
                "store path mismatch in (possibly filtered) path added from '{}'",
                shown(&path)
            )));
        }
    }
    Ok(Value::String(added))
}

fn store_path<'heap>(nix: &Evaluator<'heap>, path: Value<'heap>) -> Outcome<Value<'heap>> {
    if nix.settings.is_pure {
        return Err(nix.impure("builtins.storePath"));
    }
    let text = nix.coerce_to_path(path)?;
    let mut path = paths::canonical(text.bytes);
    if !formats::is_store_path(&nix.store.directory, &path) {
        path = nix.resolve_links(&path)?;
    }
    match nix.store.split(&path) {
        Some((root, _)) if formats::is_store_path(&nix.store.directory, root) => {
            let string = nix.store_string(&path, root, Part::Itself);
            let context = nix.unite(&[string.context, text.context]);
            Ok(nix.string_of(string.bytes, context))
        }
        _ => Err(nix.fail(format!("path '{}' is not in the Nix store", shown(&path)))),
    }
}
