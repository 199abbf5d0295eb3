//! The default limits, each met in a Nix whose memory and processor time are capped.

use crate::sandbox::{Finish, Sandbox, checkout};

/// Nix's own heap and the checker's stacks come on top of the checker's 2 GiB.
const CAPS: &str = "ulimit -v 8000000 -t 120 && exec \"$@\"";

#[test]
fn every_extreme_ends_as_expected_and_leaves_nix_usable() {
    let (sandbox, file) = (Sandbox::new(), checkout().join("tests/extremes.nix"));
    let evaluate = |arguments: &[&str]| {
        let mut command = sandbox.command("bash");
        command.args(["-c", CAPS, "-", "nix", "--offline", "eval", "--json", "--file"]);
        command.arg(&file).args(arguments).value()
    };
    let names = evaluate(&["--apply", "builtins.attrNames"]);
    let mut limits = Vec::new();
    for name in names.as_array().unwrap() {
        let outcome = evaluate(&[name.as_str().unwrap()]);
        assert_eq!(
            (&outcome["limit"], &outcome["usable"]),
            (&outcome["expected"], &true.into()),
            "{name}"
        );
        limits.extend(outcome["limit"].as_str().map(str::to_owned));
    }
    limits.sort();
    limits.dedup();
    assert_eq!(limits, host::Limits::NAMES);
}
