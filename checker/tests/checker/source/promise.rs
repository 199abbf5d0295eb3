//! The promise, tested by running accepted functions. `FUNCTIONS=100000` makes the run longer.

use std::path::Path;

use evaluator::ErrorKind;
use fastrand::Rng;

use super::formers::Writer;
use super::generate::Generator;
use crate::evaluate;

const ARGUMENTS: usize = 12;

/// Whether a failure is one that an accepted function may have.
fn is_permitted(message: &str, has_tables: bool) -> bool {
    ["assertion", "division by zero"].iter().any(|words| message.contains(words))
        || has_tables && message.contains("missing")
}

/// Whether the function with this seed is accepted, and how it fails on arguments of its domain.
fn trial(seed: u64, folder: &Path) -> (bool, Vec<String>, String) {
    let mut generator = Generator::new(seed);
    let (domains, result) = ([generator.type_(2), generator.type_(2)], generator.type_(2));
    let code = generator.function(&domains, &result);
    let calls = (0..ARGUMENTS).map(|_| {
        let [first, second] = domains.each_ref().map(|domain| generator.value(domain));
        format!("[ {first} {second} ] ")
    });
    let calls: String = calls.collect();
    let mut writer = Writer { random: Rng::with_seed(seed), has_guards: false };
    let result = writer.source(&result);
    writer.has_guards = true;
    let [first, second] = domains.each_ref().map(|domain| writer.source(domain));
    let type_ = format!("fn {first} (fn {second} {result})");
    std::fs::write(folder.join("code.nix"), format!("{{ f = {code}; }}")).unwrap();
    let check = format!(
        "let inherit (import ./code.nix) f;
            messages = type: value: map (error: error.message) (tc.report type value).errors;
            calls = [ {calls} ];
            results = map (call: f (builtins.head call) (builtins.elemAt call 1)) calls;
        in assert tc.is (listOf (tuple [ {first} {second} ])) calls; {{
            refusals = messages (record {{ f = {type_}; }}) (tc.source ./code.nix);
            failures = messages (listOf {result}) results
                ++ messages (listOf bool) (map (result: builtins.deepSeq result true) results);
        }}"
    );
    let story = format!("seed {seed}: {code}\nat {type_}\non {calls}");
    let outcome = match evaluate(&check, folder) {
        // A default such as `a ? a` loops, which the promise allows.
        Err(error) if error.kind == ErrorKind::InfiniteRecursion => {
            return (false, Vec::new(), story);
        }
        outcome => outcome.unwrap_or_else(|error| panic!("{error:?}\n{story}")),
    };
    let [refusals, mut failures] = ["refusals", "failures"].map(|name| {
        let messages = outcome[name].as_array().unwrap().iter();
        messages.map(|message| message.as_str().unwrap().to_string()).collect::<Vec<_>>()
    });
    assert!(!refusals.concat().contains("kernel refused"), "{refusals:?}\n{story}");
    failures.retain(|message| !is_permitted(message, generator.has_tables));
    (refusals.is_empty(), failures, story)
}

#[test]
fn accepted_functions_keep_the_promise() {
    let count = std::env::var("FUNCTIONS").map_or(1000, |count| count.parse().unwrap());
    let folder = tempfile::tempdir().unwrap();
    let (mut accepted, mut caught) = (0, 0);
    for seed in 0..count {
        let (is_accepted, failures, story) = trial(seed, folder.path());
        assert!(!is_accepted || failures.is_empty(), "{failures:?}\n{story}");
        accepted += u64::from(is_accepted);
        caught += u64::from(!failures.is_empty());
    }
    println!("of {count} functions {accepted} were accepted, and {caught} others failed when run");
    assert!(accepted > count / 2, "only {accepted} of {count} were accepted");
    assert!(caught > count / 10, "only {caught} of {count} were seen to be wrong");
}
