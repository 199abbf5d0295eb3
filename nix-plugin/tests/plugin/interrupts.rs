//! Ctrl-C stops a long check.

use std::process::Command;

use crate::repl::Running;
use crate::sandbox::{Finish, PRELUDE, Sandbox, assert_contains};

/// Counts to 2^40 in the kernel, with no limit in reach. It first prints `trace: 0`.
const ENDLESS: &str = r#"let
    type = H.forall "_" H.bool (_: H.bool);
    twice = f: H.ann (H.lam "b" H.bool (b: H.app f (H.app f b))) type;
    not = H.ann (H.lam "b" H.bool (H.boolElim (H.lam "_" H.bool (_: H.bool)) H.false_ H.true_)) type;
    many = foldl' (f: _: twice f) not (genList (x: x) 40);
  in typecheckWith { fuel = 1000000000000000; } (H.eq H.bool (H.app many H.true_) H.true_) (trace 0 H.refl)"#;

fn interrupt(nix: &mut Running) {
    nix.read_until("trace: 0");
    Command::new("sh").arg("-c").arg(format!("kill -INT {}", nix.child.id())).exits_with(0);
}

#[test]
fn an_interrupt_ends_nix_and_nothing_catches_it() {
    let sandbox = Sandbox::new();
    let mut nix = Running::start(sandbox.eval(&format!("tryEval (tc.report attrs ({ENDLESS}))")));
    interrupt(&mut nix);
    nix.read_until("interrupted by the user");
    assert_eq!(nix.child.wait().unwrap().code(), Some(1));
}

#[test]
fn the_repl_survives_one_interrupt_after_another() {
    let sandbox = Sandbox::new();
    let mut repl = Running::repl(&sandbox);
    for _ in 0..2 {
        repl.send(&format!("{PRELUDE} ({ENDLESS}).ok"));
        interrupt(&mut repl);
        assert_contains(&repl.answer("1"), "interrupted by the user");
        repl.assert_true("tc.is int 1");
    }
}
