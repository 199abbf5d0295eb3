# A record whose attributes depend on the value of one of them.
{ tc }:
with tc.types;
let
  common = { host = string; tls = bool; };

  server = dependent (openRecord common) (
    server:
    record (
      common
      // (if server.tls then { certificate = string; key = string; } else { redirectTo = optional string; })
    )
  );
in
{
  servers = tc.claim (attrsOf server) {
    public = { host = "example.org"; tls = true; certificate = "/run/keys/site.crt"; key = "/run/keys/site.key"; };
    legacy = { host = "old.example.org"; tls = false; redirectTo = "example.org"; };
  };
}
