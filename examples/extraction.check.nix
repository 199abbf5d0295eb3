# A verified function, extracted and called as an ordinary Nix function.
{ tc }:
let
  inherit (tc.hoas) forall ind lam pair tt;
  inherit (tc.types) enum fn nat string tuple vector;

  strings = length: vector length string;

  # The type says that the result has exactly `n` elements, and the kernel holds the term to it.
  type = forall "n" nat (n: fn string (strings n));
  term = lam "n" nat (n: lam "text" string (text:
    ind (lam "k" nat strings) tt
      (lam "k" nat (k: lam "rest" (strings k) (rest: pair text rest (strings n))))
      n));

  replicate = tc.extract type term;
  ho = enum [ "ho" ];
in
{
  verified = tc.claim type term;
  called = tc.claim (tuple [ ho ho ho ]) (replicate 3 "ho");
}
