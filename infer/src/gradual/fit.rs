//! Whether no value of one type has another. It takes the place of coercion.

use std::rc::Rc;

use host::{Kind, wording};

use crate::build::Value;
use crate::elaborator::Elaborator;
use crate::fault::{Certainty, Fault, Problem, Result, Site, recover};
use crate::types::{Name, Origin, Presence, Record, Shape, Type};

/// How many layers of two types are compared. Lazy data may have no end.
const LAYERS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Leniency {
    Plain,
    /// As in the definition of an option, what `mkIf` and the like give stands for any value.
    Definition,
}

/// Why a value cannot have a type. Most are never shown, so the words wait.
pub(super) struct Misfit {
    found: Type,
    wanted: Type,
    flaw: Flaw,
    site: Option<Site>,
}

enum Flaw {
    Whole,
    Element,
    Attribute(Option<Name>),
    Missing(Name),
    Unexpected(Name, Rc<Record>),
}

impl Misfit {
    fn new(found: Type, wanted: Type, flaw: Flaw) -> Option<Self> {
        Some(Misfit { found, wanted, flaw, site: None })
    }

    fn is_whole(&self) -> bool {
        matches!(self.flaw, Flaw::Whole)
    }

    fn inside(self, part: Flaw) -> Self {
        if self.is_whole() { Misfit { flaw: part, ..self } } else { self }
    }
}

impl Elaborator<'_> {
    /// Takes a value to have a type, unless it cannot or is an option that is null until it is set.
    pub(crate) fn admit(&mut self, value: Value, to: Type, leniency: Leniency) -> Result<Value> {
        if let Some(misfit) = self.misfit(value.type_, to, leniency, LAYERS)? {
            return Err(self.explain(misfit));
        }
        if let Some(option) = self.types.unset_option(value.type_)
            && self.excludes(Type::NULL, to)?
        {
            return Err(self.types.unset_fault(&self.types.describe(to), option));
        }
        Ok(Value::of(to))
    }

    pub(crate) fn excludes(&mut self, from: Type, to: Type) -> Result<bool> {
        Ok(self.misfit(from, to, Leniency::Plain, LAYERS)?.is_some())
    }

    /// Whether a type is known, and none of its members is ruled out.
    pub(crate) fn seems_to_fit(&mut self, from: Type, to: Type) -> Result<bool> {
        for member in self.types.members(&[from]) {
            if member == Type::ANY || self.excludes(member, to)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn explain(&mut self, Misfit { found, wanted, flaw, site }: Misfit) -> Fault {
        // Beside `text`, its own members need no mention.
        let (text, mut members) = (self.types.signature("text"), self.types.members(&[wanted]));
        let has_text = members.contains(&text);
        members.retain(|&member| {
            !has_text || !matches!(self.types.shape(member).kind(), Some("string" | "path" | "set"))
        });
        let wanted = if has_text { self.types.union(&members) } else { wanted };
        let fault = match flaw {
            Flaw::Whole => self.types.unfit(found, wanted),
            Flaw::Element => self.types.unfit(found, wanted).within("an element"),
            Flaw::Attribute(name) => {
                let part = name.map_or("an attribute".into(), |name| wording::name(&name));
                self.types.unfit(found, wanted).within(&part)
            }
            Flaw::Missing(name) => {
                let message = format!("attribute {} is missing", wording::name(&name));
                Problem::new(Kind::Missing, message).with(Certainty::Sure).into()
            }
            Flaw::Unexpected(name, record) => {
                let message = format!("attribute {} is not allowed", wording::name(&name));
                let problem = Problem::new(Kind::Unexpected, message).with(Certainty::Sure);
                Problem { unknown: Some((name, record)), ..problem }.into()
            }
        };
        site.into_iter().fold(fault, Fault::at)
    }

    fn misfit(
        &mut self,
        from: Type,
        to: Type,
        leniency: Leniency,
        layers: usize,
    ) -> Result<Option<Misfit>> {
        if from == to || matches!(from, Type::ANY | Type::NEVER) || to == Type::ANY || layers == 0 {
            return Ok(None);
        }
        if !self.gradual.fitting.insert((from, to, leniency)) {
            return Ok(None);
        }
        let misfit = self.nest(|this| this.misfit_layer(from, to, leniency, layers - 1))?;
        if misfit.is_some() {
            self.gradual.fitting.remove(&(from, to, leniency));
        }
        Ok(misfit)
    }

    fn misfit_layer(
        &mut self,
        from: Type,
        to: Type,
        leniency: Leniency,
        layers: usize,
    ) -> Result<Option<Misfit>> {
        let whole = Misfit::new(from, to, Flaw::Whole);
        let has = |record: &Record, name| record.about(name).0 != Presence::Absent;
        // Each of these pairs must fail.
        let pairs: Vec<(Type, Type)> = match (self.shape(from), self.shape(to)) {
            (Shape::Lazy(thunk), _) => {
                let Ok(value) = recover(self.force(thunk))? else { return Ok(None) };
                let (misfit, site) =
                    (self.misfit(value.type_, to, leniency, layers)?, self.scopes[thunk].site);
                return Ok(misfit.map(|misfit| Misfit { site: misfit.site.or(site), ..misfit }));
            }
            (Shape::Union(members), _) => members.iter().map(|&member| (member, to)).collect(),
            (Shape::Recursive(index), _) => vec![(self.types.unrolled(index), to)],
            (Shape::Both(_, inner) | Shape::Forall { body: inner, .. }, _) => vec![(inner, to)],
            (Shape::Record(record), _) if record.origin() == Origin::Guessed => return Ok(None),
            (Shape::Record(record), _)
                if leniency == Leniency::Definition && record.field(b"_type").is_some() =>
            {
                return Ok(None);
            }
            (_, Shape::Union(members)) => members.iter().map(|&member| (from, member)).collect(),
            (_, Shape::Recursive(index)) => vec![(from, self.types.unrolled(index))],
            (_, Shape::Both(_, inner)) => vec![(from, inner)],
            (Shape::Literal(_), Shape::Literal(_)) => return Ok(whole),
            (list @ (Shape::List(_) | Shape::Tuple(_)), Shape::List(wanted)) => {
                for element in list.parts() {
                    if let Some(misfit) = self.misfit(element, wanted, leniency, layers)? {
                        return Ok(Some(misfit.inside(Flaw::Element)));
                    }
                }
                return Ok(None);
            }
            (Shape::Record(found), Shape::Record(wanted)) => {
                return self.record_misfit([from, to], &found, &wanted, leniency, layers);
            }
            (Shape::Record(record), wanted) if wanted.kind() == Some("lambda") => {
                return Ok(whole.filter(|_| !has(&record, b"__functor")));
            }
            (found, wanted) => {
                let kinds = found.kind().zip(wanted.kind());
                return Ok(whole.filter(|_| kinds.is_some_and(|kinds| kinds.0 != kinds.1)));
            }
        };
        let mut inner = None;
        for (from, to) in pairs {
            let Some(misfit) = self.misfit(from, to, leniency, layers)? else { return Ok(None) };
            inner = inner.or(Some(misfit).filter(|misfit| !misfit.is_whole()));
        }
        Ok(inner.or(whole))
    }

    fn record_misfit(
        &mut self,
        [from, to]: [Type; 2],
        found: &Record,
        wanted: &Rc<Record>,
        leniency: Leniency,
        layers: usize,
    ) -> Result<Option<Misfit>> {
        for field in wanted.fields.iter().filter(|field| field.presence == Presence::Required) {
            if found.about(&field.name).0 == Presence::Absent {
                let makes_text = matches!(&*field.name, b"outPath" | b"__toString");
                let flaw = if makes_text { Flaw::Whole } else { Flaw::Missing(field.name.clone()) };
                return Ok(Misfit::new(from, to, flaw));
            }
        }
        for field in found.fields.iter().filter(|field| field.presence == Presence::Required) {
            let (presence, type_) = wanted.about(&field.name);
            if presence == Presence::Absent {
                let flaw = Flaw::Unexpected(field.name.clone(), wanted.clone());
                let site = self.name_site(field.type_);
                return Ok(Some(Misfit { found: from, wanted: to, flaw, site }));
            }
            if let Some(misfit) = self.misfit(field.type_, type_, leniency, layers)? {
                return Ok(Some(misfit.inside(Flaw::Attribute(Some(field.name.clone())))));
            }
        }
        let Some((found, wanted)) = found.rest.zip(wanted.rest) else { return Ok(None) };
        let misfit = self.misfit(found.type_, wanted.type_, leniency, layers)?;
        Ok(misfit.map(|misfit| misfit.inside(Flaw::Attribute(None))))
    }
}
