//! Operators, strings, sets and conditions.

use crate::{PLAIN, check, lint};

#[test]
fn wrong_operands() {
    check(
        PLAIN,
        r#"
        "${«1»}" # use `toString`
        "${«x == 1»}" # found a Boolean
        "${«builtins.length x»}" # integer
        "${«lib.splitString "," x»}" # list
        "${«lib.concatStringsSep ","»}" # found a function
        "${if x then "a" else «null»}" # found null
        "a" + (if x then «1» else "b") # integer
        "a" + «[ ]» # list
        «[ ]» + x # list
        1 + «"a"» # number
        x ++ «"a"» # expected a list
        x ++ «lib.optionalString f "a"» # expected a list
        x // «lib.optional f 1» # expected a set
        x // «(y: y) [ ]» # expected a set
        "a" + «lib.mkIf x "b"» # found a set
        if «"a"» then 1 else 2 # Boolean
        x && «[ ]» # Boolean
        { alpha = 1; }.«alpah» # did you mean `alpha`
        (lib.mkForce 1).«contents» # content
        let unused = 1 + «"a"»; in 1 # number
        { a ? 1 - «"a"» }: a # number
        y: z: [ { a.b = y: «true» + z; } ] # found true
        if true then 1 else "${«2»}" # integer
        «lib.toUpper x» ++ [ ] # expected a list
        "#,
    );
}

#[test]
fn operands_that_may_be_right() {
    check(
        PLAIN,
        r#"
        "${x}${x.a.b}${f 1}${pkgs.hello}${./a}"
        "${toString 1}${{ outPath = "a"; }}${{ __toString = _: "a"; }}"
        (x + "a") + ./b
        let y = if x then "a" else null; in if x then "${y}" else ""
        let y = null; in if y != null then "${y}" else ""
        let y = null; z = "${y}"; in f (y != null) z
        let isOn = false; y = null; in if isOn then "${y}" else ""
        let s = { }; in if s ? a then s.a else s.b or 1
        let s = { }; a = s.a; in if s ? a then a else 1
        ({ a = 1; } // x).b
        "${({ a = 1; } // x).a}"
        { ${x} = 1; }.a
        { a = "b"; c = 1; }.${x} + "d"
        "${builtins.head (builtins.match "(a)" x)}"
        "${(builtins.fromJSON x).a.b}"
        builtins.tryEval (1 + "a")
        lib.concatStringsSep " " (lib.remove null [ "a" null ])
        lib.concatStringsSep " " (lib.flatten [ "a" [ "b" ] ])
        lib.concatStringsSep " " (builtins.filter f [ "a" null ])
        let a = b; b = a; in "${a}"
        let s = { a = s; }; in builtins.toJSON s.a.a
        (throw "a") + 1
        x + [ ].a or 1
        "#,
    );
}

#[test]
fn slips_that_raise_no_error_there() {
    check(
        PLAIN,
        r#"
        [ "a" ] ++ lib.optional x «[ "b" ]» # use `optionals`
        x ++ lib.optional f «[ "b" "c" ]» # use `optionals`
        x ++ lib.optionals f «"b"» # expected a list
        x // lib.optionalAttrs f «[ ]» # found an empty list
        [ "-a" «toString» 1 ] # put brackets
        lib.mkMerge [ «lib.mkIf» x { } ] # put brackets
        let quote = s: "'${s}'"; in [ «quote» "a" ] # put brackets
        «lib.attrNames x == { }» # always false
        «"${x}a" != null» # always true
        [ [ "a" ] ] ++ lib.optional x [ "b" ]
        lib.flatten ([ "a" ] ++ lib.optional x [ "b" ])
        pkgs.stdenv.mkDerivation { FLAGS = lib.optionals x "-a"; }
        lib.pipe x [ lib.toUpper toString f ]
        let module = { ... }: { }; in [ module ./a.nix ]
        let mode = "a"; in mode == "b" || mode == null
        x == null || builtins.length x == 1.0
        "#,
    );
}

#[test]
fn known_types_are_counted() {
    let linted = lint("x: [ x.a (1 + 2) ]");
    assert_eq!((linted.expressions, linted.typed), (7, 5));
}
