//! Inside-outside re-estimation of weights from plain sentences.
//!
//! A sentence's probability is its total weight over that of all sentences. The usual step makes
//! each weight its share of the expected counts. Where defaults and exceptions make that no gain, a
//! shorter step towards the counts is taken instead, so the likelihood never falls.

use rustc_hash::FxHashMap;

use super::Progress;
use crate::convert::normal;
use crate::language::grammar::{Body, Grammar, Side, Statement, StatementId, Weight};
use crate::parse::cfg::GOAL;
use crate::parse::forest::ItemId;
use crate::parse::lattice::tokens::Tokens;
use crate::parse::model::{Model, Role};
use crate::parse::prepared::Prepared;
use crate::parse::semiring::{Uses, add_uses};
use crate::support::error::{Error, Result};
use crate::support::index::index_vec;

/// Weights that diverge are damped by this log factor, up to so many times.
const DAMPING: f64 = 0.4;
const MOST_DAMPINGS: usize = 24;
/// How many ever shorter steps a round tries.
const MOST_HALVINGS: i32 = 8;
/// A smaller rise in the log likelihood is taken for rounding.
const LEAST_GAIN: f64 = 1e-7;

pub struct Reestimated {
    pub statements: Vec<Statement>,
    /// Before the first round, and after each.
    pub log_likelihoods: Vec<f64>,
    pub unparsed: usize,
}

/// The expected uses of each production, in the sentences and in as many drawn from the grammar.
struct Fit {
    prepared: Prepared,
    observed: Uses,
    predicted: Uses,
    log_likelihood: f64,
    parsed: usize,
}

impl Fit {
    /// `None` where the weights diverge.
    fn new(statements: Vec<Statement>, like: &Prepared, sentences: &[Tokens]) -> Result<Option<Fit>> {
        // Bigrams and transducers are a fixed channel, so they are no part of the grammar's own total.
        let own = statements.iter().filter(|statement| !matches!(statement.body, Body::Bigram(..) | Body::Fst { .. }));
        let source = Prepared::new(Grammar::from_statements(own.cloned())?, like.limits);
        let prepared = Prepared::new(Grammar::from_statements(statements)?, like.limits);
        let parser = prepared.parser()?;
        let mut observed = index_vec![0.0; parser.model.productions.len()];
        let (log_all, mut predicted) = match source.factored()? {
            Some(factored) => (factored.log_total(), factored.expected_uses()?),
            None => {
                let (graph, goal) = (&source.language()?.graph()?.0, ItemId::new(GOAL.index()));
                let mut predicted = observed.clone();
                (add_uses(graph, &graph.order([goal])?, goal, &mut predicted)?, predicted)
            }
        };
        let mut log_likelihood = 0.0;
        let mut parsed = 0;
        for tokens in sentences.iter().take_while(|_| log_all.is_finite()) {
            if let Some(log_total) = parser.add_uses(tokens, &mut observed)? {
                log_likelihood += log_total - log_all;
                parsed += 1;
            }
        }
        for uses in &mut predicted {
            *uses *= parsed as f64;
        }
        let converges = log_all != f64::INFINITY && log_likelihood.is_finite();
        Ok(converges.then_some(Fit { prepared, observed, predicted, log_likelihood, parsed }))
    }

    /// Each weight times the ratio of observed to predicted uses, raised to `stride`.
    fn towards_counts(&self, model: &Model, stride: f64) -> Vec<Statement> {
        // Keeps the ratio finite for a statement that is never used.
        const PRIOR: f64 = 1e-4;
        type FrameSlot = (Side, Role, crate::language::grammar::Pattern);
        let mut sums: FxHashMap<(StatementId, Option<FrameSlot>), (f64, f64)> = FxHashMap::default();
        for (id, production) in model.productions.iter_enumerated() {
            let Some(source) = production.source else { continue };
            let is_frame =
                self.prepared.grammar.get(source).is_some_and(|statement| matches!(statement.body, Body::Frame(_)));
            let slot = match (production.role, production.dependents().next()) {
                (role @ Role::Move { .. }, Some(at)) if is_frame => {
                    Some((production.side_of(at), role, model.lexicon.pattern(production.children[at].1)))
                }
                _ => None,
            };
            let sum = sums.entry((source, slot)).or_default();
            *sum = (sum.0 + self.observed[id], sum.1 + self.predicted[id]);
        }
        let moved = |weight: Weight, key| {
            sums.get(&key).map_or(weight, |sum| {
                Weight::from_log(weight.log() + stride * ((sum.0 + PRIOR) / (sum.1 + PRIOR)).ln())
            })
        };
        let step = |(id, statement): (StatementId, &Statement)| {
            let mut statement = Statement { weight: moved(statement.weight, (id, None)), ..statement.clone() };
            if let Body::Frame(frame) = &mut statement.body {
                for (side, regex) in [(Side::Left, &mut frame.left), (Side::Right, &mut frame.right)] {
                    for (fillers, slot) in regex.slots_mut(side).into_iter().zip(0..) {
                        for filler in fillers.iter_mut() {
                            let role = Role::Move { slot, label: filler.label };
                            filler.weight.0 = moved(filler.weight.0, (id, Some((side, role, filler.pattern))));
                        }
                    }
                }
            }
            statement
        };
        self.prepared.grammar.iter().map(step).collect()
    }

    /// Each weight as its share of the uses in its group; `None` if frames or repeats make that meaningless.
    fn relative_frequencies(&self, model: &Model) -> Option<Vec<Statement>> {
        // An unused statement keeps a trace of weight, so that the language stays the same.
        const FLOOR: f64 = 1e-9;
        let grammar = &self.prepared.grammar;
        if normal::repeating_rule(grammar, model).is_some() {
            return None;
        }
        let mut uses = FxHashMap::<StatementId, f64>::default();
        for (production, observed) in model.productions.iter().zip(&self.observed) {
            if let Some(source) = production.source.filter(|_| !production.is_forbidden()) {
                *uses.entry(source).or_insert(FLOOR) += observed;
            }
        }
        let mut weights = FxHashMap::default();
        for group in normal::groups(grammar, model) {
            let used = || group.members.iter().filter_map(|&(id, words)| Some((id, words, *uses.get(&id)?)));
            let total: f64 = used().map(|member| member.2).sum();
            weights
                .extend(used().map(|(id, words, uses)| (id, Weight::from_log((uses / total / words.max(1.0)).ln()))));
        }
        let reweighed = |(id, statement): (StatementId, &Statement)| Statement {
            weight: weights.get(&id).copied().unwrap_or(statement.weight),
            ..statement.clone()
        };
        (!grammar.statements().any(|statement| matches!(statement.body, Body::Frame(_))))
            .then(|| grammar.iter().map(reweighed).collect())
    }
}

/// The weights as they are, or normalised, or damped: whichever first has a finite total.
fn first_fit(prepared: &Prepared, sentences: &[Tokens]) -> Result<Fit> {
    let grammar = &prepared.grammar;
    let mut statements: Vec<Statement> = grammar.statements().cloned().collect();
    for attempt in 0..MOST_DAMPINGS {
        if let Some(fit) = Fit::new(statements.clone(), prepared, sentences)? {
            return Ok(fit);
        } else if attempt == 0 {
            statements = normal::relative_frequencies(grammar, prepared.model()?);
        } else {
            normal::damp(&mut statements, DAMPING);
        }
    }
    let hint = match normal::repeating_rule(grammar, prepared.model()?) {
        Some(rule) => {
            format!("{rule} weighs the same however often it repeats; a recursive rule can weigh each repeat")
        }
        None => "`:check` shows the cycles".to_owned(),
    };
    Err(Error::not_applicable("the weights sum to infinity however they are scaled").hint(hint))
}

pub fn reestimate(prepared: &Prepared, sentences: &[Tokens], rounds: usize, progress: Progress) -> Result<Reestimated> {
    prepared.model()?.require(crate::parse::model::Capability::Reweighing)?;
    let mut fit = first_fit(prepared, sentences)?;
    if fit.parsed == 0 {
        return Err(Error::usage("none of the sentences has a parse").hint("`:why SENTENCE` explains"));
    }
    let mut log_likelihoods = vec![fit.log_likelihood];
    for round in 1..=rounds {
        progress(&format!("re-estimating, round {round} of {rounds}"));
        let model = fit.prepared.model()?;
        let shorter = (0..MOST_HALVINGS).map(|halvings| fit.towards_counts(model, 0.5f64.powi(halvings)));
        let mut attempts = fit
            .relative_frequencies(model)
            .into_iter()
            .chain(shorter)
            .map(|statements| Fit::new(statements, prepared, sentences));
        let is_gain = |next: &Fit| next.parsed == fit.parsed && next.log_likelihood > fit.log_likelihood + LEAST_GAIN;
        let Some(next) =
            attempts.find_map(|attempt| attempt.map(|next| next.filter(is_gain)).transpose()).transpose()?
        else {
            break;
        };
        drop(attempts);
        fit = next;
        log_likelihoods.push(fit.log_likelihood);
    }
    Ok(Reestimated {
        statements: fit.prepared.grammar.statements().cloned().collect(),
        log_likelihoods,
        unparsed: sentences.len() - fit.parsed,
    })
}
