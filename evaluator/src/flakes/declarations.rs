//! What a `flake.nix` says of its inputs. Nix reads that without computing anything, and refuses a
//! file in which it would have to.

use std::collections::BTreeMap;
use std::os::unix::ffi::OsStrExt;

use formats::flake::{Attribute, InputPath, Reference, input_path};
use syntax::paths;

use crate::code::{Operation, Parameter};
use crate::error::{Failure, Outcome, shown};
use crate::files::system_path;
use crate::locations::Location;
use crate::value::{Key, Set};
use crate::{Evaluator, Value};

const TOP_LEVEL: [&str; 4] = ["description", "inputs", "nixConfig", "outputs"];

/// One input, as a flake or a lock file asks for it.
#[derive(Clone)]
pub(super) struct Declaration {
    /// With none, the input's name is looked up in a registry.
    pub target: Option<Target>,
    pub is_flake: bool,
    /// What to take for the input's own inputs.
    pub overrides: Declarations,
    pub location: Location,
}

pub(super) type Declarations = BTreeMap<String, Declaration>;

#[derive(Clone)]
pub(super) enum Target {
    /// The path is that of the flake from which a relative reference starts.
    Reference(Reference, InputPath),
    /// The path starts from the outermost flake.
    Follows(InputPath),
}

#[derive(Default)]
pub(super) struct Header {
    pub inputs: Declarations,
    pub wants_submodules: bool,
}

/// Reads one `flake.nix`, and goes on past its faults.
pub(super) struct Reader<'work, 'heap> {
    pub nix: &'work Evaluator<'heap>,
    pub folder: &'work [u8],
    /// The input that this flake is.
    pub owner: &'work InputPath,
    pub faults: &'work mut Vec<Failure>,
}

impl<'heap> Reader<'_, 'heap> {
    pub(super) fn read(mut self) -> Outcome<Header> {
        let nix = self.nix;
        let file = nix.source_file(&paths::absolute(b"flake.nix", self.folder))?;
        let file = nix.load_file(&file, None)?;
        let place = file.location();
        let flake = self.set(file, "flake.nix").map_err(|failed| nix.at(place, failed))?;
        if nix.get(flake, "outputs").is_none() {
            return Err(nix.at(place, nix.fail("the flake has no 'outputs'")));
        }
        let (mut header, mut parameters) = (Header::default(), &[][..]);
        self.each(flake, |this, name, key, value| {
            match (name, this.literal(value, &format!("'{name}'"))) {
                _ if !TOP_LEVEL.contains(&name) => {
                    let known = TOP_LEVEL.into_iter().map(|name| nix.intern(name));
                    let hint = nix.suggest(key.symbol, known);
                    return Err(nix.fail(format!("a flake cannot have '{name}'{hint}")));
                }
                ("description", value) => drop(nix.expect_string(value?)?),
                ("inputs", value) => header = this.header(nix.expect_set(value?)?),
                ("nixConfig", value) => this.each(nix.expect_set(value?)?, Self::setting),
                (_, value) => match value? {
                    Value::Lambda(closure) => {
                        if let Parameter::Pattern(pattern) = closure.lambda.parameter {
                            parameters = pattern.keys;
                        }
                    }
                    other => return Err(nix.mismatch("a function", other)),
                },
            }
            Ok(())
        });
        for key in parameters.iter().filter(|key| nix.shown_name(key.symbol) != "self") {
            let name = nix.shown_name(key.symbol).into_owned();
            header.inputs.entry(name).or_insert(Declaration::new(None, true, key.location));
        }
        Ok(header)
    }

    /// Visits the attributes in the order of their names, and keeps the fault of each.
    fn each(
        &mut self,
        set: &Set<'heap>,
        mut visit: impl FnMut(&mut Self, &str, Key, Value<'heap>) -> Outcome<()>,
    ) {
        let nix = self.nix;
        let mut entries: Vec<_> = set.entries().collect();
        entries.sort_by_key(|(key, _)| nix.shown_name(key.symbol));
        for (key, value) in entries {
            if let Err(failed) = nix.nested(|| visit(self, &nix.shown_name(key.symbol), key, value))
            {
                self.faults.push(nix.catch(nix.at(key.location, failed)));
            }
        }
    }

    fn literal(&self, value: Value<'heap>, what: &str) -> Outcome<Value<'heap>> {
        use Operation::{Constant, Lambda, List, RecursiveSet, Set, Sibling};
        match value {
            Value::Thunk(thunk)
                if !matches!(
                    thunk.code.operation,
                    Constant(_)
                        | Lambda(_)
                        | List { .. }
                        | RecursiveSet(_)
                        | Set { .. }
                        | Sibling { .. }
                ) =>
            {
                Err(self
                    .nix
                    .fail(format!("{what} must be written out, since Nix does not compute it")))
            }
            _ => self.nix.force(value),
        }
    }

    fn set(&self, value: Value<'heap>, what: &str) -> Outcome<&'heap Set<'heap>> {
        self.nix.expect_set(self.literal(value, what)?)
    }

    fn setting(&mut self, name: &str, _: Key, value: Value<'heap>) -> Outcome<()> {
        let what = format!("the setting '{name}'");
        match self.literal(value, &what)? {
            Value::String(_) | Value::Path(_) | Value::Int(_) | Value::True | Value::False => {
                Ok(())
            }
            Value::List(list) => list
                .items
                .iter()
                .try_for_each(|&item| self.nix.expect_string(self.literal(item, &what)?).map(drop)),
            other => Err(self.nix.mismatch("a string, an integer, a Boolean or a list", other)),
        }
    }

    fn header(&mut self, inputs: &Set<'heap>) -> Header {
        let (nix, mut header) = (self.nix, Header::default());
        self.each(inputs, |this, name, key, value| {
            if name != "self" {
                return this.input(name, key, value).map(|it| header.inputs.extend(it));
            }
            this.each(this.set(value, "'inputs.self'")?, |this, name, _, value| {
                if !matches!(name, "submodules" | "lfs") {
                    return Err(nix.fail(format!("'inputs.self' cannot have '{name}'")));
                }
                let is_wanted = nix.expect_bool(this.literal(value, &format!("'{name}'"))?)?;
                header.wants_submodules |= is_wanted && name == "submodules";
                Ok(())
            });
            Ok(())
        });
        header
    }

    /// Nothing, if the input has faults.
    fn input(
        &mut self,
        input: &str,
        key: Key,
        value: Value<'heap>,
    ) -> Outcome<Option<(String, Declaration)>> {
        let (nix, earlier_faults) = (self.nix, self.faults.len());
        let mut declaration = Declaration::new(None, true, key.location);
        let mut attributes = BTreeMap::new();
        self.each(self.set(value, &format!("the input '{input}'"))?, |this, name, key, value| {
            match (name, this.literal(value, &format!("the '{name}' of an input"))?) {
                ("flake", value) => declaration.is_flake = nix.expect_bool(value)?,
                ("inputs", value) => this.each(nix.expect_set(value)?, |this, name, key, value| {
                    this.input(name, key, value).map(|it| declaration.overrides.extend(it))
                }),
                ("follows", value) => {
                    let path = input_path(nix.expect_str(value)?).map_err(|it| nix.fail(it))?;
                    declaration.target = Some(Target::Follows([&this.owner[..], &path].concat()));
                    declaration.location = key.location;
                }
                ("url", Value::Path(path)) => {
                    let url = format!("path:{}", relative(this.folder, path.bytes));
                    attributes.insert(name.to_owned(), Attribute::Text(url));
                    declaration.location = key.location;
                }
                ("publicKeys", _) => {}
                (_, value) => {
                    attributes.insert(name.to_owned(), nix.reference_attribute(name, value)?);
                    if name == "url" {
                        declaration.location = key.location;
                    }
                }
            }
            Ok(())
        });
        if self.faults.len() > earlier_faults {
            return Ok(None);
        }
        let fail = |reason| nix.at(declaration.location, nix.fail(reason));
        if let Some(reference) = reference(attributes, declaration.is_flake).map_err(fail)? {
            if declaration.target.is_some() {
                return Err(fail(format!(
                    "the input '{input}' has both a reference and 'follows'"
                )));
            }
            declaration.target = Some(Target::Reference(reference, self.owner.clone()));
        }
        Ok(Some((input.to_owned(), declaration)))
    }
}

impl Declaration {
    pub(super) fn new(target: Option<Target>, is_flake: bool, location: Location) -> Self {
        Declaration { target, is_flake, overrides: Declarations::new(), location }
    }
}

fn reference(
    mut attributes: BTreeMap<String, Attribute>,
    is_flake: bool,
) -> Result<Option<Reference>, String> {
    if attributes.contains_key("type") {
        return Reference::new(attributes).map(Some);
    }
    match (attributes.remove("url"), attributes.keys().next()) {
        (_, Some(name)) => Err(format!("an input without a 'type' cannot have '{name}'")),
        (Some(Attribute::Text(url)), _) => Reference::parse(&url, is_flake).map(Some),
        (Some(_), _) => Err("the 'url' of an input must be a string or a path".into()),
        (None, _) => Ok(None),
    }
}

/// The way from a folder to a path.
fn relative(folder: &[u8], path: &[u8]) -> String {
    let path = system_path(path);
    let folder = system_path(folder);
    let mut ways = folder.ancestors().enumerate().filter_map(|(steps, ancestor)| {
        let rest = shown(path.strip_prefix(ancestor).ok()?.as_os_str().as_bytes());
        Some(format!("./{}{rest}", "../".repeat(steps)))
    });
    ways.next().unwrap_or_default()
}
