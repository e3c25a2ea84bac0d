//! Prefix weights (Stolcke 1995), generalised to weights that need not sum to 1.
//!
//! Whatever is still to come in a rule counts with its total weight, where Stolcke has 1. Chains of
//! left corners and of unary rules, cycles included, are summed in closed form.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::Language;
use super::spellings::weighed_readings;
use crate::parse::cfg::empties::Empties;
use crate::parse::cfg::{Cfg, Dot, GOAL, SymbolId};
use crate::parse::forest::{self, Closure, Forest, ItemId, Keep, Mass};
use crate::parse::lattice::NodeId;
use crate::support::error::Result;
use crate::support::index::{IndexVec, first_ids, index_vec};
use crate::support::interrupt;

/// What depends on the grammar alone.
pub struct Tables {
    /// By dot: the weight of all ways to finish the rule, and of those that read no word.
    pub(super) rest: IndexVec<Dot, Mass>,
    empty_rest: IndexVec<Dot, Mass>,
    /// The weight of reaching an opening dot, or a symbol's end, without a word.
    empty_prefix: FxHashMap<Dot, Mass>,
    empty_symbol: FxHashMap<SymbolId, Mass>,
    left_corners: Closure<SymbolId>,
    /// The same from child to parent, which only the analyses need.
    upward_corners: OnceLock<Closure<SymbolId>>,
    unary: Closure<SymbolId>,
}

impl Tables {
    pub fn new(language: &Language) -> Result<Tables> {
        let cfg = &*language.cfg;
        let (graph, order) = language.graph()?;
        let rest: IndexVec<Dot, Mass> = forest::totals(graph, order, |edge| edge.weight)?.into_iter().collect();
        let mut forest = Forest::new(Keep::All, language.model().limits);
        let empties = Empties::new(cfg, &mut forest);
        let totals = forest::totals(&forest, &forest.order(first_ids::<ItemId>(forest.len()))?, |edge| edge.weight)?;
        let empty_symbol: FxHashMap<SymbolId, Mass> =
            cfg.nullable.iter().map(|symbol| (symbol, totals[empties.symbol(symbol)])).collect();
        let empty_prefix: FxHashMap<Dot, Mass> =
            cfg.opening.iter().filter_map(|dot| Some((dot, totals[empties.prefix(dot)?]))).collect();
        let mut empty_rest: IndexVec<Dot, Mass> = index_vec![Mass::ZERO; cfg.dots.len()];
        for dot in cfg.dots.indices().rev() {
            let ending = cfg.endings.get(dot).iter().map(|ending| Mass::from_log(ending.weight));
            let skipping = cfg.skips(dot).map(|(symbol, next)| empty_symbol[&symbol] * empty_rest[next]);
            empty_rest[dot] = ending.chain(skipping).sum();
        }
        let mut downwards = Vec::new();
        let mut upwards = Vec::new();
        for (child, beginnings) in cfg.beginnings.iter_enumerated() {
            for beginning in beginnings {
                let before = empty_before(cfg, &empty_prefix, beginning.dot);
                downwards.push((beginning.lhs, child, before * rest[beginning.dot]));
                upwards.push((child, beginning.lhs, before * empty_rest[beginning.dot]));
            }
        }
        upwards.retain(|(_, _, mass)| !mass.is_zero());
        let left_corners = Closure::new(cfg.symbols.len(), &downwards)?;
        let unary = Closure::new(cfg.symbols.len(), &upwards)?;
        let upward_corners = OnceLock::new();
        Ok(Tables { rest, empty_rest, empty_prefix, empty_symbol, left_corners, upward_corners, unary })
    }

    pub(super) fn upward_corners(&self, cfg: &Cfg) -> Result<&Closure<SymbolId>> {
        interrupt::cached(&self.upward_corners, || {
            let mut steps = Vec::new();
            for (child, beginnings) in cfg.beginnings.iter_enumerated() {
                let weight = |dot| empty_before(cfg, &self.empty_prefix, dot) * self.rest[dot];
                steps.extend(beginnings.iter().map(|beginning| (child, beginning.lhs, weight(beginning.dot))));
            }
            Closure::new(cfg.symbols.len(), &steps)
        })
    }

    /// The weight of all that a symbol derives but the empty string.
    pub(super) fn with_words(&self, symbol: SymbolId) -> Mass {
        self.rest[Dot::before(symbol)].minus(self.empty_symbol.get(&symbol).copied().unwrap_or_default())
    }
}

/// The weight of the empty children that come before the last symbol of `dot`.
fn empty_before(cfg: &Cfg, empty_prefix: &FxHashMap<Dot, Mass>, dot: Dot) -> Mass {
    cfg.dot(dot).step.and_then(|step| empty_prefix.get(&step.parent)).copied().unwrap_or(Mass::ONE)
}

/// The terminals that a token can be, with all unknown tokens as one.
pub(super) fn weighed_terminals(language: &Language, token: &str) -> Vec<(SymbolId, Mass)> {
    let readings = weighed_readings(language.model(), token);
    readings.filter_map(|(word, weight)| Some((language.cfg.terminal(word)?, Mass::from_log(weight)))).collect()
}

#[derive(Clone, Copy)]
pub(super) struct Waiter {
    pub symbol: SymbolId,
    pub next: Dot,
    pub origin: NodeId,
    /// Where the last child that it has read most likely begins.
    pub last_child: NodeId,
    pub inside: Mass,
}

/// The ways to read a rule as far as a dot.
#[derive(Default)]
struct Ways {
    inside: Mass,
    heaviest: Mass,
    last_child: usize,
}

impl Ways {
    fn add(&mut self, inside: Mass, last_child: NodeId) {
        self.inside += inside;
        if !inside.minus(self.heaviest).is_zero() {
            (self.heaviest, self.last_child) = (inside, last_child.index());
        }
    }
}

struct Column {
    /// Sorted by symbol.
    waiters: Vec<Waiter>,
    /// For each symbol that can begin here, the weight of everything round it.
    outside: FxHashMap<SymbolId, Mass>,
    /// The same for the symbols that a begun rule is waiting for, with their own totals.
    awaited: Vec<(SymbolId, Mass)>,
    total: Mass,
}

#[derive(Default)]
pub struct Pass {
    columns: IndexVec<NodeId, Column>,
    scratch: IndexVec<SymbolId, Mass>,
}

impl Pass {
    pub(super) fn truncate(&mut self, positions: usize) {
        self.columns.truncate(positions);
    }

    pub(super) fn extend(&mut self, language: &Language, tokens: &[String]) -> Result<()> {
        let (cfg, tables) = (&*language.cfg, language.tables()?);
        self.scratch.resize(cfg.symbols.len(), Mass::ZERO);
        if self.columns.is_empty() {
            self.predict(cfg, tables, Vec::new(), vec![(GOAL, Mass::ONE)])?;
        }
        for token in &tokens[self.columns.len() - 1..] {
            let mut waiters = self.complete(cfg, tables, weighed_terminals(language, token))?;
            waiters.sort_by_key(|waiter| waiter.symbol);
            let around =
                |w: &Waiter| self.expecting(w.origin.index(), cfg.dot(w.next).lhs) * w.inside * tables.rest[w.next];
            let seeds = waiters
                .chunk_by(|a, b| a.symbol == b.symbol)
                .map(|same| (same[0].symbol, same.iter().map(around).sum()))
                .collect();
            self.predict(cfg, tables, waiters, seeds)?;
        }
        Ok(())
    }

    fn predict(
        &mut self,
        cfg: &Cfg,
        tables: &Tables,
        waiters: Vec<Waiter>,
        seeds: Vec<(SymbolId, Mass)>,
    ) -> Result<()> {
        let outside = tables.left_corners.solve(&seeds, &mut self.scratch)?;
        let with_own = |&(symbol, mass): &(SymbolId, Mass)| (symbol, mass * tables.rest[Dot::before(symbol)]);
        let total = outside.iter().filter(|(symbol, _)| cfg.is_terminal(*symbol)).map(|entry| with_own(entry).1).sum();
        self.columns.push(Column {
            waiters,
            awaited: seeds.iter().map(with_own).collect(),
            outside: outside.into_iter().collect(),
            total,
        });
        Ok(())
    }

    /// Finishes all that the next word finishes, from the nearest origin back, and returns what then waits.
    fn complete(&mut self, cfg: &Cfg, tables: &Tables, mut seeds: Vec<(SymbolId, Mass)>) -> Result<Vec<Waiter>> {
        let mut by_origin: BTreeMap<NodeId, FxHashMap<Dot, Ways>> =
            BTreeMap::from([(self.columns.last_idx(), FxHashMap::default())]);
        let mut waiters = Vec::new();
        while let Some((origin, mut items)) = by_origin.pop_last() {
            interrupt::check()?;
            let column = &self.columns[origin];
            seeds.extend(items.iter().map(|(&dot, ways)| (cfg.dot(dot).lhs, ways.inside * tables.empty_rest[dot])));
            for (symbol, inside) in tables.unary.solve(&std::mem::take(&mut seeds), &mut self.scratch)? {
                let waiting = &column.waiters[column.waiters.partition_point(|waiter| waiter.symbol < symbol)..];
                for waiter in waiting.iter().take_while(|waiter| waiter.symbol == symbol) {
                    let ways = by_origin.entry(waiter.origin).or_default().entry(waiter.next).or_default();
                    ways.add(waiter.inside * inside, origin);
                }
                for beginning in
                    cfg.beginnings.get(symbol).iter().filter(|beginning| column.outside.contains_key(&beginning.lhs))
                {
                    let before = empty_before(cfg, &tables.empty_prefix, beginning.dot);
                    items.entry(beginning.dot).or_default().add(before * inside, origin);
                }
            }
            let mut pending: Vec<_> =
                items.iter().map(|(&dot, ways)| (dot, ways.inside, NodeId::new(ways.last_child))).collect();
            let end = self.columns.next_idx();
            while let Some((dot, inside, last_child)) = pending.pop() {
                let waiter = |&(symbol, next)| Waiter { symbol, next, origin, last_child, inside };
                waiters.extend(cfg.next.get(dot).iter().map(waiter));
                pending.extend(cfg.skips(dot).map(|(symbol, next)| (next, inside * tables.empty_symbol[&symbol], end)));
            }
        }
        Ok(waiters)
    }

    pub(super) fn waiters(&self, at: NodeId) -> &[Waiter] {
        &self.columns[at].waiters
    }

    /// The summed weight of all parses of all sentences that begin with so many of the tokens.
    pub fn prefix_weight(&self, length: usize) -> Mass {
        self.columns[NodeId::new(length)].total
    }

    /// The weight of all that can stand round a symbol that begins after so many tokens.
    pub fn expecting(&self, length: usize, symbol: SymbolId) -> Mass {
        self.columns[NodeId::new(length)].outside.get(&symbol).copied().unwrap_or_default()
    }

    /// The symbols that begun rules wait for after the last token, the heaviest first.
    pub fn awaited(&self) -> Vec<SymbolId> {
        let mut awaited = self.columns.last().map(|last| last.awaited.clone()).unwrap_or_default();
        awaited.sort_by(|a, b| b.1.log().total_cmp(&a.1.log()));
        awaited.into_iter().map(|(symbol, _)| symbol).collect()
    }
}
