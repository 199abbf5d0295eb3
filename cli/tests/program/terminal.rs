//! Colour, progress, pipes, help and completions.

use std::process::Stdio;

use expect_test::expect;

use crate::folder::{Folder, PROGRAM};

fn failing() -> Folder {
    Folder::with(&[("a.nix", "tc: { a = tc.claim tc.types.int null; }")])
}

/// What a terminal receives from a shell command. util-linux's `script` provides the terminal.
#[cfg(target_os = "linux")]
fn on_terminal(folder: &Folder, line: &str) -> String {
    let mut command = folder.command("script");
    command.env("TERM", "xterm").env("PROGRAM", PROGRAM).args(["-qc", line, "/dev/null"]);
    folder.finish(&mut command, b"").output
}

#[test]
#[cfg(target_os = "linux")]
fn colour_is_for_terminals_that_want_it() {
    let folder = failing();
    let is_coloured = |line| {
        let output = on_terminal(&folder, line);
        assert!(output.contains("mismatch"), "{output}");
        output.contains("\x1b[1m")
    };
    assert!(is_coloured("$PROGRAM check a.nix"));
    assert!(!is_coloured("NO_COLOR=1 $PROGRAM check a.nix"));
    assert!(!is_coloured("$PROGRAM check --color never a.nix"));
    assert!(!is_coloured("$PROGRAM check a.nix 2>&1 | cat"));
    assert!(is_coloured("$PROGRAM check --color always a.nix 2>&1 | cat"));
}

/// The input is held back until the progress line has appeared, so the test needs no clock.
#[test]
#[cfg(target_os = "linux")]
fn a_long_run_shows_progress_on_a_terminal() {
    let folder = Folder::with(&[("type.nix", "tc: tc.types.int")]);
    let wait = "timeout 60 sh -c 'until grep -qs checking screen; do sleep 0.1; done'";
    let line = format!(
        "stty cols 80 rows 24; ({wait}; echo 1) | $PROGRAM check --type type.nix --read-as json -"
    );
    let mut command = folder.command("script");
    command.env("TERM", "xterm").env("PROGRAM", PROGRAM).args(["-qfc", &line, "screen"]);
    let output = folder.finish(&mut command, b"").output;
    let (progress, rest) = output.rsplit_once("\x1b[2K").expect(&output);
    assert!(
        progress.contains("[0/1] checking «stdin»") && rest.contains("no errors"),
        "{output:?}"
    );
}

/// One attribute reads a pipe, which is held back until the others have been counted.
#[test]
#[cfg(target_os = "linux")]
fn the_progress_bar_counts_attributes() {
    let claim =
        "tc: tc.claim tc.nixpkgs.packageSet { a = 1; b = 2; waits = builtins.readFile ./pipe; }";
    let folder = Folder::with(&[("a.nix", claim)]);
    let wait = "timeout 60 sh -c 'until grep -qs attributes screen; do sleep 0.1; done'";
    let line = format!(
        "stty cols 80 rows 24; mkfifo pipe; ({wait}; echo >pipe) & $PROGRAM check -j1 a.nix"
    );
    let mut command = folder.command("script");
    command.env("TERM", "xterm").env("PROGRAM", PROGRAM).args(["-qfc", &line, "screen"]);
    let output = folder.finish(&mut command, b"").output;
    assert!(output.contains("/3 attributes") && output.contains("no errors"), "{output:?}");
}

#[test]
fn a_closed_pipe_is_quiet() {
    let folder = failing();
    folder.write("a.jsonl", r#"{"type":{"tag":"unit"},"term":{"tag":"tt"}}"#);
    let closed = || Stdio::from(std::io::pipe().unwrap().1);
    for (arguments, status) in [
        ("check --format json a.nix", 1),
        ("eval -E 1", 0),
        ("core a.jsonl", 0),
        ("completions zsh", 0),
        ("--help", 0),
    ] {
        let mut command = folder.command(PROGRAM);
        let run = folder.finish(command.args(arguments.split(' ')).stdout(closed()), b"");
        assert_eq!((run.status, &*run.errors), (status, ""), "{arguments}");
    }
    let mut command = folder.command(PROGRAM);
    assert_eq!(folder.finish(command.args(["check", "a.nix"]).stderr(closed()), b"").status, 1);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_a_failure() {
    let (folder, full) =
        (failing(), std::fs::File::options().write(true).open("/dev/full").unwrap());
    let mut command = folder.command(PROGRAM);
    folder.finish(command.args(["eval", "-E", "1"]).stdout(full), b"").tells(
        2,
        expect![[r#"
            error: cannot write to standard output: no space left on device
        "#]],
    );
}

#[test]
fn every_help_page_has_examples() {
    for command in ["", "check", "eval", "core", "completions"] {
        let run = failing().run(&format!("{command} --help"));
        assert!(run.status == 0 && run.output.contains("\nExample"), "{run:?}");
    }
}

#[test]
fn wrong_usage_could_not_run() {
    for arguments in
        ["", "check", "eval", "eval a.nix -E 1", "check a.nix --memory 1T", "check a.nix -j 0"]
    {
        let run = failing().run(arguments);
        assert!(run.status == 2 && run.errors.contains("--help"), "{arguments}: {run:?}");
    }
}

#[test]
fn bash_completes_flags() {
    let folder = failing();
    let script = r#"source <("$0" completions bash)
        COMP_WORDS=(nix-typecheck check --fo) COMP_CWORD=2
        "$(complete -p nix-typecheck | grep -o ' _[^ ]*' | tr -d ' ')" nix-typecheck --fo check
        echo "${COMPREPLY[@]}""#;
    folder.finish(folder.command("bash").args(["-c", script, PROGRAM]), b"").prints(
        0,
        expect![[r#"
            --format
        "#]],
    );
}
