//! Seeded Nix expressions and regular expressions.
//!
//! An expression is a template whose holes are filled in turn. `%i` is an integer, `%b` a Boolean,
//! `%s` a string, `%l` a list of integers, `%t` a list of strings, `%a` a set of integers, `%f` a
//! function on integers, and `%T` whichever of these is wanted. Each letter is also a variable of
//! that type. The templates avoid what changed between Nix 2.8 and 2.34, and the order in which
//! `==` visits attributes, which is that of their names in memory.

use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};

const PRELUDE: &str = r#"with builtins; with { x = 1; y = 2; }; let i = 3; b = true; s = "ab"; l = [ 2 1 ];
  t = [ "x" "q" ]; a = { x = 4; z = 5; }; f = n: n + 1;
  drv = extra: derivation ({ name = "d"; system = "s"; builder = "b"; } // extra); in"#;

const LEAVES: [(char, &[&str]); 7] = [
    ('i', &["i", "0", "1", "2", "7", "(-3)", "x", "y"]),
    ('b', &["b", "true", "false"]),
    (
        's',
        &["s", r#""""#, r#""x""#, r#""y""#, r#""1.2pre-a""#, r#""a/b/""#, r#""\n\"\${é""#, "a:b"],
    ),
    ('l', &["l", "[ ]", "[ 1 ]", "[ 3 i 1 ]"]),
    ('t', &["t", "[ ]", r#"[ "y" s ]"#]),
    ('a', &["a", "{ }", "{ x = 1; }", "{ y = i; x = 0; }"]),
    ('f', &["f", "(n: n)", "(add 2)", "(_: 0)"]),
];

const ANY: &str = r#"
    if %b then %T else %T
    (i: %T) %i
    (s: l: %T) %s %l
    ({ i, b ? %b, ... }: %T) { i = %i; extra = %s; }
    ({ i ? j, j ? 5 }@a: %T) { }
    let v = w; w = %T; in v
    let inherit ({ p = %T; q = %i; }) p q; in p
    let i = j + 1; j = 4; in %T
    with %a; %T
    rec { p = q; q = %T; }.p
    { p.q = %T; p.r = %i; }.p.q
    { p = { q = %T; }; p.r = %i; }.p.q
    { ${"p" + "q"} = %T; ${null} = 1; }.pq
    (%a).absent.deeper or %T
    seq %l %T
    deepSeq %a %T
    head [ %T %T ]
    { __functor = self: v: v; } %T
    let tried = tryEval %T; in if tried.success then tried.value else %T
    foldl' (v: i: %T) %T (%l ++ [ 1 ])
"#;

const TEMPLATES: [(char, &str); 7] = [
    (
        'i',
        r#"
        %i + %i - %i
        %i * %i + - %i
        %i/(2) * 3
        div %i (-2)
        bitAnd %i (bitXor %i (bitOr %i 8))
        floor (%i / 2.0) + ceil (%i * 0.3)
        %f %i
        length %l
        stringLength %s
        (%a).${%s} or %i
        foldl' (n: i: n + %i) %i %l
        compareVersions %s %s
        let go = n: if n < 1 then %i else go (n - 1) + 1; in go 5
    "#,
    ),
    (
        'b',
        r#"
        %b && %b || %b -> %b
        ! %b == %b
        %i < %i == (%i >= %i)
        %s <= %s
        [ %i %s ] < [ %i %s ]
        %i == %i + 0.0
        %l == %l
        let m = %a; n = %a; in deepSeq [ m n ] (m != n)
        %T == %i
        [ f ] == [ f ] && f != f
        %a ? x || %a ? ${%s}.y
        hasAttr %s %a
        elem %i %l
        any (i: %b) %l
        all (s: %b) %t
        isFunction %T || isList %T
        match "[a-z]*" %s == null
    "#,
    ),
    (
        's',
        r#"
        %s + %s
        "<${%s}|${%s}$>"
        toString [ %i %b null [ ] %l %s ]
        toString (%i / 8.0)
        "${{ __toString = _: %s; }}${{ outPath = %s; }}"
        substring 1 2 (replaceStrings [ "é" ] [ "e" ] %s)
        concatStringsSep %s %t
        replaceStrings [ %s "a" ] [ "1" "22" ] (replaceStrings [ "é" ] [ "e" ] %s)
        toJSON { p = %l; q = %s; r = %a; }
        toXML [ %a %s %b ({ q, p ? 1, ... }@all: q) ]
        typeOf %T
        baseNameOf %s + dirOf %s
        toString (/. + %s + "/../z")
        hashString "sha1" %s
        (parseDrvName %s).version
        placeholder %s
        unsafeDiscardStringContext (drv { p = %l; args = %t; }).drvPath
        unsafeDiscardStringContext (drv { p = drv { q = %s; outputs = [ "dev" "out" ]; }; }).outPath
        unsafeDiscardStringContext (drv { __structuredAttrs = true; p = %a; q = toFile "n" %s; }).drvPath
        unsafeDiscardStringContext (drv { p = drv { outputHash = hashString "sha256" %s; outputHashAlgo = "sha256"; }; }).drvPath
        toJSON (getContext "${(drv { p = %i; }).drvPath}${drv { p = %i; }}")
        %I
    "#,
    ),
    (
        'l',
        r#"
        [ %i %i ]
        %l ++ %l ++ %l
        let g = %f; in seq g (map g %l)
        genList (i: %f i) 4
        filter (i: %b) %l
        sort lessThan %l
        sort (m: n: m / 2 > n / 2) %l
        concatLists [ %l %l ]
        concatMap (i: %l) %l
        tail ([ %i ] ++ %l)
        attrValues %a
        catAttrs "x" [ %a %a ]
        (partition (i: %b) %l).wrong
        fromJSON (toJSON %l)
        map (e: e.key) (genericClosure { startSet = map (key: { inherit key; }) %l; operator = e: [ { key = e.key / 2; } ]; })
    "#,
    ),
    (
        't',
        r#"
        [ %s %s ]
        attrNames %a
        map toString %l
        sort lessThan %t
        splitVersion %s
        filter isString (split "[/.]" %s)
    "#,
    ),
    (
        'a',
        r#"
        { x = %i; "y z" = %i; }
        rec { x = %i; w = x + 1; inherit i; }
        %a // %a
        listToAttrs (genList (n: { name = "k${toString n}"; value = n; }) 90) // %a // { k7 = %i; } // %a
        %a // (%a // foldl' (v: n: { ${"k${toString n}"} = n; x = n; } // v) %a (genList (n: n) 90))
        mapAttrs (s: i: %i) %a
        removeAttrs %a %t
        intersectAttrs %a %a
        listToAttrs (map (s: { name = s; value = %i; }) %t)
        zipAttrsWith (s: l: %i) [ %a %a ]
        mapAttrs (_: length) (groupBy (i: %s) %l)
        mapAttrs (_: b: %i) (functionArgs ({ x, y ? 1 }: x))
    "#,
    ),
    (
        'f',
        r#"
        i: %i
        n: %f (%f n)
        sub %i
    "#,
    ),
];

const INDENTED: [&str; 16] = [
    " ", "  ", "   ", "\n", "\n", "\n  ", "\n    ", "a", "\t", "${s}", "''$", "''' ", "''\\n",
    "''\\ ", "$ ", "\\",
];

/// What may go wrong in an expression. Nix's versions differ on which of two faults comes first,
/// so one expression has one sort.
#[derive(Clone, Copy)]
enum Faults {
    None,
    Catchable,
    Fatal,
}

pub(crate) struct Generator(TestRng);

impl Generator {
    pub(crate) fn new(seed: u8) -> Self {
        Generator(TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]))
    }

    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0.random_range(0..bound)
    }

    pub(crate) fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// Up to `most` of the pieces, joined.
    pub(crate) fn soup(&mut self, pieces: &[&str], most: usize) -> String {
        (0..self.below(most + 1)).map(|_| self.pick(pieces)).collect()
    }

    /// A closed expression whose value, if it has one, JSON can hold.
    pub(crate) fn program(&mut self) -> String {
        let faults = match self.below(8) {
            0 => Faults::Fatal,
            1..4 => Faults::Catchable,
            _ => Faults::None,
        };
        let sort = self.pick(&['i', 'b', 's', 's', 'l', 't', 'a']);
        format!("{PRELUDE}\n{}", self.expression(sort, 4, faults))
    }

    fn expression(&mut self, sort: char, depth: usize, faults: Faults) -> String {
        let template = match (faults, self.below(40)) {
            (Faults::Catchable, 0) => r#"throw "t""#,
            (Faults::Catchable, 1) if depth > 0 => "assert %b; %T",
            (Faults::Fatal, 0) => self.pick(&[
                r#"abort "a""#,
                "let v = v; in v",
                "1 / 0",
                "a.absent",
                "head [ ]",
                "1 2",
            ]),
            (_, roll) if depth == 0 || roll < 6 => {
                let (_, leaves) = LEAVES.iter().find(|(name, _)| *name == sort).unwrap();
                return self.pick(leaves).to_owned();
            }
            (_, roll) => {
                let own = TEMPLATES.iter().find(|(name, _)| *name == sort).unwrap().1;
                let lines = if roll < 18 { ANY } else { own }.trim().lines();
                self.pick(&lines.map(str::trim).collect::<Vec<_>>())
            }
        };
        let mut pieces = template.split('%');
        let mut text = format!("({}", pieces.next().unwrap());
        for piece in pieces {
            text += &match piece.chars().next().unwrap() {
                'I' => format!("''{}''", self.soup(&INDENTED, 12)),
                'T' => self.expression(sort, depth - 1, faults),
                hole => self.expression(hole, depth - 1, faults),
            };
            text += &piece[1..];
        }
        text + ")"
    }

    /// A regular expression in which nothing that can be empty is repeated. Unless it has
    /// alternatives it has repetitions, and it has both only if `mixes` says so.
    pub(crate) fn pattern(&mut self, mixes: bool) -> String {
        let has_alternatives = self.below(2) == 0;
        let body = self.branches(2, has_alternatives, mixes || !has_alternatives);
        format!("{}{body}{}", self.pick(&["", "", "", "^"]), self.pick(&["", "", "", "$", "(c?)"]))
    }

    fn branches(&mut self, depth: usize, alternates: bool, repeats: bool) -> String {
        const ATOMS: [&str; 10] =
            ["a", "a", "b", "b", ".", "[ab]", "[^a]", "[]c-]", "[[:alpha:]]", r"\."];
        let mut text = String::new();
        for branch in 0..=if alternates { self.below(3) } else { 0 } {
            text += if branch > 0 { "|" } else { "" };
            let terms = 1 + self.below(3);
            let required = self.below(terms);
            for term in 0..terms {
                text += &match self.below(4) {
                    0 if depth > 0 => {
                        format!("({})", self.branches(depth - 1, alternates, repeats))
                    }
                    _ => self.pick(&ATOMS).to_owned(),
                };
                let signs = ["", "", "+", "{1,2}", "*", "?", "{0,2}", "*"];
                let may_be_empty = term != required || (depth == 2 && !alternates);
                text += if repeats {
                    self.pick(&signs[..if may_be_empty { 8 } else { 4 }])
                } else {
                    ""
                };
            }
        }
        text
    }
}
