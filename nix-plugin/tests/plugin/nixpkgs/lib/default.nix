{
  genAttrs =
    names: valueOf:
    builtins.listToAttrs (
      map (name: {
        inherit name;
        value = valueOf name;
      }) names
    );
  licenses.mit = {
    shortName = "mit";
    free = true;
  };
  platforms.unix = [ "x86_64-linux" ];
  platforms.linux = [ "x86_64-linux" ];
}
