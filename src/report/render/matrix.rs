//! An attribute-value matrix as text. What is nested too deeply for the width is continued below.

use super::Style;
use super::prose::wrap;
use super::styled::{Styled, widest};
use crate::support::view::matrix::{Cell, Matrix, sign};
use crate::support::view::paint::Role;

/// A bracket and a space on each side.
const FRAME: usize = 4;
const GAP: usize = 2;
/// In less room than this, a nested matrix would be mostly broken words.
const NARROWEST_NESTED: usize = 24;

struct Drawer<'a> {
    style: Style,
    /// The matrices that had no room in their place, in the order of their numbers.
    continued: Vec<&'a Matrix>,
}

pub fn draw(matrix: &Matrix, style: Style) -> Vec<Styled> {
    let mut drawer = Drawer { style, continued: Vec::new() };
    let mut lines = drawer.matrix(matrix, style.drawing_width());
    let mut done = 0;
    while let Some(&next) = drawer.continued.get(done) {
        done += 1;
        lines.push(Styled::new(Role::Faint, &format!("#{done} is")));
        lines.extend(drawer.matrix(next, style.drawing_width()));
    }
    lines
}

impl<'a> Drawer<'a> {
    fn matrix(&mut self, matrix: &'a Matrix, room: usize) -> Vec<Styled> {
        let tag = Styled::new(Role::Weight, &matrix.tag.map(|tag| format!("({tag}) ")).unwrap_or_default());
        let rows = self.rows(matrix, room.saturating_sub(tag.width() + FRAME));
        let (width, last) = (widest(&rows), rows.len() - 1);
        let mut lines = Vec::new();
        for (at, row) in rows.into_iter().enumerate() {
            let (left, right) = match at {
                _ if last == 0 || !self.style.unicode => ("[ ", " ]"),
                0 => ("┌ ", " ┐"),
                _ if at == last => ("└ ", " ┘"),
                _ => ("│ ", " │"),
            };
            let lead = if at == 0 { tag.clone() } else { Styled::spaces(tag.width()) };
            lines.push(lead.with(Role::Faint, left).then(&row.left_aligned(width)).with(Role::Faint, right));
        }
        lines
    }

    /// What stands between the brackets: at least one line.
    fn rows(&mut self, matrix: &'a Matrix, room: usize) -> Vec<Styled> {
        let mut lines = Vec::new();
        if let Some(name) = &matrix.name {
            lines.extend(wrap(&Styled::new(Role::Category, name), room));
        }
        let names: Vec<Styled> = matrix.rows.iter().map(|(name, _)| Styled::new(Role::Plain, name)).collect();
        let name_width = widest(&names).min(room / 2);
        for (name, (_, cell)) in names.iter().zip(&matrix.rows) {
            let name = name.chopped(name_width);
            let value = self.cell(cell, room.saturating_sub(name_width + GAP));
            for at in 0..name.len().max(value.len()) {
                let line = name.get(at).cloned().unwrap_or_default().left_aligned(name_width + GAP);
                lines.push(line.then(&value.get(at).cloned().unwrap_or_default()));
            }
        }
        if lines.is_empty() {
            lines.push(Styled::default());
        }
        lines
    }

    fn cell(&mut self, cell: &'a Cell, room: usize) -> Vec<Styled> {
        let text = match cell {
            Cell::Matrix(nested) if room >= NARROWEST_NESTED => return self.matrix(nested, room),
            Cell::Matrix(nested) => {
                self.continued.push(nested);
                Styled::new(Role::Faint, &format!("see #{}", self.continued.len()))
            }
            Cell::Text(text) => Styled::new(Role::Word, text),
            Cell::Flag(flag) => Styled::new(Role::Word, sign(*flag)),
            Cell::Same(tag) => Styled::new(Role::Weight, &format!("->({tag})")),
        };
        wrap(&text, room)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::render::{testing::*, text};
    use crate::support::view::Block;
    use unicode_width::UnicodeWidthStr;

    #[test]
    fn matrices_nest_and_share() {
        assert_draws(
            Block::Matrix(matrix()),
            unicode(80),
            "
┌ VP                    ┐
│ AGR   (1) ┌ NUM  sg ┐ │
│           └ PER  3  ┘ │
│ FIN   +               │
└ SUBJ  ->(1)           ┘
",
        );
    }

    #[test]
    fn any_depth_fits_and_loses_nothing() {
        let mut deep = matrix();
        for _ in 0..30 {
            deep = Matrix { rows: vec![("NEXT".into(), Cell::Matrix(deep))], ..Matrix::default() };
        }
        for style in [ascii(24), unicode(40), unicode(80)] {
            let out = text(&[Block::Matrix(deep.clone())], style);
            assert!(out.lines().all(|line| line.width() <= style.width), "{out}");
            assert_eq!((out.matches("NEXT").count(), out.matches("PER  3").count()), (30, 1), "{out}");
        }
    }
}
