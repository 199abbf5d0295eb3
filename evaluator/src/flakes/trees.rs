//! Finding a tree of files, and the set that describes one: `sourceInfo`, or what `fetchTree` gives.

use std::collections::BTreeMap;
use std::os::unix::ffi::OsStrExt;
use std::rc::Rc;

use formats::flake::{Attribute, Reference};
use formats::store::Content;
use host::Source;
use syntax::{Span, paths};

use super::{Node, Origin, git};
use crate::builtins::{Action, Builtin, Mode};
use crate::code::{Code, Operation};
use crate::context::Part;
use crate::error::Outcome;
use crate::files::system_path;
use crate::locations::Location;
use crate::value::Text;
use crate::{ErrorKind, Evaluator, Value};

/// Fails as what needs Nix does, with its argument for a message.
static UNAVAILABLE: Builtin = Builtin {
    name: "unavailable",
    modes: &[Mode::Strict],
    action: Action::Run(|nix, arguments| {
        Err(nix.raise(ErrorKind::NeedsNix, nix.expect_str(arguments[0])?))
    }),
};

/// Counting takes seconds in a long history, and few flakes ask.
static COUNT_COMMITS: Builtin = Builtin {
    name: "revCount",
    modes: &[Mode::Strict],
    action: Action::Run(|nix, arguments| {
        let root = system_path(nix.expect_plain(arguments[0])?.bytes);
        git::count_commits(&root).map(Value::Int).map_err(|reason| nix.fail(reason))
    }),
};

/// The text as one word of a command that a message suggests.
pub(crate) fn shell_word(text: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"+,-./:=@_".contains(&byte);
    if text.bytes().all(is_plain) {
        text.into()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

impl<'heap> Evaluator<'heap> {
    /// The store path with these contents, if it is in the store or stands for a checkout.
    pub(crate) fn stored(
        &self,
        name: &str,
        content: Content,
    ) -> Outcome<Option<&'heap Text<'heap>>> {
        let path = self.content_path(name, content)?.into_bytes();
        Ok(self.store.admit(&path).then(|| self.store_string(&path, &path, Part::Itself)))
    }

    pub(crate) fn stored_tree(&self, reference: &Reference) -> Outcome<Option<&'heap Text<'heap>>> {
        let Some(hash) = reference.hash() else { return Ok(None) };
        self.stored(reference.text("name").unwrap_or("source"), Content::Archive(hash))
    }

    /// The store path of a node's tree, if its files are on this machine.
    pub(super) fn root_of(
        &self,
        nodes: &[Node],
        index: usize,
    ) -> Outcome<Option<&'heap Text<'heap>>> {
        match &nodes[index].origin {
            Origin::Store(reference) => self.stored_tree(reference),
            Origin::Checkout(checkout) => {
                self.store.mount(&checkout.store_path, checkout);
                let path = checkout.store_path.as_bytes();
                Ok(Some(self.store_string(path, path, Part::Itself)))
            }
            &Origin::Shared(owner) => self.root_of(nodes, owner),
            Origin::Copied { parent, locked } => {
                let relative = locked.relative_path().unwrap_or_default().as_bytes();
                let folder = self.folder_of(nodes, *parent)?;
                let folder = folder.map(|folder| paths::absolute(relative, &folder));
                let folder = folder.filter(|folder| self.file_kind(folder).is_ok());
                // If the copy is what was locked, this makes errors point to the user's own files.
                let copy = folder.map(|it| self.add_archive("source", &it, None)).transpose()?;
                Ok(self.stored_tree(locked)?.or(copy))
            }
        }
    }

    /// The folder of a node, if its files are on this machine.
    pub(super) fn folder_of(&self, nodes: &[Node], index: usize) -> Outcome<Option<Vec<u8>>> {
        let subfolder = nodes[index].subfolder.as_bytes();
        let root = self.root_of(nodes, index)?;
        Ok(root.map(|root| paths::canonical(&[root.bytes, subfolder].concat())))
    }

    /// A node's `sourceInfo`. As in Nix, an input that is absent is no fault until it is used.
    pub(super) fn tree_of(&self, nodes: &[Node], index: usize) -> Outcome<Value<'heap>> {
        let node = &nodes[index];
        if let Origin::Shared(owner) = node.origin {
            return self.tree_of(nodes, owner);
        }
        let Some(root) = self.root_of(nodes, index)? else {
            // With one place for a cause, all that this breaks is reported as one.
            let location = node.declared.as_ref().and_then(|(file, span)| self.locate(file, *span));
            return Ok(self.unavailable(&absence(nodes, index), location.unwrap_or(Location::NONE)));
        };
        Ok(self.record(match &node.origin {
            Origin::Checkout(checkout) => {
                let mut tree = self.describe_tree(root, &checkout.attributes);
                let is_whole = checkout.is_git && !checkout.root.join(".git/shallow").exists();
                if is_whole && checkout.attributes.contains_key("rev") {
                    let root = self.string(checkout.root.as_os_str().as_bytes());
                    tree.insert("revCount", self.defer(self.builtin(&COUNT_COMMITS, &[]), root));
                }
                tree
            }
            Origin::Store(locked) | Origin::Copied { locked, .. } => {
                self.describe_tree(root, locked.attributes())
            }
            Origin::Shared(_) => unreachable!("its owner was asked"),
        }))
    }

    pub(crate) fn describe_tree(
        &self,
        root: &'heap Text<'heap>,
        attributes: &BTreeMap<String, Attribute>,
    ) -> BTreeMap<&'static str, Value<'heap>> {
        let mut tree = BTreeMap::from([("outPath", Value::String(root))]);
        if attributes.get("type") == Some(&"git".into()) {
            tree.insert("submodules", Value::False);
        }
        for name in [
            "narHash",
            "rev",
            "revCount",
            "dirtyRev",
            "dirtyShortRev",
            "lastModified",
            "submodules",
        ] {
            tree.extend(attributes.get(name).map(|value| (name, self.attribute_value(value))));
        }
        if let Some(Attribute::Text(revision)) = attributes.get("rev") {
            tree.insert("shortRev", self.string(&revision[..7]));
        }
        if let Some(&Attribute::Number(time)) = attributes.get("lastModified") {
            tree.insert("lastModifiedDate", self.string(date(time)));
        }
        tree
    }

    pub(crate) fn attribute_value(&self, attribute: &Attribute) -> Value<'heap> {
        match *attribute {
            Attribute::Text(ref text) => self.string(text),
            Attribute::Number(number) => Value::Int(number),
            Attribute::Flag(truth) => truth.into(),
        }
    }

    fn locate(&self, file: &str, span: Span) -> Option<Location> {
        let known = self.locations.borrow().latest_source(|name| name == file);
        let read = || self.read_source_file(file.as_bytes()).map_err(|failed| self.catch(failed));
        let source = known.or_else(|| Some(Rc::new(Source::new(file, read().ok()?))))?;
        let mut locations = self.locations.borrow_mut();
        let source = locations.add_source(source);
        Some(locations.add(source, [span]))
    }

    /// A value that only Nix could evaluate, for this reason.
    pub(crate) fn unavailable(&self, reason: &str, location: Location) -> Value<'heap> {
        let failing = self.defer(self.builtin(&UNAVAILABLE, &[]), self.string(reason));
        let code = Code { operation: Operation::Constant(failing), location };
        self.thunk(self.allocate(code), self.root)
    }
}

/// Says that a node's files are not on this machine, and how to get them.
pub(super) fn absence(nodes: &[Node], index: usize) -> String {
    let (name, locked) = match &nodes[index] {
        Node { origin: Origin::Store(locked), path, .. } => (path.join("/"), locked),
        &Node { origin: Origin::Shared(parent), .. } => return absence(nodes, parent),
        Node { path, .. } => {
            return format!("the folder of the input '{}' is absent", path.join("/"));
        }
    };
    let fetch = format!("`nix flake prefetch {}`", shell_word(&locked.exact_url()));
    let checkout = format!("`--override-input {} PATH`", shell_word(&name));
    match locked.hash() {
        _ if name.is_empty() => format!("the flake is not in the Nix store; {fetch} fetches it"),
        None => format!(
            "flake.lock has no narHash to find the input '{name}' by; `nix flake update` adds one, \
             and {checkout} takes a checkout"
        ),
        Some(_) => format!(
            "the input '{name}' is not in the Nix store; fetch every input with \
             `nix flake archive`, or this one with {fetch}, or give a checkout with {checkout}"
        ),
    }
}

/// Seconds since 1970 as `YYYYMMDDhhmmss`.
fn date(time: i64) -> String {
    const DAYS_IN_400_YEARS: i64 = 146_097;
    let (days, seconds) = (time.div_euclid(86_400), time.rem_euclid(86_400));
    let (mut year, mut month) = (1970 + 400 * days.div_euclid(DAYS_IN_400_YEARS), 1);
    let mut day = days.rem_euclid(DAYS_IN_400_YEARS);
    loop {
        let length = match month {
            2 => 28 + i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        if day < length {
            let (hour, minute, second) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
            return format!("{year}{month:02}{:02}{hour:02}{minute:02}{second:02}", day + 1);
        }
        (day, year, month) = (day - length, year + month / 12, month % 12 + 1);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn dates_are_those_of_the_date_program() {
        let dates = [0, 951_868_799, 1_709_251_200, 4_107_542_400, 32_503_679_999].map(super::date);
        let expected = [
            "19700101000000",
            "20000229235959",
            "20240301000000",
            "21000301000000",
            "29991231235959",
        ];
        assert_eq!(dates, expected);
    }
}
