# The library. Where the builtins are there, this is `builtins.typecheckLib`. Elsewhere types and
# terms can still be built, and whatever would check them says how to get the builtins.
let
  absent =
    name:
    throw ''
      nix-typecheck: `${name}` needs the typecheck builtins, which this Nix does not have.
      Load the plugin, as in `nix --plugin-files /path/to/libnix_typecheck.so …`, or use the `nix-typecheck` command.
      With the plugin, pass `--no-eval-cache` too: Nix's evaluation cache ignores plugins, and may remember this failure.
    '';

  # Each takes as many arguments as the builtin, so that it fails only where that would check.
  primitives = {
    checkAll = _: absent "checkAll";
    inferHoas = _: absent "inferHoas";
    libraryTable = _: absent "nixpkgs.lib";
    environment = _: _: absent "env";
    modules = _: _: absent "nixpkgs.fromOptionType";
    stream = operation: _: absent "stream.${operation}";
    lazy = _: _: _: absent "lazy";
  }
  // builtins.listToAttrs (
    map (name: { inherit name; value = _: _: absent name; })
      [ "checkHoas" "elaborate" "extract" "is" "normalize" "report" ]
  );

  parts = {
    configuration = import ./configuration.nix;
    definitions = import ./definitions.nix;
    environments = import ./environments.nix;
    hoas = import ./hoas.nix;
    modules = import ./modules.nix;
    nixpkgs = import ./nixpkgs.nix;
    notation = import ./notation.nix;
    option-types = import ./option-types.nix;
    option-values = import ./option-values.nix;
    outputs = import ./outputs.nix;
    sealed = import ./sealed.nix;
    streams = import ./streams.nix;
    types = import ./types.nix;
  };
in
builtins.typecheckLib or (import ./assemble.nix parts primitives)
