//! The algorithms that work on a ground CFG: one with no patterns left in it.
//!
//! The rules of each symbol share their prefixes in a trie. A trie node is a *dot*: a dotted rule
//! for all the rules with that prefix at once.

pub mod cky;
pub mod earley;
pub mod earley_table;
pub mod empties;
pub mod glr;
mod ground;
pub mod incremental;
pub mod left_corner;
pub mod lookahead;
mod rules;
mod source;
pub mod waiting;

use std::sync::{Mutex, OnceLock};

use rustc_hash::FxHashMap;

pub use ground::{Scope, ground};
pub use rules::{GroundRule, Rules, Symbol};
pub use source::{Origin, Source};

pub use crate::parse::items::cfg::{Dot, SymbolId};

use crate::parse::model::{ProductionId, WordId};
use crate::support::error::Result;
use crate::support::graph::{Components, reachable};
use crate::support::index::{IdSet, IndexVec, Lists, index_vec};
use crate::support::interrupt;
use crate::support::limits::Limits;

/// The symbol for a whole sentence, root symbol included.
pub const GOAL: SymbolId = SymbolId::new(0);

#[derive(Clone, Copy)]
pub struct DotInfo {
    pub lhs: SymbolId,
    /// `None` before the first child.
    pub step: Option<Step>,
}

/// The last symbol read on the way to a dot, and the dot before it.
#[derive(Clone, Copy)]
pub struct Step {
    pub parent: Dot,
    pub symbol: SymbolId,
}

/// A rule that ends at some dot. One that only gathers symbols has no production.
#[derive(Clone, Copy)]
pub struct Ending {
    pub weight: f64,
    pub production: Option<ProductionId>,
}

/// A way for a symbol to be the first non-empty child of `lhs`.
#[derive(Clone, Copy)]
pub struct Beginning {
    pub lhs: SymbolId,
    pub dot: Dot,
}

pub struct Cfg {
    pub symbols: IndexVec<SymbolId, Symbol>,
    terminals: FxHashMap<WordId, SymbolId>,
    pub dots: IndexVec<Dot, DotInfo>,
    /// The symbols that may come next, sorted, and where each leads.
    pub next: Lists<Dot, (SymbolId, Dot)>,
    pub endings: Lists<Dot, Ending>,
    pub beginnings: Lists<SymbolId, Beginning>,
    /// Those of them at which a rule also ends.
    pub unary_beginnings: Lists<SymbolId, Beginning>,
    /// The symbols, each after those that unary rules make of it. Filled by the first fast sum.
    pub unary_order: OnceLock<Components<SymbolId>>,
    /// Those that each symbol can begin with directly.
    first_children: Lists<SymbolId, SymbolId>,
    pub nullable: IdSet<SymbolId>,
    /// The dots that can be reached without reading a word.
    pub opening: IdSet<Dot>,
    pub has_empty_rules: bool,
    /// Whether some unary rule weighs more than 1, so that a cycle might gain weight.
    pub has_gaining_unary: bool,
    pub rule_count: usize,
    /// The head words that also stand for others like them.
    pub stand_ins: IdSet<WordId>,
    /// Set if it was composed with bigrams or transducers.
    pub source: Option<Source>,
    limits: Limits,
    left_corners: IndexVec<SymbolId, OnceLock<IdSet<SymbolId>>>,
    starters: IndexVec<SymbolId, OnceLock<IdSet<SymbolId>>>,
    lr_table: Mutex<glr::Table>,
    set_table: Mutex<earley_table::Table>,
}

impl Cfg {
    pub fn new(rules: Rules, limits: Limits) -> Result<Cfg> {
        let size = rules.symbols.len();
        let mut dots: IndexVec<Dot, _> = rules.symbols.indices().map(|lhs| DotInfo { lhs, step: None }).collect();
        let mut children = FxHashMap::with_capacity_and_hasher(rules.len() * 2, Default::default());
        let mut endings = Vec::with_capacity(rules.len());
        for (step, (rule, rhs)) in rules.iter().enumerate() {
            interrupt::check_at(step)?;
            let end = rhs.iter().fold(Dot::before(rule.lhs), |parent, &symbol| {
                let info = DotInfo { lhs: rule.lhs, step: Some(Step { parent, symbol }) };
                *children.entry((parent, symbol)).or_insert_with(|| dots.push(info))
            });
            endings.push((end, Ending { weight: rule.weight, production: rule.production }));
        }
        let endings = Lists::new(dots.len(), endings);
        let nullable = rules.nullable();
        let mut opening = IdSet::new(dots.len());
        let mut begun = Vec::new();
        for (dot, &DotInfo { lhs, step }) in dots.iter_enumerated() {
            if let Some(step) = step.filter(|step| opening[step.parent]) {
                begun.push((step.symbol, Beginning { lhs, dot }));
            }
            if step.is_none_or(|step| opening[step.parent] && nullable[step.symbol]) {
                opening.insert(dot);
            }
        }
        let steps = dots.iter_enumerated().filter_map(|(dot, info)| Some((dot, info.step?)));
        let by_symbol = Lists::new(size, steps.map(|(dot, step)| (step.symbol, (step.parent, (step.symbol, dot)))));
        let unary = begun.iter().copied().filter(|(_, beginning)| !endings.get(beginning.dot).is_empty());
        let terminals = rules.symbols.iter_enumerated().filter_map(|(id, symbol)| Some((symbol.word()?, id))).collect();
        let has_gaining_unary = rules.iter().any(|(rule, rhs)| rhs.len() == 1 && rule.weight > 0.0);
        Ok(Cfg {
            next: Lists::new(dots.len(), by_symbol.all().iter().copied()),
            unary_beginnings: Lists::new(size, unary),
            unary_order: OnceLock::new(),
            first_children: Lists::new(size, begun.iter().map(|&(child, beginning)| (beginning.lhs, child))),
            beginnings: Lists::new(size, begun),
            endings,
            has_empty_rules: !nullable.is_empty(),
            has_gaining_unary,
            rule_count: rules.len(),
            stand_ins: IdSet::default(),
            source: None,
            terminals,
            symbols: rules.symbols,
            dots,
            nullable,
            opening,
            limits,
            left_corners: index_vec![OnceLock::new(); size],
            starters: index_vec![OnceLock::new(); size],
            lr_table: Mutex::default(),
            set_table: Mutex::default(),
        })
    }

    pub fn terminal(&self, word: WordId) -> Option<SymbolId> {
        self.terminals.get(&word).copied()
    }

    pub fn is_terminal(&self, symbol: SymbolId) -> bool {
        self.symbols[symbol].word().is_some()
    }

    #[inline]
    pub fn dot(&self, dot: Dot) -> &DotInfo {
        &self.dots[dot]
    }

    /// The symbol whose first child comes after this dot, if it is such a dot.
    #[inline]
    pub fn symbol_at(&self, dot: Dot) -> Option<SymbolId> {
        (dot.index() < self.symbols.len()).then(|| SymbolId::from_raw(dot.raw()))
    }

    pub fn after(&self, dot: Dot, symbol: SymbolId) -> Option<Dot> {
        let next = self.next.get(dot);
        next.binary_search_by_key(&symbol, |step| step.0).ok().map(|at| next[at].1)
    }

    /// The steps from a dot over a symbol that can be empty.
    #[inline]
    pub fn skips(&self, dot: Dot) -> impl Iterator<Item = (SymbolId, Dot)> + '_ {
        let next = if self.has_empty_rules { self.next.get(dot) } else { &[] };
        next.iter().copied().filter(|&(symbol, _)| self.nullable[symbol])
    }

    /// The dots, with all that empty symbols lead to from them, sorted.
    fn with_skips(&self, mut dots: Vec<Dot>) -> Vec<Dot> {
        dots.sort_unstable();
        dots.dedup();
        let given = dots.len();
        let mut at = 0;
        while let Some(&dot) = dots.get(at) {
            let new: Vec<Dot> =
                self.skips(dot).map(|(_, to)| to).filter(|to| dots[..given].binary_search(to).is_err()).collect();
            dots.extend(new);
            at += 1;
        }
        dots.sort_unstable();
        dots
    }

    pub fn no_symbols(&self) -> IdSet<SymbolId> {
        IdSet::new(self.symbols.len())
    }

    /// Adds to a set that is closed under left corners a symbol and all that it can begin with.
    #[inline]
    pub fn add_left_corners(&self, symbol: SymbolId, set: &mut IdSet<SymbolId>) {
        // Past this many symbols, keeping a set for each would cost more than it saves.
        const MOST_SYMBOLS: usize = 30_000;
        if set[symbol] {
            return;
        }
        if self.first_children.get(symbol).is_empty() || self.symbols.len() > MOST_SYMBOLS {
            set.insert(symbol);
            let mut pending = self.first_children.get(symbol).to_vec();
            while let Some(symbol) = pending.pop() {
                if set.insert(symbol) {
                    pending.extend(self.first_children.get(symbol));
                }
            }
        } else {
            let below = || reachable(self.symbols.len(), [symbol], |lhs| self.first_children.get(lhs).iter().copied());
            set.union_with(self.left_corners[symbol].get_or_init(below));
        }
    }

    /// The symbols that can begin with one of these words.
    pub fn starters(&self, words: impl Iterator<Item = WordId>) -> IdSet<SymbolId> {
        let mut set = self.no_symbols();
        for terminal in words.filter_map(|word| self.terminal(word)) {
            let above = || {
                reachable(self.symbols.len(), [terminal], |symbol| self.beginnings.get(symbol).iter().map(|b| b.lhs))
            };
            set.union_with(self.starters[terminal].get_or_init(above));
        }
        set
    }

    /// Whether a dot can end here, or go on with one of `starters`.
    #[inline]
    fn can_go_on(&self, dot: Dot, starters: Option<&IdSet<SymbolId>>) -> bool {
        let fits = |set: &IdSet<SymbolId>| self.next.get(dot).iter().any(|step| set[step.0]);
        !self.endings.get(dot).is_empty() || starters.is_none_or(fits) || self.skips(dot).next().is_some()
    }
}

/// A table is whole after every look-up, so one left behind by a failed thread is still good.
fn locked<T>(table: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    table.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
