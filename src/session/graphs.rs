//! Automata, lattices and forests as graphs to be drawn.

use rustc_hash::FxHashMap;

use crate::debug::failure;
use crate::language::grammar::labelled;
use crate::parse::lattice::tokens::Tokens;
use crate::parse::lattice::{Arc, Lattice, NodeId, tokens};
use crate::parse::model::{Capability, Model, PHRASE, ROOT, Role, TOP, WORD};
use crate::parse::{Notation, Parses};
use crate::report::render::picture::{Graph, GraphEdge, GraphNode, Shape};
use crate::support::error::{Error, Kind, Result};
use crate::support::wording;

fn add(graph: &mut Graph, label: String, shape: Shape) -> usize {
    graph.nodes.push(GraphNode { label, shape });
    graph.nodes.len() - 1
}

fn weighed(label: String, log: f64) -> String {
    if log == 0.0 { label } else { format!("{label} [{}]", wording::weight(log)).trim_start().to_owned() }
}

fn state_shape(is_final: bool) -> Shape {
    if is_final { Shape::DoubleCircle } else { Shape::Circle }
}

/// As in `quokka as UNK/NOUN`, or only the word if it was typed so.
fn reading(model: &Model, tokens: &Tokens, arc: &Arc) -> String {
    let word = model.token(arc.word);
    if tokens.on_arc(model, arc) == word { word } else { format!("{} as {word}", tokens.as_typed(arc.tokens.clone())) }
}

pub fn lattice(model: &Model, tokens: &Tokens, lattice: &Lattice) -> Graph {
    let node = |node: NodeId| GraphNode { label: node.index().to_string(), shape: state_shape(node == lattice.end()) };
    let edge = |arc: &Arc| GraphEdge {
        from: arc.from.index(),
        to: arc.to.index(),
        label: weighed(reading(model, tokens, arc), arc.weight),
    };
    Graph {
        nodes: lattice.nodes().map(node).collect(),
        edges: lattice.arcs.iter().map(edge).collect(),
        left_to_right: true,
    }
}

/// For rules, the states are the categories on the word's way up.
pub fn automaton(model: &Model, token: &str) -> Result<Graph> {
    let words = match token {
        "$" => vec![ROOT],
        _ => tokens::readings(model, token).iter().map(|&(word, _)| word).collect(),
    };
    if words.is_empty() || model.has(Capability::Links) {
        let unknown = failure::unknown(model, token).map(|word| word.to_string());
        return Err(Error::usage(unknown.unwrap_or_else(|| "`:show WORD` gives a link grammar's formulas".to_owned())));
    }
    let mut graph = Graph { left_to_right: true, ..Graph::default() };
    for word in words {
        let mut states = FxHashMap::from_iter([(WORD, add(&mut graph, model.token(word), Shape::Point))]);
        for (id, overridden_by) in model.shapes()?.headed_by(model, word)? {
            if overridden_by.is_some() {
                continue;
            }
            let production = model.production(id);
            let (head, _) = production.children[production.head];
            let [from, to] = [head, production.lhs].map(|cat| {
                let shape = state_shape(matches!(cat, PHRASE | TOP));
                *states.entry(cat).or_insert_with(|| add(&mut graph, model.label(cat), shape))
            });
            let child = |at: usize| model.child(production.children[at]);
            let dependents = production.dependents().map(|at| match production.role {
                Role::Move { label, .. } => {
                    format!("{} {}", production.side_of(at), labelled(label, child(at).pattern))
                }
                _ => format!("{} {}", production.side_of(at), child(at)),
            });
            let label = weighed(dependents.collect::<Vec<_>>().join(", "), production.weight);
            graph.edges.push(GraphEdge { from, to, label });
        }
    }
    Ok(graph)
}

/// The items of all the parses. Where an item has several derivations, each is a point below it.
pub fn forest(model: &Model, tokens: &Tokens, parses: &Parses) -> Result<Graph> {
    const MOST_EDGES: usize = 5000;
    let forest = &parses.chart.forest;
    let notation = Notation::new(model, &parses.chart)?;
    if forest.edges_in(&parses.order).nth(MOST_EDGES).is_some() {
        let message = format!("a forest of more than {MOST_EDGES} inferences cannot be read as a picture");
        return Err(Error::new(Kind::Limit, message).hint("`:choices` narrows it"));
    }
    let mut graph = Graph::default();
    let mut nodes = FxHashMap::default();
    for &id in parses.order.members.all() {
        let item = forest.item(id);
        let mut label = format!("{}\n{}-{}", notation.item(item), item.start.index(), item.end.index());
        let lattice = &parses.chart.lattice;
        let mut arcs = lattice.leaving(item.start).iter().map(|&arc| lattice.arc(arc));
        if let Some(arc) = arcs.find(|arc| arc.to == item.end && tokens.on_arc(model, arc) != model.token(arc.word)) {
            label += &format!(" {}", tokens.as_typed(arc.tokens.clone()));
        }
        nodes.insert(id, add(&mut graph, label, Shape::Box));
    }
    let line = |from, to| GraphEdge { from, to, label: String::new() };
    for (item, edge) in forest.edges_in(&parses.order) {
        let mut from = nodes[&item];
        if forest.edges_of(item).nth(1).is_some() {
            from = add(&mut graph, String::new(), Shape::Point);
            graph.edges.push(line(nodes[&item], from));
        }
        graph.edges.extend(edge.premises().map(|premise| line(from, nodes[&premise])));
    }
    Ok(graph)
}
