{ lib }:
rec {
  /**
    The address of a server.

    # Type

    ```
    address :: { host :: String; port? :: Int; } -> String
    ```
  */
  address = server: "${lib.toLower server.host}:${toString server.port or 80}";

  /**
    One line for each server, by its name.

    # Type

    ```
    upstreams :: { [String] :: Server } -> String
    Server :: { host :: String; port? :: Int; }
    ```
  */
  upstreams = servers: lib.concatLines (lib.mapAttrsToList (name: server: "${name} ${address server}") servers);
}
