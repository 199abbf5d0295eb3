//! Random types, values of them, and functions that are meant to have them.
//!
//! The generator is careless on purpose. It trusts a test to pick a branch even where branches
//! overlap, forgets what open records hide, and now and then slips: so many of its functions are
//! subtly wrong, and only the checker can say which.

use fastrand::Rng;

use super::formers::Type;

const NAMES: [&str; 4] = ["a", "b", "c", "d"];

/// The expressions in scope, with the types that they are believed to have.
type Scope = Vec<(String, Type)>;

pub(crate) struct Generator {
    random: Rng,
    variables: usize,
    /// Whether the function may use `attrsOf`, where missing an attribute is within the promise.
    pub(crate) has_tables: bool,
    /// Whether it makes no slip on purpose.
    pub(crate) is_careful: bool,
}

impl Generator {
    pub(crate) fn new(seed: u64) -> Self {
        let has_tables = seed.is_multiple_of(4);
        Generator { random: Rng::with_seed(seed), variables: 0, has_tables, is_careful: false }
    }

    fn chance(&mut self, one_in: u32) -> bool {
        self.random.u32(..one_in) == 0
    }

    fn slips(&mut self, one_in: u32) -> bool {
        self.chance(one_in) && !self.is_careful
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())].clone()
    }

    fn variable(&mut self) -> String {
        self.variables += 1;
        format!("v{}", self.variables)
    }

    pub(crate) fn type_(&mut self, depth: u32) -> Type {
        let inner = |this: &mut Self| Box::new(this.type_(depth - 1));
        match self.random.u32(..if depth == 0 { 6 } else { 24 }) {
            0..=4 => {
                use Type::{Any, Bool, Float, Int, Nat, Null, String};
                self.pick(&[Any, Null, Bool, Nat, Int, Int, Float, String, String])
            }
            5 => Type::Enum(NAMES[..self.random.usize(1..4)].to_vec()),
            6 | 7 => Type::List(inner(self)),
            8 | 9 if self.has_tables => Type::Table(inner(self)),
            8..=12 => self.record(depth, None),
            13 => Type::Either(
                self.record(depth, Some("a")).into(),
                self.record(depth, Some("b")).into(),
            ),
            14 | 15 => Type::Either(Type::Null.into(), inner(self)),
            16 | 17 => Type::sum(*inner(self), *inner(self)),
            18 => Type::pair(*inner(self), *inner(self)),
            19 => Type::Tuple(vec![*inner(self), *inner(self)]),
            20 => Type::Tuple(vec![*inner(self); self.random.usize(1..4)]),
            21 => self.pick(&[Type::Path, Type::Function, Type::derivation()]),
            _ => Type::Either(inner(self), inner(self)),
        }
    }

    fn record(&mut self, depth: u32, tag: Option<&'static str>) -> Type {
        let mut fields = Vec::from_iter(tag.map(|tag| ("tag", Type::Enum(vec![tag]), false)));
        for name in NAMES {
            if self.chance(2) {
                fields.push((name, self.type_(depth - 1), self.chance(3)));
            }
        }
        Type::Record(fields, self.chance(3))
    }

    /// A value that really has the type.
    pub(crate) fn value(&mut self, type_: &Type) -> String {
        match type_ {
            Type::Any if self.chance(8) => "(x: x)".into(),
            Type::Any => {
                let type_ = self.type_(1);
                self.value(&type_)
            }
            Type::Enum(members) => format!("\"{}\"", self.pick(members)),
            Type::String => format!("\"{}\"", self.pick(&["", "a", "b", "c", "z"])),
            Type::Null => "null".into(),
            Type::Path => "./code.nix".into(),
            Type::Function => self.pick(&["(x: x)", "{ __functor = _: x: x; }"]).into(),
            Type::Bool => self.random.bool().to_string(),
            Type::Nat => self.random.u32(..3).to_string(),
            Type::Int => format!("({})", self.random.i32(-2..3)),
            Type::Float => self.pick(&["0.0", "1.0", "0.5"]).into(),
            Type::Either(left, right) => {
                let side = self.pick(&[left, right]);
                self.value(side)
            }
            _ => self.compound(type_, &mut Self::value),
        }
    }

    fn compound(
        &mut self,
        type_: &Type,
        part: &mut dyn FnMut(&mut Self, &Type) -> String,
    ) -> String {
        let mut text = String::new();
        let fields = match type_ {
            Type::List(element) => {
                (0..self.random.u32(..3))
                    .for_each(|_| text += &format!("{} ", part(self, element)));
                return format!("[ {text}]");
            }
            Type::Tuple(elements) => {
                elements.iter().for_each(|element| text += &format!("{} ", part(self, element)));
                return format!("[ {text}]");
            }
            Type::Table(element) => NAMES.map(|name| (name, (**element).clone(), true)).to_vec(),
            Type::Record(fields, is_open) => {
                let hidden = NAMES
                    .into_iter()
                    .filter(|name| *is_open && fields.iter().all(|field| field.0 != *name));
                fields.iter().cloned().chain(hidden.map(|name| (name, Type::Any, true))).collect()
            }
            _ => return self.value(type_),
        };
        for (name, type_, is_optional) in fields {
            if !is_optional || self.chance(2) {
                text += &format!("{name} = {}; ", part(self, &type_));
            }
        }
        format!("{{ {text}}}")
    }

    /// `x: y: …`
    pub(crate) fn function(&mut self, domains: &[Type; 2], result: &Type) -> String {
        let scope = with(&with(&Vec::new(), "x", &domains[0]), "y", &domains[1]);
        format!("x: y: {}", self.expression(result, &scope, 3))
    }

    fn expression(&mut self, type_: &Type, scope: &Scope, depth: u32) -> String {
        if self.slips(40) {
            return self.pick(scope).0;
        }
        if matches!(type_, Type::Record(..) | Type::Either(..)) && self.slips(30) {
            return format!("({} // {{ extra = 1; }})", self.expression(type_, scope, depth));
        }
        let fitting: Vec<_> = scope.iter().filter(|entry| resembles(&entry.1, type_)).collect();
        if !fitting.is_empty() && (depth == 0 || self.chance(3)) {
            // The newest are the ones that a test has just narrowed.
            let newest = &fitting[fitting.len().saturating_sub(2)..];
            return self.pick(newest).0.clone();
        }
        let text = match self.random.u32(..8) {
            _ if depth == 0 => {
                self.compound(type_, &mut |this, part| this.expression(part, scope, 0))
            }
            0..=2 => self.test(type_, scope, depth - 1),
            3 | 4 => self.binding(type_, scope, depth - 1),
            _ => self.operation(type_, scope, depth - 1),
        };
        format!("({text})")
    }

    /// A condition, and the scopes that are believed where it holds and where it fails.
    fn condition(&mut self, scope: &Scope) -> (String, Scope, Scope) {
        let (subject, type_) = self.pick(scope);
        let narrowed = |type_: &Type| with(scope, &subject, type_);
        let (mut text, mut holds, mut fails) = match &type_ {
            Type::Either(left, right) => {
                (self.test_for(&subject, left), narrowed(left), narrowed(right))
            }
            Type::Record(fields, _) if !fields.is_empty() && !self.chance(4) => {
                let (name, field, _) = self.pick(fields);
                (
                    format!("{subject} ? {name}"),
                    with(scope, &format!("{subject}.{name}"), &field),
                    scope.clone(),
                )
            }
            Type::Int => {
                let bound = self.pick(&[">= 0", "> 0", "> (-1)", "> (-2)", "!= 0", "== 1.0"]);
                (format!("{subject} {bound}"), narrowed(&Type::Nat), scope.clone())
            }
            Type::Nat => {
                let bound = self.pick(&["> 0", ">= 0", "!= 0", "!= 1"]);
                (
                    format!("{subject} {bound}"),
                    with(scope, &format!("({subject} - 1)"), &Type::Nat),
                    scope.clone(),
                )
            }
            Type::Enum(members) if members.len() > 1 => {
                let [first, rest] =
                    [&members[..1], &members[1..]].map(|part| Type::Enum(part.to_vec()));
                (self.test_for(&subject, &first), narrowed(&first), narrowed(&rest))
            }
            _ => {
                let guess = self.type_(1);
                (self.test_for(&subject, &guess), narrowed(&guess), scope.clone())
            }
        };
        if self.chance(4) {
            (text, holds, fails) = (format!("!({text})"), fails, holds);
        }
        if self.chance(4) {
            let operator = self.pick(&["&&", "||", "->"]);
            let (other, other_holds, other_fails) =
                self.condition(if operator == "||" { &fails } else { &holds });
            let unsure = if self.chance(4) { fails } else { scope.clone() };
            text = format!("({text}) {operator} ({other})");
            (holds, fails) =
                if operator == "&&" { (other_holds, unsure) } else { (unsure, other_fails) };
        }
        if self.slips(25) { (text, fails, holds) } else { (text, holds, fails) }
    }

    fn test_for(&mut self, subject: &str, type_: &Type) -> String {
        let (test, kind) = match type_ {
            Type::Null => return format!("{subject} == null"),
            Type::Enum(members) if members.len() == 1 => {
                return format!("{subject} == \"{}\"", members[0]);
            }
            Type::Enum(members) => {
                return format!("builtins.elem {subject} [ \"{}\" ]", members.join("\" \""));
            }
            Type::Nat | Type::Int if self.chance(4) => return format!("{subject} == 1"),
            Type::Record(fields, _) if !fields.is_empty() => {
                return match &fields[0] {
                    (name @ ("tag" | "_tag"), tag, _) => {
                        let default = self.pick(&["", " or null"]);
                        self.test_for(&format!("({subject}.{name}{default})"), tag)
                    }
                    (name, ..) => format!("{subject} ? {name}"),
                };
            }
            Type::Either(left, _) => return self.test_for(subject, left),
            Type::Bool => ("isBool", "bool"),
            Type::Nat | Type::Int => ("isInt", "int"),
            Type::Float => ("isFloat", "float"),
            Type::String => ("isString", "string"),
            Type::Path => ("isPath", "path"),
            Type::List(_) | Type::Tuple(_) => ("isList", "list"),
            Type::Table(_) | Type::Record(..) => ("isAttrs", "set"),
            Type::Any | Type::Function => ("isFunction", "lambda"),
        };
        match self.chance(4) {
            true => format!("builtins.typeOf {subject} == \"{kind}\""),
            false => format!("builtins.{test} {subject}"),
        }
    }

    fn test(&mut self, type_: &Type, scope: &Scope, depth: u32) -> String {
        let (condition, holds, fails) = self.condition(scope);
        let [yes, no] = [holds, fails].map(|scope| self.expression(type_, &scope, depth));
        let name = self.variable();
        match self.random.u32(..9) {
            0 => format!("assert {condition}; {yes}"),
            1 => format!("let {name} = {condition}; in if {name} then {yes} else {no}"),
            2 => format!("let {name} = {yes}; in if {condition} then {name} else {no}"),
            3 => format!("(c: t: f: if c then t else f) ({condition}) {yes} {no}"),
            4 => format!("(if {condition} then _: {yes} else _: {no}) null"),
            _ => format!("if {condition} then {yes} else {no}"),
        }
    }

    fn binding(&mut self, type_: &Type, scope: &Scope, depth: u32) -> String {
        let bound = if self.chance(2) { self.pick(scope).1 } else { self.type_(1) };
        let (value, name, helper) =
            (self.expression(&bound, scope, depth), self.variable(), self.variable());
        let mut inner = with(scope, &name, &bound);
        if let Type::Record(fields, _) = &bound
            && self.chance(2)
        {
            let mut formals = String::new();
            for (field, type_, is_optional) in fields {
                let default =
                    is_optional.then(|| format!("? {}", self.expression(type_, scope, 0)));
                formals += &format!("{field} {}, ", default.unwrap_or_default());
                inner = with(&inner, field, type_);
            }
            let body = self.expression(type_, &inner, depth);
            return match self.random.u32(..4) {
                0 => format!(
                    "let {name} = {value}; in with {{ a = 0; b = \"\"; }}; with {name}; {body}"
                ),
                1 => format!("({{ {formals} }}@{name}: {body}) {value}"),
                _ => format!("({{ {formals} ... }}@{name}: {body}) {value}"),
            };
        }
        let body = self.expression(type_, &inner, depth);
        match self.random.u32(..7) {
            0 => format!("let {name} = {value}; in {body}"),
            1 => format!("rec {{ {name} = {value}; {helper} = {body}; }}.{helper}"),
            2 => format!(
                "builtins.head (map ({helper}: {helper} null) (map ({name}: _: {body}) [ {value} ]))"
            ),
            3 => {
                let next = self.expression(&bound, &inner, depth);
                format!(
                    "let {helper} = n: {name}: if n <= 0 then {body} else {helper} (n - 1) {next}; in {helper} 2 {value}"
                )
            }
            4 => {
                let other = self.expression(&bound, scope, 0);
                format!(
                    "let {helper} = {name}: {body}; in builtins.seq ({helper} {other}) ({helper} {value})"
                )
            }
            5 => {
                let (start, total) = (self.expression(type_, scope, 0), self.variable());
                let step = self.expression(type_, &with(&inner, &total, type_), depth);
                format!("builtins.foldl' ({total}: {name}: {step}) {start} [ {value} {value} ]")
            }
            _ => format!("({name}: {body}) {value}"),
        }
    }

    fn operation(&mut self, type_: &Type, scope: &Scope, depth: u32) -> String {
        let ((other, other_type), name, field) =
            (self.pick(scope), self.variable(), self.pick(&NAMES));
        let part = |this: &mut Self, type_: &Type| this.expression(type_, scope, depth);
        let [first, second] = [0, 1].map(|_| part(self, type_));
        match (type_, self.random.u32(..6)) {
            (_, 0) => format!("{other}.{field} or {first}"),
            (_, 1) if self.chance(2) => {
                let key = part(self, &Type::Enum(vec!["a", "b"]));
                format!("{{ a = {first}; b = {second}; }}.${{{key}}}")
            }
            (Type::Nat | Type::Int | Type::Float, _) => {
                format!("{first} {} {second}", self.pick(&["+", "+", "*", "-", "/"]))
            }
            (Type::Bool, 1 | 2) => {
                format!("{other} {} {}", self.pick(&["<", "==", ">="]), part(self, &other_type))
            }
            (Type::Bool, _) => self.condition(scope).0,
            (Type::String, 1 | 2) => {
                format!("builtins.{} {other}", self.pick(&["toString", "toJSON", "typeOf"]))
            }
            (Type::String, _) => format!("\"${{{first}}}\" + {second}"),
            (Type::List(_), 1 | 2) => format!("{first} ++ {second}"),
            (Type::List(element), choice) => {
                let from = self.type_(1);
                let list = part(self, &Type::List(from.clone().into()));
                let (condition, holds, _) = self.condition(&with(&Vec::new(), &name, &from));
                let inner = [
                    scope.clone(),
                    if choice == 3 { holds } else { with(&Vec::new(), &name, &from) },
                ]
                .concat();
                let body = self.expression(element, &inner, depth);
                format!("map ({name}: {body}) (builtins.filter ({name}: {condition}) {list})")
            }
            (Type::Table(element), 1 | 2) => format!(
                "{first} // {{ ${{{}}} = {}; }}",
                part(self, &Type::String),
                part(self, element)
            ),
            (Type::Table(_) | Type::Record(..), 3) => {
                format!("{first} // {}", self.pick(&[&second, &second, &other]))
            }
            (Type::Table(_) | Type::Record(..), 4) => match self.random.u32(..3) {
                0 => format!("removeAttrs {first} [ \"{field}\" ]"),
                1 => format!("builtins.intersectAttrs {first} {second}"),
                _ => format!("builtins.mapAttrs (_: {name}: {name}) {first}"),
            },
            (Type::Either(left, right), _) => {
                let side = self.pick(&[left, right]);
                part(self, side)
            }
            _ => self.compound(type_, &mut |this, type_| this.expression(type_, scope, depth)),
        }
    }
}

/// A scope in which an expression, and so its required fields, are believed to have a type.
fn with(scope: &Scope, expression: &str, type_: &Type) -> Scope {
    let mut scope = scope.clone();
    scope.retain(|entry| entry.0 != expression);
    scope.push((expression.into(), type_.clone()));
    if let Type::Record(fields, _) = type_ {
        for (name, type_, _) in fields.iter().filter(|field| !field.2) {
            scope = with(&scope, &format!("{expression}.{name}"), type_);
        }
    }
    scope
}

/// Whether one type looks as if it fits another. Records need only agree on common fields.
fn resembles(found: &Type, wanted: &Type) -> bool {
    match (found, wanted) {
        (_, Type::Any) | (Type::Nat, Type::Int) | (Type::Enum(_), Type::String) => true,
        (Type::Enum(found), Type::Enum(wanted)) => {
            found.iter().all(|member| wanted.contains(member))
        }
        (Type::List(found), Type::List(wanted)) => resembles(found, wanted),
        (Type::Record(fields, _), Type::Table(element)) => {
            fields.iter().all(|field| resembles(&field.1, element))
        }
        (Type::Record(found, _), Type::Record(wanted, _)) => wanted.iter().all(|field| {
            found
                .iter()
                .find(|other| other.0 == field.0)
                .map_or(field.2, |other| resembles(&other.1, &field.1))
        }),
        (_, Type::Either(left, right)) if found != wanted => {
            resembles(found, left) || resembles(found, right)
        }
        _ => found == wanted,
    }
}
