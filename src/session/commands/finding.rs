//! Finding the statements that use a name, and renaming it.

use super::{Arguments, Command, Effect, Report, Session, Takes};
use crate::language::grammar::{Grammar, Name, Named, Pattern, Statement, StatementId, Word, is_label};
use crate::language::syntax;
use crate::report::answers::grammars::{Echo, Found, Renamed};
use crate::support::error::{Error, Result};
use crate::support::interrupt;

pub static COMMANDS: &[Command] = &[
    Command {
        usage: ":find NAME [--all]",
        summary: "list the statements that use a name",
        details: "NAME is a category, a state, a word, a @class, a relation or a <macro>; quote a word that is also a category, and write such a relation as obj=. `:remove --using NAME` takes them all out.",
        example: ":find PP",
        effect: Effect::Looks,
        takes: Takes::Names,
        run: find,
    },
    Command {
        usage: ":rename NAME NEW",
        summary: "rename a category, word or class everywhere",
        details: "Expectations follow. If NEW is in use already, the two become one.",
        example: ":rename PP PrepP",
        effect: Effect::Edits,
        takes: Takes::Names,
        run: rename,
    },
];

/// The next name, as it was typed.
fn next_name<'a>(arguments: &mut Arguments<'a>) -> Result<&'a str> {
    let before = arguments.text;
    arguments.word().ok_or_else(|| arguments.misuse("a name is missing"))?;
    // A tag may follow the quotes.
    if before[..before.len() - arguments.text.len()].ends_with(['\'', '"']) && arguments.text.starts_with('/') {
        arguments.word();
    }
    Ok(before[..before.len() - arguments.text.len()].trim())
}

/// What a typed name could stand for, the likeliest first.
fn readings(typed: &str) -> Vec<Named> {
    let unquoted = Name::from(typed.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')).unwrap_or(typed));
    // As in a statement, `obj=` can only be a relation.
    let relation = Some(typed.strip_suffix('=').unwrap_or(typed))
        .filter(|name| is_label(name) && !name.starts_with(['\'', '"', '@']));
    let mut readings = match syntax::pattern(typed) {
        Some(Pattern::Class(name)) => vec![Named::Class(name)],
        Some(Pattern::Word(word)) if !typed.starts_with(char::is_alphanumeric) => vec![Named::Word(word)],
        Some(Pattern::Word(word)) => vec![Named::Category(unquoted), Named::Word(word), Named::Class(unquoted)],
        _ => vec![
            Named::Category(unquoted),
            Named::Macro(unquoted),
            Named::Word(Word::new(typed, None)),
            Named::Word(Word::of_classic(typed)),
            Named::Class(unquoted),
        ],
    };
    readings.extend(relation.map(|name| Named::Relation(name.into())));
    readings
}

/// Takes a name, and gives what it stands for with the statements that use it.
pub(super) fn users(grammar: &Grammar, arguments: &mut Arguments) -> Result<(Named, Vec<StatementId>)> {
    let typed = next_name(arguments)?;
    for named in readings(typed) {
        let mut ids = Vec::new();
        for (id, statement) in grammar.iter() {
            interrupt::check_at(id.index())?;
            if statement.uses(named) {
                ids.push(id);
            }
        }
        if !ids.is_empty() {
            return Ok((named, ids));
        }
    }
    if grammar.has_features() {
        return Err(Error::usage(format!("no category, word or class is called {typed}"))
            .hint("features and their values cannot be looked for; `:edit` opens the grammar in your editor"));
    }
    Err(Error::usage(format!("the grammar does not mention {typed}")).hint("`:show` lists the statements"))
}

fn find(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    /// What fits on a screen.
    const MOST_SHOWN: usize = 40;
    let most = if arguments.flag("--all") { usize::MAX } else { MOST_SHOWN };
    let grammar = session.grammar();
    let (_, ids) = users(grammar, &mut arguments)?;
    arguments.end()?;
    let found = || ids.iter().filter_map(|&id| grammar.get(id));
    let (statements, places) = found().map(|statement| (statement.to_string(), statement.place())).unzip();
    Ok(Report::new(&Found { statements, places, most }))
}

fn rename(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let grammar = session.grammar();
    let (old, _) = users(grammar, &mut arguments)?;
    let typed = next_name(&mut arguments)?;
    arguments.end()?;
    let is_alike = |new: &Named| std::mem::discriminant(new) == std::mem::discriminant(&old);
    let new = readings(typed).into_iter().find(is_alike).ok_or_else(|| {
        Error::usage(format!("{typed} is another kind of name"))
            .hint("a word stays a word, a category a category, and a class a class")
    })?;
    let is_merged = new != old && grammar.statements().any(|statement| statement.uses(new));
    let renamed: Vec<Option<Statement>> = grammar.statements().map(|statement| statement.renamed(old, new)).collect();
    let changed = Echo::of(&renamed.iter().flatten().collect::<Vec<_>>());
    let statements = grammar.statements().zip(renamed).map(|(own, renamed)| renamed.unwrap_or_else(|| own.clone()));
    let renamed = Grammar::from_statements(statements)?;
    let dropped = grammar.len() - renamed.len();
    session.draft_mut().replace(arguments.line, renamed);
    Ok(Report::new(&Renamed { changed, merged_with: is_merged.then(|| typed.to_owned()), dropped }))
}
