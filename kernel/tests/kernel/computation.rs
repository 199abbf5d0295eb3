//! The rules of evaluation (§4) and conversion (§6).

use crate::harness::{check, normalises};

#[test]
fn redexes_reduce() {
    normalises("let x nat 1 (let y nat 2 x)", "nat", "1");
    normalises("(ann (fn x y x) (-> nat nat nat)) 1 2", "nat", "1");
    normalises("fst (ann (pair 1 2 _) (sigma _ nat nat))", "nat", "1");
    normalises("snd (ann (pair 1 2 _) (sigma _ nat nat))", "nat", "2");
    normalises("nat-elim (fn _ nat) 7 (fn k _ k) 0", "nat", "7");
    normalises("nat-elim (fn _ nat) 7 (fn k _ k) 5", "nat", "4");
    normalises("times 6 7", "nat", "42");
    normalises("not true", "bool", "false");
    normalises("not false", "bool", "true");
    normalises("list-elim nat (fn _ nat) 7 (fn h _ _ h) (nil _)", "nat", "7");
    normalises("list-elim nat (fn _ nat) 7 (fn h _ r (add h r)) (cons _ 2 (nil _))", "nat", "9");
    normalises("list-elim nat (fn _ nat) 7 (fn _ t _ (length t)) (cons _ 2 (nil _))", "nat", "0");
    normalises("sum-elim nat nat (fn _ nat) (add 1) (add 2) (inl _ _ 10)", "nat", "11");
    normalises("sum-elim nat nat (fn _ nat) (add 1) (add 2) (inr _ _ 10)", "nat", "12");
    normalises("j nat 0 (fn _ _ nat) 7 0 refl", "nat", "7");
    normalises("str-eq 'ab 'ab", "bool", "true");
    normalises("str-eq 'ab 'a", "bool", "false");
}

#[test]
fn reduction_goes_under_binders_without_capture() {
    normalises("fn n (add 2 n)", "-> nat nat", "lam n nat (+2 n)");
    let constant = "fn y ((ann (fn x y x) (-> nat nat nat)) y)";
    normalises(constant, "-> nat nat nat", "lam y nat (lam z nat y)");
}

/// §13.6
#[test]
fn a_stuck_string_comparison_puts_the_neutral_first() {
    normalises("fn s (str-eq 'a s)", "-> string bool", "lam s string (str-eq s 'a)");
    equal("bool", "str-eq 'a s", "str-eq s 'a");
    differ("bool", "str-eq s t", "str-eq t s");
    differ("bool", "str-eq s s", "true");
}

/// Compares two terms in a context with variables of every type that can be eliminated.
#[track_caller]
fn compare(type_: &str, left: &str, right: &str, expected: &str) {
    let equation = format!(
        "pi m nat (pi n nat (pi b bool (pi s string (pi t string (pi u unit (pi v void (pi w void
        (pi f (-> nat nat) (pi g (-> nat nat) (pi p (sigma _ nat nat) (pi l (list nat)
        (pi c (sum nat nat) (pi d (eq nat m n) (pi e (eq nat m n)
        (eq ({type_}) ({left}) ({right}))))))))))))))))"
    );
    check("fn m n b s t u v w f g p l c d e refl", &equation, expected);
}

#[track_caller]
fn equal(type_: &str, left: &str, right: &str) {
    compare(type_, left, right, "ok");
    compare(type_, right, left, "ok");
}

/// Each side equals itself, and not the other.
#[track_caller]
fn differ(type_: &str, left: &str, right: &str) {
    for (one, other) in [(left, right), (right, left)] {
        compare(type_, one, one, "ok");
        compare(type_, one, other, "Unequal");
    }
}

#[test]
fn constants() {
    let types = ["nat", "bool", "unit", "void", "string", "int", "float", "attrs", "path", "any"];
    for pair in types.windows(2) {
        differ("U0", pair[0], pair[1]);
    }
    differ("U0", "function", "-> any any");
    differ("U2", "U0", "U1");
    differ("nat", "0", "1");
    differ("nat", "2", "3");
    differ("bool", "true", "false");
    differ("string", "'a", "'ab");
    differ("int", "int:1", "int:-1");
    differ("float", "float:1", "float:1.5");
    equal("float", "float:0", "float:-0");
    equal("unit", "tt", "tt");
    equal("eq nat 0 0", "refl", "refl");
    equal("attrs", "attrs-lit", "attrs-lit");
}

#[test]
fn binders() {
    differ("U0", "-> nat nat", "-> bool nat");
    differ("U0", "-> nat nat", "-> nat bool");
    differ("U0", "-> nat nat", "sigma _ nat nat");
    differ("U0", "sigma _ nat nat", "sigma _ bool nat");
    differ("U0", "sigma x nat (eq nat x x)", "sigma x nat (eq nat x m)");
    differ("-> nat nat nat", "fn x y x", "fn x y y");
    equal("-> nat nat", "lam x bool x", "lam y nat (add 0 y)");
}

#[test]
fn compound_values() {
    differ("sigma _ nat nat", "pair 0 0 _", "pair 1 0 _");
    differ("sigma _ nat nat", "pair 0 0 _", "pair 0 1 _");
    differ("U0", "list nat", "list bool");
    differ("list nat", "nil _", "cons _ 0 (nil _)");
    differ("list nat", "cons _ 0 l", "cons _ 1 l");
    differ("list nat", "cons _ 0 l", "cons _ 0 (nil _)");
    differ("U0", "sum nat nat", "sum bool nat");
    differ("U0", "sum nat nat", "sum nat bool");
    differ("sum nat nat", "inl _ _ 0", "inr _ _ 0");
    differ("sum nat nat", "inl _ _ 0", "inl _ _ 1");
    differ("sum nat nat", "inr _ _ 0", "inr _ _ 1");
    differ("U0", "eq (list nat) (nil _) (nil _)", "eq (list bool) (nil _) (nil _)");
    differ("U0", "eq nat 0 0", "eq nat 1 0");
    differ("U0", "eq nat 0 0", "eq nat 0 1");
}

#[test]
fn neutrals() {
    differ("nat", "m", "n");
    differ("nat", "+2 m", "+3 m");
    differ("nat", "+2 m", "+2 n");
    equal("nat", "+3 m", "add 1 (add 2 m)");
    differ("nat", "f 0", "g 0");
    differ("nat", "f 0", "f 1");
    differ("nat", "f m", "f (f m)");
    differ("nat", "fst p", "snd p");
    differ("nat", "absurd nat v", "absurd nat w");
    differ("nat", "fst (absurd (sigma _ nat nat) v)", "fst (absurd (sigma _ nat bool) v)");
    differ("bool", "str-eq s 'a", "str-eq s 'b");
    differ("bool", "str-eq s 'a", "str-eq t 'a");
}

#[test]
fn every_part_of_a_stuck_eliminator_counts() {
    let vary = |template: &str, one, other| {
        differ("U1", &template.replace('?', one), &template.replace('?', other));
    };
    vary("nat-elim (fn _ ?) nat (fn _ r r) m", "U0", "U1");
    vary("nat-elim (fn _ U0) ? (fn _ r r) m", "nat", "bool");
    vary("nat-elim (fn _ U0) nat (fn _ r ?) m", "r", "nat");
    vary("nat-elim (fn _ U0) nat (fn _ r r) ?", "m", "n");
    vary("bool-elim (fn _ ?) nat nat b", "U0", "U1");
    vary("bool-elim (fn _ U0) ? nat b", "nat", "bool");
    vary("bool-elim (fn _ U0) nat ? b", "nat", "bool");
    vary("list-elim nat (fn _ ?) nat (fn _ _ r r) l", "U0", "U1");
    vary("list-elim nat (fn _ U0) ? (fn _ _ r r) l", "nat", "bool");
    vary("list-elim nat (fn _ U0) nat (fn _ _ r ?) l", "r", "nat");
    vary("sum-elim nat nat (fn _ ?) (fn _ nat) (fn _ nat) c", "U0", "U1");
    vary("sum-elim nat nat (fn _ U0) (fn _ ?) (fn _ nat) c", "nat", "bool");
    vary("sum-elim nat nat (fn _ U0) (fn _ nat) (fn _ ?) c", "nat", "bool");
    vary("j nat m (fn _ _ ?) nat n e", "U0", "U1");
    vary("j nat m (fn _ _ U0) ? n e", "nat", "bool");
    vary("j nat m (fn _ _ U0) nat n ?", "d", "e");
}

#[test]
fn there_is_no_eta() {
    differ("-> nat nat", "f", "fn x (f x)");
    differ("sigma _ nat nat", "p", "pair (fst p) (snd p) _");
    differ("unit", "u", "tt");
    differ("void", "v", "w");
    differ("eq nat m n", "d", "e");
}
