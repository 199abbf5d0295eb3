# Makes values of a type, and tries whether a value has one. A seed is a string.
{ lib, directory }:
let
  inherit (builtins) all any attrNames elemAt filter genList isAttrs isList length listToAttrs seq substring;
  tc = builtins.typecheckLib;
  inherit (tc) types;

  random = seed: (fromTOML "n = 0x${substring 0 7 (builtins.hashString "md5" seed)}").n;
  below = seed: bound: lib.mod (random seed) bound;
  pick = seed: choices: elemAt choices (below seed (length choices));
  several = seed: each: genList (index: each "${seed}.${toString index}") (pick seed [ 0 1 1 2 2 3 ]);

  # A real one contains itself, so a function that walks a set would never end.
  package = {
    inherit (derivation { name = "demo-1.0"; system = "x86_64-linux"; builder = "/bin/sh"; })
      type name outputName drvPath outPath;
  };
  simple = {
    unit = [ null ];
    bool = [ true true false ];
    nat = [ 0 1 2 3 ];
    int = [ (-1) 0 1 2 3 16 ];
    float = [ 0.5 2.0 ];
    string = [ "" "a" "b" "out" "12" "1.2.3" "a-b/c.d e" "{}" "sha256" "bool" "full" "x86_64-linux" "::1" "00:11:22:33:44:55" "a = 1" "${toString directory}/default.nix" ];
    path = [ directory (directory + "/default.nix") ];
    derivation = [ (package // { out = package; }) (package // { out = package; dev = package; meta.mainProgram = "demo"; }) ];
  };
  # What is marked as one of these is taken to be one.
  marked = {
    AnyOptionType = with lib.types; [ str (listOf int) (nullOr path) (submodule { }) ];
    Option = [ (lib.mkOption { }) (lib.mkEnableOption "it") ];
    FileSet = [ lib.fileset.empty (lib.fileset.unions [ directory ]) ];
    Source = [ (lib.cleanSource directory) ];
  };
  # What a type variable stands for. A set of its own shows where each value came from.
  instances = name: with types; [ (record { ${name} = int; }) (record { ${name} = int; }) int string unit (listOf bool) ];
  anything = with types; [ unit bool int float string string path types.derivation list attrs attrs function ];

  make =
    seed: type:
    let
      part = label: make "${seed} ${label}";
      isPresent = name: type.fields.${name}._htag != "optional" || below "${seed}?${name}" 3 == 0;
      fields = lib.genAttrs (filter isPresent (attrNames type.fields)) (name: part name type.fields.${name});
      others = each: listToAttrs (several seed (own: { name = pick own [ "a" "b" "out" "testIt" ]; value = make "${own}=" each; }));
      # Only a long seed is deep inside a value.
      choices = if builtins.stringLength seed > 60 then [ types.int ] else anything;
    in
    {
      any = part "any" (pick seed choices);
      void = throw "there is no such value";
      attrs = others types.any;
      function = pick seed [ (_: part "result" types.any) { __functor = _: _: part "result" types.any; } ];
      list = if type.elem._htag == "void" then [ ] else several seed (own: make own type.elem);
      attrs-of = others type.elem;
      closed-record = fields;
      open-record = others types.any // fields;
      record-with = others type.rest // fields;
      optional = make seed type.type;
      enum = pick seed type.members;
      one-of = part "|" (pick seed type.types);
      named = if marked ? ${type.name} then pick seed marked.${type.name} else make seed type.type;
      fn = callback seed type;
    }
    .${type._htag} or (pick seed simple.${type._htag});

  # It looks at its argument only in some trials, since a fixed point gives one that is not ready.
  callback =
    seed: type: argument:
    if below "${seed}!" 2 == 0 then make "${seed}>" type.codomain
    else if fits "${seed}<" type.domain argument then
      make "${seed}>${if builtins.isString argument then builtins.hashString "md5" argument else ""}" type.codomain
    else abort "a function was given an argument outside its domain";

  fits =
    seed: type: value:
    let
      isAbsent = name: type.fields.${name}._htag == "optional" && !(value ? ${name});
      hasField = name: isAbsent name || value ? ${name} && fits "${seed} ${name}" type.fields.${name} value.${name};
      others = attrNames (removeAttrs value (attrNames type.fields or { }));
      isSet = each: isAttrs value && all hasField (attrNames type.fields or { }) && all (name: fits seed each value.${name}) others;
      calls = lib.isFunction value && fits "${seed}>" type.codomain (value (make "${seed}<" type.domain));
      sample = make "${seed}<" (pick seed [ types.any type.type ]);
    in
    {
      any = seq value true;
      list = isList value && all (fits seed type.elem) value;
      attrs-of = isSet type.elem;
      closed-record = isSet types.never;
      open-record = isAttrs value && all hasField (attrNames type.fields);
      record-with = isSet type.rest;
      optional = fits seed type.type value;
      one-of = any (branch: fits seed branch value) type.types;
      named = fits seed type.type value;
      rule = fits seed type.type value;
      pi = fits seed (type.body (pick "${seed} ${type.name}" (instances type.name))) value;
      fn = calls;
      when = calls && fits seed type.codomain.codomain (value false (abort "a guard evaluated what it guards"));
      predicate = value sample == fits seed type.type sample;
    }
    .${type._htag} or (seq value (tc.is type value));
in
{
  inherit fits;
}
