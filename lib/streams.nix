# Pixy programs. docs/streams.md has the language, and checker/src/streams.rs the operations.
hoas: types: primitives:
let
  inherit (builtins) mapAttrs seq;

  # A flag is a Boolean that is never nil.
  typeOf = name: if name == "flag" then types.bool else types.nullOr types.${name};
  recordOf = names: types.record (mapAttrs (_: typeOf) names);
in
{
  program =
    { source, inputs ? { } }:
    let
      # A derivation, such as `writeText` gives, stands for its file.
      definition = { source = if source ? outPath then "${source}" else source; inherit inputs; };
      signature = primitives.stream "signature" definition;
      terms = primitives.stream "terms" definition;
    in
    seq signature (definition // {
      Input = recordOf signature.inputs;
      Output = types.${signature.output};
      State = recordOf signature.state;
      inherit (terms) init step;
    });

  run = program: rows: primitives.stream "run" [ program rows ];
  take = count: program: primitives.stream "take" [ program count ];
}
