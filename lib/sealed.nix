# Environments for ordinary Nix.
primitives: { }
