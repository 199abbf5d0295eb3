# The findings about the definitions of one option, by the structure of its type.
definitions: optionTypes:
# `submodule` gives the findings about a submodule's definitions.
{ lib, submodule }:
let
  inherit (builtins) all any attrNames concatMap concatStringsSep elemAt filter genList head isAttrs isList length seq;
  inherit (definitions)
    at attributeOf blame byName describe elementsOf enter error evaluates failing failureOf faults identityOf
    indices nearest own ownNames quote resolve sound tagOf unless;
  inherit (optionTypes) layerOf;

  mostLevels = 200;
  mostSubmodules = 24;
  mostBlanks = 3;
  mostListed = 6;

  # Definitions as `merge` takes them.
  plainly = map (
    { file, value, isRanked ? false, rank ? null, ... }: { inherit file value; ${if isRanked then "priority" else null} = rank; }
  );
  fits = layer: definition: let answer = layer.type.check definition.value; in evaluates answer && answer == true;
  claim = layer: definition: { type = layer.expected; inherit (definition) value; };
  refusal =
    layer: definition:
    seq (layer.type.check definition.value) (claim layer definition // { inherit (optionTypes) refusal; });
  placeOf =
    { file, position, ... }:
    if position == null then "in ${file}" else "at ${position.file}:${toString position.line}:${toString position.column}";

  # `clashes` says of two definitions that they cannot both stand.
  conflict =
    site: clashes: all:
    let
      # The last is that of the module that imports the others.
      index = builtins.foldl' (last: index: if (elemAt all index).isOwn then index else last) 0 (indices all);
      subject = elemAt all index;
      rest = map (elemAt all) (filter (other: other != index) (indices all));
      pairs = filter (clashes subject) rest;
      others = if pairs == [ ] then rest else pairs;
      shown = genList (elemAt others) (if length others < mostListed then length others else mostListed);
      listed = concatStringsSep ", and " (map (other: "${describe other.value} ${placeOf other}") shown);
      more = if length others > mostListed then ", and others" else "";
    in
    at site subject (
      error "mismatch" "conflicting definitions: ${describe subject.value} here, and ${listed}${more}; remove one, or choose with `lib.mkForce`"
    );

  # Has the type merge the definitions, and says why it cannot.
  merging =
    site: layer: all: next:
    let
      merge = some: layer.type.merge site.loc (plainly some);
      result = merge all;
      failure = failureOf result;
      alone =
        definition:
        let result = merge [ definition ];
        in unless (evaluates result) [ (blame site definition (failing result (failureOf result))) ];
      apart = concatMap alone all;
    in
    if failure == null then next result
    else if apart != [ ] then apart
    else if failure.isThrown then conflict site (left: right: !evaluates (merge [ left right ])) all
    else at site (head (own all)) (failing result failure);
  agreeing = site: layer: all: unless (length all < 2) (merging site layer all (_: [ ]));

  tooDeep = site: all: limit: at site (head (own all)) (error "limit" "the definition is nested in more than ${limit}");

  # Goes on unless these values have been met at this type on the way here, as in cyclic data.
  descending =
    site: layer: all: next:
    let key = toString (map identityOf ([ layer.type ] ++ map (definition: definition.value) all));
    in
    if site.depth >= mostLevels then tooDeep site all "${toString mostLevels} lists and sets"
    else unless (site.outer ? ${key}) (next (site // { depth = site.depth + 1; outer = site.outer // { ${key} = null; }; }));

  element = site: index: name: site // { path = site.path ++ [ index ]; loc = site.loc ++ [ name ]; };
  attributes = site: all: each: let named = byName all; in map (name: each (enter site name) named.${name}) (ownNames all);

  # Evaluates data in full, but for what turns into a string, as a derivation does.
  whole =
    site: layer: definition:
    let inherit (definition) value;
    in
    at site definition (
      if definition ? isDefault then [ ]
      else if isList value then
        descending site layer [ definition ] (
          site: map (index: whole (element site index "*") layer (attributeOf definition index)) (indices value)
        )
      else
        unless (!isOpen value) (
          descending site layer [ definition ] (
            site: map (name: whole (enter site name) layer (attributeOf definition name)) (attrNames value)
          )
        )
    );
  isOpen = value: isAttrs value && !value ? outPath && !value ? __toString && !value ? __functor;

  # The rule of each kind of type, for definitions that pass its check, of which some are the user's.
  rules = {
    listOf = site: layer: all: map (
      number:
      let list = elemAt all number; elements = elementsOf list;
      in
      unless (!list.isOwn) (descending site layer [ list ] (site: map (
        index:
        let name = "[definition ${toString (number + 1)}-entry ${toString (index + 1)}]";
        in value (element site index name) layer.parts.elemType [ (elemAt elements index) ]
      ) (indices elements)))
    ) (indices all);

    attrsOf = site: layer: all: descending site layer all (site: attributes site all (site: value site layer.parts.elemType));

    nullOr =
      site: layer: all:
      let others = filter (definition: definition.value != null) all;
      in
      [
        (unless (others == [ ] || length others == length all) (
          conflict site (left: right: (left.value == null) != (right.value == null)) all
        ))
        (accepted site layer.parts.elemType others)
      ];

    unique = site: layer: all: [
      (unless (length all == 1) (conflict site (_: _: true) all))
      (map (definition: accepted site layer.parts.elemType [ definition ]) all)
    ];

    either =
      site: layer: given:
      let inherit (layer.parts) left right;
      in
      if all (fits left) given then accepted site left given
      else if all (fits right) given then accepted site right given
      else [
        (conflict site (one: other: !any (side: fits side one && fits side other) [ left right ]) given)
        (map (definition: accepted site (if fits left definition then left else right) [ definition ]) given)
      ];

    attrTag =
      site: layer: all:
      let named = byName all;
      in
      [
        (unless (length (attrNames named) == 1) (conflict site (left: right: attrNames left.value != attrNames right.value) all))
        (descending site layer all (site: map (tag: option (enter site tag) layer.type.nestedTypes.${tag} named.${tag}) (ownNames all)))
      ];

    # The conversion is out of reach but through `merge`, so its result is checked in its place.
    coercedTo =
      site: layer: all:
      let
        parted = builtins.partition (fits layer.parts.coercedType) all;
        converted =
          definition:
          unless (!layer.parts.finalType.hasParts) (
            at site definition { type = layer.result; value = layer.type.merge site.loc (plainly [ definition ]); }
          );
      in
      {
        first = [ (map converted (own parted.right)) (accepted site layer.parts.finalType parted.wrong) ];
        next = unless (parted.right == [ ]) (merging site layer all (_: [ ]));
      };

    anything =
      site: layer: given:
      if all (definition: isAttrs definition.value && !definition.value ? outPath && !definition.value ? __toString) given then
        descending site layer given (site: attributes site given (site: value site layer))
      else
        { first = map (whole site layer) (own given); next = agreeing site layer given; };

    attrListOf =
      site: layer: all:
      let
        unordered =
          { value, ... }@item:
          if evaluates (tagOf value) && tagOf value == "order" then unordered (item // { value = value.content; }) else item;
        items = concatMap (definition: if isList definition.value then map unordered (elementsOf definition) else [ definition ]) all;
        entries =
          site: named:
          let resolved = resolve site (filter (item: !isDropped item) (map unordered named));
          in [ (faults resolved) (map (entry: value site layer.parts.elemType [ entry ]) (sound resolved)) ];
        # An item below the usual priority is left out, even where it is the only one.
        isDropped = { value, ... }: let holds = tagOf value == "override" && value.priority > 100; in evaluates holds && holds;
        isSet = item: evaluates item.value && isAttrs item.value;
      in
      { first = descending site layer all (site: attributes site (filter isSet items) entries); next = merging site layer all (_: [ ]); };

    # home-manager's sets whose entries may say what they come before and after.
    dagOf =
      site: layer: all:
      let
        inherit (layer.parts) elemType;
        isEntry = { value, ... }: value ? data && value ? after && value ? before;
        names = layerOf (lib.types.listOf lib.types.str);
        entry =
          site: named:
          let
            resolved = resolve site named;
            given = sound resolved;
            naming = head given // { isOwn = false; value._module.args.dagName = elemAt site.loc (length site.loc - 1); };
            neighbours = side: value (enter site side) names (map (entry: attributeOf entry side) (filter isEntry given));
            data = map (definition: if isEntry definition then attributeOf definition "data" else definition) given;
          in
          [
            (faults resolved)
            (map neighbours [ "after" "before" ])
            (unless (given == [ ]) (
              valueWith (site // { loc = site.loc ++ [ "data" ]; }) elemType data (unless (elemType.kind != "submodule") [ naming ])
            ))
          ];
      in
      descending site layer all (site: attributes site all entry);

    # A submodule may have itself as an option without end, as long as nothing is said in it.
    submodule =
      site: layer: given:
      let
        isBlank = all (definition: definition ? isDefault || definition.value == { }) given;
        inner = site // { submodules = site.submodules + 1; blanks = if isBlank then site.blanks + 1 else 0; };
      in
      if inner.blanks > mostBlanks then [ ]
      else if inner.submodules > mostSubmodules then tooDeep site given "${toString mostSubmodules} submodules"
      else {
        first = submodule inner layer.type given;
        # Most versions of the module system fail on an `mkOrder` here.
        next = unless (!any (definition: definition.isRanked) given) (merging site layer given (_: [ ]));
      };

    # A type of one's own checks the parts of a value only when the merged value is read.
    custom = site: layer: all: merging site layer all (
      result: unless (!layer.checksLate) (whole site layer (head (own all) // { value = result; }))
    );
  };

  accepted =
    site: layer: all:
    unless (own all == [ ]) (
      if !layer.hasParts then [ (map (definition: at site definition (claim layer definition)) (own all)) (agreeing site layer all) ]
      else rules.${layer.kind} site layer all
    );

  wrongTag =
    site: layer: definition:
    let
      tag = head (attrNames definition.value);
      tags = attrNames layer.type.nestedTypes;
    in
    if layer.kind == "attrTag" && isAttrs definition.value && length (attrNames definition.value) == 1 && !builtins.elem tag tags then
      blame (enter site tag) (attributeOf definition tag) (
        error "unexpected" "there is no choice ${quote tag} here" // { nearest = nearest tag tags; }
      )
    else
      blame site definition (refusal layer definition);

  # Definitions without their properties.
  checked =
    site: layer: all:
    let
      parted = builtins.partition (fits layer) all;
      inherit (layer.type) check merge;
      # The module system refuses some types whose check was replaced, and knows best which.
      verdict = (merge.v2 { inherit (site) loc; defs = plainly parted.right; }).headError;
      isSuspect = merge ? v2 && !(check.isV2MergeCoherent or false && evaluates verdict);
    in
    unless (own all == [ ]) [
      (map (wrongTag site layer) parted.wrong)
      (unless (own parted.right == [ ]) (at site (head (own parted.right)) {
        first = accepted site layer parted.right;
        next = unless (!isSuspect) (seq (lib.mergeDefinitions site.loc layer.type (plainly parted.right)).mergedValue [ ]);
      }))
    ];

  # `more` are definitions that take no part in the contest of priorities.
  valueWith =
    site: layer: all: more:
    let resolved = resolve site all;
    in [ (faults resolved) (checked site layer (sound resolved ++ more)) ];
  value = site: layer: all: valueWith site layer all [ ];

  # A default counts as the user's only where everything does: in other people's modules, one that
  # does not fit is often just never read.
  defaultOf =
    site: declared: near:
    let
      file = head (declared.declarations or [ ] ++ [ near.file ]);
      marks = { inherit file; isOwn = site.folders == [ ]; isDefault = true; position = null; };
      default = definitions.partOf (near // marks // { hides = _: false; }) declared "default";
    in
    unless (!declared ? default) [
      (default // { inherit (near) hides; value = { _type = "override"; priority = 1500; content = default.value; }; })
    ];

  option =
    site: declared: given:
    let
      all = defaultOf site declared (head given) ++ given;
      resolved = resolve site all;
      counting = sound resolved;

      removal = (failureOf (declared.apply null)).message or "";
      advice = builtins.match ".*can no longer be used since it's been removed[.](.*)" removal;
      isRemoved = declared ? apply && declared.visible or true == false && !declared ? description && advice != null;
      each = finding: map (definition: at site definition finding);

      # With definitions that are not the user's, `apply` would evaluate what other options give.
      applies =
        declared ? apply && declared ? value && counting != [ ]
        && !any (definition: !definition.isOwn || definition ? isDefault) counting;
    in
    if forwards declared then faults resolved
    else if isRemoved then [ (faults resolved) (each (error "unexpected" "this option has been removed.${head advice}") (own counting)) ]
    else if declared.readOnly or false && length all > 1 then
      each (error "unexpected" "this option is read-only, and has a value already") (own given)
    else {
      first = [ (faults resolved) (checked site (layerOf declared.type or lib.types.unspecified) counting) ];
      next = unless (!applies) (at site (head counting) (seq declared.value [ ]));
    };

  # The definitions of an old name count as those of the new one, whose type decides.
  forwards =
    declared:
    declared ? apply && declared ? visible && builtins.isString declared.description or null
    && builtins.substring 0 9 declared.description == "Alias of ";
in
{
  inherit forwards option;

  # The site of a whole configuration. `folders` are those whose modules are not the user's.
  start = prefix: folders: { path = prefix; loc = prefix; inherit folders; outer = { }; depth = 0; submodules = 0; blanks = 0; };

  # An option without definitions.
  default =
    site: declared: declaration:
    unless (site.folders != [ ] || !declared ? default) (value site (layerOf declared.type) (defaultOf site declared declaration));

  # The module system gives these to `merge` without asking `check`.
  freeform =
    site: type: given:
    let layer = layerOf type;
    in if all (fits layer) given then accepted site layer given else merging site layer given (_: [ ]);
}
