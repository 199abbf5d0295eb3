# Each workload maps a size to a claim that holds. It uses only combinators that nix-effects has too.
hoas:
with hoas;
let
  # `wrap` around `start`, `count` times.
  nested = count: wrap: start: builtins.foldl' (inner: _: wrap inner) start (builtins.genList toString count);
  arrow = from: into: forall "_" from (_: into);
  byComputing = type: left: right: { type = eq type left right; term = refl; };

  repeat = count: next: first: ind (lam "_" nat (_: nat)) first (lam "_" nat (_: lam "soFar" nat next)) count;
  plus = left: right: repeat left succ right;

  # A type, a step on it and a start give the step, repeated.
  iterator = step: forall "A" (u 0) (A: arrow (step A) (arrow A A));
  iterating = step: body: ann (lam "A" (u 0) (A: lam "step" (step A) (f: lam "start" A (body A f)))) (iterator step);
  run = numeral: A: step: app (app numeral A) step;
  unary = A: arrow A A;
  binary = A: arrow A (unary A);
  literal = count: iterating unary (_: step: nested count (app step));
  product = outer: inner: iterating unary (A: step: app (run outer A (run inner A step)));
in
{
  multiply =
    size:
    let times = left: right: repeat (natLit left) (plus (natLit right)) zero;
    in byComputing nat (times size (size + 1)) (times (size + 1) size);

  churchNumerals =
    size:
    let power = base: let factor = literal base; in nested (size - 1) (product factor) factor;
    in byComputing (iterator unary) (power 10) (product (power 2) (power 5));

  churchTrees =
    size:
    let tree = height: iterating binary (A: join: app (run height A (lam "half" A (half: app (app join half) half))));
    in byComputing (iterator binary) (tree (literal size)) (tree (product (literal 1) (literal size)));

  listLength =
    size:
    let
      oneMore = lam "_" nat (_: lam "_" (listOf nat) (_: lam "length" nat succ));
      length = listElim nat (lam "_" (listOf nat) (_: nat)) zero oneMore;
    in
    byComputing nat (length (nested size (cons nat zero) (nil nat))) (natLit size);

  telescope = size: {
    type = nested size (arrow nat) nat;
    term = nested size (rest: lam "_" nat (_: rest)) zero;
  };

  sharedLemmas =
    size:
    let
      neutral = n: eq nat (plus n zero) n;
      statement = forall "n" nat neutral;
      # From a proof of `neutral n`, turns one of `goal (n + 0)` into one of `goal n`.
      transport = n: goal: proof:
        j nat (plus n zero) (lam "m" nat (m: lam "_" (eq nat (plus n zero) m) (_: goal m))) proof n;
      step = lam "n" nat (n: lam "_" (neutral n) (transport n (m: eq nat (succ (plus n zero)) (succ m)) refl));
      lemma = proof: ann (lam "n" nat proof) statement;
      usingTwice = last: lemma (n: transport n (_: neutral n) (app last n) (app last n));
    in
    { type = statement; term = nested size usingTwice (lemma (ind (lam "n" nat neutral) refl step)); };
}
