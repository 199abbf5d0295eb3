# Checks one file in real Nix, as `nix-typecheck check` would. Prints the errors, and is true if
# there are none.
{ file, args }:
let
  inherit (builtins) concatStringsSep length;
  tc = builtins.typecheckLib;

  given = { inherit tc; } // args;

  # Only `toXML` tells what kind of parameter a function has.
  hasParameter =
    kind: value:
    builtins.isFunction value && length (builtins.split kind (builtins.toXML value)) > 1;
  withArguments =
    value:
    if hasParameter "<attrspat[^>]* ellipsis=" value then
      value given
    else if hasParameter "<attrspat" value then
      value (builtins.intersectAttrs (builtins.functionArgs value) given)
    else
      value;
  withLibrary = value: if builtins.isFunction value then value given.tc else value;

  claims = withLibrary (withArguments (import (/. + file)));
  inherit (tc.checkAll claims) ok errors;

  # Asked only once the checker has found nothing but claims, sets and lists.
  hasClaim =
    part:
    if builtins.isList part then
      builtins.any hasClaim part
    else
      part._htag or null == "claim" || hasClaim (builtins.attrValues part);

  showStep =
    step:
    if builtins.isInt step then
      "[${toString step}]"
    else if builtins.match "[A-Za-z_][A-Za-z0-9_'-]*" step != null then
      ".${step}"
    else
      ".${builtins.toJSON step}";
  showPath =
    path: builtins.elemAt (builtins.match "(\\.)?(.*)" (concatStringsSep "" (map showStep path))) 1;
  showPosition =
    at: if at == null then file else "${at.file}:${toString at.line}:${toString at.column}";
  show = error: ''

    error[${error.kind}]: ${error.message}
      --> ${showPosition error.position}
    ${if error.path == [ ] then "" else "   at ${showPath error.path}\n"}'';

  count = if length errors == 1 then "1 error" else "${toString (length errors)} errors";
in
if ok then
  hasClaim claims || builtins.trace "error: ${file} has no claims" false
else
  builtins.trace "${count} in ${file}\n${concatStringsSep "" (map show errors)}" false
