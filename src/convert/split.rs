//! Automata to split automata that give each dependency tree once, with its best weight.
//!
//! The new automaton follows a path of the old one, making its right moves and noting the left
//! ones as *owed*; then it makes those. What is owed stays finite unless a cycle mixes the sides.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::table::{Step, Table, TableState};
use super::{Names, with_layers};
use crate::language::formats::Noted;
use crate::language::grammar::{Body, Name, Pattern, Side, Statement, Weight};
use crate::parse::heads::Automata;
use crate::parse::model::{Model, PHRASE, ROOT, TOP, WordId};
use crate::parse::prepared::Prepared;
use crate::support::error::{Error, Result};
use crate::support::graph::Components;
use crate::support::index::{IndexVec, Lists};
use crate::support::interrupt;
use crate::support::limits::Limit;

/// Determinising is taken to be endless past this many states, and so many more for each old one.
const SPARE_STATES: usize = 200;
const STATES_PER_OLD_STATE: usize = 20;
/// A place or a new state costs about as much as this many ground rules.
const RULES_PER_PLACE: usize = 10;
/// Weights that agree to ten places count as equal, or rounding would keep making new states.
const WEIGHT_SCALE: f64 = 1e10;

pub fn convert(prepared: &Prepared) -> Result<Noted<Vec<Statement>>> {
    let model = prepared.model()?;
    let mut statements = Vec::new();
    let patterns = patterns_of_alike_words(prepared, &mut statements)?;
    let words: Vec<WordId> = patterns.keys().copied().collect();
    let automata = Automata::new(model, &words, &words[1..], false)?;
    let mut note = "spurious ambiguity is gone: each dependency tree now has one parse, with the weight of its best";
    for machine in &automata.machines {
        let old = Table::new(model, &automata, machine, if machine.word == ROOT { TOP } else { PHRASE })?;
        let splitter = Splitter::new(model, machine.word, &old, &words[1..])?;
        let new = match splitter.build(true)? {
            Some(deterministic) => deterministic,
            None => {
                note = "each dependency tree keeps its best weight; some spurious ambiguity stays, as no deterministic automaton has these weights";
                splitter.build(false)?.ok_or_else(|| model.limits.exceeded(Limit::Ground))?
            }
        };
        statements.extend(new.statements(patterns[&machine.word], |step| Some(patterns[&step.word?])));
        // With no transition of its own, the root symbol would take any word.
        if machine.word == ROOT && new.steps.is_empty() {
            statements.push(Body::Root(Pattern::Any).weighing(Weight::Plain(0.0)));
        }
        model.limits.check(Limit::Ground, statements.len())?;
    }
    with_layers(prepared, statements, &[note])
}

/// One pattern for each set of words that the grammar treats alike, under the first of them.
/// Where the grammar has no such pattern, a new class is added to `statements`.
fn patterns_of_alike_words(prepared: &Prepared, statements: &mut Vec<Statement>) -> Result<BTreeMap<WordId, Pattern>> {
    let model = prepared.model()?;
    let lexicon = &model.lexicon;
    let alike = model.representatives(|_| true);
    let mut sets: BTreeMap<WordId, Vec<WordId>> = BTreeMap::new();
    for word in lexicon.vocabulary() {
        sets.entry(alike[word]).or_default().push(word);
    }
    let mut names = Names::of_classes(&prepared.grammar);
    let mut patterns = BTreeMap::from([(ROOT, Pattern::Root)]);
    for (first, members) in sets {
        let size = |test| lexicon.vocabulary().filter(|&word| lexicon.fits(word, test)).count();
        if let Some(test) = lexicon.tests(first).find(|&test| size(test) == members.len()) {
            patterns.insert(first, lexicon.pattern(test));
        } else {
            let class = names.fresh(&format!("like-{}", lexicon.word(first).text));
            statements
                .extend(members.iter().map(|&id| Statement::from(Body::Member { class, word: lexicon.word(id) })));
            patterns.insert(first, Pattern::Class(class));
        }
    }
    Ok(patterns)
}

/// Left moves from one state to another: one step, or else any path within their component.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Owed {
    from: TableState,
    to: TableState,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Place {
    /// The old state, while right moves are still being made.
    at: Option<TableState>,
    owed: Vec<Owed>,
}

type Subset = BTreeMap<Place, f64>;

fn keep_heavier(subset: &mut Subset, place: Place, weight: f64) -> bool {
    let held = subset.entry(place).or_insert(f64::NEG_INFINITY);
    weight > std::mem::replace(held, held.max(weight))
}

/// The states of the new automaton.
#[derive(Default)]
struct Subsets {
    merges: bool,
    all: IndexVec<TableState, Subset>,
    known: FxHashMap<Vec<(Place, i64)>, TableState>,
}

struct Splitter<'a> {
    model: &'a Model,
    old: &'a Table,
    steps: Lists<TableState, Step>,
    components: Components<TableState>,
    dependents: &'a [WordId],
}

impl<'a> Splitter<'a> {
    fn new(model: &'a Model, head: WordId, old: &'a Table, dependents: &'a [WordId]) -> Result<Self> {
        let components = Components::of_pairs(old.names.len(), old.steps.iter().map(|step| (step.from, step.to)))?;
        for members in components.cycles().filter(|members| members.len() > 1) {
            let step_inside = |side| {
                let step =
                    old.steps_to(side).find(|step| members.contains(&step.from) && members.contains(&step.to))?;
                let dependent = step.word.map_or_else(|| "_".to_owned(), |word| model.token(word));
                Some(format!("{} -> {} {side} {dependent}", old.names[step.from], old.names[step.to]))
            };
            if let Some((left, right)) = step_inside(Side::Left).zip(step_inside(Side::Right)) {
                let message = format!("`{}` cannot be split: one cycle has both {left} and {right}", model.token(head));
                let hint = "such a cycle can match its left dependents against its right ones; `eisner-satta-n4` parses it as it is";
                return Err(Error::not_applicable(message).hint(hint));
            }
        }
        let steps = Lists::new(old.names.len(), old.steps.iter().map(|step| (step.from, *step)));
        Ok(Splitter { model, old, steps, components, dependents })
    }

    fn steps_from(&self, state: TableState, side: Side) -> impl Iterator<Item = &Step> {
        self.steps.get(state).iter().filter(move |step| step.side == side)
    }

    fn is_on_cycle(&self, step: &Step) -> bool {
        self.components.together(step.from, step.to)
    }

    /// The places that arriving in a state from another component leads to.
    fn enter(&self, state: TableState, owed: &[Owed]) -> Vec<Place> {
        if let Some(component) = self.components.component_of(state)
            && self.steps_from(state, Side::Left).any(|step| self.is_on_cycle(step))
        {
            let leaving_at =
                |&to: &TableState| Place { at: Some(to), owed: [owed, &[Owed { from: state, to }]].concat() };
            return self.components.members.get(component).iter().map(leaving_at).collect();
        }
        vec![Place { at: Some(state), owed: owed.to_vec() }]
    }

    /// Adds all that needs no dependent.
    fn close(&self, mut subset: Subset) -> Result<Subset> {
        let mut pending: Vec<(Place, f64)> = subset.clone().into_iter().collect();
        while let Some((Place { at, owed }, weight)) = pending.pop() {
            interrupt::check()?;
            self.model.limits.check(Limit::Ground, subset.len() * RULES_PER_PLACE)?;
            let mut reach = |place: Place, weight: f64| {
                if keep_heavier(&mut subset, place.clone(), weight) {
                    pending.push((place, weight));
                }
            };
            if let Some(from) = at {
                for &Step { to, .. } in self.steps_from(from, Side::Left).filter(|step| !self.is_on_cycle(step)) {
                    for place in self.enter(to, &[&owed[..], &[Owed { from, to }]].concat()) {
                        reach(place, weight);
                    }
                }
                for (_, ending) in self.old.finals.iter().filter(|&&(state, _)| state == from) {
                    reach(Place { at: None, owed: owed.clone() }, weight + ending);
                }
            } else if owed.first().is_some_and(|first| first.from == first.to) {
                reach(Place { at: None, owed: owed[1..].to_vec() }, weight);
            }
        }
        Ok(subset)
    }

    /// Each step that can be made from a place, with where it leads.
    fn onwards(&self, place: &Place) -> Vec<(&Step, Place)> {
        let mut found = Vec::new();
        if let Some(state) = place.at {
            for step in self.steps_from(state, Side::Right) {
                if self.is_on_cycle(step) {
                    found.push((step, Place { at: Some(step.to), owed: place.owed.clone() }));
                } else {
                    found.extend(self.enter(step.to, &place.owed).into_iter().map(|next| (step, next)));
                }
            }
        } else if let Some((&Owed { from, to }, later)) = place.owed.split_first() {
            for step in self.steps_from(from, Side::Left) {
                if self.is_on_cycle(step) && self.components.together(from, to) {
                    found.push((step, Place { at: None, owed: [&[Owed { from: step.to, to }], later].concat() }));
                } else if !self.is_on_cycle(step) && step.to == to {
                    found.push((step, Place { at: None, owed: later.to_vec() }));
                }
            }
        }
        found
    }

    /// Steps with different labels stay apart, as they are different analyses.
    fn moves(&self, subset: &Subset) -> BTreeMap<(Side, WordId, Option<Name>), Subset> {
        let mut moves: BTreeMap<_, Subset> = BTreeMap::new();
        for (place, weight) in subset {
            for (step, next) in self.onwards(place) {
                for &word in step.word.as_ref().map_or(self.dependents, std::slice::from_ref) {
                    keep_heavier(
                        moves.entry((step.side, word, step.label)).or_default(),
                        next.clone(),
                        weight + step.weight,
                    );
                }
            }
        }
        moves
    }

    /// The new states for a subset, each with the weight that was taken out of it.
    fn states(&self, subset: Subset, subsets: &mut Subsets) -> Result<Vec<(TableState, f64)>> {
        let parts =
            if subsets.merges { vec![subset] } else { subset.into_iter().map(|entry| Subset::from([entry])).collect() };
        let mut states = Vec::new();
        for part in parts.into_iter().filter(|part| !part.is_empty()) {
            let heaviest = part.values().copied().fold(f64::NEG_INFINITY, f64::max);
            let rest = self.close(part.into_iter().map(|(place, weight)| (place, weight - heaviest)).collect())?;
            let key = rest.iter().map(|(place, weight)| (place.clone(), (weight * WEIGHT_SCALE).round() as i64));
            states.push((*subsets.known.entry(key.collect()).or_insert_with(|| subsets.all.push(rest)), heaviest));
        }
        Ok(states)
    }

    /// The subset construction with weights (Mohri 1997), which need not end; `None` if it did not.
    /// Unless it `merges`, each place stays a state of its own.
    fn build(&self, merges: bool) -> Result<Option<Table>> {
        let most_states = if merges {
            SPARE_STATES + STATES_PER_OLD_STATE * self.old.names.len()
        } else {
            self.model.limits.get(Limit::Ground) / RULES_PER_PLACE
        };
        let mut first = Subset::new();
        for &(state, weight) in &self.old.starts {
            for place in self.enter(state, &[]) {
                keep_heavier(&mut first, place, weight);
            }
        }
        let mut subsets = Subsets { merges, ..Subsets::default() };
        let mut new = Table { starts: self.states(first, &mut subsets)?, ..Table::default() };
        while let Some(subset) = subsets.all.get(new.names.next_idx()).cloned() {
            let from = new.names.push(format!("q{}", new.names.len()).into());
            if let Some(&weight) = subset.get(&Place { at: None, owed: Vec::new() }) {
                new.finals.push((from, weight));
            }
            for ((side, word, label), target) in self.moves(&subset) {
                for (to, weight) in self.states(target, &mut subsets)? {
                    new.steps.push(Step { from, to, side, label, kind: PHRASE, word: Some(word), weight });
                }
            }
            if subsets.all.len() > most_states {
                return Ok(None);
            }
        }
        // Without a start state, a word would be a leaf.
        if new.starts.is_empty() {
            new.starts.push((new.names.push("q0".into()), f64::NEG_INFINITY));
        }
        Ok(Some(new))
    }
}
