//! A shortest sentence that one of two grammars accepts and the other does not.

use super::failure::optional;
use super::generate::{ByLength, Sampler};
use super::sentences::{SEARCH_TIME, Sentences};
use crate::parse::prepared::Prepared;
use crate::report::answers::debugging::language::Contrast;
use crate::support::error::Result;
use crate::support::interrupt;

/// Of each length, so many sentences are tried, after alike words have been merged.
const MOST_OF_A_LENGTH: usize = 5000;
const MOST_DRAWN: usize = 2000;

struct Search<'a> {
    grammars: [&'a Prepared; 2],
    /// The sentence, and which grammar accepts it.
    found: Option<(Vec<String>, usize)>,
    /// Only a sentence shorter than this would be news.
    bound: usize,
    /// Every sentence shorter than this was tried.
    exhausted_below: usize,
}

pub fn search(grammars: [&Prepared; 2], names: [&str; 2], longest: usize) -> Result<Contrast> {
    let mut sides = [Sentences::new(grammars[0], &[])?, Sentences::new(grammars[1], &[])?];
    let kinds = sides.each_ref().map(Sentences::kinds);
    for side in &mut sides {
        side.keep_one_of_each(|token| kinds.each_ref().map(|kinds| kinds.get(&token)))?;
    }
    let listed_up_to = sides.iter().filter_map(|side| side.longest).fold(longest, usize::min);
    let mut search = Search { grammars, found: None, bound: longest + 1, exhausted_below: 0 };
    optional(SEARCH_TIME, || search.list(&sides, listed_up_to))?;
    // Where there were too many to list, random ones may still show a difference.
    for (own, side) in sides.iter().enumerate() {
        if search.exhausted_below <= listed_up_to && search.exhausted_below < search.bound {
            optional(SEARCH_TIME / 4, || search.draw(side, own))?;
        }
    }
    let Search { found, bound, exhausted_below, .. } = search;
    let mut contrast = Contrast { reached_bound: exhausted_below < bound, exhausted_below, ..Contrast::default() };
    contrast.is_sampled = sides.iter().any(|side| side.is_sampled);
    if let Some((tokens, own)) = found {
        contrast.sentence = Some(tokens.join(" "));
        contrast.accepted_by = Some(names[own].to_owned());
        contrast.rejected_by = Some(names[1 - own].to_owned());
    }
    Ok(contrast)
}

impl Search<'_> {
    /// Keeps a sentence of one grammar if the other rejects it, and returns whether it did.
    fn test(&mut self, tokens: Vec<String>, own: usize) -> Result<bool> {
        interrupt::check()?;
        let is_news = tokens.len() < self.bound && !self.grammars[1 - own].parser()?.accepts(&tokens)?;
        if is_news {
            self.bound = tokens.len();
            self.found = Some((tokens, own));
        }
        Ok(is_news)
    }

    fn list(&mut self, sides: &[Sentences; 2], longest: usize) -> Result<()> {
        let mut lists = sides.each_ref().map(|side| ByLength::new(side, MOST_OF_A_LENGTH));
        for length in 0..=longest {
            let listed = [lists[0].next()?, lists[1].next()?];
            let is_over = listed == [None, None];
            let is_whole = listed.iter().flatten().all(|sentences| sentences.len() < MOST_OF_A_LENGTH);
            for (own, sentences) in listed.into_iter().enumerate() {
                for tokens in sentences.unwrap_or_default() {
                    if self.test(tokens, own)? {
                        return Ok(());
                    }
                }
            }
            if is_whole && self.exhausted_below == length {
                self.exhausted_below = 1 + if is_over { longest } else { length };
            }
            if is_over {
                break;
            }
        }
        Ok(())
    }

    fn draw(&mut self, side: &Sentences, own: usize) -> Result<()> {
        let mut sampler = Sampler::new(side, 0)?;
        for _ in 0..MOST_DRAWN {
            let Some(tokens) = sampler.draw()? else { break };
            self.test(tokens, own)?;
        }
        Ok(())
    }
}
