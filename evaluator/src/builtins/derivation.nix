# `derivation`: one set per output, none of which hashes anything until a path is used.
drvAttrs@{
  outputs ? [ "out" ],
  ...
}:
let
  paths = derivationStrict drvAttrs;
  all = map forOutput outputs;
  named = index: {
    name = builtins.elemAt outputs index;
    value = builtins.elemAt all index;
  };
  shared = drvAttrs // builtins.listToAttrs (builtins.genList named (builtins.length outputs));
  forOutput =
    outputName:
    shared
    // {
      inherit all drvAttrs outputName;
      inherit (paths) drvPath;
      outPath = paths.${outputName};
      type = "derivation";
    };
in
builtins.head all
