//! Regular right sides to productions.
//!
//! A rule is taken from its head outwards, as a long rule is. Each state of its position automaton
//! is a *part*: a category that trees splice out. One production makes a part of the head child, one
//! adds each further child, and a last one, which alone has the weight and the source, ends the rule.
//!
//! Rules that differ only in their patterns are *rivals*. They share their parts, and a part also
//! records which of them still fit, so that the most specific can decide at the end.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::positions::{Automaton, Ends, Positions};
use super::{Cat, Category, Lexicon, Model, Part, Production, RegularRule, Role, Test, WORD};
use crate::language::grammar::{Features, Pattern, Regular, Rule, Side, StatementId};
use crate::support::error::Result;
use crate::support::index::first_ids;
use crate::support::interrupt;
use crate::support::limits::{Limit, Limits};

/// One rule, numbered.
struct Rival<'a> {
    rule: &'a Rule,
    regular: &'a Regular,
    source: StatementId,
    weight: f64,
    lhs: Cat,
    cats: Vec<Cat>,
    tests: Vec<Test>,
    /// The specificity of the head's pattern, and then of each place's.
    rank: Vec<u8>,
}

impl Rival<'_> {
    fn outline(&self) -> Production {
        let children = self.cats.iter().copied().zip(self.tests.iter().copied()).collect();
        let source = Some(self.source);
        Production { lhs: self.lhs, children, head: self.rule.head, weight: self.weight, role: Role::Rule, source }
    }
}

/// The regular rules of a grammar, gathered until all their rivals are known.
#[derive(Default)]
pub struct Gathered<'a> {
    alike: Vec<Vec<Rival<'a>>>,
    numbers: FxHashMap<Likeness<'a>, usize>,
}

/// All of a rule but its patterns and weight.
type Likeness<'a> = (Cat, usize, &'a Regular, Vec<Cat>, Option<&'a Features>);

impl<'a> Gathered<'a> {
    pub fn add(&mut self, model: &mut Model, rule: &'a Rule, regular: &'a Regular, weight: f64, source: StatementId) {
        let lhs = model.intern(rule.lhs);
        let cats: Vec<Cat> =
            rule.children.iter().map(|child| child.category.map_or(WORD, |name| model.intern(name))).collect();
        let mut tests: Vec<Test> = rule.children.iter().map(|child| model.test(child.pattern)).collect();
        if let Some(head) = rule.head_place() {
            let Some(test) = model.head_test(rule.bracket, rule.children[head].pattern) else { return };
            tests[head] = test;
        }
        let on_head = model.test(rule.head_patterns().0);
        let rank = [on_head].iter().chain(&tests).map(|test| test.specificity()).collect();
        let likeness = (lhs, rule.head, regular, cats.clone(), rule.features.as_deref());
        let number = *self.numbers.entry(likeness).or_insert(self.alike.len());
        if number == self.alike.len() {
            self.alike.push(Vec::new());
        }
        self.alike[number].push(Rival { rule, regular, source, weight, lhs, cats, tests, rank });
    }

    pub fn lower(self, model: &mut Model) -> Result<()> {
        let mut size = 0;
        for alike in &self.alike {
            let automaton = automaton(&alike[0], &model.limits)?;
            for rivals in by_words(alike) {
                for rival in &rivals {
                    let own = RegularRule {
                        rule: rival.rule.clone(),
                        has_rivals: rivals.len() > 1,
                        outline: rival.outline(),
                    };
                    Arc::make_mut(&mut model.regular_rules).insert(rival.source, own);
                }
                let (numbers, parts) = Default::default();
                Builder { model, automaton: &automaton, rivals, numbers, parts, size: &mut size }.build()?;
            }
        }
        Ok(())
    }
}

/// `'a'? B` and `'b'? B` are two rules, as in any CFG, unless a pattern in that place covers words.
/// The rivals of each group come with the most specific first.
fn by_words<'a>(alike: &'a [Rival<'a>]) -> impl Iterator<Item = Vec<&'a Rival<'a>>> {
    let names_words =
        |&place: &usize| alike[0].cats[place] == WORD && alike.iter().all(|rival| rival.tests[place].word().is_some());
    let places: Vec<usize> = (0..alike[0].cats.len()).filter(names_words).collect();
    let mut groups: BTreeMap<Vec<Test>, Vec<&Rival>> = BTreeMap::new();
    for rival in alike {
        groups.entry(places.iter().map(|&place| rival.tests[place]).collect()).or_default().push(rival);
    }
    groups.into_values().map(|mut rivals| {
        rivals.sort_by(|a, b| (&b.rank, b.source).cmp(&(&a.rank, a.source)));
        rivals
    })
}

/// It reads the head, then the places to its right, then those to its left. With no certain head
/// it reads from left to right, so that the first child present is the head.
fn automaton(rival: &Rival, limits: &Limits) -> Result<Automaton> {
    let parts = rival.regular.parts();
    let head = parts.iter().position(|part| *part == Regular::Place(rival.rule.head)).unwrap_or(0);
    let mut positions = Positions::default();
    let right = read_all(&mut positions, &parts[head..], Side::Right, limits)?;
    let left = read_all(&mut positions, &parts[..head], Side::Left, limits)?;
    let whole = positions.then(right, left, limits)?;
    positions.automaton(&whole, limits)
}

fn read_all(positions: &mut Positions, parts: &[Regular], side: Side, limits: &Limits) -> Result<Ends> {
    let mut ends = Ends::empty();
    for step in 0..parts.len() {
        let part = &parts[if side == Side::Right { step } else { parts.len() - 1 - step }];
        let part = read(positions, part, side, limits)?;
        ends = positions.then(ends, part, limits)?;
    }
    Ok(ends)
}

fn read(positions: &mut Positions, regular: &Regular, side: Side, limits: &Limits) -> Result<Ends> {
    match regular {
        Regular::Place(place) => Ok(positions.single(*place)),
        Regular::Sequence(parts) => read_all(positions, parts, side, limits),
        Regular::Choice { parts, .. } => {
            parts.iter().try_fold(Ends::default(), |ends, part| Ok(ends.or(read(positions, part, side, limits)?)))
        }
        Regular::Repeat { inner, repeat, .. } => {
            let inner = read(positions, inner, side, limits)?;
            Ok(positions.repeat(inner, *repeat))
        }
    }
}

/// The rivals that still fit, by their places among all of them, in order.
type Fitting = Vec<usize>;

/// For each test, who fits a word that passes it and no more specific one of these.
fn outcomes(lexicon: &Lexicon, asked: impl Iterator<Item = (usize, Test)>) -> BTreeMap<Test, Fitting> {
    let mut askers: BTreeMap<Test, Fitting> = BTreeMap::new();
    for (rival, test) in asked {
        askers.entry(test).or_default().push(rival);
    }
    let mut tests: Vec<Test> = askers.keys().copied().collect();
    if tests.iter().filter(|&&test| test.is_class()).nth(1).is_some() {
        // No one class speaks for a word that is in two.
        let is_in_two =
            |&word: &_| lexicon.classes_of(word).iter().filter(|class| askers.contains_key(class)).nth(1).is_some();
        tests.extend(first_ids(lexicon.id_bound()).filter(is_in_two).map(Test::of_word));
    }
    let outcome = |test: Test| {
        let passed: SmallVec<[Test; 4]> = match test.word() {
            Some(word) => lexicon.tests(word).collect(),
            None if test.is_class() => smallvec![test, Test::ANY],
            None => smallvec![test],
        };
        let mut fitting: Fitting = passed.iter().filter_map(|test| askers.get(test)).flatten().copied().collect();
        fitting.sort_unstable();
        (test, fitting)
    };
    tests.into_iter().map(outcome).collect()
}

struct Builder<'a> {
    model: &'a mut Model,
    automaton: &'a Automaton,
    rivals: Vec<&'a Rival<'a>>,
    numbers: FxHashMap<(usize, Fitting), Cat>,
    /// Each with its state and who still fits, in the order found.
    parts: Vec<(Cat, usize, Fitting)>,
    /// Of all regular rules so far.
    size: &'a mut usize,
}

impl Builder<'_> {
    fn build(mut self) -> Result<()> {
        let start = &self.automaton.states[0];
        let all: Fitting = (0..self.rivals.len()).collect();
        for &place in &start.next {
            self.take(None, place, &all)?;
        }
        // An empty constituent has no head word for a bracket to fit.
        if let Some(empty) = all.iter().find(|&&at| start.may_stop && self.rivals[at].rule.bracket == Pattern::Any) {
            self.end(None, *empty);
        }
        let mut done = 0;
        while let Some((part, state, fitting)) = self.parts.get(done).cloned() {
            done += 1;
            let state = &self.automaton.states[state];
            for &place in &state.next {
                self.take(Some(part), place, &fitting)?;
            }
            if state.may_stop {
                self.end(Some(part), fitting[0]);
            }
        }
        Ok(())
    }

    fn end(&mut self, part: Option<Cat>, deciding: usize) {
        let &Rival { lhs, weight, source, .. } = self.rivals[deciding];
        let children = part.map(|part| (part, Test::ANY)).into_iter().collect();
        let source = Some(source);
        self.model.productions.push(Production { lhs, children, head: 0, weight, role: Role::Rule, source });
    }

    /// The part that a child at `place` leads to.
    fn part(&mut self, place: usize, fitting: Fitting) -> Cat {
        let state = self.automaton.after[place];
        let general = self.rivals[fitting[fitting.len() - 1]];
        let head = general.rule.head;
        let cat = *self.numbers.entry((state, fitting)).or_insert_with_key(|(_, fitting)| {
            let cat = self.model.categories.push(Category { name: general.rule.lhs, frame: None });
            self.parts.push((cat, state, fitting.clone()));
            cat
        });
        let part = self.model.parts.entry(cat).or_insert(Part { source: general.source, first: head, last: head });
        part.first = part.first.min(place);
        part.last = part.last.max(if place < head { general.cats.len() - 1 } else { place });
        cat
    }

    /// Adds the productions that put a child at `place`, beside a part or else as the head.
    fn take(&mut self, from: Option<Cat>, place: usize, fitting: &[usize]) -> Result<()> {
        interrupt::check_at(self.model.productions.len())?;
        let mut asked = Vec::new();
        for &at in fitting {
            let Rival { rule, tests, .. } = self.rivals[at];
            let test = match from {
                None => self.model.head_test(rule.bracket, rule.children[place].pattern),
                Some(_) => Some(tests[place]),
            };
            asked.extend(test.map(|test| (at, test)));
        }
        let mut targets = Vec::new();
        for (test, fitting) in outcomes(&self.model.lexicon, asked.into_iter()) {
            *self.size += fitting.len();
            targets.push((test, self.part(place, fitting)));
        }
        for &(test, to) in &targets {
            self.step(from, place, test, to, 0.0);
            if test.word().is_some() {
                continue;
            }
            // Only productions with one left side compete, so those for other parts are forbidden in this one's shape.
            for &(narrow, other) in targets.iter().filter(|target| target.0.specificity() > test.specificity()) {
                let is_covered = narrow.word().is_none_or(|word| self.model.lexicon.fits(word, test));
                if is_covered && other != to {
                    self.step(from, place, narrow, to, f64::NEG_INFINITY);
                }
            }
        }
        self.model.limits.check(Limit::Ground, *self.size)
    }

    fn step(&mut self, from: Option<Cat>, place: usize, test: Test, to: Cat, weight: f64) {
        let child = (self.rivals[0].cats[place], test);
        let (children, head) = match from {
            None => (smallvec![child], 0),
            Some(part) if place < self.rivals[0].rule.head => (smallvec![child, (part, Test::ANY)], 1),
            Some(part) => (smallvec![(part, Test::ANY), child], 0),
        };
        let role = Role::Place(place as u32);
        *self.size += 1;
        self.model.productions.push(Production { lhs: to, children, head, weight, role, source: None });
    }
}
