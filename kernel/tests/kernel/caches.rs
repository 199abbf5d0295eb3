//! Each table that the kernel remembers things in must never give a wrong answer, and must save
//! the work that it is there to save.
//!
//! `check` loads equal subtrees as one term in some styles, so repeating text makes sharing. An
//! index such as `#0` repeats an open term under other binders.

use nix_typecheck_kernel::Environment;

use crate::harness::{Bench, Style, check, check_with_fuel, elaborates, normalises};

/// Checks 60 layers of `template`, which uses its hole twice, with fuel for a few steps of each.
#[track_caller]
fn is_linear(template: &str, seed: &str, around: &str, type_: &str) {
    for style in [Style::TREE, Style::SHARED] {
        let mut bench = Bench::fuelled(style, 20_000);
        let layers = bench.repeat(60, template, seed);
        let (term, type_) = (bench.fill(around, layers), bench.term(type_));
        assert_eq!(bench.verdict(term, type_), "ok", "{style:?}");
    }
}

#[test]
fn a_closed_term_is_evaluated_once() {
    is_linear(
        "bool-elim (fn _ bool) $ false $",
        "true",
        "ann refl (eq bool $ true)",
        "eq bool true true",
    );
    let body = "(fn _ r (bool-elim (fn _ bool) r false (even 1000)))";
    let loop_ = format!("eq bool (nat-elim (fn _ bool) true {body} 1000) true");
    check_with_fuel(20_000, "refl", &loop_, "ok");
}

#[test]
fn an_open_term_is_evaluated_once_in_each_environment() {
    let around = "let b bool true (ann refl (eq bool $ true))";
    is_linear("bool-elim (fn _ bool) $ false $", "#0", around, "eq bool true true");
    let twice = "pair (let x nat 1 (succ #0)) (let x nat 5 (succ #0)) _";
    normalises(twice, "sigma _ nat nat", "pair 2 6 _");
    normalises("let x nat 1 (let y nat (succ #0) (add (succ #0) y))", "nat", "5");
    let function = "let f (-> nat nat) (fn x (add (succ x) (succ x))) (add (f 1) (f 2))";
    normalises(function, "nat", "10");
}

#[test]
fn an_open_term_is_judged_anew_under_other_binders() {
    let both = "pair (fn x (succ x)) (fn x (succ x)) _";
    check(both, "sigma _ (-> nat nat) (-> nat nat)", "ok");
    check(both, "sigma _ (-> nat nat) (-> bool nat)", "Mismatch");
    check(
        "fn x (pair (succ #0) (fn y (succ #0)) _)",
        "-> nat (sigma _ nat (-> bool nat))",
        "Mismatch",
    );
    let lists = "pair (fn A (list A)) (fn A (list A)) _";
    check(lists, "sigma _ (-> U0 U0) (-> U1 U1)", "ok");
    check(lists, "sigma _ (-> U0 U0) (-> U1 U0)", "Mismatch");
    check("pair (fn x (succ #0)) (succ #0) _", "sigma _ (-> nat nat) nat", "Unbound");
    // The two binders have one type and one depth, and differ only in their definitions.
    let defined = |value| {
        format!("(let n nat {value} (fst (ann (pair 0 refl _) (sigma z nat (eq nat z n)))))")
    };
    check(&format!("add {} {}", defined(0), defined(0)), "nat", "ok");
    check(&format!("add {} {}", defined(0), defined(1)), "nat", "Unequal");
}

#[test]
fn a_closed_term_is_judged_anew_at_another_type() {
    let both = |term| format!("pair ({term}) ({term}) _");
    check(&both("inl _ _ 0"), "sigma _ (sum nat int) (sum nat bool)", "ok");
    check(&both("inl _ _ 0"), "sigma _ (sum nat int) (sum int nat)", "WrongConstructor");
    check(&both("list U0"), "sigma _ U1 U2", "ok");
    check(&both("list U0"), "sigma _ U1 U0", "Mismatch");
    check(&both("fn x refl"), "sigma _ (pi x nat (eq nat x x)) (pi x nat (eq nat x 0))", "Unequal");
    let open = "pi A U0 (pi B U0 (sigma _ (-> A A) (-> A B)))";
    check(&format!("fn A B ({})", both("fn x x")), open, "Mismatch");
}

#[test]
fn a_motive_is_not_thereby_a_function_into_the_first_universe() {
    let large = "(fn _ U0)";
    let term = format!("pair (bool-elim {large} nat nat true) {large} _");
    check(&term, "sigma _ U0 (-> bool U1)", "ok");
    check(&term, "sigma _ U0 (-> bool U0)", "Mismatch");
    let over = "(fn b (eq bool b b))";
    let term = format!("pair (bool-elim {over} refl refl true) (nat-elim {over} refl _ 0) _");
    check(&term, "sigma _ (eq bool true true) nat", "Mismatch");
}

#[test]
fn an_open_type_is_not_remembered_as_a_type() {
    let mut bench = Bench::new(Style::SHARED);
    assert_eq!(bench.check("fn A (nil _)", "pi A U0 (list A)"), "ok");
    assert_eq!(bench.check("nil _", "list #0"), "bad type: Unbound");
}

#[test]
fn a_shared_term_is_judged_once() {
    is_linear("sum $ $", "nat", "$", "U0");
    is_linear("add $ $", "#0", "fn n $", "-> nat nat");
    is_linear("-> $ $", "nat", "$", "U0");
}

#[test]
fn a_shared_function_is_judged_once_for_equal_types() {
    // Passing `x` makes the application open, so the type that it asks for is new each time.
    let apply = "(ann (fn _ A f f) (-> nat (pi A U0 (-> (-> A A) A A)))) x nat";
    is_linear(&format!("fn x ({apply} $ ({apply} $ x))"), "fn x x", "$", "-> nat nat");
}

#[test]
fn a_closed_term_is_judged_once_though_only_the_term_around_it_is_shared() {
    let mut bench = Bench::fuelled(Style::SHARED, 20_000);
    let under_two_binders = "add (let x nat 0 (add x $)) (let x nat 1 (add x $))";
    let (term, nat) = (bench.repeat(60, under_two_binders, "0"), bench.term("nat"));
    assert_eq!(bench.verdict(term, nat), "ok");

    let at_two_types = "fst (ann (pair 0 (pair (inl _ _ $) (inl _ _ $) _) _)
        (sigma _ nat (sigma _ (sum nat int) (sum nat bool))))";
    let term = bench.repeat(60, at_two_types, "0");
    assert_eq!(bench.verdict(term, nat), "ok");
}

#[test]
fn a_weakened_term_is_judged_and_evaluated_once() {
    let template = "add (let x nat 0 (weaken:1 $)) (let x nat 1 (weaken:1 $))";
    is_linear(template, "#0", "let n nat 0 (ann refl (eq nat $ 0))", "eq nat 0 0");
}

#[test]
fn sharing_never_forces_what_checking_does_not_need() {
    let type_ = "sigma _ (sum nat (nat-or-bool endless)) (sum nat (nat-or-bool (not endless)))";
    check_with_fuel(10_000, "pair (inl _ _ 0) (inl _ _ 0) _", type_, "ok");
}

#[test]
fn shared_values_are_compared_once() {
    for template in ["sum $ $", "-> $ $", "eq U99 $ $", "label (sigma _ $ (list $))"] {
        let mut bench = Bench::fuelled(Style::TREE, 20_000);
        let [one, same, other] = ["nat", "nat", "bool"].map(|seed| {
            let term = bench.repeat(60, template, seed);
            bench.kernel.eval(term, Environment::EMPTY).unwrap()
        });
        assert_eq!(bench.kernel.convertible(one, same), Ok(true), "{template}");
        assert_eq!(bench.kernel.convertible(one, other), Ok(false), "{template}");
    }
}

#[test]
fn a_comparison_that_failed_or_was_cut_short_is_not_remembered_as_true() {
    let mut bench = Bench::new(Style::SHARED);
    let equation = "eq U0 (-> nat (list (-> nat nat))) (-> nat (list (-> nat bool)))";
    for _ in 0..3 {
        assert_eq!(bench.check("refl", equation), "Unequal");
        assert_eq!(bench.check("refl", "eq U0 (-> nat nat) (-> nat bool)"), "Unequal");
    }
    for _ in 0..3 {
        bench.kernel.budget = bench.kernel.budget.with_fuel(1000);
        assert_eq!(bench.check("refl", "eq (-> nat bool) (fn _ endless) (fn _ true)"), "Fuel");
    }
}

#[test]
fn a_comparison_that_failed_does_not_undo_those_that_held() {
    let mut bench = Bench::new(Style::TREE);
    let [one, same] = [(); 2].map(|()| {
        let term = bench.repeat(1000, "-> nat $", "nat");
        bench.kernel.check_type(term).unwrap()
    });
    let (other, memory) = (bench.type_("-> nat bool"), bench.kernel.memory());
    bench.kernel.budget = bench.kernel.budget.with_fuel(20_000);
    for _ in 0..1000 {
        assert_eq!(bench.kernel.convertible(one, same), Ok(true));
        assert_eq!(bench.kernel.convertible(one, other), Ok(false));
    }
    assert!(bench.kernel.memory() < memory + (1 << 20));
}

#[test]
fn a_value_is_quoted_anew_at_another_type_or_depth() {
    let nils = "pair (nil _) (nil _) _";
    normalises(nils, "sigma _ (list nat) (list int)", "pair (nil nat) (nil int) _");
    normalises(
        "fn x (let y nat (succ x) (pair y (fn z y) _))",
        "-> nat (sigma _ nat (-> nat nat))",
        "lam x nat (pair (succ x) (lam z nat (succ x)) _)",
    );
    normalises(
        "fn A (pair (nil _) (fn z (nil _)) _)",
        "pi A U0 (ann (let L U0 (list A) (sigma _ L (-> nat L))) U0)",
        "lam A U0 (pair (nil A) (lam z nat (nil A)) _)",
    );
}

#[test]
fn a_term_is_elaborated_anew_at_another_depth() {
    elaborates(
        "fn A f (f (nil _) (let z nat 0 (nil _)))",
        "pi A U0 (-> (-> (list A) (list A) nat) nat)",
        "lam A U0 (lam f (-> (list A) (list A) nat) (f (nil A) (let z nat 0 (nil A))))",
    );
    elaborates(
        "fn x ((assume:1 (-> nat nat nat)) (succ x) (let z nat 0 (succ x)))",
        "-> nat nat",
        "lam x nat ((assume:1 (-> nat nat nat)) (succ x) (let z nat 0 (succ x)))",
    );
}

#[test]
fn a_shared_value_has_a_shared_normal_form_and_elaboration() {
    for (template, seed, around, type_) in [
        ("sum $ $", "nat", "$", "U0"),
        ("-> $ $", "nat", "$", "U0"),
        ("sum $ $", "#0", "fn A $", "-> U0 U0"),
        ("#0 $ $", "0", "fn f $", "-> (-> nat nat nat) nat"),
    ] {
        let mut bench = Bench::fuelled(Style::TREE, 20_000);
        let layers = bench.repeat(60, template, seed);
        let (term, type_) = (bench.fill(around, layers), bench.type_(type_));
        let mark = bench.kernel.terms.mark();
        let elaborated = bench.kernel.elaborate(term, type_).unwrap();
        let value = bench.kernel.eval(elaborated, Environment::EMPTY).unwrap();
        bench.kernel.quote(0, value, type_).unwrap();
        assert!(bench.kernel.terms.since(mark) < 1000, "{template}");
    }
}

#[test]
fn lists_that_share_their_tails_have_normal_forms_that_do() {
    let mut bench = Bench::fuelled(Style::TREE, 50_000);
    let tails = "list-elim nat (fn _ (list (list nat))) (nil _) (fn _ t r (cons _ t r)) $";
    let list = bench.repeat(2000, "cons _ 0 $", "nil _");
    let term = bench.fill(tails, list);
    let (_, type_) = bench.kernel.infer(term).unwrap();
    let value = bench.kernel.eval(term, Environment::EMPTY).unwrap();
    let mark = bench.kernel.terms.mark();
    bench.kernel.quote(0, value, type_).unwrap();
    assert!(bench.kernel.terms.since(mark) < 10_000);
}
