//! The entries of a dictionary or an affix file, and the word lists that they name.

use std::ops::Range;
use std::path::PathBuf;

use crate::language::formats::lines::span_in;
use crate::language::formats::loader::Loader;
use crate::language::syntax::text::normalise;
use crate::support::error::{Error, Kind, Result};

pub struct Entry {
    pub line: usize,
    pub words: Vec<String>,
    /// Where each of the words stands, and where the colon does, as far as the semicolon.
    pub spans: Vec<Range<usize>>,
    pub definition: Range<usize>,
    /// `None` where the entry has no colon.
    pub formula: Option<String>,
    pub is_closed: bool,
}

/// The text cut at its semicolons, without comments. A quoted word keeps its opening quote.
pub fn entries(text: &str) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    for (mut rest, line) in text.lines().zip(1..) {
        loop {
            rest = rest.trim_start();
            if rest.is_empty() || rest.starts_with('%') {
                break;
            }
            if entries.last().is_none_or(|last| last.is_closed) {
                entries.push(Entry {
                    line,
                    words: Vec::new(),
                    spans: Vec::new(),
                    definition: 0..0,
                    formula: None,
                    is_closed: false,
                });
            }
            let Some(entry) = entries.last_mut() else { break };
            let start = span_in(text, rest).start;
            let token = next_token(&mut rest, entry.formula.is_some());
            let span = start..span_in(text, rest).start;
            entry.definition.end = span.end;
            match (token, &mut entry.formula) {
                (";", _) => entry.is_closed = true,
                (":", None) => (entry.formula, entry.definition) = (Some(String::new()), span),
                (_, Some(formula)) => formula.extend([token, " "]),
                (_, None) => {
                    entry.words.push(token.to_owned());
                    entry.spans.push(span);
                }
            }
            // An include needs no semicolon.
            entry.is_closed |= entry.words.len() == 2 && entry.words[0] == "#include";
        }
    }
    entries.retain(|entry| !entry.words.is_empty() || entry.formula.is_some());
    entries
}

fn next_token<'a>(rest: &mut &'a str, in_formula: bool) -> &'a str {
    let ends_word = |character: char| character.is_whitespace() || matches!(character, ':' | ';');
    let closes =
        |&(at, character): &(usize, char)| character == '"' && rest[at + 1..].chars().next().is_none_or(ends_word);
    let closing = (rest.starts_with('"') && !in_formula).then(|| rest.char_indices().skip(2).find(closes)).flatten();
    let (token, after) = match closing {
        Some((at, _)) => (&rest[..at], &rest[at + 1..]),
        None if in_formula => rest.split_at(rest.find([';', '%']).unwrap_or(rest.len()).max(1)),
        None => {
            rest.split_at(rest.find(|character| ends_word(character) || character == '%').unwrap_or(rest.len()).max(1))
        }
    };
    *rest = after;
    token
}

impl Entry {
    pub fn mistake(&self, message: &str) -> Error {
        let words = self.words.join(" ");
        Error::syntax(message)
            .at(&words, words.len()..words.len())
            .hint("an entry is written dog cat: D- & (S+ or O-);")
    }

    /// What follows the colon.
    pub fn formula(&self) -> Result<&str> {
        match &self.formula {
            _ if !self.is_closed => Err(self.mistake("this entry has no semicolon at its end")),
            _ if self.words.is_empty() => Err(self.mistake("this entry names no word")),
            None => Err(self.mistake("this entry has no colon")),
            Some(formula) => Ok(formula),
        }
    }
}

pub fn unquoted(word: &str) -> &str {
    word.strip_prefix('"').filter(|rest| !rest.is_empty()).unwrap_or(word)
}

/// Whether a word of an entry is the name of a word list.
pub fn is_list(word: &str) -> bool {
    word.strip_prefix('/').is_some_and(|path| path.chars().count() > 1 && !path.starts_with('.'))
}

/// A file is named from the folder that holds the dictionaries, as in `/en/words/words.n.1`.
pub fn find(loader: &mut Loader, name: &str) -> Option<(PathBuf, String)> {
    let name = name.trim_start_matches('/');
    let without_language = name.split_once('/').map(|(_, rest)| rest);
    let candidates: Vec<PathBuf> =
        without_language.into_iter().chain([name, &format!("../{name}")]).map(|name| loader.beside(name)).collect();
    candidates.into_iter().find_map(|path| loader.text(&path).ok().map(|text| (path, normalise(&text).into_owned())))
}

pub fn word_list(loader: &mut Loader, name: &str) -> Result<(PathBuf, String)> {
    find(loader, name).ok_or_else(|| {
        Error::new(Kind::Io, format!("cannot read the list {name}"))
            .hint("it is looked for beside the dictionary, and one folder up")
    })
}
