//! Beta reduction. Bound variables are numbered, so none can be captured.

use std::sync::Arc;

use super::heap::Trouble;
use crate::language::grammar::{Binder, Expression, Name};

type Term = Arc<Expression>;

/// All work on terms recurses, so their depth is bounded.
const DEEPEST: u32 = 1000;
/// The steps that one reduction may take, for each value that its result may have.
const STEPS_PER_VALUE: usize = 50;

pub fn size(term: &Expression) -> usize {
    match term {
        Expression::Apply(left, right) | Expression::Join(_, left, right) => 1 + size(left) + size(right),
        Expression::Bind(_, _, body) | Expression::Not(body) => 1 + size(body),
        _ => 1,
    }
}

/// A term with each part replaced. `change` is also told how many binders lie between the term and the part.
fn with_parts(term: &Term, mut change: impl FnMut(&Term, u32) -> Result<Term, Trouble>) -> Result<Term, Trouble> {
    Ok(Arc::new(match &**term {
        Expression::Apply(function, argument) => Expression::Apply(change(function, 0)?, change(argument, 0)?),
        Expression::Join(connective, left, right) => Expression::Join(*connective, change(left, 0)?, change(right, 0)?),
        Expression::Bind(binder, name, body) => Expression::Bind(*binder, *name, change(body, 1)?),
        Expression::Not(body) => Expression::Not(change(body, 0)?),
        _ => return Ok(term.clone()),
    }))
}

/// With each hole, from left to right, replaced by a term in which nothing is bound from outside.
pub fn fill(term: &Term, filler: &mut impl FnMut(u32) -> Term) -> Term {
    match **term {
        Expression::Hole(hole) => filler(hole),
        _ => with_parts(term, |part, _| Ok(fill(part, filler))).unwrap_or_else(|_| term.clone()),
    }
}

/// With a free variable bound by a new binder, which lies outside so many others.
pub fn bound(term: &Term, variable: Name, binders: u32) -> Term {
    match **term {
        Expression::Free(name) if name == variable => Arc::new(Expression::Bound(binders)),
        _ => with_parts(term, |part, more| Ok(bound(part, variable, binders + more))).unwrap_or_else(|_| term.clone()),
    }
}

/// The normal form, if it is found in reasonable time and has no more than `most` parts.
pub fn reduce(term: &Term, most: usize) -> Result<Term, Trouble> {
    Reduction { steps: most.saturating_mul(STEPS_PER_VALUE), room: most }.normal(term, 0)
}

struct Reduction {
    steps: usize,
    room: usize,
}

impl Reduction {
    fn spend(&mut self, depth: u32) -> Result<(), Trouble> {
        self.steps = self.steps.checked_sub(1).filter(|_| depth <= DEEPEST).ok_or(Trouble::NeverReduces)?;
        Ok(())
    }

    /// Reduces the outermost application first, which finds a normal form if there is one.
    fn normal(&mut self, term: &Term, depth: u32) -> Result<Term, Trouble> {
        self.room = self.room.checked_sub(1).filter(|_| depth < DEEPEST).ok_or(Trouble::TooLarge)?;
        let term = self.head(term.clone(), depth)?;
        with_parts(&term, |part, _| self.normal(part, depth + 1))
    }

    /// Reduces until the term is no application of a lambda.
    fn head(&mut self, mut term: Term, depth: u32) -> Result<Term, Trouble> {
        loop {
            self.spend(depth)?;
            let Expression::Apply(function, argument) = &*term else { return Ok(term) };
            let function = self.head(function.clone(), depth + 1)?;
            let Expression::Bind(Binder::Lambda, _, body) = &*function else {
                return Ok(Arc::new(Expression::Apply(function, argument.clone())));
            };
            term = self.substitute(body, argument, 0, depth)?;
        }
    }

    /// Takes away the binder that lies so many `binders` outside a term.
    fn substitute(&mut self, term: &Term, argument: &Term, binders: u32, depth: u32) -> Result<Term, Trouble> {
        self.spend(depth)?;
        match **term {
            Expression::Bound(index) if index == binders => self.shift(argument, binders, 0, depth),
            Expression::Bound(index) if index > binders => Ok(Arc::new(Expression::Bound(index - 1))),
            _ => with_parts(term, |part, more| self.substitute(part, argument, binders + more, depth + 1)),
        }
    }

    /// Moves a term under more binders, which changes the variables that are not among its `own`.
    fn shift(&mut self, term: &Term, by: u32, own: u32, depth: u32) -> Result<Term, Trouble> {
        self.spend(depth)?;
        match **term {
            Expression::Bound(index) if index >= own => Ok(Arc::new(Expression::Bound(index + by))),
            _ => with_parts(term, |part, more| self.shift(part, by, own + more, depth + 1)),
        }
    }
}
