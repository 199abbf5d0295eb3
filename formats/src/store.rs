//! Hashes, store paths and the paths of derivations. Nothing here touches a store.
//!
//! This is the only module that uses `nix-derivation`, and none of that crate's types leave it.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt;

use base64::engine::{DecodePaddingMode, Engine, GeneralPurpose, GeneralPurposeConfig};
use nix_derivation::{
    CAHash, DerivationBuilder, HashAlgorithm, InputDerivation, InputDerivationHash, NixHash,
    NixHasher, Output, StoreDir, StorePath, StructuredAttrs, nixbase32, store_path,
};

/// Whether the text names a store path, or a file in one.
pub fn is_store_path(store_directory: &str, text: &[u8]) -> bool {
    let inside = text.strip_prefix(store_directory.trim_end_matches('/').as_bytes());
    let Some(inside) = inside.and_then(|rest| rest.strip_prefix(b"/")) else { return false };
    let mut components = inside.split(|&byte| byte == b'/');
    components.next().is_some_and(|name| StorePath::from_basename(name).is_ok())
        && components.all(|component| component != b"..")
}

/// Whether the text names a store path itself, and no file in one.
pub fn is_whole_store_path(store_directory: &str, text: &[u8]) -> bool {
    let length = store_directory.trim_end_matches('/').len();
    is_store_path(store_directory, text) && !text[length + 1..].contains(&b'/')
}

/// The length in bytes of an algorithm's digests, if Nix knows it.
pub fn digest_size(algorithm: &str) -> Option<usize> {
    Some(Hasher::new(algorithm).ok()?.finish().0.digest_as_bytes().len())
}

/// Whether the text is a hash that names its algorithm: SRI, or `algorithm:digest`.
pub(crate) fn is_hash(text: &str) -> bool {
    NixHash::parse(text).is_ok()
}

/// What `builtins.placeholder` gives for an output.
pub fn placeholder(output: &str) -> String {
    store_path::hash_placeholder(output)
}

/// Why a hash, a name or a derivation was refused.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StoreError(String);

impl fmt::Display for StoreError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for StoreError {}

fn refusal(reason: impl fmt::Display) -> StoreError {
    StoreError(reason.to_string())
}

fn algorithm_named(name: &str) -> Result<HashAlgorithm, StoreError> {
    name.parse().map_err(|_| {
        refusal(format!(
            "unknown hash algorithm '{name}', expect 'blake3', 'md5', 'sha1', 'sha256', or 'sha512'"
        ))
    })
}

/// Nix's Base64 ignores spare bits, line breaks, and all from the first `=` on. Made-up hashes,
/// such as `sha256-BBB…B=`, rely on that.
fn loose_base64(named: &str) -> Option<NixHash> {
    let (algorithm, digest) = named.split_once(':').or_else(|| named.split_once('-'))?;
    let rules = GeneralPurposeConfig::new()
        .with_decode_allow_trailing_bits(true)
        .with_decode_padding_mode(DecodePaddingMode::RequireNone);
    let digits = digest.split('=').next()?.replace('\n', "");
    let bytes = GeneralPurpose::new(&base64::alphabet::STANDARD, rules).decode(digits).ok()?;
    // Outside SRI, only its length says that a digest is in Base64.
    if named.contains(':') && digest.len() != bytes.len().div_ceil(3) * 4 {
        return None;
    }
    NixHash::from_algorithm_and_digest(algorithm.parse().ok()?, &bytes).ok()
}

/// A digest and its algorithm.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hash(NixHash);

impl Hash {
    /// Reads a hash in any of Nix's encodings. One of the text and `algorithm` must name the
    /// algorithm, and if both do they must agree.
    pub fn parse(text: &str, algorithm: Option<&str>) -> Result<Hash, StoreError> {
        let expected = algorithm.map(algorithm_named).transpose()?;
        let named = match expected {
            _ if text.contains([':', '-']) => text.to_owned(),
            Some(expected) => format!("{expected}:{text}"),
            None => return Err(refusal(format!("hash '{text}' does not include a type"))),
        };
        let parsed = NixHash::parse(&named).ok().or_else(|| loose_base64(&named));
        let hash = parsed.ok_or_else(|| refusal(format!("invalid hash '{text}'")))?;
        match expected {
            Some(expected) if expected != hash.algorithm() => {
                Err(refusal(format!("hash '{text}' should have type '{expected}'")))
            }
            _ => Ok(Hash(hash)),
        }
    }

    /// The digest of all zeros, which stands for an empty `outputHash`.
    pub fn zero(algorithm: &str) -> Result<Hash, StoreError> {
        let sample = Hasher::new(algorithm)?.finish().0;
        let zeros = vec![0; sample.digest_as_bytes().len()];
        NixHash::from_algorithm_and_digest(sample.algorithm(), &zeros).map(Hash).map_err(refusal)
    }

    /// The hash in a format that `builtins.convertHash` knows by name.
    pub fn render(&self, format: &str) -> Result<String, StoreError> {
        let prefix = self.0.algorithm().as_str().len() + 1;
        match format {
            "base16" => Ok(self.0.to_nix_base16_string().split_off(prefix)),
            "nix32" | "base32" => Ok(nixbase32::encode(self.0.digest_as_bytes())),
            "base64" => Ok(self.0.to_sri_string().split_off(prefix)),
            "sri" => Ok(self.0.to_sri_string()),
            _ => Err(refusal(format!(
                "unknown hash format '{format}', expect 'base16', 'nix32', 'base64', or 'sri'"
            ))),
        }
    }
}

/// Hashes bytes as they come.
pub struct Hasher(NixHasher);

impl Hasher {
    /// Starts a hash with the algorithm of that name.
    pub fn new(algorithm: &str) -> Result<Hasher, StoreError> {
        Ok(Hasher(NixHasher::new(algorithm_named(algorithm)?)))
    }

    /// Adds bytes.
    pub fn update(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    /// The hash of all bytes added.
    pub fn finish(self) -> Hash {
        Hash(self.0.finalize())
    }
}

impl std::io::Write for Hasher {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// The known contents of a store path.
#[derive(Clone, Debug)]
pub enum Content {
    /// The hash of one file's bytes.
    Flat(Hash),
    /// The hash of a Nix archive.
    Archive(Hash),
}

impl Content {
    fn address(self) -> CAHash {
        match self {
            Content::Flat(hash) => CAHash::Flat(hash.0),
            Content::Archive(hash) => CAHash::Nar(hash.0),
        }
    }
}

/// A derivation whose paths are not yet known. Store paths in it are absolute.
#[derive(Debug, Default)]
#[expect(missing_docs, reason = "the fields are those of a `.drv` file")]
pub struct Derivation {
    pub name: String,
    pub system: String,
    pub builder: String,
    pub arguments: Vec<String>,
    pub environment: BTreeMap<String, Vec<u8>>,
    /// The JSON object of a derivation with `__structuredAttrs`.
    pub structured_attributes: Option<Vec<u8>>,
    pub outputs: BTreeSet<String>,
    /// What the only output of a fixed-output derivation holds.
    pub fixed_output: Option<Content>,
    pub input_sources: BTreeSet<String>,
    /// The outputs used of each derivation.
    pub input_derivations: BTreeMap<String, BTreeSet<String>>,
}

/// The paths that a derivation has.
#[derive(Debug)]
pub struct DerivationPaths {
    /// Its `.drv` file.
    pub derivation: String,
    /// Each output's name and path.
    pub outputs: Vec<(String, String)>,
}

/// Computes store paths, and remembers what later derivations need to know about earlier ones.
#[derive(Debug)]
pub struct Store {
    directory: StoreDir,
    hashes: HashMap<StorePath, InputDerivationHash>,
    references: HashMap<String, Vec<String>>,
    outputs: HashMap<String, BTreeSet<String>>,
}

impl Store {
    /// An empty store at this directory.
    pub fn new(directory: &str) -> Result<Store, StoreError> {
        Ok(Store {
            directory: StoreDir::new(directory).map_err(refusal)?,
            hashes: HashMap::new(),
            references: HashMap::new(),
            outputs: HashMap::new(),
        })
    }

    fn parse(&self, path: &str) -> Result<StorePath, StoreError> {
        let parsed = self.directory.parse_path(path.as_bytes());
        parsed.map_err(|_| refusal(format!("'{path}' is not a store path")))
    }

    /// The path of a file or folder with known contents.
    pub fn content_path(&self, name: &str, content: Content) -> Result<String, StoreError> {
        let path = self.directory.build_ca_path(name, &content.address(), [], false);
        Ok(self.directory.render_path(&path.map_err(|error| bad_name(name, error))?))
    }

    /// The path that `builtins.toFile` gives.
    pub fn text_path(
        &mut self,
        name: &str,
        text: &[u8],
        references: Vec<String>,
    ) -> Result<String, StoreError> {
        let parsed: Vec<_> =
            references.iter().map(|path| self.parse(path)).collect::<Result<_, _>>()?;
        let path = self.directory.build_text_path(name, text, &parsed);
        let path = self.directory.render_path(&path.map_err(|error| bad_name(name, error))?);
        self.references.insert(path.clone(), references);
        Ok(path)
    }

    /// Makes a derivation depend on everything that another one does, with all outputs.
    pub fn add_closure(&self, derivation: &mut Derivation, path: &str) {
        let (mut pending, mut seen) = (vec![path], BTreeSet::new());
        while let Some(path) = pending.pop() {
            if seen.insert(path) {
                derivation.input_sources.insert(path.to_owned());
                if let Some(outputs) = self.outputs.get(path) {
                    derivation.input_derivations.insert(path.to_owned(), outputs.clone());
                }
                pending.extend(self.references.get(path).into_iter().flatten().map(String::as_str));
            }
        }
    }

    /// The paths of a derivation, all of whose input derivations were added before.
    pub fn add_derivation(
        &mut self,
        derivation: Derivation,
    ) -> Result<DerivationPaths, StoreError> {
        let inputs = derivation.input_sources.iter().chain(derivation.input_derivations.keys());
        let references = inputs.cloned().collect();
        let output_names = derivation.outputs.clone();
        let known = |path: &StorePath| self.hashes[path];
        let built = self.describe(derivation)?.build_with_input_hashes(known).map_err(refusal)?;
        let hash = built.hash_input_derivation_modulo(known).map_err(refusal)?;
        let outputs = built.resolved_outputs().into_iter();
        let outputs = outputs
            .filter_map(|(name, output)| Some((name, self.directory.render_path(&output.path?))))
            .collect();
        let path = built.drv_path();
        let rendered = self.directory.render_path(&path);
        self.hashes.insert(path, hash);
        self.references.insert(rendered.clone(), references);
        self.outputs.insert(rendered.clone(), output_names);
        Ok(DerivationPaths { derivation: rendered, outputs })
    }

    fn describe(&self, derivation: Derivation) -> Result<DerivationBuilder, StoreError> {
        let Derivation { name, system, builder, .. } = derivation;
        let file_name = format!("{name}.drv");
        StorePath::from_parts([0; 20], &file_name).map_err(|error| bad_name(&name, error))?;
        let mut builder =
            DerivationBuilder::new_in_store(self.directory.clone(), name, system, builder);
        *builder.arguments_mut() = derivation.arguments;
        *builder.environment_mut() = derivation.environment;
        if let Some(json) = derivation.structured_attributes {
            builder =
                builder.structured_attrs(StructuredAttrs::from_json_bytes(json).map_err(refusal)?);
        }
        for name in derivation.outputs {
            builder = builder.environment(&name, "");
            builder = match derivation.fixed_output.clone() {
                Some(content) => builder.output(name, Output::Fixed { ca: content.address() }),
                None => builder.input_addressed_output(name),
            };
        }
        for path in derivation.input_sources {
            builder = builder.input_source(self.parse(&path)?);
        }
        for (path, outputs) in derivation.input_derivations {
            let parsed = self.parse(&path)?;
            if !self.hashes.contains_key(&parsed) {
                return Err(refusal(format!("'{path}' is no derivation of this evaluation")));
            }
            builder = builder.input_derivation(parsed, InputDerivation::new(outputs));
        }
        Ok(builder)
    }
}

fn bad_name(name: &str, reason: impl fmt::Display) -> StoreError {
    refusal(format!("'{name}' is not a valid name for a store path: {reason}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn store_paths() {
        let path = "/nix/store/8x4imr87h9x530l6y2kdaj7ih62z8kgx-hello-1.0";
        let holds = |text: &str| is_store_path("/nix/store", text.as_bytes());
        assert!(holds(path) && holds(&format!("{path}/bin/hello world")));
        for text in [
            "/nix/store",
            "/nix/store/hello",
            &path[1..],
            &format!("{path}/../other"),
            &format!("{path} 2"),
            &path.replace('8', "e"),
        ] {
            assert!(!holds(text), "{text}");
        }
        assert!(!is_store_path("/nix/stor", path.as_bytes()));
    }

    #[test]
    fn hashes() {
        let hash = Hasher::new("sha256").unwrap().finish();
        assert!(is_hash(&hash.render("sri").unwrap()));
        for format in ["base16", "nix32", "base64"] {
            let digest = hash.render(format).unwrap();
            assert_eq!(Hash::parse(&digest, Some("sha256")).as_ref(), Ok(&hash));
            assert!(is_hash(&format!("sha256:{digest}")));
            for text in [
                digest.clone(),
                format!("sha512:{digest}"),
                format!("sha256:{}", &digest[2..]),
                format!("sha256:é{}", &digest[2..]),
            ] {
                assert!(!is_hash(&text), "{text}");
            }
        }
    }
}
