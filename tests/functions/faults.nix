# The cases whose errors are not of the expected kinds at the expected source. It should be empty.
tc:
let
  inherit (builtins) all attrNames concatMap elemAt filter genList isString length readFile split stringLength substring;
  inherit (import ./topics.nix tc) topics claimOf;
  faultsOf = topic:
    let
      lines = filter isString (split "\n" (readFile topic.file));
      sourceAt = { line, column, ... }: substring (column - 1) (-1) (elemAt lines (line - 1));
      fault = name:
        let
          expected = topic.cases.${name}.errors;
          found = (tc.report (claimOf name topic.cases.${name}) (tc.source topic.file)).errors;
          agrees = index:
            let inherit (elemAt expected index) kind at; error = elemAt found index; in
            error.kind == kind && substring 0 (stringLength at) (sourceAt error.position) == at;
          show = error: "${error.kind} at `${substring 0 30 (sourceAt error.position)}`: ${error.message}";
        in
        if length found == length expected && all agrees (genList (index: index) (length found)) then [ ]
        else [ "${topic.name}.${name}: ${toString (map show found)}" ];
    in
    concatMap fault (attrNames topic.cases);
in
concatMap faultsOf topics
