//! `bilex surprisal`, and the distributions that it needs.

use crate::support::*;

fn rows(output: &str) -> Vec<Vec<&str>> {
    output.lines().skip(1).filter(|line| line.contains('\t')).map(|line| line.split('\t').collect()).collect()
}

#[test]
fn the_table_is_conditioned_on_the_total_and_quoted() {
    let folder = Folder::new();
    folder.write("g.bilex", "S -> 'a' [2] | 'a' '\"' [2] | 'b' [4]");
    let output = folder.bilex("surprisal g.bilex -j2", "a \"\n \nb a b\n").expect(0, "perplexity 1.5874 over 3 tokens");
    assert!(output.starts_with("sentence_id\ttoken_id\ttoken\tsurprisal\tentropy\n"));
    let expected = [
        ["1", "1", "a", "1.000000", "1.000000"],
        ["1", "2", "\"\"\"\"", "1.000000", "0.000000"],
        ["1", "3", "</s>", "0.000000", "0.000000"],
        ["2", "1", "b", "1.000000", "0.000000"],
        ["2", "2", "a", "inf", "NaN"],
        ["2", "3", "b", "inf", "NaN"],
        ["2", "4", "</s>", "inf", "NaN"],
    ];
    assert_eq!(rows(&output), expected);
    folder.bilex("surprisal g.bilex --json", "c").expect(0, r#"{"token_id":1,"token":"c","surprisal":null,"#);
}

#[test]
fn trained_models_are_proper_and_their_surprisals_add_up() {
    let folder = Folder::with_toys();
    for training in ["toy.conllu", "toy.ptb", "toy.ptb --model bilexical"] {
        folder.bilex(&format!("train {training} -o g.bilex --force"), "").expect(0, "wrote");
        let mut bench = Bench::new(&format!(":load {}", folder.path("g.bilex").display()));
        let all = bench.json(":prefix")["log_prefix"].as_f64().unwrap();
        assert!(all.abs() < 1e-3, "{training}: {all}");
        let sentence = "the Zebra saw a dog";
        let output = folder.bilex("surprisal g.bilex", sentence).expect(0, "1 2 Zebra");
        let bits: f64 = rows(&output).iter().map(|row| row[3].parse::<f64>().unwrap()).sum();
        let own = bench.parse(sentence)["log_total"].as_f64().unwrap();
        assert!((bits - (all - own) / std::f64::consts::LN_2).abs() < 1e-4, "{training}: {bits} {own}");
    }
}

#[test]
fn weights_without_a_finite_sum_are_refused() {
    let folder = Folder::with_toys();
    folder.bilex("train toy.conllu --model d -o d.bilex", "").expect(0, "wrote");
    folder.bilex("surprisal d.bilex", "a dog").expect(2, "not a probability distribution");
}

#[test]
fn known_tokens_keep_their_punctuation_and_folded_ones_their_tags() {
    let folder = Folder::new();
    folder.write("g.bilex", "%tokens punctuation\n%case fold\nS -> 'the'/D 'u.s.' ',' 'sat' '...'");
    let output = folder.bilex("surprisal g.bilex", "The/D U.S., sat...").expect(0, "perplexity 1.0000");
    let tokens: Vec<&str> = rows(&output).iter().map(|row| row[2]).collect();
    assert_eq!(tokens, ["The/D", "U.S.", ",", "sat", "...", "</s>"]);
}
