# The type of a flake's outputs: what `nix flake check --no-build --all-systems` of Nix 2.34 accepts.
# docs/flake.md lists the differences.
types:
with types;
let
  # `with` cannot hide the builtin of this name.
  inherit (types) derivation;
  inherit (builtins) isAttrs isFunction isPath mapAttrs match;

  notDerivation = { _htag = "not-derivation"; };
  speltRecord = fields: { _htag = "spelt-record"; inherit fields; };
  noun = name: plural: type: { _htag = "noun"; inherit name plural type; };
  unless = reason: holds: if holds then true else reason;

  plainString = refined "without context" string (text: !builtins.hasContext text);

  isSystem = name: match ".*-.*" name != null;
  system = refined "system" string (name: unless "a system has a hyphen, as in x86_64-linux" (isSystem name));

  # Under a wrong name everything is at the wrong depth, and one error says enough.
  perSystem =
    type:
    noun "a set with an attribute for each system" "such sets" (
      dependent notDerivation (
        set:
        allOf [
          (mapOf system any)
          (openRecord (mapAttrs (name: _: if isSystem name then type else any) set))
        ]
      )
    );

  saysDerivation = set: set.type or null == "derivation";
  derivationOf =
    type:
    noun "a derivation" "derivations" (
      dependent attrs (set: if saysDerivation set then type set else derivation)
    );

  derivationFile =
    refined ".drv file" storePath (file: dirOf file == builtins.storeDir && match ".*\\.drv" file != null);

  # Nix asks only for a name, and for a good `drvPath` if there is one. Each step needs the last.
  package = derivationOf (
    set:
    builtins.foldl' (earlier: next: dependent earlier (_: next)) (openRecord { name = plainString; }) [
      (if set ? drvPath && set ? outPath then instantiable else any)
      (openRecord { drvPath = optional derivationFile; })
    ]
  );

  jobs = attrsOf (
    noun "a derivation or a set of jobs" "jobs" (
      dependent attrs (set: if saysDerivation set then package else jobs)
    )
  );

  app = record {
    type = plainString;
    program = string;
    meta = optional (openRecord { description = optional plainString; });
  };

  # Only `toXML` tells a lambda from a builtin, and gives the name of its parameter.
  isLambda =
    parameter: value:
    isFunction value && match ".*<function.*${parameter}.*" (builtins.toXML value) != null;

  overlay = refined "overlay" function (
    value:
    unless "it must be a lambda whose parameter is named `final`, `_final` or `_`"
      (isLambda ''<varpat name="(final|_final|_)"'' value)
  );

  bundler = refined "lambda" function (isLambda "");

  # Whatever evaluates.
  module = noun "a module" "modules" (oneOf [ attrs bool function list number path string unit ]);

  configuration = openRecord {
    config = openRecord {
      system = openRecord { build = openRecord { toplevel = derivationOf (_: any); }; };
    };
  };

  existingPath = refined "existing path" (oneOf [ path string attrs ]) (
    value:
    let
      # With its context, a derivation's output would be built.
      text = builtins.unsafeDiscardStringContext (toString value);
    in
    (!isAttrs value || value ? outPath || value ? __toString)
    && builtins.substring 0 1 text == "/"
    && builtins.pathExists (if isPath value then value else text)
  );

  template = record {
    path = existingPath;
    description = plainString;
    welcomeText = optional any;
  };

  standard = {
    apps = perSystem (attrsOf app);
    bundlers = perSystem (attrsOf bundler);
    checks = perSystem (attrsOf package);
    devShells = perSystem (attrsOf package);
    formatter = perSystem package;
    hydraJobs = jobs;
    legacyPackages = perSystem any;
    nixosConfigurations = attrsOf configuration;
    nixosModules = attrsOf module;
    overlays = attrsOf overlay;
    packages = perSystem (attrsOf package);
    templates = attrsOf template;
  };

  deprecated = {
    defaultApp = perSystem app;
    defaultBundler = perSystem bundler;
    defaultPackage = perSystem package;
    defaultTemplate = template;
    devShell = perSystem package;
    nixosModule = module;
    inherit overlay;
  };

  # Nix knows these names, so none is ever a misspelling.
  community = builtins.listToAttrs (
    map (name: { inherit name; value = any; }) [
      "darwinConfigurations" "darwinModules" "flakeModule" "flakeModules" "herculesCI"
      "homeConfigurations" "homeModule" "homeModules" "lib" "nixopsConfigurations"
    ]
  );

  # The value of a flake.nix has none of the above, and so would pass.
  outputs = dependent any (
    value: if isFunction value then noun "what `outputs` gives when it is called" "such values" never else any
  );
in
speltRecord (mapAttrs (_: optional) (standard // deprecated // community // { inherit outputs; }))
