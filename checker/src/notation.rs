//! Types in the notation of doc comments, as the plain data that `lib/notation.nix` reads.

use host::{Build, Host};
use rustc_hash::FxHashMap;
use syntax::nixpkgs_lib::{self, Entry, Meaning, Set};
use syntax::signature::{Others, Simple, Type};

/// `{ root; shared; }`: the type of nixpkgs' `lib`, and those that it refers to by their places.
pub(crate) fn library_table<H: Host>(host: &H) -> H::Value {
    let mut table = Table { writer: Writer(host), shared: Vec::new(), places: Default::default() };
    let root = table.entry(nixpkgs_lib::root(), &mut Vec::new());
    table.writer.set(&[("root", root), ("shared", host.build(Build::List(&table.shared)))])
}

/// Writes single nodes.
pub(crate) struct Writer<'h, H>(pub(crate) &'h H);

impl<H> Clone for Writer<'_, H> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<H> Copy for Writer<'_, H> {}

impl<H: Host> Writer<'_, H> {
    fn text(self, text: &str) -> H::Value {
        self.0.build(Build::String(text.as_bytes()))
    }

    fn set(self, attributes: &[(impl AsRef<[u8]>, H::Value)]) -> H::Value {
        let interned = |(name, value): &(_, _)| (self.0.symbol(AsRef::as_ref(name)), *value);
        self.0.build(Build::Set(&attributes.iter().map(interned).collect::<Vec<_>>()))
    }

    fn node(self, form: &str, parts: &[(&str, H::Value)]) -> H::Value {
        self.set(&[&[("form", self.text(form))], parts].concat())
    }

    fn named(self, form: &str, name: &str, type_: H::Value) -> H::Value {
        self.node(form, &[("name", self.text(name)), ("type", type_)])
    }

    pub(crate) fn simple(self, simple: Simple) -> H::Value {
        let name = match simple {
            Simple::Null => "unit".into(),
            _ => format!("{simple:?}").to_lowercase(),
        };
        self.node("simple", &[("name", self.text(&name))])
    }

    pub(crate) fn record(self, fields: &[(impl AsRef<[u8]>, H::Value)], is_open: bool) -> H::Value {
        self.node(if is_open { "open" } else { "record" }, &[("fields", self.set(fields))])
    }

    /// `tc.nixpkgs.lib`
    pub(crate) fn lib(self) -> H::Value {
        self.node("lib", &[])
    }

    /// The type of a doc comment. Its aliases may have its variables, so each is written out.
    pub(crate) fn signature(self, type_: &Type) -> H::Value {
        self.scheme(type_, &mut |name, meaning| self.alias(name, meaning))
    }

    fn alias(self, name: &str, meaning: &Type) -> H::Value {
        self.named("named", name, self.type_(meaning, &mut |name, inner| self.alias(name, inner)))
    }

    /// A type that holds whatever its variables stand for. `alias` writes each alias in it.
    fn scheme<'t>(self, type_: &'t Type, alias: Alias<'_, 't, H>) -> H::Value {
        if let Type::Rule(name, fallback) = type_ {
            return self.named("rule", name, self.scheme(fallback, alias));
        }
        let body = self.type_(type_, alias);
        type_.variables().iter().rfold(body, |body, name| self.named("forall", name, body))
    }

    fn type_<'t>(self, type_: &'t Type, alias: Alias<'_, 't, H>) -> H::Value {
        let mut part = |part: &'t Type| self.type_(part, alias);
        match type_ {
            Type::Simple(simple) => self.simple(*simple),
            Type::Text(text) => self.node("text", &[("text", self.text(text))]),
            Type::Variable(name) => self.node("variable", &[("name", self.text(name))]),
            Type::Unknown(..) => unreachable!("a type with an unknown name is never claimed"),
            Type::Alias(name, meaning) => alias(name, meaning),
            Type::List(element) => self.node("list", &[("type", part(element))]),
            Type::Set(fields, others) => {
                let fields: Vec<_> = (fields.iter())
                    .map(|field| match (part(&field.type_), field.is_optional) {
                        (type_, true) => (&*field.name, self.node("optional", &[("type", type_)])),
                        (type_, false) => (&*field.name, type_),
                    })
                    .collect();
                match others {
                    Others::Each(each) => self.record_with(&fields, part(each)),
                    _ => self.record(&fields, *others == Others::Any),
                }
            }
            Type::Union(branches) => {
                let branches: Vec<_> = branches.iter().map(part).collect();
                self.node("union", &[("branches", self.0.build(Build::List(&branches)))])
            }
            Type::Function(domain, result) => self.function(part(domain), part(result)),
            Type::When(guarded, result) => {
                self.node("when", &[("domain", part(guarded)), ("type", part(result))])
            }
            Type::Is(tested) => self.node("predicate", &[("type", part(tested))]),
            Type::Rule(name, fallback) => self.named("rule", name, part(fallback)),
        }
    }

    pub(crate) fn function(self, domain: H::Value, result: H::Value) -> H::Value {
        self.node("function", &[("domain", domain), ("type", result)])
    }

    fn record_with(self, fields: &[(&str, H::Value)], others: H::Value) -> H::Value {
        self.node("others", &[("fields", self.set(fields)), ("type", others)])
    }
}

type Alias<'a, 't, H> = &'a mut dyn FnMut(&'t str, &'t Type) -> <H as Host>::Value;

/// What is written once however often it is used.
#[derive(PartialEq, Eq, Hash)]
enum Shared {
    Type(*const Type),
    /// A set, and how many times it is inside itself.
    Set(Set, usize),
}

struct Table<'h, H: Host> {
    writer: Writer<'h, H>,
    shared: Vec<H::Value>,
    /// The node that refers to each.
    places: FxHashMap<Shared, H::Value>,
}

impl<H: Host> Table<'_, H> {
    fn share(&mut self, key: Shared, write: impl FnOnce(&mut Self) -> H::Value) -> H::Value {
        if let Some(&reference) = self.places.get(&key) {
            return reference;
        }
        let written = write(self);
        let index = self.writer.0.build(Build::Int(self.shared.len() as i64));
        self.shared.push(written);
        *self.places.entry(key).or_insert(self.writer.node("shared", &[("index", index)]))
    }

    fn type_(&mut self, type_: &'static Type, name: Option<&str>) -> H::Value {
        self.share(Shared::Type(type_), |table| {
            let writer = table.writer;
            let written =
                writer.scheme(type_, &mut |name, meaning| table.type_(meaning, Some(name)));
            name.map_or(written, |name| writer.named("named", name, written))
        })
    }

    fn entry(&mut self, entry: Entry, around: &mut Vec<Set>) -> H::Value {
        let set = match entry.meaning() {
            Meaning::Set(set) => set,
            Meaning::Value(usual) => {
                return self.type_(entry.promised_type().unwrap_or(usual), None);
            }
        };
        // Nobody goes round `types.types` twice, and a recursive type would slow every claim.
        let rounds = around.iter().filter(|&&outer| outer == set).count();
        if rounds > 1 {
            return self.writer.simple(Simple::Attrs);
        }
        self.share(Shared::Set(set, rounds), |table| {
            around.push(set);
            let present = set.entries().filter(|entry| !entry.is_gone());
            let fields: Vec<_> = present.map(|it| (it.name(), table.entry(it, around))).collect();
            around.pop();
            let record = match set.others() {
                Some(others) => table.writer.record_with(&fields, table.type_(others, None)),
                // Projects add names to `lib`, but seldom to the sets in it.
                None => table.writer.record(&fields, around.is_empty()),
            };
            let name = format!("lib.{}", entry.origin());
            table.writer.named("named", name.trim_end_matches('.'), record)
        })
    }
}
