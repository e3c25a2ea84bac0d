//! The checks on rules and automata, which are made on their ground form.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Finding, Problem, Typo, finding, typo};
use crate::language::grammar::{Body, CategoryName, Grammar, Pattern, Statement};
use crate::parse::Parser;
use crate::parse::cfg::{self, GOAL, Rules, Scope, Symbol};
use crate::parse::heads::Automata;
use crate::parse::items::cfg::SymbolId;
use crate::parse::model::{Capability, Cat, Model, ProductionId, Role, TOP, Test, WORD};
use crate::parse::prepared::Prepared;
use crate::support::error::{Kind, Result};
use crate::support::graph::{Components, reachable_by};
use crate::support::index::{IdSet, IndexVec, index_vec};
use crate::support::limits::Limit;

/// Bounds on the search for typos, which is quadratic: the names compared, and the findings guessed at.
const MOST_NAMES: usize = 2000;
const MOST_GUESSED: usize = 50;
/// Shorter names are all one slip away from each other.
const SHORTEST_NAME: usize = 3;

/// The rules that features are spelt out into, for any grammar and for each statement. Meanings make them
/// endless, and to find that out at `max-ground` would leave no time for the checks that need no list.
const GROUND_FOR_ANY: usize = 10_000;
const GROUND_PER_STATEMENT: usize = 4;

struct Checker<'a> {
    grammar: &'a Grammar,
    model: &'a Model,
    found: &'a mut Vec<Finding>,
}

pub fn check(grammar: &Grammar, model: &Model, found: &mut Vec<Finding>) -> Result<()> {
    let mut checker = Checker { grammar, model, found };
    let rules = cfg::ground(model, Scope::Vocabulary)?;
    let productive = rules.productive(|_| true);
    let sound = checker.categories(&rules, &productive);
    checker.cycles(&rules)?;
    checker.idle_statements(&rules, &productive, &sound)?;
    checker.splitness()
}

/// What is unreachable or unfinished by its name alone is so with features too. The rest needs the features.
pub fn check_with_features(prepared: &Prepared, found: &mut Vec<Finding>) -> Result<()> {
    let (grammar, model) = (&prepared.grammar, prepared.model()?);
    let rules = cfg::ground(model, Scope::Vocabulary)?;
    let sound = Checker { grammar, model, found }.categories(&rules, &rules.productive(|_| true));
    // A rule with an unsound category has been accounted for.
    let is_sound = |cat: Cat| sound.contains(cat) || !model.is_named(cat);
    let mut suspects = FxHashSet::default();
    for production in &model.productions {
        if is_sound(production.lhs) && production.children.iter().all(|&(cat, _)| is_sound(cat)) {
            suspects.extend(model.statement_of(production));
        }
    }
    let mut limits = prepared.limits;
    limits.set(Limit::Ground, limits.get(Limit::Ground).min(GROUND_FOR_ANY + GROUND_PER_STATEMENT * grammar.len()));
    let backbone = Arc::new(Parser::new(grammar, limits)?);
    for id in within_limits(backbone.idle_rules())?.into_iter().flatten() {
        if let Some(statement) = grammar.get(id).filter(|_| suspects.contains(&id)) {
            found.push(finding(Problem::NeverUnifies, None, statement));
        }
    }
    let Some(ground) = within_limits(backbone.for_language())? else { return Ok(()) };
    let Some(rules) = within_limits(cfg::ground(&ground.model, Scope::Vocabulary))? else { return Ok(()) };
    Checker { grammar, model: &ground.model, found }.cycles(&rules)
}

/// `None` where the categories are endless or too many, which is no fault.
fn within_limits<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.is(Kind::Limit) => Ok(None),
        other => other.map(Some),
    }
}

impl<'a> Checker<'a> {
    fn source(&self, production: ProductionId) -> Option<&'a Statement> {
        self.grammar.get(self.model.statement_of(self.model.production(production))?)
    }

    fn report(&mut self, problem: Problem, typo: Option<Typo>, production: ProductionId) {
        if let Some(statement) = self.source(production) {
            self.found.push(finding(problem, typo, statement));
        }
    }

    /// Returns the categories that are reachable and productive.
    fn categories(&mut self, rules: &Rules, productive: &IdSet<SymbolId>) -> IdSet<Cat> {
        let (model, size) = (self.model, self.model.categories.len());
        let downwards = model
            .productions
            .iter()
            .filter(|p| !p.is_forbidden())
            .flat_map(|p| p.children.iter().map(|child| (p.lhs, child.0)));
        let reachable = reachable_by(size, [TOP], downwards);
        let mut sound = IdSet::new(size);
        sound.insert(WORD);
        for symbol in productive.iter() {
            if let Symbol::Category(cat, _) = rules.symbols[symbol] {
                sound.insert(cat);
            }
        }
        let mut first_use: IndexVec<Cat, Option<ProductionId>> = index_vec![None; size];
        for (id, production) in model.productions.iter_enumerated().filter(|(_, p)| p.source.is_some()) {
            first_use[production.lhs].get_or_insert(id);
            if let Some((state, _)) = production.head_child()
                && model.has(Capability::States)
            {
                first_use[state].get_or_insert(id);
            }
        }
        let names: Vec<&str> = model.named().take(MOST_NAMES).map(|cat| model.name(cat).as_str()).collect();
        for (cat, id) in model.named().filter_map(|cat| Some((cat, first_use[cat]?))) {
            let name = CategoryName(model.name(cat)).to_string();
            let guess = || typo(&model.name(cat), names.iter().copied().filter(|other| other.len() >= SHORTEST_NAME));
            // An automaton runs up the tree, so for a state the two notions change places.
            match (sound[cat], reachable[cat], model.has(Capability::Categories)) {
                (false, _, true) => self.report(Problem::UnproductiveCategory(name), None, id),
                (false, _, false) => self.report(Problem::UnreachableState(name), guess(), id),
                (true, false, true) => self.report(Problem::UnreachableCategory(name), guess(), id),
                (true, false, false) => self.report(Problem::UnproductiveState(name), guess(), id),
                (true, true, _) => {}
            }
        }
        sound.iter().filter(|&cat| reachable[cat]).collect()
    }

    fn cycles(&mut self, rules: &Rules) -> Result<()> {
        let nullable = rules.nullable();
        let mut edges = Vec::new();
        for (rule, rhs) in rules.iter() {
            let solid = rhs.iter().filter(|&&symbol| !nullable[symbol]).count();
            let alone = rhs.iter().filter(|&&symbol| solid == usize::from(!nullable[symbol]));
            edges.extend(alone.map(|&child| (rule.lhs, child, rule.production)));
        }
        let components = Components::of_pairs(rules.symbols.len(), edges.iter().map(|edge| (edge.0, edge.1)))?;
        let (mut seen_components, mut seen_statements) = (FxHashSet::default(), FxHashSet::default());
        // The steps of regular rules come last, so that they are blamed only for a cycle of nothing else.
        let is_step = |id: ProductionId| matches!(self.model.production(id).role, Role::Place(_));
        let (steps, others): (Vec<_>, Vec<_>) = edges.into_iter().partition(|edge| edge.2.is_some_and(is_step));
        for (lhs, child, id) in others.into_iter().chain(steps) {
            if let Some(id) = id
                && components.together(lhs, child)
                && self.source(id).is_some()
                && seen_components.insert(components.component_of(lhs))
                && seen_statements.insert(self.model.statement_of(self.model.production(id)))
            {
                let cat = self.model.production(id).lhs;
                let name = CategoryName(self.model.name(cat)).to_string();
                self.report(
                    if self.model.is_part(cat) { Problem::EmptyRepeat } else { Problem::Cycle(name) },
                    None,
                    id,
                );
            }
        }
        Ok(())
    }

    /// Statements that are sound in their parts, and still decide nothing in any sentence.
    fn idle_statements(&mut self, rules: &Rules, productive: &IdSet<SymbolId>, sound: &IdSet<Cat>) -> Result<()> {
        let (model, shapes) = (self.model, self.model.shapes()?);
        let finished = || rules.iter().filter(|(_, rhs)| rhs.iter().all(|&symbol| productive[symbol]));
        let reachable = reachable_by(
            rules.symbols.len(),
            [GOAL],
            finished().flat_map(|(rule, rhs)| rhs.iter().map(|&child| (rule.lhs, child))),
        );
        let source = |id: Option<ProductionId>| model.production(id?).source;
        let deciding: FxHashSet<_> = rules.iter().filter_map(|(rule, _)| source(rule.production)).collect();
        let used: FxHashSet<_> = finished()
            .filter(|(rule, _)| reachable[rule.lhs])
            .filter_map(|(rule, _)| source(rule.production))
            .collect();
        let allowing: FxHashSet<_> = model
            .productions
            .iter_enumerated()
            .filter(|(_, p)| !p.is_forbidden())
            .map(|(id, _)| shapes.shape_of(id))
            .collect();
        let is_faultless = self.found.iter().all(|finding| {
            !matches!(finding.problem.kind(), "undefined" | "empty-class" | "unproductive" | "unreachable")
        });
        let filled: FxHashSet<Test> = model.lexicon.vocabulary().flat_map(|word| model.lexicon.tests(word)).collect();
        let mut told = FxHashSet::default();
        for (id, production) in
            model.productions.iter_enumerated().filter(|(_, p)| p.source.is_some_and(|source| !used.contains(&source)))
        {
            let is_sound = |cat: Cat| sound.contains(cat) || !model.is_named(cat);
            let can_fill = |&(cat, test): &(Cat, Test)| is_sound(cat) && (!test.is_class() || filled.contains(&test));
            let regular = model.regular_rule(production);
            let has_sound_parts = is_sound(production.lhs)
                && match regular.and_then(|own| Some((own.rule.regular.as_ref()?, &own.outline.children))) {
                    Some((right_side, places)) => right_side.can_be(&|place| can_fill(&places[place])),
                    None => production.children.iter().all(can_fill),
                };
            if !has_sound_parts || !told.insert(production.source) {
                continue;
            }
            if production.is_forbidden() {
                let competes = matches!(production.role, Role::Rule | Role::Move { .. } | Role::Final);
                let has_rivals = regular.map_or(allowing.contains(&shapes.shape_of(id)), |own| own.has_rivals);
                if competes && !has_rivals {
                    self.report(Problem::ForbidsNothing, None, id);
                }
            } else if production.source.is_some_and(|source| deciding.contains(&source)) {
                if is_faultless {
                    self.report(Problem::InNoSentence, None, id);
                }
            } else if !model.is_plain {
                self.report(Problem::NeverDecides, self.misspelling(id), id);
            }
        }
        let lowered: FxHashSet<_> = model.productions.iter().filter_map(|production| production.source).collect();
        for (id, statement) in self.grammar.iter() {
            if matches!(statement.body, Body::Rule(_)) && !lowered.contains(&id) {
                let is_overridden = model.regular_rules().get(&id).is_some_and(|own| own.has_rivals);
                let problem = if is_overridden { Problem::NeverDecides } else { Problem::NoHeadFits };
                self.found.push(finding(problem, None, statement));
            }
        }
        Ok(())
    }

    /// A word that only this statement names, and that is nearly another.
    fn misspelling(&self, id: ProductionId) -> Option<Typo> {
        let statement = self.source(id).filter(|_| self.found.len() < MOST_GUESSED)?;
        let lexicon = &self.model.lexicon;
        let mut guess = None;
        statement.body.visit_patterns(&mut |pattern| {
            let mut uses = self.grammar.statements().filter(|other| other.body.has_pattern(|other| other == pattern));
            if let Pattern::Word(word) = pattern
                && guess.is_none()
                && uses.nth(1).is_none()
            {
                let words = lexicon.vocabulary().map(|word| lexicon.word(word).text.as_str());
                guess = typo(&word.text, words).map(|typo| Typo { typed: Some(word.to_string()), ..typo });
            }
        });
        guess
    }

    fn splitness(&mut self) -> Result<()> {
        let model = self.model;
        if !model.has(Capability::States) {
            return Ok(());
        }
        let mut told = FxHashSet::default();
        let mut words = model.representatives(|_| true).raw;
        words.sort_unstable();
        words.dedup();
        for &word in words.iter().filter(|&&word| model.lexicon.is_in_vocabulary(word)) {
            crate::support::interrupt::check()?;
            let automata = Automata::new(model, &[word], &words, true)?;
            let offending =
                automata.left_then_right(&automata.machines.raw[0]).and_then(|(_, right)| right.arrival.production);
            if let Some((id, why)) = offending.filter(|&id| told.insert(id)).zip(automata.why_not_split(model)) {
                self.report(Problem::NotSplit { why }, None, id);
            }
        }
        Ok(())
    }
}
