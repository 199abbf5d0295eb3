# Work for an evaluator alone: nixpkgs' module system merges `count` services, each defined in
# two modules with priorities and conditions. True if the merged configuration is right.
lib: count:
let
  inherit (lib) mkDefault mkIf mkOption types;
  option = type: default: mkOption { inherit type default; };

  service =
    { name, config, ... }:
    {
      options = {
        enable = lib.mkEnableOption name;
        port = option types.port 80;
        user = option (types.strMatching "[a-z0-9-]+") name;
        level = option (types.enum [ "debug" "info" "error" ]) "info";
        after = option (types.listOf types.str) [ ];
        environment = option (types.attrsOf (types.either types.str types.int)) { };
        script = option types.lines "";
      };
      config = mkIf config.enable {
        environment.PORT = config.port;
        script = "serve ${lib.escapeShellArgs [ config.user config.level ]}";
      };
    };

  modulesOf = index: [
    { services."unit-${toString index}" = { enable = true; port = mkDefault 1; after = [ "network" ]; }; }
    { services."unit-${toString index}" = { port = lib.mod index 1000; after = lib.mkBefore [ "disk" ]; }; }
  ];

  indices = lib.range 1 count;
  root.options.services = option (types.attrsOf (types.submodule service)) { };
  inherit ((lib.evalModules { modules = [ root ] ++ lib.concatMap modulesOf indices; }).config) services;

  isRight =
    index:
    let
      merged = services."unit-${toString index}";
    in
    merged.environment.PORT == lib.mod index 1000 && merged.after == [ "disk" "network" ];
in
builtins.deepSeq services (builtins.all isRight indices)
