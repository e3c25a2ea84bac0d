//! The shortest and the most probable way to finish a correct prefix.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Language, scans};
use crate::error::Result;
use crate::forest::{Action, Edge, Forest, Keep, Ranking};
use crate::lattice::NodeId;
use crate::model::Model;
use crate::parser::cfg::earley::Earley;
use crate::parser::cfg::incremental::LeftToRight;
use crate::parser::cfg::waiting::Waiter;
use crate::parser::cfg::{Cfg, GOAL, State, Sym};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Preference {
    Shortest,
    Heaviest,
}

impl Preference {
    /// For the edges of [`Language::graph`]. Among equally short ways, the smaller tree comes first.
    pub fn weigh(self, edge: &Edge) -> f64 {
        match self {
            Preference::Heaviest => edge.weight,
            Preference::Shortest if edge.inference.action == Action::Word => -1.0,
            Preference::Shortest => -1e-7,
        }
    }
}

/// Earley's chart for some tokens, which need not be a correct prefix.
pub(super) fn earley_chart(model: &Model, cfg: &Arc<Cfg>, tokens: &[String]) -> Result<(Earley, Forest)> {
    let (mut earley, mut forest) = (Earley::new(cfg.clone()), Forest::new(Keep::All, model.limits));
    earley.advance(&[], None, &mut forest)?;
    for (token, from) in tokens.iter().zip(0..) {
        earley.advance(&scans(model, cfg, token, from, &mut forest), None, &mut forest)?;
    }
    Ok((earley, forest))
}

/// A symbol awaited at some position, once it has been finished.
type Finished = (NodeId, Sym);

/// The best way found to finish something.
#[derive(Clone, Copy)]
struct Way {
    score: f64,
    /// The child that was under way, or else the symbol to begin with.
    after: std::result::Result<Finished, Sym>,
    rest: State,
}

/// The tokens to add under each preference. There is no heaviest where a cycle gains weight.
pub fn complete(language: &Language, tokens: &[String]) -> Result<[Option<Vec<String>>; 2]> {
    let (earley, chart) = earley_chart(language.model(), &language.cfg, tokens)?;
    let (graph, order) = language.graph()?;
    let so_far = Ranking::new(&chart, &chart.order(0..chart.len() as u32)?, |_, edge| edge.weight)?;
    let under = |preference: Preference| -> Result<Option<Vec<String>>> {
        let mut to_come = Ranking::new(graph, order, move |_, edge| preference.weigh(edge))?;
        let inside =
            |waiter: &Waiter| if preference == Preference::Heaviest { so_far.best_score(waiter.item) } else { 0.0 };
        let ways = best_ways(
            &language.cfg,
            &earley,
            tokens.len() as NodeId,
            |w| inside(w) + to_come.best_score(w.next),
            &to_come,
        )?;
        let mut pieces = Vec::new();
        let mut next = ways.get(&(0, GOAL)).filter(|way| way.score.is_finite());
        while let Some(way) = next {
            pieces.push(way.rest);
            pieces.extend(way.after.err());
            next = way.after.ok().and_then(|child| ways.get(&child));
        }
        let mut added = Vec::new();
        for &piece in pieces.iter().rev() {
            added.extend(
                to_come.derivation(graph, piece, 0)?.iter().flat_map(|derivation| language.tokens(graph, derivation)),
            );
        }
        Ok((!pieces.is_empty()).then_some(added))
    };
    Ok([under(Preference::Shortest)?, under(Preference::Heaviest)?])
}

/// Works from the items at the end up through those that wait for them.
fn best_ways(
    cfg: &Cfg,
    earley: &Earley,
    end: NodeId,
    around: impl Fn(&Waiter) -> f64,
    to_come: &Ranking,
) -> Result<FxHashMap<Finished, Way>> {
    let mut ways: FxHashMap<Finished, Way> = FxHashMap::default();
    let mut queue = VecDeque::new();
    let offer = |waiter: Waiter, score: f64, after, ways: &mut FxHashMap<Finished, Way>, queue: &mut VecDeque<_>| {
        let (finished, score) = ((waiter.origin, cfg.state(waiter.next).lhs), score + around(&waiter));
        if ways.get(&finished).is_none_or(|held| score > held.score + 1e-10) {
            ways.insert(finished, Way { score, after, rest: waiter.next });
            queue.push_back((finished, score));
        }
    };
    for symbol in earley.waiting(end).symbols() {
        let begun =
            earley.waiting(end).get(symbol).filter(|waiter| waiter.origin < end || cfg.state(waiter.next).lhs == GOAL);
        begun.for_each(|waiter| offer(waiter, to_come.best_score(symbol), Err(symbol), &mut ways, &mut queue));
    }
    while let Some((finished @ (origin, symbol), score)) = queue.pop_front() {
        crate::interrupt::check()?;
        if ways[&finished].score == score {
            earley
                .waiting(origin)
                .get(symbol)
                .for_each(|waiter| offer(waiter, score, Ok(finished), &mut ways, &mut queue));
        }
    }
    Ok(ways)
}
