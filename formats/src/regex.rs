//! `builtins.match` and `builtins.split`, in time linear in the text for each match.
//!
//! Matching a whole string agrees with leftmost-first automata. Searching does not, because Nix
//! takes the longer side of an alternation. So a search finds where the match starts, then how far
//! it can reach, and then the groups of a match that ends exactly there.

use std::{fmt, ops::Range, sync::OnceLock};

use regex_automata::{Anchored, Input, MatchKind, meta};
use regex_syntax::hir::{Hir, Look};

use crate::posix::{DEPTH_LIMIT, translate};
use crate::stack::Nesting;

const PATTERN_LIMIT: usize = 1 << 20;
const AUTOMATON_LIMIT: usize = 16 << 20;
/// The engine's table of groups has a row per state, so it grows with the square of this.
const GROUP_LIMIT: usize = 1000;
/// The stack that translating and compiling a pattern take, even without optimisation.
const NESTING: Nesting =
    Nesting { openers: b"(*+?{", most_levels: DEPTH_LIMIT as usize, bytes_per_level: 16 << 10 };

/// Why a pattern was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegexError {
    /// It is not a POSIX extended regular expression, for this reason.
    Syntax(&'static str),
    /// Its groups and repetitions nest too deeply.
    TooDeep,
    /// It, or its automaton, is too large.
    TooLarge,
}

impl fmt::Display for RegexError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            RegexError::Syntax(reason) => formatter.write_str(reason),
            RegexError::TooDeep => write!(formatter, "it nests more than {DEPTH_LIMIT} deep"),
            RegexError::TooLarge => formatter.write_str("it is too large"),
        }
    }
}

impl std::error::Error for RegexError {}

/// What each parenthesised group matched, if it took part.
pub type Groups = Vec<Option<Range<usize>>>;

/// A POSIX extended regular expression over bytes.
#[derive(Debug)]
pub struct Regex {
    pattern: Box<[u8]>,
    groups: usize,
    /// Matches up to the end of the text.
    to_end: meta::Regex,
    searcher: OnceLock<Result<Box<Searcher>, RegexError>>,
}

#[derive(Debug)]
struct Searcher {
    leftmost: meta::Regex,
    /// For a pattern with alternatives: the furthest end, and a match up to the end of a text that
    /// was cut short, where `$` must not hold.
    longest: Option<(meta::Regex, meta::Regex)>,
}

impl Regex {
    /// Compiles a pattern.
    pub fn new(pattern: &[u8]) -> Result<Regex, RegexError> {
        if pattern.len() > PATTERN_LIMIT {
            return Err(RegexError::TooLarge);
        }
        NESTING.with_stack(pattern, || {
            let translation = translate(pattern, Hir::look(Look::End))?;
            if translation.groups > GROUP_LIMIT {
                return Err(RegexError::TooLarge);
            }
            Ok(Regex {
                pattern: pattern.into(),
                groups: translation.groups,
                to_end: compile_to_end(translation.tree)?,
                searcher: OnceLock::new(),
            })
        })
    }

    /// Whether the whole text matches.
    pub fn is_match(&self, text: &[u8]) -> bool {
        self.to_end.is_match(Input::new(text).anchored(Anchored::Yes))
    }

    /// The groups, if the whole text matches.
    pub fn captures(&self, text: &[u8]) -> Option<Groups> {
        if self.groups == 0 {
            return self.is_match(text).then(Vec::new);
        }
        self.groups_from(&self.to_end, text, 0)
    }

    /// Every match that `builtins.split` cuts at, in order, with its groups.
    pub fn find_all(
        &self,
        text: &[u8],
    ) -> Result<impl Iterator<Item = (Range<usize>, Groups)>, RegexError> {
        let searcher = self
            .searcher
            .get_or_init(|| NESTING.with_stack(&self.pattern, || Searcher::new(&self.pattern)));
        let searcher = searcher.as_ref().map_err(|error| *error)?;
        Ok(std::iter::successors(self.find(searcher, text, 0), move |(last, _)| {
            let from = last.end + usize::from(last.is_empty());
            if from <= text.len() { self.find(searcher, text, from) } else { None }
        }))
    }

    fn find(
        &self,
        searcher: &Searcher,
        text: &[u8],
        from: usize,
    ) -> Option<(Range<usize>, Groups)> {
        let mut range = searcher.leftmost.find(Input::new(text).range(from..))?.range();
        let (mut engine, mut visible) = (&searcher.leftmost, text);
        if let Some((furthest, cut_short)) = &searcher.longest {
            let input = Input::new(text).range(range.start..).anchored(Anchored::Yes);
            range.end = furthest.search_half(&input)?.offset();
            engine = if range.end == text.len() { &self.to_end } else { cut_short };
            visible = &text[..range.end];
        }
        let groups = if self.groups == 0 {
            Vec::new()
        } else {
            self.groups_from(engine, visible, range.start)?
        };
        Some((range, groups))
    }

    fn groups_from(&self, engine: &meta::Regex, text: &[u8], start: usize) -> Option<Groups> {
        let mut captures = engine.create_captures();
        engine.search_captures(
            &Input::new(text).range(start..).anchored(Anchored::Yes),
            &mut captures,
        );
        let group = |index| captures.get_group(index).map(|span| span.range());
        captures.is_match().then(|| (1..=self.groups).map(group).collect())
    }
}

impl Searcher {
    fn new(pattern: &[u8]) -> Result<Box<Searcher>, RegexError> {
        let translation = translate(pattern, Hir::look(Look::End))?;
        let leftmost = compile(&translation.tree, MatchKind::LeftmostFirst)?;
        let mut longest = None;
        if translation.has_alternatives {
            let cut_short = compile_to_end(translate(pattern, Hir::fail())?.tree)?;
            longest = Some((compile(&translation.tree, MatchKind::All)?, cut_short));
        }
        Ok(Box::new(Searcher { leftmost, longest }))
    }
}

fn compile_to_end(tree: Hir) -> Result<meta::Regex, RegexError> {
    compile(&Hir::concat(vec![tree, Hir::look(Look::End)]), MatchKind::LeftmostFirst)
}

fn compile(tree: &Hir, kind: MatchKind) -> Result<meta::Regex, RegexError> {
    let settings = meta::Config::new()
        .match_kind(kind)
        .utf8_empty(false)
        .auto_prefilter(false)
        .nfa_size_limit(Some(AUTOMATON_LIMIT));
    meta::Builder::new().configure(settings).build_from_hir(tree).map_err(|_| RegexError::TooLarge)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_deepest_pattern_compiles_on_a_small_stack() {
        let pattern = format!("{}a{}", "(b|c?".repeat(199), ")".repeat(199));
        let matches = stacker::grow(128 << 10, || {
            let regex = Regex::new(pattern.as_bytes()).unwrap();
            regex.find_all(b"xcaxb").unwrap().map(|(range, _)| range).collect::<Vec<_>>()
        });
        assert_eq!(matches, [1..3, 4..5]);
    }
}
