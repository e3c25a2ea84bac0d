//! Of the ways to cut a text, one that goes furthest as the beginning of a sentence.

use super::{Language, scans};
use crate::parse::LEFT_CORNER;
use crate::parse::forest::{Forest, Keep};
use crate::parse::lattice::NodeId;
use crate::parse::lattice::tokens::Stretch;
use crate::parse::model::ROOT;
use crate::support::error::Result;
use crate::support::interrupt;

impl Language {
    /// Settles each fork in turn, on the longest word that loses nothing. `words` are in order of their starts.
    pub fn furthest_way<'a>(&self, before: &[String], words: &'a [Stretch]) -> Result<Vec<&'a Stretch>> {
        let mut way: Vec<&Stretch> = Vec::new();
        let mut furthest = None;
        loop {
            let at = way.last().map_or(0, |last| last.pieces.end);
            let from = |start: usize| words.partition_point(|word| word.pieces.start < start);
            let Some((shortest, others)) = words[from(at)..from(at + 1)].split_first() else { return Ok(way) };
            let mut chosen = shortest;
            for word in others.iter().rev() {
                if furthest.is_none() {
                    furthest = Some(self.reach(before, words.iter())?);
                }
                let narrowed = way.iter().copied().chain([word]).chain(&words[from(word.pieces.end)..]);
                if Some(self.reach(before, narrowed)?) == furthest {
                    chosen = word;
                    break;
                }
            }
            way.push(chosen);
        }
    }

    /// The last position that some correct prefix gets to, and whether that may be a whole sentence.
    fn reach<'a>(&self, before: &'a [String], words: impl Iterator<Item = &'a Stretch>) -> Result<(usize, bool)> {
        let mut entering: Vec<Vec<(usize, &str)>> = vec![Vec::new()];
        entering.extend(before.iter().enumerate().map(|(at, token)| vec![(at, token.as_str())]));
        for word in words {
            let end = before.len() + word.pieces.end;
            entering.resize(entering.len().max(end + 1), Vec::new());
            entering[end].push((before.len() + word.pieces.start, &word.token));
        }
        let mut forest = Forest::new(Keep::All, self.model().limits);
        let mut parser = LEFT_CORNER.left_to_right()?(self.cfg.clone(), &mut forest);
        parser.advance(&[], None, &mut forest)?;
        let mut predicted = vec![parser.predicted()];
        let mut last = 0;
        for (position, words) in entering.iter().enumerate().skip(1) {
            interrupt::check()?;
            let mut all = Vec::new();
            for &(from, token) in words {
                let own = scans(self.model(), &self.cfg, token, NodeId::new(from), &mut forest);
                all.extend(own.into_iter().filter(|scan| predicted[from][scan.terminal]));
            }
            if !all.is_empty() {
                last = position;
            }
            parser.advance(&all, None, &mut forest)?;
            predicted.push(parser.predicted());
        }
        Ok((last, self.cfg.terminal(ROOT).is_some_and(|root| predicted[last][root])))
    }
}
