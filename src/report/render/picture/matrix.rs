//! An attribute-value matrix as a scene, and in LaTeX without any package.

use super::latex::group;
use super::scene::{Face, Mark, Point, Scene, Stroke, label_width, point, rectangle};
use crate::support::view::matrix::{Cell, Matrix, sign};

/// In pixels: a line's height and its baseline, the room inside a bracket, and that after a feature's name.
const LINE: usize = 18;
const BASELINE: usize = 13;
const INSET: usize = 7;
const GAP: usize = 10;
/// How far a bracket's ends turn in, and how far they keep from those of the next.
const SERIF: usize = 4;
const CLEARANCE: usize = 2;

pub fn matrix_scene(matrix: &Matrix) -> Scene {
    let mut background = Vec::new();
    let end = place(matrix, point(0, 0), &mut background);
    Scene { width: end.x, height: end.y, background, groups: Vec::new() }
}

/// This and those below draw from a top left corner, and return the bottom right one.
fn place(matrix: &Matrix, corner: Point, marks: &mut Vec<Mark>) -> Point {
    let left = matrix.tag.map_or(corner.x, |tag| place_tag(tag, corner, marks).x + SERIF);
    let inside = left + INSET;
    let mut end = point(inside, corner.y + 2 * CLEARANCE);
    if let Some(name) = &matrix.name {
        end = place_text(name, point(inside, end.y), marks);
    }
    let values = inside + matrix.rows.iter().map(|(name, _)| label_width(name) + GAP).max().unwrap_or(0);
    for (name, cell) in &matrix.rows {
        let at = point(values, end.y);
        let (own, drop) = match cell {
            Cell::Text(text) => (place_text(text, at, marks), 0),
            Cell::Flag(flag) => (place_text(sign(*flag), at, marks), 0),
            Cell::Same(tag) => (place_tag(*tag, at, marks), 0),
            Cell::Matrix(nested) => (place(nested, at, marks), 2 * CLEARANCE),
        };
        place_text(name, point(inside, at.y + drop), marks);
        end = point(end.x.max(own.x), own.y);
    }
    let (right, top, bottom) = (end.x + INSET, corner.y + CLEARANCE, end.y.max(corner.y + LINE) + CLEARANCE);
    for (side, tip) in [(left, left + SERIF), (right, right - SERIF)] {
        let route = vec![point(tip, top), point(side, top), point(side, bottom), point(tip, bottom)];
        marks.push(Mark::Path(route, Stroke::Plain));
    }
    point(right, bottom + CLEARANCE)
}

fn place_text(text: &str, corner: Point, marks: &mut Vec<Mark>) -> Point {
    marks.push(Mark::Text(point(corner.x, corner.y + BASELINE), Face::Row, text.to_owned()));
    point(corner.x + label_width(text), corner.y + LINE)
}

fn place_tag(tag: u32, corner: Point, marks: &mut Vec<Mark>) -> Point {
    let width = label_width(&tag.to_string()) + 2 * SERIF;
    marks.push(rectangle(point(corner.x, corner.y + CLEARANCE), width, LINE - 2 * CLEARANCE, Stroke::Plain));
    marks.push(Mark::Text(point(corner.x + width / 2, corner.y + BASELINE), Face::Label, tag.to_string()));
    point(corner.x + width, corner.y + LINE)
}

pub fn matrix_latex(matrix: &Matrix) -> String {
    format!("\\[\n{}\n\\]\n", array(matrix, 0))
}

fn boxed(tag: u32) -> String {
    format!(r"\fbox{{\scriptsize {tag}}}")
}

fn array(matrix: &Matrix, depth: usize) -> String {
    let indent = "  ".repeat(depth);
    let mut out = matrix.tag.map(boxed).unwrap_or_default() + "\\left[\\begin{array}{ll}\n";
    if let Some(name) = &matrix.name {
        out += &format!("{indent}  \\multicolumn{{2}}{{l}}{{\\textbf{}}} \\\\\n", group(name));
    }
    for (name, cell) in &matrix.rows {
        let value = match cell {
            Cell::Text(text) => format!(r"\textit{}", group(text)),
            Cell::Flag(flag) => sign(*flag).to_owned(),
            Cell::Same(tag) => boxed(*tag),
            Cell::Matrix(nested) => array(nested, depth + 1),
        };
        out += &format!("{indent}  \\textrm{} & {value} \\\\\n", group(name));
    }
    out + &indent + r"\end{array}\right]"
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::render::testing::*;

    #[test]
    fn a_matrix_is_nested_arrays() {
        assert_text(
            &matrix_latex(&matrix()),
            r"
\[
\left[\begin{array}{ll}
  \multicolumn{2}{l}{\textbf{VP}} \\
  \textrm{AGR} & \fbox{\scriptsize 1}\left[\begin{array}{ll}
    \textrm{NUM} & \textit{sg} \\
    \textrm{PER} & \textit{3} \\
  \end{array}\right] \\
  \textrm{FIN} & + \\
  \textrm{SUBJ} & \fbox{\scriptsize 1} \\
\end{array}\right]
\]
",
        );
    }

    #[test]
    fn a_scene_holds_all_its_marks() {
        let scene = matrix_scene(&matrix());
        let mut points = scene.background.iter().flat_map(Mark::points);
        assert!(points.all(|point| point.x <= scene.width && point.y <= scene.height));
        assert_eq!(scene.background.iter().filter(|mark| matches!(mark, Mark::Text(..))).count(), 11);
    }
}
