//! The backbone's productions with their features, indexed by what each can begin with.
//!
//! A part of a regular rule has for its features the values of all that rule's variables.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::language::grammar::{Sequence, StatementId};
use crate::parse::features::{FeatureRule, FeatureRules, Graph, Kind, QuickCheck, Signature, Term};
use crate::parse::model::{Cat, Model, Production, ProductionId, Role, Test, WORD};
use crate::support::error::Result;
use crate::support::index::{IndexVec, Lists, id};
use crate::support::interrupt;

id! {
    /// The children of rules that the quick check cannot tell apart.
    pub struct Slot;
}

#[derive(Clone, Copy)]
pub enum Wanted {
    Word(Test),
    Phrase(Cat, Slot),
}

/// Which of its rule's graphs a category of a production has.
#[derive(Clone, Copy)]
enum Source {
    LeftSide,
    Child(usize),
    Part,
}

pub struct Step {
    pub lhs: Cat,
    pub wanted: Vec<Wanted>,
    statement: Option<StatementId>,
    /// Those of the children, and then that of the left side.
    sources: Vec<Source>,
    part: Option<Graph>,
    /// For each variable, the first and last of those that it is in.
    uses: Vec<(usize, usize)>,
}

pub struct Steps {
    pub rules: Arc<FeatureRules>,
    pub check: QuickCheck,
    pub steps: IndexVec<ProductionId, Step>,
    pub signatures: IndexVec<Slot, Signature>,
    pub slots: Lists<Cat, Slot>,
    pub begun_by_phrase: Lists<Slot, ProductionId>,
    pub begun_by_word: FxHashMap<Test, Vec<ProductionId>>,
    pub empty: Vec<ProductionId>,
}

impl Step {
    fn new(model: &Model, rules: &FeatureRules, production: &Production) -> Step {
        let statement = model.statement_of(production);
        let rule = rules.of(statement);
        let source = |(at, &(cat, _)): (usize, &(Cat, Test))| match production.role {
            _ if model.is_part(cat) => Source::Part,
            Role::Place(place) => Source::Child(place as usize),
            _ => Source::Child(at),
        };
        let mut sources: Vec<Source> = production.children.iter().enumerate().map(source).collect();
        sources.push(if model.is_part(production.lhs) { Source::Part } else { Source::LeftSide });
        let part = sources.iter().any(|source| matches!(source, Source::Part)).then(|| {
            let mut all = Graph::default();
            all.push(
                Kind::Sequence(Sequence::List),
                Graph::in_order((0..rule.variables.len() as u32).map(Term::Variable)),
            );
            all
        });
        let mut step = Step { lhs: production.lhs, wanted: Vec::new(), statement, sources, part, uses: Vec::new() };
        let mut uses = vec![(usize::MAX, 0); rule.variables.len()];
        for at in 0..step.sources.len() {
            for branch in &step.graph(rule, at).branches {
                if let Term::Variable(variable) = branch.value {
                    let (first, _) = uses[variable as usize];
                    uses[variable as usize] = (first.min(at), at);
                }
            }
        }
        step.uses = uses;
        step
    }

    pub fn rule<'a>(&self, rules: &'a FeatureRules) -> &'a FeatureRule {
        rules.of(self.statement)
    }

    /// The features of a child or, after the last, of the left side.
    pub fn graph<'a>(&'a self, rule: &'a FeatureRule, at: usize) -> &'a Graph {
        match (self.sources[at], &self.part) {
            (Source::Part, Some(part)) => part,
            (Source::Child(place), _) => &rule.children[place],
            _ => &rule.lhs,
        }
    }

    /// The variables that so many children may have bound, and that the rest of the rule needs.
    pub fn live(&self, read: usize) -> impl Iterator<Item = usize> + '_ {
        (0..self.uses.len()).filter(move |&variable| self.uses[variable].0 < read && self.uses[variable].1 >= read)
    }
}

impl Steps {
    pub fn new(model: &Model, rules: Arc<FeatureRules>) -> Result<Steps> {
        let mut steps: IndexVec<ProductionId, Step> =
            model.productions.iter().map(|own| Step::new(model, &rules, own)).collect();
        let written = || steps.iter().map(|step| step.rule(&rules));
        let check = QuickCheck::new(written().map(|rule| &rule.lhs), written().flat_map(|rule| &rule.children));
        let family = |production: &Production| (production.lhs, model.family(production));
        let allowing: FxHashSet<_> = model.productions.iter().filter(|own| !own.is_forbidden()).map(family).collect();
        let mut signatures = IndexVec::new();
        let mut slots: FxHashMap<(Cat, Signature), Slot> = FxHashMap::default();
        let (mut slots_in_order, mut begun_by_phrase, mut empty) = (Vec::new(), Vec::new(), Vec::new());
        let mut begun_by_word: FxHashMap<Test, Vec<ProductionId>> = FxHashMap::default();
        for (id, production) in model.productions.iter_enumerated() {
            interrupt::check_at(id.index())?;
            let step = &mut steps[id];
            for (at, &(cat, test)) in production.children.iter().enumerate() {
                if cat == WORD {
                    step.wanted.push(Wanted::Word(test));
                    continue;
                }
                let signature = check.of_graph(step.graph(step.rule(&rules), at));
                let slot = *slots.entry((cat, signature)).or_insert_with(|| {
                    slots_in_order.push((cat, signatures.next_idx()));
                    signatures.push(signature)
                });
                step.wanted.push(Wanted::Phrase(cat, slot));
            }
            // A prohibition is needed only where it can override something.
            if production.is_forbidden() && (model.is_plain || !allowing.contains(&family(production))) {
                continue;
            }
            match step.wanted.first() {
                None => empty.push(id),
                Some(&Wanted::Word(test)) => begun_by_word.entry(test).or_default().push(id),
                Some(&Wanted::Phrase(_, slot)) => begun_by_phrase.push((slot, id)),
            }
        }
        Ok(Steps {
            slots: Lists::new(model.categories.len(), slots_in_order),
            begun_by_phrase: Lists::new(signatures.len(), begun_by_phrase),
            rules,
            check,
            steps,
            signatures,
            begun_by_word,
            empty,
        })
    }
}
