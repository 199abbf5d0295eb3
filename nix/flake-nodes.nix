# A flake and its inputs as the nodes that lib/flake/call.nix takes, so that a build can make the
# flake again. A tree's `outPath` is named `root` here, or the whole tree would pass for a string.
flake:
let
  inherit (builtins) attrValues genList length listToAttrs mapAttrs stringLength substring;

  inputsOf = input: input.inputs or { };

  # Nix cannot tell whether two inputs are one, and they may lead back to each other. Those with
  # the same files, and the same inputs to this depth, are taken to be.
  depth = 4;
  outline =
    levels: input:
    [ (builtins.unsafeDiscardStringContext input.outPath) (input.rev or null) (input ? outputs) ]
    ++ (if levels == 0 then [ ] else [ (mapAttrs (_: outline (levels - 1)) (inputsOf input)) ]);
  keyed = input: {
    key = builtins.hashString "sha256" (builtins.toJSON (outline depth input));
    inherit input;
    inputs = mapAttrs (_: keyed) (inputsOf input);
  };

  all = builtins.genericClosure {
    startSet = [ (keyed flake) ];
    operator = node: attrValues node.inputs;
  };
  indices = listToAttrs (
    genList (index: { name = (builtins.elemAt all index).key; value = index; }) (length all)
  );

  nodeOf =
    { input, inputs, ... }:
    let
      tree = input.sourceInfo or input;
    in
    {
      root = tree.outPath;
      tree = removeAttrs tree [ "outPath" ];
      subfolder = substring (stringLength tree.outPath) (stringLength input.outPath) input.outPath;
      isFlake = input ? outputs;
      inputs = mapAttrs (_: node: indices.${node.key}) inputs;
    };
in
map nodeOf all
