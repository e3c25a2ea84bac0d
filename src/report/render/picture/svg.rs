//! Self-contained SVG images, black on white.

use std::ops::Range;

use super::scene::{DOT_RADIUS, Face, Mark, Scene, Stroke};
use super::{FONT_SIZE, LABEL_FONT_SIZE, arrange_arcs, text_width};
use crate::report::render::styled::escape;
use crate::report::render::tree::features;
use crate::report::render::tree::layout::{arrange, level_tops};
use crate::report::render::tree::nodes::{Kind, Node, preorder};
use crate::support::view::{ArcView, TreeView};

const MARGIN: usize = 12;
const TREE_GAP: usize = 16;
const TREE_ROW: usize = 48;
const FEATURE_ROW: usize = 14;
const ARC_ROW: usize = 26;
const CORNER: usize = 6;
/// How far below a baseline a line can start without touching the text.
const DESCENT: usize = 6;

/// The colour of the items of the parse last drawn.
const USED: &str = "#0b4fc0";

/// A parse in pieces, so that a page can show them one by one.
pub struct Image {
    pub width: usize,
    pub height: usize,
    pub pieces: Vec<Piece>,
}

pub struct Piece {
    pub svg: String,
    pub depicts: Depicts,
}

/// The ranges count words.
#[derive(Clone)]
pub enum Depicts {
    Words,
    Phrase { label: String, words: Range<usize> },
    Arc { words: Range<usize> },
    Root,
}

impl Image {
    fn body(&self) -> String {
        self.pieces.iter().map(|piece| piece.svg.as_str()).collect()
    }

    /// Stands where a sentence has no picture.
    pub fn remark(remark: &str) -> Image {
        let width = text_width(remark, FONT_SIZE);
        let svg = format!("<!-- {remark} -->\n{}", text(width / 2, FONT_SIZE, "", remark));
        Image { width, height: FONT_SIZE + DESCENT, pieces: vec![Piece { svg, depicts: Depicts::Words }] }
    }
}

/// One document, with the images one below another.
pub fn images_svg(images: &[Image]) -> String {
    const BETWEEN: usize = 32;
    if let [only] = images {
        return document(only.width, only.height, &only.body());
    }
    let (mut body, mut top) = (String::new(), 0);
    for (image, number) in images.iter().zip(1..) {
        body += &format!("<g id=\"sentence-{number}\" transform=\"translate(0 {top})\">\n{}</g>\n", image.body());
        top += image.height + BETWEEN;
    }
    document(images.iter().map(|image| image.width).max().unwrap_or(0), top.saturating_sub(BETWEEN), &body)
}

pub fn tree_svg(view: &TreeView) -> String {
    images_svg(&[tree_image(view)])
}

pub fn arcs_svg(view: &ArcView) -> String {
    images_svg(&[arcs_image(view)])
}

/// What each node depicts. One that has no words goes with its parent.
fn depictions(nodes: &[Node]) -> Vec<Depicts> {
    let mut lengths = vec![0; nodes.len()];
    for (index, node) in nodes.iter().enumerate().rev() {
        let below: usize = node.children.iter().map(|&child| lengths[child]).sum();
        lengths[index] = below + usize::from(node.kind == Kind::Word);
    }
    let mut depictions = vec![Depicts::Words; nodes.len()];
    let mut first = 0;
    for (index, node) in nodes.iter().enumerate() {
        if node.kind == Kind::Word {
            first += 1;
        } else if lengths[index] > 0 {
            depictions[index] = Depicts::Phrase { label: node.label.to_owned(), words: first..first + lengths[index] };
        }
        for &child in node.children.iter().filter(|&&child| lengths[child] == 0) {
            depictions[child] = depictions[index].clone();
        }
    }
    depictions
}

pub fn tree_image(view: &TreeView) -> Image {
    let nodes = preorder(view);
    let labels: Vec<&str> = nodes.iter().map(|node| if node.kind == Kind::Empty { "ε" } else { node.label }).collect();
    let under: Vec<Vec<String>> = nodes.iter().map(|node| features::in_picture(node.features)).collect();
    let width = |(label, lines): (&&str, &Vec<String>)| {
        lines.iter().map(|line| text_width(line, LABEL_FONT_SIZE)).fold(text_width(label, FONT_SIZE), usize::max)
    };
    let widths: Vec<usize> = labels.iter().zip(&under).map(width).collect();
    let layout = arrange(&nodes, &widths, TREE_GAP);
    let tops = level_tops(&nodes, |index| TREE_ROW + under[index].len() * FEATURE_ROW);
    let baseline = |height: usize| FONT_SIZE + tops[height];
    let small = format!(r#" font-size="{LABEL_FONT_SIZE}""#);
    let mut pieces = Vec::new();
    for (index, (node, depicts)) in nodes.iter().zip(depictions(&nodes)).enumerate() {
        let (x, mut y) = (layout.centres[index], baseline(node.height));
        let mut svg = text(x, y, if node.kind == Kind::Word { r#" font-style="italic""# } else { "" }, labels[index]);
        for feature in &under[index] {
            y += FEATURE_ROW;
            svg += &text(x, y, &small, feature);
        }
        for (child, child_x) in node.children.iter().map(|&child| (&nodes[child], layout.centres[child])) {
            // A branch slants for one row and then drops, so that it cannot cut through a sibling.
            let next_level = tops[node.height - 1];
            let fork = next_level + FONT_SIZE + DESCENT - TREE_ROW;
            // It first clears the features of the other nodes of its level.
            let stem = if fork > y + DESCENT { format!("V{fork}") } else { String::new() };
            let route = format!("M{x} {}{stem}L{child_x} {next_level}V{}", y + DESCENT, tops[child.height]);
            svg += &line(&route, if child.is_head { r#" stroke-width="2.5""# } else { "" });
        }
        pieces.push(Piece { svg, depicts });
    }
    let mut image = Image { width: layout.width, height: baseline(0) + DESCENT, pieces };
    if let Some(meaning) = &view.meaning {
        image.width = image.width.max(text_width(meaning, FONT_SIZE));
        image.height += ARC_ROW + DESCENT;
        let svg = text(0, image.height - DESCENT, r#" text-anchor="start""#, meaning);
        image.pieces.push(Piece { svg, depicts: Depicts::Root });
    }
    image
}

pub fn arcs_image(view: &ArcView) -> Image {
    let (widths, layout) = arrange_arcs(view);
    let small = format!(r#" font-size="{LABEL_FONT_SIZE}""#);
    let foot = LABEL_FONT_SIZE + (layout.levels + usize::from(!layout.roots.is_empty())) * ARC_ROW;
    let word_at = |x: usize| layout.word_starts.partition_point(|&start| start <= x).saturating_sub(1);
    let mut pieces = Vec::new();
    for arc in &layout.arcs {
        let (left, right, y) = (arc.from.min(arc.to), arc.from.max(arc.to), foot - arc.level * ARC_ROW);
        let (bend, inner_left, inner_right) = (y + CORNER, left + CORNER, right - CORNER);
        let route = format!(
            "M{left} {foot}V{bend}Q{left} {y} {inner_left} {y}H{inner_right}Q{right} {y} {right} {bend}V{foot}"
        );
        let mut svg = line(&route, "") + &text((left + right) / 2, y - 4, &small, arc.label);
        if view.directed {
            svg += &format!("<path d=\"M{} {}l-3.5 -9h7z\"/>\n", arc.to, foot + 2);
        }
        pieces.push(Piece { svg, depicts: Depicts::Arc { words: word_at(left)..word_at(right) + 1 } });
    }
    for &x in &layout.roots {
        let svg = line(&format!("M{x} {LABEL_FONT_SIZE}V{foot}"), "") + &text(x, LABEL_FONT_SIZE - 4, &small, "root");
        pieces.push(Piece { svg, depicts: Depicts::Root });
    }
    let mut body = String::new();
    let word_baseline = foot + FONT_SIZE + 2;
    let tag_baseline = word_baseline + if view.words.iter().any(|word| word.tag.is_some()) { FONT_SIZE } else { 0 };
    for ((word, start), width) in view.words.iter().zip(&layout.word_starts).zip(widths) {
        body += &text(start + width / 2, word_baseline, "", &word.text);
        body += &text(start + width / 2, tag_baseline, &small, word.tag.as_deref().unwrap_or_default());
    }
    pieces.push(Piece { svg: body, depicts: Depicts::Words });
    Image { width: layout.width, height: tag_baseline + DESCENT, pieces }
}

pub fn scene_svg(scene: &Scene) -> String {
    let mut body = marks(&scene.background);
    for group in &scene.groups {
        let drawn = marks(group.marks.iter().filter(|mark| !matches!(mark, Mark::Path(_, Stroke::Target))));
        body += &if group.is_used { format!("<g color=\"{USED}\" stroke-width=\"2\">\n{drawn}</g>\n") } else { drawn };
    }
    document(scene.width, scene.height + DESCENT, &format!("<g color=\"black\">\n{body}</g>\n"))
}

/// In the colour of whatever holds them.
pub(super) fn marks<'a>(marks: impl IntoIterator<Item = &'a Mark>) -> String {
    marks.into_iter().map(mark).collect()
}

fn mark(mark: &Mark) -> String {
    match mark {
        Mark::Path(points, stroke) => {
            let route = points.iter().map(|point| format!("{} {}", point.x, point.y)).collect::<Vec<_>>().join("L");
            let rest = match stroke {
                Stroke::Plain => r#"" fill="none" stroke="currentColor""#,
                Stroke::Faint => r#"" fill="none" stroke="currentColor" stroke-opacity=".18""#,
                Stroke::Shape => r#"Z" fill="currentColor" fill-opacity=".1" stroke="currentColor""#,
                Stroke::Target => r#"Z" fill="none" class="target""#,
            };
            format!("<path d=\"M{route}{rest}/>\n")
        }
        Mark::Dot { centre, is_filled } => {
            let (x, y, fill) = (centre.x, centre.y, if *is_filled { "currentColor" } else { "none" });
            format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{DOT_RADIUS}\" fill=\"{fill}\" stroke=\"currentColor\"/>\n")
        }
        Mark::Text(at, face, content) => {
            let (size, rest) = match face {
                Face::Word => (FONT_SIZE, r#" font-style="italic""#),
                Face::Label => (LABEL_FONT_SIZE, ""),
                Face::Position => (LABEL_FONT_SIZE, r#" fill-opacity=".55""#),
                Face::Row => (LABEL_FONT_SIZE, r#" text-anchor="start""#),
            };
            text(at.x, at.y, &format!(r#" font-size="{size}" fill="currentColor"{rest}"#), content)
        }
    }
}

pub(super) fn document(width: usize, height: usize, body: &str) -> String {
    let (width, height) = (width + 2 * MARGIN, height + 2 * MARGIN);
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<rect width="100%" height="100%" fill="white"/>
<g transform="translate({MARGIN} {MARGIN})" font-family="serif" font-size="{FONT_SIZE}" text-anchor="middle">
{body}</g>
</svg>
"#
    )
}

pub(super) fn line(route: &str, attributes: &str) -> String {
    format!("<path d=\"{route}\" fill=\"none\" stroke=\"black\"{attributes}/>\n")
}

pub(super) fn text(x: usize, y: usize, attributes: &str, content: &str) -> String {
    if content.is_empty() {
        return String::new();
    }
    format!("<text x=\"{x}\" y=\"{y}\"{attributes}>{}</text>\n", xml_text(content))
}

/// For use between tags, not in an attribute.
pub(super) fn xml_text(text: &str) -> String {
    let text = escape(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    // XML has no way to write these two.
    text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::render::testing::*;

    #[test]
    fn a_tree_has_a_heavy_head_path() {
        assert_text(
            &tree_svg(&tree("(S (A) ^<b>)")),
            r#"
<svg xmlns="http://www.w3.org/2000/svg" width="89" height="142" viewBox="0 0 89 142">
<rect width="100%" height="100%" fill="white"/>
<g transform="translate(12 12)" font-family="serif" font-size="16" text-anchor="middle">
<text x="26" y="16">S</text>
<path d="M26 22L6 48V48" fill="none" stroke="black"/>
<path d="M26 22L46 48V96" fill="none" stroke="black" stroke-width="2.5"/>
<text x="6" y="64">A</text>
<path d="M6 70L6 96V96" fill="none" stroke="black"/>
<text x="6" y="112">ε</text>
<text x="46" y="112" font-style="italic">&lt;b&gt;</text>
</g>
</svg>
"#,
        );
    }

    #[test]
    fn arcs_have_labels_and_arrowheads() {
        assert_text(
            &arcs_svg(&sentence("AT&T/N pays", &[(1, 0, "nsubj")], &[1])),
            r#"
<svg xmlns="http://www.w3.org/2000/svg" width="130" height="128" viewBox="0 0 130 128">
<rect width="100%" height="100%" fill="white"/>
<g transform="translate(12 12)" font-family="serif" font-size="16" text-anchor="middle">
<path d="M25 64V44Q25 38 31 38H79Q85 38 85 44V64" fill="none" stroke="black"/>
<text x="55" y="34" font-size="12">nsubj</text>
<path d="M25 66l-3.5 -9h7z"/>
<path d="M85 12V64" fill="none" stroke="black"/>
<text x="85" y="8" font-size="12">root</text>
<text x="26" y="82">AT&amp;T</text>
<text x="26" y="98" font-size="12">N</text>
<text x="86" y="82">pays</text>
</g>
</svg>
"#,
        );
    }

    #[test]
    fn empty_and_very_deep_input_is_drawn() {
        let deep = tree(&format!("{}{}", "(S a ".repeat(10_000), ")".repeat(10_000)));
        assert_eq!(tree_svg(&deep).matches("<text").count(), 20_000);
        assert!(!tree_svg(&TreeView::default()).contains("<text"));
        assert!(!arcs_svg(&ArcView::default()).contains("<text"));
    }
}
