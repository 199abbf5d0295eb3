# The check file that mkChecks runs for one configuration of a flake.
{ tc, claims, flake, kind, name }:
let
  firstWrong =
    list:
    let
      first = builtins.head list;
    in
    if builtins.length list == 1 || !(tc.checkAll first).ok then first else firstWrong (builtins.tail list);
in
firstWrong (claims.configuration tc flake kind name)
