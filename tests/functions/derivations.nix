types:
let
  inherit (import ./case.nix) accepts rejects;
  inherit (types) fn fn2 any attrs int string strings;
  inherit (types) attrsOf enum listOf openRecord optional record;
  inherit (builtins) foldl' isString mapAttrs typeOf;
  built = types.derivation;
  input = openRecord { outPath = string; };
  make = more: derivation ({ name = "n"; system = "s"; builder = "/b"; } // more);
in
{
  keepsArguments = accepts (fn string string) (version: let d = make { inherit version; }; in d.name + d.version + d.system);
  argumentKeepsItsType = rejects "mismatch" "(make" (fn int string) (jobs: (make { inherit jobs; }).jobs);
  lacksOtherAttributes = rejects "missing" "version" (fn any any) (_: (make { }).version);
  addsItsOwn = accepts (fn any strings) (_: let d = make { type = 1; }; in [ d.type d.outputName "${d.out}" ] ++ map toString d.all);
  hasItsOutputs = accepts (fn any string) (_: "${(make { outputs = [ "bin" "dev" ]; }).dev}");
  hasNoOtherOutput = rejects "missing" "out)" (fn any any) (_: (make { outputs = [ "bin" ]; }).out);
  mayLackAnOutput = rejects "missing" "dev)" (fn (listOf (enum [ "out" "dev" ])) any) (outputs: (make { inherit outputs; }).dev);
  outputReplacesArgument = rejects "mismatch" "(make" (fn any string) (_: (make { outputs = [ "name" ]; }).name);
  knownOutputs = accepts (fn (listOf (enum [ "out" "dev" ])) string) (outputs: "${make { inherit outputs; }}");
  anyOutputs = rejects "mismatch" "make" (fn strings string) (outputs: "${make { inherit outputs; }}");
  anyOutputsInInput = rejects "mismatch" "make" (fn strings any) (outputs: toString (make { inherit outputs; }));
  anyOutputsMakeADerivation = accepts (fn strings (record { a = built; b = string; })) (outputs: rec { a = make { inherit outputs; }; b = a.outPath; });
  outputAsMethod = rejects "mismatch" "make" (fn any string) (_: "${make { outputs = [ "__toString" ]; }}");
  environment = accepts (fn (attrsOf string) string) (env: "${derivation (removeAttrs env [ "args" "outputs" "__contentAddressed" "__ignoreNulls" "__impure" "__structuredAttrs" ] // { name = "n"; system = "s"; builder = "/b"; })}");
  buildsOnTheLast = accepts (fn strings built) (foldl' (last: step: make { inherit last step; inputs = [ last ]; }) (make { }));

  methodOnItsSet = accepts (fn built string) (d: if d ? __toString then d.__toString d else d.outPath);
  methodStillPrints = accepts (fn built string) (d: if d ? __toString then "${d}" else toString d);
  methodOnAnother = rejects "mismatch" "d.__toString" (fn2 built built string) (d: e: if d ? __toString then d.__toString e else "");
  methodByDefault = rejects "mismatch" "(d.__toString" (fn built string) (d: (d.__toString or toString) 1);
  methodMoved = rejects "mismatch" "__toString; }" (fn built string) (d: if d ? __toString then "${{ inherit (d) __toString; }}" else "");
  methodWithoutPath = rejects "mismatch" "removeAttrs" (fn built string) (d: if d ? __toString then "${removeAttrs d [ "outPath" ]}" else "");
  methodIsWritten = accepts (fn built built) (d: d // { __toString = _: "text"; });

  openWithPath = accepts (fn input strings) (i: [ "${i}/lib" (toString i) (i + "/bin") (builtins.readFile i) ]);
  openWithoutPath = rejects "mismatch" "i}" (fn (openRecord { rev = string; }) string) (i: "${i}");
  openWithOtherPath = rejects "mismatch" "i}" (fn (openRecord { outPath = int; }) string) (i: "${i}");
  statedMethod = rejects "mismatch" "i}" (fn (openRecord { outPath = string; __toString = optional int; }) string) (i: "${i}");
  tableMayHideMethod = rejects "mismatch" "t //" (fn (attrsOf string) string) (t: "${t // { outPath = ""; }}");
  hiddenMethodIsNoFunction = rejects "mismatch" "i)" (fn input (openRecord { __toString = optional (fn any string); })) (i: i);
  hidesGoodMethod = accepts (fn string input) (name: { outPath = ""; inherit name; __toString = self: self.name; });
  hidesBadMethod = rejects "mismatch" "1" (fn (fn input string) string) (show: show { outPath = ""; __toString = 1; });

  openBecomesDerivation = rejects "mismatch" "mapAttrs" (fn attrs (attrsOf string)) (s: mapAttrs (_: v: if isString v then v else "") s);
  openGainsType = rejects "mismatch" "mapAttrs" (fn attrs (attrsOf string)) (s: mapAttrs (_: typeOf) s // { type = "derivation"; });
  openOfKinds = accepts (fn attrs (attrsOf string)) (mapAttrs (_: typeOf));
  openOfNames = accepts (fn attrs (attrsOf string)) (mapAttrs (name: _: name));
  openOfNumbers = accepts (fn attrs (attrsOf int)) (mapAttrs (_: _: 1));
  openWithoutPaths = accepts (fn attrs (attrsOf string)) (s: mapAttrs (_: _: "derivation") (removeAttrs s [ "drvPath" ]));
}
