//! Why a sentence has no parse, or not the one that was meant.

use serde::{Serialize, Serializer};

use super::ambiguity::{phrase, side_by_side};
use super::clash::Clash;
use super::failure::Failure;
use super::linkage::{Linkage, Partial};
use crate::report::answers::grammars::Echo;
use crate::report::answers::parsing::sentence::Outcome;
use crate::report::{Answer, Page};
use crate::support::view::paint;
use crate::support::wording::{self, counted, listed};

const MOST_PIECES: usize = 7;
const MOST_CATEGORIES: usize = 3;
const MOST_LACKS: usize = 8;

#[derive(Default, Serialize)]
pub struct Why {
    pub accepted: bool,
    pub repairs: Vec<Repair>,
    /// The cheapest linkage that fails post-processing, whether or not others pass.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub broken: Option<Linkage>,
    /// The best linkage that leaves words out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub partial: Option<Partial>,
    /// `None` if it is accepted, or if the grammar is empty.
    #[serde(flatten)]
    pub rejection: Option<Rejection>,
}

#[derive(Serialize)]
pub struct Rejection {
    #[serde(skip)]
    pub failure: Failure,
    /// `None` if the sentence is too long to search for repairs.
    #[serde(flatten)]
    pub search: Option<Search>,
    pub reached_bound: bool,
    /// Those of the tree that comes nearest to unifying.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub clashes: Vec<Clash>,
}

#[derive(Serialize)]
pub struct Search {
    pub pieces: Vec<Piece>,
    pub nearest: Option<Nearest>,
    /// Whether a nearest sentence could be looked for at all.
    #[serde(skip)]
    pub predicts: bool,
}

#[derive(Serialize)]
pub struct Piece {
    pub start: usize,
    pub end: usize,
    /// What it parses as, the widest first. Empty for a token that is no phrase.
    pub categories: Vec<String>,
}

#[derive(Serialize)]
pub struct Repair {
    pub statements: Vec<String>,
    pub reason: String,
    pub breaks: Vec<String>,
}

pub struct Nearest {
    /// Each token, and whether it is new.
    pub tokens: Vec<(String, bool)>,
    pub edits: usize,
}

impl Nearest {
    fn text(&self, show_new: impl Fn(String) -> String) -> String {
        let show = |(token, is_new): (String, bool)| if is_new { show_new(token) } else { token };
        self.tokens.iter().cloned().map(show).collect::<Vec<_>>().join(" ")
    }
}

impl Serialize for Nearest {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.text(|token| token))
    }
}

impl Answer for Why {
    fn write(&self, page: &mut Page) {
        if self.accepted {
            let parses = paint::good("it parses");
            if let Some(broken) = &self.broken {
                page.line(parses);
                return broken.write_as_broken(page);
            }
            return page
                .line(format!("{parses}; to ask about another parse, give its tree, or `heads` and each word's head"));
        }
        let Some(rejection) = &self.rejection else { return page.line("the grammar has no rules yet") };
        rejection.failure.write(page);
        if let Some(partial) = &self.partial {
            partial.write_unmatched(page);
        }
        if let Some(search) = &rejection.search {
            if rejection.clashes.is_empty() {
                write_pieces(&search.pieces, &rejection.failure.tokens, page);
            }
            write_repairs(&self.repairs, page);
            if let Some(nearest) = &search.nearest {
                let (title, edits) = (paint::heading("the nearest sentence"), counted(nearest.edits, "edit"));
                page.line(format!("{title}, {edits} away: {}", nearest.text(paint::word)));
            } else if search.predicts {
                page.note("no sentence was found within a few edits");
            }
        }
        if rejection.reached_bound {
            page.warn("the search for repairs reached its bound");
        }
    }
}

fn write_pieces(pieces: &[Piece], tokens: &[String], page: &mut Page) {
    if pieces.len() < 2 {
        return;
    }
    page.line(format!("{} that nothing joins:", paint::heading(format!("the largest pieces, {}", pieces.len()))));
    let mut rows = Vec::new();
    for piece in pieces.iter().take(MOST_PIECES) {
        let categories = match piece.categories[..] {
            [] => paint::faint("no phrase"),
            _ => listed(piece.categories.iter().map(paint::category), MOST_CATEGORIES),
        };
        rows.push(vec![format!("  {}", phrase(&tokens[piece.start..piece.end])), categories]);
    }
    if pieces.len() > MOST_PIECES {
        rows.push(vec!["  ...".to_owned()]);
    }
    page.table(&[], rows);
}

fn write_repairs(repairs: &[Repair], page: &mut Page) {
    if repairs.is_empty() {
        return page.line("no small change to the grammar was found that accepts it");
    }
    page.line(format!("{}; :apply N adds one", paint::heading("each of these makes it parse")));
    for (at, repair) in repairs.iter().enumerate() {
        for (line, statement) in repair.statements.iter().enumerate() {
            page.statement(&if line == 0 { format!("  {}  ", at + 1) } else { "     ".to_owned() }, statement);
        }
        if at == 0 || repairs[at - 1].reason != repair.reason {
            page.note(format!("       {}", repair.reason));
        }
        if !repair.breaks.is_empty() {
            page.line(format!("       {} {}", paint::warning("breaks"), listed(&repair.breaks, 1)));
        }
    }
}

/// The verdict on a parse that the user gave.
#[derive(Serialize)]
pub struct Intended {
    pub exists: bool,
    pub lacks: Vec<String>,
    /// At most one.
    pub repairs: Vec<Addition>,
    #[serde(flatten)]
    pub weighing: Option<Weighing>,
}

#[derive(Serialize)]
pub struct Addition {
    pub statements: Vec<String>,
}

#[derive(Serialize)]
pub struct Weighing {
    pub log_weight: f64,
    pub log_best: f64,
    /// If it loses: the statements that only it uses, and those that only the best does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub statements: Option<[Vec<String>; 2]>,
}

impl Answer for Intended {
    fn write(&self, page: &mut Page) {
        let Some(weighing) = &self.weighing else {
            page.line(paint::bad("the grammar does not give this parse"));
            for lack in self.lacks.iter().take(MOST_LACKS) {
                page.line(format!("  {lack}"));
            }
            if !self.repairs.is_empty() {
                page.note(":apply adds what is lacking");
            }
            return;
        };
        let exists = paint::good("this parse exists");
        let [own, best] = [weighing.log_weight, weighing.log_best].map(|log| paint::weight(wording::weight(log)));
        if let Some(statements) = &weighing.statements {
            page.line(format!("{exists}, but weighs {own} against the best's {best}"));
            side_by_side(page, ["only in this parse", "only in the best"], statements);
        } else {
            page.line(format!("{exists}, and no other weighs more than its {own}"));
        }
    }
}

#[derive(Serialize)]
pub struct Applied {
    pub statements: Vec<String>,
    #[serde(skip)]
    pub echo: Echo,
    /// The last sentence, parsed again.
    #[serde(skip)]
    pub effect: Option<Outcome>,
}

impl Answer for Applied {
    fn write(&self, page: &mut Page) {
        self.echo.write("added", page);
        if let Some(effect) = &self.effect {
            effect.write(page);
        }
    }
}
