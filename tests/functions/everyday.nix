# Longer functions, as they are found in configurations and libraries.
types:
let
  inherit (import ./case.nix) accepts rejects;
  inherit (types) fn fn2 fn3 any attrs bool int nat string path ints strings json tree source;
  inherit (types) attrsOf derivation either enum every every2 listOf nullOr oneOf openRecord optional record;
  inherit (builtins) attrNames attrValues concatLists concatMap concatStringsSep elemAt filter foldl' genList head;
  inherit (builtins) isAttrs isBool isInt isList isString length listToAttrs mapAttrs stringLength substring tail;

  nameValuePair = name: value: { inherit name value; };
  mapAttrsToList = f: set: map (name: f name set.${name}) (attrNames set);
  filterAttrs = keep: set: listToAttrs (concatMap (name: if keep name set.${name} then [ (nameValuePair name set.${name}) ] else [ ]) (attrNames set));
  genAttrs = names: f: listToAttrs (map (name: nameValuePair name (f name)) names);
  optionals = condition: list: if condition then list else [ ];
  optionalAttrs = condition: set: if condition then set else { };
  optionalString = condition: text: if condition then text else "";
  concatMapStringsSep = separator: f: list: concatStringsSep separator (map f list);
  toList = x: if isList x then x else [ x ];
  max = a: b: if a > b then a else b;
  fix = f: let x = f x; in x;
  extends = overlay: base: final: let previous = base final; in previous // overlay final previous;

  service = record {
    enable = bool;
    port = optional int;
    user = nullOr string;
    flags = optional (either string strings);
    tls = optional (record { cert = path; key = optional path; });
  };
  expression = types.tagged "op" {
    number = record { value = int; };
    add = record { left = expression; right = expression; };
    negate = record { operand = expression; };
  };
  setting = oneOf [ bool int string strings ];
in
{
  commandLine = accepts (fn service string) (cfg:
    let inherit (cfg) user; port = cfg.port or 80; in
    concatStringsSep " " ([ "serve" "--port=${toString port}" ]
      ++ optionals (user != null) [ "--user" user ]
      ++ optionals (cfg ? tls) [ "--cert=${cfg.tls.cert}" ]
      ++ optionals (cfg ? tls.key) [ "--key=${cfg.tls.key}" ]
      ++ toList (cfg.flags or [ ])));
  commandLineForgetsKey = rejects "missing" "key" (fn service strings) (cfg: optionals (cfg ? tls) [ "--key=${cfg.tls.key}" ]);
  unit = accepts (fn service (record { port = int; user = optional string; cert = optional path; on = optional bool; })) (cfg:
    { port = cfg.port or 80; }
    // optionalAttrs (cfg.user != null) { inherit (cfg) user; }
    // optionalAttrs (cfg ? tls) { inherit (cfg.tls) cert; }
    // optionalAttrs cfg.enable { on = true; });
  enabledPorts = accepts (fn (attrsOf service) ints) (services:
    map (cfg: cfg.port) (filter (cfg: cfg.enable && cfg ? port) (attrValues services)));
  enabledServices = accepts (fn (attrsOf service) (attrsOf service)) (filterAttrs (_: cfg: cfg.enable));
  ini = accepts (fn (attrsOf (attrsOf setting)) string) (sections:
    let
      show = value:
        if value == true then "yes" else if value == false then "no"
        else if isInt value then toString value
        else if isList value then concatStringsSep "," value
        else value;
      section = name: entries: "[${name}]\n" + concatStringsSep "\n" (mapAttrsToList (key: value: "${key}=${show value}") entries);
    in concatStringsSep "\n\n" (mapAttrsToList section sections));
  iniForgetsLists = rejects "mismatch" "value" (fn (attrsOf setting) strings) (mapAttrsToList (key: value:
    if isBool value || isInt value then toString value else "${value}"));
  forSystems = accepts (every (A: fn (fn string A) (record { x86_64-linux = A; aarch64-linux = A; }))) (genAttrs [ "x86_64-linux" "aarch64-linux" ]);
  genAttrs = accepts (every (A: fn2 strings (fn string A) (attrsOf A))) genAttrs;
  mapAttrsToList = accepts (every2 (A: B: fn2 (fn2 string A B) (attrsOf A) (listOf B))) mapAttrsToList;
  recursiveUpdate = accepts (fn2 attrs attrs attrs) (let
    merge = left: right: left // mapAttrs (name: value:
      if isAttrs value && isAttrs (left.${name} or null) then merge left.${name} value else value) right;
  in merge);
  attrByPath = accepts (fn3 strings any any any) (let
    get = path: default: set:
      if path == [ ] then set else let name = head path; in if set ? ${name} then get (tail path) default set.${name} else default;
  in get);
  setByPath = accepts (fn2 strings json json) (path: value:
    let go = n: if n == length path then value else { ${elemAt path n} = go (n + 1); }; in go 0);
  render = accepts (fn json string) (let
    render = value:
      if value == null then "null"
      else if isString value then ''"${value}"''
      else if isList value then "[${concatMapStringsSep "," render value}]"
      else if isAttrs value then "{${concatStringsSep "," (mapAttrsToList (key: inner: "${key}:${render inner}") value)}}"
      else toString value;
  in render);
  evaluate = accepts (fn expression int) (let
    evaluate = e: if e.op == "number" then e.value else if e.op == "add" then evaluate e.left + evaluate e.right else -evaluate e.operand;
  in evaluate);
  evaluateByTable = accepts (fn expression int) (let
    evaluate = e: { number = e.value; add = evaluate e.left + evaluate e.right; negate = 0 - evaluate e.operand; }.${e.op};
  in evaluate);
  evaluateForgetsCase = rejects "missing" "left" (fn expression int) (let
    evaluate = e: if e.op == "number" then e.value else evaluate e.left;
  in evaluate);
  simplify = accepts (fn expression expression) (let
    simplify = e:
      if e.op == "negate" && e.operand.op == "negate" then simplify e.operand.operand
      else if e.op == "add" then e // { left = simplify e.left; right = simplify e.right; }
      else e;
  in simplify);
  treeDepth = accepts (fn tree int) (t: let depth = t: 1 + foldl' max 0 (map depth t.children); in depth t);
  treePaths = accepts (fn tree (listOf strings)) (let
    paths = above: { label, children }: let here = above ++ [ label ]; in [ here ] ++ concatMap (paths here) children;
  in paths [ ]);
  quickSort = accepts (every (A: fn2 (fn2 A A bool) (listOf A) (listOf A))) (less: let
    sort = xs: if length xs <= 1 then xs else
      let pivot = head xs; parts = builtins.partition (x: less x pivot) (tail xs); in sort parts.right ++ [ pivot ] ++ sort parts.wrong;
  in sort);
  padLeft = accepts (fn2 int string string) (width: let pad = s: if stringLength s >= width then s else pad (" " + s); in pad);
  parseVersion = accepts (fn string (nullOr (record { major = string; minor = string; tag = nullOr string; }))) (text:
    let parts = builtins.match "([0-9]+)\\.([0-9]+)(-.*)?" text; in
    if parts == null then null else { major = elemAt parts 0; minor = elemAt parts 1; tag = elemAt parts 2; });
  matrix = accepts (fn2 strings ints (listOf (record { os = string; version = int; }))) (systems: versions:
    concatLists (map (os: map (version: { inherit os version; }) versions) systems));
  chunks = accepts (every (A: fn2 int (listOf A) (listOf (listOf A)))) (size: xs:
    genList (i: genList (j: elemAt xs (i * size + j)) size) (length xs / size));
  findFirst = accepts (every (A: fn2 (fn A bool) (listOf A) (nullOr A))) (test: xs:
    let found = filter test xs; in if found == [ ] then null else head found);
  firstNonNull = accepts (fn2 (nullOr string) (nullOr string) string) (a: b: if a != null then a else if b != null then b else "");
  normalise = accepts (fn (either string (record { url = string; ref = optional string; })) (record { url = string; ref = string; })) (input:
    let set = if isString input then { url = input; } else input; in { ref = "main"; } // set);
  binPath = accepts (fn (listOf (nullOr derivation)) string) (packages:
    concatMapStringsSep ":" (package: "${package}/bin") (filter (package: package != null) packages));
  label = accepts (fn (record { name = string; note = optional (nullOr string); }) string) ({ name, note ? null }:
    name + optionalString (note != null && note != "") " (${note})");
  overlays = accepts (fn string (record { name = string; greeting = string; })) (name:
    fix (extends (final: previous: { name = previous.name + "!"; }) (final: { inherit name; greeting = "hi ${final.name}"; })));
  overlayTypo = rejects "missing" "nmae" (fn string string) (name:
    (fix (extends (final: previous: { shout = previous.nmae; }) (final: { inherit name; }))).shout);
  machine = accepts (fn (listOf (enum [ "push" "coin" ])) (enum [ "locked" "open" ])) (foldl' (state: event:
    { locked = { push = "locked"; coin = "open"; }; open = { push = "locked"; coin = "open"; }; }.${state}.${event}) "locked");
  machineLacksState = rejects "missing" "state" (fn ints string) (foldl' (state: _: { a = "b"; b = "c"; }.${state}) "a");
  byKind = accepts (fn (listOf source) (record { urls = strings; count = nat; })) (foldl' (total: s:
    if s.kind == "git" then total // { urls = total.urls ++ [ s.url ]; } else total // { count = total.count + 1; }) { urls = [ ]; count = 0; });
  capitalise = accepts (fn2 (openRecord { toUpper = fn string string; }) string string) (lib: s: with lib; toUpper (substring 0 1 s) + substring 1 (-1) s);
}
