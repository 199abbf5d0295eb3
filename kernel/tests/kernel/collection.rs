//! Long computations keep only what they still need. The differential tests show that collecting
//! changes no verdict and no normal form.

use nix_typecheck_kernel::{Environment, Limits, Value};

use crate::harness::{Bench, Style, check, parse};

/// Each case here would take over 30 MB if nothing were freed.
const SMALL_MEMORY: Limits = Limits { fuel: 100_000_000, memory: 8 << 20 };

#[track_caller]
fn in_small_memory(equation: &str, expected: &str) {
    for style in Style::ALL {
        let verdict = Bench::limited(style, SMALL_MEMORY).check("refl", equation);
        assert_eq!(verdict, expected, "{style:?}");
    }
}

#[test]
fn numerals_are_compared_in_constant_memory() {
    in_small_memory("eq nat (times 500 501) (times 501 500)", "ok");
    in_small_memory("eq nat (times 500 501) (succ (times 501 500))", "Unequal");
}

#[test]
fn a_numeral_that_was_merged_keeps_its_value() {
    let mut bench = Bench::limited(Style::TREE, SMALL_MEMORY);
    let product = bench.term("times 1000 1001");
    let (refl, equation) = (bench.term("refl"), bench.fill("eq nat $ 1001000", product));
    assert_eq!(bench.verdict(refl, equation), "ok");
    let value = bench.kernel.eval(product, Environment::EMPTY).unwrap();
    let normal = bench.kernel.quote(0, value, Value::Nat).unwrap();
    assert_eq!(bench.read(normal), parse("1001000"));
}

#[test]
fn one_long_evaluation_takes_constant_memory() {
    let flips = "nat-elim (fn _ bool) true (fn k r (bool-elim (fn _ bool) r (not r) (even k))) 600";
    in_small_memory(&format!("eq bool ({flips}) true"), "ok");
    in_small_memory(&format!("eq bool ({flips}) false"), "Unequal");
}

#[test]
fn functions_are_compared_in_constant_memory() {
    let iterated = |outer, inner| {
        let repeat = |count, start| format!("nat-elim (fn _ bool) {start} (fn _ r ({{}})) {count}");
        let inner = repeat(inner, "r").replace("{}", "f r");
        format!("fn f x ({})", repeat(outer, "x").replace("{}", &inner))
    };
    let equation = |right| {
        let left = iterated(500, 501);
        format!("eq (-> (-> bool bool) bool bool) ({left}) ({right})")
    };
    in_small_memory(&equation(iterated(501, 500)), "ok");
    in_small_memory(&equation(iterated(500, 500)), "Unequal");
}

/// If a collection lost the slot of a shared term, this would take 2⁴⁰ steps.
#[test]
fn a_shared_term_is_still_evaluated_once() {
    let mut bench = Bench::fuelled(Style::TREE, 10_000).collecting();
    let body = bench.repeat(40, "bool-elim (fn _ bool) (ann $ bool) false $", "not #0");
    let equation = bench.fill("eq bool (let b bool false $) true", body);
    let refl = bench.term("refl");
    assert_eq!(bench.verdict(refl, equation), "ok");
}

#[test]
fn what_is_still_needed_counts_towards_the_limit() {
    let equation = |count| format!("eq (list nat) (count-down {count}) (count-down {count})");
    let verdict = |count| Bench::limited(Style::TREE, SMALL_MEMORY).check("refl", &equation(count));
    assert_eq!([verdict(10_000), verdict(1_000_000)], ["ok", "Memory"]);
}

/// A comparison remembers pairs of closures, whose environments a collection moves or frees.
#[test]
fn a_pair_that_was_compared_is_not_taken_for_a_later_one() {
    let constants = |length, last| {
        let list = (0..length)
            .fold(format!("cons _ {last} (nil _)"), |rest, _| format!("cons _ true ({rest})"));
        let step = "fn b _ r (cons _ (fn _ b) r)";
        format!("list-elim bool (fn _ (list (-> nat bool))) (nil _) ({step}) ({list})")
    };
    for length in 0..8 {
        for (last, expected) in [("true", "ok"), ("false", "Unequal")] {
            let (left, right) = (constants(length, "true"), constants(length, last));
            check("refl", &format!("eq (list (-> nat bool)) ({left}) ({right})"), expected);
        }
    }
}

#[test]
fn a_stuck_comparison_of_strings_keeps_both_sides() {
    let against = |text| format!("fn s (let t string {text} (str-eq s (ann t string)))");
    for (text, expected) in [("(ann 'a string)", "ok"), ("'b", "Unequal")] {
        let (left, right) = (against("'a"), against(text));
        check("refl", &format!("eq (-> string bool) ({left}) ({right})"), expected);
    }
}

#[test]
fn a_label_keeps_its_environment() {
    let mut bench = Bench::new(Style::TREE).collecting();
    let labelled = bench.term("bool-elim (fn _ U0) (let A U0 bool (label (list A))) nat (even 2)");
    let (refl, variable) = (bench.term("refl"), bench.term("#0"));
    let equation = bench.fill("eq U0 (list $) (list (list bool))", labelled);
    assert_eq!(bench.verdict(refl, equation), "ok");
    let Ok(Value::Label(_, closure)) = bench.kernel.eval(labelled, Environment::EMPTY) else {
        panic!("the label is lost")
    };
    assert_eq!(bench.kernel.eval(variable, closure.environment), Ok(Value::Bool));
}

#[test]
fn values_that_share_are_still_compared_once() {
    let tree = |height| format!("nat-elim (fn _ U0) nat (fn _ half (sum half half)) {height}");
    let equation = format!("eq U0 ({}) ({})", tree("40"), tree("(add 20 20)"));
    let [usual, collecting] = [false, true].map(|always| {
        let mut bench = Bench::fuelled(Style::TREE, 10_000);
        bench.kernel.collects_always = always;
        (bench.check("refl", &equation), bench.kernel.budget.fuel())
    });
    assert_eq!(usual.0, "ok");
    assert_eq!(collecting, usual);
}

/// Each element is a numeral that shares all but one successor with the next, on both sides.
#[test]
fn merging_one_side_of_a_comparison_does_not_make_it_quadratic() {
    let onto = "fn h _ r rest (r (cons _ h rest))";
    let reversed = |list: &str| {
        format!(
            "(list-elim nat (fn _ (-> (list nat) (list nat))) (fn rest rest) ({onto}) ({list})) (nil _)"
        )
    };
    let list = "count-down (add 20000 0)";
    for other in [list, "count-down 20000"] {
        let equation = format!("eq (list nat) ({}) ({other})", reversed(&reversed(list)));
        assert_eq!(Bench::fuelled(Style::TREE, 1_000_000).check("refl", &equation), "ok");
    }
}
