# For each type of `lib.types`, a way to make one from a seed: { type; label; sample; }.
# `sample` gives a value that is likely to fit, with `wrap` around each part that is a definition itself.
lib:
let
  inherit (builtins) attrNames listToAttrs mapAttrs;
  inherit (import ../../tests/seeds.nix) below pick several;
  inherit (lib) mkOption types;

  stored = "${builtins.storeDir}/0c8c5p0x1f0rw7pzg6g3y4b8l2vi1n5z-demo";
  package = derivation { name = "demo"; system = "x86_64-linux"; builder = "/bin/sh"; };
  integers = [ (-2147483649) (-32769) (-129) (-128) (-1) 0 1 2 127 128 255 256 32768 65535 65536 4294967295 4294967296 ];
  numbers = [ (-1) (-0.5) 0 0.0 1 1.0 2.5 3 ];
  strings = [ "" " " "a" "b" "ab" "a\n" "a\nb" "a:b" "7" ];
  paths = [ ./. "/etc" "etc" "" "${stored}/bin" builtins.storeDir package { outPath = "/etc"; } { __toString = _: "etc"; } ];
  modules = [ { } { a = 1; } (_: { }) ];
  oddities = [ null true false [ ] [ 1 ] [ "a" ] { } { a = 1; } { a = "a"; } [ { a = 1; } ] (x: x) { __functor = _: x: x; } (_: { a = 1; }) package ./. ];
  anyValue = seed: pick (pick [ integers numbers strings oddities oddities ] "${seed}?") seed;

  values = {
    inherit integers numbers strings paths modules;
    booleans = [ true false ];
    data = [ null 1 1.5 "a" ./. [ 1 "a" ] [ null ] { a.b = [ true ]; } { a = null; } { a = x: x; } [ (x: x) ] package ];
    packages = [ package (package // { shellPath = "/bin/sh"; }) { type = "derivation"; } "demo" ];
    tagged = [ { _type = "pkgs"; } { _type = "lua-inline"; expr = "1"; } types.int (mkOption { }) (lib.fileset.unions or lib.id [ ]) ./. ];
  };
  simple = kind: type: _: _: { inherit type; sample = _: pick values.${kind}; };
  plain = kind: names: lib.genAttrs names (name: simple kind (lib.getAttrFromPath (lib.splitString "." name) types));

  set = most: wrap: part: seed: listToAttrs (several most (seed: { name = pick [ "a" "b" "c" ] "${seed}n"; value = wrap "${seed}w" (part.draw wrap seed); }) seed);
  list = wrap: part: several 3 (seed: wrap "${seed}w" (part.draw wrap seed));
  same = wrap: part: part.draw wrap;
  around = former: sample: inner: seed: let part = inner "${seed}1"; in { type = former part.type; parts = [ part ]; sample = wrap: sample wrap part; };
  choice = former: inner: seed:
    let parts = [ (inner "${seed}1") (inner "${seed}2") ];
    in { type = former (map (part: part.type) parts); inherit parts; sample = wrap: seed: (pick parts "${seed}|").draw wrap seed; };
  pair = former: choice (parts: former (builtins.head parts) (lib.last parts));

  withOptions = former: inner: seed:
    let
      part = inner "${seed}1";
      options = { a = mkOption { inherit (part) type; }; b = mkOption { type = types.int; default = 1; }; };
    in
    { type = former options seed; parts = [ part ]; sample = wrap: seed: pick [ { } { } { b = 2; } ] "${seed}b" // set 2 wrap part seed; };
  moduleOf = options: seed: { inherit options; } // pick [ { } { } { freeformType = types.attrsOf types.int; } { freeformType = types.lazyAttrsOf types.anything; } ] "${seed}f";

  all =
    plain "booleans" [ "bool" "boolByOr" ]
    // plain "integers" [ "int" "port" "ints.unsigned" "ints.positive" "ints.u8" "ints.u16" "ints.u32" "ints.s8" "ints.s16" "ints.s32" ]
    // plain "numbers" [ "float" "number" "numbers.nonnegative" "numbers.positive" ]
    // plain "strings" [ "str" "string" "nonEmptyStr" "singleLineStr" "lines" "commas" "envVar" ]
    // plain "paths" [ "path" "pathInStore" "externalPath" ]
    // plain "packages" [ "package" "shellPackage" ]
    // plain "data" [ "anything" "attrs" "json" "raw" "toml" "unspecified" ]
    // plain "tagged" [ "fileset" "luaInline" "optionDeclaration" "optionType" "pkgs" ]
    // plain "modules" [ "deferredModule" ]
    // {
      "ints.between" = simple "integers" (types.ints.between (-1) 127);
      "numbers.between" = simple "numbers" (types.numbers.between 0 2.5);
      strMatching = simple "strings" (types.strMatching "[a-z]+");
      separatedString = simple "strings" (types.separatedString "|");
      passwdEntry = simple "strings" (types.passwdEntry types.str);
      pathWith = simple "paths" (types.pathWith { absolute = false; });
      deferredModuleWith = simple "modules" (types.deferredModuleWith { staticModules = [ { } ]; });
      serializableValueWith = simple "data" (types.serializableValueWith { typeName = "test"; });
      mkOptionType = simple "integers" (types.mkOptionType { name = "int"; check = value: value == 1 || value == "a"; });
      enum = _: seed: { type = types.enum (several 4 (pick [ 1 2.5 "a" "b" null true ]) seed); sample = _: pick [ 1 1.0 2.5 "a" "b" null true ]; };

      listOf = around types.listOf list;
      nonEmptyListOf = around types.nonEmptyListOf list;
      attrsOf = around types.attrsOf (set 3);
      lazyAttrsOf = around types.lazyAttrsOf (set 3);
      loaOf = around (type: types.loaOf type // { deprecationMessage = null; }) (set 3);
      attrsWith = around (elemType: types.attrsWith { inherit elemType; placeholder = "id"; }) (set 3);
      attrListOf = around types.attrListOf (wrap: part: seed: pick [ (set 3 wrap part seed) (several 2 (set 2 wrap part) seed) ] "${seed}l");
      attrListWith = around (elemType: types.attrListWith { inherit elemType; asAttrs = true; }) (set 3);
      nullOr = around types.nullOr same;
      uniq = around types.uniq same;
      unique = around (types.unique { message = "once"; }) same;
      addCheck = around (type: types.addCheck type (value: value != 1 && value != "a" && value != [ ] && value != { })) same;
      functionTo = around types.functionTo (wrap: part: seed: _: part.draw wrap seed);
      coercedTo = around (type: types.coercedTo types.str (text: pick [ 1 [ text ] { a = text; } text ] text) type) (wrap: part: seed: pick [ (part.draw wrap seed) (pick strings seed) ] "${seed}c");
      either = pair types.either;
      oneOf = choice (parts: types.oneOf (parts ++ [ types.bool ]));
      attrTag = withOptions (options: _: types.attrTag options);
      submodule = withOptions (options: seed: types.submodule (moduleOf options seed));
      submoduleWith = withOptions (options: seed: types.submoduleWith { modules = [ (moduleOf options seed) ]; });
    };

  make =
    depth: name: seed:
    let
      names = builtins.filter (name: depth > 0 || !(all.${name} null "") ? parts) (attrNames known);
      made = all.${name} (seed: make (depth - 1) (pick names "${seed}t") seed) seed;
    in
    made // {
      label = if made ? parts then "${name}(${toString (map (part: part.label) made.parts)})" else name;
      draw = wrap: seed: if below 7 "${seed}!" == 0 then anyValue seed else made.sample wrap seed;
    };

  # Older versions of `lib` lack some.
  known = lib.filterAttrs (name: _: lib.hasAttrByPath (lib.splitString "." name) types) all;
  helpers = [ "__attrsFailEvaluation" "defaultFunctor" "defaultTypeMerge" "isOptionType" "isType" "mergeTypes" "noCheckForDocsModule" "optionDescriptionPhrase" "setType" "types" ];
  inLibrary = builtins.concatMap (name: if name == "ints" || name == "numbers" then map (part: "${name}.${part}") (attrNames types.${name}) else [ name ]) (attrNames types);
in
{
  generators = mapAttrs (name: _: make 1 name) known;
  uncovered = lib.subtractLists (helpers ++ attrNames known) inLibrary;
}
