//! The program from the shell: formats, exit codes and JSON.

use crate::support::*;
use serde_json::Value;

#[test]
fn json_gives_one_object_for_each_line_and_goes_on_after_errors() {
    let output = Folder::new()
        .bilex("--json", "# comment\n\nS -> 'a' \\\n | 'b'\nS -> '\n:parse b\n:best z\n:prefix\n")
        .expect(2, "");
    let answers: Vec<Value> = output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(answers.iter().map(|answer| answer["ok"] == true).collect::<Vec<_>>(), [true, false, true, true, true]);
    assert_eq!(answers[1]["error"]["kind"], "syntax");
    for field in ["algorithm", "accepted", "count", "log_best", "log_total", "tree", "words", "heads", "stats"] {
        assert!(!answers[2][field].is_null(), "{field}");
    }
    assert!(answers[3]["accepted"] == false && answers[3].get("count").is_none());
    assert_eq!(answers[4]["next"][1]["probability"], 0.5);
}

#[test]
fn a_suite_sets_the_exit_status() {
    let folder = Folder::new();
    folder.write("good.txt", "2 : she saw stars with telescopes\n0 : she\n");
    folder.write("bad.txt", "3 : she saw stars\n");
    folder.bilex("test telescope good.txt --algorithm earley", "").expect(0, "2 of 2");
    folder.bilex("test telescope bad.txt", "").expect(1, "bad.txt:1");
    folder.bilex("test telescope missing.txt", "").expect(2, "cannot read");
    folder.bilex("test telescope", "").expect(0, "3 of 3");
}

#[test]
fn a_batch_keeps_its_order_and_carries_on() {
    let (folder, sentence) =
        (Folder::new(), |phrases: usize| format!("she saw stars{}\n", " with stars".repeat(phrases)));
    let input: String = (0..600).map(|number| sentence(number * 7 % 6)).collect();
    let counts = folder.bilex("parse telescope --format count --jobs 4", &input).expect(0, "42 : she");
    assert_eq!(counts, folder.bilex("parse telescope --format count --jobs 1", &input).text);
    assert!(counts.lines().zip(input.lines()).all(|(answer, line)| answer.ends_with(line)));
    let output =
        folder.bilex("parse telescope --format brackets --set max-sentence=5", sentence(9) + "she\n" + &sentence(0));
    output.expect(2, "(error) (no parse) (S (NP she) (VP (V saw) (NP stars)))");
}

#[test]
fn there_are_completions_and_a_version() {
    Folder::new().bilex("--version", "").expect(0, env!("CARGO_PKG_VERSION"));
    ["bash", "zsh", "fish"]
        .iter()
        .for_each(|shell| drop(Folder::new().bilex(&format!("completions {shell}"), "").expect(0, "gold-tags")));
}
