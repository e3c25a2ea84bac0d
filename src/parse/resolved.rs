//! The features of a parse's nodes once the whole tree is unified, so that values also come from above.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Parse;
use super::features::{self, FeatureRules, Heap, Kind, Mark, Reader, Sharing, Term};
use super::model::Model;
use super::tree::{Tree, TreeNodeId};
use crate::language::grammar::{Atom, Binder, Expression, GAP, Name, Sequence, Structure, Unkeyed, Value};
use crate::support::index::IndexVec;
use crate::support::limits::Limit;

const MEANING: [&str; 2] = ["SEM", "sem"];
/// A store of more quantifiers than this has too many scopings to read.
const MOST_STORED: usize = 4;

/// One category of the rule at a node: a child's, by its place in the rule, or else the left side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Site {
    pub node: TreeNodeId,
    pub place: Option<usize>,
}

/// Two values that met at a child of a rule.
pub struct Clash {
    pub at: Site,
    pub path: Vec<Name>,
    /// What the rule wanted and what the child had, each with where it was written. A missing gap has no value.
    pub sides: [(Option<Value>, Site); 2],
}

pub struct Resolved {
    rules: Arc<FeatureRules>,
    heap: Heap,
    /// `None` for a word.
    categories: IndexVec<TreeNodeId, Option<Term>>,
    /// For a node whose rule makes a new meaning, that as it was written.
    compositions: FxHashMap<TreeNodeId, (Arc<Expression>, Vec<Term>)>,
    names: FxHashMap<u32, Name>,
    root: TreeNodeId,
    most: usize,
    /// Only a parse that was found by passing over clashes has any.
    pub clashes: Vec<Clash>,
}

impl Parse {
    /// `None` for a grammar without features.
    pub fn resolved(&self, model: &Model) -> Option<Resolved> {
        let tree = self.tree()?;
        let mut resolved = Resolved {
            rules: model.features.clone()?,
            heap: Heap::default(),
            categories: IndexVec::new(),
            compositions: FxHashMap::default(),
            names: FxHashMap::default(),
            root: *tree.nodes.last()?.children.first()?,
            most: model.limits.get(Limit::Category),
            clashes: Vec::new(),
        };
        resolved.heap.traces_atoms = true;
        resolved.unify(model, tree);
        Some(resolved)
    }
}

impl Resolved {
    fn unify(&mut self, model: &Model, tree: &Tree) {
        let rules = self.rules.clone();
        // How full the heap was after each category had been loaded.
        let mut loads: Vec<(Mark, Site)> = Vec::new();
        let mut written: Vec<(u32, Name)> = Vec::new();
        for (id, node) in tree.nodes.iter_enumerated() {
            let Some(production) = node.production else {
                self.categories.push(None);
                continue;
            };
            let rule = rules.of(model.production(production).source);
            let before = self.heap.mark();
            let variables = self.heap.fresh(rule.variables.len() as u32);
            written.extend((variables..).zip(rule.variables.iter().copied()));
            for (at, &child) in node.children.iter().enumerate() {
                let Some(found) = self.categories[child] else { continue };
                let place = tree.node(child).place.map_or(at, |place| place as usize);
                let site = Site { node: id, place: Some(place) };
                let wanted = Term::Node(self.heap.load_sharing(&rule.children[place], variables));
                self.evaluate(before);
                loads.push((self.heap.mark(), site));
                self.heap.unify(wanted, found, usize::MAX);
                self.note_clashes(site, &loads);
            }
            let parent = Term::Node(self.heap.load_sharing(&rule.lhs, variables));
            self.categories.push(Some(parent));
            if let Some(Term::Node(term)) = self.meaning_term(id)
                && let Kind::Logic { term: written, is_reduced: false } = self.heap.kind(term)
                && !self.heap.branches(term).is_empty()
            {
                let holes = self.heap.branches(term).iter().map(|hole| hole.value).collect();
                self.compositions.insert(id, (written.clone(), holes));
            }
            self.evaluate(before);
            loads.push((self.heap.mark(), Site { node: id, place: None }));
        }
        self.evaluate(Mark::default());
        self.name_variables(&written);
    }

    /// A term that a value from above keeps from reducing is shown as it stands.
    fn evaluate(&mut self, since: Mark) {
        if self.rules.has_terms {
            _ = self.heap.evaluate(since, &self.rules.symbols, self.most);
        }
    }

    fn note_clashes(&mut self, at: Site, loads: &[(Mark, Site)]) {
        for features::Clash { path, values, carriers } in std::mem::take(&mut self.heap.clashes) {
            let side = |side: usize| {
                let load = loads.get(loads.partition_point(|(mark, _)| !mark.holds(carriers[side])));
                (values[side].map(|value| self.reader(Sharing::Copied).value(value)), load.map_or(at, |load| load.1))
            };
            let path = path.into_iter().map(|feature| self.rules.symbols.name(feature)).collect();
            let sides = [side(0), side(1)];
            self.clashes.push(Clash { at, path, sides });
        }
    }

    /// Each open variable keeps a name that it was written with. A binding operator's becomes `z1`, `z2` and so on.
    fn name_variables(&mut self, written: &[(u32, Name)]) {
        let mut taken = FxHashSet::default();
        for &(variable, name) in written {
            if let Term::Variable(open) = self.heap.resolve(Term::Variable(variable))
                && !self.names.contains_key(&open)
            {
                let is_operator = name.starts_with('@');
                let numbered = |number: usize| match number {
                    _ if is_operator => format!("z{number}"),
                    1 => name.to_string(),
                    _ => format!("{name}{number}"),
                };
                let fresh = (1..).map(numbered).find(|name| taken.insert(name.clone())).unwrap_or_default();
                self.names.insert(open, fresh.into());
            }
        }
    }

    fn reader(&self, sharing: Sharing) -> Reader<'_> {
        let mut reader = Reader::new(&self.heap, &self.rules.symbols, sharing);
        reader.names = Some(&self.names);
        reader
    }

    pub fn root(&self) -> TreeNodeId {
        self.root
    }

    /// All of a node's features, with tags where it shares a structure.
    pub fn structure(&self, node: TreeNodeId) -> Structure {
        self.categories[node].map(|term| self.reader(Sharing::Tagged).structure(term)).unwrap_or_default()
    }

    /// The features that have values, apart from the meaning, and from the gap that its name shows.
    pub fn known(&self, node: TreeNodeId) -> Structure {
        let Some(term) = self.categories[node] else { return Structure::default() };
        let mut structure = self.reader(Sharing::Copied).structure(term);
        structure.features.retain(|(name, _)| *name != GAP && !MEANING.contains(&name.as_str()));
        drop_open(&mut structure);
        structure
    }

    fn meaning_term(&self, node: TreeNodeId) -> Option<Term> {
        let category = self.categories[node]?;
        MEANING.iter().find_map(|name| self.heap.get(category, self.rules.symbols.feature(name)?))
    }

    fn meaning_value(&self, node: TreeNodeId) -> Option<Value> {
        let term = self.meaning_term(node).filter(|term| !matches!(term, Term::Variable(_)))?;
        Some(self.reader(Sharing::Copied).value(term))
    }

    pub fn meaning(&self, node: TreeNodeId) -> Option<String> {
        self.meaning_value(node).map(|value| spoken(&value))
    }

    /// The term of the node's rule with the children's meanings put in, before it is reduced.
    pub fn composition(&self, node: TreeNodeId) -> Option<String> {
        let (written, holes) = self.compositions.get(&node)?;
        let (term, open) = self.heap.filled(written, holes, &self.rules.symbols).ok()?;
        let mut reader = self.reader(Sharing::Copied);
        Some(term.text(&open.into_iter().map(|hole| reader.variable(hole)).collect::<Vec<_>>()))
    }

    /// For a meaning that is a `CORE` and a store of binding operators, its term under each order of those.
    pub fn readings(&self, node: TreeNodeId) -> Vec<String> {
        let Some(Value::Structure(meaning)) = self.meaning_value(node) else { return Vec::new() };
        let mut stored = Vec::new();
        for (_, value) in &meaning.features {
            if let Value::Sequence(_, parts) = value {
                stored.extend(parts.iter().filter_map(closed).filter_map(|term| operator(&term)));
            }
        }
        let core = ["CORE", "core"].into_iter().find_map(|name| closed(meaning.get(name)?));
        let Some(core) = core.filter(|_| (1..=MOST_STORED).contains(&stored.len())) else { return Vec::new() };
        let mut readings = Vec::new();
        let mut pending = vec![(core, stored)];
        while let Some((term, stored)) = pending.pop() {
            if stored.is_empty() {
                readings.extend(features::reduce(&term, self.most).ok().map(|term| term.text(&[])));
            }
            for at in (0..stored.len()).rev() {
                let mut rest = stored.clone();
                let (quantifier, variable) = rest.remove(at);
                let scope = Expression::Bind(Binder::Lambda, Unkeyed(variable), features::bound(&term, variable, 0));
                pending.push((Arc::new(Expression::Apply(quantifier, Arc::new(scope))), rest));
            }
        }
        let mut seen = FxHashSet::default();
        readings.retain(|reading| seen.insert(reading.clone()));
        readings
    }
}

/// A lambda term with its holes as names.
fn closed(value: &Value) -> Option<Arc<Expression>> {
    let Value::Logic(term, holes) = value else { return None };
    Some(features::fill(term, &mut |hole| Arc::new(Expression::Free(holes[hole as usize]))))
}

/// The quantifier and variable of `bo(Q, x)`.
fn operator(term: &Expression) -> Option<(Arc<Expression>, Name)> {
    let Expression::Apply(function, variable) = term else { return None };
    let (Expression::Apply(name, quantifier), Expression::Free(variable)) = (&**function, &**variable) else {
        return None;
    };
    (**name == Expression::Free("bo".into())).then(|| (quantifier.clone(), *variable))
}

/// A DCG's arguments stay, since each is known by its position.
fn drop_open(structure: &mut Structure) {
    structure.features.retain_mut(|(name, value)| match value {
        _ if name.parse::<u32>().is_ok() => true,
        Value::Variable(_) => false,
        Value::Structure(inner) => {
            drop_open(inner);
            !inner.features.is_empty()
        }
        _ => true,
    });
}

fn spoken(value: &Value) -> String {
    match value {
        Value::Atom(Atom::Text(text) | Atom::Literal(text)) => text.to_string(),
        Value::Logic(term, holes) => term.text(holes),
        Value::Sequence(Sequence::Tuple | Sequence::Concatenation, parts) => {
            parts.iter().map(spoken).filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
        }
        other => other.to_string(),
    }
}
