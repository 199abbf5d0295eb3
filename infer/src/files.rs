//! Reading and parsing the files of a claim.

use std::cell::RefCell;
use std::rc::Rc;

use host::{Kind, Severity, Source, wording};
use rustc_hash::FxHashMap;
use syntax::{SyntaxError, Tree};

use crate::ReadSource;
use crate::budget::Budget;
use crate::fault::{Fault, Problem, Result, Site};
use crate::scope::{Scopes, Thunk};

/// How many parsed files are kept between claims, and the most source that they may hold.
const CACHED_FILES: usize = 32;
const CACHED_BYTES: usize = 16 << 20;
/// An estimate of the memory that parsing takes for each byte of source.
const BYTES_PER_BYTE: usize = 32;

struct File {
    path: Vec<u8>,
    source: Source,
    tree: std::result::Result<Rc<Tree>, SyntaxError>,
}

thread_local! {
    /// Most recently used last. Many claims are often about one file.
    static CACHE: RefCell<Vec<Rc<File>>> = const { RefCell::new(Vec::new()) };
}

fn parse(path: Vec<u8>, text: Vec<u8>) -> Rc<File> {
    CACHE.with_borrow_mut(|cache| {
        let known =
            cache.iter().position(|file| file.path == path).map(|index| cache.remove(index));
        let file = known.filter(|file| file.source.text() == text).unwrap_or_else(|| {
            let tree = syntax::parse(&text, syntax::paths::parent(&path)).map(Rc::new);
            let source = Source::new(String::from_utf8_lossy(&path), text);
            Rc::new(File { path, source, tree })
        });
        cache.push(file.clone());
        let bytes = |cache: &[Rc<File>]| cache.iter().map(|file| file.source.text().len()).sum();
        while cache.len() > CACHED_FILES || CACHED_BYTES < bytes(cache) {
            cache.remove(0);
        }
        file
    })
}

/// The files that one claim has read. A [`Site`] names one by its place here.
pub(crate) struct Files<'a> {
    read: ReadSource<'a>,
    files: Vec<Rc<File>>,
    imported: FxHashMap<Vec<u8>, Thunk>,
    bytes: usize,
}

impl<'a> Files<'a> {
    pub(crate) fn new(read: ReadSource<'a>) -> Self {
        Files { read, files: Vec::new(), imported: FxHashMap::default(), bytes: 0 }
    }

    /// Roughly the memory that they take.
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// The file that a site is in.
    pub(crate) fn source(&self, site: Site) -> &Source {
        &self.files[site.file].source
    }

    /// The value of the file that `import` would read.
    pub(crate) fn import(
        &mut self,
        path: &[u8],
        scopes: &mut Scopes,
        budget: &mut Budget<'_>,
    ) -> Result<Thunk> {
        if let Some(&thunk) = self.imported.get(path) {
            return Ok(thunk);
        }
        let (found, text) = (self.read)(path).map_err(|error| match error.severity {
            Severity::Fatal => Fault::Host(error),
            _ => Problem::new(Kind::Evaluation, wording::escape(error.message.as_bytes())).into(),
        })?;
        let thunk = self.add(found, text, scopes, budget)?;
        self.imported.insert(path.to_vec(), thunk);
        Ok(thunk)
    }

    /// The value of a file with these contents.
    pub(crate) fn add(
        &mut self,
        path: Vec<u8>,
        text: Vec<u8>,
        scopes: &mut Scopes,
        budget: &mut Budget<'_>,
    ) -> Result<Thunk> {
        self.bytes += text.len() * BYTES_PER_BYTE;
        budget.reserve(text.len() * BYTES_PER_BYTE)?;
        let file = parse(path, text);
        self.files.push(file.clone());
        let index = self.files.len() - 1;
        let tree = file.tree.clone().map_err(|error| {
            let is_limit =
                ["more than", "larger than"].iter().any(|words| error.message.contains(words));
            let kind = if is_limit { Kind::Limit } else { Kind::Evaluation };
            let problem = Problem::new(kind, wording::escape(error.message.as_bytes()));
            Fault::from(problem).at(Site { file: index, span: error.span })
        })?;
        Ok(scopes.file_thunk(index, tree))
    }
}
