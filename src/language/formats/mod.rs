//! Grammar files in bilex's own language and in other tools' formats.

pub mod conllu;
mod dict;
pub mod encoding;
mod fcfg;
mod foreign;
mod gr;
pub mod lines;
mod loader;
mod nltk;
pub mod options;
mod own;
pub mod paste;
pub mod patch;
mod recognise;
mod sources;
pub mod start;
pub mod stream;
pub mod suite;
mod write_back;

use std::path::Path;

pub use loader::{Loaded, load, load_text};
pub use sources::{Document, Sources};
pub use write_back::FileEdit;

use crate::language::grammar::{Grammar, Statement};
use crate::support::error::{Error, Result};
use crate::support::interrupt;

/// The hint wherever a format is too poor for a grammar.
const HOLDS_ANYTHING: &str = "a .bilex file holds any grammar";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Bilex,
    NltkCfg,
    NltkPcfg,
    NltkFcfg,
    Gr,
    Dict,
}

/// In small letters, and without a `.gz` after it.
fn ending(path: &Path) -> String {
    let own = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if own == "gz" { ending(&path.with_extension("")) } else { own }
}

impl Format {
    pub fn of(path: &Path) -> Format {
        match ending(path).as_str() {
            "cfg" => Format::NltkCfg,
            "fcfg" => Format::NltkFcfg,
            "pcfg" => Format::NltkPcfg,
            "gr" => Format::Gr,
            "dict" => Format::Dict,
            _ => Format::Bilex,
        }
    }
}

/// Statements read, or text written, with what the user should know about it.
pub struct Noted<T> {
    pub value: T,
    pub notes: Vec<String>,
}

pub fn bilex_text<'a>(statements: impl Iterator<Item = &'a Statement> + Clone) -> Result<String> {
    let mut text = if Grammar::print_mixed_words(statements.clone()) { "%bare-words\n" } else { "" }.to_owned();
    for (step, line) in Grammar::whole_lines(statements).enumerate() {
        interrupt::check_at(step)?;
        text += &line;
        text.push('\n');
    }
    Ok(text)
}

/// A new file, which owes nothing to those that the grammar came from.
pub fn export(grammar: &Grammar, format: Format) -> Result<Noted<String>> {
    match format {
        Format::Bilex => Ok(Noted { value: bilex_text(grammar.statements())?, notes: Vec::new() }),
        Format::NltkCfg | Format::NltkPcfg => nltk::write(grammar, format == Format::NltkPcfg),
        Format::NltkFcfg => fcfg::write(grammar),
        Format::Gr => gr::write(grammar),
        Format::Dict => {
            Err(Error::usage("bilex writes a .dict file only by editing one that it has loaded").hint(HOLDS_ANYTHING))
        }
    }
}
