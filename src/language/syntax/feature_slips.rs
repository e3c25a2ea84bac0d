//! Why a line with features does not parse.

use super::logic;
use crate::support::error::Error;

/// The characters that are neither quoted nor in a comment, with their places.
type Marks<'a> = &'a [(usize, char)];

/// Whether a bracket, given from just after its `[`, holds features.
pub fn holds_features(inside: &str) -> bool {
    let inside = inside.trim_start();
    let first = inside.split([']', '\'', '"']).next().unwrap_or_default();
    let is_signed = first.strip_prefix(['+', '-']).is_some_and(|name| name.starts_with(char::is_alphabetic));
    is_signed || first.contains(['=', '?']) || first.contains("->(") || inside.starts_with(']')
}

/// The `<` of a term that is still open at a place.
fn open_term(line: &str, marks: Marks, place: usize) -> Option<usize> {
    let mut open = None;
    for &(at, mark) in marks.iter().take_while(|&&(at, _)| at < place) {
        let before = &line[..at];
        match mark {
            '<' if open.is_none() && before.trim_end().ends_with(['=', '(', '{', '[', ',', '+']) => open = Some(at),
            '>' if !before.ends_with(['-', '=']) => open = None,
            _ => {}
        }
    }
    open
}

/// The `[` of the outermost feature bracket that is still open at a place, or that opens there.
fn open_bracket(line: &str, marks: Marks, place: usize) -> Option<usize> {
    let mut open = Vec::new();
    for &(at, mark) in marks.iter().take_while(|&&(at, mark)| at < place || (at == place && mark == '[')) {
        match mark {
            '[' => open.push(at),
            ']' => drop(open.pop()),
            _ => {}
        }
    }
    open.into_iter().find(|&at| holds_features(&line[at + 1..]) && !line[at + 1..].starts_with(" ]"))
}

fn in_term(line: &str, open: usize, stop: usize) -> Error {
    let closes = |&(at, _): &(usize, &str)| at > open && !line[..at].ends_with(['-', '=']);
    let term = &line[open..line.match_indices('>').find(closes).map_or(line.len(), |(at, _)| at + 1)];
    if let Some(error) = logic::other_notation(term) {
        return error.at(line, open..open + term.len());
    }
    let so_far = &line[open..stop];
    let has_open_group = so_far.matches('(').count() > so_far.matches(')').count();
    match line[stop..].chars().next() {
        Some(')') => Error::syntax("this ) closes nothing").at(line, stop..stop + 1).hint("remove it, or add a ("),
        None | Some('>' | ']') if has_open_group => {
            Error::syntax("a ( in this term is never closed").at(line, open..stop).hint("add a )")
        }
        None | Some(']' | '<') => {
            Error::syntax("this < is never closed").at(line, open..open + 1).hint("end the term with >")
        }
        Some(other) => Error::syntax(format!("{other} cannot stand in a term"))
            .at(line, stop..stop + other.len_utf8())
            .hint("a term is written as in <\\x.(dog(x) & -bark(x))>"),
    }
}

fn in_bracket(line: &str, open: usize, stop: usize) -> Error {
    let (before, rest) = (line[..stop].trim_end(), line[stop..].trim_start());
    let at = line.len() - rest.len();
    let is_letter = |character: char| character.is_alphanumeric() || character == '_';
    let first = rest.chars().next().map_or(0, char::len_utf8);
    let length = first + rest[first..].find(|next| !is_letter(next)).unwrap_or(rest.len() - first);
    let here = |message: &str, hint: &str| Error::syntax(message).at(line, at..at + length).hint(hint);
    let last_name = before.trim_end_matches(is_letter);
    let starts_feature = |text: &str| text.trim_end().ends_with(['[', ',']);
    if !line[..open].ends_with(|last: char| !last.is_whitespace()) {
        let error = Error::syntax("a feature bracket must touch its category's name").at(line, open..open + 1);
        error.hint("write NP[NUM=sg], with no space before the bracket")
    } else if before.ends_with('=') {
        here("a value is missing here", "write NUM=sg or NUM=?n, and quote anything unusual, as in FORM='-s'")
    } else if rest.is_empty() || (rest.starts_with("->") && !rest[2..].trim_start().starts_with('(')) {
        Error::syntax("this [ is never closed").at(line, open..open + 1).hint("add a ]")
    } else if before.ends_with(':') {
        let error = Error::syntax("a feature takes = and not a colon").at(line, before.len() - 1..before.len());
        error.hint("write NUM=sg or NUM=?n")
    } else if rest.starts_with('?') && starts_feature(before) {
        here("this variable has no feature", &format!("name the feature, as in [NUM={}]", &rest[..length]))
    } else if last_name.len() < before.len() && starts_feature(last_name) && rest.starts_with([',', ']']) {
        let name = &before[last_name.len()..];
        let error = Error::syntax(format!("{name} has no value")).at(line, last_name.len()..before.len());
        error.hint(format!("write {name}=VALUE or +{name}; a head word has a bracket of its own"))
    } else if rest.starts_with('|') {
        here("a feature has one value", "write a rule for each value, or leave the feature out to allow any")
    } else if line[open..].matches('[').count() > line[open..].matches(']').count() {
        Error::syntax("this [ is never closed").at(line, open..open + 1).hint("add a ]")
    } else if rest.starts_with(|first| is_letter(first) || "+-?'\"".contains(first)) && !starts_feature(before) {
        here("a comma is missing before this", "commas part features, as in [NUM=sg, +FIN]")
    } else {
        here(
            &format!("`{}` was not expected among features", &rest[..length]),
            "they are written as in [NUM=sg, PER=?p, +FIN, AGR=[CASE=nom], SEM=<\\x.run(x)>]",
        )
    }
}

/// The mistake at which the parser stopped, if it has to do with features.
pub fn explain(line: &str, marks: Marks, stop: usize) -> Option<Error> {
    let Some(bracket) = open_bracket(line, marks, stop) else {
        // The parser may have taken the `?` for punctuation.
        let at = line[..stop].strip_suffix('?').map_or(stop, str::len);
        let is_apart = !line[..at].ends_with(|last: char| !last.is_whitespace() && !"^(>|".contains(last));
        let is_variable = line[at..].strip_prefix('?').is_some_and(|name| name.starts_with(char::is_alphabetic));
        return (is_apart && is_variable).then(|| {
            Error::syntax("a variable cannot be a rule's category")
                .at(line, at..at + 1)
                .hint("name the category, and put what varies in a feature, as in X[CAT=?c]")
        });
    };
    Some(match open_term(line, marks, stop).filter(|&term| term > bracket) {
        Some(term) => in_term(line, term, stop),
        None => in_bracket(line, bracket, stop),
    })
}
