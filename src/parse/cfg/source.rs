//! How a grammar over surface words relates to the one that it was composed from.

use std::sync::Arc;

use super::{Cfg, Dot, SymbolId};
use crate::support::index::IndexVec;

pub struct Source {
    pub cfg: Arc<Cfg>,
    pub origins: IndexVec<SymbolId, Origin>,
}

/// What a symbol is in the source.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    Whole(SymbolId),
    /// The first children of some rules.
    UpTo(Dot),
    /// A word as the transducers write it.
    Surface,
}

impl Origin {
    /// The symbol that it is all or the beginning of.
    pub fn symbol(self, source: &Cfg) -> Option<SymbolId> {
        match self {
            Origin::Whole(symbol) => Some(symbol),
            Origin::UpTo(dot) => Some(source.dot(dot).lhs),
            Origin::Surface => None,
        }
    }
}

impl Cfg {
    /// The grammar in which a symbol is the user's own, and the symbol there.
    pub fn underlying(&self, symbol: SymbolId) -> (&Cfg, SymbolId) {
        let found = self.source.as_ref().and_then(|own| Some((&*own.cfg, own.origins[symbol].symbol(&own.cfg)?)));
        found.unwrap_or((self, symbol))
    }

    /// The dot of the source that a dot stands for; `None` inside the spelling of a word.
    pub fn underlying_dot(&self, dot: Dot) -> Option<Dot> {
        let source = self.source.as_ref()?;
        let Some(step) = self.dot(dot).step else {
            let (cfg, lhs) = self.underlying(self.dot(dot).lhs);
            return (!cfg.is_terminal(lhs)).then_some(Dot::before(lhs));
        };
        match source.origins[step.symbol] {
            Origin::Whole(symbol) => source.cfg.after(self.underlying_dot(step.parent)?, symbol),
            Origin::UpTo(dot) => Some(dot),
            Origin::Surface => None,
        }
    }
}
