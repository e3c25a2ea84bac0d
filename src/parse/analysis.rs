//! One parse, and the ways of looking at it.

use std::ops::Range;
use std::sync::Arc;

use super::resolved::Resolved;
use super::scorer::keys::Form;
use super::tree::{Node, Tree, TreeNodeId};
use crate::language::grammar::Name;
use crate::parse::model::{Capability, Model, Role, WordId};
use crate::support::index::IndexVec;
use crate::support::view::{ArcView, ArcWord, LabelledArc, TreeView};

#[derive(Clone, Debug)]
pub struct ParsedWord {
    pub id: WordId,
    pub tokens: Range<usize>,

    /// Whether its transducer arc began before it.
    pub goes_on: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    pub left: usize,
    pub right: usize,
    pub label: String,
}

#[derive(Clone, Debug)]
pub enum Structure {
    Tree(Tree),
    Links(Vec<Link>),
}

#[derive(Clone, Debug)]
pub struct Parse {
    /// The underlying words, walls included and the root symbol left out.
    pub words: Vec<ParsedWord>,
    pub weight: f64,
    pub structure: Structure,
    /// One for each word, if the grammar has a scorer to label its arcs.
    pub forms: Option<Arc<[Form]>>,
}

impl Parse {
    pub fn tree(&self) -> Option<&Tree> {
        if let Structure::Tree(tree) = &self.structure { Some(tree) } else { None }
    }

    /// The word at a position as it is typed; past the end, the root symbol.
    pub fn token(&self, model: &Model, position: usize) -> String {
        self.words.get(position).map_or_else(|| "$".to_owned(), |word| model.token(word.id))
    }

    /// For each word, its head counted from 1, or 0 for a root.
    pub fn heads(&self) -> Option<Vec<usize>> {
        let tree = self.tree()?;
        let mut heads = vec![0; self.words.len()];
        for (node, at) in tree.dependencies() {
            heads[tree.node(node.children[at]).head?] = (node.head? + 1) % (self.words.len() + 1);
        }
        Some(heads)
    }

    /// For each word, its relation to its head, where that has a name. A linkage has none.
    pub fn labels(&self, model: &Model) -> Option<Vec<Option<Name>>> {
        let tree = self.tree()?;
        let mut labels = vec![None; self.words.len()];
        for (node, at) in tree.dependencies() {
            labels[tree.node(node.children[at]).head?] = model.production(node.production?).role.label();
        }
        if let (Some(scorer), Some(forms)) = (&model.layers.scorer, &self.forms) {
            let tags = self.words.iter().map(|word| model.lexicon.word(word.id).tag);
            scorer.label(forms, tags, &self.heads()?, &mut labels);
        }
        Some(labels)
    }

    /// The labels as text, if there are any. A word that hangs from the root is a `root` unless named otherwise.
    pub fn named_labels(&self, model: &Model) -> Option<Vec<Option<&'static str>>> {
        let labels = self.labels(model).filter(|labels| labels.iter().any(Option::is_some) || model.has_labels)?;
        let name =
            |(label, head): (Option<Name>, usize)| label.map(|own| own.as_str()).or((head == 0).then_some("root"));
        Some(labels.into_iter().zip(self.heads()?).map(name).collect())
    }

    /// The user's rules, or for automata one node for each head word, over the grammar's own words.
    pub fn plain_tree(&self, model: &Model) -> Option<TreeView> {
        self.plain_tree_over(model, &self.own_words(model))
    }

    /// The same with these in place of the words.
    pub fn plain_tree_over(&self, model: &Model, words: &[ArcWord]) -> Option<TreeView> {
        if model.has(Capability::Categories) {
            self.labelled_tree(model, words, false, None)
        } else {
            self.flat_tree(words)
        }
    }

    /// The rules used, or the states passed through. `lexicalised` adds head words and the head path.
    pub fn phrase_tree(&self, model: &Model, words: &[ArcWord], lexicalised: bool) -> Option<TreeView> {
        self.labelled_tree(model, words, lexicalised, self.resolved(model).as_ref())
    }

    fn labelled_tree(
        &self,
        model: &Model,
        words: &[ArcWord],
        lexicalised: bool,
        resolved: Option<&Resolved>,
    ) -> Option<TreeView> {
        let tree = self.tree()?;
        let mut view = TreeView::default();
        let mut shown: IndexVec<TreeNodeId, Option<usize>> = IndexVec::with_capacity(tree.nodes.len());
        for (id, node) in tree.nodes.iter_enumerated() {
            let children: Vec<usize> = node.children.iter().filter_map(|&child| shown[child]).collect();
            let of_root = node.head == Some(self.words.len());
            shown.push(match node.production.map(|id| model.production(id)) {
                _ if of_root && children.len() < 2 => children.first().copied(),
                _ if of_root => Some(view.push("$".to_owned(), false, children, None)),
                None => node.head.map(|position| view.push(words[position].token(), true, children, None)),
                Some(production) if matches!(production.role, Role::Final | Role::Leaf) => children.first().copied(),
                Some(production) => {
                    let (name, head) = (model.name(production.lhs), node.head.filter(|_| lexicalised));
                    let label =
                        head.map_or_else(|| name.to_string(), |head| format!("{name}[{}]", words[head].token()));
                    let added = view.push(label, false, children, head.map(|_| node.head_child));
                    if let Some(resolved) = resolved {
                        view.nodes[added].features = resolved.known(id).compact();
                    }
                    Some(added)
                }
            });
        }
        if view.nodes.last().is_none_or(|top| top.is_word) {
            view.push("$".to_owned(), false, (0..view.nodes.len()).collect(), None);
        }
        Some(view)
    }

    /// Each word's node holds its dependents and, in its place among them, the word itself.
    fn flat_tree(&self, words: &[ArcWord]) -> Option<TreeView> {
        let mut dependents = vec![Vec::new(); self.words.len() + 1];
        self.heads()?.into_iter().enumerate().for_each(|(position, head)| dependents[head].push(position));
        let mut order = dependents[0].clone();
        for at in 0..self.words.len() {
            order.extend(&dependents[*order.get(at)? + 1]);
        }
        let mut view = TreeView::default();
        let mut shown = vec![0; self.words.len()];
        for &head in order.iter().rev() {
            let mut children: Vec<usize> = dependents[head + 1].iter().map(|&dependent| shown[dependent]).collect();
            let word = view.push(words[head].token(), true, Vec::new(), None);
            children.insert(dependents[head + 1].partition_point(|&dependent| dependent < head), word);
            shown[head] = view.push(words[head].token(), false, children, None);
        }
        if dependents[0].len() != 1 {
            view.push("$".to_owned(), false, dependents[0].iter().map(|&root| shown[root]).collect(), None);
        }
        Some(view)
    }

    pub fn arcs(&self, model: &Model) -> ArcView {
        let is_wall = |word: &ParsedWord| word.tokens.is_empty() && model.lexicon.word(word.id).text == "LEFT-WALL";
        let has_wall = self.tree().is_none() && self.words.first().is_some_and(is_wall);
        let mut view =
            ArcView { words: self.own_words(model), directed: self.tree().is_some(), has_wall, ..ArcView::default() };
        match &self.structure {
            Structure::Links(links) => {
                view.arcs.extend(links.iter().map(|link| LabelledArc {
                    from: link.left,
                    to: link.right,
                    label: link.label.clone(),
                }));
            }
            Structure::Tree(tree) => {
                let labels = self.labels(model).unwrap_or_default();
                for (node, at) in tree.dependencies() {
                    let (Some(from), Some(to)) = (node.head, tree.node(node.children[at]).head) else { continue };
                    if from == self.words.len() {
                        view.roots.push(to);
                    } else {
                        let named = labels.get(to).and_then(|label| Some(label.as_ref()?.to_string()));
                        let label = named.unwrap_or_else(|| arc_label(model, tree, node, at));
                        view.arcs.push(LabelledArc { from, to, label });
                    }
                }
            }
        }
        view
    }
}

/// For an arc that names no relation: the dependent's category; for an automaton the state it leads to; for a
/// frame the class it fills.
fn arc_label(model: &Model, tree: &Tree, node: &Node, at: usize) -> String {
    if model.has(Capability::Categories) {
        let made_by = tree.node(node.children[at]).production;
        return made_by.map(|id| model.name(model.production(id).lhs).to_string()).unwrap_or_default();
    }
    let Some(production) = node.production.map(|id| model.production(id)) else { return String::new() };

    match production.children[at] {
        _ if model.is_named(production.lhs) => model.name(production.lhs).to_string(),
        (_, test) if test.is_class() => model.lexicon.pattern(test).to_string().trim_start_matches('@').to_owned(),
        _ => String::new(),
    }
}
