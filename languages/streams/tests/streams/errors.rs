//! What is said of programs that are wrong or too large.

use expect_test::{Expect, expect};
use host::{Kind, Shape};

use crate::compile;

/// Each program, and under it its errors with the text that they underline.
#[track_caller]
fn refuses(programs: &[&str], expected: Expect) {
    let mut said = String::new();
    for text in programs {
        said += &format!("{}\n", text.replace('\n', "⏎"));
        for error in compile(text).err().unwrap_or_else(|| panic!("{text} is accepted")) {
            let host::Position { line, column, length, .. } = error.position.unwrap();
            let rest = &text.split('\n').nth(line as usize - 1).unwrap()[column as usize - 1..];
            let (kind, place) = (error.kind.name(), &rest[..length as usize]);
            said += &format!("  {line}:{column} «{place}» {kind}: {}\n", error.message);
        }
    }
    expected.assert_eq(&said);
}

#[test]
fn syntax() {
    let programs = [
        "-- nothing",
        "1 +\n  -- more\n",
        "(1",
        "1 2",
        "if b then 1",
        "n where\n  n = 1\n  m = 2",
        "n where { n = 1",
        "n where",
        "n where next = 1",
        "f() where f(p) = p",
        "if i = 1 then 2 else 3",
        "1 # one",
        "1 ≤ 2",
        "9223372036854775808",
        "1e999",
    ];
    refuses(&programs, expect![[""]]);
}

#[test]
fn names() {
    let programs = [
        "cuont where count = 1",
        "(n where n = 1) + n",
        "f(1) where f(p) = p + i",
        "f where f(p) = p",
        "doubel(1) + i(1) where double(p) = p * 2",
        "f(1, 2) where f(p) = p",
        "1 where n = 1; n = 2; f(p, p) = 1; f(q) = 2",
        "f(1) where f(p) = p fby f(p)",
        "1 where f(p) = g(p); g(p) = h(p) where h(q) = f(q)",
    ];
    refuses(&programs, expect![[""]]);
}

#[test]
fn types() {
    let programs = [
        "1 + true",
        "if i then 1 else b",
        "b < b || !x",
        "i == b",
        "-b",
        "n where n = 1 fby n > 3",
        "n % 2 where n = 8 fby n / 2",
        "f(1) +\n  g(b) where f(p) = p + 1; g(p) = f(p)",
        "1 where unused(p) = p // 0.5",
        "f(1) + f(2) + unknown where f(p) = p + true",
    ];
    refuses(&programs, expect![[""]]);
}

#[test]
fn a_program_past_a_limit_is_refused() {
    let level = |n: usize| format!("f{}(p) = f{n}(p) fby f{n}(p); ", n + 1);
    let levels: String = (0..100).map(level).collect();
    for (text, expected) in [
        (format!("f100(1) where {levels} f0(p) = next p"), "the calls expand to more than 50000"),
        ("(".repeat(1_000_000), "the program has more than 50000 expressions"),
        ("!".repeat(1_000_000), "the program has more than 50000 expressions"),
        ("1 + ".repeat(1_000_000), "the program has more than 50000 expressions"),
        ("n where n = ".repeat(100_000), "the program has more than 50000 expressions"),
        ("n".repeat(201), "the name has more than 200 characters"),
        (" ".repeat(17 << 20), "the program has more than 16777216 bytes"),
    ] {
        let [error] = &compile(text).err().unwrap()[..] else { panic!("not one error") };
        assert_eq!((error.kind, &error.message[..expected.len()]), (Kind::Limit, expected));
    }
    assert!(compile(format!("1 where {levels} f0(p) = next p")).is_ok(), "nothing calls them");
}

#[test]
fn a_deep_program_within_the_limits_runs() {
    for (text, first) in [
        (format!("{}1", "1 + ".repeat(20_000)), 20_001),
        (format!("{}7", "7 fby ".repeat(5000)), 7),
        (format!("{}3{}", "(".repeat(40_000), ")".repeat(40_000)), 3),
    ] {
        assert_eq!(compile(text).ok().unwrap().start().tick(), Shape::Int(first));
    }
}

#[test]
fn no_text_causes_a_crash_or_a_term_that_the_kernel_refuses() {
    let words = "b i x n n f( f(p)= p ( ) ) 1 2.5 nil true ? ! - + / // % == < && fby next \
                 if then else where n= ; { } , \u{feff} é";
    let (words, mut accepted): (Vec<&str>, usize) = (words.split(' ').collect(), 0);
    for seed in 0..100_000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let text: Vec<&str> =
            (0..random.u8(..9)).map(|_| words[random.usize(..words.len())]).collect();
        match compile(text.join(" ")) {
            Ok(_) => accepted += 1,
            Err(errors) => assert!(errors.iter().all(|error| error.position.is_some()), "{text:?}"),
        }
    }
    assert!(accepted > 1000);
}
