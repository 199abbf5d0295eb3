# tc.documented.
tc:
let
  inherit (builtins) concatStringsSep genList head isString map split toFile;
  inherit (import ./observe.nix tc) faults messages;

  # In the source, «…» is a doc comment with that signature, on the third of its five lines.
  file = source: toFile "documented.nix" (
    concatStringsSep "" (
      map (part: if isString part then part else "/** # Type\n```\n${head part}\n```\n*/") (split "«([^»]*)»" source)
    )
  );
  report = source: tc.checkAll (tc.documented (file source));
  finds = errors: source: [ (faults (report source)) errors ];
  holds = finds [ ];
  at = line: column: source: [ (removeAttrs (head (report source).errors).position [ "file" ]) { inherit line column; } ];
in
{
  right = holds "{ «double :: Int -> Int» double = n: n * 2; «String» name = \"a\"; }";
  wrong = finds [ [ "mismatch" "show" ] ] "{ «show :: Int -> String» show = n: n; }";
  polymorphic = holds "{ «(a -> b) -> [a] -> [b]» each = f: map f; }";
  variablesAreRigid = finds [ [ "mismatch" "first" ] ] "{ «a -> b -> a» first = a: b: b; }";
  sets = holds ''{ «{ name :: String; port? :: Int; ... } -> { [String] :: Int }» f = s: { ''${s.name} = s.port or 80; }; }'';
  setsAreClosed = finds [ [ "unexpected" "f" ] ] "{ «Int -> { a :: Int; }» f = a: { inherit a; b = a; }; }";
  fieldsAndOthers = finds [ [ "mismatch" "f" ] ] "{ «Int -> { a :: Int; [String] :: Int; }» f = a: { inherit a; b = true; }; }";
  pathEndsInTheName = finds [ [ "mismatch" "s" ] ] "{ «{ a :: Int; }» s = { a = true; }; }";
  guards = finds [ [ "mismatch" "eager" ] ]
    "{ «When a -> [a]» lazy = c: x: if c then [ x ] else [ ]; «When a -> [a]» eager = c: x: [ x ]; }";
  predicates = holds "{ «Is String» isText = x: builtins.isString x; }";
  aliases = holds "{ «swap :: Pair -> a\nPair :: { fst :: a; snd :: a; }» swap = pair: pair.snd; }";

  # The shapes of files.
  recursiveSet = holds "rec { «Int -> Int» f = n: if n < 1 then 0 else g n; g = n: f (n - 1); }";
  exported = finds [ [ "mismatch" "f" ] ] "let «Int -> Bool» f = n: n; in { inherit f; }";
  private = finds [ [ "mismatch" "unused" ] ] "let «Int -> Bool» unused = n: n; in 1";
  nested = finds [ [ "mismatch" "a" "b" "c" ] ] "{ a = { «Int» b.c = true; } // { }; }";
  inherited = finds [ [ "mismatch" "tail" ] ] "{ inherit (builtins) «[a] -> a» head «[a] -> a» tail; }";
  underWith = holds "with { n = 1; }; assert true; { «Int» m = n; }";
  wholeFile = finds [ [ "mismatch" ] ] "«Int -> Int» n: [ n ]";
  twiceNamed = finds [ [ "mismatch" "f" ] ] "let «Int» f = 1; in { «Bool» inherit f; }";

  # Arguments.
  lib = holds "{ lib }: { «[String] -> String» f = lib.concatMapStringsSep \",\" lib.toUpper; }";
  plainLib = holds "lib: let inherit (lib.strings) trim; in { «String -> String» f = trim; }";
  libUnderWith = holds "{ lib, ... }: with lib; { «String -> Int» f = toInt; }";
  libWithDefault = holds "{ lib ? import <nixpkgs/lib> }: { «String -> Int» f = lib.toInt; }";
  libTypo = finds [ [ "missing" "f" ] ] "{ lib }: { «String -> Int» f = lib.toInteger; }";
  otherArguments = finds [ [ "unsupported" "uses" ] [ "mismatch" "wrong" ] ] ''
    { lib, pkgs, n ? 1 }: let path = pkgs.hello.outPath; in {
      «Int -> Int» right = n: n; «Int -> String» uses = _: path; «Int -> String» wrong = n: n;
    }'';
  defaultsAreNotTypes = finds [ [ "unsupported" "m" ] ] "{ n ? 1 }: { «Int» m = n; }";

  # Nothing passes in silence.
  noSignatures = finds [ [ "missing" ] ] "{ /** Doubles. */ double = n: n * 2; }";
  unreadable = finds [ [ "bad-type" "f" ] ] "{ «f :: Int -> -> Int» f = n: n; }";
  unreadablePlace = at 3 13 "{ «f :: Int -> -> Int» f = n: n; }";
  afterAStrayFence = finds [ [ "mismatch" "f" ] ] "{ /** 1. ```\n```\n# Type\nBool */ f = 1; }";
  emptySection = finds [ [ "bad-type" "f" ] ] "{ «» f = n: n; }";
  unknownName = finds [ [ "unsupported" "f" ] ] "{ «Strng -> Strng» f = n: n; }";
  unknownNamePlace = at 3 8 "{ «Int -> Thing» f = n: n; }";
  noRules = finds [ [ "bad-type" "f" ] ] "{ «Rule min (Int)» f = 1; }";
  stray = finds [ [ "unsupported" ] ] "{ a = 1; «Int» }";
  saysNothing = finds [ [ "unsupported" "f" ] ] "{ «Function» f = n: n; }";
  emptyResult = finds [ [ "unsupported" "f" ] ] "{ «Int -> Never» f = _: throw \"no\"; }";
  syntaxError = finds [ [ "evaluation" ] ] "{ «Int» f = ; }";
  noFile = [ (faults (tc.checkAll (tc.documented ./absent.nix))) [ [ "evaluation" ] ] ];
  noPath = [ (messages (tc.checkAll (tc.documented 1))) [ "expected a path for `tc.documented`, found the integer 1" ] ];
  noValue = [ (faults (tc.report tc.types.int (tc.documented ./absent.nix))) [ [ "mismatch" ] ] ];
  forged = [
    (faults (tc.checkAll (tc.documented (file "x: { «Int» f = x; }") // { typeOf = _: tc.types.int; })))
    [ [ "unsupported" "f" ] ]
  ];
  tooDeep = [
    (map head (faults (report (concatStringsSep "" (genList (_: "x: ") 300) + "{ «Int» f = 1; }"))))
    [ "bad-type" ]
  ];

  # One fault hides no other.
  several = finds [ [ "bad-type" "a" ] [ "mismatch" "b" ] [ "unsupported" "d" ] ]
    "{ «(» a = 1; «Bool» b = 1; «Int» c = 1; «Thing» d = 1; }";
  amongClaims = [
    (faults (tc.checkAll { file = tc.documented (file "{ «Bool» b = 1; }"); other = tc.claim tc.types.int ""; }))
    [ [ "mismatch" "file" "b" ] [ "mismatch" "other" ] ]
  ];
}
