//! Names that `lib`, `builtins` and `with` do not have.

use crate::{PLAIN, check};

#[test]
fn unknown_names() {
    check(
        PLAIN,
        r#"
        lib.«mkIff» x { } # did you mean `mkIf`
        lib.«mkPackage» pkgs "a" { } # mkPackageOption
        lib.types.«boolean» # did you mean `bool`
        lib.«toKeyValue» { } # lib.generators.toKeyValue
        lib.«fetchTarball» # did you mean `fetchTarball`
        lib.lists.«somethingElse» # `lib.lists` has no attribute
        let inherit (lib) mkIf «nullOr»; in 1 # lib.types.nullOr
        pkgs.lib.«optionalStrng» x "a" # optionalString
        builtins.«concatStringSep» "," x # concatStringsSep
        builtins.«optional» # no builtin
        with builtins; «lenght» x # length
        with lib; «mkOptoin» { } # mkOption
        with lib; with types; listOf «strr» # undefined variable
        with lib; [ «cfg».package ] # undefined variable
        with lib; "${«anything»}" # undefined variable
        with lib; «writeText» "a" "b" # undefined variable
        with lib; optional (x.owner != null) «owner» # undefined variable
        let settings = 1; in with lib; f «setings» # did you mean `settings`
        with { a = 1; }; «b» # undefined variable
        if false then lib.«mkIff» else 1 # mkIf
        «nowhere» # undefined variable
        "#,
    );
}

#[test]
fn names_that_may_be_defined_elsewhere() {
    check(
        PLAIN,
        r#"
        lib.hm.dag.entryAfter [ "a" ] "b"
        lib.mkOpt 1 2
        lib.mkOption' 1 2
        lib.paths.home
        lib.types.rawLua
        with lib; hm.dag.entryAnywhere 1
        with lib; { programs.mine = mine.helper 1; }
        with lib.types; { highlight = either str highlight; }
        with lib; with pkgs; [ hello mkIff ]
        with x; with lib; string
        lib.mdDoc "text"
        lib.types.string
        lib.maintainers.nobody
        lib.mkIff or null
        if lib ? mkIff then lib.mkIff else null
        builtins.future or null
        if builtins ? future then builtins.future else null
        builtins.getFlake "a"
        (lib // { mkIff = 1; }).mkIff
        (lib.extend f).mkIff
        map (lib: "${lib}/lib" + lib.mkIff) x
        [ lib.lists.one lib.lists.two lib.strings.three lib.options.four ]
        "#,
    );
}

#[test]
fn files_are_known_by_their_shape() {
    check(
        "@",
        r#"
        final: prev: { a = prev.lib.«mkIff»; } # mkIf
        lib: lib.«mkIff» # mkIf
        { outputs = { nixpkgs, ... }: nixpkgs.lib.«genAttr»; } # genAttrs
        { outputs = inputs: inputs.nixpkgs.lib.«genAttr»; } # genAttrs
        { inputs.«tools».url = "a"; outputs = { self }: { }; } # does not take it
        { «outputs» = { nixpkgs }: { }; } # `self`
        { callPackage }: callPackage ./package.nix { «withDoc» = true; } # withDocs
        { callPackage }: callPackage ./package.nix { withDocs = true; }
        { callPackage }: callPackage ./absent.nix { a = 1; }
        { inputs.tools.url = "a"; outputs = { self, ... }: { }; }
        { outputs = { self, nixpkgs }: { }; }
        pkgs: map toString pkgs
        { inputs }: [ ] ++ inputs
        a: b: b.lib.mkIff
        "#,
    );
}
