//! The answers of `:features` and `:meaning`.

use serde::Serialize;

use crate::report::answers::debugging::ambiguity::phrase;
use crate::report::{Answer, Page};
use crate::support::view::matrix::Matrix;
use crate::support::view::{Block, paint};
use crate::support::wording::counted;

/// Deeper steps stand no further in, so that their terms keep some room.
const DEEPEST_INDENT: usize = 12;
/// A longer meaning goes under its phrase rather than beside it.
const LONGEST_BESIDE: usize = 40;
const MOST_READINGS: usize = 24;

/// A node of a tree.
#[derive(Serialize)]
pub struct Constituent {
    pub category: String,
    /// The positions between words, from 0, that it starts and ends at.
    pub span: [usize; 2],
    #[serde(skip)]
    pub words: Vec<String>,
}

impl Constituent {
    fn text(&self) -> String {
        let words = if self.words.is_empty() { "(empty)".to_owned() } else { phrase(&self.words) };
        format!("{} {}", paint::category(&self.category), paint::word(words))
    }
}

#[derive(Serialize)]
pub struct NodeFeatures {
    #[serde(flatten)]
    pub node: Constituent,
    pub features: Matrix,
    /// What was asked for, and how many nodes it could mean.
    #[serde(skip)]
    pub asked: String,
    pub matches: usize,
}

impl Answer for NodeFeatures {
    fn write(&self, page: &mut Page) {
        if self.features.rows.is_empty() {
            page.line(format!("{} has no features", self.node.text()));
        } else {
            page.line(self.node.text());
            page.push(Block::Matrix(self.features.clone()));
        }
        if self.matches > 1 {
            let (asked, last) = (&self.asked, self.matches);
            page.note(format!("the tree has {last} of these, from :features {asked} 1 to :features {asked} {last}"));
        }
    }
}

#[derive(Serialize)]
pub struct Step {
    #[serde(flatten)]
    pub node: Constituent,
    /// How many steps it is inside.
    pub depth: usize,
    /// The rule's term with the children's meanings put in, before reduction.
    pub composition: Option<String>,
    pub meaning: String,
}

#[derive(Serialize)]
pub struct Composition {
    pub meaning: Option<String>,
    /// The root first, and each phrase before those inside it.
    pub steps: Vec<Step>,
    /// The scopings of the root's stored quantifiers.
    pub readings: Vec<String>,
}

impl Answer for Composition {
    fn write(&self, page: &mut Page) {
        for step in &self.steps {
            let indent = "  ".repeat(step.depth.min(DEEPEST_INDENT));
            let term = step.composition.as_ref().filter(|&term| *term != step.meaning);
            if term.is_none() && step.meaning.len() <= LONGEST_BESIDE {
                page.line(format!("{indent}{}  {}", step.node.text(), step.meaning));
                continue;
            }
            page.line(format!("{indent}{}", step.node.text()));
            if let Some(term) = term {
                page.line(format!("{indent}  {}", paint::faint(format!("is {term}"))));
            }
            page.line(format!("{indent}  =  {}", step.meaning));
        }
        if self.meaning.is_none() {
            page.note("the root has no SEM, so the whole has no meaning");
        }
        if self.readings.is_empty() {
            return;
        }
        page.line(paint::heading(format!("{} of the store", counted(self.readings.len(), "reading"))));
        for (number, reading) in (1..).zip(self.readings.iter().take(MOST_READINGS)) {
            page.line(format!("  {number}. {reading}"));
        }
        if self.readings.len() > MOST_READINGS {
            page.note(format!("and {} more, which --json lists", self.readings.len() - MOST_READINGS));
        }
    }
}
