//! What a grammar names and has not yet defined. Quick enough to tell after every edit.

use rustc_hash::FxHashSet;

use super::bare::{self, Before, MOST_NAMED, MOST_SEARCHED};
use crate::language::grammar::{
    Body, CategoryName, Formula, Grammar, Name, Pattern, Statement, Unkeyed, Word, plain_name, quoted,
};
use crate::support::wording::listed;

/// Names that are used and not defined, each with the first statement that uses it.
#[derive(Default)]
pub struct Undefined<'a> {
    pub categories: Vec<(Name, &'a Statement)>,
    pub classes: Vec<(Name, &'a Statement)>,
    pub macros: Vec<(Name, &'a Statement)>,
}

pub fn undefined(grammar: &Grammar) -> Undefined<'_> {
    let mut found = Undefined::default();
    let mut classes = FxHashSet::default();
    let mut macros = FxHashSet::default();
    for statement in grammar.statements() {
        let mut category = |name: Name| {
            if !grammar.has_rules_for(name) {
                found.categories.push((name, statement));
            }
        };
        match &statement.body {
            Body::Start(Unkeyed(start)) => category(start.category),
            Body::Rule(rule) => rule.children.iter().filter_map(|child| child.category).for_each(category),
            Body::Member { class, .. } => _ = classes.insert(*class),
            Body::Link { formula, .. } | Body::Macro { formula, .. } => formula.0.visit(&mut |part| {
                if let Formula::Macro(name) = part {
                    found.macros.push((*name, statement));
                }
            }),
            _ => {}
        }
        if let Body::Macro { name, .. } = statement.body {
            macros.insert(name);
        }
        statement.body.visit_patterns(&mut |pattern| match pattern {
            Pattern::Class(name) if !classes.contains(&name) => found.classes.push((name, statement)),
            Pattern::Word(word) => classes.extend(word.tag),
            _ => {}
        });
    }
    let mut categories = FxHashSet::default();
    found.categories.retain(|entry| categories.insert(entry.0));
    found.classes.retain(|entry| classes.insert(entry.0));
    let is_word = |name: Name| {
        let formula = Unkeyed(Formula::Macro(name).into());
        grammar.find(&Body::Link { word: Word::of_classic(&name), formula }).is_some()
    };
    found.macros.retain(|entry| macros.insert(entry.0) && !is_word(entry.0));
    found
}

pub fn in_grammar(grammar: &Grammar) -> Vec<String> {
    let found = undefined(grammar);
    let line = |lead: &str, names: &[(Name, &Statement)], show: fn(Name) -> String| {
        (!names.is_empty()).then(|| format!("{lead} {}", listed(names.iter().map(|entry| show(entry.0)), MOST_NAMED)))
    };
    let lines = [
        bare::awaited(&bare::likely_categories(grammar)),
        line("no rules yet for", &found.categories, |name| CategoryName(name).to_string()),
        line("no words yet in", &found.classes, |name| format!("@{}", plain_name(&name))),
        line("no formula yet for", &found.macros, |name| name.to_string()),
    ];
    lines.into_iter().flatten().collect()
}

pub fn after_edit(before: &Before, grammar: &Grammar, line: &str, added: &[Statement]) -> Vec<String> {
    if grammar.len() > MOST_SEARCHED {
        return Vec::new();
    }
    let mut gaps = before.changes(grammar, line, added);
    gaps.extend(in_grammar(grammar));
    gaps.extend(added.iter().find_map(|statement| match &statement.body {
        Body::Rule(rule) if rule.children.len() == 1 && rule.lhs.starts_with(char::is_uppercase) => {
            let name = rule.children[0].category?;
            let is_word_like = name.chars().all(char::is_lowercase) && !grammar.has_rules_for(name);
            is_word_like.then(|| format!("if {name} is a word, it needs quotes: {}", quoted(&name)))
        }
        Body::Transition(transition) => unfinished_automaton(grammar, transition.head),
        Body::Initial { head, .. } | Body::Final { head, .. } => unfinished_automaton(grammar, *head),
        _ => None,
    }));
    gaps
}

/// Says so if no statement could give this head a start state, or a final one.
fn unfinished_automaton(grammar: &Grammar, own: Pattern) -> Option<String> {
    let may_fit = |head: Pattern| head == own || head.specificity() < 2 || own.specificity() < 2;
    let starts = grammar.statements().any(|other| matches!(other.body, Body::Initial { head, .. } if may_fit(head)));
    let ends = grammar.statements().any(|other| matches!(other.body, Body::Final { head, .. } if may_fit(head)));
    let lacking = match (starts, ends) {
        (true, true) => return None,
        (false, true) => "start",
        (true, false) => "final",
        (false, false) => "start or final",
    };
    Some(format!("no {lacking} state yet for {own}"))
}
