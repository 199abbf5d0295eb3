//! The paper's theorems on seeded random terms, and this crate against the paper's rules.

mod generate;
mod paper;

use generate::Generator;
use host::Limits;
use nix_typecheck_environments::{
    Allowance, Expression, Former, Node, Program, Type, Verdict, check, run, steps,
};
use paper::{E, T, evaluate, successors, type_of};

fn add_type(program: &mut Program, type_: &T) -> Type {
    let former = match type_ {
        T::Int => Former::Int,
        T::Unit => Former::Unit,
        T::Both(a, b) => Former::Both(add_type(program, a), add_type(program, b)),
        T::Arrow(a, b) => Former::Arrow(add_type(program, a), add_type(program, b)),
        T::Field(label, a) => Former::Field(program.types.label(&[*label]), add_type(program, a)),
        T::Ref(a) => Former::Ref(add_type(program, a)),
    };
    program.types.add(former)
}

/// Equal terms become one expression if `shared` is given.
fn add(
    program: &mut Program,
    shared: &mut Option<Vec<(Node, Expression)>>,
    term: &E,
) -> Expression {
    let mut part = |program: &mut Program, part: &E| add(program, shared, part);
    let node = match term {
        E::Query => Node::Query,
        E::Proj(e, n) => Node::Proj(part(program, e), *n),
        E::Lit(integer) => Node::Lit(*integer),
        E::Empty => Node::Empty,
        E::Lam(a, e) => Node::Lam(add_type(program, a), part(program, e)),
        E::Box(v, e) => Node::Box(part(program, v), part(program, e)),
        E::Closure(v, a, e) => {
            Node::Closure(part(program, v), add_type(program, a), part(program, e))
        }
        E::App(f, e) => Node::App(part(program, f), part(program, e)),
        E::Merge(v, e) => Node::Merge(part(program, v), part(program, e)),
        E::Label(label, e) => Node::Label(program.types.label(&[*label]), part(program, e)),
        E::Select(e, label) => Node::Select(part(program, e), program.types.label(&[*label])),
        E::Location(address) => Node::Location(*address),
        E::New(e) => Node::New(part(program, e)),
        E::Deref(e) => Node::Deref(part(program, e)),
        E::Assign(o, e) => Node::Assign(part(program, o), part(program, e)),
    };
    if let Some(&(_, known)) = shared.iter().flatten().find(|(other, _)| *other == node) {
        return known;
    }
    let expression = program.add(node);
    shared.iter_mut().for_each(|shared| shared.push((node, expression)));
    expression
}

fn is_same(program: &mut Program, ours: Expression, theirs: &E) -> bool {
    match (program.node(ours), theirs) {
        (Node::Query, E::Query) | (Node::Empty, E::Empty) => true,
        (Node::Lit(a), E::Lit(b)) => a == *b,
        (Node::Location(a), E::Location(b)) => a == *b,
        (Node::Proj(a, m), E::Proj(b, n)) => m == *n && is_same(program, a, b),
        (Node::Lam(s, a), E::Lam(t, b)) => s == add_type(program, t) && is_same(program, a, b),
        (Node::Closure(v, s, a), E::Closure(w, t, b)) => {
            s == add_type(program, t) && is_same(program, v, w) && is_same(program, a, b)
        }
        (Node::Label(k, a), E::Label(l, b)) | (Node::Select(a, k), E::Select(b, l)) => {
            program.types.text(k) == [*l] && is_same(program, a, b)
        }
        (Node::New(a), E::New(b)) | (Node::Deref(a), E::Deref(b)) => is_same(program, a, b),
        (Node::Box(v, a), E::Box(w, b))
        | (Node::App(v, a), E::App(w, b))
        | (Node::Merge(v, a), E::Merge(w, b))
        | (Node::Assign(v, a), E::Assign(w, b)) => is_same(program, v, w) && is_same(program, a, b),
        _ => false,
    }
}

/// The small steps of a term of a type, held to determinism, progress and preservation. Gives
/// nothing if they do not end soon.
fn trace(term: &E, type_: &T) -> Option<Vec<E>> {
    let (mut trace, mut store, mut store_types) = (vec![term.clone()], Vec::new(), Vec::new());
    while trace.len() < 5_000 {
        let last = trace.last().unwrap();
        let mut next = successors(&E::Empty, &store, last);
        assert!(next.len() <= 1, "determinism: {last:?}");
        assert_eq!(next.is_empty(), last.is_value(), "progress: {last:?}");
        let Some((after, term)) = next.pop() else { return Some(trace) };
        if let Some(new) = after.get(store.len()) {
            store_types.push(type_of(&T::Unit, &store_types, new).unwrap());
        }
        for (value, type_) in after.iter().zip(&store_types).chain([(&term, type_)]) {
            assert_eq!(
                type_of(&T::Unit, &store_types, value).as_ref(),
                Some(type_),
                "preservation: {last:?}"
            );
        }
        store = after;
        trace.push(term);
    }
    None
}

/// Holds every theorem and every part of the crate to one term. Gives its number of steps, if it
/// has a type.
fn examine(term: &E, has_references: bool, shares: bool) -> Option<usize> {
    let (mut program, mut allowance) = (Program::default(), Allowance::new(Limits::default()));
    let ours = add(&mut program, &mut shares.then(Vec::new), term);
    let verdict =
        check(&mut program, &mut allowance, ours).ok().expect("the kernel agrees with the rules");
    let type_ = match (verdict, type_of(&T::Unit, &[], term)) {
        (Verdict::Accepted { type_, .. }, Some(theirs))
            if type_ == add_type(&mut program, &theirs) =>
        {
            theirs
        }
        (Verdict::Refused(faults), None) if !faults.is_empty() => return None,
        _ => panic!("typing: {term:?}"),
    };
    let Some(trace) = trace(term, &type_) else {
        assert!(has_references, "termination: {term:?}");
        return Some(0);
    };
    let outside = &mut |_: &mut Program, _, _| unreachable!("nothing is from Nix");
    let small = steps(&mut program, &mut allowance, ours, outside).ok().unwrap();
    let machine = run(&mut program, &mut allowance, ours, outside).ok().unwrap();
    let value = evaluate(&E::Empty, &mut Vec::new(), term);
    assert_eq!(trace.last(), Some(&value), "big steps: {term:?}");
    assert_eq!(small.len(), trace.len(), "small steps: {term:?}");
    assert!(
        small.iter().zip(&trace).all(|(&a, b)| is_same(&mut program, a, b)),
        "small steps: {term:?}"
    );
    assert!(is_same(&mut program, machine, &value), "the machine: {term:?}");
    Some(trace.len() - 1)
}

/// The steps of each of so many terms.
fn survey(
    count: u64,
    (has_references, carelessness): (bool, u32),
    make: fn(&mut Generator) -> E,
) -> Vec<Option<usize>> {
    let examined = |seed: u64| {
        let mut generator =
            Generator { random: fastrand::Rng::with_seed(seed), has_references, carelessness };
        examine(&make(&mut generator), has_references, seed.is_multiple_of(2))
    };
    (0..count).map(examined).collect()
}

fn any_term(generator: &mut Generator) -> E {
    generator.term(&T::Unit, 5)
}

#[test]
fn the_theorems_hold_without_references() {
    let steps = survey(2000, (false, 0), any_term);
    assert!(steps.iter().all(Option::is_some));
    assert!(steps.iter().filter(|&&steps| steps > Some(10)).count() > 400);
}

#[test]
fn the_theorems_hold_with_references() {
    let steps = survey(2000, (true, 0), any_term);
    assert!(steps.iter().all(Option::is_some));
    assert!(steps.iter().filter(|&&steps| steps > Some(10)).count() > 400);
}

#[test]
fn exactly_the_terms_with_a_type_are_accepted() {
    let refused = survey(3000, (true, 12), any_term).iter().filter(|steps| steps.is_none()).count();
    assert!((300..2700).contains(&refused), "{refused}");
}

#[test]
fn lookups_in_long_environments_find_what_a_walk_does() {
    let refused =
        survey(1000, (false, 4), Generator::module).iter().filter(|steps| steps.is_none()).count();
    assert!((20..500).contains(&refused), "{refused}");
}
