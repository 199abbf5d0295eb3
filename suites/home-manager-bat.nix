# Checks a real module with `tc.nixpkgs.lib`, as it is and with mistakes planted. It is true if the
# module is accepted and each mistake is refused.
#
#   nix-typecheck eval suites/home-manager-bat.nix --argstr checkout /path/to/home-manager
{ checkout }:
let
  inherit (builtins) all readFile replaceStrings toFile;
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
  isRefused = { right, wrong }: !tc.is module (tc.source (toFile "bat.nix" (replaceStrings [ right ] [ wrong ] (readFile file))));
in
builtins.seq (builtins.typecheck module (tc.source file)) all isRefused [
  { right = "lib.concatMapStrings"; wrong = "lib.concatMapString"; }
  { right = "types.lines"; wrong = "types.line"; }
  { right = "cfg.extraPackages"; wrong = "cfg.extraPackage"; }
  { right = "isNull val.file"; wrong = "isNull val.src"; }
]
