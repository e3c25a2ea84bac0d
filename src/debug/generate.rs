//! Sentences from the shortest up, or at random by weight.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::failure::{optional, unknown};
use super::sentences::{SEARCH_TIME, Sentences, TokenId, spelt};
use crate::parse::forest::{self, Edge, ItemId, Mass};
use crate::parse::prefix::UNKNOWN_TOKEN;
use crate::parse::prepared::Prepared;
use crate::report::answers::debugging::language::Generated;
use crate::support::error::{Error, Result};
use crate::support::index::{IndexVec, index_vec};
use crate::support::interrupt;
use crate::support::limits::Limit;

/// The first damping that is tried, and how many times the gap to too little is then halved.
const FIRST_DAMPING: f64 = 0.5;
const BISECTIONS: usize = 3;
/// Steps without a word get this share of the damping, since they can also loop.
const SILENT_DAMPING: f64 = 0.05;
/// What a string costs beyond its tokens: its pointer, and the allocator's bookkeeping.
const BYTES_PER_STRING: usize = 40;

type Tokens = Box<[TokenId]>;

/// Sentences that have all the `required` tokens: at random if there is a seed, and otherwise the shortest.
/// A random one of another length than was asked for is thrown away.
pub fn sentences(
    prepared: &Prepared,
    wanted: usize,
    seed: Option<u64>,
    length: Option<RangeInclusive<usize>>,
    required: &[String],
) -> Result<Generated> {
    let (has_length, lengths) = (length.is_some(), length.unwrap_or(0..=usize::MAX));
    let model = prepared.model()?;
    if let Some(word) = required.iter().find_map(|token| unknown(model, token)) {
        return Err(Error::usage(word.to_string()));
    }
    let joined = |found: Vec<Vec<String>>| found.iter().map(|tokens| tokens.join(" ")).collect();
    let mut found = Vec::new();
    if let (Some(seed), [], Some(factored)) = (seed, required, prepared.factored()?) {
        let is_damped = optional(SEARCH_TIME, || factored.draw(wanted, seed, &lengths, &mut found))?;
        let (reached_bound, is_damped) = (is_damped.is_none(), is_damped == Some(true));
        return Ok(Generated {
            sentences: joined(found),
            reached_bound,
            wanted,
            longest: None,
            has_length,
            is_damped,
            is_sampled: false,
        });
    }
    let mut all = Sentences::new(prepared, required)?;
    for word in required {
        // A name such as `UNK` is generated only as the unknown token.
        let is_unknown = !all.tokens.iter().any(|&token| token == word.as_str())
            && model.layers.unknown.iter().any(|&(own, _)| model.lexicon.word(own).text == word.as_str());
        let wanted = if is_unknown { UNKNOWN_TOKEN } else { word.as_str() };
        all.restrict(|token| token == wanted, true)?;
    }
    let mut is_damped = false;
    let finished = optional(SEARCH_TIME, || {
        let Some(seed) = seed else { return shortest(&all, wanted, &lengths, &mut found) };
        let mut one = Vec::new();
        if has_length && shortest(&all, 1, &lengths, &mut one).map(|()| one.is_empty())? {
            return Ok(());
        }
        let mut sampler = Sampler::new(&all, seed)?;
        is_damped = sampler.damping > 0.0 && prepared.is_weighted();
        while found.len() < wanted
            && let Some(sentence) = sampler.draw()?
        {
            found.extend(lengths.contains(&sentence.len()).then_some(sentence));
        }
        Ok(())
    })?;
    let Sentences { longest, is_sampled, .. } = all;
    Ok(Generated {
        sentences: joined(found),
        reached_bound: finished.is_none(),
        wanted,
        longest,
        has_length,
        is_damped,
        is_sampled,
    })
}

/// Up to so many different strings for each item and length, so that ambiguity costs nothing.
pub struct ByLength<'a> {
    sentences: &'a Sentences,
    most: usize,
    /// By length, then by item.
    strings: Vec<IndexVec<ItemId, Vec<Tokens>>>,
    longest_found: usize,
    bytes: usize,
}

impl<'a> ByLength<'a> {
    pub fn new(sentences: &'a Sentences, most: usize) -> Self {
        ByLength { sentences, most, strings: Vec::new(), longest_found: 0, bytes: 0 }
    }

    /// The sentences of the next length, starting at 0; `None` once there can be no more.
    pub fn next(&mut self) -> Result<Option<Vec<Vec<String>>>> {
        let (forest, length) = (&self.sentences.forest, self.strings.len());
        // A longer string would need a part that is longer than any found.
        let Some(goal) = self.sentences.goal.filter(|_| length <= 2 * self.longest_found + 1) else { return Ok(None) };
        self.strings.push(index_vec![Vec::new(); forest.len()]);
        self.bytes += forest.len() * size_of::<Vec<Tokens>>();
        for (members, cyclic) in self.sentences.order.iter() {
            let mut has_grown = true;
            while std::mem::take(&mut has_grown) {
                for &item in members {
                    has_grown |= self.fill(item, length)? && cyclic;
                }
            }
        }
        let mut found: Vec<_> =
            self.strings[length][goal].iter().map(|tokens| self.sentences.words(tokens.iter().copied())).collect();
        found.sort_unstable();
        Ok(Some(found))
    }

    fn fill(&mut self, item: ItemId, length: usize) -> Result<bool> {
        let (forest, known) = (&self.sentences.forest, &self.strings[length][item]);
        if known.len() >= self.most {
            return Ok(false);
        }
        let nothing = [Tokens::default()];
        let mut new = Vec::new();
        let mut seen: FxHashSet<Tokens> = known.iter().cloned().collect();
        let strings = |premise: Option<ItemId>, length: usize| match premise {
            None => &nothing[..usize::from(length == 0)],
            Some(premise) => &self.strings[length][premise][..],
        };
        'edges: for (_, edge) in forest.edges_of(item).collect::<Vec<_>>().into_iter().rev() {
            let own: Vec<TokenId> = spelt(edge).into_iter().collect();
            let Some(rest) = length.checked_sub(own.len()) else { continue };
            for cut in 0..=rest {
                for left in strings(edge.premises[0], cut) {
                    for right in strings(edge.premises[1], rest - cut) {
                        let whole: Tokens = [left, &right[..], &own].concat().into();
                        if seen.insert(whole.clone()) {
                            new.push(whole);
                        }
                        if seen.len() >= self.most {
                            break 'edges;
                        }
                    }
                }
            }
        }
        interrupt::check()?;
        self.bytes += new.len() * (BYTES_PER_STRING + length * size_of::<TokenId>());
        forest.limits.check_bytes(Limit::Chart, self.bytes * 2)?;
        let has_grown = !new.is_empty();
        if has_grown {
            self.longest_found = length;
        }
        self.strings[length][item].extend(new);
        Ok(has_grown)
    }
}

/// Adds sentences to `found`, the shortest first, until it has `most`.
fn shortest(
    sentences: &Sentences,
    most: usize,
    lengths: &RangeInclusive<usize>,
    found: &mut Vec<Vec<String>>,
) -> Result<()> {
    let mut by_length = ByLength::new(sentences, most);
    for length in 0..=*lengths.end() {
        let Some(more) = (found.len() < most).then(|| by_length.next()).transpose()?.flatten() else { break };
        found.extend(more.into_iter().filter(|_| lengths.contains(&length)).take(most - found.len()));
    }
    Ok(())
}

pub struct Sampler<'a> {
    sentences: &'a Sentences,
    totals: IndexVec<ItemId, Mass>,
    /// What each word loses in log weight, where the weights as they stand sum to infinity.
    damping: f64,
    random: fastrand::Rng,
}

fn damped(edge: &Edge, damping: f64) -> f64 {
    edge.weight - damping * if spelt(edge).is_some() { 1.0 } else { SILENT_DAMPING }
}

impl<'a> Sampler<'a> {
    pub fn new(sentences: &'a Sentences, seed: u64) -> Result<Sampler<'a>> {
        let finite = |damping: f64| -> Result<Option<IndexVec<ItemId, Mass>>> {
            let totals = || forest::totals(&sentences.forest, &sentences.order, |edge| damped(edge, damping));
            Ok(Some(totals()?).filter(|totals| !totals.iter().any(|total| total.is_infinite())))
        };
        let (mut too_little, mut damping) = (0.0, 0.0);
        let mut totals = loop {
            match finite(damping)? {
                Some(totals) => break totals,
                None => (too_little, damping) = (damping, (damping * 2.0).max(FIRST_DAMPING)),
            }
        };
        // The less damping, the longer the sentences.
        let bisections = if damping > 0.0 { BISECTIONS } else { 0 };
        for _ in 0..bisections {
            let middle = f64::midpoint(too_little, damping);
            match finite(middle)? {
                Some(closer) => (damping, totals) = (middle, closer),
                None => too_little = middle,
            }
        }
        Ok(Sampler { sentences, totals, damping, random: fastrand::Rng::with_seed(seed) })
    }

    /// One sentence; `None` if there is none. A draw that runs very long is thrown away.
    pub fn draw(&mut self) -> Result<Option<Vec<String>>> {
        const MOST_STEPS: usize = 20_000;
        let (forest, Some(goal)) = (&self.sentences.forest, self.sentences.goal) else { return Ok(None) };
        loop {
            interrupt::check()?;
            let (mut pending, mut tokens) = (vec![goal], Vec::new());
            for _ in 0..MOST_STEPS {
                let Some(item) = pending.pop() else { return Ok(Some(self.sentences.words(tokens))) };
                let mut left = self.random.f64();
                let edges = forest.edges_of(item).map(|(_, edge)| edge);
                let chosen = edges.clone().find(|edge| {
                    let mass = edge
                        .premises()
                        .fold(Mass::from_log(damped(edge, self.damping)), |mass, premise| mass * self.totals[premise]);
                    left -= mass.over(self.totals[item]);
                    left < 0.0
                });
                let Some(edge) = chosen.or(edges.last()) else { break };
                tokens.extend(spelt(edge));
                pending.extend(edge.premises.into_iter().rev().flatten());
            }
        }
    }
}
