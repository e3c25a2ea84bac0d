//! Automata over tags, with a `%scorer` that tags the words, weighs each arc in its context and names it.

mod attachments;
mod classes;
mod descent;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::decoder::Decoder;
use super::lexicon::{Corpus, Event, Item, NOTHING, Tag, UNKNOWN};
use super::marks::Marks;
use super::treebank::Token;
use super::{Progress, automata};
use crate::language::grammar::{Body, Name, Side, Statement, Unkeyed, Weight, Word};
use crate::parse::scorer::atoms::Leaning;
use crate::parse::scorer::keys::{Form, LONGEST_ROW};
use crate::parse::scorer::{Relation, Scorer, Table, choices};
use crate::support::error::Result;
use attachments::{Step, Steps};

/// From units of the margin to log weights.
const SCALE: f32 = 3.0;

struct Example {
    forms: Vec<Form>,
    tags: Vec<u8>,
    /// The first and second choices of a tagger that has not seen this sentence.
    guesses: Vec<u8>,
    rivals: Vec<u8>,
    /// Projective.
    heads: Vec<usize>,
    relations: Vec<Option<u8>>,
}

pub fn train(corpus: &Corpus, sentences: &[Vec<Token>], progress: Progress) -> Result<Vec<Statement>> {
    const TAGGER_ROUNDS: usize = 12;
    let tags = corpus.tags.len();
    let relations = relations(sentences);
    let mut examples = Vec::new();
    for (tokens, sentence) in sentences.iter().zip(&corpus.sentences) {
        let tags: Vec<u8> = sentence.items.iter().map(|item| item.tag.index() as u8).collect();
        let number = |token: &Token| relations.iter().position(|own| own.name == token.relation.as_str());
        examples.push(Example {
            forms: tokens.iter().map(|token| Form::new(&token.form)).collect(),
            guesses: tags.clone(),
            rivals: tags.clone(),
            tags,
            heads: sentence.heads.clone(),
            relations: tokens.iter().map(|token| number(token).map(|number| number as u8)).collect(),
        });
    }
    progress("training the tagger");
    let tagger = classes::tagger(&examples.iter().collect::<Vec<_>>(), tags, TAGGER_ROUNDS)?;
    guess_tags(&mut examples, tags)?;
    let leanings = leanings(&examples, tags);
    let learned = attachments::learn(&examples, &leanings, best_heads, progress)?;
    progress("training the labeller");
    let labeller = classes::labeller(&examples, relations.len())?;

    let steps = Steps { weights: &learned.steps, tags };
    let mut statements =
        automata::statements(corpus, BTreeSet::new(), |event| score(&steps, event) * f64::from(SCALE), |_| 0.0)?;
    statements.extend(senses(corpus));
    let mut fine = Table::rounded(&learned.fine);
    fine.unit *= SCALE;
    let scorer =
        Scorer { tags: corpus.tags.raw.clone(), leanings, relations, tagger, rough: learned.rough, fine, labeller };
    statements.push(Body::Scorer(Unkeyed(Arc::new(scorer.payload()))).into());
    Ok(statements)
}

/// The commonest, as many as a row of weights holds.
fn relations(sentences: &[Vec<Token>]) -> Vec<Relation> {
    let mut counts: BTreeMap<&str, [usize; 2]> = BTreeMap::new();
    for token in sentences.iter().flatten().filter(|token| token.relation != "_") {
        counts.entry(&token.relation).or_default()[usize::from(token.head > 0)] += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, [from_root, from_word])| std::cmp::Reverse(from_root + from_word));
    let relation = |(name, [from_root, from_word]): (&str, [usize; 2])| Relation {
        name: name.into(),
        from_root: from_root > 0,
        from_word: from_word > 0,
    };
    counts.into_iter().take(LONGEST_ROW).map(relation).collect()
}

/// Tags each part with a tagger trained on the others, so that the arcs are learned with realistic mistakes.
fn guess_tags(examples: &mut [Example], tags: usize) -> Result<()> {
    const PARTS: usize = 5;
    const ROUNDS: usize = 3;
    let count = examples.len();
    for part in (0..PARTS).filter(|_| count >= PARTS) {
        let own = part * count / PARTS..(part + 1) * count / PARTS;
        let others: Vec<&Example> = examples[..own.start].iter().chain(&examples[own.end..]).collect();
        let tagger = classes::tagger(&others, tags, ROUNDS)?;
        for example in &mut examples[own] {
            let probabilities = tagger.probabilities(&example.forms, &vec![0.0; example.forms.len() * tags]);
            (example.guesses, example.rivals) = probabilities.chunks(tags).map(choices).unzip();
        }
    }
    Ok(())
}

fn leanings(examples: &[Example], tags: usize) -> Vec<Leaning> {
    /// A tag leans to the side that has this share of its heads.
    const MOSTLY: f64 = 0.65;
    let mut counts = vec![[0.0; 2]; tags];
    for example in examples {
        for (at, (&tag, &head)) in example.tags.iter().zip(&example.heads).enumerate() {
            counts[usize::from(tag)][usize::from(head > at)] += 1.0;
        }
    }
    let leaning = |[left, right]: [f64; 2]| match right / (left + right) {
        share if share > MOSTLY => Leaning::Right,
        share if share < 1.0 - MOSTLY => Leaning::Left,
        _ => Leaning::Neither,
    };
    counts.into_iter().map(leaning).collect()
}

/// The choice of the root is left to the arc scores.
fn score(steps: &Steps, Event { head, side, previous, next }: Event) -> f64 {
    if head == NOTHING {
        return 0.0;
    }
    let number = |tag: Tag| tag.index().min(steps.tags);
    let is_right = side == Side::Right;
    steps.score(Step { head: number(head.tag), is_right, previous: number(previous), next: number(next.tag) }).into()
}

fn best_heads(tags: &[u8], scores: &[f32], steps: &Steps) -> Result<Vec<usize>> {
    let items: Vec<Item> = tags.iter().map(|&tag| Item::of_tag(Tag::new(tag.into()))).collect();
    let bonus = &|dependent: usize, head: usize| scores[head * tags.len() + dependent].into();
    Decoder { marks: &Marks::default(), tag_count: steps.tags, score: &|event| score(steps, event), bonus }
        .best_heads(&items)
}

/// A word has the tags that it was seen with. A rare one may also have any tag that new words often have.
fn senses(corpus: &Corpus) -> Vec<Statement> {
    /// A word seen this often is taken to have shown all its tags.
    const COMMON: usize = 10;
    /// A tag is open to new words if it has this share of the words seen once.
    const OPEN_SHARE: f64 = 0.03;
    let counts = corpus.tag_counts();
    let rare: f64 = counts.iter().map(|count| count.rare).sum();
    let open: Vec<Tag> = corpus.tags.indices().filter(|&tag| counts[tag].rare >= OPEN_SHARE * rare).collect();
    let mut words: BTreeMap<Name, (usize, BTreeSet<Tag>)> = BTreeMap::new();
    for word in &corpus.words {
        let (count, tags) = words.entry(word.text).or_default();
        *count += word.count;
        tags.insert(word.tag);
    }
    let statement = |token: Option<Name>, tags: BTreeSet<Tag>| {
        let text = token.unwrap_or(UNKNOWN.into());
        let readings = tags.into_iter().map(|tag| (Word { text, tag: Some(corpus.tags[tag]) }, Weight::ONE));
        Statement::from(Body::Sense { token, readings: Unkeyed(readings.collect()) })
    };
    let mut statements = Vec::new();
    for (text, (count, mut tags)) in words {
        if count < COMMON {
            tags.extend(&open);
        }
        statements.push(statement(Some(text), tags));
    }
    statements.push(statement(None, corpus.tags.indices().collect()));
    statements
}
