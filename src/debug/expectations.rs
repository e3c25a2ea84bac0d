//! Whether what is expected of a sentence holds.

use rustc_hash::FxHashMap;

use super::weights::TIE;
use crate::language::grammar::{Body, Claim, Statement};
use crate::language::syntax::brackets;
use crate::parse::forest::Keep;
use crate::parse::lattice::Lattice;
use crate::parse::lattice::tokens::{self, Tokeniser, Tokens};
use crate::parse::model::{Capability, Model, WordId};

use crate::parse::prepared::Prepared;
use crate::parse::{Algorithm, Engine, Extent, Parse, Parser, Parses, Request};
pub use crate::report::answers::debugging::checking::Verdict;
use crate::support::error::{Kind, Result};
use crate::support::view::penn_label;
use crate::support::wording::counted;

type Choice = Option<&'static Algorithm>;

pub fn check_grammar(prepared: &Prepared, tokeniser: Tokeniser, algorithm: Choice) -> Result<Vec<Verdict>> {
    check_all(prepared, tokeniser, algorithm, prepared.grammar.statements())
}

/// Checks the expectations among some statements. One that cannot be checked does not hold.
pub fn check_all<'a>(
    prepared: &Prepared,
    tokeniser: Tokeniser,
    algorithm: Choice,
    statements: impl Iterator<Item = &'a Statement>,
) -> Result<Vec<Verdict>> {
    let mut verdicts = Vec::new();
    for statement in statements {
        let Body::Expect { sentence, claim, .. } = &statement.body else { continue };
        crate::support::interrupt::check()?;
        let tokens = prepared.model().and_then(|model| tokeniser.tokens(model, sentence));
        let (holds, found) = match tokens.and_then(|tokens| check(prepared, algorithm, &tokens, &claim.0)) {
            Err(error) if !error.is(Kind::Interrupted) => (false, error.summary()),
            outcome => outcome?,
        };
        verdicts.push(Verdict { statement: statement.to_string(), place: statement.place(), holds, found });
    }
    Ok(verdicts)
}

fn check(prepared: &Prepared, algorithm: Choice, tokens: &Tokens, claim: &Claim) -> Result<(bool, String)> {
    let parser = || prepared.parser()?.for_sentence(tokens, Extent::Parses);
    let parse = |keep| parser()?.parse(tokens, Request { algorithm, keep, beam: None });
    Ok(match claim {
        Claim::Accepted(yes) => {
            let accepted = parse(Keep::Best)?.is_accepted();
            (accepted == *yes, if accepted { "it parses" } else { "no parse" }.to_owned())
        }
        Claim::Count(wanted) => {
            let count = parse(Keep::All)?.count()?;
            (count.to_string() == *wanted, count.of_things("parse"))
        }
        Claim::Prefix(yes) => {
            let algorithm = algorithm.filter(|algorithm| matches!(algorithm.engine, Engine::LeftToRight(_)));
            let mut prefix = prepared.prefix(algorithm)?;
            let tokens = prefix.furthest_cutting(&[], tokens)?;
            prefix.set(&tokens)?;
            let is_correct =
                prefix.correct() == tokens.len() && (prefix.is_complete() || !prefix.next_tokens().is_empty());
            (is_correct == *yes, format!("correct for {}", counted(prefix.correct(), "word")))
        }
        Claim::Tree(wanted) => check_tree(&*parser()?, Request { algorithm, ..Request::ALL }, tokens, wanted)?,
    })
}

/// The leaves of a tree are underlying words, escaped. Where they can be typed as they stand, they
/// are parsed as tokens. Otherwise the tree must be the best one over those words.
fn check_tree(parser: &Parser, request: Request, tokens: &Tokens, wanted: &str) -> Result<(bool, String)> {
    let model = &parser.model;
    let as_typed = is_best(model, parser.parse_ranked(tokens, request)?, Some(tokens), wanted)?;
    if as_typed.0 || !model.has(Capability::Trees) {
        return Ok(as_typed);
    }
    let tree = brackets::one_tree(wanted)?;
    let mut printed_as: FxHashMap<String, Vec<WordId>> = FxHashMap::default();
    for word in model.lexicon.vocabulary() {
        printed_as.entry(penn_label(&model.token(word))).or_default().push(word);
    }
    let leaves = brackets::words(&tree).into_iter().map(|leaf| printed_as.get(leaf).cloned());
    let Some(leaves) = leaves.collect::<Option<Vec<_>>>() else { return Ok(as_typed) };
    let stands_for = |(token, words): (&String, &Vec<WordId>)| {
        let readings = tokens::readings(model, token);
        words.iter().all(|word| readings.iter().any(|(read, _)| read == word))
    };
    let are_tokens = tokens.len() == leaves.len() && tokens.iter().zip(&leaves).all(stands_for);
    if model.layers.transducers.is_empty() && (are_tokens || !tokens.overlapping.is_empty()) {
        return Ok(as_typed);
    }
    is_best(model, parser.parse_lattice_ranked(Lattice::of_words(model, &leaves)?, request)?, None, wanted)
}

/// Any tree that ties with the best will do, since ties fall differently by algorithm.
/// Its leaves may be the grammar's words, or the `tokens` as they were typed.
fn is_best(model: &Model, mut parses: Parses, tokens: Option<&Tokens>, wanted: &str) -> Result<(bool, String)> {
    const MOST_TIES: usize = 2000;
    let penn = |parse: &Parse| parse.plain_tree(model).map(|tree| tree.penn()).unwrap_or_default();
    let Some(best) = parses.nth(model, 0)? else { return Ok((false, "no parse".to_owned())) };
    let found = format!("the best is {}", penn(&best));
    for rank in 0..MOST_TIES {
        let Some(tie) = parses.nth(model, rank)?.filter(|tie| tie.weight >= best.weight - TIE) else { break };
        let typed = tokens.and_then(|tokens| tie.plain_tree_over(model, &tie.typed_words(model, tokens)));
        if penn(&tie) == wanted || typed.is_some_and(|tree| tree.penn() == wanted) {
            return Ok((true, found));
        }
    }
    Ok((false, found))
}
