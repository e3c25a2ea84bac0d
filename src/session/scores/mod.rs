//! A sentence with arc scores from outside the grammar.

mod given;
mod table;

use std::sync::Arc;

pub use given::{Given, Manner};

use super::Session;
use crate::language::formats::conllu;
use crate::language::grammar::{Body, Grammar, Statement, Word};
use crate::language::syntax;
use crate::parse::lattice::tokens::{Cutting, Tokeniser, Tokens};
use crate::parse::model::Model;
use crate::parse::prepared::Prepared;
use crate::parse::scores::Scores;

use crate::support::error::{Error, Result};
use crate::support::limits::{Limit, Limits};

/// Under this frame each projective tree is one parse. By default the root takes one dependent.
const ANY_TREE: &str = "_: _* ^ _*";
const SEVERAL_ROOTS: &str = "$: _+ ^";

pub struct Scored {
    /// The scores hold whenever this is the sentence.
    pub text: String,
    pub typed: Vec<String>,
    scores: Arc<Scores>,
    is_multi_root: bool,
}

impl Scored {
    /// `sentence` is what was typed beside the scores, if anything.
    pub fn new(given: Given, sentence: &str, prepared: &Prepared, tokeniser: Tokeniser) -> Result<Scored> {
        let has_grammar = prepared.grammar.kind().is_some();
        if has_grammar && given.manner.is_multi_root {
            return Err(Error::usage("the grammar decides how many roots there are")
                .hint(format!("--multi-root is for decoding with no grammar; in one, write {SEVERAL_ROOTS}")));
        }
        if !sentence.is_empty() && (given.tokens.is_some() || given.text.is_some()) {
            return Err(Error::usage("the scores name their own sentence").hint("leave out the words after them"));
        }
        let text = given.text.as_deref().unwrap_or(sentence);
        let (text, typed): (String, Vec<String>) = match &given.tokens {
            Some(tokens) => (tokens.join(" "), tokens.clone()),
            None if !text.is_empty() => {
                // The matrix fixes the tokens, so they cannot be cut in several ways.
                let pieces = if tokeniser.cutting == Cutting::Grammar {
                    tokeniser.cut(text)
                } else {
                    tokeniser.as_typed(prepared.model()?, text)?
                };
                (text.to_owned(), pieces.into_iter().map(str::to_owned).collect())
            }
            None if has_grammar => {
                return Err(Error::usage("the grammar needs the sentence as well as its scores")
                    .hint("put its words after the matrix, or in the JSON field `tokens`"));
            }
            None => {
                let numbered: Vec<String> = (1..=given.length()).map(|number| format!("w{number}")).collect();
                (numbered.join(" "), numbered)
            }
        };
        prepared.limits.check(Limit::Sentence, typed.len())?;
        Ok(Scored { scores: Arc::new(given.scores(&typed)?), text, typed, is_multi_root: given.manner.is_multi_root })
    }

    pub fn tokens(&self, model: &Model, tokeniser: Tokeniser) -> Tokens {
        let mut tokens = tokeniser.given(model, self.typed.iter().map(|token| (token.as_str(), None)));
        tokens.scores = Some(self.scores.clone());
        tokens
    }

    /// The user's grammar, or if there is none, one that allows every tree over these tokens.
    pub fn grammar(&self, own: &Arc<Prepared>) -> Result<Arc<Prepared>> {
        if own.grammar.kind().is_some() {
            return Ok(own.clone());
        }
        let member = |token: &String| {
            Body::Member { class: "token".into(), word: Word::new(&conllu::as_token(token), None) }.into()
        };
        let mut statements: Vec<Statement> = self.typed.iter().map(member).collect();
        statements.extend(syntax::statements(ANY_TREE, &Limits::default())?);
        if self.is_multi_root {
            statements.extend(syntax::statements(SEVERAL_ROOTS, &Limits::default())?);
        }
        Ok(Arc::new(Prepared::new(Grammar::from_statements(statements)?, own.limits)))
    }
}

impl Session {
    /// The scores that were given for a sentence, if they still hold.
    pub(super) fn scored(&self, sentence: &str) -> Option<&Scored> {
        self.last.scored.as_ref().filter(|scored| scored.text.split_whitespace().eq(sentence.split_whitespace()))
    }

    /// The grammar that parses a sentence.
    pub(super) fn grammar_for(&self, sentence: &str) -> Result<Arc<Prepared>> {
        self.scored(sentence).map_or_else(|| Ok(self.prepared()), |scored| scored.grammar(&self.prepared()))
    }

    /// A sentence's tokens, with its scores if it has any.
    pub(super) fn scored_tokens(&self, sentence: &str) -> Result<Tokens> {
        match self.scored(sentence) {
            Some(scored) => Ok(scored.tokens(self.grammar_for(sentence)?.model()?, self.tokeniser())),
            None => self.tokens(sentence),
        }
    }

    /// Of a rejected sentence: whether it has scores, and would have a parse without them.
    pub(super) fn is_forbidden_by_scores(&self, sentence: &super::last::Sentence) -> Result<bool> {
        if self.scored(&sentence.text).is_none() {
            return Ok(false);
        }
        self.prepared_for(sentence)?.parser()?.accepts(&self.scored_tokens(&sentence.text)?.to_vec())
    }
}
