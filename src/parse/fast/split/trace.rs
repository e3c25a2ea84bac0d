//! From the best weights back to the best parse.

use super::chart::accept;
use super::plan::{BySide, Plan, SenseId, between};
use crate::language::grammar::Side;
use crate::parse::fast::BestParse;
use crate::parse::lattice::{ArcId, Lattice, NodeId, START};
use crate::parse::model::{Model, ProductionId};
use crate::parse::semiring::{Best, NOTHING, portable};
use crate::parse::tree::{Tree, TreeNodeId};
use crate::support::index::{IndexVec, id, index_vec};

id! {
    struct PhraseId;
}

/// A word of the parse.
struct Phrase {
    arc: ArcId,
    steps: Steps<PhraseId>,
}

/// From a word's final state back to its start, each with the dependent that it takes.
pub type Steps<Dependent> = Vec<(Option<ProductionId>, Option<Dependent>)>;

/// A word's sense, and the nodes at which its phrase begins and ends.
type Extent = (SenseId, BySide<NodeId>);

pub struct Phrases {
    weight: f64,
    /// Heads come before their dependents.
    phrases: IndexVec<PhraseId, Phrase>,
}

/// A tie goes to the first.
pub(super) fn heaviest<T>(options: impl Iterator<Item = (f64, T)>) -> Option<(f64, T)> {
    options.filter(|option| option.0 > NOTHING).reduce(|best, next| if next.0 > best.0 { next } else { best })
}

impl Phrases {
    pub(super) fn of_best(plan: &Plan, lattice: &Lattice, weights: &[f64]) -> Option<Phrases> {
        let (weight, root) = heaviest(accept(&Best(portable), plan, lattice, weights))?;
        let mut extents = index_vec![(root, BySide([START, lattice.end()])); lattice.arcs.len()];
        Phrases::from_the_top(weight, plan.senses[root].arc, |head| {
            let mut steps = unwind(plan, lattice, weights, &mut extents, head, Side::Left)?;
            steps.extend(unwind(plan, lattice, weights, &mut extents, head, Side::Right)?);
            Some(steps)
        })
    }

    /// Asks for each word's steps after its head's.
    pub(super) fn from_the_top(
        weight: f64,
        root: ArcId,
        mut steps_of: impl FnMut(ArcId) -> Option<Steps<ArcId>>,
    ) -> Option<Phrases> {
        let mut phrases = index_vec![Phrase { arc: root, steps: Vec::new() }];
        let mut next = PhraseId::new(0);
        while next < phrases.len() {
            let steps = steps_of(phrases[next].arc)?.into_iter();
            let mut add = |arc| phrases.push(Phrase { arc, steps: Vec::new() });
            phrases[next].steps = steps.map(|(production, arc)| (production, arc.map(&mut add))).collect();
            next += 1;
        }
        Some(Phrases { weight, phrases })
    }

    /// Each head's arc with a dependent's.
    pub fn dependencies(&self) -> impl Iterator<Item = (ArcId, ArcId)> {
        self.phrases.iter().flat_map(move |head| {
            head.steps.iter().filter_map(move |&(_, dependent)| Some((head.arc, self.phrases[dependent?].arc)))
        })
    }

    pub fn parse(&self, model: &Model) -> BestParse {
        let mut arcs: Vec<ArcId> = self.phrases.iter().map(|phrase| phrase.arc).collect();
        arcs.sort_unstable();
        let mut tree = Tree::default();
        let mut nodes = index_vec![TreeNodeId::new(0); self.phrases.len()];
        for (id, phrase) in self.phrases.iter_enumerated().rev() {
            let mut node = tree.add_word(arcs.partition_point(|&arc| arc < phrase.arc));
            for &(production, dependent) in phrase.steps.iter().rev() {
                let Some(production) = production else { continue };
                node = match dependent.map(|dependent| nodes[dependent]) {
                    Some(right) if model.production(production).head == 0 => {
                        tree.add_phrase(model, production, [node, right])
                    }
                    Some(left) => tree.add_phrase(model, production, [left, node]),
                    None => tree.add_phrase(model, production, [node]),
                };
            }
            nodes[id] = node;
        }
        BestParse { weight: self.weight, arcs, tree }
    }
}

/// One side's steps, the last first. Sets the extents of its dependents.
fn unwind(
    plan: &Plan,
    lattice: &Lattice,
    weights: &[f64],
    extents: &mut IndexVec<ArcId, Extent>,
    head: ArcId,
    side: Side,
) -> Option<Steps<ArcId>> {
    let (sense, outer) = extents[head];
    let half = if side == Side::Left { &plan.lefts[sense] } else { &plan.rights[head] };
    let states = plan.states(half);
    let mut node = outer[side];
    let endings = states.iter().enumerate().filter_map(|(place, state)| {
        let (_, factor) = state.ending.filter(|&(finished, _)| finished == sense)?;
        Some((factor.log + weights[state.half.at(node)], (place, factor)))
    });
    let (_, (mut place, ending)) = heaviest(endings)?;
    let mut taken = vec![(ending.production, None)];
    while node != half.inner {
        let (state, rest) = (&states[place], plan.finished_at[side][node]);
        let completed = |last: SenseId| (weights[state.attached.at(last)] + weights[rest.at(last)], last);
        let (_, last) = heaviest(plan.last_dependents(side, state, node).map(SenseId::new).map(completed))?;
        let (arc, facing) = (plan.senses[last].arc, plan.senses[last].facing(side));
        let (steps, _) = plan.steps(half, arc);
        let ways = steps.iter().filter(|step| usize::from(step.to) == place).flat_map(|step| {
            let before = states[usize::from(step.from)].half;
            let meetings = between(lattice, head, arc).map(NodeId::new);
            meetings.map(move |at| (weights[before.at(at)] + weights[facing.at(at)] + step.log, (step, at)))
        });
        let (_, (step, middle)) = heaviest(ways)?;
        extents[arc] = (last, BySide([node.min(middle), node.max(middle)]));
        taken.push((step.production, Some(arc)));
        place = step.from.into();
        node = middle;
    }
    taken.push((states[place].start.production, None));
    Some(taken)
}
