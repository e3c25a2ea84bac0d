//! Lambda terms, in the logic that NLTK reads.

use std::sync::Arc;

use super::{Name, Unkeyed};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binder {
    Lambda,
    All,
    Exists,
    Iota,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Connective {
    And,
    Or,
    Implies,
    Iff,
    Equals,
}

/// Terms that differ only in the names of bound variables are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expression {
    /// A constant, or a variable that nothing binds.
    Free(Name),
    /// Bound by the binder that has so many others between it and here.
    Bound(u32),
    /// Filled by unification. Holes are numbered from 0 in order of their first use.
    Hole(u32),
    Apply(Arc<Expression>, Arc<Expression>),
    Bind(Binder, Unkeyed<Name>, Arc<Expression>),
    Not(Arc<Expression>),
    Join(Connective, Arc<Expression>, Arc<Expression>),
}
