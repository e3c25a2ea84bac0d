//! Left-to-right input.

use crate::brute_force::{any_grammar, pick};
use crate::support::*;

/// From the 60th on, with bigrams and with up to two transducers, which may insert and delete in loops.
fn layered_grammar(seed: u64) -> String {
    let mut text = any_grammar(seed);
    let random = &mut fastrand::Rng::with_seed(seed);
    if seed < 60 {
        return text;
    }
    for _ in 0..random.usize(0..3) {
        let [first, second] = [0; 2].map(|_| pick(random, &["a", "b", "c"]));
        text += &format!("%bigram {first} {second} [{}]\n", pick(random, &[0.0, 0.5]));
    }
    for name in &["first", "second"][..random.usize(0..3)] {
        text +=
            &format!("%fst {name} start 0\n%fst {name} final 0\n%fst {name} 0 -> 0 _ [0.8]\n%fst {name} 1 -> 0 _\n");
        for _ in 0..2 {
            let change = pick(random, &["a : b", "b :", ": c", "a b : c", "c : a a"]);
            text += &format!("%fst {name} {} {change} [0.1]\n", pick(random, &["0 -> 0", "0 -> 1", "1 -> 0"]));
        }
    }
    text
}

/// Each algorithm predicts through a deleting loop, but not each can parse through one.
fn predicting(seed: u64) -> Bench {
    Bench::new(&format!("{}:algorithm {}", layered_grammar(seed), LEFT_TO_RIGHT[seed as usize / 6 % 4]))
}

#[test]
fn a_prefix_is_correct_exactly_when_it_has_a_completion() {
    let mut tally = [0; 2];
    for seed in 0..90 {
        let mut bench = Bench::new(&layered_grammar(seed));
        let sentences: Vec<_> = strings(4).into_iter().filter(|words| bench.accepts(&words.join(" "))).collect();
        let mut predicting = predicting(seed);
        for words in strings(3).iter().skip(1) {
            let answer = predicting.json(&format!(":prefix {}", words.join(" ")));
            let is_correct = answer["correct"] == words.len();
            tally[usize::from(is_correct)] += 1;
            if is_correct {
                assert_eq!(answer["complete"], sentences.contains(words), "{}", bench.lines);
                assert!(answer["shortest"].is_array(), "{}", bench.lines);
                for added in [&answer["shortest"], &answer["likeliest"]].into_iter().filter(|added| added.is_array()) {
                    assert!(
                        bench.accepts(&format!("{} {}", words.join(" "), texts(added).join(" "))),
                        "{}",
                        bench.lines
                    );
                }
            } else {
                assert!(!sentences.iter().any(|sentence| sentence.starts_with(words)), "{}", bench.lines);
            }
        }
    }
    assert!(tally.iter().all(|&met| met > 200), "{tally:?}");
}

#[test]
fn a_prefix_weighs_as_much_as_itself_and_its_extensions() {
    let mut checked = 0;
    for seed in 0..100 {
        let (mut bench, mut parsing) = (predicting(seed), Bench::new(&layered_grammar(seed)));
        for words in strings(2) {
            let (text, mass) = (words.join(" "), |log: &serde_json::Value| log.as_f64().map_or(0.0, f64::exp));
            let answer = bench.json(&format!(":prefix {text}"));
            if answer["correct"] != words.len() || answer["log_prefix"].is_null() {
                continue;
            }
            let (whole, mut sum) = (mass(&answer["log_prefix"]), mass(&parsing.parse(&text)["log_total"]));
            for next in answer["next"].as_array().unwrap() {
                let longer =
                    mass(&bench.json(&format!(":prefix {text} {}", next["word"].as_str().unwrap()))["log_prefix"]);
                assert!(is_close(longer / whole, next["probability"].as_f64().unwrap()), "{}", bench.lines);
                sum += longer;
            }
            assert!(is_close(sum / whole, 1.0), "{}", bench.lines);
            checked += 1;
        }
    }
    assert!(checked > 200, "{checked}");
}

#[test]
fn words_are_fed_and_taken_back_across_an_edit() {
    let mut bench = Bench::new(":example telescope\n:feed she");
    assert_eq!(bench.json(":feed saw comets")["correct"], 2);
    bench.text("NP -> 'comets'");
    assert_eq!(bench.json(":feed with")["correct"], 4);
    assert_eq!(bench.json(":back")["complete"], true);
    assert_eq!(bench.json(":back 2")["next"][0]["word"], "saw");
}

#[test]
fn the_weak_property_is_told_apart() {
    let mut bench = Bench::new("S -> 'a' 'b' Rest | 'a' 'c'");
    assert_eq!(bench.json(":prefix a b")["correct"], 1);
    bench.says(":prefix a b", "Rest");
}

#[test]
fn a_garden_path_has_its_spike() {
    let answer = Bench::new(":example garden-path").json(":prefix the horse raced past the barn fell");
    let bits: Vec<f64> = answer["surprisal"].as_array().unwrap().iter().map(|bits| bits.as_f64().unwrap()).collect();
    assert!(bits[..6].iter().all(|&before| bits[6] > 3.0 * before), "{bits:?}");
}

#[test]
fn the_favourite_changes_where_the_garden_path_ends() {
    let mut bench = Bench::new(":example garden-path");
    let before = bench.json(":feed the horse raced past the barn");
    assert_eq!(before["analyses"][0]["awaits"][0], "the end");
    let after = bench.json(":feed fell");
    assert_eq!(after["overturned"][0]["word"], 7);
    assert_eq!(after["overturned"][0]["favourite"], before["analyses"][0]);
}

#[test]
fn analyses_share_the_prefix_weight() {
    let grammar = "S -> A 'x' [0.6] | 'a' B [0.3] | 'y' [0.1]\nA -> 'a' E 'b'\nB -> 'b' 'z'\nE -> [0.5] | 'e' [0.5]";
    let answer = Bench::new(grammar).json(":feed a");
    let shown = |own: &serde_json::Value| (own["text"].to_string(), (own["share"].as_f64().unwrap() * 9.0).round());
    let mut analyses: Vec<_> = answer["analyses"].as_array().unwrap().iter().map(shown).collect();
    analyses.sort_by(|a, b| a.0.cmp(&b.0));
    assert_eq!(analyses, ["\"(A a\"", "\"(A a\"", "\"(S a\""].map(|text| (text.to_owned(), 3.0)));
}

#[test]
fn diverging_weights_still_give_a_verdict() {
    let mut bench = Bench::new("S -> S S [2] | 'a'");
    bench.says(":prefix a a", "sum to infinity");
    let answer = bench.json(":prefix a a");
    assert!(answer["correct"] == 2 && answer["log_prefix"].is_null() && answer["next"][0]["probability"].is_null());
}

#[test]
fn g_m_follows_its_automaton() {
    let mut bench = Bench::new(":example even-b\n:construct gm");
    for words in strings(4).iter().filter(|words| !words.contains(&"c") && !words.is_empty()) {
        let is_even = words.iter().filter(|&&word| word == "b").count() % 2 == 0;
        assert_eq!(
            bench.json(&format!(":prefix {} #", words.join(" ")))["correct"] == words.len() + 1,
            is_even,
            "{words:?}"
        );
    }
}

#[test]
fn on_g_q_only_left_to_right_work_grows_with_the_lexicon() {
    let work = |q: usize, algorithm: &str| {
        let answer =
            Bench::new(&format!(":construct gq {q}")).json(&format!(":compare --prefix b{} b{}", q + 2, q + 1));
        let own = answer["results"].as_array().unwrap().iter().find(|own| own["algorithm"] == algorithm).unwrap();
        own["items"].as_u64().unwrap()
    };
    assert!(work(200, "earley") > 5 * work(20, "earley"));
    assert_eq!(work(200, "eisner-satta-n4"), work(20, "eisner-satta-n4"));
}
