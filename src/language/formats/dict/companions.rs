//! The files that lie beside a dictionary: its affixes, regex classes, dialects and post-processing rules.

use std::path::PathBuf;
use std::sync::Arc;

use super::entries::{self, Entry, entries, is_list, unquoted};
use super::knowledge;
use crate::language::formats::loader::Loader;
use crate::language::grammar::{Body, Define, Setting};
use crate::language::syntax::text::normalise;
use crate::support::error::{Error, Kind, Result};

type Reader = fn(&mut Loader, &str) -> Result<()>;

const READERS: [(&str, Reader); 4] =
    [("affix", affixes), ("regex", regexes), ("dialect", dialects), ("knowledge", knowledge::read)];

pub struct Companion {
    path: PathBuf,
    text: Arc<str>,
    read: Reader,
}

/// Those that are named like the file being read, or else as link-parser names them.
pub fn find(loader: &mut Loader) -> Result<Vec<Companion>> {
    let own = loader.path().to_owned();
    let mut found = Vec::new();
    for (ending, read) in READERS {
        for path in [own.with_extension(ending), own.with_file_name(format!("4.0.{ending}"))] {
            match loader.text(&path) {
                Err(error) if error.details().is_missing => continue,
                text => found.push(Companion { text: text?, path, read }),
            }
            break;
        }
    }
    Ok(found)
}

pub fn read(loader: &mut Loader, companions: Vec<Companion>) -> Result<()> {
    for Companion { path, text, read } in companions {
        loader.within(&path, None, |loader| read(loader, &normalise(&text)))?;
    }
    Ok(())
}

/// A regex that only PCRE can run is no mistake, so the rest is loaded without it.
pub fn take(loader: &mut Loader, line: usize, define: Result<Body>) -> Result<()> {
    if let Some(error) = define.as_ref().err().filter(|error| error.is(Kind::NotApplicable)) {
        loader.note(format!("Line {line} of a file beside it is left out, since {}.", error.summary()));
        return Ok(());
    }
    loader.take(line, define.map(|define| vec![define.into()]), |_| Vec::new())
}

/// Entries such as `"," ".": RPUNC+;`. Those of one class add up.
fn affixes(loader: &mut Loader, text: &str) -> Result<()> {
    let mut classes: Vec<(Setting, usize, Vec<String>)> = Vec::new();
    let mut all = Vec::new();
    for entry in entries(text) {
        match entry.words.first().map(String::as_str) {
            Some("#define") => {}
            Some("#include") if entry.words.len() == 2 => match entries::word_list(loader, unquoted(&entry.words[1])) {
                Ok((_, text)) => all.extend(entries(&text).into_iter().map(|own| Entry { line: entry.line, ..own })),
                Err(error) => take(loader, entry.line, Err(error))?,
            },
            _ => all.push(entry),
        }
    }
    for entry in &all {
        let read = entry.formula().and_then(|class| Ok((class.trim(), members(loader, &entry.words)?)));
        let (class, members) = match read {
            Ok((class, members)) => (class.trim_end_matches('+'), members),
            Err(error) => {
                take(loader, entry.line, Err(error))?;
                continue;
            }
        };
        match Setting::named(class).filter(|setting| setting.is_affix_class()) {
            Some(setting) => match classes.iter_mut().find(|known| known.0 == setting) {
                Some(known) => known.2.extend(members),
                None => classes.push((setting, entry.line, members)),
            },
            // This only says that a stem has a suffix, which is the only way that they are cut here.
            None if class == "SANEMORPHISM" => {}
            None => loader.note(format!("The affix class {class} is not used.")),
        }
    }
    for (setting, line, members) in classes {
        take(loader, line, Define::checked(setting, [], members.iter().map(String::as_str)))?;
    }
    Ok(())
}

fn members(loader: &mut Loader, words: &[String]) -> Result<Vec<String>> {
    let mut members = Vec::new();
    for word in words {
        if is_list(word) {
            members.extend(entries::word_list(loader, word)?.1.split_whitespace().map(str::to_owned));
        } else {
            members.push(unquoted(word).to_owned());
        }
    }
    Ok(members)
}

/// Entries such as `<NUMBERS>: /^[0-9]+$/`, which may break after the colon. A `!` makes one an exception.
fn regexes(loader: &mut Loader, text: &str) -> Result<()> {
    let (mut rest, mut line, mut counted) = (text, 1, 0);
    loop {
        rest = rest.trim_start();
        let start = text.len() - rest.len();
        line += text[counted..start].matches('\n').count();
        counted = start;
        let (first_line, later) = rest.split_once('\n').unwrap_or((rest, ""));
        if rest.is_empty() {
            return Ok(());
        } else if rest.starts_with('%') {
            rest = later;
        } else if let Some((name, setting, pattern, after)) = regex(rest) {
            if name != "NO-EXPAND" {
                take(loader, line, Define::checked(setting, [name, &pattern.replace("\\/", "/")], []))?;
            }
            rest = after;
        } else {
            let error = Error::syntax("this is no regex class").at(first_line, 0..first_line.len());
            take(loader, line, Err(error.hint("one is written <NUMBERS>: /^[0-9]+$/")))?;
            rest = later;
        }
    }
}

/// The entry that a text begins with, and the rest.
fn regex(text: &str) -> Option<(&str, Setting, &str, &str)> {
    let (name, rest) = text.split_at(text.find(|mark: char| mark == ':' || mark.is_whitespace())?);
    let rest = rest.trim_start().strip_prefix(':')?.trim_start();
    let setting = if rest.starts_with('!') { Setting::NotRegex } else { Setting::Regex };
    let rest = rest.trim_start_matches('!').trim_start().strip_prefix('/')?;
    let (end, _) = rest.lines().next()?.match_indices('/').find(|&(at, _)| !rest[..at].ends_with('\\'))?;
    Some((name, setting, &rest[..end], &rest[end + 1..]))
}

/// Sections of `NAME: COST` lines, in which a name alone brings in another section. Only `[default]` is in force.
fn dialects(loader: &mut Loader, text: &str) -> Result<()> {
    let mut section = "";
    let mut items = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        let line = line.split('%').next().unwrap_or_default().trim();
        match line.strip_prefix('[') {
            Some(name) => section = name.trim_end_matches([']', ':']).trim(),
            None => items.extend(line.split(',').map(str::trim).map(|item| (section, item, number))),
        }
    }
    let of_section = |name| items.iter().rev().filter(move |item| item.0 == name && !item.1.is_empty());
    let mut opened = vec!["default"];
    let mut pending: Vec<_> = of_section("default").collect();
    while let Some(&(_, item, line)) = pending.pop() {
        if let Some((name, cost)) = item.split_once(':') {
            let cost = if cost.is_empty() { super::FORBIDDING_COST } else { cost.trim() };
            take(loader, line, Define::checked(Setting::Dialect, [name.trim()], [cost]))?;
        } else if of_section(item).next().is_none() {
            let error = Error::syntax(format!("there is no section [{item}]")).at(item, 0..item.len());
            take(loader, line, Err(error.hint(format!("a dialect's cost is written {item}: 0"))))?;
        } else if !opened.contains(&item) {
            opened.push(item);
            pending.extend(of_section(item));
        }
    }
    Ok(())
}
