//! The typing rules (§7) and universes (§8): for each, what it accepts, then each premise broken.

use crate::harness::{check, elaborates, infer};

#[test]
fn variable() {
    check("fn x y x", "-> nat bool nat", "ok");
    check("fn x y y", "-> nat bool nat", "Mismatch");
    check("fn x #1", "-> nat nat", "Unbound");
    check("fn x #4294967295", "-> nat nat", "Unbound");
}

#[test]
fn annotation() {
    infer("ann 0 (nat-or-bool true)", Ok("nat"));
    infer("ann true nat", Err("WrongConstructor"));
    infer("ann 0 'nat", Err("NotType"));
}

#[test]
fn lambda() {
    check("fn A x x", "pi A U0 (-> A A)", "ok");
    check("fn A B x x", "pi A U0 (pi B U0 (-> A B))", "Mismatch");
    check("fn x x", "sigma _ nat nat", "WrongConstructor");
    infer("lam x nat x", Err("CannotInfer"));
}

#[test]
fn application() {
    infer("(ann (fn n refl) (pi n nat (eq nat n n))) 3", Ok("eq nat 3 3"));
    infer("not 0", Err("WrongConstructor"));
    infer("not true true", Err("NotFunction"));
    infer("(ann (pair 0 0 _) (sigma _ nat nat)) 0", Err("NotFunction"));
    infer("fn-lit 0", Err("NotFunction"));
}

#[test]
fn pair() {
    check("pair true 0 _", "sigma b bool (nat-or-bool b)", "ok");
    check("pair false 0 _", "sigma b bool (nat-or-bool b)", "WrongConstructor");
    check("pair 'a 0 _", "sigma _ nat nat", "Mismatch");
    check("pair 0 0 _", "-> nat nat", "WrongConstructor");
    infer("pair 0 0 (sigma _ nat nat)", Err("CannotInfer"));
}

#[test]
fn projections() {
    infer("fst (ann (pair true 0 _) (sigma b bool (nat-or-bool b)))", Ok("bool"));
    infer("snd (ann (pair true 0 _) (sigma b bool (nat-or-bool b)))", Ok("nat"));
    check("fn p (snd p)", "pi p (sigma A U0 A) (fst p)", "ok");
    check("fn p q (snd q)", "pi p (sigma A U0 A) (-> (sigma A U0 A) (fst p))", "Mismatch");
    infer("fst not", Err("NotPair"));
    infer("snd not", Err("NotPair"));
}

#[test]
fn constructors() {
    for (term, type_, other) in [
        ("0", "nat", "int"),
        ("succ 0", "nat", "int"),
        ("true", "bool", "unit"),
        ("false", "bool", "void"),
        ("tt", "unit", "void"),
        ("nil nat", "list nat", "nat"),
        ("cons nat 0 (nil nat)", "list nat", "nat"),
        ("inl nat bool 0", "sum nat bool", "nat"),
        ("inr nat bool true", "sum nat bool", "bool"),
        ("refl", "eq nat 1 1", "unit"),
    ] {
        check(term, type_, "ok");
        check(term, other, "WrongConstructor");
        check(term, "any", "WrongConstructor");
        infer(term, Err("CannotInfer"));
    }
}

#[test]
fn parts_of_constructors() {
    check("succ 'a", "nat", "Mismatch");
    check("cons _ 'a (nil _)", "list nat", "Mismatch");
    check("cons _ 0 (cons _ 'a (nil _))", "list nat", "Mismatch");
    check("cons _ 0 0", "list nat", "WrongConstructor");
    check("cons _ 0 (ann (nil _) (list bool))", "list nat", "Mismatch");
    check("inl _ _ true", "sum nat bool", "WrongConstructor");
    check("inr _ _ 0", "sum nat bool", "WrongConstructor");
    check("refl", "eq bool true false", "Unequal");
}

#[test]
fn literals() {
    let literals = ["'a", "int:1", "float:1", "attrs-lit", "path-lit", "fn-lit", "any-lit"];
    let types = ["string", "int", "float", "attrs", "path", "function", "any"];
    for (literal, own) in literals.into_iter().zip(types) {
        infer(literal, Ok(own));
        for type_ in types {
            check(literal, type_, if type_ == own { "ok" } else { "Mismatch" });
        }
    }
}

#[test]
fn string_equality() {
    check("fn s (str-eq s 'a)", "-> string bool", "ok");
    infer("str-eq int:1 'a", Err("Mismatch"));
    infer("str-eq 'a path-lit", Err("Mismatch"));
}

#[test]
fn let_() {
    check("let A U0 nat (ann 0 A)", "nat", "ok");
    check("let n nat 2 (ann refl (eq nat n 2))", "eq nat 2 2", "ok");
    check("let x 'nat 0 0", "nat", "NotType");
    check("let x nat true 0", "nat", "WrongConstructor");
    check("let x bool true x", "nat", "Mismatch");
    check("let x nat #0 x", "nat", "Unbound");
    infer("let x nat 0 x", Err("CannotInfer"));
}

#[test]
fn nat_elimination() {
    let proof = "fn n (nat-elim (fn k (eq nat (add k 0) k)) refl
        (fn k e (j nat (add k 0) (fn y _ (eq nat (succ (add k 0)) (succ y))) refl k e)) n)";
    check(proof, "pi n nat (eq nat (add n 0) n)", "ok");
    check(proof, "pi n nat (eq nat (add n 1) n)", "Mismatch");
    let induction =
        "pi P (-> nat U0) (-> (P 0) (pi k nat (-> (P k) (P (succ k)))) (pi n nat (P n)))";
    check("fn P z s n (nat-elim P z s n)", induction, "ok");
    check("fn P z s n (nat-elim P s s n)", induction, "Mismatch");
    check("fn P z s n (nat-elim P z (fn k r r) n)", induction, "Mismatch");
    check("fn P z s n (nat-elim P z s z)", induction, "Mismatch");
    check("fn P z s n (nat-elim P z s (succ n))", induction, "Mismatch");
}

#[test]
fn bool_elimination() {
    infer("bool-elim nat-or-bool 0 true true", Ok("nat"));
    infer("bool-elim nat-or-bool 0 true false", Ok("bool"));
    infer("bool-elim nat-or-bool true true false", Err("WrongConstructor"));
    infer("bool-elim nat-or-bool 0 0 true", Err("WrongConstructor"));
    infer("bool-elim nat-or-bool 0 true 'a", Err("Mismatch"));
}

#[test]
fn list_elimination() {
    let induction = "pi A U0 (pi P (-> (list A) U0) (-> (P (nil _))
        (pi h A (pi t (list A) (-> (P t) (P (cons _ h t))))) (pi l (list A) (P l))))";
    check("fn A P n c l (list-elim A P n c l)", induction, "ok");
    check("fn A P n c l (list-elim n P n c l)", induction, "NotType");
    check("fn A P n c l (list-elim nat P n c l)", induction, "Mismatch");
    check("fn A P n c l (list-elim A P c c l)", induction, "Mismatch");
    check("fn A P n c l (list-elim A P n (fn h t r r) l)", induction, "Mismatch");
    check("fn A P n c l (list-elim A P n c n)", induction, "Mismatch");
}

#[test]
fn sum_elimination() {
    let cases = "pi P (-> (sum nat nat) U0) (-> (pi x nat (P (inl _ _ x)))
        (pi y nat (P (inr _ _ y))) (pi s (sum nat nat) (P s)))";
    check("fn P l r s (sum-elim nat nat P l r s)", cases, "ok");
    check("fn P l r s (sum-elim s nat P l r s)", cases, "NotType");
    check("fn P l r s (sum-elim nat s P l r s)", cases, "NotType");
    check("fn P l r s (sum-elim nat bool P l r s)", cases, "Mismatch");
    check("fn P l r s (sum-elim nat nat P r r s)", cases, "Mismatch");
    check("fn P l r s (sum-elim nat nat P l l s)", cases, "Mismatch");
    check("fn P l r s (sum-elim nat nat P l r 0)", cases, "WrongConstructor");
}

#[test]
fn absurdity() {
    check("fn v (absurd U3 v)", "-> void U3", "ok");
    check("fn v (absurd v v)", "-> void nat", "NotType");
    check("fn v (absurd nat v)", "-> unit nat", "Mismatch");
    check("fn v (absurd bool v)", "-> void nat", "Mismatch");
}

#[test]
fn identity_elimination() {
    let induction = "pi a nat (pi P (pi y nat (-> (eq nat a y) U0))
        (-> (P a refl) (pi b nat (pi e (eq nat a b) (P b e)))))";
    check("fn a P p b e (j nat a P p b e)", induction, "ok");
    check("fn a P p b e (j nat a (fn y (P y)) p b e)", induction, "ok");
    check("fn a P p b e (j nat a (fn y q (P y q)) p b e)", induction, "ok");
    check("fn a P p b e (j a a P p b e)", induction, "NotType");
    check("fn a P p b e (j nat p P p b e)", induction, "Mismatch");
    check("fn a P p b e (j nat b P p b e)", induction, "Mismatch");
    check("fn a P p b e (j nat a (fn y (P a)) p b e)", induction, "Mismatch");
    check("fn a P p b e (j nat a P e b e)", induction, "Mismatch");
    check("fn a P p b e (j nat a P p p e)", induction, "Mismatch");
    check("fn a P p b e (j nat a P p a e)", induction, "Mismatch");
    check("fn a P p b e (j nat a P p b refl)", induction, "Unequal");
}

#[test]
fn motives() {
    infer("bool-elim (fn _ U5) U4 nat true", Ok("U5"));
    infer("bool-elim (ann (fn _ U0) (-> bool U7)) nat nat true", Ok("U0"));
    infer("bool-elim (fn b b) 0 0 true", Err("NotType"));
    infer("bool-elim (fn _ _ nat) 0 0 true", Err("CannotInfer"));
    infer("bool-elim nat 0 0 true", Err("Mismatch"));
    infer("bool-elim not 0 0 true", Err("Mismatch"));
    infer("nat-elim nat-or-bool 0 (fn _ r r) 0", Err("Mismatch"));
    infer("j nat 0 (fn _ nat) 0 0 refl", Err("Mismatch"));
    infer("j nat 0 (fn y _ y) 0 0 refl", Err("NotType"));
    infer("j nat 0 (ann (fn _ _ nat) (pi y nat (-> (eq nat y 0) U0))) 0 0 refl", Err("Mismatch"));
    infer("j nat 0 (ann (fn _ _ 0) (pi y nat (-> (eq nat 0 y) nat))) 0 0 refl", Err("Mismatch"));
}

#[test]
fn formation() {
    for former in ["list 'a", "sum 'a nat", "sum nat 'a", "-> 'a nat", "pi x nat x", "eq 'a 0 0"] {
        infer(former, Err("NotType"));
    }
    infer("sigma x 'a nat", Err("NotType"));
    infer("sigma x nat x", Err("NotType"));
    infer("eq nat true 0", Err("WrongConstructor"));
    infer("eq nat 0 true", Err("WrongConstructor"));
}

#[test]
fn levels() {
    for type_ in ["nat", "bool", "unit", "void", "string", "int", "float", "attrs", "path", "any"] {
        infer(type_, Ok("U0"));
    }
    infer("function", Ok("U0"));
    infer("U3", Ok("U4"));
    for former in ["list U1", "sum U1 U0", "sum U0 U1", "-> U1 U0", "-> U0 U1", "eq U1 nat nat"] {
        infer(former, Ok("U2"));
        check(former, "U1", "Mismatch");
    }
    infer("sigma _ U1 nat", Ok("U2"));
    infer("sigma _ nat U1", Ok("U2"));
    check("pi A U0 A", "U0", "Mismatch");
    check("fn A (list A)", "-> U1 U1", "ok");
    check("fn A (list A)", "-> U1 U0", "Mismatch");
    check("let A U1 nat A", "U0", "Mismatch");
}

#[test]
fn cumulativity_holds_only_at_the_top() {
    check("fn A A", "-> U0 U2", "ok");
    check("fn A A", "-> U2 U0", "Mismatch");
    check("fn F x (F x)", "-> (-> nat U0) nat U1", "ok");
    check("fn F F", "-> (-> nat U0) (-> nat U1)", "Mismatch");
    check("fn l l", "-> (list U0) (list U1)", "Mismatch");
    check("refl", "eq U2 U0 U1", "Unequal");
}

#[test]
fn elaboration_takes_annotations_from_the_type() {
    elaborates("fn A x x", "pi A U0 (-> A A)", "lam A U0 (lam x A x)");
    elaborates("pair 0 0 _", "sigma _ nat (nat-or-bool true)", "pair 0 0 (sigma _ nat nat)");
    elaborates("cons _ 0 (nil _)", "list (nat-or-bool true)", "cons nat 0 (nil nat)");
    elaborates("inl _ _ 0", "sum nat bool", "inl nat bool 0");
    elaborates("inr _ _ true", "sum nat bool", "inr nat bool true");
    elaborates("bool-elim (fn _ nat) 0 1 true", "nat", "bool-elim (lam _ bool nat) 0 1 true");
    elaborates("fn A (let n nat 0 (nil _))", "pi A U0 (list A)", "lam A U0 (let n nat 0 (nil A))");
}
