# One report for every example: scripts/nix eval --file examples
let
  inherit (builtins) concatMap attrNames listToAttrs match readDir;
  tc = builtins.typecheckLib;

  claimsIn =
    folder:
    let
      entries = readDir folder;
      claims =
        name:
        if entries.${name} == "directory" then
          [ { inherit name; value = claimsIn (folder + "/${name}"); } ]
        else if match ".*\\.check\\.nix" name != null then
          [ { inherit name; value = import (folder + "/${name}") { inherit tc; }; } ]
        else
          [ ];
    in
    listToAttrs (concatMap claims (attrNames entries));
in
tc.checkAll (claimsIn ./.)
