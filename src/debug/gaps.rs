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
        statement.body.visit_patterns(&mut |pattern| match pattern {
            Pattern::Class(name) if !classes.contains(&name) => found.classes.push((name, statement)),
            Pattern::Word(word) => classes.extend(word.tag),
            _ => {}
        });
    }
    let mut categories = FxHashSet::default();
    found.categories.retain(|entry| categories.insert(entry.0));
    found.classes.retain(|entry| classes.insert(entry.0));
    found.macros.retain(|entry| macros.insert(entry.0) && !is_defined(grammar, entry.0));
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
        let mut lacking = Vec::new();
        for statement in added.iter().take(1) {
            let (Body::Link { formula, .. } | Body::Macro { formula, .. }) = &statement.body else { continue };
            formula.0.visit(&mut |part| match *part {
                Formula::Macro(name) if !is_defined(grammar, name) => {
                    lacking.push(format!("no formula yet for {name}"))
                }
                _ => {}
            });
        }
        return lacking;
    }
    let mut gaps = before.changes(grammar, line, added);
    gaps.extend(in_grammar(grammar));
    gaps.extend(added.iter().find_map(feature_as_head_word));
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

/// Textbooks write `NP[sg]`, which here asks for the head word `sg`.
fn feature_as_head_word(statement: &Statement) -> Option<String> {
    const VALUES: [(&str, &[&str]); 3] = [
        ("NUM", &["sg", "pl", "sing", "plur", "plu", "singular", "plural", "3sg"]),
        ("CASE", &["nom", "acc", "dat", "gen"]),
        ("GEN", &["masc", "fem", "neut"]),
    ];
    let rule = statement.body.rule()?;
    let brackets = rule.children.iter().filter(|child| child.category.is_some()).map(|child| child.pattern);
    brackets.chain([rule.bracket]).find_map(|pattern| {
        let Pattern::Word(Word { text, tag: None }) = pattern else { return None };
        let (feature, _) = VALUES.iter().find(|(_, values)| values.contains(&text.to_lowercase().as_str()))?;
        Some(format!("[{text}] asks for the head word {text}; a feature is written [{feature}={text}]"))
    })
}

/// Whether a macro or a word has this name.
fn is_defined(grammar: &Grammar, name: Name) -> bool {
    let formula = Unkeyed(Formula::Macro(name).into());
    let (own, word) = (Body::Macro { name, formula: Unkeyed::clone(&formula) }, Word::of_classic(&name));
    grammar.find(&own).or_else(|| grammar.find(&Body::Link { word, formula })).is_some()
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
