//! Writing NLTK's `.fcfg` files, which hold plain rules with features and no weights.

use super::{HOLDS_ANYTHING, Noted, nltk, own};
use crate::language::grammar::{Body, Expression, Grammar, Name, Rule, Statement, Structure, Value, Weight};
use crate::support::error::{Error, Result};
use crate::support::interrupt;

/// Its names are narrower than those of a `.cfg` file.
fn is_category(name: Name) -> bool {
    let is_letter = |character: char| character.is_alphanumeric() || character == '_';
    let is_piece = |piece: &str| piece.starts_with(is_letter) && piece.chars().all(|c| is_letter(c) || c == '-');
    name != "ε" && name != "_" && name.split('/').all(is_piece)
}

/// A letter and perhaps digits, which is all that NLTK lets a binder bind.
fn is_logic_variable(name: &str) -> bool {
    name.strip_prefix(|first: char| first.is_ascii_alphabetic())
        .is_some_and(|rest| rest.bytes().all(|b| b.is_ascii_digit()))
}

/// What NLTK would refuse in a term. `bound` has the names of the binders around it.
fn fault_in_term(term: &Expression, bound: &mut Vec<Name>) -> Option<String> {
    match term {
        Expression::Bind(_, name, _) if !is_logic_variable(&name.0) => {
            Some(format!("the bound variable {}, which is more than a letter and digits", name.0))
        }
        Expression::Bind(_, name, body) => {
            bound.push(name.0);
            let fault = fault_in_term(body, bound);
            bound.pop();
            fault
        }
        Expression::Apply(function, argument) => {
            let name = match **function {
                Expression::Free(name) => Some(name),
                Expression::Bound(index) => bound.iter().rev().nth(index as usize).copied(),
                _ => None,
            };
            match name.filter(|name| is_logic_variable(name) && name.starts_with(char::is_lowercase)) {
                Some(name) => Some(format!("{name} as a function, since one small letter is an individual")),
                None => fault_in_term(function, bound).or_else(|| fault_in_term(argument, bound)),
            }
        }
        Expression::Join(_, first, second) => fault_in_term(first, bound).or_else(|| fault_in_term(second, bound)),
        Expression::Not(body) => fault_in_term(body, bound),
        _ => None,
    }
}

/// The first thing in a statement's features that only bilex reads.
fn fault(body: &Body) -> Option<String> {
    let mut fault = None;
    let is_variable = |name: &str| name.is_ascii() && !name[1..].starts_with(|first: char| first.is_ascii_digit());
    let mut check = |structure: &Structure| {
        structure.visit(&mut |feature, value| {
            let found = match value {
                _ if feature.contains('-') => Some(format!("the hyphen in {feature}")),
                Value::Variable(name) if !is_variable(name) => Some(format!("the variable {name}")),
                Value::Logic(term, _) => fault_in_term(term, &mut Vec::new()),
                _ => None,
            };
            fault = fault.take().or(found);
        });
    };
    match body {
        Body::Rule(Rule { features: Some(features), .. }) => features.structures().for_each(check),
        Body::Start(start) => check(start.0.features.as_deref()?),
        _ => {}
    }
    fault
}

pub fn entry(statement: &Statement, like: &str) -> Option<String> {
    if !nltk::has_plain_shape(statement) || statement.weight != Weight::ONE {
        return None;
    }
    let Body::Rule(rule) = &statement.body else { return Some(statement.to_string()) };
    let names_fit = rule.children.iter().filter_map(|child| child.category).chain([rule.lhs]).all(is_category);
    let quotes = if own::prefers_double_quotes(like) { ['"', '\''] } else { ['\'', '"'] };
    nltk::rule_text(rule, |name| name.as_str(), quotes).filter(|_| names_fit && rule.head == 0)
}

pub fn write(grammar: &Grammar) -> Result<Noted<String>> {
    let Noted { value: rules, mut notes } = nltk::rules_that(nltk::has_plain_shape, grammar, ".fcfg")?;
    if rules.iter().any(|(_, weight)| weight.log() != 0.0) {
        notes.push("Weights are left out; a .bilex file keeps them.".to_owned());
    }
    let renamed = nltk::renamings(&rules, is_category, &mut notes);
    let name = |name: Name| renamed.get(&name).map_or(name.as_str(), String::as_str);
    let start = grammar.whole_start().map(Body::from);
    let mut text = String::new();
    for (step, mut body) in
        start.into_iter().chain(rules.iter().map(|(rule, _)| Body::Rule((*rule).clone()))).enumerate()
    {
        interrupt::check_at(step)?;
        if !renamed.is_empty() {
            body.rename_gaps(&mut |gap| *gap = name(*gap).into());
        }
        let line = match &body {
            Body::Rule(rule) => nltk::rule_text(rule, name, ['\'', '"']),
            Body::Start(start) => {
                let features = start.0.features.as_deref().map(Structure::suffix).unwrap_or_default();
                Some(format!("%start {}{features}", name(start.0.category)))
            }
            _ => None,
        };
        let fault = fault(&body);
        let Some(line) = line.filter(|_| fault.is_none()) else {
            let what = fault.unwrap_or_else(|| "a word with both kinds of quote".to_owned());
            let message = format!("NLTK cannot read {what}, in {}", Statement::from(body));
            return Err(Error::not_applicable(message).hint(HOLDS_ANYTHING));
        };
        text.extend([&line, "\n"]);
    }
    Ok(Noted { value: text, notes })
}
