# Repeatable choices. A seed is a string, and its parts get seeds of their own.
let inherit (builtins) elemAt genList length;
in
rec {
  below = count: seed:
    let number = (builtins.fromTOML "n = 0x${builtins.substring 0 7 (builtins.hashString "md5" seed)}").n;
    in number - number / count * count;
  pick = options: seed: elemAt options (below (length options) seed);
  several = most: make: seed: genList (index: make "${seed}.${toString index}") (below (most + 1) "${seed}#");
  seeds = count: genList toString count;
}
