//! CKY in any semiring, for a grammar with no empty rule and no unary rule that gains weight.
//!
//! | Rule | Premises | Conclusion |
//! |---|---|---|
//! | Scan | an arc `a` from `i` to `j` | `[a,i,j]` |
//! | Combine | `[A → α •, i,k]` `[B,k,j]` | `[A → α B •, i,j]` |
//! | Reduce | `[A → α •, i,j]` | `[A,i,j]` |
//! | Unary | `[B,i,j]` | `[A,i,j]`, for a rule `A → B` |
//! | Begin | `[B,i,j]` | `[A → B •, i,j]` |
//!
//! A cell leaves out what the words before it cannot be waiting for, and what cannot go on with the
//! word after it.

mod cells;
mod column;
mod unary;

pub use unary::can_sum;

use super::BestParse;
use crate::parse::cfg::lookahead::Lookahead;
use crate::parse::cfg::{Cfg, Dot, GOAL, SymbolId};
use crate::parse::forest::Forest;
use crate::parse::lattice::{ArcId, Lattice, NodeId, START};
use crate::parse::model::Model;
use crate::parse::semiring::{Best, Factor, NOTHING, Semiring, portable};
use crate::support::error::Result;
use crate::support::index::{IndexVec, ids, index_vec};
use cells::{Cells, Finished, Source};
use column::{Column, Extension, Row};

pub fn best(model: &Model, cfg: &Cfg, lattice: &Lattice, forest: &mut Forest) -> Result<Option<BestParse>> {
    let cells = Cky::fill(&Best(portable), cfg, lattice, forest)?.cells;
    forest.unlisted = cells.finished.len() + cells.prefixes.len();
    Ok(cells.best(model, cfg, lattice))
}

pub fn inside<S: Semiring>(semiring: &S, cfg: &Cfg, lattice: &Lattice, forest: &mut Forest) -> Result<S::Value> {
    Ok(Cky::fill(semiring, cfg, lattice, forest)?.rows[START].values[GOAL])
}

struct Cky<'a, S: Semiring> {
    semiring: &'a S,
    cfg: &'a Cfg,
    rows: IndexVec<NodeId, Row<S::Value>>,
    column: Column,
    /// The present cell's value for each dot. Those that have one are the first `combined` of `dots`.
    prefixes: IndexVec<Dot, S::Value>,
    dots: Vec<Dot>,
    combined: usize,
    unary: unary::Agenda<S::Value>,
    /// Only for a selective semiring: the present cell's source for each symbol, and all the cells before.
    sources: IndexVec<SymbolId, Source>,
    cells: Cells,
    inferences: u64,
}

impl<'a, S: Semiring> Cky<'a, S> {
    fn fill(semiring: &'a S, cfg: &'a Cfg, lattice: &Lattice, forest: &mut Forest) -> Result<Self> {
        let nodes = lattice.positions.len();
        forest.reserve(nodes * (cfg.symbols.len() * size_of::<S::Value>() + nodes * size_of::<u32>()))?;
        let mut cky = Cky {
            semiring,
            cfg,
            rows: IndexVec::new(),
            column: Column::new(cfg),
            prefixes: index_vec![S::ZERO; cfg.dots.len()],
            dots: vec![Dot::new(0); cfg.dots.len() + 1],
            combined: 0,
            unary: unary::Agenda::new(),
            sources: index_vec![Source::Scan(ArcId::new(0)); if S::IS_SELECTIVE { cfg.symbols.len() } else { 0 }],
            cells: Cells::default(),
            inferences: forest.inferences,
        };
        let lookahead = Lookahead::new(cfg, lattice);
        for end in lattice.nodes().skip(1) {
            for row in &mut cky.rows {
                row.clear(S::ZERO);
            }
            let wanted = cky.column.advance(cfg, end, lookahead.starters(end));
            cky.rows.push(Row::new(cfg, wanted, S::ZERO));
            for start in ids(START..end).rev() {
                cky.combine(start);
                cky.scan(lattice, start, end);
                cky.reduce(start);
                cky.unary(start)?;
                let bytes = cky.file(start, forest.beam);
                forest.inferences = cky.inferences;
                forest.reserve(bytes + semiring.new_bytes())?;
                forest.poll()?;
            }
        }
        Ok(cky)
    }

    fn scan(&mut self, lattice: &Lattice, start: NodeId, end: NodeId) {
        for &id in lattice.entering(end) {
            let arc = lattice.arc(id);
            if arc.from == start
                && let Some(terminal) = self.cfg.terminal(arc.word)
            {
                self.finish(start, terminal, self.semiring.lift(Factor::bare(arc.weight)), Source::Scan(id));
            }
        }
    }

    /// Where the semiring is selective, the inner loop has no branch to mispredict.
    #[inline(never)]
    fn combine(&mut self, start: NodeId) {
        let (row, prefixes, dots) = (&self.rows[start], &mut self.prefixes.raw[..], &mut self.dots[..]);
        let (mut combined, mut inferences) = (0, 0);
        for (middle, extensions) in &row.cells {
            let rest = &self.rows[*middle];
            if rest.symbols.is_empty() {
                continue;
            }
            let values = &rest.values.raw[..];
            for extension in &row.extensions[extensions.clone()] {
                let last = values[extension.symbol.index()];
                let is_found = !S::is_zero(last);
                if S::IS_SELECTIVE || is_found {
                    let held = &mut prefixes[extension.next.index()];
                    dots[combined] = extension.next;
                    combined += usize::from(is_found & S::is_zero(*held));
                    inferences += u64::from(is_found);
                    *held = self.semiring.plus_product(*held, extension.value, last);
                }
            }
        }
        self.combined = combined;
        self.inferences += inferences;
    }

    #[inline(never)]
    fn reduce(&mut self, start: NodeId) {
        for at in 0..self.combined {
            self.end_rules(start, self.dots[at], self.prefixes[self.dots[at]]);
        }
    }

    #[inline(always)]
    fn end_rules(&mut self, start: NodeId, dot: Dot, prefix: S::Value) {
        let (cfg, semiring) = (self.cfg, self.semiring);
        for (rule, ending) in cfg.endings.get(dot).iter().zip(0..) {
            let value = semiring.scaled(Factor { log: rule.weight, production: rule.production }, prefix);
            self.finish(start, cfg.dot(dot).lhs, value, Source::Reduce { dot, ending });
        }
    }

    /// Adds to a symbol's value in the present cell.
    #[inline]
    fn finish(&mut self, start: NodeId, symbol: SymbolId, value: S::Value, source: Source) {
        let row = &mut self.rows[start];
        self.inferences += 1;
        if !S::IS_SELECTIVE {
            row.add(self.semiring, symbol, value);
        } else if S::score(value) > S::score(row.values[symbol]) {
            row.add(self.semiring, symbol, value);
            self.sources[symbol] = source;
            self.unary.improved.push_back(symbol);
        }
    }

    /// Prunes the present cell, and lists how its prefixes could go on. Returns the bytes that this took.
    #[inline(never)]
    fn file(&mut self, start: NodeId, beam: Option<f64>) -> usize {
        let (cfg, row, dots) = (self.cfg, &mut self.rows[start], &self.dots[..self.combined]);
        let rivals = dots.iter().map(|&dot| self.prefixes[dot]).chain(row.symbols.iter().map(|&own| row.values[own]));
        let least = beam.map_or(NOTHING, |beam| rivals.map(S::score).fold(NOTHING, f64::max) - beam);
        let first = row.extensions.len();
        for &dot in dots {
            let value = std::mem::replace(&mut self.prefixes[dot], S::ZERO);
            if S::IS_SELECTIVE {
                self.cells.prefixes.push((dot, S::score(value)));
            }
            if S::score(value) >= least {
                self.column.list(cfg, dot, value, &mut row.extensions);
            }
        }
        for &symbol in &row.symbols {
            let score = S::score(row.values[symbol]);
            if S::IS_SELECTIVE {
                self.cells.finished.push(Finished { symbol, source: self.sources[symbol], score });
            }
            if score < least {
                row.values[symbol] = S::ZERO;
            }
        }
        let kept = if S::IS_SELECTIVE { self.cells.end_cell() } else { 0 };
        self.begin(start);
        let row = &mut self.rows[start];
        let listed = first..row.extensions.len();
        let bytes = kept + listed.len() * size_of::<Extension<S::Value>>();
        if !listed.is_empty() {
            row.cells.push((self.column.end, listed));
        }
        // A vector may hold twice what it uses.
        2 * bytes
    }

    #[inline(always)]
    fn begin(&mut self, start: NodeId) {
        let row = &mut self.rows[start];
        for &symbol in &row.symbols {
            let value = row.values[symbol];
            if S::is_zero(value) {
                continue;
            }
            for beginning in self.cfg.beginnings.get(symbol) {
                if row.wanted[beginning.lhs] {
                    self.inferences += u64::from(self.column.list(self.cfg, beginning.dot, value, &mut row.extensions));
                }
            }
        }
    }
}
