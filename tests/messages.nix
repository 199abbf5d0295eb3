# The wording of errors.
tc:
with tc.types;
let
  inherit (import ./observe.nix tc) add failure messages package times;
  H = tc.hoas;

  says = type: value: message: [ (messages (tc.report type value)) [ message ] ];
  tree = named "Tree" (record { label = string; children = listOf tree; });
  nest = listOf nest;
  json = oneOf [ unit bool number string (listOf json) (attrsOf json) ];
  namedJson = named "Json" (oneOf [ unit bool number string (listOf namedJson) (attrsOf namedJson) ]);
  port = named "Port" (between 1 65535);
  digits = count: times count (text: text + "0") "";
  notAHash = text: reason: says hash text ''expected a hash such as "sha256-…", found the string "${text}": ${reason}'';
in
{
  scalar = says int "1" ''expected an integer, found the string "1"'';
  float = says int 1.0 "expected an integer, found the float 1.0";
  path = says string /etc "expected a string, found the path /etc";
  collection = says (attrsOf (listOf nat)) [ 1 ] "expected a set of lists of non-negative integers, found a list of 1 element";
  record = says (record { a = int; b = int; c = optional int; }) null "expected a set with `a` and `b`, found null";
  derivation = says derivation { } "expected a derivation, found an empty set";
  almostADerivation = says derivation { type = "derivation"; outPath = ""; } "expected a derivation, found a set without `drvPath`";
  otherType = says derivation (package // { type = "app"; }) ''expected a derivation, found a set whose `type` is not "derivation"'';
  foundDerivation = says string package "expected a string, found a derivation";
  functor = says int { __functor = _: x: x; } "expected an integer, found a set with `__functor`";
  union = says (nullOr (either string (listOf string))) 1 "expected a string, a list of strings or null, found the integer 1";
  licence = says tc.nixpkgs.meta { license = package; } "expected a licence or a list of licences, found a derivation";
  enum = says (enum [ "debug" "info" ]) "debgu" ''expected "debug" or "info", found the string "debgu"; did you mean "debug"?'';
  enumInAUnion = says (nullOr (enum [ "debug" ])) "Debug" ''expected "debug" or null, found the string "Debug"; did you mean "debug"?'';
  longEnum = says (enum (builtins.genList (index: index) 100)) null "expected 0, 1, 2, 3, 4, 5 or others, found null";
  tag = says (tagged "kind" { git = attrs; local = attrs; }) { kind = "gti"; } ''expected "git" or "local", found the string "gti"; did you mean "git"?'';
  tuple = says (tuple [ int int ]) [ ] "expected a list of 2 elements, found an empty list";
  between = says (between 1 65535) 0 "expected an integer from 1 to 65535, found the integer 0";
  betweenOfAString = says (between 1 65535) "80" ''expected an integer from 1 to 65535, found the string "80"'';
  unionOfGuards = says (either (between 1 2) (between 5 6)) 3 "expected an integer from 1 to 2 or an integer from 5 to 6, found the integer 3";
  variableForAValue = says (H.sigma "n" int (between 0)) { }
    "the type is wrong at body.high: expected an integer, found a binder's variable, which is no Nix value; `dependent` gives the value itself";
  matching = says (matching "[0-9]+") "v1" ''expected a string matching "[0-9]+", found the string "v1"'';
  predicate = says (refined "even" int (_: false)) 1 ''expected an integer satisfying "even", found the integer 1'';
  named = says tree 1 "expected Tree (a set with `children` and `label`), found the integer 1";
  namedGuard = says port 0 "expected Port (an integer from 1 to 65535), found the integer 0";
  namedGuardInAUnion = says (nullOr (named "Listener" port)) 0 "expected Port (an integer from 1 to 65535), found the integer 0";
  nameOverSeveralGuards = says (named "Even" (allOf [ int (refined "even" int (_: false)) ])) 1
    ''expected Even (an integer satisfying "even"), found the integer 1'';
  reason = says (refined "even" int (n: "${toString n}\nis odd")) 1 ''expected an integer satisfying "even", found the integer 1: 1 is odd'';
  emptyReason = says (refined "even" int (_: "")) 1 ''expected an integer satisfying "even", found the integer 1'';
  recursiveUnion = says json { a = x: x; } "expected null, a Boolean, a number, a string, a list or a set, found a function";
  namedRecursiveUnion = says namedJson [ (x: x) ] "expected Json (null, a Boolean, a number, a string, a list or a set), found a function";
  packageSet = says tc.nixpkgs.packageSet (_: { }) "expected a package set, found a function";
  tiedRecords = says (oneOf (map (name: openRecord { ${name} = string; }) [ "url" "dir" "rev" ])) { }
    "the attribute `url` is missing; a set with `dir` or a set with `rev` would do too";
  tiedLists = says (either (listOf (enum [ "debug" ])) (listOf (enum [ 1 ]))) [ "debgu" ]
    ''expected "debug", found the string "debgu"; a list of 1 would do too; did you mean "debug"?'';
  noTie = says (either (record { url = string; }) (record { dir = string; })) { dir = 1; } "expected a string, found the integer 1";
  wrongName = says (mapOf (enum [ "web" ]) int) { wbe = 1; } ''in the attribute's name, expected "web", found the string "wbe"; did you mean "web"?'';
  bareDigest = notAHash (digits 52) ''it names no algorithm, which `hashOf "sha256"` allows'';
  shortDigest = notAHash "sha256-${digits 42}=" "its digest is one character short for sha256 in Base64";
  longDigest = notAHash "sha1:${digits 42}" "its digest is 2 characters too long for sha1 in hexadecimal";
  badDigit = notAHash "sha256:${digits 51}e" "its digest is not valid in Nix's base 32";
  otherAlgorithm = says (hashOf "sha256") "md5:${digits 32}" ''expected a hash by sha256, found the string "md5:${digits 32}": its algorithm is md5'';
  updatedType = says (record { } // { port = int; }) { } "the type is wrong at port: `//` cannot add an attribute to a type; write `extend type { port = …; }`";
  platform = says tc.nixpkgs.strictMeta { platforms = [ "x86-64-linux" ]; }
    ''expected a platform's name or a set, found the string "x86-64-linux"; did you mean "x86_64-linux"?'';
  misspeltOutput = says tc.flake.outputs { devshells = { }; } "the attribute `devshells` is not allowed here; did you mean `devShells`?";
  uncalledFlake = says tc.flake.outputs { outputs = _: { }; output = 1; } "expected what `outputs` gives when it is called, found a function";
  instantiation = says instantiable (package // { drvPath = throw "broken"; }) "while instantiating it, evaluation failed: broken";
  oneCause = [
    (let gone = { }.missing; in builtins.match "typecheck: 3 errors a: .* the same cause gives 2 more errors, at b, c\\[0]"
      (failure (builtins.typecheck (record { a = int; b = int; c = listOf int; }) { a = gone; b = gone; c = [ gone ]; })))
    [ ]
  ];
  unnamedRecursion = says nest 1 "expected a list of lists, found the integer 1";
  unexpected = says tc.nixpkgs.meta { licenses = [ ]; } "the attribute `licenses` is not allowed here; did you mean `license`?";
  missing = says (openRecord { name = string; }) { nmae = ""; } "the attribute `name` is missing; is `nmae` a misspelling of it?";
  nothingNear = says (record { name = optional string; }) { "a b" = 1; } ''the attribute `"a b"` is not allowed here'';
  evaluation = says int (throw "gone\nfor good") "evaluation failed: gone for good";
  failingPredicate = says (refined "p" int (_: throw "no")) 1 ''in the predicate of "p", evaluation failed: no'';
  lambda = says (fn int int) (x: x) "a plain Nix function cannot be checked as a value: check its file with `tc.source`, or each call with `tc.lazy`";
  escapes = says int "a\n\"\${${builtins.substring 0 1 "é"}" "expected an integer, found the string \"a\\n\\\"\\\${\\xc3\"";
  longString = says int (times 20 (text: text + text) "a") ''expected an integer, found the string "${times 60 (text: text + "a") ""}…"'';
  quotedPath = [
    (builtins.head (builtins.split ": expected" (failure (builtins.typecheck (attrsOf (attrsOf (listOf int))) { "a.b"."if" = [ null ]; }))))
    ''typecheck: 1 error "a.b"."if"[0]''
  ];

  notAType = says (record { a = listOf 3; }) { } "the type is wrong at fields.a.elem: expected a type, found the integer 3";
  optionType = says { check = _: true; merge = null; } 1 "the type is wrong: expected a type, found an option type of nixpkgs' `lib.types`; use `tc.types` instead";
  illTypedType = says (H.eq nat H.true_ H.zero) H.refl "the type is wrong: expected a term of type `nat`, found `true_` (at lhs of eq)";

  unequal = says (H.eq nat (add (H.natLit 2) (H.natLit 2)) (H.natLit 5)) H.refl "expected equal sides for `refl`, found `4` and `5`";
  proofNeeded = says (H.eq nat H.zero H.zero) true "expected a term of type `eq nat 0 0`, found true";
  stuck = says (H.forall "n" nat (n: H.eq nat (add n H.zero) n)) (H.lam "n" nat (_: H.refl))
    "expected equal sides for `refl`, found `ind _ 0 (_: sum: succ sum) n` and `n` (at lam n)";
  whichArgument = says (fn (fn nat (fn bool nat)) nat) (H.lam "f" unit (f: H.succ (H.app (H.app f H.zero) f)))
    "expected a term of type `bool`, found one of type `nat -> bool -> nat` (at lam f > pred of succ > argument 2)";
  whichElement = says (listOf nat) (times 41 (H.cons nat H.zero) (H.cons nat H.tt (H.nil nat)))
    "expected a term of type `nat`, found `tt` (at element 42)";
  dependentType = says (H.forall "A" (H.u 0) (A: fn A (listOf A))) H.zero
    "expected a term of type `forall (A : u 0). A -> listOf A`, found a natural number";
  hugeType = [ (builtins.stringLength (builtins.head (messages (tc.report (times 100 (type: fn type type) nat) H.zero))) < 300) true ];
  deepTerm = says (times 50 (fn nat) nat) (times 50 (body: H.lam "x" nat (_: body)) H.tt)
    "expected a term of type `nat`, found `tt` (at … ${times 9 (way: way + " > lam x") "> lam x"})";
}
