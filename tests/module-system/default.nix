# A small module system with the interface of nixpkgs' `lib`, so that the tests need no checkout.
# suites/module-system/types runs the same tests on the real one.
let
  inherit (builtins) all attrNames concatMap concatStringsSep elem filter foldl' functionArgs head isAttrs isFunction mapAttrs tail;

  show = concatStringsSep ".";
  tagOf = value: value._type or "";
  nest = path: value: if path == [ ] then value else { ${head path} = nest (tail path) value; };
  pathIn = foldl' (set: name: set.${name});
  valuesOf = options: if tagOf options == "option" then options.value else mapAttrs (_: valuesOf) options;
  overlay = under: over: under // mapAttrs (name: value: if isAttrs (under.${name} or null) && isAttrs value then overlay under.${name} value else value) over;

  sets =
    value:
    if tagOf value == "merge" then concatMap sets value.contents
    else if elem (tagOf value) [ "if" "override" ] then map (mapAttrs (_: content: value // { inherit content; })) (sets value.content)
    else [ value ];
  below = name: concatMap ({ file, value }: map (set: { inherit file; value = set.${name}; }) (filter (set: set ? ${name}) (sets value)));

  active = value: if tagOf value == "merge" then concatMap active value.contents else if tagOf value != "if" then [ value ] else if value.condition then active value.content else [ ];
  without = tag: definition: if tagOf definition.value == tag then definition // { value = definition.value.content; } else definition;

  mergeDefinitions = loc: type: given: rec {
    live = concatMap (definition: map (value: definition // { inherit value; }) (active definition.value)) given;
    rank = { value, ... }: if tagOf value == "override" then value.priority else 100;
    final = map (definition: without "order" (without "override" definition)) (filter (one: all (other: rank one <= rank other) live) live);
    mergedValue =
      if final == [ ] then throw "The option `${show loc}' was accessed but has no value defined."
      else if all (definition: type.check definition.value) final then type.merge loc final
      else throw "A definition for option `${show loc}' is not of type `${type.description}'.";
  };

  evaluateOption = loc: declared: given:
    let
      option = foldl' (option: declaration: declaration.value // option) { } declared;
      type = option.type or lib.types.unspecified;
      declarations = map (declaration: declaration.file) declared;
      merged = mergeDefinitions loc type (lib.optional (option ? default) { file = head declarations; value = lib.mkOverride 1500 option.default; } ++ given);
    in
    option // {
      inherit loc type declarations;
      value = option.apply or (value: value) merged.mergedValue;
      definitions = map (definition: definition.value) merged.final;
      files = map (definition: definition.file) merged.final;
      isDefined = merged.final != [ ];
    };

  evaluateTree = loc: declared: given:
    let
      names = foldl' (names: declaration: names // declaration.value) { } declared;
      each = mapAttrs (
        name: node:
        if tagOf node == "option" then { options = evaluateOption (loc ++ [ name ]) (below name declared) (below name given); strays = [ ]; }
        else evaluateTree (loc ++ [ name ]) (below name declared) (below name given)
      ) names;
      within = name: map (stray: stray // { value.${name} = stray.value; });
    in
    {
      options = mapAttrs (_: part: part.options) each;
      strays = concatMap (name: within name each.${name}.strays) (attrNames each)
        ++ concatMap (name: within name (below name given)) (filter (name: !names ? ${name}) (concatMap ({ value, ... }: concatMap attrNames (sets value)) given));
    };

  load = arguments: parent: module:
    let
      source = if isAttrs module || isFunction module then module else import module;
      written = if isFunction source then source (mapAttrs (name: _: arguments.config._module.args.${name}) (functionArgs source) // arguments) else source;
      file = toString (written._file or (if isAttrs module || isFunction module then parent else module));
      rest = removeAttrs written [ "_file" "disabledModules" "freeformType" "imports" "key" ];
      config = if written ? config || written ? options then assert removeAttrs rest [ "config" "options" ] == { }; written.config or { } else rest;
    in
    [ {
      inherit file;
      key = written.key or null;
      disabled = map (module: module.key) (written.disabledModules or [ ]);
      options = written.options or { };
      config = lib.mkMerge ([ config ] ++ lib.optional (written ? freeformType) { _module = { inherit (written) freeformType; }; });
    } ]
    ++ concatMap (load arguments file) (written.imports or [ ]);

  evalModules =
    { modules, specialArgs ? { }, prefix ? [ ], class ? null }@call:
    let
      own.options._module = with lib.types; {
        args = lib.mkOption { type = attrsOf raw; default = { }; };
        check = lib.mkOption { type = bool; default = true; };
        freeformType = lib.mkOption { type = raw; default = null; };
      };
      loaded = concatMap (load ({ inherit lib config; inherit (tree) options; } // specialArgs) "<unknown-file>") (modules ++ [ own ]);
      enabled = filter (module: !elem module.key (concatMap (module: module.disabled) loaded)) loaded;
      part = name: map (module: { inherit (module) file; value = module.${name}; }) enabled;
      tree = evaluateTree prefix (part "options") (part "config");
      declared = valuesOf tree.options;
      free = declared._module.freeformType;
      config = if free == null then declared else overlay (free.merge prefix tree.strays) declared;
      checked = value: if config._module.check && free == null && tree.strays != [ ] then throw "an option does not exist" else value;
    in
    {
      options = checked tree.options;
      config = checked (removeAttrs config [ "_module" ]);
      _module = checked config._module;
      type = lib.types.submoduleWith { inherit modules specialArgs class; };
      extendModules = more: evalModules (call // { modules = modules ++ more.modules; });
    };

  lib = rec {
    inherit evalModules mergeDefinitions;
    modules = { inherit evalModules; };
    types = import ./types.nix lib;
    optional = condition: value: if condition then [ value ] else [ ];
    mkOption = option: option // { _type = "option"; };
    mkIf = condition: content: { _type = "if"; inherit condition content; };
    mkMerge = contents: { _type = "merge"; inherit contents; };
    mkOverride = priority: content: { _type = "override"; inherit priority content; };
    mkBefore = content: { _type = "order"; priority = 500; inherit content; };
    mkForce = mkOverride 50;
    mkDefault = mkOverride 1000;

    mkRenamedOptionModule = from: to: { config, options, ... }: {
      options = nest from (mkOption { visible = false; description = "Alias of ${show to}"; apply = _: pathIn config to; });
      config = nest to (mkMerge (pathIn options from).definitions);
    };
    mkRemovedOptionModule = name: advice: {
      options = nest name (mkOption { visible = false; apply = _: throw "`${show name}' can no longer be used since it's been removed. ${advice}"; });
    };
  };
in
lib
