# The files of cases. Each is a function of the types, and is also the source that is checked.
tc:
with tc.types;
let
  generic = name: tc.hoas.forall name (tc.hoas.u 0);
  tree = named "Tree" (record { label = string; children = listOf tree; });
  json = nullOr (oneOf [ bool number string (listOf json) (attrsOf json) ]);
  vocabulary = tc.types // {
    inherit (tc) hoas nixpkgs;
    inherit tree json;
    fn2 = A: B: C: fn A (fn B C);
    fn3 = A: B: C: D: fn A (fn B (fn C D));
    every = generic "A";
    every2 = type: generic "A" (A: generic "B" (type A));
    package = record { pname = string; version = string; };
    pinned = record { rev = optional string; };
    level = enum [ "debug" "info" "error" ];
    source = tagged "kind" { git = record { url = string; }; local = record { dir = string; }; };
    ints = listOf int;
    strings = listOf string;
  };
  topic = name: rec {
    inherit name;
    file = ./. + "/${name}.nix";
    cases = import file vocabulary;
  };
in
{
  topics = map topic [ "operators" "sets" "narrowing" "helpers" "builtins" "types" "guards" "behaviours" "derivations" "names" "imports" "everyday" ];
  # Claimed as a library, a file is checked only for the one case.
  claimOf = name: case: fn (openRecord { lib = any; }) (openRecord { ${name} = openRecord { code = case.type; }; });
}
