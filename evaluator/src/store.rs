//! What stands in for the Nix store. A path that Nix would copy is only hashed, and remembered, so
//! that reading the copy reads the original.

use std::cell::RefCell;
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::sync::Arc;

use formats::store::{Content, Hash, Hasher};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::paths;

use crate::context::{Part, Reference};
use crate::error::{Outcome, shown};
use crate::files::{FileKind, LINK_LIMIT, impurity, system_path};
use crate::flakes::{Checkout, Found};
use crate::value::Text;
use crate::{Evaluator, Value};

const DEFAULT_DIRECTORY: &str = "/nix/store";

pub(crate) struct Store<'heap> {
    pub(crate) directory: String,
    pub(crate) paths: RefCell<formats::store::Store>,
    objects: RefCell<FxHashMap<Vec<u8>, Object<'heap>>>,
    /// The store path of each path that was used in a string.
    copies: RefCell<FxHashMap<&'heap [u8], &'heap Text<'heap>>>,
    /// Whether nothing but the objects can be read.
    is_pure: bool,
}

/// What a store path would hold.
enum Object<'heap> {
    Text(&'heap [u8]),
    /// The files at `original`, but for those that a filter left out.
    Copy {
        original: Vec<u8>,
        left_out: FxHashSet<Vec<u8>>,
    },
    Checkout(Arc<Checkout>),
    /// What the real store has there.
    Real,
}

/// A path and the folders above it.
pub(crate) fn ancestors(path: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::successors(Some(path), |path| (path.len() > 1).then(|| paths::parent(path)))
}

/// The error of a file that Nix code cannot see, with the whole sentence that says why.
pub(crate) fn absent(reason: String) -> io::Error {
    io::Error::new(io::ErrorKind::NotFound, reason)
}

/// Where a path's contents really are.
pub(crate) enum Place<'heap> {
    Disk(PathBuf),
    Memory(&'heap [u8]),
}

impl Place<'_> {
    pub(crate) fn on_disk(self) -> io::Result<PathBuf> {
        match self {
            Place::Disk(path) => Ok(path),
            Place::Memory(_) => Err(io::ErrorKind::NotADirectory.into()),
        }
    }
}

impl<'heap> Store<'heap> {
    pub(crate) fn new(is_pure: bool) -> Self {
        let at =
            |directory: String| Some((formats::store::Store::new(&directory).ok()?, directory));
        let chosen = std::env::var("NIX_STORE_DIR").ok().and_then(at);
        let (paths, directory) =
            chosen.or_else(|| at(DEFAULT_DIRECTORY.into())).expect("the default is valid");
        Store {
            directory,
            paths: RefCell::new(paths),
            objects: RefCell::default(),
            copies: RefCell::default(),
            is_pure,
        }
    }

    /// Makes a store path stand for a checkout.
    pub(crate) fn mount(&self, path: &str, checkout: &Arc<Checkout>) {
        self.objects.borrow_mut().insert(path.into(), Object::Checkout(checkout.clone()));
    }

    pub(crate) fn unmount(&self, path: &str) {
        self.objects.borrow_mut().remove(path.as_bytes());
    }

    /// Whether a store path has contents. If so, pure evaluation may read them from now on.
    pub(crate) fn admit(&self, path: &[u8]) -> bool {
        let mut objects = self.objects.borrow_mut();
        if !objects.contains_key(path) && system_path(path).symlink_metadata().is_ok() {
            objects.insert(path.into(), Object::Real);
        }
        objects.contains_key(path)
    }

    /// Splits a path in the store into a store path and the rest.
    pub(crate) fn split<'path>(&self, path: &'path [u8]) -> Option<(&'path [u8], &'path [u8])> {
        let inside = path.strip_prefix(self.directory.as_bytes())?.strip_prefix(b"/")?;
        let name = inside.split(|&byte| byte == b'/').next()?;
        Some(path.split_at(self.directory.len() + 1 + name.len()))
    }

    /// The name by which a person can find a file, where Nix code knows it by a store path that
    /// was never written.
    pub(crate) fn file_on_disk(&self, file: &str) -> String {
        match self.place(file.as_bytes()) {
            Ok(Place::Disk(path)) => path.to_string_lossy().into_owned(),
            Ok(Place::Memory(_)) => {
                format!("«toFile {}»", shown(paths::base_name(file.as_bytes())))
            }
            Err(_) => file.into(),
        }
    }

    /// Where a path is. If it is a link, that is where the link itself is.
    pub(crate) fn place(&self, path: &[u8]) -> io::Result<Place<'heap>> {
        self.find(path, false, 0)
    }

    /// Where to open a path, which may be a link.
    pub(crate) fn target(&self, path: &[u8]) -> io::Result<Place<'heap>> {
        self.find(path, true, 0)
    }

    fn find(&self, path: &[u8], follows_last: bool, links: usize) -> io::Result<Place<'heap>> {
        let objects = self.objects.borrow();
        match self.split(path).and_then(|(root, rest)| Some((objects.get(root)?, rest))) {
            None if self.is_pure => Err(absent(impurity(&format!("reading '{}'", shown(path))))),
            None | Some((Object::Real, _)) => Ok(Place::Disk(system_path(path))),
            Some((Object::Text(bytes), [])) => Ok(Place::Memory(bytes)),
            Some((Object::Text(_), _)) => Err(io::ErrorKind::NotADirectory.into()),
            Some((Object::Copy { original, left_out }, rest)) => {
                if ancestors(rest).any(|ancestor| left_out.contains(ancestor)) {
                    return Err(io::ErrorKind::NotFound.into());
                }
                self.find(&[original, rest].concat(), follows_last, links)
            }
            Some((Object::Checkout(checkout), rest)) => match checkout.find(rest, follows_last)? {
                Found::File(file) => Ok(Place::Disk(file)),
                Found::Elsewhere(_) if links == LINK_LIMIT => Err(io::Error::other(format!(
                    "too many symbolic links in the path '{}'",
                    checkout.on_disk(rest).display()
                ))),
                Found::Elsewhere(path) => self.find(&path, follows_last, links + 1),
            },
        }
    }
}

/// The hash of a Nix archive, as its files are visited.
struct Archive<'heap> {
    hasher: Hasher,
    filter: Option<Value<'heap>>,
    root_length: usize,
    left_out: FxHashSet<Vec<u8>>,
}

impl Archive<'_> {
    /// Each word is its length, its bytes, and zeros up to a multiple of eight.
    fn words(&mut self, words: &[&[u8]]) {
        for word in words {
            self.hasher.update(&(word.len() as u64).to_le_bytes());
            self.hasher.update(word);
            self.pad(word.len() as u64);
        }
    }

    fn pad(&mut self, length: u64) {
        self.hasher.update(&[0; 8][..(length.wrapping_neg() % 8) as usize]);
    }

    fn file(&mut self, place: Place<'_>) -> io::Result<()> {
        self.words(&[b"regular"]);
        let mut file = match place {
            Place::Disk(path) => std::fs::File::open(path)?,
            Place::Memory(bytes) => {
                self.words(&[b"contents", bytes]);
                return Ok(());
            }
        };
        let metadata = file.metadata()?;
        if metadata.permissions().mode() & 0o100 != 0 {
            self.words(&[b"executable", b""]);
        }
        self.words(&[b"contents"]);
        self.hasher.write_all(&metadata.len().to_le_bytes())?;
        io::copy(&mut file, &mut self.hasher)?;
        self.pad(metadata.len());
        Ok(())
    }
}

impl<'heap> Evaluator<'heap> {
    /// A string that is a store path and depends on this part of the store path `source`.
    pub(crate) fn store_string(
        &self,
        path: &[u8],
        source: &[u8],
        part: Part,
    ) -> &'heap Text<'heap> {
        self.text(
            self.copy(path),
            self.context(vec![Reference { path: self.intern(source), part }]),
        )
    }

    /// What a path becomes in a string.
    pub(crate) fn copy_to_store(&self, path: &'heap [u8]) -> Outcome<&'heap Text<'heap>> {
        if let Some(&copy) = self.store.copies.borrow().get(path) {
            return Ok(copy);
        }
        if path.ends_with(b".drv") {
            return Err(self.fail("file names are not allowed to end in '.drv'"));
        }
        let copy = self.add_archive(&shown(paths::base_name(path)), path, None)?;
        self.store.copies.borrow_mut().insert(path, copy);
        Ok(copy)
    }

    pub(crate) fn add_archive(
        &self,
        name: &str,
        path: &[u8],
        filter: Option<Value<'heap>>,
    ) -> Outcome<&'heap Text<'heap>> {
        // A bad name is found before a whole tree is read.
        self.content_path(name, Content::Archive(self.hasher("sha256")?.finish()))?;
        let (hash, left_out) = self.hash_archive(path, filter)?;
        let object = Object::Copy { original: path.to_vec(), left_out };
        Ok(self.add_object(self.content_path(name, Content::Archive(hash))?, object))
    }

    /// The hash of the files at a path, and those that the filter left out.
    pub(crate) fn hash_archive(
        &self,
        path: &[u8],
        filter: Option<Value<'heap>>,
    ) -> Outcome<(Hash, FxHashSet<Vec<u8>>)> {
        let hasher = self.hasher("sha256")?;
        let mut archive =
            Archive { hasher, filter, root_length: path.len(), left_out: FxHashSet::default() };
        archive.words(&[b"nix-archive-1"]);
        let kind = self.file_kind(path).map_err(|error| self.unreadable(path, &error))?;
        self.archive(&mut archive, path, kind)?;
        Ok((archive.hasher.finish(), archive.left_out))
    }

    pub(crate) fn add_flat_file(&self, name: &str, path: &[u8]) -> Outcome<&'heap Text<'heap>> {
        let object = Object::Copy { original: path.to_vec(), left_out: FxHashSet::default() };
        Ok(self.add_object(
            self.content_path(name, Content::Flat(self.hash_file("sha256", path)?))?,
            object,
        ))
    }

    pub(crate) fn add_text(
        &self,
        name: &str,
        text: &'heap [u8],
        references: Vec<String>,
    ) -> Outcome<&'heap Text<'heap>> {
        let path = self.store.paths.borrow_mut().text_path(name, text, references);
        Ok(self.add_object(path.map_err(|error| self.fail(error))?, Object::Text(text)))
    }

    pub(crate) fn content_path(&self, name: &str, content: Content) -> Outcome<String> {
        self.store.paths.borrow().content_path(name, content).map_err(|error| self.fail(error))
    }

    fn add_object(&self, path: String, object: Object<'heap>) -> &'heap Text<'heap> {
        let path = path.into_bytes();
        let text = self.store_string(&path, &path, Part::Itself);
        // The first object at a path stays, and none is a copy of what is in the real store at its
        // own path, so copies of copies never form a cycle.
        if !matches!(&object, Object::Copy { original, .. } if original.starts_with(&path)) {
            self.store.objects.borrow_mut().entry(path).or_insert(object);
        }
        text
    }

    pub(crate) fn hasher(&self, algorithm: &str) -> Outcome<Hasher> {
        Hasher::new(algorithm).map_err(|error| self.fail(error))
    }

    pub(crate) fn hash_file(&self, algorithm: &str, path: &[u8]) -> Outcome<Hash> {
        let mut hasher = self.hasher(algorithm)?;
        // A device may have no end.
        if let Ok(Place::Disk(file)) = self.store.target(path)
            && file
                .metadata()
                .is_ok_and(|found| FileKind::from(found.file_type()) == FileKind::Unknown)
        {
            return Err(self.fail(format!("file '{}' has an unsupported type", shown(path))));
        }
        let copied = self.open(path).and_then(|mut file| io::copy(&mut file, &mut hasher));
        copied.map_err(|error| self.unreadable(path, &error))?;
        Ok(hasher.finish())
    }

    fn archive(&self, archive: &mut Archive<'heap>, path: &[u8], kind: FileKind) -> Outcome<()> {
        let unreadable = |error| self.unreadable(path, &error);
        archive.words(&[b"(", b"type"]);
        match kind {
            FileKind::Regular => {
                self.store.place(path).and_then(|place| archive.file(place)).map_err(unreadable)?
            }
            FileKind::Symlink => {
                archive.words(&[b"symlink", b"target", &self.read_link(path).map_err(unreadable)?])
            }
            FileKind::Unknown => {
                return Err(self.fail(format!("file '{}' has an unsupported type", shown(path))));
            }
            FileKind::Directory => {
                archive.words(&[b"directory"]);
                for (name, kind) in self.read_directory(path).map_err(unreadable)? {
                    let child = paths::absolute(&name, path);
                    if let Some(filter) = archive.filter
                        && !self.expect_bool(
                            self.apply(filter, &[self.string(&child), self.string(kind.name())])?,
                        )?
                    {
                        archive.left_out.insert(child[archive.root_length..].to_vec());
                        continue;
                    }
                    archive.words(&[b"entry", b"(", b"name", &name, b"node"]);
                    self.nested(|| self.archive(archive, &child, kind))?;
                    archive.words(&[b")"]);
                }
            }
        }
        archive.words(&[b")"]);
        Ok(())
    }
}
