//! A grammar's files: reading them, following their changes, and writing edits back.

use std::path::{Path, PathBuf};

use super::{Arguments, Command, Effect, Report, Session, Takes};
use crate::debug::gaps;
use crate::language::formats::options::{Options, Root};
use crate::language::formats::{self, Format, Noted, Sources, patch, start};
use crate::language::grammar::{Body, Child, Grammar, Name, Pattern, Statement, looks_like_category};
use crate::report::answers::grammars::{
    Changes, Exported, FileDiff, Loaded, Outside, Reloaded, Size, Unwritten, Written, WrittenBack,
};
use crate::session::files::{Guess, Output};
use crate::session::line::Line;
use crate::support::error::{Error, Kind, Result};
use crate::support::wording::{self, counted};

pub static COMMANDS: &[Command] = &[
    Command {
        usage: ":load FILE [OPTIONS]",
        summary: "add the statements of a file",
        details: "Goes by content: bilex's language, NLTK's, rules with any arrow or in columns, BNF, EBNF, JSGF, DCGs, nearley, a Python file, or a link dictionary. A file with an error adds nothing. Each of these takes a value, and overrides a guess: --as, --encoding, --comments, --arrow, --end, --weights, --log, --symbols, --words, --brackets, --empty, --start.",
        example: ":load toy.bilex",
        effect: Effect::Edits,
        takes: Takes::File,
        run: load,
    },
    Command {
        usage: ":reload [--keep]",
        summary: "read the grammar's files again",
        details: "Typed statements stay, and the rest is as the files have it. With --keep, removals and rescaled weights stay too; that runs by itself when a file changes.",
        example: ":reload",
        effect: Effect::Edits,
        takes: Takes::Nothing,
        run: reload,
    },
    Command {
        usage: ":changes",
        summary: "show the unwritten edits as a diff",
        details: "These are the lines that `:write` would change. The prompt has a * while there are any.",
        example: ":changes",
        effect: Effect::Looks,
        takes: Takes::Nothing,
        run: changes,
    },
    Command {
        usage: ":write [--force]",
        summary: "put each edit into its own file",
        details: "Only the edited lines change, in the file's own notation and encoding. --force overwrites a file that has changed since it was read.",
        example: ":write",
        effect: Effect::Adopts,
        takes: Takes::Nothing,
        run: write,
    },
    Command {
        usage: ":export FILE [--force]",
        summary: "write the grammar to a file",
        details: "The ending picks the format: .cfg, .pcfg and .fcfg for NLTK, .gr, and otherwise bilex's own. A copy in the same format keeps its comments, and to the grammar's own file this is `:write`. --force overwrites any other file.",
        example: ":export copy.bilex",
        effect: Effect::Adopts,
        takes: Takes::File,
        run: export,
    },
];

fn names(paths: &[PathBuf]) -> Vec<String> {
    paths.iter().map(|path| path.display().to_string()).collect()
}

fn sources(session: &Session, hint: &str) -> Result<Sources> {
    let sources = session.draft().binding.sources.clone();
    if sources.roots.is_empty() {
        return Err(Error::usage(format!("{} did not come from a file", session.name())).hint(hint));
    }
    Ok(sources)
}

fn read(session: &mut Session, roots: &[Root]) -> Result<formats::Loaded> {
    let limits = session.settings.limits;
    for Root { path, options } in roots {
        session.files.encodings.remove(path);
        session.files.encodings.extend(options.encoding().map(|chosen| (path.clone(), chosen)));
    }
    let mut loaded = formats::load(roots, &mut |path| session.files.read(path, &limits), limits)?;
    // An accent in a comment is not worth a note.
    let guesses = session
        .files
        .guesses
        .drain(..)
        .filter(|guess| !guess.is_usual() || !loaded.statements.iter().all(is_ascii_rule));
    let guesses: Vec<Guess> = guesses.collect();
    loaded.notes.extend(guesses.iter().map(|guess| format!("{guess}; `--encoding` names another.")));
    Ok(loaded)
}

fn is_ascii_rule(statement: &Statement) -> bool {
    let is_ascii = |child: &Child| match child.pattern {
        Pattern::Word(word) => word.text.is_ascii(),
        _ => child.category.is_none_or(|name| name.is_ascii()),
    };
    statement.body.start().is_some()
        || statement.body.rule().is_some_and(|rule| rule.lhs.is_ascii() && rule.children.iter().all(is_ascii))
}

fn load(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let mut options = Options::default();
    while let Some((flag, value)) = arguments.option() {
        options.set(flag, value)?;
    }
    let path = arguments.path()?;
    Ok(Report::new(&load_file(session, arguments.line, Root { path, options })?))
}

fn load_file(session: &mut Session, line: &str, root: Root) -> Result<Loaded> {
    let file = root.path.display().to_string();
    let formats::Loaded { mut statements, mut notes, sources: new, read_as, has_guessed_start } =
        read(session, &[root])?;
    let loaded = statements.len();
    let joined = (!session.grammar().is_empty()).then(|| session.name().to_owned());
    let mut sources = session.draft().binding.sources.clone();
    let is_new = new.documents.iter().all(|document| sources.text_of(&document.path).is_none());
    let has_only_files = is_new && session.grammar().digest() == session.draft().binding.digest;
    sources.join(new);
    // A guess from this file alone must not overrule a start that the grammar has.
    let start = session.grammar().version_of(&Body::starting_at(Name::default(), Pattern::Any));
    let is_start_typed = start.is_some_and(|start| start.origin.is_none());
    if has_guessed_start && (is_start_typed || sources.roots.len() > 1) {
        statements.pop();
    }
    statements.extend(sources.guessed_start(session.settings.limits).filter(|_| !is_start_typed));
    // Where the files cannot be one grammar, the statements say why better.
    let digest =
        if has_only_files { None } else { sources.grammar(session.settings.limits).ok().map(|held| held.digest()) };
    let draft = session.draft_mut();
    draft.add(line, statements)?;
    draft.remember_binding();
    draft.keeps_bare_words |= !draft.grammar().bare_words().into_iter().all(looks_like_category);
    session.bind(sources, digest.unwrap_or(session.grammar().digest()));
    let grammar = session.grammar();
    let gaps = if session.wants_text() { gaps::in_grammar(grammar) } else { Vec::new() };
    notes.extend(start::doubt(grammar));
    Ok(Loaded { loaded, statements: Size::of(grammar), notes, read_as, file, joined, gaps })
}

fn reload(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let keeps_all = arguments.flag("--keep");
    arguments.end()?;
    Ok(Report::new(&reload_files(session, arguments.line, keeps_all)?))
}

fn reload_files(session: &mut Session, line: &str, keeps_all: bool) -> Result<Reloaded> {
    const MOST_NAMED: usize = 3;
    let old = sources(session, "use `:load FILE`")?;
    let formats::Loaded { statements, notes, sources, .. } = read(session, &old.roots)?;
    let mut grammar = Grammar::from_statements(statements)?;
    let digest = grammar.digest();
    let mut conflicts = Vec::new();
    if session.has_unwritten() {
        let keeps = |ours: Option<&Statement>| keeps_all || ours.is_some_and(|ours| ours.origin.is_none());
        let merged = session.grammar().merged(&old.grammar(session.settings.limits)?, grammar, keeps)?;
        conflicts = merged.conflicts.iter().map(Statement::to_string).collect();
        grammar = merged.grammar;
    }
    if keeps_all && !conflicts.is_empty() {
        return Err(Error::usage(format!(
            "the file and the prompt have both changed {}",
            wording::listed(&conflicts, MOST_NAMED)
        ))
        .hint("`:reload` takes the file's changes and keeps what was typed; `:write --force` keeps only yours"));
    }
    let changes = Changes::between(session.grammar(), &grammar);
    session.draft_mut().replace(line, grammar);
    session.bind(sources, digest);
    Ok(Reloaded {
        changes,
        conflicts,
        notes,
        files: old.roots.iter().map(|root| root.path.display().to_string()).collect(),
    })
}

/// Takes in the files that have changed on disk, unless that would conflict with an edit.
pub fn catch_up(session: &mut Session) -> Option<Outside> {
    let changed = if session.files.is_read_only { Vec::new() } else { session.changed_files() };
    if changed.is_empty() {
        return None;
    }
    let recorded = session.steps.len();
    let reloading = session.answer(&Line::new(":reload --keep"));
    if reloading.is_err() {
        session.steps.truncate(recorded);
    }
    Some(Outside::new(names(&changed), reloading))
}

fn changes(session: &mut Session, arguments: Arguments) -> Result<Report> {
    arguments.end()?;
    let sources = sources(session, "`:show` lists it, and `:export FILE` gives it one")?;
    let written = sources.with_edits_of(session.grammar(), session.settings.limits)?;
    let diff = |edit: &formats::FileEdit| FileDiff {
        file: edit.path.display().to_string(),
        diff: patch::unified(&sources.text_of(&edit.path).unwrap_or_default(), &edit.hunks),
    };
    Ok(Report::new(&Unwritten { files: written.edits.iter().map(diff).collect() }))
}

fn write(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let force = arguments.flag("--force");
    if !arguments.text.is_empty() {
        return Err(arguments
            .misuse(":write takes no name, since each edit goes to its own file")
            .hint("`:export FILE` writes to another"));
    }
    sources(session, "`:export FILE` gives it one")?;
    let files = names(&session.write_back(force, None)?);
    Ok(Report::new(&WrittenBack { files, written: !session.files.is_read_only }))
}

fn export(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let force = arguments.flag("--force");
    Ok(Report::new(&export_to(session, &arguments.path()?, force)?))
}

fn export_to(session: &mut Session, path: &Path, force: bool) -> Result<Exported> {
    let what = counted(session.grammar().len(), "statement");
    let mut file = Written { file: path.display().to_string(), written: !session.files.is_read_only, what };
    if let Some(own) = session.own_document(path).map(|document| document.path.clone()) {
        let changed = session.write_back(force, Some(&own))?;
        let others: Vec<PathBuf> = changed.into_iter().filter(|other| *other != session.files.locate(&own)).collect();
        let note = format!("The edits that belong to {} were written there.", names(&others).join(", "));
        return Ok(Exported { file, notes: if others.is_empty() { Vec::new() } else { vec![note] } });
    }
    let (copy, is_whole) = match copy_of_source(session, path)? {
        Some(copy) => (copy, true),
        None => {
            let Noted { value, mut notes } = formats::export(session.grammar(), Format::of(path))?;
            let is_whole = notes.is_empty();
            if session.draft().binding.sources.has_comments() {
                notes.push("The comments of the grammar's own files are not in this one.".to_owned());
            }
            (Noted { value: value.into_bytes(), notes }, is_whole)
        }
    };
    let binding = &session.draft().binding;
    // A grammar's first file is its own from then on, if it holds all of it.
    let text = (is_whole && binding.sources.roots.is_empty()).then(|| String::from_utf8_lossy(&copy.value).into());
    file.written = session.files.write(path, Output::Grammar(binding.number), force, || Ok(copy.value))?;
    let digest = session.grammar().digest();
    if let Some(text) = text {
        let sources = Sources::single(path, text);
        let held = sources.grammar(session.settings.limits).ok();
        if let Some(held) = held.filter(|held| held.first_difference(session.grammar()).is_none()) {
            session.drafts[session.current].grammar_mut().take_origins_from(&held);
            session.bind(sources, digest);
        }
    }
    if is_whole {
        session.drafts[session.current].binding.safe_digest = digest;
    }
    Ok(Exported { file, notes: copy.notes })
}

/// The bytes of the grammar's file with its edits made, if they will do under another name.
fn copy_of_source(session: &Session, path: &Path) -> Result<Option<Noted<Vec<u8>>>> {
    let sources = &session.draft().binding.sources;
    let Some(renamed) = sources.renamed(path) else { return Ok(None) };
    let written = match renamed.with_edits_of(session.grammar(), session.settings.limits) {
        Ok(written) if written.edits.iter().all(|edit| edit.path == path) => written,
        Err(error) if error.is(Kind::Interrupted) => return Err(error),
        _ => return Ok(None),
    };
    let mut notes = Vec::new();
    if sources.documents.len() > 1 {
        notes.push("Like the original, it names other files, which were not copied.".to_owned());
    }
    let original = sources.documents.iter().find(|document| document.path == sources.roots[0].path);
    // Another format starts afresh in UTF-8, and so does a file whose encoding cannot hold the edits.
    let as_saved = original
        .filter(|original| Format::of(&original.path) == Format::of(path))
        .and_then(|original| session.edited_bytes(original, written.edits.first()).ok().flatten());
    let text = || written.sources.text_of(path).unwrap_or_default().as_bytes().to_vec();
    Ok(Some(Noted { value: as_saved.map_or_else(text, |(bytes, _)| bytes), notes }))
}
