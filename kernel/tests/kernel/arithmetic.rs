//! Arithmetic on literals.

use crate::harness::{check, check_with_fuel, infer, normalises};

const LEAST: i64 = i64::MIN;
const MOST: i64 = i64::MAX;

#[track_caller]
fn integers(operation: &str, left: i64, right: i64, expected: i64) {
    normalises(&format!("{operation} int:{left} int:{right}"), "int", &format!("int:{expected}"));
}

#[track_caller]
fn floats(operation: &str, left: &str, right: &str, expected: &str) {
    let term = format!("{operation} float:{left} float:{right}");
    normalises(&term, "float", &format!("float:{expected}"));
}

#[test]
fn operands_have_the_type_of_their_operation() {
    infer("int-add int:1 int:2", Ok("int"));
    infer("int-le int:1 int:2", Ok("bool"));
    infer("float-div float:1 (int-to-float int:2)", Ok("float"));
    infer("float-le float:1 float:2", Ok("bool"));
    infer("int-add int:1 float:2", Err("Mismatch"));
    infer("float-mul int:1 float:2", Err("Mismatch"));
    infer("int-eq 1 int:1", Err("WrongConstructor"));
    infer("int-to-float float:1", Err("Mismatch"));
}

#[test]
fn integers_wrap() {
    integers("int-add", 2, -5, -3);
    integers("int-add", MOST, 1, LEAST);
    integers("int-add", LEAST, LEAST, 0);
    integers("int-mul", -6, 7, -42);
    integers("int-mul", LEAST, -1, LEAST);
    integers("int-mul", MOST, 2, -2);
    integers("int-div", LEAST, -1, LEAST);
}

#[test]
fn division_rounds_towards_zero_and_is_total() {
    integers("int-div", 7, 2, 3);
    integers("int-div", -7, 2, -3);
    integers("int-div", 7, -2, -3);
    integers("int-div", 7, 0, 0);
    floats("float-div", "7", "2", "3.5");
    for dividend in ["1", "-1", "0", "inf", "NaN"] {
        floats("float-div", dividend, "0", "0");
        floats("float-div", dividend, "-0", "0");
    }
}

#[test]
fn floats_follow_the_standard() {
    floats("float-add", "0.1", "0.2", "0.30000000000000004");
    floats("float-mul", "1e308", "-10", "-inf");
    floats("float-add", "inf", "-inf", "NaN");
    floats("float-mul", "0", "inf", "NaN");
    floats("float-div", "1", "-inf", "-0");
    normalises("int-to-float int:-3", "float", "float:-3");
    normalises("int-to-float int:9007199254740993", "float", "float:9007199254740992");
}

#[test]
fn comparisons() {
    for (term, expected) in [
        (&*format!("int-le int:{LEAST} int:{MOST}"), "true"),
        ("int-le int:2 int:2", "true"),
        ("int-le int:3 int:2", "false"),
        ("int-eq int:2 int:2", "true"),
        ("int-eq int:2 int:3", "false"),
        ("float-le float:0 float:-0", "true"),
        ("float-le float:inf float:1", "false"),
        ("float-le float:NaN float:NaN", "false"),
        ("float-le float:-inf float:NaN", "false"),
    ] {
        normalises(term, "bool", expected);
    }
}

/// Otherwise congruence along `0.0 = -0.0` would prove two different results equal.
#[test]
fn no_operation_tells_convertible_floats_apart() {
    let others = ["0", "-0", "1", "-1", "5e-324", "inf", "-inf", "NaN"];
    for operation in ["float-add", "float-mul", "float-div", "float-le"] {
        let type_ = if operation == "float-le" { "bool" } else { "float" };
        for twins in [["0", "-0"], ["NaN", "-NaN"]] {
            for other in others {
                let first = twins.map(|twin| format!("({operation} float:{twin} float:{other})"));
                let second = twins.map(|twin| format!("({operation} float:{other} float:{twin})"));
                for [left, right] in [first, second] {
                    check("refl", &format!("eq {type_} {left} {right}"), "ok");
                }
            }
        }
    }
}

#[test]
fn an_operation_on_a_variable_is_stuck_and_obeys_no_law() {
    let claim = |left: &str, right: &str, expected| {
        check("fn x y refl", &format!("pi x int (pi y int (eq int ({left}) ({right})))"), expected);
    };
    claim("int-add x (int-add int:1 int:1)", "int-add x int:2", "ok");
    claim("int-add (int-add int:1 int:1) x", "int-add int:2 x", "ok");
    claim("int-add x y", "int-add y x", "Unequal");
    claim("int-add x y", "int-mul x y", "Unequal");
    claim("int-add x int:1", "int-add x int:2", "Unequal");
    claim("int-add int:1 x", "int-add int:2 x", "Unequal");
    claim("int-add x int:0", "x", "Unequal");
    let converted = "pi x int (pi y int (eq float (int-to-float x) (int-to-float y)))";
    check("fn x y refl", converted, "Unequal");
    normalises(
        "fn x (bool-elim (fn _ nat) 0 1 (float-le float:1 (int-to-float x)))",
        "-> int nat",
        "lam x int (bool-elim (lam _ bool nat) 0 1 (float-le float:1 (int-to-float x)))",
    );
}

#[test]
fn a_long_sum_needs_fuel_and_no_stack() {
    let sum = "nat-elim (fn _ int) int:0 (fn _ r (int-add int:2 r)) 100000";
    check_with_fuel(1_000_000, "refl", &format!("eq int ({sum}) int:200000"), "ok");
    check_with_fuel(1000, "refl", &format!("eq int ({sum}) int:200000"), "Fuel");
}
