# `<nix/fetchurl.nix>`. Every attribute goes into the derivation's hash, so all are as Nix has them.
arguments@{
  url,
  name ? baseNameOf (toString url),
  executable ? false,
  unpack ? false,
  impure ? false,
  ...
}:
let
  given = builtins.filter (field: arguments.${field} or "" != "") [
    "hash"
    "sha512"
    "sha1"
    "md5"
  ];
  field = builtins.head (given ++ [ "sha256" ]);
in
derivation {
  inherit name url;
  inherit executable unpack;
  urls = [ url ];
  builder = "builtin:fetchurl";
  system = "builtin";
  preferLocalBuild = true;
  impureEnvVars = map (scheme: "${scheme}_proxy") [
    "http"
    "https"
    "ftp"
    "all"
    "no"
  ];
  outputHash = arguments.outputHash or arguments.${field} or "";
  outputHashAlgo = arguments.outputHashAlgo or (if field == "hash" then "" else field);
  outputHashMode = if executable || unpack then "recursive" else "flat";
  ${if impure then "__impure" else null} = true;
}
