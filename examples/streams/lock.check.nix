# A proof that lock.pixy never gives false: at every tick, for every input.
{ tc, source ? ./lock.pixy }:
let
  inherit (builtins) attrValues foldl' head tail;
  inherit (tc.hoas) absurd ann app boolElim false_ forall fst_ inl inr lam listElim pair snd_ sumElim true_ tt u void;
  inherit (tc.types) bool fn listOf unit;

  lock = tc.stream.program { inherit source; inputs = { askA = bool; askB = bool; }; };
  inherit (lock) Input State;

  tick = state: row: app (app lock.step state) row;
  choose = type: boolElim (lam "_" bool (_: type));

  # `holds b` has a proof just when the Boolean `b` is true.
  holds = choose (u 0) unit void;
  safe = state: row:
    sumElim bool unit (lam "_" unit (_: bool)) (lam "output" bool (output: output)) (lam "_" unit (_: true_))
      (fst_ (tick state row));

  # Proves `goal value` for a `value` of a finite `type`, given `prove case` for each of its cases.
  cases = type: goal: prove: value:
    if type ? fields then
      fieldCases (attrValues type.fields) goal prove value
    else if type ? inner then
      sumElim type.inner unit (lam "x" type goal)
        (lam "x" type.inner (cases type.inner (x: goal (inl unit unit x)) (x: prove (inl unit unit x))))
        (lam "x" unit (x: prove (inr unit unit x)))
        value
    else
      boolElim (lam "x" bool goal) (prove true_) (prove false_) value;

  fieldCases = types: goal: prove: value:
    if tail types == [ ] then
      cases (head types) goal prove value
    else
      cases (head types) (first: goal (pair first (snd_ value) unit))
        (first: fieldCases (tail types) (rest: goal (pair first rest unit)) (rest: prove (pair first rest unit)) (snd_ value))
        (fst_ value);

  # For Booleans a and b: if a implies b, and a holds, then b holds.
  implies = a: b: choose bool b true_ a;
  detach = a: b:
    let rule = a: fn (holds (implies a b)) (fn (holds a) (holds b));
    in boolElim (lam "a" bool rule)
      (lam "b" unit (proof: lam "_" unit (_: proof)))
      (lam "_" unit (_: lam "impossible" void (absurd (holds b))))
      a;

  # A safe tick is followed by a safe one. In each case of the state and the row, that computes to true.
  next = state: row: snd_ (tick state row);
  preserved = later: state: row: holds (implies (safe state row) (safe (next state row) later));
  preservation = ann
    (lam "later" Input (later: lam "state" State (state: lam "row" Input (row:
      cases State (state: preserved later state row)
        (state: cases Input (preserved later state) (_: tt) row)
        state))))
    (forall "later" Input (later: forall "state" State (state: forall "row" Input (preserved later state))));

  # The state after a history of rows, which has the latest first.
  History = listOf Input;
  overHistory = motive: start: step:
    listElim Input (lam "history" History motive) start
      (lam "row" Input (row: lam "earlier" History (earlier: lam "so far" (motive earlier) (step row earlier))));
  stateAfter = overHistory (_: State) lock.init (row: _: state: next state row);

  isSafeAfter = history: forall "row" Input (row: holds (safe (stateAfter history) row));
in
{
  exclusive = tc.claim (forall "history" History isSafeAfter) (
    lam "history" History (
      overHistory isSafeAfter (lam "row" Input (_: tt)) (row: earlier: hypothesis:
        lam "later" Input (later:
          let state = stateAfter earlier;
          in foldl' app (detach (safe state row) (safe (next state row) later)) [
            (foldl' app preservation [ later state row ])
            (app hypothesis row)
          ]))
    )
  );
}
