//! Whether an unknown name is a mistake. A project may have added it to `lib`, and another module
//! may declare it, so it is one only where something else was plainly meant.

use std::cmp::Reverse;

use host::{Kind, wording};
use syntax::nixpkgs_lib::{self, Entry, Meaning, Set};
use syntax::{BUILTINS, Bindings, Expression, Operator, Parameter};

use super::OWN_FILE;
use crate::build::Value;
use crate::elaborator::Elaborator;
use crate::fault::{Certainty, Fault, Problem, Result};
use crate::scope::Code;
use crate::table::is_listed;
use crate::types::{Origin, Record, Shape, Type};

/// The builtins that only some versions, modes and forks of Nix have.
const RARE_BUILTINS: &str =
    "exec extraBuiltins filterAttrs importNative outputOf parallel valueSize wasm";

/// The sets of `lib` whose names are often taken for its own, or for each other's.
const NEIGHBOURS: &str = "asserts attrsets cli customisation debug filesystem generators lists \
    meta modules options strings trivial types";

/// The sets of `lib` that projects do not add to, as they do to `lib` itself and to `types`.
const SETTLED: &str = "asserts attrsets lists modules options strings trivial versions";

/// What a module must take as an argument, or bind, before it uses it.
const MODULE_NAMES: &str = "cfg config inputs lib name pkgs";

/// What is often taken from `pkgs`, and never from `lib`.
const PACKAGE_NAMES: &str = "buildEnv callPackage fetchFromGitHub fetchpatch runCommand stdenv \
    symlinkJoin writeScript writeScriptBin writeShellScript writeShellScriptBin writeText";

/// A shorter name is within one slip of too many others.
const SHORTEST_SLIP: usize = 4;
/// The same for a plain word in `lib` itself, where projects put their own sets.
const SHORTEST_WORD: usize = 6;

fn current_names(set: Set) -> impl Iterator<Item = &'static [u8]> {
    set.entries().filter(|entry| !entry.is_gone()).map(|entry| entry.name().as_bytes())
}

/// Whether `name` is `intended` with a slip, without its last words, or with a longer last word.
fn resembles(name: &[u8], intended: &[u8], is_root: bool) -> bool {
    let is_cut = intended.strip_prefix(name).is_some_and(|rest| {
        rest.first().is_some_and(u8::is_ascii_uppercase)
            && (rest == b"Of" || name.iter().any(u8::is_ascii_uppercase))
    });
    let is_spelt_out = matches!((name, intended), (b"boolean", b"bool") | (b"integer", b"int"));
    // `mkIf'` is a variant of `mkIf`, and `mine` is a word of its own, however near to `min`.
    let is_variant = name.strip_suffix(b"'") == Some(intended);
    let is_word = is_root && name.len() < SHORTEST_WORD && name.iter().all(u8::is_ascii_lowercase);
    let is_apart = is_word
        && intended.strip_suffix(b"s") != Some(name)
        && !intended.eq_ignore_ascii_case(name);
    is_cut || is_spelt_out || !is_variant && !is_apart && wording::is_slip(name, intended)
}

fn path_of(set: Entry) -> String {
    if set.origin().is_empty() { "lib".into() } else { format!("lib.{}", set.origin()) }
}

/// What a name that a set of `lib` lacks was meant to be, as Nix source.
fn likelier(set: Set, name: &[u8]) -> Option<String> {
    let (root, written) = (nixpkgs_lib::root(), wording::attribute(name));
    let Meaning::Set(top) = root.meaning() else { return None };
    let is_similar = |own: &&[u8]| name.len() >= SHORTEST_SLIP && resembles(name, own, set == top);
    let common = |own: &[u8]| own.iter().zip(name).take_while(|pair| pair.0 == pair.1).count();
    let similar = current_names(set).filter(is_similar);
    if let Some(similar) = similar.min_by_key(|own| (Reverse(common(own)), own.len())) {
        return Some(wording::attribute(similar));
    }
    let neighbours = NEIGHBOURS.split(' ').filter_map(|neighbour| top.get(neighbour.as_bytes()));
    let home = [root].into_iter().chain(neighbours).find(|home| {
        matches!(home.meaning(), Meaning::Set(set) if set.get(name).is_some_and(|it| !it.is_gone()))
    });
    match home {
        _ if syntax::is_global(name) => Some(written),
        Some(home) => Some(format!("{}.{written}", path_of(home))),
        None if is_listed(BUILTINS, name) => Some(format!("builtins.{written}")),
        // A long name is told from another by more than two letters.
        None => wording::nearest(name, current_names(set))
            .filter(|near| {
                name.len() >= 12
                    && near[..4] == name[..4]
                    && near.ends_with(&name[name.len() - 2..])
            })
            .map(wording::attribute),
    }
}

fn missing(message: String, certainty: Certainty, meant: Option<String>) -> Fault {
    let mut problem = Problem::new(Kind::Missing, message).with(certainty);
    if let Some(meant) = meant {
        problem.error.message += &format!("; did you mean `{meant}`?");
        problem.error.suggestion = Some(meant);
    }
    problem.into()
}

impl Elaborator<'_> {
    /// Whether some Nix has this attribute of `builtins`.
    pub(crate) fn is_builtin(&self, name: &[u8]) -> bool {
        is_listed(BUILTINS, name) || is_listed(RARE_BUILTINS, name)
    }

    pub(crate) fn unknown_library_name(&self, set: usize, name: &[u8]) -> Fault {
        let (entry, set) = self.lint.library.set(set);
        let meant = likelier(set, name);
        if meant.is_none() && !is_listed(SETTLED, entry.origin().as_bytes()) {
            return Fault::doubtful();
        }
        let meant =
            meant.or_else(|| wording::nearest(name, current_names(set)).map(wording::attribute));
        let message = format!("`{}` has no attribute {}", path_of(entry), wording::name(name));
        missing(message, Certainty::Library(name.into()), meant)
    }

    /// The fault of reading a name that a set of options does not declare.
    pub(crate) fn undeclared(&self, options: &Record, name: &[u8]) -> Fault {
        let names = || options.fields.iter().map(|field| &*field.name);
        let is_similar = |own: &[u8]| {
            own.eq_ignore_ascii_case(name) || name.len() > 8 && wording::is_slip(name, own)
        };
        if name == b"_module" || options.origin() != Origin::Owned && !names().any(is_similar) {
            return Fault::doubtful();
        }
        let deeper = options.fields.iter().find(|field| {
            self.types.records(field.type_).iter().any(|inner| inner.field(name).is_some())
        });
        let deeper = deeper.map(|field| [&*field.name, name].map(wording::attribute).join("."));
        let meant = wording::nearest(name, names()).map(wording::attribute).or(deeper);
        let message = format!("no option {} is declared here", wording::name(name));
        missing(message, Certainty::Undeclared(name.into()), meant)
    }

    /// A variable that none of the namespaces around it is known to have.
    pub(crate) fn undefined_variable(
        &mut self,
        code: Code,
        searched: &[Type],
        name: &[u8],
    ) -> Result<Value> {
        let (mut meant, mut may_be_added, mut has_types) = (None, false, false);
        for &namespace in searched {
            meant = meant.or(match self.shape(namespace) {
                Shape::Library(set) => {
                    let (entry, set) = self.lint.library.set(set);
                    (may_be_added, has_types) = (true, has_types || entry.origin() == "types");
                    likelier(set, name)
                }
                Shape::Record(record) => {
                    let names = record.fields.iter().map(|field| &*field.name);
                    wording::nearest(name, names).map(wording::attribute)
                }
                _ => wording::nearest(name, BUILTINS.split(' ').map(str::as_bytes))
                    .filter(|near| wording::is_slip(name, near))
                    .map(wording::attribute),
            });
        }
        if self.scopes.site(code).file != OWN_FILE {
            return Ok(Value::UNKNOWN);
        }
        let local = self.similar_variable(code, name);
        if may_be_added
            && meant.is_none()
            && local.is_none()
            && !self.is_own_word(code, name, has_types)?
        {
            return Ok(Value::UNKNOWN);
        }
        let message =
            format!("undefined variable {}: no `with` around it has it", wording::name(name));
        Err(missing(message, Certainty::Library(name.into()), local.or(meant)))
    }

    /// A variable in scope that `name` is a slip for.
    fn similar_variable(&self, code: Code, name: &[u8]) -> Option<String> {
        let tree = self.scopes.tree(code);
        let binders = self.scopes.binders(code).map(|(_, binder)| &tree[binder.expression]);
        let mut names = binders.flat_map(bound_names).map(|own| tree.name(own));
        let is_similar = |own: &&[u8]| name.len() >= SHORTEST_SLIP && wording::is_slip(name, own);
        names.find(is_similar).map(wording::attribute)
    }

    /// Whether a variable is used as nothing of `lib` is, or its name belongs to the file.
    fn is_own_word(&mut self, code: Code, name: &[u8], has_types: bool) -> Result<bool> {
        let layout = self.layout(code)?;
        let tree = &*layout.tree;
        // A project's own set in `lib`, or its own type, is often named as its options are.
        let may_be_option = match layout.parent(code.expression).map(|parent| &tree[parent]) {
            _ if is_listed(MODULE_NAMES, name) || is_listed(PACKAGE_NAMES, name) => {
                return Ok(true);
            }
            Some(Expression::Interpolation(_) | Expression::Not(_)) => return Ok(true),
            Some(Expression::Binary { operator, .. }) if *operator != Operator::Update => {
                return Ok(true);
            }
            Some(&Expression::If { condition, .. }) if condition == code.expression => {
                return Ok(true);
            }
            _ if has_types => return Ok(false),
            Some(Expression::Select { .. } | Expression::With { .. }) => false,
            _ => true,
        };
        let is_own = |bindings: &Bindings| {
            let mut attributes = bindings.attributes.iter();
            attributes.any(|it| tree.name(it.name.name) == name && !layout.names(it.value, name))
        };
        Ok(layout.all.iter().any(|&part| match &tree[part] {
            Expression::Select { set, .. } => {
                may_be_option
                    && layout.names(part, name)
                    && !layout.names(*set, b"lib")
                    && !layout.names(part, b"lib")
            }
            Expression::Set { bindings, .. } => may_be_option && is_own(bindings),
            Expression::Let { bindings, .. } => is_own(bindings),
            other => bound_names(other).into_iter().any(|own| tree.name(own) == name),
        }))
    }
}

fn bound_names(binder: &Expression) -> Vec<syntax::Name> {
    match binder {
        Expression::Let { bindings, .. } | Expression::Set { bindings, .. } => {
            bindings.attributes.iter().map(|attribute| attribute.name.name).collect()
        }
        Expression::Lambda { parameter: Parameter::Plain(name), .. } => vec![name.name],
        Expression::Lambda { parameter: Parameter::Pattern(pattern), .. } => {
            pattern.formals.iter().map(|formal| formal.name.name).collect()
        }
        _ => Vec::new(),
    }
}
