//! Arc scores as someone gave them, and what makes them the scores of a sentence.

use serde_json::Value;

use super::table::{self, Rows};
use crate::language::syntax::text;
use crate::parse::scores::Scores;
use crate::support::error::{Error, Result};
use crate::support::wording;

const FIELDS: [&str; 7] = ["tokens", "text", "scores", "weights", "transposed", "multi_root", "id"];
/// As in a grammar, so that sums stay finite. Anything below minus this is a network's mask, and forbids.
const LARGEST_LOG: f64 = 1e9;

/// How a matrix is meant.
#[derive(Clone, Copy, Default)]
pub struct Manner {
    /// Plain factors, rather than natural logarithms.
    pub is_plain: bool,
    /// A row for each dependent, rather than for each head.
    pub is_transposed: bool,
    /// With no grammar, the root may take several dependents.
    pub is_multi_root: bool,
}

#[derive(Default)]
pub struct Given {
    pub manner: Manner,
    pub tokens: Option<Vec<String>>,
    pub text: Option<String>,
    rows: Rows,
    /// For a table, its file and the line of each row.
    origin: Option<(String, Vec<usize>)>,
}

impl Given {
    pub fn of_file(file: &str, text: &str, manner: Manner) -> Result<Given> {
        if !table::is_json(text) {
            let (rows, lines) = table::delimited(file, text)?;
            return Ok(Given { manner, rows, origin: Some((file.to_owned(), lines)), ..Given::default() });
        }
        let (value, rest) = table::leading_json(text, Some(file))?;
        if !rest.trim().is_empty() {
            return Err(Error::syntax(format!("{file} goes on after its first JSON value"))
                .hint("`bilex parse --scores FILE` reads one sentence from each line"));
        }
        Given::of_json(&value, manner)
    }

    /// What follows the JSON that a text starts with.
    pub fn after(text: &str) -> &str {
        table::with_bare_numbers_quoted(text).1.trim()
    }

    /// Also gives what follows the JSON.
    pub fn leading(text: &str, manner: Manner) -> Result<(Given, &str)> {
        let (value, rest) = table::leading_json(text, None)?;
        Ok((Given::of_json(&value, manner)?, rest.trim()))
    }

    fn of_json(value: &Value, mut manner: Manner) -> Result<Given> {
        let Some(fields) = value.as_object() else {
            return Ok(Given { manner, rows: table::of_json(value)?, ..Given::default() });
        };
        if let Some(other) = fields.keys().find(|field| !FIELDS.contains(&field.as_str())) {
            let all = format!("the fields are {}", wording::listed(FIELDS, usize::MAX));
            return Err(
                Error::syntax(format!("there is no field `{other}`")).hint(wording::did_you_mean(other, FIELDS, &all))
            );
        }
        let kinds = "`scores` holds natural logarithms, and `weights` plain factors";
        let matrix = match (fields.get("scores"), fields.get("weights")) {
            (Some(_), None) if manner.is_plain => {
                return Err(Error::usage("--weights does not go with the field `scores`").hint(kinds));
            }
            (Some(matrix), None) | (None, Some(matrix)) => matrix,
            _ => return Err(Error::syntax("just one of the fields `scores` and `weights` is needed").hint(kinds)),
        };
        manner.is_plain = fields.contains_key("weights");
        manner.is_transposed |= field(value, "transposed", "true or false")?.unwrap_or(false);
        manner.is_multi_root |= field(value, "multi_root", "true or false")?.unwrap_or(false);
        let normalised = |text: String| text::normalise(&text).into_owned();
        let tokens: Option<Vec<String>> = field(value, "tokens", "a list of strings")?;
        let tokens: Option<Vec<String>> = tokens.map(|tokens| tokens.into_iter().map(normalised).collect());
        let is_unusable = |token: &String| token.trim().is_empty() || token.contains(char::is_control);
        if let Some(at) = tokens.iter().flatten().position(is_unusable) {
            return Err(Error::syntax(format!("token {} is blank, or holds a control character", at + 1))
                .hint("the root has a row in the matrix, but no token"));
        }
        let text = field(value, "text", "a string")?.map(normalised);
        Ok(Given { manner, tokens, text, rows: table::of_json(matrix)?, origin: None })
    }

    /// How many heads and how many dependents there are numbers for.
    fn shape(&self) -> (usize, usize) {
        let (rows, columns) = (self.rows.len(), self.rows.first().map_or(0, Vec::len));
        if self.manner.is_transposed { (columns, rows) } else { (rows, columns) }
    }

    /// How many tokens it is for, if it has a right shape.
    pub fn length(&self) -> usize {
        self.shape().0.saturating_sub(1)
    }

    fn in_row(&self, row: usize, error: Error) -> Error {
        match &self.origin {
            Some((file, lines)) => error.in_file(file, lines[row]),
            None => error,
        }
    }

    fn check_shape(&self, length: usize) -> Result<()> {
        let (rows, columns) = (self.rows.len(), self.rows.first().map_or(0, Vec::len));
        if let Some(row) = self.rows.iter().position(|row| row.len() != columns) {
            let found = wording::counted(self.rows[row].len(), "number");
            let error = Error::syntax(format!("row {} has {found}, and the first has {columns}", row + 1));
            return Err(self.in_row(row, error.hint("write null for an arc that is left out")));
        }
        let (heads, dependents) = self.shape();
        if length == 0 {
            return Err(Error::usage("there are no tokens to score").hint("n tokens need n+1 rows of n numbers"));
        } else if heads == length + 1 && (dependents == length || dependents == heads) {
            return Ok(());
        }
        let (of_heads, of_dependents) = if self.manner.is_transposed { ("column", "row") } else { ("row", "column") };
        let hint = match self.manner.is_transposed {
            false if (heads, dependents) == (length, length + 1) => {
                "if each row is a dependent, add --transposed, or in JSON \"transposed\": true".to_owned()
            }
            _ => format!(
                "it needs {} {of_heads}s, for the root and then each head, and {} for the dependents, or one more in front, which is ignored",
                length + 1,
                wording::counted(length, of_dependents)
            ),
        };
        let tokens = wording::counted(length, "token");
        Err(Error::usage(format!("the matrix is {rows} by {columns}, which does not fit {tokens}")).hint(hint))
    }

    /// The log weight that a cell stands for, or what is wrong with it and a hint.
    fn log(&self, cell: Option<f64>) -> std::result::Result<f64, (&'static str, &'static str)> {
        match cell {
            None | Some(f64::NEG_INFINITY) => Ok(f64::NEG_INFINITY),
            Some(value) if value.is_nan() => Err(("is NaN", "null or -inf forbids an arc")),
            Some(f64::INFINITY) => Err(("is infinite", "to force an arc, forbid its dependent's other heads")),
            Some(value) if self.manner.is_plain && value < 0.0 => {
                Err(("is negative", "weights are plain factors; logarithms are given as scores, without --weights"))
            }
            Some(value) if self.manner.is_plain => Ok(value.ln()),
            Some(value) if value > LARGEST_LOG => Err(("is too large", "a score is a natural logarithm, up to 1e9")),
            Some(value) if value < -LARGEST_LOG => Ok(f64::NEG_INFINITY),
            Some(value) => Ok(value),
        }
    }

    /// Only the cells that are arcs are looked at, so that a mask elsewhere may be anything.
    pub fn scores(&self, tokens: &[String]) -> Result<Scores> {
        self.check_shape(tokens.len())?;
        let ignored = self.shape().1 - tokens.len();
        let mut fault = None;
        let scores = Scores::new(tokens.len(), |head, dependent| {
            let (of_head, of_dependent) = (head.map_or(0, |head| head + 1), dependent + ignored);
            let (row, column) =
                if self.manner.is_transposed { (of_dependent, of_head) } else { (of_head, of_dependent) };
            self.log(self.rows[row][column]).unwrap_or_else(|(wrong, hint)| {
                fault.get_or_insert_with(|| {
                    let from = head.map_or("the root".to_owned(), |head| format!("`{}`", tokens[head]));
                    let arc = format!("the arc from {from} to `{}`", tokens[dependent]);
                    let message = format!("row {}, column {}: {arc} {wrong}", row + 1, column + 1);
                    self.in_row(row, Error::usage(message).hint(hint))
                });
                f64::NEG_INFINITY
            })
        });
        fault.map_or(Ok(scores), Err)
    }
}

fn field<T: serde::de::DeserializeOwned>(object: &Value, name: &str, expected: &str) -> Result<Option<T>> {
    let wrong =
        |_| Error::syntax(format!("the field `{name}` must be {expected}")).hint("`:help scores` shows the form");
    object.get(name).map(|value| T::deserialize(value).map_err(wrong)).transpose()
}
