# Joins the parts of the library. None of them imports another, so that the plugin and the command
# line can embed them.
parts: primitives:
let
  hoas = parts.hoas primitives;
  types = parts.types hoas;
  notation = parts.notation hoas types primitives;
  sealed = parts.sealed primitives;
in
{
  inherit hoas types;
  inherit (primitives) report is extract normalize checkAll;

  nixpkgs = parts.nixpkgs types // { inherit (notation) lib; };
  flake.outputs = parts.outputs types;
  env = parts.environments hoas primitives // sealed;
  stream = parts.streams hoas types primitives;

  lazy = primitives.lazy null;
  claim = type: value: { _htag = "claim"; inherit type value; };
  documented = path: { _htag = "documented"; inherit path; inherit (notation) typeOf; };
  source = path: {
    _htag = "source";
    inherit path;
    imported = if path ? sealed then environment: sealed.importSealed environment path.sealed else import path;
  };
}
