//! Decides which reader a file gets. The one that its ending names is tried first, so that a file
//! in bilex's language or NLTK's keeps its meaning; what that makes no sense of is another tool's.

use super::foreign::{self, STRONG_ARROWS, python};
use super::lines::Style;
use super::loader::{Loader, Since};
use super::options::{Guess, Root};
use super::{Format, dict, ending, gr, nltk, own};
use crate::language::grammar::{Body, Child, Pattern, Reach, Rule, Statement};
use crate::support::error::{Error, Result};

pub fn read(loader: &mut Loader, text: &str, root: &Root) -> Result<Style> {
    let ending = ending(&root.path);
    let named = match root.options.get(Guess::Notation) {
        Some("bilex") => Some(Format::Bilex),
        Some("nltk") if ending == "fcfg" => Some(Format::NltkFcfg),
        Some("nltk") => Some(Format::NltkCfg),
        Some("gr") => Some(Format::Gr),
        Some("dict") => Some(Format::Dict),
        None if !root.options.describe_rules() && matches!(ending.as_str(), "bilex" | "dict" | "fcfg") => {
            Some(Format::of(&root.path))
        }
        _ => None,
    };
    if let Some(format) = named {
        return read_as(loader, text, format);
    }
    let Some(string) = python::grammar_in(text, &ending) else {
        return by_content(loader, text, root, Format::of(&root.path));
    };
    let style = by_content(loader, &string.value, root, Format::NltkCfg)?;
    loader.note("The rules were taken from a Python string; nothing in the file was run.");
    string.notes.into_iter().for_each(|note| loader.note(note));
    Ok(style)
}

fn read_as(loader: &mut Loader, text: &str, format: Format) -> Result<Style> {
    match format {
        Format::Bilex => own::read(loader, text),
        Format::NltkCfg | Format::NltkPcfg | Format::NltkFcfg => nltk::read(loader, text, format == Format::NltkFcfg),
        Format::Gr => gr::read(loader, text),
        Format::Dict => dict::read(loader, text),
    }
}

fn by_content(loader: &mut Loader, text: &str, root: &Root, format: Format) -> Result<Style> {
    let mark = loader.begin_trial();
    // How many lines that first reader failed on, if it made sense of as many.
    let mut own_errors = None;
    if !root.options.describe_rules() && root.options.get(Guess::Notation).is_none() {
        let style = read_as(loader, text, format)?;
        let read = loader.since(mark);
        if stands(&read, format) && !loader.has_given_up() {
            if read.statements.is_empty() && !read.names_files && STRONG_ARROWS.iter().any(|arrow| text.contains(arrow))
            {
                loader.note("Every line is a comment. If they are rules, take off the # before each.");
            }
            return Ok(style);
        }
        own_errors = Some(read.errors).filter(|&errors| errors <= read.statements.len() && !has_arrows(&read, format));
    }
    loader.back_to(mark);
    if is_link_dictionary(text) {
        return dict::read(loader, text);
    }
    match (foreign::read(loader, text, &ending(&root.path), &root.options)?, own_errors) {
        (Some(style), None) => return Ok(style),
        (Some(style), Some(own)) if loader.since(mark).errors < own.max(1) => return Ok(style),
        (None, None) => return Err(no_grammar(text, root)),
        _ => {}
    }
    loader.back_to(mark);
    read_as(loader, text, format)
}

/// Whether the reading that the ending names is the file's meaning, errors and all.
fn stands(read: &Since, format: Format) -> bool {
    let ours_alone = read.statements.iter().filter(|statement| is_ours_alone(statement)).count();
    if read.names_files || ours_alone > read.errors {
        return true;
    }
    if read.errors > 0 || has_arrows(read, format) {
        return false;
    }
    let rules = || read.statements.iter().filter_map(|statement| statement.body.rule());
    let declared = read.statements.iter().rev().find_map(|statement| statement.body.start());
    let Some(start) = declared.or(rules().next().map(|rule| rule.lhs)) else { return true };
    // In NLTK's notation a name is never a word, and has no prime.
    if format != Format::Gr && rules().any(is_beyond_nltk) {
        return false;
    }
    // A file that quotes this many words does not mean others to be bare, and is too large to search for nothing.
    const MANY_QUOTED: usize = 500;
    let quotes_many =
        || rules().filter(|rule| rule.children.iter().any(|child| child.category.is_none())).nth(MANY_QUOTED).is_some();
    quotes_many() || Reach::new(read.statements.iter()).can_finish(start, false)
}

fn is_beyond_nltk(rule: &Rule) -> bool {
    rule.regular.is_some() || rule.lhs.ends_with(['\'', '′', '″', '$']) || rule.children.iter().any(Child::is_bare_word)
}

/// Whether no other tool's file would have a line that reads as this statement.
fn is_ours_alone(statement: &Statement) -> bool {
    match &statement.body {
        body if body.has_features() => true,
        Body::Rule(rule) => rule.marked || rule.bracket != Pattern::Any,
        Body::Start(_) => false,
        _ => true,
    }
}

/// A `.gr` file's columns, read from lines such as `0.5 S -> NP VP`.
fn has_arrows(read: &Since, format: Format) -> bool {
    let is_arrow = |child: &Child| child.bare_name().is_some_and(|name| STRONG_ARROWS.contains(&name.as_str()));
    let has_arrow =
        |rule: &&Rule| rule.lhs.contains("->") || rule.lhs.contains('→') || rule.children.iter().take(2).any(is_arrow);
    let rules = || read.statements.iter().filter_map(|statement| statement.body.rule());
    format == Format::Gr && rules().filter(has_arrow).count() * 2 > rules().count()
}

/// Known by entries such as `the: D+;`, whose connectors point both ways.
fn is_link_dictionary(text: &str) -> bool {
    let ends = || {
        text.split(';')
            .take(1000)
            .filter_map(|entry| entry.split_once(':'))
            .map(|(_, formula)| formula.trim_end_matches([' ', '\n', ')', '}', ']']))
    };
    let pointing = |sign: char| {
        ends()
            .filter(|formula| {
                formula
                    .strip_suffix(sign)
                    .is_some_and(|rest| rest.ends_with(|last: char| last.is_ascii_alphabetic() || last == '*'))
            })
            .count()
    };
    pointing('+') > 0 && pointing('-') > 0 && (pointing('+') + pointing('-')) * 2 > ends().count()
}

fn no_grammar(text: &str, root: &Root) -> Error {
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or_default();
    let hint = if first.starts_with('(') || first.matches('\t').count() == 9 {
        "it looks like a treebank, from which `:train` learns one"
    } else if first.starts_with(['{', '[', '<']) {
        "bilex reads rules as lines of text, not as JSON or XML"
    } else {
        "its lines are not rules such as S -> NP VP; `:test FILE` runs sentences, and `--arrow` names an unusual arrow"
    };
    Error::syntax(format!("{} does not hold a grammar", root.path.display())).hint(hint)
}
