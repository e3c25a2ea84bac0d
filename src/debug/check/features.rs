//! Likely slips in how features are written: a name, a value or a variable that nothing else uses.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Finding, Problem, Typo, finding};
use crate::language::grammar::{Atom, Features, GAP, Grammar, Name, Rule, Statement, Structure, TYPE, Value};
use crate::support::error::Result;
use crate::support::{interrupt, wording};

/// Guessing is quadratic, so only so many findings of a kind get a guess.
const MOST_GUESSED: usize = 200;
/// Where more lines than this, and a third of those with variables, have a lone one, it is the author's way to say "any".
const MOST_LONE_LINES: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Used {
    Feature(Name),
    Value(Name),
    Variable(Name),
}

#[derive(Clone, Copy)]
struct Use<'a> {
    used: Used,
    /// The feature that it is, or is in the value of.
    feature: Name,
    /// 0 for the left side, and then the children.
    category: usize,
    statement: &'a Statement,
}

/// Each thing that a line uses, where it first does, and how often in the alternative that does most.
type Line<'a> = Vec<(Use<'a>, usize)>;

pub fn check(grammar: &Grammar) -> Result<Vec<Finding>> {
    let rules: Vec<&Statement> = grammar.statements().filter(|statement| written(statement).is_some()).collect();
    let mut lines = Vec::new();
    for alternatives in rules.chunk_by(|first, second| are_alternatives(first, second)) {
        interrupt::check()?;
        lines.push(line(alternatives));
    }
    let mut counts: FxHashMap<Used, usize> = FxHashMap::default();
    for (own, count) in lines.iter().flatten() {
        *counts.entry(own.used).or_default() += count;
    }
    let mut found = lone_features(&lines, &counts);
    found.extend(lone_values(&lines, &counts));
    found.extend(lone_variables(&lines));
    Ok(found)
}

fn written(statement: &Statement) -> Option<(&Rule, &Features)> {
    let rule = statement.body.rule()?;
    Some((rule, rule.features.as_deref()?))
}

fn are_alternatives(first: &Statement, second: &Statement) -> bool {
    let left_side = |statement| written(statement).map(|(rule, features)| (rule.lhs, &features.lhs));
    first.origin == second.origin && left_side(first) == left_side(second)
}

fn line<'a>(alternatives: &[&'a Statement]) -> Line<'a> {
    let mut line: Line = Vec::new();
    let mut places: FxHashMap<Used, usize> = FxHashMap::default();
    for &statement in alternatives {
        let Some((rule, features)) = written(statement) else { continue };
        let certain = rule.regular.as_ref().map(|regular| regular.certain_places());
        let mut counts: FxHashMap<Used, usize> = FxHashMap::default();
        for (category, structure) in std::iter::once(&features.lhs).chain(&features.children).enumerate() {
            let may_repeat = category > 0 && certain.as_ref().is_some_and(|places| !places.contains(&(category - 1)));
            visit(structure, &mut |used, feature| {
                let count = counts.entry(used).or_default();
                // A variable makes the repeats of its place agree with each other.
                *count += if may_repeat && matches!(used, Used::Variable(_)) { 2 } else { 1 };
                let place = *places.entry(used).or_insert_with(|| {
                    line.push((Use { used, feature, category, statement }, 0));
                    line.len() - 1
                });
                line[place].1 = line[place].1.max(*count);
            });
        }
    }
    line
}

fn visit(structure: &Structure, note: &mut impl FnMut(Used, Name)) {
    for (feature, value) in &structure.features {
        // A DCG's arguments are named by their positions.
        if !matches!(feature.as_str(), TYPE | GAP) && feature.parse::<usize>().is_err() {
            note(Used::Feature(*feature), *feature);
        }
        visit_value(*feature, value, note);
    }
}

fn visit_value(feature: Name, value: &Value, note: &mut impl FnMut(Used, Name)) {
    match value {
        Value::Atom(Atom::Text(text)) if feature != TYPE && !feature.eq_ignore_ascii_case("sem") => {
            note(Used::Value(*text), feature);
        }
        Value::Atom(_) | Value::Same(_) => {}
        Value::Variable(name) => note(Used::Variable(*name), feature),
        Value::Structure(nested) => visit(nested, note),
        Value::Sequence(_, parts) => {
            for part in parts {
                visit_value(feature, part, note);
            }
        }
        Value::Logic(_, holes) => {
            for &name in holes {
                note(Used::Variable(name), feature);
            }
        }
    }
}

/// Whether two names differ by one slip, and not as `ARG1` and `ARG2`, `3s` and `3p`, or `sc_inf` and `oc_inf` do.
fn is_slip(typed: &str, meant: &str) -> bool {
    let (typed, meant) = (typed.to_lowercase(), meant.to_lowercase());
    let letters = |name: &str| name.replace(|character: char| character.is_ascii_digit(), "");
    let Some((own, other)) = typed.split('_').zip(meant.split('_')).find(|(own, other)| own != other) else {
        return typed == meant;
    };
    let are_short = own.chars().count().max(other.chars().count()) <= 2;
    let are_in_series = letters(own) == letters(other) || (are_short && !own.chars().rev().eq(other.chars()));
    !are_in_series && strsim::osa_distance(&typed, &meant) == 1
}

fn guess(typed: &str, others: &[&str]) -> Option<Typo> {
    let near = wording::nearest(typed, others.iter().copied()).into_iter().find(|other| is_slip(typed, other))?;
    Some(Typo { typed: None, meant: near.to_owned() })
}

fn lone_features(lines: &[Line], counts: &FxHashMap<Used, usize>) -> Vec<Finding> {
    let mut usual = Vec::new();
    for (&used, &count) in counts {
        if let Used::Feature(name) = used
            && count > 1
        {
            usual.push(name.as_str());
        }
    }
    let mut found = Vec::new();
    for (own, _) in lines.iter().flatten() {
        // A meaning is read by the user, so one use is enough.
        if let Used::Feature(name) = own.used
            && counts[&own.used] == 1
            && !name.eq_ignore_ascii_case("sem")
        {
            let typo = if found.len() < MOST_GUESSED { guess(&name, &usual) } else { None };
            found.push(finding(Problem::LoneFeature(name.to_string()), typo, own.statement));
        }
    }
    found
}

fn lone_values(lines: &[Line], counts: &FxHashMap<Used, usize>) -> Vec<Finding> {
    #[derive(Default)]
    struct Values {
        lone: usize,
        /// One for each use.
        usual: Vec<&'static str>,
    }
    let mut of_feature: FxHashMap<Name, Values> = FxHashMap::default();
    let mut lone = Vec::new();
    let mut variables = FxHashSet::default();
    for (own, _) in lines.iter().flatten() {
        if let Used::Variable(name) = own.used {
            variables.extend(name.as_str().strip_prefix('?').map(|bare| (own.feature, bare)));
        }
        let Used::Value(value) = own.used else { continue };
        let values = of_feature.entry(own.feature).or_default();
        if counts[&own.used] == 1 {
            values.lone += 1;
            lone.push((value, own));
        } else {
            values.usual.push(value.as_str());
        }
    }
    // A feature such as a lemma has a value for each word.
    of_feature.retain(|_, values| values.lone <= values.usual.len());
    for values in of_feature.values_mut() {
        values.usual.sort_unstable();
        values.usual.dedup();
    }
    let mut found = Vec::new();
    for (value, own) in lone {
        let typo = if variables.contains(&(own.feature, value.as_str())) {
            Some(Typo { typed: None, meant: format!("?{value}") })
        } else {
            let Some(values) = of_feature.get(&own.feature) else { continue };
            if found.len() < MOST_GUESSED { guess(&value, &values.usual) } else { None }
        };
        let problem = Problem::LoneValue { feature: own.feature.to_string(), value: value.to_string() };
        found.push(finding(problem, typo, own.statement));
    }
    found
}

fn lone_variables(lines: &[Line]) -> Vec<Finding> {
    let mut found = Vec::new();
    let mut with_variables = 0;
    for line in lines {
        let mut all = Vec::new();
        let mut lone = Vec::new();
        for (own, count) in line {
            let Used::Variable(name) = own.used else { continue };
            let bare = name.as_str().trim_start_matches(['?', '@']);
            all.push(bare);
            if *count == 1 && !bare.starts_with('_') {
                lone.push((name, bare, own));
            }
        }
        with_variables += usize::from(!all.is_empty());
        let Some(&(_, _, first)) = lone.first() else { continue };
        let typo = lone.iter().rev().take(MOST_GUESSED).find_map(|&(name, bare, _)| {
            let sigil = name.strip_suffix(bare)?;
            Some(Typo { typed: Some(name.to_string()), meant: format!("{sigil}{}", guess(bare, &all)?.meant) })
        });
        let problem = Problem::LoneVariables {
            names: lone.iter().map(|(name, ..)| name.to_string()).collect(),
            could_agree: lone.iter().any(|(.., own)| own.category != first.category),
        };
        found.push(finding(problem, typo, first.statement));
    }
    if found.len() > MOST_LONE_LINES && found.len() * 3 > with_variables {
        found.retain(|finding| finding.typo.is_some());
    }
    found
}
