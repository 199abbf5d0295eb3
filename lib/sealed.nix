# The box and the dependent merge, for ordinary Nix.
primitives:
let
  inherit (builtins) concatMap concatStringsSep elemAt intersectAttrs isAttrs isFunction isList;
  inherit (builtins) length listToAttrs mapAttrs seq typeOf unsafeGetAttrPos;

  setOf = valueOf: names: listToAttrs (map (name: { inherit name; value = valueOf name; }) names);

  # The list is in languages/environments/src/sealed.rs.
  allowed = intersectAttrs (setOf (_: null) (primitives.environment "allowed" { })) builtins // { builtins = allowed; };
  prefixed = listToAttrs (map (name: { name = "__${name}"; value = allowed.${name}; }) (builtins.attrNames allowed));

  # It hides every global of this Nix, and adds no name that a `with` could otherwise give.
  scope = setOf (
    name: allowed.${name} or prefixed.${name} or (throw "typecheck: a sealed file cannot use `${name}`")
  ) (primitives.environment "globals" { });

  importSealed =
    environment: path:
    let screened = primitives.environment "screen" { inherit environment path; };
    in seq screened (scopedImport (scope // environment) screened);

  join =
    parts:
    let
      # Halves are merged once each, so that many parts do not cost a copy of all before each one.
      range =
        before: start: count:
        if count == 1 then
          let set = setAt before start;
          in { inherit set; definers = name: if set ? ${name} then [ (place start name set) ] else [ ]; }
        else
          let
            left = range before start (count / 2);
            right = range (merge before left) (start + count / 2) (count - count / 2);
          in
          merge left right;

      merge = left: right: rec {
        definers = name: concatMap (side: if side.set ? ${name} then side.definers name else [ ]) [ left right ];
        set = left.set // right.set // mapAttrs (name: _: ambiguous name (definers name)) (intersectAttrs left.set right.set);
      };

      setAt =
        before: index:
        let
          part = elemAt parts index;
          set = if isFunction part then part before.set else part;
        in
        if isAttrs set then set
        else throw "typecheck: part ${toString (index + 1)} of `join` must give a set, but gives a value of type ${typeOf set}";

      place =
        index: name: set:
        let position = unsafeGetAttrPos name set;
        in "\n  in part ${toString (index + 1)}"
          + (if position == null then "" else ", at ${position.file}:${toString position.line}:${toString position.column}");

      ambiguous = name: places: throw "typecheck: `${name}` is ambiguous, since `join` has it more than once:${concatStringsSep "" places}";
    in
    if !isList parts then throw "typecheck: `join` takes a list, but was given a value of type ${typeOf parts}"
    else if length parts == 0 then { }
    else (range { set = { }; definers = _: [ ]; } 0 (length parts)).set;
in
{
  inherit importSealed join;
}
