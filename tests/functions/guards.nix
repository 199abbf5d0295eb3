types:
let
  inherit (import ./case.nix) accepts rejects;
  inherit (types) fn fn2 any attrs bool int nat string ints strings level every;
  inherit (types) attrsOf between dependent either enum extend hash hashOf instantiable listOf mapOf;
  inherit (types) derivation matching named nullOr openRecord optional record recordWith refined storePath;
  inherit (types.nixpkgs) license meta;
  port = between 1 65535;
  word = matching "[a-z]+";
  even = refined "even" int (n: n / 2 * 2 == n);
  small = refined "small" nat (n: assert n >= 0; if n < 10 then true else "it has two digits");
  filled = A: refined "filled" (listOf A) (list: list != [ ]);
  span = refined "ordered" (record { from = int; to = int; }) (r: r.from <= r.to);
  sized = dependent (openRecord { size = nat; }) (r: openRecord { items = types.vector r.size int; });
  settings = recordWith { port = int; } string;
  counts = mapOf word int;
in
{
  inRange = accepts (fn bool port) (secure: if secure then 8443 else 8080);
  pastRange = rejects "refinement" "65536" (fn bool port) (b: if b then 1 else 65536);
  belowRange = rejects "refinement" "-1" (fn any port) (_: -1);
  rangeOfNegatives = accepts (fn any (between (-5) 5)) (_: -5);
  stringInRange = rejects "mismatch" ''"80"'' (fn any port) (_: "80");
  sumInRange = rejects "unsupported" "n + 1" (fn port port) (n: n + 1);
  defaultInRange = accepts (fn (record { port = optional port; }) port) ({ port ? 22 }: port);
  boundInRange = accepts (fn any port) (_: let id = x: x; ssh = 22; in id ssh);
  tableInRange = accepts (fn level port) (l: { debug = 1; info = 2; error = 3; }.${l});
  enumInRange = accepts (fn (enum [ 80 443 ]) port) (n: n);
  enumPastRange = rejects "refinement" "n" (fn (enum [ 0 443 ]) port) (n: n);
  testedInRange = accepts (fn int (nullOr port)) (n: if n == 80 then n else null);
  rangeWidens = accepts (fn (between 1 1023) (between 0 65535)) (n: n);
  rangeOverlaps = rejects "unsupported" "n" (fn (between 0 1023) port) (n: n);
  inList = accepts (fn port (listOf port)) (p: [ p 80 ] ++ [ 443 ]);
  wrongInList = rejects "refinement" "0" (fn port (listOf port)) (p: [ p 0 ]);
  inRecord = accepts (fn string (record { host = string; port = nullOr port; })) (host: { inherit host; port = 25; });
  wrongInRecord = rejects "refinement" "0" (fn any (attrsOf port)) (_: { a = 1; b = 0; });
  inUnion = accepts (fn bool (either port word)) (b: if b then 1 else "auto");
  wrongInUnion = rejects "refinement" ''"Auto"'' (fn any (either port word)) (_: "Auto");
  asArgument = accepts (fn (fn port string) string) (listen: listen 80);
  wrongArgument = rejects "refinement" "0" (fn (fn port string) string) (listen: listen 0);

  matchesInPart = rejects "refinement" ''"a1"'' (fn any word) (_: "a1");
  interpolatedMatch = rejects "unsupported" ''"a'' (fn string word) (s: "a${s}");
  isHash = accepts (fn any hash) (_: "sha1-2jmj7l5rSw0yVb/vlWAYkK/YBwk=");
  shortHash = rejects "refinement" ''"sha256-AAAA"'' (fn any hash) (_: "sha256-AAAA");
  isHashOf = accepts (fn any (hashOf "sha1")) (_: "sha1-2jmj7l5rSw0yVb/vlWAYkK/YBwk=");
  hashOfAnother = rejects "refinement" ''"sha1-'' (fn any (hashOf "sha256")) (_: "sha1-2jmj7l5rSw0yVb/vlWAYkK/YBwk=");
  hashOfIsHash = accepts (fn (hashOf "sha256") hash) (h: h);
  hashIsNoHashOf = rejects "unsupported" "h" (fn hash (hashOf "sha256")) (h: h);
  algorithmsDiffer = rejects "unsupported" "h" (fn (hashOf "sha1") (hashOf "sha256")) (h: h);
  inStore = (if builtins.storeDir == "/nix/store" then accepts else rejects "refinement" ''"/nix/store/0'')
    (fn any storePath) (_: "/nix/store/0c8c5p0x1f0rw7pzg6g3y4b8l2vi1n5z-a");
  outsideStore = rejects "refinement" ''"/usr"'' (fn any storePath) (_: "/usr");

  satisfies = accepts (fn bool even) (b: if b then 2 else -4);
  fails = rejects "refinement" "3" (fn any even) (_: 3);
  failsWithReason = rejects "refinement" "10" (fn any small) (_: 10);
  predicateSeesOnlyItsBase = rejects "mismatch" "-1" (fn any small) (_: -1);
  predicateThrows = rejects "evaluation" "1" (fn any (refined "broken" int (_: throw "no"))) (_: 1);
  bothGuards = rejects "refinement" "0" (fn any (refined "even" port (n: n / 2 * 2 == n))) (_: 0);
  constantList = accepts (fn any (filled int)) (_: [ 1 2 ]);
  emptyList = rejects "refinement" "[ ]" (fn any (filled int)) (_: [ ]);
  listOfUnknowns = rejects "unsupported" "[ n ]" (fn int (filled int)) (n: [ n ]);
  guardOverVariable = rejects "unsupported" "[ ]" (every (A: fn A (filled A))) (_: [ ]);
  constantSet = accepts (fn any span) (_: { from = 1; to = 2; });
  wrongConstantSet = rejects "refinement" "{ from" (fn any span) (_: { from = 2; to = 1; });
  constantDepends = accepts (fn any sized) (_: { size = 1; items = [ 7 ]; });
  wrongConstantDepends = rejects "mismatch" "{ size" (fn any sized) (_: { size = 2; items = [ 7 ]; });

  constantLicense = accepts (fn any license) (_: { shortName = "x"; free = true; deprecated = false; redistributable = true; });
  licenseInMeta = accepts (fn license meta) (license: { inherit license; });
  licensesInMeta = accepts (fn2 license (listOf license) meta) (main: others: { license = if others == [ ] then main else [ main ] ++ others; });
  setInMeta = accepts (fn string meta) (shortName: { license = [ "mit" { inherit shortName; } ]; });
  anySetInMeta = rejects "unsupported" "license;" (fn attrs meta) (license: { inherit license; });
  derivationInMeta = rejects "unsupported" "license;" (fn derivation meta) (license: { inherit license; });
  metaPassesThrough = accepts (fn meta meta) (m: m // { broken = true; });
  instantiableIsDerivation = accepts (fn instantiable (record { a = instantiable; b = derivation; c = string; })) (d: { a = d; b = d; c = "${d}"; });
  derivationMayNotInstantiate = rejects "unsupported" "d" (fn derivation instantiable) (d: d);
  updateMayNotInstantiate = rejects "unsupported" "d //" (fn instantiable instantiable) (d: d // { drvPath = ""; });

  restIsBuilt = accepts (fn string settings) (host: { port = 1; inherit host; });
  restIsChecked = rejects "mismatch" "2" (fn any settings) (_: { port = 1; other = 2; });
  restHasItsType = accepts (fn settings string) (s: s.host or "localhost");
  restMayBeMissing = rejects "missing" "host" (fn settings string) (s: s.host);
  restIsWalked = accepts (fn settings strings) (s: builtins.attrValues (removeAttrs s [ "port" ]));
  restIsMerged = accepts (fn2 settings settings settings) (a: b: a // b);
  restIsData = accepts (fn settings string) builtins.toJSON;
  restIsTable = accepts (fn settings (attrsOf (either int string))) (s: s);
  openHasNoRest = rejects "mismatch" "s" (fn (openRecord { port = int; }) settings) (s: s);
  tableMayHidePort = rejects "mismatch" "{ port" (fn (attrsOf string) settings) (t: { port = 1; } // t);
  derivationHasNoRest = rejects "mismatch" "{ type" (fn string (recordWith { } string)) (x: { type = "derivation"; drvPath = x; outPath = x; });
  extended = accepts (fn int (extend (named "A" (record { a = int; })) { b = int; })) (a: { inherit a; b = a; });
  extendedLacks = rejects "missing" "{ inherit" (fn int (extend (record { a = int; }) { b = int; })) (a: { inherit a; });

  mapIsBuilt = accepts (fn int counts) (n: { one = n; two = n; });
  mapHasWrongName = rejects "refinement" "{ One" (fn int counts) (n: { One = n; });
  mapHasWrongValue = rejects "mismatch" "null" (fn any counts) (_: { one = null; });
  mapOfEnum = accepts (fn level (mapOf level int)) (l: { ${l} = 1; });
  mapOutsideEnum = rejects "mismatch" "{ warn" (fn any (mapOf level int)) (_: { warn = 1; });
  mapOfAnyName = rejects "unsupported" "{ $" (fn string counts) (k: { ${k} = 1; });
  mapIsTable = accepts (fn counts ints) builtins.attrValues;
  mapWidens = accepts (fn (mapOf level nat) (mapOf word int)) (m: m);
  mapNarrows = rejects "unsupported" "m" (fn counts (mapOf level int)) (m: m);
  tableIsNoMap = rejects "unsupported" "t" (fn (attrsOf int) counts) (t: t);
}
