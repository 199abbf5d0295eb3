# A set of `size` made-up packages, each with about 30 values.
size:
let
  entry =
    index:
    let
      number = toString index;
      isEven = builtins.bitAnd index 1 == 0;
      name = "tool-${number}";
    in
    {
      inherit name;
      value = {
        pname = name;
        version = "0.${number}";
        strictDeps = isEven;
        dependencies = [ "libc" "tool-${toString (index / 2)}" "zlib" ];
        source = {
          urls = if isEven then "https://example.org/${name}.tar" else [ "https://example.com/${name}.tar" ];
          bytes = 1000 + index;
        };
        patches = map (part: { file = "${part}.patch"; strip = 1; reason = if isEven then null else "portability"; }) [ "build" "tests" ];
        meta = {
          summary = "The tool that comes after ${number} others";
          status = if isEven then "stable" else "testing";
          systems = [ "linux" "darwin" ];
        };
      };
    };
in
builtins.listToAttrs (builtins.genList entry size)
