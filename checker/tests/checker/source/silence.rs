//! `lint` blames no generated code that is seen to run. `FUNCTIONS=100000` makes the run longer.

use std::path::Path;

use host::Limits;
use infer::Linter;

use super::generate::Generator;
use crate::evaluate;

const CALLS: usize = 8;

fn runs(code: &str) -> bool {
    evaluate(&format!("builtins.deepSeq ({code}) null"), Path::new("/")).is_ok()
}

#[test]
fn code_that_runs_is_not_blamed() {
    let count = std::env::var("FUNCTIONS").map_or(500, |count| count.parse().unwrap());
    let (mut linter, mut ran) = (Linter::new(Limits::default()), 0);
    for seed in 0..count {
        let mut generator = Generator::new(seed);
        generator.is_careful = true;
        let (domains, result) = ([generator.type_(2), generator.type_(2)], generator.type_(2));
        let function = generator.function(&domains, &result);
        let calls = (0..CALLS).map(|_| {
            let [first, second] = domains.each_ref().map(|domain| generator.value(domain));
            format!("(f {first} {second}) ")
        });
        let code = format!("let f = {function}; in [ {}]", calls.collect::<String>());
        if !runs(&code) {
            continue;
        }
        ran += 1;
        let linted = linter.lint(b"/code.nix", code.as_bytes(), &|_| unreachable!("no import"));
        assert_eq!(linted.skipped, None, "seed {seed}: {code}");
        // The generator does write mistakes where nothing looks, and those are rightly found.
        for finding in linted.findings {
            let place = finding.position.as_ref().unwrap();
            let (before, rest) = code.split_at(place.column as usize - 1);
            let after = &rest[place.length as usize..];
            let is_name = before.ends_with('.') || after.starts_with(" = ");
            let trap = if is_name { "${abort \"\"}" } else { "(abort \"\")" };
            let trapped = [before, trap, after].concat();
            assert!(runs(&trapped), "seed {seed}: {} in {trapped}", finding.message);
        }
    }
    assert!(ran > count / 2, "only {ran} of {count} ran");
}
