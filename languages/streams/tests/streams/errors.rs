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
    refuses(
        &programs,
        expect![[r#"
        -- nothing
          1:1 «» evaluation: syntax error, unexpected end of file, expecting an expression
        1 +⏎  -- more⏎
          1:4 «» evaluation: syntax error, unexpected end of file, expecting an expression
        (1
          1:3 «» evaluation: syntax error, unexpected end of file, expecting ')'
        1 2
          1:3 «2» evaluation: syntax error, unexpected '2', expecting an operator or the end
        if b then 1
          1:12 «» evaluation: syntax error, unexpected end of file, expecting 'else'
        n where⏎  n = 1⏎  m = 2
          3:3 «m» evaluation: syntax error, unexpected 'm', expecting an operator or ';'
        n where { n = 1
          1:16 «» evaluation: syntax error, unexpected end of file, expecting '}'
        n where
          1:8 «» evaluation: syntax error, unexpected end of file, expecting a name
        n where next = 1
          1:9 «next» evaluation: syntax error, unexpected 'next', expecting a name
        f() where f(p) = p
          1:3 «)» evaluation: syntax error, unexpected ')', expecting an expression
        if i = 1 then 2 else 3
          1:6 «=» evaluation: syntax error, unexpected '='; equality is `==`
        1 # one
          1:3 «#» evaluation: syntax error, unexpected '#'; a comment starts with `--`
        1 ≤ 2
          1:3 «≤» evaluation: syntax error, unexpected '≤', expecting an operator or the end
        9223372036854775808
          1:1 «9223372036854775808» evaluation: syntax error, the number is outside the range of 64-bit integers
        1e999
          1:1 «1e999» evaluation: syntax error, the number is outside the range of 64-bit floats
    "#]],
    );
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
    refuses(
        &programs,
        expect![[r#"
        cuont where count = 1
          1:1 «cuont» missing: `cuont` is neither declared nor an input; did you mean `count`?
        (n where n = 1) + n
          1:19 «n» missing: `n` is neither declared nor an input
        f(1) where f(p) = p + i
          1:23 «i» missing: a function sees only its arguments, and `i` is none of them
        f where f(p) = p
          1:1 «f» missing: the function `f` needs arguments
        doubel(1) + i(1) where double(p) = p * 2
          1:1 «doubel» missing: no function `doubel` is declared here; did you mean `double`?
          1:13 «i» missing: no function `i` is declared here
        f(1, 2) where f(p) = p
          1:1 «f» mismatch: expected 1 argument for `f`, found 2
        1 where n = 1; n = 2; f(p, p) = 1; f(q) = 2
          1:16 «n» unexpected: `n` is declared twice
          1:28 «p» unexpected: `p` is declared twice
          1:36 «f» unexpected: `f` is declared twice
        f(1) where f(p) = p fby f(p)
          1:25 «f(p)» unsupported: `f` is recursive, so its state would be infinite; use a variable with `fby`
        1 where f(p) = g(p); g(p) = h(p) where h(q) = f(q)
          1:47 «f(q)» unsupported: `f` is recursive, so its state would be infinite; use a variable with `fby`
    "#]],
    );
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
    refuses(
        &programs,
        expect![[r#"
        1 + true
          1:5 «true» mismatch: expected a number, found a Boolean
        if i then 1 else b
          1:4 «i» mismatch: expected a Boolean, found an integer
          1:18 «b» mismatch: expected a number, as after `then`, found a Boolean
        b < b || !x
          1:1 «b» mismatch: expected a number, found a Boolean
          1:5 «b» mismatch: expected a number, found a Boolean
          1:11 «x» mismatch: expected a Boolean, found a float
        i == b
          1:6 «b» mismatch: expected a number, as on the left of the comparison, found a Boolean
        -b
          1:2 «b» mismatch: expected a number, found a Boolean
        n where n = 1 fby n > 3
          1:19 «n > 3» mismatch: expected a number, as before `fby`, found a Boolean
        n % 2 where n = 8 fby n / 2
          1:1 «n» mismatch: expected an integer, found a float
        f(1) +⏎  g(b) where f(p) = p + 1; g(p) = f(p)
          2:21 «p» mismatch: expected a number, found a Boolean, in the call of `g` at line 2, column 3
        1 where unused(p) = p // 0.5
          1:26 «0.5» mismatch: expected an integer, found a float
        f(1) + f(2) + unknown where f(p) = p + true
          1:15 «unknown» missing: `unknown` is neither declared nor an input
          1:40 «true» mismatch: expected a number, found a Boolean
    "#]],
    );
}

#[test]
fn a_program_past_a_limit_is_refused() {
    let level = |n: usize| format!("f{}(p) = f{n}(p) fby f{n}(p); ", n + 1);
    let levels: String = (0..100).map(level).collect();
    for (text, expected) in [
        (format!("f100(1) where {levels} f0(p) = next p"), "has more than 50000 expressions"),
        (format!("{}1", "next ".repeat(15_001)), "has more than 30000 values of state"),
        ("(".repeat(1_000_000), "the program has more than 50000 expressions"),
        ("!".repeat(1_000_000), "the program has more than 50000 expressions"),
        ("1 + ".repeat(1_000_000), "the program has more than 50000 expressions"),
        ("n where n = ".repeat(100_000), "the program has more than 50000 expressions"),
        ("n".repeat(201), "the name has more than 200 characters"),
        (" ".repeat(17 << 20), "the program has more than 16777216 bytes"),
    ] {
        let [error] = &compile(text).err().unwrap()[..] else { panic!("not one error") };
        assert!(error.kind == Kind::Limit && error.message.ends_with(expected), "{error:?}");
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
