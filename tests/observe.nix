# What the tests look at, and the inputs that several of them need.
tc:
let
  inherit (builtins) concatStringsSep deepSeq filter foldl' genList head isString match split;
in
rec {
  faults = report: map (error: [ error.kind ] ++ error.path) report.errors;
  messages = report: map (error: error.message) report.errors;

  # Why a value fails to evaluate in full, or null. Unlike `tryEval`, a report has the message.
  failure =
    value:
    let report = tc.report tc.types.unit (deepSeq value null);
    in if report.ok then null else head (match "evaluation failed: (.*)" (unplaced (head (messages report))));

  # Hosts know more or fewer positions, and a file's path depends on where the tests are.
  unplaced = message: concatStringsSep "" (filter isString (split " at /[^:]*:[0-9]+:[0-9]+" message));

  # Evaluating this is an error that `tryEval` does not hide.
  forced = abort "this value must not be forced";
  package = { type = "derivation"; name = "demo-1.0"; drvPath = forced; outPath = forced; };

  times = count: step: start: foldl' (value: _: step value) start (genList (index: index) count);

  add = m: n: with tc.hoas; ind (lam "_" nat (_: nat)) n (lam "_" nat (_: lam "sum" nat succ)) m;
  multiply = m: n: with tc.hoas; ind (lam "_" nat (_: nat)) zero (lam "_" nat (_: lam "product" nat (add n))) m;
}
