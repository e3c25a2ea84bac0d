//! Words, patterns and weights.

use std::hash::{Hash, Hasher};

use super::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Word {
    pub text: Name,
    pub tag: Option<Name>,
}

impl Word {
    pub fn new(text: &str, tag: Option<&str>) -> Self {
        Word { text: text.into(), tag: tag.map(Name::from) }
    }

    /// A word as link dictionaries write it: `saw.n` is the word `saw/n`.
    pub fn of_classic(text: &str) -> Self {
        let is_subscript = |tag: &str| tag.starts_with(|first: char| !first.is_ascii_digit());
        match text.rsplit_once('.') {
            Some((stem, tag)) if !stem.is_empty() && is_subscript(tag) => Word::new(stem, Some(tag)),
            _ => Word::new(text, None),
        }
    }

    pub fn classic(&self) -> String {
        self.tag.map_or_else(|| self.text.to_string(), |tag| format!("{}.{tag}", self.text))
    }

    /// The words of a link dictionary's entry such as `a_lot`.
    pub fn idiom(&self) -> Option<impl Iterator<Item = &'static str> + Clone + use<>> {
        let parts = self.text.as_str().split('_');
        (self.text.contains('_') && parts.clone().all(|part| !part.is_empty())).then_some(parts)
    }

    /// As it is typed in a sentence and shown in a tree: `bank/N`, never quoted.
    pub fn token(&self) -> String {
        self.tag.map_or_else(|| self.text.to_string(), |tag| format!("{}/{tag}", self.text))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Pattern {
    Any,
    Class(Name),
    Word(Word),
    /// The root symbol `$`, which `Any` does not fit.
    Root,
}

impl Pattern {
    pub fn specificity(&self) -> u8 {
        match self {
            Pattern::Any => 0,
            Pattern::Class(_) => 1,
            Pattern::Word(_) | Pattern::Root => 2,
        }
    }
}

/// A factor, kept as it was written so that it prints and reloads exactly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Weight {
    Plain(f64),
    Log(f64),
}

impl Weight {
    pub const ONE: Weight = Weight::Plain(1.0);

    /// A computed weight, written plainly if it can be, to twelve digits.
    pub fn from_log(log: f64) -> Self {
        if log.is_finite() && log.abs() > 600.0 {
            return Weight::Log(log);
        }
        Weight::Plain(format!("{:.11e}", log.exp()).parse().unwrap_or(log.exp()))
    }

    /// An estimated weight, to the five digits that are worth writing.
    pub fn rounded(log: f64) -> Self {
        if log.abs() > 600.0 {
            Weight::from_log(log)
        } else {
            Weight::Plain(format!("{:.4e}", log.exp()).parse().unwrap_or(log.exp()))
        }
    }

    pub fn log(self) -> f64 {
        match self {
            Weight::Plain(factor) => factor.ln(),
            Weight::Log(log) => log,
        }
    }

    pub fn factor(self) -> f64 {
        match self {
            Weight::Plain(factor) => factor,
            Weight::Log(log) => log.exp(),
        }
    }

    /// The factor in digits, with an exponent where it is far from 1.
    pub fn number(self) -> String {
        let factor = self.factor();
        if factor == 0.0 || (1e-5..1e15).contains(&factor) { factor.to_string() } else { format!("{factor:e}") }
    }

    pub fn plus(self, other: Weight) -> Weight {
        let (high, low) = (self.log().max(other.log()), self.log().min(other.log()));
        if high == f64::NEG_INFINITY { self } else { Weight::from_log(high + (low - high).exp().ln_1p()) }
    }

    pub fn is_zero(self) -> bool {
        self == Weight::Plain(0.0)
    }
}

/// A part of a statement that is left out when deciding whether it replaces an earlier one.
#[derive(Clone, Copy, Debug)]
pub struct Unkeyed<T>(pub T);

impl<T> PartialEq for Unkeyed<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Unkeyed<T> {}

impl<T> Hash for Unkeyed<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}
