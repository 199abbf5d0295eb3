//! The kernel against the reference checker, on generated claims and their mutants.
//!
//! `KERNEL_SEEDS=1000..2000` runs other seeds than the usual ones.

use std::collections::{BTreeMap, HashSet};
use std::mem::discriminant;
use std::ops::Range;

use nix_typecheck_kernel::Budget;

use crate::harness::{Bench, Head, KEYWORDS, Style, Tree};
use crate::random::{Claim, Generator, mutate};
use crate::reference;

fn seeds() -> Range<u64> {
    let Ok(range) = std::env::var("KERNEL_SEEDS") else { return 0..600 };
    let bounds =
        range.split_once("..").and_then(|(from, to)| from.parse().ok().zip(to.parse().ok()));
    let (from, to) = bounds.expect("KERNEL_SEEDS has the form 1000..2000");
    from..to
}

/// Claims that have most of their subterms in common. Only the first is sure to hold.
fn family(seed: u64) -> Vec<Claim> {
    let mut generator = Generator::new(seed);
    let size = 1 + (seed % 3) as u32;
    let claim = generator.claim(size);
    let mut claims = vec![claim.clone()];
    for _ in 0..3 {
        claims.push(Claim { term: mutate(&mut generator.random, &claim.term), ..claim.clone() });
        claims.push(Claim { type_: mutate(&mut generator.random, &claim.type_), ..claim.clone() });
    }
    let (type_, [first, second, third]) = generator.relatives(size);
    for right in [second, third] {
        let type_ = Head::Eq.of([type_.clone(), first.clone(), right]);
        claims.push(Claim { term: Head::Refl.of([]), type_ });
    }
    claims.push(claim);
    claims
}

#[test]
fn the_kernel_agrees_with_the_reference() {
    let mut verdicts = BTreeMap::<String, usize>::new();
    for seed in seeds() {
        // One kernel for the family, so that each claim meets what the others left behind.
        let mut benches = Vec::from(Style::ALL.map(Bench::new));
        benches.push(Bench::new(Style::ALL[seed as usize % Style::ALL.len()]).collecting());
        for (position, Claim { term, type_ }) in family(seed).iter().enumerate() {
            let annotated = Head::Ann.of([term.clone(), type_.clone()]);
            let expected = reference::judge(term, Some(type_));
            assert!(position > 0 || expected.is_ok(), "seed {seed} is ill typed: {annotated:?}");
            for bench in &mut benches {
                bench.kernel.budget = Budget::new(Default::default());
                let (found, style) = (bench.judge(term, Some(type_)), bench.style);
                assert_eq!(found, expected, "seed {seed}, {style:?}: {annotated:?}");
            }
            let bench = &mut benches[position % (Style::ALL.len() + 1)];
            let (found, inferred) =
                (bench.judge(&annotated, None), reference::judge(&annotated, None));
            assert_eq!(found, inferred, "seed {seed}, {:?}: {annotated:?}", bench.style);
            *verdicts.entry(expected.err().unwrap_or("ok".into())).or_default() += 1;
        }
    }
    println!("{verdicts:#?}");
    let total: usize = verdicts.values().sum();
    let per_mille = |verdict| verdicts.get(verdict).map_or(0, |count| count * 1000 / total);
    assert!((350..700).contains(&per_mille("ok")));
    for reason in ["Mismatch", "WrongConstructor", "Unequal", "bad type: NotType"] {
        assert!(per_mille(reason) >= 10, "too few cases of {reason}");
    }
    for reason in ["Unbound", "NotFunction", "NotPair", "NotType", "CannotInfer"] {
        assert!(per_mille(reason) >= 1, "too few cases of {reason}");
    }
}

/// A check that is cut short leaves thunks half forced and comparisons half made.
#[test]
fn running_out_of_fuel_leaves_nothing_wrong_behind() {
    let mut cut_short = 0;
    for seed in seeds().step_by(4) {
        let mut bench = Bench::new(Style::ALL[1 + (seed / 4 % 2) as usize]);
        bench.kernel.collects_always = seed / 8 % 2 == 0;
        for Claim { term, type_ } in family(seed) {
            let loaded = (bench.load(&term), bench.load(&type_));
            for fuel in [0, 1, 2, 3, 5, 8, 13] {
                bench.kernel.budget = bench.kernel.budget.with_fuel(fuel);
                cut_short += usize::from(bench.verdict(loaded.0, loaded.1).ends_with("Fuel"));
            }
            bench.kernel.budget = Budget::new(Default::default());
            let expected = reference::judge(&term, Some(&type_));
            assert_eq!(bench.judge(&term, Some(&type_)), expected, "seed {seed}");
        }
    }
    assert!(cut_short > seeds().count());
}

#[test]
fn the_generator_reaches_every_former_and_the_hard_cases() {
    let claims: Vec<Claim> = (0..1500).map(|seed| Generator::new(seed).claim(2)).collect();
    let terms: Vec<&Tree> = claims.iter().flat_map(|claim| claim.term.subtrees()).collect();
    let heads: HashSet<_> = terms.iter().map(|tree| discriminant(&tree.head)).collect();
    for (keyword, head, _) in KEYWORDS {
        assert!(heads.contains(&discriminant(head)), "no {keyword}");
    }

    let normal = |claim: &Claim| reference::judge(&claim.term, Some(&claim.type_)).unwrap().normal;
    let normals: Vec<Tree> = claims.iter().map(normal).collect();
    let stuck: HashSet<Head> =
        normals.iter().flat_map(Tree::subtrees).map(|tree| tree.head).collect();
    let eliminators = [Head::NatElim, Head::BoolElim, Head::ListElim, Head::SumElim, Head::J];
    for head in eliminators.into_iter().chain([Head::App, Head::Fst, Head::Snd, Head::StrEq]) {
        assert!(stuck.contains(&head), "{head:?} is never stuck");
    }

    for (keyword, head, _) in KEYWORDS.iter().filter(|row| reference::signature(row.1).is_some()) {
        assert!(terms.iter().any(|tree| tree.head == *head), "no {keyword}");
    }
    assert!(stuck.contains(&Head::IntToFloat));
    assert!(stuck.iter().any(|head| matches!(head, Head::Arithmetic(_))));

    let inductions =
        terms.iter().filter(|tree| matches!(tree.head, Head::NatElim | Head::BoolElim));
    let motives: Vec<&Tree> = inductions.map(|tree| &tree.parts[0]).collect();
    let bodies = || motives.iter().filter(|tree| tree.head == Head::Lam).map(|tree| &tree.parts[1]);
    assert!(motives.iter().any(|motive| matches!(motive.head, Head::Var(_))), "no neutral motive");
    assert!(bodies().filter(|body| body.innermost(0) == Some(0)).count() > 10, "few dependent");
    assert!(
        bodies().filter(|body| matches!(body.head, Head::Universe(_))).count() > 10,
        "few large"
    );
}
