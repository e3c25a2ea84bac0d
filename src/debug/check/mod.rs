//! What is probably wrong with a grammar, whatever the sentence.

mod features;
mod links;
mod structure;

use std::collections::BTreeMap;

use super::failure::optional;
use super::sentences::SEARCH_TIME;
use super::{bare, gaps};
use crate::convert::normal;
use crate::language::grammar::{Body, CategoryName, FstPart, Grammar, Name, Pattern, Statement, looks_like_category};
use crate::parse::model::Capability;
use crate::parse::prepared::Prepared;
use crate::report::answers::debugging::checking::{Check, Finding, Problem, Typo};
use crate::support::error::Result;
use crate::support::wording;

/// A sum of weights is 1 within this, since they are often typed to three places.
const ROUNDING: f64 = 2e-3;
/// A sum that is out by a fifth or less looks like a slip.
const NEARLY: f64 = 0.21;

pub fn check(prepared: &Prepared) -> Result<Check> {
    let (grammar, model) = (&prepared.grammar, prepared.model()?);
    let mut findings = undefined(grammar);
    findings.extend(features::check(grammar)?);
    let finished = optional(SEARCH_TIME, || {
        if model.has(Capability::Links) {
            links::check(prepared, &mut findings)
        } else if model.is_backbone() {
            structure::check_with_features(prepared, &mut findings)
        } else {
            structure::check(grammar, model, &mut findings)
        }
    })?;
    findings.extend(layers(prepared)?);
    // Rules with features compete only where they unify, so the weights of one name need not sum to 1.
    if !model.is_backbone() {
        findings.extend(sums(prepared)?);
    }
    findings.sort_by_key(|finding| !finding.is_fault());
    Ok(Check { findings, reached_bound: finished.is_none(), statements: grammar.len(), shows_all: false })
}

fn finding(problem: Problem, typo: Option<Typo>, statement: &Statement) -> Finding {
    Finding { problem, typo, statement: statement.to_string(), place: statement.place() }
}

fn typo<'a>(name: &str, others: impl IntoIterator<Item = &'a str>) -> Option<Typo> {
    wording::nearest(name, others).first().map(|&near| Typo { typed: None, meant: near.to_owned() })
}

fn undefined(grammar: &Grammar) -> Vec<Finding> {
    const MOST_GUESSED: usize = 200;
    /// Shorter words are too often one slip away from a category.
    const SHORTEST_MISSPELT: usize = 4;
    let undefined = gaps::undefined(grammar);
    let names = |pick: fn(&Body) -> Option<Name>| {
        let mut names: Vec<&str> =
            grammar.statements().filter_map(|statement| pick(&statement.body)).map(|name| name.as_str()).collect();
        names.sort_unstable();
        names.dedup();
        names
    };
    let categories = names(Body::left_side);
    let classes = names(|body| if let Body::Member { class, .. } = body { Some(*class) } else { None });
    let mut found = Vec::new();
    for (name, statement) in undefined.categories {
        let guess = if found.len() < MOST_GUESSED { typo(&name, categories.iter().copied()) } else { None };
        found.push(finding(Problem::NoRules(CategoryName(name).to_string()), guess, statement));
    }
    for (place, (name, statement)) in bare::in_phrases(grammar).into_iter().enumerate() {
        let may_be_typo = looks_like_category(name) || name.chars().count() >= SHORTEST_MISSPELT;
        let guess = if place < MOST_GUESSED && may_be_typo { typo(&name, categories.iter().copied()) } else { None };
        // `Number -> number` is a habit, and no slip.
        let is_slip = guess.as_ref().is_some_and(|guess| guess.meant.to_lowercase() != name.as_str());
        if looks_like_category(name) || is_slip {
            found.push(finding(Problem::BareWord(CategoryName(name).to_string()), guess, statement));
        }
    }
    for (name, statement) in undefined.classes {
        let guess = if found.len() < MOST_GUESSED { typo(&name, classes.iter().copied()) } else { None };
        found.push(finding(Problem::EmptyClass(Pattern::Class(name).to_string()), guess, statement));
    }
    for (name, statement) in undefined.macros {
        found.push(finding(Problem::NoFormula(name.to_string()), None, statement));
    }
    found
}

fn layers(prepared: &Prepared) -> Result<Vec<Finding>> {
    struct Transducer<'a> {
        first: &'a Statement,
        starts: bool,
        ends: bool,
    }
    let lexicon = &prepared.model()?.lexicon;
    let is_foreign = |pattern| match pattern {
        Pattern::Word(word) => lexicon.id(word).is_none_or(|id| !lexicon.is_in_vocabulary(id)),
        _ => false,
    };
    let mut found = Vec::new();
    let mut transducers: BTreeMap<Name, Transducer> = BTreeMap::new();
    for statement in prepared.grammar.statements() {
        match &statement.body {
            Body::Bigram(..) if statement.body.has_pattern(is_foreign) => {
                found.push(finding(Problem::ForeignWord, None, statement));
            }
            Body::Fst { name, part } => {
                let own =
                    transducers.entry(*name).or_insert(Transducer { first: statement, starts: false, ends: false });
                own.starts |= matches!(**part, FstPart::Start(_));
                own.ends |= matches!(**part, FstPart::Final(_));
            }
            _ => {}
        }
    }
    for (name, Transducer { first, starts, ends }) in transducers {
        if !starts {
            found.push(finding(Problem::NoStartState { transducer: name.to_string() }, None, first));
        }
        if !ends {
            found.push(finding(Problem::NoFinalState { transducer: name.to_string() }, None, first));
        }
    }
    Ok(found)
}

/// Weights seem meant to sum to 1 where, of the choices that are weighted, at least half do or nearly do.
fn sums(prepared: &Prepared) -> Result<Vec<Finding>> {
    let grammar = &prepared.grammar;
    let mut groups = normal::groups(grammar, prepared.model()?);
    let is_weighted = |group: &normal::Group| {
        group.members.iter().any(|member| grammar.get(member.0).is_some_and(|s| s.weight.log() != 0.0))
    };
    let weighted: Vec<f64> = groups.iter().filter(|group| is_weighted(group)).map(|group| group.sum(grammar)).collect();
    let is_one = |sum: f64| (sum - 1.0).abs() < ROUNDING;
    let nearly = weighted.iter().filter(|&&sum| (sum - 1.0).abs() < NEARLY).count();
    let is_meant =
        nearly * 2 >= weighted.len().max(1) && (nearly == weighted.len() || weighted.iter().any(|&sum| is_one(sum)));
    groups.retain(|group| is_meant && !group.overlaps && !is_one(group.sum(grammar)));
    let wrong_sum = |group: normal::Group| {
        let problem = Problem::Sum { group: group.name.to_string(), sum: group.sum(grammar) };
        Some(finding(problem, None, grammar.get(group.members[0].0)?))
    };
    Ok(groups.into_iter().filter_map(wrong_sum).collect())
}
