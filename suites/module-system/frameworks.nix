# Evaluates modules with the real options of home-manager or nix-darwin. Packages are stand-ins.
{ library, framework, checkout, modules, packages ? [ ] }:
let
  plain = import (library + "/lib");
  lib = if framework == "home-manager" then import (checkout + "/modules/lib/stdlib-extended.nix") plain else plain;
  platform = lib.systems.elaborate (if framework == "home-manager" then "x86_64-linux" else "aarch64-darwin");

  standIn = name: derivation { name = lib.strings.sanitizeDerivationName name; inherit (platform) system; builder = "/bin/false"; } // { version = "9"; meta.mainProgram = "program"; };
  format = _: { type = lib.types.json or lib.types.anything; generate = name: _: standIn name; lib.types.atom = lib.types.anything; };
  pkgs =
    lib.genAttrs ([ "bash" "bashInteractive" "cacert" "coreutils" "git" "hello" "man" "nix" "tmux" "zsh" ] ++ packages) standIn
    // lib.genAttrs [ "writeScript" "writeShellScript" "writeShellScriptBin" "writeText" ] (_: name: _: standIn name)
    // lib.genAttrs [ "runCommand" "runCommandLocal" ] (_: name: _: _: standIn name)
    // {
      inherit lib;
      path = library;
      writeTextFile = file: standIn file.name;
      formats = lib.genAttrs [ "gitIni" "ini" "iniWithGlobalSection" "json" "keyValue" "libconfig" "lua" "toml" "xml" "yaml" "yaml_1_1" "yaml_1_2" ] (_: format);
      stdenv = { hostPlatform = platform; targetPlatform = platform; inherit (platform) isDarwin isLinux; };
    };
  given = modules ++ [ { _module.args.pkgs = lib.mkForce pkgs; } ];

  # home-manager takes two modules from NixOS, which nixpkgs.lib does not have.
  isFromNixos = module: builtins.isPath module && lib.hasPrefix (toString library + "/") (toString module);
  inTheirPlace.options = lib.mapAttrs (_: type: lib.mkOption { inherit type; }) (
    with lib.types; { assertions = listOf raw; warnings = listOf str; meta = deferredModule; }
  );
  homeModules = import (checkout + "/modules/modules.nix") { inherit lib pkgs; useNixpkgsModule = false; };
in
{
  home-manager = lib.evalModules {
    modules = given ++ [ inTheirPlace ] ++ builtins.filter (module: !isFromNixos module) homeModules;
    specialArgs.modulesPath = toString (checkout + "/modules");
    class = "homeManager";
  };
  nix-darwin = import (checkout + "/eval-config.nix") { inherit lib; modules = given; enableNixpkgsReleaseCheck = false; };
}
.${framework}
