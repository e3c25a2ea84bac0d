//! The models of a feature grammar: its backbone, which ignores the features, and those of its instances.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::{Cat, Category, Model, PHRASE, Production};
use crate::language::grammar::{self, Structure};
use crate::parse::features::{GAP, Graph, Heap, Reader, Sharing, TYPE, Term};
use crate::support::index::IndexVec;

#[derive(Default)]
pub struct Instances {
    features: FxHashMap<Cat, Arc<Graph>>,
    /// Whether the phrases that are in no parse were left out.
    pub is_pruned: bool,
}

impl Model {
    pub fn has_features(&self) -> bool {
        self.features.is_some()
    }

    pub fn is_backbone(&self) -> bool {
        self.has_features() && self.instances.is_none()
    }

    /// Only the productions of one family compete by their patterns.
    pub fn family(&self, production: &Production) -> usize {
        self.features.as_ref().map_or(0, |rules| rules.of(self.statement_of(production)).family)
    }

    /// A model with this backbone's words, that instances can be added to.
    pub fn without_productions(&self, is_pruned: bool) -> Model {
        Model {
            lexicon: self.lexicon.clone(),
            layers: self.layers.clone(),
            links: self.links.clone(),
            regular_rules: self.regular_rules.clone(),
            features: self.features.clone(),
            instances: Some(Instances { is_pruned, ..Instances::default() }),
            categories: self.categories.iter().take(PHRASE.index() + 1).copied().collect(),
            named_categories: FxHashMap::default(),
            productions: IndexVec::new(),
            parts: FxHashMap::default(),
            shapes: OnceLock::new(),
            obstacle: OnceLock::new(),
            alike_as_heads: OnceLock::new(),
            ..*self
        }
    }

    /// A new category for one of the backbone's with these features. Its name includes its gap, as in `S/NP`.
    pub fn add_instance(&mut self, backbone: &Model, of: Cat, features: &Arc<Graph>) -> Cat {
        if of <= PHRASE {
            return of;
        }
        let mut name = backbone.name(of);
        let mut holder = Some(0).filter(|_| !backbone.is_part(of));
        while let (Some(Term::Node(gap)), Some(rules)) = (holder.and_then(|own| features.get(own, GAP)), &self.features)
        {
            let named = if let Some(Term::Atom(atom)) = features.get(gap, TYPE) {
                Some(rules.symbols.name(atom))
            } else {
                None
            };
            name = format!("{name}/{}", named.as_deref().unwrap_or("?")).into();
            holder = Some(gap);
        }
        let cat = self.categories.push(Category { name, frame: None });
        match backbone.parts.get(&of) {
            Some(&part) => _ = self.parts.insert(cat, part),
            None => _ = self.named_categories.entry(name).or_insert(cat),
        }
        self.instances.get_or_insert_default().features.insert(cat, features.clone());
        cat
    }

    /// A category's features as its children gave them, apart from the gap in its name.
    pub fn features_of(&self, cat: Cat) -> Option<Structure> {
        let graph = self.instances.as_ref()?.features.get(&cat).filter(|_| !self.is_part(cat))?;
        let mut heap = Heap::default();
        let root = Term::Node(heap.load(graph));
        let mut structure = Reader::new(&heap, &self.features.as_ref()?.symbols, Sharing::Copied).structure(root);
        structure.features.retain(|(name, value)| {
            *name != grammar::GAP || matches!(value, grammar::Value::Structure(gap) if gap.features.len() > 1)
        });
        Some(structure)
    }

    /// A category's name with its features, which are cut short if they are many.
    pub fn featured_name(&self, cat: Cat) -> String {
        const LONGEST: usize = 40;
        let Some(mut features) = self.features_of(cat) else { return self.name(cat).to_string() };
        features.features.retain(|(name, _)| *name != grammar::GAP);
        format!("{}{}", self.name(cat), crate::support::wording::shortened(&features.compact(), LONGEST))
    }
}
