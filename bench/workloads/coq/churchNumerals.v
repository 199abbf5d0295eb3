Definition church := forall N : Set, (N -> N) -> N -> N.
Definition two : church := fun N s z => s (s z).
Definition five : church := fun N s z => s (s (s (s (s z)))).
Definition ten : church := fun N s z => s (s (s (s (s (s (s (s (s (s z))))))))).
Definition mul (a b : church) : church := fun N s z => a N (b N s) z.
Definition power (base : church) (n : nat) : church := Nat.iter (pred n) (mul base) base.

Definition left_side := power ten size.
Definition right_side := mul (power two size) (power five size).
