//! The categories and half-read productions met so far, each held once, and what came of putting them together.
//!
//! None of it depends on a sentence, so the next one starts with all that the last worked out.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::steps::{Slot, Steps, Wanted};
use crate::language::grammar::Sequence;
use crate::parse::features::{Branch, Graph, Heap, Kind, Label, Mark, Signature, Term, Trouble};
use crate::parse::model::{Cat, ProductionId};
use crate::support::error::Result;
use crate::support::index::{IndexVec, id, index_vec};
use crate::support::limits::{Limit, Limits};

id! {
    pub struct CategoryId;
    pub struct StateId;
    struct GraphId;
}

pub struct Category {
    pub cat: Cat,
    pub graph: Arc<Graph>,
    pub size: usize,
    /// The children of rules that it may fit.
    pub slots: Vec<Slot>,
    signature: Signature,
    /// How many were passed over in making it.
    clashes: usize,
}

/// A production that has read so many children.
pub struct State {
    pub production: ProductionId,
    pub read: usize,
    /// What it has made, once it has read them all.
    pub parent: Option<CategoryId>,
    /// Until then, the values of the variables that are still needed, labelled by their numbers.
    bindings: GraphId,
    /// That of the next child, given those.
    signature: Signature,
    clashes: usize,
}

pub struct Store {
    pub categories: IndexVec<CategoryId, Category>,
    pub states: IndexVec<StateId, State>,
    pub limits: Limits,
    pub bytes: usize,
    /// How many clashes a tree may have.
    allowed: usize,
    graphs: IndexVec<GraphId, Arc<Graph>>,
    graph_ids: FxHashMap<Arc<Graph>, GraphId>,
    category_ids: FxHashMap<(Cat, GraphId, usize), CategoryId>,
    state_ids: FxHashMap<(ProductionId, usize, GraphId, usize), StateId>,
    starts: IndexVec<ProductionId, Option<StateId>>,
    /// By the child that is read, which is `None` for a word.
    results: FxHashMap<(StateId, Option<CategoryId>), Option<StateId>>,
    heap: Heap,
    scratch: Graph,
}

/// What an entry costs in a hash table that is half full.
const BYTES_PER_ENTRY: usize = 48;

impl Store {
    pub fn new(steps: &Steps, limits: Limits, allowed: usize) -> Store {
        Store {
            categories: IndexVec::new(),
            states: IndexVec::new(),
            limits,
            bytes: 0,
            allowed,
            graphs: IndexVec::new(),
            graph_ids: FxHashMap::default(),
            category_ids: FxHashMap::default(),
            state_ids: FxHashMap::default(),
            starts: index_vec![None; steps.steps.len()],
            results: FxHashMap::default(),
            heap: Heap::default(),
            scratch: Graph::default(),
        }
    }

    /// The state of a production that has read nothing.
    #[inline]
    pub fn start(&mut self, steps: &Steps, production: ProductionId) -> Result<StateId> {
        if let Some(known) = self.starts[production] {
            return Ok(known);
        }
        self.begin(steps, production);
        let state = self.state(steps, production, 0, 0).map_err(|trouble| self.refusal(steps, production, trouble))?;
        Ok(*self.starts[production].insert(state))
    }

    /// What a production makes whatever its children are.
    pub fn most_general(&mut self, steps: &Steps, production: ProductionId) -> Option<CategoryId> {
        self.begin(steps, production);
        let state = self.state(steps, production, steps.steps[production].wanted.len(), 0).ok()?;
        self.states[state].parent
    }

    /// The state after one more child, if that fits.
    #[inline]
    pub fn advance(&mut self, steps: &Steps, id: StateId, child: Option<CategoryId>) -> Result<Option<StateId>> {
        let state = &self.states[id];
        if let Some(child) = child.map(|child| &self.categories[child]) {
            let spare = self.allowed.checked_sub(state.clashes + child.clashes);
            if !spare.is_some_and(|spare| state.signature.may_unify(&child.signature, spare)) {
                return Ok(None);
            }
        }
        if let Some(&known) = self.results.get(&(id, child)) {
            return Ok(known);
        }
        let production = state.production;
        let next = self.unify(steps, id, child).map_err(|trouble| self.refusal(steps, production, trouble))?;
        self.results.insert((id, child), next);
        self.bytes += BYTES_PER_ENTRY;
        Ok(next)
    }

    fn refusal(&self, steps: &Steps, production: ProductionId, trouble: Trouble) -> crate::support::error::Error {
        steps.steps[production].rule(&steps.rules).refusal(trouble, &self.limits)
    }

    /// Empties the heap, but for the variables of a rule, which keep their own numbers.
    fn begin(&mut self, steps: &Steps, production: ProductionId) {
        self.heap.clear();
        self.heap.fresh(steps.steps[production].rule(&steps.rules).variables.len() as u32);
    }

    fn evaluate(&mut self, steps: &Steps) -> std::result::Result<(), Trouble> {
        if !steps.rules.has_terms {
            return Ok(());
        }
        self.heap.evaluate(Mark::default(), &steps.rules.symbols, self.limits.get(Limit::Category))
    }

    fn unify(
        &mut self,
        steps: &Steps,
        id: StateId,
        child: Option<CategoryId>,
    ) -> std::result::Result<Option<StateId>, Trouble> {
        let State { production, read, bindings, mut clashes, .. } = self.states[id];
        let step = &steps.steps[production];
        self.begin(steps, production);
        let values = self.heap.load(&self.graphs[bindings]);
        for at in 0..self.heap.branches(values).len() {
            let Branch { label, value } = self.heap.branches(values)[at];
            self.heap.bind(label.index() as u32, value);
        }
        if let Some(child) = child {
            let wanted = Term::Node(self.heap.load_sharing(step.graph(step.rule(&steps.rules), read), 0));
            self.evaluate(steps)?;
            let found = Term::Node(self.heap.load(&self.categories[child].graph));
            clashes += self.categories[child].clashes;
            if !self.heap.unify(wanted, found, self.allowed - clashes) {
                return Ok(None);
            }
            clashes += self.heap.clashes.len();
            if self.heap.has_cycle(wanted) {
                return Err(Trouble::Cycle);
            }
        }
        self.state(steps, production, read + 1, clashes).map(Some)
    }

    /// The state that the heap holds.
    fn state(
        &mut self,
        steps: &Steps,
        production: ProductionId,
        read: usize,
        clashes: usize,
    ) -> std::result::Result<StateId, Trouble> {
        let step = &steps.steps[production];
        let next = step.graph(step.rule(&steps.rules), read);
        let root = if read == step.wanted.len() {
            Term::Node(self.heap.load_sharing(next, 0))
        } else {
            let live = step.live(read).map(|own| Branch { label: Label::new(own), value: Term::Variable(own as u32) });
            self.heap.push(Kind::Sequence(Sequence::List), live)
        };
        self.evaluate(steps)?;
        let graph = self.intern(root)?;
        if let Some(&known) = self.state_ids.get(&(production, read, graph, clashes)) {
            return Ok(known);
        }
        let mut state =
            State { production, read, parent: None, bindings: graph, signature: Signature::default(), clashes };
        match step.wanted.get(read) {
            None => state.parent = Some(self.category(steps, step.lhs, graph, clashes)),
            Some(&Wanted::Phrase(_, slot)) if read == 0 => state.signature = steps.signatures[slot],
            Some(Wanted::Phrase(..)) => {
                let wanted = self.heap.load_sharing(next, 0);
                state.signature = steps.check.in_heap(&self.heap, wanted);
            }
            Some(Wanted::Word(_)) => {}
        }
        self.bytes += size_of::<State>() + BYTES_PER_ENTRY;
        self.state_ids.insert((production, read, graph, clashes), self.states.next_idx());
        Ok(self.states.push(state))
    }

    fn intern(&mut self, root: Term) -> std::result::Result<GraphId, Trouble> {
        let most = self.limits.get(Limit::Category);
        self.heap.extract(root, most, &mut self.scratch)?;
        if let Some(&known) = self.graph_ids.get(&self.scratch) {
            return Ok(known);
        }
        if self.scratch.size() > most {
            return Err(Trouble::TooLarge);
        }
        let graph = Arc::new(self.scratch.clone());
        self.bytes += graph.bytes() + BYTES_PER_ENTRY;
        self.graph_ids.insert(graph.clone(), self.graphs.next_idx());
        Ok(self.graphs.push(graph))
    }

    fn category(&mut self, steps: &Steps, cat: Cat, graph: GraphId, clashes: usize) -> CategoryId {
        *self.category_ids.entry((cat, graph, clashes)).or_insert_with(|| {
            let graph = self.graphs[graph].clone();
            let signature = steps.check.of_graph(&graph);
            let fits = |&slot: &Slot| steps.signatures[slot].may_unify(&signature, self.allowed - clashes);
            let slots: Vec<Slot> = steps.slots.get(cat).iter().copied().filter(fits).collect();
            self.bytes += size_of::<Category>() + BYTES_PER_ENTRY + size_of_val(&slots[..]);
            self.categories.push(Category { cat, size: graph.size(), graph, slots, signature, clashes })
        })
    }
}
