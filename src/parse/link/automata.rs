//! Each word's disjuncts as a minimal split automaton: its right connectors from the nearest out,
//! then its left ones. Every disjunct is exactly one path.

use std::sync::{Arc, PoisonError};

use rustc_hash::FxHashMap;

use super::Dictionary;
use super::connectors::{ConnectorId, Connectors};
use super::expressions::{COST_UNIT, Cost, Expressions, Term};
use super::narrowing::narrow;
use super::places::{Places, Reach};
use super::pruning::Pruner;
use crate::language::grammar::{Connector, Formula, Pattern, Side};
use crate::parse::items::link::StateId;
use crate::parse::lattice::{ArcId, Lattice};
use crate::parse::model::{Model, WordId};
use crate::support::error::{Error, Kind, Result};
use crate::support::index::{IndexVec, Lists};
use crate::support::limits::Limit;

/// Where no cutoff is defined, disjuncts whose costs add up to more are dropped.
const DEAREST: Cost = 2_700_000;
/// In connectors. Building a state recurses once for each.
const LONGEST_DISJUNCT: usize = 500;
/// A builder with more parts and states than this is not kept for the next sentence.
const LARGEST_KEPT: usize = 500_000;
/// Nor is one that has used more than one part in this many of the limit, which a sentence may need.
const SHARE_OF_LIMIT_KEPT: usize = 4;

/// Where a formula starts, and the cost of its cheapest disjunct.
#[derive(Clone, Copy)]
pub struct Entry {
    pub state: StateId,
    pub cost: Cost,
}

/// How one side of a word ends.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Stop {
    /// For a right side, the state that the left side starts in.
    pub flip: Option<StateId>,
    pub cost: Cost,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Step {
    pub connector: ConnectorId,
    pub to: StateId,
    pub cost: Cost,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    pub steps: Vec<Step>,
    pub stop: Option<Stop>,
    /// The multi-connector that led here, which may link again.
    pub repeats: Option<ConnectorId>,
}

pub struct Automata {
    pub connectors: Arc<Connectors>,
    pub states: IndexVec<StateId, State>,
    /// `None` for an arc with no disjunct left.
    pub entries: IndexVec<ArcId, Option<Entry>>,
    /// For each arc, the states that its left side can start in.
    pub flips: Lists<ArcId, StateId>,
    /// For each state, how far out its next link could reach.
    pub horizons: IndexVec<StateId, Reach>,
    pub(super) places: Places,
}

pub fn weight(cost: Cost) -> f64 {
    -(cost as f64) / COST_UNIT
}

impl State {
    /// Its steps, the repeat of a multi-connector included.
    pub fn moves(&self, own: StateId) -> impl Iterator<Item = Step> + '_ {
        self.repeats.map(|connector| Step { connector, to: own, cost: 0 }).into_iter().chain(self.steps.iter().copied())
    }
}

pub struct Builder {
    pub expressions: Expressions,
    states: IndexVec<StateId, State>,
    numbers: FxHashMap<State, StateId>,
    built: FxHashMap<(Term, Side), Option<Entry>>,
    of_word: FxHashMap<WordId, Option<Term>>,
    bounds_sums: bool,
}

impl Builder {
    /// Takes up a builder that earlier sentences have used, since they share most of their work.
    pub fn lend<T>(model: &Model, work: impl FnOnce(&mut Builder) -> Result<T>) -> Result<T> {
        let (dictionary, limits) = (&model.links, model.limits);
        let idle = || dictionary.builders.lock().unwrap_or_else(PoisonError::into_inner);
        let mut builder = idle().pop().unwrap_or_else(|| Builder {
            expressions: Expressions::new(dictionary.connectors().clone(), limits),
            states: IndexVec::new(),
            numbers: FxHashMap::default(),
            built: FxHashMap::default(),
            of_word: FxHashMap::default(),
            bounds_sums: dictionary.cutoff.is_none(),
        });
        let done = work(&mut builder)?;
        let size = builder.expressions.size + builder.built.len();
        if size <= LARGEST_KEPT.min(limits.get(Limit::Ground) / SHARE_OF_LIMIT_KEPT) {
            idle().push(builder);
        }
        Ok(done)
    }

    /// `None` for a word with no disjunct.
    pub fn term(&mut self, dictionary: &Dictionary, word: WordId) -> Result<Option<Term>> {
        if let Some(&known) = self.of_word.get(&word) {
            return Ok(known);
        }
        let term = dictionary.formula(word).map_or(Ok(None), |formula| self.expressions.of(formula, dictionary))?;
        self.of_word.insert(word, term);
        Ok(term)
    }

    fn automata(&mut self, model: &Model, lattice: &Lattice, most_skipped: u8) -> Result<Automata> {
        let dictionary = &model.links;
        let mut terms = lattice.arcs.iter().map(|arc| self.term(dictionary, arc.word)).collect::<Result<_>>()?;
        if dictionary.attaches_strays {
            self.attach_strays(dictionary, lattice, &mut terms);
        }
        narrow(&mut self.expressions, lattice, &mut terms)?;
        let entries = terms.into_iter().map(|term| self.entry(term)).collect::<Result<Vec<_>>>()?;
        let (connectors, places) = (dictionary.connectors(), Places::new(&model.lexicon, lattice, most_skipped));
        let mut pruner = Pruner::new(lattice, connectors, &self.states, &entries);
        pruner.prune(lattice, connectors, &places)?;
        Ok(pruner.finish(connectors.clone(), places))
    }

    /// Gives `{ZZZ+}` to the words before one whose own formula has `ZZZ-`.
    fn attach_strays(&mut self, dictionary: &Dictionary, lattice: &Lattice, terms: &mut IndexVec<ArcId, Option<Term>>) {
        let stray = Connector { name: "ZZZ".into(), side: Side::Left, multi: false, partner: Pattern::Any };
        let Some(host) = dictionary.connectors().find(&Connector { side: Side::Right, ..stray }) else { return };
        let is_stray = |&arc: &ArcId| {
            let mut found = false;
            if let Some(formula) = dictionary.formula(lattice.arc(arc).word) {
                formula.visit(&mut |part| found |= matches!(part, Formula::Connector(own) if *own == stray));
            }
            found
        };
        for node in lattice.nodes().filter(|&node| lattice.leaving(node).iter().any(is_stray)) {
            for &arc in lattice.entering(node).iter().filter(|&&arc| !dictionary.is_wall(lattice.arc(arc).word)) {
                terms[arc] = terms[arc].map(|term| self.expressions.after_optional(host, term));
            }
        }
    }

    fn entry(&mut self, term: Option<Term>) -> Result<Option<Entry>> {
        term.map_or(Ok(None), |term| self.state(term, Side::Right, 0))
    }

    fn number(&mut self, state: State) -> StateId {
        *self.numbers.entry(state).or_insert_with_key(|state| self.states.push(state.clone()))
    }

    /// The state for what is left of a formula, and the cost of its cheapest way on.
    fn state(&mut self, term: Term, side: Side, depth: usize) -> Result<Option<Entry>> {
        if !self.bounds_sums && term.cost != 0 {
            let free = self.state(Term { cost: 0, ..term }, side, depth)?;
            return Ok(free.map(|entry| Entry { cost: entry.cost.saturating_add(term.cost), ..entry }));
        }
        if term.cost > DEAREST {
            return Ok(None);
        }
        if let Some(&known) = self.built.get(&(term, side)) {
            return Ok(known);
        }
        if depth > LONGEST_DISJUNCT {
            return Err(Error::new(Kind::Limit, format!("a disjunct has more than {LONGEST_DISJUNCT} connectors"))
                .hint("`@A+` stands for any number of links"));
        }
        self.expressions.limits.check(Limit::Ground, self.built.len())?;
        let stop = match (self.expressions.without(term.expression, side).map(|rest| rest.plus(term.cost)), side) {
            (Some(rest), Side::Right) => {
                self.state(rest, Side::Left, depth)?.map(|left| Stop { flip: Some(left.state), cost: left.cost })
            }
            (Some(rest), Side::Left) if rest.cost <= DEAREST || !self.bounds_sums => {
                Some(Stop { flip: None, cost: rest.cost })
            }
            _ => None,
        };
        let mut steps = Vec::new();
        for &(connector, rest) in self.expressions.derivatives(term.expression, side)?.iter() {
            let Some(Entry { state: mut to, cost }) = self.state(rest.plus(term.cost), side, depth + 1)? else {
                continue;
            };
            if self.expressions.connectors.get(connector).multi {
                to = self.number(State { repeats: Some(connector), ..self.states[to].clone() });
            }
            steps.push(Step { connector, to, cost });
        }
        // Costs are pushed to the front, so that states that differ only by a constant are one.
        let cheapest = steps.iter().map(|step| step.cost).chain(stop.map(|stop| stop.cost)).min();
        let built = cheapest.map(|cheapest| {
            for step in &mut steps {
                step.cost -= cheapest;
            }
            let stop = stop.map(|stop| Stop { cost: stop.cost - cheapest, ..stop });
            Entry { state: self.number(State { steps, stop, repeats: None }), cost: cheapest }
        });
        self.built.insert((term, side), built);
        Ok(built)
    }
}

impl Automata {
    pub fn new(model: &Model, lattice: &Lattice, most_skipped: u8) -> Result<Automata> {
        Builder::lend(model, |builder| builder.automata(model, lattice, most_skipped))
    }

    pub(super) fn empty(connectors: Arc<Connectors>, places: Places) -> Automata {
        let (states, entries, flips, horizons) = Default::default();
        Automata { connectors, states, entries, flips, horizons, places }
    }

    /// How many disjuncts a word has before any sentence prunes them.
    pub fn disjuncts(model: &Model, word: WordId) -> Result<u128> {
        fn paths(states: &IndexVec<StateId, State>, id: StateId, known: &mut FxHashMap<StateId, u128>) -> u128 {
            if let Some(&count) = known.get(&id) {
                return count;
            }
            let stopping = states[id].stop.map_or(0, |stop| stop.flip.map_or(1, |flip| paths(states, flip, known)));
            let all =
                states[id].steps.iter().fold(stopping, |sum, step| sum.saturating_add(paths(states, step.to, known)));
            known.insert(id, all);
            all
        }
        Builder::lend(model, |builder| {
            let term = builder.term(&model.links, word)?;
            Ok(builder.entry(term)?.map_or(0, |entry| paths(&builder.states, entry.state, &mut FxHashMap::default())))
        })
    }
}
