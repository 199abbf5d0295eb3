# Two configurations, made as their frameworks' manuals say. Packages are stand-ins.
{ nixpkgs, home-manager, nix-darwin, ... }:
let
  standIns =
    framework: checkout:
    (import ../module-system/frameworks.nix {
      inherit framework checkout;
      library = /. + builtins.unsafeDiscardStringContext nixpkgs.outPath;
      modules = [ ];
    })._module.args.pkgs;
  home = standIns "home-manager" home-manager.outPath // { path = ./.; config = { }; overlays = [ ]; };
in
{
  homeConfigurations.grace = home-manager.lib.homeManagerConfiguration {
    pkgs = home;
    modules = [ ../module-system/home-manager.nix { _module.args.pkgs = nixpkgs.lib.mkForce home; } ];
  };
  darwinConfigurations.laptop = nix-darwin.lib.darwinSystem {
    pkgs = standIns "nix-darwin" nix-darwin.outPath;
    modules = [ ../module-system/nix-darwin.nix ];
    enableNixpkgsReleaseCheck = false;
  };
}
