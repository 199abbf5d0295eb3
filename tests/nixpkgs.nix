# tc.nixpkgs.
tc:
with tc.nixpkgs;
let
  inherit (import ./observe.nix tc) forced;
  bare = (import ./observe.nix tc).package;
  with' = meta: bare // { inherit meta; };
  mit = { shortName = "mit"; free = true; deprecated = false; redistributable = true; };
  simple = mit // { licenseType = "simple"; };
  person = { name = "A. Maintainer"; github = "maintainer"; githubId = 1; };
  inherit (tc.types) instantiable;
  stored = "${builtins.storeDir}/0c8c5p0x1f0rw7pzg6g3y4b8l2vi1n5z-demo";
  at = drvPath: bare // { inherit drvPath; };
  make = more: derivation ({ name = "a"; system = "x86_64-linux"; builder = "/bin/sh"; } // more);
  ok = [ ];
in
{
  emptyMeta = [ meta { } ok ];
  fullMeta = [
    meta
    {
      description = "d"; homepage = [ "a" ]; changelog = "c"; priority = -1; broken = false;
      license = [ "unfree" { } ]; maintainers = [ { } ]; platforms = [ "x86_64-linux" { cpu = forced; } ];
      identifiers.cpe = forced; available = forced; tests = forced; maintainersPosition = forced;
    }
    ok
  ];
  wrongMeta = [
    meta
    { licenses = [ ]; license = [ [ mit ] ]; priority = null; maintainers = [ "name" ]; broken = 1; }
    [ [ "mismatch" "broken" ] [ "mismatch" "license" 0 ] [ "unexpected" "licenses" ] [ "mismatch" "maintainers" 0 ] [ "mismatch" "priority" ] ]
  ];
  packageIsNoLicence = [ meta { license = [ bare ]; } [ [ "mismatch" "license" 0 ] ] ];

  licences = [
    (tc.types.listOf license)
    [
      mit
      simple
      { licenseType = "compound"; operator = "OR"; licenses = [ simple { licenseType = "plus"; operator = "+"; license = simple; } ]; }
      { licenseType = "exception"; operator = "WITH"; license = simple; exception = simple; }
    ]
    ok
  ];
  olderLicenceIsWrong = [ license (mit // { free = 1; }) [ [ "mismatch" "free" ] ] ];
  olderLicenceLacksAName = [ license (removeAttrs mit [ "shortName" ]) [ [ "missing" "shortName" ] ] ];
  unknownOperator = [ license { licenseType = "compound"; operator = "XOR"; licenses = [ ]; } [ [ "mismatch" "operator" ] ] ];
  unknownLicenceType = [ license (mit // { licenseType = "odd"; }) [ [ "mismatch" "licenseType" ] ] ];
  maintainers = [
    (tc.types.listOf maintainer)
    [ (person // { email = null; keys = [ { fingerprint = "f"; } ]; }) (person // { githubId = -1; mail = ""; }) ]
    [ [ "mismatch" 1 "githubId" ] [ "unexpected" 1 "mail" ] ]
  ];
  teams = [ team { shortName = "t"; members = [ person ]; } [ [ "missing" "scope" ] ] ];

  packageWithoutMeta = [ package bare ok ];
  setIsNoPackage = [ package { meta = 1; } [ [ "mismatch" ] ] ];
  installsAnOutput = [ package (with' { outputsToInstall = [ "man" ]; } // { outputs = [ "out" "man" ]; }) ok ];
  installsNoSuchOutput = [ package (with' { outputsToInstall = [ "out" "man" ]; broken = 1; }) [ [ "mismatch" "meta" "broken" ] [ "mismatch" "meta" "outputsToInstall" 1 ] ] ];
  packageSets = [
    packageSet
    {
      good = bare;
      function = x: x;
      text = "x";
      removed = throw "removed";
      unavailable = assert false; bare;
      aborts = abort "bug";
      lacks = { }.attribute;
      metaFails = with' { }.attribute;
      hidden = { wrong = with' 1; other = forced; };
      nested = { recurseForDerivations = true; wrong = with' { priority = ""; }; removed = throw "removed"; };
    }
    [ [ "evaluation" "aborts" ] [ "evaluation" "lacks" ] [ "evaluation" "metaFails" "meta" ] [ "mismatch" "nested" "wrong" "meta" "priority" ] ]
  ];
  packageSetInsideItself = [ packageSet (let set = { recurseForDerivations = true; inherit set; good = bare; }; in set) ok ];
  attributeNamedType = [
    packageSet
    {
      removed = { recurseForDerivations = true; type = throw "removed"; wrong = with' 1; };
      aborts = { recurseForDerivations = true; type = forced; wrong = with' 1; };
      hidden.type = throw "removed";
    }
    [ [ "evaluation" "aborts" "type" ] [ "mismatch" "aborts" "wrong" "meta" ] [ "mismatch" "removed" "wrong" "meta" ] ]
  ];

  ownPackageType = [
    (packageSetOf (tc.types.openRecord { version = tc.types.string; }))
    { a = bare; text = ""; nested = { recurseForDerivations = true; b = bare // { version = 1; }; }; }
    [ [ "missing" "a" "version" ] [ "mismatch" "nested" "b" "version" ] ]
  ];
  instantiates = [ instantiable (at "${stored}.drv") ok ];
  instantiableIsADerivation = [ instantiable { drvPath = "${stored}.drv"; } [ [ "mismatch" ] ] ];
  pathIsNoStorePath = [ (tc.types.listOf instantiable) (map at [ 1 "/tmp/a.drv" "${stored}/a.drv" ]) [ [ "mismatch" 0 ] [ "mismatch" 1 ] [ "mismatch" 2 ] ] ];
  unavailableDoesNotInstantiate = [ instantiable (at (throw "unfree")) [ [ "evaluation" ] ] ];
  instantiatedSet = [
    (packageSetOf (tc.types.allOf [ instantiable package ]))
    {
      good = at "${stored}.drv";
      unfree = at (throw "unfree");
      unsupported = at (assert false; null);
      unfreeAndWrong = at (throw "unfree") // { meta = 1; };
      missingInput = make { inputs = [ { }.absent ]; } // { meta = 1; };
      badHash = make { outputHash = "sha256-abc"; outputHashMode = "flat"; };
    }
    [ [ "evaluation" "badHash" ] [ "evaluation" "missingInput" ] [ "mismatch" "missingInput" "meta" ] [ "mismatch" "unfreeAndWrong" "meta" ] ]
  ];
  onlyThePackageItselfMayBeUnavailable = [
    (packageSetOf (tc.types.openRecord { tests = instantiable; }))
    { a = bare // { tests = at (throw "unfree"); }; }
    [ [ "evaluation" "a" "tests" ] ]
  ];

  strict = [
    strictMeta
    {
      license = [ mit simple ]; maintainers = [ person ]; teams = [ { shortName = "t"; scope = "s"; } ];
      platforms = [ "aarch64_be-none" { cpu = forced; } ]; hydraPlatforms = [ "x86_64-linux" ]; priority = 1;
    }
    ok
  ];
  notStrict = [
    strictMeta
    { license = "mit"; maintainers = [ (person // { members = [ ]; }) ]; teams = [ 1 ]; badPlatforms = [ "linux" ]; hydraPlatforms = [ { } ]; }
    [ [ "mismatch" "badPlatforms" 0 ] [ "mismatch" "hydraPlatforms" 0 ] [ "mismatch" "license" ] [ "unexpected" "maintainers" 0 "members" ] [ "mismatch" "teams" 0 ] ]
  ];
}
