# A flake's `self` and `inputs`, which the command line and mkChecks both make from a list of nodes.
# The first is the flake itself. Each is { tree, subfolder, isFlake, inputs }, where `tree` is its
# `sourceInfo` and `inputs` gives the index of each input's node.
nodes:
let
  # `adapt` is applied to the outputs of every flake.
  adapted =
    adapt:
    let
      flakes = map (node: rec {
        inputs = builtins.mapAttrs (_: index: (builtins.elemAt flakes index).self) node.inputs;
        self = valueOf node inputs;
      }) nodes;

      valueOf =
        node: inputs:
        let
          source = node.tree // {
            sourceInfo = node.tree;
            outPath = node.tree.outPath + node.subfolder;
          };
          file = import "${source.outPath}/flake.nix";
          outputs = adapt (file.outputs (inputs // { inherit self; }));
          self = outputs // source // { _type = "flake"; inherit inputs outputs; };
        in
        if node.isFlake then self else source;
    in
    builtins.head flakes;
in
adapted (outputs: outputs) // { inherit adapted; }
