//! Trained grammars: their accuracy and their speed.

use crate::harness::*;
use serde_json::Value;

fn evaluate(grammar: &str, files: &[&str], flags: &[&str]) -> Outcome<Value> {
    Ok(serde_json::from_str(&run(bilex(), &[&["eval", "--json", grammar], files, flags].concat(), None)?.1)?)
}

fn accuracy(work: &str, training: &[&str], test: &[&str], field: &str) -> Outcome {
    run(bilex(), &[&["train", "--force", "-o", "trained.bilex"], training].concat(), None)?;
    let score = |flags: &[&str]| number(&evaluate("trained.bilex", test, flags)?[field]);
    row(work, format!("{:.1} with given tags, {:.1} with predicted", score(&["--gold-tags"])?, score(&[])?));
    Ok(())
}

pub fn dependencies() -> Outcome {
    let (train, test) = (data("en_ewt-ud-dev.conllu")?, data("en_ewt-ud-test.conllu")?);
    accuracy("EWT UAS, model d", &[&train, "--model", "d"], &[&test], "uas")?;
    accuracy("EWT UAS, model c with tag bigrams", &[&train, "--ngram", "2"], &[&test], "uas")?;
    accuracy("EWT UAS, model c", &[&train], &[&test], "uas")?;
    for (tags, flags) in [("given tags", &["--gold-tags", "-j1"][..]), ("plain text", &["-j1"])] {
        let seconds_each = || {
            let scores = evaluate("trained.bilex", &[&test], flags)?;
            Ok(number(&scores["seconds"])? / number(&scores["sentences"])?)
        };
        let measured = format!("{:.0} sentences a second", 1.0 / least(2, seconds_each)?);
        row(&format!("EWT test, model c, {tags} (`eisner-satta-n3`, fast)"), measured);
    }
    let sentences = tagged_sentences(&test)?;
    cubic_against_quintic(&sentences)?;
    two_threads(&sentences)
}

/// `UDPIPE_MODEL` names the file that UDPipe's model is kept in between runs.
pub fn against_udpipe() -> Outcome {
    let (train, test) = (data("en_ewt-ud-dev.conllu")?, data("en_ewt-ud-test.conllu")?);
    let training = run(bilex(), &["train", "--force", "-o", "scored.bilex", "--model", "scored", &train], None)?.0;
    let given = evaluate("scored.bilex", &[&test], &["--gold-tags", "-j1"])?;
    let own = evaluate("scored.bilex", &[&test], &["-j1"])?;
    let figures = |given: &Value, own: &Value| -> Outcome<String> {
        let both = |scores: &Value| -> Outcome<String> {
            Ok(format!("{:.1} / {:.1}", number(&scores["uas"])?, number(&scores["las"])?))
        };
        Ok(format!(
            "{} with given tags, {} with its own in {}",
            both(given)?,
            both(own)?,
            time(number(&own["seconds"])?)
        ))
    };
    row("EWT UAS / LAS, model scored", format!("{}; trained in {}", figures(&given, &own)?, time(training)));

    let model = crate::harness::given("UDPIPE_MODEL")?;
    let printed = run("python3", &[&in_checkout("benches/udpipe.py"), &train, &test, &model], None)?.1;
    let theirs: Value = serde_json::from_str(&printed)?;
    let trained = theirs["training"].as_f64().map(|seconds| format!("; trained in {}", time(seconds)));
    let lead = number(&theirs["own"]["seconds"])? / number(&own["seconds"])?;
    let measured = figures(&theirs["given"], &theirs["own"])? + &trained.unwrap_or_default();
    row("The same, UDPipe 1", format!("{measured}; bilex is {lead:.1} times as fast"));
    Ok(())
}

/// What a count and a total add to a best parse, on the first 100 test sentences.
pub fn parse_against_best() -> Outcome {
    crate::surprisal::on_both_treebanks(|name, sentences| {
        let mut workbench = Workbench::loading("trained.bilex")?;
        workbench.ask(":set tokens words")?;
        let (mut best, mut parse) = (0.0, 0.0);
        for sentence in sentences.iter().take(100).map(|words| words.join(" ")) {
            let mut seconds = |command: &str| least(2, || Ok(workbench.timed(&format!("{command} {sentence}"))?.0));
            best += seconds(":best")?;
            parse += seconds(":parse")?;
        }
        let measured = format!("{}; `:best` {}; {:.1} times", time(parse), time(best), parse / best);
        row(&format!("{name}: `:parse` on 100 sentences"), measured);
        Ok(())
    })
}

/// Counting runs the engines that record, and the n^5 parser has no other.
fn cubic_against_quintic(sentences: &str) -> Outcome {
    std::fs::write("batch.txt", sentences.split_inclusive('\n').step_by(10).collect::<String>())?;
    let time_of = |algorithm: &str| {
        Ok(run(bilex(), &["parse", "trained.bilex", "batch.txt", "--format", "count", "-j1", "-a", algorithm], None)?.0)
    };
    let (cubic, quintic) = in_turn(1, || time_of("eisner-satta-n3"), || time_of("naive-n5-fast"))?;
    let measured = format!("{}; `naive-n5-fast` {}; {:.1} times as fast", time(cubic), time(quintic), quintic / cubic);
    row("A tenth of it counted by `eisner-satta-n3`, both recording", measured);
    Ok(())
}

fn tagged_sentences(treebank: &str) -> Outcome<String> {
    let token = |line: &str| match line.split('\t').collect::<Vec<_>>()[..] {
        [number, form, _, tag, ..] if number.parse::<usize>().is_ok() => format!("{}/{tag} ", form.replace(' ', "_")),
        [""] => "\n".to_owned(),
        _ => String::new(),
    };
    Ok(std::fs::read_to_string(treebank)?.lines().map(token).collect())
}

fn two_threads(sentences: &str) -> Outcome {
    std::fs::write("batch.txt", sentences.repeat(10))?;
    let time_on = |jobs: &str| Ok(run(bilex(), &["parse", "trained.bilex", "batch.txt", "--best", jobs], None)?.0);
    let (one, two) = in_turn(3, || time_on("-j1"), || time_on("-j2"))?;
    row(
        "Two threads on 10 copies of the test file, with loading",
        format!("{} against {}; {:.2} times", time(two), time(one), one / two),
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
        accuracy(&format!("GUM bracket F1, model {model}"), &[train, &["--model", model]].concat(), test, "f1")?;
    }
    Ok(())
}
