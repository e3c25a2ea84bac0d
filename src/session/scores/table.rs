//! A matrix of arc scores as text: JSON, or rows parted by tabs, commas or spaces.

use serde_json::Value;

use crate::language::formats::lines::span_in;
use crate::support::error::{Error, Result};
use crate::support::wording;

/// What Python writes for the numbers that JSON lacks.
const BARE_NUMBERS: [&str; 6] = ["-Infinity", "Infinity", "NaN", "-inf", "inf", "nan"];

/// The numbers as they were written. `None` is a null.
pub type Rows = Vec<Vec<Option<f64>>>;

fn number(text: &str) -> Option<Option<f64>> {
    if text.eq_ignore_ascii_case("null") { Some(None) } else { text.replace('−', "-").parse().ok().map(Some) }
}

fn not_a_number(text: &str) -> Error {
    let what = if text.is_empty() { "an empty cell".to_owned() } else { format!("`{}`", wording::shortened(text, 30)) };
    Error::syntax(format!("{what} is not a number"))
        .hint("a matrix holds only numbers, with no header or labels; null or -inf forbids an arc")
}

/// Each row with its line's number. Blank lines, and those that start with `#`, are passed over.
pub fn delimited(file: &str, text: &str) -> Result<(Rows, Vec<usize>)> {
    let (mut rows, mut numbers) = (Rows::new(), Vec::new());
    for (line, line_number) in text.lines().zip(1..) {
        let content = line.trim();
        if content.is_empty() || content.starts_with('#') {
            continue;
        }
        // With tabs between them, a comma is a decimal comma, and an error.
        let cells: Vec<&str> = match ['\t', ','].into_iter().find(|&separator| content.contains(separator)) {
            Some(separator) => line.trim_end().split(separator).map(str::trim).collect(),
            None => content.split_whitespace().collect(),
        };
        let read = |cell: &str| {
            number(cell).ok_or_else(|| not_a_number(cell).at(line, span_in(line, cell)).in_file(file, line_number))
        };
        rows.push(cells.into_iter().map(read).collect::<Result<_>>()?);
        numbers.push(line_number);
    }
    Ok((rows, numbers))
}

pub fn is_json(text: &str) -> bool {
    text.trim_start().starts_with(['[', '{'])
}

/// The JSON value that a text starts with, and what follows it. `file` is the text's name, if it has lines.
pub fn leading_json<'a>(text: &'a str, file: Option<&str>) -> Result<(Value, &'a str)> {
    let (json, rest) = with_bare_numbers_quoted(text);
    serde_json::from_str(&json).map(|value| (value, rest)).map_err(|cause| {
        let line = json.lines().nth(cause.line().saturating_sub(1)).unwrap_or_default();
        let at = line.floor_char_boundary(cause.column().saturating_sub(1));
        let message = cause.to_string();
        let error =
            Error::syntax(format!("this is not JSON: {}", message.split(" at line").next().unwrap_or_default()))
                .at(line, at..at)
                .hint(r#"write [[0, 1], [0, 0], [2, null]], or {"tokens": ["a", "b"], "scores": [...]}"#);
        match file {
            Some(file) => error.in_file(file, cause.line().max(1)),
            None => error,
        }
    })
}

/// Stops where the first bracket closes.
pub fn with_bare_numbers_quoted(text: &str) -> (String, &str) {
    let (mut json, mut rest) = (String::with_capacity(text.len()), text);
    let (mut depth, mut in_string, mut is_escaped) = (0usize, false, false);
    while let Some(character) = rest.chars().next() {
        if !in_string
            && matches!(character, '-' | 'I' | 'N' | 'i' | 'n')
            && let Some(bare) = BARE_NUMBERS.iter().find(|bare| rest.starts_with(**bare))
        {
            json.extend(["\"", bare, "\""]);
            rest = &rest[bare.len()..];
            continue;
        }
        json.push(character);
        rest = &rest[character.len_utf8()..];
        match character {
            _ if is_escaped => is_escaped = false,
            '\\' if in_string => is_escaped = true,
            '"' => in_string = !in_string,
            _ if in_string => {}
            '[' | '{' => depth += 1,
            ']' | '}' if depth <= 1 => break,
            ']' | '}' => depth -= 1,
            _ => {}
        }
    }
    (json, rest)
}

pub fn of_json(matrix: &Value) -> Result<Rows> {
    let misshapen = |what: String| Error::syntax(what).hint("a matrix is a list of rows, each a list of numbers");
    let listed = matrix.as_array().ok_or_else(|| misshapen("the matrix is not a list".to_owned()))?;
    let mut rows = Rows::new();
    for (row, row_number) in listed.iter().zip(1..) {
        let cells = row.as_array().ok_or_else(|| misshapen(format!("row {row_number} is not a list")))?;
        let read = |(cell, column): (&Value, usize)| {
            let found = match cell {
                Value::Null => Some(None),
                Value::String(text) => number(text),
                _ => cell.as_f64().map(Some),
            };
            found.ok_or_else(|| not_a_number(&cell.to_string()).because(&format!("row {row_number}, column {column}:")))
        };
        rows.push(cells.iter().zip(1..).map(read).collect::<Result<_>>()?);
    }
    Ok(rows)
}
