//! Repairs that say of a word what the grammar already says of others, or that lift a prohibition.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Repair, mention, other_class};
use crate::language::grammar::{
    Body, Child, Formula, Frame, Grammar, Name, Pattern, Rule, Statement, Unkeyed, Weight, Word,
};
use crate::parse::lattice::{Lattice, tokens};
use crate::parse::model::{Capability, Model, Test, WordId};
use crate::parse::prepared::Prepared;
use crate::parse::{Parser, Request};
use crate::support::error::Result;
use crate::support::index::{IndexVec, first_ids, index_vec};

/// The scores of these repairs, on the scale of the prior's: lifting a prohibition beats all else.
const LIFTED_PROHIBITION: f64 = 20.0;
const GOVERNS: f64 = 0.0;
const ANALOGY: f64 = -2.0;
const BORROWED_FRAME: f64 = -4.5;
const MENTION: f64 = -8.0;
/// What an analogy loses for each parse that is better than its own.
const LATER_ANALOGY: f64 = 0.1;
/// A membership scores between these, as the word's classes overlap the new one not at all or wholly.
const UNLIKE_CLASS: f64 = -6.0;
const LIKE_CLASS: f64 = 3.0;
/// The power of its size by which a class attracts new words.
const LARGE_CLASS: f64 = 0.3;
/// Taken from a class's size, since the word in hand is no evidence; under 1, so that it never leaves 0.
const OWN_SHARE: f64 = 0.7;
/// In a link grammar, so many known words are each tried with other formulas.
const MOST_RETYPED: usize = 40;

/// `knowing` is the grammar with the unknown words mentioned.
pub fn candidates(prepared: &Prepared, knowing: &Prepared, tokens: &[String], unknown: &[Word]) -> Result<Vec<Repair>> {
    let (grammar, model) = (&prepared.grammar, knowing.model()?);
    let mut words = Lattice::new(model, tokens)?.words().split_off(1);
    if words.is_empty() {
        words = tokens.iter().flat_map(|token| tokens::readings(model, token)).map(|reading| reading.0).collect();
    }
    let mut repairs = lifted_prohibitions(grammar, model, &words);
    repairs.extend(unknown.iter().map(|&word| Repair::guess(mention(word), String::new(), MENTION)));
    repairs.extend(memberships(grammar, model, &words));
    repairs.extend(borrowed_frames(grammar, model, &words));
    if grammar.statements().any(|statement| matches!(statement.body, Body::Governs { .. })) {
        for head in words.iter().map(|&id| model.lexicon.word(id)) {
            for dependent in words.iter().map(|&id| model.lexicon.word(id)) {
                let body = Body::Governs { head: Pattern::Word(head), dependent: Pattern::Word(dependent) };
                let reason = format!("`{}` does not govern `{}`", head.token(), dependent.token());
                repairs.push(Repair::guess(body.into(), reason, GOVERNS));
            }
        }
    }
    let open: Vec<Vec<usize>> = match (model.has(Capability::Links), unknown.len()) {
        (true, 0) => (0..tokens.len().min(MOST_RETYPED)).map(|at| vec![at]).collect(),
        (true, _) | (false, 2..) => {
            vec![(0..tokens.len()).filter(|&at| unknown.iter().any(|word| word.text == tokens[at].as_str())).collect()]
        }
        _ => Vec::new(),
    };
    let entries = Entries::new(grammar, prepared.model()?);
    for open in open.iter().filter(|_| model.layers.is_word_by_word() && !model.has_features()) {
        repairs.extend(entries.by_analogy(prepared.parser()?, tokens, open)?);
    }
    Ok(repairs)
}

fn lifted_prohibitions(grammar: &Grammar, model: &Model, words: &[WordId]) -> Vec<Repair> {
    let is_absent =
        |pattern| pattern != Pattern::Root && !words.iter().any(|&word| model.lexicon.matches(word, pattern));
    let bears = |statement: &&Statement| match &statement.body {
        Body::Frame(frame) => !is_absent(frame.head),
        Body::Sense { .. } | Body::Fst { .. } => true,
        body => !body.has_pattern(is_absent),
    };
    let forbidding = grammar.statements().filter(|statement| statement.weights().iter().any(|weight| weight.is_zero()));
    let lifted = |statement: &Statement| {
        let mut allowing = Statement { origin: None, ..statement.clone() };
        allowing.reweigh(|weight| if weight.is_zero() { Weight::ONE } else { weight });
        let place = statement.place().map(|place| format!(" ({place})")).unwrap_or_default();
        Repair::guess(allowing, format!("`{statement}` forbids it{place}"), LIFTED_PROHIBITION)
    };
    forbidding.filter(bears).map(lifted).collect()
}

/// A word in one more class, the likelier the more its present classes overlap with that one.
fn memberships(grammar: &Grammar, model: &Model, words: &[WordId]) -> Vec<Repair> {
    const MOST_COMPARED: usize = 500;
    let mut classes: Vec<(Name, Vec<WordId>)> = Vec::new();
    let mut places = FxHashMap::default();
    let mut class_named = |name: Name, member: Option<WordId>| {
        let place = *places.entry(name).or_insert(classes.len());
        classes.resize(classes.len().max(place + 1), (name, Vec::new()));
        classes[place].1.extend(member);
    };
    for statement in grammar.statements() {
        match statement.body {
            Body::Member { class, word } => class_named(class, model.lexicon.id(word)),
            ref body => body.visit_patterns(&mut |pattern| {
                if let Pattern::Class(class) = pattern {
                    class_named(class, None)
                }
            }),
        }
    }
    let mut sizes = FxHashMap::<Test, usize>::default();
    for &class in first_ids(model.lexicon.id_bound()).flat_map(|word| model.lexicon.classes_of(word)) {
        *sizes.entry(class).or_default() += 1;
    }
    let mut repairs = Vec::new();
    for (class, members) in &classes {
        for &id in words.iter().filter(|&&word| !model.lexicon.matches(word, Pattern::Class(*class))) {
            let (word, own) = (model.lexicon.word(id), model.lexicon.classes_of(id));
            let is_classless = own.iter().all(|&test| model.lexicon.pattern(test) == other_class());
            // The share of the word's fellows in some class that are in this class too.
            let overlap = |test: &Test| {
                let shared = members
                    .iter()
                    .take(MOST_COMPARED)
                    .filter(|&&member| model.lexicon.classes_of(member).contains(test))
                    .count();
                shared as f64 / (sizes[test].min(MOST_COMPARED) as f64 - OWN_SHARE)
            };
            let likeness = if is_classless || members.is_empty() {
                1.0
            } else {
                own.iter().map(overlap).fold(0.0, f64::max).min(1.0)
            };
            let score =
                (LIKE_CLASS - UNLIKE_CLASS) * likeness + UNLIKE_CLASS + LARGE_CLASS * (1.0 + members.len() as f64).ln();
            let reason = format!("`{}` is not in {}", word.token(), Pattern::Class(*class));
            repairs.push(Repair::guess(Body::Member { class: *class, word }.into(), reason, score));
        }
    }
    repairs
}

fn borrowed_frames(grammar: &Grammar, model: &Model, words: &[WordId]) -> Vec<Repair> {
    const MOST_FRAMES: usize = 100;
    let frames = grammar
        .statements()
        .filter_map(|statement| if let Body::Frame(frame) = &statement.body { Some(frame) } else { None });
    let mut repairs = Vec::new();
    for (frame, &word) in frames.take(MOST_FRAMES).flat_map(|frame| words.iter().map(move |word| (frame, word))) {
        let heads = model
            .lexicon
            .tests(word)
            .map(|test| model.lexicon.pattern(test))
            .filter(|&head| head != Pattern::Any && head != other_class());
        repairs.extend(heads.filter(|&head| head != frame.head).map(|head| {
            let reason = format!("`{}` has no frame like that of {}", model.token(word), frame.head);
            Repair::guess(Body::Frame(Box::new(Frame { head, ..*frame.clone() })).into(), reason, BORROWED_FRAME)
        }));
    }
    repairs
}

/// For each kind of word, one word and the statements that are about it alone.
struct Entries<'a>(FxHashMap<WordId, Vec<&'a Statement>>);

/// A statement about one word alone, said of another, and the word that it was about.
fn retold(body: &Body, other: Word) -> Option<(Word, Body)> {
    match body {
        &Body::Member { class, word } => Some((word, Body::Member { class, word: other })),
        Body::Link { word, formula } => Some((*word, Body::Link { word: other, formula: formula.clone() })),
        Body::Rule(rule) => match rule.children[..] {
            [Child { category: None, pattern: Pattern::Word(word), .. }] => {
                Some((word, Body::Rule(Rule::new(rule.lhs, Pattern::Any, vec![Child::word(Pattern::Word(other))], 0))))
            }
            _ => None,
        },
        _ => None,
    }
}

impl<'a> Entries<'a> {
    fn new(grammar: &'a Grammar, model: &Model) -> Self {
        const MOST_KINDS: usize = 200;
        let nobody = Word::new("", None);
        let mut about: IndexVec<WordId, Vec<&Statement>> = index_vec![Vec::new(); model.lexicon.id_bound()];
        for statement in grammar.statements() {
            if let Some(word) = retold(&statement.body, nobody).and_then(|(word, _)| model.lexicon.id(word)) {
                about[word].push(statement);
            }
        }
        let mut seen = FxHashSet::default();
        let profile = |statements: &[&Statement]| -> Vec<String> {
            statements
                .iter()
                .filter_map(|statement| retold(&statement.body, nobody))
                .map(|(_, body)| Statement::from(body).to_string())
                .collect()
        };
        Entries(
            about
                .into_iter_enumerated()
                .filter(|(_, about)| !about.is_empty() && seen.insert(profile(about)))
                .take(MOST_KINDS)
                .collect(),
        )
    }

    /// Lets the tokens at some positions be any kind of word, and copies the entries of those that fit.
    fn by_analogy(&self, parser: &Parser, tokens: &[String], open: &[usize]) -> Result<Vec<Repair>> {
        const MOST_PARSES: usize = 6;
        let model = &parser.model;
        let usable = self.0.iter().filter(|&(&word, _)| !parser.model.links.is_wall(word));
        let mut exemplars: Vec<(WordId, f64)> = usable.map(|(&word, about)| (word, -(about.len() as f64))).collect();
        exemplars.sort_unstable_by_key(|&(word, _)| word);
        let choices = tokens.iter().enumerate().map(|(at, token)| {
            if open.contains(&at) { exemplars.clone() } else { tokens::readings(model, token).to_vec() }
        });
        let mut parses = parser.parse_lattice(Lattice::of_choices(choices), Request::ALL)?;
        let mut repairs = Vec::new();
        for rank in 0..MOST_PARSES {
            let Some(parse) = parses.nth(model, rank)? else { break };
            let (mut statements, mut reasons) = (Vec::new(), Vec::new());
            for like in parse.words.iter().filter(|word| !word.tokens.is_empty() && open.contains(&word.tokens.start)) {
                let token = &tokens[like.tokens.start];
                let known = tokens::readings(model, token).first().map(|reading| reading.0);
                let word = known.map_or(Word::new(token, None), |known| model.lexicon.word(known));
                for (_, mut body) in self.0[&like.id].iter().filter_map(|statement| retold(&statement.body, word)) {
                    if let Body::Link { formula, .. } = &mut body
                        && let Some(own) = known.and_then(|known| parser.model.links.formula(known))
                    {
                        *formula =
                            Unkeyed(Arc::new(Formula::Or(vec![Formula::clone(own), Formula::clone(&formula.0)])));
                    }
                    statements.push(body.into());
                }
                reasons.push(format!("`{token}` would fit if it were like `{}`", model.token(like.id)));
            }
            let score = ANALOGY - rank as f64 * LATER_ANALOGY;
            repairs.push(Repair { statements, reason: reasons.join("; "), breaks: Vec::new(), score, is_wanted: true });
        }
        Ok(repairs)
    }
}
