//! Link formulas with equal parts shared, and their derivatives (Brzozowski 1964).
//!
//! The derivative by a connector is what is left once that connector is the nearest on its side.
//! Each string of connectors has one derivative, so identical disjuncts merge without being listed.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Dictionary;
use super::connectors::{ConnectorId, Connectors};
use crate::language::grammar::{Formula, Name, Side};
use crate::support::error::{Error, Kind, Result};
use crate::support::index::{IndexVec, id, index_vec};
use crate::support::interrupt;
use crate::support::limits::{Limit, Limits};

id! {
    pub struct ExpressionId;
}

/// In millionths, so that sums are exact.
pub type Cost = i64;

pub const COST_UNIT: f64 = 1e6;

/// An expression whose cheapest disjunct is free, and what to add to all its disjuncts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term {
    pub expression: ExpressionId,
    pub cost: Cost,
}

/// `()`.
pub const UNIT: Term = Term { expression: ExpressionId::new(0), cost: 0 };

#[derive(Clone, PartialEq, Eq, Hash)]
enum Node {
    Connector(ConnectorId),
    And(Arc<[ExpressionId]>),
    Or(Arc<[Term]>),
}

type Derivatives = Arc<[(ConnectorId, Term)]>;

/// Some connectors, sorted.
pub type Dropped = smallvec::SmallVec<[ConnectorId; 16]>;

pub struct Expressions {
    pub connectors: Arc<Connectors>,
    nodes: IndexVec<ExpressionId, Node>,
    node_ids: FxHashMap<Node, ExpressionId>,
    pub size: usize,
    /// By what each may cost.
    macros: FxHashMap<(Name, Option<Cost>), Option<Term>>,
    being_read: FxHashSet<Name>,
    without_side: FxHashMap<(ExpressionId, Side), Option<Term>>,
    derivatives: FxHashMap<(ExpressionId, Side), Derivatives>,
    contents: FxHashMap<ExpressionId, Arc<[ConnectorId]>>,
    narrowed: FxHashMap<(ExpressionId, Dropped), Option<Term>>,
    pub limits: Limits,
}

fn in_units(cost: f64) -> Cost {
    (cost * COST_UNIT).round() as Cost
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Disjunct {
    pub penalty: u32,
    pub cost: Cost,
    length: usize,
    /// The first few, as they are written.
    pub connectors: Vec<ConnectorId>,
}

impl Disjunct {
    fn and(mut self, other: Disjunct) -> Disjunct {
        const MOST_LISTED: usize = 20;
        self.connectors.extend(other.connectors);
        self.connectors.truncate(MOST_LISTED);
        Disjunct {
            penalty: self.penalty.saturating_add(other.penalty),
            cost: self.cost.saturating_add(other.cost),
            length: self.length.saturating_add(other.length),
            connectors: self.connectors,
        }
    }
}

impl Term {
    pub fn plus(self, cost: Cost) -> Term {
        Term { cost: self.cost.saturating_add(cost), ..self }
    }
}

impl Expressions {
    pub fn new(connectors: Arc<Connectors>, limits: Limits) -> Expressions {
        Expressions {
            connectors,
            nodes: index_vec![Node::And(Arc::new([]))],
            node_ids: FxHashMap::default(),
            size: 0,
            macros: FxHashMap::default(),
            being_read: FxHashSet::default(),
            without_side: FxHashMap::default(),
            derivatives: FxHashMap::default(),
            contents: FxHashMap::default(),
            narrowed: FxHashMap::default(),
            limits,
        }
    }

    fn intern(&mut self, node: Node, size: usize, cost: Cost) -> Term {
        let expression = *self.node_ids.entry(node).or_insert_with_key(|node| {
            self.size += size;
            self.nodes.push(node.clone())
        });
        Term { expression, cost }
    }

    pub fn check_size(&self) -> Result<()> {
        // The limit counts ground rules, each of which takes about the memory of this many parts.
        const PARTS_PER_RULE: usize = 10;
        interrupt::check()?;
        self.limits.check(Limit::Ground, self.size / PARTS_PER_RULE)
    }

    fn and(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        // Flattening shares states, but macros that double at each level must stay nested.
        const MOST_FLATTENED: usize = 256;
        let mut parts = Vec::new();
        let mut cost: Cost = 0;
        for term in terms {
            cost = cost.saturating_add(term.cost);
            match &self.nodes[term.expression] {
                Node::And(inner) if inner.len() <= MOST_FLATTENED => parts.extend(inner.iter()),
                _ => parts.push(term.expression),
            }
        }
        match parts[..] {
            [] => UNIT.plus(cost),
            [expression] => Term { expression, cost },
            _ => self.intern(Node::And(parts[..].into()), parts.len(), cost),
        }
    }

    /// `None` is the formula that nothing satisfies.
    fn or(&mut self, terms: impl IntoIterator<Item = Term>) -> Option<Term> {
        let mut parts = Vec::new();
        for term in terms {
            match &self.nodes[term.expression] {
                Node::Or(inner) => parts.extend(inner.iter().map(|part| part.plus(term.cost))),
                _ => parts.push(term),
            }
        }
        parts.sort_unstable();
        parts.dedup_by_key(|part| part.expression);
        let cheapest = parts.iter().map(|part| part.cost).min()?;
        Some(match parts[..] {
            [only] => only,
            _ => self.intern(
                Node::Or(parts.iter().map(|part| part.plus(cheapest.saturating_neg())).collect()),
                parts.len(),
                cheapest,
            ),
        })
    }

    /// `{connector} & term`.
    pub fn after_optional(&mut self, connector: ConnectorId, term: Term) -> Term {
        let connector = self.intern(Node::Connector(connector), 1, 0);
        let optional = self.or([connector, UNIT]).unwrap_or(UNIT);
        self.and([optional, term])
    }

    /// `None` if the cutoff leaves nothing of it.
    pub fn of(&mut self, formula: &Formula, dictionary: &Dictionary) -> Result<Option<Term>> {
        self.read(formula, dictionary, dictionary.cutoff.map(in_units), 0)
    }

    /// Each part of an `&` may spend the whole `budget`, which is what the brackets round it leave of the cutoff.
    fn read(
        &mut self,
        formula: &Formula,
        dictionary: &Dictionary,
        budget: Option<Cost>,
        depth: usize,
    ) -> Result<Option<Term>> {
        // One pair of brackets can hold a cost, an option, an `or` and an `&`.
        const LEVELS_PER_BRACKET: usize = 4;
        self.limits.check(Limit::Nesting, depth / LEVELS_PER_BRACKET)?;
        let is_affordable = budget.is_none_or(|budget| budget >= 0);
        let mut read_all = |parts: &[Formula]| {
            parts.iter().map(|part| self.read(part, dictionary, budget, depth + 1)).collect::<Result<Vec<_>>>()
        };
        let all_of =
            |terms: Vec<Option<Term>>| terms.into_iter().collect::<Option<Vec<Term>>>().filter(|_| is_affordable);
        Ok(match formula {
            Formula::And(parts) => all_of(read_all(parts)?).map(|terms| self.and(terms)),
            Formula::EitherOrder(parts) => {
                all_of(read_all(parts)?).map_or(Ok(None), |terms| self.either_order(terms))?
            }
            Formula::Or(parts) => {
                let terms = read_all(parts)?;
                self.or(terms.into_iter().flatten())
            }
            Formula::Optional(inner) => {
                let term = self.read(inner, dictionary, budget, depth + 1)?;
                self.or(term.into_iter().chain(is_affordable.then_some(UNIT)))
            }
            Formula::Cost(inner, _) | Formula::Dialect(inner, _) => {
                let cost = in_units(dictionary.cost_of(formula));
                let budget = budget.map(|budget| budget.saturating_sub(cost));
                self.read(inner, dictionary, budget, depth + 1)?.map(|term| term.plus(cost))
            }
            Formula::Macro(name) => self.read_macro(*name, dictionary, budget, depth + 1)?.filter(|_| is_affordable),
            Formula::Connector(connector) => {
                let id = self.connectors.find(connector).filter(|_| is_affordable);
                id.map(|id| self.intern(Node::Connector(id), 1, 0))
            }
        })
    }

    fn either_order(&mut self, terms: Vec<Term>) -> Result<Option<Term>> {
        let mut all = UNIT;
        for (depth, term) in terms.into_iter().enumerate() {
            self.limits.check(Limit::Nesting, depth)?;
            let orders = [self.and([all, term]), self.and([term, all])];
            all = self.or(orders).unwrap_or(all);
        }
        Ok(Some(all))
    }

    fn read_macro(
        &mut self,
        name: Name,
        dictionary: &Dictionary,
        budget: Option<Cost>,
        depth: usize,
    ) -> Result<Option<Term>> {
        let mistake = |what| {
            Error::new(Kind::Grammar, format!("the macro {name} {what}"))
                .hint(format!("define it with `%link {name}: FORMULA`"))
        };
        if let Some(&known) = self.macros.get(&(name, budget)) {
            return Ok(known);
        }
        if !self.being_read.insert(name) {
            return Err(mistake("is defined in terms of itself"));
        }
        self.size += 1;
        self.check_size()?;
        let term = self.read(
            dictionary.definition(name).ok_or_else(|| mistake("is not defined"))?,
            dictionary,
            budget,
            depth,
        )?;
        self.being_read.remove(&name);
        self.macros.insert((name, budget), term);
        Ok(term)
    }

    /// The disjunct whose connectors have the least `penalty`, then the least cost, then the fewest of them.
    pub fn least_penalised(
        &self,
        expression: ExpressionId,
        penalty: &impl Fn(ConnectorId) -> u32,
        known: &mut FxHashMap<ExpressionId, Disjunct>,
    ) -> Disjunct {
        if let Some(best) = known.get(&expression) {
            return best.clone();
        }
        let best = match &self.nodes[expression] {
            &Node::Connector(id) => Disjunct { penalty: penalty(id), cost: 0, length: 1, connectors: vec![id] },
            Node::And(parts) => {
                parts.iter().fold(Disjunct::default(), |all, &part| all.and(self.least_penalised(part, penalty, known)))
            }
            Node::Or(parts) => {
                let of = |part: &Term| {
                    Disjunct { cost: part.cost, ..Disjunct::default() }.and(self.least_penalised(
                        part.expression,
                        penalty,
                        known,
                    ))
                };
                parts.iter().map(of).min().unwrap_or_default()
            }
        };
        known.insert(expression, best.clone());
        best
    }

    /// Rebuilds a node from its parts, as `change` leaves them.
    fn map(&mut self, node: Node, mut change: impl FnMut(&mut Self, ExpressionId) -> Option<Term>) -> Option<Term> {
        match node {
            Node::Connector(_) => None,
            Node::And(parts) => {
                parts.iter().map(|&part| change(self, part)).collect::<Option<Vec<_>>>().map(|terms| self.and(terms))
            }
            Node::Or(parts) => {
                let terms: Vec<Term> =
                    parts.iter().filter_map(|part| Some(change(self, part.expression)?.plus(part.cost))).collect();
                self.or(terms)
            }
        }
    }

    /// The disjuncts that have none of these connectors.
    pub fn narrow(&mut self, expression: ExpressionId, dropped: Dropped) -> Option<Term> {
        let key = (expression, dropped);
        if let Some(&known) = self.narrowed.get(&key) {
            return known;
        }
        let (_, dropped) = &key;
        let kept = self.filter(expression, &|id| dropped.binary_search(&id).is_err(), &mut FxHashMap::default());
        self.size += dropped.len();
        self.narrowed.insert(key, kept);
        kept
    }

    fn filter(
        &mut self,
        expression: ExpressionId,
        keep: &impl Fn(ConnectorId) -> bool,
        done: &mut FxHashMap<ExpressionId, Option<Term>>,
    ) -> Option<Term> {
        match self.nodes[expression].clone() {
            Node::Connector(connector) => keep(connector).then_some(Term { expression, cost: 0 }),
            _ if done.contains_key(&expression) => done[&expression],
            node => {
                let kept = self.map(node, |this, part| this.filter(part, keep, done));
                done.insert(expression, kept);
                kept
            }
        }
    }

    /// The disjuncts with no connector on one side.
    pub fn without(&mut self, expression: ExpressionId, side: Side) -> Option<Term> {
        match self.nodes[expression].clone() {
            Node::Connector(connector) => {
                (self.connectors.get(connector).side != side).then_some(Term { expression, cost: 0 })
            }
            node => self.without_side.get(&(expression, side)).copied().unwrap_or_else(|| {
                let rest = self.map(node, |this, part| this.without(part, side));
                self.without_side.insert((expression, side), rest);
                rest
            }),
        }
    }

    /// Sorted.
    pub fn connectors_in(&mut self, expression: ExpressionId) -> Arc<[ConnectorId]> {
        if let Some(known) = self.contents.get(&expression) {
            return known.clone();
        }
        let mut found = Vec::new();
        let mut pending = vec![expression];
        let mut seen = FxHashSet::default();
        while let Some(expression) = pending.pop() {
            match &self.nodes[expression] {
                _ if !seen.insert(expression) => {}
                Node::Connector(connector) => found.push(*connector),
                Node::And(parts) => pending.extend(parts.iter()),
                Node::Or(parts) => pending.extend(parts.iter().map(|part| part.expression)),
            }
        }
        found.sort_unstable();
        self.size += found.len();
        self.contents.entry(expression).or_insert(found.into()).clone()
    }

    /// Each connector that can be the nearest on one side, with what is then left.
    pub fn derivatives(&mut self, expression: ExpressionId, side: Side) -> Result<Arc<[(ConnectorId, Term)]>> {
        if let Some(known) = self.derivatives.get(&(expression, side)) {
            return Ok(known.clone());
        }
        let mut found: Vec<(ConnectorId, Term)> = Vec::new();
        match self.nodes[expression].clone() {
            Node::Connector(connector) => {
                found.extend((self.connectors.get(connector).side == side).then_some((connector, UNIT)))
            }
            Node::Or(parts) => {
                for part in parts.iter() {
                    let of_part = self.derivatives(part.expression, side)?;
                    found.extend(of_part.iter().map(|&(first, rest)| (first, rest.plus(part.cost))));
                }
            }
            Node::And(parts) => {
                let mut passed = UNIT;
                for (at, &part) in parts.iter().enumerate() {
                    self.check_size()?;
                    for &(first, rest) in self.derivatives(part, side)?.iter() {
                        let later = parts[at + 1..].iter().map(|&expression| Term { expression, cost: 0 });
                        found.push((first, self.and([passed, rest].into_iter().chain(later))));
                    }
                    let Some(other_side) = self.without(part, side) else { break };
                    passed = self.and([passed, other_side]);
                }
            }
        }
        found.sort_unstable();
        let by_connector = found.chunk_by(|a, b| a.0 == b.0);
        let merged: Arc<[_]> =
            by_connector.filter_map(|same| Some((same[0].0, self.or(same.iter().map(|entry| entry.1))?))).collect();
        self.size += merged.len();
        self.derivatives.insert((expression, side), merged.clone());
        Ok(merged)
    }
}
