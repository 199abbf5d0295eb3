# tc.nixpkgs.configuration, fromOptionType and fromOptions, for a module system `lib`.
lib: tc:
let
  inherit (builtins) foldl' genList head;
  inherit (import ./observe.nix tc) faults forced messages unplaced;
  inherit (lib) mkBefore mkDefault mkForce mkIf mkMerge mkOption types;
  inherit (tc.nixpkgs) configuration deferChecks fromOptions fromOptionType;

  framework = ./configurations/framework;
  evaluate = modules: lib.evalModules { modules = modules ++ [ (framework + "/default.nix") ]; specialArgs.modulesPath = toString framework; };
  report = modules: tc.report configuration (evaluate modules);
  finds = errors: modules: [ (faults (report modules)) errors ];
  says = message: modules: [ (map unplaced (messages (report modules))) [ message ] ];
  alone = errors: modules: [ (faults (tc.report configuration (lib.evalModules { inherit modules; }))) errors ];
  passes = finds [ ];
  option = type: default: mkOption { inherit type default; };

  accepts = errors: type: value: [ (faults (tc.report (fromOptionType type) value)) errors ];
  tree = types.submodule { options = { label = mkOption { type = types.str; }; children = option (types.listOf tree) [ ]; }; };
  reading = options: with tc.types; [
    (map (error: [ error.kind error.position.line ]) (tc.report (fn (record { config = fromOptions options; }) (attrsOf string)) (tc.source ./configurations/reader.nix)).errors)
    [ [ "mismatch" 5 ] [ "missing" 6 ] ]
  ];
  declared.web = { port = option types.port 80; user = option (types.nullOr types.str) null; };
in
{
  right = passes [ { web = { enable = true; port = 8080; hosts.a.aliases = [ "b" ]; settings.mode = "fast"; }; } ];
  lines = [
    (map (error: [ error.position.line error.kind ] ++ error.path) (report [ ./configurations/mistakes.nix ]).errors)
    [
      [ 12 "mismatch" "ports" 1 ] [ 5 "mismatch" "web" "enable" ] [ 10 "refinement" "web" "hosts" "main" "port" ] [ 6 "unexpected" "web" "levle" ]
      [ 13 "evaluation" "web" "motd" ] [ 14 "mismatch" "web" "port" ] [ 7 "mismatch" "web" "user" ]
    ]
  ];
  bothPlaces = [ (builtins.match ".*\"grace\" here.*\"ada\" at .*/mistakes.nix:4:.*" (builtins.elemAt (messages (report [ ./configurations/mistakes.nix ])) 6)) [ ] ];
  noConfiguration = [ (messages (tc.report configuration { })) [ "expected a result of `evalModules`, found an empty set" ] ];
  inData = [ (faults (tc.report (tc.types.attrsOf configuration) { host = evaluate [ { shell = 1; } ]; })) [ [ "mismatch" "host" "shell" ] ] ];

  nearestName = says "there is no option `prot` here; did you mean `port`?" [ { web.hosts.a.prot = forced; } ];
  unknownInList = finds [ [ "unexpected" "web" "mirrors" 1 "rot" ] ] [ { web.mirrors = [ { } { rot = "/"; } ]; } ];
  unknownWhenOff = finds [ [ "unexpected" "web" "x" ] ] [ { web = mkIf false { x = 1; port = "a"; }; } ];
  unknownAllowed = passes [ { _module.check = false; x = 1; } ];
  notASet = says "expected a set of options, found the integer 1" [ { web = 1; } ];
  everyElement = finds [ [ "mismatch" "ports" 0 ] [ "evaluation" "ports" 1 ] [ "refinement" "ports" 3 ] ] [ { ports = [ "a" forced (mkIf false "b") 65536 ]; } ];
  addedCheck = says "expected an integer, found the integer 3: the type's own check refuses it" [ { web.even = 3; } ];
  ownType = finds [ [ "refinement" "web" "token" ] ] [ { web.token = "guess"; } ];
  insideChoice = finds [ [ "mismatch" "web" "limit" 0 ] ] [ { web.limit = [ "a" ]; } ];
  applied = finds [ [ "evaluation" "web" "name" ] ] [ { web.name = ""; } ];
  readOnly = finds [ [ "unexpected" "release" ] ] [ { release = "2"; } ];
  submoduleFunction = finds [ [ "mismatch" "web" "hosts" "a" "port" ] ] [ { web.hosts.a = { name, config, ... }: { port = name + config.root; }; } ];

  switchedOff = passes [ { web.port = mkIf false forced; } ];
  wrongCondition = finds [ [ "mismatch" "web" ] ] [ { web = mkIf 1 { port = 1; user = "a"; }; } ];
  overridden = passes [ { web.port = mkDefault forced; } { web.port = "a"; } { web = mkForce { port = 1; }; } ];
  overriddenByFramework = passes [ { web.enable = true; shell = mkDefault 1; } ];
  ordered = finds [ [ "mismatch" "ports" 0 ] ] [ { ports = mkBefore [ "a" ]; } { ports = [ 1 ]; } ];
  merging = passes [ { web.motd = "a"; web.port = 1; } { web = mkMerge [ { motd = "b"; } { port = 1; } ]; } ];
  conflictWithFramework = finds [ [ "mismatch" "shell" ] ] [ { web.enable = true; shell = "bash"; } ];
  conflictWithNull = finds [ [ "mismatch" "web" "user" ] ] [ { web.user = null; } { web.user = "a"; } ];
  conflictOfChoices = finds [ [ "mismatch" "web" "limit" ] ] [ { web.limit = 1; } { web.limit = [ 1 ]; } ];
  conflictInside = finds [ [ "mismatch" "data" "a" "b" ] ] [ { data.a = { b = 1; c = 1; }; } { data.a = { b = 2; c = 1; }; } ];
  conflictBesideFailure = finds [ [ "evaluation" "shell" ] [ "mismatch" "shell" ] ] [ { shell = "a"; } { shell = forced; } { shell = "b"; } ];

  freeForm = finds [ [ "mismatch" "web" "settings" "a" ] [ "evaluation" "web" "settings" "b" ] [ "mismatch" "web" "settings" "workers" ] ] [
    { web.settings = { a = 1; b = forced; c = "c"; workers = "2"; }; }
  ];
  renamed = passes [ { web.listen = 1; web.threads = 2; } ];
  renamedIntoSubmodule = finds [ [ "mismatch" "web" "settings" "workers" ] ] [ { web.threads = "2"; } ];
  renamedConflict = finds [ [ "mismatch" "web" "port" ] ] [ { web.listen = 1; web.port = 2; } ];
  renamedFailure = finds [ [ "evaluation" "web" "listen" ] ] [ { web.listen = forced; } ];
  removed = says "this option has been removed. It is always on." [ { web.ssl = true; } ];

  assertion = says "failed assertion: port 22 is taken" [ { web = { enable = true; port = 22; }; } ];
  assertionBesideMistake = finds [ [ "refinement" "assertions" ] [ "mismatch" "web" "audit" ] ] [ { web = { enable = true; port = 22; audit = 1; }; } ];
  ownAssertionFails = finds [ [ "evaluation" "assertions" ] ] [ { assertions = [ { assertion = forced; } ]; } ];
  neededByAssertion = finds [ [ "missing" "owner" ] ] [ { web.audit = true; } ];
  noEcho = finds [ [ "mismatch" "web" "port" ] ] [ ({ config, ... }: { web.port = "a"; ports = [ config.web.port ]; }) ];
  recursion = finds [ [ "evaluation" "shell" ] ] [ ({ config, ... }: { shell = config.shell; }) ];
  unusedArgument = passes [ { _module.args.unused = forced; } ];

  brokenModules = finds [ [ "unexpected" ] [ "evaluation" ] [ "mismatch" ] [ "mismatch" "shell" ] [ "unexpected" "web" "prot" ] ] [
    { imports = [ ./configurations/absent.nix [ ] ]; }
    { config.shell = 1; ports = [ ]; }
    { web.prot = 1; declaredByTheAbsentModule = 1; }
  ];
  brokenConfig = finds [ [ "evaluation" ] [ "mismatch" "shell" ] ] [ { config = forced; } { shell = 1; } ];
  importsItself = says "this module imports itself" [ (let module = { key = "a"; imports = [ module ]; }; in module) ];
  disabled = passes [ { key = "a"; shell = 1; } { disabledModules = [ { key = "a"; } ]; } ];
  deferred = [ (evaluate [ deferChecks { x = 1; web = { enable = true; port = 22; }; } ]).config.assertions [ ] ];
  deferredIsChecked = finds [ [ "refinement" "assertions" ] [ "unexpected" "x" ] ] [ deferChecks { x = 1; web = { enable = true; port = 22; }; } ];

  cyclic = finds [ [ "evaluation" "data" "b" ] ] [ { data = let data = { a = data; b = forced; }; in data; } ];
  tooDeep = [ (map head (faults (report [ { data = foldl' (a: _: { inherit a; }) 1 (genList (index: index) 300); } ]))) [ "limit" ] ];

  defaultBesideFramework = passes [ { options.own = option types.int "a"; } ];
  defaultWithoutFramework = alone [ [ "mismatch" "a" ] ] [ { options = { a = option types.int "a"; b = option types.int forced; c = mkOption { }; }; } ];
  prefix = [
    (faults (tc.report configuration (lib.evalModules { prefix = [ "a" ]; modules = [ { b = 1; } ]; })))
    [ [ "unexpected" "a" "b" ] ]
  ];

  typeOfList = accepts [ [ "mismatch" 1 ] [ "refinement" 2 ] ] (types.listOf types.port) [ 1 "2" 65536 ];
  typeOfChoice = accepts [ [ "mismatch" "c" ] ] (with types; attrsOf (nullOr (either int (enum [ "a" ])))) { a = null; b = "a"; c = "b"; };
  typeWithCheck = accepts [ [ "refinement" ] ] (types.addCheck types.int (number: number > 1)) 1;
  namesake = accepts [ ] (types.mkOptionType { name = "int"; check = builtins.isString; }) "a";
  recursiveType = accepts [ [ "missing" "children" 0 "label" ] [ "unexpected" "size" ] ] tree { label = "a"; children = [ { } ]; size = 1; };
  freeFormType = accepts [ [ "mismatch" "b" ] ] (types.submodule { freeformType = types.attrsOf types.int; }) { a = 1; b = "b"; };
  noType = accepts [ [ "bad-type" ] ] types.listOf [ ];
  noOption = [ (faults (tc.report (fromOptions { a = types.int; }) { a = 1; })) [ [ "bad-type" ] ] ];

  configHasEveryOption = [ (faults (tc.report (fromOptions declared) { web.port = 1; })) [ [ "missing" "web" "user" ] ] ];
  sourceReadsDeclared = reading declared;
  sourceReadsEvaluated = reading (evaluate [ ]).options;
}
