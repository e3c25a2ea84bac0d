//! Link grammars beside link-parser.

use crate::harness::*;

fn race(work: &str, dictionary: &str, sentences: &str) -> Outcome {
    std::fs::write("sentences.txt", sentences)?;
    let options = [dictionary, "-null=0", "-panic=0", "-spell=0", "-short=250", "-graphics=0", "-echo=1", "-limit=1"];
    let peer = || run("link-parser", &options, Some("sentences.txt"));
    let own = || run(bilex(), &["parse", &format!("{dictionary}/4.0.dict"), "sentences.txt", "-j1"], None);
    let their_count = |line: &str| match line.strip_prefix("Found ") {
        Some(rest) => rest.split(' ').next()?.parse::<f64>().ok(),
        None => line.starts_with("No complete linkages").then_some(0.0),
    };
    let theirs: Vec<f64> = peer()?.1.lines().filter_map(their_count).collect();
    // link-parser's counts stop at the greatest 32-bit integer.
    let our_count = |line: &str| Some(line.split('\t').next()?.parse::<f64>().ok()?.min(i32::MAX.into()));
    let ours: Vec<f64> = own()?.1.lines().filter_map(our_count).collect();
    if ours != theirs || ours.len() != sentences.lines().count() {
        return Err(format!("the counts differ: {ours:?} against {theirs:?}").into());
    }
    let (ours, theirs) = in_turn(15, || Ok(own()?.0), || Ok(peer()?.0))?;
    row(work, format!("{}; link-parser {}; {:.2} of its time", time(ours), time(theirs), ours / theirs));
    Ok(())
}

fn dictionary(language: &str) -> String {
    format!("{}/{language}", given("LINK_DICTIONARIES").unwrap_or("/usr/share/link-grammar".to_owned()))
}

/// link-parser checks up to its usual 1,000 linkages of each sentence, and bilex up to 30,000.
pub fn english() -> Outcome {
    let (dictionary, corpus) = (dictionary("en"), std::fs::read_to_string(data("links/en-corpus-basic.batch")?)?);
    let lines = corpus.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['!', '%']));
    let sentences: Vec<&str> = lines.map(|line| line.trim_start_matches(['*', ':'])).collect();
    std::fs::write("sentences.txt", sentences.join("\n") + "\n")?;
    let peer = || {
        Ok(run("link-parser", &[&dictionary, "-null=0", "-panic=0", "-spell=0", "-graphics=0"], Some("sentences.txt"))?
            .0)
    };
    let own = || Ok(run(bilex(), &["parse", &format!("{dictionary}/4.0.dict"), "sentences.txt", "-j1"], None)?.0);
    let (ours, theirs) = in_turn(5, own, peer)?;
    let work = format!("English links: {} sentences, with loading", sentences.len());
    row(&work, format!("{}; link-parser {}; {:.2} of its time", time(ours), time(theirs), ours / theirs));
    let mut workbench = Workbench::loading(&format!("{dictionary}/4.0.dict"))?;
    let mut slowest: f64 = 0.0;
    for (word, sentence) in sentences.iter().step_by(100).enumerate() {
        let edit = workbench.timed(&format!("%link new{word}: dog.n"))?.0;
        slowest = slowest.max(edit + workbench.timed(&format!(":parse {sentence}"))?.0);
    }
    row("English links: add an entry, parse again", format!("{} at worst", time(slowest)));
    Ok(())
}

pub fn german() -> Outcome {
    let dictionary = dictionary("de");
    let tests = include_str!("../tests/fixtures/german.txt").lines().filter_map(|line| line.split_once(" : "));
    let sentences: String = tests.map(|test| format!("{}\n", test.1)).collect();
    race("German links: 30 sentences, with loading", &dictionary, &sentences)?;
    race("The same, 100 times over", &dictionary, &sentences.repeat(100))?;
    let phrases = [" mit dem Vogel", " in dem Garten", " bei der Mutter", " aus dem Park"].into_iter().cycle();
    let long = |count: usize| format!("ich sehe den Apfel{}\n", phrases.clone().take(count).collect::<String>());
    race("German links: 34 to 124 words, ambiguous", &dictionary, &(10..=40).step_by(2).map(long).collect::<String>())
}
