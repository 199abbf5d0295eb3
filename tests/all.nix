# Every Nix-level test, for both hosts. It evaluates to { total; wrong = [ ]; }:
#
#   scripts/nix eval --json --file tests/all.nix
#   nix-typecheck eval --json tests/all.nix
let
  inherit (builtins) attrNames concatLists elemAt filter length mapAttrs;
  tc = builtins.typecheckLib;
  inherit (import ./observe.nix tc) faults failure;

  # A case is [ type value errors ], and an error is [ kind path… ].
  verdicts = file: mapAttrs (_: case: [ (faults (tc.report (elemAt case 0) (elemAt case 1))) (elemAt case 2) ]) (import file tc);
  # A case is [ actual expected ].
  results = file: import file tc;

  suites = {
    data = verdicts ./data.nix;
    functions = verdicts ./functions.nix;
    mistakes = verdicts ./mistakes.nix;
    nixpkgs = verdicts ./nixpkgs.nix;
    outputs = verdicts ./outputs.nix;
    proofs = verdicts ./proofs.nix;
    recursion = verdicts ./recursion.nix;
    sets = verdicts ./sets.nix;
    builtins = results ./builtins.nix;
    configurations = import ./configurations.nix (import ./module-system) tc;
    core = results ./core.nix;
    documented = results ./documented.nix;
    environments = results ./environments.nix;
    extract = results ./extract.nix;
    kept = results ./kept.nix;
    lazy = results ./lazy.nix;
    library = results ./library.nix;
    messages = results ./messages.nix;
    packagePlaces = results ./package-places.nix;
    random = results ./random.nix;
    sealed = results ./sealed.nix;
    streams = results ./streams.nix;
    examples.all = [ (import ../examples).errors [ ] ];
  };

  judge =
    suite: name:
    let
      case = suites.${suite}.${name};
      actual = elemAt case 0;
    in
    if failure actual != null then
      { case = "${suite}.${name}"; failed = failure actual; }
    else if actual != elemAt case 1 then
      { case = "${suite}.${name}"; inherit actual; expected = elemAt case 1; }
    else
      null;

  outcomes = concatLists (map (suite: map (judge suite) (attrNames suites.${suite})) (attrNames suites));
in
{
  total = length outcomes;
  wrong = filter (outcome: outcome != null) outcomes;
}
