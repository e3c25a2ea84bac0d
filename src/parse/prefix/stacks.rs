//! The likeliest partial analyses under a ground grammar.
//!
//! An analysis is a stack of begun rules, each a left corner of what the one before it waits for. All
//! the ways to build its finished children, and all the chains of left corners, are summed, so the
//! shares of all analyses add up to 1. A beam finds them, from the last word back to the first.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Language;
use super::analyses::{Analysis, abridged};
use super::weights::{Pass, Waiter, weighed_terminals};
use crate::parse::cfg::{Cfg, Dot, GOAL, SymbolId};
use crate::parse::forest::Mass;
use crate::parse::lattice::{NodeId, START};
use crate::parse::model::ROOT;
use crate::parse::{plain_name, symbol_name};
use crate::support::error::Result;
use crate::support::index::{IndexVec, index_vec};

/// How many stacks go on from each position.
const BEAM: usize = 12;
const MOST_AWAITED: usize = 3;

/// A rule that is read as far as a dot, from its origin.
type Begun = (NodeId, Dot);

/// For a symbol that begins at a position, the heaviest rules that wait for it there. No later word changes them.
pub type Parents = FxHashMap<(NodeId, SymbolId), Vec<Layer>>;

/// A rule with the weight that it adds to a stack, and that with all that can come before it.
pub struct Layer {
    rule: Begun,
    weight: Mass,
    whole: Mass,
}

#[derive(Clone)]
struct Stack {
    /// The innermost first.
    rules: Vec<Begun>,
    weight: Mass,
    /// With all that can come before it.
    whole: Mass,
}

impl Stack {
    fn on(&self, layer: &Layer) -> Stack {
        let rules = [&self.rules[..], &[layer.rule]].concat();
        Stack { rules, weight: self.weight * layer.weight, whole: self.weight * layer.whole }
    }
}

struct Search<'a> {
    language: &'a Language,
    cfg: &'a Cfg,
    pass: &'a Pass,
    tokens: &'a [String],
    end: NodeId,
    scratch: IndexVec<SymbolId, Mass>,
}

/// Those of the first `length` tokens, the likeliest first.
pub fn analyses(
    language: &Language,
    pass: &Pass,
    parents: &mut Parents,
    tokens: &[String],
    length: usize,
    most: usize,
) -> Result<Vec<Analysis>> {
    let (cfg, tables) = (&*language.cfg, language.tables()?);
    let scratch = index_vec![Mass::ZERO; cfg.symbols.len()];
    let mut search = Search { language, cfg, pass, tokens, end: NodeId::new(length), scratch };
    let stacks = search.stacks(parents)?;
    let next = tokens.get(length).map(|token| weighed_terminals(language, token)).unwrap_or_default();
    let beginning_so = search.above(&next)?;
    let mut analyses = Vec::new();
    for stack in stacks.iter().take(most) {
        let waiters = search.waiters(search.end, stack.rules[0]);
        let mut ways: Vec<_> =
            waiters.map(|waiter| (waiter.symbol, waiter.inside * tables.rest[waiter.next])).collect();
        let going_on = |&(symbol, rest): &(SymbolId, Mass)| rest * tables.with_words(symbol);
        ways.sort_by(|a, b| going_on(b).log().total_cmp(&going_on(a).log()));
        let onward = ways.iter().filter_map(|(symbol, rest)| Some(*beginning_so.get(symbol)? * *rest));
        let share = stack.whole.over(pass.prefix_weight(length));
        analyses.push(Analysis {
            text: search.text(stack),
            share,
            awaits: search.names(ways.iter().map(|way| way.0)),
            onward: share * onward.sum::<Mass>().over(ways.iter().map(going_on).sum()),
        });
    }
    Ok(analyses)
}

fn keep_heaviest(stacks: &mut Vec<Stack>) {
    stacks.sort_by(|a, b| b.whole.log().total_cmp(&a.whole.log()).then_with(|| a.rules.cmp(&b.rules)));
    stacks.truncate(BEAM);
}

impl Search<'_> {
    /// For each symbol, the weight of its chains of left corners down to these.
    fn above(&mut self, corners: &[(SymbolId, Mass)]) -> Result<FxHashMap<SymbolId, Mass>> {
        let closure = self.language.tables()?.upward_corners(self.cfg)?;
        Ok(closure.solve(corners, &mut self.scratch)?.into_iter().collect())
    }

    fn begun(&self, waiter: &Waiter) -> Begun {
        (waiter.origin, self.cfg.dot(waiter.next).step.map_or(waiter.next, |step| step.parent))
    }

    fn waiters(&self, at: NodeId, rule: Begun) -> impl Iterator<Item = &Waiter> {
        self.pass.waiters(at).iter().filter(move |waiter| self.begun(waiter) == rule)
    }

    /// The heaviest rules that wait at a position, given the weight of each symbol that they may wait for.
    fn layers(&self, at: NodeId, weight_of: impl Fn(SymbolId) -> Mass) -> Result<Vec<Layer>> {
        let tables = self.language.tables()?;
        let mut weights: FxHashMap<Begun, Mass> = FxHashMap::default();
        for same in self.pass.waiters(at).chunk_by(|a, b| a.symbol == b.symbol) {
            let awaited = weight_of(same[0].symbol);
            for waiter in same.iter().take_while(|_| !awaited.is_zero()) {
                *weights.entry(self.begun(waiter)).or_default() += waiter.inside * tables.rest[waiter.next] * awaited;
            }
        }
        let with_whole = |(rule, weight): (Begun, Mass)| {
            let whole = weight * self.pass.expecting(rule.0.index(), self.cfg.dot(rule.1).lhs);
            (whole.log(), rule, weight, whole)
        };
        let mut found: Vec<_> = weights.into_iter().map(with_whole).filter(|own| own.0.is_finite()).collect();
        found.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        Ok(found.into_iter().take(BEAM).map(|(_, rule, weight, whole)| Layer { rule, weight, whole }).collect())
    }

    fn stacks(&mut self, parents: &mut Parents) -> Result<Vec<Stack>> {
        let tables = self.language.tables()?;
        let empty = Stack { rules: Vec::new(), weight: Mass::ONE, whole: Mass::ONE };
        let innermost = self.layers(self.end, |symbol| tables.with_words(symbol))?;
        let mut found: Vec<Stack> = innermost.iter().map(|layer| empty.on(layer)).collect();
        let mut by_origin: BTreeMap<NodeId, Vec<Stack>> = BTreeMap::new();
        loop {
            for stack in found.drain(..) {
                by_origin.entry(stack.rules[stack.rules.len() - 1].0).or_default().push(stack);
            }
            let (origin, mut stacks) = by_origin.pop_last().unwrap_or((START, Vec::new()));
            keep_heaviest(&mut stacks);
            if origin == START {
                return Ok(stacks);
            }
            for stack in &stacks {
                let lhs = self.cfg.dot(stack.rules[stack.rules.len() - 1].1).lhs;
                let layers = match parents.entry((origin, lhs)) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(place) => {
                        let above = self.above(&[(lhs, Mass::ONE)])?;
                        place.insert(self.layers(origin, |symbol| above.get(&symbol).copied().unwrap_or_default())?)
                    }
                };
                found.extend(layers.iter().map(|layer| stack.on(layer)));
            }
        }
    }

    fn names(&self, symbols: impl Iterator<Item = SymbolId>) -> Vec<String> {
        let mut names = Vec::new();
        for symbol in symbols {
            let is_end = self.cfg.symbols[symbol].word() == Some(ROOT);
            let name = if is_end { "the end".to_owned() } else { plain_name(self.language.model(), self.cfg, symbol) };
            if !names.contains(&name) {
                names.push(name);
            }
            if names.len() == MOST_AWAITED {
                break;
            }
        }
        names
    }

    /// A rule's finished children are cut where they most likely are.
    fn text(&self, stack: &Stack) -> String {
        let name = |symbol| symbol_name(self.language.model(), self.cfg, symbol);
        let mut pieces = Vec::new();
        let mut end = self.end;
        for &(origin, mut dot) in &stack.rules {
            while let Some(step) = self.cfg.dot(dot).step.filter(|_| end > origin) {
                let likeliest =
                    self.waiters(end, (origin, dot)).max_by(|a, b| a.inside.log().total_cmp(&b.inside.log()));
                let start = likeliest.map_or(origin, |waiter| waiter.last_child);
                let words = abridged(&self.tokens[start.index()..end.index()]);
                let (own, symbol) = self.cfg.underlying(step.symbol);
                if start < end {
                    pieces.push(if own.is_terminal(symbol) {
                        words
                    } else {
                        format!("({} {words})", name(step.symbol))
                    });
                }
                (dot, end) = (step.parent, start);
            }
            let (own, lhs) = self.cfg.underlying(self.cfg.dot(dot).lhs);
            if lhs != GOAL && !own.is_terminal(lhs) {
                pieces.push(format!("({}", name(self.cfg.dot(dot).lhs)));
            }
        }
        pieces.reverse();
        pieces.join(" ")
    }
}
