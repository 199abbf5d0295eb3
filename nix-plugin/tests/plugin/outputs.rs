//! The cases of `tests/outputs.nix` expect of `tc.flake.outputs` what `nix flake check` does.

use std::collections::BTreeMap;
use std::fs;

use crate::sandbox::{Finish, Sandbox, checkout};

/// Where docs/flake.md says that the type and Nix differ.
const DIFFERENCES: [&str; 2] = ["misspeltOutputs", "unevaluatedOutputs"];

/// The type follows Nix 2.34. Nix 2.8 has other rules for these cases, and by 2.26 it has the same.
const NEWER_RULES: [&str; 13] = [
    "absentTemplate",
    "anyModule",
    "anyResultOfOverlay",
    "appDescriptionWithContext",
    "appIsAPackage",
    "appWithMore",
    "appWithoutType",
    "drvPathOfNoDerivation",
    "programIsAPackage",
    "programIsAPath",
    "unbuiltTemplate",
    "wrongDefaultApp",
    "wrongFormatter",
];

#[test]
fn nix_flake_check_agrees_with_the_table() {
    let sandbox = Sandbox::new();
    for file in ["outputs.nix", "observe.nix"] {
        let text = fs::read(checkout().join("tests").join(file)).unwrap();
        sandbox.write(&format!("flake/{file}"), text);
    }
    let cases = "import ./outputs.nix builtins.typecheckLib";
    let verdicts = "cases: builtins.mapAttrs (_: case: builtins.elemAt case 2 == [ ]) cases";
    sandbox.write("flake/cases.nix", cases);
    let list = ["eval", "--json", "--file", "flake/cases.nix", "--apply", verdicts];
    let verdicts: BTreeMap<String, bool> =
        serde_json::from_value(sandbox.nix(&list).value()).unwrap();
    assert!(verdicts.len() > 50);

    let is_recent = sandbox.eval(r#"compareVersions nixVersion "2.26" >= 0"#).value() == true;
    let mut wrong = Vec::new();
    for (name, is_accepted) in verdicts {
        if !is_recent && NEWER_RULES.contains(&&*name) {
            continue;
        }
        let flake = format!("{{ outputs = _: builtins.elemAt ({cases}).{name} 1; }}");
        sandbox.write("flake/flake.nix", flake);
        let mut check = sandbox.nix(&["flake", "check", "--no-build", "path:./flake"]);
        let output = check.args(is_recent.then_some("--all-systems")).output().unwrap();
        let nix_accepts = is_accepted != DIFFERENCES.contains(&&*name);
        if output.status.code() != Some(if nix_accepts { 0 } else { 1 }) {
            wrong.push(format!("{name}: {}", String::from_utf8_lossy(&output.stderr)));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
