//! Finds the production that decides a combination of words, in time that does not depend on the
//! size of the lexicon.
//!
//! The productions of a shape form a trie over their tests: the head's first, then the dependents'
//! in the order the head takes them. The nodes that the words so far lead to stand for the
//! statements that still fit.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::{Capability, Cat, Model, Production, ProductionId, Role, Test, WORD, WordId};
use crate::support::error::Result;
use crate::support::graph::reachable_by;
use crate::support::index::{IdSet, IndexVec, id};
use crate::support::interrupt;

/// A shape is known by its first production.
pub type ShapeId = ProductionId;

id! {
    pub struct TrieNode;
}

/// The trie nodes that still fit, all at one depth.
pub type Live = SmallVec<[TrieNode; 4]>;

type TopNodes = SmallVec<[(ShapeId, TrieNode); 2]>;

/// Looking for a production that overrides another is quadratic, so it stops after this many.
const MOST_RIVALS: usize = 200;

struct Node {
    test: Test,
    /// Only at full depth.
    production: Option<ProductionId>,
    first_child: Option<TrieNode>,
    sibling: Option<TrieNode>,
}

#[derive(Default)]
pub struct Shapes {
    nodes: IndexVec<TrieNode, Node>,
    /// From a head child and its test to the top nodes of the shapes that have them.
    above: FxHashMap<(Cat, Test), TopNodes>,
    children: FxHashMap<(TrieNode, Test), TrieNode>,
    shape_of: IndexVec<ProductionId, ShapeId>,
    /// The categories whose head word some statement may look at.
    lexicalised: IdSet<Cat>,
    empty_rules: Vec<ProductionId>,
    /// Among the instances of feature rules, the production of another family that was at a node before this one.
    displaced: FxHashMap<ProductionId, ProductionId>,
}

fn signature(model: &Model, production: &Production) -> (Cat, usize, Role, SmallVec<[Cat; 8]>, usize) {
    let children = production.children.iter().map(|child| child.0).collect();
    let family = if model.is_backbone() { model.family(production) } else { 0 };
    (production.lhs, production.head, production.role, children, family)
}

fn lexicalised(model: &Model) -> IdSet<Cat> {
    let children = model.productions.iter().flat_map(|production| &production.children);
    let tested = children.filter(|&&(_, test)| test != Test::ANY || model.has(Capability::States)).map(|child| child.0);
    let to_head_child = model.productions.iter().filter_map(|p| Some((p.lhs, p.head_child()?.0)));
    reachable_by(model.categories.len(), tested, to_head_child)
}

impl Shapes {
    pub fn is_lexicalised(&self, cat: Cat) -> bool {
        self.lexicalised[cat]
    }

    /// Whether any statement looks at the head word of a phrase.
    pub fn heads_matter(&self) -> bool {
        self.lexicalised.iter().any(|cat| cat != WORD)
    }

    pub fn empty_rules(&self) -> &[ProductionId] {
        &self.empty_rules
    }

    pub(super) fn new(model: &Model) -> Result<Shapes> {
        let productions = &model.productions;
        let mut shapes = Shapes { lexicalised: lexicalised(model), ..Shapes::default() };
        let mut known: HashTable<(u64, ShapeId)> = HashTable::new();
        let mut tops: FxHashMap<(ShapeId, Test), TrieNode> = FxHashMap::default();
        for (id, production) in productions.iter_enumerated() {
            interrupt::check_at(id.index())?;
            let own = signature(model, production);
            let hash = FxBuildHasher.hash_one(&own);
            let is_same =
                |&(other, shape): &(u64, ShapeId)| other == hash && signature(model, &productions[shape]) == own;
            let shape = known.entry(hash, is_same, |&(hash, _)| hash).or_insert((hash, id)).get().1;
            shapes.shape_of.push(shape);
            let Some((head, test)) = production.head_child() else {
                shapes.add_empty_rule(productions, id);
                continue;
            };
            let mut node = *tops.entry((shape, test)).or_insert_with(|| {
                let top = shapes.nodes.push(Node { test, production: None, first_child: None, sibling: None });
                shapes.above.entry((head, test)).or_default().push((shape, top));
                top
            });
            for position in production.dependents() {
                node = shapes.child(node, production.children[position].1);
            }
            if let Some(earlier) = shapes.nodes[node].production.replace(id)
                && model.instances.is_some()
            {
                shapes.displaced.insert(id, earlier);
            }
        }
        Ok(shapes)
    }

    /// Of feature rules that give the same empty category, the heaviest stands.
    fn add_empty_rule(&mut self, productions: &IndexVec<ProductionId, Production>, id: ProductionId) {
        let shape = self.shape_of[id];
        let same =
            if shape == id { None } else { self.empty_rules.iter_mut().find(|other| self.shape_of[**other] == shape) };
        match same {
            _ if productions[id].is_forbidden() => {}
            None => self.empty_rules.push(id),
            Some(other) if productions[*other].weight < productions[id].weight => *other = id,
            Some(_) => {}
        }
    }

    fn child(&mut self, parent: TrieNode, test: Test) -> TrieNode {
        *self.children.entry((parent, test)).or_insert_with(|| {
            let sibling = self.nodes[parent].first_child;
            let child = self.nodes.push(Node { test, production: None, first_child: None, sibling });
            self.nodes[parent].first_child = Some(child);
            child
        })
    }

    pub fn shape_of(&self, production: ProductionId) -> ShapeId {
        self.shape_of[production]
    }

    /// The shapes that can have a `cat` headed by `word` as their head child, in the order written.
    pub fn above(&self, model: &Model, cat: Cat, word: WordId) -> Vec<(ShapeId, Live)> {
        let found = model.lexicon.tests(word).filter_map(|test| self.above.get(&(cat, test)));
        let mut tops: SmallVec<[(ShapeId, TrieNode); 16]> = found.flatten().copied().collect();
        if cat == WORD {
            self.hide(model, &mut tops);
        }
        tops.sort_unstable();
        let by_shape = tops.chunk_by(|a, b| a.0 == b.0);
        by_shape.map(|group| (group[0].0, group.iter().map(|&(_, node)| node).collect())).collect()
    }

    /// The productions on a word's way up, by shape and the most specific first. With each comes
    /// another that always overrides it, if there is one.
    pub fn headed_by(&self, model: &Model, word: WordId) -> Result<Vec<(ProductionId, Option<ProductionId>)>> {
        let (mut found, mut cats, mut done) = (Vec::new(), vec![WORD], 0);
        while let Some(&cat) = cats.get(done) {
            done += 1;
            for (shape, mut nodes) in self.above(model, cat, word) {
                interrupt::check()?;
                for _ in model.production(shape).dependents() {
                    nodes = nodes.iter().flat_map(|&node| self.children_of(node)).collect();
                }
                let mut rivals: Vec<ProductionId> =
                    nodes.iter().filter_map(|&node| self.nodes[node].production).collect();
                rivals.sort_by(|&a, &b| {
                    model.production(b).specificity().cmp(model.production(a).specificity()).then(b.cmp(&a))
                });
                let covers = |wide: &Production, narrow: &Production| {
                    let test_covers = |wide: Test, narrow: Test| {
                        wide == narrow
                            || wide == Test::ANY
                            || narrow.word().is_some_and(|word| model.lexicon.fits(word, wide))
                    };
                    wide.dependents().all(|at| test_covers(wide.children[at].1, narrow.children[at].1))
                };
                let winner = |at: usize| {
                    rivals[..at]
                        .iter()
                        .take(MOST_RIVALS)
                        .copied()
                        .find(|&other| covers(model.production(other), model.production(rivals[at])))
                };
                found.extend((0..rivals.len()).map(|at| (rivals[at], winner(at))));
                cats.extend(Some(model.production(shape).lhs).filter(|lhs| !cats.contains(lhs)));
            }
        }
        Ok(found)
    }

    fn children_of(&self, parent: TrieNode) -> impl Iterator<Item = TrieNode> + '_ {
        std::iter::successors(self.nodes[parent].first_child, |&child| self.nodes[child].sibling)
    }

    /// Drops frames that more specific ones hide, and the leaf unless it is all there is.
    fn hide(&self, model: &Model, tops: &mut SmallVec<[(ShapeId, TrieNode); 16]>) {
        let role = |top: &(ShapeId, TrieNode)| model.production(top.0).role;
        let specificity = |top: &(ShapeId, TrieNode)| self.nodes[top.1].test.specificity();
        let nearest_frame = tops.iter().filter(|top| role(top) == Role::FrameStart).map(specificity).max();
        let alone = tops.len() == 1;
        tops.retain(|top| match role(top) {
            Role::FrameStart => Some(specificity(top)) == nearest_frame,
            Role::Leaf => alone,
            _ => true,
        });
    }

    /// What still fits once the next dependent is known to pass just these tests.
    pub fn step(&self, live: &Live, tests: impl Iterator<Item = Test> + Clone) -> Live {
        let pairs = live.iter().flat_map(|&node| tests.clone().map(move |test| (node, test)));
        let mut next: Live = pairs.filter_map(|pair| self.children.get(&pair).copied()).collect();
        next.sort_unstable();
        next
    }

    /// The tests that the statements still fitting put to the next dependent, with repeats.
    pub fn next_tests<'a>(&'a self, live: &'a Live) -> impl Iterator<Item = Test> + 'a {
        live.iter().flat_map(|&parent| self.children_of(parent)).map(|child| self.nodes[child].test)
    }

    /// Whether the statements still fitting treat every next dependent alike.
    pub fn ignores_next(&self, live: &Live) -> bool {
        self.next_tests(live).all(|test| test == Test::ANY)
    }

    /// The most specific production, once every dependent is known. It may forbid. Where several
    /// families of feature rules have one, the heaviest of those.
    pub fn decide(&self, model: &Model, live: &Live) -> Option<ProductionId> {
        let by_specificity = |&a: &ProductionId, &b: &ProductionId| {
            model.production(a).specificity().cmp(model.production(b).specificity()).then(a.cmp(&b))
        };
        let fitting = live.iter().filter_map(|&node| self.nodes[node].production);
        if model.instances.is_none() {
            return fitting.max_by(by_specificity);
        }
        let with_displaced = |id| std::iter::successors(Some(id), |id| self.displaced.get(id).copied());
        let family = |&id: &ProductionId| model.family(model.production(id));
        let mut all: Vec<ProductionId> = fitting.flat_map(with_displaced).collect();
        all.sort_by(|a, b| family(b).cmp(&family(a)).then_with(|| by_specificity(b, a)));
        all.dedup_by_key(|id| family(id));
        all.into_iter().max_by(|&a, &b| model.production(a).weight.total_cmp(&model.production(b).weight))
    }

    /// The most specific production, unless it forbids.
    pub fn allow(&self, model: &Model, live: &Live) -> Option<ProductionId> {
        self.decide(model, live).filter(|&id| !model.production(id).is_forbidden())
    }
}
