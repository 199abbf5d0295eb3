# The type of a flake's outputs: the standard ones that `nix flake check` knows, and any others.
types:
with types;
let
  # `with` cannot hide the builtin of this name.
  inherit (types) derivation;

  perSystem = attrsOf;

  app = record {
    type = enum [ "app" ];
    program = string;
    meta = optional (openRecord { description = optional string; });
  };

  module = oneOf [ function attrs path string ];

  template = record {
    path = either path string;
    description = string;
    welcomeText = optional string;
  };
in
openRecord (
  builtins.mapAttrs (_: optional) {
    apps = perSystem (attrsOf app);
    checks = perSystem (attrsOf derivation);
    devShells = perSystem (attrsOf derivation);
    formatter = perSystem derivation;
    legacyPackages = perSystem attrs;
    packages = perSystem (attrsOf derivation);

    overlays = attrsOf function;
    templates = attrsOf template;

    darwinModules = attrsOf module;
    homeManagerModules = attrsOf module;
    homeModules = attrsOf module;
    nixosModules = attrsOf module;
  }
)
