//! The lines round the rules: a start, headings, and other tools' settings.

use rustc_hash::FxHashSet;

use super::{File, fields};
use crate::support::wording;

const PASSED_OVER: &str = "passed over: ";

/// The category that a line names as the start, in one of the ways that say so outright.
fn declared_start(line: &str) -> Option<&str> {
    if let Some((_, rest)) = line.split_once("(start state = ") {
        return rest.strip_suffix(')');
    }
    let words: Vec<&str> =
        line.split([' ', '\t', '=', ':', '@', '%', ';']).filter(|word| !word.is_empty()).take(4).collect();
    let (&name, key) = words.split_last()?;
    let keys = ["start", "starts", "startsymbol", "start_symbol", "start-symbol", "axiom", "axioma"];
    let key = key.concat().to_lowercase();
    let is_marked = keys.contains(&key.as_str()) && line.contains(['=', ':', '@', '%']);
    (is_marked || matches!(key.as_str(), "start_symbol" | "start_variable")).then_some(name)
}

/// Whether a line that could pass for a rule is about the grammar instead.
pub fn is_setting(line: &str, arrow: &str) -> bool {
    let line = line.trim();
    let is_weighted_start =
        matches!(line.split_whitespace().collect::<Vec<_>>()[..], [_, ";", last] if fields::number(last).is_some());
    let is_marked = line.starts_with(['@', '%']) || line.contains("(start state = ");
    let could_be_rule = !arrow.is_empty() && line.contains(arrow) && !is_marked;
    (!could_be_rule && declared_start(line).is_some()) || (arrow.is_empty() && is_weighted_start)
}

/// Deals with a line that is no rule.
pub fn pass_over(file: &mut File, line: &str, is_before_rules: bool, names: &FxHashSet<&str>) {
    let words: Vec<&str> = line.split_whitespace().collect();
    let lone_name = match words[..] {
        [name] | [name, ";" | ":", _] | [name, _]
            if words.len() == 1 || fields::number(words[words.len() - 1]).is_some() =>
        {
            Some(name)
        }
        _ => None,
    };
    let lone_name = lone_name.filter(|name| is_before_rules && names.contains(name));
    if let Some(start) = declared_start(line).or(lone_name).filter(|_| file.start.is_none()) {
        file.start = Some(start.into());
        file.dialect.declares_start = true;
        return;
    }
    let is_decoration = !line.contains(char::is_alphanumeric);
    let has_category = words.iter().any(|word| names.contains(word));
    let is_heading = words.len() <= 3
        && line.chars().all(|c| c.is_alphabetic() || " \t:_-=*[]{}".contains(c))
        && (!has_category || words.len() == 1);
    let is_option = line.starts_with(['@', '%'])
        || line.split_once('=').is_some_and(|(key, _)| !has_category && key.split_whitespace().count() == 1);
    // Some tools want counts or lists of symbols before the rules.
    let is_inventory = is_before_rules
        && (words.iter().all(|word| fields::number(word).is_some())
            || (words.len() > 3 && words.iter().all(|word| word.chars().count() < 24) && !line.ends_with('.')));
    if is_heading || is_option || is_inventory {
        file.notes.push(format!("{PASSED_OVER}{}", wording::shortened(line, 24)));
    } else if !is_decoration {
        let hint = match file.dialect.arrow.trim() {
            "" => "each of the other lines is a rule in columns".to_owned(),
            arrow => format!("the other lines are rules with one name before {arrow}"),
        };
        file.mistake(file.span(line), "this is no rule", format!("{hint}; a comment starts with #"));
    }
}

/// Makes one note of all the lines that were passed over.
pub fn sum_up(file: &mut File) {
    let lines: Vec<String> = file.notes.extract_if(.., |note| note.starts_with(PASSED_OVER)).collect();
    if !lines.is_empty() {
        let shown = wording::listed(lines.iter().map(|line| format!("`{}`", &line[PASSED_OVER.len()..])), 3);
        file.notes.push(format!("Passed over as headings or settings: {shown}."));
    }
}
