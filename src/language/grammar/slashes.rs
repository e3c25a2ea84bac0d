//! Slashes, which part a category from its gap only in a grammar that has features.
//!
//! A grammar holds `S/NP` as the one name or the two that it now is, so nothing further on need know.
//! The edit that brings the first feature, or takes the last, rewrites the statements that have slashes.

use std::sync::Arc;

use super::{Atom, Body, Child, Edit, Features, GAP, Grammar, Name, Spelling, Structure, TYPE, Value};
use crate::support::error::Result;
use crate::support::interrupt;

/// Each is a level of nesting, on which everything recurses. A name with more stays whole.
pub const MOST_GAPS: usize = 32;

/// A name such as `S/NP` as `S` with a gap, whose last piece gets the features. `None` if it is one piece.
pub fn parted(name: Name, features: &Structure) -> Option<(Name, Structure)> {
    let (first, gaps) = name.split_once('/')?;
    if name.split('/').any(str::is_empty) || name.matches('/').count() > MOST_GAPS {
        return None;
    }
    let mut structure = features.clone();
    for piece in gaps.rsplit('/') {
        structure.features.insert(0, (TYPE.into(), Value::text(piece)));
        structure = Structure { tag: None, features: vec![(GAP.into(), Value::Structure(structure))] };
    }
    Some((first.into(), structure))
}

/// Such as `/NP`, if the features say no more than a name with slashes could.
fn plain_gaps(mut features: &[(Name, Value)]) -> Option<String> {
    let mut text = String::new();
    while !features.is_empty() {
        let [(feature, Value::Structure(gap))] = features else { return None };
        let [(first, Value::Atom(Atom::Text(name))), rest @ ..] = &gap.features[..] else { return None };
        if *feature != GAP || *first != TYPE || name.is_empty() || name.contains('/') {
            return None;
        }
        text.extend(["/", name]);
        features = rest;
    }
    Some(text)
}

/// A category as a grammar with or without features holds it, if that is not how it is.
fn recut(name: Name, features: Option<&Structure>, parts: bool) -> Option<(Name, Structure)> {
    if parts {
        return parted(name, features.unwrap_or(&Structure::default()));
    }
    let gaps = plain_gaps(&features.filter(|features| !features.is_empty())?.features)?;
    Some((format!("{name}{gaps}").into(), Structure::default()))
}

impl Structure {
    /// Calls `change` on the name of every gap, at any depth.
    pub fn rename_gaps(&mut self, change: &mut impl FnMut(&mut Name)) {
        for (feature, value) in &mut self.features {
            let Value::Structure(inner) = value else { continue };
            for (own, value) in inner.features.iter_mut().filter(|_| *feature == GAP) {
                if let (true, Value::Atom(Atom::Text(name))) = (*own == TYPE, value) {
                    change(name);
                }
            }
            inner.rename_gaps(change);
        }
    }
}

impl Body {
    /// Whether it has a feature or a variable, and not just gaps.
    pub fn has_features(&self) -> bool {
        let says_more = |structure: &Structure| plain_gaps(&structure.features).is_none();
        match self {
            Body::Rule(rule) => rule.features.as_ref().is_some_and(|features| features.structures().any(says_more)),
            Body::Start(start) => start.0.features.as_deref().is_some_and(says_more),
            _ => false,
        }
    }

    pub fn rename_gaps(&mut self, change: &mut impl FnMut(&mut Name)) {
        match self {
            Body::Rule(rule) => {
                if let Some(Features { lhs, children }) = rule.features.as_mut().map(Arc::make_mut) {
                    children.iter_mut().chain([lhs]).for_each(|structure| structure.rename_gaps(change));
                }
            }
            Body::Start(start) => {
                if let Some(features) = &mut start.0.features {
                    Arc::make_mut(features).rename_gaps(change);
                }
            }
            _ => {}
        }
    }

    /// With its slashes parted or joined. `None` if they are so already.
    pub(super) fn recut(&self, parts: bool) -> Option<Body> {
        let old = match self {
            Body::Rule(rule) if parts || rule.features.is_some() => rule,
            Body::Start(start) => {
                let (category, features) = recut(start.0.category, start.0.features.as_deref(), parts)?;
                let features = (!features.is_empty()).then(|| Arc::new(features));
                return Some(super::Start { category, head: start.0.head, features }.into());
            }
            _ => return None,
        };
        let left = recut(old.lhs, old.features.as_ref().map(|features| &features.lhs), parts);
        let child = |at: usize| {
            let child = &old.children[at];
            let name = child.category.or(child.bare_name().filter(|_| child.spelling.0 == Spelling::Name))?;
            Some((at, recut(name, old.child_features(at), parts)?))
        };
        let children: Vec<_> = (0..old.children.len()).filter_map(child).collect();
        if left.is_none() && children.is_empty() {
            return None;
        }
        let mut rule = old.clone();
        let none = || Features { lhs: Structure::default(), children: vec![Structure::default(); old.children.len()] };
        let mut features = old.features.as_deref().cloned().unwrap_or_else(none);
        if let Some(left) = left {
            (rule.lhs, features.lhs) = left;
        }
        for (at, (name, structure)) in children {
            let own = rule.children[at];
            let cut = if own.category.is_some() { Child::headed(name, own.pattern) } else { Child::category(name) };
            rule.children[at] = cut.spelt(own.spelling.0);
            features.children[at] = structure;
        }
        rule.features = features.shared();
        Some(Body::Rule(rule))
    }
}

impl Grammar {
    /// Parts or joins every name with a slash.
    pub(super) fn recut(&mut self, parts: bool, edit: &mut Edit) -> Result<()> {
        let mut changed = Vec::new();
        for (id, statement) in self.iter() {
            interrupt::check_at(id.index())?;
            changed.extend(statement.body.recut(parts).map(|body| (id, super::Statement { body, ..*statement })));
        }
        for (id, statement) in changed {
            let is_repeat = self.find(&statement.body).is_some_and(|other| other != id);
            self.put(id, Some(statement).filter(|_| !is_repeat), edit);
        }
        Ok(())
    }
}
