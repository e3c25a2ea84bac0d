//! Why a line does not parse, in the writer's terms rather than the parser's.

use pest::error::InputLocation;

use super::{DECLARATIONS, Rule, feature_slips, has_arrow};
use crate::support::error::Error;

/// The characters that are neither quoted nor in a comment, and where an unclosed quote opens.
pub fn outside_quotes(line: &str) -> (Vec<(usize, char)>, Option<usize>) {
    let scan = scan(line, true);
    (scan.outside, scan.unclosed)
}

/// The same characters of a line that is well formed, and where its comment starts or it ends.
pub fn unquoted(line: &str, has_escapes: bool) -> (Vec<(usize, char)>, usize) {
    let scan = scan(line, has_escapes);
    (scan.outside, scan.end)
}

struct Scan {
    outside: Vec<(usize, char)>,
    unclosed: Option<usize>,
    end: usize,
}

fn scan(line: &str, has_escapes: bool) -> Scan {
    let mut outside: Vec<(usize, char)> = Vec::new();
    let mut open: Option<(usize, &str)> = None;
    let mut characters = line.char_indices();
    while let Some((at, character)) = characters.next() {
        let in_word = line[..at].trim_end_matches('\'').ends_with(char::is_alphanumeric)
            && outside.last().is_some_and(|&(last, mark)| last + mark.len_utf8() == at);
        match (open, character) {
            (Some(_), '\\') if has_escapes => drop(characters.next()),
            (Some((_, closers)), _) => open = open.filter(|_| !closers.contains(character)),
            (None, '#') if !in_word => return Scan { outside, unclosed: None, end: at },
            (None, '\'') if !in_word => open = Some((at, "'")),
            (None, '"') => open = Some((at, "\"")),
            (None, '`') => open = Some((at, "`")),
            (None, '‘' | '’') if !in_word => open = Some((at, "’‘'")),
            (None, '“' | '”' | '„') => open = Some((at, "”“\"")),
            (None, _) => outside.push((at, character)),
        }
    }
    Scan { outside, unclosed: open.map(|(at, _)| at), end: line.len() }
}

pub fn explain(rule: Rule, line: &str, error: &pest::error::Error<Rule>) -> Error {
    let (InputLocation::Pos(stop) | InputLocation::Span((stop, _))) = error.location;
    let (outside, unclosed_quote) = outside_quotes(line);
    if let Some(at) = unclosed_quote {
        return Error::syntax("this quote is never closed")
            .at(line, at..at + 1)
            .hint(r#"close it; a quote inside a word is written "o'clock" or 'o\'clock'"#);
    }
    if matches!(rule, Rule::rule_line | Rule::more_line | Rule::start_line)
        && let Some(error) = feature_slips::explain(line, &outside, stop)
    {
        return error;
    }
    let is_formula = matches!(rule, Rule::link_line | Rule::formula_line);
    let in_brackets = || (!is_formula).then(|| bad_bracket(line, &outside, stop)).flatten();
    unbalanced(line, &outside).or_else(in_brackets).unwrap_or_else(|| unexpected(rule, line, &outside, stop))
}

fn unbalanced(line: &str, outside: &[(usize, char)]) -> Option<Error> {
    let mut open = Vec::new();
    for &(at, character) in outside {
        if let Some(pair) = "([{".find(character) {
            open.push((at, character, [')', ']', '}'][pair]));
        } else if ")]}".contains(character) {
            match open.last() {
                Some(&(_, _, closer)) if closer == character => drop(open.pop()),
                Some(_) => break,
                None => {
                    let error = Error::syntax(format!("this {character} closes nothing")).at(line, at..at + 1);
                    return Some(error.hint(format!("remove it, or write '{character}' for the word")));
                }
            }
        }
    }
    let (at, opener, closer) = open.pop()?;
    Some(Error::syntax(format!("this {opener} is never closed")).at(line, at..at + 1).hint(format!("add a {closer}")))
}

/// A mistake inside the square brackets in which the parser stopped.
fn bad_bracket(line: &str, outside: &[(usize, char)], stop: usize) -> Option<Error> {
    let &(start, _) = outside.iter().rev().find(|&&(at, character)| character == '[' && at <= stop)?;
    let &(end, _) = outside.iter().find(|&&(at, character)| character == ']' && at > start)?;
    let inside = line[start + 1..end].trim();
    let with_point = inside.replace(',', ".");
    let is_number = |text: &str| text.trim_start_matches("log").trim().parse::<f64>().is_ok();
    let error = if stop > end {
        return None;
    } else if is_number(inside) {
        Error::syntax("a weight cannot stand here")
            .hint("it ends a rule or transition; in a frame it follows a pattern or ^ directly, as in a [0.5]*")
    } else if is_number(&with_point) {
        Error::syntax("this weight has a decimal comma").hint(format!("write it with a point: [{with_point}]"))
    } else if feature_slips::holds_features(&line[start + 1..]) {
        Error::syntax("features cannot stand here").hint("they follow a category in a rule, as in NP[NUM=sg]")
    } else {
        Error::syntax("a bracket holds one word, one class or a weight")
            .hint("as in NP[dog], NP[@noun], NP['.'], [0.5] or [log -0.7]")
    };
    Some(error.at(line, start..end + 1))
}

fn unexpected(rule: Rule, line: &str, outside: &[(usize, char)], stop: usize) -> Error {
    let rest = line.get(stop..).unwrap_or_default();
    let token = rest.split_whitespace().next().filter(|token| !token.starts_with('#'));
    let start = line.len() - rest.trim_start().len();
    let error = match token {
        Some(token) => Error::syntax(format!("`{token}` was not expected here")).at(line, start..start + token.len()),
        None => Error::syntax("the statement stops too early").at(line, start..start),
    };
    let has = |wanted| outside.iter().any(|&(_, character)| character == wanted);
    let next = rest.trim_start().chars().next().unwrap_or(' ');
    error.hint(match rule {
        Rule::rule_line if has_arrow(rest) && has_arrow(&line[..start]) => "write one rule on each line".to_owned(),
        Rule::rule_line if has_arrow(rest) => "one category stands before the arrow, as in NP -> Det N".to_owned(),
        Rule::rule_line | Rule::more_line if next == ',' => {
            "a bar parts alternatives, as in N -> dog | cat; as a word, a comma is quoted: ','".to_owned()
        }
        Rule::rule_line | Rule::more_line if "(*+?{".contains(next) => {
            "notation touches a name, as in (Det) Adj* {NP, S}; as a word, punctuation is quoted or has spaces round it"
                .to_owned()
        }
        Rule::rule_line | Rule::more_line => {
            "quote a word, as in '.', and put an unusual category in backticks, as in `PUNC.`".to_owned()
        }
        Rule::dependency_line => "dependencies are written 'fell' -> 'price' | 'stock'".to_owned(),
        Rule::automaton_line if has('^') && next == '|' => "a choice needs parentheses, as in (a | b)".to_owned(),
        Rule::automaton_line if has('=') || next == ':' => {
            "a relation stands before its dependent, as in nsubj=@noun or nmod:poss=(his | her)".to_owned()
        }
        Rule::automaton_line if has('^') => "a frame has one ^, as in @noun: the? @adj* ^ @prep*".to_owned(),
        Rule::automaton_line if has_arrow(line) => {
            "a transition is written eat: V -> VP right @noun, or right obj=@noun".to_owned()
        }
        Rule::automaton_line => "name one state, as in eat: start V or eat: final S [0.5]".to_owned(),
        _ => match DECLARATIONS.iter().find(|declaration| declaration.rule == rule) {
            Some(declaration) => format!("for example: {}", declaration.example),
            None => "a formula is written {@A-} & D- & (S+ or O-)".to_owned(),
        },
    })
}

pub fn not_a_statement(line: &str) -> Error {
    let hint = if line.trim_start().starts_with(':') {
        "a grammar file holds statements and :load lines; `bilex run FILE` runs a script of commands"
    } else if line.contains('^') && line.contains(':') {
        "a frame needs a space after its colon, as in eat: @noun ^"
    } else if line.contains('=') {
        "a rule is written with an arrow, as in S -> NP VP"
    } else {
        "a rule is written S -> NP VP; to keep a sentence with a grammar, put `%expect yes:` before it"
    };
    Error::syntax("this is not a statement").at(line, 0..line.len()).hint(hint)
}
