//! The names that are in scope everywhere.

/// The attributes of `builtins`, with a space between each two.
pub const BUILTINS: &str = "\
    abort add addDrvOutputDependencies addErrorContext all any appendContext attrNames attrValues \
    baseNameOf bitAnd bitOr bitXor break builtins catAttrs ceil compareVersions concatLists \
    concatMap concatStringsSep convertHash currentSystem currentTime deepSeq derivation \
    derivationStrict dirOf div elem elemAt false fetchClosure fetchGit fetchMercurial \
    fetchTarball fetchTree fetchurl filter filterSource findFile flakeRefToString floor foldl' \
    fromJSON fromTOML functionArgs genList genericClosure getAttr getContext getEnv getFlake \
    groupBy hasAttr hasContext hashFile hashString head import intersectAttrs isAttrs isBool \
    isFloat isFunction isInt isList isNull isPath isString langVersion length lessThan \
    listToAttrs map mapAttrs match mul nixPath nixVersion null parseDrvName parseFlakeRef \
    partition path pathExists placeholder readDir readFile readFileType removeAttrs \
    replaceStrings scopedImport seq sort split splitVersion storeDir storePath stringLength sub \
    substring tail throw toFile toJSON toPath toString toXML trace traceVerbose true tryEval \
    typeOf typecheck typecheckLib typecheckWith unsafeDiscardOutputDependency \
    unsafeDiscardStringContext unsafeGetAttrPos warn zipAttrsWith";

/// The builtins that are in scope under their own names. Every other one is, with `__` before it.
const PLAIN: [&str; 23] = [
    "abort",
    "baseNameOf",
    "break",
    "builtins",
    "derivation",
    "derivationStrict",
    "dirOf",
    "false",
    "fetchGit",
    "fetchMercurial",
    "fetchTarball",
    "fetchTree",
    "fromTOML",
    "import",
    "isNull",
    "map",
    "null",
    "placeholder",
    "removeAttrs",
    "scopedImport",
    "throw",
    "toString",
    "true",
];

/// Whether a name is in scope everywhere.
pub fn is_global(name: &[u8]) -> bool {
    let is_plain = |name: &[u8]| PLAIN.iter().any(|plain| plain.as_bytes() == name);
    let Some(name) = name.strip_prefix(b"__") else { return is_plain(name) };
    !is_plain(name) && BUILTINS.split(' ').any(|known| known.as_bytes() == name)
}
