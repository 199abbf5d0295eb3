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
}
