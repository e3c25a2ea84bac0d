//! The Alvey grammar: against NLTK, and after an edit.

use crate::harness::*;

/// NLTK takes up to two minutes for a sentence, so it gets every 40th, from the 15th.
const SAMPLE_START: usize = 14;
const SAMPLE_STEP: usize = 40;

/// The grammar, its suite, and the suite's sentences.
fn alvey() -> Outcome<(String, String, Vec<String>)> {
    let tests = data("../cases/features/alvey.txt")?;
    let sentences = suite_at(&tests)?.into_iter().map(|test| test.0).collect();
    Ok((data("features/alvey.fcfg")?, tests, sentences))
}

pub fn against_nltk() -> Outcome {
    let (grammar, tests, sentences) = alvey()?;
    let ours = least(5, || Ok(run(bilex(), &["test", &grammar, &tests], None)?.0))?;
    let mut workbench = Workbench::loading(&grammar)?;
    workbench.ask(&format!(":test {tests}"))?;
    row("Alvey suite, with loading", format!("{} and {:.0} MB", time(ours), workbench.peak_megabytes()?));

    let sample: Vec<&str> = sentences.iter().skip(SAMPLE_START).step_by(SAMPLE_STEP).map(String::as_str).collect();
    std::fs::write("sentences.txt", sample.join("\n") + "\n")?;
    let printed = run("python3", &[&in_checkout("benches/nltk_features.py"), &grammar, "sentences.txt"], None)?.1;
    let (loading, parsing) = printed.trim().split_once(' ').ok_or("NLTK gave no times")?;
    let parsing: f64 = parsing.parse()?;
    let theirs = loading.parse::<f64>()? + parsing * sentences.len() as f64 / sample.len() as f64;
    let work = format!("NLTK on {} of its {} sentences", sample.len(), sentences.len());
    let ratio = theirs / ours;
    row(&work, format!("{}, so about {theirs:.0} s for the suite; bilex is {ratio:.0} times as fast", time(parsing)));
    Ok(())
}

pub fn edit_and_reparse() -> Outcome {
    const EDITS: usize = 30;
    let (grammar, _, sentences) = alvey()?;
    let (mut workbench, mut times) = (Workbench::loading(&grammar)?, Vec::new());
    for (number, sentence) in sentences.iter().step_by(sentences.len().div_ceil(EDITS)).enumerate() {
        let added = workbench.timed(&format!("sigma -> 'new{number}'"))?.0;
        times.push(added + workbench.timed(&format!(":parse {sentence}"))?.0);
    }
    let (median, worst) = (time(percentile(times.clone(), 0.5)), time(percentile(times, 1.0)));
    row("Alvey: add a rule, parse again", format!("{median} at the median, {worst} at worst"));
    Ok(())
}
