# Each line that ends in a kind of error has that mistake.
{
  system = { primaryUser = "grace"; stateVersion = 6; };
  system.defaults.dock.autohide = "yes"; # mismatch
  system.defaults.dock.orientation = "up"; # mismatch
  launchd.user.agents.backup.serviceConfig.RunAtload = true; # unexpected
  homebrew.casks = [ "firefox" 7 ]; # mismatch
}
