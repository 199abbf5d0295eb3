//! Large inputs pass, and work without end meets a limit.

use std::cell::Cell;

use nix_typecheck_kernel::{Budget, Environment, Limits, Reason};

use crate::harness::{Bench, Style, check_with_fuel};

const SMALL_MEMORY: Limits = Limits { fuel: u64::MAX, memory: 4 << 20 };

/// Runs `work` on a stack that plain recursion would overflow within a few hundred levels.
fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_list_of_a_million_elements() {
    on_a_small_stack(|| {
        let mut bench = Bench::fuelled(Style::TREE, 0);
        let (list, type_) =
            (bench.repeat(1_000_000, "cons _ 0 $", "nil _"), bench.term("list nat"));
        assert_eq!(bench.verdict(list, type_), "ok");

        bench.kernel.budget = Budget::new(Limits::default());
        let (refl, equation) = (bench.term("refl"), bench.fill("eq nat (length $) 1000000", list));
        assert_eq!(bench.verdict(refl, equation), "ok");
    });
}

/// Two copies of a deep term are checked, compared, elaborated and quoted.
fn survives_depth(template: &'static str, seed: &'static str, type_: (&'static str, &'static str)) {
    const DEPTH: usize = 30_000;
    on_a_small_stack(move || {
        let mut bench = Bench::new(Style::TREE);
        let type_ = bench.repeat(DEPTH, type_.0, type_.1);
        let type_ = bench.kernel.check_type(type_).unwrap();
        let [one, other] = [(); 2].map(|()| bench.repeat(DEPTH, template, seed));
        let kernel = &mut bench.kernel;
        kernel.check(one, type_).unwrap();
        let other = kernel.elaborate(other, type_).unwrap();
        let [one, other] = [one, other].map(|term| kernel.eval(term, Environment::EMPTY).unwrap());
        let normal = kernel.quote(0, other, type_).unwrap();
        let other = kernel.eval(normal, Environment::EMPTY).unwrap();
        assert_eq!(kernel.convertible(one, other), Ok(true), "{template}");
    });
}

#[test]
fn deep_types() {
    for template in ["-> $ nat", "-> nat $", "sum $ nat", "list $", "label $"] {
        survives_depth(template, "nat", ("$", "U0"));
    }
}

#[test]
fn deep_constructors() {
    survives_depth("fn x $", "#29999", ("-> nat $", "nat"));
    survives_depth("pair $ 0 _", "0", ("sigma _ $ nat", "nat"));
    survives_depth("inr _ _ $", "0", ("sum nat $", "nat"));
    survives_depth("cons _ $ (nil _)", "0", ("list $", "nat"));
    survives_depth("succ $", "0", ("$", "nat"));
}

#[test]
fn deep_computations() {
    survives_depth("let x nat 0 $", "#29999", ("$", "nat"));
    survives_depth("ann $ nat", "0", ("$", "nat"));
    survives_depth("bool-elim (fn _ bool) false true $", "true", ("$", "bool"));
    survives_depth("bool-elim (fn _ bool) false true $", "assume:1 bool", ("$", "bool"));
    survives_depth("(assume:1 (-> nat nat)) $", "0", ("$", "nat"));
}

#[test]
fn a_deep_chain_of_thunks() {
    on_a_small_stack(|| check_with_fuel(1_000_000, "refl", "eq bool (even 100000) true", "ok"));
}

#[test]
fn depth_counts_as_memory() {
    on_a_small_stack(|| {
        let mut bench = Bench::limited(Style::TREE, SMALL_MEMORY);
        let (term, universe) = (bench.repeat(20_000, "list $", "nat"), bench.term("U0"));
        assert!(bench.kernel.memory() < 1 << 20);
        assert_eq!(bench.verdict(term, universe), "Memory");
        assert_eq!(bench.check("list nat", "U0"), "ok");
    });
}

#[test]
fn endless_work_runs_out_of_memory_if_not_of_fuel() {
    for equation in [
        "eq bool endless true",
        "eq (list nat) (count-down 1000000000000000) (count-down (add 1 999999999999999))",
        "eq nat (nat-elim (fn _ nat) 0 (fn _ r r) 1000000000000000) 0",
    ] {
        let mut bench = Bench::limited(Style::TREE, SMALL_MEMORY);
        assert_eq!(bench.check("refl", equation), "Memory");
        assert!(bench.kernel.memory() < 5 << 20);
        check_with_fuel(10_000, "refl", equation, "Fuel");
    }
}

#[test]
fn endless_work_in_constant_memory_runs_out_of_fuel() {
    let mut bench = Bench::limited(Style::TREE, Limits { fuel: 3_000_000, ..SMALL_MEMORY });
    let equation = "eq nat (add 1000000000000000 0) (add 1000000000000000 1)";
    assert_eq!(bench.check("refl", equation), "Fuel");
}

#[test]
fn a_normal_form_without_end_meets_a_limit() {
    for (limits, reason) in [
        (SMALL_MEMORY, Reason::Memory),
        (Limits { fuel: 10_000, ..Limits::default() }, Reason::Fuel),
    ] {
        for source in [
            "add 1000000000000000 0",
            "nat-elim (fn _ (list nat)) (nil _) (fn k r (cons _ k r)) 1000000000000000",
            "nat-elim (fn _ U0) nat (fn _ r (list r)) 1000000000000000",
        ] {
            let mut bench = Bench::limited(Style::TREE, limits);
            let term = bench.term(source);
            let (_, type_) = bench.kernel.infer(term).unwrap();
            let value = bench.kernel.eval(term, Environment::EMPTY).unwrap();
            assert_eq!(bench.kernel.quote(0, value, type_).unwrap_err().reason, reason);
        }
    }
}

#[test]
fn a_small_graph_with_exponentially_many_contexts_meets_a_limit() {
    let template = "add (let x nat 0 $) (let x nat 1 $)";
    let mut bench = Bench::fuelled(Style::SHARED, 10_000);
    let (term, nat) = (bench.repeat(60, template, "#59"), bench.term("nat"));
    assert_eq!(bench.verdict(term, nat), "Fuel");

    bench.kernel.budget = Budget::new(Limits { fuel: 10_000, memory: 64 << 20 });
    let nat = bench.type_("nat");
    assert_eq!(bench.kernel.elaborate(term, nat).unwrap_err().reason, Reason::Fuel);
}

#[test]
fn looking_through_a_computed_pile_of_labels_costs_fuel() {
    let mut bench = Bench::fuelled(Style::TREE, 100_000);
    let list = bench.repeat(5000, "cons _ 0 $", "nil _");
    let type_ = bench.term("list (nat-elim (fn _ U0) nat (fn _ r (label r)) 5000)");
    assert_eq!(bench.verdict(list, type_), "Fuel");
}

#[test]
fn comparing_long_strings_costs_fuel() {
    let long = format!("'{}", "a".repeat(1 << 20));
    let comparison = format!("eq bool (str-eq {long} {long}) true");
    assert_eq!(Bench::fuelled(Style::TREE, 100).check("refl", &comparison), "Fuel");
    assert_eq!(Bench::fuelled(Style::TREE, 1000).check("refl", &comparison), "ok");
}

#[test]
fn memory_that_the_caller_holds_counts() {
    let mut bench = Bench::limited(Style::TREE, SMALL_MEMORY);
    bench.kernel.budget.held = 4 << 20;
    assert_eq!(bench.check("0", "nat"), "bad type: Memory");
}

#[test]
fn an_interrupt_stops_computing_and_reading_alike() {
    thread_local!(static POLLS: Cell<u32> = const { Cell::new(0) });
    let interrupted = || {
        let mut bench = Bench::fuelled(Style::TREE, u64::MAX);
        POLLS.set(0);
        bench.kernel.budget.interrupted = || POLLS.replace(POLLS.get() + 1) >= 3;
        bench
    };
    assert_eq!(interrupted().check("refl", "eq bool endless true"), "Interrupted");
    assert_eq!(POLLS.get(), 4);

    let mut bench = interrupted();
    let (list, type_) = (bench.repeat(10_000, "cons _ 0 $", "nil _"), bench.term("list nat"));
    assert_eq!(bench.verdict(list, type_), "Interrupted");
    bench.kernel.budget.interrupted = || false;
    assert_eq!(bench.verdict(list, type_), "ok");
}
