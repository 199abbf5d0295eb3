//! Which files are likely to be imported next.

use std::collections::VecDeque;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, TryRecvError};
use std::sync::{Arc, Mutex};

use syntax::{Expression, Parameter, paths};

use super::{Parsed, Shelf, lock};
use crate::files::system_path;

/// A wrong guess at a larger file would hold up the right ones.
const LARGEST_GUESS: u64 = 256 << 10;

/// A path as Nix code has it, and where that is.
pub(crate) struct File {
    pub(crate) name: Vec<u8>,
    pub(crate) on_disk: PathBuf,
}

pub(crate) enum Clue {
    Imported(File, Arc<Parsed>),
    Listed(File, Vec<Vec<u8>>),
}

impl Clue {
    fn guesses(self) -> Vec<File> {
        let (known, names) = match self {
            Clue::Listed(folder, entries) => {
                let names =
                    entries.iter().map(|entry| paths::absolute(entry, &folder.name)).collect();
                (folder, names)
            }
            Clue::Imported(file, parsed) => {
                let names = [
                    dependencies(&file.name, &parsed),
                    parsed.tree.paths().map(Vec::from).collect(),
                ];
                (file, names.concat())
            }
        };
        // The two paths of a file in a flake end alike.
        let on_disk = known.on_disk.into_os_string().into_vec();
        let common =
            known.name.iter().rev().zip(on_disk.iter().rev()).take_while(|(a, b)| a == b).count();
        let (root, root_on_disk) =
            (&known.name[..known.name.len() - common], &on_disk[..on_disk.len() - common]);
        let file = |name: Vec<u8>| {
            Some(File {
                on_disk: system_path(&[root_on_disk, name.strip_prefix(root)?].concat()),
                name,
            })
        };
        names.into_iter().filter_map(file).collect()
    }
}

/// A package in a folder of its name often takes the packages beside it.
fn dependencies(file: &[u8], Parsed { tree, .. }: &Parsed) -> Vec<Vec<u8>> {
    let Expression::Lambda { parameter: Parameter::Pattern(pattern), .. } = &tree[tree.root()]
    else {
        return Vec::new();
    };
    let beside = paths::parent(paths::parent(file));
    let names = pattern.formals.iter().map(|formal| tree.name(formal.name.name));
    let path = |name: &[u8]| match paths::base_name(file) {
        b"default.nix" => Some(paths::absolute(name, beside)),
        b"package.nix" => {
            let path = [&name.get(..2)?.to_ascii_lowercase(), name, b"package.nix"].join(&b'/');
            Some(paths::absolute(&path, paths::parent(beside)))
        }
        _ => None,
    };
    names.filter_map(path).collect()
}

/// Takes the last guess first, since the evaluator itself will start from the other end.
pub(super) fn work_ahead(
    clues: &Receiver<Clue>,
    shelf: &Mutex<Shelf>,
    is_processor_idle: fn() -> bool,
) {
    let mut guesses: VecDeque<File> = VecDeque::new();
    loop {
        let has_work = !guesses.is_empty() && is_processor_idle();
        match if has_work { clues.try_recv() } else { clues.recv().map_err(Into::into) } {
            // Few of a folder's files may be wanted, so they wait for all other guesses.
            Ok(clue @ Clue::Listed(..)) => {
                clue.guesses().into_iter().rev().for_each(|it| guesses.push_front(it))
            }
            Ok(clue) => guesses.extend(clue.guesses()),
            Err(TryRecvError::Disconnected) => return,
            Err(TryRecvError::Empty) => {
                if let Some((name, parsed)) = guesses.pop_back().and_then(|file| parse(file, shelf))
                {
                    lock(shelf).add_guess(name, parsed);
                }
            }
        }
    }
}

fn parse(File { mut name, mut on_disk }: File, shelf: &Mutex<Shelf>) -> Option<(Vec<u8>, Parsed)> {
    if !name.ends_with(b".nix") {
        name = paths::absolute(b"default.nix", &name);
        on_disk.push("default.nix");
    }
    lock(shelf).met.insert(name.clone()).then_some(())?;
    // A pipe or a device must not be read by mistake.
    on_disk.metadata().ok().filter(|file| file.is_file() && file.len() <= LARGEST_GUESS)?;
    let text = std::fs::read(on_disk).ok()?;
    let tree = syntax::parse(&text, paths::parent(&name)).ok()?;
    Some((name, Parsed { text, tree }))
}
