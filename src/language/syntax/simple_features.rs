//! A quick way through large feature grammars, whose lines are long and hold only the simplest things.
//!
//! It takes one alternative of ASCII names, symbols, variables, nested structures and quoted words.
//! Any other line, and any mistake, is left to the full reader.

use super::features::Constituent;
use crate::language::grammar::{Body, Child, Features, Name, Pattern, Rule, Statement, Structure, TYPE, Value, Word};

/// A feature is looked for among those before it, and the full reader bounds that.
const MOST_FEATURES: usize = 200;

struct Cursor<'a> {
    rest: &'a str,
}

/// The line's left side and its rule. The depth of its brackets has been checked.
pub fn read(line: &str) -> Option<(Constituent, Statement)> {
    let mut cursor = Cursor { rest: line.trim_matches(' ') };
    let (lhs, features) = cursor.category()?;
    cursor.rest = cursor.rest.strip_prefix(" ->")?;
    let left = Constituent { name: lhs, head: Pattern::Any, features };
    let mut features = Features { lhs: left.features.clone(), children: Vec::new() };
    let mut children = Vec::new();
    while !cursor.rest.is_empty() {
        cursor.rest = cursor.rest.strip_prefix(' ')?.trim_start_matches(' ');
        if let Some(word) = cursor.word() {
            children.push(Child::word(Pattern::Word(Word::new(word, None))));
            features.children.push(Structure::default());
        } else {
            let (name, structure) = cursor.category()?;
            children.push(Child::category(name));
            features.children.push(structure);
        }
    }
    let rule = Rule { features: features.shared(), ..Rule::new(lhs, Pattern::Any, children, 0) };
    Some((left, Body::Rule(rule).into()))
}

impl<'a> Cursor<'a> {
    fn take(&mut self, mark: char) -> bool {
        let rest = self.rest.strip_prefix(mark);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn letters(&mut self) -> Option<&'a str> {
        let length = self.rest.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
        let (letters, rest) = self.rest.split_at(length);
        self.rest = rest;
        (length > 0).then_some(letters)
    }

    fn name(&mut self) -> Option<Name> {
        self.letters().filter(|name| name.as_bytes()[0].is_ascii_alphabetic()).map(Name::from)
    }

    fn word(&mut self) -> Option<&'a str> {
        let quote = self.rest.chars().next().filter(|first| matches!(first, '\'' | '"'))?;
        let (word, rest) =
            self.rest[1..].split_once(quote).filter(|(word, _)| !word.is_empty() && !word.contains('\\'))?;
        self.rest = rest;
        Some(word)
    }

    fn category(&mut self) -> Option<(Name, Structure)> {
        let name = self.name()?;
        Some((name, if self.take('[') { self.bracket(Vec::new())? } else { Structure::default() }))
    }

    /// From after its `[`.
    fn bracket(&mut self, mut features: Vec<(Name, Value)>) -> Option<Structure> {
        while !self.take(']') {
            let (name, value) = if self.take('+') {
                (self.name()?, Value::literal("True"))
            } else if self.take('-') {
                (self.name()?, Value::literal("False"))
            } else {
                (self.name()?, self.take('=').then(|| self.value())??)
            };
            if features.len() > MOST_FEATURES || features.iter().any(|(own, _)| *own == name) {
                return None;
            }
            features.push((name, value));
            if !self.take(',') && !self.rest.starts_with(']') {
                return None;
            }
            self.take(' ');
        }
        Some(Structure { tag: None, features })
    }

    fn value(&mut self) -> Option<Value> {
        let start = self.rest;
        if self.take('[') {
            return self.bracket(Vec::new()).map(Value::Structure);
        }
        if self.take('?') {
            return Some(Value::Variable(start[..=self.letters()?.len()].into()));
        }
        let symbol = self.letters()?;
        if self.take('[') {
            return self.bracket(vec![(TYPE.into(), Value::text(symbol))]).map(Value::Structure);
        }
        let is_integer = symbol.bytes().all(|byte| byte.is_ascii_digit());
        Some(if is_integer { Value::integer(symbol) } else { Value::symbol(symbol) })
    }
}

#[cfg(test)]
mod tests {
    use crate::language::syntax::rule;

    #[test]
    fn it_agrees_with_the_full_reader_on_every_line_that_it_takes() {
        let names =
            ["A", "b", "x_1", "_", "1", "007", "None", "3sg", "?v", "[]", "'w'", "\"'\"", "''", "A/B", "", "e5"];
        let frames =
            ["%[%=%] -> % %[+%, ]", "A[f=%[%=%,-%]] ->", "%[] -> %[%=[%=%], %=%]", "A -> B[%] %%", "% -> %[-%]%"];
        let (mut random, mut taken) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..30_000 {
            let pieces = frames[random.usize(..frames.len())].split('%').map(str::to_owned);
            let line = pieces.reduce(|line, piece| line + names[random.usize(..names.len())] + &piece).unwrap();
            if let Some((_, quick)) = super::read(&line) {
                let full = rule::read(&line, None).map(|read| read.1).map_err(|error| error.to_string());
                assert_eq!(format!("{full:?}"), format!("Ok([{quick:?}])"), "{line}");
                taken += 1;
            }
        }
        assert!(taken > 300);
    }
}
