# A workload for nixpkgs' module system: `count` services, each with its own option declarations,
# a submodule and definitions that are merged from three modules.
{ lib, count }:
let
  inherit (lib) mkOption types;
  user.options = {
    uid = mkOption { type = types.ints.unsigned; };
    groups = mkOption {
      type = types.listOf types.str;
      default = [ ];
    };
    shell = mkOption {
      type = types.nullOr (types.strMatching "/[a-z/]+");
      default = null;
    };
  };
  service =
    index:
    let
      name = "service-${toString index}";
    in
    { config, ... }:
    {
      options.services.${name} = {
        enable = lib.mkEnableOption name;
        port = mkOption {
          type = types.port;
          default = 1024 + index;
        };
        level = mkOption {
          type = types.enum [
            "debug"
            "info"
          ];
        };
        environment = mkOption { type = types.attrsOf (types.either types.str types.int); };
      };
      config = lib.mkMerge [
        {
          services.${name} = {
            enable = lib.mod index 4 != 0;
            level = lib.mkDefault "info";
            environment.NAME = lib.toUpper name;
          };
        }
        (lib.mkIf config.services.${name}.enable {
          services.${name}.environment.PORT = config.services.${name}.port;
          users.${name} = {
            uid = index;
            groups = lib.mkAfter [ name ];
            shell = "/bin/sh";
          };
          script = "start ${lib.escapeShellArg name}";
        })
      ];
    };
  base.options = {
    users = mkOption { type = types.attrsOf (types.submodule user); };
    script = mkOption { type = types.lines; };
  };
in
(lib.evalModules { modules = [ base ] ++ lib.genList service count; }).config
