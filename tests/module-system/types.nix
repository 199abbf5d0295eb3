# The option types of the small module system.
lib:
let
  inherit (builtins) all attrNames concatMap concatStringsSep elem elemAt filter head isAttrs isBool isFunction isInt isList isString length listToAttrs zipAttrsWith;

  mkOptionType =
    { name, description ? name, check ? _: true, merge ? equal, nestedTypes ? { }, payload ? null, type ? null }:
    { _type = "option-type"; inherit name description check merge nestedTypes; functor = { inherit name payload type; }; };

  equal = loc: given: let first = (head given).value; in if all ({ value, ... }: value == first) given then first else one loc given;
  one = loc: given: if length given == 1 then (head given).value else throw "The option `${concatStringsSep "." loc}' has conflicting definitions.";
  named = given: zipAttrsWith (_: parts: parts) (map ({ file, value }: builtins.mapAttrs (_: value: { inherit file value; }) value) given);
  present = filter (merged: merged.final != [ ]);
  container = name: check: merge: elemType: mkOptionType { inherit name; check = check elemType; merge = merge elemType; nestedTypes = { inherit elemType; }; };
in
rec {
  inherit mkOptionType;
  unspecified = mkOptionType { name = "unspecified"; };
  raw = mkOptionType { name = "raw"; merge = one; };
  anything = mkOptionType { name = "anything"; merge = loc: given: (if all ({ value, ... }: isAttrs value) given then (attrsOf anything).merge else equal) loc given; };
  bool = mkOptionType { name = "bool"; description = "boolean"; check = isBool; };
  int = mkOptionType { name = "int"; description = "signed integer"; check = isInt; };
  str = mkOptionType { name = "str"; description = "string"; check = isString; };
  lines = mkOptionType { name = "separatedString"; check = isString; merge = _: given: concatStringsSep "\n" (map ({ value, ... }: value) given); };
  enum = values: mkOptionType { name = "enum"; check = value: elem value values; payload = { inherit values; }; };

  listOf = container "listOf" (_: isList) (
    type: loc: concatMap ({ file, value }: map (merged: merged.mergedValue) (present (map (value: lib.mergeDefinitions loc type [ { inherit file value; } ]) value)))
  );
  attrsOf = container "attrsOf" (_: isAttrs) (
    type: loc: given:
    let each = map (name: lib.mergeDefinitions (loc ++ [ name ]) type (named given).${name} // { inherit name; }) (attrNames (named given));
    in listToAttrs (map (merged: { inherit (merged) name; value = merged.mergedValue; }) (present each))
  );
  nullOr = container "nullOr" (type: value: value == null || type.check value) (
    type: loc: given: (if all ({ value, ... }: value != null) given then type.merge else equal) loc given
  );
  either = left: right: mkOptionType {
    name = "either";
    check = value: left.check value || right.check value;
    merge = loc: given: (if all ({ value, ... }: left.check value) given then left else right).merge loc given;
    nestedTypes = { inherit left right; };
  };

  submodule = module: submoduleWith { modules = [ module ]; shorthandOnlyDefinesConfig = true; };
  submoduleWith = { modules, specialArgs ? { }, class ? null, shorthandOnlyDefinesConfig ? false }: mkOptionType {
    name = "submodule";
    check = value: isAttrs value || isFunction value;
    merge = prefix: given: (lib.evalModules {
      inherit prefix specialArgs;
      modules = modules ++ [ { _module.args.name = elemAt prefix (length prefix - 1); } ] ++ map ({ file, value }: { _file = file; imports = [ value ]; }) given;
    }).config;
    type = submoduleWith;
    payload = { inherit modules specialArgs class shorthandOnlyDefinesConfig; };
  };

  addCheck = type: check: type // { check = value: type.check value && check value; };
  port = addCheck int (number: number >= 0 && number < 65536) // { description = "16 bit unsigned integer; between 0 and 65535 (both inclusive)"; };
}
