# Seeded property tests: generated types and values against a plain checker written in Nix, and
# generated trees, most of them malformed, against the reader.
tc:
let
  inherit (builtins) all any attrNames attrValues elemAt filter genList isAttrs isInt isList isString length listToAttrs mapAttrs;
  inherit (import ./observe.nix tc) failure;
  T = tc.types;
  H = tc.hoas;

  inherit (import ./seeds.nix) below pick seeds several;
  named = values: listToAttrs (genList (index: { name = elemAt [ "a" "b" "c" ] index; value = elemAt values index; }) (length values));
  reverse = list: genList (index: elemAt list (length list - 1 - index)) (length list);

  scalar = pick [ null true 0 1 (-1) 1.0 "a" "b" [ ] { } ];

  # A type, the same with its unions reversed, what it accepts, and a value that is likely to fit.
  generate = depth: seed:
    let
      inner = generate (depth - 1);
      one = inner "${seed}1";
      parts = several 3 inner seed;
      simple = type: accepts: options: { inherit type accepts; mirror = type; sample = pick options; };
      around = former: rest: { type = former (part: part.type); mirror = former (part: part.mirror); } // rest;
      samples = seed: genList (index: (elemAt parts index).sample "${seed}${toString index}") (length parts);
      anyPart = seed: if parts == [ ] then null else (pick parts seed).sample "${seed}!";
      fits = open: value:
        isAttrs value
        && all (name: if value ? ${name} then (named parts).${name}.accepts value.${name} else name == "b") (attrNames (named parts))
        && (open || all (name: named parts ? ${name}) (attrNames value));
      record = former: open: around (of: former (mapAttrs (name: part: if name == "b" then T.optional (of part) else of part) (named parts))) {
        accepts = fits open;
        sample = seed: removeAttrs (named (samples seed)) [ (pick [ "a" "b" "b" "d" "d" "d" ] seed) ] // pick [ { } { } { d = 1; } ] "${seed}+";
      };
      leaves = [
        (simple T.any (_: true) [ 1 ])
        (simple T.nat (value: isInt value && value >= 0) [ 0 7 ])
        (simple T.string isString [ "a" ])
        (simple (T.enum [ "a" null 1 ]) (value: value == "a" || value == null || (isInt value && value == 1)) [ "a" null 1 ])
        (simple (T.between 0 1) (value: isInt value && value >= 0 && value <= 1) [ 0 1 2 ])
      ];
      compounds = [
        (around (of: T.listOf (of one)) { accepts = value: isList value && all one.accepts value; sample = several 3 one.sample; })
        (around (of: T.attrsOf (of one)) { accepts = value: isAttrs value && all one.accepts (attrValues value); sample = seed: named (several 3 one.sample seed); })
        (around (of: T.tuple (map of parts)) {
          accepts = value: isList value && length value == length parts && all (index: (elemAt parts index).accepts (elemAt value index)) (genList (index: index) (length parts));
          sample = samples;
        })
        (record T.record false)
        (record T.openRecord true)
        {
          type = T.oneOf (map (part: part.type) parts);
          mirror = T.oneOf (reverse (map (part: part.mirror) parts));
          accepts = value: any (part: part.accepts value) parts;
          sample = anyPart;
        }
        (around (of: T.allOf (map of parts)) { accepts = value: all (part: part.accepts value) parts; sample = anyPart; })
        (around (of: T.nullOr (of one)) { accepts = value: value == null || one.accepts value; inherit (one) sample; })
        (around (of: T.dependent T.any (_: of one)) { inherit (one) accepts sample; })
        (around (of: T.refined "not empty" (of one) (value: value != [ ])) { accepts = value: one.accepts value && value != [ ]; inherit (one) sample; })
      ];
      chosen = pick (if depth == 0 then leaves else compounds ++ compounds ++ leaves) seed;
    in
    chosen // { sample = seed: if below 12 "${seed}?" == 0 then scalar seed else chosen.sample seed; };

  cases = map (seed: let case = generate 3 "type${seed}"; in case // { inherit seed; value = case.sample "value${seed}"; }) (seeds 1500);
  against = property: [ (map (case: case.seed) (filter (case: !property case) cases)) [ ] ];
  share = list: predicate: let count = length (filter predicate list); in count * 20 > length list && count * 20 < length list * 19;

  tree = scope: depth: seed:
    let
      part = index: tree scope (depth - 1) "${seed}${toString index}";
      body = variable: tree (scope ++ [ variable ]) (depth - 1) "${seed}b";
      fill = combinator: builtins.foldl' (partial: index: if builtins.isFunction partial then partial (part index) else partial) combinator (genList (index: index) 6);
      leaves = scope ++ scope ++ (with H; [ nat nat bool unit zero zero true_ tt refl (u 0) (natLit 2) (stringLit "a") ]);
      junk = [ null 1 "a" { } [ ] (x: x) { _htag = "succ"; } { _htag = "lam"; } { _htag = 1; } { _htag = "variable"; level = 0; } (throw "no") ];
      nodes = with H;
        map (binder: binder "x" (part 0) body) [ lam lam forall sigma ]
        ++ [ (let_ "x" (part 0) (part 1) body) ]
        ++ map fill [ succ listOf sum eq nil cons pair inl inr ann ann app fst_ snd_ absurd strEq ind boolElim listElim sumElim j maybe T.fn T.vector T.either T.attrsOf record variant T.enum T.named ];
    in
    pick (if below 25 "${seed}?" == 0 then junk else if depth == 0 || below 3 "${seed}!" == 0 then leaves else nodes) seed;

  judgements = map (seed: rec {
    inherit seed;
    type = pick [ (tree [ ] 2 "type${seed}") H.nat (H.u 1) (T.fn H.nat H.nat) ] seed;
    term = H.ann (tree [ ] 3 "term${seed}") type;
    report = tc.report type term;
  }) (seeds 1500);
in
{
  verdictsAgree = against (case: tc.is case.type case.value == case.accepts case.value);
  branchOrderIsIrrelevant = against (case: tc.is case.mirror case.value == case.accepts case.value);
  lazyAgrees = against (case: (failure (tc.lazy case.type case.value) == null) == case.accepts case.value);
  exactTermsAgree = against (case: !case.accepts case.value || failure (tc.normalize case.type case.value) == null);
  bothVerdictsOccur = [ (share cases (case: case.accepts case.value)) true ];

  treesGetAVerdict = [
    (map (case: case.seed) (filter (case: case.report.ok == H.checkHoas case.type case.term ? error) judgements))
    [ ]
  ];
  treesNeverReachABug = [ (filter (case: any (error: error.kind == "limit" || builtins.match ".*a bug.*" error.message != null) case.report.errors) judgements) [ ] ];
  # A throw that `tryEval` catches is an orderly refusal; a panic or a crash is not caught.
  everyBuiltinSurvivesATree = [
    (all (case: all (result: builtins.isBool (builtins.tryEval (builtins.deepSeq result null)).success) [
      (tc.extract case.type case.term) (tc.normalize case.type case.term) (tc.lazy case.type (scalar case.seed))
      (tc.report case.term (scalar case.seed)) (H.inferHoas case.term) (H.elab case.term)
    ]) judgements)
    true
  ];
  someTreesAreWellTyped = [ (share judgements (case: case.report.ok)) true ];
}
