//! Calls of `lib`, of builtins, of helpers and of imported files.

use crate::{PLAIN, check};

#[test]
fn wrong_arguments() {
    check(
        PLAIN,
        r#"
        lib.concatStringsSep «[ "a" ]» x # expected a string
        lib.concatStringsSep "," [ "a" «1» ] # an element
        lib.concatMapStrings («y: [ y ]») x # the function's result
        map «[ 1 ]» # expected a function
        lib.mapAttrs f «[ ]» # expected a set
        lib.mapAttrsToList («value: "a"») x # expected a function
        builtins.filter («y: "a"») x # Boolean
        lib.optionalString «"a"» x # Boolean
        lib.pipe x [ lib.attrNames «lib.toUpper» ] # found a list
        map (n: "${«n»}") (lib.range 1 3) # integer
        map (n: { a = "${«n»}"; }) [ 1 2 ] # found 1 or 2
        "${«lib.foldl (all: y: all ++ [ y ]) [ ] x»}" # list
        toString f «"a"» # given to a string
        lib.mkIf x lib.mkMerge «[ ]» # no function
        lib.types.nullOr lib.types.listOf «lib.types.str» # no function
        let g = { a }: a; in g { a = 1; «b» = 2; } # does not take
        let g = { a, b }: a; in g «{ a = 1; }» # no attribute `b`
        let g = a: "${a}"; in «g 1» # this call fails on line 1
        let g = a: b: "${a}${b}"; in "${«g x»}" # found a function
        let g = a: [ a ]; in g 1 «2» # no function
        "#,
    );
}

#[test]
fn arguments_that_may_be_right() {
    check(
        PLAIN,
        r#"
        lib.concatStringsSep "," [ pkgs.hello ./a x ]
        lib.escapeShellArg 1
        lib.const f 1 2
        lib.flip lib.mapAttrsToList x (name: value: "${name}${value}")
        lib.foldl (all: y: if all == null then y else all + y) null x
        "${lib.foldl (all: y: y) [ ] x}"
        lib.mapAttrs (name: y: if name == "a" then y + 1 else "${y}") { a = 1; b = "c"; }
        let g = a: if f a then "${a}" else a; in g 1
        let g = a: if lib.isString a then "${a}" else toString a; in "${g 1}"
        let g = a: if a == null then null else a; in "${g "b"}"
        let g = s: { a = s.a; b = s.b; }; in (g { a = 1; }).a
        let g = kind: s: { a = s.a; b = s.b; }.${kind}; in g x { a = 1; }
        let g = { a ? null }: lib.optionalString (a != null) "${a}"; in g { }
        let g = { a }: a; in g x
        let g = s: builtins.length (map f [ s.b ]); in g { a = 1; }
        let g = { a }: a; in g ({ } // x)
        let g = n: if n == 0 then "" else g (n - 1); in "${g 3}"
        { __functor = self: y: y; } 1
        (lib.makeOverridable f { }).override { }
        (y: y y) (y: y y)
        lib.fix (self: { a = self.b; b = 1; })
        "#,
    );
}

#[test]
fn imports_are_followed() {
    check(
        "{ lib }: let helpers = import ./helpers.nix { inherit lib; }; in @",
        r#"
        helpers.«gret» # did you mean `greet`
        "${«helpers.port»}" # integer
        «helpers.greet 1» # line 1 of helpers.nix
        import ./helpers.nix «{ }» # `lib`
        helpers.greet "a"
        helpers.unused
        (import ./absent.nix).a
        (import ./broken.nix).a
        "#,
    );
}

#[test]
fn doc_comments_count_where_the_code_agrees() {
    let source = |body: &str, argument: &str| {
        format!(
            "f: let\n/**\n  # Type\n\n  ```\n  g :: Int -> Int\n  ```\n*/\ng = n: {body};\nin g {argument}"
        )
    };
    let messages = |body, argument| {
        let findings = crate::lint(&source(body, argument)).findings;
        findings.into_iter().map(|finding| finding.message).collect::<Vec<_>>()
    };
    assert!(messages("f n", r#""a""#)[0].ends_with("by the type in the function's doc comment"));
    assert_eq!(messages("n * 2", r#""a""#).len(), 1);
    assert!(messages("f n", "1").is_empty());
    assert_eq!(messages("f n", "1 ++ [ ]"), ["expected a list, found a number"]);
    assert!(messages("if builtins.isString n then 0 else n", r#""a""#).is_empty());
}
