# importSealed and join.
tc:
let
  inherit (builtins) attrNames concatMap elem filter genList head match toFile tryEval;
  inherit (import ./observe.nix tc) faults failure forced messages;
  inherit (tc.env) importSealed join;
  inherit (tc.types) fn int openRecord optional record string;

  file = toFile "sealed.nix";
  sealed = environment: text: importSealed environment (file text);
  # A file that `toFile` made has no path on the command line, so its positions are left out.
  reason = value: head (match "(.*[^ ]) *" (head (builtins.split " at «" (failure value))));
  refuses = what: text: [
    (reason (sealed { stop = forced; } "builtins.seq stop (${text})"))
    "typecheck: 1 error a sealed file cannot use ${what}; give it what it needs in its environment"
  ];

  # Written out again, so that a change of the list is a change of this test.
  list = filter builtins.isString (builtins.split "[ \n]+" ''
    abort add addErrorContext all any attrNames attrValues baseNameOf bitAnd bitOr bitXor builtins
    catAttrs ceil compareVersions concatLists concatMap concatStringsSep convertHash deepSeq dirOf div
    elem elemAt false filter floor foldl' fromJSON fromTOML functionArgs genList genericClosure getAttr
    getContext groupBy hasAttr hasContext hashString head intersectAttrs isAttrs isBool isFloat
    isFunction isInt isList isNull isPath isString length lessThan listToAttrs map mapAttrs match mul
    null parseDrvName partition placeholder removeAttrs replaceStrings seq sort split splitVersion
    stringLength sub substring tail throw toJSON toString toXML true tryEval typeOf
    unsafeDiscardStringContext zipAttrsWith'');

  works = value: (tryEval (builtins.seq value null)).success;
  # Every way to a builtin of this host. Under `with`, a name needs no binder to get past a parser.
  reaches =
    name:
    builtins.any (text: works (sealed { } text)) [
      "builtins.${name} or (throw \"absent\")"
      "builtins.builtins.${name} or (throw \"absent\")"
      name
      "__${name}"
      "let found = with { ${name} = throw \"hidden\"; }; ${name}; in found"
      "with { __${name} = throw \"hidden\"; }; __${name}"
    ];

  check = type: text: tc.report type (tc.source { sealed = file text; });
  service = record { name = string; port = int; };

  twice = join [
    { a = 1; b = 2; }
    (before: { c = before.b + 1; })
    { a = 3; }
    (before: { d = before.a; })
  ];
  line = (builtins.unsafeGetAttrPos "here" { here = null; }).line;
in
{
  onlyTheListIsReached = [ (filter reaches (attrNames builtins)) (filter (name: elem name list) (attrNames builtins)) ];
  itsBuiltinsAreTheList = [ (sealed { } "builtins.attrNames builtins") (filter (name: elem name list) (attrNames builtins)) ];
  environmentIsInScope = [ (sealed { a = 5; unused = forced; } "[ (a - 1) (a * 2) (a / 5) (a < 6) (-a) ]") [ 4 10 1 true (-5) ] ];
  environmentComesFirst = [ (sealed { import = n: n + 1; toString = _: 0; } "import (toString 1)") 1 ];
  withStillGivesNames = [ (sealed { lib = { head = 1; readFile = 2; path = 3; }; } "with lib; [ head readFile path ]") [ 1 2 3 ] ];
  slashesThatAreNoPaths = [ (sealed { a.x = 1; b = "b"; } "/* a/b */a//a//{ y = \"/etc/\${b}\"; z = 4 / 2; } # ./c") { x = 1; y = "/etc/b"; z = 2; } ];
  folderHasADefault = [ (importSealed { width = 2; } ./sealed) 4 ];

  noImport = refuses "`import`" "import \"/etc/passwd\"";
  noPrefixedName = refuses "`__readFile`" "if true then 1 else __readFile";
  noInheritedName = refuses "`derivation`" "{ inherit derivation; }";
  noPath = refuses "a path" "/etc/passwd";
  noRelativePath = refuses "a path" "{ a ? b/c }: a";
  noInterpolatedPath = refuses "a path" "\"\${./\${\"a\"}}\"";
  noPathInAName = refuses "a path" "{ }.\${./a} or 1";
  noLookup = refuses "Nix's search path" "<nixpkgs>";
  noPosition = refuses "`__curPos`" "__curPos";
  noHomePath = [ (works (sealed { } "~/a")) false ];
  noUnknownName = [ (reason (sealed { } "if true then 1 else pkgs")) "typecheck: 1 error in a sealed file: undefined variable 'pkgs'" ];
  noUnquotedUrl = [ (reason (sealed { } "https://example.org/a")) "typecheck: 1 error a sealed file must parse in this Nix, with no path and no unquoted URL" ];
  allRefusalsAtOnce = [ (builtins.substring 0 19 (failure (sealed { } "[ ./a import <b> ]"))) "typecheck: 3 errors" ];
  environmentIsASet = [ (failure (sealed [ ] "1")) "typecheck: 1 error expected a set for `importSealed`, found an empty list" ];

  checked = [ (faults (check (fn service string) "with builtins; \"\${name}:\${toString (builtins.add port (length [ ]))}\"")) [ ] ];
  checkedAndCalled = [ (builtins.typecheck (fn service int) (tc.source { sealed = file "port + 1"; }) { name = ""; port = 1; }) 2 ];
  checkFindsAMistake =
    let report = check (fn service string) "name + port";
    in [ [ (faults report) (map (error: error.position.column) report.errors) ] [ [ [ "mismatch" ] ] [ 8 ] ] ];
  checkKnowsTheSeal = [
    (map (text: messages (check (fn service string) text)) [ "builtins.getEnv name" "with builtins; getEnv name" "(b: b.getEnv name) builtins" "toString ./a" ])
    [
      [ "a sealed file cannot use `getEnv`; give it what it needs in its environment" ]
      [ "a sealed file cannot use `getEnv`; give it what it needs in its environment" ]
      [ "cannot check a sealed file's `builtins` as a whole; select from it by name" ]
      [ "a sealed file cannot use a path; give it what it needs in its environment" ]
    ]
  ];
  checkNeedsTheWholeEnvironment = [
    (concatMap (type: faults (check type "1")) [ int (fn (openRecord { }) int) (fn (record { a = optional int; }) int) (fn (record { "a b" = int; }) int) ])
    (genList (_: [ "bad-type" ]) 4)
  ];

  joinNothing = [ (join [ ]) { } ];
  otherNamesWork = [ [ twice.b twice.c (attrNames twice) ] [ 2 3 [ "a" "b" "c" "d" ] ] ];
  bothPlaces = [
    (match ".*`a` is ambiguous.*in part 1, at .*sealed.nix:([0-9]+):.* in part 3, at .*sealed.nix:([0-9]+):.*" (head (messages (tc.report int twice.a))))
    (map toString [ (line - 5) (line - 3) ])
  ];
  ambiguousForLaterParts = [ (works twice.d) false ];
  earlierPartsSeeOne = [ (join [ { a = 1; } (before: { b = before.a; }) { a = 2; } ]).b 1 ];
  partsSeeNoLaterOnes = [ (join [ (before: { seen = attrNames before; }) { a = forced; } ]).seen [ ] ];
  threeDefinitions = [ (failure (join (genList (_: builtins.fromJSON ''{ "a": 1 }'') 3)).a) "typecheck: `a` is ambiguous, since `join` has it more than once: in part 1 in part 2 in part 3" ];
  manyParts = [ (join (genList (n: before: { "x${toString n}" = if n == 0 then 0 else before."x${toString (n / 2)}" + 1; }) 20000)).x19999 15 ];
  partIsASet = [ (failure (join [ { } (_: 1) ])) "typecheck: part 2 of `join` must give a set, but gives a value of type int" ];
  partsAreAList = [ (failure (join { })) "typecheck: `join` takes a list, but was given a value of type set" ];
}
