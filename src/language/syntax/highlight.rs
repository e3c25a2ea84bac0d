//! Statements and commands painted by role. It never fails, so it also serves for half-typed lines.

use super::{LineKind, classify, holds_features};
use crate::support::view::paint::{self, Role};

pub fn highlight(line: &str) -> String {
    let kind = classify(line);
    let keyword_end = line.len() - line.trim_start().trim_start_matches(|c: char| !c.is_whitespace()).len();
    let (keyword, rest) = line.split_at(keyword_end);
    match kind {
        LineKind::Nothing => paint::faint(line),
        LineKind::Sentence => line.to_owned(),
        LineKind::Declaration if keyword.trim_start() != "%expect" => {
            paint::command(keyword) + &body(rest, Role::Plain)
        }
        LineKind::Command | LineKind::Declaration => paint::command(keyword) + rest,
        LineKind::Automaton => body(line, Role::Plain),
        LineKind::Rule => body(line, Role::Category),
    }
}

fn body(mut rest: &str, names: Role) -> String {
    let is_letter = |character: char| character.is_alphanumeric() || character == '_';
    let mut painted = String::new();
    // How deep the place is in feature brackets, where values are painted as words and the rest is plain.
    let mut depth = 0usize;
    let mut is_value = false;
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        let through = |close: char| after.find(close).map_or(rest.len(), |at| at + 2);
        let name = first.len_utf8() + after.find(|next| !is_letter(next)).unwrap_or(after.len());
        let is_weight =
            || after.trim_start_matches("log ").starts_with(|c: char| c.is_ascii_digit() || "-.".contains(c));
        let (role, length) = match first {
            '#' => (Role::Faint, rest.len()),
            '\'' | '"' => (Role::Word, through(first)),
            '`' => (Role::Category, through(first)),
            '[' if depth > 0 || (names == Role::Category && holds_features(after)) => {
                depth += 1;
                (Role::Plain, 1)
            }
            ']' if depth > 0 => {
                depth -= 1;
                (Role::Plain, 1)
            }
            _ if depth > 0 && is_letter(first) => (if is_value { Role::Word } else { Role::Plain }, name),
            '?' if depth > 0 || painted.ends_with('/') => (Role::Heading, name),
            _ if depth > 0 => (Role::Plain, first.len_utf8()),
            '[' if is_weight() => (Role::Weight, through(']')),
            '[' if names == Role::Category => (Role::Word, through(']')),
            '@' => (Role::Word, name),
            '^' => (Role::Heading, 1),
            _ if is_letter(first) => (names, name),
            _ => (Role::Plain, first.len_utf8()),
        };
        painted += &paint::with(role, &rest[..length]);
        is_value = first == '=' || (is_value && first == ' ');
        rest = &rest[length..];
    }
    painted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn painting_keeps_every_character() {
        for line in ["VP[é] -> ^V 'a b' [0.5] # x", "S -> 'open", "  %class n = é", ":load [", "a: b [log -1]* ^", ""]
        {
            assert_eq!(paint::strip(&highlight(line)), line);
        }
        assert!(paint::runs(&highlight("S -> A [0.5]")).contains(&(Role::Weight, "[0.5]")));
        let painted = highlight("S[-WH, AGR=[NUM=sg], F=?x] -> VP");
        for run in [(Role::Word, "sg"), (Role::Heading, "?x"), (Role::Category, "VP")] {
            assert!(paint::runs(&painted).contains(&run));
        }
    }
}
