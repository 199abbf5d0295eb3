# One derivation for each *.check.nix file of a repository. docs/flake.md describes the arguments.
#
# The file's name reaches the build as an environment variable, never as part of a script.
{
  pkgs,
  src,
  folder ? ".",
  args ? { },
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

  eachOf = set: show: toString (builtins.attrValues (builtins.mapAttrs show set));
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
      "{ ${eachOf value (name: part: "${nixString name} = ${toSource part};")} }"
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

  commands = {
    embedded = ''
      ${package}/bin/nix-typecheck check \
        ${eachOf args (name: value: "--arg ${shellWord name} ${shellWord (toSource value)}")} \
        -- "$file"
    '';
    nix = ''
      verdict=$(${import ./evaluate-in-build.nix package} \
        ${./check-file.nix} --argstr file "$root/$file" --arg args ${shellWord (toSource args)})
      [[ $verdict == true ]]
    '';
  };
  command = commands.${evaluator} or (fail ''`evaluator` is "embedded" or "nix"'');

  check = file: rec {
    name = "typecheck-${head (match "(.*)\\.check\\.nix" file)}";
    value =
      let
        storeName = concatStringsSep "-" (filter isString (split "[^A-Za-z0-9+._-]+" name));
      in
      pkgs.runCommand (builtins.substring 0 100 storeName) { inherit root file; } ''
        set -o pipefail
        export NIX_STORE_DIR=${shellWord builtins.storeDir}
        cd "$root"
        (${command}) 2>&1 | while IFS= read -r line; do printf '%s\n' "''${line//"$root/"/}"; done
        touch "$out"
      '';
  };
in
if !isString folder then
  fail ''`folder` is a string relative to `src`, such as "checks"''
else if files == [ ] then
  fail "there is no *.check.nix file in ${root}/${folder}; in a flake, is it added to Git?"
else
  builtins.listToAttrs (map check files)
