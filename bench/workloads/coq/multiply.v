(* Arithmetic by the eliminator, as in the Nix workload. *)
Definition add (m n : nat) : nat := nat_rect (fun _ => nat) n (fun _ sum => S sum) m.
Definition mul (m n : nat) : nat := nat_rect (fun _ => nat) 0 (fun _ product => add n product) m.

Definition left_side := mul size (S size).
Definition right_side := mul (S size) size.
