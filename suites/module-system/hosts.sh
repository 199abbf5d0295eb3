#!/usr/bin/env bash
# The two hosts, for the scripts in this folder to source.

root=$(dirname "$(realpath "${BASH_SOURCE[0]}")")/../..
program=${NIX_TYPECHECK:-$root/target/release/nix-typecheck}
plugin=${NIX_TYPECHECK_PLUGIN:-$("$root/scripts/build-plugin")}
nix=(nix-instantiate --store dummy:// --readonly-mode --eval --strict --json)
log=$(mktemp)
trap 'rm -f "$log"' EXIT

# Prints the strings in the list that a command gives, one on each line, and its warnings only if it fails.
lines_of() {
  "$@" 2>"$log" | jq --raw-output '.[]' || { cat "$log" >&2 && false; }
}

# The same for an expression. It fails if the hosts differ.
on_both_hosts() {
  local ours theirs
  ours=$(lines_of "$program" eval --json --expr "$1") &&
    theirs=$(lines_of "${nix[@]}" --plugin-files "$plugin" --expr "$1") &&
    diff <(echo "$ours") <(echo "$theirs") >&2 && echo "$ours"
}
