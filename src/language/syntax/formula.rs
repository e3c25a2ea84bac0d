//! Link formulas.

use super::Rule;
use super::atoms::{self, Node, error_at, next};
use crate::language::grammar::{Connector, Formula, Pattern, Side, looks_like_connector};
use crate::support::error::Result;

/// In a typed formula, such a name is a slip far more often than it is a word.
pub fn refuse_connectors_without_direction(node: &Node) -> Result<()> {
    let is_slip = |part: &Node| part.as_rule() == Rule::entry_name && looks_like_connector(part.as_str());
    let Some(slip) = node.clone().into_inner().flatten().find(is_slip) else { return Ok(()) };
    let name = slip.as_str();
    Err(error_at(&slip, format!("the connector {name} has no direction"))
        .hint(format!("write {name}+ or {name}-; for the formula of a word so spelt, write \"{name}\"")))
}

pub fn read(node: Node) -> Result<Formula> {
    let rule = node.as_rule();
    if matches!(rule, Rule::macro_name | Rule::entry_name | Rule::quoted_entry) {
        return Ok(Formula::Macro(node.as_str().trim_matches('"').into()));
    }
    let mut parts = node.into_inner();
    let mut inner = || match parts.peek().map(|part| part.as_rule()) {
        Some(Rule::formula) => read(next(&mut parts)?),
        _ => Ok(Formula::And(Vec::new())),
    };
    match rule {
        Rule::grouped => inner(),
        Rule::optional => Ok(Formula::Optional(Box::new(inner()?))),
        Rule::costed => {
            let inner = Box::new(inner()?);
            Ok(match parts.next() {
                Some(name) if name.as_rule() == Rule::dialect => Formula::Dialect(inner, name.as_str().into()),
                cost => Formula::Cost(inner, cost.map_or(Ok(1.0), |cost| atoms::exponent(&cost))?),
            })
        }
        Rule::connector => {
            let (name, direction) = (next(&mut parts)?.as_str(), next(&mut parts)?.as_str());
            let partner = parts.next().map_or(Ok(Pattern::Any), atoms::word_pattern)?;
            let (multi, name) = (name.starts_with('@'), name.trim_start_matches('@').into());
            let facing = |side| Formula::Connector(Connector { name, side, multi, partner });
            Ok(match direction {
                "+" => facing(Side::Right),
                "$" => Formula::Or(vec![facing(Side::Right), facing(Side::Left)]),
                _ => facing(Side::Left),
            })
        }
        _ => {
            let mut operands = parts.map(read).collect::<Result<Vec<_>>>()?;
            Ok(match rule {
                _ if operands.len() == 1 => operands.remove(0),
                Rule::either_order => Formula::EitherOrder(operands),
                Rule::conjunction => Formula::And(operands),
                _ => Formula::Or(operands),
            })
        }
    }
}
