//! Each conversion keeps the language and what it promises of the weights, and can be exported.

use crate::brute_force::any_grammar;
use crate::support::*;

/// `kept` lists the fields of a parse that must not change.
fn keeps(form: &str, kept: &[&str]) {
    let (folder, mut accepted) = (Folder::new(), 0);
    let copy = folder.path("copy.bilex").display().to_string();
    for seed in 0..60 {
        let (mut old, mut new) = (Bench::new(&any_grammar(seed)), Bench::new(&any_grammar(seed)));
        if let Err(error) = new.attempt(&format!(":convert {form}")) {
            assert!(["usage", "not-applicable"].contains(&error.kind()), "{}{error}", new.lines);
            continue;
        }
        let listing = new.listing();
        [format!(":export {copy} --force"), ":new".to_owned(), format!(":load {copy}")]
            .iter()
            .for_each(|line| drop(new.text(line)));
        assert_eq!(new.listing(), listing);
        for sentence in strings(4).iter().step_by(3).map(|words| words.join(" ")) {
            let (before, after) = (old.parse(&sentence), new.parse(&sentence));
            accepted += usize::from(before["accepted"] == true);
            for field in ["accepted"].iter().chain(kept) {
                let numbers = before[field].as_f64().zip(after[field].as_f64());
                let is_kept = numbers.map_or(before[field] == after[field], |(a, b)| is_close(a, b));
                assert!(is_kept, "{}{sentence}: {field} was {} and is {}", new.lines, before[field], after[field]);
            }
        }
    }
    assert!(accepted > 50, "{accepted}");
}

const EVERYTHING: [&str; 3] = ["count", "log_best", "log_total"];

#[test]
fn to_rules() {
    keeps("rules", &EVERYTHING);
}

#[test]
fn to_automata() {
    keeps("automata", &EVERYTHING);
}

#[test]
fn to_ground_rules() {
    keeps("ground", &EVERYTHING);
}

#[test]
fn to_split_head_rules() {
    keeps("split-head", &EVERYTHING);
}

#[test]
fn to_chomsky_normal_form() {
    keeps("cnf", &["log_total"]);
}

#[test]
fn to_split_automata() {
    keeps("split", &[]);
}

#[test]
fn splitting_removes_spurious_ambiguity_or_shows_the_cycle() {
    let mut bench = Bench::new(":example spurious");
    bench.says("left head right", "spurious ambiguity");
    bench.text(":convert split");
    bench.text(":algorithm eisner-satta-n3");
    assert_eq!(bench.parse("left left head right right")["count"], "1");
    Bench::new(":example balanced").refuses(":convert split", "not-applicable", "odd");
}

#[test]
fn ground_rules_are_refused_past_the_limit() {
    Bench::new(":example english\n:set max-ground 100").refuses(":convert ground", "limit", "too large");
}
