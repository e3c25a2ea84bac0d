//! Automata to rules (Eisner and Satta 1999, section 7), with the patterns kept.
//!
//! States become categories. Departure: a word rewrites from its initial states, and a finished
//! phrase from the final ones; the paper has these the other way round.

use rustc_hash::FxHashMap;

use super::{Names, rule, start, with_layers};
use crate::language::formats::Noted;
use crate::language::grammar::{Body, Child, Name, Pattern, Statement};
use crate::parse::model::{Cat, Model, PHRASE, Production, ROOT, Role, TOP, Test, WORD};
use crate::parse::prepared::Prepared;
use crate::support::error::Result;
use crate::support::interrupt;

fn is_of_root(production: &Production) -> bool {
    production.head_child().is_some_and(|(_, test)| test == Test::of_word(ROOT))
}

pub fn convert(prepared: &Prepared) -> Result<Noted<Vec<Statement>>> {
    let model = prepared.model()?;
    let mut names = Names::default();
    // By state, and by whether it is the root symbol that is in that state.
    let mut categories: FxHashMap<(Cat, bool), Name> =
        model.named().map(|cat| ((cat, false), names.fresh(&model.name(cat)))).collect();
    let (top, phrase) = (names.fresh("ROOT"), names.fresh("F"));
    categories.extend([((TOP, true), top), ((PHRASE, false), phrase)]);
    let only_roots = model
        .productions
        .iter()
        .filter(|production| is_of_root(production))
        .filter_map(|production| prepared.grammar.get(production.source?))
        .all(|statement| matches!(statement.body, Body::Root(_)));
    let mut statements = vec![start(top)];
    // For each shape of rule, the category that each frame slot takes its dependent as.
    let mut slots: FxHashMap<_, FxHashMap<u32, Name>> = FxHashMap::default();
    // Rules name no relations, so a labelled dependent is taken as a category called after its label.
    let mut relations: FxHashMap<Name, Name> = FxHashMap::default();
    for production in &model.productions {
        interrupt::check_at(statements.len())?;
        let of_root = is_of_root(production);
        let head = production.head;
        let pattern = |at: usize| {
            let (_, test) = production.children[at];
            if of_root && at == head { Pattern::Any } else { model.lexicon.pattern(test) }
        };
        if of_root && only_roots {
            if let Role::Move { .. } = production.role {
                let root = Child::headed(phrase, pattern(0));
                statements.push(rule(top, vec![root], 0, production.weight));
            }
            continue;
        }
        let hidden_by = hiding(model, production);
        // Nothing follows the root symbol, and a frame that is hidden for every word is no frame.
        if (of_root && production.children.len() == 2 && head == 0) || hidden_by.contains(&Test::ANY) {
            continue;
        }
        let mut category = |cat: Cat, of_root: bool| {
            *categories.entry((cat, of_root)).or_insert_with(|| names.fresh(&model.name(cat)))
        };
        let lhs = category(production.lhs, of_root);
        let child = |(at, &(cat, _)): (usize, &(Cat, Test))| {
            Child::new((cat != WORD).then(|| category(cat, of_root && at == head)), pattern(at))
        };
        let mut children: Vec<Child> = production.children.iter().enumerate().map(child).collect();
        children.retain(|child| !of_root || child.category.is_some());
        // Two slots between the same states must add up, where rules of one shape would compete.
        if let Role::Move { slot, label } = production.role {
            let mut another_phrase = |stem: &str| {
                let own = names.fresh(stem);
                statements.push(rule(own, vec![Child::category(phrase)], 0, 0.0));
                own
            };
            let known = slots.entry((lhs, children[head].category, head, label)).or_default();
            let is_first = known.is_empty();
            let own = known.entry(slot).or_insert_with(|| match label {
                None if is_first => phrase,
                Some(label) if is_first => *relations.entry(label).or_insert_with(|| another_phrase(&label)),
                _ => another_phrase(label.as_deref().unwrap_or("F")),
            });
            children[1 - head].category = Some(*own);
        }
        let mut statement = rule(lhs, children, head, production.weight);
        if let Body::Rule(rule) = &mut statement.body
            && let Some(child) = rule.children.get_mut(head).filter(|child| child.category.is_some())
        {
            rule.bracket = std::mem::replace(&mut child.pattern, Pattern::Any);
        }
        statements.push(statement);
        for test in hidden_by {
            statements.push(rule(lhs, vec![Child::word(model.lexicon.pattern(test))], 0, f64::NEG_INFINITY));
        }
    }
    with_layers(prepared, statements, &[])
}

/// The heads for which a frame, or the default of being a leaf, gives way to other statements.
fn hiding(model: &Model, production: &Production) -> Vec<Test> {
    let own = match production.role {
        Role::FrameStart | Role::Leaf if production.children[0].1.word().is_none() => production.children[0].1,
        _ => return Vec::new(),
    };
    let hides = |other: &&Production| match (production.role, other.role) {
        (Role::Leaf, Role::Start | Role::FrameStart) => true,
        (Role::FrameStart, Role::FrameStart) => other.children[0].1.specificity() > own.specificity(),
        _ => false,
    };
    let tests = model.productions.iter().filter(hides).map(|other| other.children[0].1);
    let mut tests: Vec<Test> =
        tests.filter(|test| test.word().is_none_or(|word| model.lexicon.fits(word, own))).collect();
    tests.sort_unstable();
    tests.dedup();
    tests
}
