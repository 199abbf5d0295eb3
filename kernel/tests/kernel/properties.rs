//! §10.2 and §10.4 to §10.8, on generated well-typed terms.

use std::cell::Cell;

use nix_typecheck_kernel::{Environment, Term, Value};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestCaseResult, TestRng, TestRunner};

use crate::harness::{Bench, Style};
use crate::random::Generator;

const CASES: u32 = 300;

/// Three checked terms of one type in one kernel.
struct Sample {
    bench: Bench,
    type_: Value,
    terms: [Term; 3],
}

impl Sample {
    fn new(size: u32, style: Style, seed: u64) -> Self {
        let (type_, trees) = Generator::new(seed).relatives(size);
        let mut bench = Bench::new(style);
        let (type_, terms) = (bench.load(&type_), trees.map(|tree| bench.load(&tree)));
        let type_ = bench.kernel.check_type(type_).unwrap();
        terms.iter().for_each(|&term| bench.kernel.check(term, type_).unwrap());
        Sample { bench, type_, terms }
    }

    fn value(&mut self, term: Term) -> Value {
        self.bench.kernel.eval(term, Environment::EMPTY).unwrap()
    }

    fn normal(&mut self, term: Term) -> Term {
        let value = self.value(term);
        self.bench.kernel.quote(0, value, self.type_).unwrap()
    }

    fn convertible(&mut self, left: Term, right: Term) -> bool {
        let (left, right) = (self.value(left), self.value(right));
        self.bench.kernel.convertible(left, right).unwrap()
    }
}

/// Runs `property` on a fixed series of samples. It may ask for each sample more than once.
fn holds(property: impl Fn(&dyn Fn() -> Sample) -> TestCaseResult) {
    let config = Config { cases: CASES, failure_persistence: None, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let inputs = (1..=3_u32, proptest::sample::select(&Style::ALL[..]), any::<u64>().no_shrink());
    runner
        .run(&inputs, |(size, style, seed)| property(&|| Sample::new(size, style, seed)))
        .unwrap();
}

#[test]
fn checking_is_deterministic_down_to_the_fuel() {
    holds(|sample| {
        let [first, second] = [sample(), sample()].map(|mut sample| {
            let normal = sample.normal(sample.terms[0]);
            (sample.bench.read(normal), sample.bench.kernel.budget.fuel())
        });
        prop_assert_eq!(first, second);
        Ok(())
    });
}

#[test]
fn normalising_is_idempotent_and_keeps_the_type() {
    holds(|sample| {
        let mut sample = sample();
        let once = sample.normal(sample.terms[0]);
        prop_assert_eq!(sample.bench.kernel.check(once, sample.type_), Ok(()));
        let twice = sample.normal(once);
        prop_assert_eq!(sample.bench.read(once), sample.bench.read(twice));
        Ok(())
    });
}

#[test]
fn conversion_is_reflexive() {
    holds(|sample| {
        let mut sample = sample();
        // The very same value is equal at a glance, so compare copies as well.
        let term = sample.terms[0];
        let elaborated = sample.bench.kernel.elaborate(term, sample.type_).unwrap();
        for copy in [term, elaborated, sample.normal(term)] {
            prop_assert!(sample.convertible(term, copy));
        }
        Ok(())
    });
}

#[test]
fn conversion_is_symmetric_and_means_equal_normal_forms() {
    let equal = Cell::new(0);
    holds(|sample| {
        let (mut sample, mut mirror) = (sample(), sample());
        let [left, right, _] = sample.terms;
        let verdict = sample.convertible(left, right);
        prop_assert_eq!(verdict, mirror.convertible(right, left));
        let [left, right] = [left, right].map(|term| sample.normal(term));
        prop_assert_eq!(verdict, sample.bench.read(left) == sample.bench.read(right));
        equal.set(equal.get() + u32::from(verdict));
        Ok(())
    });
    assert!((CASES / 10..CASES * 9 / 10).contains(&equal.get()), "{equal:?} pairs are equal");
}

#[test]
fn conversion_is_transitive() {
    let chains = Cell::new(0);
    holds(|sample| {
        let mut sample = sample();
        let [a, b, c] = sample.terms;
        let sides = [(a, b), (b, c), (a, c)].map(|(left, right)| sample.convertible(left, right));
        let equal = sides.into_iter().filter(|&side| side).count();
        prop_assert_ne!(equal, 2);
        chains.set(chains.get() + u32::from(equal == 3));
        Ok(())
    });
    assert!(chains.get() > CASES / 4);
}
