//! Learning the arc scores together with the automata's weights, by a margin over the best wrong tree.

use fastrand::Rng;

use super::Example;
use super::descent::{Descent, gradients, table_length};
use crate::parse::scorer::Table;
use crate::parse::scorer::arcs::{Fine, Rough};
use crate::parse::scorer::atoms::{Leaning, Tagged};
use crate::parse::scorer::tagger::softmax;
use crate::support::error::Result;
use crate::support::interrupt;
use crate::train::Progress;

/// One step of a head's automaton. The number after the last tag's stands for no dependent.
#[derive(Clone, Copy)]
pub struct Step {
    pub head: usize,
    pub is_right: bool,
    pub previous: usize,
    pub next: usize,
}

/// The weights of the steps, each a sum of a few features.
pub struct Steps<'a> {
    pub weights: &'a [f32],
    pub tags: usize,
}

impl Step {
    fn places(self, tags: usize) -> [usize; 3] {
        let size = tags + 2;
        let any = tags + 1;
        let place = |head, previous| ((head * 2 + usize::from(self.is_right)) * size + previous) * size + self.next;
        [
            place(self.head, self.previous),
            place(any, self.previous),
            place(self.head, if self.previous == tags { tags } else { any }),
        ]
    }
}

impl Steps<'_> {
    pub fn score(&self, step: Step) -> f32 {
        step.places(self.tags).into_iter().map(|at| self.weights[at]).sum()
    }
}

fn each_step(tags: &[u8], heads: &[usize], none: usize, mut visit: impl FnMut(Step)) {
    for is_right in [false, true] {
        let mut last = vec![none; tags.len()];
        for outwards in 0..tags.len() {
            let at = if is_right { outwards } else { tags.len() - 1 - outwards };
            if let Some(head) = heads[at].checked_sub(1).filter(|&head| (head < at) == is_right) {
                let next = tags[at].into();
                visit(Step {
                    head: tags[head].into(),
                    is_right,
                    previous: std::mem::replace(&mut last[head], next),
                    next,
                });
            }
        }
        for (&head, previous) in tags.iter().zip(last) {
            visit(Step { head: head.into(), is_right, previous, next: none });
        }
    }
}

/// Sums the changes to each weight first, since those of the two trees mostly cancel.
fn apply(descent: &mut Descent, changes: &mut Vec<(usize, f32)>) {
    changes.sort_unstable_by_key(|&(at, _)| at);
    for alike in changes.chunk_by(|a, b| a.0 == b.0) {
        let change: f32 = alike.iter().map(|&(_, change)| change).sum();
        if change != 0.0 {
            descent.push(alike[0].0, change);
        }
    }
    changes.clear();
    descent.tick();
}

/// Longer sentences would take most of the time.
const LONGEST_SENTENCE: usize = 150;

/// A sentence with its right tags or the guessed ones, and with some words hidden as if they were new.
fn disguised(example: &Example, leanings: &[Leaning], random: &mut Rng) -> Vec<Tagged> {
    const HIDDEN_SHARE: f32 = 0.05;
    let (tags, rivals) =
        if random.bool() { (&example.guesses, &example.rivals) } else { (&example.tags, &example.tags) };
    let mut tokens = Vec::new();
    for ((&(mut form), &tag), &rival) in example.forms.iter().zip(tags).zip(rivals) {
        if random.f32() < HIDDEN_SHARE {
            form.word = 0;
        }
        tokens.push(Tagged { form, tag, rival, leaning: leanings[usize::from(tag)] });
    }
    tokens
}

/// The first pass, by the likelihood of each word's head on its own. It sees each sentence once,
/// since more rounds lower the final accuracy on held-out sentences.
fn rough(examples: &mut [&Example], leanings: &[Leaning], random: &mut Rng) -> Result<Table> {
    const RATE: f32 = 0.1;
    const PLACES_PER_WORD: usize = 4;
    let length = table_length(examples, PLACES_PER_WORD);
    let mut descent = Descent::new(length, RATE, 1.0);
    let mut scores = Vec::new();
    random.shuffle(examples);
    for example in &*examples {
        interrupt::check()?;
        let rough = Rough::new(&disguised(example, leanings, random));
        for (&right, dependent) in example.heads.iter().zip(1..) {
            rough.scores(dependent, &descent.weights, 1.0, &mut scores);
            softmax(&mut scores);
            for (head, gradient) in gradients(&scores, right) {
                rough.each_place(head, dependent, length, |at| descent.push(at, gradient));
            }
        }
        descent.tick();
    }
    Ok(Table::rounded(&descent.averages()))
}

pub struct Learned {
    pub rough: Table,
    pub fine: Vec<f32>,
    pub steps: Vec<f32>,
}

/// `decode` gives the best heads for some tags, scores of arcs, and steps.
pub fn learn(
    examples: &[Example],
    leanings: &[Leaning],
    decode: impl Fn(&[u8], &[f32], &Steps) -> Result<Vec<usize>>,
    progress: Progress,
) -> Result<Learned> {
    /// Each run fits the treebank in its own way, and their mean does better than any one.
    const RUNS: usize = 3;
    let mut order: Vec<&Example> = examples.iter().filter(|example| example.tags.len() <= LONGEST_SENTENCE).collect();
    let mut random = Rng::with_seed(0);
    let mut learned = Learned { rough: rough(&mut order, leanings, &mut random)?, fine: Vec::new(), steps: Vec::new() };
    for run in 1..=RUNS {
        let progress = |round: &str| progress(&format!("training the arcs, run {run} of {RUNS}, {round}"));
        let (fine, steps) = fine(&mut order, leanings, &learned.rough, &decode, &mut random, progress)?;
        for (means, weights) in [(&mut learned.fine, fine), (&mut learned.steps, steps)] {
            means.resize(weights.len(), 0.0);
            means.iter_mut().zip(weights).for_each(|(mean, weight)| *mean += weight / RUNS as f32);
        }
    }
    Ok(learned)
}

/// The weights of the second pass and of the steps, from nothing.
fn fine(
    order: &mut [&Example],
    leanings: &[Leaning],
    rough: &Table,
    decode: impl Fn(&[u8], &[f32], &Steps) -> Result<Vec<usize>>,
    random: &mut Rng,
    progress: impl Fn(&str),
) -> Result<(Vec<f32>, Vec<f32>)> {
    const ROUNDS: usize = 10;
    const PLACES_PER_WORD: usize = 32;
    /// A step has few features, so each of them moves faster than an arc's.
    const ARC_RATE: f32 = 0.04;
    const STEP_RATE: f32 = 0.24;
    const DAMPING: f32 = 4.0;
    /// Up to this is added to each score at random, so that more of the near misses are tried.
    const NOISE: f32 = 2.0;
    let tag_count = leanings.len();
    let length = table_length(order, PLACES_PER_WORD);
    let mut arcs = Descent::new(length, ARC_RATE, DAMPING);
    let mut steps = Descent::new(2 * (tag_count + 2).pow(3), STEP_RATE, DAMPING);
    let mut changes = Vec::new();
    for round in 1..=ROUNDS {
        progress(&format!("round {round} of {ROUNDS}"));
        random.shuffle(order);
        for example in &*order {
            interrupt::check()?;
            let right = &example.heads;
            let tokens = disguised(example, leanings, random);
            let tags: Vec<u8> = tokens.iter().map(|token| token.tag).collect();
            let fine = Fine::new(&tokens, rough, |head, dependent| right[dependent - 1] == head);
            let mut scores = fine.scores(&arcs.weights, 1.0);
            for arc in &fine.candidates {
                scores[arc.head * tags.len() + arc.dependent - 1] += NOISE * random.f32();
            }
            // A right arc must win by a margin of 1.
            for (at, &head) in right.iter().enumerate() {
                scores[head * tags.len() + at] -= 1.0;
            }
            let found = decode(&tags, &scores, &Steps { weights: &steps.weights, tags: tag_count })?;
            for &arc in &fine.candidates {
                let is_in = |heads: &[usize]| f32::from(heads[arc.dependent - 1] == arc.head);
                let sign = is_in(right) - is_in(&found);
                if sign != 0.0 {
                    fine.each_place(arc, length, |at| changes.push((at, sign)));
                }
            }
            apply(&mut arcs, &mut changes);
            for (heads, sign) in [(right, 1.0), (&found, -1.0)] {
                each_step(&tags, heads, tag_count, |step| changes.extend(step.places(tag_count).map(|at| (at, sign))));
            }
            apply(&mut steps, &mut changes);
        }
    }
    Ok((arcs.averages(), steps.averages()))
}
