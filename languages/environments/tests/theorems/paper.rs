//! The paper's rules on plain trees, with no thought for speed.

use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum T {
    Int,
    Unit,
    Both(Rc<T>, Rc<T>),
    Arrow(Rc<T>, Rc<T>),
    Field(u8, Rc<T>),
    Ref(Rc<T>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum E {
    Query,
    Proj(Rc<E>, u64),
    Lit(i64),
    Empty,
    Lam(T, Rc<E>),
    Box(Rc<E>, Rc<E>),
    Closure(Rc<E>, T, Rc<E>),
    App(Rc<E>, Rc<E>),
    Merge(Rc<E>, Rc<E>),
    Label(u8, Rc<E>),
    Select(Rc<E>, u8),
    Location(u64),
    New(Rc<E>),
    Deref(Rc<E>),
    Assign(Rc<E>, Rc<E>),
}

pub(crate) fn both(left: &T, right: &T) -> T {
    T::Both(left.clone().into(), right.clone().into())
}

fn merge(left: &E, right: &E) -> E {
    E::Merge(left.clone().into(), right.clone().into())
}

impl T {
    pub(crate) fn at(&self, index: u64) -> Option<T> {
        let T::Both(left, right) = self else { return None };
        if index == 0 { Some((**right).clone()) } else { left.at(index - 1) }
    }

    pub(crate) fn fields(&self, wanted: u8) -> Vec<T> {
        match self {
            T::Field(label, inner) if *label == wanted => vec![(**inner).clone()],
            T::Both(left, right) => [left.fields(wanted), right.fields(wanted)].concat(),
            _ => Vec::new(),
        }
    }
}

impl E {
    pub(crate) fn is_value(&self) -> bool {
        match self {
            E::Lit(_) | E::Empty | E::Location(_) => true,
            E::Closure(part, ..) | E::Label(_, part) => part.is_value(),
            E::Merge(left, right) => left.is_value() && right.is_value(),
            _ => false,
        }
    }

    fn at(&self, index: u64) -> Option<E> {
        let E::Merge(left, right) = self else { return None };
        if index == 0 { Some((**right).clone()) } else { left.at(index - 1) }
    }

    fn fields(&self, wanted: u8) -> Vec<E> {
        match self {
            E::Label(label, inner) if *label == wanted => vec![(**inner).clone()],
            E::Merge(left, right) => [left.fields(wanted), right.fields(wanted)].concat(),
            _ => Vec::new(),
        }
    }
}

/// `Γ; Σ ⊢ e : A`
pub(crate) fn type_of(context: &T, store: &[T], term: &E) -> Option<T> {
    let of = |part: &E| type_of(context, store, part);
    let lambda = |context: &T, domain: &T, body: &E| {
        Some(T::Arrow(domain.clone().into(), type_of(&both(context, domain), store, body)?.into()))
    };
    match term {
        E::Query => Some(context.clone()),
        E::Proj(whole, index) => of(whole)?.at(*index),
        E::Lit(_) => Some(T::Int),
        E::Empty => Some(T::Unit),
        E::Lam(domain, body) => lambda(context, domain, body),
        E::Box(environment, body) => type_of(&of(environment)?, store, body),
        E::Closure(value, domain, body) => {
            lambda(&of(value).filter(|_| value.is_value())?, domain, body)
        }
        E::App(function, argument) => match of(function)? {
            T::Arrow(domain, result) if *domain == of(argument)? => Some((*result).clone()),
            _ => None,
        },
        E::Merge(left, right) => {
            let left = of(left)?;
            Some(both(&left, &type_of(&both(context, &left), store, right)?))
        }
        E::Label(label, inner) => Some(T::Field(*label, of(inner)?.into())),
        E::Select(whole, label) => {
            <[T; 1]>::try_from(of(whole)?.fields(*label)).ok().map(|[only]| only)
        }
        E::Location(address) => Some(T::Ref(store.get(*address as usize)?.clone().into())),
        E::New(initial) => Some(T::Ref(of(initial)?.into())),
        E::Deref(reference) => match of(reference)? {
            T::Ref(held) => Some((*held).clone()),
            _ => None,
        },
        E::Assign(reference, value) => {
            (of(reference)? == T::Ref(of(value)?.into())).then_some(T::Unit)
        }
    }
}

/// Every `μ′; e′` with `v ⊢ μ; e ↪ μ′; e′`. Each rule is tried whatever the others give.
pub(crate) fn successors(environment: &E, store: &[E], term: &E) -> Vec<(Vec<E>, E)> {
    let mut all = Vec::new();
    let mut inside = |environment: &E, part: &E, frame: &dyn Fn(Rc<E>) -> E| {
        all.extend(
            successors(environment, store, part)
                .into_iter()
                .map(|(store, part)| (store, frame(part.into()))),
        );
    };
    match term {
        E::Proj(e, n) => inside(environment, e, &|e| E::Proj(e, *n)),
        E::Merge(e, rest) => inside(environment, e, &|e| E::Merge(e, rest.clone())),
        E::App(e, rest) => inside(environment, e, &|e| E::App(e, rest.clone())),
        E::Box(e, rest) => inside(environment, e, &|e| E::Box(e, rest.clone())),
        E::Assign(e, rest) => inside(environment, e, &|e| E::Assign(e, rest.clone())),
        E::Label(l, e) => inside(environment, e, &|e| E::Label(*l, e)),
        E::Select(e, l) => inside(environment, e, &|e| E::Select(e, *l)),
        E::New(e) => inside(environment, e, &E::New),
        E::Deref(e) => inside(environment, e, &E::Deref),
        _ => {}
    }
    match term {
        E::Merge(v, e) if v.is_value() => {
            inside(&merge(environment, v), e, &|e| E::Merge(v.clone(), e))
        }
        E::App(v, e) if v.is_value() => inside(environment, e, &|e| E::App(v.clone(), e)),
        E::Box(v, e) if v.is_value() => inside(v, e, &|e| E::Box(v.clone(), e)),
        E::Assign(v, e) if v.is_value() => inside(environment, e, &|e| E::Assign(v.clone(), e)),
        _ => {}
    }
    let mut after = store.to_vec();
    let results = match term {
        E::Query => vec![environment.clone()],
        E::Proj(v, n) if v.is_value() => v.at(*n).into_iter().collect(),
        E::Select(v, l) if v.is_value() => v.fields(*l),
        E::Box(v, e) if v.is_value() && e.is_value() => vec![(**e).clone()],
        E::Lam(domain, body) => {
            vec![E::Closure(environment.clone().into(), domain.clone(), body.clone())]
        }
        E::App(function, v)
            if v.is_value()
                && let E::Closure(own, _, body) = &**function =>
        {
            vec![E::Box(merge(own, v).into(), body.clone())]
        }
        E::New(v) if v.is_value() => {
            after.push((**v).clone());
            vec![E::Location(store.len() as u64)]
        }
        E::Deref(o) if let E::Location(o) = **o => vec![store[o as usize].clone()],
        E::Assign(o, v)
            if v.is_value()
                && let E::Location(o) = **o =>
        {
            after[o as usize] = (**v).clone();
            vec![E::Empty]
        }
        _ => Vec::new(),
    };
    all.extend(results.into_iter().map(|result| (after.clone(), result)));
    all
}

/// `v ⊢ μ; e ⇓ μ′; v′`, for a term whose small steps end.
pub(crate) fn evaluate(environment: &E, store: &mut Vec<E>, term: &E) -> E {
    let mut of = |part: &E| evaluate(environment, store, part);
    let address =
        |value: E| if let E::Location(o) = value { o as usize } else { panic!("{value:?}") };
    match term {
        E::Lit(_) | E::Empty | E::Closure(..) | E::Location(_) => term.clone(),
        E::Query => environment.clone(),
        E::Proj(whole, index) => of(whole).at(*index).unwrap(),
        E::Select(whole, label) => of(whole).fields(*label).remove(0),
        E::Label(label, inner) => E::Label(*label, of(inner).into()),
        E::Lam(domain, body) => {
            E::Closure(environment.clone().into(), domain.clone(), body.clone())
        }
        E::Box(inner, body) => evaluate(&of(inner), store, body),
        E::Merge(left, right) => {
            let left = of(left);
            merge(&left, &evaluate(&merge(environment, &left), store, right))
        }
        E::App(function, argument) => {
            let (E::Closure(own, _, body), argument) = (of(function), of(argument)) else {
                panic!("{term:?}")
            };
            evaluate(&merge(&own, &argument), store, &body)
        }
        E::New(initial) => {
            let initial = of(initial);
            store.push(initial);
            E::Location(store.len() as u64 - 1)
        }
        E::Deref(reference) => {
            let address = address(of(reference));
            store[address].clone()
        }
        E::Assign(reference, value) => {
            let (address, value) = (address(of(reference)), of(value));
            store[address] = value;
            E::Empty
        }
    }
}
