//! The productions that a chart has used, with their categories, as a model of their own.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::chart::{ActiveId, Chart};
use super::steps::Steps;
use super::store::{CategoryId, StateId, Store};
use crate::parse::model::{Cat, Model, Production, ProductionId, Role, Test, WORD};
use crate::support::error::Result;
use crate::support::graph::reachable;
use crate::support::index::{IdSet, Lists};
use crate::support::interrupt;
use crate::support::limits::Limit;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// Only the instances that are in a parse.
    Parses,
    /// Also those of the phrases that lead nowhere, as a chart shows them.
    Phrases,
}

/// How a state is reached: from another unless this is the first child, by a category unless it is a word.
type Arrival = (Option<StateId>, Option<CategoryId>);

fn in_parses(chart: &Chart) -> IdSet<ActiveId> {
    let ways = Lists::new(chart.phrases.len(), chart.finishes.iter().copied());
    let advances = Lists::new(chart.actives.len(), chart.advances.iter().map(|own| (own.after, *own)));
    let premises = |active| {
        advances.get(active).iter().flat_map(|own| {
            own.before.into_iter().chain(own.child.into_iter().flat_map(|child| ways.get(child).iter().copied()))
        })
    };
    reachable(chart.actives.len(), chart.goals.iter().flat_map(|&goal| ways.get(goal).iter().copied()), premises)
}

struct Builder<'a> {
    backbone: &'a Model,
    store: &'a Store,
    model: Model,
    cats: FxHashMap<CategoryId, Cat>,
    known: FxHashMap<Likeness, ProductionId>,
}

/// Productions that have the same left side, children, head and role give one parse.
type Likeness = (Cat, SmallVec<[(Cat, Test); 2]>, usize, Role);

pub fn model(backbone: &Model, steps: &Steps, store: &Store, chart: &Chart, extent: Extent) -> Result<Model> {
    let useful = (extent == Extent::Parses).then(|| in_parses(chart));
    let is_kept = |active: ActiveId| useful.as_ref().is_none_or(|useful| useful[active]);
    let state_of = |active: ActiveId| chart.actives[active].what;
    // An instance holds wherever its children are, so spans no longer matter.
    let mut arrivals: FxHashMap<StateId, Vec<Arrival>> = FxHashMap::default();
    let mut seen = FxHashSet::default();
    for advance in chart.advances.iter().filter(|advance| is_kept(advance.after)) {
        let arrival = (advance.before.map(state_of), advance.child.map(|child| chart.phrases[child].what));
        if seen.insert((state_of(advance.after), arrival)) {
            arrivals.entry(state_of(advance.after)).or_default().push(arrival);
        }
    }
    let mut seen = FxHashSet::default();
    let finished = chart.finishes.iter().filter(|&&(_, active)| is_kept(active)).map(|&(_, active)| state_of(active));
    let mut finished: Vec<StateId> = finished.filter(|&state| seen.insert(state)).collect();
    // Ties between patterns go to the later statement.
    finished.sort_by_key(|&state| store.states[state].production);
    let model = backbone.without_productions(extent == Extent::Parses);
    let mut builder = Builder { backbone, store, model, cats: FxHashMap::default(), known: FxHashMap::default() };
    let mut made = 0;
    for end in finished {
        let mut children = vec![None; steps.steps[store.states[end].production].wanted.len()];
        let mut pending: Vec<(usize, Arrival)> = vec![(children.len(), (Some(end), None))];
        while let Some((at, (before, child))) = pending.pop() {
            if let Some(place) = children.get_mut(at) {
                *place = child;
            }
            match before.filter(|_| at > 0) {
                Some(before) => pending.extend(arrivals[&before].iter().rev().map(|&arrival| (at - 1, arrival))),
                None => {
                    made += 1;
                    interrupt::check_at(made)?;
                    backbone.limits.check(Limit::Ground, made)?;
                    builder.add(end, &children);
                }
            }
        }
    }
    Ok(builder.model.finished())
}

impl Builder<'_> {
    fn cat(&mut self, id: CategoryId) -> Cat {
        let category = &self.store.categories[id];
        *self.cats.entry(id).or_insert_with(|| self.model.add_instance(self.backbone, category.cat, &category.graph))
    }

    fn add(&mut self, end: StateId, children: &[Option<CategoryId>]) {
        let state = &self.store.states[end];
        let Some(parent) = state.parent else { return };
        let mut production = Production { lhs: self.cat(parent), ..self.backbone.production(state.production).clone() };
        for (own, child) in production.children.iter_mut().zip(children) {
            own.0 = child.map_or(WORD, |child| self.cat(child));
        }
        // Where there are patterns, which rule is the heaviest depends on the words, and `Shapes` decides.
        let productions = &mut self.model.productions;
        let new = productions.next_idx();
        let key = (production.lhs, production.children.clone(), production.head, production.role);
        let id = if self.backbone.is_plain { *self.known.entry(key).or_insert(new) } else { new };
        if id == new {
            productions.push(production);
        } else if production.weight > productions[id].weight {
            productions[id] = production;
        }
    }
}
