//! Files in bilex's own language, whose lines NLTK's files share.

use std::ops::Range;

use super::lines::{Layout, Style, span_in};
use super::loader::Loader;
use crate::language::grammar::{Body, Statement};
use crate::language::syntax::{self, ARROWS, Reader, text};
use crate::support::error::Result;
use crate::support::limits::{Limit, Limits};

pub fn read(loader: &mut Loader, text: &str) -> Result<Style> {
    let mut fields = syntax::Fields::default();
    lines(loader, text, Lexing::Own, |reader, line, limits| match fields.read(line, reader) {
        Some(statement) => Ok(vec![statement]),
        None => reader.statements(line, limits),
    })?;
    Ok(Style::Own)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lexing {
    Own,
    /// A backslash in quotes is itself, and one that continues a line may have spaces after it.
    Nltk,
}

pub fn lines(
    loader: &mut Loader,
    text: &str,
    lexing: Lexing,
    mut read: impl FnMut(&mut Reader, &str, &Limits) -> Result<Vec<Statement>>,
) -> Result<()> {
    let mut reader = Reader::default();
    for line in text::logical_lines(text, lexing == Lexing::Nltk) {
        if loader.has_given_up() {
            break;
        }
        let statements = match line.text.trim_start().strip_prefix(":load ") {
            Some(name) => {
                let path = loader.beside(name.trim().trim_matches(['"', '\'']));
                loader.file(&path.into()).map(|()| Vec::new())
            }
            None => {
                let limits = loader.limits;
                limits.check(Limit::Line, line.text.len()).and_then(|()| read(&mut reader, &line.text, &limits))
            }
        };
        loader.take(line.number, statements, |statements| lay_out(text, line.span, lexing, statements))?;
    }
    Ok(())
}

fn trimmed(part: &str) -> &str {
    part.trim_matches(|character: char| character.is_whitespace() || character == '\\')
}

fn lay_out(text: &str, span: Range<usize>, lexing: Lexing, statements: &[Statement]) -> Vec<Option<Layout>> {
    let Some(first) = statements.first() else { return Vec::new() };
    let whole = &text[span];
    // A sentence has no quotes and no comment, and nor has a payload.
    if let Body::Expect { .. } | Body::Scorer(_) = first.body {
        return vec![Some(Layout::alone(span_in(text, whole.trim())))];
    }
    let (marks, end) = syntax::unquoted(whole, lexing == Lexing::Own);
    let code = trimmed(&whole[..end]);
    let start = span_in(whole, code).start;
    let marks: Vec<(usize, char)> =
        marks.into_iter().filter_map(|(at, mark)| Some((at.checked_sub(start)?, mark))).collect();
    let parts = match first.body {
        Body::Rule(_) | Body::Governs { .. } => alternatives(code, &marks),
        Body::Member { .. } => members(code, &marks),
        _ => vec![(&code[..0], code)],
    };
    let tail = span_in(text, &code[code.len()..]);
    if parts.len() != statements.len() {
        let layout = |at| Layout { is_first: at == 0, is_apart: false, ..Layout::alone(span_in(text, code)) };
        return (0..statements.len()).map(|at| Some(layout(at))).collect();
    }
    let layout = |(at, (lead, own)): (usize, (&str, &str))| Layout {
        is_first: at == 0 && lead != "|",
        lead: span_in(text, lead),
        weight: weight_in(own).map(|number| span_in(text, number)),
        own: span_in(text, own),
        tail: tail.clone(),
        is_apart: true,
    };
    parts.into_iter().enumerate().map(layout).map(Some).collect()
}

/// Among features, a bar or an arrow belongs to a term or a tag.
fn outside_features(code: &str, marks: &[(usize, char)]) -> Vec<(usize, char)> {
    let mut outside = Vec::new();
    let mut depth = 0usize;
    for &(at, mark) in marks.iter().filter(|&&(at, _)| at < code.len()) {
        let touches = || code[..at].ends_with(|last: char| !last.is_whitespace());
        match mark {
            '[' if depth > 0 || (touches() && syntax::holds_features(&code[at + 1..])) => depth += 1,
            ']' if depth > 0 => depth -= 1,
            _ if depth == 0 => outside.push((at, mark)),
            _ => {}
        }
    }
    outside
}

/// Each alternative of a rule, after its left side or its bar.
fn alternatives<'a>(code: &'a str, marks: &[(usize, char)]) -> Vec<(&'a str, &'a str)> {
    let marks = &outside_features(code, marks);
    let arrow =
        |&(at, _): &(usize, char)| Some(0..at + ARROWS.iter().find(|arrow| code[at..].starts_with(*arrow))?.len());
    let mut leads: Vec<Range<usize>> = Vec::new();
    if !code.starts_with('|') {
        leads.extend(marks.iter().find_map(arrow));
    }
    let mut depth = 0usize;
    for &(at, mark) in marks {
        match mark {
            '(' | '{' => depth += 1,
            ')' | '}' => depth = depth.saturating_sub(1),
            '|' if depth == 0 => leads.push(at..at + 1),
            _ => {}
        }
    }
    let ends = leads.iter().skip(1).map(|next| next.start).chain([code.len()]);
    leads.iter().zip(ends).map(|(lead, end)| (&code[lead.clone()], trimmed(&code[lead.end..end]))).collect()
}

/// Each word of a `%class` line, the first after the line's opening.
fn members<'a>(code: &'a str, marks: &[(usize, char)]) -> Vec<(&'a str, &'a str)> {
    let Some(&(equals, _)) = marks.iter().find(|&&(_, mark)| mark == '=') else { return Vec::new() };
    let spaces = marks.iter().filter(|&&(at, mark)| at > equals && at < code.len() && mark.is_whitespace());
    let mut parts = Vec::new();
    let mut start = equals + 1;
    for end in spaces.map(|&(at, _)| at).chain([code.len()]) {
        let word = trimmed(&code[start..end]);
        if !word.is_empty() {
            parts.push((if parts.is_empty() { &code[..=equals] } else { &word[..0] }, word));
        }
        start = end;
    }
    parts
}

/// The number in the weight that ends a statement.
fn weight_in(own: &str) -> Option<&str> {
    let number = own.strip_suffix(']')?.rsplit_once('[')?.1.trim();
    number.trim_start_matches("log").trim().replace(['−', '–'], "-").parse::<f64>().is_ok().then_some(number)
}

/// With the arrow that `like` has.
pub fn with_arrow_of(like: &str, entry: String) -> String {
    let found = ARROWS.iter().filter_map(|arrow| Some((like.find(arrow)?, arrow))).min();
    match found {
        Some((_, arrow)) => entry.replacen(" -> ", &format!(" {arrow} "), 1),
        None => entry,
    }
}

pub fn prefers_double_quotes(like: &str) -> bool {
    like.find('"').is_some_and(|double| like.find('\'').is_none_or(|single| double < single))
}

pub fn entry(statement: &Statement, like: &str) -> String {
    let entry = format!("{statement:#}");
    if !matches!(statement.body, Body::Rule(_) | Body::Governs { .. } | Body::Transition(_)) {
        return entry;
    }
    let has_plain_quotes = !entry.contains(['"', '\\', '`']);

    with_arrow_of(like, if has_plain_quotes && prefers_double_quotes(like) { entry.replace('\'', "\"") } else { entry })
}
