//! Reading files as people save them, and writing without loss.

use crate::brute_force::any_grammar;
use crate::support::*;

/// The same text as various programs would save it.
fn forms(text: &str) -> Vec<Vec<u8>> {
    let utf_16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let with_mark = format!("\u{FEFF}{text}");
    let texts = [
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('\n', "\n\n"),
        text.replace('\n', " \n"),
        text.trim_end().to_owned(),
        text.replace(' ', "\u{A0}"),
        text.replace(' ', "\t"),
        text.replace('é', "e\u{301}"),
        text.replace("fi", "\u{FB01}"),
        text.replace("->", "→").replace(" '", " ‘").replace('\'', "’"),
        with_mark.clone(),
    ];
    let latin = text.chars().map(|character| u8::try_from(character).unwrap()).collect();
    let encoded = [
        utf_16(&with_mark, u16::to_le_bytes),
        utf_16(&with_mark, u16::to_be_bytes),
        utf_16(text, u16::to_le_bytes),
        latin,
    ];
    texts.into_iter().map(String::into_bytes).chain(encoded).collect()
}

#[test]
fn every_reader_takes_every_form() {
    let conllu = "1\tcafé\t_\tNOUN\t_\t_\t2\t_\t_\t_\n2\tfine\t_\tADJ\t_\t_\t0\t_\t_\t_\n";
    let cases = [
        ("g.bilex", "S -> 'café' A [0.5]\nA -> 'fine'\n", "parse g.bilex sentences.txt"),
        ("g.cfg", "% start S\nS -> 'café' A\nA -> 'fine' | \"x\"\n", "parse g.cfg sentences.txt"),
        ("g.gr", "1\tROOT\tcafé A.\n2\tA.\tfine\n", "parse g.gr sentences.txt"),
        ("g.dict", "% a comment\ncafé: A+;\nfine: A- & {B+};\n", "parse g.dict sentences.txt"),
        ("suite.txt", "1 : café fine\n0 : fine\n", "test plain.bilex suite.txt"),
        ("list.txt", "café fine\nfine\n", "parse plain.bilex list.txt"),
        ("script.txt", "S -> 'café' 'fine'\ncafé fine\n", "run script.txt"),
        ("t.conllu", conllu, "eval plain.bilex t.conllu --json"),
        ("t.ptb", "(S (N café)\n (A fine))\n", "eval plain.bilex t.ptb --json"),
    ];
    let folder = Folder::new();
    folder.write("sentences.txt", "café fine\n");
    folder.write("plain.bilex", "S -> 'café' ^'fine'\n");
    for (name, text, arguments) in cases {
        let outcome = |bytes: &[u8]| {
            folder.write(name, bytes);
            let text = folder.bilex(arguments, "").expect(0, "");
            // A file that is not Unicode gets a note first.
            text.lines()
                .skip_while(|line| !line.starts_with(['0', '1', '2', '{']))
                .collect::<String>()
                .split("seconds")
                .next()
                .unwrap()
                .to_owned()
        };
        let expected = outcome(text.as_bytes());
        assert!(!expected.starts_with('0') && !expected.contains("\"unparsed\":1"), "{expected}");
        forms(text)
            .iter()
            .enumerate()
            .for_each(|(number, form)| assert_eq!(outcome(form), expected, "{name}, form {number}"));
    }
    forms("S -> 'café' 'fine'\ncafé fine\n").iter().for_each(|form| drop(folder.bilex("", form).expect(0, "1 parse")));
}

#[test]
fn what_is_exported_loads_back() {
    let folder = Folder::new();
    let examples =
        texts(&Bench::new("").json(":example")["examples"]).into_iter().map(|name| format!(":example {name}"));
    let odd = "`PUNC.` -> 'o\\'clock' '#' \"and/or\"/'PRP$' `-LRB-` | ε [log -2000]".to_owned();
    for grammar in examples.chain((0..20).map(any_grammar)).chain([odd]) {
        let (mut bench, path) = (Bench::new(&grammar), folder.write("copy.bilex", ""));
        bench.text(&format!(":export {path}"));
        assert_eq!(Bench::new(&format!(":load {path}")).listing(), bench.listing());
    }
    for ending in ["cfg", "pcfg", "gr"] {
        let lines =
            format!(":example telescope\n:export t.{ending}\n:new\n:load t.{ending}\nshe saw stars with telescopes");
        folder.bilex("", lines).expect(0, "2 parses");
    }
}

#[test]
fn a_file_with_errors_reports_them_all_and_adds_nothing() {
    let folder = Folder::new();
    folder.write("bad.bilex", "S -> A\nA -> 'a\nB -> 'b' [0,5]\n");
    let output = folder.bilex("", ":load bad.bilex\n:show").expect(2, "main: 0 statements");
    ["bad.bilex:2", "bad.bilex:3", "decimal comma"].iter().for_each(|part| assert_has(&output, part));
    folder.write("features.fcfg", "S -> NP[NUM=?n PER=3] VP[NUM=?n]\n");
    folder.bilex("features.fcfg", "").expect(2, "a comma is missing");
}

#[test]
fn reloading_keeps_the_old_grammar_if_the_new_one_is_wrong() {
    let folder = Folder::new();
    let mut bench = Bench::new(&format!(":load {}", folder.write("my grammar.bilex", "S -> 'a'")));
    folder.write("my grammar.bilex", "S -> 'b");
    bench.refuses(":reload", "syntax", "1 error");
    assert!(bench.accepts("a"));
    folder.write("my grammar.bilex", "S -> 'b'");
    bench.text(":reload");
    assert!(bench.accepts("b") && !bench.accepts("a"));
}

#[test]
fn only_our_own_files_are_overwritten_unasked() {
    let folder = Folder::new();
    folder.write("theirs.bilex", "precious");
    for command in [":export theirs.bilex", ":save theirs.bilex"] {
        folder.bilex("", format!("S -> 'a'\n{command}")).expect(2, "--force");
        assert_eq!(folder.read("theirs.bilex"), "precious");
    }
    folder.bilex("", "S -> 'a'\n:export theirs.bilex --force\nS -> 'b'\n:export theirs.bilex").expect(0, "wrote 2");
}

#[test]
fn a_session_saved_under_a_grammar_s_ending_gets_a_note() {
    for (name, is_noted) in [("work.bilex", true), ("work.cfg", true), ("work.json", false)] {
        let output = Folder::new().bilex("", format!("S -> 'a'\n:save {name}")).expect(0, "wrote a session");
        assert_eq!(output.contains("that ending is a grammar's"), is_noted, "{output}");
    }
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_file_whole() {
    let folder = Folder::new();
    folder.write("old.bilex", "precious");
    // A limit on file size fails a write part of the way through, as a full disk does.
    let lines = ":example english\n:export old.bilex\n:save old.bilex --script\n:export missing/new.bilex\nshe slept";
    let output = folder.shell("ulimit -f 0; bilex --force", lines).expect(2, "the old file is whole");
    assert!(output.matches("cannot write").count() == 3 && output.contains("1 parse"), "{output}");
    assert_eq!(folder.shell("ls -A; cat old.bilex", "").text, ".input\nold.bilex\nprecious");
    folder.shell("chmod a-w old.bilex; bilex --force", "S -> 'a'\n:export old.bilex").expect(2, "permission denied");
    assert_eq!(folder.read("old.bilex"), "precious");
}

#[cfg(unix)]
#[test]
fn an_edit_with_errors_is_kept_for_the_next_try() {
    let folder = Folder::new();
    folder.write("editor.sh", "if grep -q oops \"$1\"; then echo \"S -> 'b'\" > \"$1\"; else echo oops >> \"$1\"; fi");
    let output =
        folder.shell("EDITOR='sh editor.sh' bilex", "S -> 'a'\n:edit\na\n:edit\nb").expect(2, "the old grammar stays");
    assert_eq!(output.matches("1 parse").count(), 2, "{output}");
}
