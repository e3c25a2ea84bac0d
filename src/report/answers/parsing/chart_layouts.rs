//! The ways in which a chart is set out for a reader.

use std::collections::BTreeMap;

use crate::report::Page;
use crate::support::view::figure::{Figures, Shape, Stack, StackLink};
use crate::support::view::{Block, Triangle, paint};

/// More sources than this are counted, unless all were asked for.
const MOST_SOURCES: usize = 4;

/// A dotted rule in a column, or a vertex of the LR stack with its dotted rules.
#[derive(Default)]
pub struct Row {
    pub name: String,
    pub column: usize,
    pub origins: Vec<usize>,
    pub rules: Vec<String>,
    pub operation: &'static str,
    /// One for each way to get it.
    pub sources: Vec<String>,
    pub weight: Option<String>,
    pub is_used: bool,
    pub links: Vec<StackLink>,
}

pub struct Columns {
    pub rows: Vec<Row>,
    /// The words that lead to each position.
    pub titles: BTreeMap<usize, String>,
    /// The sentence, if the rows are the vertices of a stack.
    pub stack: Option<Vec<String>>,
    pub has_all_sources: bool,
}

pub enum Layout {
    /// The items as the parser keeps them.
    List {
        header: Vec<&'static str>,
        rows: Vec<Vec<String>>,
        legend: String,
    },
    Columns(Columns),
    Figures(Figures),
    /// CKY's, with as many entries as fit.
    Triangle(Triangle),
    /// Triangles in full, each under its title if it has one.
    Tables {
        tables: Vec<(&'static str, Triangle)>,
        legend: &'static str,
    },
}

impl Layout {
    pub fn write(&self, page: &mut Page) {
        match self {
            Layout::List { rows, .. } if rows.is_empty() => page.line("no item fits"),
            Layout::List { header, rows, legend } => {
                page.table(header, rows.clone());
                page.note(legend);
            }
            Layout::Columns(columns) if columns.rows.is_empty() => page.line("no item fits"),
            Layout::Columns(columns) => columns.write(page),
            Layout::Figures(figures) if figures.items.is_empty() => page.line("no item fits"),
            Layout::Figures(figures) => {
                page.push(Block::Figures(figures.clone()));
                page.note(key(figures));
            }
            Layout::Triangle(triangle) => {
                page.push(Block::Triangle(triangle.clone()));
                page.note(":chart I J --weights lists the ways to fill one cell, and --all opens every cell");
            }
            Layout::Tables { tables, legend } => {
                for (title, table) in tables {
                    if !title.is_empty() {
                        page.line(paint::heading(title));
                    }
                    if table.cells.is_empty() {
                        page.line("no item fits");
                    } else {
                        page.push(Block::OpenTriangle(table.clone()));
                    }
                }
                page.note(legend);
            }
        }
    }
}

/// How to read the shapes that were drawn.
fn key(figures: &Figures) -> String {
    let mut parts = Vec::new();
    for item in &figures.items {
        let part = match item.figure.shape {
            Shape::Triangle => "a triangle is a phrase, with its peak over the head",
            Shape::LeftHalf | Shape::RightHalf => "a half triangle is one side of the head under its peak",
            Shape::LeftTrapezoid | Shape::RightTrapezoid => {
                "a trapezoid slopes from a head to a dependent that needs its far half"
            }
            Shape::Hook => "a hook is a finished phrase that reaches for its head, and changes that head's state",
            Shape::Span { .. } => {
                "a span has the states of its two ends; a filled end has its parent inside, and a straight top means simple"
            }
            Shape::Word | Shape::Bar | Shape::Goal => continue,
        };
        if !parts.contains(&part) {
            parts.push(part);
        }
    }
    parts.push(":item N shows each way to make #N");
    parts.join("; ")
}

impl Columns {
    fn write(&self, page: &mut Page) {
        if let Some(words) = &self.stack {
            let links = self.rows.iter().flat_map(|row| row.links.iter().take(self.most_sources())).cloned().collect();
            page.push(Block::Stack(Stack { words: words.clone(), links }));
        }
        let mut lines = Vec::new();
        for column in self.rows.chunk_by(|a, b| a.column == b.column) {
            let position = column[0].column;
            let title = match self.titles.get(&position).filter(|words| !words.is_empty()) {
                Some(words) => format!("column {position}, after {words}"),
                None => format!("column {position}"),
            };
            lines.push(vec![String::new(), paint::heading(title)]);
            lines.extend(column.iter().flat_map(|row| self.lines(row)));
        }
        let mut header =
            vec![if self.stack.is_some() { "state" } else { "row" }, "rule", "origin", "operation", "from"];
        if self.rows.iter().any(|row| row.weight.is_some()) {
            header.push("weight");
        }
        page.table(&header, lines);
        if self.stack.is_some() {
            page.note("an arrow leads down the stack over a symbol; q2@1 is the one vertex for state q2 at position 1");
        }
    }

    fn most_sources(&self) -> usize {
        if self.has_all_sources { usize::MAX } else { MOST_SOURCES }
    }

    fn lines(&self, row: &Row) -> Vec<Vec<String>> {
        let mut sources: Vec<String> = row.sources.iter().take(self.most_sources()).cloned().collect();
        if row.sources.len() > sources.len() {
            sources.push(format!("{} more with --all", row.sources.len() - sources.len()));
        }
        let origins: Vec<String> = row.origins.iter().map(usize::to_string).collect();
        let mut first = vec![
            if row.is_used { paint::chosen(&row.name) } else { row.name.clone() },
            row.rules.first().cloned().unwrap_or_default(),
            origins.join(", "),
            paint::command(row.operation),
            sources.join(", "),
        ];
        first.extend(row.weight.clone());
        std::iter::once(first).chain(row.rules.iter().skip(1).map(|rule| vec![String::new(), rule.clone()])).collect()
    }
}
