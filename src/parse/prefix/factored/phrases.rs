//! The phrases over the words so far, with their inside weights. Their heads are few, so each pair is looked up.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::circuit::Block;
use super::entries::{Entries, KindId, Step, StepId, Who};
use super::sums::Sums;
use crate::language::grammar::Side;
use crate::parse::model::{Cat, WORD};
use crate::support::error::Result;
use crate::support::index::{IndexVec, index_vec};
use crate::support::interrupt;

pub type ByCategory = IndexVec<Cat, f64>;

/// A step between two heads.
#[derive(Clone, Copy)]
struct Move {
    id: StepId,
    step: Step,
    weight: f64,
}

/// All the phrases between two positions.
#[derive(Default)]
pub struct Span {
    pub heads: Vec<(KindId, ByCategory)>,
    /// The same weights, by their numbers among the possible dependents.
    pub dependents: Vec<f64>,
}

/// What does not depend on the words' positions.
pub struct Head {
    /// Each after those that it builds on.
    unary: Vec<Move>,
    pub right: Vec<Block>,
    /// Parent, head child and weight of the steps that keep the first word on the spine, sorted by the child.
    pub spine: Vec<(Cat, Cat, f64)>,
}

pub struct Phrases {
    entries: Arc<Entries>,
    sums: Arc<Sums>,
    /// By their ends from 1, and then their starts.
    pub spans: Vec<Vec<Span>>,
    /// The phrases met so far that some step takes as a dependent, and how many there were at each end.
    pub dependents: Vec<(Cat, KindId)>,
    counts: Vec<usize>,
    heads: FxHashMap<KindId, Arc<Head>>,
    /// With the left moves first.
    pairs: FxHashMap<(KindId, KindId), [Vec<Move>; 2]>,
    unary_rank: Arc<IndexVec<Cat, usize>>,
}

/// Pairs are kept from one sentence to the next, up to this many.
const MOST_PAIRS_KEPT: usize = 20_000;

impl Phrases {
    pub fn new(entries: Arc<Entries>, sums: Arc<Sums>, unary_rank: Arc<IndexVec<Cat, usize>>) -> Phrases {
        let (spans, dependents, counts, heads, pairs) = Default::default();
        Phrases { entries, sums, spans, dependents, counts, heads, pairs, unary_rank }
    }

    pub fn truncate(&mut self, words: usize) {
        self.spans.truncate(words);
        self.counts.truncate(words);
        self.dependents.truncate(self.counts.last().copied().unwrap_or(0));
        if self.pairs.len() > MOST_PAIRS_KEPT {
            self.pairs.clear();
            self.heads.clear();
        }
    }

    fn moves(entries: &Entries, sums: &Sums, head: KindId, dependent: Who) -> Vec<Move> {
        let found = entries.between(head, dependent).into_iter();
        let moves =
            found.map(|own| Move { id: own.step, step: entries.steps[own.step], weight: sums.factors[own.production] });
        moves.filter(|own| own.weight > 0.0).collect()
    }

    pub fn head(&mut self, kind: KindId) -> Arc<Head> {
        let make = || {
            let mut unary = Phrases::moves(&self.entries, &self.sums, kind, Who::Nobody);
            unary.sort_by_key(|own| self.unary_rank[own.step.parent]);
            let right = &self.sums.right;
            let blocks = right.circuit.by_parent.all().iter().filter(|block| block.heads().contains(&kind.index()));
            let mut spine: Vec<_> = unary.iter().map(|own| (own.step.parent, own.step.child, own.weight)).collect();
            spine.extend(blocks.clone().map(|block| (block.parent, block.child, right.totals[block.wire])));
            spine.retain(|&(_, child, _)| self.sums.totals.row(child)[kind.index()] > 0.0);
            spine.sort_by_key(|&(_, child, _)| child);
            Arc::new(Head { unary, right: blocks.copied().collect(), spine })
        };
        self.heads.entry(kind).or_insert_with(make).clone()
    }

    fn pair(&mut self, head: KindId, dependent: KindId, side: Side) -> &[Move] {
        &self.pairs.entry((head, dependent)).or_insert_with(|| {
            let moves = Phrases::moves(&self.entries, &self.sums, head, Who::Kind(dependent)).into_iter();
            let (mut left, right): (Vec<Move>, _) =
                moves.partition(|own| matches!(own.step.dependent, Some((Side::Left, _))));
            left.sort_by_key(|own| own.step.parent);
            [left, right]
        })[side as usize]
    }

    /// Finds the phrases that end with one more word, from the shortest up.
    pub fn add(&mut self, readings: &[(KindId, f64)]) -> Result<()> {
        let last = self.spans.len();
        let mut growing = Growing { spans: (0..=last).map(|_| Span::default()).collect(), cats: self.unary_rank.len() };
        for &(kind, weight) in readings {
            growing.phrase(last, kind)[WORD] += weight;
        }
        for start in (0..=last).rev() {
            interrupt::check()?;
            let mut span = std::mem::take(&mut growing.spans[start]);
            self.finish(&mut span);
            if start > 0 {
                self.take_left(&span, start, &mut growing);
                self.attach_right(&span, start, &mut growing);
            }
            growing.spans[start] = span;
        }
        self.spans.push(growing.spans);
        self.counts.push(self.dependents.len());
        Ok(())
    }

    /// Applies the unary steps, and lists the dependents.
    fn finish(&mut self, span: &mut Span) {
        let sums = self.sums.clone();
        for (kind, weights) in &mut span.heads {
            for own in &self.head(*kind).unary {
                weights[own.step.parent] += weights[own.step.child] * own.weight;
            }
            sums.measure.tidy(&mut weights.raw);
            for cat in
                sums.left.circuit.dependents().chain(sums.right.circuit.dependents()).filter(|&cat| weights[cat] > 0.0)
            {
                let number = self.dependents.iter().position(|&known| known == (cat, *kind)).unwrap_or_else(|| {
                    self.dependents.push((cat, *kind));
                    self.dependents.len() - 1
                });
                span.dependents.resize(span.dependents.len().max(number + 1), 0.0);
                span.dependents[number] = weights[cat];
            }
        }
    }

    /// Lets the phrases of a span take each dependent that ends where they start.
    fn take_left(&mut self, span: &Span, start: usize, growing: &mut Growing) {
        // For each dependent that may be there, what the phrase becomes with it.
        let mut hooks: Vec<(usize, Cat, f64)> = Vec::new();
        for (head, weights) in &span.heads {
            hooks.clear();
            for number in 0..self.counts[start - 1] {
                let (cat, dependent) = self.dependents[number];
                for same in self.pair(*head, dependent, Side::Left).chunk_by(|a, b| a.step.parent == b.step.parent) {
                    let fitting = same.iter().filter(|own| own.step.dependent == Some((Side::Left, cat)));
                    let weight: f64 = fitting.map(|own| weights[own.step.child] * own.weight).sum();
                    hooks.extend((weight > 0.0).then_some((number, same[0].step.parent, weight)));
                }
            }
            for (from, before) in self.spans[start - 1].iter().enumerate() {
                let found = hooks
                    .iter()
                    .filter_map(|&(number, parent, weight)| Some((parent, weight * before.dependents.get(number)?)));
                let mut found = found.filter(|&(_, weight)| weight > 0.0).peekable();
                if found.peek().is_some() {
                    let longer = growing.phrase(from, *head);
                    found.for_each(|(parent, weight)| longer[parent] += weight);
                }
            }
        }
    }

    /// Makes the phrases of a span dependents of each head that ends where they start.
    fn attach_right(&mut self, span: &Span, start: usize, growing: &mut Growing) {
        let mut heads: Vec<KindId> = self.spans[start - 1].iter().flat_map(|own| &own.heads).map(|own| own.0).collect();
        heads.sort_unstable();
        heads.dedup();
        let mut by_step: IndexVec<StepId, f64> = index_vec![0.0; self.entries.steps.len()];
        for head in heads {
            for (number, &inside) in span.dependents.iter().enumerate().filter(|(_, inside)| **inside > 0.0) {
                let (cat, dependent) = self.dependents[number];
                for own in self
                    .pair(head, dependent, Side::Right)
                    .iter()
                    .filter(|own| own.step.dependent == Some((Side::Right, cat)))
                {
                    by_step[own.id] += inside * own.weight;
                }
            }
            let taken =
                by_step.iter_mut().map(std::mem::take).zip(&self.entries.steps).filter(|(weight, _)| *weight > 0.0);
            let mut hooks: Vec<(Cat, Cat, f64)> =
                taken.map(|(weight, step)| (step.child, step.parent, weight)).collect();
            hooks.sort_unstable_by_key(|&(child, parent, _)| (child, parent));
            let by_child: Vec<_> = hooks.chunk_by(|a, b| a.0 == b.0).collect();
            for (from, before) in self.spans[start - 1].iter().enumerate() {
                let Some((_, weights)) = before.heads.iter().find(|own| own.0 == head) else { continue };
                let mut found = by_child.iter().filter(|same| weights[same[0].0] > 0.0).peekable();
                if found.peek().is_some() {
                    let longer = growing.phrase(from, head);
                    for &(child, parent, weight) in found.copied().flatten() {
                        longer[parent] += weights[child] * weight;
                    }
                }
            }
        }
    }
}

/// The spans that end at the new word, by their starts.
struct Growing {
    spans: Vec<Span>,
    cats: usize,
}

impl Growing {
    fn phrase(&mut self, start: usize, head: KindId) -> &mut ByCategory {
        let heads = &mut self.spans[start].heads;
        let at = heads.iter().position(|own| own.0 == head).unwrap_or_else(|| {
            heads.push((head, index_vec![0.0; self.cats]));
            heads.len() - 1
        });
        &mut heads[at].1
    }
}
