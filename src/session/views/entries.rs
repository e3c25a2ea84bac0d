//! What the grammar says about one name. `most` caps the lines that are listed.

use std::time::Duration;

use crate::debug::failure::optional;
use crate::debug::profile;
use crate::language::grammar::{Body, Grammar, Name, Pattern, Statement, Word, is_macro_name};
use crate::language::syntax;
use crate::parse::lattice::tokens;
use crate::parse::link;
use crate::parse::model::{Capability, Model, ROOT, WordId};
use crate::parse::prepared::Prepared;
use crate::report::answers::showing::{Behaviour, Constants, Entry, Head, Listing, Sense, Shown};
use crate::support::error::{Error, Result};

/// Whether a word is split is half of what `:show` is asked, so it is worth a wait even at the prompt.
const PATIENCE_FOR_FLIP_STATES: Duration = Duration::from_secs(2);

const LINES_PER_MACRO: usize = 3;

pub fn listing<'a>(statements: impl Iterator<Item = &'a Statement>, most: usize) -> Listing {
    let mut lines = Grammar::lines(statements);
    let statements = lines.by_ref().take(most).collect();
    Listing { statements, is_cut: lines.next().is_some(), footer: None, gaps: Vec::new() }
}

/// `None` if the grammar does not mention it.
pub fn about(prepared: &Prepared, what: &str, most: usize, patience: Duration) -> Result<Option<Shown>> {
    let (grammar, model) = (&prepared.grammar, prepared.model()?);
    let name = Name::from(what.trim_matches('`'));
    let pattern = syntax::pattern(what);
    let mut words = words_meant(model, what, pattern);
    words.retain(|&word| !model.has(Capability::Links) || !is_macro_name(what) || model.links.formula(word).is_some());
    let mentions_it = |statement: &&Statement| match statement.body {
        ref body if names(grammar, body, name) => true,
        Body::Member { class, .. } if pattern == Some(Pattern::Class(class)) => true,
        ref body => words.is_empty() && body.has_pattern(|own| Some(own) == pattern),
    };
    let listing = listing(grammar.statements().filter(mentions_it), most);
    if !listing.statements.is_empty() {
        return Ok(Some(Shown::Statements(listing)));
    }
    if words.is_empty() {
        return Ok(None);
    }
    let senses = words.iter().map(|&word| sense(prepared, word, most)).collect::<Result<_>>()?;
    let constants = optional(patience, || profile::constants(model))?.map(|found| Constants { g: found.g, t: found.t });
    Ok(Some(Shown::Word(Entry { senses, constants, most_macros: most.div_ceil(LINES_PER_MACRO * words.len()) })))
}

fn words_meant(model: &Model, what: &str, pattern: Option<Pattern>) -> Vec<WordId> {
    match pattern {
        Some(Pattern::Root) => vec![ROOT],
        Some(Pattern::Word(word)) if word.tag.is_some() => model.lexicon.id(word).into_iter().collect(),
        Some(Pattern::Word(word)) if tokens::is_known(model, &word.text) => {
            tokens::readings(model, &word.text).iter().map(|&(word, _)| word).collect()
        }
        _ => match model.layers.senses(what) {
            Some(senses) => senses.iter().map(|&(word, _)| word).collect(),
            None if model.has(Capability::Links) => model.lexicon.id(Word::of_classic(what)).into_iter().collect(),
            None => Vec::new(),
        },
    }
}

/// A category is shown by its rules, or by its uses if it has none.
fn names(grammar: &Grammar, body: &Body, name: Name) -> bool {
    match body {
        Body::Rule(rule) if grammar.has_rules_for(name) => rule.lhs == name,
        Body::Rule(rule) => rule.lhs == name || rule.children.iter().any(|child| child.category == Some(name)),
        Body::Transition(transition) => transition.from == name || transition.to == name,
        Body::Initial { state, .. } | Body::Final { state, .. } => *state == name,
        Body::Macro { name: own, .. } | Body::Fst { name: own, .. } => *own == name,
        Body::Define(define) => define.setting.to_string() == *name || define.keys.contains(&name),
        _ => false,
    }
}

fn sense(prepared: &Prepared, word: WordId, most: usize) -> Result<Sense> {
    let model = prepared.model()?;
    let mut classes: Vec<String> =
        model.lexicon.classes_of(word).iter().map(|&class| model.lexicon.pattern(class).to_string()).collect();
    classes.dedup();
    let behaviour = if model.has(Capability::Links) {
        let missing = || Error::usage(format!("{} has no formula", model.token(word)));
        let formula = model.links.formula(word).ok_or_else(missing)?;
        let defined = |name: Name| Some((name.to_string(), model.links.definition(name)?.to_string()));
        Behaviour::Links {
            disjuncts: link::Automata::disjuncts(model, word)?.to_string(),
            formula: formula.to_string(),
            expanded: model.links.expanded(formula).map(|whole| whole.to_string()),
            macros: model.links.macros_in(formula).into_iter().filter_map(defined).collect(),
        }
    } else {
        Behaviour::Head(head(&prepared.grammar, model, word, most)?)
    };
    Ok(Sense { word: model.token(word), classes, behaviour })
}

fn head(grammar: &Grammar, model: &Model, word: WordId, most: usize) -> Result<Head> {
    let applying = profile::statements(grammar, model, word)?;
    let deciding = applying.iter().filter(|(_, overridden_by)| overridden_by.is_none());
    let listed = applying.iter().take(most).map(|(own, other)| (own.to_string(), other.map(|other| other.to_string())));
    let flips = optional(PATIENCE_FOR_FLIP_STATES, || profile::flip_states(model, word))?;
    Ok(Head {
        statements: deciding.map(|(statement, _)| statement.to_string()).collect(),
        split: flips.as_ref().map(|flips| flips.is_ok()),
        flip_states: flips.clone().and_then(|flips| flips.ok()),
        why_not_split: flips.and_then(|flips| flips.err()),
        listed: listed.collect(),
        applying: applying.len(),
        has_automaton: model.has(Capability::States),
        is_plain: model.is_plain,
    })
}
