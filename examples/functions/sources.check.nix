# Ordinary functions, checked for all arguments without being run.
{ tc }:
with tc.types;
let
  source = tagged "kind" {
    github = record { owner = string; repo = string; };
    local = record { directory = path; };
  };
  package = openRecord {
    inherit source;
    pname = string;
    version = string;
    rev = optional (nullOr string);
    broken = optional bool;
  };
  # All that the file may use of its argument.
  lib = openRecord { concatLines = fn (listOf string) string; };
  exports = record {
    url = fn source string;
    version = fn package string;
    describe = fn package string;
    index = fn (listOf package) string;
    firstOr = tc.hoas.forall "A" (tc.hoas.u 0) (A: fn A (fn (listOf A) A));
  };
in
{
  sources = tc.claim (fn (record { inherit lib; }) exports) (tc.source ./sources.nix);
}
