//! The promise to programs written against the first release: its JSON is still a subset of today's.
//!
//! Each line of the fixture is a line of input, with the answer of commit 6514821. A `"*"` stands for
//! what may change: tallies, wording, the algorithm that `auto` picks, repairs, tied trees and completions,
//! a trained grammar's size and weights, and a refusal of what has since been built.

use crate::support::*;
use serde_json::Value;

fn is_kept(then: &Value, now: &Value) -> bool {
    match (then, now) {
        (Value::String(free), _) if free == "*" => true,
        (Value::Number(then), Value::Number(now)) => is_close(then.as_f64().unwrap(), now.as_f64().unwrap()),
        (Value::Array(then), Value::Array(now)) => {
            then.len() == now.len() && then.iter().zip(now).all(|(then, now)| is_kept(then, now))
        }
        (Value::Object(then), Value::Object(now)) => {
            then.iter().all(|(field, then)| now.get(field).is_some_and(|now| is_kept(then, now)))
        }
        _ => then == now,
    }
}

#[test]
fn the_first_release_s_answers_still_hold() {
    let fixture = std::fs::read_to_string(in_checkout("tests/fixtures/v1-answers.jsonl")).unwrap();
    let recorded: Vec<(String, Value)> = fixture.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let script: Vec<&str> = recorded.iter().map(|(line, _)| line.as_str()).collect();
    let output = Folder::with_toys().bilex("--json", script.join("\n")).text;
    let answers: Vec<Value> = output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(answers.len() == recorded.len() && answers.len() > 250);
    let broken = recorded.iter().zip(&answers).filter(|((_, then), now)| !is_kept(then, now));
    let broken: Vec<String> = broken.map(|((line, then), now)| format!("{line}\n  was {then}\n  is  {now}")).collect();
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}
