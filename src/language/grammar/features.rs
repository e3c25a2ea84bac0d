//! Feature structures as they are written in rules.

use std::sync::Arc;

use super::{Expression, Name};

/// The feature that holds a nested structure's name, as in `x_2[+a]`. Its value is a text or a variable.
pub const TYPE: &str = "*type*";
/// The feature that holds what follows a slash. Its value is a structure, so `/?x` has a variable for its name.
pub const GAP: &str = "*slash*";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Atom {
    /// A symbol or a string: `sg` and `'sg'` are the same.
    Text(Name),
    /// A number, `True`, `False` or `None`. `+F` is `F=True`.
    Literal(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sequence {
    /// `[a, b]`
    List,
    /// `(a, b)`
    Tuple,
    /// `{a, b}`
    Set,
    /// `(?a + ?b)`, which becomes a tuple once its variables are known.
    Concatenation,
    /// `{?a + ?b}`
    Union,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Atom(Atom),
    /// With its `?`, or in a lambda term its `@`.
    Variable(Name),
    Structure(Structure),
    /// `->(1)`: the structure that has this tag, earlier in the same category.
    Same(u32),
    Sequence(Sequence, Vec<Value>),
    /// A lambda term, and the variable that each of its holes stands for.
    Logic(Arc<Expression>, Vec<Name>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Structure {
    pub tag: Option<u32>,
    /// In the order written, each name once.
    pub features: Vec<(Name, Value)>,
}

/// What a rule says beyond the names of its categories. A category's own name is not among its features.
#[derive(Clone, Debug)]
pub struct Features {
    pub lhs: Structure,
    /// One for each of the rule's children; empty for a word.
    pub children: Vec<Structure>,
}

impl Structure {
    pub fn get(&self, feature: &str) -> Option<&Value> {
        self.features.iter().find(|(name, _)| *name == feature).map(|(_, value)| value)
    }
}
