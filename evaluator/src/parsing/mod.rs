//! Parsed files that evaluators share, and that an idle processor makes before they are imported.
//! Parsing takes over half of a short evaluation. A tree is used only for the very text that it was
//! made from, so nothing here can change a result.

mod guesses;

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(crate) use guesses::{Clue, File};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{SyntaxError, Tree, paths};

/// How many bytes of source may wait for their import, and how many are kept after it. The first
/// files to be imported are those that all others need.
const MOST_AHEAD: usize = 4 << 20;
const MOST_KEPT: usize = 4 << 20;
/// An evaluation of fewer files starts no thread.
const FEWEST_FILES: usize = 4;
/// With less, each file would be parsed on a new stack.
const STACK: usize = 32 << 20;

pub(crate) struct Parsed {
    text: Vec<u8>,
    pub(crate) tree: Tree,
}

#[derive(Default)]
struct Shelf {
    trees: FxHashMap<Vec<u8>, Arc<Parsed>>,
    /// Every file that has been imported or guessed.
    met: FxHashSet<Vec<u8>>,
    /// The guessed files with their sizes, oldest first.
    ahead: VecDeque<(Vec<u8>, usize)>,
    ahead_bytes: usize,
    kept_bytes: usize,
}

impl Shelf {
    fn add_guess(&mut self, file: Vec<u8>, parsed: Parsed) {
        self.ahead_bytes += parsed.text.len();
        self.ahead.push_back((file.clone(), parsed.text.len()));
        self.trees.insert(file, parsed.into());
        while self.ahead_bytes > MOST_AHEAD
            && let Some((oldest, bytes)) = self.ahead.pop_front()
        {
            self.ahead_bytes -= bytes;
            self.trees.remove(&oldest);
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The parser of any number of evaluators, on any threads.
pub struct Parser {
    shelf: Arc<Mutex<Shelf>>,
    /// To the thread that guesses, which ends when this is dropped.
    clues: Sender<Clue>,
    /// The other end, until that thread starts.
    unread: Mutex<Option<Receiver<Clue>>>,
    is_processor_idle: fn() -> bool,
    keeps_trees: bool,
}

impl std::fmt::Debug for Parser {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Parser")
    }
}

impl Parser {
    /// It works ahead while the function says so. It keeps trees only if several evaluators may use them.
    pub fn new(is_processor_idle: fn() -> bool, keeps_trees: bool) -> Self {
        let (clues, unread) = mpsc::channel();
        Parser {
            shelf: Arc::default(),
            clues,
            unread: Some(unread).into(),
            is_processor_idle,
            keeps_trees,
        }
    }

    pub(crate) fn parse(&self, file: &[u8], text: &[u8]) -> Result<Arc<Parsed>, SyntaxError> {
        let known = {
            let mut shelf = lock(&self.shelf);
            shelf.met.insert(file.into());
            shelf.trees.get(file).cloned()
        };
        let parsed = match known.filter(|parsed| parsed.text == text) {
            Some(parsed) => parsed,
            None => Arc::new(Parsed {
                tree: syntax::parse(text, paths::parent(file))?,
                text: text.into(),
            }),
        };
        let shelf = &mut *lock(&self.shelf);
        if !self.keeps_trees {
            shelf.trees.remove(file);
        } else if shelf.kept_bytes < MOST_KEPT
            && shelf.trees.insert(file.into(), parsed.clone()).is_none()
        {
            shelf.kept_bytes += text.len();
        }
        Ok(parsed)
    }

    /// Passes on what may tell which files come next.
    pub(crate) fn hint(&self, clue: impl FnOnce() -> Option<Clue>) {
        let Some(clue) = (self.is_processor_idle)().then(clue).flatten() else { return };
        let _ = self.clues.send(clue);
        if lock(&self.shelf).met.len() >= FEWEST_FILES
            && let Some(clues) = lock(&self.unread).take()
        {
            let (shelf, is_idle) = (self.shelf.clone(), self.is_processor_idle);
            // Without the thread each file is parsed when it is imported.
            let _ = std::thread::Builder::new()
                .stack_size(STACK)
                .spawn(move || guesses::work_ahead(&clues, &shelf, is_idle));
        }
    }
}
