//! Prefixes that are worked out from defaults and exceptions equal those of the ground grammar.

use serde_json::Value;

use crate::support::*;

/// Any grammar with a few steps counts as large under this, and Earley's algorithm still spells it out.
const SMALL_LIMIT: &str = ":set max-ground 900";

fn random_grammar(random: &mut fastrand::Rng, of_rules: bool) -> String {
    let scale = random.choice([0.15, 0.15, 0.15, 1.0]).unwrap();
    let mut lines = vec!["%class x = a b c\n%class y = c d e\n%sense f = a [0.5] | d [0.25]".to_owned()];
    lines.push(
        if of_rules {
            "S -> ^A [0.5]\nA -> @x [0.3]\nB -> @y [0.2]"
        } else {
            "_: start p [0.5]\n_: final p [0.4]\n%root @x"
        }
        .into(),
    );
    for _ in 0..14 {
        let [head, dependent] = [0; 2].map(|_| random.choice(["_", "@x", "@x", "@y", "a", "c", "d"]).unwrap());
        let weight = if random.u8(..7) == 0 { 0.0 } else { scale * f64::from(random.u8(1..10)) / 10.0 };
        let is_left = random.bool();
        lines.push(if of_rules {
            let [parent, child, other] = [0; 3].map(|_| random.choice(["A", "A", "B"]).unwrap());
            let (own, other) = (format!("^{child}[{head}]"), format!("{other}[{dependent}]"));
            format!("{parent} -> {} [{weight}]", if is_left { [other, own] } else { [own, other] }.join(" "))
        } else {
            let [from, to] = [0; 2].map(|_| random.choice(["p", "p", "q"]).unwrap());
            match random.u8(..8) {
                0 => format!("{head}: final {from} [{weight}]"),
                1 => format!("{head}: {dependent} [{weight}]? ^ [0.1] @y [{weight}]*"),
                _ => {
                    format!("{head}: {from} -> {to} {} {dependent} [{weight}]", if is_left { "left" } else { "right" })
                }
            }
        });
    }
    lines.join("\n")
}

fn next(answer: &Value) -> Vec<(String, Option<f64>)> {
    let entry = |own: &Value| (own["word"].to_string(), own["probability"].as_f64());
    let mut next: Vec<_> = answer["next"].as_array().unwrap().iter().map(entry).collect();
    next.sort_by(|a, b| a.0.cmp(&b.0));
    next
}

fn agree(a: Option<f64>, b: Option<f64>) -> bool {
    a.zip(b).map_or(a == b, |(a, b)| (a - b).abs() < 1e-7)
}

#[test]
fn prefixes_equal_those_of_the_ground_grammar() {
    let mut random = fastrand::Rng::with_seed(16);
    let (mut factored, mut weighed) = (0, 0);
    for round in 0..120 {
        let grammar = random_grammar(&mut random, round % 3 == 0);
        let (mut ours, mut ground) =
            (Bench::new(&format!("{grammar}\n{SMALL_LIMIT}")), Bench::new(&format!(":algorithm earley\n{grammar}")));
        factored += usize::from(ours.json(":generate 1")["sampled"] == true);
        for length in [0, 2, 5] {
            let words: Vec<&str> =
                (0..length).map(|_| random.choice(["a", "b", "c", "d", "e", "f"]).unwrap()).collect();
            let line = format!(":prefix {}", words.join(" "));
            let (found, wanted) = (ours.json(&line), ground.json(&line));
            let (own, other) = (next(&found), next(&wanted));
            let is_same = found["correct"] == wanted["correct"]
                && found["complete"] == wanted["complete"]
                && agree(found["log_prefix"].as_f64(), wanted["log_prefix"].as_f64())
                && own.len() == other.len()
                && own.iter().zip(&other).all(|(a, b)| a.0 == b.0 && agree(a.1, b.1));
            assert!(is_same, "{grammar}\n{line}\n{found}\n{wanted}");
            weighed += usize::from(found["correct"] == 5 && found["log_prefix"].is_f64());
        }
    }
    assert!(factored > 80 && weighed > 10, "{factored} {weighed}");
}

#[test]
fn drawn_sentences_follow_the_weights() {
    let grammar =
        "%class x = a b c d e\n_: start p\n_: final p [0.6]\n@x: p -> p left @x [0.03]\n@x: p -> p right @x [0.03]
        a: p -> p left b [0.1]\nb: p -> p right @x [0]\nc: p -> p right d [0.05]\ne: final p [0.1]";
    let mut bench = Bench::new(&format!("{grammar}\n:set max-ground 400"));
    assert_eq!(bench.json(":generate 1")["sampled"], true);
    let drawn = texts(&bench.json(":generate 4000 random 1")["sentences"]);
    let log_all = bench.json(":prefix")["log_prefix"].as_f64().unwrap();
    for sentence in ["a", "e", "b a", "c d"] {
        let expected = 4000.0 * (bench.parse(sentence)["log_total"].as_f64().unwrap() - log_all).exp();
        let seen = drawn.iter().filter(|own| *own == sentence).count() as f64;
        assert!((seen - expected).abs() < 4.0 * expected.sqrt(), "{sentence}: {seen} for {expected}");
    }
}

#[test]
fn reestimating_gives_what_it_does_on_the_ground_grammar() {
    let folder = Folder::new();
    let path = folder.write("sentences.txt", "a b\nc\na c d\nb a\n");
    let grammar =
        "%class x = a b c d\n_: start p\n_: final p [0.6]\n@x: p -> p left @x [0.03]\n@x: p -> p right @x [0.03]
        a: p -> p right b [0.1]\n@x: p -> p left a [0.05]\nc: p -> p right @x [0.05]";
    let fitted = |setting: &str| {
        let mut bench = Bench::new(&format!("{grammar}\n{setting}\n:reestimate 2 \"{path}\""));
        bench.parse("a c d")["log_total"].as_f64()
    };
    assert!(agree(fitted(":set max-ground 400"), fitted("")));
}
