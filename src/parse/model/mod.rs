//! A grammar prepared for parsing: everything numbered, and rules and automata in one form.
//!
//! A *production* is a rule, or one step of an automaton written as a rule (Eisner and Satta 1999,
//! section 7). A *test* is a numbered pattern. A *shape* is what productions have in common when they
//! differ only in their tests, so that the most specific of them decides.

mod capabilities;
mod frames;
mod instances;
mod layers;
mod lexicon;
mod lower;
mod obstacles;
mod parts;
mod positions;
mod production;
mod regular;
mod shapes;
mod spellings;
mod steps;

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

pub use capabilities::Capability;
pub use layers::{FstState, Layers, Transducer};
pub use lexicon::{Lexicon, NO_WORD, ROOT, Test, WordId};
pub use obstacles::Obstacle;
use parts::{Part, RegularRule};
pub use production::{Cat, Category, PHRASE, Production, ProductionId, Role, TOP, WORD};
pub use shapes::{Live, ShapeId, Shapes};

use crate::language::grammar::{Child, Grammar, Kind, Name, Pattern, Rule, StatementId};
use crate::parse::features::FeatureRules;
use crate::parse::link::Dictionary;
use crate::support::error::Result;
use crate::support::limits::Limits;

use crate::support::index::{IndexVec, first_ids};

/// For each word, the first one that is like it.
pub type Representatives = IndexVec<WordId, WordId>;

pub struct Model {
    pub kind: Kind,
    pub lexicon: Arc<Lexicon>,
    pub categories: IndexVec<Cat, Category>,
    named_categories: FxHashMap<Name, Cat>,
    pub productions: IndexVec<ProductionId, Production>,
    regular_rules: Arc<BTreeMap<StatementId, RegularRule>>,
    parts: FxHashMap<Cat, Part>,
    pub layers: Arc<Layers>,
    pub links: Arc<Dictionary>,
    pub features: Option<Arc<FeatureRules>>,
    /// Present where each category stands for one feature structure.
    pub instances: Option<instances::Instances>,
    pub limits: Limits,
    shapes: OnceLock<Shapes>,
    obstacle: OnceLock<Option<Obstacle>>,
    alike_as_heads: OnceLock<Representatives>,
    /// Whether this is a CFG with no brackets, classes or wildcards.
    pub is_plain: bool,
    /// Whether the grammar says anything about heads, so that its dependencies mean something.
    pub has_heads: bool,
    /// Whether some move names its relation.
    pub has_labels: bool,
    /// How many rules have three children or more.
    pub long_rules: usize,
}

impl Model {
    pub fn new(grammar: &Grammar, limits: Limits) -> Result<Model> {
        let mut lexicon = Lexicon::new(grammar)?;
        let layers = Layers::new(grammar, &mut lexicon)?;
        let builtin = ["word", "TOP", "F"].map(|name| Category { name: name.into(), frame: None });
        let mut model = Model {
            kind: grammar.kind().unwrap_or(Kind::Rules),
            links: Arc::new(Dictionary::new(grammar, &lexicon)),
            lexicon: Arc::new(lexicon),
            categories: builtin.into_iter().collect(),
            named_categories: FxHashMap::default(),
            productions: IndexVec::with_capacity(grammar.len() + 4),
            regular_rules: Arc::default(),
            parts: FxHashMap::default(),
            layers: Arc::new(layers),
            features: grammar.has_features().then(|| FeatureRules::new(grammar)).transpose()?.map(Arc::new),
            instances: None,
            limits,
            shapes: OnceLock::new(),
            obstacle: OnceLock::new(),
            alike_as_heads: OnceLock::new(),
            is_plain: false,
            has_heads: false,
            has_labels: false,
            long_rules: 0,
        };
        lower::lower(grammar, &mut model)?;
        let is_plain = |&(cat, test): &(Cat, Test)| if cat == WORD { test.word().is_some() } else { test == Test::ANY };
        model.is_plain =
            model.has(Capability::Categories) && model.productions.iter().all(|p| p.children.iter().all(is_plain));
        let names_head = |production: &Production| {
            production.head > 0 || production.children.iter().any(|&(cat, test)| cat != WORD && test != Test::ANY)
        };
        let regular_names_head = |RegularRule { rule, .. }: &RegularRule| {
            let tests_phrase = |child: &Child| child.category.is_some() && child.pattern != Pattern::Any;
            (rule.marked && rule.head > 0) || rule.bracket != Pattern::Any || rule.children.iter().any(tests_phrase)
        };
        model.has_heads = model.has(Capability::States)
            || model.productions.iter().any(|p| p.source.is_some() && names_head(p))
            || model.regular_rules.values().any(regular_names_head);
        model.has_labels = model.productions.iter().any(|production| production.role.label().is_some());
        Ok(model.finished())
    }

    /// Once it has all its productions.
    pub fn finished(mut self) -> Model {
        self.long_rules = self.productions.iter().filter(|production| production.children.len() > 2).count();
        self
    }

    pub fn shapes(&self) -> Result<&Shapes> {
        crate::support::interrupt::cached(&self.shapes, || Shapes::new(self))
    }

    /// What keeps the head-driven algorithms from this grammar, if anything does.
    pub fn obstacle(&self) -> Result<Option<&Obstacle>> {
        // Features may break the backbone's cycles, so only its instances can tell.
        if self.is_backbone() {
            return Ok(None);
        }
        crate::support::interrupt::cached(&self.obstacle, || obstacles::find(self)).map(Option::as_ref)
    }

    pub fn production(&self, id: ProductionId) -> &Production {
        &self.productions[id]
    }

    /// A production written as a rule, or the regular rule that it belongs to, without its weight.
    pub fn rule(&self, id: ProductionId) -> Rule {
        let production = self.production(id);
        if let Some(regular) = self.regular_rule(production) {
            return regular.rule.clone();
        }
        let written = self.features.as_ref().and_then(|rules| rules.of(production.source).statement.as_ref());
        if let Some(rule) = written.and_then(|statement| statement.body.rule()) {
            return rule.clone();
        }
        let children = production.children.iter().map(|&child| self.child(child)).collect();
        Rule::new(self.name(production.lhs), Pattern::Any, children, production.head)
    }

    pub fn child(&self, (cat, test): (Cat, Test)) -> Child {
        Child::new((cat != WORD).then(|| self.name(cat)), self.lexicon.pattern(test))
    }

    /// For each word, the first one that is treated the same by every test on a child that `matters`.
    pub fn representatives(&self, matters: impl Fn(Cat) -> bool) -> Representatives {
        let children = self.productions.iter().flat_map(|production| &production.children);
        let used: FxHashSet<Test> = children.filter(|child| matters(child.0)).map(|child| child.1).collect();
        let mut firsts: FxHashMap<Vec<Test>, WordId> = FxHashMap::default();
        let alike = |word| {
            let passed = self.lexicon.tests(word).filter(|test| used.contains(test));
            if word <= NO_WORD { word } else { *firsts.entry(passed.collect()).or_insert(word) }
        };
        first_ids(self.lexicon.id_bound()).map(alike).collect()
    }

    pub fn alike_as_heads(&self) -> &Representatives {
        self.alike_as_heads.get_or_init(|| self.representatives(|cat| cat != WORD))
    }

    /// A word as it is typed.
    pub fn token(&self, word: WordId) -> String {
        self.lexicon.word(word).token()
    }

    pub fn name(&self, cat: Cat) -> Name {
        self.categories[cat].name
    }

    /// Whether the user gave this category or state its name.
    pub fn is_named(&self, cat: Cat) -> bool {
        cat > PHRASE && self.categories[cat].frame.is_none() && !self.is_part(cat)
    }

    pub fn category(&self, name: Name) -> Option<Cat> {
        self.named_categories.get(&name).copied()
    }

    /// The categories or states that the user named, in order of appearance.
    pub fn named(&self) -> impl Iterator<Item = Cat> + '_ {
        self.categories.indices().filter(|&cat| self.is_named(cat))
    }
}
