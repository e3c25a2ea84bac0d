//! Adding and removing statements, and taking that back.

use std::ops::Range;

use super::{Arguments, Command, Effect, Report, Session, Takes};
use crate::debug::bare::Before;
use crate::debug::gaps;
use crate::language::formats::lines::span_in;
use crate::language::grammar::{Body, Change, Formula, Grammar, Pattern, Spelling, Statement, Transition};
use crate::language::syntax;
use crate::report::answers::grammars::{Added, Echo, Removed, Replacement, Reversed};
use crate::support::error::{Error, Kind, Result};
use crate::support::wording;

pub static COMMANDS: &[Command] = &[
    Command {
        usage: ":remove STATEMENT | --using NAME",
        summary: "take a statement out",
        details: "The weight need not be typed. --using takes out all that `:find NAME` lists, and `:remove --all` empties the grammar.",
        example: ":remove NP -> NP PP",
        effect: Effect::Edits,
        takes: Takes::Names,
        run: remove,
    },
    Command {
        usage: ":undo [N]",
        summary: "take back the last edit, or the last N",
        details: "Each grammar has its own history, which includes loads and repairs.",
        example: ":undo",
        effect: Effect::Edits,
        takes: Takes::Nothing,
        run: undo,
    },
    Command {
        usage: ":redo [N]",
        summary: "make them again",
        details: "",
        example: ":redo",
        effect: Effect::Edits,
        takes: Takes::Nothing,
        run: redo,
    },
];

pub fn add_typed(session: &mut Session, line: &str) -> Result<Report> {
    let mut reader = session.reader.clone();
    let mut statements = reader.statements(line, &session.settings.limits)?;
    statements.iter_mut().for_each(|statement| extend_entry(session.grammar(), &mut statement.body));
    let before = Before::of(session.grammar());
    let changes = session.draft_mut().add(line, statements.clone()).map_err(|error| {
        let mark = lone_mark(line, &statements).filter(|_| error.is(Kind::Syntax));
        error.at(line, mark.unwrap_or(0..line.len()))
    })?;
    session.reader = reader;
    let statements: Vec<Statement> = statements.into_iter().map(|typed| session.grammar().spelt(typed)).collect();
    let mut added = Vec::new();
    let mut replacements = Vec::new();
    for (place, (new, change)) in statements.iter().zip(changes).enumerate() {
        match change {
            Change::Added => added.push(new),
            Change::Replaced(old) if place < Echo::MOST => {
                replacements.push(Replacement { old: old.to_string(), new: new.to_string() });
            }
            Change::Replaced(_) => {}
        }
    }
    let mut gaps =
        if session.wants_text() { gaps::after_edit(&before, session.grammar(), line, &statements) } else { Vec::new() };
    gaps.extend(added.iter().filter_map(|statement| beside_labelled(session.grammar(), &statement.body)));
    gaps.extend(statements.iter().filter_map(|statement| session.settings.overriding(&statement.body)));
    Ok(Report::new(&Added { added: Echo::of(&added), replaced: statements.len() - added.len(), replacements, gaps }))
}

/// In a typed formula, its own word or macro stands for what that has been until now.
fn extend_entry(grammar: &Grammar, body: &mut Body) {
    let old = grammar.version_of(body).map(|old| &old.body);
    let Some(Body::Link { formula: old, .. } | Body::Macro { formula: old, .. }) = old else { return };
    let (name, formula) = match body {
        Body::Link { word, formula } => (word.classic(), formula),
        Body::Macro { name, formula } => (name.to_string(), formula),
        _ => return,
    };
    let mut extended = Formula::clone(&formula.0);
    if extended.substitute(&name, &old.0) {
        formula.0 = extended.into();
    }
}

/// A transition that leaves out the label of its like was probably meant to override that one.
fn beside_labelled(grammar: &Grammar, body: &Body) -> Option<String> {
    let Body::Transition(own @ Transition { label: None, .. }) = body else { return None };
    let likeness = |other: &Statement| match &other.body {
        Body::Transition(other)
            if other.label.is_some() && (other.from, other.to, other.side) == (own.from, own.to, own.side) =>
        {
            Some((other.dependent == own.dependent, other.head == own.head))
        }
        _ => None,
    };
    let (_, like) =
        grammar.statements().filter_map(|other| Some((likeness(other)?, other))).max_by_key(|pair| pair.0)?;
    Some(format!("this names no relation, so it adds to those that do and overrides none, such as {like}"))
}

/// Where the first punctuation that stands alone is.
fn lone_mark(line: &str, statements: &[Statement]) -> Option<Range<usize>> {
    let mut children = statements.iter().flat_map(|statement| statement.body.children());
    let Pattern::Word(mark) = children.find(|child| child.spelling.0 == Spelling::Lone)?.pattern else { return None };
    line.split_whitespace().find(|field| *field == mark.text.as_str()).map(|field| span_in(line, field))
}

fn remove(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let grammar = session.grammar();
    let ids: Vec<_> = match arguments.text {
        "" => return Err(arguments.misuse("the statement to remove is missing")),
        "--all" => grammar.iter().map(|(id, _)| id).collect(),
        // Nobody can type its weights, and `:show` leaves them out.
        text if text.split_whitespace().next() == Some("%scorer") => {
            let found = grammar.iter().find(|(_, statement)| matches!(statement.body, Body::Scorer(_)));
            vec![found.ok_or_else(|| Error::usage("the grammar has no %scorer"))?.0]
        }
        text if text.starts_with("--using") => {
            arguments.word();
            let (_, ids) = super::finding::users(grammar, &mut arguments)?;
            arguments.end().map(|()| ids)?
        }
        text => {
            let named = syntax::statements(text, &session.settings.limits)?;
            let find = |named: &Statement| {
                let is_it =
                    |found: &Statement| !matches!(found.body, Body::Start(_)) || found.to_string() == named.to_string();
                let id =
                    grammar.find(&grammar.spelt(named.clone()).body).filter(|&id| grammar.get(id).is_some_and(is_it));
                id.ok_or_else(|| not_found(grammar, named))
            };
            named.iter().map(find).collect::<Result<_>>()?
        }
    };
    let removed = session.draft_mut().remove(arguments.line, &ids)?;
    Ok(Report::new(&Removed { removed: Echo::of(&removed.iter().collect::<Vec<_>>()) }))
}

fn not_found(grammar: &Grammar, missing: &Statement) -> Error {
    // The hint must come at once, and edit distance is quadratic in length.
    const MOST_SEARCHED: usize = 20_000;
    const LONGEST_COMPARED: usize = 200;
    let typed = Statement::from(missing.body.clone()).to_string();
    let alike = grammar
        .statements()
        .filter(|other| std::mem::discriminant(&other.body) == std::mem::discriminant(&missing.body));
    let texts = alike.take(MOST_SEARCHED).map(|other| Statement::from(other.body.clone()).to_string());
    let comparable = texts.filter(|text| text.len().max(typed.len()) <= LONGEST_COMPARED);
    let nearest = comparable.min_by_key(|text| strsim::levenshtein(text, &typed));
    let hint =
        nearest.map_or_else(|| "`:show` lists the statements".to_owned(), |text| format!("the nearest is {text}"));
    Error::usage(format!("the grammar has no {typed}")).hint(hint)
}

fn undo(session: &mut Session, arguments: Arguments) -> Result<Report> {
    let count = how_many(session, arguments, "undo", session.draft().history().0)?;
    Ok(Report::new(&Reversed::undone((0..count).filter_map(|_| session.draft_mut().undo()).collect())))
}

fn redo(session: &mut Session, arguments: Arguments) -> Result<Report> {
    let count = how_many(session, arguments, "redo", session.draft().history().1)?;
    Ok(Report::new(&Reversed::redone((0..count).filter_map(|_| session.draft_mut().redo()).collect())))
}

fn how_many(session: &Session, mut arguments: Arguments, verb: &str, most: usize) -> Result<usize> {
    let count = arguments.index().map_or(1, |index| index + 1);
    arguments.end()?;
    if most == 0 {
        return Err(nothing_to(verb, session));
    }
    if count > most {
        let message = format!("{} has only {} to {verb}", session.name(), wording::counted(most, "edit"));
        return Err(Error::usage(message).hint(format!("`:{verb} {most}` takes them all")));
    }
    Ok(count)
}

fn nothing_to(verb: &str, session: &Session) -> Error {
    const MOST_NAMED: usize = 5;
    let others = session.drafts.iter().map(|other| &other.name).filter(|name| *name != session.name());
    let others = wording::listed(others, MOST_NAMED);
    let error = Error::usage(format!("there is nothing to {verb} in {}", session.name()));
    if others.is_empty() { error } else { error.hint(format!("`:use` turns to another grammar: {others}")) }
}
