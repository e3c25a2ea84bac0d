//! A grammar with all that is worked out from it on demand and kept until it is edited.

use std::sync::{Arc, OnceLock};

use crate::language::grammar::{Edit, Grammar, Statement};
use crate::parse::model::Model;
use crate::parse::prefix::{GroundPrefix, Language, Prefix};
use crate::parse::{Algorithm, Parser};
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
}

/// A copy is made in order to be edited, so it starts unprepared.
impl Clone for Prepared {
    fn clone(&self) -> Self {
        Prepared::new(self.grammar.clone(), self.limits)
    }
}

impl Prepared {
    pub fn new(grammar: Grammar, limits: Limits) -> Prepared {
        Prepared { grammar, limits, parser: OnceLock::new(), is_weighted: OnceLock::new(), language: OnceLock::new() }
    }

    /// Forgets the prepared forms. A thread that still reads the grammar keeps the old one.
    pub fn edit(shared: &mut Arc<Prepared>) -> &mut Prepared {
        let own = Arc::make_mut(shared);
        (own.parser, own.is_weighted, own.language) = Default::default();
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
        Ok(Prefix::Ground(Box::new(GroundPrefix::new(self.language()?.clone(), algorithm)?)))
    }

    pub fn language(&self) -> Result<&Arc<Language>> {
        let attempt = interrupt::cached(&self.language, || match Language::new(self.parser()?.clone()) {
            Err(error) if error.is(Kind::Interrupted) => Err(error),
            other => Ok(other.map(Arc::new)),
        });
        attempt?.as_ref().map_err(Clone::clone)
    }
}
