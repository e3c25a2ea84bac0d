//! Post-processing a whole forest of linkages.
//!
//! The rules look at a linkage as a whole, so each must be taken out and checked. First, though, a
//! label is struck out if its rule asks for a link that no linkage has.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::domains::{Checker, Joint};
use super::knowledge::{Knowledge, Traits};
use crate::language::grammar::Setting;
use crate::parse::forest::{Derivation, Edge, EdgeId, Forest, ItemId, Ranking};
use crate::parse::items::link::{Form, LabelId};
use crate::parse::items::{self, Action};
use crate::parse::lattice::ArcId;
use crate::parse::model::Model;
use crate::parse::{Parse, Parses, Referents};
use crate::support::error::Result;
use crate::support::index::{IndexVec, index_vec};
use crate::support::interrupt;

/// With more linkages left than this, they are not all checked.
const MOST_CHECKED: u64 = 30_000;
/// How many of the cheapest are then tried, to find the one to show.
const MOST_TRIED: usize = 3_000;
/// If they all fail, the link at fault is made dearer, so many times over.
const MOST_NUDGES: usize = 200;

/// For each label that some linkage has.
type LabelTraits = IndexVec<LabelId, Option<Traits>>;

fn label_of(edge: &Edge) -> Option<LabelId> {
    if let Action::Link(label) = edge.action { Some(label) } else { None }
}

fn traits_of(knowledge: &Knowledge, parses: &Parses) -> LabelTraits {
    let Referents::Links(labels) = &parses.chart.referents else { return IndexVec::new() };
    let mut traits: LabelTraits = index_vec![None; labels.len()];
    for label in parses.chart.forest.edges_in(&parses.order).filter_map(|(_, edge)| label_of(edge)) {
        traits[label].get_or_insert_with(|| knowledge.traits(&labels[label]));
    }
    traits
}

/// A link with its two words.
type Placed = ([ArcId; 2], LabelId);

fn placed(forest: &Forest, item: ItemId, edge: &Edge) -> Option<Placed> {
    let label = label_of(edge)?;
    let items::Form::Link(Form::Span { ends, .. }) = forest.item(item).form else { return None };
    Some((ends, label))
}

fn joint(traits: &LabelTraits, ([left, right], label): Placed) -> Option<Joint<'_>> {
    Some(Joint { left: left.index(), right: right.index(), traits: traits[label].as_ref()? })
}

/// The derivations without a label that is struck out, numbered.
struct Numbering {
    counts: IndexVec<ItemId, u64>,
    /// For each item, its edges, each with how many derivations it and those before it have.
    ways: IndexVec<ItemId, std::ops::Range<u32>>,
    edges: Vec<(EdgeId, u64)>,
}

impl Numbering {
    fn new(parses: &Parses, is_struck: &IndexVec<LabelId, bool>) -> Numbering {
        let forest = &parses.chart.forest;
        let mut all =
            Numbering { counts: index_vec![0; forest.len()], ways: index_vec![0..0; forest.len()], edges: Vec::new() };
        for &item in parses.order.members.all() {
            let first = all.edges.len() as u32;
            for (id, edge) in
                forest.edges_of(item).filter(|(_, edge)| label_of(edge).is_none_or(|label| !is_struck[label]))
            {
                let count = edge.premises().fold(1, |count: u64, premise| count.saturating_mul(all.counts[premise]));
                all.counts[item] = all.counts[item].saturating_add(count);
                all.edges.extend((count > 0).then_some((id, all.counts[item])));
            }
            all.ways[item] = first..all.edges.len() as u32;
        }
        all
    }

    fn edges_of(&self, item: ItemId) -> &[(EdgeId, u64)] {
        &self.edges[self.ways[item].start as usize..self.ways[item].end as usize]
    }

    /// The last inference of a derivation, and the numbers of its premises' derivations.
    #[inline]
    fn step(&self, forest: &Forest, item: ItemId, number: u64) -> (Edge, [u64; 2]) {
        let edges = self.edges_of(item);
        let at = edges.partition_point(|edge| edge.1 <= number);
        let rest = number - edges[..at].last().map_or(0, |edge| edge.1);
        let edge = *forest.edge(edges[at].0);
        match edge.premises[1].map_or(1, |right| self.counts[right]) {
            1 => (edge, [rest, 0]),
            right => (edge, [rest / right, rest % right]),
        }
    }

    /// Which labels the derivations of the goal still have.
    fn labels(&self, parses: &Parses, goal: ItemId, bound: usize) -> IndexVec<LabelId, bool> {
        let mut is_present = index_vec![false; bound];
        let mut is_used: IndexVec<ItemId, bool> = index_vec![false; self.counts.len()];
        is_used[goal] = true;
        for &item in parses.order.members.all().iter().rev() {
            for edge in self.edges_of(item).iter().map(|edge| parses.chart.forest.edge(edge.0)) {
                edge.premises().for_each(|premise| is_used[premise] |= is_used[item]);
                label_of(edge).into_iter().for_each(|label| is_present[label] |= is_used[item]);
            }
        }
        is_present
    }

    /// An item that has only this derivation. Copies share their parts.
    fn single(
        &self,
        forest: &mut Forest,
        item: ItemId,
        number: u64,
        copies: &mut FxHashMap<(ItemId, u64), ItemId>,
    ) -> ItemId {
        if let Some(&known) = copies.get(&(item, number)) {
            return known;
        }
        let copy = forest.add(*forest.item(item));
        self.prove(forest, copy, item, number, copies);
        copies.insert((item, number), copy);
        copy
    }

    fn prove(
        &self,
        forest: &mut Forest,
        copy: ItemId,
        item: ItemId,
        number: u64,
        copies: &mut FxHashMap<(ItemId, u64), ItemId>,
    ) {
        let (edge, numbers) = self.step(forest, item, number);
        let premises =
            [0, 1].map(|side| edge.premises[side].map(|own| self.single(forest, own, numbers[side], copies)));
        forest.infer(copy, edge.inference, premises, edge.weight, edge.action);
    }
}

/// Strikes out labels until each one left can be satisfied.
fn strike(
    knowledge: &Knowledge,
    parses: &Parses,
    goal: ItemId,
    traits: &LabelTraits,
) -> (Numbering, IndexVec<LabelId, bool>) {
    let mut is_struck: IndexVec<LabelId, bool> = index_vec![false; traits.len()];
    loop {
        let numbering = Numbering::new(parses, &is_struck);
        let is_present = numbering.labels(parses, goal, traits.len());
        let present = || {
            traits
                .iter_enumerated()
                .filter_map(|(label, own)| Some((label, own.as_ref().filter(|_| is_present[label])?)))
        };
        let mut listed = FixedBitSet::with_capacity(knowledge.rules.len());
        present().for_each(|(_, own)| listed.union_with(&own.listed));
        let is_hopeless = |&rule: &usize| knowledge.rules[rule].setting == Setting::ContainsOne && !listed[rule];
        let hopeless: Vec<LabelId> =
            present().filter(|(_, own)| own.triggers.iter().any(is_hopeless)).map(|(label, _)| label).collect();
        if hopeless.is_empty() {
            return (numbering, is_struck);
        }
        hopeless.into_iter().for_each(|label| is_struck[label] = true);
    }
}

/// Leaves only the linkages that pass. If there are too many, it leaves all, and puts first one that passes.
pub fn sift(model: &Model, parses: &mut Parses) -> Result<()> {
    let knowledge = &model.links.knowledge;
    let Some(goal) = parses.chart.goal.filter(|_| knowledge.has_rules()) else { return Ok(()) };
    let traits = traits_of(knowledge, parses);
    let (numbering, is_struck) = strike(knowledge, parses, goal, &traits);
    let has_struck = is_struck.iter().any(|&is_struck| is_struck);
    if numbering.counts[goal] > MOST_CHECKED {
        let passing = one_that_passes(model, parses, traits, is_struck)?;
        parses.put_first(passing);
        parses.is_unchecked = true;
        return Ok(());
    }
    let forest = &mut parses.chart.forest;
    let mut checker = Checker::new(knowledge, parses.chart.lattice.arcs.len());
    let (mut passing, mut links, mut pending) = (Vec::new(), Vec::new(), Vec::new());
    for number in 0..numbering.counts[goal] {
        interrupt::check_at(number as usize)?;
        links.clear();
        pending.push((goal, number));
        while let Some((item, number)) = pending.pop() {
            let (edge, numbers) = numbering.step(forest, item, number);
            links.extend(placed(forest, item, &edge).and_then(|link| joint(&traits, link)));
            pending.extend(
                edge.premises.into_iter().zip(numbers).filter_map(|(premise, number)| Some((premise?, number))),
            );
        }
        passing.extend(checker.fault(&links).is_none().then_some(number));
    }
    if !has_struck && passing.len() as u64 == numbering.counts[goal] {
        return Ok(());
    }
    let (inferences, mut copies) = (forest.inferences, FxHashMap::default());
    let new_goal = (!passing.is_empty()).then(|| forest.add(*forest.item(goal)));
    for (&number, new_goal) in passing.iter().rev().zip(new_goal.into_iter().cycle()) {
        numbering.prove(forest, new_goal, goal, number, &mut copies);
        forest.poll()?;
    }
    forest.inferences = inferences;
    parses.set_goal(new_goal)
}

pub fn cheapest_broken(model: &Model, parses: &Parses) -> Result<Option<Parse>> {
    let (mut ranking, _) = Ranking::by_weight(&parses.chart.forest, &parses.order)?;
    let mut trial = Trial::new(model, parses, traits_of(&model.links.knowledge, parses));
    for rank in 0..MOST_TRIED {
        match trial.of_rank(&mut ranking, rank)? {
            Some((derivation, Some(_))) => return Ok(Some(parses.chart.decode(model, &derivation))),
            Some(_) => {}
            None => break,
        }
    }
    Ok(None)
}

/// The cheapest, if it is among the first few. Otherwise a fairly cheap one, or none.
fn one_that_passes(
    model: &Model,
    parses: &Parses,
    traits: LabelTraits,
    is_struck: IndexVec<LabelId, bool>,
) -> Result<Option<Parse>> {
    let forest = &parses.chart.forest;
    let mut trial = Trial::new(model, parses, traits);
    let mut edges_of: FxHashMap<Placed, Vec<EdgeId>> = FxHashMap::default();
    let mut weights: IndexVec<EdgeId, f64> = index_vec![0.0; forest.edge_count()];
    for &item in parses.order.members.all() {
        for (id, edge) in forest.edges_of(item) {
            weights[id] =
                if label_of(edge).is_some_and(|label| is_struck[label]) { f64::NEG_INFINITY } else { edge.weight };
            placed(forest, item, edge).into_iter().for_each(|link| edges_of.entry(link).or_default().push(id));
        }
    }
    let mut weights = Arc::new(weights);
    for nudge in 0..MOST_NUDGES {
        let own = weights.clone();
        let mut ranking = Ranking::new(forest, &parses.order, move |id, _| own[id])?;
        let mut first_fault = None;
        for rank in 0..if nudge == 0 { MOST_TRIED } else { 1 } {
            match trial.of_rank(&mut ranking, rank)? {
                Some((derivation, None)) => return Ok(Some(parses.chart.decode(model, &derivation))),
                Some((_, fault)) => first_fault = first_fault.or(fault),
                None => break,
            }
        }
        drop(ranking);
        for &edge in first_fault.and_then(|link| edges_of.get(&link)).into_iter().flatten() {
            Arc::make_mut(&mut weights)[edge] -= 1.0;
        }
    }
    Ok(None)
}

/// Checks ranked derivations.
struct Trial<'a> {
    parses: &'a Parses,
    traits: LabelTraits,
    checker: Checker<'a>,
}

impl<'a> Trial<'a> {
    fn new(model: &'a Model, parses: &'a Parses, traits: LabelTraits) -> Trial<'a> {
        Trial { parses, traits, checker: Checker::new(&model.links.knowledge, parses.chart.lattice.arcs.len()) }
    }

    /// With a link that breaks a rule, if one does.
    fn of_rank(&mut self, ranking: &mut Ranking, rank: usize) -> Result<Option<(Derivation, Option<Placed>)>> {
        let (forest, Some(goal)) = (&self.parses.chart.forest, self.parses.chart.goal) else { return Ok(None) };
        let Some(derivation) = ranking.derivation(forest, goal, rank)? else { return Ok(None) };
        let links: Vec<Placed> =
            derivation.iter().filter_map(|&(item, edge)| placed(forest, item, forest.edge(edge))).collect();
        let joints: Vec<Joint> = links.iter().filter_map(|&link| joint(&self.traits, link)).collect();
        Ok(Some((derivation, self.checker.fault(&joints).map(|(link, _)| links[link]))))
    }
}
