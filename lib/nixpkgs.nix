# The types of nixpkgs' packages and their metadata.
types:
with types;
let
  # `with` cannot hide the builtin of this name.
  inherit (types) derivation;
  inherit (builtins) isAttrs listToAttrs;

  notDerivation = { _htag = "not-derivation"; };
  unlessThrown = type: { _htag = "unless-thrown"; inherit type; };

  each = type: names: listToAttrs (map (name: { inherit name; value = optional type; }) names);
  strings = listOf string;

  # As loose as nixpkgs' own check, which it must not contradict.
  looseLicense = either string notDerivation;

  meta = record (
    each string [
      "branch" "description" "donationPage" "downloadPage" "longDescription" "mainProgram"
      "name" "position" "tag" "version"
    ]
    // each (either string strings) [ "changelog" "homepage" ]
    // each strings [
      "executables" "hydraPlatforms" "knownVulnerabilities" "outputsToInstall" "pkgConfigModules"
    ]
    // each int [ "maxSilent" "priority" "schedulingPriority" "timeout" ]
    // each bool [
      "broken" "insecure" "isFcitxEngine" "isGutenprint" "isHydraChannel" "isIbusEngine"
      "unfree" "unsupported"
    ]
    // each (listOf attrs) [ "maintainers" "nonTeamMaintainers" "sourceProvenance" "teams" ]
    // each (listOf (either string attrs)) [ "badPlatforms" "isBuildPythonPackage" "platforms" ]
    // each (either looseLicense (listOf looseLicense)) [ "license" ]
    // each attrs [ "identifiers" "problems" ]
    // each any [ "available" "maintainersPosition" "teamsPosition" "tests" ]
  );

  simpleLicense = openRecord (
    { shortName = string; free = bool; deprecated = bool; redistributable = bool; }
    // each string [ "fullName" "spdxId" "url" ]
  );

  taggedLicense = tagged "licenseType" {
    simple = simpleLicense;
    compound = openRecord { operator = enum [ "AND" "OR" ]; licenses = listOf license; };
    exception = openRecord { operator = enum [ "WITH" ]; inherit license; exception = license; };
    plus = openRecord { operator = enum [ "+" ]; inherit license; };
  };

  # Older trees have no `licenseType`, and only simple licences.
  license = dependent attrs (license: if license ? licenseType then taggedLicense else simpleLicense);

  maintainer = record {
    name = string;
    github = string;
    githubId = nat;
    email = optional (nullOr string);
    matrix = optional (nullOr string);
    keys = optional (listOf (record { fingerprint = string; }));
  };

  team = record {
    shortName = string;
    scope = string;
    members = optional (listOf maintainer);
    githubMaintainers = optional (listOf maintainer);
    enableFeatureFreezePing = optional bool;
    github = optional string;
    githubId = optional int;
  };

  # Checked apart from the rest of `meta`, so that one fault does not hide another.
  installsItsOutputs = dependent (openRecord { outputs = optional strings; }) (
    package:
    openRecord {
      meta = optional (openRecord {
        outputsToInstall = optional (listOf (enum (package.outputs or [ "out" ])));
      });
    }
  );

  package = allOf [
    derivation
    (openRecord { name = string; meta = optional meta; })
    installsItsOutputs
  ];

  entry = dependent any (
    value:
    if !isAttrs value then any
    else if value.type or null == "derivation" then package
    else if value.recurseForDerivations or false == true then packageSet
    else any
  );

  # A package that throws has been removed or is unavailable, which is no fault.
  packageSet = attrsOf (unlessThrown entry);
in
{
  inherit meta license maintainer team package packageSet;
}
