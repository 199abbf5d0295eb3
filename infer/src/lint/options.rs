//! Declarations of options, and the type of `config` that follows from them.

use host::{Kind, wording};
use rustc_hash::FxHashMap;
use syntax::Expression;

use super::layout::{children, last_name};
use super::option_types::OptionType;
use crate::build::Value;
use crate::elaborator::Elaborator;
use crate::fault::{Certainty, Fault, Problem, Result, recover};
use crate::gradual::Leniency;
use crate::scope::{Code, Content, Thunk};
use crate::types::{Field, Name, Origin, Presence, Record, Rest, Shape, Type};

/// The functions of `lib` that have rules here, by where they are defined, with their arities.
pub(super) const RULES: [(&str, usize); 19] = [
    ("options.mkEnableOption", 1),
    ("options.mkOption", 1),
    ("options.mkPackageOption", 3),
    ("types.addCheck", 2),
    ("types.attrsOf", 1),
    ("types.coercedTo", 3),
    ("types.either", 2),
    ("types.enum", 1),
    ("types.ints.between", 2),
    ("types.lazyAttrsOf", 1),
    ("types.listOf", 1),
    ("types.nonEmptyListOf", 1),
    ("types.nullOr", 1),
    ("types.numbers.between", 2),
    ("types.oneOf", 1),
    ("types.separatedString", 1),
    ("types.strMatching", 1),
    ("types.submodule", 1),
    ("types.uniq", 1),
];

const DECLARATION: &str = "{ apply?: any, default?: any, defaultText?: any, description?: any, \
    example?: any, internal?: any, readOnly?: any, relatedPackages?: any, type?: { ... }, \
    visible?: any }";

/// How deeply sets of options are followed. They may have no end.
const DEEPEST: usize = 24;

impl Elaborator<'_> {
    /// Calls one of the functions in [`RULES`]. Nothing, if `name` is not among them.
    pub(crate) fn call_library(
        &mut self,
        name: &'static str,
        arguments: &[Thunk],
    ) -> Result<Option<Value>> {
        let Some(&(_, arity)) = RULES.iter().find(|rule| rule.0 == name) else { return Ok(None) };
        let Some((own, later)) = arguments.split_at_checked(arity) else {
            let function = Value::of(self.types.add(Shape::Builtin(name)));
            return Ok(Some(self.partial(function, arguments)));
        };
        if let Some(&surplus) = later.first() {
            let set = self.types.signature("{ ... }");
            return Err(self.surplus(set, surplus));
        }
        let type_ = match name {
            "options.mkOption" => self.declaration(own[0])?,
            "options.mkEnableOption" => {
                // Null is the usual way to say that the description is replaced.
                let name = self.types.signature("text | null");
                self.demand(own[0], name)?;
                self.ready_declaration(OptionType::of(Type::BOOL), Type::FALSE)
            }
            "options.mkPackageOption" => self.package_declaration(own[2])?,
            _ => {
                let option_type = self.built_option_type(&name["types.".len()..], own)?;
                self.option_type_value(option_type)
            }
        };
        Ok(Some(Value::of(type_)))
    }

    /// The type of a set's attribute, if it is sure to have it.
    pub(super) fn attribute_type(&mut self, set: &Record, name: &[u8]) -> Result<Option<Type>> {
        let (Presence::Required, type_) = set.about(name) else { return Ok(None) };
        Ok(Some(recover(self.head(Value::of(type_)))?.map_or(Type::ANY, |value| value.type_)))
    }

    fn declaration(&mut self, argument: Thunk) -> Result<Type> {
        let wanted = self.types.signature(DECLARATION);
        self.demand(argument, wanted)?;
        let given = self.force(argument)?.type_;
        let Some(given) = self.types.as_record(given) else { return Ok(Type::ANY) };
        if let (Presence::Required, default) = given.about(b"default")
            && let Some(type_) = self.attribute_type(&given, b"type")?
        {
            let accepts = self.option_type(type_).accepts;
            let default = Value::of(self.types.without_unset(default));
            self.admit(default, accepts, Leniency::Definition).map_err(|fault| {
                fault.amend(|problem| problem.within.push("the option's default".into()))
            })?;
        }
        let mut fields = given.fields.clone();
        fields.push(Field::required(b"_type", self.types.string(b"option")));
        Ok(self.types.record(fields, given.rest))
    }

    fn ready_declaration(&mut self, type_: OptionType, default: Type) -> Type {
        let fields = [
            (&b"_type"[..], self.types.string(b"option")),
            (b"default", default),
            (b"defaultText", Type::ANY),
            (b"description", Type::STRING),
            (b"example", Type::ANY),
            (b"type", self.option_type_value(type_)),
        ];
        self.types.record(fields.map(|(name, type_)| Field::required(name, type_)).into(), None)
    }

    fn package_declaration(&mut self, settings: Thunk) -> Result<Type> {
        let set = self.types.signature("{ ... }");
        self.demand(settings, set)?;
        let settings = self.force(settings)?.type_;
        let Some(settings) = self.types.as_record(settings).filter(|it| it.rest.is_none()) else {
            return Ok(Type::ANY);
        };
        let mut type_ = self.package_type();
        if self.attribute_type(&settings, b"nullable")?.is_none_or(|it| it == Type::FALSE) {
            return Ok(self.ready_declaration(type_, Type::ANY));
        }
        type_ = self.either(&[OptionType::of(Type::NULL), type_]);
        let default = self.attribute_type(&settings, b"default")?.filter(|&it| it == Type::NULL);
        Ok(self.ready_declaration(type_, default.unwrap_or(Type::ANY)))
    }

    /// The type of `config`, as far as one module declares it. With `is_whole`, no other adds to
    /// it.
    pub(super) fn configuration(&mut self, module: Type, is_whole: bool) -> Result<Type> {
        let Some(module) = self.types.as_record(module) else { return Ok(Type::ANY) };
        let Some(options) = self.attribute_type(&module, b"options")? else { return Ok(Type::ANY) };
        let mut is_alone = module.rest.is_none() && !self.imports_modules(&module);
        for name in [&b"freeformType"[..], b"_module"] {
            is_alone &= module.field(name).is_none();
        }
        if is_whole && let Some(config) = self.attribute_type(&module, b"config")? {
            let config = self.types.as_record(config);
            is_alone &= config.is_none_or(|config| config.field(b"_module").is_none());
        }
        let origin = if is_whole && is_alone { Origin::Owned } else { Origin::Declared };
        self.declared(options, origin, is_alone, 0)
    }

    /// Whether a module's `imports` has anything but renamed and removed options.
    fn imports_modules(&self, module: &Record) -> bool {
        let Some(imports) = module.field(b"imports") else { return false };
        let &Shape::Lazy(thunk) = self.types.shape(imports.type_) else { return true };
        let Content::Code(code) = self.scopes[thunk].content else { return true };
        let (tree, mut pending) = (self.scopes.tree(code), vec![code.expression]);
        while let Some(part) = pending.pop() {
            let is_rename =
                |name: &[u8]| name.starts_with(b"mkRe") || name.starts_with(b"mkChanged");
            match &tree[part] {
                list @ (Expression::List(_) | Expression::Binary { .. }) => {
                    pending.extend(children(list));
                }
                Expression::Let { body, .. } | Expression::With { body, .. } => pending.push(*body),
                Expression::Apply { .. } if last_name(&tree, part).is_some_and(is_rename) => {}
                _ => return true,
            }
        }
        false
    }

    /// The values of a set of options. A module is taken to own a set that has its `enable`.
    fn declared(&mut self, set: Type, outer: Origin, is_alone: bool, depth: usize) -> Result<Type> {
        let Some(set) = self.types.as_record(set).filter(|_| depth < DEEPEST) else {
            return Ok(Type::ANY);
        };
        self.spend(set.fields.len())?;
        // `unknown // { default = true; }` is one option, and no set of them.
        let settings = self.types.signature(DECLARATION);
        let is_setting =
            |field: &Field| self.types.records(settings)[0].field(&field.name).is_some();
        if set.rest.is_some() && set.fields.iter().any(is_setting) {
            return Ok(Type::ANY);
        }
        let is_owned = outer == Origin::Owned || depth > 0 && set.field(b"enable").is_some();
        let is_whole = is_alone && set.rest.is_none();
        let origin = if is_owned && is_whole { Origin::Owned } else { Origin::Declared };
        let mut fields = Vec::with_capacity(set.fields.len());
        for Field { name, type_: written, .. } in &set.fields {
            let type_ = self.attribute_type(&set, name)?.unwrap_or(Type::ANY);
            self.check_declared(name, *written, type_);
            let type_ = match self.types.as_record(type_) {
                Some(option) if option.field(b"_type").is_some() => {
                    self.option_value(name, &option)?
                }
                _ => self.nest(|this| this.declared(type_, origin, is_whole, depth + 1))?,
            };
            if origin != Origin::Owned && self.types.holds_owned_options(type_) {
                self.lint.owners.insert(name.clone());
            }
            fields.push(Field { name: name.clone(), type_, presence: Presence::Required });
        }
        Ok(self.types.record(fields, Some(Rest { origin, ..Rest::OPEN })))
    }

    /// Notes a declaration that still waits for an argument.
    fn check_declared(&mut self, name: &[u8], written: Type, found: Type) {
        if let Shape::Builtin(_) | Shape::Partial(_) = self.types.shape(found)
            && let &Shape::Lazy(thunk) = self.types.shape(written)
            && let Content::Code(code) = self.scopes[thunk].content
        {
            let name = wording::name(name);
            let message = format!("the option {name} is a function; an argument is missing");
            self.note(
                code,
                Fault::from(Problem::new(Kind::Mismatch, message).with(Certainty::Sure)),
            );
        }
    }

    fn option_value(&mut self, name: &[u8], option: &Record) -> Result<Type> {
        let has = |name: &[u8]| option.about(name).0 != Presence::Absent;
        let type_ = self.attribute_type(option, b"type")?.filter(|_| !has(b"apply"));
        let Some(mut values) = type_.map(|type_| self.option_type(type_).yields) else {
            return Ok(Type::ANY);
        };
        // Only one declaration of an option may have these, so one without may add to another.
        if !has(b"default") && !has(b"description") {
            values = self.types.disown(values, &mut FxHashMap::default());
        }
        let mut members = self.types.members(&[values]);
        if members.contains(&Type::NULL)
            && !has(b"internal")
            && !has(b"readOnly")
            && self.attribute_type(option, b"default")? == Some(Type::NULL)
        {
            members.retain(|&member| member != Type::NULL);
            members.push(self.types.unset(name));
            values = self.types.union(&members);
        }
        Ok(values)
    }

    /// The name of the option that an expression reads, if it reads one.
    pub(super) fn option_read(&mut self, code: Code) -> Result<Option<Name>> {
        let Ok(Some((root, mut path))) = recover(self.place(code))? else { return Ok(None) };
        let Some(last) = path.pop() else { return Ok(None) };
        let mut set = self.force(root);
        for name in path {
            set = set.and_then(|set| self.select_known(set, &name));
        }
        let Ok(set) = recover(set)? else { return Ok(None) };
        Ok(self.types.records(set.type_).iter().any(|set| set.is_declared()).then_some(last))
    }
}
