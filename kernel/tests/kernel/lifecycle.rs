//! `release` and `restart` free terms, whose places the next terms take. Nothing that was known of
//! the old term may pass to the new one.

use nix_typecheck_kernel::{Budget, Environment, Limits, Value};

use crate::harness::{Bench, Style, parse};
use crate::random::{Claim, Generator, mutate};
use crate::reference;

#[test]
fn data_is_checked_a_piece_at_a_time_in_constant_memory() {
    let mut bench = Bench::fuelled(Style::TREE, 0);
    let type_ = bench.type_("sigma _ string (list (sum nat bool))");
    let piece = parse("pair 'name (cons _ (inl _ _ 80) (nil _)) _");
    let memory: Vec<usize> = (0..1000)
        .map(|_| {
            let (mark, term) = (bench.kernel.terms.mark(), bench.load(&piece));
            bench.kernel.check(term, type_).unwrap();
            bench.kernel.release(mark);
            bench.kernel.memory()
        })
        .collect();
    assert_eq!(memory[1], memory[999]);
}

#[test]
fn release_keeps_the_terms_that_values_refer_to() {
    let mut bench = Bench::new(Style::TREE);
    let mark = bench.kernel.terms.mark();
    bench.kernel.release(mark);
    let type_ = bench.type_("pi s string (eq bool (str-eq s 'kept) (str-eq 'kept s))");
    bench.kernel.release(mark);
    bench.repeat(20, "cons _ 'other $", "nil _");
    let quoted = bench.kernel.quote_type(0, type_).unwrap();
    assert_eq!(
        bench.read(quoted),
        parse("pi s string (eq bool (str-eq s 'kept) (str-eq s 'kept))")
    );
}

#[test]
fn release_keeps_pinned_terms() {
    let mut bench = Bench::new(Style::TREE);
    let mark = bench.kernel.terms.mark();
    bench.kernel.release(mark);
    let kept = bench.term("cons _ 'kept (nil _)");
    bench.kernel.terms.pin();
    let pinned = bench.kernel.terms.mark();
    bench.term("cons _ 'freed (nil _)");
    bench.kernel.release(mark);
    assert_eq!(bench.kernel.terms.mark(), pinned);
    assert_eq!(bench.read(kept), parse("cons _ 'kept (nil _)"));
}

#[test]
fn a_term_in_the_place_of_a_freed_one_is_judged_for_itself() {
    let restart = |bench: &mut Bench, _| bench.kernel.restart(Budget::new(Limits::default()));
    let release = |bench: &mut Bench, mark| bench.kernel.release(mark);
    for free in [restart, release] {
        let mut bench = Bench::new(Style::TREE);
        let mark = bench.kernel.terms.mark();
        for (element, type_, expected) in [
            ("nat", "list nat", "ok"),
            ("'a", "list nat", "NotType"),
            ("nat", "list 'a", "bad type: NotType"),
            ("bool", "list nat", "Unequal"),
            ("nat", "list nat", "ok"),
        ] {
            let (shared, type_) = (bench.term(&format!("list {element}")), bench.term(type_));
            let term = bench
                .fill("let p (eq U0 $ $) refl (let q (eq U0 $ (list nat)) refl (nil _))", shared);
            assert_eq!(bench.verdict(term, type_), expected);
            free(&mut bench, mark);
        }
    }
}

#[test]
fn restart_forgets_values_and_comparisons_whose_places_are_taken_again() {
    let mut bench = Bench::new(Style::TREE);
    for (right, expected) in [("nat", "ok"), ("bool", "Unequal")] {
        assert_eq!(bench.check("refl", &format!("eq U0 (-> nat nat) (-> nat {right})")), expected);
        bench.kernel.restart(Budget::new(Limits::default()));
    }
    for padding in [0, 10] {
        let shared = bench.term("list #0");
        let term = bench.fill("let A U0 nat (sum $ $)", shared);
        // Values made beforehand move the slots, and leave the environment in its old place.
        for _ in 0..padding {
            bench.kernel.store(Value::Void);
        }
        let value = bench.kernel.eval(term, Environment::EMPTY).unwrap();
        let normal = bench.kernel.quote_type(0, value).unwrap();
        assert_eq!(bench.read(normal), parse("sum (list nat) (list nat)"));
        bench.kernel.restart(Budget::new(Limits::default()));
    }
}

#[test]
fn restart_frees_everything_and_renews_the_budget() {
    let limits = Limits { fuel: 1000, ..Limits::default() };
    let mut bench = Bench::limited(Style::TREE, limits);
    let kept = bench.term("even 10");
    bench.kernel.checkpoint();
    let memory = bench.kernel.memory();
    for _ in 0..3 {
        assert_eq!(bench.check("refl", "eq bool endless true"), "Fuel");
        bench.kernel.restart(Budget::new(limits));
        assert_eq!((bench.kernel.memory(), bench.kernel.budget.fuel()), (memory, 1000));
        assert_eq!(bench.kernel.eval(kept, Environment::EMPTY), Ok(Value::True));
    }
}

#[test]
fn freeing_between_generated_claims_changes_no_verdict() {
    let mut bench = Bench::new(Style::TREE);
    for seed in 0..400 {
        let mut generator = Generator::new(seed);
        let Claim { term, type_ } = generator.claim(1);
        for term in [mutate(&mut generator.random, &term), term] {
            let mark = bench.kernel.terms.mark();
            let expected = reference::judge(&term, Some(&type_));
            assert_eq!(bench.judge(&term, Some(&type_)), expected, "seed {seed}");
            if generator.random.bool() {
                bench.kernel.release(mark);
            } else {
                bench.kernel.restart(Budget::new(Limits::default()));
            }
            bench.forget_assumptions();
        }
    }
}

#[test]
fn a_checkpoint_keeps_its_types_and_nothing_that_was_computed_after_it() {
    for seed in 0..300 {
        let mut generator = Generator::new(seed);
        let (Claim { term, type_ }, mut bench) = (generator.claim(2), Bench::new(Style::TREE));
        let mutant = mutate(&mut generator.random, &term);
        let terms = [&term, &mutant].map(|term| (term, bench.load(term)));
        let loaded = bench.load(&type_);
        bench.kernel.check_type(loaded).unwrap();
        bench.kernel.checkpoint();
        let (memory, mut fuel_left) = (bench.kernel.memory(), Vec::new());
        for (tree, term) in [terms[0], terms[1], terms[0]] {
            bench.kernel.restart(Budget::new(Limits::default()));
            assert_eq!(bench.kernel.memory(), memory);
            let expected = reference::judge(tree, Some(&type_)).err().unwrap_or("ok".into());
            assert_eq!(bench.verdict(term, loaded), expected, "seed {seed}");
            fuel_left.push(bench.kernel.budget.fuel());
        }
        assert_eq!(fuel_left[0], fuel_left[2], "seed {seed}");
    }
}

#[test]
fn restart_undoes_what_was_learnt_of_the_terms_that_it_keeps() {
    let mut bench = Bench::new(Style::TREE);
    let kept = bench.term("list nat");
    bench.kernel.checkpoint();
    let notes =
        |bench: &Bench| [bench.kernel.terms.is_shared(kept), bench.kernel.terms.is_type(kept)];
    let sum = bench.fill("sum $ $", kept);
    bench.kernel.check_type(sum).unwrap();
    assert_eq!(notes(&bench), [true, true]);
    bench.kernel.restart(Budget::new(Limits::default()));
    assert_eq!(notes(&bench), [false, false]);
}
