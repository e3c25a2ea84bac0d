//! All that can be said of a rejected sentence, or of a parse that the user had in mind.
//!
//! Each answer comes with the statements of the repairs that it offers.

use std::time::Duration;

use super::failure::{self, optional};
use super::intended::{self, Built};
use super::weights::{self, TIE};
use super::{bare, nearest, pieces, repair};
use crate::language::grammar::Statement;
use crate::parse::Parse;
use crate::parse::lattice::tokens::{Tokeniser, Tokens};
use crate::parse::model::Capability;
use crate::parse::prepared::Prepared;
use crate::report::answers::debugging::failure::Cause;
use crate::report::answers::debugging::why::{Addition, Intended, Rejection, Repair, Search, Weighing, Why};
use crate::support::error::{Error, Result};
use crate::support::view::TreeView;
use crate::support::wording::counted;

/// With room for the root symbol and a few edits, within the nodes that `reach` has bits for.
const LONGEST_EXPLAINED: usize = 120;
/// The nearest sentence comes last, when the user has already waited for the repairs.
const NEAREST_TIME: Duration = Duration::from_millis(400);

const CLASH_PATIENCE: Duration = Duration::from_secs(2);

pub type Offers = Vec<Vec<Statement>>;

pub enum Meant {
    Tree(TreeView),
    /// Counted from 1, with 0 for the root.
    Heads(Vec<usize>),
}

fn lines(statements: &[Statement]) -> Vec<String> {
    statements.iter().map(Statement::to_string).collect()
}

/// The offers are `None` if no repairs were looked for.
pub fn rejected(
    prepared: &Prepared,
    tokeniser: Tokeniser,
    text: &str,
    patience: Duration,
) -> Result<(Why, Option<Offers>)> {
    let mut why = Why::default();
    if prepared.grammar.kind().is_none() {
        return Ok((why, None));
    }
    // Someone who asks why will wait for the clash or the partial linkage in a large grammar.
    let is_slow = prepared.grammar.has_features() || prepared.model()?.has(Capability::Links);
    let waiting = if is_slow { patience.max(CLASH_PATIENCE) } else { patience };
    let (failure, explanations) = failure::with_clashes(prepared, tokeniser, text, waiting)?;
    for cause in &failure.causes {
        match cause {
            Cause::Broken(linkage) => why.broken = Some(linkage.clone()),
            Cause::Skips(partial) => why.partial = Some(partial.clone()),
            _ => {}
        }
    }
    let clashes = explanations.first().map(|first| first.clashes.clone()).unwrap_or_default();
    let relaxations = explanations.into_iter().flat_map(|own| own.relaxations).collect();
    let tokens = &failure.tokens;
    if tokens.len() > LONGEST_EXPLAINED {
        why.rejection = Some(Rejection { failure, search: None, reached_bound: true, clashes });
        return Ok((why, None));
    }
    let pieces = optional(patience, || pieces::cover(prepared.parser()?, tokens))?.unwrap_or_default();
    let as_meant = bare::as_meant(prepared, tokens)?;
    let (repairs, reached_bound) =
        repair::search(as_meant.as_ref().unwrap_or(prepared), tokeniser, tokens, relaxations)?;
    let is_spelt_out = || Ok(prepared.factored()?.is_none() && prepared.language().is_ok());
    let predicts = optional(patience, is_spelt_out)? == Some(true);
    let nearest = || if predicts { nearest::sentence(prepared.language()?, tokens) } else { Ok(None) };
    let nearest = optional(patience.min(NEAREST_TIME), nearest)?.flatten();
    let search = Search { pieces, nearest, predicts };
    why.rejection = Some(Rejection { failure, search: Some(search), reached_bound, clashes });
    let mut offers = Offers::new();
    for repair in repairs {
        let statements = prepared.grammar.additions_in_own_style(repair.statements);
        why.repairs.push(Repair { statements: lines(&statements), reason: repair.reason, breaks: repair.breaks });
        offers.push(statements);
    }
    Ok((why, Some(offers)))
}

/// `best` gives the best parse with the tokens that it is of, which is asked for only if the one meant exists.
pub fn intended(
    prepared: &Prepared,
    tokens: &[String],
    outcome: intended::Outcome,
    best: impl FnOnce() -> Result<(Parse, Tokens)>,
) -> Result<(Intended, Option<Offers>)> {
    let mut answer = Intended { exists: outcome.is_ok(), lacks: Vec::new(), repairs: Vec::new(), weighing: None };
    let mut statements = Vec::new();
    match outcome {
        Ok(built) => answer.weighing = Some(weigh(prepared, tokens, built, best()?)?),
        Err(lacks) => {
            for lack in lacks {
                answer.lacks.push(lack.reason);
                statements.extend(lack.statement);
            }
        }
    }
    let statements = prepared.grammar.additions_in_own_style(statements);
    if statements.is_empty() || !prepared.with(&statements)?.parser()?.accepts(tokens)? {
        return Ok((answer, None));
    }
    answer.repairs.push(Addition { statements: lines(&statements) });
    Ok((answer, Some(vec![statements])))
}

/// Builds the parse that was meant, or finds what the grammar lacks for it.
pub fn build(prepared: &Prepared, tokens: &[String], meant: Meant) -> Result<intended::Outcome> {
    let model = prepared.model()?;
    model.require(Capability::IntendedTrees)?;
    if tokens.len() > LONGEST_EXPLAINED {
        return Err(Error::not_applicable(format!("this works on up to {LONGEST_EXPLAINED} words"))
            .hint("`:choices` narrows the parses by questions"));
    }
    let heads = match meant {
        Meant::Tree(tree) if model.has(Capability::Categories) => {
            return intended::tree(&prepared.grammar, model, &tree, tokens);
        }
        Meant::Tree(tree) => intended::heads_of(&tree).ok_or_else(|| {
            Error::usage("each bracket must hold one word, its head").hint("write (saw (she she) saw (stars stars))")
        })?,
        Meant::Heads(heads) if heads.len() == tokens.len() => heads,
        Meant::Heads(heads) => {
            let (words, heads) = (counted(tokens.len(), "word"), counted(heads.len(), "head"));
            return Err(Error::usage(format!("the last sentence has {words}, and these are {heads}")));
        }
    };
    intended::dependencies(model, tokens, &heads)
}

fn weigh(prepared: &Prepared, tokens: &[String], mut built: Built, (best, typed): (Parse, Tokens)) -> Result<Weighing> {
    let (grammar, model) = (&prepared.grammar, prepared.model()?);
    built.words.sort_unstable();
    let words = built.words.iter().map(|&(at, word)| (word, tokens.get(at)));
    let own = weights::of_parts(grammar, model, &built.productions, words);
    let log_weight: f64 = own.iter().map(|factor| factor.log).sum();
    let is_best = log_weight > best.weight - TIE;
    let statements = (!is_best).then(|| weights::differences(&own, &weights::of_parse(grammar, model, &typed, &best)));
    Ok(Weighing { log_weight, log_best: best.weight, statements })
}
