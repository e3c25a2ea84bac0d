//! Trained grammars: their accuracy and their speed.

use crate::harness::*;
use serde_json::Value;

fn evaluate(grammar: &str, files: &[&str], flags: &[&str]) -> Outcome<Value> {
    Ok(serde_json::from_str(&run(BILEX, &[&["eval", "--json", grammar], files, flags].concat(), None)?.1)?)
}

fn accuracy(work: &str, training: &[&str], test: &[&str], field: &str, target: &str) -> Outcome {
    run(BILEX, &[&["train", "--force", "-o", "trained.bilex"], training].concat(), None)?;
    let score = |flags: &[&str]| number(&evaluate("trained.bilex", test, flags)?[field]);
    row(work, format!("{:.1} with given tags, {:.1} with predicted", score(&["--gold-tags"])?, score(&[])?), target);
    Ok(())
}

pub fn dependencies() -> Outcome {
    let (train, test) = (data("en_ewt-ud-dev.conllu")?, data("en_ewt-ud-test.conllu")?);
    accuracy("EWT UAS, model d", &[&train, "--model", "d"], &[&test], "uas", "aiming for 80")?;
    accuracy("EWT UAS, model c with tag bigrams", &[&train, "--ngram", "2"], &[&test], "uas", "")?;
    accuracy("EWT UAS, model c", &[&train], &[&test], "uas", "73")?;
    let timed = |flags: &[&str]| -> Outcome<(f64, f64, f64)> {
        let scores = evaluate("trained.bilex", &[&test], &[&["--gold-tags", "-j1"], flags].concat())?;
        Ok((number(&scores["seconds"])?, number(&scores["sentences"])?, number(&scores["uas"])?))
    };
    let (cubic, sentences) = (least(5, || Ok(timed(&[])?.0))?, timed(&[])?.1);
    row("EWT test, model c, given tags", format!("{:.0} sentences a second", sentences / cubic), "5,000");
    for (work, beam, target) in [("exhaustive", &[][..], "19"), ("with a beam of 1e3", &["--beam", "1e3"], "5")] {
        let (quintic, _, uas) = timed(&[&["-a", "naive-n5-fast"], beam].concat())?;
        let measured =
            format!("{} at {uas:.1} UAS; the cubic parser is {:.0} times as fast", time(quintic), quintic / cubic);
        row(&format!("The same under `naive-n5-fast`, {work}"), measured, target);
    }
    two_threads(&test)
}

fn two_threads(treebank: &str) -> Outcome {
    let token = |line: &str| match line.split('\t').collect::<Vec<_>>()[..] {
        [number, form, _, tag, ..] if number.parse::<usize>().is_ok() => format!("{}/{tag} ", form.replace(' ', "_")),
        [""] => "\n".to_owned(),
        _ => String::new(),
    };
    std::fs::write("batch.txt", std::fs::read_to_string(treebank)?.lines().map(token).collect::<String>().repeat(25))?;
    let time_on = |jobs: &str| Ok(run(BILEX, &["parse", "trained.bilex", "batch.txt", "--best", jobs], None)?.0);
    let (one, two) = in_turn(3, || time_on("-j1"), || time_on("-j2"))?;
    row(
        "Two threads on 25 copies of it, with loading",
        format!("{} against {}; {:.2} times", time(two), time(one), one / two),
        "1.8",
    );
    Ok(())
}

pub fn gum_files() -> Outcome<Vec<String>> {
    let paths = std::fs::read_dir(data("gum")?)?.flatten().map(|entry| entry.path().to_string_lossy().into_owned());
    let mut files: Vec<String> = paths.filter(|path| path.ends_with(".ptb")).collect();
    files.sort();
    Ok(files)
}

pub fn brackets() -> Outcome {
    let files = gum_files()?;
    let files: Vec<&str> = files.iter().map(String::as_str).collect();
    let (train, test) = files.split_at(files.len() - 4);
    for model in ["pcfg", "bilexical"] {
        accuracy(&format!("GUM bracket F1, model {model}"), &[train, &["--model", model]].concat(), test, "f1", "")?;
    }
    Ok(())
}
