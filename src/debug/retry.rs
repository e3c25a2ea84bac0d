//! Another way to read a rejected sentence, under which it parses.

use std::sync::Arc;

use crate::language::grammar::{Body, Cutting};
use crate::parse::lattice::tokens::{self, Input, Tokeniser, Tokens};
use crate::parse::model::{Capability, Model};
use crate::parse::prepared::Prepared;
use crate::parse::{Extent, Parser};
use crate::support::error::Result;
use crate::support::interrupt;

const SENTENCE_ENDS: [char; 7] = ['.', '?', '!', '…', '。', '？', '！'];

pub struct Retry {
    pub tokeniser: Tokeniser,
    pub needs_bare_words: bool,
    /// The punctuation at the end that was left out, since the grammar has no such word.
    pub without: Option<String>,
    pub parser: Arc<Parser>,
    pub tokens: Tokens,
}

/// The smallest changes first, beginning with none.
pub fn variations(now: Tokeniser) -> Vec<Tokeniser> {
    let mut all = Vec::new();
    for cutting in [now.cutting, Cutting::Punctuation, Cutting::Words, Cutting::Characters, Cutting::Grammar] {
        for fold_case in [now.fold_case, true] {
            let tokeniser = Tokeniser { cutting, fold_case };
            if !all.contains(&tokeniser) {
                all.push(tokeniser);
            }
        }
    }
    all
}

pub fn find(prepared: &Prepared, now: Tokeniser, text: &str) -> Result<Option<Retry>> {
    // That cutting has tried all that a dictionary's authors meant to allow.
    if now.cutting == Cutting::Affixes {
        return Ok(None);
    }
    let model = prepared.model()?;
    let typed = now.tokens(model, text)?;
    let strangers = count_strangers(model, &typed);
    let mut parsers = vec![(prepared.parser()?.clone(), false)];
    if strangers > 0 && names_a_bare_word(prepared, text)? {
        parsers.push((prepared.with(&[Body::BareWords.into()])?.parser()?.clone(), true));
    }
    // A grammar that has the letters as words could spell out almost anything, so words that were
    // typed apart and are all known may be joined, but not chopped up.
    let is_well_cut = strangers == 0 && typed.len() > 1;
    let mut tried = vec![(typed, false)];
    for (text, without) in [(text, None)].into_iter().chain(without_its_end(model, text)) {
        for (parser, needs_bare_words) in parsers.iter().cloned() {
            for tokeniser in variations(now) {
                interrupt::check()?;
                let attempt = (tokeniser.tokens(&parser.model, text)?, needs_bare_words);
                let (tokens, _) = &attempt;
                // Where unknown tokens have senses, any heap of pieces might parse.
                let is_clearer = count_strangers(&parser.model, tokens) < strangers.max(1);
                let only_chops = tokeniser.cutting != now.cutting
                    && matches!(tokeniser.cutting, Cutting::Characters | Cutting::Grammar)
                    && !tokens.words().iter().any(|word| word.contains(' '));
                if is_well_cut && only_chops {
                    continue;
                }
                if !is_clearer || tried.contains(&attempt) || !tokens.unknown(&parser.model).is_empty() {
                    continue;
                }
                if parser.accepts(tokens)? {
                    let parser = parser.for_sentence(tokens, Extent::Parses)?;
                    return Ok(Some(Retry { tokeniser, needs_bare_words, without, parser, tokens: tokens.clone() }));
                }
                tried.push(attempt);
            }
        }
    }
    Ok(None)
}

/// How many of the tokens have no senses of their own.
pub fn count_strangers(model: &Model, tokens: &Tokens) -> usize {
    tokens.words().into_iter().filter(|token| !tokens::is_known(model, token)).count()
}

/// Whether the text holds the name of a category with no rules, which `%bare-words` would make a word.
fn names_a_bare_word(prepared: &Prepared, text: &str) -> Result<bool> {
    let (grammar, model) = (&prepared.grammar, prepared.model()?);
    if grammar.bare_words_hold() || !model.has(Capability::Categories) {
        return Ok(false);
    }
    let text = text.to_lowercase();
    let mut names = model.named().map(|cat| model.name(cat));
    Ok(names.any(|name| !grammar.has_rules_for(name) && text.contains(&name.to_lowercase())))
}

fn without_its_end<'a>(model: &Model, text: &'a str) -> Option<(&'a str, Option<String>)> {
    let text = text.trim_end();
    let is_foreign = |mark: char| SENTENCE_ENDS.contains(&mark) && !tokens::is_known(model, &mark.to_string());
    let (rest, end) = text.split_at(text.trim_end_matches(is_foreign).len());
    (!end.is_empty() && !rest.is_empty()).then(|| (rest, Some(end.to_owned())))
}
