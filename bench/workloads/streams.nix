# `size` ticks of two Pixy programs or, without `tc`, of the same loops written by hand. Those keep
# only their state, while `take` also builds the list of all outputs.
tc: size:
let
  inherit (builtins) bitAnd elemAt foldl' genList;

  last = { source, first, step }:
    if tc == null then
      foldl' step first (genList (index: index) (size - 1))
    else
      elemAt (tc.stream.take size (tc.stream.program { inherit source; })) (size - 1);

  modulo = a: b: a - a / b * b;
  power = base: exponent: modulus:
    if exponent == 0 then 1
    else modulo (power (modulo (base * base) modulus) (exponent / 2) modulus * (if bitAnd exponent 1 == 1 then base else 1)) modulus;
in
{
  # Waits that double up to a cap, and then start again.
  backoff = last {
    source = "1 fby wait where wait = 2 fby if wait >= 64 then 1 else wait * 2";
    first = 1;
    step = wait: _: if wait >= 64 then 1 else wait * 2;
  } == power 2 (size - 1) 127;

  # Lehmer's random numbers, of which no two are equal.
  jitter = last {
    source = "1 fby seed where seed = 48271 fby seed * 48271 % 2147483647";
    first = 1;
    step = seed: _: let product = seed * 48271; in product - product / 2147483647 * 2147483647;
  } == power 48271 (size - 1) 2147483647;
}
