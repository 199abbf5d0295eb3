let
  plain = import ./plain.nix;
  library = import ./library.nix { lib.toUpper = text: text; };
in
{
  inherit (plain) double wrong;
  inherit (library) shout whisper;
  folder = import ./folder;
  cycle = n: (import ./folder/cycle.nix).down n;
  computed = name: import (./. + "/${name}.nix");
  absent = n: import ./absent.nix n;
  searched = _: import <nixpkgs>;
}
