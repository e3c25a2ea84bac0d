//! Weights under which all the parses of all sentences sum to 1.
//!
//! Relative frequencies are tried first. With defaults, exceptions, frames or senses they need not
//! sum to 1, so the total is then worked out, and every parse divided by it.

use super::normal;
use crate::language::grammar::{Body, Grammar, Pattern, Statement, Weight};
use crate::parse::model::{Capability, Model};
use crate::parse::prepared::Prepared;
use crate::support::error::{Kind, Result};

/// A log total this near 0 counts as 0. On the edge of divergence it cannot be computed more closely.
const TOLERANCE: f64 = 2e-7;
/// The log factor by which diverging weights are first damped, and how often that is then doubled.
const FIRST_DAMPING: f64 = 0.05;
const MOST_DOUBLINGS: i32 = 16;

pub struct Normalised {
    pub statements: Vec<Statement>,
    /// What was done beyond taking relative frequencies.
    pub note: Option<String>,
    /// Why the grammar does not sum to 1, or is not known to.
    pub obstacle: Option<String>,
}

impl Normalised {
    fn done(statements: Vec<Statement>, note: Option<String>) -> Normalised {
        Normalised { statements, note, obstacle: None }
    }

    fn hindered(statements: Vec<Statement>, obstacle: impl Into<String>) -> Normalised {
        Normalised { statements, note: None, obstacle: Some(obstacle.into()) }
    }
}

pub fn normalise(prepared: &Prepared) -> Result<Normalised> {
    let model = prepared.model()?;
    model.require(Capability::Reweighing)?;
    let frequencies = normal::relative_frequencies(&prepared.grammar, model);
    if model.has(Capability::Links) {
        return Ok(Normalised::hindered(frequencies, "the linkages of all sentences cannot be summed"));
    }
    let mut normalised = match to_one(prepared, frequencies.clone()) {
        Err(error) if error.is(Kind::Limit) => {
            return Ok(Normalised::hindered(frequencies, format!("the sum is out of reach: {}", error.summary())));
        }
        other => other?,
    };
    if normalised.obstacle.is_none() && !model.layers.is_word_by_word() {
        let obstacle = "they do without the bigrams and transducers, which are not rescaled";
        normalised.obstacle = Some(obstacle.to_owned());
    }
    Ok(normalised)
}

fn to_one(prepared: &Prepared, frequencies: Vec<Statement>) -> Result<Normalised> {
    let (grammar, model) = (&prepared.grammar, prepared.model()?);
    let log_frequencies = log_total(prepared, &frequencies)?;
    if log_frequencies.abs() <= TOLERANCE {
        return Ok(Normalised::done(frequencies, None));
    }
    if log_frequencies == f64::NEG_INFINITY {
        return Ok(Normalised::hindered(frequencies, "the grammar has no sentences"));
    }
    let repeating = normal::repeating_rule(grammar, model);
    if model.is_plain
        && repeating.is_none()
        && !grammar.statements().any(|statement| matches!(statement.body, Body::Sense { .. }))
    {
        let obstacle = format!(
            "each category's rules do, but the sentences sum to {:.6}, as some derivations never finish",
            log_frequencies.exp()
        );
        return Ok(Normalised::hindered(frequencies, obstacle));
    }
    let written: Vec<Statement> = grammar.statements().cloned().collect();
    let log_written = log_total(prepared, &written)?;
    if log_written.abs() <= TOLERANCE {
        return Ok(Normalised::done(written, None));
    }
    // Frequencies are taken head by head, which would erase how an exception compares with its default.
    // And a rule with a repeat has no frequency.
    if (repeating.is_some() || model.shapes()?.heads_matter())
        && let Some(statements) = divided(prepared, written.clone(), log_written)?
    {
        let note = "every parse was divided by the total, so their ratios are as before";
        return Ok(Normalised::done(statements, Some(note.to_owned())));
    }
    if let Some(statements) = divided(prepared, frequencies.clone(), log_frequencies)? {
        let note = "relative frequencies did not sum to 1, so every parse was then divided by the total";
        return Ok(Normalised::done(statements, Some(note.to_owned())));
    }
    for doublings in 0..MOST_DOUBLINGS {
        let damping = FIRST_DAMPING * 2f64.powi(doublings);
        let mut damped = frequencies.clone();
        normal::damp(&mut damped, damping);
        let log_damped = log_total(prepared, &damped)?;
        if let Some(statements) = divided(prepared, damped, log_damped)? {
            let note = format!(
                "relative frequencies summed to infinity, so each weight was multiplied by {:.3}, and every parse divided by the total",
                (-damping).exp()
            );
            return Ok(Normalised::done(statements, Some(note)));
        }
    }
    if let Some(rule) = repeating {
        let obstacle =
            format!("{rule} weighs the same however often it repeats; a recursive rule can weigh each repeat");
        return Ok(Normalised::hindered(written, obstacle));
    }
    Ok(Normalised::hindered(frequencies, "no scaling of the written weights gives that total"))
}

/// Leaving out the bigrams and transducers.
fn log_total(like: &Prepared, statements: &[Statement]) -> Result<f64> {
    let own = statements.iter().filter(|statement| !matches!(statement.body, Body::Bigram(..) | Body::Fst { .. }));
    let prepared = Prepared::new(Grammar::from_statements(own.cloned())?, like.limits);
    prepared.log_total()
}

/// The statements with every parse divided by their total, if they then sum to 1.
fn divided(like: &Prepared, mut statements: Vec<Statement>, log_sum: f64) -> Result<Option<Vec<Statement>>> {
    if !log_sum.is_finite() {
        return Ok(None);
    }
    let start = like.grammar.start().map(|(category, _)| category);
    if lets_any_word_be_root(like.model()?, &statements) {
        statements.push(Body::Root(Pattern::Any).into());
    }
    for statement in &mut statements {
        let power = match &statement.body {
            // A tree makes the start category once more than it uses it as a child.
            Body::Rule(rule) => {
                let uses = rule.children.iter().filter(|child| child.category == start).count();
                uses as f64 - f64::from(Some(rule.lhs) == start)
            }
            // A parse of automata begins with just one of these.
            Body::Root(_) | Body::Initial { head: Pattern::Root, .. } => -1.0,
            Body::Frame(frame) if frame.head == Pattern::Root => -1.0,
            _ => 0.0,
        };
        if power != 0.0 {
            statement.weight = Weight::from_log(statement.weight.log() + power * log_sum);
        }
    }
    Ok((log_total(like, &statements)?.abs() <= TOLERANCE).then_some(statements))
}

/// Whether the automata say nothing of the root, which then has no weight to change.
fn lets_any_word_be_root(model: &Model, statements: &[Statement]) -> bool {
    let describes_root = |statement: &Statement| match &statement.body {
        Body::Root(_) | Body::Governs { head: Pattern::Root, .. } => true,
        Body::Frame(frame) => frame.head == Pattern::Root,
        Body::Transition(transition) => transition.head == Pattern::Root,
        _ => false,
    };
    model.has(Capability::States) && !statements.iter().any(describes_root)
}
