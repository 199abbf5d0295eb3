# Holds `tc.nixpkgs.lib` against a real `lib`: the names must be the same, and each function is run
# on generated arguments. All is well if `missing`, `unknown` and `wrong` are empty. `idle` lists
# what refused all its arguments, so that its result went untested.
#
#   nix-typecheck eval --json suites/nixpkgs-lib-signatures --argstr checkout /path/to/nixpkgs.lib
{ checkout, trials ? 25, seed ? "1" }:
let
  inherit (builtins) any attrNames concatMap elem filter genList head length listToAttrs match tryEval;
  tc = builtins.typecheckLib;
  lib = import "${checkout}/lib";
  inherit (import ./values.nix { inherit lib; directory = /. + checkout + "/lib/network"; }) fits;

  # The sets that the table lists, and the other values in them.
  isListed = type: type._htag == "named" && match "lib(\\..*)?" type.name != null && type.type ? fields;
  walk =
    path: type: value:
    let present = filter (name: value ? ${name}) (attrNames type.type.fields);
    in
    if isListed type then
      [ { inherit path value; names = attrNames type.type.fields; } ]
      ++ concatMap (name: walk (path ++ [ name ]) type.type.fields.${name} value.${name}) present
    else
      [ { inherit path type value; } ];
  # `types.types` is `types` again.
  all = filter (entry: lib.take 2 entry.path != [ "types" "types" ]) (walk [ ] tc.nixpkgs.lib lib);
  sets = filter (entry: entry ? names) all;
  entries = filter (entry: entry ? type) all;
  show = builtins.concatStringsSep ".";
  without = set: names: others: map (name: show (set.path ++ [ name ])) (lib.subtractLists others names);

  # What a function may do on its domain, beside `throw` and `assert`.
  refusals = [
    "aborted with the following error message: '(generators|cannot find attribute|This case should never)"
    "called with index|on an empty list|list of size -|negative|division by zero|overflow|infinite recursion"
    "does not exist|not a directory|is a directory|absolute path|not in the Nix store"
    "is not a derivation|only act on derivations"
    "regular expression|JSON|TOML|hash algorithm|hash format|hash '|store path|[fF]lake"
    "different lengths|context|not allowed to refer"
  ];
  # These select from an `attrsOf` by a name that they are given.
  selectors = [ "attrVals" "charToInt" "escapeC" "getAttr" "getAttrs" "renameCrossIndexFrom" "textClosureList" "textClosureMap" ];
  # A printer takes any value, and refuses those that its format lacks.
  refusalsOf =
    name:
    lib.optional (elem name selectors) "attribute .* missing" ++ lib.optional (name == "toPlist") "cannot coerce";
  isRefusal =
    entry: message:
    any (pattern: match ".*(${pattern}).*" message != null) (refusals ++ refusalsOf (lib.last entry.path));

  trial =
    entry: number:
    let
      attempt = tryEval (fits (builtins.substring 0 8 (builtins.hashString "md5" "${seed} ${show entry.path} ${toString number}")) entry.type entry.value);
      errors = (tc.report tc.types.bool attempt.value).errors;
      failure = head errors;
    in
    if errors != [ ] then
      if failure.kind == "unsupported" || isRefusal entry failure.message then "refused"
      else "trial ${toString number}: ${failure.message}"
    else if !attempt.success then "refused"
    else if attempt.value then "held"
    else "trial ${toString number}: a result is not of its type";
  outcome =
    entry:
    let isData = entry.type._htag != "pi" && !lib.isFunction entry.value;
    in {
      name = show entry.path;
      results = genList (trial entry) (if (tc.report tc.types.bool isData).ok && !isData then trials else 1);
    };
  outcomes = map outcome entries;
  faults = { results, ... }: filter (result: result != "held" && result != "refused") results;
  count = wanted: length (concatMap (outcome: filter (result: result == wanted) outcome.results) outcomes);
in
{
  version = lib.trivial.release;
  names = length entries;
  held = count "held";
  refused = count "refused";
  missing = concatMap (set: without set (attrNames set.value) set.names) sets;
  unknown = concatMap (set: without set set.names (attrNames set.value)) sets;
  idle = map (outcome: outcome.name) (filter (outcome: !elem "held" outcome.results) outcomes);
  wrong = listToAttrs (
    map (outcome: { inherit (outcome) name; value = head (faults outcome); })
      (filter (outcome: faults outcome != [ ]) outcomes)
  );
}
