//! Link grammars, parsed by spans over connector automata (Eisner 2000, section 5.7).

mod affixes;
mod automata;
mod connectors;
mod dictionary;
mod domains;
mod expressions;
mod knowledge;
mod narrowing;
mod places;
mod pruning;
mod sifting;
mod spans;
pub mod tokens;
pub mod wants;

pub use automata::Automata;
pub use connectors::names_match;
pub use dictionary::Dictionary;
pub use spans::decode;

use super::algorithms::LINK;
use super::forest::{Forest, Keep};
use super::lattice::Lattice;
use super::lattice::tokens::Input;
use super::{Chart, Parse, Parser, Parses, Referents, axioms, fast};
use crate::support::error::Result;
use spans::Skips;

/// How many more words than the fewest are left out, in search of a linkage that passes post-processing.
const MOST_SLACK: u8 = 2;

impl Parser {
    /// The linkages before post-processing, with how many words they leave out.
    fn linkages(&self, lattice: Lattice, mut forest: Forest, skips: Skips) -> Result<(Parses, u8)> {
        let lattice = self.model.links.with_walls(lattice);
        axioms::add_arcs(&lattice, &mut forest);
        let automata = Automata::new(&self.model, &lattice, skips.most)?;
        let spans::Found { goal, labels, skipped } =
            spans::parse(&self.model, &automata, &lattice, skips, &mut forest)?;
        Ok((
            Parses::new(Chart { algorithm: &LINK, lattice, forest, goal, referents: Referents::Links(labels) })?,
            skipped,
        ))
    }

    /// The complete linkages that pass post-processing, which needs them all.
    pub(super) fn link(&self, lattice: Lattice, mut forest: Forest) -> Result<Parses> {
        if self.model.links.knowledge.has_rules() {
            forest = Forest::new(Keep::All, self.model.limits);
        }
        let (mut parses, _) = self.linkages(lattice, forest, Skips::NONE)?;
        sifting::sift(&self.model, &mut parses)?;
        Ok(parses)
    }

    /// The cheapest complete linkage that post-processing rejects.
    pub fn broken_linkage(&self, tokens: &(impl Input + ?Sized)) -> Result<Option<Parse>> {
        if !self.model.links.knowledge.has_rules() {
            return Ok(None);
        }
        let forest = Forest::new(Keep::All, self.model.limits);
        let (parses, _) = self.linkages(Lattice::new(&self.model, tokens)?, forest, Skips::NONE)?;
        sifting::cheapest_broken(&self.model, &parses)
    }

    /// The best linkage of those that leave out the fewest words, but at least one.
    pub fn skipping_words(&self, tokens: &(impl Input + ?Sized)) -> Result<Option<Parse>> {
        let lattice = Lattice::new(&self.model, tokens)?;
        if !fast::suits(&lattice) {
            return Ok(None);
        }
        let keep = if self.model.links.knowledge.has_rules() { Keep::All } else { Keep::Best };
        let parse =
            |most, slack| self.linkages(lattice.clone(), Forest::new(keep, self.model.limits), Skips { most, slack });
        // The fewer words may be left out, the more can be pruned.
        let mut most: u8 = 1;
        let (mut parses, fewest) = loop {
            let (parses, skipped) = parse(most, 0)?;
            if parses.is_accepted() || most == Skips::MOST || usize::from(most) > lattice.positions.len() {
                break (parses, skipped);
            }
            most = most.saturating_mul(2).min(Skips::MOST);
        };
        let Some(unchecked) = parses.nth(&self.model, 0)? else { return Ok(None) };
        for slack in 0..=MOST_SLACK {
            if slack > 0 {
                parses = parse(fewest.saturating_add(slack).min(Skips::MOST), slack)?.0;
            }
            sifting::sift(&self.model, &mut parses)?;
            if let Some(best) = parses.nth(&self.model, 0)? {
                return Ok(Some(best));
            }
        }
        Ok(Some(unchecked))
    }
}
