//! What an error says beyond its reason: where, and between which types.

use nix_typecheck_kernel::{Error, Reason, Value};

use crate::harness::{Bench, Style, Tree, parse};

fn failure(bench: &mut Bench, term: &str, type_: &str) -> Box<Error> {
    let (term, type_) = (bench.term(term), bench.type_(type_));
    bench.kernel.check(term, type_).expect_err("the term is ill typed")
}

/// `path` gives the positions of the parts that lead from `term` to the fault.
#[track_caller]
fn blames(term: &str, type_: &str, path: &[usize], depth: u32) {
    let mut expected = vec![parse(term)];
    for &position in path {
        expected.insert(0, expected[0].parts[position].clone());
    }
    for style in [Style::TREE, Style::SHARED] {
        let mut bench = Bench::new(style);
        let error = failure(&mut bench, term, type_);
        let trail: Vec<Tree> = error.trail.iter().map(|&term| bench.read(term)).collect();
        assert_eq!((&trail, error.depth), (&expected, depth), "{style:?}");
    }
}

#[test]
fn the_trail_leads_from_the_fault_outwards() {
    blames("true", "nat", &[], 0);
    blames("fn x y (pair x y _)", "-> nat nat (sigma _ nat bool)", &[1, 1, 1], 2);
    blames("let x nat 0 (succ #1)", "nat", &[2, 0], 1);
    blames("let x nat true 0", "nat", &[1], 0);
    blames("fn x (x 0)", "-> nat nat", &[1, 0], 1);
    blames("fn x (snd x)", "-> nat nat", &[1, 0], 1);
    blames("pi x nat (list x)", "U0", &[1, 0], 1);
    blames("(fn x x) 0", "nat", &[0], 0);
    blames("nat-elim (fn k k) 0 0 0", "nat", &[0, 1], 1);
    blames("nat-elim (fn _ nat) 0 (fn k r true) 0", "nat", &[2, 1, 1], 2);
}

#[test]
fn the_trail_names_each_tail_of_a_list() {
    blames("cons _ true (nil _)", "list nat", &[1], 0);
    blames("cons _ 0 (cons _ 0 (cons _ true (nil _)))", "list nat", &[2, 2, 1], 0);
    blames("cons _ 0 true", "list nat", &[2], 0);
    blames("cons _ 0 (cons _ 0 (not 0))", "list nat", &[2, 2, 1], 0);
    let tail = "(cons _ 0 (cons _ true (nil _)))";
    let shared = format!("pair (cons _ 1 {tail}) {tail} _");
    blames(&shared, "sigma _ (list nat) (list nat)", &[0, 2, 2, 1], 0);
}

#[test]
fn the_types_in_an_error_can_be_quoted_at_its_depth() {
    for style in Style::ALL {
        let mut bench = Bench::new(style);
        let error = failure(&mut bench, "fn A B x y x", "pi A U0 (pi B U0 (-> (list A) nat B))");
        let Reason::Mismatch { expected, found } = error.reason else { panic!("{error:?}") };
        let quoted =
            [expected, found].map(|type_| bench.kernel.quote_type(error.depth, type_).unwrap());
        assert_eq!(quoted.map(|term| bench.read(term)), [parse("#2"), parse("list #3")]);
    }
}

#[test]
fn an_unequal_equation_gives_both_sides() {
    let mut bench = Bench::new(Style::TREE);
    let error = failure(&mut bench, "fn n refl", "pi n nat (eq nat (add 2 n) n)");
    let Reason::Unequal { type_, left, right } = error.reason else { panic!("{error:?}") };
    assert_eq!(bench.kernel.force(type_), Ok(Value::Nat));
    let sides =
        [left, right].map(|side| bench.kernel.quote(error.depth, side, Value::Nat).unwrap());
    assert_eq!(sides.map(|term| bench.read(term)), [parse("+2 #0"), parse("#0")]);
}

#[test]
fn the_other_reasons_give_the_type_in_question() {
    let reason = |term, type_| failure(&mut Bench::new(Style::TREE), term, type_).reason;
    assert_eq!(reason("true", "nat"), Reason::WrongConstructor { expected: Value::Nat });
    assert_eq!(reason("not true 0", "nat"), Reason::NotFunction { found: Value::Bool });
    assert_eq!(reason("fst (not true)", "nat"), Reason::NotPair { found: Value::Bool });
    assert_eq!(reason("list (not true)", "U0"), Reason::NotType { found: Value::Bool });
}

#[test]
fn a_limit_is_no_verdict_and_has_a_trail_too() {
    let mut bench = Bench::fuelled(Style::TREE, 1000);
    let error = failure(&mut bench, "fn n refl", "-> nat (eq bool endless true)");
    assert_eq!((error.reason, error.trail.len(), error.depth), (Reason::Fuel, 2, 1));
    assert!([Reason::Fuel, Reason::Memory, Reason::Interrupted].into_iter().all(Reason::is_limit));
    assert!(![Reason::Unbound, Reason::TopUniverse].into_iter().any(Reason::is_limit));
}
