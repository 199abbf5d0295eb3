//! The other files of a file's project, where an option that it reads may be declared.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use ignore::WalkBuilder;

use super::files;

/// Each file that speaks of options, with its text.
type Modules = Arc<[(PathBuf, String)]>;

/// By the folder, and whether those inside it count. Only a finding asks, so most runs read none.
static READ: Mutex<BTreeMap<(PathBuf, bool), Modules>> = Mutex::new(BTreeMap::new());

/// Whether another file has all of these words. The project is the repository or the flake around
/// `file`, else the folder that is being linted, else the files beside it.
pub(crate) fn has_words(file: &Path, linted: &[PathBuf], words: &[&[u8]]) -> bool {
    let marked = |mark: &str| file.ancestors().find(|folder| folder.join(mark).exists());
    let mut given = linted.iter().map(|path| files::absolute(path));
    let root = marked(".git").or_else(|| marked("flake.nix")).map(Path::to_owned);
    let root = root.or_else(|| given.find(|path| path != file && file.starts_with(path)));
    let place = root.map_or((file.with_file_name(""), false), |root| (root, true));
    let mut read = READ.lock().unwrap_or_else(PoisonError::into_inner);
    let modules = read.entry(place).or_insert_with_key(|key| modules(&key.0, key.1)).clone();
    drop(read);
    let has = |text: &str, word: &[u8]| has_word(text, &String::from_utf8_lossy(word));
    modules.iter().any(|(path, text)| path != file && words.iter().all(|word| has(text, word)))
}

/// Has the files read again when they are next needed.
pub(crate) fn forget() {
    READ.lock().unwrap_or_else(PoisonError::into_inner).clear();
}

fn modules(folder: &Path, is_deep: bool) -> Modules {
    texts(folder, is_deep).filter(|(_, text)| has_word(text, "options")).collect()
}

/// The Nix files of a folder that Git does not ignore, with their texts.
pub(crate) fn texts(folder: &Path, is_deep: bool) -> impl Iterator<Item = (PathBuf, String)> {
    let mut walk = WalkBuilder::new(folder);
    walk.ignore(false).require_git(false).max_depth((!is_deep).then_some(1));
    let paths = walk.build().flatten().map(ignore::DirEntry::into_path);
    let paths =
        paths.filter(|path| path.extension().is_some_and(|it| it == "nix") && path.is_file());
    paths.filter_map(|path| {
        let text = String::from_utf8_lossy(&files::read(&path).ok()?).into_owned();
        Some((path, text))
    })
}

fn has_word(text: &str, word: &str) -> bool {
    let joins = |letter: char| letter.is_alphanumeric() || "_-'".contains(letter);
    text.match_indices(word).any(|(start, _)| {
        !text[..start].ends_with(joins) && !text[start + word.len()..].starts_with(joins)
    })
}
