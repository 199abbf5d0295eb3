//! A text that parses, from one that is being typed. It differs from that in one place.

use std::ops::Range;

use syntax::SyntaxError;

/// An expression of which nothing is known, so that it causes no finding.
const UNKNOWN: &str = " (__fromJSON \"0\") ";

/// What is most often still to be typed. `%` stands for [`UNKNOWN`].
const ENDINGS: [&str; 16] = [
    ";",
    "_",
    "_;",
    "%",
    "%;",
    "=%;",
    ")",
    ");",
    "]",
    "];",
    "}",
    "};",
    "\";",
    "\"",
    "}\";",
    " then%else%;",
];

/// Each try parses the text again, so a large one gets fewer.
const MOST_PARSED: usize = 4 << 20;

/// One change of a text.
#[derive(Clone, Copy, Default)]
pub(super) struct Splice {
    start: usize,
    removed: usize,
    inserted: usize,
}

impl Splice {
    pub(super) fn between(old: &[u8], new: &[u8]) -> Self {
        let start = old.iter().zip(new).take_while(|(old, new)| old == new).count();
        let (old, new) = (&old[start..], &new[start..]);
        let end =
            old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count();
        Splice { start, removed: old.len() - end, inserted: new.len() - end }
    }

    pub(super) fn inverse(self) -> Self {
        Splice { start: self.start, removed: self.inserted, inserted: self.removed }
    }

    /// Where a range of the old text is in the new, unless the change is inside it.
    pub(super) fn range(self, range: &Range<usize>) -> Option<Range<usize>> {
        match self {
            Splice { removed: 0, inserted: 0, .. } => Some(range.clone()),
            _ if range.end <= self.start => Some(range.clone()),
            _ if range.start < self.start + self.removed => None,
            _ => Some(
                range.start - self.removed + self.inserted
                    ..range.end - self.removed + self.inserted,
            ),
        }
    }

    /// The range of the new text that is new.
    pub(super) fn added(self) -> Range<usize> {
        self.start..self.start + self.inserted
    }
}

/// A text that parses, and the change that gave it.
pub(super) struct Mended {
    pub(super) text: Vec<u8>,
    pub(super) splice: Splice,
}

/// The last text that parsed, if one line or two have changed since. That is how typing goes, and
/// it needs no search and no guess.
pub(super) fn undo(text: &[u8], parsed: &[u8]) -> Option<Mended> {
    let splice = Splice::between(text, parsed);
    let is_short = |changed: &[u8]| changed.iter().filter(|&&byte| byte == b'\n').count() <= 1;
    (is_short(&parsed[splice.added()]) && is_short(&text[splice.inverse().added()]))
        .then(|| Mended { text: parsed.into(), splice })
}

/// Tries to finish what is being typed at `cursor` or at the error, and else goes back to `parsed`.
pub(super) fn mend(text: &[u8], cursor: Option<usize>, parsed: Option<&[u8]>) -> Option<Mended> {
    let parse = |text: &[u8]| syntax::parse(text, b"/").map(drop);
    let Err(SyntaxError { span, .. }) = parse(text) else {
        return Some(Mended { text: text.into(), splice: Splice::default() });
    };
    let fault = span.start as usize..span.end as usize;
    // A parser notices a missing `;` only in the next binding.
    let before = text[..fault.start].trim_ascii_end();
    let line_before =
        before[..before.iter().rposition(|&byte| byte == b'\n').unwrap_or(0)].trim_ascii_end();
    let edited = parsed.map(|parsed| Splice::between(parsed, text).added().end);
    let mut places: Vec<usize> = Vec::new();
    for place in cursor.into_iter().chain(edited).chain([before.len(), line_before.len()]) {
        places.extend((!places.contains(&place)).then_some(place));
    }
    let endings =
        ENDINGS.iter().flat_map(|&ending| places.iter().map(move |&place| (place..place, ending)));
    // The first try is for an undefined variable.
    let is_name = text[fault.clone()].iter().all(|&byte| super::fix::is_in_name(byte));
    let tries = is_name.then_some((fault, "%")).into_iter().chain(endings);
    let mut mended = tries.take(MOST_PARSED / text.len().max(1)).map(|(range, ending)| {
        let ending = ending.replace('%', UNKNOWN);
        let splice = Splice { start: range.start, removed: range.len(), inserted: ending.len() };
        Mended {
            text: [&text[..range.start], ending.as_bytes(), &text[range.end..]].concat(),
            splice,
        }
    });
    let found = mended.find(|mended| super::worker::is_cancelled() || parse(&mended.text).is_ok());
    found.or_else(|| {
        parsed.map(|parsed| Mended { text: parsed.into(), splice: Splice::between(text, parsed) })
    })
}
