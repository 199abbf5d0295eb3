//! Seeded flake references, most of which are slightly wrong.

use nix_typecheck_formats::flake::Reference;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

const STARTS: [&str; 10] = [
    "",
    "/",
    "path:/",
    "flake:",
    "github:a/",
    "git+https://a/",
    "git+file:///",
    "hg+ssh://a/",
    "https://a/",
    "file+https://a/",
];
const PIECES: [&str; 16] = [
    "a",
    "b.zip",
    "/",
    "/c",
    "é",
    "%2F",
    "%",
    "%ff",
    "+",
    ":",
    "@",
    "#",
    "?dir=d",
    "?ref=e",
    "&other=1",
    "0123456789012345678901234567890123456789",
];

#[test]
fn the_url_of_a_reference_reads_back_as_it() {
    let pieces = proptest::collection::vec(proptest::sample::select(&PIECES[..]), 0..6);
    let texts = (proptest::sample::select(&STARTS[..]), pieces);
    let (mut runner, mut accepted) = (TestRunner::deterministic(), 0);
    for _ in 0..5000 {
        let (start, pieces) = texts.new_tree(&mut runner).unwrap().current();
        let text = format!("{start}{}", pieces.concat());
        if let Ok(reference) = Reference::parse(&text, true) {
            let url = reference.exact_url();
            let again = Reference::parse(&url, true);
            assert!(again.as_ref().is_ok_and(|it| it.means(&reference)), "{text} {url} {again:?}");
            accepted += 1;
        }
    }
    assert!((1000..4900).contains(&accepted), "{accepted}");
}
