//! The share of a sentence's total weight that goes through each dependency.

use super::dependencies::{Layout, head_of};
use crate::language::grammar::Side;
use crate::parse::forest::{Edge, ItemId, Shares};
use crate::parse::items::Action;
use crate::parse::{Chart, Parses, Referents};
use crate::support::error::Result;
use crate::support::interrupt;

impl Parses {
    /// By head and then dependent, counting tokens from 1 with 0 for the root. It needs a whole forest
    /// over a lattice with scores. `None` without such a one, or if there is no parse or the sum diverges.
    pub fn arc_marginals(&self) -> Result<Option<Vec<Vec<f64>>>> {
        let Chart { forest, lattice, goal, referents, .. } = &self.chart;
        let (Some(goal), Referents::Heads(..), Some(_)) = (*goal, referents, &lattice.scores) else { return Ok(None) };
        let shares = Shares::new(forest, &self.order, goal, |edge| edge.weight)?;
        if !shares.total.log().is_finite() {
            return Ok(None);
        }
        let size = lattice.positions[lattice.end()] + 1;
        let mut marginals = vec![vec![0.0; size]; size];
        for (step, &item) in self.order.members.all().iter().enumerate() {
            interrupt::check_at(step)?;
            for (_, edge) in forest.edges_of(item) {
                if let Some([head, dependent]) = dependency(&self.chart, item, edge) {
                    let sum = &mut marginals[(head + 1) % size][dependent + 1];
                    *sum = f64::min(*sum + shares.of(item, edge), 1.0);
                }
            }
        }
        Ok(Some(marginals))
    }
}

/// The positions of the head and the dependent that an inference joins, if it joins any.
fn dependency(chart: &Chart, item: ItemId, edge: &Edge) -> Option<[usize; 2]> {
    let Chart { forest, lattice, referents: Referents::Heads(automata, layout), .. } = chart else { return None };
    let position = |item: Option<ItemId>| Some(lattice.arc(head_of(forest, item?)?).tokens.start);
    let step = match edge.action {
        Action::Hook(_) => return Some([position(Some(item))?, position(edge.premises[0])?]),
        Action::Attach(step) => step,
        _ => return None,
    };
    let [left, right] = match layout {
        Layout::Heads => [position(edge.premises[0])?, position(edge.premises[1])?],
        Layout::Spans => {
            let span = forest.item(item);
            // The root symbol covers no token.
            let last = lattice.positions[span.end] - usize::from(span.end != lattice.end());
            [lattice.positions[span.start], last]
        }
    };
    Some(if automata.moves[step].side == Side::Left { [right, left] } else { [left, right] })
}
