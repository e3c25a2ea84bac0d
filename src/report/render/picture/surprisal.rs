//! The surprisal of each word as a bar, with sentences side by side on one scale.

use super::scene::{Face, Mark, Scene, Stroke, point, rectangle};
use super::{FONT_SIZE, text_width};

const BASELINE: usize = 200;
const TALLEST: f64 = 180.0;
const BAR_WIDTH: usize = 28;
const PADDING: usize = 12;
const BETWEEN_SENTENCES: usize = 40;

/// Each sentence is its words with their surprisals in bits.
pub fn surprisal_scene(sentences: &[Vec<(String, f64)>]) -> Scene {
    let most = sentences.iter().flatten().map(|&(_, bits)| bits).fold(1.0, f64::max);
    let mut marks = Vec::new();
    let mut x = 0;
    for sentence in sentences {
        let left = x;
        for (word, bits) in sentence {
            let width = text_width(word, FONT_SIZE).max(BAR_WIDTH) + PADDING;
            let middle = x + width / 2;
            let top = BASELINE - (bits / most * TALLEST).round() as usize;
            marks.push(rectangle(point(middle - BAR_WIDTH / 2, top), BAR_WIDTH, BASELINE - top, Stroke::Shape));
            marks.push(Mark::Text(point(middle, top - PADDING / 2), Face::Label, format!("{bits:.1}")));
            marks.push(Mark::Text(point(middle, BASELINE + FONT_SIZE + PADDING / 2), Face::Word, word.clone()));
            x += width;
        }
        marks.push(Mark::Path(vec![point(left, BASELINE), point(x, BASELINE)], Stroke::Plain));
        x += BETWEEN_SENTENCES;
    }
    let (width, height) = (x.saturating_sub(BETWEEN_SENTENCES), BASELINE + FONT_SIZE + PADDING);
    let mut scene = Scene { width, height, background: marks, groups: Vec::new() };
    scene.caption("surprisal in bits");
    scene
}
