//! How far apart the words of a lattice are, as length limits and null links count.

use crate::language::grammar::Side;
use crate::parse::lattice::{Arc, ArcId, Lattice, NodeId};
use crate::parse::model::Lexicon;
use crate::support::index::{IndexVec, index_vec};

/// How far out a word lies on one side: greater is farther right, or farther left.
pub type Reach = i32;

/// Less far out than any word.
pub const NOWHERE: Reach = Reach::MIN;

pub fn outwards(side: Side, node: NodeId) -> Reach {
    let position = node.index() as Reach;
    if side == Side::Right { position } else { -position }
}

/// The end of an arc that faces one side.
pub fn facing(side: Side, arc: &Arc) -> NodeId {
    if side == Side::Right { arc.to } else { arc.from }
}

pub struct Places {
    /// For each arc, the most words that can come before it. An idiom stands where its last word does.
    numbers: IndexVec<ArcId, u32>,
    /// For each node, the fewest words up to each later one, as far as so many may be left out.
    gaps: IndexVec<NodeId, Vec<u8>>,
    most_skipped: u8,
}

impl Places {
    pub fn new(lexicon: &Lexicon, lattice: &Lattice, most_skipped: u8) -> Places {
        let width = |arc: &Arc| match lexicon.word(arc.word).idiom() {
            Some(parts) if arc.tokens.len() > 1 => parts.count() as u32,
            _ => 1,
        };
        let widths: IndexVec<ArcId, u32> = lattice.arcs.iter().map(width).collect();
        let mut before: IndexVec<NodeId, u32> = index_vec![0; lattice.positions.len()];
        for (arc, width) in lattice.arcs.iter().zip(&widths) {
            before[arc.to] = before[arc.to].max(before[arc.from] + width);
        }
        let numbers = lattice.arcs.iter().zip(&widths).map(|(arc, width)| before[arc.from] + width - 1).collect();
        let gaps_from = |from: NodeId| {
            let mut gaps = vec![0];
            for to in lattice.nodes().skip(from.index() + 1).take_while(|_| most_skipped > 0) {
                let by_arc = |&arc: &ArcId| {
                    let start = lattice.arc(arc).from.index().checked_sub(from.index())?;
                    // A wall counts twice, since a linkage without it says little.
                    Some(u32::from(*gaps.get(start)?) + widths[arc] + u32::from(lattice.arc(arc).tokens.is_empty()))
                };
                // A token that is no word has no arc.
                let is_token = lattice.positions[to] > lattice.positions[to - 1];
                let by_token = if is_token { u32::from(gaps[gaps.len() - 1]) + 1 } else { u32::MAX };
                let fewest = lattice.entering(to).iter().filter_map(by_arc).fold(by_token, u32::min);
                gaps.push(u8::try_from(fewest).unwrap_or(u8::MAX));
            }
            gaps
        };
        Places { numbers, gaps: lattice.nodes().map(gaps_from).collect(), most_skipped }
    }

    /// The length of a link.
    pub fn distance(&self, first: ArcId, second: ArcId) -> u32 {
        self.numbers[first].abs_diff(self.numbers[second])
    }

    /// How many words are left out in going from one node to another without any, if so many may be.
    #[inline]
    pub fn gap(&self, from: NodeId, to: NodeId) -> Option<u8> {
        self.gaps[from].get(to.index().checked_sub(from.index())?).copied().filter(|&gap| gap <= self.most_skipped)
    }
}
