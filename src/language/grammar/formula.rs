//! The formulas of link grammars.

use super::{Name, Pattern, Side};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Connector {
    /// With its `h` or `d` and its subscript, as in `hSs*b`.
    pub name: Name,
    pub side: Side,
    /// `@A`: one link or more.
    pub multi: bool,
    /// What the word at the other end must fit.
    pub partner: Pattern,
}

#[derive(Clone, Debug)]
pub enum Formula {
    Connector(Connector),
    /// With its angle brackets. Where there is no such macro, it is the word that a dictionary writes so.
    Macro(Name),
    /// Empty for `()`.
    And(Vec<Formula>),
    Or(Vec<Formula>),
    /// `a ^ b`: both, in either order.
    EitherOrder(Vec<Formula>),
    Optional(Box<Formula>),
    Cost(Box<Formula>, f64),
    /// It costs what this dialect does.
    Dialect(Box<Formula>, Name),
}

pub fn is_macro_name(name: &str) -> bool {
    name.len() > 2 && name.starts_with('<') && name.ends_with('>')
}

/// Whether it would be a connector, given a direction.
pub fn looks_like_connector(name: &str) -> bool {
    let name = name.trim_start_matches('@');
    name.strip_prefix(['h', 'd']).unwrap_or(name).starts_with(|first: char| first.is_ascii_uppercase())
        && name.chars().all(|own| own.is_ascii_alphanumeric() || own == '*' || own == '_')
}

impl Connector {
    pub fn has_pattern(&self) -> bool {
        self.partner != Pattern::Any
    }
}

impl Formula {
    /// Puts a formula in the place of each use of a name, and says whether there was any.
    pub fn substitute(&mut self, name: &str, meaning: &Formula) -> bool {
        if matches!(self, Formula::Macro(own) if *own == name) {
            *self = meaning.clone();
            return true;
        }
        self.parts_mut().iter_mut().fold(false, |found, part| part.substitute(name, meaning) | found)
    }

    pub fn parts_mut(&mut self) -> &mut [Formula] {
        match self {
            Formula::Connector(_) | Formula::Macro(_) => &mut [],
            Formula::And(parts) | Formula::Or(parts) | Formula::EitherOrder(parts) => parts,
            Formula::Optional(inner) | Formula::Cost(inner, _) | Formula::Dialect(inner, _) => {
                std::slice::from_mut(inner)
            }
        }
    }

    /// Calls `visit` on this formula and all its parts, without opening macros.
    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Formula)) {
        visit(self);
        match self {
            Formula::Connector(_) | Formula::Macro(_) => {}
            Formula::And(parts) | Formula::Or(parts) | Formula::EitherOrder(parts) => {
                parts.iter().for_each(|part| part.visit(visit))
            }
            Formula::Optional(inner) | Formula::Cost(inner, _) | Formula::Dialect(inner, _) => inner.visit(visit),
        }
    }
}
