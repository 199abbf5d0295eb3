# Checks a real module with `tc.nixpkgs.lib`, as it is and with mistakes planted. It is true if the
# module is accepted and each mistake is refused.
#
#   nix-typecheck eval suites/home-manager-bat.nix --argstr checkout /path/to/home-manager
{ checkout }:
let
  inherit (builtins) all match readFile replaceStrings toFile;
  tc = builtins.typecheckLib;
  inherit (tc.types) attrs attrsOf bool derivation either extend fn listOf nullOr oneOf openRecord path record string;

  files = attrsOf (either string (record { src = path; file = nullOr string; }));
  module = fn (openRecord {
    # `hm` is home-manager's addition, of which the module uses one function.
    lib = extend tc.nixpkgs.lib { hm = record { dag = record { entryAfter = fn (listOf string) (fn string attrs); }; }; };
    pkgs = openRecord { emptyDirectory = derivation; };
    config = openRecord {
      xdg = openRecord { cacheHome = string; };
      programs = openRecord {
        bat = record {
          enable = bool;
          config = attrsOf (oneOf [ string (listOf string) bool ]);
          extraPackages = listOf derivation;
          package = derivation;
          themes = files;
          syntaxes = files;
        };
      };
    };
  }) attrs;

  file = "${checkout}/modules/programs/bat.nix";
  isRefused = { right, wrong, says }:
    let
      planted = toFile "bat.nix" (replaceStrings [ right ] [ wrong ] (readFile file));
      inherit (tc.report module (tc.source planted)) errors;
    in
    errors != [ ] && all (error: match ".*${says}.*" error.message != null) errors;
in
builtins.seq (builtins.typecheck module (tc.source file)) all isRefused [
  { right = "lib.concatMapStrings"; wrong = "lib.concatMapString"; says = "did you mean `concatMapStrings`"; }
  { right = "types.lines"; wrong = "types.line"; says = "did you mean `lines`"; }
  { right = "cfg.extraPackages"; wrong = "cfg.extraPackage"; says = "did you mean `extraPackages`"; }
  { right = "isNull val.file"; wrong = "isNull val.src"; says = "found a string or null"; }
]
