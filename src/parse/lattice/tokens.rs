//! Cutting a sentence into tokens, and finding the words that a token stands for.

use std::ops::{Deref, Range};
use std::sync::Arc;

use smallvec::SmallVec;

use super::cuttings;
pub use crate::language::grammar::Cutting;
use crate::language::grammar::Grammar;
use crate::parse::link;
use crate::parse::model::{Model, WordId};
use crate::parse::scores::Scores;
use crate::parse::typed::TypedPiece;
use crate::support::error::Result;
use crate::support::interrupt;
use crate::support::limits::Limit;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tokeniser {
    pub cutting: Cutting,
    pub fold_case: bool,
}

/// What the user has set, whatever a grammar says.
#[derive(Clone, Copy, Default)]
pub struct Overrides {
    pub cutting: Option<Cutting>,
    pub fold_case: Option<bool>,
}

impl Overrides {
    /// How this grammar's sentences are cut.
    pub fn tokeniser(self, grammar: &Grammar) -> Tokeniser {
        let (cutting, fold_case) = grammar.token_settings();
        Tokeniser {
            cutting: self.cutting.or(cutting).unwrap_or_default(),
            fold_case: self.fold_case.or(fold_case).unwrap_or_default(),
        }
    }
}

/// A token in one of several ways to cut a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stretch {
    pub token: String,
    pub pieces: Range<usize>,
    /// Its bytes in the text.
    pub place: Range<usize>,
}

/// A sentence, cut wherever any of its words ends. As a slice it is those pieces, which are the
/// tokens themselves unless it can be cut in several ways.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tokens {
    pieces: Vec<String>,
    /// One for each piece, or none if they were typed as they are, with spaces between.
    pub typed: Vec<TypedPiece>,
    /// If there are several ways, the tokens of them all, in order of their starts and then their ends.
    pub overlapping: Vec<Stretch>,
    pub scores: Option<Arc<Scores>>,
}

impl Deref for Tokens {
    type Target = [String];

    fn deref(&self) -> &[String] {
        &self.pieces
    }
}

impl From<Vec<String>> for Tokens {
    fn from(pieces: Vec<String>) -> Tokens {
        Tokens { pieces, ..Tokens::default() }
    }
}

impl Tokens {
    fn of_stretches(text: &str, words: Vec<Stretch>) -> Tokens {
        let pieces = pieces(text, &words);
        if pieces.len() >= words.len() {
            return Tokens::from(words.into_iter().map(|word| word.token).collect::<Vec<_>>());
        }
        Tokens { pieces: pieces.into_iter().map(str::to_owned).collect(), overlapping: words, ..Tokens::default() }
    }

    /// The way that takes the longest word at each step.
    pub fn one_way(&self) -> Vec<String> {
        if self.overlapping.is_empty() {
            return self.pieces.clone();
        }
        let mut way = Vec::new();
        let mut at = 0;
        for alike in self.overlapping.chunk_by(|a, b| a.pieces.start == b.pieces.start) {
            if let Some(longest) = alike.last().filter(|word| word.pieces.start == at) {
                way.push(longest.token.clone());
                at = longest.pieces.end;
            }
        }
        way
    }
}

/// What can be parsed: [`Tokens`], or a plain row of them.
pub trait Input {
    fn pieces(&self) -> &[String];

    fn overlapping(&self) -> &[Stretch] {
        &[]
    }

    fn scores(&self) -> Option<&Arc<Scores>> {
        None
    }

    /// A piece before its case was folded.
    fn unfolded(&self, piece: usize) -> &str {
        &self.pieces()[piece]
    }

    /// The tokens of all the ways to cut it.
    fn words(&self) -> Vec<&String> {
        match self.overlapping() {
            [] => self.pieces().iter().collect(),
            words => words.iter().map(|word| &word.token).collect(),
        }
    }

    /// The tokens that stand for no word.
    fn unknown(&self, model: &Model) -> Vec<String> {
        self.words().into_iter().filter(|token| readings(model, token).is_empty()).cloned().collect()
    }

    /// The tokens that a word of a parse accounts for.
    fn spelling(&self, pieces: Range<usize>) -> &[String] {
        let words = self.overlapping();
        match words.binary_search_by_key(&(pieces.start, pieces.end), |word| (word.pieces.start, word.pieces.end)) {
            Ok(at) => std::slice::from_ref(&words[at].token),
            Err(_) => &self.pieces()[pieces],
        }
    }
}

impl Input for [String] {
    fn pieces(&self) -> &[String] {
        self
    }
}

impl Input for Vec<String> {
    fn pieces(&self) -> &[String] {
        self
    }
}

impl Input for Tokens {
    fn pieces(&self) -> &[String] {
        &self.pieces
    }

    fn overlapping(&self) -> &[Stretch] {
        &self.overlapping
    }

    fn scores(&self) -> Option<&Arc<Scores>> {
        self.scores.as_ref()
    }

    fn unfolded(&self, piece: usize) -> &str {
        self.typed.get(piece).map_or(&self.pieces[piece], |typed| &typed.text)
    }
}

impl Tokeniser {
    /// The tokens as typed, each a slice of `sentence`, as far as they can be told without the grammar.
    pub fn cut<'a>(&self, sentence: &'a str) -> Vec<&'a str> {
        let words = sentence.split_whitespace();
        match self.cutting {
            Cutting::Words | Cutting::Grammar | Cutting::Affixes => words.collect(),
            Cutting::Characters => words.flat_map(characters).collect(),
            Cutting::Punctuation => words.flat_map(|word| without_marks(word, |_| false)).collect(),
        }
    }

    /// The same with the grammar's help: one slice for each piece of [`Tokeniser::tokens`].
    pub fn as_typed<'a>(&self, model: &Model, sentence: &'a str) -> Result<Vec<&'a str>> {
        let is_whole = |text: &str| {
            let token = self.spell(model, text);
            model.layers.senses(&token).is_some() || picks_tag(model, &token)
        };
        Ok(match self.cutting {
            Cutting::Grammar => pieces(sentence, &cuttings::all(model, *self, sentence)?),
            Cutting::Affixes => link::tokens::cut(model, sentence)?.0,
            Cutting::Punctuation => {
                let parts = sentence.split_whitespace().flat_map(|word| without_marks(word, is_whole));
                parts.flat_map(|word| without_clitic(word, is_whole)).collect()
            }
            Cutting::Words | Cutting::Characters => self.cut(sentence),
        })
    }

    /// With case folding, a token that the grammar does not know takes a spelling that it does.
    /// A tag after it stays as it is.
    pub fn spell(&self, model: &Model, token: &str) -> String {
        if !self.fold_case || model.layers.senses(token).is_some() {
            return token.to_owned();
        }
        if let Some(known) = folded(model, token) {
            return known;
        }
        for (text, tag) in tagged_splits(token) {
            let text = folded(model, text).unwrap_or_else(|| text.to_lowercase());
            let tagged = format!("{text}/{tag}");
            if picks_tag(model, &tagged) {
                return tagged;
            }
        }
        token.to_lowercase()
    }

    pub fn tokens(&self, model: &Model, sentence: &str) -> Result<Tokens> {
        if self.cutting == Cutting::Grammar {
            let words = cuttings::all(model, *self, sentence)?;
            let typed = TypedPiece::all(sentence, &pieces(sentence, &words));
            let tokens = Tokens { typed, ..Tokens::of_stretches(sentence, words) };
            return model.limits.check(Limit::Sentence, tokens.len()).map(|()| tokens);
        }
        if self.cutting == Cutting::Affixes {
            let (pieces, overlapping) = link::tokens::cut(model, sentence)?;
            model.limits.check(Limit::Sentence, pieces.len())?;
            let typed = TypedPiece::all(sentence, &pieces);
            return Ok(Tokens {
                pieces: pieces.into_iter().map(str::to_owned).collect(),
                typed,
                overlapping,
                scores: None,
            });
        }
        let typed = self.as_typed(model, sentence)?;
        model.limits.check(Limit::Sentence, typed.len())?;
        let spell = |(step, token)| interrupt::check_at(step).map(|()| self.spell(model, token));
        let pieces = typed.iter().copied().enumerate().map(spell).collect::<Result<Vec<_>>>()?;
        Ok(Tokens { typed: TypedPiece::all(sentence, &typed), ..Tokens::from(pieces) })
    }
}

/// The text, cut wherever one of the words begins.
fn pieces<'a>(text: &'a str, words: &[Stretch]) -> Vec<&'a str> {
    let mut starts: Vec<usize> = words.iter().map(|word| word.place.start).chain([text.len()]).collect();
    starts.dedup();
    starts.windows(2).map(|ends| text[ends[0]..ends[1]].trim_end()).collect()
}

fn characters(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(|_| true)
}

/// Cuts the punctuation off both ends of a word, but for what belongs to a token that `is_whole`.
fn without_marks(word: &str, is_whole: impl Fn(&str) -> bool) -> Vec<&str> {
    /// How many marks at one end of a token are tried, when there are yet more round it.
    const MOST_KEPT: usize = 3;
    let is_mark = |c: char| !c.is_alphanumeric() && !unicode_normalization::char::is_combining_mark(c);
    let start = word.len() - word.trim_start_matches(is_mark).len();
    let end = start + word[start..].trim_end_matches(is_mark).len();
    if end - start == word.len() || is_whole(word) {
        return vec![word];
    }
    let mut core = start..end;
    for from in (0..=start).rev().filter(|&at| word.is_char_boundary(at)).take(MOST_KEPT + 1) {
        for to in (end..=word.len()).filter(|&at| word.is_char_boundary(at)).take(MOST_KEPT + 1) {
            if to - from > core.len() && is_whole(&word[from..to]) {
                core = from..to;
            }
        }
    }
    let marks = |run| if is_whole(run) { vec![run] } else { characters(run).collect() };
    let mut pieces = [marks(&word[..core.start]), vec![&word[core.clone()]], marks(&word[core.end..])].concat();
    pieces.retain(|piece| !piece.is_empty());
    pieces
}

/// Cuts an unknown word before an ending such as `n't` or `'s`, if the grammar has that.
fn without_clitic(word: &str, is_whole: impl Fn(&str) -> bool) -> Vec<&str> {
    let Some(apostrophe) = word.rfind(['\'', '’']).filter(|&at| at > 0 && !is_whole(word)) else { return vec![word] };
    let letter_before = word[..apostrophe].char_indices().next_back().map(|(at, _)| at).filter(|&at| at > 0);
    let cut = letter_before.into_iter().chain([apostrophe]).find(|&at| is_whole(&word[at..]));
    cut.map_or_else(|| vec![word], |at| vec![&word[..at], &word[at..]])
}

/// The known token that differs from this one at most in case.
fn folded(model: &Model, token: &str) -> Option<String> {
    for spelling in [token.to_owned(), token.to_lowercase()] {
        if model.layers.senses(&spelling).is_some() {
            return Some(spelling);
        }
    }
    let mut alike = model.layers.spellings(true).search();
    let known = token.chars().all(|character| alike.take(character)).then(|| alike.word(token)).flatten()?;
    // `unk` is an unknown token like any other, and no way to write the word that stands for them.
    let is_placeholder =
        |&(word, _): &(WordId, f64)| model.layers.weight_as_unknown(&model.lexicon, &known, word).is_some();
    (!readings(model, &known).iter().any(is_placeholder)).then(|| known.to_string())
}

/// Whether the token ends in a tag that chooses among its senses.
fn picks_tag(model: &Model, token: &str) -> bool {
    before_picked_tag(model, token).is_some()
}

/// What comes before such a tag.
pub fn before_picked_tag<'a>(model: &Model, token: &'a str) -> Option<&'a str> {
    let picking = tagged_splits(token).find(|&(_, tag)| {
        readings(model, token).iter().any(|&(word, _)| model.lexicon.word(word).tag.is_some_and(|own| own == tag))
    });
    picking.map(|(text, _)| text)
}

type Readings = SmallVec<[(WordId, f64); 4]>;

/// Whether the token has senses of its own, rather than those for unknown tokens.
pub fn is_known(model: &Model, token: &str) -> bool {
    model.layers.senses(token).is_some()
        || tagged_splits(token)
            .any(|(text, _)| model.layers.senses(text).is_some() && !readings(model, token).is_empty())
}

fn tagged_splits(token: &str) -> impl Iterator<Item = (&str, &str)> {
    token.rmatch_indices('/').take(3).map(|(at, _)| (&token[..at], &token[at + 1..]))
}

pub fn readings(model: &Model, token: &str) -> Readings {
    if let Some(senses) = model.layers.senses(token) {
        return senses.iter().copied().collect();
    }
    for (text, tag) in tagged_splits(token) {
        let senses = model.layers.senses(text);
        let has_tag = |&(word, _): &(WordId, f64)| model.lexicon.word(word).tag.is_some_and(|own| own == tag);
        let picked: Readings = senses.unwrap_or(&model.layers.unknown).iter().copied().filter(has_tag).collect();
        if !picked.is_empty() {
            return picked;
        }
        // A known text with a tag that it has never had is an unknown word with that tag.
        let as_unknown: Readings = model.layers.unknown.iter().copied().filter(has_tag).collect();
        if !as_unknown.is_empty() {
            return as_unknown;
        }
    }
    model.layers.unknown.iter().copied().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn punctuation_comes_off_the_ends_only() {
        let tokeniser = Tokeniser { cutting: Cutting::Punctuation, fold_case: false };
        assert_eq!(tokeniser.cut("(it's 3.5), ..."), ["(", "it's", "3.5", ")", ",", ".", ".", "."]);
    }
}
