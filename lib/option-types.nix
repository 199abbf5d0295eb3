# From nixpkgs' `lib.types` and trees of `mkOption` to our types.
types: primitives: definitions: modules:
let
  inherit (builtins)
    all any attrNames attrValues concatMap concatStringsSep elem elemAt filter fromJSON isAttrs isFloat isInt
    isString length mapAttrs match toJSON tryEval unsafeGetAttrPos;
  inherit (definitions) identityOf isOption positionOf;
  inherit (types) attrs attrsOf either listOf oneOf openRecord optional record refined string;

  noun = name: plural: type: { _htag = "noun"; inherit name plural type; };
  isOptionType = value: value._type or null == "option-type";

  # `addCheck` and `//` keep a type's name, and anyone may use a name again. What tells them apart
  # from the original is where its attributes are written: all within the few lines of `mkOptionType`.
  isOriginal =
    name: type:
    let
      at = name: unsafeGetAttrPos name type;
      places = map at [ "_type" name ];
      distance = (at name).line - (at "_type").line;
    in
    !elem null places && (at name).file == (at "_type").file && distance >= 0 && distance <= 40;
  homeOf = type: (positionOf [ type "_type" ]).file or null;
  fileOfFunction = function: (positionOf [ (function.v2 or function.__functor or function) ]).file or null;
  isFromLibrary =
    name: type:
    let file = fileOfFunction type.${name};
    in homeOf type != null && (file == null || dirOf file == dirOf (homeOf type));

  kinds = {
    anything = "anything"; raw = "any"; unspecified = "any";
    attrs = "attrs"; bool = "bool"; boolByOr = "bool"; float = "float"; int = "int";
    separatedString = "string"; str = "string";
    enum = "enum"; nonEmptyStr = "text"; package = "package"; path = "path"; singleLineStr = "text";
    functionTo = "function"; submodule = "submodule"; attrTag = "attrTag"; coercedTo = "coercedTo"; either = "either";
  };
  containers = {
    attrListOf = "attrListOf"; attrsOf = "attrsOf"; attrsWith = "attrsOf"; dagOf = "dagOf"; lazyAttrsOf = "attrsOf";
    listOf = "listOf"; nullOr = "nullOr"; uniq = "unique"; unique = "unique";
  };

  # How a type merges its definitions, or "custom" where only its own functions know.
  kindOf =
    type:
    let
      name = type.functor.name or "";
      # A type of one's own that takes a name from the library seldom takes its description too.
      isNamesake = elem name [ "attrs" "bool" "float" "int" "str" ] && type.description == name;
    in
    if !isOptionType type then throw "expected a type of `lib.types`, found ${definitions.describe type}"
    else if !(isFromLibrary "merge" type && (isOriginal "merge" type || type.merge ? v2)) || isNamesake then "custom"
    else if containers ? ${name} && type ? nestedTypes.elemType then containers.${name}
    else if match "strMatching.*" name != null then "text"
    else if isOriginal "check" type && !isFromLibrary "check" type then "custom"
    else kinds.${name} or "custom";

  isLeaf = kind: !elem kind (attrValues containers ++ [ "anything" "attrTag" "coercedTo" "custom" "either" "submodule" ]);

  # A guard without a name is left out of descriptions.
  unless = reason: holds: base: refined "" base (value: if holds value then true else reason);
  refusal = "the type's own check refuses it";

  described = type: noun "a value of type ${toJSON type.description}" "values of type ${toJSON type.description}";
  checked = type: base: refined "" base (value: type.check value);
  byDescription =
    type: base:
    let article = if match "[aeiou].*" type.description != null then "an" else "a";
    in
    if !isOriginal "description" type then described type (checked type base)
    else noun "${article} ${type.description}" "values of type ${toJSON type.description}" (checked type base);

  textual = oneOf [ types.path string (openRecord { outPath = textual; }) (openRecord { __toString = types.function; }) ];

  # Without `__toString`, whose result `tc.source` could not know.
  interpolable = oneOf [ types.path string types.derivation (openRecord { outPath = either types.path string; }) ];

  # The bounds of an integer type are only in its description.
  integers =
    type:
    let bounds = match "(integer|[0-9]+ bit (un)?signed integer;) between (-?[0-9]+) and (-?[0-9]+) [(]both inclusive[)]" type.description;
    in
    if bounds != null then types.between (fromJSON (elemAt bounds 2)) (fromJSON (elemAt bounds 3))
    else if type.description == "unsigned integer, meaning >=0" then types.nat
    else if type.description == "positive integer, meaning >0" then
      noun "a positive integer" "positive integers" (types.between 1 9223372036854775807)
    else null;

  # What a type's check adds to its kind: nothing, a guard that its description explains, or not.
  additionOf =
    type:
    if isOriginal "check" type then "nothing"
    else if fileOfFunction type.check != homeOf type then "replaced"
    else if isOriginal "description" type || kindOf type == "int" && integers type != null then "unexplained"
    else "explained";

  # Whether a type may take lists or sets, and whether it looks into them.
  reach =
    looksInside: type:
    let
      kind = kindOf type;
      inner = name: reach looksInside type.nestedTypes.${name};
    in
    if kind == "either" then inner "left" ++ inner "right"
    else if kind == "nullOr" || kind == "unique" then inner "elemType"
    else if kind == "listOf" then [ "list" ]
    else if elem kind [ "attrsOf" "attrTag" "submodule" ] then [ "set" ]
    else if elem kind [ "attrListOf" "coercedTo" ] then [ "list" "set" ]
    else if looksInside || elem kind [ "bool" "float" "int" "string" "text" ] then [ ]
    else [ "list" "set" ];

  viewOf = type: modules.submodule type [ "‹name›" ] [ ];
  alone = value: { loc = [ "‹name›" ]; defs = [ { file = "«data»"; inherit value; } ]; };
  mergeOne = type: value: type.merge (alone value).loc (alone value).defs;

  # Whether the module system takes a value, where only the type's own functions can tell.
  merges =
    type: value:
    type.check value
    && (!type.merge ? v2 || (type.merge.v2 (alone value)).headError == null)
    && all (error: error.kind != "evaluation") (primitives.report (translate forced [ ] type) (mergeOne type value)).errors;

  # What may be defined and what `config` then holds differ, by defaults and coercions. Both come
  # without their submodules too, for the check of a configuration, which enters those itself.
  inputs = { isResult = false; isWhole = true; };
  results = { isResult = true; isWhole = true; unknown = types.any; };
  forced = results // { unknown = refined "" types.any (value: builtins.seq value true); };

  # The module system makes a submodule type anew for each option, but from the same modules.
  # In a list, a function is equal to itself.
  keyOf =
    type:
    let
      inherit (type.functor) payload;
      unwrapped = concatMap (
        module:
        if !isAttrs module then [ module ]
        else if attrNames module == [ "_file" "imports" ] then unwrapped module.imports
        else [ (identityOf module) ]
      );
    in
    if kindOf type == "submodule" && isOriginal "check" type then
      [ payload.shorthandOnlyDefinesConfig (identityOf payload.specialArgs) ] ++ unwrapped payload.modules
    else identityOf type;

  # `outer` has the types around this one, so that a recursive type stays one.
  translate =
    mode: outer: type:
    let
      key = keyOf type;
      known = filter (entry: entry.key == key) outer;
      base = baseOf mode (translate mode ([ { inherit key whole; } ] ++ outer)) type;
      kind = kindOf type;
      whole =
        if kind == "custom" || kind == "dagOf" then (if mode.isResult then mode.unknown else described type (checked type types.any))
        else if mode.isResult || elem kind [ "package" "path" "text" ] && additionOf type != "replaced" then base
        else
          {
            nothing = base;
            unexplained = unless refusal type.check base;
            explained = described type (checked type base);
            replaced =
              let widest = if isLeaf kind then types.any else base;
              in described type (refined "" widest (value: if type.check value then true else refusal));
          }
          .${additionOf type};
    in
    builtins.seq kind (if known == [ ] then whole else (builtins.head known).whole);

  baseOf =
    mode: inner: type:
    let
      inherit (type.nestedTypes) coercedType elemType finalType left right;
      ownCheck = base: if mode.isResult then base else byDescription type base;
    in
    {
      inherit (types) any attrs bool float function string;
      anything = types.any;
      int = if integers type != null then integers type else types.int;
      text = ownCheck string;
      path = if mode.isResult then interpolable else ownCheck textual;
      package =
        if !mode.isResult then ownCheck (oneOf [ attrs string types.path ])
        else if mode.isWhole then types.derivation
        else mode.unknown;
      enum = enumeration mode type;
      listOf = listOf (inner elemType);
      attrsOf = attrsOf (inner elemType);
      nullOr = types.nullOr (inner elemType);
      unique = if isUnmerged type then (if mode.isResult then types.any else described type (checked type types.any)) else inner elemType;

      # The module system keeps to the first type whose own check passes, whatever is inside.
      either = either (inner left) (
        if mode.isResult || !any (kind: elem kind (reach false right)) (reach true left) then inner right
        else unless "it is taken for the first of the option's types" (value: !left.check value) (inner right)
      );

      coercedTo =
        let
          converts = value: coercedType.check value && merges type value;
          converting = unless "it does not convert to the option's type";
        in
        if mode.isResult then inner finalType
        else if !mode.isWhole then either (inner finalType) (converting type.check (inner coercedType))
        else
          either
            (converting (value: !coercedType.check value) (inner finalType))
            (converting converts (if isLeaf (kindOf coercedType) then inner coercedType else described coercedType types.any));

      attrListOf =
        let entries = attrsOf (inner elemType);
        in
        if !mode.isResult then
          either entries (listOf (unless "it must have exactly one attribute" (entry: length (attrNames entry) == 1) entries))
        else if mode.isWhole && isAttrs type.emptyValue.value then attrs
        else listOf entries;

      attrTag =
        let
          names = concatStringsSep ", " (map (name: "`${name}`") (attrNames type.nestedTypes));
          branches = mapAttrs (name: option: record { ${name} = optionType mode inner option; }) type.nestedTypes;
        in
        noun "a set with exactly one of ${names}" "sets with exactly one of ${names}" (oneOf (attrValues branches));

      submodule =
        let
          view = viewOf type;
          set = tree mode inner view (removeAttrs view.options [ "_module" ]);
          module = unless "it is no module that fits the options" (merges type) (either types.function types.path);
        in
        if mode.isWhole && mode.isResult && definitions.evaluates (builtins.seq view.options set) then set
        else noun "a set" "sets" (if mode.isWhole && !mode.isResult then either set module else attrs);
    }
    .${kindOf type};

  # In old versions, `uniq` gave its one definition as it was, without its type's merge.
  isUnmerged =
    type:
    let
      spy = type.nestedTypes.elemType // { merge = _: _: false; };
      remade = (type.functor.type or null) (if type.functor.payload or null == null then spy else { elemType = spy; });
    in
    type.functor.name == "uniq" && mergeOne remade true;

  enumeration =
    mode: type:
    let
      members = type.functor.payload.values or type.functor.payload;
      isScalar = value: elem (builtins.typeOf value) [ "bool" "float" "int" "null" "string" ];
      # To the module system, as to `==`, 1 and 1.0 are the same member.
      twinsOf =
        value:
        if isInt value then [ (value + 0.0) ]
        else if isFloat value && value < 1.0e15 && value > -1.0e15 && builtins.floor value == value then [ (builtins.floor value) ]
        else [ ];
      twins = concatMap twinsOf members;
      shown = map toJSON members;
      phrase =
        if length shown > 6 then "one of ${concatStringsSep ", " (builtins.genList (elemAt shown) 6)} and others"
        else "one of ${concatStringsSep ", " shown}";
    in
    if !builtins.isList members || !all isScalar members then described type (checked type types.any)
    else if mode.isResult || twins == [ ] then types.enum members
    else noun phrase "values that are ${phrase}" (types.enum (members ++ twins));

  optionType =
    mode: inner: option:
    if mode.isResult && option ? apply || !option ? type then types.any
    else if !mode.isResult && option.readOnly or false && option ? default then types.never
    # Such an option, as `specialisation` is, holds the whole configuration once more.
    else if mode.isResult && option.visible or true == "shallow" then translate (mode // { isWhole = false; }) [ ] option.type
    else inner option.type;

  # Whether the module system has a value for an option, or for all in a set, without a definition.
  mayBeOmitted =
    node:
    let defined = tryEval node.isDefined;
    in
    if !isOption node then all mayBeOmitted (attrValues node)
    else
      node ? default || !defined.success || defined.value
      # A renamed or removed option.
      || node ? apply && node ? visible
      || (tryEval node.value).success
      && (kindOf node.type != "submodule" || mayBeOmitted (removeAttrs (viewOf node.type).options [ "_module" ]));

  # The type that a free-form type gives to each attribute, or null if it takes no sets.
  attributeType =
    type:
    let
      kind = kindOf type;
      parts = with type.nestedTypes; if kind == "either" then [ left right ] else [ elemType ];
      found = filter (type: type != null) (map attributeType parts);
    in
    if kind == "attrsOf" then { type = type.nestedTypes.elemType; }
    else if elem kind [ "either" "nullOr" "unique" ] then (if found == [ ] then null else builtins.head found)
    else if elem kind [ "bool" "enum" "float" "int" "listOf" "package" "path" "string" "text" ] then null
    else { };

  tree =
    mode: inner: view:
    let
      set =
        freeform: options:
        let
          below = if freeform ? type then attributeType freeform.type else freeform;
          field =
            name: node:
            let
              written = if isOption node then optionType mode inner node else set below node;
              # Of the thousands in an evaluation, one may take its type from a package that is not there.
              type = if mode.isResult && view.isEvaluated or true && !definitions.evaluates written then mode.unknown else written;
            in if !mode.isResult && mayBeOmitted node || name == "_module" then optional type else type;
          fields = mapAttrs field options;
        in
        if !isAttrs options || options ? _type && isString options._type then
          let found = if isOptionType options then "a type on its own" else definitions.describe options;
          in throw "expected options made by `mkOption`, or sets of them, found ${found}"
        else if freeform == null then record fields
        else if freeform ? type then types.recordWith fields (inner freeform.type)
        else openRecord fields;
    in
    set (if view.freeformType != null then attributeType view.freeformType else if mode.isResult || view.checks then null else { });

  # Whether options are those of a result of `evalModules`, and not only declared.
  isEvaluated =
    node:
    definitions.evaluates node && isAttrs node && (if node ? _type then node ? loc else any isEvaluated (attrValues node));

  # One layer of a type, for the check of a configuration.
  layerOf = type: rec {
    inherit type;
    kind = if kindOf type == "unique" && isUnmerged type then "custom" else kindOf type;
    parts = mapAttrs (_: layerOf) type.nestedTypes;
    expected = translate (inputs // { isWhole = false; }) [ ] type;
    result = translate (forced // { isWhole = false; }) [ ] type;
    hasParts = !isLeaf kind;
    checksLate = type.nestedTypes or { } != { } && type.getSubModules or null == null;
  };
in
{
  # The module system makes a type with submodules anew, which loses any `addCheck` around them.
  fromOptionType =
    type: translate inputs [ ] (if type.getSubModules or null == null then type else type.substSubModules type.getSubModules);

  fromOptions =
    options:
    let
      isWhole = options ? _module.freeformType.value;
      view = { isEvaluated = isEvaluated options; freeformType = if isWhole then options._module.freeformType.value else null; };
    in
    tree results (translate results [ ]) view (if isWhole then options // { _module = { _type = "option"; }; } else options);

  inherit layerOf refusal;
}
