//! Flakes. One is first *locked*, which says where each input's files are and calls no `outputs`.
//! The result is plain data, from which any number of evaluators can make the flake's value.

mod checkout;
mod declarations;
mod git;
mod locking;
mod trees;

use std::collections::BTreeMap;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use checkout::{Checkout, Found};
use formats::flake::{InputPath, Reference};
use syntax::Span;
pub(crate) use trees::shell_word;

use crate::error::Outcome;
use crate::{Error, Evaluator, Value};

/// A flake and all its inputs.
pub struct Flake {
    /// The flake itself is the first, and each input comes after the flake that has it.
    nodes: Vec<Node>,
    /// The index of the node that each input of each node is, with `follows` followed.
    inputs: Vec<BTreeMap<String, usize>>,
}

/// A flake or an input.
struct Node {
    path: InputPath,
    origin: Origin,
    /// Where it is in its tree: empty, or starting with a slash.
    subfolder: String,
    is_flake: bool,
    /// The file and the place that declare it, or the nearest input above it.
    declared: Option<(String, Span)>,
}

/// Where a tree of files is.
#[derive(Clone)]
enum Origin {
    /// In the store, under its hash.
    Store(Reference),
    Checkout(Arc<Checkout>),
    /// It is the tree of an earlier node.
    Shared(usize),
    /// A copy of a folder of an earlier node, which is what Nix before 2.26 made of a relative path.
    Copied {
        parent: usize,
        locked: Reference,
    },
}

/// A file of a [`Flake`].
pub struct FlakeFile {
    /// The path by which Nix code knows it, in an evaluator that has called the flake.
    pub in_store: PathBuf,
    /// The path by which people know it.
    pub on_disk: PathBuf,
}

impl<'heap> Evaluator<'heap> {
    /// Reads the flake that a folder is in, and its lock file. An override is the path of an input,
    /// such as `a/b`, and a folder or flake reference to take for it. Gives every fault.
    pub fn lock_flake(&self, folder: &Path, overrides: &[[&str; 2]]) -> Result<Flake, Vec<Error>> {
        let mut locker = locking::Locker::new(self);
        let flake = self.enter(|| {
            let (origin, subfolder) = self.flake_around(folder.as_os_str().as_bytes())?;
            overrides.iter().for_each(|[name, target]| locker.add_override(name, target));
            locker.lock(origin, subfolder)
        });
        let faults = locker.faults.into_iter().map(|failure| self.publish(failure));
        let mut faults: Vec<Error> = faults.collect();
        match flake {
            Ok(flake) if faults.is_empty() => return Ok(flake),
            other => faults.extend(other.err()),
        }
        Err(faults)
    }

    /// A set with the flake's `self` and `inputs`, unevaluated. `lib/flake/call.nix` makes it.
    pub fn call_flake(&self, flake: &Flake) -> Result<Value<'heap>, Error> {
        self.enter(|| self.called(flake))
    }

    fn called(&self, flake: &Flake) -> Outcome<Value<'heap>> {
        let call = self.load_embedded(include_str!("../../../lib/flake/call.nix"))?;
        self.apply(call, &[self.nodes(flake)?])
    }

    fn nodes(&self, flake: &Flake) -> Outcome<Value<'heap>> {
        let mut nodes = Vec::new();
        for (index, (node, inputs)) in flake.nodes.iter().zip(&flake.inputs).enumerate() {
            let inputs = inputs.iter().map(|(name, &index)| (name, Value::Int(index as i64)));
            nodes.push(self.record([
                ("tree", self.tree_of(&flake.nodes, index)?),
                ("subfolder", self.string(&node.subfolder)),
                ("isFlake", node.is_flake.into()),
                ("inputs", self.record(inputs)),
            ]));
        }
        Ok(self.list(nodes))
    }

    /// `builtins.getFlake`
    pub(crate) fn get_flake(&self, reference: &Reference) -> Outcome<Value<'heap>> {
        if reference.hash().is_none() && self.settings.is_pure {
            return Err(self.impure(&format!("getting the unlocked flake '{reference}'")));
        }
        let origin = self.origin(reference)?;
        let origin = origin.ok_or_else(|| self.needs_nix("builtins.getFlake without a narHash"))?;
        let mut locker = locking::Locker::new(self);
        let flake = locker.lock(origin, subfolder(reference));
        let flake = flake.map_err(|failed| self.catch(failed));
        let flake = locker.faults.into_iter().next().map_or(flake, Err);
        let called = self.called(&flake.map_err(|failure| self.resume(failure))?)?;
        self.force(self.expect_attribute(self.expect_set(called)?, self.intern("self"))?)
    }
}

impl Flake {
    /// The files in the flake's own folder, at any depth and in the order of their names.
    pub fn files(&self) -> Vec<FlakeFile> {
        let Node { origin: Origin::Checkout(checkout), subfolder, .. } = &self.nodes[0] else {
            return Vec::new();
        };
        checkout.files_in(subfolder.as_bytes())
    }

    /// A message in which each path in a checkout is as `name` writes it. The store path by which
    /// Nix code knows it may be nowhere on this machine.
    pub fn with_folders(&self, message: &str, name: fn(&Path) -> String) -> String {
        let mut message = message.to_owned();
        for node in &self.nodes {
            if let Origin::Checkout(checkout) = &node.origin {
                let (stored, folder) = (&checkout.store_path, name(&checkout.root));
                message = message.replace(&format!("{stored}/"), &format!("{folder}/"));
            }
        }
        message
    }

    /// The flake's own folder, as people know it.
    pub fn folder(&self) -> PathBuf {
        match &self.nodes[0] {
            Node { origin: Origin::Checkout(checkout), subfolder, .. } => {
                checkout.on_disk(subfolder.as_bytes())
            }
            _ => PathBuf::new(),
        }
    }
}

/// A reference's `dir`, as a [`Node`] has it.
fn subfolder(reference: &Reference) -> String {
    reference.text("dir").map_or(String::new(), |folder| format!("/{folder}"))
}
