//! Lines that start with a head and a colon: automaton statements and frames.

use super::atoms::{self, Node, next};
use super::{Rule, parse};
use crate::language::grammar::{
    Body, Filler, Frame, Name, Regex, Repeat, Side, Statement, Transition, Unkeyed, is_label,
};
use crate::support::error::Result;

pub fn read(line: &str) -> Result<Statement> {
    let mut parts = parse(Rule::automaton_line, line)?;
    let head = atoms::pattern(next(&mut parts)?)?;
    let node = next(&mut parts)?;
    match node.as_rule() {
        Rule::start_state => atoms::marked_state(node).map(|(state, w)| Body::Initial { head, state }.weighing(w)),
        Rule::final_state => atoms::marked_state(node).map(|(state, w)| Body::Final { head, state }.weighing(w)),
        Rule::transition => {
            let mut parts = node.into_inner();
            let from = atoms::name(next(&mut parts)?)?;
            let to = atoms::name(next(&mut parts)?)?;
            let side = if next(&mut parts)?.as_str() == "left" { Side::Left } else { Side::Right };
            let is_labelled = parts.peek().is_some_and(|part| part.as_rule() == Rule::label);
            let label = is_labelled.then(|| label(next(&mut parts)?)).transpose()?;
            let dependent = atoms::word_pattern(next(&mut parts)?)?;
            let transition = Transition { head, from, to, side, label, dependent };
            Ok(Body::Transition(transition).weighing(atoms::optional_weight(&mut parts)?))
        }
        _ => {
            let mut parts = node.into_inner();
            let left = sequence(next(&mut parts)?, None)?;
            let weight = atoms::optional_weight(&mut parts)?;
            let right = sequence(next(&mut parts)?, None)?;
            Ok(Body::Frame(Box::new(Frame { head, left, right })).weighing(weight))
        }
    }
}

fn label(node: Node) -> Result<Name> {
    let node = next(&mut node.into_inner())?;
    let name = atoms::any_name(node.clone())?;
    if !is_label(&name) {
        return Err(atoms::error_at(&node, "a relation's name cannot be empty or `_`, or hold a space")
            .hint("it stands before its dependent, as in nsubj=@noun or nmod:poss=_"));
    }
    Ok(name)
}

/// `of_group` is the label of the parentheses round it, which goes to each pattern that has none.
fn sequence(node: Node, of_group: Option<Name>) -> Result<Regex> {
    let mut items = Vec::new();
    let mut written = None;
    for part in node.into_inner() {
        if part.as_rule() == Rule::label {
            written = Some(label(part)?);
            continue;
        }
        let label = written.take().or(of_group);
        let item = match part.as_rule() {
            Rule::single => {
                let mut parts = part.into_inner();
                let pattern = atoms::word_pattern(next(&mut parts)?)?;
                Regex::Slot(vec![Filler { label, pattern, weight: Unkeyed(atoms::optional_weight(&mut parts)?) }])
            }
            Rule::choice => Regex::choice(part.into_inner().map(|own| sequence(own, label)).collect::<Result<_>>()?),
            _ => {
                let repeat = Repeat::of_sign(part.as_str()).unwrap_or(Repeat::Plus);
                Regex::Repeat(Box::new(items.pop().unwrap_or(Regex::Sequence(Vec::new()))), repeat)
            }
        };
        items.push(item);
    }
    Ok(Regex::sequence(items))
}
