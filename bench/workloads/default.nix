# One timed job. `holds` is true if `checker` gives the right verdict on `workload` at `size`.
{
  workload,
  size,
  checker,
  workloads ? toString ./inputs,
  # Checkouts, each needed only by the jobs that use it.
  nix-effects ? null,
  korora ? null,
  nixpkgs-lib ? null,
  home-manager ? null,
  corepkgs ? null,
}:
let
  inherit (builtins) all attrValues catAttrs elem length mapAttrs;
  lib = import "${nixpkgs-lib}/lib";

  checkers = import ./checkers.nix {
    effects = import nix-effects { inherit lib; };
    korora = import "${korora}/types.nix";
  };
  inherit (checkers.${checker}) tc proves accepts;

  packages = import "${workloads}/packages.nix" size;
  packagesType = import "${workloads}/packages-type.nix" tc;
  names = builtins.genList (index: "name-${toString index}") size;
  setOf = value: builtins.listToAttrs (map (name: { inherit name value; }) names);

  jobs = {
    packages = accepts packagesType packages;

    packagesByCall = all (checked: checked ? package) (
      attrValues (mapAttrs (_: package: builtins.typecheck packagesType { inherit package; }) packages)
    );

    packagesAllWrong =
      let
        wrong = mapAttrs (_: package: package // { version = 1; }) packages;
      in
      length (tc.report packagesType wrong).errors == size;

    wideRecord = accepts (tc.types.record (setOf tc.types.int)) (setOf 1);

    # Every member is looked up once.
    wideEnum = accepts (tc.types.listOf (tc.types.enum names)) names;

    modules = import ./modules.nix lib size;

    # A module whose entries each select an earlier one, with four nodes for each.
    environments =
      with tc.env;
      let
        entry = before: index: merge before (label "x${toString (index + 1)}" (select query "x${toString (index / 2)}"));
      in
      run (select (builtins.foldl' entry (label "x0" (lit 7)) (builtins.genList (index: index) (size / 4))) "x1") == lit 7;

    # corepkgs has faults, so a whole run finds some, and meets no limit.
    corepkgs =
      let
        kinds = catAttrs "kind" (tc.checkAll (import ./copies.nix { inherit tc corepkgs size; })).errors;
      in
      elem "mismatch" kinds && !elem "limit" kinds;

    curl = builtins.match ".*-curl-.*[.]drv" (import corepkgs { }).curl.drvPath != null;

    homeManager =
      (import ../../suites/module-system/frameworks.nix {
        framework = "home-manager";
        library = /. + nixpkgs-lib;
        checkout = /. + home-manager;
        modules = [ { programs.git.enable = true; home.stateVersion = "25.05"; } ];
      }).config.programs.git.enable;
  }
  // import ./streams.nix (checkers.${checker}.tc or null) size;
in
{
  holds = jobs.${workload} or (proves ((import "${workloads}/proofs.nix" tc.hoas).${workload} size));
}
