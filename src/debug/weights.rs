//! A parse's weight, statement by statement.

use std::collections::BTreeMap;

use crate::language::grammar::{Body, Grammar, StatementId, Unkeyed};
use crate::parse::Parse;
use crate::parse::lattice::tokens::{self, Input};
use crate::parse::model::{Model, ProductionId, Role, WordId};

/// Log weights that are closer than this differ only by rounding.
pub const TIE: f64 = 1e-9;

pub struct Factor {
    /// For all its uses together.
    pub log: f64,
    pub uses: usize,
    pub source: String,
}

/// The lightest factor first.
pub fn of_parse(grammar: &Grammar, model: &Model, tokens: &(impl Input + ?Sized), parse: &Parse) -> Vec<Factor> {
    let productions: Vec<ProductionId> =
        parse.tree().iter().flat_map(|tree| &tree.nodes).filter_map(|node| node.production).collect();
    let spelt = parse.words.iter().map(|word| (word.id, tokens.spelling(word.tokens.clone()).first()));
    let mut factors = of_parts(grammar, model, &productions, spelt);
    if let Some((scores, heads)) = tokens.scores().zip(parse.heads()) {
        factors.push(Factor { log: scores.of_tree(&heads), uses: 1, source: "(the arc scores)".to_owned() });
    }
    let rest = parse.weight - factors.iter().map(|factor| factor.log).sum::<f64>();
    let source = if parse.tree().is_some() { "(the transducers)" } else { "(the costs of the connectors)" };
    if rest.abs() > TIE {
        factors.push(Factor { log: rest, uses: 1, source: source.to_owned() });
    }
    factors.sort_by(|a, b| a.log.total_cmp(&b.log));
    factors
}

/// The factors of some productions, and of some words in a row with the tokens that spell them.
pub fn of_parts<'a>(
    grammar: &Grammar,
    model: &Model,
    productions: &[ProductionId],
    words: impl Iterator<Item = (WordId, Option<&'a String>)>,
) -> Vec<Factor> {
    let mut used: BTreeMap<StatementId, (f64, usize)> = BTreeMap::new();
    let mut add = |source: Option<StatementId>, log: f64, uses: usize| {
        if let Some((total_log, total_uses)) = source.map(|id| used.entry(id).or_default()) {
            *total_log += log;
            *total_uses += uses;
        }
    };
    for production in productions.iter().map(|&id| model.production(id)) {
        let is_frame = |id| grammar.get(id).is_some_and(|statement| matches!(statement.body, Body::Frame(_)));
        let is_slot = production.role != Role::FrameStart && production.source.is_some_and(is_frame);
        add(production.source, production.weight, usize::from(!is_slot));
    }
    let mut before = None;
    for (word, token) in words {
        if let Some(before) = before.replace(word)
            && let Some((id, log)) = model.layers.bigram(&model.lexicon, before, word)
        {
            add(Some(id), log, 1);
        }
        let Some(token) = token else { continue };
        if let Some(&(_, log)) = tokens::readings(model, token).iter().find(|reading| reading.0 == word) {
            let declared = |token: Option<&str>| {
                grammar.find(&Body::Sense { token: token.map(Into::into), readings: Unkeyed(Vec::new()) })
            };
            let untagged = token.rsplit_once('/').map(|(text, _)| text);
            let known =
                [Some(token.as_str()), untagged].into_iter().flatten().find(|text| model.layers.senses(text).is_some());
            add(declared(known), log, 1);
        }
    }
    let factor = |(id, (log, uses))| Some(Factor { log, uses, source: grammar.get(id)?.to_string() });
    used.into_iter().filter_map(factor).collect()
}

/// The statements that each of two parses uses beyond the other, with how many times if more than once.
pub fn differences(first: &[Factor], second: &[Factor]) -> [Vec<String>; 2] {
    [(first, second), (second, first)].map(|(own, other)| {
        let beyond = |factor: &Factor| {
            let shared = other.iter().find(|other| other.source == factor.source);
            let (log, uses) = shared.map_or((0.0, 0), |shared| (shared.log, shared.uses));
            let differs = factor.uses > uses || (factor.uses == uses && factor.log < log - TIE);
            differs.then(|| match factor.uses - uses {
                0 | 1 => factor.source.clone(),
                times => format!("{} (x{times})", factor.source),
            })
        };
        own.iter().filter_map(beyond).collect()
    })
}
