//! The closing lines of a run, which never say that the code is right.

use annotate_snippets::Level;
use host::wording::count;

use crate::Status;
use crate::report::line;

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub files: usize,
    pub findings: usize,
    pub silenced: usize,
    /// Files that were too costly.
    pub skipped: usize,
    /// Paths that could not be read.
    pub unread: usize,
    pub expressions: usize,
    /// The expressions whose type was known.
    pub typed: usize,
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Tally) {
        self.files += other.files;
        self.findings += other.findings;
        self.silenced += other.silenced;
        self.skipped += other.skipped;
        self.unread += other.unread;
        self.expressions += other.expressions;
        self.typed += other.typed;
    }
}

impl Tally {
    pub(super) fn status(self) -> Status {
        match self {
            Tally { unread: 1.., .. } => Status::CouldNotRun,
            Tally { findings: 1.., .. } => Status::TypeErrors,
            _ => Status::Holds,
        }
    }

    pub(super) fn summary(self) -> String {
        let level = if self.status() == Status::Holds { Level::NOTE } else { Level::ERROR };
        if self.files + self.skipped == 0 {
            return line(level, "nothing was linted");
        }
        let found =
            if self.findings == 0 { "no mistakes".into() } else { count(self.findings, "mistake") };
        let mut text = format!("found {found} in {}", count(self.files, "file"));
        for (number, noun, what) in [
            (self.silenced, "finding", "silenced"),
            (self.skipped, "more file", "skipped"),
            (self.unread, "more path", "could not be read"),
        ] {
            text.extend((number > 0).then(|| format!("; {} {what}", count(number, noun))));
        }
        let share = (100 * self.typed).checked_div(self.expressions).unwrap_or(0);
        let caveat = format!("this is no proof: {share}% of the expressions had a known type");
        line(level, &text) + &line(Level::NOTE, &caveat)
    }
}
