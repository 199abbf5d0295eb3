types:
let
  inherit (import ./case.nix) accepts rejects;
  inherit (types) fn fn2 any bool int nat float string ints strings every when predicate;
  inherit (types) attrsOf derivation either listOf nullOr optional record;
  withLib = type: fn types.nixpkgs.lib type;
  maybe = nullOr string;
  mixed = either int string;
  ownGuard = every (A: when A (listOf A));
in
{
  guardNarrows = accepts (withLib (fn maybe string)) (lib: v: lib.optionalString (v != null) "${v}");
  guardInverted = rejects "mismatch" ''v}"'' (withLib (fn maybe string)) (lib: v: lib.optionalString (v == null) "${v}");
  guardOfAnother = rejects "mismatch" ''w}"'' (withLib (fn2 maybe maybe string)) (lib: v: w: lib.optionalString (v != null) "${w}");
  guardReachesBindings = accepts (withLib (fn maybe strings)) (lib: v: let line = "${v}"; in lib.optional (v != null) line);
  guardOfAttribute = accepts (withLib (fn (record { a = optional int; }) ints)) (lib: r: lib.optionals (r ? a) [ r.a ]);
  guardInTwoSteps = accepts (withLib (fn maybe strings)) (lib: v: let given = lib.optional (v != null); in given "${v}");
  guardNeedsBoolean = rejects "mismatch" "v 1" (withLib (fn maybe ints)) (lib: v: lib.optional v 1);
  guardedContentIsNotPromised = rejects "missing" "content" (withLib int) (lib: (lib.mkIf false (1 + "a")).content);
  claimedGuard = accepts (fn2 ownGuard maybe strings) (only: v: only (v != null) "${v}");
  plainFunctionIsNoGuard = rejects "mismatch" ''v}"'' (fn2 (fn2 bool string string) maybe string) (only: v: only (v != null) "${v}");

  predicateNarrows = accepts (withLib (fn mixed string)) (lib: v: if lib.isString v then v else toString (v + 1));
  predicateInverted = rejects "mismatch" "v else" (withLib (fn mixed string)) (lib: v: if lib.isInt v then v else "");
  predicateOnAny = accepts (withLib (fn any string)) (lib: v: if lib.isDerivation v then "${v}" else "");
  predicateOnUnion = accepts (withLib (fn (either derivation int) int)) (lib: v: if lib.isDerivation v then 0 else v);
  predicateLeavesOthers = rejects "mismatch" "v)" (fn2 (predicate nat) mixed string) (isNat: v: if isNat v then "" else v);
  filterNarrows = accepts (withLib (fn (listOf mixed) strings)) (lib: lib.filter lib.isString);
  filterAttrsNarrows = accepts (withLib (fn (attrsOf maybe) (attrsOf string))) (lib: lib.filterAttrs (_: v: v != null));
  filterAttrsOnRecord = accepts (withLib (fn maybe (record { a = optional string; }))) (lib: a: lib.filterAttrs (_: v: v != null) { inherit a; b = null; });
  filterAttrsMayDrop = rejects "missing" "a)" (withLib (fn string string)) (lib: a: (lib.filterAttrs (_: v: v != "") { inherit a; }).a);

  pipeChangesType = accepts (withLib (fn string nat)) (lib: s: lib.pipe s [ (lib.splitString ",") lib.length ]);
  pipeOutOfOrder = rejects "mismatch" "s [" (withLib (fn string any)) (lib: s: lib.pipe s [ lib.length ]);
  minKeepsType = accepts (withLib (fn2 nat nat nat)) (lib: a: b: lib.min a (lib.max b 1));
  maxOfMixed = rejects "mismatch" "lib.max" (withLib (fn2 int float int)) (lib: a: b: lib.max a b);
  flipped = accepts (withLib (fn (attrsOf int) strings)) (lib: s: lib.flip lib.mapAttrsToList s (name: n: name + toString n));

  isGuard = accepts ownGuard (test: value: if test then [ value ] else [ ]);
  eagerIsNoGuard = rejects "mismatch" "value (if" ownGuard (test: value: builtins.seq value (if test then [ value ] else [ ]));
  lazyIsNoGuard = rejects "mismatch" "value ])" ownGuard (test: value: [ value ]);
  invertedIsNoGuard = rejects "mismatch" "value ])" (when int ints) (test: value: if test then [ ] else [ value ]);
  hiddenIsNoGuard = rejects "mismatch" "value; }" (when int any) (test: value: { inherit value; });
  delayedIsNoGuard = rejects "unsupported" "test:" (when int (fn int int)) (test: value: _: value);
  argumentIsNoGuard = rejects "unsupported" "f)" (fn (fn2 bool int int) (when int int)) (f: f);
  guardPassedOn = accepts (fn (when int int) (when int int)) (f: f);
  guardAsFunction = accepts (fn (when int int) (fn2 bool int int)) (f: f);
  isPredicate = accepts (predicate maybe) (v: v == null || builtins.isString v);
  predicateTooWide = rejects "unsupported" "v:" (predicate string) (v: v != null);
  predicateByItself = rejects "unsupported" "let is" (predicate string) (let is = v: v == 1 || is v; in is);
  predicateTooNarrow = rejects "unsupported" "v:" (predicate string) (v: v == "a");
}
