# What the command line and mkChecks claim of a flake. `flake` is a result of call.nix.
let
  # home-manager throws at a configuration's first mistake, before it gives the result of
  # `evalModules`. So it is handed a faultless one, which carries the real one through.
  unguard =
    outputs:
    let
      carrying = _: previous: {
        evalModules =
          arguments:
          if arguments.class or null == "homeManager" && !(arguments ? prefix) then
            {
              config = { assertions = [ ]; warnings = [ ]; };
              unguarded = previous.evalModules arguments;
            }
          else
            previous.evalModules arguments;
      };
      configure =
        arguments:
        outputs.lib.homeManagerConfiguration (
          arguments // { lib = (arguments.lib or arguments.pkgs.lib).extend carrying; }
        );
      lib = outputs.lib // { homeManagerConfiguration = configure; };
    in
    outputs // builtins.intersectAttrs outputs {
      lib = if outputs ? lib.homeManagerConfiguration then lib else outputs.lib;
    };
in
{
  # The outputs that hold configurations.
  kinds = [ "nixosConfigurations" "darwinConfigurations" "homeConfigurations" ];

  # What a check file may ask for, beside `tc`.
  arguments = flake: { inherit (flake) inputs; } // removeAttrs flake.inputs [ "tc" ] // { inherit (flake) self; };

  # The outputs, but for those whose configurations have claims of their own.
  outputs =
    tc: flake: listed:
    tc.claim tc.flake.outputs (removeAttrs flake.self.outputs listed);

  # Claims about one configuration. Only the first that has errors is reported, since the later
  # ones would stumble over the same mistakes and say less about them.
  configuration =
    tc: flake: kind: name:
    let
      only = builtins.intersectAttrs { ${name} = null; } flake.self.outputs.${kind};
      value = only.${name};
      unguarded = (flake.adapted unguard).self.outputs.${kind}.${name}.unguarded;
      evaluates = set: (tc.report tc.types.attrs set).ok;
      definitions = value: { ${kind}.${name} = tc.claim tc.nixpkgs.configuration value; };
      when = condition: claim: if condition then [ claim ] else [ ];
    in
    if kind == "nixosConfigurations" then
      # Nix asks only for `toplevel`, so one need not come from the module system.
      when (evaluates value && value ? options) (definitions value)
      ++ [ (tc.claim tc.flake.outputs { ${kind} = only; }) ]
    else
      when (kind == "homeConfigurations" && !evaluates value && evaluates unguarded) (definitions unguarded)
      ++ [ (definitions value) ];
}
