//! Where the kernel departs from the specification, or adds to it.

use nix_typecheck_kernel::{Budget, Environment, Limits, Node, Primitive};

use crate::harness::{
    Bench, Head, Style, check, check_with_fuel, infer, normalises, parse, reason,
};

#[test]
fn the_claimed_type_is_checked_first() {
    check("refl", "eq nat true true", "bad type: WrongConstructor");
    check("nil _", "list 'a", "bad type: NotType");
    check("#0", "tt", "bad type: CannotInfer");
}

#[test]
fn the_top_universe_has_no_type() {
    let (top, below) = (format!("U{}", u64::MAX), format!("U{}", u64::MAX - 1));
    infer(&below, Ok(&top));
    infer(&top, Err("TopUniverse"));
    check(&top, "U0", "TopUniverse");
    check("nat", &top, "bad type: TopUniverse");
}

#[test]
fn nan_equals_itself() {
    check("refl", "eq float float:NaN float:NaN", "ok");
    check("refl", "eq float float:NaN float:-NaN", "ok");
    check("refl", "eq float float:NaN float:inf", "Unequal");
}

#[test]
fn fuel_is_one_counter_for_all_paths() {
    // Each path is a few hundred steps long, and there are 2⁴⁰ of them.
    let wide = "(nat-elim (fn _ (-> bool bool)) not (fn _ f b (f (f b))) 40) true";
    check_with_fuel(100_000, "refl", &format!("eq bool ({wide}) true"), "Fuel");

    let mut bench = Bench::fuelled(Style::TREE, 1000);
    let verdicts: Vec<_> = (0..10).map(|_| bench.check("refl", "eq bool (even 50) true")).collect();
    assert_eq!(verdicts[0], "ok");
    assert!(verdicts[9].ends_with("Fuel"));
}

#[test]
fn input_costs_no_fuel() {
    for style in [Style::TREE, Style::SHARED] {
        let mut bench = Bench::fuelled(style, 0);
        let list = bench.repeat(10_000, "cons _ (pair 'a (inr _ _ 8080) _) $", "nil _");
        let type_ = bench.term("list (label (sigma _ string (sum unit (label nat))))");
        assert_eq!(bench.verdict(list, type_), "ok", "{style:?}");
    }
}

#[test]
fn what_is_not_needed_is_not_computed() {
    let is_true = |term, expected| {
        check_with_fuel(1000, "refl", &format!("eq bool ({term}) true"), expected);
    };
    is_true("endless", "Fuel");
    is_true("bool-elim (fn _ bool) true endless true", "ok");
    is_true("sum-elim bool nat (fn _ bool) (fn _ true) even (inl _ _ endless)", "ok");
    is_true("nat-elim (fn _ bool) endless (fn _ _ true) 1000000000000", "ok");
    is_true("list-elim bool (fn _ bool) endless (fn _ _ _ true) (cons _ endless (nil _))", "ok");
    is_true("(ann (fn _ true) (-> bool bool)) endless", "ok");
    is_true("let x bool endless true", "ok");
    is_true("fst (ann (pair true endless _) (sigma _ bool bool))", "ok");
    check_with_fuel(1000, "endless", "bool", "ok");
}

#[test]
fn what_is_needed_twice_is_computed_once() {
    let doubling = "nat-elim (fn _ bool) true (fn _ r (bool-elim (fn _ bool) r false r)) 100";
    check_with_fuel(1000, "refl", &format!("eq bool ({doubling}) true"), "ok");
}

#[test]
fn numerals_are_compact() {
    let (large, most) = (1_u64 << 40, u64::MAX);
    let equation = |left: String, right: String, expected| {
        check_with_fuel(
            100,
            "fn n refl",
            &format!("pi n nat (eq nat ({left}) ({right}))"),
            expected,
        );
    };
    check_with_fuel(0, &large.to_string(), "nat", "ok");
    equation(format!("add 2 {large}"), format!("{}", large + 2), "ok");
    equation(format!("add 2 {large}"), format!("{}", large + 1), "Unequal");
    equation(format!("nat-elim (fn _ nat) 0 (fn k _ k) {large}"), format!("{}", large - 1), "ok");
    equation(format!("+{large} n"), format!("+{} (add 1 n)", large - 1), "ok");
    // Sums past the machine's integers neither wrap nor saturate.
    equation(format!("add 1 {most}"), "0".into(), "Unequal");
    equation(format!("add 1 {most}"), format!("{most}"), "Unequal");
    equation(format!("add 1 {most}"), format!("+{most} 1"), "ok");
}

#[test]
fn a_numeral_past_the_machines_integers_has_a_normal_form() {
    let mut bench = Bench::new(Style::TREE);
    let judgement = bench.judge(&parse(&format!("add 2 {}", u64::MAX)), None).unwrap();
    let counts = judgement.normal.subtrees().into_iter().map(|tree| match tree.head {
        Head::Succ(count) => u128::from(count),
        _ => 0,
    });
    assert_eq!(counts.sum::<u128>(), u128::from(u64::MAX) + 2);
}

#[test]
fn assumptions_are_distinct_closed_variables() {
    infer("assume:1 (nat-or-bool true)", Ok("nat"));
    infer("assume:1 'a", Err("NotType"));
    check("refl", "eq attrs (assume:1 attrs) (assume:1 attrs)", "ok");
    check("refl", "eq attrs (assume:1 attrs) (assume:2 attrs)", "Unequal");
    check("refl", "eq attrs (assume:1 attrs) attrs-lit", "Unequal");
    check("fn A (assume:1 A)", "pi A U0 A", "Unbound");
    normalises("(assume:1 (-> nat nat)) (add 1 1)", "nat", "(assume:1 (-> nat nat)) 2");
}

#[test]
fn annotations_are_neither_checked_nor_evaluated() {
    let omega = "((fn x (x x)) (fn x (x x)))";
    for junk in [omega, "(fst 0)", "#9", "bool"] {
        let normal =
            |term: &str, type_, expected| normalises(&term.replace('?', junk), type_, expected);
        normal("lam x ? x", "-> nat nat", "lam x nat x");
        normal("pair 0 0 ?", "sigma _ nat nat", "pair 0 0 unit");
        normal("cons ? 0 (nil ?)", "list nat", "cons nat 0 (nil nat)");
        normal("inl ? ? 0", "sum nat int", "inl nat int 0");
        normal("inr ? ? 0", "sum int nat", "inr int nat 0");
        check("refl", &format!("eq (list nat) (nil {junk}) (nil nat)"), "ok");
    }
}

#[test]
fn weakening_hides_the_innermost_variables() {
    check_with_fuel(100, "fn x y (weaken:1 #0)", "-> nat bool nat", "ok");
    check_with_fuel(100, "fn x y (weaken:1 #0)", "-> nat bool bool", "Mismatch");
    check_with_fuel(100, "fn x y (weaken:2 #0)", "-> nat nat nat", "Unbound");
    check_with_fuel(100, "fn x (weaken:2 0)", "-> nat nat", "Unbound");
    check_with_fuel(100, "fn x (weaken:4294967295 #1)", "-> nat nat", "Unbound");
}

#[test]
fn labels_are_for_types_and_change_nothing() {
    check_with_fuel(100, "refl", "eq U0 (label (list (label nat))) (list nat)", "ok");
    check_with_fuel(100, "refl", "eq U0 (label nat) (label bool)", "Unequal");
    check_with_fuel(100, "label U0", "label U0", "Mismatch");
    check_with_fuel(100, "label 'a", "string", "NotType");
}

#[test]
fn only_the_four_opaque_types_have_an_opaque_literal() {
    for primitive in [Primitive::String, Primitive::Int, Primitive::Float] {
        let mut bench = Bench::new(Style::TREE);
        let literal = bench.kernel.terms.add(Node::OpaqueLit(primitive));
        let type_ = bench.kernel.terms.add(Node::Primitive(primitive));
        assert_eq!(bench.verdict(literal, type_), "WrongConstructor");
    }
}

#[test]
fn evaluating_an_unchecked_term_is_an_error_and_no_crash() {
    let mut bench = Bench::new(Style::TREE);
    for (source, expected) in [
        ("0 0", "Unchecked"),
        ("fst 0", "Unchecked"),
        ("#0", "Unchecked"),
        ("weaken:1 0", "Unchecked"),
        ("absurd nat tt", "Unchecked"),
        ("str-eq 'a 0", "Unchecked"),
        ("int-add int:1 float:1", "Unchecked"),
        ("float-add int:1 int:1", "Unchecked"),
        ("int-to-float 'a", "Unchecked"),
        ("nat-elim _ _ _ true", "Unchecked"),
        ("(fn x (x x)) (fn x (x x))", "Fuel"),
    ] {
        bench.kernel.budget = Budget::new(Limits { fuel: 10_000, ..Limits::default() });
        let term = bench.term(source);
        let error = bench.kernel.eval(term, Environment::EMPTY).unwrap_err();
        assert_eq!(reason(&error), expected, "{source}");
    }
}
