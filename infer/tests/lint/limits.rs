//! No file can make `lint` hang or crash, and none changes what it says of the next.

use host::{Kind, Limits};
use nix_typecheck_infer::Linter;

use crate::{lint, lint_with};

#[test]
fn a_costly_file_is_skipped_and_the_next_is_not() {
    let mut linter = Linter::new(Limits { fuel: 2_000, ..Limits::default() });
    let (costly, wrong) = (format!("[ {} ]", "(1 + 1) ".repeat(2_000)), r#"1 + "a""#);
    let first = lint_with(&mut linter, "/a.nix", wrong);
    let linted = lint_with(&mut linter, "/a.nix", &costly);
    assert_eq!(linted.skipped.map(|limit| limit.kind), Some(Kind::Limit));
    assert_eq!(lint_with(&mut linter, "/a.nix", wrong), first);
    assert_eq!(first.findings.len(), 1);
}

#[test]
fn a_file_that_does_not_parse_has_a_finding() {
    let linted = lint("{ a = ; }");
    assert_eq!((linted.findings.len(), linted.skipped), (1, None));
}

#[test]
fn findings_are_in_the_order_of_the_source() {
    let findings = lint(r#"let a = b + [ ]; b = "${1}"; in [ a a ] ++ 2"#).findings;
    let columns = findings.iter().flat_map(|finding| &finding.position).map(|place| place.column);
    assert_eq!(columns.collect::<Vec<_>>(), [13, 25, 44]);
}

#[test]
fn long_and_deep_files_are_linted_to_the_end() {
    let chain = |count: usize, first: &str, link: fn(usize) -> String| {
        let links: String = (1..=count).map(|at| format!("a{at} = {};", link(at - 1))).collect();
        format!("{{ lib, x }}: let a0 = {first}; {links} in [ a{count} (1 + [ ]) ]")
    };
    let files = [
        chain(5_000, "1", |at| format!("a{at} + 1")),
        chain(200, "y: y", |at| format!("y: a{at} (a{at} y)")),
        chain(200, "[ ]", |at| format!("[ a{at} a{at} (toString a{at}) ]")),
        chain(200, "{ }", |at| format!("if x then a{at} // {{ b{at} = 1; }} else a{at}")),
        chain(200, "x", |at| format!("a{at} && a{at}")),
        chain(200, "lib.types.int", |at| {
            format!("with lib.types; either (listOf a{at}) (attrsOf a{at})")
        }),
        chain(1, "n: { next = a0 (n + 1); other = a0 n; }", |_| {
            "builtins.toJSON (a0 1).next".into()
        }),
        format!("x: {} 1 + [ ]", "if x then 1 else ".repeat(500)),
        format!("x: {}(1 + [ ]){}", "[ ".repeat(500), " ]".repeat(500)),
    ];
    for (index, file) in files.iter().enumerate() {
        let linted = lint(file);
        assert_eq!((linted.findings.len(), linted.skipped), (1, None), "file {index}");
    }
}
