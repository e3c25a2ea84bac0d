//! A whole chart laid out as a scene: shapes over the words, CKY's triangle, or Earley's columns.

use std::collections::BTreeMap;

use super::scene::{Face, Group, Mark, Scene, Stroke, label_width, point, rectangle};
use super::shapes::{self, AXIS_HEIGHT, Axis, ROW_HEIGHT};
use super::{FONT_SIZE, text_width};
use crate::support::view::figure::Figure;

/// The words are written again after at most so many rows of shapes, so that some are always on the screen.
const ROWS_BETWEEN_WORDS: usize = 14;
const LINE_HEIGHT: usize = 18;
const PADDING: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrangement {
    OverWords,
    /// A row for each start and a column for each end.
    Triangle,
    /// A column for each end.
    Columns,
}

pub struct ChartPicture {
    pub arrangement: Arrangement,
    /// What follows each position.
    pub words: Vec<String>,
    pub entries: Vec<ChartEntry>,
    pub captions: Vec<String>,
}

pub struct ChartEntry {
    /// Its number for `:item`.
    pub id: usize,
    pub figure: Figure,
    /// The inference that first proved it.
    pub rule: &'static str,
    pub is_used: bool,
}

impl ChartEntry {
    fn group(&self, marks: Vec<Mark>) -> Group {
        Group { id: self.id, is_used: self.is_used, marks }
    }
}

impl ChartPicture {
    fn figures(&self) -> impl Iterator<Item = &Figure> + Clone {
        self.entries.iter().map(|entry| &entry.figure)
    }

    pub(super) fn axis(&self) -> Axis<'_> {
        Axis::new(&self.words, self.figures())
    }

    pub fn scene(&self) -> Scene {
        let mut scene = if self.arrangement == Arrangement::OverWords { self.over_words() } else { self.grid() };
        scene.height += PADDING;
        for caption in self.captions.iter().map(String::as_str).chain(shapes::legend(self.figures())) {
            scene.caption(caption);
        }
        if self.arrangement == Arrangement::Columns {
            scene.caption("Beside each item are its origin and the inference that first proved it.");
        }
        scene
    }

    /// Rows of items that do not touch, the narrowest items first.
    fn rows(&self, axis: &Axis) -> Vec<Vec<&ChartEntry>> {
        let mut bands: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for entry in &self.entries {
            let length = entry.figure.end.abs_diff(entry.figure.start);
            bands.entry(length).or_default().push((axis.extent(&entry.figure), entry));
        }
        let mut rows: Vec<Vec<&ChartEntry>> = Vec::new();
        for mut band in bands.into_values() {
            band.sort_by_key(|(_, entry)| (entry.figure.start, entry.id));
            let (first_row, mut right_edges) = (rows.len(), Vec::new());
            let mut last = None;
            for (extent, entry) in band {
                // Over the same words, an item stands above those that it may be derived from.
                let lowest = last.filter(|&(start, _)| start == entry.figure.start).map_or(0, |(_, row)| row);
                let row = (lowest..right_edges.len())
                    .find(|&row| right_edges[row] <= extent.start)
                    .unwrap_or(right_edges.len());
                if row == right_edges.len() {
                    right_edges.push(0);
                    rows.push(Vec::new());
                }
                right_edges[row] = extent.end;
                last = Some((entry.figure.start, row));
                rows[first_row + row].push(entry);
            }
        }
        rows
    }

    fn over_words(&self) -> Scene {
        let axis = self.axis();
        let width = self.figures().map(|figure| axis.extent(figure).end).fold(axis.width(), usize::max);
        let mut scene = Scene { width, ..Scene::default() };
        let mut rows = self.rows(&axis);
        if rows.is_empty() {
            rows.push(Vec::new());
        }
        let storeys = rows.len().div_ceil(ROWS_BETWEEN_WORDS);
        for storey in rows.chunks(rows.len().div_ceil(storeys)).rev() {
            let top = scene.height;
            for row in storey.iter().rev() {
                scene.groups.extend(row.iter().map(|entry| entry.group(axis.draw(&entry.figure, scene.height))));
                scene.height += ROW_HEIGHT;
            }
            scene.background.extend(axis.guides(top..scene.height).chain(axis.marks(scene.height)));
            scene.height += AXIS_HEIGHT;
        }
        scene
    }

    /// What stands beside an item in its cell.
    fn note(&self, entry: &ChartEntry) -> String {
        match self.arrangement {
            Arrangement::Columns => format!("{} {}", entry.figure.start, entry.rule),
            _ => String::new(),
        }
    }

    /// The word before a position heads its column.
    fn heading(&self, column: usize) -> &str {
        column.checked_sub(1).and_then(|word| self.words.get(word)).map_or("", String::as_str)
    }

    fn grid(&self) -> Scene {
        let is_triangle = self.arrangement == Arrangement::Triangle;
        let mut cells: BTreeMap<(usize, usize), Vec<&ChartEntry>> = BTreeMap::new();
        for entry in &self.entries {
            let row = if is_triangle { entry.figure.start } else { 0 };
            cells.entry((row, entry.figure.end)).or_default().push(entry);
        }

        let mut label_widths = vec![0; self.words.len() + 1];
        let mut note_widths = label_widths.clone();
        let mut lines = vec![1; if is_triangle { self.words.len() } else { 1 }];
        for (&(row, column), entries) in &cells {
            // Only an empty item at the very end needs a row beyond the words'.
            lines.resize(lines.len().max(row + 1), 1);
            lines[row] = lines[row].max(entries.len());
            for entry in entries {
                label_widths[column] = label_widths[column].max(label_width(&shapes::typeset(&entry.figure)));
                note_widths[column] = note_widths[column].max(label_width(&self.note(entry)));
            }
        }
        let margin = if is_triangle { label_width(&lines.len().to_string()) + PADDING } else { 0 };
        let mut lefts = vec![margin];
        for (column, (labels, notes)) in label_widths.iter().zip(&note_widths).enumerate() {
            let content = (labels + notes).max(text_width(self.heading(column), FONT_SIZE));
            lefts.push(lefts[column] + if content == 0 { 0 } else { content + 3 * PADDING });
        }
        let mut tops = vec![2 * LINE_HEIGHT + PADDING];
        for (row, lines) in lines.iter().enumerate() {
            tops.push(tops[row] + lines * LINE_HEIGHT + PADDING);
        }

        let mut scene = self.frame(&lefts, &tops);
        for (&(row, column), entries) in &cells {
            let (left, right) = (lefts[column], lefts[column + 1]);
            for (line, entry) in entries.iter().enumerate() {
                let top = tops[row] + PADDING / 2 + line * LINE_HEIGHT;
                let text = |x, text| Mark::Text(point(x, top + LINE_HEIGHT - 5), Face::Row, text);
                let mut marks = vec![
                    rectangle(point(left, top), right - left, LINE_HEIGHT, Stroke::Target),
                    text(left + PADDING, shapes::typeset(&entry.figure)),
                ];
                marks.extend((!is_triangle).then(|| text(right - PADDING - note_widths[column], self.note(entry))));
                scene.groups.push(entry.group(marks));
            }
        }
        scene
    }

    /// The rules and headings of a grid whose columns and rows begin at these places.
    fn frame(&self, lefts: &[usize], tops: &[usize]) -> Scene {
        let is_triangle = self.arrangement == Arrangement::Triangle;
        let (width, height) = (lefts[lefts.len() - 1], tops[tops.len() - 1]);
        let mut marks = Vec::new();
        // A triangle has no cells below its diagonal, unless there are empty items to put there.
        let has_empties = self.figures().any(|figure| figure.start == figure.end);
        let diagonal = usize::from(is_triangle && !has_empties);
        let left_of_row = |row: usize| if is_triangle { lefts[(row + diagonal).min(lefts.len() - 1)] } else { 0 };
        marks.push(Mark::Path(vec![point(lefts[0], tops[0]), point(width, tops[0])], Stroke::Plain));
        for (row, edges) in tops.windows(2).enumerate() {
            let left = left_of_row(row);
            let corner = vec![point(left, edges[0]), point(left, edges[1]), point(width, edges[1])];
            marks.push(Mark::Path(corner, Stroke::Plain));
            if is_triangle {
                marks.push(Mark::Text(point(left - PADDING, edges[0] + LINE_HEIGHT), Face::Position, row.to_string()));
            }
        }
        for (column, edges) in lefts.windows(2).enumerate().filter(|(_, edges)| edges[0] < edges[1]) {
            let rows = if is_triangle { (column + 1).saturating_sub(diagonal) } else { 1 };
            let (centre, bottom) = ((edges[0] + edges[1]) / 2, tops[rows.min(tops.len() - 1)]);
            marks.push(Mark::Path(vec![point(edges[1], tops[0]), point(edges[1], bottom)], Stroke::Plain));
            marks.push(Mark::Text(point(centre, LINE_HEIGHT), Face::Word, self.heading(column).to_owned()));
            marks.push(Mark::Text(point(centre, 2 * LINE_HEIGHT), Face::Position, column.to_string()));
        }
        Scene { width, height, background: marks, groups: Vec::new() }
    }
}
