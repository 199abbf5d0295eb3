# A command that evaluates with this Nix inside a build, and takes nix-instantiate's arguments.
#
# A build cannot add to the real store. So what evaluation writes goes to a store in the temporary
# folder, whose paths have the same names. Nix refuses a store behind a symbolic link.
nix:
builtins.concatStringsSep " " [
  ''env HOME="$TMPDIR" NIX_CONF_DIR="$TMPDIR" NIX_STATE_DIR="$TMPDIR"''
  "${nix}/bin/nix-instantiate --eval --read-write-mode"
  ''--store "$(realpath "$TMPDIR")/scratch-store"''
  "--option allow-import-from-derivation false"
  ''--option build-users-group ""''
  "--option fsync-metadata false"
  "--option gc-reserved-space 0"
  "--option substitute false"
]
