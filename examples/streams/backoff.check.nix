# A capped back-off schedule, used in a configuration.
{ tc }:
let
  inherit (tc.types) between enum listOf record string;

  backoff = tc.stream.program { source = ./backoff.pixy; };

  service = {
    url = "https://cache.example";
    retryAfterSeconds = tc.stream.take 8 backoff;
  };
in
{
  service = tc.claim (record { url = string; retryAfterSeconds = listOf (between 1 60); }) service;
  total = tc.claim (enum [ 183 ]) (builtins.foldl' builtins.add 0 service.retryAfterSeconds);
}
