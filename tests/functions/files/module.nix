{ config, lib, ... }:
{
  imports = [ ];
  config.greeting = "Hello, ${config.user}";
  config.allow = name: name == "root";
}
