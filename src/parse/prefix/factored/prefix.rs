//! A prefix under a factored grammar: its weights, and beside them what is possible, where they cannot tell.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Factored;
use super::entries::KindId;
use super::pass::{Pass, Waiting};
use super::sums::ROOT_KIND;
use crate::language::grammar::Name;
use crate::parse::lattice::tokens::Stretch;
use crate::parse::model::Model;
use crate::parse::prefix::analyses::{Analysis, abridged};
use crate::parse::prefix::spellings::weighed_readings;
use crate::support::error::Result;
use crate::support::limits::Limit;

pub struct FactoredPrefix {
    factored: Arc<Factored>,
    pub tokens: Vec<String>,
    /// Tells what is correct.
    pass: Pass,
    /// Set if that pass has no weights, and the grammar does.
    weighing: Option<Pass>,
}

impl FactoredPrefix {
    pub fn new(factored: Arc<Factored>) -> Result<FactoredPrefix> {
        let mut passes =
            [&factored.support, &factored.weights].into_iter().flatten().map(|sums| Pass::new(&factored, sums.clone()));
        let pass = passes.next().expect("what is possible always has a finite sum")?;
        let weighing = passes.next().transpose()?;
        Ok(FactoredPrefix { factored: factored.clone(), tokens: Vec::new(), pass, weighing })
    }

    pub fn model(&self) -> &Model {
        &self.factored.parser.model
    }

    pub fn correct(&self) -> usize {
        self.pass.len()
    }

    fn readings(&self, token: &str) -> Vec<(KindId, f64)> {
        let reading = |(word, weight)| Some((self.factored.entries.kinds.of_word[word]?, weight));
        weighed_readings(self.model(), token).filter_map(reading).collect()
    }

    pub fn feed(&mut self, token: &str) -> Result<()> {
        self.model().limits.check(Limit::Sentence, self.tokens.len() + 1)?;
        if self.tokens.len() == self.correct() {
            self.pass.feed(&self.readings(token))?;
        }
        self.tokens.push(token.to_owned());
        Ok(())
    }

    pub fn truncate(&mut self, length: usize) {
        self.tokens.truncate(length);
        for pass in [&mut self.pass].into_iter().chain(&mut self.weighing) {
            pass.truncate(length);
        }
    }

    pub fn is_complete(&self) -> bool {
        self.pass.next()[ROOT_KIND.index()] > 0.0
    }

    /// Each way to spell a word that can come next, with the word's kind.
    fn next_spellings(&self) -> impl Iterator<Item = (KindId, Name, f64)> + '_ {
        let kinds = self.factored.entries.kinds.words.iter_enumerated();
        kinds.filter(|(kind, _)| self.pass.next()[kind.index()] > 0.0).flat_map(|(kind, words)| {
            words
                .iter()
                .flat_map(|&word| self.factored.spellings.get(word))
                .map(move |&(token, log)| (kind, token, log))
        })
    }

    pub fn next_tokens(&self) -> Vec<Name> {
        let mut tokens: Vec<Name> = self.next_spellings().map(|(_, token, _)| token).collect();
        tokens.sort_unstable();
        tokens.dedup();
        tokens
    }

    /// Catches the weights up with the correct part. `None` where they diverge, or are too small for a float.
    fn weighed(&mut self) -> Result<Option<&Pass>> {
        while let Some(done) = self.weighing.as_ref().map(Pass::len).filter(|&done| done < self.correct()) {
            let readings = self.readings(&self.tokens[done]);
            if let Some(weighing) = &mut self.weighing
                && !weighing.feed(&readings)?
            {
                return Ok(None);
            }
        }
        Ok(self.weighing.as_ref().or(self.factored.weights.as_ref().map(|_| &self.pass)))
    }

    pub fn log_weight(&mut self, length: usize) -> Result<f64> {
        let otherwise = if self.factored.weights.is_none() { f64::INFINITY } else { f64::NEG_INFINITY };
        Ok(self.weighed()?.map_or(otherwise, |pass| pass.log_weight(length)))
    }

    pub fn share_of_ending(&mut self) -> Result<f64> {
        let is_complete = self.is_complete();
        Ok(self.weighed()?.filter(|_| is_complete).map_or(0.0, |pass| pass.next()[ROOT_KIND.index()]))
    }

    pub fn shares(&mut self) -> Result<Vec<(Name, f64)>> {
        let by_kind = self.weighed()?.map(|pass| pass.next().to_vec()).unwrap_or_default();
        let mut shares: FxHashMap<Name, f64> = FxHashMap::default();
        for (kind, token, log) in self.next_spellings() {
            *shares.entry(token).or_default() += by_kind.get(kind.index()).map_or(0.0, |share| share * log.exp());
        }
        Ok(shares.into_iter().collect())
    }

    /// Of several ways to cut a text, the one that takes the longest word at each step.
    pub fn longest_way(words: &[Stretch]) -> Vec<&Stretch> {
        let longest_from = |start: usize| words.iter().rfind(|word| word.pieces.start == start);
        std::iter::successors(longest_from(0), |last| longest_from(last.pieces.end)).collect()
    }

    /// The likeliest last phrases, each with all the ways to build it and all that comes before it.
    pub fn analyses(&mut self, length: usize, most: usize) -> Result<Vec<Analysis>> {
        let next = self.tokens[..self.correct()].get(length).map(|token| self.readings(token));
        let Some(pass) = self.weighed()? else { return Ok(Vec::new()) };
        let phrases = pass.waiting(length);
        let later = next.as_ref().and_then(|_| pass.waiting(length + 1).first().copied());
        // Weighing each one's way on would cost a closure, so it is only compared with the next favourite.
        let fits = |phrase: &Waiting, later: Waiting| {
            let has_new_head = later.head != phrase.head && next.iter().flatten().any(|&(kind, _)| kind == later.head);
            later.start == length || later.start <= phrase.start && phrase.is_finished == has_new_head
        };
        let analysis = |phrase: &Waiting| {
            let (text, awaited) = self.described(phrase, length);
            let onward = if later.is_some_and(|later| fits(phrase, later)) { phrase.share } else { 0.0 };
            Analysis { text, share: phrase.share, awaits: vec![awaited], onward }
        };
        Ok(phrases.iter().take(most).map(analysis).collect())
    }

    /// The phrase after the words before it, and what it waits for.
    fn described(&self, phrase: &Waiting, end: usize) -> (String, String) {
        let (model, words) = (self.model(), self.factored.entries.kinds.words.get(phrase.head));
        let (before, own) = self.tokens[..end].split_at(phrase.start);
        let as_head = |token: &String| {
            let (word, _) = weighed_readings(model, token).find(|(word, _)| words.contains(word))?;
            let tag = model.lexicon.word(word).tag.filter(|tag| !token.ends_with(&format!("/{tag}")));
            Some(tag.map_or_else(|| token.clone(), |tag| format!("{token}/{tag}")))
        };
        let head = own.iter().find_map(as_head).unwrap_or_else(|| model.token(words[0]));
        let (close, awaited) = if phrase.is_finished { (")", "a head, or the end") } else { ("", "a dependent") };
        let text = format!("{} ({head}: {}{close}", abridged(before), abridged(own));
        (text.trim_start().to_owned(), awaited.to_owned())
    }
}
