//! CKY, for any CFG. O(n³), and O(n⁵) on a bilexical grammar.
//!
//! | Rule | Premises | Conclusion |
//! |---|---|---|
//! | Begin | `[B,i,j]` | `[A → B •, i,j]` |
//! | Combine | `[A → α •, i,k]` `[B,k,j]` | `[A → α B •, i,j]` |
//! | Reduce | `[A → α •, i,j]` | `[A,i,j]` |
//!
//! Rule prefixes binarise the grammar. Where only the best parse is wanted, a cell leaves out what
//! the words before it cannot be waiting for.

use fixedbitset::FixedBitSet;

use super::empties::{Empties, SKIP};
use super::{Cfg, DOTTED, FINISHED, GOAL, REDUCE, State, Sym, incremental};
use crate::error::Result;
use crate::forest::{Action, Forest, Inference, Item, ItemId, Keep, NONE};
use crate::lattice::{Lattice, NodeId};

static SCAN: Inference = Inference { name: "Scan", action: Action::None };
static BEGIN: Inference = Inference { name: "Begin", action: Action::None };
static COMBINE: Inference = Inference { name: "Combine", action: Action::None };

const NOTHING: f64 = f64::NEG_INFINITY;

/// A rule prefix in a finished cell, with one symbol that could extend it.
#[derive(Clone, Copy)]
struct Extension {
    symbol: Sym,
    next: State,
    item: ItemId,
    score: f64,
}

#[derive(Clone, Copy)]
enum Task {
    Finished(Sym, ItemId),
    Prefix(State, ItemId),
}

struct Cky<'a> {
    cfg: &'a Cfg,
    forest: &'a mut Forest,
    empties: Empties,
    /// For each start node, the end node and extensions of each of its cells that has any.
    extensions: Vec<Vec<(NodeId, Box<[Extension]>)>>,
    /// The item for each symbol from each node to the present end node.
    finished: Vec<Vec<ItemId>>,
    finished_symbols: Vec<Vec<Sym>>,
    /// Where only the best is kept: the weights of `finished`, and each state's best way so far.
    scores: Vec<Vec<f64>>,
    leaders: Vec<(f64, [ItemId; 2])>,
    contested: Vec<State>,
    /// For each state, twice the node at which it was last asked whether it can go on, plus the answer.
    viable: Vec<u32>,
    /// The item for each state in the present cell.
    prefixes: Vec<ItemId>,
    prefix_states: Vec<State>,
    /// Scratch space for the extensions of the present cell.
    filing: Vec<Extension>,
    agenda: std::collections::VecDeque<Task>,
    /// For each node, the symbols worth starting there.
    wanted: Vec<FixedBitSet>,
    starters: Option<FixedBitSet>,
    span: (NodeId, NodeId),
}

pub fn parse(cfg: &Cfg, lattice: &Lattice, forest: &mut Forest) -> Result<Option<ItemId>> {
    let nodes = lattice.positions.len();
    forest.reserve(nodes * (cfg.symbols.len() * (size_of::<ItemId>() + size_of::<f64>()) + nodes * 4))?;
    let filters = forest.keep() == Keep::Best;
    let mut cky = Cky {
        cfg,
        empties: Empties::new(cfg, forest),
        forest,
        extensions: vec![Vec::new(); nodes],
        finished: vec![vec![NONE; cfg.symbols.len()]; nodes],
        finished_symbols: vec![Vec::new(); nodes],
        scores: vec![vec![NOTHING; if filters { cfg.symbols.len() } else { 0 }]; nodes],
        leaders: vec![(NOTHING, [NONE; 2]); if filters { cfg.states.len() } else { 0 }],
        contested: Vec::new(),
        viable: vec![0; cfg.states.len()],
        prefixes: vec![NONE; cfg.states.len()],
        prefix_states: Vec::new(),
        filing: Vec::new(),
        agenda: Default::default(),
        wanted: Vec::new(),
        starters: None,
        span: (0, 0),
    };
    for end in 0..=lattice.end() {
        let starters = incremental::starters(cfg, lattice, end);
        let mut wanted = cfg.no_symbols();
        if !filters {
            wanted.insert_range(..);
        }
        cky.starters = filters.then(|| starters.clone());
        cky.forget_column();
        let scans = incremental::scans(cfg, lattice, lattice.entering(end));
        for start in (0..end).rev() {
            cky.span = (start, end);
            if filters { cky.combine_best() } else { cky.combine() }?;
            // Parallel arcs may carry one word, so words go through an item like any other symbol.
            for scan in scans.iter().filter(|scan| scan.from == start) {
                cky.finish(scan.terminal, &SCAN, scan.item, 0.0, NONE);
            }
            cky.close_cell()?;
            cky.file_cell(&starters, &mut wanted)?;
        }
        if end == 0 {
            cfg.add_left_corners(GOAL, &mut wanted);
        }
        cky.wanted.push(wanted);
    }
    Ok(Some(cky.finished[0][GOAL as usize]).filter(|&goal| goal != NONE))
}

impl Cky<'_> {
    fn forget_column(&mut self) {
        for ((items, scores), symbols) in self.finished.iter_mut().zip(&mut self.scores).zip(&mut self.finished_symbols)
        {
            for symbol in symbols.drain(..) {
                items[symbol as usize] = NONE;
                scores.get_mut(symbol as usize).into_iter().for_each(|score| *score = NOTHING);
            }
        }
    }

    #[inline]
    fn can_go_on(&mut self, state: State) -> bool {
        let known = &mut self.viable[state as usize];
        if *known / 2 != self.span.1 {
            *known = 2 * self.span.1 + u32::from(self.cfg.can_go_on(state, self.starters.as_ref()));
        }
        *known % 2 == 1
    }

    /// The present cell's item for a state, and whether it is new.
    #[inline]
    fn prefix(&mut self, state: State) -> (ItemId, bool) {
        let slot = &mut self.prefixes[state as usize];
        let is_new = *slot == NONE;
        if is_new {
            *slot = self.forest.add(Item::new(&DOTTED, self.span.0, self.span.1, [state]));
            self.prefix_states.push(state);
        }
        (*slot, is_new)
    }

    fn combine(&mut self) -> Result<()> {
        let cells = std::mem::take(&mut self.extensions[self.span.0 as usize]);
        for (middle, extensions) in &cells {
            if self.finished_symbols[*middle as usize].is_empty() {
                continue;
            }
            let finished = std::mem::take(&mut self.finished[*middle as usize]);
            for extension in extensions {
                let right = finished[extension.symbol as usize];
                if right != NONE {
                    let (item, _) = self.prefix(extension.next);
                    self.forest.join(item, &COMBINE, [extension.item, right]);
                }
            }
            self.finished[*middle as usize] = finished;
            self.forest.poll()?;
        }
        self.extensions[self.span.0 as usize] = cells;
        self.agenda.extend(self.prefix_states.iter().map(|&state| Task::Prefix(state, self.prefixes[state as usize])));
        Ok(())
    }

    /// The same inferences, of which only the best for each state reaches the forest.
    fn combine_best(&mut self) -> Result<()> {
        let mut combined = 0;
        for (middle, extensions) in &self.extensions[self.span.0 as usize] {
            let (scores, finished) = (&self.scores[*middle as usize], &self.finished[*middle as usize]);
            if self.finished_symbols[*middle as usize].is_empty() {
                continue;
            }
            for extension in extensions {
                let (score, leader) =
                    (extension.score + scores[extension.symbol as usize], &mut self.leaders[extension.next as usize]);
                combined += u64::from(score > NOTHING);
                if score > leader.0 {
                    self.contested.extend((leader.0 == NOTHING).then_some(extension.next));
                    *leader = (score, [extension.item, finished[extension.symbol as usize]]);
                }
            }
        }
        while let Some(state) = self.contested.pop() {
            self.leaders[state as usize].0 = NOTHING;
            if self.can_go_on(state) {
                self.extend(state, &COMBINE, self.leaders[state as usize].1);
                combined -= 1;
            }
        }
        self.forest.inferences += combined;
        self.forest.poll()
    }

    #[inline]
    fn extend(&mut self, state: State, inference: &'static Inference, premises: [ItemId; 2]) {
        let (item, is_new) = self.prefix(state);
        let leads_on = self.cfg.has_empty_rules || !self.cfg.endings.get(state).is_empty();
        if (self.forest.join(item, inference, premises) || is_new) && leads_on {
            self.agenda.push_back(Task::Prefix(state, item));
        }
    }

    #[inline]
    fn finish(&mut self, symbol: Sym, inference: &'static Inference, premise: ItemId, weight: f64, data: u32) {
        let (start, end) = self.span;
        let slot = &mut self.finished[start as usize][symbol as usize];
        let is_new = *slot == NONE;
        if is_new {
            *slot = self.forest.add(Item::new(&FINISHED, start, end, [symbol]));
            self.finished_symbols[start as usize].push(symbol);
        }
        if self.forest.infer(*slot, inference, [premise, NONE], weight, data) || is_new {
            self.agenda.push_back(Task::Finished(symbol, *slot));
        }
    }

    /// Applies the rules that stay within the cell. An item is taken up again if it improves.
    fn close_cell(&mut self) -> Result<()> {
        let cfg = self.cfg;
        while let Some(task) = self.agenda.pop_front() {
            self.forest.poll()?;
            match task {
                Task::Prefix(state, item) => {
                    for ending in cfg.endings.get(state) {
                        self.finish(cfg.state(state).lhs, &REDUCE, item, ending.weight, ending.production);
                    }
                    for (empty, next) in cfg.skips(state) {
                        self.extend(next, &SKIP, [item, self.empties.symbol(empty)]);
                    }
                }
                Task::Finished(symbol, item) => {
                    for beginning in cfg.beginnings.get(symbol) {
                        if self.wanted[self.span.0 as usize][beginning.lhs as usize] && self.can_go_on(beginning.state)
                        {
                            self.extend(beginning.state, &BEGIN, [self.empties.before(cfg, beginning.state), item]);
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Lists how the cell's prefixes could go on with the next word, and notes what they want.
    fn file_cell(&mut self, starters: &FixedBitSet, wanted: &mut FixedBitSet) -> Result<()> {
        let (start, extensions) = (self.span.0 as usize, &mut self.filing);
        let least = self.forest.threshold(self.prefix_states.iter().map(|&state| self.prefixes[state as usize]));
        let is_pruned = |item: ItemId, forest: &Forest| least.is_some_and(|least| forest.score(item) < least);
        for &symbol in self.finished_symbols[start].iter().filter(|_| self.forest.keep() == Keep::Best) {
            let item = self.finished[start][symbol as usize];
            self.scores[start][symbol as usize] =
                if is_pruned(item, self.forest) { NOTHING } else { self.forest.score(item) };
        }
        for state in self.prefix_states.drain(..) {
            let item = std::mem::replace(&mut self.prefixes[state as usize], NONE);
            if is_pruned(item, self.forest) {
                continue;
            }
            for &(symbol, next) in self.cfg.next.get(state).iter().filter(|step| starters[step.0 as usize]) {
                extensions.push(Extension { symbol, next, item, score: self.forest.score(item) });
                self.cfg.add_left_corners(symbol, wanted);
            }
        }
        if !extensions.is_empty() {
            self.forest.reserve(size_of_val(&extensions[..]))?;
            self.extensions[self.span.0 as usize].push((self.span.1, extensions[..].into()));
            extensions.clear();
        }
        self.forest.poll()
    }
}
