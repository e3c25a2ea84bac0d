//! The answers of `:chart`, `:trace` and `:item`.

use serde::Serialize;

use super::chart_layouts::Layout;
use crate::report::{Answer, Page};
use crate::support::view::figure::Figures;
use crate::support::view::{Block, paint};
use crate::support::wording::{self, counted};

#[derive(Serialize)]
pub struct Heading {
    pub algorithm: &'static str,
    #[serde(skip)]
    pub items: usize,
    #[serde(skip)]
    pub inferences: usize,
}

impl Heading {
    fn write(&self, page: &mut Page) {
        let (items, inferences) = (counted(self.items, "item"), counted(self.inferences, "inference"));
        page.line(format!("{}: {items}, {inferences}", paint::heading(self.algorithm)));
    }
}

#[derive(Serialize)]
pub struct ChartItem {
    pub id: usize,
    pub start: usize,
    pub end: usize,
    /// In the notation of the algorithm's paper.
    pub item: String,
    /// Whether it is part of the parse last drawn.
    pub used: bool,
}

impl ChartItem {
    pub fn span(&self) -> String {
        format!("{}-{}", self.start, self.end)
    }

    pub fn marked(&self) -> String {
        if self.used { paint::chosen(&self.item) } else { self.item.clone() }
    }

    fn described(&self) -> String {
        format!("{} {} {}", paint::faint(format!("#{}", self.id)), self.item, paint::faint(self.span()))
    }
}

#[derive(Serialize)]
pub struct ChartListing {
    #[serde(flatten)]
    pub heading: Heading,
    pub matching: usize,
    /// One page of those that match.
    pub items: Vec<ChartItem>,
    #[serde(skip)]
    pub layout: Layout,
    #[serde(skip)]
    /// What is not on this page, and how to see it.
    pub notes: Vec<String>,
}

impl Answer for ChartListing {
    fn write(&self, page: &mut Page) {
        self.heading.write(page);
        self.layout.write(page);
        for note in &self.notes {
            page.note(note);
        }
    }
}

/// One inference.
#[derive(Serialize)]
pub struct Step {
    pub rule: &'static str,
    pub premises: Vec<usize>,
    /// The conclusion's number and notation.
    pub id: usize,
    pub item: String,
    pub log_weight: f64,
    /// Its place among all the inferences, from 1.
    #[serde(skip)]
    pub number: usize,
}

#[derive(Serialize)]
pub struct Trace {
    #[serde(flatten)]
    pub heading: Heading,
    pub steps: Vec<Step>,
    /// How many there are in all.
    pub inferences: usize,
    pub finished: bool,
    /// One for each step.
    #[serde(skip)]
    pub conclusions: Vec<ChartItem>,
}

impl Answer for Trace {
    fn write(&self, page: &mut Page) {
        self.heading.write(page);
        let rows = self.steps.iter().zip(&self.conclusions).map(|(step, conclusion)| {
            let premises: Vec<String> = step.premises.iter().map(|premise| format!("#{premise}")).collect();
            vec![step.number.to_string(), paint::command(step.rule), premises.join(" "), conclusion.described()]
        });
        page.table(&["step", "rule", "from", "gives"], rows.collect());
        if self.finished {
            page.note("that was the last step");
        } else {
            page.note(":trace shows the next steps, and :item N one item");
        }
    }
}

#[derive(Serialize)]
pub struct Derivations {
    pub item: String,
    pub derivations: Vec<Step>,
    #[serde(skip)]
    pub conclusion: ChartItem,
    #[serde(skip)]
    pub ways: usize,
    /// Those of the first few derivations, which are all that a reader is shown.
    #[serde(skip)]
    pub premises: Vec<Vec<ChartItem>>,
    /// For each of those, its premises over its conclusion, if the algorithm has shapes.
    #[serde(skip)]
    pub figures: Vec<Figures>,
}

impl Answer for Derivations {
    fn write(&self, page: &mut Page) {
        page.line(format!("{} is derived in {}", self.conclusion.described(), counted(self.ways, "way")));
        for (way, (step, premises)) in self.derivations.iter().zip(&self.premises).enumerate() {
            let mut line = format!("  by {}", paint::command(step.rule));
            if step.log_weight != 0.0 {
                line += &format!(", with a factor of {}", paint::weight(wording::weight(step.log_weight)));
            }
            page.line(line);
            for premise in premises {
                page.line(format!("    from {}", premise.described()));
            }
            if let Some(figures) = self.figures.get(way) {
                page.push(Block::Figures(figures.clone()));
            }
        }
        if self.ways > self.premises.len() {
            page.note(format!("only the first {} are listed; --all lists the rest", self.premises.len()));
        }
    }
}
