# Counterexamples to signatures of nixpkgs.lib (model-written). Each calls a function on its
# documented domain. It is true if the result is not of the documented type, or else it fails with a
# type error or a missing attribute. Plain Nix runs them:
#
#   nix-instantiate --eval suites/nixpkgs-lib-documented/wrong.nix --argstr checkout /path/to/nixpkgs.lib \
#     -A '"strings.nix:nameFromURL"'
{ checkout }:
with import "${checkout}/lib";
let
  fails = value: builtins.deepSeq value false;
  increment = _: number: number + 1;
  always = _: _: true;
in
{
  # The result is of another type.
  "attrsets.nix:setAttrByPath" = !isAttrs (setAttrByPath [ ] 1);
  "attrsets.nix:toDerivation" = !(toDerivation /nix/store ? drvPath);
  "attrsets.nix:updateManyAttrsByPath" = !isAttrs (updateManyAttrsByPath [ { path = [ ]; update = _: 1; } ] { });
  "meta.nix:getLicenseFromSpdxId" = !(getLicenseFromSpdxId "none" ? url);
  "meta.nix:getLicenseFromSpdxIdOr" = getLicenseFromSpdxIdOr "MIT" null ? licenseType;
  "strings.nix:nameFromURL" = !isString (nameFromURL "https://example.org/a.tar");

  # The documented argument is not what the function takes.
  "attrsets.nix:mapCartesianProduct" = fails (mapCartesianProduct (_: 0) { a = 1; });
  "customisation.nix:makeScopeWithSplicing'" = fails (
    makeScopeWithSplicing' { splicePackages = _: { }; newScope = _: _: _: throw "unused"; } {
      otherSplices = genAttrs
        [ "pkgsBuildBuild" "pkgsBuildHost" "pkgsBuildTarget" "pkgsHostHost" "pkgsHostTarget" "pkgsTargetTarget" ]
        (_: { });
      keep = id;
      extra = id;
    }
  );
  "debug.nix:runTests" = fails (runTests { tests = [ ]; });

  # A function that it is given meets values outside its documented domain.
  "attrsets.nix:collect" = fails (collect (set: attrNames set == [ ]) { a = 1; });
  "attrsets.nix:mapAttrsRecursive" = fails (mapAttrsRecursive increment { a = [ ]; });
  "attrsets.nix:mapAttrsRecursiveCond" = fails (mapAttrsRecursiveCond (always null) increment { a = [ ]; });
  "attrsets.nix:mapAttrsToListRecursive" = fails (mapAttrsToListRecursive increment { a = [ ]; });
  "attrsets.nix:mapAttrsToListRecursiveCond" = fails (mapAttrsToListRecursiveCond always increment { a = [ ]; });
  "attrsets.nix:recursiveUpdateUntil" = fails (recursiveUpdateUntil (_: _: _: false) { a = 1; } { a = 2; });

  # The documented domain is too wide.
  "customisation.nix:renameCrossIndexTo" = fails (renameCrossIndexTo "pkgs" { });
  "debug.nix:throwTestFailures" = fails (debug.throwTestFailures { failures = [ { name = "a"; expected = id; result = id; } ]; });
  "fileset/default.nix:isFileset" = fails (fileset.isFileset { _type = "fileset"; });
  "fixed-points.nix:fix'" = fails (fix' (_: 1));
  "generators.nix:toLua" = fails (generators.toLua { multiline = true; indent = ""; asBindings = true; } 1);
  "licenses/helpers.nix:containsLicenses" = fails (licenses.containsLicenses [ ] { });
  "licenses/helpers.nix:evaluateNamedProperty" = fails (licenses.evaluateNamedProperty "free" true { });
  "licenses/helpers.nix:evaluateProperty" = fails (licenses.evaluateProperty (always null) true { });
  "licenses/helpers.nix:isFree" = fails (licenses.isFree { });
  "licenses/helpers.nix:isRedistributable" = fails (licenses.isRedistributable { });
  "licenses/helpers.nix:toSPDX" = fails (licenses.toSPDX { });
  "strings.nix:charToInt" = fails (strings.charToInt "ab");
  "strings.nix:escapeC" = fails (strings.escapeC [ "ab" ] "ab");
  "strings.nix:isStorePath" = fails (isStorePath { outPath = { }; });
  "trivial.nix:checkListOfEnum" = fails (checkListOfEnum "values" [ ] [ { } ] null);
  "trivial.nix:compare" = fails (compare true false);
  "trivial.nix:isFunction" = fails (isFunction { __functor = 1; });
}
