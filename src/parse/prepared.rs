//! A grammar with all that is worked out from it on demand and kept until it is edited.

use std::sync::{Arc, OnceLock};

use crate::language::grammar::{Edit, Grammar, Statement};
use crate::parse::model::Model;
use crate::parse::prefix::{Factored, FactoredPrefix, GroundPrefix, Language, Prefix};
use crate::parse::{Algorithm, LEFT_CORNER, Parser};
use crate::support::error::{Kind, Result};
use crate::support::interrupt;
use crate::support::limits::Limits;

pub struct Prepared {
    pub grammar: Grammar,
    pub limits: Limits,
    parser: OnceLock<Arc<Parser>>,
    is_weighted: OnceLock<bool>,
    /// A refusal is kept too, since it can take as long as an answer.
    language: OnceLock<Result<Arc<Language>>>,
    factored: OnceLock<Option<Arc<Factored>>>,
}

/// A copy is made in order to be edited, so it starts unprepared.
impl Clone for Prepared {
    fn clone(&self) -> Self {
        Prepared::new(self.grammar.clone(), self.limits)
    }
}

impl Prepared {
    pub fn new(grammar: Grammar, limits: Limits) -> Prepared {
        let (parser, is_weighted, language, factored) = Default::default();
        Prepared { grammar, limits, parser, is_weighted, language, factored }
    }

    /// Forgets the prepared forms. A thread that still reads the grammar keeps the old one.
    pub fn edit(shared: &mut Arc<Prepared>) -> &mut Prepared {
        let own = Arc::make_mut(shared);
        (own.parser, own.is_weighted, own.language, own.factored) = Default::default();
        own
    }

    /// A copy with some more statements.
    pub fn with(&self, statements: &[Statement]) -> Result<Prepared> {
        let mut copy = self.clone();
        copy.grammar.add_all(statements.to_vec(), true, &mut Edit::default())?;
        Ok(copy)
    }

    pub fn parser(&self) -> Result<&Arc<Parser>> {
        interrupt::cached(&self.parser, || Parser::new(&self.grammar, self.limits).map(Arc::new))
    }

    pub fn is_weighted(&self) -> bool {
        *self.is_weighted.get_or_init(|| self.grammar.is_weighted())
    }

    pub fn model(&self) -> Result<&Model> {
        self.parser().map(|parser| &parser.model)
    }

    /// An empty prefix. Without a choice of algorithm, it is parsed by `left-corner`.
    pub fn prefix(&self, algorithm: Option<&'static Algorithm>) -> Result<Prefix> {
        let is_left_corner = algorithm.is_none_or(|named| *named == LEFT_CORNER);
        if is_left_corner && let Some(factored) = self.factored()? {
            return Ok(Prefix::Factored(Box::new(FactoredPrefix::new(factored.clone())?)));
        }
        match self.language() {
            Err(error) if error.is(Kind::Limit) && self.factored()?.is_some() => {
                Err(error.hint("`:algorithm auto` works from the patterns as they are"))
            }
            language => Ok(Prefix::Ground(Box::new(GroundPrefix::new(language?.clone(), algorithm)?))),
        }
    }

    /// `None` for a grammar whose patterns are spelt out for prediction.
    pub fn factored(&self) -> Result<Option<&Arc<Factored>>> {
        Ok(interrupt::cached(&self.factored, || Ok(Factored::new(self.parser()?)?.map(Arc::new)))?.as_ref())
    }

    /// The log of the summed weight of all parses of all sentences.
    pub fn log_total(&self) -> Result<f64> {
        match self.factored()? {
            Some(factored) => Ok(factored.log_total()),
            None => Ok(self.language()?.total()?.log()),
        }
    }

    pub fn language(&self) -> Result<&Arc<Language>> {
        let attempt = interrupt::cached(&self.language, || match Language::new(self.parser()?.clone()) {
            Err(error) if error.is(Kind::Interrupted) => Err(error),
            other => Ok(other.map(Arc::new)),
        });
        attempt?.as_ref().map_err(Clone::clone)
    }
}
