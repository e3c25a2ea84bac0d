//! A quick way through large files, whose lines repeat the same few names.
//!
//! A rule or transition with spaces between its parts is read field by field, and each different
//! field goes through `grammar.pest` only once. Any other line is left to the full reader.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Reader;
use super::features::Constituent;
use super::rule::{self, Lead};
use crate::language::grammar::{
    Body, Child, Name, Pattern, Rule, Side, Spelling, Statement, Transition, Weight, Word, is_bare_label,
};

#[derive(Default)]
pub struct Fields {
    patterns: FxHashMap<Box<str>, Option<Pattern>>,
    children: FxHashMap<Box<str>, Option<Child>>,
    labels: FxHashMap<Box<str>, Option<Name>>,
}

fn remembered<T: Copy>(
    known: &mut FxHashMap<Box<str>, Option<T>>,
    field: &str,
    read: impl FnOnce() -> Option<T>,
) -> Option<T> {
    known.get(field).copied().unwrap_or_else(|| *known.entry(field.into()).or_insert(read()))
}

/// Takes a weight off the end, if there is one. `None` for any that needs a closer look.
fn take_weight(fields: &mut SmallVec<[&str; 8]>) -> Option<Weight> {
    let number = |text: &str| {
        text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'-')).then(|| text.parse::<f64>().ok())?
    };
    let (weight, taken) = match fields[..] {
        [.., "[0]"] => (Weight::Plain(0.0), 1),
        [.., "[log", last] => (Weight::Log(number(last.strip_suffix(']')?).filter(|log| log.abs() < 1e6)?), 2),
        [.., last] if last.starts_with('[') => (
            Weight::Plain(number(last[1..].strip_suffix(']')?).filter(|factor| factor.is_normal() && *factor > 0.0)?),
            1,
        ),
        _ => (Weight::ONE, 0),
    };
    fields.truncate(fields.len() - taken);
    Some(weight)
}

impl Fields {
    fn pattern(&mut self, field: &str) -> Option<Pattern> {
        remembered(&mut self.patterns, field, || super::pattern(field))
    }

    fn word_pattern(&mut self, field: &str) -> Option<Pattern> {
        self.pattern(field).filter(|&pattern| pattern != Pattern::Root)
    }

    fn state(&mut self, field: &str) -> Option<Name> {
        if let Pattern::Word(Word { text, tag: None }) = self.pattern(field)? { Some(text) } else { None }
    }

    fn child(&mut self, field: &str) -> Option<Child> {
        remembered(&mut self.children, field, || {
            // Brackets within brackets need the full reader's check on their depth.
            if super::openers(field) > 1 {
                return None;
            }
            let (_, statements) = rule::read(&format!("A -> {field} B [2]"), None).ok()?;
            match &statements[..] {
                [Statement { body: Body::Rule(rule), .. }]
                    if rule.children.len() == 2
                        && !rule.marked
                        && rule.regular.is_none()
                        && rule.features.is_none()
                        && !field.contains('#')
                        && rule.children[0].spelling.0 != Spelling::Lone =>
                {
                    Some(rule.children[0])
                }
                _ => None,
            }
        })
    }

    pub fn read(&mut self, line: &str, reader: &mut Reader) -> Option<Statement> {
        // A lone `char` as the pattern sets up a long search for each field, and fields are short.
        let mut fields: SmallVec<[&str; 8]> = line.split([' ']).collect();
        let weight = take_weight(&mut fields)?;
        let body = match fields[..] {
            ["%bigram", first, second] => Body::Bigram(self.word_pattern(first)?, self.word_pattern(second)?),
            [head, "start", state] => {
                Body::Initial { head: self.pattern(head.strip_suffix(':')?)?, state: self.state(state)? }
            }
            [head, "final", state] => {
                Body::Final { head: self.pattern(head.strip_suffix(':')?)?, state: self.state(state)? }
            }
            [head, from, "->", to, side @ ("left" | "right"), dependent] => {
                let (head, side) =
                    (self.pattern(head.strip_suffix(':')?)?, if side == "left" { Side::Left } else { Side::Right });
                let (label, dependent) = match dependent.split_once('=') {
                    Some((label, rest)) if is_bare_label(label) => {
                        (Some(remembered(&mut self.labels, label, || Some(label.into()))?), rest)
                    }
                    _ => (None, dependent),
                };
                Body::Transition(Transition {
                    head,
                    from: self.state(from)?,
                    to: self.state(to)?,
                    side,
                    label,
                    dependent: self.word_pattern(dependent)?,
                })
            }
            [lhs, "->", ref children @ ..] => {
                let rule = self.rule(lhs, children)?;
                reader.last_lead = Some(Lead::Category(Constituent::plain(rule.lhs, rule.bracket)));
                Body::Rule(rule)
            }
            _ => return None,
        };
        Some(body.weighing(weight))
    }

    fn rule(&mut self, lhs: &str, fields: &[&str]) -> Option<Rule> {
        let Child { category: Some(lhs), pattern: bracket, .. } = self.child(lhs)? else { return None };
        let (mut children, mut mark) = (Vec::with_capacity(fields.len()), None);
        for (at, field) in fields.iter().enumerate() {
            let unmarked =
                field.strip_prefix('^').filter(|_| mark.is_none()).inspect(|_| mark = Some(at)).unwrap_or(field);
            let repeats_head = matches!(bracket, Pattern::Word(word) if unmarked.starts_with(word.text.as_str()) && unmarked == word.token());
            children.push(if repeats_head { None } else { self.child(unmarked) }?);
        }
        let head = mark.or_else(|| Rule::default_head(bracket, &children))?;
        Some(Rule { marked: mark.is_some(), ..Rule::new(lhs, bracket, children, head) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_full_reader_on_every_line_that_it_takes() {
        let parts = [
            "A", "A[x]", "A[@c]", "A[2]", "^A", "^^A", "^", "x", "x/N", "'x'", "'", "''", "@c", "_", "$", "ε", "|",
            "A|B", "A#", "#", "`a`", "1", "", "->", "a->b", "[0]", "[0.5]", "[-1]", "[1e-400]", "[log", "-2]", "[.]",
            "[1e]", "x:", "'a:'", "start", "left", "“a”", "A\tB", "A'b'", "A'", "A*", "(A", "A)", "+", "[", "]", "A$",
            "A[f=x]", "A[f=x,", "+g]", "A[]", "A/?x", "A[x]/B", "A/B", "a=x", "a:b=@c", "_=x", "a=", "a=b=x", "'='",
            "a:=x", "'a'=x",
        ];
        let frames = [
            "? -> ?",
            "? -> ? ?",
            "? -> ? ? ?",
            "?: ? -> ? left ?",
            "x: ? -> x right x ?",
            "?: start ? ?",
            "$: final ?",
            "%bigram ? ? ?",
            "? ? ?",
        ];
        let (mut random, mut fields, mut taken) = (fastrand::Rng::with_seed(1), Fields::default(), 0);
        for _ in 0..60_000 {
            let frame = frames[random.usize(..frames.len())].chars();
            let line: String = frame
                .map(|c| if c == '?' { parts[random.usize(..parts.len())].to_owned() } else { c.to_string() })
                .collect();
            if let Some(quick) = fields.read(&line, &mut Reader::default()) {
                let full =
                    crate::language::syntax::statements(&line, &Default::default()).map_err(|error| error.to_string());
                assert_eq!(format!("{full:?}"), format!("Ok([{quick:?}])"), "{line}");
                taken += 1;
            }
        }
        assert!(taken > 1000);
    }
}
