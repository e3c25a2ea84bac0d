//! One word's automaton spelt out, in a form that statements can express.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Names;
use crate::language::grammar::{Body, Name, Pattern, Side, Statement, Transition, Weight};
use crate::parse::heads::{Automata, Machine, Move, StateLabel};
use crate::parse::items::heads::StateId;
use crate::parse::model::{Cat, Model, WordId};
use crate::support::error::Result;
use crate::support::graph::reachable_by;
use crate::support::index::{IndexVec, Place, id, ids, index_vec};
use crate::support::limits::Limit;

id! {
    pub struct TableState;
}

#[derive(Clone, Copy)]
pub struct Step {
    pub from: TableState,
    pub to: TableState,
    pub side: Side,
    pub label: Option<Name>,
    pub kind: Cat,
    /// `None` for any word.
    pub word: Option<WordId>,
    pub weight: f64,
}

#[derive(Clone, Default)]
pub struct Table {
    pub names: IndexVec<TableState, Name>,
    pub starts: Vec<(TableState, f64)>,
    pub finals: Vec<(TableState, f64)>,
    pub steps: Vec<Step>,
}

impl Table {
    /// The paths that end as `kind`. Where several steps have the same ends and dependent, which
    /// statements cannot say, each gets its own copy of the target.
    pub fn new(model: &Model, automata: &Automata, machine: &Machine, kind: Cat) -> Result<Table> {
        let states = || ids(machine.states.clone());
        let local = |state: StateId| Place::new(state.index() - machine.states.start.index());
        let moves = || states().flat_map(|state| automata.moves_from(state)).filter(|m| m.is_possible());
        let entries = || automata.entries_of(machine.word).map(|(_, entry)| entry);
        let arcs = || moves().map(|m| (local(m.from), local(m.arrival.to)));
        let exits = states().filter(|&state| automata.exit_as(state, kind).is_some());
        let reached = reachable_by(states().len(), entries().map(|entry| local(entry.to)), arcs());
        let can_end = reachable_by(states().len(), exits.map(local), arcs().map(|(from, to)| (to, from)));
        let is_useful = |state: StateId| reached[local(state)] && can_end[local(state)];

        // A step for any word counts as parallel to every other between its states.
        let ends = |m: &Move| (m.from, m.side, m.kind, m.arrival.to);
        let for_any_word: FxHashSet<_> = moves().filter(|m| m.word.is_none()).map(ends).collect();
        let mut table = Table::default();
        let mut names = Names::default();
        let mut copies: IndexVec<Place, Vec<TableState>> = index_vec![Vec::new(); states().len()];
        let mut parallel: FxHashMap<_, usize> = FxHashMap::default();
        let mut target = |by: Option<&Move>, to: StateId| {
            let label = by.map(|m| (ends(m), m.word.filter(|_| !for_any_word.contains(&ends(m)))));
            let earlier = parallel.entry((label, to)).or_default();
            let own = &mut copies[local(to)];
            if own.len() == *earlier {
                let stem = match automata.state(to).label {
                    StateLabel::Category(cat) => super::stem(model, cat),
                    _ => automata.state_name(model, to).replace('.', "_"),
                };
                own.push(table.names.push(names.fresh(&stem)));
            }
            *earlier += 1;
            own[*earlier - 1]
        };
        for entry in entries().filter(|entry| is_useful(entry.to)) {
            table.starts.push((target(None, entry.to), entry.weight));
        }
        let useful_moves = moves().filter(|m| is_useful(m.from) && is_useful(m.arrival.to));
        let targets: Vec<_> = useful_moves.map(|m| (m, target(Some(m), m.arrival.to))).collect();
        for (m, to) in targets {
            let label = m.arrival.production.and_then(|id| model.production(id).role.label());
            for &from in &copies[local(m.from)] {
                table.steps.push(Step {
                    from,
                    to,
                    side: m.side,
                    label,
                    kind: m.kind,
                    word: m.word,
                    weight: m.arrival.weight,
                });
            }
            model.limits.check(Limit::Ground, table.steps.len())?;
        }
        for (state, own) in states().zip(&copies) {
            if let Some(weight) = automata.exit_as(state, kind) {
                table.finals.extend(own.iter().map(|&copy| (copy, weight)));
            }
        }
        Ok(table)
    }

    /// `dependent` gives a step's pattern, if any word can fill it.
    pub fn statements(
        &self,
        head: Pattern,
        dependent: impl Fn(&Step) -> Option<Pattern>,
    ) -> impl Iterator<Item = Statement> {
        let names = &self.names;
        let starts = self.starts.iter().map(move |&(state, log)| (Body::Initial { head, state: names[state] }, log));
        let steps = self.steps.iter().filter_map(move |step| {
            let dependent = dependent(step)?;
            let transition = Transition {
                head,
                from: names[step.from],
                to: names[step.to],
                side: step.side,
                label: step.label,
                dependent,
            };
            Some((Body::Transition(transition), step.weight))
        });
        let finals = self.finals.iter().map(move |&(state, log)| (Body::Final { head, state: names[state] }, log));
        starts.chain(steps).chain(finals).map(|(body, log)| body.weighing(Weight::from_log(log)))
    }

    pub fn steps_to(&self, side: Side) -> impl Iterator<Item = &Step> {
        self.steps.iter().filter(move |step| step.side == side)
    }

    /// A state that a left step enters and a right step leaves.
    pub fn unsplit_state(&self) -> Option<Name> {
        let entered: FxHashSet<TableState> = self.steps_to(Side::Left).map(|step| step.to).collect();
        self.steps_to(Side::Right).find(|step| entered.contains(&step.from)).map(|step| self.names[step.from])
    }
}
