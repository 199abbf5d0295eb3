# An alarm after three failures in a row, and a run of it that is saved and resumed.
{ tc }:
let
  inherit (builtins) elemAt foldl' fromJSON toJSON;
  inherit (tc.types) bool enum fn nullOr tuple;

  alarm = tc.stream.program { source = ./alarm.pixy; inputs.ok = bool; };
  inherit (alarm) Input Output State;
  probes = map (ok: { inherit ok; });

  # The kernel's step function, as a Nix function on plain data.
  step = tc.extract (fn State (fn Input (tuple [ (nullOr Output) State ]))) alarm.step;
  stateAfter = foldl' (state: row: elemAt (step state row) 1) (tc.extract State alarm.init);
  saved = toJSON (stateAfter (probes [ true false false ]));

  exactly = values: tuple (map (value: enum [ value ]) values);
in
{
  run = tc.claim (exactly [ false false false false false true true false ]) (
    tc.stream.run alarm (probes [ false false true false null false false true ])
  );
  saved = tc.claim (enum [ ''{"failures":2}'' ]) saved;
  resumed = tc.claim (enum [ true ]) (elemAt (step (fromJSON saved) { ok = false; }) 0);
}
