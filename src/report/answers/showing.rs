//! The answers of `:show`.

use serde::Serialize;

use crate::language::syntax::highlight;
use crate::report::{Answer, Page};
use crate::support::view::{Block, paint};
use crate::support::wording::{self, counted};

/// What fits on a line.
/// A longer formula is easier to read macro by macro.
const LONGEST_EXPANSION: usize = 400;
const MOST_CLASSES: usize = 8;
const MOST_FLIP_STATES: usize = 10;

#[derive(Serialize)]
#[serde(untagged)]
pub enum Shown {
    Statements(Listing),
    Word(Entry),
}

#[derive(Serialize)]
pub struct Listing {
    pub statements: Vec<String>,
    #[serde(skip)]
    pub is_cut: bool,
    /// Under a whole grammar: its name and size, and what it still lacks.
    #[serde(skip)]
    pub footer: Option<String>,
    #[serde(skip)]
    pub gaps: Vec<String>,
}

#[derive(Serialize)]
pub struct Entry {
    pub senses: Vec<Sense>,
    /// `None` if they took too long to find.
    #[serde(flatten)]
    pub constants: Option<Constants>,
    /// For each sense.
    #[serde(skip)]
    pub most_macros: usize,
}

/// The grammar constants of Eisner and Satta 1999.
#[derive(Serialize)]
pub struct Constants {
    pub g: Option<usize>,
    pub t: usize,
}

#[derive(Serialize)]
pub struct Sense {
    pub word: String,
    #[serde(skip)]
    pub classes: Vec<String>,
    #[serde(flatten)]
    pub behaviour: Behaviour,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Behaviour {
    Links {
        formula: String,
        /// With each macro replaced by its formula. `None` if that is too long.
        expanded: Option<String>,
        /// Those that it uses, however indirectly, each with its own formula.
        #[serde(skip)]
        macros: Vec<(String, String)>,
        disjuncts: String,
    },
    Head(Head),
}

#[derive(Serialize)]
pub struct Head {
    /// Those that decide its weights.
    pub statements: Vec<String>,
    /// `None` if that took too long to find.
    pub split: Option<bool>,
    pub flip_states: Option<Vec<String>>,
    #[serde(skip)]
    pub why_not_split: Option<String>,
    /// The first of the statements that apply, each with the one that it gives way to.
    #[serde(skip)]
    pub listed: Vec<(String, Option<String>)>,
    #[serde(skip)]
    pub applying: usize,
    #[serde(skip)]
    pub has_automaton: bool,
    #[serde(skip)]
    pub is_plain: bool,
}

impl Answer for Shown {
    fn write(&self, page: &mut Page) {
        match self {
            Shown::Statements(listing) => listing.write(page),
            Shown::Word(entry) => entry.write(page),
        }
    }
}

impl Listing {
    fn write(&self, page: &mut Page) {
        for statement in &self.statements {
            page.statement("", statement);
        }
        if self.is_cut {
            let shown = self.statements.len();
            page.note(format!("those are the first {shown} lines; --all lists the rest, and :show NAME picks some"));
        }
        if let Some(footer) = &self.footer {
            page.note(footer);
        }
        for gap in &self.gaps {
            page.note(format!("  {gap}"));
        }
    }
}

impl Entry {
    fn write_macros(&self, macros: &[(String, String)], page: &mut Page) {
        for (name, formula) in macros.iter().take(self.most_macros) {
            page.line(format!("    {}: {formula}", paint::category(name)));
        }
        if macros.len() > self.most_macros {
            page.note(format!("    and {}; --all lists them", counted(macros.len() - self.most_macros, "more macro")));
        }
    }

    fn write(&self, page: &mut Page) {
        for sense in &self.senses {
            let mut title = paint::heading(&sense.word);
            if !sense.classes.is_empty() {
                title += &format!(", in {}", wording::listed(&sense.classes, MOST_CLASSES));
            }
            page.line(title);
            match &sense.behaviour {
                Behaviour::Links { formula, expanded, macros, disjuncts } => {
                    page.line(format!("  {formula}"));
                    match expanded.as_ref().filter(|expanded| expanded.len() <= LONGEST_EXPANSION) {
                        Some(expanded) if expanded == formula => {}
                        Some(expanded) => page.line(format!("  = {expanded}")),
                        None => self.write_macros(macros, page),
                    }
                    page.note(format!("  {}", counted(disjuncts.parse().unwrap_or(usize::MAX), "disjunct")));
                }
                Behaviour::Head(head) => head.write(page),
            }
        }
        if let Some(Constants { g, t }) = self.constants {
            let g = match g {
                Some(g) => format!("g = {g} (senses times flip states)"),
                None => "g is undefined, as the grammar is not split".to_owned(),
            };
            page.note(format!("in the grammar, t = {t} (the most states of a word) and {g}"));
        }
    }
}

impl Head {
    fn write(&self, page: &mut Page) {
        for (statement, overridden_by) in &self.listed {
            page.push(Block::Verbatim(match overridden_by {
                Some(other) => paint::faint(format!("  {statement}  # gives way to {other}")),
                None => format!("  {}", highlight(statement)),
            }));
        }
        if self.applying == 0 && self.has_automaton {
            page.note("  it is a leaf, and takes no dependents");
        } else if self.applying == 0 {
            page.note("  it heads no rule");
        } else if self.applying > self.listed.len() {
            let all = counted(self.applying, "statement");
            page.note(format!("  those are {} of {all}; --all lists the rest", self.listed.len()));
        } else if !self.is_plain {
            page.note("  among statements of one shape, the first here that fits the dependents decides");
        }
        if let Some(flips) = &self.flip_states {
            let names = wording::listed(flips, MOST_FLIP_STATES);
            page.line(format!("  it is split, with {}: {names}", counted(flips.len(), "flip state")));
        }
        if let Some(why) = &self.why_not_split {
            page.line(format!("  {why}"));
        }
    }
}
