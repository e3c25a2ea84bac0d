//! What a word that a linkage leaves out would need in order to be linked.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::automata::Builder;
use super::connectors::{ConnectorId, names_match, without_subscript};
use crate::language::grammar::{Connector, Side};
use crate::parse::lattice::Lattice;
use crate::parse::model::{Model, WordId};
use crate::parse::{Link, Parse, Structure};
use crate::support::error::Result;

/// A word's disjunct that comes nearest to being linked.
pub struct Wants {
    pub word: WordId,
    pub connectors: Vec<Want>,
}

pub struct Want {
    pub connector: Connector,
    pub offer: Offer,
}

/// The best that the words in reach can do for a connector.
#[derive(Clone, Copy)]
pub enum Offer {
    /// It matches, but not along with all else.
    Taken(WordId),
    /// The capitals agree, but not the subscripts.
    Near(WordId, Connector),
    None,
    NoneInTheGrammar,
}

impl Offer {
    /// The matches have been tried in vain, so a near miss is the likelier cause.
    fn penalty(self) -> u32 {
        match self {
            Offer::Near(..) => 1,
            Offer::Taken(_) => 2,
            Offer::None => 5,
            Offer::NoneInTheGrammar => 20,
        }
    }
}

/// The words of the linkage that a link from some pieces could reach without crossing another, the nearest first.
fn in_reach(parse: &Parse, pieces: &Range<usize>) -> Vec<(Side, WordId)> {
    let Structure::Links(links) = &parse.structure else { return Vec::new() };
    let next = parse.words.partition_point(|word| word.tokens.end <= pieces.start);
    let is_hidden = |at: usize| {
        let parts_them =
            |link: &Link| (link.left..link.right).contains(&at) != (link.left < next && next <= link.right);
        links.iter().any(|link| link.left != at && link.right != at && parts_them(link))
    };
    let around =
        (0..next).rev().map(|at| (Side::Left, at)).chain((next..parse.words.len()).map(|at| (Side::Right, at)));
    around.filter(|&(_, at)| !is_hidden(at)).map(|(side, at)| (side, parse.words[at].id)).collect()
}

/// For the best sense of the word over some pieces. `None` if it has no disjunct at all.
pub fn wants(model: &Model, lattice: &Lattice, parse: &Parse, pieces: Range<usize>) -> Result<Option<Wants>> {
    let connectors = model.links.connectors();
    let is_linked = |at: usize| parse.words.iter().any(|word| word.tokens.contains(&at));
    let mut others = in_reach(parse, &pieces);
    for arc in lattice.arcs.iter().filter(|arc| !arc.tokens.clone().any(is_linked)) {
        others.extend((arc.tokens.end <= pieces.start).then_some((Side::Left, arc.word)));
        others.extend((arc.tokens.start >= pieces.end).then_some((Side::Right, arc.word)));
    }
    Builder::lend(model, |builder| {
        let mut offered: Vec<(WordId, ConnectorId)> = Vec::new();
        for (side, word) in others {
            let Some(term) = builder.term(&model.links, word)? else { continue };
            let own = builder.expressions.connectors_in(term.expression);
            offered.extend(own.iter().filter(|&&id| connectors.get(id).side != side).map(|&id| (word, id)));
        }
        let offer = |id: ConnectorId| {
            let (own, partners) = (connectors.get(id), connectors.partners.get(id));
            let is_near =
                |other: &Connector| other.side != own.side && names_match(without_subscript(&other.name), &own.name);
            if let Some(&(word, _)) = offered.iter().find(|other| partners.contains(&other.1)) {
                return Offer::Taken(word);
            }
            match offered.iter().find(|other| is_near(connectors.get(other.1))) {
                Some(&(word, other)) => Offer::Near(word, *connectors.get(other)),
                None if partners.is_empty() => Offer::NoneInTheGrammar,
                None => Offer::None,
            }
        };
        let mut senses = Vec::new();
        let is_inside =
            |tokens: &Range<usize>| !tokens.is_empty() && pieces.start <= tokens.start && tokens.end <= pieces.end;
        for arc in lattice.arcs.iter().filter(|arc| is_inside(&arc.tokens)) {
            let Some(term) = builder.term(&model.links, arc.word)? else { continue };
            let mut best = builder.expressions.least_penalised(
                term.expression,
                &|id| offer(id).penalty(),
                &mut FxHashMap::default(),
            );
            best.cost = best.cost.saturating_add(term.cost);
            senses.push((best.connectors.is_empty(), best, arc.word));
        }
        Ok(senses.into_iter().min().map(|(_, best, word)| {
            let want = |id| Want { connector: *connectors.get(id), offer: offer(id) };
            Wants { word, connectors: best.connectors.into_iter().map(want).collect() }
        }))
    })
}
