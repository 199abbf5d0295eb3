//! What the tests are written with.

mod bench;
mod nodes;
pub(crate) mod syntax;
mod tree;

pub(crate) use bench::{Bench, Style, reason};
pub(crate) use syntax::parse;
pub(crate) use tree::{Head, KEYWORDS, Tree};

use crate::reference;

/// All that a checker says of a term that it accepts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Judgement {
    pub(crate) elaborated: Tree,
    pub(crate) normal: Tree,
    pub(crate) type_: Tree,
}

/// A rejection is the name of its `Reason`, after "bad type: " if the claimed type is at fault.
pub(crate) type Verdict = Result<Judgement, String>;

/// The verdict of the reference checker, which the kernel must share in every style.
#[track_caller]
fn agreed(term: &str, type_: Option<&str>) -> Verdict {
    let (term, type_) = (parse(term), type_.map(parse));
    let verdict = reference::judge(&term, type_.as_ref());
    for style in Style::ALL {
        for mut bench in [Bench::new(style), Bench::new(style).collecting()] {
            assert_eq!(bench.judge(&term, type_.as_ref()), verdict, "{style:?}");
        }
    }
    verdict
}

/// `⊢ term ⇐ type_` is "ok", or fails for the `expected` reason.
#[track_caller]
pub(crate) fn check(term: &str, type_: &str, expected: &str) {
    assert_eq!(agreed(term, Some(type_)).err().as_deref().unwrap_or("ok"), expected);
}

/// The same in the kernel alone, for what the reference checker would take too long over.
#[track_caller]
pub(crate) fn check_with_fuel(fuel: u64, term: &str, type_: &str, expected: &str) {
    for style in Style::ALL {
        assert_eq!(Bench::fuelled(style, fuel).check(term, type_), expected, "{style:?}");
    }
}

/// `⊢ term ⇒ A`, where `A` has the `expected` normal form, or the `expected` failure.
#[track_caller]
pub(crate) fn infer(term: &str, expected: Result<&str, &str>) {
    let type_ = agreed(term, None).map(|judgement| judgement.type_);
    assert_eq!(type_, expected.map(parse).map_err(String::from));
}

/// `⊢ term ⇐ type_`, and `term` has the `expected` normal form.
#[track_caller]
pub(crate) fn normalises(term: &str, type_: &str, expected: &str) {
    assert_eq!(agreed(term, Some(type_)).map(|judgement| judgement.normal), Ok(parse(expected)));
}

/// `⊢ term ⇐ type_ ↝ expected`
#[track_caller]
pub(crate) fn elaborates(term: &str, type_: &str, expected: &str) {
    let elaborated = agreed(term, Some(type_)).map(|judgement| judgement.elaborated);
    assert_eq!(elaborated, Ok(parse(expected)));
}
