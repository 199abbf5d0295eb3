//! `flake.lock`.

use std::collections::BTreeMap;

use serde_json::{Map, Value};

use super::reference::{Attribute, Reference, is_identifier};

const VERSIONS: std::ops::RangeInclusive<u64> = 5..=7;

/// The names that lead from a flake to an input, an input of that, and so on.
pub type InputPath = Vec<String>;

/// Reads a path such as `home-manager/nixpkgs`.
pub fn input_path(text: &str) -> Result<InputPath, String> {
    let steps = text.split('/').filter(|step| !step.is_empty());
    let name = |step: &str| match is_identifier(step) {
        true => Ok(step.to_owned()),
        false => Err(format!("'{step}' cannot be the name of an input")),
    };
    steps.map(name).collect()
}

/// What an input is.
#[derive(Clone, Debug)]
pub enum Edge {
    /// The node at this index.
    Node(usize),
    /// Whatever the input at this path is.
    Follows(InputPath),
}

/// One input in a lock file.
#[derive(Debug)]
pub struct Locked {
    /// What `flake.nix` asked for.
    pub original: Reference,
    /// What that came to.
    pub locked: Reference,
    /// False for plain files.
    pub is_flake: bool,
    /// The flake that a relative path starts from. Nix has written it since 2.26.
    pub parent: Option<InputPath>,
    /// Its own inputs.
    pub inputs: BTreeMap<String, Edge>,
}

/// The part of a lock file that its root leads to.
#[derive(Debug, Default)]
pub struct Lock {
    /// The inputs of the flake itself.
    pub inputs: BTreeMap<String, Edge>,
    /// What the edges point to.
    pub nodes: Vec<Locked>,
}

/// Why a lock file was refused.
#[derive(Debug)]
pub struct LockError {
    /// What is wrong.
    pub message: String,
    /// Where in the text, or 0 if that is not known.
    pub offset: usize,
}

impl Lock {
    /// Reads the text of a lock file.
    pub fn parse(text: &[u8]) -> Result<Lock, LockError> {
        let json = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        let value: Value = serde_json::from_slice(json).map_err(|error| {
            let lines = text.split_inclusive(|&byte| byte == b'\n');
            let start: usize = lines.take(error.line().saturating_sub(1)).map(<[u8]>::len).sum();
            let reason = error.to_string();
            let message = match &text[start..] {
                [b'<', b'<', b'<', ..] => "it has the marks of a merge conflict".into(),
                [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => "it is not in UTF-8".into(),
                _ => format!("it is not JSON: {}", reason.split(" at line ").next().unwrap_or("")),
            };
            LockError {
                message,
                offset: (start + error.column().saturating_sub(1)).min(text.len()),
            }
        })?;
        let mut reader = Reader::default();
        reader.read(&value).map_err(|message| {
            let key = reader.current.map(|key| format!("{}: {{", Value::from(key)));
            let offset = key.and_then(|key| str::from_utf8(text).ok()?.find(&key));
            let node = reader.current.map(|key| format!("in the node '{key}', "));
            LockError { message: node.unwrap_or_default() + &message, offset: offset.unwrap_or(0) }
        })
    }
}

#[derive(Default)]
struct Reader<'json> {
    /// The key of each node that an edge has led to, in the order of their indices.
    keys: Vec<&'json str>,
    indices: BTreeMap<&'json str, usize>,
    /// The key of the node that is being read.
    current: Option<&'json str>,
}

impl<'json> Reader<'json> {
    fn read(&mut self, file: &'json Value) -> Result<Lock, String> {
        let version = file["version"].as_u64().ok_or("it has no version")?;
        if !VERSIONS.contains(&version) {
            let (oldest, newest) = VERSIONS.into_inner();
            return Err(format!(
                "its version is {version}, and only {oldest} to {newest} are known"
            ));
        }
        let root = file["root"].as_str().ok_or("it names no root")?;
        let all = file["nodes"].as_object().ok_or("it has no nodes")?;
        let inputs = self.edges(all, root, root)?;
        let mut nodes = Vec::new();
        while let Some(&key) = self.keys.get(nodes.len()) {
            let inputs = self.edges(all, root, key)?;
            nodes.push(locked(&all[key], inputs)?);
        }
        Ok(Lock { inputs, nodes })
    }

    fn edges(
        &mut self,
        all: &'json Map<String, Value>,
        root: &str,
        key: &'json str,
    ) -> Result<BTreeMap<String, Edge>, String> {
        let node = all.get(key).ok_or_else(|| format!("it lacks its root node '{key}'"))?;
        self.current = Some(key);
        let Some(inputs) = node.as_object().ok_or("there is no object")?.get("inputs") else {
            return Ok(BTreeMap::new());
        };
        let mut edges = BTreeMap::new();
        for (name, target) in inputs.as_object().ok_or("'inputs' is not an object")? {
            let edge = match target.as_str() {
                Some(key) if key == root => Err("is the root node".into()),
                Some(key) if !all.contains_key(key) => Err(format!("is the missing node '{key}'")),
                Some(key) => Ok(Edge::Node(*self.indices.entry(key).or_insert_with(|| {
                    self.keys.push(key);
                    self.keys.len() - 1
                }))),
                None => {
                    names(target).map(Edge::Follows).ok_or("is neither a node nor a path".into())
                }
            };
            let edge = edge.map_err(|fault: String| format!("the input '{name}' {fault}"))?;
            edges.insert(name.clone(), edge);
        }
        Ok(edges)
    }
}

fn names(list: &Value) -> Option<InputPath> {
    list.as_array()?.iter().map(|name| Some(name.as_str()?.to_owned())).collect()
}

fn locked(node: &Value, inputs: BTreeMap<String, Edge>) -> Result<Locked, String> {
    // Version 5 has some of the attributes of `locked` in `info`.
    let (original, locked) =
        (reference(node, &["original"])?, reference(node, &["locked", "info"])?);
    if locked.hash().is_none() && locked.text("rev").or(locked.relative_path()).is_none() {
        return Err("'locked' has neither a 'narHash' nor a 'rev'".into());
    }
    let is_flake = node.get("flake").map_or(Some(true), Value::as_bool);
    let parent = node.get("parent").map(|path| names(path).ok_or("'parent' is not a path"));
    let is_flake = is_flake.ok_or("'flake' is not a Boolean")?;
    Ok(Locked { original, locked, is_flake, parent: parent.transpose()?, inputs })
}

fn reference(node: &Value, fields: &[&str]) -> Result<Reference, String> {
    if !node[fields[0]].is_object() {
        return Err(format!("'{}' is missing", fields[0]));
    }
    let mut attributes = BTreeMap::new();
    for (name, value) in fields.iter().filter_map(|&field| node[field].as_object()).flatten() {
        let attribute = match value {
            Value::String(text) => Attribute::Text(text.clone()),
            Value::Bool(flag) => Attribute::Flag(*flag),
            _ if let Some(number) = value.as_i64() => Attribute::Number(number),
            _ => return Err(format!("'{name}' is not a string, an integer or a Boolean")),
        };
        attributes.insert(name.clone(), attribute);
    }
    Reference::new(attributes)
}
