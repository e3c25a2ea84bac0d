//! Pictures for papers, in formats that other tools read.

mod chart;

mod dot;
mod grids;
mod latex;
mod matrix;
mod scene;
mod shapes;
mod surprisal;
mod svg;
mod tikz;
mod trace;

pub use chart::{Arrangement, ChartEntry, ChartPicture};

pub use dot::{Graph, GraphEdge, GraphNode, Shape, dot};
pub use grids::{grids_latex, grids_svg};
pub use latex::{arcs_latex, tree_latex};
pub use matrix::{matrix_latex, matrix_scene};
pub use surprisal::surprisal_scene;
pub use svg::{Depicts, Image, arcs_image, arcs_svg, images_svg, scene_svg, tree_image, tree_svg};
pub use tikz::scene_tikz;
pub use trace::{TracePage, TraceStep, trace_html};

use super::arcs::layout::{Layout, Spacing, arrange};
use super::styled::escape;
use crate::support::view::ArcView;
use unicode_width::UnicodeWidthChar;

/// The font size, in pixels, for which widths are estimated.
const FONT_SIZE: usize = 16;
const LABEL_FONT_SIZE: usize = 12;

/// A generous guess, since the font is chosen by whatever shows the picture.
fn text_width(text: &str, font_size: usize) -> usize {
    let percent_of_em = |character: char| match character {
        'i' | 'j' | 'l' | 'f' | 't' | 'r' | ' ' | '.' | ',' | '\'' => 42,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 100,
        'a'..='z' | '0'..='9' => 62,
        _ => (80 * character.width().unwrap_or(0)).min(105),
    };
    (escape(text).chars().map(percent_of_em).sum::<usize>() * font_size).div_ceil(100)
}

/// The width of each word with its tag beneath it, and a layout in which the labels fit, in pixels.
fn arrange_arcs(view: &ArcView) -> (Vec<usize>, Layout<'_>) {
    let label_width = |label: &str| text_width(label, LABEL_FONT_SIZE);
    let words = view.words.iter();
    let widths: Vec<usize> =
        words.map(|word| text_width(&word.text, FONT_SIZE).max(word.tag.as_deref().map_or(0, label_width))).collect();
    let spacing = Spacing { between_words: 14, between_stems: 9, around_label: 20, root_label: label_width("root") };
    let layout = arrange(view, &widths, label_width, &spacing);
    (widths, layout)
}

/// What one parse can be written as.
#[derive(Clone, Copy)]
pub enum Format {
    Latex,
    Svg,
    Conllu,
    Brackets,
}

impl Format {
    /// By its name, or by the ending of a file.
    pub fn named(name: &str) -> Option<Format> {
        match name {
            "tex" | "latex" => Some(Format::Latex),
            "svg" => Some(Format::Svg),
            "conllu" => Some(Format::Conllu),
            "ptb" | "mrg" | "txt" | "brackets" => Some(Format::Brackets),
            _ => None,
        }
    }
}
