//! `nix-typecheck stream`

use std::io::{BufRead, BufReader, Write};

use expect_test::expect;

use crate::folder::{Folder, PROGRAM, Run};

const ALARM: &str = include_str!("../../../examples/streams/alarm.pixy");
const BACKOFF: &str = include_str!("../../../examples/streams/backoff.pixy");

/// Runs a program with more arguments, on some input.
fn stream(program: &str, arguments: &str, input: impl AsRef<[u8]>) -> Run {
    let arguments = ["stream", "main.pixy"].into_iter().chain(arguments.split_whitespace());
    Folder::with(&[("main.pixy", program)]).feed(&arguments.collect::<Vec<_>>(), input.as_ref())
}

#[track_caller]
fn gives(run: Run, outputs: &str) {
    assert_eq!((run.status, &*run.errors), (0, ""));
    assert_eq!(run.output.lines().collect::<Vec<_>>().join(" "), outputs);
}

#[test]
fn takes_outputs_without_reading() {
    gives(stream(BACKOFF, "--take 8", "no row"), "1 2 4 8 16 32 60 60");
    gives(stream(BACKOFF, "--take 0", ""), "");
    gives(Folder::with(&[]).feed(&["stream", "-", "--take", "2"], b"1 / 2 fby 2"), "0.5 2.0");
}

#[test]
fn answers_each_row() {
    let rows = "{\"ok\":false}\n{}\n{\"ok\":null}\n{\"ok\":true}\n";
    gives(stream(ALARM, "--input ok=bool", rows), "false false true false");
    gives(stream(ALARM, "--input ok=bool --take 1", format!("{rows}no row")), "false");
    gives(stream(BACKOFF, "", "{}\n{}\n"), "1 2");
    gives(stream(BACKOFF, "", ""), "");
}

#[test]
fn reads_input_as_people_save_it() {
    let rows =
        "\u{feff}{\"x\": 1, \"n\": 1}\r\n\r\n  \n\u{feff} {\"x\":1e20}\r\n{\"n\":2,\"x\":0.25}";
    let wide: Vec<u8> = rows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for rows in [rows.as_bytes(), &wide] {
        let run = stream("\u{feff}-- Sums\r\nx + n\r\n", "--input x=float --input n=int", rows);
        gives(run, "2.0 null 2.25");
    }
}

#[test]
fn a_row_is_answered_before_the_next_arrives() {
    let folder = Folder::with(&[("main.pixy", BACKOFF)]);
    let mut child = folder.command(PROGRAM).args(["stream", "main.pixy"]).spawn().unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let mut answers = BufReader::new(output).lines();
    for (row, answer) in [("{}\n", "1"), ("{}\n\n", "2"), ("{}\n{", "4"), ("}\n", "8")] {
        input.write_all(row.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_is_quiet() {
    let folder = Folder::with(&[("main.pixy", BACKOFF)]);
    let arguments = ["stream", "main.pixy", "--take", &u64::MAX.to_string()];
    let mut child = folder.command(PROGRAM).args(arguments).spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    let ended = child.wait_with_output().unwrap();
    assert_eq!(
        (&*first.unwrap().unwrap(), ended.status.code(), &*ended.stderr),
        ("1", Some(0), &[][..])
    );
}

#[test]
fn a_bad_row_is_an_error_after_the_outputs_before_it() {
    let mut said = String::new();
    for (row, status) in [
        (r#"{"count": "3", "cuont": 1}"#, 1),
        (r#"{"count": 1.5}"#, 1),
        (r#"{"count": 9223372036854775808}"#, 1),
        (r#"{"count": {"count": 1}}"#, 1),
        ("[1]", 1),
        (r#"{"count": 1,}"#, 2),
    ] {
        let run = stream("count", "--input count=int", format!("{{\"count\":7}}\n\n{row}\n{{}}\n"));
        assert_eq!((run.status, &*run.output), (status, "7\n"));
        said += &run.errors;
    }
    expect![[r#"
        error[mismatch]: expected an integer or null, found the string "3"
         --> «stdin»:3:11
          |
        3 | {"count": "3", "cuont": 1}
          |           ^^^ expected an integer or null
          |
          = note: at count

        error[unexpected]: the program has no input `cuont`
         --> «stdin»:3:16
          |
        3 | {"count": "3", "cuont": 1}
          |                ^^^^^^^^^^
          |
          = help: did you mean `count`?
        error[mismatch]: expected an integer or null, found the float 1.5
         --> «stdin»:3:11
          |
        3 | {"count": 1.5}
          |           ^^^ expected an integer or null
          |
          = note: at count
        error[mismatch]: expected an integer or null, found the float 9.223372036854776e18
         --> «stdin»:3:11
          |
        3 | {"count": 9223372036854775808}
          |           ^^^^^^^^^^^^^^^^^^^ expected an integer or null
          |
          = note: at count
        error[mismatch]: expected an integer or null, found a set
         --> «stdin»:3:11
          |
        3 | {"count": {"count": 1}}
          |           ^^^^^^^^^^^^ expected an integer or null
          |
          = note: at count
        error[mismatch]: expected an object of inputs, found a list of 1 element
         --> «stdin»:3:1
          |
        3 | [1]
          | ^^^
        error: invalid JSON: JSON has no trailing commas
         --> «stdin»:3:12
          |
        3 | {"count": 1,}
          |            ^
    "#]]
    .assert_eq(&said);
}

#[test]
fn a_row_past_a_limit_is_refused() {
    stream("1", "", " ".repeat(17 << 20)).tells(
        1,
        expect![[r#"
        error[limit]: line 1 has more than 16777216 bytes
    "#]],
    );
    let run = stream("1", "", "[".repeat(1 << 20));
    assert!(run.errors.starts_with("error[limit]: the row has more than 100000 values"));
}

#[test]
fn an_output_that_json_lacks_is_an_error() {
    let run = stream("1 fby 1e308 * 10", "--take 3", "");
    let said = "error: output 2 is inf, which JSON cannot hold\n";
    assert_eq!((run.status, &*run.output, &*run.errors), (2, "1.0\n", said));
}

#[test]
fn errors_in_the_program_are_underlined() {
    stream("n where\n  n = 1 fby (n + ) ", "--take 1", "").tells(
        1,
        expect![[r#"
        error[evaluation]: syntax error, unexpected ')', expecting an expression
         --> main.pixy:2:18
          |
        2 |   n = 1 fby (n + ) 
          |                  ^
    "#]],
    );
    stream("if 1 then rate else 0", "--take 1", "").tells(
        1,
        expect![[r#"
        error[mismatch]: expected a Boolean, found an integer
         --> main.pixy:1:4
          |
        1 | if 1 then rate else 0
          |    ^ expected a Boolean

        error[missing]: `rate` is neither declared nor an input
         --> main.pixy:1:11
          |
        1 | if 1 then rate else 0
          |           ^^^^
          |
          = help: declare an input with `--input NAME=TYPE`
    "#]],
    );
}

#[test]
fn arguments_that_cannot_work_are_refused() {
    stream("x", "--input x=int --input x=bool", "").tells(
        2,
        expect![[r#"
        error: the input `x` is given twice
    "#]],
    );
    stream("x", "--input x=string", "").tells(2, expect![[r#"
        error: invalid value 'x=string' for '--input <NAME=TYPE>': the type must be int, float or bool

        For more information, try '--help'.
    "#]]);
    Folder::with(&[]).run("stream -").tells(
        2,
        expect![[r#"
        error: the program and its rows cannot both come from standard input
    "#]],
    );
    Folder::with(&[]).run("stream absent.pixy").tells(
        2,
        expect![[r#"
        error: cannot read absent.pixy: no such file or directory
    "#]],
    );
}
