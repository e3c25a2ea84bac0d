//! `--model scored`: a grammar with a trained tagger, arc scorer and labeller in it.

use crate::support::*;
use serde_json::{Value, json};

fn trained() -> Folder {
    let folder = Folder::with_toys();
    let labelled = |line: &str| {
        let mut fields: Vec<&str> = line.split('\t').collect();
        if let [id, _, _, tag, _, _, head, ..] = fields[..] {
            fields[7] = match tag {
                _ if head == "0" => "root",
                "DET" => "det",
                "NOUN" if id < head => "nsubj",
                "NOUN" => "obj",
                _ => "dep:other",
            };
        }
        fields.join("\t") + "\n"
    };
    folder.write("toy.conllu", folder.read("toy.conllu").lines().map(labelled).collect::<String>());
    folder.bilex("train toy.conllu -o g.bilex --model scored", "").expect(0, "wrote");
    folder
}

/// The answer to a script's last line.
fn best(folder: &Folder, grammar: &str, script: &str) -> Value {
    let output = folder.bilex(&format!("{grammar} --json"), script).text;
    serde_json::from_str(output.lines().last().unwrap()).unwrap()
}

fn scorer_line(text: &str) -> &str {
    text.lines().find(|line| line.starts_with("%scorer")).unwrap()
}

#[test]
fn it_learns_heads_and_relations_the_same_each_time() {
    let folder = trained();
    for flag in ["", "--gold-tags"] {
        let output = folder.bilex(&format!("eval g.bilex toy.conllu --json {flag}"), "").expect(0, "\"unparsed\":0");
        let scores: Value = serde_json::from_str(&output).unwrap();
        assert!(scores["las"].as_f64() > Some(90.0), "{flag}: {scores}");
    }
    folder.bilex("train toy.conllu -o again.bilex --model scored", "").expect(0, "wrote");
    assert!(folder.read("g.bilex") == folder.read("again.bilex"));
}

#[test]
fn new_words_are_tagged_attached_and_labelled() {
    let parse = best(&trained(), "g.bilex", ":best The quokka saw a dog");
    assert_eq!(parse["heads"], json!([2, 3, 0, 5, 3]));
    assert_eq!(parse["labels"], json!(["det", "nsubj", "root", "det", "obj"]));
}

#[test]
fn a_weight_of_zero_forbids_an_arc() {
    let forbid = "@VERB: L -> L_NOUN left @NOUN [0]\n";
    let folder = trained();
    assert_eq!(best(&folder, "g.bilex", ":best the dog/NOUN saw/VERB")["heads"], json!([2, 3, 0]));
    let heads = &best(&folder, "g.bilex", &format!("{forbid}:best the dog/NOUN saw/VERB"))["heads"];
    assert!(heads.is_array() && heads[1] != 3, "{heads}");
}

#[test]
fn the_senses_limit_the_tagger() {
    let folder = trained();
    folder.bilex("g.bilex", ":best the dog saw a cat").expect(0, "NOUN");
    folder.bilex("g.bilex", "%sense dog = dog/ODD\n@VERB: L -> L_NOUN left @ODD\n:best dog saw a cat").expect(0, "ODD");
    let output = folder.bilex("g.bilex", "%sense dog = dog/VERB\n:best the dog").expect(0, "VERB");
    assert!(output.trim_end().ends_with("dog/VERB"), "{output}");
}

#[test]
fn the_weights_are_saved_whole_and_never_shown() {
    let folder = trained();
    let text = folder.read("g.bilex");
    let shown = folder.bilex("g.bilex", ":show --all\n:remove %scorer\n:undo").expect(0, "%scorer 1 ...");
    assert!(shown.len() < text.len() && !shown.contains(&scorer_line(&text)[..40]));
    folder.bilex("", ":train toy.conllu --model scored\n:export copy.bilex\n:save s.session").expect(0, "copy.bilex");
    folder.bilex("", ":replay s.session\n:export replayed.bilex").expect(0, "replayed.bilex");
    folder.bilex("g.bilex", ":remove %scorer\n:write\n:undo\n:write").expect(0, "wrote");
    for name in ["copy.bilex", "replayed.bilex", "g.bilex"] {
        assert!(scorer_line(&folder.read(name)) == scorer_line(&text), "{name}");
    }
}

#[test]
fn damage_is_an_error() {
    let folder = trained();
    let text = folder.read("g.bilex");
    let line = scorer_line(&text);
    let other = if line.as_bytes()[200] == b'A' { "B" } else { "A" };
    let cases = [
        (format!("{}{other}{}", &line[..200], &line[201..]), "damaged"),
        (line[..line.len() - 4].to_owned(), "damaged"),
        (line[..202].to_owned(), "damaged"),
        (format!("{line}AAAA"), "damaged"),
        ("%scorer 1".to_owned(), "damaged"),
        (line.replacen('1', "2", 1), "has format 2"),
        ("%scorer 1 ...abcdefgh".to_owned(), "without its weights"),
        ("%scorer 1 eJwDAAAAAAE".to_owned(), "not laid out"),
    ];
    for (damaged, message) in cases {
        folder.write("bad.bilex", text.replace(line, &damaged));
        folder.bilex("parse bad.bilex", "the dog saw a cat").expect(2, message);
    }
}

/// Any change to the features or the layout shows here, and needs a new format.
#[test]
fn a_scorer_in_the_first_format_gives_the_same_parse() {
    let folder = Folder::new();
    folder.write("old.bilex", std::fs::read_to_string(in_checkout("tests/fixtures/scorer-1.bilex")).unwrap());
    let parse = best(&folder, "old.bilex", ":best The quokka saw a dog");
    assert_eq!(parse["labels"], json!(["det", "nsubj", "root", "det", "obj"]));
    assert!((parse["log_best"].as_f64().unwrap() - 29.0869).abs() < 1e-3, "{parse}");
}
