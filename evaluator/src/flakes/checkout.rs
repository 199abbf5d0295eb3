//! A folder on this machine that is read as if Nix had copied it to the store: all of it, or the
//! files that Git tracks.

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use formats::flake::{Attribute, Reference};
use formats::store::{Content, Hash};
use rustc_hash::FxHashMap;
use syntax::paths;

use super::{FlakeFile, Origin, git};
use crate::Evaluator;
use crate::error::Outcome;
use crate::files::{FileKind, system_path};
use crate::store::{absent, ancestors};

/// The most files and folders in one. nixpkgs has fewer than a tenth as many.
const MOST_ENTRIES: usize = 1_000_000;

#[derive(Clone)]
pub(crate) struct Checkout {
    pub(super) root: PathBuf,
    pub(super) store_path: String,
    /// The root is the empty path, and every other starts with a slash.
    entries: FxHashMap<Vec<u8>, FileKind>,
    pub(super) is_git: bool,
    /// What `sourceInfo` is made from.
    pub(super) attributes: BTreeMap<String, Attribute>,
}

/// Where a path in a [`Checkout`] leads.
pub(crate) enum Found {
    File(PathBuf),
    /// A link on the way turns it into this path.
    Elsewhere(Vec<u8>),
}

impl Checkout {
    pub(crate) fn on_disk(&self, inside: &[u8]) -> PathBuf {
        system_path(&[self.root.as_os_str().as_bytes(), inside].concat())
    }

    /// The system cannot be left to follow links: it would find files that Nix does not copy.
    pub(crate) fn find(&self, inside: &[u8], follows_last: bool) -> io::Result<Found> {
        let known = ancestors(inside).find_map(|path| Some((path, *self.entries.get(path)?)));
        match known.unwrap_or((b"", self.entries[&b""[..]])) {
            (link, FileKind::Symlink) if link != inside || follows_last => {
                let target = fs::read_link(self.on_disk(link))?.into_os_string().into_vec();
                let path = [self.store_path.as_bytes(), link].concat();
                let rest = [&target, &inside[link.len()..]].concat();
                Ok(Found::Elsewhere(paths::absolute(&rest, paths::parent(&path))))
            }
            (path, _) if path == inside => Ok(Found::File(self.on_disk(inside))),
            _ => Err(absent(match self.on_disk(inside) {
                file if self.is_git && file.symlink_metadata().is_ok() => format!(
                    "path '{}' is not tracked by Git, so the flake does not have it; `git add` it",
                    file.display()
                ),
                file => format!("path '{}' does not exist", file.display()),
            })),
        }
    }

    pub(super) fn files_in(&self, folder: &[u8]) -> Vec<FlakeFile> {
        let is_inside =
            |path: &[u8]| path.strip_prefix(folder).is_some_and(|it| it.starts_with(b"/"));
        let files = self.entries.iter().filter(|&(_, &kind)| kind != FileKind::Directory);
        let files = files.filter(|(path, _)| is_inside(path)).map(|(path, _)| FlakeFile {
            in_store: system_path(&[self.store_path.as_bytes(), path].concat()),
            on_disk: self.on_disk(path),
        });
        let mut files: Vec<_> = files.collect();
        files.sort_unstable_by(|left, right| left.on_disk.cmp(&right.on_disk));
        files
    }

    fn empty(root: &Path, is_git: bool) -> Checkout {
        let (store_path, entries, attributes) = Default::default();
        Checkout { root: root.into(), store_path, entries, is_git, attributes }
    }

    fn of_folder(root: &Path) -> Result<Checkout, String> {
        let mut checkout = Checkout::empty(root, false);
        let (mut pending, mut latest) = (vec![Vec::new()], 0);
        while let Some(inside) = pending.pop() {
            let path = checkout.on_disk(&inside);
            let unreadable = |error: io::Error| cannot_read(&path, &error);
            let metadata = path.symlink_metadata().map_err(unreadable)?;
            if metadata.is_dir() {
                for entry in path.read_dir().map_err(unreadable)? {
                    let name = entry.map_err(unreadable)?.file_name();
                    pending.push([&inside, &b"/"[..], name.as_bytes()].concat());
                }
            }
            latest = latest.max(metadata.mtime());
            checkout.entries.insert(inside, metadata.file_type().into());
            if checkout.entries.len() + pending.len() > MOST_ENTRIES {
                return Err(format!("'{}' has more than {MOST_ENTRIES} files", root.display()));
            }
        }
        checkout.attributes.insert("lastModified".into(), Attribute::Number(latest));
        Ok(checkout)
    }

    fn of_repository(root: &Path, with_submodules: bool) -> Result<Checkout, String> {
        let mut checkout = Checkout::empty(root, true);
        checkout.entries.insert(Vec::new(), FileKind::Directory);
        for file in git::tracked_files(root, with_submodules)? {
            let inside = [b"/", &file[..]].concat();
            let path = checkout.on_disk(&inside);
            let kind = match path.symlink_metadata() {
                Ok(metadata) if !metadata.is_dir() => metadata.file_type().into(),
                Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                    return Err(cannot_read(&path, &error));
                }
                // It is a submodule, or has been deleted.
                _ => continue,
            };
            for folder in ancestors(&inside).skip(1).filter(|folder| folder.len() > 1) {
                if checkout.entries.insert(folder.into(), FileKind::Directory).is_some() {
                    break;
                }
            }
            checkout.entries.insert(inside, kind);
        }
        let state = git::state(root, with_submodules)?;
        checkout.attributes.extend(state.into_iter().map(|(name, value)| (name.into(), value)));
        Ok(checkout)
    }
}

fn cannot_read(path: &Path, error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => format!("path '{}' does not exist", path.display()),
        kind => format!("cannot read '{}': {kind}", path.display()),
    }
}

fn is_repository(folder: &Path) -> bool {
    folder.join(".git").exists()
}

impl Evaluator<'_> {
    /// The flake that a path on the command line means: the nearest at or above it.
    pub(super) fn flake_around(&self, path: &[u8]) -> Outcome<(Origin, String)> {
        let start = self.real_path(path)?;
        let mut extent = "";
        for folder in start.ancestors() {
            if folder.join("flake.nix").exists() {
                return self.tree_around(folder.as_os_str().as_bytes());
            }
            if is_repository(folder) {
                extent = " in its Git repository";
                break;
            }
        }
        let start = start.display();
        Err(self.fail(format!("there is no flake.nix in '{start}' or above it{extent}")))
    }

    /// The tree that a path on the command line is in, and where in it. As for Nix, that is its
    /// Git repository if it is in one.
    pub(super) fn tree_around(&self, path: &[u8]) -> Outcome<(Origin, String)> {
        let path = self.real_path(path)?;
        let Some(root) = path.ancestors().find(|folder| is_repository(folder)) else {
            return Ok((self.hashed(Checkout::of_folder(&path))?, String::new()));
        };
        let inside = self.utf8(&path.as_os_str().as_bytes()[root.as_os_str().len()..])?;
        Ok((self.repository(root, false)?, inside.into()))
    }

    /// Where the tree that a reference means is, unless only fetching it would tell.
    pub(super) fn origin(&self, reference: &Reference) -> Outcome<Option<Origin>> {
        if reference.hash().is_some() {
            return Ok(Some(Origin::Store(reference.clone())));
        }
        let Some(folder) = reference.local_folder() else { return Ok(None) };
        let root = self.real_path(self.store.file_on_disk(&folder).as_bytes())?;
        if reference.kind() == "git" {
            return self.repository(&root, reference.is_set("submodules")).map(Some);
        }
        let mut checkout = Checkout::of_folder(&root);
        if let Ok(checkout) = &mut checkout {
            // Such a reference may say which commit the folder is a copy of.
            checkout.attributes.extend(reference.attributes().clone());
        }
        self.hashed(checkout).map(Some)
    }

    pub(super) fn repository(&self, root: &Path, with_submodules: bool) -> Outcome<Origin> {
        self.hashed(Checkout::of_repository(root, with_submodules))
    }

    fn real_path(&self, path: &[u8]) -> Outcome<PathBuf> {
        let path = system_path(path);
        path.canonicalize().map_err(|error| self.fail(cannot_read(&path, &error)))
    }

    fn hashed(&self, checkout: Result<Checkout, String>) -> Outcome<Origin> {
        let mut checkout = checkout.map_err(|reason| self.fail(reason))?;
        let path_of = |hash| self.content_path("source", Content::Archive(hash));
        // Only what has a store path can be read, and the true one is not yet known.
        checkout.store_path = path_of(Hash::zero("sha256").map_err(|error| self.fail(error))?)?;
        let checkout = Arc::new(checkout);
        self.store.mount(&checkout.store_path, &checkout);
        let hashed = self.hash_archive(checkout.store_path.as_bytes(), None);
        self.store.unmount(&checkout.store_path);

        let (mut checkout, (hash, _)) = (Arc::unwrap_or_clone(checkout), hashed?);
        let text = hash.render("sri").map_err(|error| self.fail(error))?;
        checkout.attributes.insert("narHash".into(), Attribute::Text(text));
        checkout.store_path = path_of(hash)?;
        Ok(Origin::Checkout(Arc::new(checkout)))
    }
}
