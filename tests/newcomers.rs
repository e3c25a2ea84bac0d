//! What a new user meets first.

use crate::support::*;

#[test]
fn help_fits_on_one_screen_and_names_every_command() {
    let mut bench = Bench::new("");
    let help = bench.text(":help");
    assert!(help.lines().count() <= 22, "{help}");
    for command in bench.json(":help")["commands"].as_array().unwrap() {
        assert_has(&help, command["name"].as_str().unwrap());
        bench.says(":help commands", command["example"].as_str().unwrap());
    }
}

#[test]
fn sentences_of_a_length_are_generated() {
    let mut bench = Bench::new("S -> 'a' S 'b' | 'c' S | 'd'");
    assert_eq!(texts(&bench.json(":generate length 3")["sentences"]), ["a d b", "c c d"]);
    assert_eq!(texts(&bench.json(":generate length 2-3 with c")["sentences"]), ["c d", "c c d"]);
    let drawn = texts(&bench.json(":generate 5 random 1 length 6")["sentences"]);
    assert!(drawn.len() == 5 && drawn.iter().all(|sentence| sentence.split(' ').count() == 6), "{drawn:?}");
    bench.says(":generate random length 0", "there is no such sentence");
    bench.refuses(":generate length 4-2", "usage", "a length is");
}

#[test]
fn a_cky_cell_lists_each_way_with_its_whole_weight() {
    let mut bench = Bench::new("S -> S S [0.5] | 'a' [0.2] | A [0.1]\nA -> 'b' | 'b' 'a' 'a'\nb a a");
    bench.says(":chart cky 0 3 --weights", "*S 0.1 A 0.001 S");
    bench.says(":chart cky 1 3 --weights", "S 0.02 S 2 S");
    bench.says(":chart cyk", "did you mean cky?");
    bench.text("a fork");
    bench.says(":chart", "fork");
}

#[test]
fn usual_slips_are_named() {
    let mut bench = Bench::new("");
    bench.says("S -> NP[sg] VP[sg]", "a feature is written [NUM=sg]");
    bench.refuses("S -> NP[NUM:?n] VP", "syntax", "takes = and not a colon");
}

#[test]
fn a_known_ending_comes_off_an_unknown_word() {
    let mut bench = Bench::new("%tokens punctuation\nS -> W+\nW -> 'did' | \"n't\" | \"'s\" | 'Ann' | \"it's\" | '.'");
    assert_eq!(texts(&bench.parse("Ann's didn’t it's.")["tokens"]), ["Ann", "'s", "did", "n’t", "it's", "."]);
}

#[test]
fn surprisals_say_which_tokens_are_unknown_or_impossible() {
    let folder = Folder::new();
    folder.write("g.bilex", "S -> 'a' 'UNK'\n%sense _ = UNK\n");
    let output = folder.bilex("surprisal g.bilex", "a quokka\na a\n").expect(0, "rejects: 2 (at a)");
    assert_has(&output, "all unknown tokens together: quokka");
}

#[test]
fn another_program_is_served() {
    let requests = "{\"line\": \"S -> 'a'\"}\n{\"line\": \"a\", \"display\": true}\nnonsense\n{\"line\": \"\"}\n";
    let output = Folder::new().bilex("--serve", requests).expect(0, "");
    let answers: Vec<serde_json::Value> = output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(Vec::from_iter(answers.iter().map(|answer| answer["ok"] == true)), [true, true, false, true]);
    assert_eq!(answers[1]["display"][0]["text"], "1 parse\n");
    assert_has(answers[1]["display"][1]["svg"].as_str().unwrap(), "<svg");
}
