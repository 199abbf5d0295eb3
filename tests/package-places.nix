# Where errors point in packages whose `meta` a builder has made anew.
tc:
let
  places = type: set: map (error: error.path ++ [ (baseNameOf error.position.file) error.position.line ]) (tc.report type set).errors;
  packages = import ./packages/set.nix (import ./packages/builder.nix);
  only = name: { ${name} = packages.${name}; };
  of = name: places tc.nixpkgs.packageSet (only name);
in
{
  rebuilt = [ (of "rebuilt") [ [ "rebuilt" "meta" "broken" "set.nix" 6 ] [ "rebuilt" "meta" "maintainers" 0 "set.nix" 8 ] ] ];
  anchoredAtItsName = [ (of "undescribed") [ [ "undescribed" "meta" "broken" "set.nix" 14 ] ] ];
  failing = [ (of "failing") [ [ "failing" "meta" "maintainers" "set.nix" 19 ] ] ];
  listFromALibrary = [ (of "platforms") [ [ "platforms" "meta" "platforms" 0 "set.nix" 23 ] ] ];
  overridden = [
    (places tc.nixpkgs.package (packages.good // { meta = packages.good.meta // { priority = ""; }; }))
    [ [ "meta" "priority" "package-places.nix" (__curPos.line - 1) ] ]
  ];
  maintainerWhereItIsWritten = [
    (places (tc.types.openRecord { meta = tc.nixpkgs.strictMeta; }) packages.good)
    [ [ "meta" "maintainers" 0 "githubId" "builder.nix" 5 ] ]
  ];
}
