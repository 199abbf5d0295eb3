# tc.flake.outputs. The plugin's tests also give each value to `nix flake check`.
tc:
let
  inherit (import ./observe.nix tc) forced;
  make = attributes: derivation ({ name = "a"; system = "x86_64-linux"; builder = "/bin/sh"; } // attributes);
  package = make { };
  app = { type = "app"; program = "${package}/bin/a"; };
  template = { path = ./.; description = "d"; };
  configuration = toplevel: { config.system.build = { inherit toplevel; }; };
  linux = "x86_64-linux";

  accepted = outputs: [ tc.flake.outputs outputs [ ] ];
  refused = outputs: errors: [ tc.flake.outputs outputs errors ];

  # An output that has one value, and the one error that is expected in it.
  setAt = builtins.foldl' (wrap: name: value: wrap { ${name} = value; }) (value: value);
  wrongAt = path: value: kind: inside: refused (setAt path value) [ ([ kind ] ++ path ++ inside) ];
  wrongPackage = wrongAt [ "packages" linux "a" ];
  wrongApp = wrongAt [ "apps" linux "a" ];
  wrongOverlay = wrongAt [ "overlays" "a" ];
  wrongTemplate = wrongAt [ "templates" "a" ];
  wrongConfiguration = wrongAt [ "nixosConfigurations" "a" ];
  wrongSystem = output: value: wrongAt [ output "linux" ] value "refinement" [ ];
in
{
  nothing = accepted { };
  standard = accepted {
    packages.${linux}.default = package;
    checks.${linux}.test = package;
    devShells.${linux}.default = package;
    formatter.${linux} = package;
    apps.${linux}.default = app // { meta.description = "d"; };
    bundlers.${linux}.default = package: package;
    legacyPackages.${linux}.anything = forced;
    hydraJobs = { a = package; b.c.${linux} = package; empty = { }; };
    overlays.default = final: prev: { };
    nixosConfigurations.a = configuration package;
    nixosModules = { a = { }; b = { ... }: { }; };
    templates.default = template;
  };
  deprecated = accepted {
    defaultApp.${linux} = app;
    defaultBundler.${linux} = package: package;
    defaultPackage.${linux} = package;
    defaultTemplate = template;
    devShell.${linux} = package;
    nixosModule = { };
    overlay = final: prev: { };
  };
  manyFaults =
    refused
      { packages.default = package; apps.${linux}.default = { type = "app"; }; overlays.default = { }; formatter.${linux} = "fmt"; }
      [ [ "missing" "apps" linux "default" "program" ] [ "mismatch" "formatter" linux ] [ "mismatch" "overlays" "default" ] [ "refinement" "packages" "default" ] ];

  unknownOutputs = accepted { libs = 1; modules = 1; darwinModule = 1; homeManagerModules = 1; deploy = 1; };
  communityOutputs = accepted { lib = 1; darwinModules.a = 1; homeModules = 1; nixopsConfigurations = 1; };
  unevaluatedOutputs = accepted { lib = forced; homeConfigurations = forced; deploy = forced; };
  misspeltOutputs =
    refused { devshells = { }; package = { }; nixosConfiguration = { }; hydra-jobs = { }; }
      [ [ "unexpected" "devshells" ] [ "unexpected" "hydra-jobs" ] [ "unexpected" "nixosConfiguration" ] [ "unexpected" "package" ] ];

  anySystemWithAHyphen = accepted { packages.some-thing.a = package; checks."-" = { }; };
  systemOfApps = wrongSystem "apps" { a = app; };
  systemOfBundlers = wrongSystem "bundlers" { };
  systemOfChecks = wrongSystem "checks" { a = package; };
  systemOfDefaultApp = wrongSystem "defaultApp" app;
  systemOfDefaultBundler = wrongSystem "defaultBundler" (package: package);
  systemOfDefaultPackage = wrongSystem "defaultPackage" package;
  systemOfDevShell = wrongSystem "devShell" package;
  systemOfDevShells = wrongSystem "devShells" { };
  systemOfFormatter = wrongSystem "formatter" package;
  systemOfLegacyPackages = wrongSystem "legacyPackages" package;
  systemOfPackages = wrongSystem "packages" package;
  wrongSystemHidesNoOther =
    refused { checks = { slow.a = package; ${linux}.a = 1; }; }
      [ [ "refinement" "checks" "slow" ] [ "mismatch" "checks" linux "a" ] ];
  otherSystem = wrongAt [ "packages" "riscv64-none" "a" ] 1 "mismatch" [ ];
  noSystems = wrongAt [ "formatter" ] package "mismatch" [ ];
  noNames = wrongAt [ "devShells" linux ] package "mismatch" [ ];
  outputIsNoSet = wrongAt [ "checks" ] [ ] "mismatch" [ ];
  legacyPackagesAreNotEvaluated = accepted { legacyPackages = { ${linux} = forced; aarch64-linux = 1; }; };

  packageIsNoSet = wrongPackage "${package}" "mismatch" [ ];
  nestedPackages = wrongPackage { b = package; recurseForDerivations = true; } "mismatch" [ ];
  packageThrows = wrongPackage (throw "removed") "evaluation" [ ];
  packageWithoutName = wrongPackage (removeAttrs package [ "name" ]) "missing" [ "name" ];
  nameWithContext = wrongPackage (package // { name = "${package}"; }) "refinement" [ "name" ];
  cannotInstantiate = wrongPackage (make { input = { }.absent; }) "evaluation" [ ];
  unavailable = wrongPackage (make { input = throw "unfree"; }) "evaluation" [ ];
  drvPathIsNoString = wrongPackage (package // { drvPath = 1; }) "mismatch" [ ];
  drvPathOutsideTheStore = wrongPackage (package // { drvPath = "/a.drv"; }) "mismatch" [ ];
  drvPathOfNoDerivation = wrongPackage (package // { drvPath = package.outPath; }) "refinement" [ "drvPath" ];
  drvPathInsideAnOutput = wrongPackage { inherit (package) type name; drvPath = "${package}/a.drv"; } "refinement" [ "drvPath" ];
  leastPackages = accepted {
    packages.${linux} = {
      a = { inherit (package) type name; };
      b = { inherit (package) type name drvPath; };
      c = package // { outPath = forced; meta = forced; };
    };
  };
  wrongCheck = wrongAt [ "checks" linux "a" ] true "mismatch" [ ];
  wrongDefaultPackage = wrongAt [ "defaultPackage" linux ] 1 "mismatch" [ ];
  wrongDevShell = wrongAt [ "devShell" linux ] { default = package; } "mismatch" [ ];
  wrongFormatter = wrongAt [ "formatter" linux ] app "mismatch" [ ];

  anyTypeOfApp = accepted { apps.${linux}.a = app // { type = "other"; meta.license = forced; }; };
  appWithoutType = wrongApp { program = "/a"; } "missing" [ "type" ];
  programIsAPackage = wrongApp (app // { program = package; }) "mismatch" [ "program" ];
  programIsAPath = wrongApp (app // { program = ./.; }) "mismatch" [ "program" ];
  appWithMore = wrongApp (app // { description = "d"; }) "unexpected" [ "description" ];
  appDescriptionWithContext = wrongApp (app // { meta.description = "${package}"; }) "refinement" [ "meta" "description" ];
  appIsAPackage = wrongApp package "mismatch" [ ];
  wrongDefaultApp = wrongAt [ "defaultApp" linux ] "/a" "mismatch" [ ];

  unusedFinal = accepted { overlays = { a = _: _: { }; b = _final: _prev: { }; }; };
  anyResultOfOverlay = accepted { overlays = { a = final: previous: { }; b = final: forced; }; };
  overlayOfSelf = wrongOverlay (self: super: { }) "refinement" [ ];
  overlayOfLongerName = wrongOverlay (finalPackages: prev: { }) "refinement" [ ];
  overlayWithPattern = wrongOverlay ({ ... }@final: prev: { }) "refinement" [ ];
  overlayIsABuiltin = wrongOverlay builtins.seq "refinement" [ ];
  overlayIsAFunctor = wrongOverlay { __functor = _: final: prev: { }; } "refinement" [ ];
  overlaysInAList = wrongAt [ "overlays" ] [ (final: prev: { }) ] "mismatch" [ ];
  wrongSingleOverlay = wrongAt [ "overlay" ] { } "mismatch" [ ];

  bundlerWithPattern = accepted { bundlers.${linux}.a = { program }: forced; };
  bundlerIsNoFunction = wrongAt [ "bundlers" linux "a" ] package "mismatch" [ ];
  bundlerIsABuiltin = wrongAt [ "defaultBundler" linux ] (builtins.seq 1) "refinement" [ ];

  anyModule = accepted { nixosModules = { a = ./absent; b = _: forced; c = 1; d.imports = forced; }; nixosModule = null; };
  moduleThrows = wrongAt [ "nixosModules" "a" ] (throw "removed") "evaluation" [ ];
  singleModuleThrows = wrongAt [ "nixosModule" ] (throw "removed") "evaluation" [ ];
  modulesAreNoSet = wrongAt [ "nixosModules" ] ({ ... }: { }) "mismatch" [ ];

  jobsAreAPackage = wrongAt [ "hydraJobs" ] package "mismatch" [ ];
  jobIsNoSet = wrongAt [ "hydraJobs" "a" ] 1 "mismatch" [ ];
  jobsWithAFlag = wrongAt [ "hydraJobs" "a" "recurseForDerivations" ] true "mismatch" [ ];
  jobCannotInstantiate = wrongAt [ "hydraJobs" "a" "b" ] (make { input = { }.absent; }) "evaluation" [ ];

  systemIsNotInstantiated = accepted { nixosConfigurations.a = configuration { type = "derivation"; drvPath = forced; }; };
  configurationIsNoSet = wrongConfiguration 1 "mismatch" [ ];
  configurationIsAModule = wrongConfiguration { imports = [ ]; } "missing" [ "config" ];
  systemIsNoPackage = wrongConfiguration (configuration { }) "mismatch" [ "config" "system" "build" "toplevel" ];

  pathsOfTemplates = accepted {
    templates = {
      a = template // { path = toString ./.; welcomeText = forced; };
      b = template // { path.outPath = ./.; };
      c = template // { path.__toString = _: ./outputs.nix; };
    };
  };
  absentTemplate = wrongTemplate (template // { path = ./absent; }) "refinement" [ "path" ];
  unbuiltTemplate = wrongTemplate (template // { path = package; }) "refinement" [ "path" ];
  relativeTemplate = wrongTemplate (template // { path = "."; }) "refinement" [ "path" ];
  templateOfASet = wrongTemplate (template // { path = { }; }) "refinement" [ "path" ];
  templateWithoutDescription = wrongTemplate { path = ./.; } "missing" [ "description" ];
  templateDescriptionWithContext = wrongTemplate (template // { description = "${package}"; }) "refinement" [ "description" ];
  templateWithMore = wrongTemplate (template // { name = "a"; }) "unexpected" [ "name" ];
  wrongDefaultTemplate = wrongAt [ "defaultTemplate" ] ./. "mismatch" [ ];
}
