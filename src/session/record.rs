//! The session file: JSON with one step on each line, so that a file cut short can still be read.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::texts::{Packer, Stored, Unpacker};
use crate::language::syntax::text;
use crate::report::Report;
use crate::report::answers::sessions::{FieldChange, Outcome};
use crate::support::error::{Error, Kind, Result};
use crate::support::limits::{Limit, Limits};

const FORMAT: &str = "bilex-session";
const VERSION: u64 = 2;

/// Weights summed in another order, or on another machine, differ by less than this share.
const TOLERANCE: f64 = 1e-9;

/// The text of some files, by the paths that they were asked for under.
pub type Contents = BTreeMap<String, Arc<str>>;

/// The fields of a report that count as its result. Layout, timing and chart sizes do not.
const RESULT_FIELDS: [&str; 16] = [
    "accepted",
    "count",
    "log_best",
    "log_total",
    "tree",
    "trees",
    "words",
    "heads",
    "labels",
    "marginals",
    "links",
    "correct",
    "complete",
    "log_prefix",
    "passed",
    "failed",
];

#[derive(Clone, Default)]
pub struct Step {
    pub line: String,
    /// It sees only the grammars whose names start with this, and knows them by the rest of their names.
    pub prefix: String,
    /// Whether the files on disk may be other than those it read, as after a replay.
    pub is_detached: bool,
    pub files: Contents,
    pub made: Option<Made>,
    pub result: Outcome,
}

/// A step as a file holds it. In format 1 every text is whole.
#[derive(Serialize, Deserialize)]
struct StoredStep {
    line: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    prefix: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    detached: bool,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    files: BTreeMap<String, Stored>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    made: Option<Made<Stored>>,
    #[serde(default, skip_serializing_if = "Outcome::is_empty")]
    result: Outcome,
}

/// The statements that a command worked out, so that they can be had without running it again.
#[derive(Clone, Serialize, Deserialize)]
pub struct Made<Text = String> {
    pub place: Place,
    pub statements: Text,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Place {
    Added,
    Replacing,
    Named(String),
}

#[derive(Deserialize)]
struct SessionFile<Steps> {
    format: String,
    version: u64,
    folder: Option<String>,
    steps: Option<Steps>,
}

pub struct Opened {
    pub steps: Vec<Step>,
    /// A script names files on disk, where a session holds its own copies.
    pub is_script: bool,
    /// The line of the file at which reading had to stop.
    pub damaged_at: Option<usize>,
    /// The working folder of a journal's prompt.
    pub folder: Option<String>,
}

impl Step {
    pub fn failed(&self) -> bool {
        self.result.error.is_some()
    }

    /// The packer is the one that took the file's earlier steps.
    pub fn encoded(&self, packer: &mut Packer) -> String {
        let files = self.files.iter().map(|(name, text)| (name.clone(), packer.pack(name, text))).collect();
        let made = self.made.as_ref().map(|made| Made {
            place: made.place.clone(),
            // No file has an empty name.
            statements: packer.pack("", &made.statements.as_str().into()),
        });
        let stored = StoredStep {
            line: self.line.clone(),
            prefix: self.prefix.clone(),
            detached: self.is_detached,
            files,
            made,
            result: self.result.clone(),
        };
        serde_json::to_string(&stored).unwrap_or_default()
    }
}

impl StoredStep {
    fn unpacked(self, unpacker: &mut Unpacker) -> Option<Step> {
        let mut files = Contents::new();
        for (name, stored) in self.files {
            files.insert(name, unpacker.unpack(stored)?);
        }
        let made = match self.made {
            Some(Made { place, statements }) => {
                Some(Made { place, statements: unpacker.unpack(statements)?.to_string() })
            }
            None => None,
        };
        Some(Step {
            line: self.line,
            prefix: self.prefix,
            is_detached: self.detached,
            files,
            made,
            result: self.result,
        })
    }
}

pub fn outcome_of(answer: &Result<Report>) -> Outcome {
    match answer {
        Ok(report) => {
            let kept = report.fields.iter().filter(|(field, _)| RESULT_FIELDS.contains(&field.as_str()));
            let fields = kept.map(|(field, value)| (field.clone(), value.clone())).collect();
            Outcome { ok: Some(true), error: None, fields }
        }
        Err(error) => Outcome { ok: Some(false), error: Some(error.kind().to_owned()), fields: Map::new() },
    }
}

fn is_same(saved: &Value, now: &Value) -> bool {
    match (saved, now) {
        (Value::Number(a), Value::Number(b)) => {
            a.as_f64().zip(b.as_f64()).is_some_and(|(a, b)| (a - b).abs() <= TOLERANCE * a.abs().max(1.0))
        }
        (Value::Array(a), Value::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b)),
        // A later release may have added fields.
        (Value::Object(_), Value::Object(_)) => changed_fields(saved, now).is_empty(),
        _ => saved == now,
    }
}

fn changed_fields(saved: &Value, now: &Value) -> Vec<FieldChange> {
    let mut changes = Vec::new();
    for (field, saved) in saved.as_object().into_iter().flatten() {
        if !is_same(saved, &now[field]) {
            changes.push(FieldChange { field: field.clone(), saved: saved.clone(), now: now[field].clone() });
        }
    }
    changes
}

/// Each saved field that is now different.
pub fn changes(saved: &Outcome, now: &Outcome) -> Vec<FieldChange> {
    let [saved, now] = [saved, now].map(|outcome| serde_json::to_value(outcome).unwrap_or_default());
    changed_fields(&saved, &now)
}

/// A journal names its working folder. A saved session is for use anywhere, and does not.
pub fn header(folder: Option<String>) -> String {
    let folder = folder.map(|folder| format!("\"folder\":{},", Value::String(folder))).unwrap_or_default();
    format!("{{\"format\":\"{FORMAT}\",\"version\":{VERSION},{folder}\"steps\":[\n")
}

pub fn session_text(steps: &[Step]) -> String {
    let mut packer = Packer::default();
    let lines: Vec<String> = steps.iter().map(|step| step.encoded(&mut packer)).collect();
    header(None) + &lines.join(",\n") + "\n]}\n"
}

/// The lines that worked. What an editor made cannot be run again, so it is written out.
pub fn script_text(steps: &[Step]) -> String {
    let line = |step: &Step| match &step.made {
        Some(made) if step.line.trim() == ":edit" => format!(":remove --all\n{}", made.statements),
        _ => format!("{}{}\n", step.line, if step.line.ends_with('\\') { " " } else { "" }),
    };
    steps.iter().filter(|step| !step.failed()).map(line).collect()
}

pub fn open(name: &str, text: &str, limits: &Limits) -> Result<Opened> {
    let opening: String = text.chars().filter(|character| !character.is_whitespace()).take(2).collect();
    if opening != "{\"" {
        let steps =
            text::logical_lines(text, false).map(|line| Step { line: line.text.into_owned(), ..Step::default() });
        return Ok(Opened { steps: steps.collect(), is_script: true, damaged_at: None, folder: None });
    }
    let first_line = || format!("{}]}}", text.trim_start().lines().next().unwrap_or_default());
    let head = serde_json::from_str(text).or_else(|_| serde_json::from_str(&first_line())).ok();
    let head = head.filter(|head: &SessionFile<serde::de::IgnoredAny>| head.format == FORMAT).ok_or_else(|| {
        Error::syntax(format!("{name} is not a bilex session, or is damaged from its first line"))
            .hint("`:save` writes sessions, and `:load` reads grammars")
    })?;
    if head.version > VERSION {
        let message = format!("{name} has session format {}, and this bilex reads up to {VERSION}", head.version);
        return Err(Error::new(Kind::Io, message).hint("open it with a newer bilex"));
    }
    let room = limits.get(Limit::File).saturating_mul(1 << 20);
    let mut unpacker = Unpacker::new(room);
    if let Ok(SessionFile::<Vec<StoredStep>> { steps: Some(stored), .. }) = serde_json::from_str(text)
        && let Some(steps) = stored.into_iter().map(|step| step.unpacked(&mut unpacker)).collect()
    {
        return Ok(Opened { steps, is_script: false, damaged_at: None, folder: head.folder });
    }
    let mut unpacker = Unpacker::new(room);
    let mut steps = Vec::new();
    let mut damaged_at = text.lines().count() + 1;
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()).skip(1) {
        let stored = serde_json::from_str::<StoredStep>(line.trim().trim_end_matches(','));
        let Some(step) = stored.ok().and_then(|stored| stored.unpacked(&mut unpacker)) else {
            damaged_at = number;
            break;
        };
        steps.push(step);
    }
    if unpacker.is_full {
        return Err(limits.exceeded(Limit::File).because(&format!("the texts in {name} are too large:")));
    }
    Ok(Opened { steps, is_script: false, damaged_at: Some(damaged_at), folder: head.folder })
}
