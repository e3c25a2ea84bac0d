//! The parts of regular rules, shown as the user's rule with the part in angle brackets.

use std::collections::BTreeMap;

use super::{Cat, Model, Production, ProductionId, Role};
use crate::language::grammar::{Child, Rule, StatementId};

#[derive(Clone)]
pub struct RegularRule {
    pub rule: Rule,
    /// Whether other rules differ from it only in their patterns.
    pub has_rivals: bool,
    /// The plain rule that has each place once. It is not among the model's productions.
    pub outline: Production,
}

/// A category that stands for some of the children of a regular rule, its head among them.
#[derive(Clone, Copy)]
pub struct Part {
    /// The least specific of the rules that it may turn out to belong to.
    pub source: StatementId,
    /// The outermost places that its children can be at.
    pub first: usize,
    pub last: usize,
}

/// Where a mark goes in a right side.
#[derive(Clone, Copy)]
enum Gap {
    Before(usize),
    After(usize),
}

/// A right side with marks, which stay outside the signs and brackets that touch their places.
fn marked(rule: &Rule, marks: &[(Gap, &str)]) -> String {
    const HOLE: char = '\0';
    let outline = rule.regular.as_ref().map(|regular| regular.text(&|_| HOLE.to_string())).unwrap_or_default();
    let mut text = String::new();
    for (at, gap) in outline.split(HOLE).enumerate() {
        let closers = if at == 0 { 0 } else { gap.find([' ', ',']).unwrap_or(gap.len()) };
        let openers = gap.rfind(' ').map_or(closers, |space| space + 1);
        text += &gap[..closers];
        text.extend(marks.iter().filter(|mark| matches!(mark.0, Gap::After(place) if place + 1 == at)).map(|m| m.1));
        text += &gap[closers..openers];
        text.extend(marks.iter().filter(|mark| matches!(mark.0, Gap::Before(place) if place == at)).map(|m| m.1));
        text += &gap[openers..];
        if at < rule.children.len() {
            text += &rule.child_text(at);
        }
    }
    text
}

impl Model {
    pub fn has_regular_rules(&self) -> bool {
        !self.regular_rules.is_empty()
    }

    /// By the statement that each comes from. Those that no head word can fit are missing.
    pub fn regular_rules(&self) -> &BTreeMap<StatementId, RegularRule> {
        &self.regular_rules
    }

    pub fn is_part(&self, cat: Cat) -> bool {
        self.parts.contains_key(&cat)
    }

    /// The statement that a production comes from, or that it is a step of.
    pub fn statement_of(&self, production: &Production) -> Option<StatementId> {
        production.source.or_else(|| Some(self.parts.get(&production.lhs)?.source))
    }

    /// The regular rule that a production ends, or is a step of.
    pub fn regular_rule(&self, production: &Production) -> Option<&RegularRule> {
        self.regular_rules.get(&self.statement_of(production)?)
    }

    fn rule_of_part(&self, cat: Cat) -> Option<(Part, &Rule)> {
        let part = *self.parts.get(&cat)?;
        Some((part, &self.regular_rules[&part.source].rule))
    }

    /// The whole right side that a part belongs to.
    pub fn right_side_around(&self, cat: Cat) -> Option<String> {
        self.rule_of_part(cat).map(|(_, rule)| marked(rule, &[]))
    }

    /// A right side with a part of it marked, as in `Det? <Adj* ^N> PP*`.
    pub fn part_text(&self, cat: Cat) -> Option<String> {
        let (part, rule) = self.rule_of_part(cat)?;
        Some(marked(rule, &[(Gap::Before(part.first), "<"), (Gap::After(part.last), ">")]))
    }

    /// The same for the part that a step makes, with a dot after so many of the step's own children.
    pub fn step_text(&self, id: ProductionId, read: usize) -> Option<String> {
        let step = self.production(id);
        let (Role::Place(place), Some((part, rule))) = (step.role, self.rule_of_part(step.lhs)) else { return None };
        let dot = match read {
            0 => (Gap::Before(part.first), ". "),
            _ if read == step.children.len() => (Gap::After(part.last), " ."),
            _ if step.head == 0 => (Gap::Before(place as usize), ". "),
            _ => (Gap::After(place as usize), " ."),
        };
        Some(marked(rule, &[(Gap::Before(part.first), "<"), dot, (Gap::After(part.last), ">")]))
    }

    /// A regular rule, with one of its places marked as in `NP -> Det? <Adj*> ^N`.
    pub fn regular_text(&self, source: StatementId, place: Option<usize>) -> String {
        let rule = &self.regular_rules[&source].rule;
        let marks = place.map(|place| [(Gap::Before(place), "<"), (Gap::After(place), ">")]);
        format!("{} -> {}", Child::headed(rule.lhs, rule.bracket), marked(rule, marks.as_slice().as_flattened()))
    }

    /// A category's name, or for a part its rule.
    pub fn label(&self, cat: Cat) -> String {
        self.part_text(cat).map_or_else(|| self.featured_name(cat), |text| format!("{} -> {text}", self.name(cat)))
    }
}
