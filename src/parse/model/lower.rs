//! Statements to productions.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Cat, Category, Model, Production, ROOT, Role, TOP, Test, WORD, frames, regular};
use crate::language::grammar::{Body, Grammar, Kind, Name, Pattern, Repeat, Rule, StatementId, Transition};
use crate::support::error::Result;
use crate::support::interrupt;

use super::steps::Dependent;

pub fn lower(grammar: &Grammar, model: &mut Model) -> Result<()> {
    let mut roots: Vec<Dependent> = Vec::new();
    let mut governed: Vec<(Test, Vec<Dependent>)> = Vec::new();
    let mut governor_places = FxHashMap::default();
    let mut regular_rules = regular::Gathered::default();
    for (step, (id, statement)) in grammar.iter().enumerate() {
        interrupt::check_at(step)?;
        let (weight, source) = (statement.weight.log(), Some(id));
        match &statement.body {
            Body::Rule(rule) => match &rule.regular {
                Some(regular) => regular_rules.add(model, rule, regular, weight, id),
                None => model.add_rule(rule, weight, source),
            },
            &Body::Initial { head, state } => {
                let (state, head) = (model.intern(state), model.test(head));
                model.add_unary(state, (WORD, head), weight, Role::Start, source);
            }
            &Body::Final { head, state } => {
                let state = (model.intern(state), model.test(head));
                model.add_final(state, weight, source);
            }
            &Body::Transition(Transition { head, from, to, side, label, dependent }) => {
                let from = (model.intern(from), model.test(head));
                let to = model.intern(to);
                let test = model.test(dependent);
                model.add_move(from, to, side, 0, Dependent { test, label, weight, source });
            }
            Body::Frame(frame) => frames::add(model, frame, weight, id)?,
            &Body::Root(pattern) => roots.push(Dependent { test: model.test(pattern), label: None, weight, source }),
            &Body::Governs { head, dependent } => {
                let head = model.test(head);
                let place = *governor_places.entry(head).or_insert(governed.len());
                governed.resize(governed.len().max(place + 1), (head, Vec::new()));
                governed[place].1.push(Dependent { test: model.test(dependent), label: None, weight, source });
            }
            _ => {}
        }
    }
    regular_rules.lower(model)?;
    for (head, dependents) in governed {
        let side = frames::Half::single(dependents, Some(Repeat::Star));
        frames::add_halves(model, head, [side.clone(), side], 0.0, None)?;
    }
    match model.kind {
        Kind::Automata => add_defaults(model, roots)?,
        Kind::Rules => {
            if let Some(start) = grammar.start() {
                model.add_sentence(start);
            }
        }
        Kind::Links => {}
    }
    Ok(())
}

/// The leaf that a word is when nothing starts it, and the automaton of `$` that `%root` describes.
fn add_defaults(model: &mut Model, mut roots: Vec<Dependent>) -> Result<()> {
    let root = Test::of_word(ROOT);
    let describes_root = |p: &Production| {
        matches!(p.role, Role::FrameStart | Role::Move { .. }) && p.head_child().is_some_and(|(_, test)| test == root)
    };
    if roots.is_empty() && !model.productions.iter().any(describes_root) {
        roots.push(Dependent { test: Test::ANY, label: None, weight: 0.0, source: None });
    }
    if !roots.is_empty() {
        let halves = [frames::Half::single(roots, None), frames::Half::nothing()];
        frames::add_halves(model, root, halves, 0.0, None)?;
    }
    let leaf = model.private_state("leaf", model.categories.next_idx());
    model.add_unary(leaf, (WORD, Test::ANY), 0.0, Role::Leaf, None);
    model.add_final((leaf, Test::ANY), 0.0, None);
    Ok(())
}

impl Model {
    pub(super) fn intern(&mut self, name: Name) -> Cat {
        *self.named_categories.entry(name).or_insert_with(|| self.categories.push(Category { name, frame: None }))
    }

    pub(super) fn test(&mut self, pattern: Pattern) -> Test {
        // Most children have no bracket.
        if pattern == Pattern::Any { Test::ANY } else { Arc::make_mut(&mut self.lexicon).test(pattern) }
    }

    /// One test for a bracket and the pattern on the head child; `None` if no word can fit both.
    pub(super) fn head_test(&mut self, bracket: Pattern, on_child: Pattern) -> Option<Test> {
        let (first, second) = (self.test(on_child.max(bracket)), self.test(on_child.min(bracket)));
        if first == second { Some(first) } else { Arc::make_mut(&mut self.lexicon).both(first, second) }
    }

    fn add_rule(&mut self, rule: &Rule, weight: f64, source: Option<StatementId>) {
        let lhs = self.intern(rule.lhs);
        let mut children: SmallVec<[(Cat, Test); 2]> = SmallVec::with_capacity(rule.children.len());
        for child in &rule.children {
            children.push((child.category.map_or(WORD, |name| self.intern(name)), self.test(child.pattern)));
        }
        if rule.bracket != Pattern::Any {
            // Where no head word can fit, the rule never applies.
            let Some(head) = rule.children.get(rule.head) else { return };
            let Some(test) = self.head_test(rule.bracket, head.pattern) else { return };
            children[rule.head].1 = test;
        }
        self.productions.push(Production { lhs, children, head: rule.head, weight, role: Role::Rule, source });
    }

    fn add_sentence(&mut self, (start, pattern): (Name, Pattern)) {
        let children = smallvec![(self.intern(start), self.test(pattern)), (WORD, Test::of_word(ROOT))];
        let role = Role::Sentence;
        self.productions.push(Production { lhs: TOP, children, head: 1, weight: 0.0, role, source: None });
    }
}
