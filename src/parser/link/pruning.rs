//! Removes, before parsing, every disjunct with a connector that nothing in the sentence can match.

use rustc_hash::FxHashMap;

use super::connectors::{capitals, names_match};
use super::expressions::{ConnectorId, Expressions, Term};
use crate::error::Result;
use crate::grammar::{Connector, Side};
use crate::graph::Lists;
use crate::lattice::{Arc, Lattice, NodeId};

/// For each connector, those facing it whose names it matches, sorted.
pub fn partners(connectors: &[Connector]) -> Lists<ConnectorId> {
    let mut by_capitals: FxHashMap<(&str, bool), Vec<ConnectorId>> = FxHashMap::default();
    for (connector, id) in connectors.iter().zip(0..) {
        by_capitals.entry((capitals(connector.name.as_str()), connector.side == Side::Left)).or_default().push(id);
    }
    let mut partners = Lists::default();
    for connector in connectors {
        let facing = by_capitals.get(&(capitals(&connector.name), connector.side != Side::Left)).into_iter().flatten();
        partners.push(facing.copied().filter(|&other| names_match(&connector.name, &connectors[other as usize].name)));
    }
    partners
}

/// How far out a word lies on one side: greater is farther right, or farther left.
pub fn outwards(side: Side, node: NodeId) -> i64 {
    if side == Side::Right { i64::from(node) } else { -i64::from(node) }
}

/// The end of an arc that faces one side.
pub fn facing(side: Side, arc: &Arc) -> NodeId {
    if side == Side::Right { arc.to } else { arc.from }
}

/// For each connector, how far [`outwards`] its farthest possible partner lies, given where each
/// connector occurs.
pub fn horizons<'a>(
    connectors: &[Connector],
    partners: &Lists<ConnectorId>,
    occurring: impl Iterator<Item = (&'a Arc, ConnectorId)>,
) -> Vec<i64> {
    let mut farthest = vec![i64::MIN; connectors.len()];
    for (arc, id) in occurring {
        let side = connectors[id as usize].side;
        farthest[id as usize] = farthest[id as usize].max(-outwards(side, facing(side, arc)));
    }
    partners.iter().map(|own| own.iter().map(|&other| farthest[other as usize]).max().unwrap_or(i64::MIN)).collect()
}

/// Narrows each arc's formula until every connector left has a partner on the right side of it.
pub fn prune(
    expressions: &mut Expressions,
    partners: &Lists<ConnectorId>,
    lattice: &Lattice,
    terms: &mut [Option<Term>],
) -> Result<()> {
    let connectors_of = |expressions: &Expressions, term: Option<Term>| {
        term.map(|term| expressions.connectors_in(term.expression)).unwrap_or_default()
    };
    let mut present: Vec<Vec<ConnectorId>> = terms.iter().map(|&term| connectors_of(expressions, term)).collect();
    let sides: Vec<Side> = expressions.connectors.iter().map(|connector| connector.side).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        let occurring = lattice.arcs.iter().zip(&present).flat_map(|(arc, own)| own.iter().map(move |&id| (arc, id)));
        let horizons = horizons(&expressions.connectors, partners, occurring);
        for ((arc, term), own) in lattice.arcs.iter().zip(terms.iter_mut()).zip(&mut present) {
            let can_link = |id: ConnectorId| {
                horizons[id as usize] >= outwards(sides[id as usize], facing(sides[id as usize], arc))
            };
            if let Some(whole) = term.filter(|_| !own.iter().copied().all(can_link)) {
                expressions.check_size()?;
                *term = expressions
                    .filter(whole.expression, &can_link, &mut FxHashMap::default())
                    .map(|kept| kept.plus(whole.cost));
                *own = connectors_of(expressions, *term);
                changed = true;
            }
        }
    }
    Ok(())
}
