//! Seeded fuzzing of the readers of JSON, with `serde_json` as a second opinion on what is JSON.
//! `PROPTEST_RNG_SEED` chooses other inputs.

use hoas::Form;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::{Value, json};

use crate::folder::Folder;

const LEAVES: &str = "nat zero bool true unit tt void refl string any any-lit";
const BRANCHES: &str = "app lam pi let ann sigma pair fst snd nat-elim bool-elim list nil cons \
    list-elim absurd sum inl inr sum-elim eq j str-eq";

fn samples<S: Strategy>(strategy: S, count: usize) -> Vec<S::Value> {
    let mut config = Config::default();
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    let mut runner = TestRunner::new(config);
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

/// Terms of the right shape, mostly with these tags. Few of them are well typed.
fn term(leaves: &'static str, branches: &'static str) -> impl Strategy<Value = Value> + Clone {
    let tags = |tags: &'static str| select(tags.split_whitespace().collect::<Vec<_>>());
    let leaf = prop_oneof![
        24 => tags(leaves).prop_map(|tag| json!({ "tag": tag })),
        1 => select(&[0, 1, u64::MAX][..]).prop_map(|index| json!({ "tag": "var", "idx": index })),
        1 => select(&[0, 1, u64::MAX][..]).prop_map(|level| json!({ "tag": "U", "level": level })),
        1 => ".{0,4}".prop_map(|text| json!({ "tag": "string-lit", "value": text })),
    ];
    leaf.prop_recursive(3, 24, 3, move |inner| {
        let compound = (tags(branches), prop::collection::vec(inner.clone(), 6), ".{0,2}");
        prop_oneof![
            1 => inner.prop_map(|term| json!({ "tag": "succ", "pred": term })),
            8 => compound.prop_map(|(tag, parts, name)| {
                let fields = Form::tagged(tag.as_bytes()).unwrap().fields.iter().copied();
                fields.zip(parts).chain([("tag", json!(tag)), ("name", json!(name))]).collect()
            }),
        ]
    })
}

fn judgement() -> impl Strategy<Value = String> {
    let universe = Just(json!({ "tag": "U", "level": 2 }));
    let any_pair = (term(LEAVES, BRANCHES), term(LEAVES, BRANCHES));
    prop_oneof![any_pair, (universe, term("nat bool string", "pi sigma sum list let"))]
        .prop_map(|(type_, term)| json!({ "type": type_, "term": term }).to_string())
}

fn data() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        any::<f32>().prop_map(Value::from),
        "[a\"\\\\\n\u{7f}é😀]{0,4}".prop_map(Value::from),
    ];
    let value = leaf.prop_recursive(4, 24, 4, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..4).prop_map(Value::from),
            prop::collection::vec(("[ab\"é]{0,2}", inner), 0..4).prop_map(Value::from_iter),
        ]
    });
    value.prop_map(|value| format!("{value:#}"))
}

/// The text with up to two of its bytes replaced or removed, or cut short.
fn damaged(text: impl Strategy<Value = String>) -> impl Strategy<Value = Vec<u8>> {
    let edit = (any::<Index>(), select(&b"{}[]\",:\\-.0 \xff\x01"[..]), 0..8);
    (text, prop::collection::vec(edit, 0..3)).prop_map(|(text, edits)| {
        let mut bytes = format!("    {text}").into_bytes();
        for (place, byte, how) in edits {
            // The margin stays, so that the encoding is not in question.
            let Some(place) = (bytes.len() > 5).then(|| 5 + place.index(bytes.len() - 5)) else {
                break;
            };
            match how {
                0 => bytes.truncate(place),
                1..4 => drop(bytes.remove(place)),
                _ => bytes[place] = byte,
            }
        }
        bytes
    })
}

fn answers(lines: &[Vec<u8>]) -> Vec<Value> {
    let run = Folder::with(&[]).feed(&["core"], &lines.join(&b'\n'));
    assert_eq!(run.errors, "");
    let answers: Vec<Value> = run.output.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(answers.len(), lines.len());
    answers
}

#[test]
fn a_normal_form_reads_back_as_itself() {
    let lines: Vec<Vec<u8>> = samples(judgement().prop_map(Vec::from), 4000);
    let (mut again, mut expected) = (Vec::new(), Vec::new());
    for (line, answer) in lines.iter().zip(answers(&lines)) {
        let mut judgement: Value = serde_json::from_slice(line).unwrap();
        let verdict = answer["verdict"].as_str().unwrap();
        assert!(matches!(verdict, "accept" | "reject" | "bad-type"), "{judgement} {answer}");
        if verdict == "accept" {
            judgement["term"] = answer["normal"].clone();
            again.push(judgement.to_string().into_bytes());
            expected.push(answer);
        }
    }
    assert!(expected.len() > 200, "only {} terms were well typed", expected.len());
    assert_eq!(answers(&again), expected);
}

#[test]
fn a_damaged_line_is_refused_as_json_only_if_it_is_not_json() {
    let lines = samples(damaged(judgement()), 4000);
    for (line, answer) in lines.iter().zip(answers(&lines)) {
        let is_refused = answer["message"].as_str().is_some_and(|it| it.contains("invalid JSON"));
        let is_json = serde_json::from_slice::<Value>(line).is_ok();
        assert_eq!(is_refused, !is_json, "{}\n{answer}", line.escape_ascii());
    }
}

/// The type of each file is "equal to what `builtins.fromJSON` makes of the same text".
#[test]
fn a_data_file_has_the_value_that_from_json_gives() {
    let folder = Folder::with(&[]);
    let (mut valid, mut invalid) = (Vec::new(), Vec::new());
    for text in samples(damaged(data()), 400) {
        match serde_json::from_slice::<Value>(&text) {
            Ok(_) => valid.push(text),
            Err(error) if error.to_string().contains("out of range") => {}
            Err(_) => invalid.push(text),
        }
    }
    valid.retain(|text| {
        !text.split(|byte| !byte.is_ascii_digit()).any(|digits| {
            str::from_utf8(digits)
                .unwrap()
                .parse::<u64>()
                .is_ok_and(|it| i64::try_from(it).is_err())
        })
    });
    let same = "x: x == builtins.fromJSON (builtins.readFile ./valid.json)";
    folder.write("type.nix", format!("tc: with tc.types; refined \"same\" any ({same})"));
    folder.write("valid.json", [b"[", &valid.join(&b',')[..], b"]"].concat());
    assert_eq!(folder.run("check --type type.nix valid.json").status, 0);

    let names: Vec<String> = (0..invalid.len()).map(|index| format!("{index}.json")).collect();
    names.iter().zip(&invalid).for_each(|(name, text)| folder.write(name, text));
    let run = folder.run(&format!("check --format json --type type.nix {}", names.join(" ")));
    let refusals =
        run.findings().lines().filter(|it| it.starts_with("evaluation [] $HERE/")).count();
    assert!(valid.len() > 100 && invalid.len() > 100);
    assert_eq!(refusals, invalid.len());
}
