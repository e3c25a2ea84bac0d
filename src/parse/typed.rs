//! A sentence as it was typed, and how the words of a parse line up with it.

use std::ops::Range;

use super::Parse;
use super::lattice::Arc;
use super::lattice::tokens::{self, Tokeniser, Tokens};
use super::model::{Model, WordId};
use crate::language::formats::conllu;
use crate::language::formats::lines::span_in;
use crate::support::view::ArcWord;

/// A piece of a sentence, before its case was folded or a word was found for it.
#[derive(Clone, Debug, PartialEq)]
pub struct TypedPiece {
    pub text: String,
    /// Whether the next piece follows with no space.
    pub is_joined: bool,
}

impl TypedPiece {
    /// `pieces` are slices of `sentence`, in order.
    pub fn all(sentence: &str, pieces: &[&str]) -> Vec<TypedPiece> {
        let typed = |(at, piece): (usize, &&str)| {
            let after = &sentence[span_in(sentence, piece).end..];
            let has_empty_suffix = pieces.get(at + 1).is_some_and(|next| next.is_empty());
            let is_joined = has_empty_suffix || after.starts_with(|next: char| !next.is_whitespace());
            TypedPiece { text: (*piece).to_owned(), is_joined }
        };
        pieces.iter().enumerate().map(typed).collect()
    }
}

/// A run of tokens and the words that stand for it. Under a transducer either may be empty, or long.
pub struct Aligned {
    pub tokens: Range<usize>,
    pub words: Range<usize>,
}

impl Tokeniser {
    /// Forms that are cut already. A tag that comes with one picks its word, if the grammar has such a word.
    pub fn given<'a>(&self, model: &Model, words: impl Iterator<Item = (&'a str, Option<&'a str>)>) -> Tokens {
        let (mut pieces, mut typed) = (Vec::new(), Vec::new());
        for (form, tag) in words {
            let token = self.spell(model, &conllu::as_token(form));
            let has_tag = |&(word, _): &(WordId, f64)| model.lexicon.word(word).tag.map(|own| own.as_str()) == tag;
            let tagged = tag.map(|tag| format!("{token}/{tag}"));
            pieces.push(tagged.filter(|tagged| tokens::readings(model, tagged).iter().any(has_tag)).unwrap_or(token));
            typed.push(TypedPiece { text: form.to_owned(), is_joined: false });
        }
        let mut tokens = Tokens::from(pieces);
        tokens.typed = typed;
        tokens
    }
}

impl Tokens {
    pub fn is_joined(&self, piece: usize) -> bool {
        self.typed.get(piece).is_some_and(|piece| piece.is_joined)
    }

    pub fn as_typed(&self, pieces: Range<usize>) -> String {
        let mut text = String::new();
        for at in pieces.clone() {
            text += self.typed.get(at).map_or(&self[at], |piece| &piece.text);
            if at + 1 < pieces.end && !self.is_joined(at) {
                text.push(' ');
            }
        }
        text
    }

    pub fn each_as_typed(&self) -> Vec<String> {
        (0..self.len()).map(|at| self.as_typed(at..at + 1)).collect()
    }

    /// What was typed for a word, with the word's tag. With no pieces it is the word itself.
    fn word(&self, model: &Model, word: WordId, pieces: Range<usize>) -> ArcWord {
        let word = model.lexicon.word(word);
        let mut text = if pieces.is_empty() { word.text.to_string() } else { self.as_typed(pieces.clone()) };
        // A tag that picked the word is no part of its form.
        if let Some(tag) = word.tag.filter(|_| !pieces.is_empty())
            && let Some(form) = text.strip_suffix(tag.as_str()).and_then(|rest| rest.strip_suffix('/'))
            && !form.is_empty()
        {
            text.truncate(form.len());
        }
        ArcWord { text, tag: word.tag.map(|tag| tag.to_string()) }
    }

    /// The same for an arc of the lattice. Under a transducer, one arc does not tell what was typed for it.
    pub fn on_arc(&self, model: &Model, arc: &Arc) -> String {
        let is_typed = model.layers.transducers.is_empty() && arc.tokens.end <= self.len();
        self.word(model, arc.word, if is_typed { arc.tokens.clone() } else { 0..0 }).token()
    }
}

impl Parse {
    /// Covers all the words and all the tokens, in order.
    pub fn alignment(&self, tokens: &Tokens) -> Vec<Aligned> {
        let mut runs: Vec<Aligned> = Vec::new();
        let mut next = 0;
        for (at, word) in self.words.iter().enumerate() {
            let (start, end) = (next.max(word.tokens.start), next.max(word.tokens.end));
            match runs.last_mut() {
                Some(last) if word.goes_on && next == start => {
                    last.tokens.end = end;
                    last.words.end = at + 1;
                }
                _ if word.goes_on || next == start => runs.push(Aligned { tokens: next..end, words: at..at + 1 }),
                _ => {
                    runs.push(Aligned { tokens: next..start, words: at..at });
                    runs.push(Aligned { tokens: start..end, words: at..at + 1 });
                }
            }
            next = end;
        }
        if next < tokens.len() {
            runs.push(Aligned { tokens: next..tokens.len(), words: self.words.len()..self.words.len() });
        }
        runs
    }

    /// Each word as it was typed. One that was unspoken, or shares its token, is spelt as the grammar has it.
    pub fn typed_words(&self, model: &Model, tokens: &Tokens) -> Vec<ArcWord> {
        let mut words = Vec::with_capacity(self.words.len());
        for run in self.alignment(tokens) {
            let pieces = if run.words.len() == 1 { run.tokens } else { 0..0 };
            words.extend(self.words[run.words].iter().map(|word| tokens.word(model, word.id, pieces.clone())));
        }
        words
    }

    /// Each word as the grammar has it.
    pub fn own_words(&self, model: &Model) -> Vec<ArcWord> {
        self.words.iter().map(|word| Tokens::default().word(model, word.id, 0..0)).collect()
    }
}
