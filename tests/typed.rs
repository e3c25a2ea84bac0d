//! Every view shows the tokens as they were typed.

use crate::support::*;

const SENTENCE: &str = "The Quokka saw a dog";

#[test]
fn every_picture_of_a_parse_has_the_typed_words() {
    let folder = Folder::with_toys();
    for treebank in ["toy.conllu", "toy.ptb"] {
        folder.bilex(&format!("train {treebank} -o g.bilex --force"), "").expect(0, "");
        let sentence = if treebank == "toy.ptb" { "the Quokka saw a dog" } else { SENTENCE };
        let views = ":tree\n:deps\n:trees 3\n:draw tree tex\n:draw deps tex\n:draw tree svg\n:draw deps svg\n:draw ptb";
        let at_prompt = views.lines().map(|view| folder.bilex("g.bilex", format!(":best {sentence}\n{view}")));
        let in_batch = ["tsv", "count", "brackets", "text", "latex", "svg"]
            .map(|format| folder.bilex(&format!("parse g.bilex --format {format}"), sentence));
        for output in at_prompt.chain(in_batch) {
            let output = output.expect(0, "Quokka");
            let drawn: Vec<&str> = output.lines().filter(|line| !line.starts_with("reading Quokka as UNK")).collect();
            assert!(!drawn.concat().contains("UNK") && drawn.concat().contains(&sentence[..3]), "{output}");
        }
        for graph in ["lattice", "forest"] {
            folder.bilex("g.bilex", format!("{sentence}\n:draw {graph} g.dot --force")).expect(0, "");
            assert_has(&folder.read("g.dot"), "Quokka");
        }
    }
}

#[test]
fn json_has_the_typed_words_beside_the_grammar_s() {
    let mut bench = Bench::new("%case fold\n%tokens punctuation\n%sense _ = UNK\nS -> 'the' 'UNK' '.'");
    let answer = bench.parse("The Quokka.");
    assert_eq!(answer["tree"], "(S the UNK .)");
    assert_eq!(texts(&answer["words"]), ["the", "UNK", "."]);
    assert_eq!(answer["typed_tree"], "(S The Quokka .)");
    assert_eq!(texts(&answer["forms"]), ["The", "Quokka", "."]);
    assert_eq!(bench.json(":trees")["trees"][0]["typed_tree"], "(S The Quokka .)");
    assert_eq!(texts(&bench.parse("The Big Quokka")["tokens"]), ["The", "Big", "Quokka"]);
}

#[test]
fn a_tree_can_be_expected_as_it_is_printed() {
    let folder = Folder::new();
    folder.write("g.bilex", "%sense _ = UNK\nS -> 'a' 'UNK'\n%expect tree: (S a quokka)\n%expect tree: (S a UNK)");
    folder.bilex("test g.bilex --json", "").expect(0, r#""passed":2"#);
}

#[test]
fn every_model_takes_a_sentence_as_it_is_written() {
    let folder = Folder::new();
    let rows =
        "1\tThe\t_\tDET\t_\t_\t2\n2\tcat\t_\tNOUN\t_\t_\t3\n3\tsat\t_\tVERB\t_\t_\t0\n4\t.\t_\tPUNCT\t_\t_\t3\n\n";
    folder.write("t.conllu", rows.repeat(3));
    folder.write("t.ptb", "(S (NP (DT The) (NN cat)) (VP (VBD sat)) (. .))\n".repeat(3));
    for training in ["t.conllu", "t.conllu --model d", "t.conllu --model scored", "t.ptb", "t.ptb --model bilexical"] {
        folder.bilex(&format!("train {training} -o g.bilex --force"), "").expect(0, "");
        let output = folder.bilex("parse g.bilex --json", "The cat sat.").expect(0, r#""heads":[2,3,0,3]"#);
        assert_has(&output, r#""forms":["The","cat","sat","."]"#);
    }
}

#[test]
fn links_are_numbered_alike_in_every_format() {
    let folder = Folder::new();
    for (wall, sentence, links) in [("a: X+;", "a b", "1-X-2"), ("LEFT-WALL: X+;", "b", "0-X-1")] {
        folder.write("g.dict", format!("{wall}\nb: X-;"));
        let output = folder.bilex("parse g.dict --format brackets", sentence).expect(0, "");
        assert_eq!(output.lines().last(), Some(links));
        let json = format!(r#""left":{},"right":{}"#, &links[..1], &links[4..]);
        folder.bilex("parse g.dict --json", sentence).expect(0, &json);
    }
}
