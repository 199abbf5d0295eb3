//! Matches the inputs that flakes declare with their lock files, by Nix's rules. Where Nix would
//! add to the lock file, a local input is taken as it is now, and any other is a fault.

use std::collections::BTreeMap;
use std::io::ErrorKind::NotFound;
use std::rc::Rc;

use formats::flake::{Edge, InputPath, Lock, Reference, input_path};
use host::{Source, wording};
use syntax::{Span, paths};

use super::declarations::{Declaration, Declarations, Header, Reader, Target};
use super::{Flake, Node, Origin, subfolder, trees};
use crate::error::{Failed, Failure, Outcome, shown};
use crate::locations::Location;
use crate::{ErrorKind, Evaluator};

/// The most inputs, counting one again for each way to it, and the most inside one another.
const MOST_NODES: usize = 100_000;
const MOST_LEVELS: usize = 100;
const LARGEST_LOCK_FILE: usize = 64 << 20;

pub(super) struct Locker<'work, 'heap> {
    nix: &'work Evaluator<'heap>,
    nodes: Vec<Node>,
    /// The inputs of each node, and where each is declared.
    edges: Vec<BTreeMap<String, (Edge, Location)>>,
    /// What outer flakes say of the inputs of their inputs. The outermost has the last word.
    overrides: BTreeMap<InputPath, (Target, Location)>,
    /// What the user says, until it is used. It has no tree if that could not be found.
    checkouts: BTreeMap<InputPath, Option<(Origin, String)>>,
    pub faults: Vec<Failure>,
}

/// A node of a lock file.
#[derive(Clone)]
struct Entry {
    lock: Rc<Lock>,
    /// With none, it is the root.
    index: Option<usize>,
    /// The input whose lock file it is.
    owner: InputPath,
}

impl Entry {
    fn edges(&self) -> &BTreeMap<String, Edge> {
        self.index.map_or(&self.lock.inputs, |index| &self.lock.nodes[index].inputs)
    }

    /// The inputs of the flake at `path`, as the lock file recalls them.
    fn declarations(&self, path: &InputPath, location: Location) -> Declarations {
        let whole = |path: &InputPath| [&self.owner[..], path].concat();
        let declaration = |edge: &Edge| match edge {
            Edge::Follows(path) => {
                Declaration::new(Some(Target::Follows(whole(path))), true, location)
            }
            &Edge::Node(index) => {
                let node = &self.lock.nodes[index];
                let base = node.parent.as_ref().map_or_else(|| path.clone(), whole);
                let target = Target::Reference(node.original.clone(), base);
                Declaration::new(Some(target), node.is_flake, location)
            }
        };
        self.edges().iter().map(|(name, edge)| (name.clone(), declaration(edge))).collect()
    }
}

fn child(path: &InputPath, name: &str) -> InputPath {
    path.iter().cloned().chain([name.to_owned()]).collect()
}

impl<'work, 'heap> Locker<'work, 'heap> {
    pub(super) fn new(nix: &'work Evaluator<'heap>) -> Self {
        let (nodes, edges, overrides, checkouts, faults) = Default::default();
        Locker { nix, nodes, edges, overrides, checkouts, faults }
    }

    fn note(&mut self, location: Location, failed: Failed) {
        self.faults.push(self.nix.catch(self.nix.at(location, failed)));
    }

    /// `--override-input`
    pub(super) fn add_override(&mut self, name: &str, target: &str) {
        let nix = self.nix;
        let tree = || {
            if !target.contains(':') || std::path::Path::new(target).exists() {
                return nix.tree_around(target.as_bytes());
            }
            let relative = target.strip_prefix("path:").filter(|path| !path.starts_with('/'));
            let absolute = relative.map(|path| nix.absolute(path.as_bytes())).transpose()?;
            let target = absolute.map_or(target.into(), |path| format!("path:{}", shown(&path)));
            let reference = Reference::parse(&target, true).map_err(|reason| nix.fail(reason))?;
            let origin = nix.origin(&reference)?.ok_or_else(|| {
                nix.fail(format!("--override-input takes a checkout, and cannot fetch '{target}'"))
            })?;
            Ok((origin, subfolder(&reference)))
        };
        let tree = tree().map_err(|failed| self.note(Location::NONE, failed)).ok();
        match input_path(name) {
            Ok(path) => drop(self.checkouts.insert(path, tree)),
            Err(reason) => self.note(Location::NONE, nix.fail(reason)),
        }
    }

    /// The result is whole only if no fault was noted.
    pub(super) fn lock(&mut self, origin: Origin, subfolder: String) -> Outcome<Flake> {
        self.add_unlocked(Node {
            path: Vec::new(),
            origin,
            subfolder,
            is_flake: true,
            declared: None,
        })?;
        // After a fault, inputs are absent for no further reason.
        let mut inputs = Vec::new();
        if self.faults.is_empty() {
            self.refuse_unused_checkouts();
            inputs = (0..self.nodes.len()).map(|index| self.inputs_of(index)).collect();
        }
        Ok(Flake { nodes: std::mem::take(&mut self.nodes), inputs })
    }

    fn add_node(&mut self, node: Node) -> Outcome<usize> {
        if node.path.len() > MOST_LEVELS || self.nodes.len() >= MOST_NODES {
            return Err(self.nix.raise(
                ErrorKind::Limit,
                format!(
                    "the inputs below '{}' lead back to themselves, or are more than {MOST_NODES} \
                 or {MOST_LEVELS} deep",
                    node.path[0]
                ),
            ));
        }
        let index = self.nodes.len();
        if let Some((name, above)) = node.path.split_last()
            && let Some(parent) = self.ancestor(above)
        {
            self.edges[parent].insert(name.clone(), (Edge::Node(index), Location::NONE));
        }
        self.nodes.push(node);
        self.edges.push(BTreeMap::new());
        Ok(index)
    }

    /// The node at a path without `follows`.
    fn ancestor(&self, path: &[String]) -> Option<usize> {
        path.iter().try_fold(0, |index, name| match self.edges[index].get(name)? {
            &(Edge::Node(next), _) => Some(next),
            (Edge::Follows(_), _) => None,
        })
    }

    /// Adds a node that no lock file has, whose own lock file then counts.
    fn add_unlocked(&mut self, node: Node) -> Outcome<()> {
        let (nix, index) = (self.nix, self.add_node(node)?);
        if !self.nodes[index].is_flake {
            return Ok(());
        }
        let folder = nix.folder_of(&self.nodes, index)?;
        let folder = folder
            .ok_or_else(|| nix.raise(ErrorKind::NeedsNix, trees::absence(&self.nodes, index)))?;
        let header = self.read_header(index, &folder)?;
        if let Origin::Checkout(checkout) = &self.nodes[index].origin
            && checkout.is_git
            && header.wants_submodules
        {
            self.nodes[index].origin = nix.repository(&checkout.root, true)?;
        }
        let lock = Rc::new(self.read_lock(&paths::absolute(b"flake.lock", &folder))?);
        let entry = Entry { lock, index: None, owner: self.nodes[index].path.clone() };
        self.add_inputs(index, &header.inputs, &entry, true)
    }

    fn read_header(&mut self, index: usize, folder: &[u8]) -> Outcome<Header> {
        let owner = &self.nodes[index].path;
        Reader { nix: self.nix, folder, owner, faults: &mut self.faults }.read()
    }

    fn read_lock(&self, file: &[u8]) -> Outcome<Lock> {
        let nix = self.nix;
        if nix.file_kind(file).is_err_and(|error| error.kind() == NotFound) {
            return Ok(Lock::default());
        }
        let text = nix.read_up_to(file, LARGEST_LOCK_FILE + 1)?;
        if text.len() > LARGEST_LOCK_FILE {
            return Err(
                nix.fail(format!("flake.lock is larger than {} MiB", LARGEST_LOCK_FILE >> 20))
            );
        }
        Lock::parse(&text).map_err(|error| {
            let source = nix.add_source(Source::new(shown(file), text));
            let span = Span { start: error.offset as u32, end: error.offset as u32 };
            let location = nix.locations.borrow_mut().add(source, [span]);
            nix.at(location, nix.fail(format!("cannot use this lock file: {}", error.message)))
        })
    }

    /// `is_fresh` says that the declarations are from `flake.nix`, so that the lock file may be
    /// behind them. Only a limit ends the work.
    fn add_inputs(
        &mut self,
        parent: usize,
        declarations: &Declarations,
        entry: &Entry,
        is_fresh: bool,
    ) -> Outcome<()> {
        let above = self.nodes[parent].path.clone();
        let mut pending =
            Vec::from_iter(declarations.iter().map(|(it, of)| (child(&above, it), of)));
        while let Some((path, declaration)) = pending.pop() {
            for (name, inner) in &declaration.overrides {
                if let Some(target) = inner.target.clone() {
                    self.overrides.entry(child(&path, name)).or_insert((target, inner.location));
                }
                pending.push((child(&path, name), inner));
            }
        }
        for (name, declaration) in declarations {
            let added =
                self.nix.nested(|| self.add_input(parent, name, declaration, entry, is_fresh));
            if let Err(failed) = added {
                let failure = self.nix.catch(self.nix.at(declaration.location, failed));
                if failure.kind == ErrorKind::Limit {
                    return Err(self.nix.resume(failure));
                }
                self.faults.push(failure);
            }
        }
        Ok(())
    }

    fn add_input(
        &mut self,
        parent: usize,
        name: &str,
        declaration: &Declaration,
        entry: &Entry,
        is_fresh: bool,
    ) -> Outcome<()> {
        let (nix, is_flake) = (self.nix, declaration.is_flake);
        let path = child(&self.nodes[parent].path, name);
        let declared = nix
            .locations
            .borrow()
            .resolve(declaration.location)
            .map(|(file, span)| (file.name().into(), span));
        if let Some(checkout) = self.checkouts.remove(&path) {
            let Some((origin, subfolder)) = checkout else { return Ok(()) };
            return self.add_unlocked(Node { path, origin, subfolder, is_flake, declared });
        }
        let own = || Some((declaration.target.clone()?, declaration.location));
        let (reference, base, location) = match self.overrides.get(&path).cloned().or_else(own) {
            Some((Target::Follows(target), location)) => {
                self.edges[parent].insert(name.into(), (Edge::Follows(target), location));
                return Ok(());
            }
            Some((Target::Reference(reference, base), location)) => (reference, base, location),
            None => {
                let reference = Reference::parse(name, true).map_err(|reason| nix.fail(reason))?;
                (reference, Vec::new(), declaration.location)
            }
        };
        let base = self.ancestor(&base).unwrap_or(parent);
        let inside = |reference: &Reference| {
            let folder = &self.nodes[base].subfolder;
            let relative = reference.relative_path()?;
            let slash = if relative.is_empty() { "" } else { "/" };
            Some((
                Origin::Shared(base),
                format!("{folder}{slash}{relative}{}", subfolder(reference)),
            ))
        };

        let old = match entry.edges().get(name) {
            Some(&Edge::Node(index)) => Some((index, &entry.lock.nodes[index])),
            _ => None,
        };
        if let Some((index, old)) = old.filter(|(_, old)| old.original.means(&reference)) {
            let (locked, own_folder) = (old.locked.clone(), subfolder(&old.locked));
            let (origin, subfolder) = match inside(&locked) {
                Some(shared) if old.parent.is_some() || locked.hash().is_none() => shared,
                Some(_) => (Origin::Copied { parent: base, locked }, own_folder),
                None => (Origin::Store(locked), own_folder),
            };
            let node =
                self.add_node(Node { path, origin, subfolder, is_flake: old.is_flake, declared })?;
            let entry = Entry { index: Some(index), ..entry.clone() };
            return self.add_locked_inputs(node, &entry, is_fresh, location);
        }

        let name = path.join("/");
        let (origin, subfolder) = match inside(&reference) {
            Some(shared) => shared,
            None => match nix.origin(&reference).map_err(|failed| nix.at(location, failed))? {
                Some(origin) => (origin, subfolder(&reference)),
                None => {
                    let state = self.staleness(&name, old.map(|(_, old)| &old.original), entry)?;
                    return Err(nix.at(location, nix.raise(ErrorKind::NeedsNix, format!(
                        "{state}; lock '{reference}' with `nix flake lock`, or give a checkout \
                         with `--override-input {} PATH`",
                        trees::shell_word(&name)
                    ))));
                }
            },
        };
        self.add_unlocked(Node { path, origin, subfolder, is_flake, declared })
    }

    /// Why a lock file does not serve for an input.
    fn staleness(&self, name: &str, locked: Option<&Reference>, entry: &Entry) -> Outcome<String> {
        let folder = self.nix.folder_of(&self.nodes, self.ancestor(&entry.owner).unwrap_or(0))?;
        let file = paths::absolute(b"flake.lock", &folder.unwrap_or_default());
        Ok(match (locked, self.nix.file_kind(&file)) {
            (Some(locked), _) => format!("flake.lock has the input '{name}' as '{locked}'"),
            (None, Ok(_)) => format!("flake.lock lacks the input '{name}'"),
            (None, Err(error)) => format!("the input '{name}' is not locked: {error}"),
        })
    }

    fn add_locked_inputs(
        &mut self,
        node: usize,
        entry: &Entry,
        is_fresh: bool,
        location: Location,
    ) -> Outcome<()> {
        let path = self.nodes[node].path.clone();
        // A `follows` that the outer flake does not ask for is either the input's own, or one that
        // the outer flake has dropped. Only the input's `flake.nix` tells which.
        let is_doubtful = |(name, edge): (&String, &Edge)| {
            matches!(edge, Edge::Follows(_)) && !self.overrides.contains_key(&child(&path, name))
        };
        if is_fresh
            && entry.edges().iter().any(is_doubtful)
            && let Some(folder) = self.nix.folder_of(&self.nodes, node)?
        {
            let header = self.read_header(node, &folder)?;
            return self.add_inputs(node, &header.inputs, entry, true);
        }
        self.add_inputs(node, &entry.declarations(&path, location), entry, false)
    }

    fn refuse_unused_checkouts(&mut self) {
        for path in std::mem::take(&mut self.checkouts).into_keys() {
            let names: Vec<String> = self.nodes.iter().map(|node| node.path.join("/")).collect();
            let name = path.join("/");
            let nearest = wording::nearest(name.as_bytes(), names.iter().map(String::as_bytes));
            let hint = nearest.map(|name| format!("; did you mean '{}'?", shown(name)));
            let message =
                format!("there is no input '{name}' to override{}", hint.unwrap_or_default());
            self.note(Location::NONE, self.nix.fail(message));
        }
    }

    fn inputs_of(&mut self, node: usize) -> BTreeMap<String, usize> {
        let mut inputs = BTreeMap::new();
        for (name, (edge, location)) in self.edges[node].clone() {
            match self.follow(&edge) {
                Ok(target) => drop(inputs.insert(name, target)),
                Err(reason) => {
                    let name = child(&self.nodes[node].path, &name).join("/");
                    self.note(location, self.nix.fail(format!("the input '{name}' {reason}")));
                }
            }
        }
        inputs
    }

    fn follow(&self, edge: &Edge) -> Result<usize, String> {
        let (mut edge, mut node, mut pending, mut turns) = (Some(edge), 0, Vec::new(), 0);
        loop {
            match edge.take() {
                Some(&Edge::Node(next)) => node = next,
                Some(Edge::Follows(_)) if turns == MOST_LEVELS => {
                    return Err("follows inputs that follow each other in a circle".into());
                }
                Some(Edge::Follows(path)) => {
                    pending.extend(path.iter().rev());
                    (node, turns) = (0, turns + 1);
                }
                None => {
                    let Some(name) = pending.pop() else { return Ok(node) };
                    let absent = || child(&self.nodes[node].path, name).join("/");
                    let found = self.edges[node].get(name);
                    edge = Some(
                        &found
                            .ok_or_else(|| format!("follows '{}', which is no input", absent()))?
                            .0,
                    );
                }
            }
        }
    }
}
