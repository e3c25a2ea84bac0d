//! The phrases that were found in a sentence with no parse.

use crate::parse::cfg::Symbol;
use crate::parse::items::{Form, cfg};
use crate::parse::model::{Capability, PHRASE};
use crate::parse::{CKY, Extent, Parser, Referents, Request};
use crate::report::answers::debugging::why::Piece;
use crate::support::error::{Kind as ErrorKind, Result};
use std::collections::BTreeMap;

/// The fewest phrases that cover the tokens, from left to right. Empty where CKY does not apply.
pub fn cover(parser: &Parser, tokens: &[String]) -> Result<Vec<Piece>> {
    let instances = parser.instances(tokens, Extent::Phrases, 0)?;
    let parser = instances.as_ref().unwrap_or(parser);
    let chart = match parser.parse(tokens, Request { algorithm: Some(&CKY), ..Request::ALL }) {
        Err(error) if error.is(ErrorKind::NotApplicable) || error.is(ErrorKind::Limit) => return Ok(Vec::new()),
        other => other?.chart,
    };
    let (model, Referents::Ground(cfg)) = (&parser.model, &chart.referents) else { return Ok(Vec::new()) };
    let mut found: BTreeMap<(usize, usize), Vec<String>> = BTreeMap::new();
    for (_, item) in chart.forest.items().rev() {
        let Form::Cfg(cfg::Form::Finished(symbol)) = item.form else { continue };
        let label = match cfg.symbols[symbol] {
            Symbol::Category(PHRASE, Some(head)) => format!("a phrase headed by {}", model.token(head)),
            Symbol::Category(cat, _) if model.has(Capability::Categories) && model.is_named(cat) => {
                model.name(cat).to_string()
            }
            _ => continue,
        };
        let [start, end] = [item.start, item.end].map(|node| chart.lattice.positions[node]);
        let labels = found.entry((end, start)).or_default();
        if !labels.contains(&label) {
            labels.push(label);
        }
    }
    // For each position, the fewest pieces before it, and where the last of them starts.
    let mut best = vec![(0, 0)];
    for end in 1..=tokens.len() {
        let starts = found.range((end, 0)..(end, end)).map(|(&(_, start), _)| start).chain([end - 1]);
        best.push(starts.map(|start| (best[start].0 + 1, start)).min().unwrap_or_default());
    }
    let mut pieces = Vec::new();
    let mut end = tokens.len();
    while end > 0 {
        let (_, start) = best[end];
        pieces.push(Piece { start, end, categories: found.remove(&(end, start)).unwrap_or_default() });
        end = start;
    }
    pieces.reverse();
    Ok(pieces)
}
