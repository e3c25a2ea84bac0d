//! The derivation in one engine's forest of a parse that another engine found.
//!
//! There can be astronomically many tied parses, so they are not tried in the forest's own order, but
//! by how few of their inferences contradict the parse.

use rustc_hash::FxHashSet;

use super::forest::{Derivation, Edge, ItemId, Order, Ranking};
use super::items::{Action, Form};
use super::model::{Model, ProductionId, ROOT, Role};
use super::tree::Tree;
use super::{Chart, Parse, Referents, Structure};
use crate::language::grammar::Side;
use crate::support::error::Result;
use crate::support::index::IdSet;
use crate::support::interrupt;

/// How many derivations are tried. The first is nearly always the one.
const MOST_TRIED: usize = 2000;
/// What an inference that agrees costs beside one that does not, so that no cycle is free.
const AGREEING: f64 = 1e-7;

/// Whether two engines have found the same parse, though they may number its nodes differently.
pub fn is_same(a: &Parse, b: &Parse) -> bool {
    let words = |parse: &Parse| parse.words.iter().map(|word| (word.id, word.tokens.clone())).collect::<Vec<_>>();
    let nodes = |tree: &Tree| {
        let mut found = Vec::new();
        let mut pending = vec![tree.nodes.last_idx()];
        while let Some(node) = pending.pop() {
            found.push((tree.node(node).production, tree.node(node).children.len()));
            pending.extend(&tree.node(node).children);
        }
        found
    };
    match (&a.structure, &b.structure) {
        _ if words(a) != words(b) => false,
        (Structure::Links(one), Structure::Links(other)) => one == other && a.weight == b.weight,
        _ => a.tree().map(nodes) == b.tree().map(nodes),
    }
}

/// What a parse is made of. Positions count tokens.
#[derive(PartialEq, Eq, Hash)]
enum Fact {
    Spans(ProductionId, usize, usize),
    HeadedAt(ProductionId, usize),
    Depends { dependent: usize, head: usize },
}

struct Facts<'a> {
    model: &'a Model,
    chart: &'a Chart,
    parse: &'a Parse,
    known: FxHashSet<Fact>,
}

impl<'a> Facts<'a> {
    fn new(model: &'a Model, chart: &'a Chart, parse: &'a Parse, tree: &Tree) -> Facts<'a> {
        let length = chart.lattice.positions[chart.lattice.end()];
        let tokens = |word: usize| parse.words.get(word).map_or(length..length, |word| word.tokens.clone());
        let mut known = FxHashSet::default();
        for node in &tree.nodes {
            if let (Some(production), Some(head)) = (node.production, node.head) {
                known.insert(Fact::Spans(production, tokens(node.span.start).start, tokens(node.span.end - 1).end));
                known.insert(Fact::HeadedAt(production, tokens(head).start));
            }
        }
        for (node, at) in tree.dependencies() {
            if let (Some(dependent), Some(head)) = (tree.node(node.children[at]).head, node.head) {
                known.insert(Fact::Depends { dependent: tokens(dependent).start, head: tokens(head).start });
            }
        }
        Facts { model, chart, parse, known }
    }

    fn head_of(&self, item: Option<ItemId>) -> Option<usize> {
        let Form::Heads(form) = self.chart.forest.item(item?).form else { return None };
        Some(self.chart.lattice.arc(form.head()?).tokens.start)
    }

    /// A frame's turn from right to left is no part of a parse, and nor is a step of a regular rule.
    fn is_silent(&self, production: ProductionId) -> bool {
        matches!(self.model.production(production).role, Role::Flip | Role::Place(_))
    }

    /// False only where the inference is plainly no part of the parse.
    fn allow(&self, id: ItemId, edge: &Edge) -> bool {
        let Chart { forest, lattice, referents, .. } = self.chart;
        let (arrival, head, dependent) = match (edge.action, referents) {
            (Action::Word(arc), _) => {
                let arc = lattice.arc(arc);
                let is_read = |word: &super::ParsedWord| word.id == arc.word && word.tokens == arc.tokens;
                return arc.word == ROOT || self.parse.words.iter().any(is_read);
            }
            (Action::Reduce(Some(production)), _) => {
                let item = forest.item(id);
                let (start, end) = (lattice.positions[item.start], lattice.positions[item.end]);
                return start == end
                    || self.is_silent(production)
                    || self.known.contains(&Fact::Spans(production, start, end));
            }
            (Action::Begin(entry), Referents::Heads(automata, _)) => {
                (&automata.entries[entry], self.head_of(Some(id)), None)
            }
            (Action::Hook(step), Referents::Heads(automata, _)) => {
                (&automata.moves[step].arrival, self.head_of(Some(id)), self.head_of(edge.premises[0]))
            }
            (Action::Attach(step), Referents::Heads(automata, _)) => {
                let [left, right] = edge.premises.map(|premise| self.head_of(premise));
                match automata.moves[step].side {
                    Side::Left => (&automata.moves[step].arrival, right, left),
                    Side::Right => (&automata.moves[step].arrival, left, right),
                }
            }
            _ => return true,
        };
        let (Some(head), Referents::Heads(automata, _)) = (head, referents) else { return true };
        let is_used = |own: ProductionId| self.is_silent(own) || self.known.contains(&Fact::HeadedAt(own, head));
        dependent.is_none_or(|dependent| self.known.contains(&Fact::Depends { dependent, head }))
            && automata.productions(arrival).into_iter().all(is_used)
    }
}

pub fn derivation_of(model: &Model, chart: &Chart, order: &Order, parse: &Parse) -> Result<Option<Derivation>> {
    let (Some(goal), Some(tree)) = (chart.goal, parse.tree()) else { return Ok(None) };
    let facts = Facts::new(model, chart, parse, tree);
    let mut contrary = IdSet::new(chart.forest.edge_count());
    for (step, &item) in order.members.all().iter().enumerate() {
        interrupt::check_at(step)?;
        contrary.extend(chart.forest.edges_of(item).filter(|(_, edge)| !facts.allow(item, edge)).map(|(id, _)| id));
    }
    let mut ranking = Ranking::new(&chart.forest, order, move |id, _| if contrary[id] { -1.0 } else { -AGREEING })?;
    for rank in 0..MOST_TRIED {
        let Some(derivation) = ranking.derivation(&chart.forest, goal, rank)? else { break };
        if is_same(&chart.decode(model, &derivation), parse) {
            return Ok(Some(derivation));
        }
    }
    Ok(None)
}
