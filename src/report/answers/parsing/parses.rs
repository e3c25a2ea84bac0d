//! The answers of `:tree`, `:trees`, `:deps`, `:weights`, `:lattice` and `:draw`.

use serde::Serialize;

use crate::language::syntax::highlight;
use crate::report::{Answer, Page};
use crate::support::view::{ArcView, Block, LabelledArc, paint};
use crate::support::wording::{self, counted};

/// What fits on a line or two, and on a screen.
const MOST_READINGS: usize = 12;
const MOST_ENDS: usize = 10;
const MOST_ARCS: usize = 60;

/// One parse as data. Without a parse, all is null.
#[derive(Default, Serialize)]
pub struct Analysis {
    /// In Penn brackets.
    pub tree: Option<String>,
    pub words: Option<Vec<String>>,
    /// `tree` and `words` have the grammar's words. These two have what was typed for them.
    pub typed_tree: Option<String>,
    pub forms: Option<Vec<String>>,
    pub heads: Option<Vec<usize>>,
    /// Each word's relation to its head, or null. Absent if the grammar names none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub labels: Option<Vec<Option<&'static str>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub links: Option<Vec<Link>>,
    /// The rule of post-processing that a linkage breaks, if it does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub breaks: Option<String>,
    pub meaning: Option<String>,
    /// Under a feature grammar, the labels of `tree` with their features, in the same order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub categories: Option<Vec<String>>,
}

/// Words count from 1, so the left wall is 0.
#[derive(PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Link {
    pub left: usize,
    pub right: usize,
    pub label: String,
}

impl Link {
    pub fn all_of(view: &ArcView) -> Vec<Link> {
        let first = usize::from(!view.has_wall);
        let link = |arc: &LabelledArc| Link { left: arc.from + first, right: arc.to + first, label: arc.label.clone() };
        let mut links: Vec<Link> = view.arcs.iter().map(link).collect();
        links.sort_unstable();
        links
    }
}

/// A run of tokens, and the underlying words that it stands for. Either may be empty.
pub struct Reading {
    pub typed: String,
    pub read: String,
}

/// One parse as a reader sees it.
pub struct Drawing {
    /// A tree or arcs.
    pub picture: Block,
    /// Those that the picture does not make plain.
    pub readings: Vec<Reading>,
    pub breaks: Option<String>,
}

impl Drawing {
    pub fn write(&self, page: &mut Page) {
        page.push(self.picture.clone());
        let mut seen = rustc_hash::FxHashSet::default();
        let readings =
            self.readings.iter().filter(|own| seen.insert((&own.typed, &own.read))).map(|Reading { typed, read }| {
                if typed.is_empty() {
                    format!("an unspoken {}", paint::word(read))
                } else if read.is_empty() {
                    format!("{typed} as nothing")
                } else {
                    format!("{typed} as {}", paint::word(read))
                }
            });
        if !self.readings.is_empty() {
            page.line(format!("reading {}", wording::listed(readings, MOST_READINGS)));
        }
        if let Some(rule) = &self.breaks {
            page.warn(format!("this linkage breaks the rule {rule}"));
        }
    }
}

/// A linkage's cost, to four places.
pub fn cost(log_weight: f64) -> String {
    // Adding zero turns -0 into 0.
    paint::weight(format!("{}", (-log_weight * 1e4).round() / 1e4 + 0.0))
}

#[derive(Serialize)]
pub struct Title {
    pub log_weight: f64,
    /// From 0.
    #[serde(skip)]
    pub rank: usize,
    #[serde(skip)]
    pub is_linkage: bool,
}

impl Title {
    fn text(&self) -> String {
        let number = self.rank + 1;
        if self.is_linkage {
            return format!("{}, cost {}", paint::heading(format!("linkage {number}")), cost(self.log_weight));
        }
        let name = paint::heading(format!("parse {number}"));
        if self.log_weight == 0.0 {
            name
        } else {
            format!("{name}, weight {}", paint::weight(wording::weight(self.log_weight)))
        }
    }
}

#[derive(Serialize)]
pub struct RankedParse {
    #[serde(flatten)]
    pub title: Title,
    #[serde(flatten)]
    pub analysis: Analysis,
    #[serde(skip)]
    pub same_as: Option<Twin>,
    /// `None` where nobody will read it.
    #[serde(skip)]
    pub drawing: Option<Drawing>,
}

/// A better parse that draws like this one, or else only has the same dependencies.
#[derive(Clone, Copy)]
pub struct Twin {
    pub rank: usize,
    pub draws_alike: bool,
}

impl Answer for RankedParse {
    fn write(&self, page: &mut Page) {
        let Some(drawing) = &self.drawing else { return };
        let mut title = self.title.text();
        if let Some(other) = self.same_as {
            let likeness = if other.draws_alike { "which draws like" } else { "with the dependencies of" };
            title += &paint::faint(format!(", {likeness} parse {}", other.rank + 1));
        }
        page.line(title);
        drawing.write(page);
    }
}

#[derive(Serialize)]
pub struct BestParses {
    pub count: String,
    pub trees: Vec<RankedParse>,
    /// The count in words, if there are more than these.
    #[serde(skip)]
    pub out_of: Option<String>,
}

impl Answer for BestParses {
    fn write(&self, page: &mut Page) {
        for parse in &self.trees {
            parse.write(page);
        }
        if let Some(all) = &self.out_of {
            page.note(format!("these are the best {} of {all}", self.trees.len()));
        }
    }
}

#[derive(Serialize)]
pub struct Factor {
    pub statement: String,
    pub uses: usize,
    /// For all its uses together.
    pub log_weight: f64,
}

#[derive(Serialize)]
pub struct Breakdown {
    #[serde(flatten)]
    pub title: Title,
    pub factors: Vec<Factor>,
}

impl Answer for Breakdown {
    fn write(&self, page: &mut Page) {
        page.line(self.title.text());
        let row = |factor: &Factor| {
            vec![wording::weight(factor.log_weight), factor.uses.to_string(), highlight(&factor.statement)]
        };
        page.table(&["factor", "uses", "statement"], self.factors.iter().map(row).collect());
    }
}

#[derive(Serialize)]
pub struct LatticeArc {
    pub word: String,
    pub tokens: String,
    pub typed: String,
    pub from: usize,
    pub to: usize,
    pub log_weight: f64,
}

#[derive(Serialize)]
pub struct LatticeListing {
    pub cyclic: bool,
    pub arcs: Vec<LatticeArc>,
    #[serde(skip)]
    pub tokens: usize,
    /// The nodes at which all the tokens have been read.
    #[serde(skip)]
    pub ends: Vec<usize>,
}

impl Answer for LatticeListing {
    fn write(&self, page: &mut Page) {
        let cyclic = if self.cyclic { ", with a cycle" } else { "" };
        page.line(format!("{} for {}{cyclic}", counted(self.arcs.len(), "arc"), counted(self.tokens, "token")));
        let row = |arc: &LatticeArc| {
            let weight = wording::weight(arc.log_weight);
            vec![arc.from.to_string(), arc.to.to_string(), paint::word(&arc.word), arc.typed.clone(), weight]
        };
        page.table(&["from", "to", "word", "tokens", "weight"], self.arcs.iter().take(MOST_ARCS).map(row).collect());
        if self.ends.is_empty() {
            page.note("no path reads all the tokens");
        } else {
            page.note(format!("paths run from 0 to {}", wording::listed(&self.ends, MOST_ENDS)));
        }
        if self.arcs.len() > MOST_ARCS {
            page.note(format!("only the first {MOST_ARCS} are listed; `:draw lattice FILE` has them all"));
        }
    }
}

/// A picture's source, printed rather than written to a file.
#[derive(Serialize)]
pub struct Source {
    pub text: String,
}

impl Answer for Source {
    fn write(&self, page: &mut Page) {
        page.push(Block::Verbatim(self.text.trim_end().to_owned()));
    }
}
