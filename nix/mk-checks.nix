# One derivation for each *.check.nix file of a repository, and for each configuration of a flake.
# docs/flake.md describes the arguments.
#
# The file's name reaches the build as an environment variable, never as part of a script.
{
  pkgs,
  flake ? null,
  src ? if flake == null then throw "mkChecks: give `src` or `flake`" else flake,
  folder ? ".",
  args ? { },
  lint ? false,
  shards ? 1,
  evaluator ? "embedded",
  package ?
    (import ./packages.nix pkgs).${
      if evaluator == "nix" then "nix-with-typecheck" else "nix-typecheck"
    },
}:
let
  inherit (builtins)
    concatMap
    concatStringsSep
    filter
    head
    isString
    mapAttrs
    match
    replaceStrings
    split
    ;

  fail = message: throw "mkChecks: ${message}";
  root = "${src}";

  # As the command line searches a folder: at any depth, but not in .git or linked folders.
  filesIn =
    prefix:
    let
      entries = builtins.readDir ((src.outPath or src) + "/${prefix}");
      within =
        name:
        if entries.${name} == "directory" then
          if name == ".git" then [ ] else filesIn "${prefix}${name}/"
        else if match ".*\\.check\\.nix" name != null then
          [ (prefix + name) ]
        else
          [ ];
    in
    concatMap within (builtins.attrNames entries);

  steps = filter (step: isString step && step != "" && step != ".") (split "/" folder);
  files = filesIn (concatStringsSep "" (map (step: "${step}/") steps));

  eachOf = set: show: toString (builtins.attrValues (mapAttrs show set));
  setSource = sources: "{ ${eachOf sources (name: source: "${nixString name} = ${source};")} }";
  shellWord = text: "'${replaceStrings [ "'" ] [ "'\\''" ] text}'";
  nixString =
    text: ''"${replaceStrings [ "\\" "\"" "$" "\r" ] [ "\\\\" "\\\"" "\\$" "\\r" ] text}"'';

  # A value as Nix source. Whatever has a store path, as a flake input does, becomes a string:
  # interpolating a path would hash and copy all of it again, under another name.
  toSource =
    value:
    if value ? outPath then
      nixString "${value}"
    else if builtins.isPath value then
      "(/. + ${nixString "${value}"})"
    else if builtins.isAttrs value then
      setSource (mapAttrs (_: toSource) value)
    else if builtins.isList value then
      "[ ${toString (map toSource value)} ]"
    else if builtins.isFunction value then
      fail "a function in `args` cannot be sent to a build; pass the path of its file"
    else if isString value then
      nixString value
    else if builtins.isFloat value then
      "(1.0 * builtins.fromJSON ${nixString (builtins.toJSON value)})"
    else
      "(${builtins.toJSON value})";

  claims = import ../lib/flake/claims.nix;
  claimsSource = "import ${../lib/flake/claims.nix}";

  # The store that real Nix has in a build lacks the inputs, so there they have no context.
  flakeSource = "import ${builtins.toFile "flake-in-build.nix" ''
    let
      stored = ${if evaluator == "nix" then "path: path" else "builtins.storePath"};
      whole = node: node // { tree = node.tree // { outPath = stored node.root; }; };
    in
    import ${../lib/flake/call.nix} (map whole ${toSource (import ./flake-nodes.nix flake)})
  ''}";

  # The arguments of a check file, each as Nix source.
  fromFlake = name: _: "((${claimsSource}).arguments (${flakeSource})).${nixString name}";
  arguments =
    (if flake == null then { } else mapAttrs fromFlake (claims.arguments { inherit (flake) inputs; self = flake; }))
    // mapAttrs (_: toSource) args;

  commands = {
    embedded = flags: given: ''
      ${package}/bin/nix-typecheck check ${flags} \
        ${eachOf given (name: source: "--arg ${shellWord name} ${shellWord source}")} \
        -- "$file"
    '';
    nix = _: given: ''
      [[ $file == /* ]] || file=$root/$file
      verdict=$(${import ./evaluate-in-build.nix package} \
        ${./check-file.nix} --argstr file "$file" --arg args ${shellWord (setSource given)})
      [[ $verdict == true ]]
    '';
  };
  command = commands.${evaluator} or (fail ''`evaluator` is "embedded" or "nix"'');

  check = subject: file: script: rec {
    name = "typecheck-${subject}";
    value =
      let
        storeName = concatStringsSep "-" (filter isString (split "[^A-Za-z0-9+._-]+" name));
      in
      pkgs.runCommand (builtins.substring 0 100 storeName) { inherit root file; } ''
        set -o pipefail
        export NIX_STORE_DIR=${shellWord builtins.storeDir}
        cd "$root"
        (${script}) 2>&1 | while IFS= read -r line; do printf '%s\n' "''${line//"$root/"/}"; done
        touch "$out"
      '';
  };

  checksOfFile =
    file:
    let
      subject = head (match "(.*)\\.check\\.nix" file);
      shard = number: check "${subject}-${number}-of-${toString shards}" file (command "--shard ${number}/${toString shards}" arguments);
    in
    if shards == 1 then [ (check subject file (command "" arguments)) ] else builtins.genList (index: shard (toString (index + 1))) shards;

  # Its name is one that no check file can give.
  checkByLint =
    let
      program = (if evaluator == "nix" then (import ./packages.nix pkgs).nix-typecheck else package) + "/bin/nix-typecheck";
      excluded = map (pattern: "--exclude=${shellWord pattern}") lint.exclude or [ ];
    in
    check "lint" "." "${program} lint ${toString excluded}" // { name = "nix-typecheck-lint"; };

  checkConfiguration =
    kind: name:
    check "${kind}/${name}" "${./configuration-claim.nix}" (command "" {
      claims = claimsSource;
      flake = flakeSource;
      kind = nixString kind;
      name = nixString name;
    });
  checksOf = kind: map (checkConfiguration kind) (builtins.attrNames flake.${kind} or { });

  checks = concatMap checksOfFile files ++ concatMap checksOf claims.kinds ++ (if lint == false then [ ] else [ checkByLint ]);
in
if !isString folder then
  fail ''`folder` is a string relative to `src`, such as "checks"''
else if !builtins.isInt shards || shards < 1 then
  fail "`shards` is a positive integer"
else if shards > 1 && evaluator != "embedded" then
  fail "only the embedded evaluator has `shards`"
else if !(builtins.isBool lint || builtins.isList lint.exclude or null) then
  fail "`lint` is a Boolean, or `{ exclude = [ PATTERN… ]; }`"
else if flake != null && !(flake ? inputs && flake ? sourceInfo) then
  fail "`flake` is a flake, such as `self`"
else if builtins.length checks == 0 then
  fail "there is no ${if flake == null then "" else "configuration and no "}*.check.nix file in ${root}/${folder}; in a flake, is it added to Git?"
else
  builtins.listToAttrs checks
