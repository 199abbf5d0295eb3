//! `nix-typecheck check --type`, on data files.

use expect_test::expect;

use crate::folder::Folder;

const HOST: &str = "tc: with tc.types; record {
  name = string;
  ports = listOf (between 1 65535);
  users = listOf (record { id = nat; });
  disk = record { size = int; };
}";

const JSON: &str = r#"{
  "name": "é😀",
  "ports": [80, "443"],
  "users": [{ "id": 1 }, { "id": -1 }],
  "disk": {}
}
"#;

const TOML: &str = r#"name = "é😀"
ports = [80, "443"]

[[users]]
id = 1
[[users]]
id = -1

[disk]
"#;

const NIX: &str = r#"{
  name = "é😀";
  ports = [ 80 "443" ];
  users = [ { id = 1; } { id = -1; } ];
  disk = { };
}
"#;

fn hosts() -> Folder {
    Folder::with(&[("type.nix", HOST), ("a.json", JSON), ("a.toml", TOML), ("a.nix", NIX)])
}

/// The first two lines of the diagnostic for each text, which must be refused.
fn refusals(name: &str, texts: &[&[u8]]) -> String {
    let folder = Folder::with(&[("type.nix", "tc: tc.types.any")]);
    let refusal = |text: &&[u8]| {
        folder.write(name, text);
        let run = folder.run(&format!("check --type type.nix {name}"));
        assert_eq!(run.status, 2, "{}", text.escape_ascii());
        run.errors.lines().take(2).map(str::trim).collect::<Vec<_>>().join(" ") + "\n"
    };
    texts.iter().map(refusal).collect()
}

#[test]
fn every_error_has_a_line_and_column() {
    let run = hosts().run("check --format json --type type.nix a.json a.toml a.nix");
    expect![[r#"
        missing ["disk","size"] $HERE/a.json:5:3
        mismatch ["ports",1] $HERE/a.json:3:17
        mismatch ["users",1,"id"] $HERE/a.json:4:28
        missing ["disk","size"] $HERE/a.toml:9:2
        mismatch ["ports",1] $HERE/a.toml:2:14
        mismatch ["users",1,"id"] $HERE/a.toml:7:1
        missing ["disk","size"] $HERE/a.nix:5:3
        mismatch ["ports",1] $HERE/a.nix:3:16
        mismatch ["users",1,"id"] $HERE/a.nix:4:27
    "#]]
    .assert_eq(&run.findings());
    hosts().run("check --type type.nix a.toml").tells(
        1,
        expect![[r#"
            error[missing]: the attribute `size` is missing
             --> a.toml:9:2
              |
            9 | [disk]
              |  ^^^^
              |
              = note: at disk.size

            error[mismatch]: expected an integer from 1 to 65535, found the string "443"
             --> a.toml:2:14
              |
            2 | ports = [80, "443"]
              |              ^^^^^ expected an integer from 1 to 65535
              |
              = note: at ports[1]

            error[mismatch]: expected a non-negative integer, found the integer -1
             --> a.toml:7:1
              |
            7 | id = -1
              | ^^^^^^^ expected a non-negative integer
              |
              = note: at users[1].id

            error: checked 1 file against type.nix: 3 errors
        "#]],
    );
}

#[test]
fn an_error_in_the_whole_value_names_its_file() {
    let files =
        [("type.nix", "tc: tc.types.int"), ("a.json", "\n [1]"), ("a.toml", ""), ("a.nix", "[ ]")];
    let run = Folder::with(&files).run("check --format json --type type.nix a.json a.toml a.nix");
    expect![[r#"
        mismatch [] $HERE/a.json:2:2
        mismatch [] $HERE/a.toml:1:1
        mismatch [] $HERE/a.nix:1:1
    "#]]
    .assert_eq(&run.findings());
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let folder = hosts();
    for (name, clean) in [("a.json", JSON), ("a.toml", TOML)] {
        let check = || folder.run(&format!("check --type type.nix {name}"));
        let expected = check();
        for text in [clean.to_owned(), format!("\u{feff}{}", clean.replace('\n', "\r\n"))] {
            let encodings: [Vec<u8>; 5] = [
                text.bytes().collect(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
            ];
            for bytes in encodings {
                folder.write(name, bytes);
                assert_eq!(check(), expected);
            }
        }
    }
}

#[test]
fn values_are_those_of_nix() {
    let json = r#"{ "twice": 1, "twice": 2, "zero": -0, "whole": 1.0, "power": 1e2, "": "\ud83d\ude00",
        "least": -9223372036854775808, "huge": 18446744073709551616, "tiny": 1e-999 }"#;
    let toml =
        "hex = 0xff\ngrouped = -1_000\nfloat = +1_0.5e1\ninfinite = -inf\na.b = '''\r\nx\r\ny'''";
    let show = r#"tc: with tc.types; refined "shown" any (value: builtins.trace value true)"#;
    let folder = Folder::with(&[("type.nix", show), ("a.json", json), ("a.toml", toml)]);
    folder.run("check --type type.nix a.json a.toml").tells(0, expect![[r#"
        trace: { "" = "😀"; huge = 1.84467e+19; least = -9223372036854775808; power = 100; tiny = 0; twice = 2; whole = 1; zero = 0; }
        trace: { a = { b = "x\ny"; }; float = 105; grouped = -1000; hex = 255; infinite = -inf; }
        ok: checked 2 files against type.nix: no errors
    "#]]);
}

#[test]
fn bad_json_is_refused_with_its_cause() {
    let texts: &[&[u8]] = &[
        b" \n",
        b"[1,\n",
        b"[\"a",
        b"{\"a\": 1,\n}",
        b"{ // note\n}",
        b"['a']",
        b"{a: 1}",
        b"[1 2]",
        b"[True]",
        b"[NaN]",
        b"[-Infinity]",
        b"```json\n1\n```",
        b"[01]",
        b"{}\n{}",
        br#"["C:\Users"]"#,
        br#"["\ud800"]"#,
        br#"{"\u0000": 1}"#,
        b"[\n\"caf\xe9\"]",
        b"\xff\xfe[\0\0\xd8]\0",
        b"\xff\xfe1\0\n",
    ];
    expect![[r#"
        error: invalid JSON: there is no value --> a.json:1:1
        error: invalid JSON: the text ends too soon --> a.json:1:4
        error: invalid JSON: a string is not closed --> a.json:1:4
        error: invalid JSON: JSON has no trailing commas --> a.json:1:8
        error: invalid JSON: JSON has no comments --> a.json:1:3
        error: invalid JSON: strings need double quotes --> a.json:1:2
        error: invalid JSON: expected a key in double quotes --> a.json:1:2
        error: invalid JSON: expected `,` or `]` --> a.json:1:4
        error: invalid JSON: expected a value --> a.json:1:2
        error: invalid JSON: JSON has no NaN or Infinity --> a.json:1:2
        error: invalid JSON: JSON has no NaN or Infinity --> a.json:1:3
        error: invalid JSON: remove the Markdown fence around the text --> a.json:1:1
        error: invalid JSON: invalid number --> a.json:1:3
        error: invalid JSON: there is more text after the value --> a.json:2:1
        error: invalid JSON: invalid escape; a backslash is written `\\` --> a.json:1:6
        error: invalid JSON: an escape gives only half of a surrogate pair --> a.json:1:9
        error: a Nix string cannot hold the character U+0000 --> a.json:1:2
        error: the text is not valid UTF-8; save it as UTF-8 --> a.json:2:5
        error: the text is not valid UTF-16; save it as UTF-8 --> a.json:1:2
        error: the text is not valid UTF-16; save it as UTF-8 --> a.json:1:2
    "#]]
    .assert_eq(&refusals("a.json", texts));
}

#[test]
fn bad_toml_is_refused_with_its_cause() {
    let deep = format!("a = {}", "[".repeat(100_000));
    let texts: &[&[u8]] =
        &[b"a = 1\na = 2", b"a = yes", b"[a\n", br#""\u0000" = 1"#, deep.as_bytes()];
    expect![[r#"
        error: invalid TOML: duplicate key --> a.toml:2:1
        error: invalid TOML: string values must be quoted, expected literal string --> a.toml:1:5
        error: invalid TOML: unclosed table, expected `]` --> a.toml:1:3
        error: a Nix string cannot hold the character U+0000 --> a.toml:1:1
        error: invalid TOML: cannot recurse further; max recursion depth met --> a.toml:1:85
    "#]]
    .assert_eq(&refusals("a.toml", texts));
}

#[test]
fn data_cannot_pass_for_a_term() {
    let json = refusals("a.json", &[br#"[{ "a": 1, "_ht\u0061g": "zero" }]"#]);
    expect![[r#"
        error: a data file cannot have the key `_htag`, which marks a term --> a.json:1:12
        error: a data file cannot have the key `_htag`, which marks a term --> a.toml:2:1
    "#]]
    .assert_eq(&(json + &refusals("a.toml", &[b"[a]\n_htag = 'source'"])));
}

#[test]
fn deep_json_is_checked_up_to_the_limit() {
    let deep = format!("{}{}", "[".repeat(100_000), "]".repeat(100_000));
    let type_ = "tc: let tree = tc.types.listOf tree; in tree";
    let folder = Folder::with(&[("type.nix", type_), ("a.json", &deep)]);
    folder.run("check --type type.nix a.json").tells(
        0,
        expect![[r#"
            ok: checked 1 file against type.nix: no errors
        "#]],
    );
    folder.run("check --type type.nix a.json --depth 1000").tells(2, expect![[r#"
        error: the input is nested more than 1000 deep; raise the limit `depth` to go further
         --> a.json:1:1002
          |
        1 | ...[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[...
          |                                            ^

        error: nothing was checked
    "#]]);
}

#[test]
fn the_deepest_toml_is_read_on_any_thread() {
    let key = ["a"; 79].join(".");
    let text = format!("{key} = {}1{}", format!("{{ {key} = ").repeat(78), " }".repeat(78));
    let type_ = "tc: tc.types.attrs";
    let folder = Folder::with(&[("type.nix", type_), ("a.toml", &text), ("b.nix", "{ }")]);
    folder.run("check --jobs 2 --type type.nix a.toml b.nix").tells(
        0,
        expect![[r#"
            ok: checked 2 files against type.nix: no errors
        "#]],
    );
}

#[test]
fn a_huge_line_is_shown_in_part() {
    let line = format!("[{0}null{1}]", "1,".repeat(100_000), ",1".repeat(100_000));
    let folder = Folder::with(&[("type.nix", "tc: with tc.types; listOf int"), ("a.json", &line)]);
    folder.run("check --type type.nix a.json").tells(1, expect![[r#"
        error[mismatch]: expected an integer, found null
         --> a.json:1:200002
          |
        1 | ...1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,null,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1...
          |                                            ^^^^ expected an integer
          |
          = note: at [100000]

        error: checked 1 file against type.nix: 1 error
    "#]]);
}

#[test]
fn a_flag_gives_the_language_that_a_name_does_not() {
    let folder = Folder::with(&[("type.nix", "tc: tc.types.attrs"), ("host.conf", "{}")]);
    folder.run("check --type type.nix host.conf").tells(
        2,
        expect![[r#"
            error: the name of host.conf does not tell its language
             |
             = help: add `--read-as json`, `--read-as toml` or `--read-as nix`

            error: nothing was checked
        "#]],
    );
    folder.run("check --type type.nix --read-as json host.conf").tells(
        0,
        expect![[r#"
            ok: checked 1 file against type.nix: no errors
        "#]],
    );
    folder.feed(&["check", "--type=type.nix", "--read-as=json", "-"], b"1").tells(
        1,
        expect![[r#"
            error[mismatch]: expected a set, found the integer 1
             --> «stdin»:1:1
              |
            1 | 1
              | ^ expected a set

            error: checked 1 file against type.nix: 1 error
        "#]],
    );
}

#[test]
fn a_piped_type_serves_every_file() {
    let folder = Folder::with(&[("a.nix", "1"), ("b.nix", "null")]);
    for pipe in ["-", "/dev/stdin"] {
        let arguments = ["check", "--format=json", "--type", pipe, "a.nix", "b.nix"];
        let run = folder.feed(&arguments, b"tc: tc.types.int");
        assert_eq!(run.findings(), "mismatch [] $HERE/b.nix:1:1\n");
    }
}

#[test]
fn a_broken_type_is_reported_once() {
    let folder = hosts();
    folder.write("type.nix", "tc: tc.types.integer");
    folder.run("check --type type.nix a.json a.toml a.nix").tells(
        2,
        expect![[r#"
            error: attribute 'integer' missing
             --> type.nix:1:5
              |
            1 | tc: tc.types.integer
              |     ^^^^^^^^^^^^^^^^

            error: nothing was checked
        "#]],
    );
    folder.run("check --type absent.nix a.json a.toml").tells(
        2,
        expect![[r#"
            error: cannot read absent.nix: no such file or directory

            error: nothing was checked
        "#]],
    );
}

#[test]
fn small_files_share_an_evaluation_of_the_type_but_not_their_errors() {
    let folder = Folder::with(&[("type.nix", "tc: builtins.trace 0 tc.types.int")]);
    let (mut names, mut expected) = (String::new(), String::new());
    for index in 0..100 {
        folder.write(&format!("{index}.json"), ["1", "null", "{"][index % 3]);
        names += &format!(" {index}.json");
        match index % 3 {
            1 => expected += &format!("mismatch [] $HERE/{index}.json:1:1\n"),
            2 => expected += &format!("evaluation [] $HERE/{index}.json:1:2\n"),
            _ => {}
        }
    }
    let run = folder.run(&format!("check --format json --type type.nix{names}"));
    assert_eq!(run.findings(), expected);
    assert_eq!(run.errors.matches("trace: 0").count(), 2);
}

#[test]
fn a_value_that_is_no_type_is_the_type_files_fault() {
    let folder = Folder::with(&[("type.nix", "5"), ("a.json", "1")]);
    let run = folder.run("check --format json --type type.nix a.json");
    assert_eq!(run.findings(), "bad-type [] $HERE/type.nix:1:1\n");
}
