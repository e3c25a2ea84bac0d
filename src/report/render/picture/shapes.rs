//! One item in its paper's shape, over the words that it spans.

use std::ops::Range;

use super::scene::{Face, Mark, Stroke, label_width, point, rectangle};
use super::{FONT_SIZE, text_width};
use crate::support::view::figure::{Figure, PlacedWord, Shape};

pub const ROW_HEIGHT: usize = 52;
pub const AXIS_HEIGHT: usize = 26;
/// Heights within a row, from its top. `LOW` is that of a trapezoid's dependent.
const TOP: usize = 6;
const LOW: usize = 20;
const BASE: usize = 30;
const LABEL: usize = 46;
/// Keeps shapes that meet at a word apart.
const INSET: usize = 5;
/// A longer label overhangs its shape, rather than spreading out the whole sentence.
const COLUMN_WIDTHS: Range<usize> = 64..150;

/// The words of the sentence in columns of one width.
pub struct Axis<'a> {
    words: &'a [String],
    column: usize,
}

/// Where a shape begins and ends, in half columns, since a half phrase stops in the middle of its head.
fn base(figure: &Figure) -> Range<usize> {
    let (start, end) = (2 * figure.start, 2 * figure.end);
    let (one, other) = match (&figure.shape, &figure.head, &figure.dependent) {
        (Shape::LeftHalf, Some(head), _) => (start, middle(head)),
        (Shape::RightHalf, Some(head), _) => (middle(head), end),
        (Shape::Span { ends, .. }, ..) => (middle(&ends[0].word), middle(&ends[1].word)),
        (_, Some(head), Some(dependent)) => (middle(head), middle(dependent)),
        _ => (start, end),
    };
    // In a lattice with a cycle, an item can end before it starts.
    one.min(other)..one.max(other)
}

fn middle(word: &PlacedWord) -> usize {
    word.start + word.end
}

/// With a rule's arrow and dot as they are printed in books.
pub fn typeset(figure: &Figure) -> String {
    let is_rule = figure.shape == Shape::Bar;
    let symbols = figure.label.split(' ').map(|symbol| match symbol {
        "->" if is_rule => "→",
        "." if is_rule => "•",
        other => other,
    });
    symbols.collect::<Vec<_>>().join(" ")
}

impl<'a> Axis<'a> {
    pub fn new<'f>(words: &'a [String], figures: impl Iterator<Item = &'f Figure>) -> Axis<'a> {
        let room = |figure: &Figure| 2 * (label_width(&figure.label) + 2 * INSET) / base(figure).len().max(1);
        let for_labels = figures.map(room).max().unwrap_or(0).clamp(COLUMN_WIDTHS.start, COLUMN_WIDTHS.end);
        let for_words = words.iter().map(|word| text_width(word, FONT_SIZE) + 2 * FONT_SIZE).max().unwrap_or(0);
        Axis { words, column: for_labels.max(for_words) }
    }

    fn x(&self, half_columns: usize) -> usize {
        2 * INSET + half_columns * self.column / 2
    }

    pub fn width(&self) -> usize {
        self.x(2 * self.words.len()) + 2 * INSET
    }

    /// The words, with the numbers of the positions between them.
    pub fn marks(&self, top: usize) -> Vec<Mark> {
        let text = |half_columns, face, text| Mark::Text(point(self.x(half_columns), top + FONT_SIZE + 2), face, text);
        let positions = (0..=self.words.len()).map(|at| text(2 * at, Face::Position, at.to_string()));
        let words = self.words.iter().enumerate().map(|(at, word)| text(2 * at + 1, Face::Word, word.clone()));
        positions.chain(words).collect()
    }

    /// A line up from each position.
    pub fn guides(&self, heights: Range<usize>) -> impl Iterator<Item = Mark> {
        let line = move |x| Mark::Path(vec![point(x, heights.start), point(x, heights.end)], Stroke::Faint);
        (0..=self.words.len()).map(move |at| line(self.x(2 * at)))
    }

    /// Names the words that their place alone does not, as where a token has several senses.
    fn label(&self, figure: &Figure) -> String {
        let mut words: Vec<&PlacedWord> = figure.head.iter().chain(&figure.dependent).collect();
        if let Shape::Span { ends, .. } = &figure.shape {
            words.extend(ends.iter().map(|end| &end.word));
        }
        words.retain(|word| self.words.get(word.start) != Some(&word.text));
        let named: String = words.iter().map(|word| format!("{}: ", word.text)).collect();
        named + &typeset(figure)
    }

    fn edges(&self, figure: &Figure) -> Range<usize> {
        let base = base(figure);
        if base.is_empty() {
            return self.x(base.start) - INSET..self.x(base.start) + INSET;
        }
        self.x(base.start) + INSET..self.x(base.end) - INSET
    }

    fn label_extent(&self, figure: &Figure) -> Range<usize> {
        let (edges, width) = (self.edges(figure), label_width(&self.label(figure)));
        let left = (edges.start + edges.end).saturating_sub(width) / 2;
        left..left + width
    }

    /// All the width that a figure takes, with its label and its hook.
    pub fn extent(&self, figure: &Figure) -> Range<usize> {
        let (edges, label) = (self.edges(figure), self.label_extent(figure));
        let hooked = figure.head.as_ref().filter(|_| figure.shape == Shape::Hook);
        let head = hooked.map_or(edges.start, |head| self.x(middle(head)));
        edges.start.min(label.start).min(head).saturating_sub(INSET)..edges.end.max(label.end).max(head) + INSET
    }

    /// A figure in the row that starts at `y`.
    pub fn draw(&self, figure: &Figure, y: usize) -> Vec<Mark> {
        let Range { start: left, end: right } = self.edges(figure);
        let (top, low, base, centre) = (y + TOP, y + LOW, y + BASE, (left + right) / 2);
        let head = figure.head.as_ref().map(|head| self.x(middle(head)));
        let roof = match figure.shape {
            Shape::Triangle => vec![point(head.unwrap_or(centre).clamp(left, right), top)],
            Shape::Hook => vec![point(centre, top)],
            Shape::LeftHalf => vec![point(right, top)],
            Shape::RightHalf => vec![point(left, top)],
            Shape::LeftTrapezoid => vec![point(left, low), point(right, top)],
            Shape::RightTrapezoid => vec![point(left, top), point(right, low)],
            Shape::Span { .. } => vec![point(left, top), point(right, top)],
            Shape::Word | Shape::Bar | Shape::Goal => vec![point(left, low), point(right, low)],
        };
        let (extent, label) = (self.extent(figure), self.label_extent(figure));
        let outline = [&[point(left, base)], &roof[..], &[point(right, base)]].concat();
        let mut marks = vec![
            rectangle(point(extent.start, y + 1), extent.len(), ROW_HEIGHT - 2, Stroke::Target),
            Mark::Path(outline, Stroke::Shape),
            Mark::Text(point((label.start + label.end) / 2, y + LABEL), Face::Label, self.label(figure)),
        ];
        let across = |y| Mark::Path(vec![point(left, y), point(right, y)], Stroke::Plain);
        match (&figure.shape, head) {
            (Shape::Span { ends, is_simple }, _) => {
                for (end, x) in ends.iter().zip([left + 2 * INSET, right.saturating_sub(2 * INSET)]) {
                    marks.push(Mark::Dot { centre: point(x, low), is_filled: end.has_parent });
                }
                marks.extend(is_simple.then(|| across(top + 4)));
            }
            (Shape::Hook, Some(head)) => {
                marks.push(Mark::Path(vec![point(centre, top), point(head, top), point(head, low)], Stroke::Plain));
                marks.push(Mark::Dot { centre: point(head, low + 3), is_filled: false });
            }
            (_, Some(_)) => {
                marks.extend(roof.iter().find(|at| at.y == top).map(|&centre| Mark::Dot { centre, is_filled: true }));
            }
            _ => {}
        }
        marks.extend(figure.is_finished.then(|| across(base + 3)));
        marks
    }
}

/// How to read those of the marks that these figures have.
pub fn legend<'f>(figures: impl Iterator<Item = &'f Figure> + Clone) -> Vec<&'static str> {
    let has = |test: fn(&Figure) -> bool| figures.clone().any(test);
    let lines = [
        (has(|own| own.head.is_some()), "A dot is over the head word."),
        (has(|own| own.is_finished), "A double base takes no more dependents."),
        (has(|own| own.dependent.is_some()), "A trapezoid slopes from a head down to its dependent."),
        (has(|own| own.label.contains(" from ")), "X from Y is in state X, on a left side that began in state Y."),
        (has(|own| own.shape == Shape::Hook), "A hook leads to the head that a phrase has chosen."),
        (has(|own| matches!(own.shape, Shape::Span { is_simple: true, .. })), "A span with a double lid is simple."),
        (
            has(|own| matches!(&own.shape, Shape::Span { ends, .. } if ends.iter().any(|end| end.has_parent))),
            "A filled dot is a word whose parent is inside the span.",
        ),
    ];
    lines.into_iter().filter_map(|(is_needed, line)| is_needed.then_some(line)).collect()
}
