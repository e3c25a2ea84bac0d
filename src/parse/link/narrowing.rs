//! Takes out of each word's formula the connectors that nothing in the sentence can match.

use super::connectors::{ConnectorId, Connectors};
use super::expressions::{Dropped, Expressions, Term};
use super::places::{NOWHERE, Reach, facing, outwards};
use crate::parse::lattice::{Arc, ArcId, Lattice};
use crate::support::error::Result;
use crate::support::index::{IndexVec, index_vec};

/// For each connector, how far [`outwards`] its farthest possible partner lies, given where each
/// connector occurs.
fn horizons<'a>(
    connectors: &Connectors,
    occurring: impl Iterator<Item = (&'a Arc, ConnectorId)>,
) -> IndexVec<ConnectorId, Reach> {
    let mut farthest: IndexVec<ConnectorId, Reach> = index_vec![NOWHERE; connectors.partners.keys()];
    let mut horizons = farthest.clone();
    let mut present = Vec::new();
    for (arc, id) in occurring {
        if farthest[id] == NOWHERE {
            present.push(id);
        }
        let side = connectors.get(id).side;
        farthest[id] = farthest[id].max(-outwards(side, facing(side, arc)));
    }
    for id in present {
        horizons[id] = connectors.partners.get(id).iter().map(|&other| farthest[other]).fold(NOWHERE, Reach::max);
    }
    horizons
}

/// Narrows each arc's formula until every connector left has a partner on the right side of it.
pub fn narrow(
    expressions: &mut Expressions,
    lattice: &Lattice,
    terms: &mut IndexVec<ArcId, Option<Term>>,
) -> Result<()> {
    let connectors_of = |expressions: &mut Expressions, term: Option<Term>| {
        term.map(|term| expressions.connectors_in(term.expression)).unwrap_or_default()
    };
    let mut present: IndexVec<ArcId, _> = terms.iter().map(|&term| connectors_of(expressions, term)).collect();
    loop {
        let occurring = lattice.arcs.iter().zip(&present).flat_map(|(arc, own)| own.iter().map(move |&id| (arc, id)));
        let horizons = horizons(&expressions.connectors, occurring);
        let mut changed = false;
        for (id, arc) in lattice.arcs.iter_enumerated() {
            let Some(whole) = terms[id] else { continue };
            let has_no_partner = |&connector: &ConnectorId| {
                let side = expressions.connectors.get(connector).side;
                horizons[connector] < outwards(side, facing(side, arc))
            };
            let dropped: Dropped = present[id].iter().copied().filter(has_no_partner).collect();
            if !dropped.is_empty() {
                expressions.check_size()?;
                terms[id] = expressions.narrow(whole.expression, dropped).map(|kept| kept.plus(whole.cost));
                present[id] = connectors_of(expressions, terms[id]);
                changed = true;
            }
        }
        if !changed {
            return Ok(());
        }
    }
}
