# Mistakes at known lines.
{ lib, ... }:
{
  imports = [ { web.user = "ada"; } ];
  web.enable = lib.mkDefault "yes";
  web.levle = "info";
  web.user = "grace";
  web.hosts.main = lib.mkIf true {
    root = "/srv";
    port = -1;
  };
  ports = [ 1 "2" ];
  web.motd = throw "no";
  web.listen = "80";
}
