//! The examples in the README, the manual and `:help` are run.
//!
//! A `text` block that starts with a prompt is a transcript, a `console` block has shell commands
//! with their output, and a `bilex` block is a grammar. In output, a line of `...` skips any lines.

use crate::support::*;

fn blocks<'a>(document: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    let fenced = document.split("\n```").skip(1).step_by(2);
    fenced.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

fn typed(line: &str) -> Option<&str> {
    let (name, rest) = line.split_once("> ")?;
    (name.ends_with(char::is_alphanumeric) && !name.contains(' ')).then_some(rest)
}

#[track_caller]
fn assert_shows(actual: &str, expected: Vec<&str>) {
    // Only a script's errors have a line number.
    let lines = actual.lines().filter(|line| !line.starts_with("input:")).map(|line| line.trim_end().to_owned() + "\n");
    let (actual, expected) =
        (lines.collect::<String>(), expected.iter().map(|line| format!("{line}\n")).collect::<String>());
    let mut rest = actual.as_str();
    for (number, part) in expected.split("\n...\n").enumerate() {
        let at = rest
            .find(part)
            .filter(|&at| at == 0 || number > 0)
            .unwrap_or_else(|| panic!("{part}\n\nis not in\n\n{rest}"));
        rest = &rest[at + part.len()..];
    }
    assert!(rest.is_empty() || expected.ends_with("\n...\n"), "left over:\n{rest}");
}

#[test]
fn the_readme_and_the_manual_show_what_happens() {
    let mut lines_run = 0;
    for path in files_in("docs", "md").into_iter().chain([in_checkout("README.md")]) {
        let (document, folder) = (std::fs::read_to_string(&path).unwrap(), Folder::with_toys());
        let transcript = || {
            blocks(&document, "text")
                .filter(|block| block.lines().next().and_then(typed).is_some())
                .flat_map(str::lines)
        };
        let input: Vec<&str> = transcript().filter_map(typed).collect();
        assert_shows(
            &folder.bilex("--set ascii=off", input.join("\n")).text.replacen("ascii is off\n", "", 1),
            transcript().filter(|line| typed(line).is_none()).collect(),
        );
        lines_run += input.len();
        for block in blocks(&document, "console").filter(|_| cfg!(unix)) {
            let script: Vec<&str> = block.lines().filter_map(|line| line.strip_prefix("$ ")).collect();
            assert_shows(
                &folder.shell(&script.join(" &&\n"), "").expect(0, ""),
                block.lines().filter(|line| !line.starts_with("$ ")).collect(),
            );
        }
        for grammar in blocks(&document, "bilex") {
            folder.write("example.bilex", grammar);
            folder.bilex("test example.bilex", "").expect(0, "passed");
        }
    }
    assert!(lines_run > 30);
}

#[test]
fn every_command_is_in_the_manual_and_its_example_works() {
    let manual = std::fs::read_to_string(in_checkout("docs/commands.md")).unwrap().replace("\\|", "|");
    for command in Bench::new("").json(":help")["commands"].as_array().unwrap() {
        assert_has(&manual, &format!("`{}`", command["usage"].as_str().unwrap()));
        let before = match command["name"].as_str().unwrap() {
            ":redo" => ":undo",
            ":apply" => ":why she saw",
            ":step" => ":replay first-steps --step",
            ":item" => ":chart",
            ":features" | ":meaning" => ":example meanings\nevery dog sees a boat",
            _ => ":feed she saw",
        };
        let lines = format!("she saw stars with telescopes\n{before}\n{}", command["example"].as_str().unwrap());
        if cfg!(unix) {
            Folder::with_toys().shell("EDITOR=true bilex toy.bilex", &lines).expect(0, "");
        }
    }
}

#[test]
fn every_help_topic_ends_in_a_sentence_that_parses() {
    for topic in texts(&Bench::new("").json(":help")["topics"]) {
        let (help, mut bench) = (Bench::new("").text(&format!(":help {topic}")), Bench::new(""));
        let last = help.lines().filter_map(|line| line.strip_prefix("  ")).map(|line| bench.json(line)).last().unwrap();
        assert!(last["accepted"] == true || last["failed"] == 0, "{topic}: {last}");
    }
}

#[test]
fn the_manual_states_each_limit_as_it_is() {
    let manual = std::fs::read_to_string(in_checkout("docs/limits.md")).unwrap().replace(',', "");
    let settings = Bench::new("").json(":set")["settings"].as_object().unwrap().clone();
    for (option, value) in settings.iter().filter(|setting| setting.0.starts_with("max-")) {
        assert_has(&manual, &format!("| `{option}` | {} ", value.as_str().unwrap()));
    }
}
