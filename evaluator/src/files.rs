//! Reading the file system, and importing from it. Paths here are absolute and canonical.

use std::ffi::OsStr;
use std::fs::{self, FileType};
use std::io::{self, Read};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::PathBuf;
use std::rc::Rc;

use host::Source;
use syntax::{SyntaxError, Tree, paths};

use crate::coerce::Coercion;
use crate::context::Part;
use crate::error::{Failed, Outcome, shown};
use crate::parsing::{Clue, File};
use crate::store::Place;
use crate::value::{Set, Text};
use crate::{ErrorKind, Evaluator, Value};

/// Linux's own limit on the links in one path.
pub(crate) const LINK_LIMIT: usize = 40;

/// What a path names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileKind {
    Regular,
    Directory,
    Symlink,
    Unknown,
}

impl FileKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            FileKind::Regular => "regular",
            FileKind::Directory => "directory",
            FileKind::Symlink => "symlink",
            FileKind::Unknown => "unknown",
        }
    }
}

impl From<FileType> for FileKind {
    fn from(kind: FileType) -> Self {
        match kind {
            _ if kind.is_file() => FileKind::Regular,
            _ if kind.is_dir() => FileKind::Directory,
            _ if kind.is_symlink() => FileKind::Symlink,
            _ => FileKind::Unknown,
        }
    }
}

pub(crate) fn system_path(path: &[u8]) -> PathBuf {
    OsStr::from_bytes(path).into()
}

/// Says that pure evaluation forbids something.
pub(crate) fn impurity(what: &str) -> String {
    format!("{what} is not allowed in pure evaluation; `--impure` allows it")
}

impl<'heap> Evaluator<'heap> {
    /// An absolute path as it was given, with its context.
    pub(crate) fn coerce_to_path(&self, value: Value<'heap>) -> Outcome<&'heap Text<'heap>> {
        let text = self.coerce(value, Coercion::PATH)?;
        if !text.bytes.starts_with(b"/") {
            return Err(self.fail(format!(
                "string '{}' doesn't represent an absolute path",
                shown(text.bytes)
            )));
        }
        Ok(text)
    }

    /// A path that can be read without building anything.
    pub(crate) fn readable_path(&self, value: Value<'heap>) -> Outcome<Vec<u8>> {
        let text = self.coerce_to_path(value)?;
        if self.references(text.context).iter().any(|reference| reference.part != Part::Itself) {
            return Err(self
                .needs_nix(&format!("reading '{}' (import from derivation)", shown(text.bytes))));
        }
        Ok(paths::canonical(text.bytes))
    }

    #[cold]
    pub(crate) fn needs_nix(&self, what: &str) -> Failed {
        self.raise(ErrorKind::NeedsNix, format!(
            "{what} needs a Nix store or the network, which the embedded evaluator does not have; \
             use Nix with the nix-typecheck plugin"
        ))
    }

    #[cold]
    pub(crate) fn impure(&self, what: &str) -> Failed {
        self.fail(impurity(what))
    }

    #[cold]
    pub(crate) fn unreadable(&self, path: &[u8], error: &io::Error) -> Failed {
        if let Some(reason) = error.get_ref() {
            return self.fail(reason);
        }
        let path = self.store.file_on_disk(&shown(path));
        self.fail(match error.kind() {
            io::ErrorKind::NotFound => format!("path '{path}' does not exist"),
            kind => format!("cannot read '{path}': {kind}"),
        })
    }

    /// What a path itself names, without following a last link.
    pub(crate) fn file_kind(&self, path: &[u8]) -> io::Result<FileKind> {
        match self.store.place(path)? {
            Place::Disk(path) => Ok(fs::symlink_metadata(path)?.file_type().into()),
            Place::Memory(_) => Ok(FileKind::Regular),
        }
    }

    pub(crate) fn is_directory(&self, path: &[u8]) -> bool {
        matches!(self.store.target(path), Ok(Place::Disk(path)) if path.is_dir())
    }

    pub(crate) fn open(&self, path: &[u8]) -> io::Result<Box<dyn Read + 'heap>> {
        Ok(match self.store.target(path)? {
            Place::Disk(path) => Box::new(fs::File::open(path)?),
            Place::Memory(bytes) => Box::new(bytes),
        })
    }

    /// The start of a file. A device may have no end.
    pub(crate) fn read_up_to(&self, path: &[u8], limit: usize) -> Outcome<Vec<u8>> {
        let mut bytes = Vec::with_capacity(8192);
        let read = self.open(path).and_then(|file| file.take(limit as u64).read_to_end(&mut bytes));
        read.map_err(|error| self.unreadable(path, &error))?;
        bytes.shrink_to_fit();
        Ok(bytes)
    }

    pub(crate) fn read_link(&self, path: &[u8]) -> io::Result<Vec<u8>> {
        Ok(fs::read_link(self.store.place(path)?.on_disk()?)?.into_os_string().into_vec())
    }

    /// The entries of a folder, sorted by name.
    pub(crate) fn read_directory(&self, path: &[u8]) -> io::Result<Vec<(Vec<u8>, FileKind)>> {
        let mut entries = Vec::new();
        for entry in fs::read_dir(self.store.target(path)?.on_disk()?)? {
            let entry = entry?;
            let name = entry.file_name().into_vec();
            if self.store.place(&paths::absolute(&name, path)).is_ok() {
                entries.push((name, entry.file_type()?.into()));
            }
        }
        entries.sort_unstable_by(|left, right| left.0.cmp(&right.0));
        Ok(entries)
    }

    /// Where a path leads once no link is in it, as the system finds it.
    pub(crate) fn resolve_links(&self, path: &[u8]) -> Outcome<Vec<u8>> {
        let reversed = |path: &[u8]| -> Vec<Vec<u8>> {
            path.rsplit(|&byte| byte == b'/').map(<[u8]>::to_vec).collect()
        };
        let (mut resolved, mut pending, mut links) = (b"/".to_vec(), reversed(path), 0);
        while let Some(component) = pending.pop() {
            let next = paths::absolute(&component, &resolved);
            // What is absent is left for its reader to report.
            let Ok(target) = self.read_link(&next) else {
                resolved = next;
                continue;
            };
            links += 1;
            if links > LINK_LIMIT {
                return Err(self.too_many_links(path));
            }
            if target.starts_with(b"/") {
                resolved.truncate(1);
            }
            pending.extend(reversed(&target));
        }
        Ok(resolved)
    }

    fn too_many_links(&self, path: &[u8]) -> Failed {
        self.fail(format!("too many symbolic links in the path '{}'", shown(path)))
    }

    /// Where a path leads once no link is at its end. As in Nix's `import`, a target is relative to
    /// the link's folder as it is written, even if that is itself a link.
    fn follow_links(&self, path: &[u8]) -> Outcome<(Vec<u8>, FileKind)> {
        let mut current = path.to_vec();
        for _ in 0..LINK_LIMIT {
            let unreadable = |error| self.unreadable(&current, &error);
            match self.file_kind(&current).map_err(unreadable)? {
                FileKind::Symlink => {
                    let target = self.read_link(&current).map_err(unreadable)?;
                    // A link such as `/dev/stdin` can lead to a pipe, which has no path.
                    if target.starts_with(b"pipe:[") {
                        return Ok((current, FileKind::Unknown));
                    }
                    current = paths::absolute(&target, paths::parent(&current));
                }
                kind => return Ok((current, kind)),
            }
        }
        Err(self.too_many_links(path))
    }

    /// The file that importing a path reads.
    pub(crate) fn source_file(&self, path: &[u8]) -> Outcome<Vec<u8>> {
        Ok(match self.follow_links(path)? {
            (directory, FileKind::Directory) => paths::absolute(b"default.nix", &directory),
            (file, _) => file,
        })
    }

    pub(crate) fn read_source_file(&self, file: &[u8]) -> Outcome<Vec<u8>> {
        self.read_up_to(file, syntax::SIZE_LIMIT + 1)
    }

    /// A file's value, unevaluated.
    pub(crate) fn load_file(
        &self,
        file: &[u8],
        globals: Option<&'heap Set<'heap>>,
    ) -> Outcome<Value<'heap>> {
        let source = Source::new(shown(file), self.read_source_file(file)?);
        if globals.is_some() {
            return self.load(source, paths::parent(file), globals);
        }
        let parsed = self.settings.parser.parse(file, source.text());
        self.settings
            .parser
            .hint(|| Some(Clue::Imported(self.located(file)?, parsed.clone().ok()?)));
        self.load_tree(source, parsed.as_ref().map(|parsed| &parsed.tree), None)
    }

    pub(crate) fn located(&self, path: &[u8]) -> Option<File> {
        Some(File { name: path.into(), on_disk: self.store.target(path).ok()?.on_disk().ok()? })
    }

    /// Evaluates a file, once.
    pub(crate) fn import(&self, path: &[u8]) -> Outcome<Value<'heap>> {
        let imported = |path: &[u8]| self.imports.borrow().get(path).copied();
        if let Some(value) = imported(path) {
            return self.force(value);
        }
        let file = self.source_file(path)?;
        let value = imported(&file).map_or_else(|| self.load_file(&file, None), Ok)?;
        self.imports.borrow_mut().extend([(file, value), (path.to_vec(), value)]);
        self.force(value)
    }

    /// The value of some source, unevaluated.
    pub(crate) fn load(
        &self,
        source: Source,
        directory: &[u8],
        globals: Option<&'heap Set<'heap>>,
    ) -> Outcome<Value<'heap>> {
        let keys = globals.iter().flat_map(|set| set.keys);
        let names: Vec<_> = keys.map(|key| self.symbol_text(key.symbol).bytes).collect();
        let tree = syntax::parse_with_globals(source.text(), directory, &names);
        self.load_tree(source, tree.as_ref(), globals)
    }

    fn load_tree(
        &self,
        source: Source,
        tree: Result<&Tree, &SyntaxError>,
        globals: Option<&'heap Set<'heap>>,
    ) -> Outcome<Value<'heap>> {
        let source = Rc::new(source);
        let id = self.locations.borrow_mut().add_source(source.clone());
        let at = |span, failed| self.at(self.locations.borrow_mut().add(id, [span]), failed);
        let tree = tree.map_err(|error| {
            at(error.span, self.raise(ErrorKind::Syntax, error.message.clone()))
        })?;
        if self.settings.is_pure
            && let Some(span) = tree.home_paths(source.text()).next()
        {
            return Err(at(span, self.impure("a path that starts with `~`")));
        }
        Ok(self.thunk(self.compile(tree, Some(id), globals), self.root))
    }

    /// Evaluates source that is part of this program.
    pub(crate) fn load_embedded(&self, text: &str) -> Outcome<Value<'heap>> {
        let tree = syntax::parse(text.as_bytes(), b"/").map_err(|error| self.fail(error))?;
        self.evaluate(self.compile(&tree, None, None), self.root)
    }
}
