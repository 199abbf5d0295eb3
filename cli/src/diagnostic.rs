//! Every fault that the program reports, and how it looks to a person.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::LazyLock;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Snippet};
use evaluator::ErrorKind;
use host::{Excerpt, Kind, Position, Source, wording};

use crate::terminal;

/// The most characters of a message, which a `throw` can make as long as it likes.
const LONGEST_MESSAGE: usize = 4000;

/// The renderer counts the column in the excerpt, which is cut and escaped. This character, which
/// no escaped text has, marks where the true one goes.
const COLUMN_FOLLOWS: char = '\u{91}';

/// Finds a source by the name that positions give it.
pub(crate) type Sources<'a> = &'a dyn Fn(&str) -> Option<Rc<Source>>;

/// The result of anything that can stop a file from being checked.
pub(crate) type Result<T> = std::result::Result<T, Box<Diagnostic>>;

/// An error, whose texts are all escaped.
pub(crate) struct Diagnostic {
    pub error: host::Error,
    /// Whether the error is a check's finding, rather than the reason that no check was made.
    is_finding: bool,
    help: Option<String>,
    /// Such as how evaluation came to the error, innermost first.
    notes: Vec<(String, Option<Position>)>,
    /// The file in question, for an error that has no position in it.
    subject: Option<String>,
}

impl Diagnostic {
    /// The reason that something could not be done.
    pub(crate) fn new(message: impl Into<String>) -> Box<Self> {
        let error = host::Error::new(Kind::Evaluation, message);
        Box::new(Diagnostic { is_finding: false, ..Diagnostic::finding(error) })
    }

    /// An error in a report.
    pub(crate) fn finding(error: host::Error) -> Self {
        // The message names a cause in another file.
        let is_nearby = |cause: &Position| {
            error.position.as_ref().is_some_and(|it| it.file == cause.file && it.line != cause.line)
        };
        let cause = error.cause.clone().filter(is_nearby);
        let notes = Vec::from_iter(cause.map(|cause| ("evaluation failed".into(), Some(cause))));
        Diagnostic { error, is_finding: true, help: None, notes, subject: None }
    }

    /// "cannot read x: permission denied".
    pub(crate) fn of_io(action: &str, error: &std::io::Error) -> Box<Self> {
        let cause = error.to_string().to_lowercase();
        Diagnostic::new(format!("{action}: {}", cause.split(" (os error").next().unwrap_or("")))
    }

    pub(crate) fn unreadable(path: &Path, error: &std::io::Error) -> Box<Self> {
        Diagnostic::of_io(&format!("cannot read {}", file_name(path)), error)
    }

    pub(crate) fn at(mut self: Box<Self>, position: Option<Position>) -> Box<Self> {
        self.error.position = position;
        self
    }

    pub(crate) fn of_kind(mut self: Box<Self>, kind: Kind) -> Box<Self> {
        self.error.kind = kind;
        self
    }

    pub(crate) fn with_help(mut self: Box<Self>, help: &str) -> Box<Self> {
        self.help = Some(help.into());
        self
    }

    pub(crate) fn add_note(&mut self, note: String) {
        self.notes.push((note, None));
    }

    /// Names the file or the configuration that was being checked, unless the diagnostic does already.
    pub(crate) fn while_checking(&mut self, path: &Path) {
        let name = file_name(path);
        let is_here = |position: &Position| file_name(position.file.as_ref()) == name;
        let is_named = self.error.message.contains(&name)
            || wording::path(&self.error.path).starts_with(&format!("{name}."));
        if !self.error.position.iter().any(is_here) && !is_named {
            self.subject = Some(name);
        }
    }

    /// The diagnostic as rustc would show it.
    pub(crate) fn render(&self, sources: Sources<'_>) -> String {
        let host::Error { kind, path, message, position, expected, suggestion, .. } = &self.error;
        // A message is complete in itself, but here the suggestion has a line of its own.
        let title = Level::ERROR.primary_title(&message[..message.len() - self.error.hint().len()]);
        let title = if self.is_finding { title.id(kind.name()) } else { title };
        // The underline shows what was found.
        let label = expected.as_ref().map(|expected| format!("expected {expected}"));
        let mut group = locate(Group::with_title(title), position.as_ref(), label, sources);

        let trace = self.notes.iter().map(|(step, position)| match position {
            Some(Position { file, line, column, .. }) => {
                format!("{step}, at {}:{line}:{column}", file_name(file.as_ref()))
            }
            None => step.clone(),
        });
        let notes = (!path.is_empty())
            .then(|| format!("at {}", wording::path(path)))
            .into_iter()
            .chain(trace)
            .chain(self.subject.iter().map(|name| format!("while checking {name}")));
        let suggestion = suggestion.iter().map(|name| format!("did you mean `{name}`?"));
        group = group
            .elements(notes.map(|note| Level::NOTE.message(note)))
            .elements(suggestion.chain(self.help.clone()).map(|help| Level::HELP.message(help)));
        // An excerpt is already as short as it should be.
        let text = terminal::renderer().term_width(u16::MAX.into()).render(&[group]);
        match (text.split_once(COLUMN_FOLLOWS), position) {
            (Some((before, after)), Some(Position { line, column, .. })) => {
                let after = after.trim_start_matches(|it: char| it == ':' || it.is_ascii_digit());
                format!("{before}:{line}:{column}{after}\n")
            }
            _ => text + "\n",
        }
    }
}

/// Adds a position to a diagnostic, and the line there if the source is known.
fn locate<'a>(
    group: Group<'a>,
    position: Option<&Position>,
    label: Option<String>,
    sources: Sources<'_>,
) -> Group<'a> {
    let Some(position) = position else { return group };
    let path = format!("{}{COLUMN_FOLLOWS}", file_name(position.file.as_ref()));
    let excerpt = sources(&position.file).and_then(|source| {
        Some(Excerpt::new(source.text(), source.offset(position)?, position.length as usize))
    });
    let Some(Excerpt { text, underline }) = excerpt else {
        return group.element(Origin::path(path));
    };
    let snippet = Snippet::source(text).path(path).line_start(position.line as usize);
    group.element(snippet.annotation(AnnotationKind::Primary.span(underline).label(label)))
}

impl From<evaluator::Error> for Box<Diagnostic> {
    fn from(error: evaluator::Error) -> Self {
        let mut diagnostic = Diagnostic::new(printable(&error.message)).at(error.position);
        if matches!(error.kind, ErrorKind::Limit | ErrorKind::TooDeep) {
            diagnostic.error.kind = Kind::Limit;
        }
        let steps = error.trace.into_iter();
        diagnostic.notes = steps.map(|step| (printable(&step.message), step.position)).collect();
        diagnostic
    }
}

/// Keeps a panic over one file from taking the results of the others with it.
pub(crate) fn survive<T>(path: &Path, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let bug = || format!("a bug in nix-typecheck stopped the check of {}", file_name(path));
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(Diagnostic::new(bug())))
}

/// A message from elsewhere, escaped but for its line breaks.
pub(crate) fn printable(message: &str) -> String {
    let message = wording::shorten(message.trim().to_owned(), LONGEST_MESSAGE);
    message.lines().map(|line| wording::escape(line.as_bytes())).collect::<Vec<_>>().join("\n")
}

/// A file's name for a person: escaped, and relative if it is below the working directory.
pub(crate) fn file_name(path: &Path) -> String {
    static HERE: LazyLock<Option<PathBuf>> = LazyLock::new(|| std::env::current_dir().ok());
    if path == "-" {
        return STANDARD_INPUT.into();
    }
    let below = [HERE.as_deref(), Some(Path::new("."))].into_iter().flatten();
    let mut relative = below.filter_map(|folder| path.strip_prefix(folder).ok());
    let path = relative.find(|path| *path != "").unwrap_or(path);
    wording::escape(path.as_os_str().as_encoded_bytes())
}

/// The name of the source that is read from standard input.
pub(crate) const STANDARD_INPUT: &str = "«stdin»";
