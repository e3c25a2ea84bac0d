//! Runs every algorithm on the same words.

use std::time::Duration;

use crate::parse::forest::{Count, Forest, Keep};
use crate::parse::lattice::tokens::Tokens;
use crate::parse::model::{Capability, Model};
use crate::parse::prefix::GroundPrefix;
use crate::parse::prepared::Prepared;
use crate::parse::{ALGORITHMS, Algorithm, Engine, Extent, Parser, Parses, Request};
use crate::report::answers::debugging::comparing::{
    Comparison, Curve, Growth, LeftOut, Noticing, Prediction, PrefixRun, Run,
};
use crate::report::answers::parsing::sentence::Outcome;
use crate::support::error::{Error, Kind, Result};
use crate::support::interrupt;

const TIME_EACH: Duration = Duration::from_secs(5);
/// Each algorithm sums in its own order, so log weights agree only to about this share.
const ROUNDING: f64 = 1e-7;
/// The words are repeated up to this length, below which the lower-order terms hide the exponent.
const SHORTEST_RUN: usize = 30;
/// The lengths that are parsed, in eighths of the whole: one doubling, about evenly spaced in the plot.
const EIGHTHS: [usize; 4] = [4, 5, 6, 8];

/// The result of each algorithm that has one, and why the others have none.
fn each<T>(
    model: &Model,
    mut work: impl FnMut(&'static Algorithm, Request) -> Result<T>,
) -> Result<(Vec<T>, Vec<LeftOut>)> {
    let mut results = Vec::new();
    let mut left_out = Vec::new();
    for algorithm in ALGORITHMS {
        let request = Request { algorithm: Some(algorithm), ..Request::ALL };
        let reason = match interrupt::within(TIME_EACH, || work(algorithm, request)) {
            Ok(Some(result)) => {
                results.push(result);
                continue;
            }
            Ok(None) => format!("stopped after {} s", TIME_EACH.as_secs()),
            Err(error) if error.is(Kind::Interrupted) => return Err(error),
            Err(error) => error.summary().replacen(&format!("{} does not apply: ", algorithm.name), "", 1),
        };
        let is_obvious = matches!(algorithm.engine, Engine::Link) != model.has(Capability::Links);
        left_out.push(LeftOut { algorithm: algorithm.name, reason, is_obvious });
    }
    Ok((results, left_out))
}

fn is_close(first: Option<f64>, second: Option<f64>) -> bool {
    match (first, second) {
        (Some(first), Some(second)) => (first - second).abs() <= ROUNDING * first.abs().max(1.0),
        _ => first == second,
    }
}

/// `describe` gives what `:parse` would answer.
pub fn answers(
    parser: &Parser,
    tokens: &Tokens,
    describe: impl Fn(&mut Parses) -> Result<(Outcome, Count)>,
) -> Result<Comparison> {
    let (mut results, left_out) = each(&parser.model, |_, request| {
        let (outcome, count) = describe(&mut parser.parse(tokens, request)?)?;
        Ok(Run { outcome, log_count: count.log(), agrees: true })
    })?;
    if let Some((first, others)) = results.split_first_mut() {
        for Run { outcome, agrees, .. } in others {
            *agrees = outcome.count == first.outcome.count
                && is_close(outcome.log_best, first.outcome.log_best)
                && is_close(outcome.log_total.flatten(), first.outcome.log_total.flatten());
        }
    }
    let agree = (!results.is_empty()).then(|| results.iter().all(|run| run.agrees));
    Ok(Comparison { left_out, agree, compared: results.len(), results })
}

/// The slope of the least-squares line through the points, on logarithmic axes.
fn exponent(lengths: &[usize], inferences: &[u64]) -> f64 {
    let xs = || lengths.iter().map(|&length| (length as f64).ln());
    let ys = inferences.iter().map(|&count| (count.max(1) as f64).ln());
    let mean = xs().sum::<f64>() / lengths.len() as f64;
    xs().zip(ys).map(|(x, y)| (x - mean) * y).sum::<f64>() / xs().map(|x| (x - mean).powi(2)).sum::<f64>()
}

pub fn growth(parser: &std::sync::Arc<Parser>, tokens: &[String]) -> Result<Growth> {
    if tokens.is_empty() {
        return Err(Error::usage("there are no words to repeat"));
    }
    let long: Vec<String> = tokens.iter().cycle().take(tokens.len().max(SHORTEST_RUN)).cloned().collect();
    let parser = parser.for_sentence(&long[..], Extent::Phrases)?;
    let lengths = EIGHTHS.map(|eighths| long.len() * eighths / 8).to_vec();
    let (results, left_out) = each(&parser.model, |algorithm, request| {
        let mut inferences = Vec::new();
        for &length in &lengths {
            inferences
                .push(parser.parse(&long[..length], Request { keep: Keep::Best, ..request })?.chart.forest.inferences);
        }
        Ok(Curve { algorithm: algorithm.name, exponent: exponent(&lengths, &inferences), inferences })
    })?;
    Ok(Growth { left_out, lengths, results })
}

pub fn noticing(prepared: &Prepared, tokens: &[String]) -> Result<Noticing> {
    let language = prepared.language()?;
    let (results, left_out) = each(language.model(), |algorithm, request| {
        let run = |forest: &Forest, correct, prediction| PrefixRun {
            algorithm: algorithm.name,
            correct,
            items: forest.size(),
            inferences: forest.inferences,
            prediction,
        };
        if !matches!(algorithm.engine, Engine::LeftToRight(_)) {
            return Ok(run(&language.parser.parse(tokens, request)?.chart.forest, None, None));
        }
        let mut prefix = GroundPrefix::new(language.clone(), Some(algorithm))?;
        tokens.iter().try_for_each(|token| prefix.feed(token))?;
        let prediction = Prediction { predicted: prefix.predictions(), table_states: prefix.table_size() };
        Ok(run(&prefix.forest, Some(prefix.correct()), Some(prediction)))
    })?;
    let vocabulary = language.model().lexicon.vocabulary().len();
    Ok(Noticing { left_out, results, length: tokens.len(), rules: language.cfg.rule_count, vocabulary })
}
