//! Trained grammars from left to right: the time for a word, and perplexity.

use std::collections::HashMap;

use crate::harness::*;
use crate::treebanks::gum_files;

const LONGEST: usize = 25;
const MOST_SENTENCES: usize = 100;

fn conllu_sentences(path: &str) -> Outcome<Vec<Vec<String>>> {
    let form = |line: &str| match line.split('\t').collect::<Vec<_>>()[..] {
        [number, form, ..] if number.parse::<usize>().is_ok() => Some(form.replace(' ', "_")),
        _ => None,
    };
    let text = std::fs::read_to_string(path)?;
    let sentences = text.split("\n\n").map(|block| block.lines().filter_map(form).collect::<Vec<_>>());
    Ok(sentences.filter(|words| !words.is_empty()).collect())
}

fn bracketed_sentences(path: &str) -> Outcome<Vec<Vec<String>>> {
    let word = |piece: &str| Some(piece.strip_suffix(')')?.trim_end_matches(')').to_owned());
    let text = std::fs::read_to_string(path)?;
    Ok(text.split("(ROOT").skip(1).map(|tree| tree.split_whitespace().filter_map(word).collect()).collect())
}

fn train(files: &[&str]) -> Outcome {
    run(bilex(), &[&["train", "--force", "-o", "trained.bilex"], files].concat(), None).map(drop)
}

fn feed(name: &str, sentences: &[Vec<String>]) -> Outcome {
    let mut workbench = Workbench::loading("trained.bilex")?;
    workbench.ask(":set tokens words")?;
    let preparing = workbench.timed(":prefix")?.0;
    let mut times = Vec::new();
    for sentence in sentences.iter().filter(|words| words.len() <= LONGEST).take(MOST_SENTENCES) {
        workbench.ask(":prefix")?;
        for word in sentence {
            times.push(workbench.timed(&format!(":feed {word}"))?.0);
        }
    }
    let (word, megabytes) = (time(percentile(times, 0.99)), workbench.peak_megabytes()?);
    let measured = format!("{word}, after {} to prepare; {megabytes:.0} MB", time(preparing));
    row(&format!("Feed a word, 99th percentile: {name}"), measured);
    Ok(())
}

pub fn feeding() -> Outcome {
    on_both_treebanks(feed)
}

/// Trains `trained.bilex` on each, and measures it on the test sentences.
pub fn on_both_treebanks(measure: fn(&str, &[Vec<String>]) -> Outcome) -> Outcome {
    train(&[&data("en_ewt-ud-dev.conllu")?])?;
    measure("EWT model c", &conllu_sentences(&data("en_ewt-ud-test.conllu")?)?)?;
    let files = gum_files()?;
    let (training, test) = files.split_at(files.len() - 4);
    train(&training.iter().map(String::as_str).collect::<Vec<_>>())?;
    measure("GUM PCFG", &test.iter().map(|path| bracketed_sentences(path)).collect::<Outcome<Vec<_>>>()?.concat())
}

/// Each word in lower case with the one before it. The empty string is the start and the end.
fn pairs(sentences: &[Vec<String>]) -> Vec<(String, String)> {
    let words = sentences.iter().flat_map(|words| words.iter().map(|word| word.to_lowercase()).chain([String::new()]));
    [String::new()].into_iter().chain(words.clone()).zip(words).collect()
}

/// The perplexities of a unigram and a Witten-Bell bigram model. As in model c, all unknown words
/// are one event, which is counted once for each word seen once.
fn baselines(training: &[Vec<String>], test: &[Vec<String>]) -> (f64, f64) {
    let mut counts = HashMap::<String, f64>::new();
    let mut followers = HashMap::<String, HashMap<String, f64>>::new();
    for (before, word) in pairs(training) {
        *counts.entry(word.clone()).or_default() += 1.0;
        *followers.entry(before).or_default().entry(word).or_default() += 1.0;
    }
    let unknown = counts.values().filter(|&&count| count == 1.0).count() as f64;
    let total = counts.values().sum::<f64>() + unknown;
    let test = pairs(test);
    let (mut unigram, mut bigram) = (0.0, 0.0);
    for (before, word) in &test {
        let alone = counts.get(word).unwrap_or(&unknown) / total;
        let in_context = followers.get(before).map_or(alone, |seen| {
            let different = seen.len() as f64;
            (seen.get(word).unwrap_or(&0.0) + different * alone) / (counts[before] + different)
        });
        unigram -= alone.ln();
        bigram -= in_context.ln();
    }
    ((unigram / test.len() as f64).exp(), (bigram / test.len() as f64).exp())
}

pub fn perplexity() -> Outcome {
    let (training, test) = (data("en_ewt-ud-dev.conllu")?, conllu_sentences(&data("en_ewt-ud-test.conllu")?)?);
    train(&[&training])?;
    std::fs::write("batch.txt", test.iter().map(|words| words.join(" ") + "\n").collect::<String>())?;
    let table = run(bilex(), &["surprisal", "trained.bilex", "batch.txt", "--set", "tokens=words"], None)?.1;
    let surprisals = table.lines().skip(1).filter_map(|line| line.rsplit('\t').nth(1));
    let bits = surprisals.map(str::parse).collect::<Result<Vec<f64>, _>>()?;
    let own = (bits.iter().sum::<f64>() / bits.len() as f64).exp2();
    let (unigram, bigram) = baselines(&conllu_sentences(&training)?, &test);
    row("EWT test perplexity, model c", format!("{own:.1}; unigram {unigram:.1}; bigram {bigram:.1}"));
    Ok(())
}
