//! A flake reference: a set of attributes, which can also be written as a URL.

use std::collections::BTreeMap;
use std::fmt;

use super::address::Address;
use crate::store::Hash;

/// The attributes that a reference must have and may have, beside `type`, `dir` and `narHash`.
fn attributes_of(kind: &str) -> Option<(&'static str, &'static str)> {
    Some(match kind {
        "github" | "gitlab" | "sourcehut" => ("owner repo", "ref rev host lastModified treeHash"),
        "git" => (
            "url",
            "ref rev name lastModified revCount dirtyRev dirtyShortRev keytype publicKey \
             publicKeys allRefs exportIgnore lfs shallow submodules verifyCommit",
        ),
        "hg" => ("url", "ref rev name revCount"),
        "tarball" | "file" => ("url", "rev name lastModified revCount unpack"),
        "path" => ("path", "rev lastModified revCount"),
        "indirect" => ("id", "ref rev"),
        _ => return None,
    })
}

const NUMBERS: &str = "lastModified revCount";
const FLAGS: &str = "allRefs exportIgnore lfs shallow submodules unpack verifyCommit";
const ARCHIVES: [&str; 7] = [".zip", ".tar", ".tgz", ".tar.gz", ".tar.xz", ".tar.bz2", ".tar.zst"];

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

/// Whether the text can name an input, or a flake in a registry.
pub(super) fn is_identifier(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
}

fn is_revision(text: &str) -> bool {
    text.len() == 40 && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

fn is_archive(path: &str) -> bool {
    ARCHIVES.iter().any(|ending| path.ends_with(ending))
}

/// The value of an attribute of a [`Reference`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the variants are Nix's strings, integers and Booleans")]
pub enum Attribute {
    Text(String),
    Number(i64),
    Flag(bool),
}

impl From<&str> for Attribute {
    fn from(text: &str) -> Self {
        Attribute::Text(text.into())
    }
}

/// Where a tree of files comes from. Its attributes are those that its type allows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reference(BTreeMap<String, Attribute>);

impl Reference {
    /// A reference with these attributes, or what is wrong with them.
    pub fn new(mut attributes: BTreeMap<String, Attribute>) -> Result<Reference, String> {
        let Some(Attribute::Text(kind)) = attributes.get("type").cloned() else {
            return Err("the reference has no 'type'".into());
        };
        let (required, optional) =
            attributes_of(&kind).ok_or_else(|| format!("the type '{kind}' is unknown"))?;
        if let Some(name) = required.split(' ').find(|&name| !attributes.contains_key(name)) {
            return Err(format!("a reference of the type '{kind}' needs '{name}'"));
        }
        for (name, value) in &attributes {
            if !["type dir narHash", required, optional].iter().any(|names| is_among(names, name)) {
                return Err(format!("a reference of the type '{kind}' cannot have '{name}'"));
            }
            check_attribute(name, value)?;
        }
        if required == "owner repo" && ["ref", "rev"].iter().all(|&it| attributes.contains_key(it))
        {
            return Err(format!("a reference of the type '{kind}' has 'ref' or 'rev', not both"));
        }
        if let ("git", Some(Attribute::Text(url))) = (&*kind, attributes.get_mut("url")) {
            *url = Address::of_repository(url).to_string();
        }
        attributes.retain(|name, value| name != "dir" || *value != "".into());
        Ok(Reference(attributes))
    }

    /// Reads a URL, a path or a name in a registry. For a flake, any download is an archive.
    pub fn parse(text: &str, is_flake: bool) -> Result<Reference, String> {
        let mut address = Address::parse(text);
        if address.scheme.is_empty() {
            let is_name = is_identifier(&address.segments[0]) && address.query.is_empty();
            address.scheme = if is_name { "flake" } else { "path" }.into();
        }
        let reference = from_address(address, is_flake).and_then(Reference::new);
        reference.map_err(|reason| format!("'{text}' is not a flake reference: {reason}"))
    }

    /// Every attribute.
    pub fn attributes(&self) -> &BTreeMap<String, Attribute> {
        &self.0
    }

    /// An attribute that is a string.
    pub fn text(&self, name: &str) -> Option<&str> {
        if let Some(Attribute::Text(text)) = self.0.get(name) { Some(text) } else { None }
    }

    /// Whether an attribute is there and true.
    pub fn is_set(&self, name: &str) -> bool {
        self.0.get(name) == Some(&Attribute::Flag(true))
    }

    /// The attribute `type`.
    pub fn kind(&self) -> &str {
        self.text("type").unwrap_or_default()
    }

    /// The hash of the tree, which decides its store path.
    pub fn hash(&self) -> Option<Hash> {
        Hash::parse(self.text("narHash")?, None).ok()
    }

    /// The path, if it starts from the flake that names it.
    pub fn relative_path(&self) -> Option<&str> {
        self.text("path").filter(|path| !path.starts_with('/'))
    }

    /// The folder on this machine whose present files are meant, if one is.
    pub fn local_folder(&self) -> Option<String> {
        let path = match self.kind() {
            "path" => self.text("path")?.into(),
            "git" if self.text("rev").or(self.text("ref")).is_none() => {
                Some(Address::parse(self.text("url")?)).filter(|it| it.scheme == "file")?.path()
            }
            _ => return None,
        };
        path.starts_with('/').then_some(path)
    }

    /// Whether two references differ only as the versions of Nix that wrote them do.
    pub fn means(&self, other: &Reference) -> bool {
        self.plain() == other.plain()
    }

    fn plain(&self) -> BTreeMap<String, Attribute> {
        let mut attributes = self.0.clone();
        if let Some(url) = self.text("url") {
            let mut address = Address::parse(url);
            address.query.retain(|name, _| name != "dir" && !self.0.contains_key(name));
            address.authority.take_if(|authority| authority.is_empty());
            attributes.insert("url".into(), Attribute::Text(address.to_string()));
        }
        if let Some(path) = self.text("path") {
            let steps = path.split('/').filter(|step| !matches!(*step, "" | "."));
            let start = if path.starts_with('/') { "" } else { "." };
            let path = steps.fold(String::from(start), |path, step| path + "/" + step);
            attributes.insert("path".into(), Attribute::Text(path));
        }
        attributes
    }

    /// A URL from which Nix fetches this very tree. Nix's own spelling may lose the type.
    pub fn exact_url(&self) -> String {
        match (self.kind(), self.text("url").map(|url| is_archive(&Address::parse(url).path()))) {
            ("file", _) | ("tarball", Some(false)) => format!("{}+{self}", self.kind()),
            _ => self.to_string(),
        }
    }
}

fn check_attribute(name: &str, value: &Attribute) -> Result<(), String> {
    let wanted = match value {
        Attribute::Number(0..) if is_among(NUMBERS, name) => return Ok(()),
        _ if is_among(NUMBERS, name) => "a natural number",
        Attribute::Flag(_) if is_among(FLAGS, name) => return Ok(()),
        _ if is_among(FLAGS, name) => "a Boolean",
        Attribute::Text(text) => match name {
            "narHash" if !(text.starts_with("sha256-") && Hash::parse(text, None).is_ok()) => {
                "a hash such as sha256-…="
            }
            "rev" if !is_revision(text) => "a commit hash of 40 digits",
            "id" if !is_identifier(text) => "the name of a flake",
            _ if text.contains('\0') => "a string without U+0000",
            _ => return Ok(()),
        },
        _ => "a string",
    };
    Err(format!("'{name}' must be {wanted}"))
}

fn from_address(
    mut address: Address,
    is_flake: bool,
) -> Result<BTreeMap<String, Attribute>, String> {
    if !address.fragment.is_empty() {
        return Err(format!("it ends in '#{}'", address.fragment));
    }
    let (scheme, path) = (address.scheme.clone(), address.path());
    let (application, transport) = scheme.split_once('+').unwrap_or(("", &scheme));
    let steps = address.segments.iter().map(String::as_str).filter(|step| !step.is_empty());
    let steps: Vec<&str> = steps.collect();
    let version = |text: &str| (if is_revision(text) { "rev" } else { "ref" }, text.to_owned());
    let is_download = matches!(transport, "http" | "https" | "file");

    // The type, what the path says, and which parameters are attributes if not all are.
    let (kind, mut texts, parameters) = match (application, transport, &steps[..]) {
        ("", "path", _) if address.authority.as_deref().is_none_or(str::is_empty) => {
            ("path", vec![("path", path.clone())], None)
        }
        ("", "flake", [id, rest @ ..]) if rest.len() <= 2 => {
            let versions = rest.iter().map(|step| version(step));
            ("indirect", versions.chain([("id", id.to_string())]).collect(), None)
        }
        ("", "github" | "gitlab" | "sourcehut", [owner, repository, rest @ ..]) => {
            let mut texts = vec![("owner", owner.to_string()), ("repo", repository.to_string())];
            texts.extend((!rest.is_empty()).then(|| version(&rest.join("/"))));
            (transport, texts, None)
        }
        ("", "github" | "gitlab" | "sourcehut", _) => {
            return Err("it needs an owner and a repository".into());
        }
        ("git", ..) | ("", "git", _) => {
            const GIT: &str = "dir narHash ref rev keytype publicKey publicKeys allRefs \
                               exportIgnore lfs shallow submodules verifyCommit";
            ("git", Vec::new(), Some(GIT))
        }
        ("hg", ..) => ("hg", Vec::new(), Some("dir ref rev")),
        ("" | "tarball" | "file", ..) if is_download => {
            let guess = if is_flake || is_archive(&path) { "tarball" } else { "file" };
            let kind = if application.is_empty() { guess } else { application };
            (kind, Vec::new(), Some("dir narHash rev revCount lastModified"))
        }
        _ => return Err("Nix knows no such kind of URL".into()),
    };
    let is_attribute = |name: &String, _: &mut _| parameters.is_none_or(|all| is_among(all, name));
    let query: Vec<_> = address.query.extract_if(.., is_attribute).collect();
    if parameters.is_some() {
        texts.push(("url", Address { scheme: transport.into(), ..address }.to_string()));
    }
    texts.push(("type", kind.into()));

    let mut attributes = BTreeMap::new();
    for (name, text) in texts.into_iter().map(|(name, text)| (name.to_owned(), text)).chain(query) {
        let value = match text.parse() {
            Ok(number) if is_among(NUMBERS, &name) => Attribute::Number(number),
            _ if is_among(FLAGS, &name) => Attribute::Flag(text == "1"),
            _ => Attribute::Text(text),
        };
        if attributes.insert(name.clone(), value).is_some() {
            return Err(format!("it gives '{name}' twice"));
        }
    }
    Ok(attributes)
}

/// The URL that `builtins.flakeRefToString` gives.
impl fmt::Display for Reference {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = |scheme, names: &str| Address {
            segments: names.split(' ').filter_map(|name| self.text(name)).map(Into::into).collect(),
            ..Address::new(scheme, "")
        };
        let url = Address::parse(self.text("url").unwrap_or_default());
        let (mut address, parameters) = match self.kind() {
            "git" if url.scheme == "git" => (url, "ref rev shallow lfs submodules exportIgnore"),
            kind @ ("git" | "hg") => (
                Address { scheme: format!("{kind}+{}", url.scheme), ..url },
                "ref rev shallow lfs submodules exportIgnore",
            ),
            "tarball" | "file" => (url, "narHash"),
            "path" => (
                Address::new("path", self.text("path").unwrap_or_default()),
                "rev revCount lastModified narHash",
            ),
            "indirect" => (named("flake", "id ref rev"), ""),
            forge => (named(forge, "owner repo ref rev"), "host narHash"),
        };
        for name in parameters.split(' ').chain(["dir"]) {
            let value = match self.0.get(name) {
                Some(Attribute::Text(text)) => text.clone(),
                Some(Attribute::Number(number)) => number.to_string(),
                Some(Attribute::Flag(true)) => "1".into(),
                Some(Attribute::Flag(false)) | None => continue,
            };
            address.query.insert(name.into(), value);
        }
        address.fmt(formatter)
    }
}
