//! Finds every category that some words make, from the bottom up.
//!
//! | Rule | Premises | Conclusion | If |
//! |---|---|---|---|
//! | Begin | `[B,i,j]` | `[A → B • β, i,j]` | they unify |
//! | Advance | `[A → α • B β, i,k]` `[B,k,j]` | `[A → α B • β, i,j]` | they unify |
//! | Finish | `[A → α •, i,j]` | `[A,i,j]` | |
//!
//! Positions are taken from the last to the first. All that starts further right is then known, so a
//! rule whose remaining children are not there is dropped before anything is unified.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::steps::{Slot, Steps, Wanted};
use super::store::{CategoryId, StateId, Store};
use crate::parse::lattice::{Lattice, NodeId, START};
use crate::parse::model::{Cat, Model, ProductionId, ROOT, TOP, Test, WordId};
use crate::support::error::{Error, Kind, Result};
use crate::support::index::{IdSet, IndexVec, first_ids, id, index_vec};
use crate::support::interrupt;
use crate::support::limits::Limit;

id! {
    pub struct PhraseId;
    pub struct ActiveId;
}

/// `max-category` divided by this is how often the categories over one span may outgrow all before them.
const VALUES_PER_GROWTH: usize = 50;
/// What an item or an inference costs, with its place in the indexes.
const BYTES_PER_ITEM: usize = 64;
/// Without a sentence, so many tries count as one rule against `max-ground`.
const TRIES_PER_RULE: usize = 2;

/// A lattice, with each word as the tests that it passes.
pub struct Words {
    leaving: IndexVec<NodeId, Vec<Test>>,
    ends: FxHashMap<(NodeId, Test), SmallVec<[NodeId; 2]>>,
    is_cyclic: bool,
    is_vocabulary: bool,
}

impl Words {
    fn new(model: &Model, nodes: usize, arcs: impl Iterator<Item = (NodeId, WordId, NodeId)>) -> Words {
        let leaving = index_vec![Vec::new(); nodes];
        let mut words = Words { leaving, ends: FxHashMap::default(), is_cyclic: false, is_vocabulary: false };
        for (from, word, to) in arcs {
            for test in model.lexicon.tests(word) {
                let ends = words.ends.entry((from, test)).or_default();
                if ends.is_empty() {
                    words.leaving[from].push(test);
                }
                if !ends.contains(&to) {
                    ends.push(to);
                }
            }
        }
        words
    }

    pub fn of_lattice(model: &Model, lattice: &Lattice) -> Words {
        let arcs = lattice.arcs.iter().map(|arc| (arc.from, arc.word, arc.to));
        Words { is_cyclic: lattice.is_cyclic, ..Words::new(model, lattice.positions.len(), arcs) }
    }

    /// Every word as a loop at one node, which spells all strings.
    pub fn of_vocabulary(model: &Model) -> Words {
        let loops = model.lexicon.vocabulary().chain([ROOT]).map(|word| (START, word, START));
        Words { is_cyclic: true, is_vocabulary: true, ..Words::new(model, 1, loops) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Spanning<T> {
    pub what: T,
    pub from: NodeId,
    pub to: NodeId,
}

/// One child was read.
#[derive(Clone, Copy)]
pub struct Advance {
    pub after: ActiveId,
    /// `None` before the first child.
    pub before: Option<ActiveId>,
    /// `None` for a word.
    pub child: Option<PhraseId>,
}

/// Its order depends only on the grammar and the words, whatever the store held before.
#[derive(Default)]
pub struct Chart {
    pub phrases: IndexVec<PhraseId, Spanning<CategoryId>>,
    pub actives: IndexVec<ActiveId, Spanning<StateId>>,
    pub advances: Vec<Advance>,
    pub finishes: Vec<(PhraseId, ActiveId)>,
    /// The phrases that are the whole input.
    pub goals: Vec<PhraseId>,
}

#[derive(Default)]
struct Growth {
    largest: usize,
    times: usize,
}

struct Filler<'a> {
    steps: &'a Steps,
    store: &'a mut Store,
    words: &'a Words,
    chart: Chart,
    /// No more phrases will start after this node.
    open_up_to: NodeId,
    phrase_ids: FxHashMap<Spanning<CategoryId>, PhraseId>,
    active_ids: FxHashMap<Spanning<StateId>, ActiveId>,
    found: FxHashMap<(NodeId, Cat), Vec<PhraseId>>,
    waiting: FxHashMap<(NodeId, Cat), Vec<ActiveId>>,
    /// The slots that the phrases from each node may fit, and those that any phrase may.
    fitted: IndexVec<NodeId, IdSet<Slot>>,
    fitted_anywhere: IdSet<Slot>,
    /// The largest comes first, so that a category that grows without end is soon caught.
    new_phrases: BinaryHeap<(usize, Reverse<PhraseId>)>,
    new_actives: Vec<ActiveId>,
    growth: FxHashMap<(NodeId, NodeId), Growth>,
    tries: usize,
}

impl Chart {
    pub fn fill(steps: &Steps, store: &mut Store, words: &Words) -> Result<Chart> {
        let no_slots = IdSet::new(steps.signatures.len());
        let mut filler = Filler {
            steps,
            store,
            words,
            chart: Chart::default(),
            open_up_to: words.leaving.last_idx(),
            phrase_ids: FxHashMap::default(),
            active_ids: FxHashMap::default(),
            found: FxHashMap::default(),
            waiting: FxHashMap::default(),
            fitted: index_vec![no_slots.clone(); words.leaving.len()],
            fitted_anywhere: no_slots,
            new_phrases: BinaryHeap::new(),
            new_actives: Vec::new(),
            growth: FxHashMap::default(),
            tries: 0,
        };
        for node in first_ids(words.leaving.len()).rev() {
            if !words.is_cyclic {
                filler.open_up_to = node;
                filler.waiting.clear();
                filler.phrase_ids.clear();
                filler.active_ids.clear();
            }
            filler.seed(node)?;
            filler.run()?;
        }
        Ok(filler.chart)
    }
}

impl Filler<'_> {
    fn seed(&mut self, node: NodeId) -> Result<()> {
        let (steps, words) = (self.steps, self.words);
        for &production in &steps.empty {
            let what = self.store.start(steps, production)?;
            self.active(Spanning { what, from: node, to: node });
        }
        for &test in &words.leaving[node] {
            for &production in steps.begun_by_word.get(&test).into_iter().flatten() {
                for &to in &words.ends[&(node, test)] {
                    self.begin(production, None, node, to)?;
                }
            }
        }
        Ok(())
    }

    fn run(&mut self) -> Result<()> {
        loop {
            if let Some(active) = self.new_actives.pop() {
                self.go_on(active)?;
            } else if let Some((_, Reverse(phrase))) = self.new_phrases.pop() {
                self.hand_up(phrase)?;
            } else {
                return Ok(());
            }
        }
    }

    /// False where the children that are still to come at a node are known not to be there.
    #[inline]
    fn may_finish(&self, production: ProductionId, read: usize, node: NodeId) -> bool {
        let [next, later @ ..] = &self.steps.steps[production].wanted[read..] else { return true };
        let is_somewhere = |wanted: &Wanted| !matches!(*wanted, Wanted::Phrase(_, slot) if !self.fitted_anywhere[slot]);
        match *next {
            Wanted::Word(test) => self.words.ends.contains_key(&(node, test)),
            Wanted::Phrase(..) if node <= self.open_up_to => true,
            Wanted::Phrase(_, slot) => self.fitted[node][slot] && later.iter().all(is_somewhere),
        }
    }

    #[inline]
    fn begin(&mut self, production: ProductionId, child: Option<PhraseId>, from: NodeId, to: NodeId) -> Result<()> {
        if !self.may_finish(production, 1, to) {
            return Ok(());
        }
        let what = self.store.start(self.steps, production)?;
        self.advance(Spanning { what, from, to }, None, child)
    }

    /// The span is the one that the result would have.
    #[inline]
    fn advance(&mut self, state: Spanning<StateId>, before: Option<ActiveId>, child: Option<PhraseId>) -> Result<()> {
        self.poll()?;
        let category = child.map(|child| self.chart.phrases[child].what);
        if let Some(what) = self.store.advance(self.steps, state.what, category)? {
            let after = self.active(Spanning { what, ..state });
            self.chart.advances.push(Advance { after, before, child });
        }
        Ok(())
    }

    #[inline]
    fn extend(&mut self, id: ActiveId, child: Option<PhraseId>, to: NodeId) -> Result<()> {
        let active = self.chart.actives[id];
        let state = &self.store.states[active.what];
        if !self.may_finish(state.production, state.read + 1, to) {
            return Ok(());
        }
        self.advance(Spanning { to, ..active }, Some(id), child)
    }

    fn active(&mut self, active: Spanning<StateId>) -> ActiveId {
        *self.active_ids.entry(active).or_insert_with(|| {
            self.new_actives.push(self.chart.actives.next_idx());
            self.chart.actives.push(active)
        })
    }

    fn go_on(&mut self, id: ActiveId) -> Result<()> {
        let Spanning { what, from, to } = self.chart.actives[id];
        let state = &self.store.states[what];
        if let Some(parent) = state.parent {
            return self.finish(Spanning { what: parent, from, to }, id);
        }
        match self.steps.steps[state.production].wanted[state.read] {
            Wanted::Word(test) => {
                for &end in self.words.ends.get(&(to, test)).into_iter().flatten() {
                    self.extend(id, None, end)?;
                }
            }
            Wanted::Phrase(cat, _) => {
                if to <= self.open_up_to {
                    self.waiting.entry((to, cat)).or_default().push(id);
                }
                let found = self.found.get_mut(&(to, cat)).map(std::mem::take).unwrap_or_default();
                for &child in &found {
                    self.extend(id, Some(child), self.chart.phrases[child].to)?;
                }
                self.found.insert((to, cat), found);
            }
        }
        Ok(())
    }

    fn finish(&mut self, phrase: Spanning<CategoryId>, by: ActiveId) -> Result<()> {
        let new = self.chart.phrases.next_idx();
        let id = *self.phrase_ids.entry(phrase).or_insert(new);
        self.chart.finishes.push((id, by));
        if id != new {
            return Ok(());
        }
        self.chart.phrases.push(phrase);
        let category = &self.store.categories[phrase.what];
        if category.cat == TOP && phrase.from == START {
            self.chart.goals.push(id);
        }
        self.new_phrases.push((category.size, Reverse(id)));
        let growth = self.growth.entry((phrase.from, phrase.to)).or_default();
        if category.size > growth.largest {
            *growth = Growth { largest: category.size, times: growth.times + 1 };
        }
        let most = self.store.limits.get(Limit::Category);
        if growth.times > most.div_ceil(VALUES_PER_GROWTH) { Err(self.endless(by)) } else { Ok(()) }
    }

    fn endless(&self, by: ActiveId) -> Error {
        let production = self.store.states[self.chart.actives[by].what].production;
        let rule = self.steps.steps[production].rule(&self.steps.rules).cited();
        if self.words.is_vocabulary {
            return Error::new(Kind::Limit, format!("the categories are endlessly many, since they grow by {rule}"))
                .hint("`:parse` needs only those that its sentence reaches");
        }
        Error::new(Kind::Limit, format!("a category grows without end over the same words, by {rule}"))
            .hint("make the rule read a word each time; if the growth does stop, `:set max-category` allows more")
    }

    fn hand_up(&mut self, id: PhraseId) -> Result<()> {
        let steps = self.steps;
        let Spanning { what, from, to } = self.chart.phrases[id];
        let cat = self.store.categories[what].cat;
        self.found.entry((from, cat)).or_default().push(id);
        if let Some(waiting) = self.waiting.remove(&(from, cat)) {
            for &active in &waiting {
                self.extend(active, Some(id), to)?;
            }
            self.waiting.insert((from, cat), waiting);
        }
        for at in 0..self.store.categories[what].slots.len() {
            let slot = self.store.categories[what].slots[at];
            self.fitted[from].insert(slot);
            self.fitted_anywhere.insert(slot);
            for &production in steps.begun_by_phrase.get(slot) {
                self.begin(production, Some(id), from, to)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn poll(&mut self) -> Result<()> {
        const TRIES_BETWEEN_CHECKS: usize = 256;
        self.tries += 1;
        if !self.tries.is_multiple_of(TRIES_BETWEEN_CHECKS) {
            return Ok(());
        }
        interrupt::check()?;
        let limits = &self.store.limits;
        if self.words.is_vocabulary {
            let too_many = |error: Error| error.because("the features make too many categories to list:");
            limits.check(Limit::Ground, self.tries / TRIES_PER_RULE).map_err(too_many)?;
        }
        let items = self.chart.actives.len() + self.chart.phrases.len() + self.chart.advances.len();
        limits.check_bytes(Limit::Chart, self.store.bytes + items * BYTES_PER_ITEM)
    }
}
