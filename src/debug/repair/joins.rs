//! Repairs from the chart: runs of adjacent phrases that would make something that is wanted.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::prior::{Constituent, Join, Label, Prior};
use super::{Repair, keep_best, other_class};
use crate::debug::reach::{Nodes, Spans};
use crate::language::grammar::{
    Body, Child, Frame, Grammar, Pattern, Regex, Rule, Side, Statement, Transition, Weight,
};
use crate::parse::cfg::{self, Cfg, Scope, Symbol};
use crate::parse::items::cfg::SymbolId;
use crate::parse::lattice::Lattice;
use crate::parse::model::{Capability, Cat, Model, NO_WORD, PHRASE, ROOT, TOP, Test, WORD, WordId};
use crate::parse::prepared::Prepared;
use crate::support::error::Result;
use crate::support::interrupt;

const LONGEST_RUN: usize = 7;
/// At each length, so many runs are kept of those that are wanted, and as many of the rest.
const RUNS_KEPT: usize = 500;
const JOINS_KEPT: usize = 150;
/// A list of the same statement with other patterns tells less than one of different statements.
const ANOTHER_VARIATION: f64 = 1.0;

#[derive(Clone)]
struct Run {
    children: SmallVec<[Constituent; 4]>,
    /// Each node that it can start at, with those that it can then end at.
    spans: SmallVec<[(usize, Nodes); 2]>,
    score: f64,
}

#[derive(Clone)]
struct Scored {
    join: Join,
    score: f64,
    is_wanted: bool,
}

struct Search<'a> {
    model: &'a Model,
    prior: Prior<'a>,
    built: Spans,
    wanted: Spans,
    /// The words and the phrases that were found.
    found: Vec<(SymbolId, Constituent)>,
    /// What a join can make, by its head word.
    targets: FxHashMap<WordId, Vec<(SymbolId, Cat)>>,
    length: usize,
}

pub fn candidates(prepared: &Prepared, tokens: &[String]) -> Result<Vec<Repair>> {
    let model = prepared.model()?;
    let lattice = Lattice::new(model, tokens)?;
    let cfg = Cfg::new(cfg::ground(model, Scope::Open(&lattice.words()))?, model.limits)?;
    let built = Spans::of_lattice(&cfg, &lattice, &model.limits)?.built(&cfg)?;
    let mut search = Search {
        model,
        prior: Prior::new(model)?,
        wanted: built.wanted(&cfg)?,
        built,
        found: Vec::new(),
        targets: FxHashMap::default(),
        length: lattice.end().index() - 1,
    };
    for (id, symbol) in cfg.symbols.iter_enumerated() {
        let (cat, word) = match *symbol {
            Symbol::Word(word) if word != ROOT => (WORD, word),
            Symbol::Category(cat, word) if cat == PHRASE || model.is_named(cat) => (cat, word.unwrap_or(NO_WORD)),
            _ => continue,
        };
        if search.built.has(id) {
            search.found.push((id, Constituent { cat, word }));
        }
        if cat != WORD {
            search.targets.entry(word).or_default().push((id, cat));
        }
    }
    let mut repairs = Vec::new();
    for Scored { join, score, is_wanted } in search.joins()? {
        let mut variations = 0.0;
        for (own, tests) in search.prior.patterns(&join) {
            let statement = search.statement(&join, &tests);
            if is_new(&prepared.grammar, &statement) {
                repairs.push(Repair {
                    is_wanted,
                    ..Repair::guess(statement, search.reason(&join), score + own - variations)
                });
                variations += ANOTHER_VARIATION;
            }
        }
    }
    Ok(repairs)
}

fn is_new(grammar: &Grammar, statement: &Statement) -> bool {
    grammar.find(&statement.body).is_none() && !statement.body.has_pattern(|pattern| pattern == other_class())
}

fn label_of(child: Option<&Constituent>) -> Label {
    child.map_or(Label::Edge, |child| Label::Cat(child.cat))
}

impl Search<'_> {
    /// The best joins of those that are not wanted, and then of those that are.
    fn joins(&self) -> Result<Vec<Scored>> {
        let mut any_wanted: Vec<Nodes> = vec![0; self.length + 2];
        for &(symbol, _) in self.targets.values().flatten() {
            for (all, ends) in any_wanted.iter_mut().zip(self.wanted.row(symbol)) {
                *all |= ends;
            }
        }
        let everywhere = (0..=self.length).map(|start| (start, 1 << start)).collect();
        let mut runs = vec![Run { children: SmallVec::new(), spans: everywhere, score: 0.0 }];
        // These pairs are indexed by whether the thing is wanted.
        let mut joins: [Vec<Scored>; 2] = Default::default();
        let mut floors = [f64::NEG_INFINITY; 2];
        for _ in 0..=LONGEST_RUN {
            let mut longer: [Vec<Run>; 2] = Default::default();
            for run in &runs {
                interrupt::check()?;
                self.join(run, &mut |join, is_wanted| {
                    let (kept, floor) = (&mut joins[usize::from(is_wanted)], &mut floors[usize::from(is_wanted)]);
                    kept.extend(self.prior.score(&join, *floor).map(|score| Scored { join, score, is_wanted }));
                    if kept.len() == 2 * JOINS_KEPT {
                        keep_best(kept, JOINS_KEPT, |join| join.score);
                        *floor = kept[JOINS_KEPT - 1].score;
                    }
                });
                for run in self.extensions(run) {
                    let is_wanted = run.spans.iter().any(|&(start, ends)| any_wanted[start] & ends != 0);
                    longer[usize::from(is_wanted)].push(run);
                }
            }
            for (joins, runs) in joins.iter_mut().zip(&mut longer) {
                keep_best(joins, JOINS_KEPT, |join| join.score);
                keep_best(runs, RUNS_KEPT, |run| run.score);
            }
            runs = longer.concat();
        }
        Ok(joins.concat())
    }

    fn extensions<'a>(&'a self, run: &'a Run) -> impl Iterator<Item = Run> + 'a {
        let has_categories = self.model.has(Capability::Categories);
        // An automaton's step has one head, and a named state takes one dependent at a time.
        let admits = move |next: Cat| {
            let mut heads = run.children.iter().map(|child| child.cat).chain([next]).filter(|&cat| cat != PHRASE);
            has_categories
                || (heads.next().is_none_or(|head| head == WORD || run.children.len() < 2) && heads.next().is_none())
        };
        self.found.iter().filter(move |(_, child)| admits(child.cat)).filter_map(|&(symbol, child)| {
            let onwards = run.spans.iter().map(|&(start, ends)| (start, self.built.after(symbol, ends)));
            let spans: SmallVec<_> = onwards.filter(|&(_, ends)| ends != 0).collect();
            (!spans.is_empty()).then(|| {
                let score = run.score + self.prior.follows(label_of(run.children.last()), child.cat);
                Run { children: run.children.iter().copied().chain([child]).collect(), spans, score }
            })
        })
    }

    /// The left side under which one statement could make `target` of these children, if one could.
    fn left_side(&self, target: Cat, children: &[Constituent], head: Option<Constituent>) -> Option<Label> {
        if self.model.has(Capability::Categories) {
            let is_loop = matches!(children, [only] if only.cat == target);
            return (!is_loop).then_some(Label::Cat(target));
        }
        let is_step = match head?.cat {
            PHRASE => false,
            WORD if target == PHRASE => return Some(Label::Frame),
            // A start state, a final state, and a transition.
            WORD => children.len() == 1,
            _ if target == PHRASE => children.len() == 1,
            _ => children.len() == 2,
        };
        is_step.then_some(Label::Cat(target))
    }

    fn join(&self, run: &Run, offer: &mut impl FnMut(Join, bool)) {
        let (children, model) = (&run.children, self.model);
        let is_whole = run.spans.first().is_some_and(|&(start, ends)| start == 0 && ends >> self.length & 1 == 1);
        if is_whole && children.len() > 1 && children.iter().all(|child| child.cat == WORD) {
            // Spelling the sentence out is no repair.
            return;
        }
        if is_whole && matches!(children[..], [Constituent { cat: PHRASE, .. }]) {
            offer(Join { lhs: Label::Cat(TOP), children: children.clone(), head: 1 }, true);
        }
        let (first, last) = (label_of(children.first()), label_of(children.last()));
        let heads = if model.is_plain { 1 } else { children.len().max(1) };
        for at in 0..heads {
            let head = children.get(at).copied().filter(|_| !model.is_plain);
            for &(symbol, target) in self.targets.get(&head.map_or(NO_WORD, |head| head.word)).into_iter().flatten() {
                let Some(lhs) = self.left_side(target, children, head) else { continue };
                let is_wanted = run.spans.iter().any(|&(start, ends)| self.wanted.row(symbol)[start] & ends != 0);
                let adds = || run.spans.iter().any(|&(start, ends)| ends & !self.built.row(symbol)[start] != 0);
                if is_wanted || (adds() && (lhs == Label::Frame || self.prior.is_familiar(lhs, first, last))) {
                    let share = |at: &usize| self.prior.head_share(target, children, *at);
                    let usual = || (0..children.len()).rev().max_by(|a, b| share(a).total_cmp(&share(b))).unwrap_or(0);
                    let head = if model.is_plain && self.prior.marks_heads() { usual() } else { at };
                    offer(Join { lhs, children: children.clone(), head }, is_wanted);
                }
            }
        }
    }

    fn statement(&self, join: &Join, tests: &[Test]) -> Statement {
        let model = self.model;
        let pattern = |at: usize| tests.get(at).map_or(Pattern::Any, |&test| model.lexicon.pattern(test));
        let head = pattern(join.head);
        let state = || model.name(join.children[join.head].cat);
        let Label::Cat(lhs) = join.lhs else {
            let slots = |places: std::ops::Range<usize>| {
                Regex::sequence(places.map(|at| Regex::Slot(vec![pattern(at).into()])).collect())
            };
            let (left, right) = (slots(0..join.head), slots(join.head + 1..join.children.len()));
            return Body::Frame(Box::new(Frame { head, left, right })).weighing(Weight::ONE);
        };
        let body = match (lhs, join.children.len()) {
            _ if model.has(Capability::Categories) => {
                let named = |(at, child): (usize, &Constituent)| {
                    Child::new((child.cat != WORD).then(|| model.name(child.cat)), pattern(at))
                };
                let mut children: Vec<Child> = join.children.iter().enumerate().map(named).collect();
                let head_child = children.get_mut(join.head).filter(|child| child.category.is_some());
                let bracket =
                    head_child.map_or(Pattern::Any, |child| std::mem::replace(&mut child.pattern, Pattern::Any));
                let marked = self.prior.marks_heads() && children.len() > 1;
                Body::Rule(Rule { marked, ..Rule::new(model.name(lhs), bracket, children, join.head) })
            }
            (TOP, _) => Body::Root(pattern(0)),
            (PHRASE, _) => Body::Final { head, state: state() },
            (lhs, 1) => Body::Initial { head, state: model.name(lhs) },
            (lhs, _) => {
                let side = if join.head == 0 { Side::Right } else { Side::Left };
                Body::Transition(Transition {
                    head,
                    from: state(),
                    to: model.name(lhs),
                    side,
                    label: None,
                    dependent: pattern(1 - join.head),
                })
            }
        };
        let weights = self.prior.alike(join).iter().filter(|alike| !alike.is_forbidden()).map(|alike| alike.weight);
        body.weighing(weights.min_by(f64::total_cmp).map_or(Weight::ONE, Weight::from_log))
    }

    fn reason(&self, join: &Join) -> String {
        let model = self.model;
        let word = |at: usize| format!("`{}`", model.token(join.children[at].word));
        let dependent = |at: usize| {
            let side = if at < join.head { "left" } else { "right" };
            match (join.children[at].cat, join.children[at].word) {
                (WORD | PHRASE, _) => format!("{} on its {side}", word(at)),
                (cat, NO_WORD) => format!("{} on its {side}", model.name(cat)),
                (cat, _) => format!("{} headed by {} on its {side}", model.name(cat), word(at)),
            }
        };
        let dependents =
            || (0..join.children.len()).filter(|&at| at != join.head).map(dependent).collect::<Vec<_>>().join(" with ");
        let name = |at: usize| match join.children[at].cat {
            WORD => word(at),
            cat => model.name(cat).to_string(),
        };
        let lhs = match join.lhs {
            Label::Cat(lhs) => lhs,
            _ if join.children.len() == 1 => return format!("{} cannot stand without dependents", word(0)),
            _ => return format!("{} has no frame for {}", word(join.head), dependents()),
        };
        match (lhs, join.children.len()) {
            (TOP, _) => format!("{} may not be the root", word(0)),
            (PHRASE, _) => format!("{} cannot stop in state {}", word(0), name(0)),
            (lhs, 1) if model.has(Capability::States) => {
                format!("{} does not start in state {}", word(0), model.name(lhs))
            }
            _ if model.has(Capability::States) => {
                format!("in state {}, {} takes no {}", name(join.head), word(join.head), dependents())
            }
            (lhs, 0) => format!("{} cannot be empty", model.name(lhs)),
            (_, 2..) if !model.is_plain && !self.prior.alike(join).is_empty() => {
                format!("{} takes no {}", word(join.head), dependents())
            }
            (lhs, length) => format!(
                "no rule makes {} from {}",
                model.name(lhs),
                (0..length).map(name).collect::<Vec<_>>().join(" ")
            ),
        }
    }
}
