//! Statements, their errors, and taking them back.

use crate::brute_force::any_grammar;
use crate::support::*;

#[test]
fn an_edit_says_what_it_did() {
    let mut bench = Bench::new("");
    bench.says("S -> NP VP [0.5]", "no rules yet for NP, VP");
    bench.says("S -> NP VP [0.9]", "replaced S -> NP VP [0.5] with S -> NP VP [0.9]");
    bench.says(":remove S -> NP VP", "removed");
    assert!(bench.listing().is_empty());
}

#[test]
fn undo_and_redo_pass_through_every_state() {
    for seed in 0..12 {
        let (mut bench, mut states) = (Bench::new(""), Vec::new());
        for line in any_grammar(seed).lines().chain([":normalise", ":remove %class x = a", ":remove --all"]) {
            states.push(bench.listing());
            bench.text(line);
        }
        for (command, order) in
            [(":undo", states.iter().rev().collect::<Vec<_>>()), (":redo", states[1..].iter().collect())]
        {
            for state in order {
                bench.text(command);
                assert_eq!(&bench.listing(), state, "{}", bench.lines);
            }
        }
    }
}

#[test]
fn a_mistake_has_a_place_and_a_hint_and_changes_nothing() {
    let mistakes = [
        "S -> 'a",
        "S -> A [0,5]",
        "S -> A [-1]",
        "S -> ^A ^B",
        "-> A",
        "%strat S",
        "%class",
        "a: ^ (b",
        "%link a: A+ &",
        ":prase a",
    ];
    for mistake in mistakes {
        let output = Folder::new().bilex("", format!("S -> 'b'\n{mistake}\n:show\n")).expect(2, "main: 1 statement");
        assert!(output.contains('^') && output.contains("hint:") && output.contains("input:2"), "{output}");
    }
    Folder::new().bilex("", ":prase a").expect(2, "did you mean :parse?");
    Folder::new().bilex("", "S -> 'a'\na: ^ b").expect(2, ":convert");
}

#[test]
fn grammars_are_kept_apart_and_settings_outlast_them() {
    let mut bench = Bench::new(":algorithm cky\nS -> 'a'\n:new other\nS -> 'b'");
    assert!(bench.accepts("b") && !bench.accepts("a"));
    bench.text(":use main");
    assert_eq!(bench.parse("a")["algorithm"], "cky");
}

#[test]
fn wide_characters_line_up_and_wide_trees_fit() {
    let mut bench = Bench::new("S -> A B\nA -> '我们'\nB -> 'é'");
    let tree = bench.text("我们 é");
    let lines: Vec<&str> = tree.lines().collect();
    let column = |line: &str, text: &str| unicode_width::UnicodeWidthStr::width(&line[..line.find(text).unwrap()]);
    assert_eq!(column(lines[lines.len() - 3], "B"), column(lines[lines.len() - 1], "é"), "{tree}");
    let mut bench = Bench::new(":example telescope");
    for line in
        [&format!("she saw stars{}", " with telescopes".repeat(15)), ":deps", ":chart", ":chart earley", ":choices"]
    {
        assert!(bench.text(line).lines().all(|line| line.len() <= 80 && line.is_ascii()), "{line}");
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let lines = "S -> 'a\x1b[2Jb' | 'c\x07' X\na\x1b[2Jb\n:deps\n:chart\n:prefix\n:generate\n:check\nq\x1b]0;\n:why\n:x\x1b\n:new \x1b\n:load \u{9b}";
    let output = Folder::new().bilex("", lines).expect(2, "1 parse");
    assert!(!output.contains(|c: char| c.is_control() && c != '\n'), "{output:?}");
}
