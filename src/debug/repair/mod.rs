//! The smallest changes to a grammar that make it accept a sentence.
//!
//! Candidates come from the chart (`joins`) and from the statements about similar words (`lexical`).
//! They are ranked by how much they look like the grammar's own (`prior`), and tried by parsing.

mod dictionary;
mod joins;
mod lexical;
mod prior;

use std::cell::Cell;
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::clash::Relaxation;
use super::failure::optional;
use super::{expectations, pieces};
use crate::language::grammar::{Body, Grammar, Pattern, Rule, Statement, Unkeyed, Word};
use crate::parse::lattice::tokens::{self, Tokeniser};
use crate::parse::model::{Capability, Model};
use crate::parse::prepared::Prepared;
use crate::support::error::Result;
use crate::support::interrupt;

const MOST_OFFERED: usize = 4;
const MOST_STATEMENTS: usize = 8;
const TIME: Duration = Duration::from_secs(4);
/// For the guesses that the chart cannot vouch for, once there is something to offer or to expect.
const GUESSING_TIME: Duration = Duration::from_millis(250);
/// What a repair gains for each expectation that it mends, and loses for each that it breaks.
const MENDS: f64 = 2.0;
const BREAKS: f64 = -100.0;
/// The disorder that each phrase adds to a sentence's pieces, and each token that is no phrase.
const PHRASE_DISORDER: usize = 2;
const TOKEN_DISORDER: usize = 3;
/// What a step towards a repair gains for each unit of disorder that it takes away.
const ORDERS: f64 = 2.0;
/// The class of words that are merely mentioned.
const OTHER_CLASS: &str = "other";

fn other_class() -> Pattern {
    Pattern::Class(OTHER_CLASS.into())
}

fn keep_best<T>(things: &mut Vec<T>, most: usize, score: impl Fn(&T) -> f64) {
    things.sort_by(|a, b| score(b).total_cmp(&score(a)));
    things.truncate(most);
}

#[derive(Clone)]
pub struct Repair {
    pub statements: Vec<Statement>,
    /// What is wrong, in the grammar writer's terms.
    pub reason: String,
    /// The expectations that hold now and would not.
    pub breaks: Vec<String>,
    score: f64,
    /// Whether the chart shows that one use of it completes a parse.
    is_wanted: bool,
}

impl Repair {
    fn guess(statement: Statement, reason: String, score: f64) -> Repair {
        Repair { statements: vec![statement], reason, breaks: Vec::new(), score, is_wanted: false }
    }

    fn after(mut self, earlier: &[Repair]) -> Repair {
        self.statements.splice(..0, earlier.iter().flat_map(|repair| repair.statements.clone()));
        let reasons: Vec<&str> = earlier.iter().chain([&self]).map(|repair| repair.reason.as_str()).collect();
        Repair { reason: reasons.join("; "), ..self }
    }
}

/// The repairs, the best first, and whether the search was cut short. Where features clash, relaxing them is enough.
pub fn search(
    prepared: &Prepared,
    tokeniser: Tokeniser,
    tokens: &[String],
    relaxations: Vec<Relaxation>,
) -> Result<(Vec<Repair>, bool)> {
    let trial = Trial { relevant: relevant_part(prepared, tokens)?, tokens, lacks_joins: Cell::new(false) };
    let mut found = Vec::new();
    let mut is_whole = optional(TIME, || trial.relax(relaxations, &mut found))?.is_some();
    if found.is_empty() {
        is_whole &= optional(TIME, || trial.search(prepared, &mut found))?.is_some();
    }
    is_whole &= !trial.lacks_joins.get();
    if prepared.grammar.has_expectations() {
        is_whole &= optional(TIME, || weigh_expectations(prepared, tokeniser, &mut found))?.is_some();
    }
    found.truncate(MOST_OFFERED);
    Ok((found, !is_whole))
}

/// Notes what each repair breaks, and moves up those that break least and mend most.
fn weigh_expectations(prepared: &Prepared, tokeniser: Tokeniser, repairs: &mut [Repair]) -> Result<()> {
    let before = expectations::check_grammar(prepared, tokeniser, None)?;
    for repair in repairs.iter_mut() {
        let after = expectations::check_grammar(&prepared.with(&repair.statements)?, tokeniser, None)?;
        for (before, after) in before.iter().zip(after).filter(|(before, after)| before.holds != after.holds) {
            repair.score += if after.holds { MENDS } else { BREAKS };
            if before.holds {
                repair.breaks.push(after.statement);
            }
        }
    }
    repairs.sort_by(|a, b| b.score.total_cmp(&a.score));
    Ok(())
}

/// Puts a word in the vocabulary without saying anything else about it.
fn mention(word: Word) -> Statement {
    Body::Member { class: OTHER_CLASS.into(), word }.into()
}

/// The statements that can bear on these tokens, so that trying a repair does not cost the whole grammar.
pub fn relevant_part(prepared: &Prepared, tokens: &[String]) -> Result<Prepared> {
    let (grammar, model) = (&prepared.grammar, prepared.model()?);
    if !model.layers.is_word_by_word() || model.has(Capability::Links) {
        return Ok(prepared.clone());
    }
    let readings = tokens.iter().flat_map(|token| tokens::readings(model, token));
    let words: Vec<Word> = readings.map(|(word, _)| model.lexicon.word(word)).collect();
    let is_present = |word: &Word| words.contains(word) || tokens.iter().any(|token| word.text == token.as_str());
    let is_absent = |pattern: Pattern| matches!(pattern, Pattern::Word(word) if !is_present(&word));
    let first_root = grammar.statements().map(|statement| &statement.body).find(|body| matches!(body, Body::Root(_)));
    let bears = |statement: &&Statement| match &statement.body {
        Body::Expect { .. } => false,
        Body::Sense { token, readings } => token.is_none() || readings.0.iter().any(|reading| is_present(&reading.0)),
        Body::Frame(frame) => !is_absent(frame.head),
        Body::Rule(Rule { regular: Some(regular), children, bracket, .. }) => {
            !is_absent(*bracket) && regular.can_be(&|place| !is_absent(children[place].pattern))
        }
        // These change what the rest mean just by being there.
        Body::Root(pattern) => !is_absent(*pattern) || first_root == Some(&statement.body),
        Body::Governs { .. } => true,
        body => !body.has_pattern(is_absent) || body.has_pattern(|pattern| pattern == Pattern::Root),
    };
    let start = grammar.whole_start().map(|start| Body::Start(Unkeyed(start)).into());
    let pinned = words.iter().map(|&word| Body::Member { class: "".into(), word }.into());
    let statements = grammar.statements().filter(bears).cloned().chain(start).chain(pinned);
    Ok(Prepared::new(Grammar::from_statements(statements)?, prepared.limits))
}

fn unknown(model: &Model, tokens: &[String]) -> Vec<Word> {
    let mut seen = FxHashSet::default();
    let unknown = tokens.iter().filter(|token| tokens::readings(model, token).is_empty() && seen.insert(*token));
    unknown.map(|token| Word::new(token, None)).collect()
}

struct Trial<'a> {
    relevant: Prepared,
    tokens: &'a [String],
    /// Whether the search of the chart ever ran out of time or room.
    lacks_joins: Cell<bool>,
}

impl Trial<'_> {
    fn works(&self, repair: &Repair) -> Result<bool> {
        interrupt::check()?;
        match self.relevant.with(&repair.statements)?.parser()?.accepts(self.tokens) {
            // A repair may make a cyclic structure.
            Err(error) if error.is(crate::support::error::Kind::Grammar) => Ok(false),
            other => other,
        }
    }

    fn relax(&self, relaxations: Vec<Relaxation>, found: &mut Vec<Repair>) -> Result<()> {
        for (statements, reason) in relaxations {
            let repair = Repair { statements, reason, breaks: Vec::new(), score: 0.0, is_wanted: true };
            let bodies =
                |own: &Repair| own.statements.iter().map(|statement| statement.body.clone()).collect::<Vec<_>>();
            if found.len() < 2 * MOST_OFFERED
                && found.iter().all(|other| bodies(other) != bodies(&repair))
                && self.works(&repair)?
            {
                found.push(repair);
            }
        }
        Ok(())
    }

    fn search(&self, prepared: &Prepared, found: &mut Vec<Repair>) -> Result<()> {
        let mut taken: Vec<Repair> = Vec::new();
        while taken.len() < MOST_STATEMENTS {
            let statements: Vec<Statement> = taken.iter().flat_map(|repair| repair.statements.clone()).collect();
            let extended = (!statements.is_empty()).then(|| prepared.with(&statements)).transpose()?;
            let candidates = self.candidates(extended.as_ref().unwrap_or(prepared))?;
            self.try_in_order(&candidates, &taken, found)?;
            if !found.is_empty() {
                break;
            }
            let Some(step) = self.best_step(candidates, &taken)? else { break };
            taken.push(step);
        }
        Ok(())
    }

    fn candidates(&self, prepared: &Prepared) -> Result<Vec<Repair>> {
        let unknown = unknown(prepared.model()?, self.tokens);
        if unknown.is_empty() && dictionary::is_large(prepared.model()?) {
            let mut candidates = dictionary::candidates(prepared.parser()?, self.tokens)?;
            keep_best(&mut candidates, MOST_OFFERED, |candidate| candidate.score);
            return Ok(candidates);
        }
        let mentions: Vec<Statement> = unknown.iter().copied().map(mention).collect();
        let extended = (!unknown.is_empty()).then(|| prepared.with(&mentions)).transpose()?;
        let knowing = extended.as_ref().unwrap_or(prepared);
        let mut candidates = lexical::candidates(prepared, knowing, self.tokens, &unknown)?;
        if knowing.model()?.has(Capability::Trees) {
            match optional(TIME / 2, || joins::candidates(knowing, self.tokens))? {
                Some(joins) => candidates.extend(joins),
                None => self.lacks_joins.set(true),
            }
        }
        for candidate in &mut candidates {
            let names = |word: &&Word| {
                candidate.statements.iter().any(|s| s.body.has_pattern(|pattern| pattern == Pattern::Word(**word)))
            };
            if let Some(word) = unknown.iter().find(names).filter(|_| candidate.statements.len() == 1) {
                candidate.reason = format!("`{}` is not a word of the grammar", word.text);
            }
        }
        candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
        let mut seen = FxHashSet::default();
        candidates
            .retain(|candidate| seen.insert(candidate.statements.iter().map(|s| s.body.clone()).collect::<Vec<_>>()));
        Ok(candidates)
    }

    fn try_in_order(&self, candidates: &[Repair], taken: &[Repair], found: &mut Vec<Repair>) -> Result<()> {
        let started = interrupt::now();
        let has_wanted = candidates.iter().any(|candidate| candidate.is_wanted);
        for candidate in candidates {
            let patience = if has_wanted || !found.is_empty() { GUESSING_TIME } else { GUESSING_TIME * 2 };
            if found.len() < 2 * MOST_OFFERED && (candidate.is_wanted || interrupt::now() - started < patience) {
                let repair = candidate.clone().after(taken);
                if self.works(&repair)? {
                    found.push(repair);
                }
            }
        }
        Ok(())
    }

    /// Where no one change is enough, the likeliest of those that leave the fewest pieces.
    fn best_step(&self, candidates: Vec<Repair>, taken: &[Repair]) -> Result<Option<Repair>> {
        const MOST_TRIED: usize = 20;
        let disorder = |step: Option<&Repair>| -> Result<usize> {
            let statements: Vec<Statement> =
                taken.iter().chain(step).flat_map(|repair| repair.statements.clone()).collect();
            let cover = pieces::cover(self.relevant.with(&statements)?.parser()?, self.tokens)?;
            Ok(cover
                .iter()
                .map(|piece| if piece.categories.is_empty() { TOKEN_DISORDER } else { PHRASE_DISORDER })
                .sum())
        };
        let now = disorder(None)?;
        let mut best: Option<(f64, Repair)> = None;
        for (tried, candidate) in candidates.into_iter().enumerate() {
            if tried >= MOST_TRIED && best.is_some() {
                break;
            }
            let gain = now.saturating_sub(disorder(Some(&candidate))?);
            let worth = candidate.score + ORDERS * gain as f64;
            if gain > 0 && best.as_ref().is_none_or(|&(most, _)| worth > most) {
                best = Some((worth, candidate));
            }
        }
        Ok(best.map(|(_, step)| step))
    }
}
