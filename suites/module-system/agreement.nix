# Seeded values of every type in `lib.types`, judged by the module system and by us.
# It gives a line for each disagreement, and then the counts.
{ lib, rounds ? 60 }:
let
  inherit (builtins) attrNames attrValues concatMap filter isAttrs isList length;
  inherit (import ../../tests/seeds.nix) pick seeds several;
  inherit (import ./generators.nix lib) generators uncovered;
  tc = builtins.typecheckLib;
  inherit (import ../../tests/observe.nix tc) failure messages;
  inherit (tc.nixpkgs) configuration fromOptions fromOptionType;

  # A file set refuses to be evaluated in full, and a derivation contains itself.
  data = dataTo 6;
  dataTo =
    depth: value:
    if isList value && depth > 0 then map (dataTo (depth - 1)) value
    else if isAttrs value && depth > 0 && !builtins.elem value._type or null [ "fileset" "option-type" ] then dataTo depth (attrValues value)
    else builtins.seq value null;

  hasPath =
    value:
    builtins.isPath value || isList value && builtins.any hasPath value
    || isAttrs value && !value ? outPath && !builtins.elem value._type or null [ "fileset" "option-type" ] && hasPath (attrValues value);

  # What docs/configurations.md lists as differences.
  isListed =
    subject: label: value: refusal: found:
    {
      configuration = builtins.any (text: lib.hasInfix text (toString refusal)) [ "no value defined" "used but not defined" ];
      fromOptionType = refusal == null && (lib.isDerivation value || lib.hasInfix "found a derivation" found);
      fromOptions = builtins.any (text: lib.hasInfix text found) [ "found a derivation" "without `drvPath`" "found the float 1.0" "`outPath` is missing" ] || lib.hasInfix "coercedTo" label;
    }
    .${subject};

  evaluate = type: values: lib.evalModules { modules = [ { options.it = lib.mkOption { inherit type; }; } ] ++ map (it: { inherit it; }) values; };
  decorate = seed: pick (with lib; [ id id id id id id (mkIf true) (mkIf false) mkForce mkDefault mkBefore (value: mkMerge [ value value ]) ]) seed;

  trials = name: seed:
    let
      made = generators.${name} "${name}${seed}";
      value = made.draw (_: lib.id) "${name}${seed}v";
      values = map (seed: decorate seed (made.draw decorate seed)) ([ "${name}${seed}d" ] ++ several 2 lib.id "${name}${seed}");
      one = evaluate made.type [ value ];
      many = evaluate made.type values;

      trial = subject: shown: result: report:
        let refusal = failure (data result.config.it);
        in
        {
          inherit subject;
          accepted = refusal == null;
          agrees = report.ok == (refusal == null);
          isListed = isListed subject made.label shown refusal (toString (messages report));
          line = "differs: ${subject} of ${made.label} at seed ${seed} on ${lib.generators.toPretty { multiline = false; } shown}: ${toString refusal} / ${toString (messages report)}";
        };

      # To make a file set of a path takes a builtin that old versions of Nix lack.
      isPortable = !lib.hasInfix "fileset" made.label || !hasPath [ value values ];
    in
    lib.optionals isPortable (
      [
        (trial "fromOptionType" value one (tc.report (fromOptionType made.type) value))
        (trial "configuration" values many (tc.report configuration many))
      ]
      ++ lib.optional (failure (data many.config.it) == null) (
        trial "fromOptions" values many (tc.report (fromOptions many.options) many.config)
      )
    );

  all = concatMap (name: concatMap (trials name) (seeds rounds)) (attrNames generators);
  count = keeps: toString (length (filter keeps all));
in
map (name: "differs: nothing generates ${name}") uncovered
++ map (trial: trial.line) (filter (trial: !trial.agrees && !trial.isListed) all)
++ [ "${toString (length (attrNames generators))} types, ${count (_: true)} trials, of which the module system refuses ${count (trial: !trial.accepted)}" ]
++ map (subject: "${count (trial: !trial.agrees && trial.isListed && trial.subject == subject)} of ${subject} differ as the manual says") [ "configuration" "fromOptionType" "fromOptions" ]
