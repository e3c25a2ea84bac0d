//! Turns the blocks of a report into text. Nothing here does any I/O.

mod arcs;
mod bars;
mod canvas;
mod chart;
mod colour;
mod grid;
mod matrix;
pub mod picture;
mod plot;
mod prose;
mod snippet;
pub mod styled;
mod table;
#[cfg(test)]
mod testing;
mod tree;
mod triangle;

use crate::support::view::Block;
use styled::Styled;

/// What the terminal can show.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub width: usize,
    pub unicode: bool,
    pub colour: bool,
}

/// Below this width, layouts have no room for their own furniture.
const NARROWEST: usize = 16;
/// The cost of a drawing grows with its area, so even an endless line has a limit.
const WIDEST_DRAWING: usize = 1000;

impl Style {
    fn pick<T>(self, unicode: T, ascii: T) -> T {
        if self.unicode { unicode } else { ascii }
    }

    fn ellipsis(self) -> &'static str {
        self.pick("…", "...")
    }

    fn drawing_width(self) -> usize {
        self.width.min(WIDEST_DRAWING)
    }
}

/// The blocks as terminal text. Each line ends in a newline and has no trailing spaces.
pub fn text(blocks: &[Block], style: Style) -> String {
    let style = Style { width: style.width.max(NARROWEST), ..style };
    let mut out = String::new();
    for line in blocks.iter().flat_map(|block| lines(block, style)) {
        out += &colour::encode(&line.trim_end(), style);
        out.push('\n');
    }
    out
}

/// One painted string, coloured or stripped, without wrapping and without a `*` for what is chosen.
pub fn inline(painted: &str, style: Style) -> String {
    colour::encode(&Styled::unstarred(painted), style)
}

fn lines(block: &Block, style: Style) -> Vec<Styled> {
    match block {
        Block::Line(painted) => prose::paragraphs(painted, style),
        Block::Verbatim(painted) => prose::verbatim(painted, style),
        Block::Tree(view, tree_style) => tree::draw(view, *tree_style, style),
        Block::Arcs(view) => arcs::draw(view, style),
        Block::Matrix(view) => matrix::draw(view, style),
        Block::Table(view) => table::draw(view, style),
        Block::Grid(view) => grid::draw(view, style),
        Block::Triangle(view) => triangle::draw(view, style),
        Block::OpenTriangle(view) => chart::cells::draw(view, style),
        Block::Figures(view) => chart::shapes::draw(view, style),
        Block::Stack(view) => chart::stack::draw(view, style),
        Block::Bars(view) => bars::draw(view, style),
        Block::Plot(view) => plot::draw(view, style),
        Block::Snippet(view) => snippet::draw(view, style),
    }
}

#[cfg(test)]
mod tests {
    use super::testing::*;
    use super::*;
    use crate::support::view::{matrix, *};
    use unicode_width::UnicodeWidthStr;

    /// A block of each kind that must fit the width, with `text` wherever text can go.
    fn every_drawing(text: &str, count: usize) -> Vec<Block> {
        let texts = vec![text.to_string(); count];
        let mut tree = TreeView::default();
        for at in 0..count {
            let leaf = tree.push(text.into(), at % 3 != 1, vec![], None);
            tree.push(text.into(), false, vec![leaf.wrapping_sub(1), leaf], Some(at % 3));
            tree.nodes[leaf + 1].features = format!("[{}]", texts.join(","));
        }
        tree.meaning = Some(text.into());
        let rows = vec![(text.to_owned(), matrix::Cell::Text(text.into())); count];
        let nested = matrix::Cell::Matrix(matrix::Matrix { name: Some(text.into()), tag: Some(1), rows });
        let arcs = ArcView {
            words: vec![ArcWord { text: text.into(), tag: Some(text.into()) }; count],
            arcs: (0..=count).map(|to| LabelledArc { from: to / 2, to, label: text.into() }).collect(),
            roots: vec![0, 99],
            directed: count != 5,
            has_wall: false,
        };
        let cell = |end| TriangleCell { start: end / 3, end, entries: texts.clone() };
        let values = [1.0, 0.0, f64::MAX, -1.0, f64::NAN, f64::INFINITY, 1e-320];
        let values = || values.into_iter().cycle().take(count);
        let series = Series { name: text.into(), points: values().zip(values()).collect() };
        vec![
            Block::Tree(tree.clone(), TreeStyle::TopDown),
            Block::Tree(tree.clone(), TreeStyle::Outline),
            Block::Tree(tree, TreeStyle::Brackets),
            Block::Arcs(arcs),
            Block::Matrix(matrix::Matrix { rows: vec![(text.into(), nested)], ..Default::default() }),
            Block::Table(Table { header: texts.clone(), rows: vec![vec![], texts.clone(), vec![text.into(); 3]] }),
            Block::Triangle(Triangle { words: texts.clone(), cells: (0..count + 2).map(cell).collect() }),
            Block::OpenTriangle(Triangle { words: texts.clone(), cells: (0..count + 2).map(cell).collect() }),
            Block::Bars(values().map(|value| Bar { label: text.into(), value, caption: text.into() }).collect()),
            Block::Plot(vec![series; count]),
            Block::Snippet(Snippet { place: Some(text.into()), line: texts.join("\t"), span: count..count * 9 }),
        ]
    }

    #[test]
    fn odd_input_fits_and_is_safe_to_print() {
        let (long, chosen) = ("9".repeat(120), paint::chosen("a b"));
        for word in ["", " ", "a", "猫が好き", "e\u{301}", "\u{301}", "\x1b[2J\n\t\u{9b}", &long, &chosen] {
            for count in [0, 1, 2, 5, 16] {
                for style in [ascii(20), unicode(20), ascii(41), unicode(80), unicode(usize::MAX)] {
                    let out = text(&every_drawing(word, count), style);
                    for line in out.lines() {
                        assert!(line.width() <= style.width && !line.ends_with(' '), "{line:?} in\n{out}");
                        assert!(!line.contains(char::is_control), "{line:?}");
                        assert!(style.unicode || !paint::strip(word).is_ascii() || line.is_ascii(), "{line}");
                    }
                }
            }
        }
    }

    #[test]
    fn inline_adds_nothing() {
        assert_eq!(inline(&format!("a  {} ", paint::chosen("b")), ascii(20)), "a  b ");
    }
}
