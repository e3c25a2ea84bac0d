//! What lies between a sentence of the grammar and the tokens typed: bigrams, transducers, spelling.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::spellings::Spellings;
use super::{Capability, Lexicon, Test, WordId};
use crate::language::grammar::{Body, FstPart, Grammar, Name, StatementId};
use crate::language::syntax::text::straighten;

use crate::parse::scorer::Scorer;
use crate::support::error::Result;
use crate::support::index::{IndexVec, id};

id! {
    pub struct FstState;
}

pub type Readings = SmallVec<[(WordId, f64); 1]>;

#[derive(Default)]
pub struct Layers {
    senses: FxHashMap<Name, Readings>,
    /// Tokens with curly quotes, by their straight spelling.
    straightened: FxHashMap<String, Name>,
    /// With case kept, and with it folded.
    spellings: [OnceLock<Spellings>; 2],
    pub unknown: Readings,
    /// The words of `unknown` whose text has no `%sense` of its own, with their weights there.
    placeholders: FxHashMap<WordId, f64>,
    /// A link grammar's entries such as `a_lot`, by their first token.
    idioms: FxHashMap<String, Vec<WordId>>,
    bigrams: FxHashMap<(Test, Test), (StatementId, f64)>,
    /// In the order declared, the nearest to the grammar first.
    pub transducers: Vec<Transducer>,
    pub scorer: Option<Scorer>,
}

/// A transducer whose arcs read and write at most one word each.
#[derive(Default)]
pub struct Transducer {
    pub name: Name,
    named_states: FxHashMap<Name, FstState>,
    pub starts: Vec<(FstState, f64)>,
    pub finals: FxHashMap<FstState, f64>,
    /// For each state, whether it lies inside an arc with several words.
    pub is_inner: IndexVec<FstState, bool>,
    /// By source state and the test on the surface word, which is `None` where none is read.
    pub steps: FxHashMap<(FstState, Option<Test>), Vec<Step>>,
}

#[derive(Clone, Copy)]
pub struct Step {
    pub to: FstState,
    pub weight: f64,
    pub copies: bool,
    pub underlying: Option<WordId>,
}

/// How the Penn Treebank writes a token that has brackets in it.
fn treebank_spelling(token: &str) -> Option<String> {
    const ESCAPES: [(char, &str); 6] =
        [('(', "-LRB-"), (')', "-RRB-"), ('[', "-LSB-"), (']', "-RSB-"), ('{', "-LCB-"), ('}', "-RCB-")];
    let mut spelling: Option<String> = None;
    for (bracket, escape) in ESCAPES {
        if token.contains(bracket) {
            spelling = Some(spelling.as_deref().unwrap_or(token).replace(bracket, escape));
        }
    }
    spelling
}

impl Layers {
    pub(super) fn new(grammar: &Grammar, lexicon: &mut Lexicon) -> Result<Layers> {
        let mut layers = Layers::default();
        let mut declared = Vec::new();
        let mut spelt: Vec<WordId> = lexicon.vocabulary().collect();
        for (id, statement) in grammar.iter() {
            match &statement.body {
                Body::Sense { token, readings } => {
                    let allowed = readings.0.iter().filter(|(_, weight)| !weight.is_zero());
                    declared.push((*token, allowed.map(|&(word, w)| (lexicon.intern(word), w.log())).collect()));
                }
                &Body::Bigram(first, second) => {
                    layers.bigrams.insert((lexicon.test(first), lexicon.test(second)), (id, statement.weight.log()));
                }
                Body::Scorer(payload) => layers.scorer = Some(Scorer::read(&payload.0)?),
                Body::Fst { name, part } => {
                    layers.transducer(*name).add(part, statement.weight.log(), lexicon);
                    statement.body.visit_patterns(&mut |pattern| spelt.extend(lexicon.test(pattern).word()));
                }
                _ => {}
            }
        }
        spelt.sort_unstable();
        spelt.dedup();
        let has_idioms = grammar.kind().is_some_and(|kind| kind.has(Capability::Links));
        for word in spelt {
            if let Some((first, _)) = lexicon.word(word).text.split_once('_').filter(|_| has_idioms) {
                layers.idioms.entry(first.to_owned()).or_default().push(word);
            }
            layers.senses.entry(lexicon.word(word).text).or_default().push((word, 0.0));
        }
        let written: FxHashSet<Name> = declared.iter().filter_map(|&(token, _)| token).collect();
        for (token, readings) in declared {
            match token {
                Some(token) => *layers.senses.entry(token).or_default() = readings,
                None => layers.unknown = readings,
            }
        }
        for &(word, weight) in &layers.unknown {
            if !written.contains(&lexicon.word(word).text) {
                layers.placeholders.insert(word, weight);
            }
        }
        let curly = layers.senses.keys().filter(|token| !token.is_ascii() && straighten(token) != token.as_str());
        layers.straightened = curly.map(|&token| (straighten(&token), token)).collect();
        Ok(layers)
    }

    fn transducer(&mut self, name: Name) -> &mut Transducer {
        let place = self.transducers.iter().position(|known| known.name == name).unwrap_or_else(|| {
            self.transducers.push(Transducer { name, ..Transducer::default() });
            self.transducers.len() - 1
        });
        &mut self.transducers[place]
    }

    /// The words that a token stands for, if it is known. Curly and straight quotes stand in for
    /// each other where only one spelling is known, and `(` for a treebank's `-LRB-`.
    pub fn senses(&self, token: &str) -> Option<&Readings> {
        let exact = |text: &str| self.senses.get(&Name::existing(text)?);
        exact(token)
            .or_else(|| {
                let straight = straighten(token);
                exact(&straight).or_else(|| self.senses.get(self.straightened.get(&straight)?))
            })
            .or_else(|| exact(&treebank_spelling(token)?))
    }

    /// Whether it is known just as it is spelt.
    pub fn has_token(&self, token: &str) -> bool {
        Name::existing(token).is_some_and(|token| self.senses.contains_key(&token))
    }

    /// If a token stands for a word only by being its name, and `%sense _` names that word, the
    /// weight that it has there. Such a token is one of the unknown ones, and no further spelling.
    pub fn weight_as_unknown(&self, lexicon: &Lexicon, token: &str, word: WordId) -> Option<f64> {
        let weight = *self.placeholders.get(&word)?;
        let word = lexicon.word(word);
        (word.text == token || word.token() == token).then_some(weight)
    }

    /// Every known token with its senses, in no particular order.
    pub fn tokens(&self) -> impl Iterator<Item = (Name, &Readings)> {
        self.senses.iter().map(|(&token, readings)| (token, readings))
    }

    /// The known tokens, for finding them in a text. An idiom is typed with spaces, too.
    pub fn spellings(&self, folds_case: bool) -> &Spellings {
        self.spellings[usize::from(folds_case)].get_or_init(|| {
            let tokens = self.senses.keys().copied();
            let is_idiom =
                |token: &Name| token.split_once('_').is_some_and(|(first, _)| self.idioms.contains_key(first));
            let idioms = tokens.clone().filter(is_idiom).map(|token| (token.replace('_', " "), token));
            // A treebank's grammar knows these by other names.
            let brackets = ["(", ")", "[", "]", "{", "}"].into_iter().filter(|mark| self.senses(mark).is_some());
            let plain = tokens.chain(brackets.map(Name::from)).map(|token| (token.to_string(), token));
            Spellings::new(plain.chain(idioms), folds_case)
        })
    }

    pub fn idioms_from(&self, first: &str) -> &[WordId] {
        self.idioms.get(first).map_or(&[], Vec::as_slice)
    }

    /// The idioms that `tokens` begin with, each with its length in tokens.
    pub fn idioms<'a>(
        &'a self,
        lexicon: &'a Lexicon,
        tokens: &'a [String],
    ) -> impl Iterator<Item = (WordId, usize)> + 'a {
        tokens.first().and_then(|first| self.idioms.get(first)).into_iter().flatten().filter_map(|&word| {
            let parts = lexicon.word(word).text.as_str().split('_');
            let length = parts.clone().count();
            parts.eq(tokens.iter().take(length)).then_some((word, length))
        })
    }

    pub fn has_bigrams(&self) -> bool {
        !self.bigrams.is_empty()
    }

    /// The tests that bigrams make of the word before.
    pub fn bigram_firsts(&self) -> FxHashSet<Test> {
        self.bigrams.keys().map(|&(first, _)| first).collect()
    }

    /// Whether each token is one word, whose weight does not depend on its neighbours.
    pub fn is_word_by_word(&self) -> bool {
        self.bigrams.is_empty() && self.transducers.is_empty()
    }

    /// The statement that weighs two adjacent words, and its weight.
    pub fn bigram(&self, lexicon: &Lexicon, first: WordId, second: WordId) -> Option<(StatementId, f64)> {
        let pairs = lexicon.tests(first).flat_map(|a| lexicon.tests(second).map(move |b| (a, b)));
        let fitting = pairs.filter_map(|pair| Some((pair, *self.bigrams.get(&pair)?)));
        fitting.max_by_key(|&((a, b), (id, _))| (a.specificity(), b.specificity(), id)).map(|(_, found)| found)
    }
}

impl Transducer {
    fn new_state(&mut self, is_inner: bool) -> FstState {
        self.is_inner.push(is_inner)
    }

    fn state(&mut self, name: Name) -> FstState {
        self.named_states.get(&name).copied().unwrap_or_else(|| {
            let state = self.new_state(false);
            self.named_states.insert(name, state);
            state
        })
    }

    fn add(&mut self, part: &FstPart, weight: f64, lexicon: &mut Lexicon) {
        match part {
            _ if weight == f64::NEG_INFINITY => {}
            &FstPart::Start(state) => {
                let state = self.state(state);
                self.starts.push((state, weight));
            }
            &FstPart::Final(state) => {
                let state = self.state(state);
                self.finals.insert(state, weight);
            }
            &FstPart::Copy { from, to, pattern } => {
                let (from, to) = (self.state(from), self.state(to));
                let step = Step { to, weight, copies: true, underlying: None };
                self.steps.entry((from, Some(lexicon.test(pattern)))).or_default().push(step);
            }
            FstPart::Rewrite { from, to, underlying, surface } => {
                let (mut from, last) = (self.state(*from), self.state(*to));
                let length = underlying.len().max(surface.len()).max(1);
                for at in 0..length {
                    let to = if at + 1 == length { last } else { self.new_state(true) };
                    // Underlying words come last, so that each follows all the tokens that it stands for.
                    let underlying =
                        (at + underlying.len()).checked_sub(length).map(|at| lexicon.intern(underlying[at]));
                    let read = surface.get(at).map(|&word| Test::of_word(lexicon.intern(word)));
                    let step = Step { to, weight: if at == 0 { weight } else { 0.0 }, copies: false, underlying };
                    self.steps.entry((from, read)).or_default().push(step);
                    from = to;
                }
            }
        }
    }
}
