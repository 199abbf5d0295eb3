//! What is timed: each workload, its size and who runs it.

use std::fmt;

use Tool::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tool {
    Plugin,
    Embedded,
    /// Nix with no checker. It forces data with `builtins.deepSeq`.
    Nix,
    /// The command line with `--jobs 1`, and with `--maximal-laziness`.
    OneThread,
    Lazy,
    /// Another Nix with no checker, which need not load plugins.
    NewNix,
    Korora,
    NixEffects,
    Coq,
    CoqVm,
    Tix,
}

impl Tool {
    pub(crate) const ALL: [Tool; 11] =
        [Plugin, Embedded, OneThread, Lazy, Nix, NewNix, Korora, NixEffects, Coq, CoqVm, Tix];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Plugin => "plugin",
            Embedded => "command line",
            Nix => "Nix alone",
            OneThread => "on one thread",
            Lazy => "with maximal laziness",
            NewNix => "newer Nix alone",
            Korora => "korora",
            NixEffects => "nix-effects",
            Coq => "Coq",
            CoqVm => "Coq's VM",
            Tix => "tix",
        }
    }

    pub(crate) fn is_ours(self) -> bool {
        matches!(self, Plugin | Embedded | OneThread | Lazy)
    }
}

/// A workload's name and size.
pub(crate) type Work = (&'static str, u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Job {
    pub work: Work,
    pub tool: Tool,
}

pub(crate) const MULTIPLY: Work = ("multiply", 1000);
pub(crate) const NUMERALS: Work = ("churchNumerals", 6);
pub(crate) const TREES: Work = ("churchTrees", 60);
pub(crate) const LEMMAS: Work = ("sharedLemmas", 10_000);
pub(crate) const LIST: Work = ("listLength", 100_000);
pub(crate) const PACKAGES: Work = ("packages", 100_000);
pub(crate) const BY_CALL: Work = ("packagesByCall", 100_000);
pub(crate) const ALL_WRONG: Work = ("packagesAllWrong", 100_000);
pub(crate) const RECORD: Work = ("wideRecord", 10_000);
pub(crate) const ENUM: Work = ("wideEnum", 100_000);
pub(crate) const TELESCOPE: Work = ("telescope", 10_000);
pub(crate) const MODULES: Work = ("modules", 5000);
/// Ticks of a Pixy program. Nix alone runs the same loop, written by hand.
pub(crate) const BACKOFF: Work = ("backoff", 10_000_000);
pub(crate) const JITTER: Work = ("jitter", 10_000_000);
/// Evaluates `true`, and so times the start of a process.
pub(crate) const NOTHING: Work = ("nothing", 0);
/// `nix-typecheck check` on a file with one claim.
pub(crate) const ONE_CLAIM: Work = ("oneClaim", 0);
/// `nix-typecheck lint` on a checkout of home-manager.
pub(crate) const LINT: Work = ("lint", 0);
pub(crate) const ENVIRONMENTS: Work = ("environments", 100_000);
/// `packageSet` on so many copies of a checkout of corepkgs.
pub(crate) const COREPKGS: [Work; 3] = [("corepkgs", 1), ("corepkgs", 20), ("corepkgs", 60)];
pub(crate) const HOME_MANAGER: Work = ("homeManager", 0);
pub(crate) const CURL: Work = ("curl", 0);
/// So many edits under the language server.
pub(crate) const EDITS: [Work; 2] = [("edits", 1000), ("edits", 10_000)];

/// Work on checkouts of real repositories.
pub(crate) const REAL: &[(Work, &[Tool])] = &[
    (COREPKGS[0], &[Plugin, Embedded, OneThread, Lazy]),
    (COREPKGS[1], &[Embedded, OneThread]),
    (COREPKGS[2], &[Embedded]),
    (HOME_MANAGER, &[Embedded, Lazy, Nix, NewNix]),
    (CURL, &[Embedded, Lazy, Nix, NewNix]),
    (EDITS[0], &[Embedded]),
    (EDITS[1], &[Embedded]),
];

/// Work that is compared between tools. The peers get sizes that they can finish.
pub(crate) const COMPARED: &[(Work, &[Tool])] = &[
    (MULTIPLY, &[Plugin, Embedded, NixEffects, Coq, CoqVm]),
    (NUMERALS, &[Plugin, Embedded, NixEffects, Coq, CoqVm]),
    (("churchTrees", 20), &[Plugin, Embedded, NixEffects, Coq, CoqVm]),
    (TREES, &[Plugin, Embedded]),
    (("sharedLemmas", 12), &[Plugin, Embedded, NixEffects]),
    (LEMMAS, &[Plugin, Embedded]),
    (LIST, &[Plugin, Embedded, NixEffects]),
    (TELESCOPE, &[Plugin, Embedded]),
    (PACKAGES, &[Plugin, Embedded, Nix, Korora, NixEffects]),
    (BY_CALL, &[Plugin, Embedded]),
    (ALL_WRONG, &[Plugin, Embedded]),
    (RECORD, &[Plugin, Embedded, Korora]),
    (("wideEnum", 10_000), &[Plugin, Embedded, Korora]),
    (ENUM, &[Plugin, Embedded]),
    (MODULES, &[Embedded, Nix]),
    (BACKOFF, &[Plugin, Embedded, Nix]),
    (JITTER, &[Plugin, Embedded, Nix]),
    (ENVIRONMENTS, &[Plugin, Embedded]),
    (NOTHING, &[Plugin, Embedded, Nix]),
    (ONE_CLAIM, &[Embedded]),
    (LINT, &[Embedded, Tix]),
];

/// Work that is run again at a larger size, and how many times more work that is. Nix alone shows
/// how the cost of making the input grows.
pub(crate) const SCALED: &[(Work, u64, f64, &[Tool])] = &[
    (MULTIPLY, 10_000, 100.0, &[Plugin]),
    (NUMERALS, 7, 10.0, &[Plugin]),
    (TREES, 600, 10.0, &[Plugin]),
    (LEMMAS, 100_000, 10.0, &[Plugin]),
    (LIST, 1_000_000, 10.0, &[Plugin]),
    (TELESCOPE, 100_000, 10.0, &[Plugin]),
    (PACKAGES, 1_000_000, 10.0, &[Plugin, Nix]),
    (RECORD, 100_000, 10.0, &[Plugin]),
    (ENUM, 1_000_000, 10.0, &[Plugin]),
    (ENVIRONMENTS, 1_000_000, 10.0, &[Plugin]),
];

/// Every job, in groups that are timed in turns. Jobs that a target compares are in one group.
pub(crate) fn groups() -> Vec<Vec<Job>> {
    let scaled = SCALED.iter().map(|&((name, _), size, _, tools)| ((name, size), tools));
    let family = |name: &'static str| if name.starts_with(PACKAGES.0) { PACKAGES.0 } else { name };
    let mut groups: Vec<Vec<Job>> = Vec::new();
    for (work, tools) in COMPARED.iter().chain(REAL).copied().chain(scaled) {
        let jobs = tools.iter().map(|&tool| Job { work, tool });
        match groups.iter_mut().find(|group| family(group[0].work.0) == family(work.0)) {
            Some(group) => group.extend(jobs),
            None => groups.push(jobs.collect()),
        }
    }
    groups
}

impl Job {
    pub(crate) fn is_slow(self) -> bool {
        matches!(self.tool, NixEffects | Coq | Tix)
            || [COREPKGS[1], COREPKGS[2], EDITS[1]].contains(&self.work)
            || COMPARED.iter().chain(REAL).all(|row| row.0 != self.work)
    }
}

/// "multiply 1000".
pub(crate) fn title((name, size): Work) -> String {
    if size == 0 { name.into() } else { format!("{name} {size}") }
}

impl fmt::Display for Job {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {}", title(self.work), self.tool.name())
    }
}
