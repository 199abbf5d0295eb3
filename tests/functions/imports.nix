types:
let
  inherit (import ./case.nix) accepts rejects;
  inherit (types) fn any bool int path string listOf;
  load = file: import file;
  call = file: import file { lib.toUpper = text: text; };
  byName = name: import ./files/${name}.nix;
  under = folder: name: import (folder + "/${name}.nix");
in
{
  byHelper = accepts (fn int int) (n: (load ./files/plain.nix).double n + load ./files/folder n);
  byHelperAtFault = rejects "missing" "absent" (fn any any) (_: (load ./files/plain.nix).absent);
  withArguments = accepts (fn string string) (call ./files/library.nix).shout;
  fromList = accepts (fn int (listOf int)) (n: map (file: import file n) [ ./files/folder ./files/folder/default.nix ]);
  fromBranches = accepts (fn bool int) (b: import (if b then ./files/folder else ./files/folder/default.nix) 1);
  fromSet = accepts (fn int int) (let files.step = ./files/folder; in import files.step);
  interpolated = accepts (fn any int) (_: (byName "plain").answer);
  added = accepts (fn any int) (_: (under ./files "plain").answer);
  slashIsDropped = rejects "evaluation" "./files" (fn any any) (_: import (./files + "/" + "plain.nix"));
  anyPath = rejects "unsupported" "file;" (fn path any) load;
  onePathOfAny = rejects "unsupported" "file;" (fn (types.nullOr path) any) (p: load (if p == null then ./files/folder else p));
  climbs = accepts (fn int path) (let up = folder: n: if n == 0 then folder else up (folder + "/..") (n - 1); in up ./files);
}
