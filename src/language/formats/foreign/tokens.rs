//! One alternative as tokens, and those as symbols and groups.

use super::Part;
use super::fields::{self, STRONG_ARROWS};
use super::lexer::{CLOSERS, Lexer, OPENERS, SIGNS};
use crate::language::grammar::Repeat;
use crate::support::limits::{Limit, Limits};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Symbol,
    Category,
    Word,
    /// A bracket, bar, comma or operator that is notation.
    Sign,
}

#[derive(Clone, Copy)]
struct Token<'a> {
    kind: Kind,
    text: &'a str,
}

/// A place in the text, a message and a hint.
type Mistake<'a> = (&'a str, &'static str, &'static str);

impl<'a> Lexer<'a> {
    pub fn unmarked<'b>(&self, name: &'b str) -> &'b str {
        self.name_marks.and_then(|(open, close)| fields::between(name, open, close)).unwrap_or(name).trim()
    }

    /// The name in marks that a text starts with, and what follows it.
    fn marked_name(&self, text: &'a str) -> Option<(&'a str, &'a str)> {
        let (open, close) = self.name_marks.unwrap_or(('<', '>'));
        let (name, rest) = text.strip_prefix(open)?.split_once(close)?;
        let is_name = match self.name_marks {
            Some(_) => {
                name.starts_with(|first: char| first.is_alphanumeric() || first == '_') && !name.contains([open, '\n'])
            }
            None => self.names.contains(name),
        };
        is_name.then_some((name.trim(), rest))
    }

    fn tokens(&self, mut rest: &'a str) -> Result<Vec<Token<'a>>, Mistake<'a>> {
        let mut tokens: Vec<Token> = Vec::new();
        let mut depth = 0usize;
        let mut touches = false;
        loop {
            touches &= !rest.starts_with(char::is_whitespace);
            rest = rest.trim_start();
            let Some(first) = rest.chars().next() else { return Ok(tokens) };
            let field = rest.split_whitespace().next().unwrap_or_default();
            let (sign, after_sign) = rest.split_at(first.len_utf8());
            let opens = OPENERS.contains(&first)
                && after_sign.starts_with(|next: char| !next.is_whitespace() && !CLOSERS.contains(&next));
            let is_inside = depth > 0 && (CLOSERS.contains(&first) || first == '|' || first == ',');
            let (kind, text, after) = if self.names.contains(field) && (depth == 0 || !is_inside) {
                (
                    if self.name_marks.is_some() { Kind::Category } else { Kind::Symbol },
                    self.unmarked(field),
                    &rest[field.len()..],
                )
            } else if let Some((word, after)) = fields::quoted(rest).filter(|_| self.has_quotes) {
                (Kind::Word, word, after)
            } else if let Some((name, after)) = self.marked_name(rest) {
                (Kind::Category, name, after)
            } else if (self.has_commas && first == ',' && touches_or_follows(&tokens, after_sign) && depth == 0)
                || (field == "\\" && rest[1..].trim_start_matches(' ').starts_with('\n'))
            {
                rest = after_sign;
                touches = false;
                continue;
            } else if self.has_notation && (opens || is_inside || (touches && SIGNS.contains(&first))) {
                depth = depth + usize::from(opens) - usize::from(is_inside && CLOSERS.contains(&first));
                (Kind::Sign, sign, after_sign)
            } else {
                let (symbol, after) = rest.split_at(self.symbol_length(field, depth));
                self.check(symbol)?;
                (Kind::Symbol, symbol, after)
            };
            tokens.push(Token { kind, text });
            touches = !(kind == Kind::Sign && (opens || text == "|" || text == ","));
            rest = after;
        }
    }

    /// How much of a field that is no name is one symbol.
    fn symbol_length(&self, field: &str, depth: usize) -> usize {
        let first = field.chars().next().map_or(0, char::len_utf8);
        if self.has_letters {
            let names = self.names.iter().copied().chain(["epsilon", "lambda", "null", "eps", "id", "num"]);
            let is_whole = |name: &&str| {
                name.starts_with(char::is_uppercase) || !field[name.len()..].starts_with(char::is_alphabetic)
            };
            return names.filter(|name| field.starts_with(name)).filter(is_whole).map(str::len).max().unwrap_or(first);
        }
        let ends_it = |&(at, mark): &(usize, char)| {
            let parts = mark == ',' && (self.has_commas || depth > 0);
            let closes = depth > 0 && (CLOSERS.contains(&mark) || mark == '|');
            let repeats = self.has_notation
                && SIGNS.contains(&mark)
                && self.names.contains(&field[..at])
                && !field[at + 1..].starts_with(char::is_alphanumeric);
            // Where brackets are words, `(E)` is three.
            let encloses = !self.has_notation
                && matches!(mark, '(' | ')')
                && field.split(['(', ')']).any(|piece| self.names.contains(piece));
            parts || closes || repeats || encloses || (mark == '<' && self.name_marks.is_some())
        };
        match field.char_indices().find(|place| ends_it(place)) {
            Some((0, '<')) => {
                field.char_indices().skip(1).find(|place| ends_it(place)).map_or(field.len(), |(at, _)| at)
            }
            Some((at, _)) => at.max(first),
            None => field.len(),
        }
    }

    /// Refuses what is more likely a slip than a symbol.
    fn check(&self, symbol: &'a str) -> Result<(), Mistake<'a>> {
        let digits = symbol.trim_matches(['[', ']', '(', ')']);
        if digits.contains(',') && digits.starts_with('0') && fields::number(&digits.replace(',', ".")).is_some() {
            return Err((symbol, "this weight has a decimal comma", "write it with a point"));
        }
        if STRONG_ARROWS[..8].contains(&symbol) {
            return Err((
                symbol,
                "this is a second arrow",
                "write one rule on each line, and quote an arrow that is a word",
            ));
        }
        if symbol.contains('[') && symbol.contains('=') && symbol.starts_with(char::is_alphabetic) {
            return Err((
                symbol,
                "features are read only in NLTK's notation",
                "write rules as in S -> NP[NUM=?n] VP[NUM=?n]; `--as nltk` shows what keeps this file from being read so",
            ));
        }
        let has_stray_quote = symbol.starts_with(['\'', '"']) || symbol.ends_with('"');
        if self.has_quotes && has_stray_quote && symbol.len() > 1 {
            return Err((
                symbol,
                "this quote is never closed",
                "close it; `--words bare` reads quotes as parts of words",
            ));
        }
        if self.has_quotes
            && !symbol.starts_with(char::is_alphanumeric)
            && symbol.contains(['[', ']'])
            && symbol.contains(|c: char| c.is_ascii_digit())
        {
            return Err((symbol, "this is no weight", "one weight ends an alternative, as in [0.5]"));
        }
        Ok(())
    }

    pub fn parts(&self, text: &'a str, limits: &Limits) -> Result<Vec<Part>, Mistake<'a>> {
        // Each open group has its bracket and its alternatives so far.
        let mut groups: Vec<(&str, Vec<Vec<Part>>)> = vec![("", vec![Vec::new()])];
        let tokens = self.tokens(text)?;
        for (at, token) in tokens.iter().enumerate() {
            let part = match (token.kind, token.text) {
                (Kind::Word, "") => continue,
                (Kind::Word, text) => Part::Word(text.into()),
                (Kind::Symbol, text) => Part::Symbol(text.into()),
                (Kind::Category, text) => Part::Category(text.into()),
                (Kind::Sign, "(" | "{" | "[") => {
                    limits.check(Limit::Nesting, groups.len()).map_err(|_| {
                        (token.text, "this is nested too deeply", "`:set max-nesting` raises the limit")
                    })?;
                    groups.push((token.text, vec![Vec::new()]));
                    continue;
                }
                (Kind::Sign, "|" | ",") => {
                    if let Some((_, choices)) =
                        groups.last_mut().filter(|(open, _)| token.text == "|" || (*open == "{" && !self.has_commas))
                    {
                        choices.push(Vec::new());
                    } else if !self.has_commas {
                        push(&mut groups, Part::Symbol(token.text.into()));
                    }
                    continue;
                }
                (Kind::Sign, ")" | "}" | "]") => {
                    let Some((open, choices)) = groups.pop() else { continue };
                    let has_sign = tokens
                        .get(at + 1)
                        .is_some_and(|next| next.kind == Kind::Sign && Repeat::of_sign(next.text).is_some());
                    self.group(open, choices, has_sign)
                }
                (Kind::Sign, sign) => {
                    let last = groups.last_mut().and_then(|(_, choices)| choices.last_mut()?.pop());
                    let Some((last, repeat)) = last.zip(Repeat::of_sign(sign)) else { continue };
                    Part::Repeat(Box::new(last), repeat)
                }
            };
            push(&mut groups, part);
        }
        match groups.pop() {
            Some(("", mut choices)) => Ok(choices.remove(0)),
            unclosed => Err((
                unclosed.map_or(text, |(open, _)| open),
                "this bracket is never closed",
                "close it; `--brackets words` reads brackets as words",
            )),
        }
    }

    /// In BNF, parentheses only group and braces repeat. In a syntax textbook, they make an option and a choice.
    fn group(&self, open: &str, choices: Vec<Vec<Part>>, has_sign: bool) -> Part {
        let is_bnf = self.name_marks.is_some();
        let repeat = match open {
            _ if has_sign => None,
            "[" => Some(Repeat::Optional),
            "{" if is_bnf || choices.len() == 1 => Some(Repeat::Star),
            "(" if !is_bnf && choices.len() == 1 => Some(Repeat::Optional),
            _ => None,
        };
        let group = Part::Choice(choices);
        match repeat {
            Some(repeat) => Part::Repeat(Box::new(group), repeat),
            None => group,
        }
    }
}

/// A comma parts symbols only between two; alone, it is the word.
fn touches_or_follows(before: &[Token], after: &str) -> bool {
    !before.is_empty() && !after.trim().is_empty()
}

fn push(groups: &mut [(&str, Vec<Vec<Part>>)], part: Part) {
    if let Some(sequence) = groups.last_mut().and_then(|(_, choices)| choices.last_mut()) {
        sequence.push(part);
    }
}
