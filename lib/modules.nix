# Loads modules as the module system does, but each apart from the others and with its place.
# The options, and what modules see as `config`, come from the `lib` that made the configuration.
definitions:
let
  inherit (builtins)
    all attrNames concatMap elemAt filter functionArgs genericClosure genList intersectAttrs isAttrs isFunction
    isList isString length listToAttrs mapAttrs substring;
  inherit (definitions) describe error evaluates failing failureOf fileOfSet indices partOf quote;

  option = attributes: { _type = "option"; } // attributes;

  # A second declaration may add an `apply`, which leaves the option's definitions to be read.
  ignoring = name: values: { _file = "«nix-typecheck»"; key = "nix-typecheck:${name}"; options = values; };
  constant = value: option { apply = _: value; };
  lenient = ignoring "check" { _module.check = constant false; };
  bare = ignoring "freeformType" { _module.freeformType = constant null; };

  # The `lib` that a submodule type gives to its modules, which may have been extended.
  libraryOf =
    type:
    let spy = { lib, ... }: { options.lib = option { default = lib; }; };
    in ((type.functor.type { modules = [ spy ]; }).merge [ "spy" ] [ ]).lib;

  # `extend` evaluates the modules with some more. An unknown option makes the module system refuse
  # to show any, and so may a wrong free-form definition.
  systemOf =
    type: lib: prefix: extend:
    let
      inherit (type.functor) payload;
      evaluation = extend [ lenient ];
      options = if evaluates evaluation.options then evaluation.options else (extend [ lenient bare ]).options;
      inherit (options._module) check freeformType;
      class = payload.class or null;
      _prefix = if prefix != null then prefix else genList (elemAt check.loc) (length check.loc - 2);
    in
    {
      inherit class lib options type;
      prefix = _prefix;
      modulesPath = toString (payload.specialArgs.modulesPath or "");
      checks = all (check: check == true) check.definitions;
      freeformType = freeformType.type.merge freeformType.loc (
        map (index: { file = elemAt freeformType.files index; value = elemAt freeformType.definitions index; }) (
          indices freeformType.files
        )
      );
      arguments = {
        inherit lib options _prefix;
        inherit (payload) specialArgs;
        config = evaluation.config // { inherit (evaluation) _module; };
        _class = class;
      }
      // payload.specialArgs;
    };

  evaluating =
    type: lib: prefix: modules:
    systemOf type lib prefix (
      more:
      lib.evalModules (
        intersectAttrs { class = null; specialArgs = null; } type.functor.payload
        // { inherit prefix; modules = modules ++ more; }
      )
    );

  isCallable = value: isFunction value || value ? __functor;
  parametersOf =
    function:
    if isFunction function then functionArgs function
    else function.__functionArgs or (parametersOf (function.__functor function));
  syntax = [ "_class" "_file" "disabledModules" "freeformType" "imports" "key" ];
  unknownFile = "<unknown-file>";
  plain = builtins.unsafeDiscardStringContext;

  # A reference is a definition whose value is a module, with a `key` and a `home` to fall back on.
  # The `home` of a module is the file that decides whose it is.
  load =
    { arguments, class, modulesPath, ... }@system: reference:
    let
      module = reference.value;
      isFile = !isAttrs module && !isCallable module;
      source = if isFile then import module else module;
      lookUp = name: _: arguments.${name} or arguments.config._module.args.${name};
      result = if isCallable source then source (arguments // mapAttrs lookUp (parametersOf source)) else source;
      tag = if isAttrs module && !isCallable module then module._type or "module" else "module";
      written = if tag == "module" then result else { config = module; };
      isFull = written ? config || written ? options;

      file = toString (written._file or (if isFile then module else reference.file));
      key = toString (written.key or (if isFile then module else reference.key));
      home =
        if reference ? isOwn then null
        else if file == unknownFile then fileOfSet written
        else if isFile || written ? _file then file
        else reference.home;
      self = reference // { inherit file; value = written; position = if isFile then null else reference.position; };
      attribute = partOf self written;
      listed = name: if written ? ${name} then definitions.elementsOf (attribute name) else [ ];
      only = name: intersectAttrs { ${name} = null; } written;
      imported = (if isFull then [ ] else listed "require") ++ listed "imports";

      keyOf =
        module:
        if isString module then (if substring 0 1 module == "/" then module else "${modulesPath}/${module}")
        else if isAttrs module && !module ? outPath && !module ? __toString then
          module.key or (throw "a module in `disabledModules` needs a `key`")
        else toString module;
      disabled = map keyOf (written.disabledModules or [ ]);

      flaw =
        if isList module then "expected a module, found a list; remove one pair of brackets"
        else if !builtins.elem tag [ "module" "if" "override" ] then
          "expected a module, found a value whose `_type` is ${builtins.toJSON tag}"
        else if !isAttrs result then "expected a module, found ${describe result}${if isFile then " in ${toString module}" else ""}"
        else if class != null && written._class or null != null && written._class != class then
          "expected a module of class \"${class}\", found one of class \"${written._class}\""
        else if reference.ancestors ? ${plain key} then "this module imports itself"
        else builtins.seq file null;
      failure = failureOf flaw;

      # A list that fails to evaluate is left out, so that the module's definitions are still read.
      lists = { imports = length imported; disabledModules = builtins.deepSeq disabled null; };
      failures = mapAttrs (name: list: if written ? ${name} || written ? require then failureOf list else null) lists;
      strays = if isFull then attrNames (removeAttrs written (syntax ++ [ "config" "meta" "options" ])) else [ ];
      problem = definition: finding: { inherit (definition) file position; within = finding; };
      unlisted = name: problem (if written ? ${name} then attribute name else self) (failing lists.${name} failures.${name});
      stray = name: problem (attribute name) (
        error "unexpected" "a module with `config` or `options` cannot have ${quote name} beside them; move it into `config`"
      );
    in
    if failure != null || flaw != null then
      {
        inherit (reference) key;
        isLoaded = false;
        problems = [ (problem reference (if failure != null then failing flaw failure else error "mismatch" flaw)) ];
        disabled = [ ];
        imports = [ ];
      }
    else
      {
        inherit key file home reference;
        isLoaded = true;
        # The library's functions for renaming an option give modules with just these arguments.
        mayForward = isFunction source && attrNames (functionArgs source) == [ "config" "options" ] && !isFile;
        declarations = if written ? options then [ (attribute "options") ] else [ ];
        configs =
          (if !isFull then [ (self // { value = removeAttrs written (syntax ++ [ "require" ]); }) ]
           else if written ? config then [ (attribute "config") (self // { value = only "meta"; }) ]
           else [ (self // { value = only "meta"; }) ])
          ++ (if written ? freeformType then [ (self // { value._module = only "freeformType"; }) ] else [ ]);
        disabled = if failures.disabledModules == null then disabled else [ ];
        imports =
          if failures.imports != null then [ ]
          else map (index: load system {
            inherit (elemAt imported index) value position hides;
            inherit file;
            home = if reference ? isOwn then reference.home else home;
            key = "${key}:anon-${toString (index + 1)}";
            ancestors = reference.ancestors // { ${plain key} = null; };
          }) (indices imported);
        problems =
          map unlisted (filter (name: failures.${name} != null) (attrNames lists))
          ++ map stray strays;
      };

  closure = keeps: modules: genericClosure { startSet = filter keeps modules; operator = module: filter keeps module.imports; };
in
{
  inherit load;

  # The system of a result of `evalModules`.
  root = result: systemOf result.type (libraryOf result.type) null (modules: result.extendModules { inherit modules; });

  # That of a submodule type with some definitions, and those as modules.
  submodule =
    type: prefix: given:
    let
      inherit (type.functor) payload;
      asModule =
        { file, value, ... }:
        if isAttrs value && payload.shorthandOnlyDefinesConfig == true then { _file = file; config = value; }
        else { _file = file; imports = [ value ]; };
      name = { _module.args.name = elemAt prefix (length prefix - 1); };
    in
    evaluating type (libraryOf type) prefix (payload.modules ++ [ name ] ++ map asModule given)
    // { given = map (definition: definition // { value = asModule definition; home = definition.file; }) given; };

  # A system with only what is sound in these modules.
  repaired =
    system: site: modules:
    let
      sound = module: arguments:
        let loaded = load (system // { inherit arguments; }) module.reference;
        in
        {
          inherit (module) key;
          _file = module.file;
          options = (builtins.head (loaded.declarations ++ [ { value = { }; } ])).value;
          config._type = "merge";
          config.contents = map (set: mapAttrs (_: set.wrap) set.value) (
            definitions.sound (concatMap (config: definitions.spread site (config // { isOwn = false; })) loaded.configs)
          );
        };
    in
    evaluating system.type system.lib site.loc (map sound modules);

  # The modules of a system that count, in the order of their definitions, and the problems of all.
  collect =
    system: hides:
    let
      reference = value: { inherit value hides; file = unknownFile; position = null; home = null; };
      declared = map reference system.type.functor.payload.modules;
      references = declared ++ system.given or [ ];
      roots = map (
        index: load system (elemAt references index // { key = ":anon-${toString (index + 1)}"; ancestors = { }; })
      ) (indices references);
      everything = closure (_: true) roots;
      disabled = listToAttrs (map (key: { name = plain key; value = null; }) (concatMap (module: module.disabled) everything));
      enabled = closure (module: module.isLoaded && !disabled ? ${plain module.key}) roots;
    in
    {
      enabled = genList (index: elemAt enabled (length enabled - 1 - index)) (length enabled);
      problems = concatMap (module: module.problems) everything;
    };

  # A module that leaves unknown options, assertions and warnings to the check.
  deferChecks = {
    _file = "«nix-typecheck»";
    imports = [ lenient (ignoring "assertions" { assertions = constant [ ]; warnings = constant [ ]; }) ];
  };
}
