//! Left-to-right input: how far some words are the beginning of a sentence, and what can follow.

mod analyses;
mod channel;
mod completion;
mod cuttings;
mod factored;
mod ground;
mod language;
mod spellings;
mod stacks;
mod surface;
mod weak;
mod weights;

pub use analyses::{Analysis, overturns_favourite};
pub use completion::{Preference, complete};
pub use factored::{Factored, FactoredPrefix};
pub use ground::GroundPrefix;
pub use language::{Language, UNKNOWN_TOKEN};
pub use weak::weak_excuse;

use crate::language::grammar::Name;
use crate::parse::Algorithm;
use crate::parse::lattice::tokens::{Stretch, Tokens};
use crate::parse::model::Model;
use crate::support::error::Result;
use ground::scans;

/// Some tokens, fed one at a time.
pub enum Prefix {
    Ground(Box<GroundPrefix>),
    Factored(Box<FactoredPrefix>),
}

pub struct NextToken {
    pub token: Name,
    /// `None` where the weights diverge.
    pub probability: Option<f64>,
}

macro_rules! either {
    ($prefix:expr, $own:ident => $value:expr) => {
        match $prefix {
            Prefix::Ground($own) => $value,
            Prefix::Factored($own) => $value,
        }
    };
}

impl Prefix {
    pub fn model(&self) -> &Model {
        match self {
            Prefix::Ground(own) => own.language.model(),
            Prefix::Factored(own) => own.model(),
        }
    }

    pub fn algorithm(&self) -> &'static Algorithm {
        if let Prefix::Ground(own) = self { own.algorithm } else { &crate::parse::LEFT_CORNER }
    }

    /// `None` where the grammar is too large to spell out, so that there is no chart to look at.
    pub fn ground(&mut self) -> Option<&mut GroundPrefix> {
        if let Prefix::Ground(own) = self { Some(own) } else { None }
    }

    /// All that was fed, which may go on past the correct part.
    pub fn tokens(&self) -> &[String] {
        either!(self, own => &own.tokens)
    }

    /// How many leading tokens some sentence begins with.
    pub fn correct(&self) -> usize {
        either!(self, own => own.correct())
    }

    /// Does this token's work and no more. If that fails, the prefix is as it was.
    pub fn feed(&mut self, token: &str) -> Result<()> {
        either!(self, own => own.feed(token))
    }

    /// Becomes `tokens`, keeping the work done for the part that is the same.
    pub fn set(&mut self, tokens: &[String]) -> Result<()> {
        let shared = self.tokens().iter().zip(tokens).take_while(|(old, new)| old == new).count();
        if shared < self.tokens().len() {
            either!(self, own => own.truncate(shared));
        }
        tokens[shared..].iter().try_for_each(|token| self.feed(token))
    }

    /// Whether the correct part is a sentence.
    pub fn is_complete(&self) -> bool {
        either!(self, own => own.is_complete())
    }

    /// The tokens that can follow the correct part, in alphabetical order.
    pub fn next_tokens(&self) -> Vec<Name> {
        either!(self, own => own.next_tokens())
    }

    /// The log of the summed weight of all parses of all sentences that begin with so many of the correct tokens.
    pub fn log_weight(&mut self, length: usize) -> Result<f64> {
        match self {
            Prefix::Ground(own) => Ok(own.weights()?.prefix_weight(length).log()),
            Prefix::Factored(own) => own.log_weight(length),
        }
    }

    /// The share of that weight in which the correct part is the whole sentence.
    pub fn share_of_ending(&mut self) -> Result<f64> {
        either!(self, own => own.share_of_ending())
    }

    /// The likeliest partial analyses of so many of the correct tokens. The weights must converge.
    pub fn analyses(&mut self, length: usize, most: usize) -> Result<Vec<Analysis>> {
        either!(self, own => own.analyses(length, most))
    }

    /// The tokens that can follow the correct part, the most probable first.
    pub fn next(&mut self) -> Result<Vec<NextToken>> {
        let converges = self.log_weight(self.correct())? != f64::INFINITY;
        let shares = either!(self, own => own.shares()?).into_iter();
        let mut next: Vec<NextToken> =
            shares.map(|(token, share)| NextToken { token, probability: converges.then_some(share) }).collect();
        next.sort_unstable_by(|a, b| {
            b.probability.unwrap_or(0.0).total_cmp(&a.probability.unwrap_or(0.0)).then_with(|| a.token.cmp(&b.token))
        });
        Ok(next)
    }

    /// Of the ways to cut a text, the tokens of one that is a correct prefix for longest after those `before` it.
    pub fn furthest_cutting(&self, before: &[String], tokens: &Tokens) -> Result<Vec<String>> {
        if tokens.overlapping.is_empty() {
            return Ok(tokens.to_vec());
        }
        Ok(self.furthest_way(before, &tokens.overlapping)?.into_iter().map(|word| word.token.clone()).collect())
    }

    pub fn furthest_way<'a>(&self, before: &[String], words: &'a [Stretch]) -> Result<Vec<&'a Stretch>> {
        match self {
            Prefix::Ground(own) => own.language.furthest_way(before, words),
            Prefix::Factored(_) => Ok(FactoredPrefix::longest_way(words)),
        }
    }
}
