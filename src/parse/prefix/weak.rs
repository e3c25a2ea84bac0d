//! The weak correct-prefix property, which asks only for a sentential form, not a sentence.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::completion::earley_chart;
use crate::language::grammar::Name;
use crate::parse::cfg::{self, Cfg, Dot, Scope, Symbol, SymbolId};
use crate::parse::lattice::{NodeId, tokens};
use crate::parse::model::Model;
use crate::support::error::Result;
use crate::support::graph::reachable;
use crate::support::index::IdSet;

pub struct Excuse {
    /// How many leading tokens the weak property lets through.
    pub correct: usize,
    /// The category or dot that can never be finished.
    pub unfinished: Name,
}

/// Says why, if the weak property accepts more than the `correct` tokens that the strong one does.
pub fn weak_excuse(model: &Model, typed: &[String], correct: usize) -> Result<Option<Excuse>> {
    if model.has_features() || !model.layers.is_word_by_word() {
        return Ok(None);
    }
    let rules = cfg::ground(model, Scope::Unfinished)?;
    let productive = rules.productive(|_| true);
    if productive.is_full() || correct >= typed.len() {
        return Ok(None);
    }
    let cfg = Arc::new(Cfg::new(rules, model.limits)?);
    let (earley, _) = earley_chart(model, &cfg, typed)?;
    let terminals =
        |at: usize| tokens::readings(model, &typed[at]).into_iter().filter_map(|(word, _)| cfg.terminal(word));
    let is_awaited =
        |at: usize| terminals(at).any(|terminal| earley.waiting(NodeId::new(at)).get(terminal).next().is_some());
    let weakly_correct = (0..typed.len()).take_while(|&at| is_awaited(at)).count();
    let mut can_finish = IdSet::new(cfg.dots.len());
    for dot in cfg.dots.indices().rev() {
        let goes_on = cfg.next.get(dot).iter().any(|&(symbol, next)| productive[symbol] && can_finish[next]);
        if goes_on || !cfg.endings.get(dot).is_empty() {
            can_finish.insert(dot);
        }
    }
    // Climb from the word that the strong property refused, to a rule that cannot be finished.
    let mut pending: Vec<(NodeId, SymbolId)> =
        terminals(correct).map(|terminal| (NodeId::new(correct), terminal)).collect();
    let mut seen = FxHashSet::default();
    while let Some((node, symbol)) = pending.pop() {
        for waiter in earley.waiting(node).get(symbol) {
            if !can_finish[waiter.next] {
                let unfinished = blame(&cfg, waiter.next, |symbol| !productive[symbol]).and_then(|symbol| {
                    match cfg.symbols[symbol] {
                        Symbol::Category(cat, _) | Symbol::Group(cat) => Some(model.name(cat)),
                        Symbol::Word(_) => None,
                    }
                });
                return Ok(unfinished.map(|unfinished| Excuse { correct: weakly_correct, unfinished }));
            }
            pending.extend(Some((waiter.origin, cfg.dot(waiter.next).lhs)).filter(|&above| seen.insert(above)));
        }
    }
    Ok(None)
}

/// An unproductive symbol that a dot depends on: one with no rules at all, if there is one.
fn blame(cfg: &Cfg, stuck: Dot, is_unproductive: impl Fn(SymbolId) -> bool) -> Option<SymbolId> {
    let onwards = |dot: Dot| {
        cfg.next.get(dot).iter().flat_map(|&(symbol, next)| {
            is_unproductive(symbol).then_some(Dot::before(symbol)).into_iter().chain([next])
        })
    };
    let needed = reachable(cfg.dots.len(), [stuck], onwards);
    let symbols = || needed.iter().map_while(|dot| cfg.symbol_at(dot));
    symbols().find(|&symbol| cfg.next.get(Dot::before(symbol)).is_empty()).or_else(|| symbols().last())
}
