# The types in the doc comments of servers.nix, as claims.
{ tc }: tc.documented ./servers.nix
