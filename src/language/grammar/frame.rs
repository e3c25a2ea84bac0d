//! Frames: a regular expression over dependents on each side of the head.

use super::{Name, Pattern, Side, Unkeyed, Weight};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Frame {
    pub head: Pattern,
    /// Both sides are in surface order.
    pub left: Regex,
    pub right: Regex,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Regex {
    /// One dependent. Of the fillers with one label, the most specific that fits weighs it.
    Slot(Vec<Filler>),
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    Repeat(Box<Regex>, Repeat),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Filler {
    /// The dependent's relation to its head.
    pub label: Option<Name>,
    pub pattern: Pattern,
    pub weight: Unkeyed<Weight>,
}

impl From<Pattern> for Filler {
    fn from(pattern: Pattern) -> Filler {
        Filler { label: None, pattern, weight: Unkeyed(Weight::ONE) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repeat {
    Optional,
    Star,
    Plus,
}

impl Regex {
    pub fn sequence(mut parts: Vec<Regex>) -> Regex {
        if parts.len() == 1 { parts.remove(0) } else { Regex::Sequence(parts) }
    }

    /// A choice, with its single patterns gathered in one slot.
    pub fn choice(alternatives: Vec<Regex>) -> Regex {
        let mut slot = Vec::new();
        let mut others = Vec::new();
        for alternative in alternatives {
            match alternative {
                Regex::Slot(patterns) => slot.extend(patterns),
                other => others.push(other),
            }
        }
        if !slot.is_empty() {
            others.insert(0, Regex::Slot(slot));
        }
        if others.len() == 1 { others.remove(0) } else { Regex::Choice(others) }
    }

    pub fn visit_patterns(&self, visit: &mut impl FnMut(Pattern, Weight)) {
        match self {
            Regex::Slot(fillers) => fillers.iter().for_each(|filler| visit(filler.pattern, filler.weight.0)),
            Regex::Sequence(parts) | Regex::Choice(parts) => parts.iter().for_each(|part| part.visit_patterns(visit)),
            Regex::Repeat(inner, _) => inner.visit_patterns(visit),
        }
    }

    /// Every slot, from the head outwards, as a prepared frame numbers them.
    pub fn slots_mut(&mut self, side: Side) -> Vec<&mut Vec<Filler>> {
        match self {
            Regex::Slot(patterns) => vec![patterns],
            Regex::Sequence(parts) => match side {
                Side::Left => parts.iter_mut().rev().flat_map(|part| part.slots_mut(side)).collect(),
                Side::Right => parts.iter_mut().flat_map(|part| part.slots_mut(side)).collect(),
            },
            Regex::Choice(parts) => parts.iter_mut().flat_map(|part| part.slots_mut(side)).collect(),
            Regex::Repeat(inner, _) => inner.slots_mut(side),
        }
    }
}
