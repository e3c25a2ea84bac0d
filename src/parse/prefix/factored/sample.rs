//! Sentences drawn by weight, from the top down.

use super::Factored;
use super::entries::{KindId, StepId, Who};
use super::sums::{ROOT_KIND, Sums};
use crate::language::grammar::{Name, Side};
use crate::parse::model::{Cat, TOP, WORD};
use crate::support::error::Result;
use crate::support::index::first_ids;
use crate::support::interrupt;

/// One of some weighted things.
fn pick<T: Copy>(random: &mut fastrand::Rng, options: &[(T, f64)]) -> Option<T> {
    let mut left = random.f64() * options.iter().map(|option| option.1.max(0.0)).sum::<f64>();
    let mut possible = options.iter().filter(|option| option.1 > 0.0);
    let last = possible.clone().next_back();
    let reached = |option: &&(T, f64)| {
        left -= option.1;
        left < 0.0
    };
    possible.find(reached).or(last).map(|option| option.0)
}

impl Factored {
    /// So many sentences, added to `found`. Returns whether the weights had to be damped to make their sum finite.
    pub fn draw(
        &self,
        wanted: usize,
        seed: u64,
        lengths: &std::ops::RangeInclusive<usize>,
        found: &mut Vec<Vec<String>>,
    ) -> Result<bool> {
        const FIRST_DAMPING: f64 = 0.5;
        let mut damping = FIRST_DAMPING;
        let mut sums = self.weights.clone();
        while sums.is_none() {
            sums = self.damped(damping)?;
            damping *= 2.0;
        }
        let mut random = fastrand::Rng::with_seed(seed);
        while let Some(sums) = sums.as_ref().filter(|sums| sums.total() > 0.0 && found.len() < wanted) {
            interrupt::check()?;
            found.extend(self.sentence(sums, &mut random).filter(|tokens| lengths.contains(&tokens.len())));
        }
        Ok(self.weights.is_none())
    }

    /// `None` for a draw that runs very long.
    fn sentence(&self, sums: &Sums, random: &mut fastrand::Rng) -> Option<Vec<String>> {
        const MOST_STEPS: usize = 5000;
        let mut pending = vec![(TOP, ROOT_KIND)];
        let mut tokens = Vec::new();
        for _ in 0..MOST_STEPS {
            let Some((cat, head)) = pending.pop() else { return Some(tokens) };
            if cat == WORD {
                tokens.extend(self.token(head, random).map(|token| token.to_string()));
                continue;
            }
            let id = pick(random, &steps(sums, cat, head))?;
            let step = self.entries.steps[id];
            let Some((side, wanted)) = step.dependent else {
                pending.push((step.child, head));
                continue;
            };
            let weighed = |kind: KindId| {
                let production = self.entries.deciding(Who::Kind(head), Who::Kind(kind), id);
                (kind, production.map_or(0.0, |own| sums.factors[own]) * sums.totals.row(wanted)[kind.index()])
            };
            let dependent = pick(random, &first_ids(self.entries.kinds.len()).map(weighed).collect::<Vec<_>>())?;
            let (own, other) = ((step.child, head), (wanted, dependent));
            pending.extend(if side == Side::Left { [own, other] } else { [other, own] });
        }
        None
    }

    /// `None` for the root symbol.
    fn token(&self, kind: KindId, random: &mut fastrand::Rng) -> Option<Name> {
        let spellings = self.entries.kinds.words.get(kind).iter().flat_map(|&word| self.spellings.get(word));
        pick(random, &spellings.map(|&(token, log)| (token, log.exp())).collect::<Vec<_>>())
    }
}

/// The steps that make a phrase, each with the weight of all that it makes.
fn steps(sums: &Sums, cat: Cat, head: KindId) -> Vec<(StepId, f64)> {
    let mut found = Vec::new();
    for stage in [&sums.unary, &sums.left, &sums.right] {
        for block in stage.circuit.by_parent.get(cat).iter().filter(|block| block.heads().contains(&head.index())) {
            found.push((block.step, stage.totals[block.wire] * sums.totals.row(block.child)[head.index()]));
        }
    }
    found.sort_by_key(|own| own.0);
    found.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|own| own.1).sum())).collect()
}
