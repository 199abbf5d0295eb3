types:
let
  inherit (import ./case.nix) accepts rejects rejectsAll;
  inherit (types) fn fn2 any attrs bool int string strings package pinned level source;
  inherit (types) attrsOf either enum nullOr openRecord optional record;
  named = openRecord { name = string; };
  point = record { x = int; y = int; };
  options = record { host = optional string; port = optional int; };
  server = record { host = string; port = int; };
in
{
  selects = accepts (fn package string) (p: p.pname + p."version");
  selectsDeep = accepts (fn (record { a = record { b = int; }; }) int) (r: r.a.b);
  selectsTypo = rejects "missing" "pnmae" (fn package string) (p: p.pnmae);
  selectsOptional = rejects "missing" "rev" (fn pinned string) (p: p.rev);
  selectsHidden = rejects "missing" "other" (fn named any) (p: p.other);
  selectsFromAttrs = rejects "missing" "a" (fn attrs any) (s: s.a);
  selectsFromAny = rejects "mismatch" "s" (fn any any) (s: s.a);
  selectsFromNull = rejects "mismatch" "p" (fn (nullOr package) string) (p: p.pname);
  selectsFromString = rejects "mismatch" "p.pname" (fn package string) (p: p.pname.first);
  selectsFromTable = accepts (fn (attrsOf int) int) (t: t.a + t.b);
  selectsCommon = accepts (fn source string) (s: s.kind);
  selectsFromOneBranch = rejects "missing" "url" (fn source string) (s: s.url);

  orDefault = accepts (fn pinned string) (p: p.rev or "HEAD");
  orNull = accepts (fn pinned (nullOr string)) (p: p.rev or null);
  orOnNull = accepts (fn (nullOr package) string) (p: p.pname or "none");
  orOnBranches = accepts (fn source string) (s: s.url or s.dir);
  orOnString = accepts (fn (either string package) string) (p: p.pname or p);
  orWrongDefault = rejects "mismatch" "0" (fn pinned string) (p: p.rev or 0);
  orOnHidden = rejects "mismatch" ''p.version or "0"'' (fn named string) (p: p.version or "0");
  orOnAny = accepts (fn any any) (x: x.a.b or 1);
  orOnClosed = accepts (fn package int) (p: p.priority or 5);
  orKeepsNull = rejects "mismatch" ''r.a or ""'' (fn (record { a = nullOr string; }) string) (r: r.a or "");

  builds = accepts (fn2 int int point) (x: y: { inherit x y; });
  buildsNested = accepts (fn int (record { a = point; })) (n: { a.x = n; a.y = n; });
  buildsRecursive = accepts (fn int point) (n: rec { y = x + 1; x = n; });
  buildsFrom = accepts (fn package (record { pname = string; })) (p: { inherit (p) pname; });
  buildsOptional = accepts (fn int options) (port: { inherit port; });
  buildsOpen = accepts (fn string named) (name: { inherit name; extra = 1; f = x: x; });
  buildsBadExtra = rejects "mismatch" ''"x"'' (fn string named) (name: { inherit name; extra = 1 + "x"; });
  buildsTooFew = rejects "missing" "{ x = n; }" (fn int point) (n: { x = n; });
  buildsTooMany = rejects "unexpected" "z" (fn int point) (n: { x = n; y = n; z = n; });
  buildsWrongField = rejects "mismatch" "toString n" (fn int point) (n: { x = n; y = toString n; });
  buildsTable = accepts (fn int (attrsOf int)) (n: { a = n; b = 2; });
  buildsBadTable = rejects "mismatch" ''"2"'' (fn int (attrsOf int)) (n: { a = n; b = "2"; });
  inheritsMissing = rejects "missing" "name" (fn package named) (p: { inherit (p) name; });
  selfReference = accepts (fn int int) (n: let self = { a = n; b = self.a + 1; }; in self.b);
  everyField = rejectsAll [
    { kind = "mismatch"; at = "null"; }
    { kind = "mismatch"; at = "[ ]"; }
  ] (fn any point) (_: { x = null; y = [ ]; });

  widens = accepts (fn package (openRecord { pname = string; })) (p: p);
  widensToTable = accepts (fn package (attrsOf string)) (p: p);
  widensToOptional = accepts (fn server options) (s: s);
  narrowsOptional = rejects "missing" "p" (fn pinned (record { rev = string; })) (p: p);
  closesOpen = rejects "unexpected" "p" (fn named (record { name = string; })) (p: p);
  dropsField = rejects "unexpected" "p" (fn package (record { pname = string; })) (p: p);
  openIsNoTable = rejects "mismatch" "p" (fn named (attrsOf string)) (p: p);
  openHidesOptional = rejects "mismatch" "p" (fn named (openRecord { rev = optional string; })) (p: p);
  tableIsNoRecord = rejects "missing" "t" (fn (attrsOf string) named) (t: t);

  pattern = accepts (fn package string) ({ pname, version }: pname + version);
  patternDefault = accepts (fn options string) ({ host ? "localhost", port ? 80 }: "${host}:${toString port}");
  patternDefaultUsesOther = accepts (fn package string) ({ pname, name ? pname + "-" + version, version }: name);
  patternWhole = accepts (fn package package) (p@{ pname, ... }: p // { version = pname; });
  patternWholeLacksDefault = rejects "missing" "rev" (fn pinned string) ({ rev ? "HEAD" }@p: p.rev);
  patternWrongDefault = rejects "mismatch" "port" (fn options int) ({ port ? "80", ... }: port);
  patternNullDefault = accepts (fn pinned string) ({ rev ? null }: if rev == null then "" else rev);
  patternUnguardedNull = rejects "mismatch" "rev" (fn pinned string) ({ rev ? null }: "${rev}");
  patternHiddenDefault = rejects "mismatch" "n" (fn named int) ({ n ? 1, ... }: n);
  patternClosed = rejects "unexpected" "{ pname }" (fn package string) ({ pname }: pname);
  patternClosedOnOpen = rejects "unexpected" "{ name }" (fn named string) ({ name }: name);
  patternClosedOnOptional = rejects "unexpected" "{ }" (fn pinned int) ({ }: 1);
  patternRequiresOptional = rejects "missing" "rev" (fn pinned int) ({ rev }: 1);
  patternOnInt = rejects "mismatch" "{ ... }" (fn int int) ({ ... }: 1);
  patternOnNull = rejects "mismatch" "{ ... }" (fn (nullOr package) int) ({ ... }: 1);

  updates = accepts (fn point point) (p: p // { x = p.x + 1; });
  updatesType = accepts (fn point (record { x = string; y = int; })) (p: p // { x = "0"; });
  updatesOpen = accepts (fn named (openRecord { name = string; n = int; })) (p: p // { n = 1; });
  defaults = accepts (fn options server) (o: { host = "localhost"; port = 80; } // o);
  defaultsOfOtherType = rejects "mismatch" ''{ host = ""; port = null; } // o'' (fn options server) (o: { host = ""; port = null; } // o);
  openOverrides = rejects "mismatch" "({ n = 1; } // p).n" (fn named int) (p: ({ n = 1; } // p).n);
  tableOverrides = rejects "mismatch" "({ n = 1; } // t).n" (fn (attrsOf string) int) (t: ({ n = 1; } // t).n);
  mergesTables = accepts (fn2 (attrsOf int) (attrsOf int) (attrsOf int)) (a: b: a // b // { c = 1; });
  mergesAttrs = accepts (fn2 attrs attrs attrs) (a: b: a // b);
  updatesSometimes = accepts (fn bool pinned) (b: { } // (if b then { rev = "x"; } else { }));
  updatesBranches = accepts (fn source source) (s: if s.kind == "git" then s // { url = ""; } else s);
  updatesAdds = rejects "unexpected" "z" (fn point point) (p: p // { z = 1; });
  updatesNull = rejects "mismatch" "p" (fn (nullOr point) any) (p: { } // p);
  updatesList = rejects "mismatch" "[ ]" (fn point any) (p: p // [ ]);

  dynamic = accepts (fn2 string int (attrsOf int)) (k: v: { ${k} = v; });
  dynamicNull = accepts (fn bool pinned) (b: { ${if b then "rev" else null} = "x"; });
  dynamicInt = rejects "mismatch" "n" (fn int attrs) (n: { ${n} = 1; });
  dynamicMayClash = rejects "unsupported" "k" (fn string attrs) (k: { a = 1; ${k} = 2; });
  dynamicApart = accepts (fn string (attrsOf int)) (k: { a = 1; "with-${k}" = 2; "without-${k}" = 3; });
  dynamicSamePrefix = rejects "unsupported" ''"ab'' (fn2 string string attrs) (j: k: { "a${j}" = 1; "ab${k}" = 2; });
  dynamicClashes = rejects "unexpected" "k" (fn (enum [ "a" "b" ]) attrs) (k: { a = 1; ${k} = 2; });
  indexesTable = accepts (fn2 (attrsOf int) string int) (t: k: t.${k} + t."x-${k}");
  indexesByEnum = accepts (fn level int) (l: { debug = 0; info = 1; error = 2; }.${l});
  indexesQuoted = accepts (fn level int) (l: { debug = 0; info = 1; error = 2; }."${l}");
  indexesQuotedTag = accepts (fn source string) (s: { git = s.url; local = s.dir; }."${s.kind}");
  indexesIncomplete = rejects "missing" "l" (fn level int) (l: { debug = 0; info = 1; }.${l});
  indexesIncompleteOr = accepts (fn level int) (l: { debug = 0; }.${l} or 1);
  indexesAfterTest = accepts (fn level int) (l: if l == "error" then 2 else { debug = 0; info = 1; }.${l});
  indexesByString = rejects "missing" "k" (fn string int) (k: { a = 1; }.${k});
  indexesByStringOr = accepts (fn string int) (k: { a = 1; b = 2; }.${k} or 0);
  indexesByStringOrThrow = accepts (fn string int) (k: { a = 1; }.${k} or (throw "no ${k}"));
  indexesMixed = rejects "mismatch" ''{ a = 1; b = ""; }.'' (fn string int) (k: { a = 1; b = ""; }.${k} or 0);
  indexesAfterHas = accepts (fn string int) (k: let t = { a = 1; }; in if t ? ${k} then t.${k} else 0);
  indexesOtherKey = rejects "missing" "j" (fn2 string string int) (k: j: let t = { a = 1; }; in if t ? ${k} then t.${j} else 0);
  indexesByInt = rejects "mismatch" "n" (fn2 (attrsOf int) int int) (t: n: t.${n});
  indexesByNull = rejects "mismatch" "k" (fn2 (attrsOf int) (nullOr string) int) (t: k: t.${k} or 0);
  dispatches = accepts (fn2 (enum [ "up" "down" ]) int int) (k: { up = n: n + 1; down = n: n - 1; }.${k});

  withRecord = accepts (fn package string) (p: with p; pname + version);
  withTwo = accepts (fn2 package point string) (p: q: with p; with q; pname + toString x);
  withLosesToLet = accepts (fn package int) (p: let pname = 1; in with p; pname);
  withBuiltins = accepts (fn2 package strings int) (p: xs: with p; with builtins; length xs + stringLength pname);
  withMissing = rejects "missing" "name" (fn package string) (p: with p; name);
  withOpenHides = rejects "mismatch" "x" (fn2 point named int) (p: q: with p; with q; x);
  withOptionalFallsBack = accepts (fn pinned string) (p: with { rev = "HEAD"; }; with p; rev);
  withInt = rejects "mismatch" "n" (fn int int) (n: with { a = 1; }; with n; a);
  withNarrows = accepts (fn (record { a = nullOr int; }) int) (r: with r; if a == null then 0 else a);

  functor = accepts (fn int int) (n: { step = 2; __functor = self: x: x + self.step; } n);
  callsSet = rejects "mismatch" "p 1" (fn named any) (p: p 1);
  eitherRecord = accepts (fn bool (either point package)) (b: if b then { x = 1; y = 2; } else { pname = ""; version = ""; });
  functorIsFunction = accepts (fn int int) { step = 2; __functor = self: x: x + self.step; };
  overrides = rejects "unsupported" "rec" (fn any int) (_: rec { a = 1; b = a; __overrides.a = "x"; }.b);
}
