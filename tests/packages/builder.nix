# Stands for a package set's `mkDerivation`, `lib` and list of maintainers.
rec {
  copy = builtins.foldl' (all: one: all ++ [ (builtins.seq one one) ]) [ ];

  ada = { name = "Ada"; github = "ada"; githubId = "1"; };

  make = arguments: {
    type = "derivation";
    inherit (arguments) name;
    drvPath = abort "never evaluated";
    outPath = abort "never evaluated";
    meta = arguments.meta // {
      position =
        with builtins;
        let place = if arguments.meta ? description then unsafeGetAttrPos "description" arguments.meta else unsafeGetAttrPos "name" arguments;
        in "${place.file}:${toString place.line}";
      maintainers = copy (arguments.meta.maintainers or [ ]);
      broken = arguments.meta.broken or false;
    };
  };
}
