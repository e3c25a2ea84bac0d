//! How statements and grammars differ, and which statements belong together.

use std::hash::{Hash, Hasher};
use std::mem::Discriminant;
use std::sync::Arc;

use rustc_hash::FxHasher;

use super::{Body, Edit, Grammar, Name, Pattern, Rule, Statement, Transition, Unkeyed};
use crate::support::error::Result;

/// Statements that a writer would keep side by side.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Group {
    /// The rules of a category that are all words, or those that are not.
    Entries(Name, bool),
    Category(Name),
    Head(Pattern),
    Class(Name),
    Transducer(Name),
    /// Rules that are all words, or those that are not.
    Rules(bool),
    Alike(Discriminant<Body>),
}

impl Body {
    /// The closest first.
    pub fn groups(&self) -> Vec<Group> {
        let alike = Group::Alike(std::mem::discriminant(self));
        // One that can tie must come after all its rivals.
        let must_come_last = self.rivalry().is_some();
        match self {
            Body::Rule(rule) => {
                let is_lexical = rule.children.iter().all(|child| child.category.is_none());
                vec![Group::Entries(rule.lhs, is_lexical), Group::Category(rule.lhs), Group::Rules(is_lexical), alike]
            }
            _ if must_come_last => vec![alike],
            Body::Initial { head, .. } | Body::Final { head, .. } | Body::Governs { head, .. } => {
                vec![Group::Head(*head), alike]
            }
            Body::Transition(transition) => vec![Group::Head(transition.head), alike],
            Body::Frame(frame) => vec![Group::Head(frame.head), alike],
            Body::Member { class, .. } => vec![Group::Class(*class), alike],
            Body::Fst { name, .. } => vec![Group::Transducer(*name), alike],
            _ => vec![alike],
        }
    }

    /// What it has in common with the statements that it can tie with, where a word is in two classes.
    pub fn rivalry(&self) -> Option<Body> {
        if !self.has_pattern(|pattern| matches!(pattern, Pattern::Class(_))) {
            return None;
        }
        let blur =
            |pattern: Pattern| if let Pattern::Class(_) = pattern { Pattern::Class(Name::default()) } else { pattern };
        Some(match *self {
            Body::Rule(ref rule) => {
                let mut rule = Rule { bracket: blur(rule.bracket), ..rule.clone() };
                for child in &mut rule.children {
                    child.pattern = blur(child.pattern);
                }
                Body::Rule(rule)
            }
            Body::Root(pattern) => Body::Root(blur(pattern)),
            Body::Initial { head, state } => Body::Initial { head: blur(head), state },
            Body::Final { head, state } => Body::Final { head: blur(head), state },
            Body::Transition(own) => {
                Body::Transition(Transition { head: blur(own.head), dependent: blur(own.dependent), ..own })
            }
            Body::Governs { head, dependent } => Body::Governs { head, dependent: blur(dependent) },
            Body::Bigram(first, second) => Body::Bigram(blur(first), blur(second)),
            _ => return None,
        })
    }

    /// Whether statements with this body can differ in more than their weight.
    fn has_unkeyed_part(&self) -> bool {
        matches!(
            self,
            Body::Start(_)
                | Body::Tokens(_)
                | Body::Case(_)
                | Body::Scorer(_)
                | Body::Define(_)
                | Body::Frame(_)
                | Body::Link { .. }
                | Body::Macro { .. }
                | Body::Sense { .. }
                | Body::Expect { .. }
        )
    }
}

impl Statement {
    /// Whether replacing one by the other would change nothing. A weight may have gone through a logarithm.
    pub fn says_the_same_as(&self, other: &Statement) -> bool {
        const ROUNDING: f64 = 1e-12;
        let is_as_heavy = self.weight == other.weight
            || (self.weight.log() - other.weight.log()).abs() <= ROUNDING * self.weight.log().abs().max(1.0);
        let text = |body: &Body| Statement::from(body.clone()).to_string();
        self.body == other.body
            && is_as_heavy
            && (!self.body.has_unkeyed_part() || text(&self.body) == text(&other.body))
    }

    /// Its share of [`Grammar::digest`], given its body's hash.
    pub(super) fn digest(&self, body_hash: u32) -> u64 {
        let mut hasher = FxHasher::default();
        (body_hash, self.weight.factor().to_bits()).hash(&mut hasher);
        match &self.body {
            // A dictionary's words share their formulas, which would take long to write out.
            Body::Link { formula, .. } | Body::Macro { formula, .. } => Arc::as_ptr(&formula.0).hash(&mut hasher),
            body if body.has_unkeyed_part() => self.to_string().hash(&mut hasher),
            _ => {}
        }
        // Shares are summed, so each must be well mixed.
        hasher.finish().swap_bytes().wrapping_mul(0x9E37_79B9_7F4A_7C15)
    }
}

/// Two sets of changes to one grammar, put together.
pub struct Merged {
    pub grammar: Grammar,
    /// The statements that the two changed in different ways. Ours prevail.
    pub conflicts: Vec<Statement>,
}

impl Grammar {
    /// The statement that one with this body would replace.
    pub fn version_of(&self, body: &Body) -> Option<&Statement> {
        self.get(self.find(body)?)
    }

    pub fn has(&self, statement: &Statement) -> bool {
        self.version_of(&statement.body).is_some_and(|own| own.says_the_same_as(statement))
    }

    /// A statement that one has and the other lacks. Whether the start and the bare words are
    /// declared makes no difference.
    pub fn first_difference(&self, other: &Grammar) -> Option<Statement> {
        let only_in = |first: &Grammar, second: &Grammar| {
            let mut statements = first.statements();
            statements.find(|own| !matches!(own.body, Body::Start(_) | Body::BareWords) && !second.has(own)).cloned()
        };
        let start = self.whole_start().filter(|own| Some(own) != other.whole_start().as_ref());
        only_in(self, other).or_else(|| only_in(other, self)).or(start.map(|start| Body::Start(Unkeyed(start)).into()))
    }

    /// Makes to `theirs` the changes that led from `base` to this grammar, as far as `keeps` allows.
    /// That is asked about each of our statements that differs from the base's, and with `None` about removals.
    pub fn merged(
        &self,
        base: &Grammar,
        mut theirs: Grammar,
        keeps: impl Fn(Option<&Statement>) -> bool,
    ) -> Result<Merged> {
        let is_same = |first: Option<&Statement>, second: Option<&Statement>| match (first, second) {
            (Some(first), Some(second)) => first.says_the_same_as(second),
            _ => first.is_none() && second.is_none(),
        };
        let mut conflicts = Vec::new();
        let removed = base.statements().filter(|statement| self.find(&statement.body).is_none());
        for statement in removed.chain(self.statements().filter(|statement| !base.has(statement))) {
            let body = &statement.body;
            let (before, ours, now) = (base.version_of(body), self.version_of(body), theirs.version_of(body));
            if is_same(ours, now) || (before.is_some() && !keeps(ours)) {
                continue;
            }
            if !is_same(before, now) {
                conflicts.push(statement.clone());
            }
            if let Some(ours) = ours {
                theirs.add(ours.clone(), &mut Edit::default())?;
            } else if let Some(id) = theirs.find(body) {
                theirs.remove(id, &mut Edit::default());
            }
        }
        theirs.recut(theirs.has_features(), &mut Edit::default())?;
        theirs.settle(&mut Edit::default())?;
        Ok(Merged { grammar: theirs, conflicts })
    }
}
