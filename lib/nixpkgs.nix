# The types of nixpkgs' packages and their metadata.
types:
with types;
let
  # `with` cannot hide the builtin of this name.
  inherit (types) derivation;
  inherit (builtins) concatMap isAttrs listToAttrs tryEval;

  notDerivation = { _htag = "not-derivation"; };
  unlessThrown = type: { _htag = "unless-thrown"; inherit type; };

  noun = name: plural: type: { _htag = "noun"; inherit name plural type; };

  each = type: names: listToAttrs (map (name: { inherit name; value = optional type; }) names);
  strings = listOf string;

  # As loose as nixpkgs' own check, which it must not contradict.
  looseLicense = noun "a licence" "licences" (either string notDerivation);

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
  license = dependent notDerivation (license: if license ? licenseType then taggedLicense else simpleLicense);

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

  # Trees differ in which pairs they list, so any processor goes with any kernel.
  processors = [
    "aarch64" "aarch64_be" "alpha" "arc" "arm" "armv5tel" "armv6l" "armv6m" "armv7a" "armv7l"
    "armv7m" "armv7r" "armv8a" "armv8m" "armv8r" "avr" "hppa" "i386" "i486" "i586" "i686" "ia64"
    "javascript" "loongarch64" "m68k" "microblaze" "microblazeel" "mips" "mips64" "mips64el"
    "mipsel" "mmix" "msp430" "or1k" "powerpc" "powerpc64" "powerpc64le" "powerpcle" "riscv32"
    "riscv64" "rx" "s390" "s390x" "sh4" "sparc" "sparc64" "vc4" "wasm32" "wasm64" "x86_64"
  ];
  kernels = [
    "cygwin" "darwin" "freebsd" "freebsd12" "freebsd13" "genode" "ghcjs" "linux" "mmixware" "netbsd"
    "none" "openbsd" "redox" "solaris" "uefi" "wasi" "windows"
  ];
  platformName = noun "a platform's name" "platforms' names" (
    enum (concatMap (processor: map (kernel: "${processor}-${kernel}") kernels) processors)
  );

  strictLicense = noun "a licence of `lib.licenses`" "such licences" license;

  strictMeta = extend meta (
    each (either strictLicense (listOf strictLicense)) [ "license" ]
    // each (listOf maintainer) [ "maintainers" "nonTeamMaintainers" ]
    // each (listOf team) [ "teams" ]
    // each (listOf (either platformName attrs)) [ "badPlatforms" "platforms" ]
    // each (listOf platformName) [ "hydraPlatforms" ]
  );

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

  recurses = set: set.recurseForDerivations or false == true;

  # Outside a derivation, `type` is an attribute like any other, and may be a removed package.
  isPackage =
    set:
    if set ? drvPath then set.type or null == "derivation"
    else set ? type && !recurses set && (tryEval set.type).value == "derivation";

  packageSetOf =
    package:
    let
      entry = dependent any (
        value:
        if !isAttrs value then any
        else if isPackage value then package
        else if recurses value then set
        else any
      );
      # A package that throws has been removed or is unavailable, which is no fault.
      set = noun "a package set" "package sets" (attrsOf (unlessThrown entry));
    in
    set;
in
{
  inherit meta strictMeta license maintainer team package packageSetOf;
  packageSet = packageSetOf package;
}
