# A type is kept from one check to the next, and nothing that one check adds to it may reach another.
tc:
with tc.types;
let
  inherit (builtins) concatMap genList mapAttrs;
  inherit (import ./observe.nix tc) faults multiply package times;
  H = tc.hoas;

  treeOf = label: record { inherit label; children = listOf (treeOf label); };
  deepTree = label: times 3000 (child: { label = 0; children = [ child ]; }) { inherit label; children = [ ]; };
  square = H.eq nat (multiply (H.natLit 5) (H.natLit 5)) (H.natLit 25);

  # One type meets the values twice over, and must say of each what is given.
  inTurn = type: cases:
    let twice = cases ++ cases;
    in [ (map (case: faults (tc.report type case.value)) twice) (map (case: case.faults) twice) ];
  good = value: { inherit value; faults = [ ]; };
  bad = value: fault: { inherit value; faults = [ fault ]; };
in
{
  dependent = inTurn (listOf (dependent int (n: if n > 0 then between 1 9 else enum [ 0 ]))) [
    (good [ 1 0 ])
    (bad [ (-1) ] [ "mismatch" 0 ])
    (bad [ 0 10 ] [ "refinement" 1 ])
  ];
  vector = inTurn (record { a = vector 2 int; }) [ (good { a = [ 1 2 ]; }) (bad { a = [ 1 ]; } [ "mismatch" "a" ]) ];
  terms = inTurn (record { a = nat; b = square; }) [
    (good { a = H.succ H.zero; b = H.refl; })
    (bad { a = H.true_; b = H.refl; } [ "mismatch" "a" ])
    (good { a = 3; b = H.ann H.refl square; })
  ];
  typesInTheData = inTurn (H.sigma "A" (H.u 0) listOf) [
    (bad { fst = between 1 2; snd = [ 3 ]; } [ "refinement" "snd" 0 ])
    (good { fst = int; snd = [ 3 ]; })
    (bad { fst = record { a = int; }; snd = [ { } ]; } [ "missing" "snd" 0 "a" ])
  ];
  partsLeftUnread = inTurn (treeOf int) [
    (good (deepTree 1))
    (bad (deepTree "") ([ "mismatch" ] ++ concatMap (_: [ "children" 0 ]) (genList (_: 0) 3000) ++ [ "label" ]))
  ];

  lazyPartOfARecursiveType =
    let
      whole = oneOf [ any part ];
      part = attrsOf whole;
      wraps = _: (builtins.tryEval (tc.lazy part package)).success;
    in
    [ [ (wraps 1) (tc.is whole 1) (wraps 2) ] [ true true true ] ];

  # At every amount of fuel, a second check ends as the first did.
  fuelIsTheSame =
    let
      type = tuple [ square square ];
      ok = fuel: (builtins.typecheckWith { inherit fuel; } type [ H.refl (H.ann H.refl square) ]).ok;
      rounds = genList (fuel: [ (ok fuel) (ok fuel) (ok fuel) ]) 400;
    in
    [
      (mapAttrs (_: round: builtins.elem round rounds) { never = [ false false false ]; always = [ true true true ]; }
        // { mixed = builtins.any (round: builtins.elem true round && builtins.elem false round) rounds; })
      { never = true; always = true; mixed = false; }
    ];
}
