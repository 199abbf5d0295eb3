# Inputs at and past the default limits, too heavy for all.nix: each runs in a process of its own,
# under a cap on memory and time. A case is [ type value limit ], with null where all must hold.
let
  inherit (builtins) elemAt genList head mapAttrs match;
  tc = builtins.typecheckLib;
  inherit (import ./observe.nix tc) messages multiply times;
  H = tc.hoas;

  cases = with tc.types; {
    millionElements = [ (listOf (record { a = nat; })) (genList (a: { inherit a; }) 1000000) null ];
    millionConses = [ (listOf nat) (times 1000000 (H.cons nat H.zero) (H.nil nat)) null ];
    endlessComputation = [ (H.eq nat (multiply large (H.succ large)) (multiply (H.succ large) large)) H.refl "fuel" ];
    deepComputation = [ (H.eq bool (H.ind (H.lam "_" nat (_: bool)) H.true_ (H.lam "_" nat (_: H.lam "b" bool (b: b))) large) H.true_) H.refl "fuel" ];
    endlessTerm = [ nat (endless (term: H.ann term nat)) "depth" ];
    endlessBinders = [ nat (endless (body: H.lam "x" nat (_: body))) "depth" ];
    endlessData = [ nest (endless (part: [ part ])) "depth" ];
    endlessNumeral = [ nat (endless H.succ) "memory" ];
    endlessUnion = [ (endless (either int)) 1 "depth" ];
    hugeData = [ (listOf (listOf unit)) (let row = genList (_: null) 60; column = genList (_: row) 1000000; in column) "size" ];
    hugePaths = [ (attrsOf (listOf string)) { ${builtins.concatStringsSep "" (genList (_: "k") 100000)} = genList (_: 0) 100000; } "memory" ];
    hugeReport = [ nest (times 100 (part: [ part part ]) 1) "errors" ];
  };

  large = H.natLit 1000000000;
  nest = tc.types.listOf nest;
  endless = layer: let from = count: layer (from (count + 1)); in from 0;

  # Which limit was reached, and whether Nix and the checker still work afterwards.
  run = case:
    let
      report = tc.report (elemAt case 0) (elemAt case 1);
      limit = if report.ok then null else head (match ".*raise the limit `(.*)`.*" (head (messages report)));
    in
    { inherit limit; expected = elemAt case 2; usable = builtins.seq limit (tc.is tc.types.int 1); };
in
mapAttrs (_: run) cases
