# Checks 1,000 functions of one file, for timing: `-A together` in one claim, `-A apart` in 1,000.
#
#   nix-typecheck eval bench/workloads/functions.nix -A together
let
  inherit (builtins) concatStringsSep elemAt genList length listToAttrs toFile;
  tc = builtins.typecheckLib;
  inherit (tc.types) enum fn int listOf nullOr openRecord optional record string;

  package = record { pname = string; version = string; rev = optional (nullOr string); };
  shapes = n: [
    { type = fn int int; code = "n: if n > ${n} then double n else n + ${n}"; }
    { type = fn package string; code = ''{ pname, rev ? null, ... }: if rev == null then "''${pname}-${n}" else pname + rev''; }
    { type = fn (listOf package) (listOf string); code = ''ps: map (p: p.pname + "${n}") (builtins.filter (p: p ? rev) ps)''; }
    { type = fn (enum [ "low" "high" ]) int; code = "level: { low = 0; high = ${n}; }.\${level}"; }
    { type = fn package package; code = ''p: p // { version = "${n}.''${p.version}"; }''; }
  ];
  functions = genList (index:
    let choices = shapes (toString index); in
    elemAt choices (index - index / length choices * length choices) // { name = "f${toString index}"; }) 1000;

  source = tc.source (toFile "thousand.nix" ''
    let double = n: n * 2; in {
    ${concatStringsSep "\n" (map ({ name, code, ... }: "${name} = ${code};") functions)}
    }
  '');
in
{
  together = tc.report (record (listToAttrs (map ({ name, type, ... }: { inherit name; value = type; }) functions))) source;
  apart = tc.checkAll (map ({ name, type, ... }: tc.claim (openRecord { ${name} = type; }) source) functions);
}
