# The module system's rules for `mkIf`, `mkMerge`, priorities and ordering, applied to definitions
# that keep their places. One that fails to evaluate does not take the others with it.
#
# A definition is { value; file; position; isOwn; hides; }. Those that are not the user's own matter
# only for what they override or conflict with. `hides` says of a file that it is no place to point at.
# A site is { path; loc; … }: an option's path in a report, and as the module system spells it.
# hoas/src/data/configuration says what a finding is.
ask:
let
  inherit (builtins)
    any attrNames concatLists concatMap elemAt filter foldl' genList isAttrs isBool isInt length mapAttrs seq
    sort zipAttrsWith;
  unwrapped = content: content;
in
rec {
  # Null, or { message; isThrown; } for any failure to reach a value's outermost layer.
  failureOf = ask "failure";
  # Where [ set name ], [ list index ] or [ function ] is written, or null.
  positionOf = ask "position";
  # A string that two live, non-empty sets or lists share only if they are one. Otherwise null.
  identityOf = ask "identity";
  describe = ask "description";
  quote = ask "name";
  onDisk = ask "onDisk";
  nearest = name: names: ask "nearest" ([ name ] ++ names);

  evaluates = value: failureOf value == null;
  tagOf = value: value._type or null;
  isOption = value: tagOf value == "option";
  indices = list: genList (index: index) (length list);
  own = filter (definition: definition.isOwn);
  enter = site: name: site // { path = site.path ++ [ name ]; loc = site.loc ++ [ name ]; };

  # The file that some attribute of a set is written in, or null.
  fileOfSet = set: foldl' (file: name: if file != null then file else (positionOf [ set name ]).file or null) null (attrNames set);

  # A part of a definition. An element that is not a literal is known only by where its value is from.
  partOf =
    definition: whole: step:
    let
      found = positionOf [ whole step ];
      isElsewhere = isInt step && found.file != definition.position.file or found.file;
    in
    definition // {
      value = if isInt step then elemAt whole step else whole.${step};
      position = if found == null || definition.hides found.file || isElsewhere then definition.position else found;
    };
  attributeOf = definition: partOf definition definition.value;
  
  # Nix forgets where an element is written once it has been evaluated.
  elementsOf =
    definition:
    map (
      index:
      let element = attributeOf definition index;
      in if definition.isOwn or false then seq element.position element else element
    ) (indices definition.value);

  at = site: definition: within: { inherit (site) path; inherit (definition) file position; inherit within; };
  blame = site: definition: finding: if definition.isOwn then at site definition finding else { aside = at site definition finding; };
  error = kind: message: { inherit kind message; };
  unless = holds: finding: if holds then [ ] else finding;

  # Evaluating the value once more gives the error its kind and its cause.
  failing = value: failure: seq value (error "evaluation" "evaluation failed: ${failure.message}");

  # The steps below give lists of definitions, with a `{ fault; }` in place of each that is lost.
  sound = filter (entry: !entry ? fault);
  faults = builtins.catAttrs "fault";
  lost = site: definition: finding: failure: [
    # A default often fails on purpose, or until other options are defined.
    { fault = unless (definition ? isDefault && failure != null) (blame site definition finding); inherit definition finding failure; }
  ];
  after =
    value: site: definition: entries:
    let failure = failureOf value;
    in if failure == null then entries else lost site definition (failing value failure) failure;

  merged =
    step: site: definition:
    after (length definition.value.contents) site definition (
      concatMap (step site) (elementsOf (definition // { value = definition.value.contents; }))
    );

  # The sets that a definition of many options consists of, each with the properties around it.
  spread =
    site: definition:
    let
      inherit (definition) value;
      tag = tagOf value;
      around = property: map (
        piece: if piece ? fault then piece else piece // { wrap = content: property // { content = piece.wrap content; }; }
      ) (spread site (definition // { value = value.content; }));
    in
    after tag site definition (
      if tag == "merge" then merged spread site definition
      # A wrong condition is one mistake, however many options it is around.
      else if tag == "if" then around ({ origin = { inherit site definition; }; } // value)
      else if tag == "override" then around value
      else if isAttrs value then [ (definition // { wrap = unwrapped; }) ]
      else lost site definition (error "mismatch" "expected a set of options, found ${describe value}") null
    );

  # The definitions that some sets have of each name.
  byName =
    sets:
    zipAttrsWith (_: definitions: definitions) (
      map (set: mapAttrs (name: part: attributeOf set name // { value = set.wrap or unwrapped part; wrap = unwrapped; }) set.value) sets
    );
  ownNames = sets: attrNames (zipAttrsWith (_: _: null) (map (set: set.value) (own sets)));

  discharge =
    site: definition:
    let
      inherit (definition) value;
      tag = tagOf value;
      origin = value.origin or { inherit site definition; };
    in
    after tag site definition (
      if tag == "merge" then merged discharge site definition
      else if tag == "if" then
        after value.condition origin.site origin.definition (
          if !isBool value.condition then
            let message = "expected a Boolean as the condition of `mkIf`, found ${describe value.condition}";
            in lost origin.site origin.definition (error "mismatch" message) null
          else if value.condition then discharge site (definition // { value = value.content; })
          else [ ]
        )
      else if tag == "definition" then [ (definition // { inherit (value) file value; }) ]
      else [ definition ]
    );

  # Takes off an `mkOverride` or `mkOrder`, and notes its number as `rank`.
  ranked =
    property: usual: site: definition:
    let inherit (definition) value;
    in
    after (tagOf value) site definition (
      if tagOf value != property then [ (definition // { rank = usual; isRanked = false; }) ]
      else
        after (value.priority < usual) site definition [
          (definition // { rank = value.priority; isRanked = true; value = value.content; })
        ]
    );

  # The definitions of one value that count, in their order, and the faults of the others.
  resolve =
    site: definitions:
    let
      each = step: concatMap (entry: if entry ? fault then [ entry ] else step site entry);
      overriding = each (ranked "override" 100) (each discharge definitions);
      best = foldl' (best: entry: if entry.rank < best then entry.rank else best) 9999 (sound overriding);
      ordering = each (ranked "order" 1000) (filter (entry: entry.rank or best == best) overriding);
      entries = each (site: entry: after entry.value site entry [ entry ]) ordering;
    in
    if !any (entry: entry.isRanked or false) entries then entries
    else concatLists [ (filter (entry: entry ? fault) entries) (sort (left: right: left.rank < right.rank) (sound entries)) ];
}
