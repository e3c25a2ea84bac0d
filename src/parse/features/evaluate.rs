//! Working out lambda terms, concatenations and sets, as far as their variables are known.

use std::sync::Arc;

use super::graph::{Graph, Kind, Symbols, Term};
use super::heap::{Heap, Mark, Trouble};
use super::reduce::{fill, reduce};
use super::values::{Reader, Sharing};
use crate::language::grammar::{Expression, Sequence};

struct Evaluation<'a> {
    heap: &'a mut Heap,
    symbols: &'a Symbols,
    most: usize,
}

/// A lambda term, and what fills each of its holes.
pub type Filled = (Arc<Expression>, Vec<Term>);

fn hole(number: usize) -> Arc<Expression> {
    Arc::new(Expression::Hole(number as u32))
}

impl Heap {
    /// Brings up to date the nodes that came after a mark. None of them may be on a cycle.
    pub fn evaluate(&mut self, since: Mark, symbols: &Symbols, most: usize) -> Result<(), Trouble> {
        let nodes = since.nodes..self.mark().nodes;
        let mut evaluation = Evaluation { heap: self, symbols, most };
        for node in nodes {
            if evaluation.heap.resolve(Term::Node(node)) == Term::Node(node) {
                evaluation.value(Term::Node(node))?;
            }
        }
        Ok(())
    }

    fn parts(&self, node: u32) -> Vec<Term> {
        self.branches(node).iter().map(|branch| self.resolve(branch.value)).collect()
    }

    /// A lambda term with the known values put into its holes, and not yet reduced.
    pub fn filled(&self, term: &Arc<Expression>, values: &[Term], symbols: &Symbols) -> Result<Filled, Trouble> {
        let mut open = Vec::new();
        let mut left_open = |value: Term| {
            open.push(value);
            hole(open.len() - 1)
        };
        let mut fillers = Vec::new();
        for &value in values {
            fillers.push(match self.resolve(value) {
                Term::Atom(atom) => Arc::new(Expression::Free(symbols.name(atom))),
                Term::Node(node) => {
                    let Kind::Logic { term, .. } = self.kind(node) else { return Err(Trouble::NoTerm) };
                    let holes: Vec<_> = self.parts(node).into_iter().map(&mut left_open).collect();
                    if holes.is_empty() { term.clone() } else { fill(term, &mut |at| holes[at as usize].clone()) }
                }
                variable => left_open(variable),
            });
        }
        Ok((fill(term, &mut |at| fillers[at as usize].clone()), open))
    }
}

impl Evaluation<'_> {
    fn value(&mut self, term: Term) -> Result<Term, Trouble> {
        let Term::Node(node) = self.heap.resolve(term) else { return Ok(self.heap.resolve(term)) };
        let new = match self.heap.kind(node).clone() {
            Kind::Logic { term, is_reduced } => self.logic(node, &term, is_reduced)?,
            Kind::Sequence(Sequence::Concatenation) => self.joined(node, Sequence::Concatenation, Sequence::Tuple)?,
            Kind::Sequence(Sequence::Union) => self.joined(node, Sequence::Union, Sequence::Set)?,
            Kind::Sequence(Sequence::Set) => {
                let members = self.parts(node)?;
                let sorted = self.in_order(&members);
                (sorted != members).then(|| self.heap.push(Kind::Sequence(Sequence::Set), Graph::in_order(sorted)))
            }
            _ => None,
        };
        if let Some(new) = new {
            self.heap.forward(node, new);
        }
        Ok(new.unwrap_or(Term::Node(node)))
    }

    fn parts(&mut self, node: u32) -> Result<Vec<Term>, Trouble> {
        self.heap.parts(node).into_iter().map(|part| self.value(part)).collect()
    }

    fn logic(&mut self, node: u32, term: &Arc<Expression>, is_reduced: bool) -> Result<Option<Term>, Trouble> {
        let values = self.parts(node)?;
        let is_open = |(at, value): (usize, &Term)| matches!(value, Term::Variable(_)) && !values[..at].contains(value);
        if is_reduced && values.iter().enumerate().all(is_open) {
            return Ok(None);
        }
        let (term, open) = self.heap.filled(term, &values, self.symbols)?;
        let mut term = reduce(&term, self.most)?;
        // Reducing may have dropped, repeated or moved the holes.
        let mut used: Vec<Term> = Vec::new();
        if !open.is_empty() {
            term = fill(&term, &mut |at| {
                let variable = open[at as usize];
                hole(used.iter().position(|&known| known == variable).unwrap_or_else(|| {
                    used.push(variable);
                    used.len() - 1
                }))
            });
        }
        Ok(Some(self.heap.push(Kind::Logic { term, is_reduced: true }, Graph::in_order(used))))
    }

    /// With the parts that are of one kind laid flat.
    fn flattened(&self, parts: &[Term], kind: Sequence) -> Result<Vec<Term>, Trouble> {
        let mut flat = Vec::new();
        for &part in parts {
            match part {
                Term::Node(node) if *self.heap.kind(node) == Kind::Sequence(kind) => flat.extend(self.heap.parts(node)),
                _ => flat.push(part),
            }
        }
        if flat.len() > self.most { Err(Trouble::TooLarge) } else { Ok(flat) }
    }

    fn joined(&mut self, node: u32, joining: Sequence, result: Sequence) -> Result<Option<Term>, Trouble> {
        let parts = self.parts(node)?;
        let flat = self.flattened(&parts, joining)?;
        if flat.iter().any(|part| matches!(part, Term::Variable(_))) {
            return Ok((flat != parts).then(|| self.heap.push(Kind::Sequence(joining), Graph::in_order(flat))));
        }
        let mut members = self.flattened(&flat, result)?;
        if result == Sequence::Set {
            members = self.in_order(&members);
        }
        Ok(Some(self.heap.push(Kind::Sequence(result), Graph::in_order(members))))
    }

    /// Each member once, in an order that does not depend on which variable is which.
    fn in_order(&self, members: &[Term]) -> Vec<Term> {
        let described = |&member: &Term| {
            let mut reader = Reader::new(self.heap, self.symbols, Sharing::Copied);
            let text = reader.value(member).to_string();
            (text, reader.variables_met(), member)
        };
        let mut described: Vec<_> = members.iter().map(described).collect();
        described.sort_by(|a, b| a.0.cmp(&b.0));
        let mut seen = rustc_hash::FxHashSet::default();
        described.iter().filter(|(text, variables, _)| seen.insert((text, variables))).map(|own| own.2).collect()
    }
}
