//! Generated expressions, on this evaluator and on the `nix-instantiate` of the `PATH`.

use std::path::Path;
use std::process::Command;

use nix_typecheck_evaluator::{Settings, Sharing};

use crate::generator::Generator;
use crate::sharing::run_sharing;
use crate::{run_with, scratch, seeds};

/// What real Nix prints for some source, or else its error.
pub(crate) fn real_nix(folder: &Path, source: &str) -> Result<String, String> {
    let file = folder.join("case.nix");
    std::fs::write(&file, source).unwrap();
    let mut nix = Command::new("nix-instantiate");
    let output = nix.args(["--store", "dummy://", "--eval", "--strict"]).arg(file).output();
    let output = output.expect("these tests need Nix 2.8 or later on the PATH");
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_end().to_owned();
    if output.status.success() { Ok(text(&output.stdout)) } else { Err(text(&output.stderr)) }
}

/// Expects both to give the same JSON, or to throw, or to fail beyond catching. Gives the count of each.
fn assert_agreement(name: &str, programs: impl Iterator<Item = String>) -> [usize; 3] {
    let folder = scratch(name);
    let (mut batch, mut counts) = (Vec::new(), [0; 3]);
    for program in programs {
        let case = format!("(builtins.tryEval (builtins.toJSON ({program}))).value");
        let ours = run_with(Settings::default(), &case, &folder);
        for sharing in [Sharing::Scalars, Sharing::Everything] {
            assert_eq!(
                run_sharing(&case, sharing, &folder).0.ok(),
                ours.clone().ok(),
                "{sharing:?}: {case}"
            );
        }
        match ours {
            Ok(ours) => {
                counts[usize::from(ours == "false")] += 1;
                batch.push((case, ours));
            }
            // Such a failure would end a batch.
            Err(ours) => {
                counts[2] += 1;
                assert!(real_nix(&folder, &case).is_err(), "{case}\nfails only here: {ours}");
            }
        }
    }
    let (cases, results): (Vec<_>, Vec<_>) = batch.iter().cloned().unzip();
    if real_nix(&folder, &format!("[ {} ]", cases.join("\n")))
        != Ok(format!("[ {} ]", results.join(" ")))
    {
        for (case, ours) in batch {
            assert_eq!(real_nix(&folder, &case), Ok(ours), "{case}");
        }
        panic!("the batch differs, though no case in it does");
    }
    counts
}

#[test]
fn expressions() {
    for seed in seeds() {
        let mut generator = Generator::new(seed);
        let [values, thrown, failed] =
            assert_agreement("expressions", (0..4000).map(|_| generator.program()));
        assert!(values > 3000 && thrown > 100 && failed > 20, "{values} {thrown} {failed}");
    }
}

#[test]
fn loosely_written_hashes() {
    let digits = "B".repeat(42);
    let endings = ["B=", "B", "A==", "A=\n", "\nA=", "A= x", "=", "BB", "!="];
    let programs = ["sha256-", "sha256:", ""].into_iter().flat_map(|prefix| {
        endings.map(|ending| {
            let hash = format!("{prefix}{digits}{ending}");
            format!(
                r#"(derivation {{ name = "a"; system = "s"; builder = "b";
                    outputHashAlgo = "sha256"; outputHash = {hash:?}; }}).drvPath"#
            )
        })
    });
    assert_eq!(assert_agreement("hashes", programs), [8, 0, 19]);
}

#[test]
fn regular_expressions() {
    for seed in seeds() {
        let mut generator = Generator::new(seed);
        let programs = (0..3000).map(|index| {
            let (function, mixes) = [("match", true), ("split", false)][index % 2];
            let pattern = generator.pattern(mixes);
            let texts = [3, 3, 5, 5, 8]
                .map(|most| generator.soup(&["a", "a", "b", "b", "c", ".", "\n"], most));
            format!(
                "map (builtins.{function} {pattern:?}) [ {} ]",
                texts.map(|text| format!("{text:?}")).join(" ")
            )
        });
        assert_eq!(assert_agreement("patterns", programs), [3000, 0, 0]);
    }
}

#[test]
fn which_regular_expressions_are_valid() {
    let pieces = [
        "a",
        "(",
        ")",
        "[",
        "]",
        "[a-",
        "^",
        "$",
        "*",
        "+",
        "|",
        "{",
        "}",
        "{1}",
        "\\.",
        "[:digit:]",
    ];
    for seed in seeds() {
        let mut generator = Generator::new(seed);
        let programs = (0..150).map(|_| {
            format!(r#"builtins.match {:?} "a" != null"#, generator.soup(&pieces, 4))
                .replace('$', "\\$")
        });
        let [valid, _, invalid] = assert_agreement("validity", programs);
        assert!(valid > 30 && invalid > 30, "{valid} {invalid}");
    }
}
