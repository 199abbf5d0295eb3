//! The cases that §11 requires, in its order. A context there is a lambda here.

use nix_typecheck_kernel::{Environment, Node};

use crate::harness::{Bench, Style, check, check_with_fuel, infer, normalises};

#[test]
fn positive() {
    check("refl", "eq nat 0 0", "ok");
    check("lam x nat x", "pi x nat nat", "ok");
    check("fn f (f 0)", "-> (pi x nat nat) nat", "ok");
    check("lam A U0 (lam x A x)", "pi A U0 (pi x A A)", "ok");
    check("pair 0 true (sigma x nat bool)", "sigma x nat bool", "ok");
    check("refl", "eq nat (nat-elim (fn _ nat) 0 (fn _ r (succ r)) 0) 0", "ok");
    check("bool-elim (fn _ nat) 0 1 true", "nat", "ok");
    check("cons nat 0 (nil nat)", "list nat", "ok");
    check("fn v (absurd nat v)", "-> void nat", "ok");
    check("inl nat bool 0", "sum nat bool", "ok");
    check("U0", "U1", "ok");
    check("U1", "U2", "ok");
    check("nat", "U0", "ok");
    check("pi x nat nat", "U0", "ok");
    check("let x nat 0 x", "nat", "ok");
    check("nat", "U1", "ok");
    check("refl", "eq bool (str-eq 'foo 'foo) true", "ok");
    check("refl", "eq bool (str-eq 'foo 'bar) false", "ok");
    infer("str-eq 'a 'b", Ok("bool"));
}

#[test]
fn negative() {
    check("0", "bool", "WrongConstructor");
    check("U0", "U0", "Mismatch");
    check("refl", "eq nat 0 1", "Unequal");
    infer("0 0", Err("CannotInfer"));
    infer("(ann 0 nat) 0", Err("NotFunction"));
    infer("fst 0", Err("CannotInfer"));
    infer("fst (ann 0 nat)", Err("NotPair"));
    infer("nat-elim (fn _ nat) 0 (fn _ r r) true", Err("WrongConstructor"));
    infer("#0", Err("Unbound"));
    infer("str-eq 0 'foo", Err("WrongConstructor"));
    check("pair 0 0 (sigma x nat bool)", "sigma x nat bool", "WrongConstructor");
}

#[test]
fn long_numerals_check_eliminate_and_elaborate() {
    let mut bench = Bench::new(Style::TREE);
    let (numeral, nat) = (bench.repeat(5000, "succ $", "0"), bench.type_("nat"));
    assert_eq!(bench.kernel.check(numeral, nat), Ok(()));

    let (refl, equation) = (bench.term("refl"), bench.fill("eq nat (add $ 1) 5001", numeral));
    assert_eq!(bench.verdict(refl, equation), "ok");

    let (mut rest, mut total) = (bench.kernel.elaborate(numeral, nat).unwrap(), 0);
    while let Node::Succ { count, base } = bench.kernel.terms.node(rest) {
        (rest, total) = (base, total + count);
    }
    assert_eq!((total, bench.kernel.terms.node(rest)), (5000, Node::Zero));
}

#[test]
fn long_lists_check_eliminate_and_elaborate() {
    let mut bench = Bench::new(Style::TREE);
    let (list, type_) = (bench.repeat(5000, "cons _ 0 $", "nil _"), bench.type_("list nat"));
    assert_eq!(bench.kernel.check(list, type_), Ok(()));

    let (refl, equation) = (bench.term("refl"), bench.fill("eq nat (length $) 5000", list));
    assert_eq!(bench.verdict(refl, equation), "ok");

    let (mut rest, mut length) = (bench.kernel.elaborate(list, type_).unwrap(), 0);
    while let Node::Cons { element, tail, .. } = bench.kernel.terms.node(rest) {
        assert_eq!(bench.kernel.terms.node(element), Node::Nat);
        (rest, length) = (tail, length + 1);
    }
    assert_eq!(length, 5000);
}

#[test]
fn five_hundred_nested_function_types() {
    let mut bench = Bench::new(Style::TREE);
    let (term, universe) = (bench.repeat(500, "pi x nat $", "nat"), bench.term("U0"));
    assert_eq!(bench.verdict(term, universe), "ok");
}

#[test]
fn low_fuel_rejects() {
    check_with_fuel(500, "refl", "eq nat (times 30 30) 900", "Fuel");
    check_with_fuel(50_000, "refl", "eq nat (times 30 30) 900", "ok");
}

#[test]
fn each_step_of_a_fold_costs_the_same_fuel() {
    let folds = [
        ("succ $", "0", "nat-elim (fn _ nat) 0 (fn _ r r) $"),
        ("cons _ 0 $", "nil _", "list-elim nat (fn _ nat) 0 (fn _ _ r r) $"),
    ];
    for (link, end, fold) in folds {
        let [short, middle, long] = [100, 200, 300].map(|length| {
            let mut bench = Bench::fuelled(Style::TREE, 10_000);
            let chain = bench.repeat(length, link, end);
            let fold = bench.fill(fold, chain);
            bench.kernel.eval(fold, Environment::EMPTY).unwrap();
            10_000 - bench.kernel.budget.fuel()
        });
        assert!(middle - short >= 100);
        assert_eq!(long - middle, middle - short);
    }
}

/// §11.4: a normal form of each kind is its own normal form.
#[test]
fn round_trips() {
    let unchanged = |term, type_| normalises(term, type_, term);
    for type_ in ["nat", "bool", "unit", "void", "U0", "list nat", "sum nat bool", "eq nat 0 1"] {
        unchanged(type_, "U1");
    }
    for type_ in ["string", "int", "float", "attrs", "path", "function", "any"] {
        unchanged(type_, "U0");
    }
    unchanged("pi A U0 (sigma x A (eq A x x))", "U1");
    unchanged("lam A U0 (lam x A x)", "pi A U0 (-> A A)");
    unchanged("pair 0 true unit", "sigma _ nat bool");
    unchanged("0", "nat");
    unchanged("3", "nat");
    unchanged("true", "bool");
    unchanged("false", "bool");
    unchanged("tt", "unit");
    unchanged("cons nat 1 (nil nat)", "list nat");
    unchanged("inl nat bool 0", "sum nat bool");
    unchanged("inr nat bool true", "sum nat bool");
    unchanged("refl", "eq nat 0 0");
    unchanged("'text", "string");
    unchanged("int:-1", "int");
    unchanged("float:1.5", "float");
    unchanged("attrs-lit", "attrs");
    unchanged("path-lit", "path");
    unchanged("fn-lit", "function");
    unchanged("any-lit", "any");
}

#[test]
fn round_trips_of_neutrals() {
    let stuck = |domain, body| {
        let term = format!("lam x ({domain}) ({body})");
        normalises(&term, &format!("-> ({domain}) bool"), &term);
    };
    stuck("bool", "x");
    stuck("-> nat bool", "x 1");
    stuck("sigma _ bool nat", "fst x");
    stuck("sigma _ nat bool", "snd x");
    stuck("nat", "nat-elim (lam _ nat bool) true (lam _ nat (lam r bool r)) x");
    stuck("bool", "bool-elim (lam _ bool bool) false true x");
    stuck("void", "absurd bool x");
    stuck("string", "str-eq x 'a");
    stuck("eq nat 0 1", "j nat 0 (lam y nat (lam _ (eq nat 0 y) bool)) true 1 x");
    stuck(
        "list int",
        "list-elim int (lam _ (list int) bool) true (lam _ int (lam _ (list int) (lam r bool r))) x",
    );
    stuck(
        "sum nat bool",
        "sum-elim nat bool (lam _ (sum nat bool) bool) (lam _ nat true) (lam b bool b) x",
    );
}
