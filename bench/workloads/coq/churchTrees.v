Definition church := forall N : Set, (N -> N) -> N -> N.
Definition numeral (n : nat) : church := fun N s z => Nat.iter n s z.
Definition mul (a b : church) : church := fun N s z => a N (b N s) z.
Definition tree := forall T : Set, (T -> T -> T) -> T -> T.
Definition full (depth : church) : tree := fun T node leaf => depth T (fun t => node t t) leaf.

Definition left_side := full (numeral size).
Definition right_side := full (mul (numeral 1) (numeral size)).
