# A proof that addition commutes, for all natural numbers.
{ tc }:
let
  inherit (tc.hoas) ann app eq forall ind j lam nat refl succ zero;

  equal = eq nat;
  add = m: n: ind (lam "_" nat (_: nat)) n (lam "_" nat (_: lam "sum" nat succ)) m;

  # Proves `goal n`, given `goal zero` and a way from `goal k` to `goal (succ k)`.
  induction = goal: base: step: n:
    ind (lam "k" nat goal) base (lam "k" nat (k: lam "hypothesis" (goal k) (step k))) n;

  # Proves `goal b`, given `goal a` and a proof that a = b.
  rewrite = a: b: goal: given: proof:
    j nat a (lam "x" nat (x: lam "_" (equal a x) (_: goal x))) given b proof;

  symmetry = a: b: rewrite a b (x: equal x a) refl;
  transitivity = a: b: c: rewrite b c (equal a);
  congruence = a: b: rewrite a b (x: equal (succ a) (succ x)) refl;

  # Lemmas are bound in Nix. The kernel checks each once, however often it is used.
  addZero =
    let goal = n: equal (add n zero) n;
    in ann (lam "n" nat (induction goal refl (k: congruence (add k zero) k))) (forall "n" nat goal);

  addSucc =
    let goal = n: m: equal (add m (succ n)) (succ (add m n));
    in ann
      (lam "n" nat (n: lam "m" nat (induction (goal n) refl (k: congruence (add k (succ n)) (succ (add k n))))))
      (forall "n" nat (n: forall "m" nat (goal n)));

  commutes = n: m: equal (add m n) (add n m);
in
{
  commutes = tc.claim (forall "n" nat (n: forall "m" nat (commutes n))) (
    lam "n" nat (n: lam "m" nat (
      induction (commutes n)
        (symmetry (add n zero) n (app addZero n))
        (k: hypothesis:
          transitivity (succ (add k n)) (succ (add n k)) (add n (succ k))
            (congruence (add k n) (add n k) hypothesis)
            (symmetry (add n (succ k)) (succ (add n k)) (app (app addSucc k) n)))
    ))
  );
}
