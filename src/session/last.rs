//! The sentence and the prefix last typed, with what has been worked out about them.
//!
//! The words outlast an edit. What follows from them is worked out again when it is next needed.

use std::sync::Arc;

use super::Session;
use crate::debug::choices::Narrowing;
use crate::language::grammar::{Body, Start, Statement, Unkeyed};
use crate::parse::forest::Keep;
use crate::parse::lattice::tokens::Tokens;
use crate::parse::prefix::Prefix;
use crate::parse::prepared::Prepared;
use crate::parse::{Algorithm, CKY, Engine, Extent, Parse, Parser, Parses, Request, Summary};
use crate::support::error::{Error, Result};

#[derive(Clone)]
pub struct Sentence {
    pub text: String,
    /// What it is parsed as, if not the start category.
    pub category: Option<Start>,
}

pub struct Parsed {
    pub parser: Arc<Parser>,
    pub tokens: Tokens,
    pub parses: Parses,
    pub request: Request,
    /// The rank of the parse that was last drawn.
    pub shown: usize,
    /// Set once `:choices` has been asked, after which `parses` may be only some of them.
    pub narrowing: Option<Narrowing>,
    /// The inference that `:trace` goes on from.
    pub traced: usize,
}

#[derive(Default)]
pub struct Last {
    pub sentence: Option<Sentence>,
    pub parsed: Option<Parsed>,
    /// What `:scores` was last given.
    pub scored: Option<super::scores::Scored>,
    pub fed: Vec<String>,
    pub prefix: Option<Prefix>,
    /// What `:why` last offered.
    pub repairs: Vec<Vec<Statement>>,
    /// The grammar that `:edit` last opened, and the text with errors that came back.
    pub failed_edit: Option<(String, String)>,
}

impl Last {
    pub fn outdate(&mut self) {
        (self.parsed, self.prefix) = (None, None);
        self.repairs.clear();
    }
}

impl Parsed {
    /// The parse that `rank` better ones come before.
    pub fn nth(&mut self, rank: usize) -> Result<Parse> {
        if let Some(parse) = self.parses.nth(&self.parser.model, rank)? {
            return Ok(parse);
        }
        if !self.parses.is_accepted() {
            let hint = "`:why` explains, and `:chart` shows its parts";
            return Err(Error::usage("the last sentence has no parse").hint(hint));
        }
        let hint = format!("the sentence has {}", self.parses.count()?.of_things("parse"));
        Err(Error::usage(format!("there is no parse {}", rank + 1)).hint(hint))
    }
}

impl Session {
    pub(super) fn last_sentence(&self) -> Result<Sentence> {
        let missing = || Error::usage("no sentence has been parsed yet").hint("type one, or use `:parse SENTENCE`");
        self.last.sentence.clone().ok_or_else(missing)
    }

    /// The grammar, starting at the category that the sentence is parsed as.
    pub(super) fn prepared_for(&self, sentence: &Sentence) -> Result<Arc<Prepared>> {
        let starting_at = |start| self.prepared().with(&[Body::Start(Unkeyed(start)).into()]).map(Arc::new);
        sentence.category.clone().map_or_else(|| self.grammar_for(&sentence.text), starting_at)
    }

    /// Parses a sentence, and makes it the last one.
    pub(super) fn parse(&mut self, sentence: Sentence, request: Request) -> Result<&mut Parsed> {
        self.parse_to(Extent::Parses, sentence, request)
    }

    fn parse_to(&mut self, extent: Extent, sentence: Sentence, request: Request) -> Result<&mut Parsed> {
        Ok(self
            .parse_by(extent, sentence, request, |parser, tokens| Ok(((), parser.parse_ranked(tokens, request)?)))?
            .1)
    }

    /// The same, but the forest is left until a view needs it, if the sums can be had without it.
    pub(super) fn summarise(&mut self, sentence: Sentence, request: Request) -> Result<(Summary, &mut Parsed)> {
        let (summary, parsed) =
            self.parse_by(Extent::Parses, sentence, request, |parser, tokens| parser.summarise(tokens, request))?;
        if parsed.parses.chart.forest.keep() == Keep::Best {
            parsed.request.keep = Keep::Best;
        }
        Ok((summary, parsed))
    }

    fn parse_by<T>(
        &mut self,
        extent: Extent,
        sentence: Sentence,
        request: Request,
        parse: impl FnOnce(&Parser, &Tokens) -> Result<(T, Parses)>,
    ) -> Result<(T, &mut Parsed)> {
        self.last.parsed = None;
        let tokens = self.scored_tokens(&sentence.text)?;
        let parser = self.prepared_for(&sentence)?.parser()?.for_sentence(&tokens, extent)?;
        let (found, parses) = parse(&parser, &tokens)?;
        if parses.is_accepted() && self.grammar().bare_words_hold() {
            self.drafts[self.current].keeps_bare_words = true;
        }
        self.last.sentence = Some(sentence);
        let parsed = Parsed { parser, tokens, parses, request, shown: 0, narrowing: None, traced: 0 };
        Ok((found, self.last.parsed.insert(parsed)))
    }

    /// The parses of the last sentence. [`Keep::Best`] is content with whatever is at hand.
    pub(super) fn parsed(&mut self, keep: Keep) -> Result<&mut Parsed> {
        match self.last.parsed.take().filter(|parsed| keep == Keep::Best || parsed.request.keep == Keep::All) {
            Some(parsed) => Ok(self.last.parsed.insert(parsed)),
            None => self.parse(self.last_sentence()?, self.settings.request(Keep::All)),
        }
    }

    /// The last sentence's parse of some rank, or else the one last drawn.
    pub(super) fn chosen(&mut self, rank: Option<usize>) -> Result<(&mut Parsed, Parse)> {
        let parsed = self.parsed(if rank.unwrap_or(0) == 0 { Keep::Best } else { Keep::All })?;
        let rank = rank.unwrap_or(parsed.shown);
        let parse = parsed.nth(rank)?;
        parsed.shown = rank;
        Ok((parsed, parse))
    }

    /// All the parses of the last sentence, as one algorithm finds them.
    pub(super) fn parsed_by(&mut self, algorithm: &'static Algorithm) -> Result<&mut Parsed> {
        let is_it = |parsed: &Parsed| {
            let is_pruned =
                parsed.parser.model.instances.as_ref().is_some_and(|own| own.is_pruned) && parsed.narrowing.is_none();
            parsed.request.keep == Keep::All && parsed.parses.chart.algorithm == algorithm && !is_pruned
        };
        if self.last.parsed.as_ref().is_some_and(is_it) {
            return self.parsed(Keep::All);
        }
        let shown =
            self.last.parsed.as_ref().filter(|parsed| parsed.narrowing.is_none()).map_or(0, |parsed| parsed.shown);
        let setting = self.settings.algorithm;
        let request = Request { algorithm: Some(algorithm), ..Request::ALL };
        let parsed = self.parse_to(Extent::Phrases, self.last_sentence()?, request)?;
        // Looking at another algorithm's chart must not change which of some tied parses is first.
        parsed.parser.rank_as(&mut parsed.parses, &parsed.tokens, setting)?;
        parsed.shown = shown;
        Ok(parsed)
    }

    /// The whole chart of the named algorithm, or else of the one last looked at.
    pub(super) fn charted(&mut self, named: Option<&'static Algorithm>) -> Result<&mut Parsed> {
        /// Past this many tokens, CKY's triangle is neither quick nor readable.
        const WIDEST_TRIANGLE: usize = 40;
        let parsed = self.parsed(Keep::All)?;
        let own = parsed.parses.chart.algorithm;
        // Where `auto` chose among the CFG algorithms, the triangle is what a reader expects.
        let is_triangle = parsed.request.algorithm.is_none()
            && parsed.narrowing.is_none()
            && matches!(own.engine, Engine::LeftToRight(_))
            && !parsed.parses.chart.lattice.is_cyclic
            && parsed.tokens.len() <= WIDEST_TRIANGLE;
        self.parsed_by(named.unwrap_or(if is_triangle { &CKY } else { own }))
    }

    /// The tokens of a text that follows those `before` it, cut so as to be a correct prefix for longest.
    pub(super) fn prefix_tokens(&self, before: &[String], text: &str) -> Result<Vec<String>> {
        let tokens = self.tokens(text)?;
        if tokens.overlapping.is_empty() {
            return Ok(tokens.to_vec());
        }
        self.prepared().prefix(None)?.furthest_cutting(before, &tokens)
    }

    /// Makes these tokens the prefix, doing only the work that is new.
    pub(super) fn prefix_of(&mut self, tokens: &[String]) -> Result<&mut Prefix> {
        let prefix = match self.last.prefix.take() {
            Some(prefix) => prefix,
            None => self.prepared().prefix(self.settings.algorithm)?,
        };
        let prefix = self.last.prefix.insert(prefix);
        prefix.set(tokens)?;
        self.last.fed = tokens.to_vec();
        Ok(prefix)
    }
}
