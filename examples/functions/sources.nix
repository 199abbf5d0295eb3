# Plain Nix: nothing here knows about types. sources.check.nix gives them.
{ lib }:
let
  shortRev = rev: builtins.substring 0 7 rev;
in
rec {
  url = source:
    if source.kind == "github" then "https://github.com/${source.owner}/${source.repo}"
    else "file://${toString source.directory}";

  version = { version, rev ? null, ... }:
    if rev == null then version else "${version}+${shortRev rev}";

  describe = package: "${package.pname} ${version package} (${url package.source})";

  index = packages: lib.concatLines (map describe (builtins.filter (package: !(package.broken or false)) packages));

  firstOr = default: list: if list == [ ] then default else builtins.head list;
}
