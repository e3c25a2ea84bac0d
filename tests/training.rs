//! Learning from treebanks and from plain sentences.

use crate::brute_force::any_grammar;
use crate::support::*;

#[test]
fn each_model_learns_its_treebank() {
    let folder = Folder::with_toys();
    let models = [
        ("conllu", "c"),
        ("conllu", "d"),
        ("conllu", "c --ngram 2"),
        ("conllu", "c --ngram 3"),
        ("ptb", "pcfg"),
        ("ptb", "bilexical"),
    ];
    for (ending, model) in models {
        folder.bilex(&format!("train toy.{ending} -o g.bilex --force --model {model}"), "").expect(0, "wrote");
        for flag in ["", "--gold-tags"] {
            let output =
                folder.bilex(&format!("eval g.bilex toy.{ending} --json {flag}"), "").expect(0, "\"unparsed\":0");
            let scores: serde_json::Value = serde_json::from_str(&output).unwrap();
            assert!(
                scores[if ending == "ptb" { "f1" } else { "uas" }].as_f64() > Some(85.0),
                "{model} {flag}: {scores}"
            );
        }
        folder.bilex("g.bilex", "the zebra saw a dog").expect(0, "zebra as UNK");
    }
}

#[test]
fn awkward_conllu_is_handled_and_counted() {
    let folder = Folder::new();
    let row = |id: &str, head: &str| format!("{id}\tw{id}\t_\tX\t_\t_\t{head}\t_\t_\t_\n");
    folder.write(
        "t.conllu",
        [("1-2", "_"), ("1", "3"), ("2", "4"), ("3", "0"), ("3.1", "_"), ("4", "3")]
            .map(|(id, head)| row(id, head))
            .concat(),
    );
    let output = folder.bilex("train t.conllu -o g.bilex", "").expect(0, "1 multiword range");
    ["1 empty node", "1 non-projective tree"].iter().for_each(|part| assert_has(&output, part));
    folder.write("cycle.conllu", row("1", "2") + &row("2", "1"));
    folder.bilex("train cycle.conllu -o h.bilex", "").expect(2, "the heads form a cycle");
}

#[test]
fn an_unparsed_sentence_counts_as_wrong() {
    let folder = Folder::new();
    folder.write("g.bilex", "S -> 'a' ^'b'");
    folder.write("t.conllu", "1 a _ X _ _ 2\n2 b _ X _ _ 0\n\n1 b _ X _ _ 0\n2 b _ X _ _ 1\n3 b _ X _ _ 1\n");
    folder.bilex("eval g.bilex t.conllu --json", "").expect(0, r#""sentences":2,"tokens":5,"unparsed":1,"uas":40.0"#);
}

#[test]
fn the_head_table_can_be_replaced() {
    let folder = Folder::with_toys();
    folder.write("first.heads", "S left NP\n");
    folder.bilex("", ":train toy.ptb\n:show S").expect(0, "NP ^VP");
    folder.bilex("", ":train toy.ptb --heads first.heads\n:show S").expect(0, "^NP VP");
}

#[test]
fn reestimation_finds_relative_frequencies() {
    let folder = Folder::new();
    let mut bench = Bench::new(&format!("S -> 'a' | 'b'\n:reestimate {}", folder.write("s.txt", "a\na\na\nb\n")));
    assert!(is_close(bench.parse("a")["log_best"].as_f64().unwrap().exp(), 0.75));
}

#[test]
fn the_likelihood_never_falls() {
    let (folder, mut gains) = (Folder::new(), 0);
    let path =
        folder.write("s.txt", strings(3).iter().step_by(2).map(|words| words.join(" ") + "\n").collect::<String>());
    for grammar in (0..30).map(any_grammar).chain(["a: b* ^ (c [0.5] | a)?".to_owned()]) {
        let mut bench = Bench::new(&grammar);
        if !strings(3).iter().step_by(2).skip(1).any(|words| bench.accepts(&words.join(" "))) {
            continue;
        }
        let answer = bench.json(&format!(":reestimate 4 {path}"));
        let logs: Vec<f64> =
            answer["log_likelihoods"].as_array().unwrap().iter().map(|log| log.as_f64().unwrap()).collect();
        assert!(logs.is_sorted(), "{grammar}");
        gains += usize::from(logs.len() > 1);
        // The figure that is reported must be that of the weights now in the grammar.
        let all = bench.json(":prefix")["log_prefix"].as_f64().unwrap();
        let own = strings(3)
            .iter()
            .step_by(2)
            .skip(1)
            .filter_map(|words| Some(bench.parse(&words.join(" "))["log_total"].as_f64()? - all))
            .sum::<f64>();
        assert!((own - logs[logs.len() - 1]).abs() < 1e-4, "{grammar}{own} {logs:?}");
    }
    assert!(gains > 15, "{gains}");
}

#[test]
fn conllu_output_keeps_the_tokens_as_typed() {
    let folder = Folder::with_toys();
    folder.bilex("train toy.conllu -o g.bilex", "").expect(0, "");
    let output = folder
        .bilex("parse g.bilex --format conllu", "The zebra/NOUN saw a dog")
        .expect(0, "# text = The zebra saw a dog");
    assert_has(&output, "2\tzebra\t_\tNOUN\t_\t_\t3\tdep\t_\tWord=UNK\n");
}

#[test]
fn a_trained_pcfg_exports_to_nltk() {
    let folder = Folder::with_toys();
    folder.bilex("", ":train toy.ptb\n:export g.pcfg").expect(0, "unknown token by UNK");
    let weight = |grammar: &str, sentence: &str| {
        let output = folder.bilex(&format!("parse {grammar}"), sentence).expect(0, "(ROOT");
        output.split('\t').nth(1).unwrap().to_owned()
    };
    folder.bilex("train toy.ptb -o g.bilex", "").expect(0, "");
    assert_eq!(weight("g.pcfg", "the UNK saw a dog"), weight("g.bilex", "the zebra saw a dog"));
    folder.bilex("", ":train toy.ptb --model bilexical\n:convert ground\n:export ground.cfg").expect(0, "wrote");
}

#[test]
fn model_d_marks_a_phrase_that_a_preposition_opens() {
    let mut bench = Bench::new(&format!(":train {} --model d", in_checkout("grammars/toy.conllu").display()));
    let words = texts(&bench.json(":best a bird sang in the garden")["words"]);
    let marked: Vec<&String> = words.iter().filter(|word| word.contains("-M/")).collect();
    assert_eq!(marked, ["garden-M/NOUN"]);
}
