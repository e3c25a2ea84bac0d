//! Lines with an arrow: rules, and NLTK's dependency form.

use super::atoms::{self, Node, error_at, next};
use super::features::Constituent;
use super::{Rule as Syntax, parse};
use crate::language::grammar::{
    Body, Child, Features, Pattern, Regular, Repeat, Rule, Spelling, Statement, Structure, Weight, Word,
};
use crate::support::error::{Error, Result};

/// What stands before the arrow.
#[derive(Clone)]
pub enum Lead {
    Category(Constituent),
    Head(Pattern),
}

pub fn read(line: &str, last_lead: Option<&Lead>) -> Result<(Lead, Vec<Statement>)> {
    let (lead, mut parts) = match line.trim_start().chars().next() {
        Some('|') => {
            let bar = line.find('|').unwrap_or_default();
            let no_rule = || {
                Error::syntax("there is no rule for these alternatives to follow")
                    .at(line, bar..bar + 1)
                    .hint("give the whole rule, as in NP -> Det N")
            };
            (last_lead.cloned().ok_or_else(no_rule)?, parse(Syntax::more_line, line)?)
        }
        Some('\'' | '"' | '‘' | '’' | '“' | '”' | '„' | '@') => {
            let mut parts = parse(Syntax::dependency_line, line)?;
            (Lead::Head(atoms::pattern(next(&mut parts)?)?), parts)
        }
        _ => {
            let mut parts = parse(Syntax::rule_line, line)?;
            (Lead::Category(Constituent::read(next(&mut parts)?)?), parts)
        }
    };
    let right_side = next(&mut parts)?;
    let nodes: Vec<Node> = right_side.clone().into_inner().collect();
    let mut statements = Vec::new();
    for alternative in nodes.split(|node| node.as_rule() == Syntax::bar) {
        match lead {
            Lead::Category(ref lhs) => statements.push(rule(lhs, alternative)?),
            Lead::Head(_) if alternative.is_empty() => return Err(no_dependent(&right_side)),
            Lead::Head(head) => statements.extend(dependencies(head, alternative)?),
        }
    }
    Ok((lead, statements))
}

fn only_weight(parts: &[Node]) -> Result<Weight> {
    let mut weights = parts.iter().filter(|part| part.as_rule() == Syntax::weight);
    match (weights.next(), weights.next()) {
        (_, Some(second)) => Err(error_at(second, "an alternative has only one weight")
            .hint("put | between alternatives; a number as a head word is quoted, as in N['2']")),
        (first, None) => first.cloned().map_or(Ok(Weight::ONE), atoms::weight),
    }
}

/// `None` for the ways of writing nothing.
fn child(part: &Node, bracket: Pattern, features: &mut Structure) -> Result<Option<Child>> {
    let text = part.as_str();
    Ok(match (part.as_rule(), bracket) {
        (Syntax::lone | Syntax::lone_in, _)
            if text.len() == 2 && text.starts_with([')', '}']) && Repeat::of_sign(&text[1..]).is_some() =>
        {
            return Err(
                error_at(part, "this closes no group").hint("a group's brackets touch what it holds, as in (a | b)*")
            );
        }
        (Syntax::lone | Syntax::lone_in, _) => {
            Some(Child::word(Pattern::Word(Word::new(text, None))).spelt(Spelling::Lone))
        }
        (Syntax::quoted_word, _) if atoms::is_empty_word(part) => None,
        (Syntax::quoted_word | Syntax::class, _) => Some(Child::word(atoms::pattern(part.clone())?)),
        (_, Pattern::Word(word)) if text.starts_with(word.text.as_str()) && text == word.token() => {
            Some(Child::word(bracket))
        }
        _ if text == "ε" => None,
        _ if text == "_" => Some(Child::word(Pattern::Any)),
        _ => {
            let constituent = Constituent::read(part.clone())?;
            *features = constituent.features;
            Some(Child::headed(constituent.name, constituent.head))
        }
    })
}

/// One alternative, as far as it has been read.
struct RightSide<'a> {
    bracket: Pattern,
    children: Vec<Child>,
    /// One for each child.
    features: Vec<Structure>,
    /// The `^`, and the place that follows it.
    mark: Option<(usize, Node<'a>)>,
}

impl<'a> RightSide<'a> {
    fn sequence(&mut self, parts: &[Node<'a>]) -> Result<Regular> {
        let mut items = Vec::new();
        for (at, part) in parts.iter().enumerate() {
            let repeat = parts.get(at + 1).filter(|next| next.as_rule() == Syntax::repeat);
            let repeat = repeat.and_then(|sign| Repeat::of_sign(sign.as_str()));
            let item = match part.as_rule() {
                Syntax::weight | Syntax::repeat => continue,
                Syntax::head_mark if self.mark.is_some() => {
                    return Err(error_at(part, "a rule has only one head child").hint("keep one ^"));
                }
                Syntax::head_mark => {
                    self.mark = Some((self.children.len(), part.clone()));
                    continue;
                }
                Syntax::group | Syntax::braces => self.group(part, repeat.is_some())?,
                _ => {
                    let mut features = Structure::default();
                    let Some(child) = child(part, self.bracket, &mut features)? else { continue };
                    self.features.push(features);
                    self.children.push(child);
                    Regular::Place(self.children.len() - 1)
                }
            };
            items.push(match repeat {
                Some(repeat) => item.repeated(repeat, true),
                None => item,
            });
        }
        Ok(Regular::sequence(items))
    }

    fn group(&mut self, node: &Node<'a>, has_sign: bool) -> Result<Regular> {
        let inside: Vec<Node> = node.clone().into_inner().collect();
        let choices = inside.split(|part| matches!(part.as_rule(), Syntax::bar | Syntax::comma));
        let choices = choices.map(|parts| self.sequence(parts)).collect::<Result<Vec<_>>>()?;
        let is_optional = choices.len() == 1 && !has_sign;
        let group = Regular::choice(choices, node.as_rule() == Syntax::braces);
        Ok(if is_optional { group.repeated(Repeat::Optional, false) } else { group })
    }
}

fn rule(left: &Constituent, parts: &[Node]) -> Result<Statement> {
    let Constituent { name: lhs, head: bracket, .. } = *left;
    let mut right_side =
        RightSide { bracket, children: Vec::with_capacity(parts.len()), features: Vec::new(), mark: None };
    let regular = right_side.sequence(parts)?;
    let RightSide { children, features, mark, .. } = right_side;
    let rule = match mark {
        Some((head, node)) if head >= children.len() => {
            return Err(error_at(&node, "no child follows this ^").hint("^ goes before the head, as in S -> NP ^VP"));
        }
        Some((head, node)) if !regular.certain_places().contains(&head) => {
            return Err(error_at(&node, "the head must be there exactly once")
                .hint("put ^ on a child outside any group, with no ? * or + after it"));
        }
        Some((head, _)) => {
            let regular = (!regular.is_plain()).then(|| Box::new(regular));
            Rule { marked: true, regular, ..Rule::new(lhs, bracket, children, head) }
        }
        None => Rule::unmarked(lhs, bracket, children, regular).ok_or_else(|| {
            error_at(&parts[0], format!("no child has the bracket [{bracket}], so the rule has no head"))
                .hint(format!("mark the head child with ^, or give it the bracket [{bracket}]"))
        })?,
    };
    let features = Features { lhs: left.features.clone(), children: features }.shared();
    Ok(Body::Rule(Rule { features, ..rule }).weighing(only_weight(parts)?))
}

fn no_dependent(node: &Node) -> Error {
    error_at(node, "a quoted word before the arrow takes quoted words after it, as its dependents")
        .hint("write 'fell' -> 'price' | 'stock'; a category is not quoted, as in S -> NP VP")
}

fn dependencies(head: Pattern, parts: &[Node]) -> Result<Vec<Statement>> {
    let weight = only_weight(parts)?;
    let dependents = parts.iter().filter(|part| part.as_rule() != Syntax::weight || parts.len() == 1);
    dependents
        .map(|part| match part.as_rule() {
            Syntax::quoted_word | Syntax::class => atoms::pattern(part.clone()),
            _ if part.as_str().trim_end() == "_" => Ok(Pattern::Any),
            _ => Err(no_dependent(part)),
        })
        .map(|dependent| Ok(Body::Governs { head, dependent: dependent? }.weighing(weight)))
        .collect()
}
