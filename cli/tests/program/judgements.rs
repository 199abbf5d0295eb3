//! `nix-typecheck core`.

use std::io::{BufRead, BufReader, Write};

use expect_test::expect;

use crate::folder::{Folder, PROGRAM, Run};

const NAT: &str = r#"{"tag":"nat"}"#;
const ZERO: &str = r#"{"tag":"zero"}"#;
const UNIVERSE: &str = r#"{"tag":"U","level":0}"#;

fn core(flags: &[&str], input: &str) -> Run {
    Folder::with(&[]).feed(&[&["core"], flags].concat(), input.as_bytes())
}

fn line(type_: &str, term: &str) -> String {
    format!("{{\"id\":1,\"type\":{type_},\"term\":{term}}}\n")
}

fn nest(opening: &str, count: usize, inner: &str) -> String {
    format!("{}{inner}{}", opening.repeat(count), "}".repeat(count))
}

fn numeral(count: usize) -> String {
    nest(r#"{"tag":"succ","pred":"#, count, ZERO)
}

fn lambda(body: &str) -> String {
    format!(r#"{{"tag":"lam","name":"x","domain":{NAT},"body":{body}}}"#)
}

/// `step`, in which variable 0 is the result so far, taken `times` times from `base`.
fn iterate(type_: &str, base: &str, step: &str, times: &str) -> String {
    let (motive, step) = (lambda(type_), lambda(&lambda(step)));
    format!(r#"{{"tag":"nat-elim","motive":{motive},"base":{base},"step":{step},"scrut":{times}}}"#)
}

const VARIABLE: &str = r#"{"tag":"var","idx":0}"#;

#[track_caller]
fn is_its_own_normal_form(type_: &str, term: &str) {
    let run = core(&[], &line(type_, term));
    let expected = format!("{{\"id\":1,\"verdict\":\"accept\",\"normal\":{term}}}\n");
    assert!(run.output == expected, "{:.300}{}", run.output, run.errors);
    assert_eq!(run.status, 0);
}

#[test]
fn gives_each_line_its_verdict() {
    let double = iterate(NAT, ZERO, &nest(r#"{"tag":"succ","pred":"#, 2, VARIABLE), &numeral(1));
    let lines = [line(NAT, &double), line(NAT, NAT), line(ZERO, ZERO), line(NAT, VARIABLE)];
    core(&[], &lines.concat()).prints(1, expect![[r#"
        {"id":1,"verdict":"accept","normal":{"tag":"succ","pred":{"tag":"succ","pred":{"tag":"zero"}}}}
        {"id":1,"verdict":"reject"}
        {"id":1,"verdict":"bad-type"}
        {"id":1,"verdict":"reject"}
    "#]]);
}

#[test]
fn literals_come_back_unchanged() {
    for (type_, value) in [
        ("string", r#""é\"\\\n\u0000😀""#),
        ("int", "-9223372036854775808"),
        ("float", "0.1"),
        ("float", "-0.0"),
        ("float", "1e300"),
        ("float", r#""inf""#),
        ("float", r#""-inf""#),
        ("float", r#""NaN""#),
    ] {
        let term = format!(r#"{{"tag":"{type_}-lit","value":{value}}}"#);
        is_its_own_normal_form(&format!(r#"{{"tag":"{type_}"}}"#), &term);
    }
}

#[test]
fn names_annotations_and_other_fields_are_optional() {
    let input = r#"
        {"id": [{"a": 1e999}], "note": {"tag": 3}, "term": {"fst": {"tag": "tt"}, "snd": {"tag": "tt", "x": {}}, "tag": "pair"}, "type": {"tag": "sigma", "fst": {"tag": "unit"}, "snd": {"tag": "unit"}}}

        {"type": {"tag": "U", "level": 0}, "term": {"tag": "pi", "domain": {"tag": "nat"}, "codomain": {"tag": "nat"}}}"#;
    core(&[], input).prints(0, expect![[r#"
        {"id":[{"a": 1e999}],"verdict":"accept","normal":{"tag":"pair","fst":{"tag":"tt"},"snd":{"tag":"tt"},"ann":{"tag":"unit"}}}
        {"id":null,"verdict":"accept","normal":{"tag":"pi","name":"_","domain":{"tag":"nat"},"codomain":{"tag":"nat"}}}
    "#]]);
}

#[test]
fn a_line_in_another_encoding_is_refused_as_such() {
    Folder::with(&[]).feed(&["core"], b"{\"id\":\"caf\xe9\"}").prints(2, expect![[r#"
        {"id":null,"verdict":"malformed","message":"line 1, column 11: invalid JSON: the text is not valid UTF-8; save it as UTF-8"}
    "#]]);
}

#[test]
fn a_malformed_line_does_not_stop_the_rest() {
    let terms = [
        r#"{"tag":"U","level":-1}"#,
        r#"{"tag":"var","idx":0.5}"#,
        r#"{"tag":"int-lit","value":9223372036854775808}"#,
        r#"{"tag":"float-lit","value":1e999}"#,
        r#"{"tag":"string-lit","value":1}"#,
        r#"{"tag":"succ","pred":{"tag":"zer\u001b"}}"#,
        r#"{"tag":"app","fn":{"tag":"zero"}}"#,
        r#"{"tag":"fst","pair":[]}"#,
        r#"{"tag":"zero""#,
        "{}",
        "0",
        ZERO,
    ];
    let lines = terms.map(|term| line(NAT, term)).concat();
    core(&[], &format!("[]\n{{\"id\":\"a\"}}\n{lines}")).prints(2, expect![[r#"
        {"id":null,"verdict":"malformed","message":"line 1, column 1: expected an object with `type` and `term`"}
        {"id":"a","verdict":"malformed","message":"line 2, column 1: the line has no `type`"}
        {"id":1,"verdict":"malformed","message":"line 3, column 48: `level` must be an integer from 0 to 2^64 - 1"}
        {"id":1,"verdict":"malformed","message":"line 4, column 50: `idx` must be an integer from 0 to 2^64 - 1"}
        {"id":1,"verdict":"malformed","message":"line 5, column 54: `value` must be a 64-bit integer"}
        {"id":1,"verdict":"malformed","message":"line 6, column 56: `value` must be in the range of a 64-bit float"}
        {"id":1,"verdict":"malformed","message":"line 7, column 57: `value` must be a string"}
        {"id":1,"verdict":"malformed","message":"line 8, column 58: no term has the tag \"zer\\u{1b}\""}
        {"id":1,"verdict":"malformed","message":"line 9, column 37: this term has no `arg`"}
        {"id":1,"verdict":"malformed","message":"line 10, column 50: `pair` must be a term: an object with a `tag`"}
        {"id":null,"verdict":"malformed","message":"line 11, column 51: invalid JSON: the text ends too soon"}
        {"id":1,"verdict":"malformed","message":"line 12, column 37: this term has no `tag`"}
        {"id":1,"verdict":"malformed","message":"line 13, column 37: `term` must be a term: an object with a `tag`"}
        {"id":1,"verdict":"accept","normal":{"tag":"zero"}}
    "#]]);
}

#[test]
fn deep_terms_are_read_and_written() {
    let list = format!(r#"{{"tag":"list","elem":{NAT}}}"#);
    let cons = format!(r#"{{"tag":"cons","elem":{NAT},"head":{ZERO},"tail":"#);
    let pi = format!(r#"{{"tag":"pi","name":"x","domain":{NAT},"codomain":"#);
    is_its_own_normal_form(NAT, &numeral(100_000));
    is_its_own_normal_form(
        &list,
        &nest(&cons, 100_000, &format!(r#"{{"tag":"nil","elem":{NAT}}}"#)),
    );
    is_its_own_normal_form(UNIVERSE, &nest(&pi, 100_000, NAT));
    is_its_own_normal_form(UNIVERSE, &nest(r#"{"tag":"list","elem":"#, 100_000, NAT));
}

#[test]
fn a_normal_form_too_large_to_write_is_a_limit() {
    let twice = format!(r#"{{"tag":"sum","left":{VARIABLE},"right":{VARIABLE}}}"#);
    let tree = line(UNIVERSE, &iterate(UNIVERSE, NAT, &twice, &numeral(100)));
    let add = iterate(NAT, VARIABLE, &nest(r#"{"tag":"succ","pred":"#, 1, VARIABLE), VARIABLE);
    let power = line(NAT, &iterate(NAT, &numeral(1), &add, &numeral(40)));
    core(&["--fuel", "100000"], &(tree + &power + &line(NAT, ZERO))).prints(1, expect![[r#"
        {"id":1,"verdict":"limit","message":"the term has the type, but its normal form is out of reach: it has more than 50000000 nodes; raise the limit `size` to go further"}
        {"id":1,"verdict":"limit","message":"the term has the type, but its normal form is out of reach: the computation did not end within 100000 steps; raise the limit `fuel` to go further"}
        {"id":1,"verdict":"accept","normal":{"tag":"zero"}}
    "#]]);
}

#[test]
fn each_limit_has_a_flag() {
    let input = line(NAT, &iterate(NAT, ZERO, VARIABLE, &numeral(100))) + &line(NAT, ZERO);
    let limits = [["--fuel", "20"], ["--depth", "20"], ["--size", "20"], ["--memory", "2K"]];
    let outputs = limits.map(|flags| core(&flags, &input).output).concat();
    expect![[r#"
        {"id":1,"verdict":"limit","message":"the term has the type, but its normal form is out of reach: the computation did not end within 20 steps; raise the limit `fuel` to go further"}
        {"id":1,"verdict":"accept","normal":{"tag":"zero"}}
        {"id":1,"verdict":"limit","message":"line 1, column 708: the input is nested more than 20 deep; raise the limit `depth` to go further"}
        {"id":1,"verdict":"accept","normal":{"tag":"zero"}}
        {"id":1,"verdict":"limit","message":"line 1, column 256: the input has more than 20 values; raise the limit `size` to go further"}
        {"id":1,"verdict":"accept","normal":{"tag":"zero"}}
        {"id":null,"verdict":"limit","message":"the check needs more than 2048 bytes; raise the limit `memory` to go further"}
        {"id":1,"verdict":"accept","normal":{"tag":"zero"}}
    "#]].assert_eq(&outputs);
}

#[test]
fn reads_a_file_as_windows_saves_it() {
    let text = format!("\u{feff}{0}{0}", line(NAT, ZERO).replace('\n', "\r\n"));
    let folder = Folder::with(&[("marked.jsonl", &text)]);
    folder.write("wide.jsonl", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let clean = core(&[], &line(NAT, ZERO).repeat(2));
    assert_eq!(clean.status, 0);
    assert_eq!(folder.run("core marked.jsonl"), clean);
    assert_eq!(folder.run("core wide.jsonl"), clean);
}

#[test]
fn nothing_to_judge_is_a_failure() {
    core(&[], "\n \n").tells(
        2,
        expect![[r#"
            error: «stdin» has no judgements
        "#]],
    );
    core(&["absent.jsonl"], "").tells(
        2,
        expect![[r#"
            error: cannot read absent.jsonl: no such file or directory
        "#]],
    );
}

#[test]
fn answers_before_the_input_ends() {
    let folder = Folder::with(&[]);
    let mut child = folder.command(PROGRAM).arg("core").spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (term, verdict) in [(ZERO, "accept"), (NAT, "reject")] {
        child.stdin.as_mut().unwrap().write_all(line(NAT, term).as_bytes()).unwrap();
        assert!(answers.next().unwrap().unwrap().contains(verdict));
    }
    assert_eq!(child.wait().unwrap().code(), Some(1));
}
