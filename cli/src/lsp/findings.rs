//! An error as a range of a text.

use std::ops::Range;

use host::{Error, Kind, Source};
use lsp_types::{Diagnostic, DiagnosticSeverity, NumberOrString};

use super::fix::{self, Fix};
use super::mend::Splice;
use super::text;

/// No editor shows more for one file, and each costs a look at its line.
pub(super) const MOST_FINDINGS: usize = 1000;

#[derive(Clone)]
pub(super) struct Finding {
    pub(super) range: Range<usize>,
    kind: Kind,
    message: String,
    pub(super) fix: Option<Fix>,
}

impl Finding {
    /// The error's position is in `source`. Without one, it is at the start.
    pub(super) fn new(error: &Error, source: &Source) -> Self {
        let start = error.position.as_ref().and_then(|place| source.offset(place)).unwrap_or(0);
        let length = error.position.as_ref().map_or(0, |place| place.length as usize);
        let rest = &source.text()[start..];
        let word = rest.iter().take_while(|&&byte| fix::is_in_name(byte)).count();
        let range = start..start + if length == 0 { word } else { length.min(rest.len()) };
        Finding {
            range,
            kind: error.kind,
            message: error.sentence(),
            fix: fix::of(error, source, start),
        }
    }

    /// The same in the text after a change, unless that has touched it.
    pub(super) fn moved(self, splice: Splice) -> Option<Self> {
        let fix = self.fix.and_then(|fix| Some(Fix { range: splice.range(&fix.range)?, ..fix }));
        Some(Finding { range: splice.range(&self.range)?, fix, ..self })
    }

    pub(super) fn diagnostic(&self, source: &Source) -> Diagnostic {
        Diagnostic {
            range: text::range(source, &self.range),
            // These say that something was not checked, and not that it is wrong.
            severity: Some(match self.kind {
                Kind::Limit | Kind::Unsupported => DiagnosticSeverity::INFORMATION,
                _ => DiagnosticSeverity::ERROR,
            }),
            code: Some(NumberOrString::String(self.kind.name().into())),
            source: Some("nix-typecheck".into()),
            message: self.message.clone(),
            ..Diagnostic::default()
        }
    }
}
