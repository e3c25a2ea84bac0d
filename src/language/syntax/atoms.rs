//! Names, words, patterns and weights.

use pest::iterators::{Pair, Pairs};

use super::Rule;
use crate::language::grammar::{Name, Pattern, Weight, Word};
use crate::support::error::{Error, Result};

pub type Node<'a> = Pair<'a, Rule>;

pub fn error_at(node: &Node, message: impl Into<String>) -> Error {
    let span = node.as_span();
    Error::syntax(message).at(span.get_input(), span.start()..span.end())
}

/// The next part, which `grammar.pest` guarantees.
pub fn next<'a>(parts: &mut Pairs<'a, Rule>) -> Result<Node<'a>> {
    parts.next().ok_or_else(|| Error::syntax("the statement is incomplete"))
}

/// The text between a pair of quotes or backticks, with its escapes undone.
fn unquote(text: &str) -> String {
    let mut characters = text.chars();
    characters.next();
    characters.next_back();
    let mut out = String::with_capacity(text.len());
    while let Some(character) = characters.next() {
        if character != '\\' {
            out.push(character);
        } else if let Some((coded, rest)) = unicode_escape(characters.as_str()) {
            out.push(coded);
            characters = rest.chars();
        } else {
            out.extend(characters.next().map(|escaped| match escaped {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                other => other,
            }));
        }
    }
    out
}

fn unicode_escape(text: &str) -> Option<(char, &str)> {
    let (digits, rest) = text.strip_prefix("u{")?.split_once('}')?;
    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest))
}

/// Possibly empty, which only a feature's value and the right side of a rule allow.
pub fn any_name(node: Node) -> Result<Name> {
    match node.as_rule() {
        Rule::quoted | Rule::backticked => Ok(unquote(node.as_str()).as_str().into()),
        Rule::state | Rule::text => any_name(next(&mut node.into_inner())?),
        _ => Ok(node.as_str().into()),
    }
}

pub fn name(node: Node) -> Result<Name> {
    let name = any_name(node.clone())?;
    if name.is_empty() {
        return Err(error_at(&node, "a name cannot be empty").hint("'' stands only for an empty rule"));
    }
    Ok(name)
}

pub fn is_empty_word(node: &Node) -> bool {
    node.as_rule() == Rule::quoted_word && node.as_str().chars().count() == 2
}

pub fn word(node: Node) -> Result<Word> {
    let mut parts = node.into_inner();
    Ok(Word { text: name(next(&mut parts)?)?, tag: parts.next().map(name).transpose()? })
}

pub fn pattern(node: Node) -> Result<Pattern> {
    match node.as_rule() {
        Rule::any => Ok(Pattern::Any),
        Rule::root => Ok(Pattern::Root),
        Rule::class => Ok(Pattern::Class(name(next(&mut node.into_inner())?)?)),
        _ => word(node).map(Pattern::Word),
    }
}

/// A pattern in a place where the root symbol can never be.
pub fn word_pattern(node: Node) -> Result<Pattern> {
    if node.as_rule() == Rule::root {
        return Err(error_at(&node, "the root symbol $ can only be the head of an automaton")
            .hint("the dollar sign as a word is written '$'"));
    }
    pattern(node)
}

fn plain_signs(number: &Node) -> String {
    number.as_str().replace(['−', '–'], "-")
}

/// A logarithm or a cost, small enough that sums of them stay exact and finite.
pub fn exponent(number: &Node) -> Result<f64> {
    const LARGEST: f64 = 1e9;
    plain_signs(number).parse().ok().filter(|value: &f64| value.abs() <= LARGEST).ok_or_else(|| {
        error_at(number, "this number is too large").hint("a logarithm or cost lies between -1e9 and 1e9")
    })
}

pub fn weight(node: Node) -> Result<Weight> {
    let mut parts = node.into_inner();
    let number = next(&mut parts)?;
    if number.as_rule() == Rule::log {
        return exponent(&next(&mut parts)?).map(Weight::Log);
    }
    let value: f64 = number.as_str().parse().unwrap_or(-1.0);
    if value.is_normal() && value > 0.0 {
        return Ok(Weight::Plain(value));
    }
    // Zero, negative, or outside the range of a float.
    let text = plain_signs(&number).to_lowercase();
    let (digits, power) = text.split_once('e').unwrap_or((&text, "0"));
    let (digits, power): (f64, f64) = (digits.parse().unwrap_or(f64::NAN), power.parse().unwrap_or(f64::NAN));
    let log = digits.ln() + power * std::f64::consts::LN_10;
    match digits {
        0.0 => Ok(Weight::Plain(0.0)),
        _ if digits < 0.0 => {
            Err(error_at(&number, "a weight cannot be negative").hint(format!("a logarithm is written [log {text}]")))
        }
        _ if log.abs() <= 1e9 => Ok(Weight::from_log(log)),
        _ => Err(error_at(&number, "this weight is out of range").hint("its logarithm must lie between -1e9 and 1e9")),
    }
}

/// The weight that comes next, or 1 if none does.
pub fn optional_weight(parts: &mut Pairs<Rule>) -> Result<Weight> {
    match parts.peek().map(|node| node.as_rule()) {
        Some(Rule::weight) => weight(next(parts)?),
        _ => Ok(Weight::ONE),
    }
}

/// The state and weight of a `start` or `final` statement.
pub fn marked_state(node: Node) -> Result<(Name, Weight)> {
    let mut parts = node.into_inner();
    next(&mut parts)?;
    Ok((name(next(&mut parts)?)?, optional_weight(&mut parts)?))
}
