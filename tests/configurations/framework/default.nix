# Options in the place of NixOS's, under `modulesPath`.
{ lib, config, ... }:
let
  inherit (lib) mkIf mkOption types;
  option = type: default: mkOption { inherit type default; };
  host = { name, ... }: { options = { root = option types.str "/srv/${name}"; port = option types.port 80; aliases = option (types.listOf types.str) [ ]; }; };
in
{
  imports = [
    (lib.mkRenamedOptionModule [ "web" "listen" ] [ "web" "port" ])
    (lib.mkRenamedOptionModule [ "web" "threads" ] [ "web" "settings" "workers" ])
    (lib.mkRemovedOptionModule [ "web" "ssl" ] "It is always on.")
  ];

  options = with types; {
    assertions = option (listOf unspecified) [ ];
    warnings = option (listOf str) [ ];
    data = option anything null;
    owner = mkOption { type = str; };
    release = mkOption { type = str; default = "1"; readOnly = true; };
    untouched = option int (abort "this option must not be forced");
    wrongInside = mkOption { type = int; };
    ports = option (listOf port) [ ];
    shell = option str "sh";
    web = {
      enable = option bool false;
      audit = option bool false;
      port = option port 80;
      level = option (enum [ "debug" "info" ]) "info";
      user = option (nullOr str) null;
      motd = option lines "";
      limit = option (either int (listOf int)) 1;
      even = option (addCheck int (number: number / 2 * 2 == number)) 0;
      token = option (mkOptionType { name = "token"; check = value: value == "secret"; }) "secret";
      name = mkOption { type = str; default = "web"; apply = name: if name == "" then throw "the name is empty" else name; };
      hosts = option (attrsOf (submodule host)) { };
      mirrors = option (listOf (submodule host)) [ ];
      settings = option (submodule { freeformType = attrsOf str; options.workers = option int 1; }) { };
    };
  };

  config = {
    wrongInside = "not the user's";
    shell = mkIf config.web.enable "nologin";
    assertions = lib.mkMerge [
      (mkIf config.web.enable [ { assertion = config.web.port != 22; message = "port 22 is taken"; } ])
      (mkIf config.web.audit [ { assertion = config.owner != ""; message = "an audit needs an owner"; } ])
    ];
  };
}
