//! A conversation with a running Nix, and `nix repl` itself.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use crate::sandbox::{Finish, PRELUDE, Sandbox, assert_contains};

/// Only so that a Nix that hangs fails its test.
const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) struct Running {
    pub(crate) child: Child,
    lines: Receiver<String>,
}

impl Running {
    pub(crate) fn start(mut command: Command) -> Running {
        let (reader, writer) = std::io::pipe().unwrap();
        command.stdin(Stdio::piped()).stdout(writer.try_clone().unwrap()).stderr(writer);
        let (sender, lines) = channel();
        let mut printed = BufReader::new(reader).lines().map_while(Result::ok);
        std::thread::spawn(move || printed.try_for_each(|line| sender.send(line)));
        Running { child: command.spawn().unwrap(), lines }
    }

    pub(crate) fn repl(sandbox: &Sandbox) -> Running {
        Running::start(sandbox.nix(&["repl"]))
    }

    pub(crate) fn send(&mut self, line: &str) {
        writeln!(self.child.stdin.as_mut().unwrap(), "{}", line.replace('\n', " ")).unwrap();
    }

    /// All that is printed up to the first line with this text.
    #[track_caller]
    pub(crate) fn read_until(&mut self, text: &str) -> String {
        let mut seen = String::new();
        while !seen.contains(text) {
            let Ok(line) = self.lines.recv_timeout(PATIENCE) else {
                panic!("no {text:?} in:\n{seen}")
            };
            seen.extend([&line, "\n"]);
        }
        seen
    }

    /// What the repl prints for one line, errors included.
    #[track_caller]
    pub(crate) fn answer(&mut self, line: &str) -> String {
        self.send(line);
        self.send(r#""end of " + "answer""#);
        self.read_until("end of answer")
    }

    #[track_caller]
    pub(crate) fn assert_true(&mut self, expression: &str) {
        let line = format!(r#"{PRELUDE} if {expression} then "it " + "holds" else null"#);
        assert_contains(&self.answer(&line), "it holds");
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn the_repl_goes_on_after_a_failed_check() {
    let sandbox = Sandbox::with_tiny_heap();
    let mut repl = Running::repl(&sandbox);
    repl.answer(&format!("next = {PRELUDE} tc.extract (fn nat nat) (H.lam \"n\" H.nat H.succ)"));
    repl.assert_true("next 1 == 2");
    assert_contains(&repl.answer("next true"), "expected");
    assert_contains(
        &repl.answer(&format!("{PRELUDE} let x = x; in typecheck int x")),
        "infinite recursion",
    );
    repl.assert_true("tc.is (listOf (listOf int)) (genList (n: genList (x: x) n) 1000)");
    repl.assert_true("next 41 == 42");
}

#[test]
fn the_repl_sees_a_file_anew_after_a_reload() {
    let sandbox = Sandbox::new();
    let mut repl = Running::repl(&sandbox);
    sandbox.write("function.nix", "x: x + 1");
    repl.assert_true("tc.is (fn int int) (tc.source ./function.nix)");
    sandbox.write("function.nix", "x: \"text\"");
    repl.answer(":reload");
    repl.assert_true("!tc.is (fn int int) (tc.source ./function.nix)");
}

#[test]
fn quitting_the_debugger_ends_a_check_and_continuing_does_not() {
    let sandbox = Sandbox::new();
    let debug = |value: &str| {
        let check = format!(r#"seq (tc.report int ({value})) (trace ("it " + "went on") 1)"#);
        let mut command = sandbox.eval(&check);
        command.arg("--debugger");
        command
    };
    // Older versions have no debugger.
    if !sandbox.is_at_least("2.9") {
        return drop(debug("1").fails_with("unrecognised flag"));
    }
    for value in ["builtins.break 1", "throw \"no\""] {
        for (answer, goes_on) in [(":quit", false), (":continue", true)] {
            let mut nix = Running::start(debug(value));
            nix.send(answer);
            nix.child.wait().unwrap();
            let printed: String = nix.lines.iter().collect();
            assert_eq!(printed.contains("it went on"), goes_on, "{value}, {answer}: {printed}");
        }
    }
}
