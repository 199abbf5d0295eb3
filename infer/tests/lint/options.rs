//! Declarations of options, and reading them.

use host::Limits;
use nix_typecheck_infer::Linter;

use crate::check;

const MODULE: &str = r#"
{ config, lib, pkgs, f, ... }: with lib; let cfg = config.services.app; in {
  options.services.app = with types; {
    enable = mkEnableOption "the app";
    package = mkPackageOption pkgs "app" { };
    port = mkOption { type = port; default = 80; };
    limit = mkOption { type = nullOr int; default = null; };
    token = mkOption { type = nullOr str; default = null; };
    quiet = mkOption { type = nullOr bool; default = null; };
    flags = mkOption { type = listOf str; default = [ ]; };
    mode = mkOption { type = enum [ "fast" "safe" ]; };
    size = mkOption { type = either int str; };
    shown = mkOption { type = int; apply = toString; };
    custom = f { } // { default = true; };
    log.level = mkOption { type = int; };
    users = mkOption {
      default = { };
      type = attrsOf (submodule ({ name, ... }: {
        options.uid = mkOption { type = int; };
        options.home = mkOption { type = nullOr path; default = null; };
      }));
    };
    settings = mkOption {
      default = { };
      type = submodule { freeformType = attrs; options.a = mkOption { type = int; }; };
    };
  };
  config = mkIf cfg.enable { result = @; };
}"#;

#[test]
fn wrong_uses() {
    check(
        MODULE,
        r#"
        cfg.«prot» # did you mean `port`
        cfg.«level» # did you mean `log.level`
        cfg.log.«file» # no option `file`
        with cfg; «flag» # did you mean `flags`
        "${«cfg.port»}" # use `toString`
        "${«config.services.app.enable»}" # Boolean
        let inherit (cfg) port; in "a" + «port» # integer
        with cfg; "${«log.level»}" # integer
        optionalString (cfg.limit != null) "${«cfg.limit»}" # integer
        "${«cfg.token»}" # null unless it is set
        optionalString (cfg.limit != null) "${«cfg.token»}" # null unless it is set
        optionalString (cfg.token == null) "${«cfg.token»}" # found null
        let line = "${«cfg.token»}"; in [ line ] # null unless it is set
        mkIf «cfg.quiet» { } # null unless it is set
        mkIf «cfg.flags» { } # Boolean
        "${«cfg.flags»}" # list
        mapAttrs (_: user: { a = user.«uuid»; }) cfg.users # did you mean `uid`
        mapAttrsToList (_: { uid, ... }: optionalString f "${«uid»}") cfg.users # integer
        let line = user: "${«user.home»}"; in map line (attrValues cfg.users) # null unless
        map f «cfg.users» # expected a list
        «cfg.flags != { }» # always true
        «cfg.flags == ""» # always false
        «cfg.mode == "slow"» # always false
        «cfg.mode != null» # always true
        "#,
    );
}

#[test]
fn uses_that_may_be_right() {
    check(
        MODULE,
        r#"
        config.services.other.port + config.services.apps.port
        cfg.extra or 1
        optional (cfg ? extra) cfg.extra
        cfg.settings.anything
        "${cfg.package}${cfg.package.version}${cfg.mode}${cfg.size}${cfg.shown}"
        mkIf cfg.custom { }
        optionalString (cfg.token != null) "${cfg.token}"
        if isNull cfg.token then "" else "${cfg.token}"
        let line = "${cfg.token}"; in optional (cfg.token != null) line
        let has = cfg.token != null; in f has "${cfg.token}"
        { enable = cfg.token != null; text = "${cfg.token}"; }
        [ (cfg.token != null) "${cfg.token}" ]
        [ { assertion = cfg.token != null; } { text = "${cfg.token}"; } ]
        { token = mkDefault "a"; text = "${cfg.token}"; }
        optionalString (cfg.mode == "safe") "${cfg.token}"
        "${toString cfg.token}${defaultTo "a" cfg.token}"
        let line = s: "${s}"; in [ (line "a") (optional (cfg.mode == "safe") (line cfg.token)) ]
        mapNullable (token: "${token}") cfg.token
        mapAttrs (_: user: "${user.home}") (filterAttrs (_: user: user.home != null) cfg.users)
        mkIf (cfg.quiet != null && cfg.quiet) { }
        if isInt cfg.size then cfg.size + 1 else "${cfg.size}"
        cfg.mode == "fast" || cfg.mode == "safe" || cfg.mode == "fast"
        cfg.package != null
        cfg.flags != null && cfg.flags != [ ]
        "#,
    );
}

#[test]
fn options_that_other_modules_may_declare() {
    check(
        "{ config, lib, f, ... }: with lib; let cfg = config.app; on = mkEnableOption f; in { @ }",
        r#"
        options.app.enable = on; config.a = cfg.«port»; # no option `port`
        options.app.logFile = on; config.a = cfg.«logfile»; # logFile
        options.app.extra = on; config.a = cfg.port;
        options.app = f // { enable = on; }; config.a = cfg.port;
        imports = [ ./a.nix ]; options.app.enable = on; config.a = cfg.port;
        options.app = mkOption { type = types.submodule { options.b = on; }; }; config.a = cfg.port;
        "#,
    );
}

#[test]
fn declarations() {
    check(
        "{ config, lib, pkgs, f, ... }: with lib; with types; { options.a = @; }",
        r#"
        mkOption { type = str; default = «null»; } # the option's default
        mkOption { type = int; default = «"1"»; } # expected an integer
        mkOption { type = attrsOf str; default = «[ ]»; } # empty list
        mkOption { type = listOf str; default = [ «1» ]; } # an element
        mkOption { type = nullOr (enum [ "a" ]); default = «"b"»; } # "a"
        mkOption { «descripton» = "a"; } # description
        mkOption { type = «listOf»; } # found a function
        mkOption { type = listOf «"str"»; } # expected a set
        «mkPackageOption pkgs "a"» # an argument is missing
        let make = type: default: mkOption { inherit type default; }; in «make bool 1» # Boolean
        mkOption { type = str; default = f; }
        mkOption { type = str; default = mkIf f "a"; }
        mkOption { type = path; default = "/a"; }
        mkOption { type = package; default = pkgs.hello; }
        mkOption { type = coercedTo int toString str; default = 1; }
        mkOption { type = submodule { }; default = { a = 1; }; }
        mkOption { type = str // { check = f; }; default = 1; }
        mkOption { type = either f str; default = 1; }
        mkOption { type = enum f; default = 1; }
        mkEnableOption null // { description = "a"; }
        "#,
    );
}

#[test]
fn an_option_that_the_project_declares_elsewhere() {
    let module = br#"{ config, lib, ... }: {
      options.services.app.enable = lib.mkEnableOption "the app";
      config.a = [ config.services.app.port config.services.app.prot ];
    }"#;
    let search = |words: &[&[u8]]| words == [&b"options"[..], b"app", b"port"];
    let read = |_: &[u8]| unreachable!("the module imports nothing");
    let linted = Linter::new(Limits::default()).lint_in_project(b"/a.nix", module, &read, &search);
    let messages: Vec<_> = linted.findings.iter().map(|finding| &finding.message).collect();
    assert_eq!(messages, ["no option `prot` is declared here"]);
}
