# Types for nixpkgs.lib, model-written from the type in each function's documentation.
tc:
with tc.types;
let
  variable = name: tc.hoas.forall name (tc.hoas.u 0);
  all1 = variable "a";
  all2 = type: variable "a" (a: variable "b" (type a));
  all3 = type: variable "a" (a: variable "b" (b: variable "c" (type a b)));
  # `to [ A B C ]` is `A -> B -> C`.
  to = types: if builtins.length types == 1 then builtins.head types else fn (builtins.head types) (to (builtins.tail types));
  # `same type "f g"` is `{ f = type; g = type; }`.
  same = type: names:
    builtins.listToAttrs (map (name: { inherit name; value = type; }) (builtins.filter builtins.isString (builtins.split " " names)));
  strings = listOf string;
  shellValue = oneOf [ string strings (attrsOf string) ];
in
{
  documented.trivial = {
    id = all1 (a: fn a a);
    const = all2 (a: b: to [ a b a ]);
    # The documented list changes type from one element to the next, which no type here can say.
    pipe = all2 (a: z: to [ a (listOf function) z ]);
    concat = all1 (a: to [ (listOf a) (listOf a) (listOf a) ]);
    bitNot = fn number number;
    mergeAttrs = to [ attrs attrs attrs ];
    flip = all3 (a: b: c: to [ (to [ a b c ]) b a c ]);
    defaultTo = all2 (a: b: to [ a (nullOr b) (either b a) ]);
    mapNullable = all2 (a: b: to [ (fn a b) (nullOr a) (nullOr b) ]);
    revisionWithDefault = fn string string;
    mod = to [ int int int ];
    compare = all1 (a: to [ a a int ]);
    splitByAndCompare = all1 (a: let order = to [ a a int ]; in to [ (fn a bool) order order order ]);
    warn = all1 (a: to [ string a a ]);
    checkListOfEnum = all2 (a: b: to [ string (listOf a) (listOf a) b b ]);
    setFunctionArgs = all2 (a: b: to [ (fn a b) (attrsOf bool) a b ]);
    functionArgs = all2 (a: b: to [ (fn a b) (attrsOf bool) ]);
    isFunction = fn any bool;
    mirrorFunctionArgs = all3 (a: b: c: to [ (fn a b) (fn a c) a c ]);
    fromHexString = fn string int;
    toHexString = fn int string;
    toBaseDigits = to [ int int (listOf int) ];
  }
  // same (to [ bool bool bool ]) "or and xor"
  // same (fn bool string) "boolToString boolToYesNo"
  // same bool "inNixShell inPureEvalMode"
  // same (to [ number number number ]) "min max"
  // same (fn path any) "importJSON importTOML"
  // same (all1 (a: to [ bool string a a ])) "warnIf warnIfNot throwIf throwIfNot";

  documented.lists = {
    singleton = all1 (a: fn a (listOf a));
    forEach = all2 (a: b: to [ (listOf a) (fn a b) (listOf b) ]);
    foldr = all2 (a: b: to [ (to [ a b b ]) b (listOf a) b ]);
    ifilter0 = all1 (a: to [ (to [ int a bool ]) (listOf a) (listOf a) ]);
    concatMap = all2 (a: b: to [ (fn a (listOf b)) (listOf a) (listOf b) ]);
    # The documented nesting has no end; this is its first two layers.
    flatten = all1 (a: fn (listOf (either a (listOf a))) (listOf a));
    remove = all1 (a: to [ a (listOf a) (listOf a) ]);
    findSingle = all1 (a: to [ (fn a bool) a a (listOf a) a ]);
    findFirstIndex = all2 (a: b: to [ (fn a bool) b (listOf a) (either int b) ]);
    findFirst = all1 (a: to [ (fn a bool) a (listOf a) a ]);
    count = all1 (a: to [ (fn a bool) (listOf a) int ]);
    optional = all1 (a: to [ bool a (listOf a) ]);
    optionals = all1 (a: to [ bool (listOf a) (listOf a) ]);
    toList = all1 (a: fn (either a (listOf a)) (listOf a));
    range = to [ int int (listOf int) ];
    replicate = all1 (a: to [ int a (listOf a) ]);
    partition = all1 (a: to [ (fn a bool) (listOf a) (record (same (listOf a) "right wrong")) ]);
    groupBy' = all2 (a: b: to [ (to [ a b a ]) a (fn b string) (listOf b) (attrsOf a) ]);
    zipListsWith = all3 (a: b: c: to [ (to [ a b c ]) (listOf a) (listOf b) (listOf c) ]);
    zipLists = all2 (a: b: to [ (listOf a) (listOf b) (listOf (record { fst = a; snd = b; })) ]);
    listDfs = all1 (a: to [
      bool
      (to [ a a bool ])
      (listOf a)
      (either (record ({ minimal = a; } // same (listOf a) "visited rest")) (record ({ cycle = a; } // same (listOf a) "loops visited rest")))
    ]);
    toposort = all1 (a: to [ (to [ a a bool ]) (listOf a) (either (record { result = listOf a; }) (record (same (listOf a) "cycle loops"))) ]);
    sort = all1 (a: to [ (to [ a a bool ]) (listOf a) (listOf a) ]);
    sortOn = all2 (a: b: to [ (fn a b) (listOf a) (listOf a) ]);
    compareLists = all1 (a: to [ (to [ a a int ]) (listOf a) (listOf a) int ]);
    naturalSort = fn strings strings;
    sublist = all1 (a: to [ int int (listOf a) (listOf a) ]);
    last = all1 (a: fn (listOf a) a);
    uniqueStrings = fn strings strings;
    allUnique = all1 (a: fn (listOf a) bool);
    concatAttrValues = all1 (a: fn (attrsOf (listOf a)) (listOf a));
    replaceElemAt = all1 (a: to [ (listOf a) int a (listOf a) ]);
  }
  // same (all2 (a: b: to [ (to [ b a b ]) b (listOf a) b ])) "foldl foldl'"
  // same (all2 (a: b: to [ (to [ int a b ]) (listOf a) (listOf b) ])) "imap0 imap1"
  // same (all1 (a: to [ (fn a bool) (listOf a) bool ])) "any all"
  // same (all1 (a: fn (listOf a) (listOf a))) "reverseList init unique"
  // same (all1 (a: to [ int (listOf a) (listOf a) ])) "take takeEnd drop dropEnd"
  // same (all1 (a: to [ (listOf a) (listOf a) bool ])) "hasPrefix mutuallyExclusive"
  // same (all1 (a: to [ (listOf a) (listOf a) (listOf a) ])) "removePrefix commonPrefix intersectLists subtractLists";

  documented.strings = {
    concatMapStrings = all1 (a: to [ (fn a string) (listOf a) string ]);
    concatImapStrings = all1 (a: to [ (to [ int a string ]) (listOf a) string ]);
    intersperse = all1 (a: to [ a (listOf a) (listOf a) ]);
    concatMapStringsSep = all1 (a: to [ string (fn a string) (listOf a) string ]);
    concatImapStringsSep = all1 (a: to [ string (to [ int a string ]) (listOf a) string ]);
    concatMapAttrsStringSep = all1 (a: to [ string (to [ string a string ]) (attrsOf a) string ]);
    replicate = to [ int string string ];
    trimWith = to [ (record (same bool "start end")) string string ];
    makeSearchPathOutput = to [ string string (listOf derivation) string ];
    stringToCharacters = fn string strings;
    stringAsChars = to [ (fn string string) string string ];
    isValidPosixName = fn string bool;
    toShellVar = to [ string shellValue string ];
    toShellVars = fn (attrsOf shellValue) string;
    splitString = to [ string string strings ];
    splitStringBy = to [ (to [ string string bool ]) bool string strings ];
    fixedWidthString = to [ int string string string ];
    fixedWidthNumber = to [ int int string ];
    floatToString = fn float string;
    fileContents = fn path string;
    levenshteinAtMost = to [ int string string bool ];
  }
  // same (to [ string strings string ]) "join concatStringsSep makeSearchPath"
  // same (fn strings string) "concatStrings concatLines escapeShellArgs"
  // same (to [ string string string string ]) "replaceString cmakeOptionType"
  // same (fn (listOf derivation) string) "makeLibraryPath makeIncludePath makeBinPath"
  // same (to [ bool string string ]) "optionalString enableFeature withFeature"
  // same (to [ bool string string string ]) "enableFeatureAs withFeatureAs"
  // same (to [ string string bool ]) "hasPrefix hasSuffix hasInfix versionOlder versionAtLeast"
  // same (fn string int) "charToInt toInt toIntBase10"
  // same (to [ strings string string ]) "escape escapeC"
  // same (fn string string) "trim normalizePath escapeURL escapeShellArg escapeNixString escapeRegex escapeNixIdentifier"
  // same (fn string string) "escapeXML toLower toUpper toSentenceCase toCamelCase nameFromURL sanitizeDerivationName"
  // same (to [ string string string ]) "addContextFrom removePrefix removeSuffix cmakeFeature mesonOption"
  // same (fn (either string derivation) string) "getName getVersion"
  // same (to [ string bool string ]) "cmakeBool mesonBool mesonEnable"
  // same (fn any bool) "isConvertibleWithToString isStringLike isStorePath"
  // same (to [ string string int ]) "levenshtein commonPrefixLength commonSuffixLength";

  documented.versions = {
    splitVersion = fn string strings;
    pad = to [ int string string ];
  }
  // same (fn string string) "major minor patch majorMinor";

  # What those files take from the rest of `lib`.
  undocumented = {
    trivial = same (fn any bool) "isInt isBool" // { pathExists = fn (either path string) bool; };
    attrsets = {
      attrNames = fn attrs strings;
      attrValues = all1 (a: fn (attrsOf a) (listOf a));
      mapAttrs = all2 (a: b: to [ (to [ string a b ]) (attrsOf a) (attrsOf b) ]);
      mapAttrsToList = all2 (a: b: to [ (to [ string a b ]) (attrsOf a) (listOf b) ]);
      getOutput = to [ string derivation derivation ];
    };
    other = same (fn any bool) "isString isList" // {
      commitIdFromGitRepo = fn string string;
      assertMsg = to [ bool string bool ];
      elem = all1 (a: to [ a (listOf a) bool ]);
      elemAt = all1 (a: to [ (listOf a) int a ]);
      fromJSON = fn string any;
      generators = openRecord { toPretty = to [ attrs any string ]; };
      genList = all1 (a: to [ (fn int a) int (listOf a) ]);
      head = all1 (a: fn (listOf a) a);
      pathIsGitRepo = fn string bool;
      readFile = fn path string;
      splitVersion = fn string strings;
      stringLength = fn string int;
      # `lib` has those of `strings`, not of `lists`.
      hasPrefix = to [ string string bool ];
      removePrefix = to [ string string string ];
    };
  };
}
