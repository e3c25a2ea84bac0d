//! Each token's surprisal, and the entropy of what follows it.

use std::f64::consts::LN_2;

use crate::language::syntax::text;
use crate::parse::lattice::tokens::{self, Tokeniser};
use crate::parse::prefix::Prefix;
use crate::parse::prepared::Prepared;
use crate::report::answers::parsing::surprisal::{END, Row};
use crate::support::error::{Error, Result};
use crate::support::limits::Limit;

pub fn check_distribution(prepared: &Prepared, name: &str) -> Result<()> {
    if prepared.grammar.kind().is_none() {
        return Err(Error::usage(format!("{name} has no rules, automata or links")));
    }
    let log_total = prepared.prefix(None)?.log_weight(0)?;
    if log_total == f64::NEG_INFINITY {
        return Err(Error::not_applicable(format!("{name} has no sentences")).hint("`:check` at the prompt says why"));
    } else if !log_total.is_finite() {
        let message = format!("{name} is not a probability distribution: its sentences' weights have no finite sum");
        return Err(Error::not_applicable(message).hint(
            "use probabilities as weights, or train model c, pcfg or bilexical; those of d and scored are scores",
        ));
    }
    Ok(())
}

/// From the first token that cannot come, each surprisal is infinite and no entropy is defined.
pub fn rows(prepared: &Prepared, tokeniser: Tokeniser, line: &str) -> Result<Vec<Row>> {
    prepared.limits.check(Limit::Line, line.len())?;
    let mut prefix = prepared.prefix(None)?;
    let mut rows = Vec::new();
    let mut before = prefix.log_weight(0)?;
    for (typed, token) in cut(prepared, &prefix, tokeniser, &text::normalise(line))? {
        let token_id = rows.len() + 1;
        prefix.feed(&token)?;
        let unknown = !tokens::is_known(prepared.model()?, &token);
        let mut row = Row { token_id, token: typed, surprisal: f64::INFINITY, entropy: f64::NAN, unknown };
        if prefix.correct() == token_id {
            let after = prefix.log_weight(token_id)?;
            row.surprisal = bits(after - before);
            row.entropy = entropy(&mut prefix)?;
            before = after;
        }
        rows.push(row);
    }
    let ending = if prefix.correct() == rows.len() { prefix.share_of_ending()? } else { 0.0 };
    let entropy = if ending > 0.0 { 0.0 } else { f64::NAN };
    rows.push(Row {
        token_id: rows.len() + 1,
        token: END.to_owned(),
        surprisal: bits(ending.ln()),
        entropy,
        unknown: false,
    });
    Ok(rows)
}

/// Each token as it was typed and as the grammar spells it.
fn cut(prepared: &Prepared, prefix: &Prefix, tokeniser: Tokeniser, line: &str) -> Result<Vec<(String, String)>> {
    let model = prepared.model()?;
    let tokens = tokeniser.tokens(model, line)?;
    if tokens.overlapping.is_empty() {
        return Ok(tokeniser.as_typed(model, line)?.into_iter().map(str::to_owned).zip(tokens.to_vec()).collect());
    }
    let way = prefix.furthest_way(&[], &tokens.overlapping)?;
    Ok(way.into_iter().map(|word| (line[word.place.clone()].to_owned(), word.token.clone())).collect())
}

/// Rounding must not make a certain token's surprisal negative, even as `-0`.
fn bits(log_share: f64) -> f64 {
    if log_share >= 0.0 { 0.0 } else { -log_share / LN_2 }
}

fn entropy(prefix: &mut Prefix) -> Result<f64> {
    let ending = prefix.share_of_ending()?;
    let shares = prefix.next()?.into_iter().filter_map(|next| next.probability).chain([ending]);
    Ok(shares.filter(|&share| share > 0.0).fold(0.0, |sum, share| sum + share * bits(share.ln())))
}
