//! Why a link grammar rejects a sentence.

use std::ops::Range;
use std::time::Duration;

use super::failure::optional;
use crate::language::grammar::{Connector, Formula, Side};
use crate::parse::lattice::Lattice;
use crate::parse::lattice::tokens::Tokens;
use crate::parse::link::wants::{Offer, Want, wants};
use crate::parse::model::Model;
use crate::parse::{Parse, Parser};
use crate::report::answers::debugging::failure::Cause;
use crate::report::answers::debugging::linkage::{Linkage, Partial, Skipped, Unmatched};
use crate::support::error::Result;
use crate::support::view::ArcView;

pub fn causes(parser: &Parser, tokens: &Tokens, patience: Duration) -> Result<Vec<Cause>> {
    let broken = optional(patience, || broken(parser, tokens))?.flatten();
    let partial = optional(patience, || partial(parser, tokens))?.map(|own| own.map_or(Cause::NoLinkage, Cause::Skips));
    Ok(broken.map(Cause::Broken).into_iter().chain(partial).collect())
}

pub fn broken(parser: &Parser, tokens: &Tokens) -> Result<Option<Linkage>> {
    Ok(parser.broken_linkage(tokens)?.map(|parse| linkage(&parser.model, tokens, &parse)))
}

fn linkage(model: &Model, tokens: &Tokens, parse: &Parse) -> Linkage {
    Linkage {
        view: ArcView { words: parse.typed_words(model, tokens), ..parse.arcs(model) },
        log_weight: parse.weight,
        breaks: model.links.knowledge.broken_by(parse).map(|rule| (rule.to_string(), rule.demand())),
    }
}

fn partial(parser: &Parser, tokens: &Tokens) -> Result<Option<Partial>> {
    let Some(parse) = parser.skipping_words(tokens)? else { return Ok(None) };
    let (model, lattice) = (&parser.model, Lattice::new(&parser.model, tokens)?);
    // Where there are several ways to cut, a word may be several pieces.
    let goes_on = |at: usize| !tokens.overlapping.is_empty() && tokens.is_joined(at);
    let left_out: Vec<usize> =
        (0..tokens.len()).filter(|at| !parse.words.iter().any(|word| word.tokens.contains(at))).collect();
    let mut skipped = Vec::new();
    for run in left_out.chunk_by(|&at, &next| next == at + 1 && goes_on(at)) {
        let pieces: Range<usize> = run[0]..run[0] + run.len();
        let wants = wants(model, &lattice, &parse, pieces.clone())?;
        skipped.push(Skipped {
            position: 1 + (0..pieces.start).filter(|&at| !goes_on(at)).count(),
            word: tokens.as_typed(pieces),
            sense: wants.as_ref().map(|wants| model.token(wants.word)),
            unmatched: wants.map(|wants| unmatched(model, &parse, &wants.connectors)).unwrap_or_default(),
        });
    }
    Ok(Some(Partial { skipped, linkage: linkage(model, tokens, &parse) }))
}

/// The connectors that nothing matches, or else all of them.
fn unmatched(model: &Model, parse: &Parse, wants: &[Want]) -> Vec<Unmatched> {
    let written = |connector: Connector| Formula::Connector(connector).to_string();
    let is_taken = |want: &&Want| matches!(want.offer, Offer::Taken(_));
    let are_all_taken = wants.iter().all(|want| is_taken(&want));
    let explained = |&Want { connector, offer }: &Want| {
        let side = if connector.side == Side::Left { "before" } else { "after" };
        let reason = match offer {
            Offer::Taken(word) if parse.words.iter().all(|linked| linked.id != word) => {
                format!("{} could match it, but is left out too", model.token(word))
            }
            Offer::Taken(word) => format!("{} could match it, but not along with its other links", model.token(word)),
            Offer::Near(word, other) => format!("{} has {}, which does not match", model.token(word), written(other)),
            Offer::None => format!("no word in reach {side} it has such a connector"),
            Offer::NoneInTheGrammar => "no word of the grammar has such a connector".to_owned(),
        };
        Unmatched { connector: written(connector), reason }
    };
    wants.iter().filter(|want| are_all_taken || !is_taken(want)).map(explained).collect()
}
