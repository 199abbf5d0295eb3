# The findings about a result of `evalModules`: its modules, the names that they define, and its assertions.
definitions: modules: optionValues: result:
let
  inherit (builtins)
    any attrNames concatLists concatMap filter head isAttrs isList isString mapAttrs match seq split
    stringLength substring tail;
  inherit (definitions)
    at byName describe elementsOf enter error evaluates failing failureOf faults fileOfSet isOption nearest
    onDisk own ownNames quote resolve sound spread unless;

  root = modules.root result;
  values = optionValues { inherit (root) lib; submodule = site: type: given: findings site (modules.submodule type site.loc given); };

  libraryFolder = dirOf (toString (fileOfSet root.lib.modules));
  isLibrary = file: dirOf file == libraryFolder;
  isUnder = folders: file: any (folder: substring 0 (stringLength folder) file == folder) folders;
  foldersOf = { modulesPath, ... }: if modulesPath == "" then [ ] else [ "${modulesPath}/" "${onDisk modulesPath}/" ];

  # The paths of the options in a module that passes their definitions on to other options.
  oldNames =
    module:
    let
      below = path: node:
        if !isOption node then concatMap (name: below (path ++ [ name ]) node.${name}) (attrNames node)
        else if values.forwards node || node.visible or true == false && node.default or null == "_mkMergedOptionModule" then [ path ]
        else [ ];
      paths = concatMap (declaration: below [ ] declaration.value) module.declarations;
    in
    if module.mayForward && evaluates paths then paths else [ ];

  # Some sets of definitions, with those below each name.
  treeOf = site: sets: rec {
    inherit sets;
    named = byName sets;
    entries = mapAttrs (name: concatMap (spread (enter site name))) named;
    below = mapAttrs (name: entries: treeOf (enter site name) (sound entries)) entries;
  };
  definedAt =
    tree: path:
    if !tree.named ? ${head path} then [ ]
    else if tail path == [ ] then tree.named.${head path}
    else definedAt tree.below.${head path} (tail path);

  # Gives each module its `sets` of definitions, marked as the user's or not.
  attributed =
    site: loaded:
    let
      withSets = module: marks: rec {
        inherit (module) key file declarations;
        inherit (marks) isOwn;
        entries = concatMap (config: spread site (config // marks)) module.configs;
        sets = sound entries;
      };
      isForeign = isUnder site.folders;
      plain = map (
        module:
        let
          names = oldNames module;
          isOwn = names == [ ] && module.reference.isOwn or (module.home == null || !isForeign module.home);
        in
        withSets module { inherit isOwn; hides = file: isLibrary file || isOwn && isForeign file; } // { inherit module names; }
      ) loaded;

      # What an old name passes on is the user's, if what it was given is.
      following =
        all:
        let
          tree = treeOf site (concatMap (module: module.sets) (own all));
          sources = module: concatMap (definedAt tree) module.names;
          isUsed = module: !module.isOwn && sources module != [ ] && faults (resolve site (sources module)) == [ ];
          follow =
            module:
            withSets module.module { inherit (head (sources module)) hides isOwn position; }
            // { inherit (module) module names; };
        in
        if any isUsed all then following (map (module: if isUsed module then follow module else module) all) else all;
    in
    following plain;

  # A declaration that the module system refuses is a mistake, whether or not the option is defined.
  declarations =
    site: options: tree: given:
    let
      sets = filter (definition: evaluates definition.value && isAttrs definition.value && !definition.value ? _type) given;
      named = byName sets;
      each =
        name:
        let
          inner = enter site name;
          declaration = head named.${name};
        in
        at inner declaration (
          if !isOption options.${name} then declarations inner options.${name} (tree.below.${name} or (treeOf inner [ ])) named.${name}
          else seq options.${name}.type (unless (tree.named ? ${name}) (values.default inner options.${name} declaration))
        );
    in
    map each (ownNames sets);

  # The findings about a set of options, and the definitions below it that have none.
  namespace =
    site: options: tree:
    let
      each =
        name:
        let
          inner = enter site name;
          given = tree.named.${name};
          declared = options.${name};
          failure = failureOf (isOption declared);
          below = namespace inner declared tree.below.${name};
          only = finding: { findings = at inner (head (own given)) finding; unmatched = [ ]; };
        in
        if !options ? ${name} then
          {
            findings = [ ];
            unmatched = map (definition: { inherit name options definition; site = inner; nested.${name} = definition.value; }) given;
          }
        else if failure != null then only { aside = failing (isOption declared) failure; }
        # An argument may fail to evaluate as long as no module asks for it.
        else if name == "args" && options ? freeformType && options ? check then only [ ]
        else if isOption declared then only (values.option inner declared given)
        else {
          findings = [ (faults tree.entries.${name}) below.findings ];
          unmatched = map (entry: entry // { nested = { ${name} = entry.nested; }; }) below.unmatched;
        };
      parts = map each (ownNames tree.sets);
    in
    { findings = map (part: part.findings) parts; unmatched = concatMap (part: part.unmatched) parts; };

  unknown =
    isPartial: unmatched:
    let
      entries = filter (entry: entry.definition.isOwn) unmatched;
      each =
        index:
        let
          inherit (builtins.elemAt entries index) definition name options site;
          # A search costs as much as there are options.
          suggestion = if index < mostSuggestions then nearest name (attrNames options) else null;
        in
        # A module that failed to load may have declared it.
        unless (isPartial && suggestion == null) (
          at site definition (error "unexpected" "there is no option ${quote name} here" // { nearest = suggestion; })
        );
    in
    map each (definitions.indices entries);
  mostSuggestions = 200;

  defined =
    site: system: loaded: isPartial:
    let
      all = attributed site loaded;
      tree = treeOf site (concatMap (module: module.sets) all);
      found = namespace site system.options tree;
      free = map ({ definition, nested, ... }: definition // { value = nested; isRanked = false; }) found.unmatched;
      written = concatMap (module: map (declaration: declaration // { isOwn = true; }) module.declarations) (own all);
    in
    [
      (map (entry: at site entry.definition entry.finding) (concatMap (module: filter (entry: entry ? fault) module.entries) all))
      (declarations site system.options tree written)
      found.findings
      (unless (own free == [ ]) (
        if system.freeformType != null then values.freeform site system.freeformType free
        else unless (!system.checks) (unknown isPartial found.unmatched)
      ))
      (unless (site.submodules > 0 || !isOption system.options.assertions or null) (
        assertions (enter site "assertions") tree.named.assertions or [ ]
      ))
    ];

  findings = site: system: inspected (site // { folders = site.folders ++ foldersOf system; }) system (modules.collect system isLibrary);

  # Where a module is broken, the module system shows nothing. The rest is then evaluated without it.
  inspected =
    site: system: { problems, enabled }:
    let
      repaired = modules.repaired system site enabled;
      reloaded = filter (module: module.isLoaded) (map (module: modules.load repaired module.reference) enabled);
    in
    if problems == [ ] && evaluates system.options then defined site system enabled false
    else {
      first = [
        (map (problem: problem // { inherit (site) path; }) problems)
        (unless (!evaluates repaired.options) (defined site repaired reloaded true))
      ];
      next = seq system.options [ ];
    };

  assertions =
    site: given:
    let
      lists = resolve site given;
      elements = concatMap elementsOf (filter (list: isList list.value) (sound lists));
      entries = filter (entry: entry ? fault) lists ++ concatMap (element: resolve site [ element ]) elements;
      each =
        entry:
        let
          holds = if entry.value.assertion then true else false;
          failure = failureOf holds;
          written = entry.value.message;
          message = if evaluates written && isString written then written else "it has no message that evaluates";
        in
        # The user's own are among the definitions, where their faults are reported.
        if entry ? fault then unless entry.definition.isOwn (undecided entry.definition entry.failure)
        else if failure == null then unless holds (at site entry (error "refinement" "failed assertion: ${message}"))
        else if entry.isOwn then at site entry (failing holds failure)
        else undecided entry failure;
    in
    map each entries;

  # An assertion that is not the user's and cannot be evaluated.
  undecided =
    definition: failure:
    let
      message = failure.message or "it is malformed";
      absent = match "The option `([^']*)' (was accessed but has no value defined|is used but not defined).*" message;
      path = filter isString (concatLists (filter isList (split "\"([^\"]*)\"|([^.\"]+)" (head absent))));
    in
    if absent != null then
      { inherit path; within = error "missing" "this option is needed, but has no definition and no default"; }
    else { aside = builtins.trace "typecheck: an assertion in ${definition.file} was not checked: ${message}" [ ]; };

  isResult = isAttrs result && result ? extendModules && result ? type.functor.payload.modules;
  collected = modules.collect root isLibrary;
  prefix = if collected.problems == [ ] && evaluates root.prefix then root.prefix else [ ];

  # If nothing is outside `modulesPath`, everything counts.
  hasOwn = any (module: module.home == null || !isUnder (foldersOf root) module.home && !isLibrary module.home) collected.enabled;
  folders = if hasOwn || collected.problems != [ ] then foldersOf root else [ ];
in
if !isResult then error "mismatch" "expected a result of `evalModules`, found ${describe result}"
else inspected (values.start prefix folders) root collected
