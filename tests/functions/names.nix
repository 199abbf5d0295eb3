types:
let
  inherit (import ./case.nix) accepts rejects;
  inherit (types) fn fn2 any bool int string ints strings every;
  inherit (types) attrsOf enum listOf openRecord optional record;
  inherit (builtins) attrNames filter foldl' getAttr groupBy head isInt lessThan partition sort;
  sizes = record { small = int; large = optional int; };
  forEach = list: f: map f list;
in
{
  folds = accepts (fn sizes int) (r: foldl' (total: k: total + r.${k}) 0 (attrNames r));
  foldsOpen = accepts (fn (openRecord { a = int; }) int) (r: foldl' (n: k: if isInt r.${k} then n + r.${k} else n) 0 (attrNames r));
  foldsInside = accepts (fn (record { r = sizes; }) int) (x: let names = attrNames x.r; in foldl' (n: k: n + getAttr k x.r) 0 names);
  foldsAnother = rejects "missing" "k}" (fn2 sizes sizes int) (r: s: foldl' (n: k: n + s.${k}) 0 (attrNames r));
  foldsWrongly = rejects "mismatch" "r.$" (fn sizes string) (r: foldl' (text: k: text + r.${k}) "" (attrNames r));
  foldsAnotherName = rejects "missing" "last}" (fn sizes any) (r: foldl' (last: k: builtins.seq r.${last} k) "large" (attrNames r));
  sorts = accepts (fn sizes strings) (r: sort (a: b: r.${a} < r.${b}) (attrNames r));
  parts = accepts (fn sizes strings) (r: (partition (k: r.${k} > 0) (attrNames r)).right);
  groups = accepts (fn sizes (attrsOf strings)) (r: groupBy (k: toString r.${k}) (attrNames r));
  afterFilter = accepts (fn sizes ints) (r: map (k: r.${k}) (sort lessThan (filter (k: r.${k} > 0) (attrNames r))));
  throughHelper = accepts (fn sizes ints) (r: forEach (attrNames r) (k: r.${k}));
  throughLibrary = accepts (fn2 (every (A: fn2 (fn A bool) (listOf A) bool)) sizes int) (some: r: if some (k: r.${k} > 0) (attrNames r) then 1 else 0);
  recurses = accepts (fn sizes int) (r: let go = ks: if ks == [ ] then 0 else r.${head ks} + go (builtins.tail ks); in go (attrNames r));
  evidenceStaysInside = rejects "missing" "head" (fn2 sizes sizes int) (r: s: let big = x: sort (a: b: x.${a} < x.${b}) (attrNames x); in s.${head (big r)});

  endsDiffer = accepts (fn2 string string (attrsOf int)) (a: b: { "etc/${a}.json" = 1; "etc/${b}.toml" = 2; "etc/README" = 3; });
  oneEndHoldsTheOther = rejects "unsupported" ''"$'' (fn2 string string any) (a: b: { "x${a}.gz" = 1; "${b}.tar.gz" = 2; });
  sameStart = accepts (fn string (attrsOf int)) (n: { ${n} = 1; "${n}-dev" = 2; "${n}-dev-dev" = 3; });
  otherStart = rejects "unsupported" ''"$'' (fn2 string string any) (m: n: { ${m} = 1; "${n}-dev" = 2; });
  sameName = rejects "unsupported" ''"$'' (fn string any) (n: { "${n}.a" = 1; "${n}.a" = 2; });
  knownNameFits = rejects "unsupported" ''"$'' (fn string any) (n: { "a.conf" = 1; "${n}.conf" = 2; });
  knownNameLacksText = accepts (fn2 string string (attrsOf int)) (a: b: { default = 1; "${a}-${b}" = 2; });

  merged = rejects "unsupported" "k}" (fn (enum [ "k" ]) int) (k: { a.z = 0; a = { ${k} = 1; }; }.a.k);
  mergedQuoted = rejects "unsupported" ''"$'' (fn (enum [ "k" ]) int) (k: let a = { }; a = { "${k}".b = 1; }; in a.k.b);
  mergedByPath = accepts (fn (enum [ "k" ]) int) (k: { a = { z = 0; }; a.${k} = 1; }.a.k);
  mergedInto = accepts (fn (enum [ "k" ]) int) (k: { a = { ${k} = 1; }; a = { z = 0; }; }.a.k);
  mergedTable = accepts (fn string (attrsOf int)) (k: { a.z = 0; a = { "x-${k}" = 1; }; }.a);
}
