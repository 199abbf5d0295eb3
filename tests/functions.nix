# Ordinary functions checked with `tc.source`, as `[ type value errors ]`.
tc:
let
  inherit (builtins) concatMap listToAttrs attrNames;
  inherit (import ./functions/topics.nix tc) topics claimOf;
  row = topic: name: {
    name = "${topic.name}.${name}";
    value = [
      (claimOf name topic.cases.${name})
      (tc.source topic.file)
      (map (error: [ error.kind name "code" ]) topic.cases.${name}.errors)
    ];
  };
in
listToAttrs (concatMap (topic: map (row topic) (attrNames topic.cases)) topics)
// import ./functions/files.nix tc
